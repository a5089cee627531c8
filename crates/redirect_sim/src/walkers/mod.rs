//! Synthetic walks. None of them shares a model with the simulator's predictor.

mod crossing;
mod pacing;
mod places;
mod strolling;

use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt;
use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec3, Walk, direction_of};
use redirect_map::{Bake, Journey, Location, Router};
use redirect_people::GaitModel;

use crate::SimError;
use crossing::Passage;
use pacing::Pacer;
use places::Places;

/// The most metres in one walk.
const MAX_METRES: f64 = 100_000.0;
/// Metres a second, drawn for each leg.
const SPEEDS: Range<f64> = 1.0..1.4;
/// Metres that a route keeps from the navmesh's edge. Narrow levels get the smaller ones.
const CLEARANCES: [f64; 3] = [0.3, 0.15, 0.0];
/// How many goals are drawn in search of a route.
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
///
/// It starts on the seed's piece, goes round solid obstacles and through doors, and takes links.
/// Where there are other pieces, at least every sixteenth goal is sought on one of them.
pub fn roam(bake: &Bake, kind: WalkerKind, metres: f64, seed: u64) -> Result<Walk, SimError> {
    check_length(metres)?;
    match kind {
        WalkerKind::Shortest => roam_shortest(
            bake.with_doors_open().as_deref().unwrap_or(bake),
            metres,
            seed,
        ),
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
    strolling::roam(
        bake.with_doors_open().as_deref().unwrap_or(bake),
        gait,
        metres,
        seed,
    )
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

fn roam_shortest(bake: &Bake, metres: f64, seed: u64) -> Result<Walk, SimError> {
    let (mut places, mut rng) = (Places::new(bake, seed), Pcg64::seed_from_u64(seed));
    let (mut router, mut pacer) = (Router::default(), Pacer::new(metres));
    let mut here = places.start(&mut rng);
    while !pacer.is_done() {
        let mut goals = (0..GOALS_TRIED).map(|_| places.goal(&mut rng));
        let trip = goals.find_map(|goal| Some((trip(bake, &mut router, here, goal)?, goal)));
        let (journey, goal) = trip.ok_or(SimError::NowhereToGo)?;
        let speed = rng.random_range(SPEEDS);
        for (index, leg) in journey.legs().iter().enumerate() {
            pacer.follow(leg.points(), speed);
            if let Some(passage) = Passage::after(bake, &journey, index) {
                pacer.cross(&passage);
            }
        }
        here = goal;
    }
    Ok(Walk::new(pacer.into_samples())?)
}

/// The way to a goal, if it is worth going. One behind a narrow door is approached more tightly.
fn trip(bake: &Bake, router: &mut Router, from: Location, goal: Location) -> Option<Journey> {
    let journey = (CLEARANCES.into_iter())
        .find_map(|clearance| router.journey(bake, from, goal, clearance).ok())?;
    (journey.length() >= SHORTEST_TRIP).then_some(journey)
}
