//! Runs crowds of growing size at one density.
//!
//! `cargo bench -p redirect_people --bench crowd -- [BAKE]...` adds 500 avatars for ten minutes in
//! each level: of all kinds, and all by footsteps.

#[path = "../tests/support/census.rs"]
mod census;
#[path = "../../redirect_map/tests/support/levels.rs"]
mod levels;

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use redirect_map::{Bake, Design};
use redirect_people::{Avatar, Crowd, CrowdSettings, Roaming};

use census::Census;

const DT: f64 = 1.0 / 60.0;
/// Seconds that are not timed, as everyone plans a first route in them.
const START_UP: f64 = 10.0;

fn run(
    name: &str,
    bake: Bake,
    kinds: &[Roaming],
    avatars: usize,
    seconds: f64,
) -> Result<(), Box<dyn Error>> {
    let area = bake.mesh().area();
    let mut crowd = Crowd::new(Arc::new(bake), CrowdSettings::default(), 0)?;
    for &roaming in kinds.iter().cycle().take(avatars) {
        crowd.spawn(roaming)?;
    }
    let (mut census, mut millis, mut metres) = (Census::of(&crowd), Vec::new(), 0.0);
    for _ in 0..(seconds / DT) as usize {
        let started = Instant::now();
        crowd.step(DT, &[]);
        millis.push(started.elapsed().as_secs_f64() * 1e3);
        census.take(&crowd, DT);
        metres += crowd
            .avatars()
            .iter()
            .map(|avatar| avatar.velocity().length() * DT)
            .sum::<f64>();
    }
    millis.drain(..(START_UP / DT) as usize);
    millis.sort_by(f64::total_cmp);
    let mean = millis.iter().sum::<f64>() / millis.len() as f64;
    let [median, high] = [50, 99].map(|percent| millis[millis.len() * percent / 100]);
    let arrivals = || crowd.avatars().iter().map(|avatar| avatar.arrivals());
    println!("{name}, {area:.0} m², {avatars} avatars, {seconds} s");
    println!("  ms a frame: mean {mean:.3}, median {median:.3}, 99th percentile {high:.3}");
    println!(
        "  closest {:.3} m, steps through walls {}, longest wait {:.1} s, mean speed {:.2} m/s, goals reached {} (fewest {}), given up {}",
        census.closest,
        census.through_walls,
        census.longest_wait,
        metres / seconds / avatars as f64,
        arrivals().sum::<u32>(),
        arrivals().min().unwrap_or(0),
        crowd
            .avatars()
            .iter()
            .map(Avatar::goals_given_up)
            .sum::<u32>(),
    );
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    for (columns, rows) in [(3, 3), (6, 6), (12, 12)] {
        let town = Bake::build(&levels::town(columns, rows), &Design::default())?;
        run(
            "town",
            town,
            Roaming::KINDS,
            500 * columns * rows / 36,
            40.0,
        )?;
    }
    for path in std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with("--"))
    {
        run(&path, Bake::load(&path)?, Roaming::KINDS, 500, 600.0)?;
        run(
            "the same by footsteps",
            Bake::load(&path)?,
            &[Roaming::Footsteps],
            500,
            600.0,
        )?;
    }
    Ok(())
}
