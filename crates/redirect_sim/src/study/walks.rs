use std::borrow::Cow;

use redirect_core::Walk;
use redirect_map::Bake;
use redirect_people::GaitModel;

use crate::walkers::roam_to_goals;
use crate::{SimError, WalkerKind, roam, roam_with_gait, wander};

/// Odd and without pattern, so that studies with neighbouring seeds share no walk.
const SEED_STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The walks that every contender of a [`Study`](crate::Study) is given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Walks {
    /// Synthetic walks: [`roam`] in a level, and [`wander`] without one.
    Generated {
        /// How the walker gets about a level.
        walker: WalkerKind,
        /// How many walks there are. More of them leave the first ones as they were.
        count: usize,
        /// The length of each.
        metres: f64,
        /// The first walk's seed, from which the others' follow.
        seed: u64,
    },
    /// Walks from a file.
    Recorded(Vec<Walk>),
    /// Generated walks by the steps of a trained gait. See [`Walks::with_gait`].
    #[non_exhaustive]
    WithGait {
        /// How the walker steps.
        gait: GaitModel,
        /// How many walks there are.
        count: usize,
        /// The length of each.
        metres: f64,
        /// The first walk's seed.
        seed: u64,
    },
}

impl Walks {
    /// So many walks of so many metres each, by the default walker.
    pub fn generated(count: usize, metres: f64, seed: u64) -> Self {
        Self::Generated {
            walker: WalkerKind::default(),
            count,
            metres,
            seed,
        }
    }

    /// The same, by a walker who steps as a gait says. Without a level it has no effect.
    pub fn with_gait(gait: GaitModel, count: usize, metres: f64, seed: u64) -> Self {
        Self::WithGait {
            gait,
            count,
            metres,
            seed,
        }
    }

    /// How many walks there are.
    pub fn count(&self) -> usize {
        match self {
            Self::Generated { count, .. } | Self::WithGait { count, .. } => *count,
            Self::Recorded(walks) => walks.len(),
        }
    }

    /// The first walk, as it is simulated in a level or without one.
    pub fn first(&self, bake: Option<&Bake>) -> Option<Result<Cow<'_, Walk>, SimError>> {
        (self.count() > 0).then(|| self.get(0, bake))
    }

    pub(super) fn get(&self, index: usize, bake: Option<&Bake>) -> Result<Cow<'_, Walk>, SimError> {
        let own = |seed: u64| seed_of(index, seed);
        let walk = match (self, bake) {
            (Self::Recorded(walks), _) => return Ok(Cow::Borrowed(&walks[index])),
            (
                Self::Generated {
                    walker,
                    metres,
                    seed,
                    ..
                },
                Some(bake),
            ) => roam(bake, *walker, *metres, own(*seed)),
            (
                Self::WithGait {
                    gait, metres, seed, ..
                },
                Some(bake),
            ) => roam_with_gait(bake, gait, *metres, own(*seed)),
            (Self::Generated { metres, seed, .. } | Self::WithGait { metres, seed, .. }, None) => {
                wander(*metres, own(*seed))
            }
        };
        Ok(Cow::Owned(walk?.with_track(self.track(index))))
    }

    /// The walks of a group of so many players. The first walks fill up the last group.
    pub(super) fn group(
        &self,
        group: usize,
        users: usize,
        bake: Option<&Bake>,
    ) -> Result<Vec<Walk>, SimError> {
        let indices = (group * users..).take(users);
        indices
            .map(|index| Ok(self.get(index % self.count(), bake)?.into_owned()))
            .collect()
    }

    /// The metres along a walk at which it reaches a goal, if it may do so without coming to rest.
    pub(super) fn goals(&self, index: usize, bake: Option<&Bake>) -> Vec<f64> {
        let shipped = GaitModel::shipped();
        let (gait, metres, seed): (&GaitModel, _, _) = match self {
            Self::Generated {
                walker: WalkerKind::Footsteps,
                metres,
                seed,
                ..
            } => (&shipped, *metres, *seed),
            Self::WithGait {
                gait, metres, seed, ..
            } => (gait, *metres, *seed),
            _ => return Vec::new(),
        };
        let roamed =
            bake.and_then(|bake| roam_to_goals(bake, gait, metres, seed_of(index, seed)).ok());
        roamed.map(|(_, goals)| goals).unwrap_or_default()
    }

    pub(super) fn track(&self, index: usize) -> String {
        match self {
            Self::Generated { .. } | Self::WithGait { .. } => index.to_string(),
            Self::Recorded(walks) => walks[index].track().to_owned(),
        }
    }

    pub(super) fn metres(&self) -> f64 {
        match self {
            Self::Generated { count, metres, .. } | Self::WithGait { count, metres, .. } => {
                *count as f64 * metres
            }
            Self::Recorded(walks) => walks.iter().map(Walk::length).sum(),
        }
    }

    /// For the report: "8 synthetic walks of 500 m (shortest, seed 0)".
    pub(super) fn describe(&self, has_level: bool) -> String {
        let (count, noun) = (
            self.count(),
            if self.count() == 1 { "walk" } else { "walks" },
        );
        let (walker, metres, seed) = match self {
            Self::Generated {
                walker,
                metres,
                seed,
                ..
            } => (walker.name(), metres, seed),
            Self::WithGait { metres, seed, .. } => ("footsteps of a trained gait", metres, seed),
            Self::Recorded(_) => {
                return format!("{count} given {noun}, {:.0} m in all", self.metres());
            }
        };
        let manner = if has_level {
            format!("walker: {walker}")
        } else {
            "straight legs and right angles".to_owned()
        };
        format!("{count} synthetic {noun} of {metres} m ({manner}, seed {seed})")
    }
}

fn seed_of(index: usize, first: u64) -> u64 {
    first.wrapping_add(SEED_STRIDE.wrapping_mul(index as u64))
}
