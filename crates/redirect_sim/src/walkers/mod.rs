//! Synthetic walks. None of them shares a model with the simulator's predictor.

mod pacing;
mod strolling;

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec3, Walk, direction_of};
use redirect_map::{Bake, Location, Route, Router, WalkableMesh};
use redirect_people::GaitModel;

use crate::SimError;
use pacing::Pacer;

/// The most metres in one walk.
const MAX_METRES: f64 = 100_000.0;
/// Metres a second, drawn for each leg.
const SPEEDS: Range<f64> = 1.0..1.4;
/// Metres that a route keeps from the navmesh's edge. Narrow levels get the smaller ones.
const CLEARANCES: [f64; 3] = [0.3, 0.15, 0.0];
/// How many places are drawn in search of a clear one, and how many goals in search of a route.
const PLACES_TRIED: usize = 16;
const GOALS_TRIED: usize = 256;
/// Metres that a route has at least.
const SHORTEST_TRIP: f64 = 1.0;
/// Metres of each leg without a level.
const LEGS: Range<f64> = 3.0..12.0;

/// How a simulated walker gets from one random place to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WalkerKind {
    /// By the shortest route that keeps clear of the walls, slowing for its bends.
    Shortest,
    /// By steps drawn from a model of recorded people, with pauses, and a head that looks around
    /// and leads turns. Do not measure a predictor that has the footstep path model on it.
    #[default]
    Footsteps,
}

impl WalkerKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Footsteps, Self::Shortest];

    /// The name on the command line and in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Shortest => "shortest",
            Self::Footsteps => "footsteps",
        }
    }
}

impl fmt::Display for WalkerKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A walk of so many metres between places drawn uniformly from a level's floor.
pub fn roam(bake: &Bake, kind: WalkerKind, metres: f64, seed: u64) -> Result<Walk, SimError> {
    check_length(metres)?;
    let mut rng = Pcg64::seed_from_u64(seed);
    match kind {
        WalkerKind::Shortest => roam_shortest(bake.mesh(), metres, &mut rng),
        WalkerKind::Footsteps => roam_with_gait(bake, &GaitModel::shipped(), metres, seed),
    }
}

/// As [`roam`] by footsteps, with the steps and the pace of a gait of your own.
pub fn roam_with_gait(
    bake: &Bake,
    gait: &GaitModel,
    metres: f64,
    seed: u64,
) -> Result<Walk, SimError> {
    Ok(roam_to_goals(bake, gait, metres, seed)?.0)
}

/// The same walk, with the metres along it at which each of its goals is reached.
pub(crate) fn roam_to_goals(
    bake: &Bake,
    gait: &GaitModel,
    metres: f64,
    seed: u64,
) -> Result<(Walk, Vec<f64>), SimError> {
    check_length(metres)?;
    strolling::roam(bake.mesh(), gait, metres, &mut Pcg64::seed_from_u64(seed))
}

/// A walk of so many metres with no level: straight legs of 3 to 12 m, and between them a right
/// angle to either side, turned on the spot.
pub fn wander(metres: f64, seed: u64) -> Result<Walk, SimError> {
    check_length(metres)?;
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut pacer = Pacer::new(metres);
    let (mut here, mut yaw) = (DVec3::ZERO, rng.random_range(0.0..TAU));
    while !pacer.is_done() {
        let leg = direction_of(yaw) * rng.random_range(LEGS);
        let there = here + DVec3::new(leg.x, 0.0, leg.y);
        pacer.follow(&[here, there], rng.random_range(SPEEDS));
        here = there;
        yaw += if rng.random() { FRAC_PI_2 } else { -FRAC_PI_2 };
    }
    let mut samples = pacer.into_samples();
    // Without a level there is no floor to have a height.
    samples.iter_mut().for_each(|sample| sample.y = None);
    Ok(Walk::new(samples)?)
}

fn check_length(metres: f64) -> Result<(), SimError> {
    if metres > 0.0 && metres <= MAX_METRES {
        return Ok(());
    }
    let max = MAX_METRES;
    Err(SimError::BadLength { metres, max })
}

fn roam_shortest(mesh: &WalkableMesh, metres: f64, rng: &mut Pcg64) -> Result<Walk, SimError> {
    let mut router = Router::default();
    let mut pacer = Pacer::new(metres);
    let mut here = random_place(mesh, rng);
    while !pacer.is_done() {
        let (route, goal) = next_trip(mesh, &mut router, here, rng).ok_or(SimError::NowhereToGo)?;
        pacer.follow(route.points(), rng.random_range(SPEEDS));
        here = goal;
    }
    Ok(Walk::new(pacer.into_samples())?)
}

/// A place that is clear of the walls, unless the level has next to none.
fn random_place(mesh: &WalkableMesh, rng: &mut Pcg64) -> Location {
    let mut place = mesh.sample(rng.random());
    for _ in 0..PLACES_TRIED {
        if mesh.clearance(place, CLEARANCES[0]) >= CLEARANCES[0] {
            break;
        }
        place = mesh.sample(rng.random());
    }
    place
}

/// The route to a new goal. A goal behind a narrow door is kept, and approached more tightly.
fn next_trip(
    mesh: &WalkableMesh,
    router: &mut Router,
    from: Location,
    rng: &mut Pcg64,
) -> Option<(Route, Location)> {
    (0..GOALS_TRIED).find_map(|_| {
        let goal = random_place(mesh, rng);
        let route = (CLEARANCES.into_iter())
            .find_map(|clearance| router.shortest(mesh, from, goal, clearance).ok())?;
        (route.length() >= SHORTEST_TRIP).then_some((route, goal))
    })
}
