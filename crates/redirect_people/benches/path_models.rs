//! Fits the steering path model to recorded walks, and compares it with the footstep model on walks
//! that it was not fitted to. `REDIRECT_CORPUS` names the folder of the recordings.

use std::error::Error;
use std::path::{Path, PathBuf};

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::geometry::Polyline;
use redirect_core::{Walk, yaw_of};
use redirect_import::Level;
use redirect_map::{Bake, Design, RawNavmesh, WalkableMesh};
use redirect_people::FootstepPlanner;
use redirect_predict::{Leg, PathModel, SteeringModel};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// Metres of the legs that are cut from a walk in turn, as the predictor's are.
const LENGTHS: [f64; 4] = [1.5, 2.5, 4.0, 6.0];
/// Seconds between the starts of legs, and over which a velocity is measured.
const INTERVAL: f64 = 1.0;
const STRIDE: f64 = 0.8;
/// Metres a second below which the walker has stopped, and may have chosen another goal.
const STOPPED: f64 = 0.2;
/// A walker whose path is longer than this over its chord was not heading for its end.
const DETOUR: f64 = 1.4;
/// The points at which two paths are compared.
const STATIONS: u32 = 10;
/// Where the fit begins, in the order of the model's fields.
const FIRST_GUESS: [f64; 5] = [1.0, 0.8, 1.2, 0.35, 1.0 / 6.0];

/// A leg, and how somebody walked it.
struct Walked<'a> {
    leg: Leg<'a>,
    path: Polyline,
}

fn line(points: impl Iterator<Item = DVec2>) -> Polyline {
    Polyline::new(points.map(|point| DVec3::new(point.x, 0.0, point.y)))
}

/// The leg of so many metres from a moment on. As in prediction, its first heading is the past's.
fn cut<'a>(mesh: &'a WalkableMesh, walk: &Walk, start: f64, metres: f64) -> Option<Walked<'a>> {
    let velocity = |t: f64| (walk.at(t).position - walk.at(t - STRIDE).position) / STRIDE;
    let (mut points, mut t, mut walked) = (vec![walk.at(start).position], start, 0.0);
    while walked < metres {
        (t < walk.end_time() - STRIDE && velocity(t).length() > STOPPED).then_some(())?;
        t += 0.1;
        walked += points.last()?.distance(walk.at(t).position);
        points.push(walk.at(t).position);
    }
    let on_mesh = |&point: &DVec2| {
        mesh.locate(point, None)
            .filter(|place| place.position == point)
    };
    let (from, to) = (on_mesh(points.first()?)?, on_mesh(points.last()?)?);
    let (setting_out, arriving) = (velocity(start), velocity(t + STRIDE / 2.0));
    let leg = Leg::new(
        mesh,
        from,
        yaw_of(setting_out),
        setting_out.length(),
        to,
        yaw_of(arriving),
    );
    let is_direct = walked < DETOUR * from.position.distance(to.position) && mesh.sees(from, to);
    is_direct.then(|| Walked {
        leg,
        path: line(points.into_iter()),
    })
}

fn legs<'a>(mesh: &'a WalkableMesh, walks: &[Walk]) -> Vec<Walked<'a>> {
    let of_walk = |walk: &Walk| -> Vec<_> {
        let starts = (1..(walk.duration() / INTERVAL) as u32)
            .map(|n| walk.start_time() + f64::from(n) * INTERVAL);
        let lengths = LENGTHS.into_iter().cycle();
        starts
            .zip(lengths)
            .filter_map(|(start, metres)| cut(mesh, walk, start, metres))
            .collect()
    };
    walks.iter().flat_map(of_walk).collect()
}

/// The mean metres between modelled and walked paths, at equal shares of their lengths.
fn miss(model: &dyn PathModel, legs: &[Walked]) -> f64 {
    let miss = |Walked { leg, path }: &Walked| {
        let mut points = vec![leg.from.position];
        model.path(leg, &mut points);
        let modelled = line(points.into_iter().chain([leg.to.position]));
        let gap = |station: u32| {
            let share = (f64::from(station) + 0.5) / f64::from(STATIONS);
            let [a, b] = [&modelled, path].map(|line| line.at(share * line.length()).xz());
            a.distance(b)
        };
        (0..STATIONS).map(gap).sum::<f64>() / f64::from(STATIONS)
    };
    legs.iter().map(miss).sum::<f64>() / legs.len() as f64
}

fn steering(parameters: [f64; 5]) -> SteeringModel {
    let mut model = SteeringModel::default();
    [
        model.turn_time,
        model.slowing_angle,
        model.approach,
        model.least_radius,
        model.settling,
    ] = parameters;
    model
}

/// Compass search on the parameters' logarithms, from a first guess. Each set of legs counts alike.
fn fit(sets: &[&[Walked]]) -> SteeringModel {
    let cost = |parameters| {
        sets.iter()
            .map(|legs| miss(&steering(parameters), legs))
            .sum::<f64>()
    };
    let (mut best, mut factor) = (FIRST_GUESS, 2.0_f64);
    let mut least = cost(best);
    while factor > 1.02 {
        let before = least;
        for (index, factor) in (0..5).flat_map(|index| [(index, factor), (index, 1.0 / factor)]) {
            let mut tried = best;
            tried[index] *= factor;
            // A gain of under a tenth of a millimetre is no reason to leave a plausible value.
            if let Some(cost) = Some(cost(tried)).filter(|&cost| cost < least - 1e-4) {
                (best, least) = (tried, cost);
            }
        }
        if least == before {
            factor = factor.sqrt();
        }
    }
    steering(best)
}

#[derive(Debug)]
struct Straight;

impl PathModel for Straight {
    fn path(&self, _: &Leg, _: &mut Vec<DVec2>) {}
}

fn museum_walks(folder: &Path, prefix: &str) -> Outcome<Vec<Walk>> {
    let mut paths: Vec<_> = folder
        .read_dir()?
        .flatten()
        .map(|entry| entry.path())
        .collect();
    paths.retain(|path| {
        path.file_name()
            .is_some_and(|name| name.to_string_lossy().starts_with(prefix))
    });
    paths.sort();
    Ok(paths
        .iter()
        .map(Walk::read)
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

fn main() -> Outcome {
    let corpus = PathBuf::from(std::env::var_os("REDIRECT_CORPUS").ok_or("set REDIRECT_CORPUS")?);
    let mut design = Design::default();
    design.source.navmesh = true;
    let lab = Level::load(corpus.join("navmeshes/thor.obj"))?.navmesh(&design.source, None)?;
    let mut open = RawNavmesh::default();
    open.push_face(
        [(-9.0, -9.0), (-9.0, 9.0), (9.0, 9.0), (9.0, -9.0)].map(|(x, z)| DVec3::new(x, 0.0, z)),
    );
    let [lab, open] = [
        WalkableMesh::build(&lab, &design)?,
        WalkableMesh::build(&open, &design)?,
    ];
    let (thor, folder) = (
        Walk::read(corpus.join("walks/thor.csv"))?,
        corpus.join("museum"),
    );
    let museum = Bake::load(folder.join("level.bake.ron"))?;

    let half = |first| {
        legs(
            &lab,
            &Vec::from_iter(thor.iter().skip(first).step_by(2).cloned()),
        )
    };
    let sets = [
        ("THÖR, even tracks (fitted to)", half(0)),
        (
            "heads in a headset (fitted to)",
            legs(&open, &museum_walks(&folder, "on_foot_")?),
        ),
        ("THÖR, odd tracks", half(1)),
        (
            "the museum's routes",
            legs(museum.mesh(), &museum_walks(&folder, "route_")?),
        ),
    ];
    let fitted = fit(&[&sets[0].1, &sets[1].1]);
    println!("fitted: {fitted:.2?}");
    let models: [(&str, &dyn PathModel); 5] = [
        ("first guess", &steering(FIRST_GUESS)),
        ("fitted", &fitted),
        ("default", &SteeringModel::default()),
        ("footsteps", &FootstepPlanner::default()),
        ("straight line", &Straight),
    ];
    for (name, legs) in &sets {
        let misses = models.map(|(name, model)| format!("{name} {:.0}", 1e3 * miss(model, legs)));
        println!(
            "{name}, {} legs, mean miss in mm: {}",
            legs.len(),
            misses.join(", ")
        );
    }
    Ok(())
}
