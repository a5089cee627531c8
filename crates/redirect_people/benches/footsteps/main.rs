//! Times the footstep planner, and compares its paths with those of people it has never seen.

#[path = "../common/mod.rs"]
mod common;
mod grid_search;
mod left_out;

use common::{Outcome, polyline, timed};
use glam::{DVec2, DVec3};
use rand::{RngExt, SeedableRng};
use redirect_import::Level;
use redirect_map::{Bake, Design, RawNavmesh, Router, WalkableMesh};
use redirect_people::{FootstepPath, FootstepPlanner, Spread};

fn main() -> Outcome {
    among_obstacles()?;
    for level in [
        "complex.glb",
        "house.glb",
        "arena.glb",
        "dungeon.obj",
        "iron_harvest.obj",
    ] {
        across(level)?;
    }
    left_out::compare()
}

/// A floor between grid lines, without the cells that `blocked` picks by their column and row.
fn floor(xs: &[f64], zs: &[f64], blocked: impl Fn(usize, usize) -> bool) -> Outcome<Bake> {
    let mut navmesh = RawNavmesh::new(Vec::new(), Vec::new());
    for (column, x) in xs.windows(2).enumerate() {
        for (_, z) in zs
            .windows(2)
            .enumerate()
            .filter(|&(row, _)| !blocked(column, row))
        {
            navmesh.push_face(
                [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(i, j)| DVec3::new(x[i], 0.0, z[j])),
            );
        }
    }
    let mut design = Design::default();
    design.settings.exact = true;
    Ok(Bake::build(&navmesh, &design)?)
}

fn stays_on(mesh: &WalkableMesh, path: &FootstepPath) -> bool {
    path.samples()
        .windows(2)
        .all(|pair| mesh.sees(pair[0].location, pair[1].location))
}

fn careful_percent(paths: &[FootstepPath]) -> f64 {
    let steps = || paths.iter().flat_map(FootstepPath::steps);
    100.0 * steps().filter(|step| step.careful).count() as f64 / steps().count() as f64
}

fn among_obstacles() -> Outcome {
    const PLAN: [&str; 10] = [
        "..................",
        "....##............",
        "....##.....####...",
        "....##............",
        "........##........",
        "........##........",
        "..###.........#...",
        "............###...",
        "......##..........",
        "..................",
    ];
    let lines = |count: u32| (0..=count).map(|i| 0.5 * f64::from(i)).collect::<Vec<_>>();
    let bake = floor(&lines(18), &lines(10), |column, row| {
        PLAN[row].as_bytes()[column] == b'#'
    })?;
    let (mesh, mut planner) = (bake.mesh(), FootstepPlanner::default());
    let place = |x, z| mesh.locate(DVec2::new(x, z), None).ok_or("off the floor");
    let (from, to) = (place(0.8, 1.3)?, place(8.2, 3.4)?);
    let (mut paths, mut times) = (Vec::new(), Vec::new());
    for seed in 0..1000 {
        let (path, milliseconds) = timed(|| planner.plan(mesh, from, to, seed));
        paths.push(path?);
        times.push(milliseconds);
    }
    let length = Spread::of(paths.iter().map(FootstepPath::length));
    println!(
        "1,000 paths among obstacles: {:.2} m (IQR {:.2}), median {:.2} ms, slowest {:.2} ms, {} off the mesh, {:.2}% careful steps",
        length.median,
        length.interquartile_range,
        Spread::of(times.iter().copied()).median,
        times.iter().copied().fold(0.0, f64::max),
        paths.iter().filter(|path| !stays_on(mesh, path)).count(),
        careful_percent(&paths)
    );
    let short = planner.corridor(mesh, from, place(0.8, 2.3)?, 200, 0)?;
    let steps = Spread::of(short.paths.iter().map(|path| path.steps().len() as f64)).median;
    println!(
        "200 paths to a goal 1 m away: {:.2} m (IQR {:.2}) in {steps} steps",
        short.length.median, short.length.interquartile_range
    );

    let on_page = |point: DVec2| point * 80.0 + 10.0;
    let walls = mesh.walls().iter().map(|wall| {
        polyline(
            [wall.from, wall.to].map(|end| on_page(mesh.position(end))),
            "#333",
            2.0,
        )
    });
    let draw = |path: &FootstepPath| {
        polyline(
            path.samples()
                .iter()
                .map(|sample| on_page(sample.location.position)),
            "#1f6fb266",
            1.2,
        )
    };
    common::save_picture(
        "footsteps-corridor.svg",
        [740, 420],
        &walls
            .chain(paths[..25].iter().map(draw))
            .collect::<String>(),
    )
}

fn across(level: &str) -> Outcome {
    let mut design = Design::default();
    design.source.navmesh = true;
    let Some(path) = common::in_corpus(&format!("navmeshes/{level}")) else {
        return Ok(());
    };
    let navmesh = Level::load(path)?.navmesh(&design.source, None)?;
    let bake = Bake::build(&navmesh, &design)?;
    let (mesh, mut planner, mut router) =
        (bake.mesh(), FootstepPlanner::default(), Router::default());
    let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
    let (mut paths, mut shortest, mut milliseconds) = (Vec::new(), 0.0, 0.0);
    for seed in 0..100 {
        let (from, to) = (mesh.sample(rng.random()), mesh.sample(rng.random()));
        let began = std::time::Instant::now();
        paths.push(planner.plan(mesh, from, to, seed)?);
        milliseconds += began.elapsed().as_secs_f64() * 1e3;
        shortest += router.shortest(mesh, from, to, 0.0)?.length();
    }
    let metres: f64 = paths.iter().map(FootstepPath::length).sum();
    println!(
        "{level}: 100 random pairs, {:.0} m and {:.1} ms each, {:.3} times the shortest, {} off the mesh, {:.2}% careful steps",
        metres / 100.0,
        milliseconds / 100.0,
        metres / shortest,
        paths.iter().filter(|path| !stays_on(mesh, path)).count(),
        careful_percent(&paths)
    );
    Ok(())
}
