//! Times visibility and routes beside their rivals.
//!
//! `cargo bench -p redirect_map --bench queries -- visibility|routes BAKE CSV` takes a flat level
//! and its viewpoints or pairs. Without arguments it times both in a generated town.

#[path = "../tests/support/levels.rs"]
mod levels;
#[path = "../tests/support/precomputed.rs"]
mod precomputed;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use glam::DVec2;
use rand::{RngExt, SeedableRng};
use redirect_files::Table;
use redirect_map::{Bake, Design, DistanceField, Router, Visibility, WalkableMesh};

use precomputed::{Precomputed, area};

/// Mean microseconds an item, from the best of several passes.
fn time<T: Copy, R>(passes: usize, items: &[T], mut run: impl FnMut(T) -> R) -> f64 {
    let pass = |_| {
        let started = Instant::now();
        items.iter().for_each(|&item| drop(black_box(run(item))));
        started.elapsed().as_secs_f64() * 1e6 / items.len() as f64
    };
    (0..passes).map(pass).fold(f64::INFINITY, f64::min)
}

fn visibility(mesh: &WalkableMesh, points: &[DVec2]) {
    let locate = |point| mesh.locate(point, None).unwrap();
    let mut visibility = Visibility::default();
    let mut look = |point| {
        visibility.compute(mesh, locate(point));
        black_box(visibility.polygon()).len()
    };
    println!(
        "expansion, first pass: {:.3} us",
        time(1, points, &mut look)
    );
    println!("expansion: {:.3} us", time(5, points, &mut look));
    let allocations = allocation_counter::measure(|| _ = time(1, points, &mut look));
    println!("allocations: {}", allocations.count_total);
    println!("locating alone: {:.3} us", time(5, points, locate));
    println!(
        "within 20 m: {:.3} us",
        time(5, points, |point| visibility.compute_within(
            mesh,
            locate(point),
            20.0
        ))
    );

    let started = Instant::now();
    let mut paper = Precomputed::new(mesh);
    println!("precomputing: {:.2} s", started.elapsed().as_secs_f64());
    println!(
        "precomputed: {:.3} us",
        time(5, points, |point| black_box(paper.polygon(locate(point)))
            .len())
    );
    let (mut agreeing, mut views, mut corners) = (0, 0, 0);
    for &point in points {
        visibility.compute(mesh, locate(point));
        agreeing += usize::from(
            (area(paper.polygon(locate(point))) / visibility.area() - 1.0).abs() < 1e-4,
        );
        (views, corners) = (
            views + visibility.views().count(),
            corners + visibility.polygon().len(),
        );
    }
    println!(
        "the two agree to 0.01% at {agreeing} of {} points",
        points.len()
    );
    println!(
        "mean views: {}, mean corners: {}",
        views / points.len(),
        corners / points.len()
    );
}

fn routes(mesh: &WalkableMesh, pairs: &[[DVec2; 2]]) {
    let locate = |point| mesh.locate(point, None).unwrap();
    let untouched = mesh.clone();
    let on_mesh = |pair: &[DVec2; 2]| pair.iter().all(|&end| locate(end).position == end);
    let pairs: Vec<_> = pairs.iter().copied().filter(on_mesh).collect();
    let mut router = Router::default();
    let mut shortest = |mesh: &WalkableMesh, pair: [DVec2; 2], clearance| {
        let [from, to] = pair.map(|end| mesh.locate(end, None).unwrap());
        router
            .shortest(mesh, from, to, clearance)
            .map(|route| route.length())
    };
    println!("pairs: {}", pairs.len());
    println!(
        "shortest, first pass: {:.1} us",
        time(1, &pairs, |pair| shortest(&untouched, pair, 0.0))
    );
    println!(
        "shortest: {:.1} us",
        time(3, &pairs, |pair| shortest(mesh, pair, 0.0))
    );

    let single = |point: DVec2| point.as_vec2().to_array();
    let mut rival = polyanya::Mesh::try_from(polyanya::Trimesh {
        vertices: mesh
            .walls()
            .iter()
            .map(|wall| single(mesh.position(wall.from)).into())
            .collect(),
        triangles: mesh
            .triangles()
            .iter()
            .map(|corners| corners.map(|vertex| vertex.index()))
            .collect(),
    })
    .unwrap();
    // It is at its fastest on merged polygons.
    while rival.merge_polygons() {}
    rival.bake();
    let rival_length = |[from, to]: [DVec2; 2]| {
        let mut ends = [rival.layers[0].vertices[0].coords; 2];
        (ends[0], ends[1]) = (single(from).into(), single(to).into());
        rival
            .path(ends[0], ends[1])
            .map(|path| f64::from(path.length))
    };
    println!("polyanya: {:.1} us", time(3, &pairs, rival_length));
    let agrees = |&&pair: &&[DVec2; 2]| {
        rival_length(pair)
            .zip(shortest(mesh, pair, 0.0).ok())
            .is_some_and(|(a, b)| (a / b - 1.0).abs() < 1e-3)
    };
    println!(
        "the two agree to 0.1% on {} pairs",
        pairs.iter().filter(agrees).count()
    );

    let some: Vec<_> = pairs.iter().copied().step_by(10).collect();
    println!(
        "clearance 0.3 m: {:.1} us",
        time(2, &some, |pair| shortest(mesh, pair, 0.3))
    );
    println!(
        "offset 1 m: {:.1} us",
        time(2, &some, |[from, to]| router.offset(
            mesh,
            locate(from),
            locate(to),
            1.0
        ))
    );
    println!(
        "distance field of 15 m: {:.1} us",
        time(2, &some, |[_, to]| DistanceField::new(
            mesh,
            locate(to),
            15.0
        ))
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    let args: Vec<_> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with("--"))
        .collect();
    let [topic, bake, csv] = &args[..] else {
        let bake = Bake::build(&levels::town(12, 12), &Design::default())?;
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        let points: Vec<_> = (0..1000)
            .map(|_| bake.mesh().sample(random.random()).position)
            .collect();
        visibility(bake.mesh(), &points);
        routes(bake.mesh(), points.as_chunks().0);
        return Ok(());
    };
    let (bake, table) = (Bake::load(bake)?, Table::read(csv, &[])?);
    let column = |prefix: &str| -> Result<Vec<_>, Box<dyn Error>> {
        let [x, z] = ["x", "z"].map(|axis| format!("{prefix}{axis}"));
        table
            .rows()
            .map(|row| Ok(DVec2::new(row.number(&x)?, row.number(&z)?)))
            .collect()
    };
    match topic.as_str() {
        "visibility" => visibility(bake.mesh(), &column("")?),
        "routes" => {
            let pairs: Vec<_> = column("from_")?
                .into_iter()
                .zip(column("to_")?)
                .map(Into::into)
                .collect();
            routes(bake.mesh(), &pairs);
        }
        _ => return Err("the topic is `visibility` or `routes`".into()),
    }
    Ok(())
}
