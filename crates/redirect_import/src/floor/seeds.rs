//! Which piece each seed means.

use glam::DVec3;
use redirect_map::SeedCandidate;

use super::PieceKind;
use super::ranking::Judge;
use crate::ImportError;
use crate::generate::{Generated, SEED_REACH};
use crate::mesh::nearest_to_seed;

/// Metres, with height below counting a third, past which a seed is likely misplaced.
const STRAY_SEED: f64 = 1.0;
/// The most square metres of floor inside a crate, which is then 3 m wide. More may be a room.
const LARGEST_INSIDE: f64 = 6.0;

/// What the seeds pick, in their order.
#[derive(Default)]
pub(super) struct Seeded {
    pub pieces: Vec<usize>,
    /// The point of each piece that is nearest to its seed.
    pub points: Vec<DVec3>,
    pub warnings: Vec<String>,
}

impl Seeded {
    /// A navmesh that `is_ready` has no solids to look into.
    pub fn find(
        generated: &Generated,
        judge: &Judge,
        seeds: &[DVec3],
        is_ready: bool,
    ) -> Result<Self, ImportError> {
        let is_in_a_crate = |found: &SeedCandidate| {
            let verdict = || judge.judge(found.piece, &generated.pieces[found.piece]);
            !is_ready && found.area <= LARGEST_INSIDE && verdict().piece.kind == PieceKind::Inside
        };
        let mut seeded = Self::default();
        for &seed in seeds {
            let mut candidates = candidates(generated, seed);
            let mut best = SeedCandidate::best(seed, &candidates);
            if let Some(inside) = best.filter(is_in_a_crate) {
                candidates
                    .retain(|other| other.area > LARGEST_INSIDE && other.distance <= SEED_REACH);
                best = SeedCandidate::best(seed, &candidates).or(Some(inside));
            }
            let best = within_reach(best, judge, seed)?;
            seeded.warnings.extend((best.distance > STRAY_SEED).then(|| {
                let metres = seed.distance(best.nearest);
                format!("the seed is {metres:.1} m from the floor that it picks; put it on the floor that you mean")
            }));
            seeded.pieces.push(best.piece);
            seeded.points.push(best.nearest);
        }
        Ok(seeded)
    }
}

fn candidates(generated: &Generated, seed: DVec3) -> Vec<SeedCandidate> {
    let pieces = generated.pieces.iter().enumerate();
    let candidates = pieces.filter_map(|(index, piece)| {
        let (distance, nearest) = piece.mesh.nearest_to_seed(seed)?;
        Some(SeedCandidate {
            piece: index,
            distance,
            nearest,
            area: piece.mesh.area(),
        })
    });
    candidates.collect()
}

fn within_reach(
    best: Option<SeedCandidate>,
    judge: &Judge,
    seed: DVec3,
) -> Result<SeedCandidate, ImportError> {
    match best {
        Some(best) if best.distance <= SEED_REACH => Ok(best),
        Some(SeedCandidate { nearest, .. }) => Err(ImportError::SeedOffFloor { seed, nearest }),
        None => Err(match nearest_to_seed(judge.geometry.floors(), seed) {
            Some((distance, nearest)) if distance > SEED_REACH => {
                ImportError::SeedOffFloor { seed, nearest }
            }
            _ => judge.geometry.nothing_walkable(),
        }),
    }
}
