//! `redirect route`: ways between pairs of points.

use std::path::PathBuf;
use std::time::Instant;

use glam::{DVec2, DVec3};
use redirect_files::{FileError, Row, Table};
use redirect_map::{Bake, Location, Route, Router};
use redirect_people::FootstepPlanner;
use serde_json::json;

use crate::clips::load_gait;
use crate::level::load_bake;
use crate::obstacles::ObstacleOptions;
use crate::{Error, output, values};

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved
    bake: PathBuf,
    /// Pairs in the columns from_x, from_z, to_x and to_z, and from_y and to_y to choose storeys
    #[arg(long, value_name = "CSV")]
    pairs: PathBuf,
    /// The kind of route
    #[arg(long, value_enum, default_value_t = Kind::Shortest)]
    kind: Kind,
    /// Metres that a shortest route keeps from the walls [default: 0], or that footsteps keep
    /// where there is room [default: 0.35]
    #[arg(long, value_name = "M", value_parser = metres)]
    clearance: Option<f64>,
    /// Metres from the walls at which an offset route tours them [default: 1]
    #[arg(long, visible_alias = "offset", value_name = "M", value_parser = metres)]
    distance: Option<f64>,
    /// Metres that a point may lie outside the mesh and still be moved onto it
    #[arg(long, value_name = "M", default_value_t = 0.5, value_parser = metres)]
    snap: f64,
    /// Seeds the kinds of route that are random
    #[arg(long, value_name = "N", default_value_t = 0)]
    random_seed: u64,
    /// A model for footsteps that `redirect train-gait` saved [default: the one built in]
    #[arg(long, value_name = "FILE")]
    gait: Option<PathBuf>,
    #[command(flatten)]
    obstacles: ObstacleOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Kind {
    /// The shortest way, with optional clearance
    Shortest,
    /// Down the middle of the streets
    Skeleton,
    /// Along the walls
    Offset,
    /// As a person might walk it, by steps drawn at random
    Footsteps,
}

fn metres(text: &str) -> Result<f64, String> {
    Some(values::finite(text)?)
        .filter(|&metres| metres >= 0.0)
        .ok_or_else(|| "it must be 0 or more".to_owned())
}

/// One end of a pair, as the file gives it.
#[derive(Clone, Copy)]
struct End {
    name: &'static str,
    position: DVec2,
    y: Option<f64>,
}

impl End {
    fn read(row: &Row, name: &'static str, [x, y, z]: [&str; 3]) -> Result<Self, FileError> {
        let position = DVec2::new(row.number(x)?, row.number(z)?);
        Ok(Self {
            name,
            position,
            y: row.optional_number(y)?,
        })
    }

    fn locate(self, bake: &Bake, snap: f64) -> Result<Location, Error> {
        let Self { name, position, y } = self;
        let uncarved = bake.uncarved().mesh();
        let on_level = uncarved.locate(position, y);
        let place = on_level.map(|place| bake.mesh().carry(uncarved, place));
        let is_covered = on_level
            .zip(place)
            .is_some_and(|(a, b)| a.position != b.position);
        let outside = place.map_or(f64::INFINITY, |place| place.position.distance(position));
        place.filter(|_| outside <= snap + 1e-6).ok_or_else(|| {
            Error::new(match is_covered {
                true => format!("the {name} {position} is in an obstacle, {outside:.2} m from free floor; move it, or raise --snap"),
                false => format!("the {name} {position} is {outside:.2} m off the walkable mesh; move it, raise --snap, or bake its piece with --seed"),
            })
        })
    }
}

pub fn run(args: Args) -> Result<(), Error> {
    if args.clearance.is_some() && !matches!(args.kind, Kind::Shortest | Kind::Footsteps) {
        return Err(Error::new(
            "--clearance is for --kind shortest or footsteps; an offset route takes --distance",
        ));
    }
    if args.distance.is_some() && args.kind != Kind::Offset {
        return Err(Error::new(
            "--distance is for --kind offset; a shortest route takes --clearance",
        ));
    }
    if args.gait.is_some() && args.kind != Kind::Footsteps {
        return Err(Error::new("--gait is for --kind footsteps"));
    }
    let bake = args.obstacles.carve(load_bake(&args.bake)?)?;
    let table = Table::read(&args.pairs, &["from_x", "from_z", "to_x", "to_z"])?;
    let mut pairs = Vec::new();
    for row in table.rows() {
        let from = End::read(&row, "start", ["from_x", "from_y", "from_z"])?;
        pairs.push([from, End::read(&row, "goal", ["to_x", "to_y", "to_z"])?]);
    }

    let mut router = Router::default();
    let mut planner = FootstepPlanner::new(load_gait(args.gait.as_deref())?);
    planner.settings.clearance = args.clearance.unwrap_or(planner.settings.clearance);
    for (row, pair) in (0_u64..).zip(pairs) {
        // Each row has its own seed, so a pair that is repeated gives a corridor of paths.
        let seed = args.random_seed.rotate_left(32) ^ row;
        let started = Instant::now();
        let found = find(&args, &bake, &mut router, (&mut planner, seed), pair);
        let micros = started.elapsed().as_secs_f64() * 1e6;
        output::json_line(&match found {
            Ok(Found {
                points,
                length,
                links,
            }) => {
                let mut line = json!({ "points": points, "length": length, "micros": micros });
                if !links.is_empty() {
                    line["links"] = links.into();
                }
                line
            }
            Err(error) => json!({ "error": error.to_string() }),
        })?;
    }
    Ok(())
}

#[derive(Default)]
struct Found {
    points: Vec<DVec3>,
    length: f64,
    /// The names of the links that it takes.
    links: Vec<String>,
}

/// Takes the links that the shortest way takes, and goes between them by the kind of route.
fn find(
    args: &Args,
    bake: &Bake,
    router: &mut Router,
    (planner, seed): (&mut FootstepPlanner, u64),
    [from, to]: [End; 2],
) -> Result<Found, Error> {
    let (from, to) = (from.locate(bake, args.snap)?, to.locate(bake, args.snap)?);
    let clearance = args
        .clearance
        .filter(|_| args.kind == Kind::Shortest)
        .unwrap_or(0.0);
    let (mut found, mut legs) = (Found::default(), vec![[from, to]]);
    if !bake.links().is_empty() {
        let journey = router.journey(bake, from, to, clearance)?;
        for link in journey.links().iter().map(|&link| &bake.links()[link]) {
            found.length += link.walked();
            found.links.push(link.name.clone());
        }
        if args.kind == Kind::Shortest {
            (found.points, found.length) = (journey.points(), journey.length());
            return Ok(found);
        }
        legs = journey.legs().iter().map(Route::ends).collect();
    }
    let (mesh, parts) = (bake.mesh(), |route: Route| {
        (route.points().to_vec(), route.length())
    });
    for [from, to] in legs {
        let (points, length) = match args.kind {
            Kind::Shortest => parts(router.shortest(mesh, from, to, clearance)?),
            Kind::Skeleton => parts(router.skeleton(bake, from, to)?),
            Kind::Offset => parts(router.offset(mesh, from, to, args.distance.unwrap_or(1.0))?),
            Kind::Footsteps => {
                let path = planner.plan(mesh, from, to, seed)?;
                (path.points(), path.length())
            }
        };
        found.points.extend(points);
        found.length += length;
    }
    Ok(found)
}
