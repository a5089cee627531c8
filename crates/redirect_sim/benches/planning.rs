//! Times the MPC in the village, from outside and in one pass: the room's table, each frame with
//! its prediction, and each planning cycle.

use std::error::Error;
use std::hint::black_box;
use std::sync::Arc;
use std::time::Instant;

use redirect_core::{Pose, Walk};
use redirect_map::Bake;
use redirect_pipeline::{Input, Pipeline};
use redirect_sim::{Body, FRAME_TIME, Simulation, WalkerKind, roam};
use redirect_steer::{ControllerKind, Room, Tracking};

const METRES: f64 = 1000.0;

fn main() -> Result<(), Box<dyn Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.bake.ron");
    let bake = Arc::new(Bake::load(path)?);
    let walk = roam(&bake, WalkerKind::default(), METRES, 0)?;
    for side in [3.0, 6.0, 10.0] {
        let mut simulation = Simulation::new(Room::rectangle(side, side)?, ControllerKind::Mpc);
        simulation.bake = Some(Arc::clone(&bake));
        let (start, mut prepared) = (Instant::now(), Ok(()));
        let memory = allocation_counter::measure(|| prepared = simulation.prepare());
        prepared?;
        println!(
            "{side} x {side} m room\n  table: {:.2} s, {:.1} MB at most",
            start.elapsed().as_secs_f64(),
            memory.bytes_max as f64 / 1e6
        );
        let [frames, cycles] = time_walk(simulation.pipeline(ControllerKind::Mpc.build())?, &walk);
        println!("  frame: {}", percentiles(frames));
        println!("  cycle: {}", percentiles(cycles));
    }
    Ok(())
}

/// Microseconds for every frame, and for every frame that planned together with its plan.
fn time_walk(mut user: Pipeline, walk: &Walk) -> [Vec<f64>; 2] {
    let mut body = Body::new(walk.clone(), Pose::default());
    user.redirector.set_placement(body.placement());
    let (mut frames, mut cycles) = (Vec::new(), Vec::new());
    while !body.finished() {
        let head = body.advance(FRAME_TIME, &user.redirector);
        let mut input = Input::new(Tracking::new(FRAME_TIME, head));
        input.floor_y = body.sample().y;
        let (start, mut job) = (Instant::now(), None);
        black_box(user.frame(&input, |due| job = Some(due)));
        frames.push(start.elapsed().as_secs_f64() * 1e6);
        if let Some(job) = job {
            job.run();
            cycles.push(start.elapsed().as_secs_f64() * 1e6);
        }
    }
    [frames, cycles]
}

fn percentiles(mut micros: Vec<f64>) -> String {
    micros.sort_by(f64::total_cmp);
    let [median, high] = [50, 99].map(|percent| micros[micros.len() * percent / 100]);
    format!(
        "median {median:.1} µs, 99th percentile {high:.1} µs, of {}",
        micros.len()
    )
}
