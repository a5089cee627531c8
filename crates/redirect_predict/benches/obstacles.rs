//! Times carving, and prediction among obstacles, in one pass.

#[path = "../../redirect_map/tests/support/levels.rs"]
mod levels;
mod support;

use std::error::Error;
use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, DVec3, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::Walk;
use redirect_map::{Bake, Carver, Design, Obstacle, ObstacleState, RawNavmesh, WalkableMesh};
use redirect_predict::{Observation, Predictor};

use support::{DT, micros, roam, summary, village};

/// How many obstacles there are, and how many of them move.
const CRATES: (usize, usize) = (50, 10);
/// Metres from one copy of the village to the next.
const VILLAGE_SPACING: f64 = 150.0;

fn main() -> Result<(), Box<dyn Error>> {
    let village = village()?;
    let doors = doors(village.mesh(), 200);
    let crates = crates(village.mesh());
    println!("microseconds: median / 99th percentile");
    for (name, level) in [("village", &village), ("ten villages", &tenfold(&village)?)] {
        let name = format!("{name}, {} vertices", level.mesh().vertices().len());
        time_doors(&name, level, &doors, &[])?;
        time_doors(&format!("{name}, among 50 crates"), level, &doors, &crates)?;
    }
    // The same doors, which keep to the smaller town, in each.
    let town = |blocks| Bake::build(&levels::town(blocks, blocks), &Design::default());
    let doors = self::doors(town(5)?.mesh(), 200);
    for blocks in [5, 16, 50] {
        let town = Arc::new(town(blocks)?);
        let name = format!("town, {} vertices", town.mesh().vertices().len());
        time_doors(&name, &town, &doors, &[])?;
    }

    time_cycles(
        "no obstacles",
        &village,
        &[],
        &roam(village.mesh(), 5000.0, 1)?,
    )?;
    let standing = village.with_obstacles(&crates[CRATES.1..])?;
    let walk = roam(standing.mesh(), 5000.0, 1)?;
    time_cycles("50 obstacles, 10 of them moving", &village, &crates, &walk)
}

/// Ten copies of a level's floor in one bake, of which the first is where it was.
fn tenfold(level: &Bake) -> Result<Arc<Bake>, Box<dyn Error>> {
    let (mesh, mut navmesh, mut design) = (level.mesh(), RawNavmesh::default(), Design::default());
    for copy in 0..10 {
        let shift = dvec3(f64::from(copy % 4), 0.0, f64::from(copy / 4)) * VILLAGE_SPACING;
        for triangle in mesh.triangles() {
            navmesh.push_face(triangle.map(|vertex| mesh.vertices()[vertex.index()] + shift));
        }
    }
    (design.keep_area, design.settings.exact) = (Some(1.0), true);
    Ok(Arc::new(Bake::build(&navmesh, &design)?))
}

/// Doors from wall to wall, across passages of up to 4 m.
fn doors(mesh: &WalkableMesh, count: usize) -> Vec<Obstacle> {
    let mut rng = Pcg64::seed_from_u64(5);
    let door = |place| {
        let near = mesh.nearest_wall(place, 2.0)?;
        let far = mesh.raycast(place, near.normal, 4.0 - near.distance)?;
        let middle = mesh.point(near.location).midpoint(mesh.point(far.location));
        let size = dvec3(0.1, 2.2, near.distance + far.distance);
        Some(Obstacle::cuboid(middle, size).with_yaw(redirect_core::yaw_of(near.normal)))
    };
    let places = std::iter::repeat_with(|| mesh.sample(rng.random()));
    places.filter_map(door).take(count).collect()
}

/// Boxes and barrels of 0.5 to 1.2 m, anywhere.
fn crates(mesh: &WalkableMesh) -> Vec<Obstacle> {
    let mut rng = Pcg64::seed_from_u64(6);
    let obstacle = |index: usize| {
        let (base, size) = (
            mesh.point(mesh.sample(rng.random())),
            rng.random_range(0.5..1.2),
        );
        match index % 3 {
            0 => Obstacle::cylinder(base, size / 2.0, 1.0),
            _ => Obstacle::cuboid(base, DVec3::splat(size)).with_yaw(rng.random_range(0.0..TAU)),
        }
    };
    (0..CRATES.0).map(obstacle).collect()
}

/// Shuts each door in turn, while a predictor holds the bake before.
fn time_doors(
    name: &str,
    level: &Arc<Bake>,
    doors: &[Obstacle],
    others: &[Obstacle],
) -> Result<(), Box<dyn Error>> {
    let (mut carver, mut held, mut times) =
        (Carver::new(Arc::clone(level)), Vec::new(), Vec::new());
    for door in doors.iter().cycle().take(5 * doors.len()) {
        let obstacles = [others, &[door.clone().with_state(ObstacleState::Shut)]].concat();
        let mut carved = None;
        times.push(micros(|| carved = Some(carver.carve(&obstacles))));
        held.clear();
        held.push(carved.transpose()?);
    }
    let first = times[0];
    println!(
        "{name}: a door's change {}, the first {first:.0}",
        summary(times)
    );
    Ok(())
}

/// Moves the first obstacles round circles of 2 m, at 1 m/s.
fn time_cycles(
    name: &str,
    level: &Arc<Bake>,
    obstacles: &[Obstacle],
    walk: &Walk,
) -> Result<(), Box<dyn Error>> {
    /// Carving in every frame would only make the benchmark slow: the predictor takes up far fewer.
    const FRAMES_PER_CARVING: usize = 15;
    let (mut carver, mut predictor) = (Carver::new(Arc::clone(level)), Predictor::default());
    let (mut moved, mut cycles, mut carvings) = (obstacles.to_vec(), Vec::new(), Vec::new());
    for (frame, sample) in walk.samples().iter().enumerate() {
        if frame % FRAMES_PER_CARVING == 0 {
            let offset = DVec2::from_angle(sample.t / 2.0) * 2.0;
            for (moved, resting) in moved.iter_mut().zip(obstacles).take(CRATES.1) {
                moved.position = resting.position + dvec3(offset.x, 0.0, offset.y);
            }
            let mut carved = None;
            carvings.push(micros(|| carved = Some(carver.carve(&moved))));
            predictor.set_bake(carved.transpose()?);
        }
        let seen = Observation::new(DT, sample.position).with_floor_y(sample.y);
        let before = predictor.cycles();
        let time = micros(|| predictor.update(&seen.with_yaw(sample.yaw)));
        cycles.extend((predictor.cycles() > before).then_some(time));
    }
    let (cycle, carving) = (summary(cycles), summary(carvings));
    println!("village, {name}: cycle {cycle}, carving {carving}");
    Ok(())
}
