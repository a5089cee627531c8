//! `redirect look`: what is seen from given points.

use std::path::PathBuf;
use std::time::Instant;

use glam::DVec2;
use redirect_files::Table;
use redirect_map::Visibility;
use redirect_predict::visible_targets;
use serde_json::json;

use crate::level::load_bake;
use crate::obstacles::ObstacleOptions;
use crate::{Error, output};

/// Metres outside the mesh from which a point is more likely a mistake than a leaning head.
const FAR_OUTSIDE: f64 = 1.0;

/// Rows that are timed in one go, so that printing does not evict the mesh from the cache.
const BATCH: usize = 1024;

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved
    bake: PathBuf,
    /// Viewpoints in the columns x and z, and y to choose a storey [default storey: the lowest]
    #[arg(long, value_name = "CSV")]
    points: PathBuf,
    #[command(flatten)]
    obstacles: ObstacleOptions,
}

pub fn run(args: Args) -> Result<(), Error> {
    let bake = args.obstacles.carve(load_bake(&args.bake)?)?;
    let mesh = bake.mesh();
    let table = Table::read(&args.points, &["x", "z"])?;
    let mut points = Vec::new();
    for row in table.rows() {
        let (position, y) = (
            DVec2::new(row.number("x")?, row.number("z")?),
            row.optional_number("y")?,
        );
        let place = mesh
            .locate(position, y)
            .ok_or_else(|| row.error("the point is absurdly far away; give metres"))?;
        let outside = place.position.distance(position);
        if outside > FAR_OUTSIDE {
            let problem =
                format!("the point is {outside:.1} m off the mesh; looking from the nearest floor");
            output::note(format_args!("warning: {}", row.error(problem)));
        }
        points.push((position, y, place));
    }

    let mut visibility = Visibility::default();
    // Builds the mesh's tables, so that the first row is not charged for them.
    visibility.compute(mesh, mesh.sample([0.5; 3]));
    for batch in points.chunks(BATCH) {
        let look = |&(position, y, place)| {
            let started = Instant::now();
            visibility.compute(mesh, mesh.locate(position, y).unwrap_or(place));
            let micros = started.elapsed().as_secs_f64() * 1e6;
            (
                place,
                visibility.points(mesh).collect(),
                visibility.area(),
                micros,
            )
        };
        let seen: Vec<(_, Vec<_>, _, _)> = batch.iter().map(look).collect();
        for (place, polygon, area, micros) in seen {
            let targets = visible_targets(&bake, place).into_iter();
            let targets = targets.map(|target| json!({ "position": target.position, "yaw": target.yaw, "kind": target.kind }));
            output::json_line(&json!({
                "eye": mesh.point(place),
                "polygon": polygon,
                "area": area,
                "targets": targets.collect::<Vec<_>>(),
                "micros": micros,
            }))?;
        }
    }
    Ok(())
}
