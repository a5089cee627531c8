//! What the benchmarks share.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use glam::{DVec2, Vec3Swizzles};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{Walk, WalkSample, yaw_of};
use redirect_map::{Bake, Router, WalkableMesh};

pub const DT: f64 = 1.0 / 90.0;
const SPEED: f64 = 1.2;

pub fn village() -> Result<Arc<Bake>, Box<dyn Error>> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.bake.ron");
    Ok(Arc::new(Bake::load(path)?))
}

/// A sample for each frame.
pub fn roam(mesh: &WalkableMesh, metres: f64, seed: u64) -> Result<Walk, Box<dyn Error>> {
    let (mut rng, mut router, mut samples) =
        (Pcg64::seed_from_u64(seed), Router::default(), Vec::new());
    let mut at = mesh.sample(rng.random());
    while (samples.len() as f64) < metres / (SPEED * DT) {
        let goal = mesh.sample(rng.random());
        let route = router.shortest(mesh, at, goal, 0.3);
        // A goal on another piece is passed over.
        let Ok(route) = route.or_else(|_| router.shortest(mesh, at, goal, 0.0)) else {
            continue;
        };
        for leg in route.points().windows(2) {
            let along: DVec2 = (leg[1] - leg[0]).xz();
            let frames = (along.length() / (SPEED * DT)).ceil();
            for frame in 0..frames as usize {
                let (t, point) = (
                    samples.len() as f64 * DT,
                    leg[0].lerp(leg[1], frame as f64 / frames),
                );
                samples.push(WalkSample {
                    t,
                    position: point.xz(),
                    y: Some(point.y),
                    yaw: yaw_of(along),
                });
            }
        }
        at = goal;
    }
    Ok(Walk::new(samples)?)
}

pub fn micros(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64() * 1e6
}

/// The median and the 99th percentile.
pub fn summary(mut times: Vec<f64>) -> String {
    times.sort_by(f64::total_cmp);
    format!(
        "{:.1} / {:.1}",
        times[times.len() / 2],
        times[times.len() * 99 / 100]
    )
}
