//! Two ways in which a walker of whom nothing else is known may behave.

use super::tuning::{BROWSING, STRIDING, WalkerParameters};

/// The sizes of a walker's turns in degrees. Left and right are equally likely.
const TURNS: [f64; 5] = [25.0, 55.0, 90.0, 125.0, 160.0];

/// How restlessly someone walks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum WalkerModel {
    /// On the way to somewhere, with long straight stretches.
    #[default]
    Striding,
    /// Searching or sightseeing, with many small turns and a head that is seldom still.
    Browsing,
}

impl WalkerModel {
    pub const ALL: [Self; 2] = [Self::Striding, Self::Browsing];

    pub fn parameters(self) -> &'static WalkerParameters {
        match self {
            Self::Striding => &STRIDING,
            Self::Browsing => &BROWSING,
        }
    }

    /// The turns that may come in so many virtual metres, in radians, with their probabilities.
    pub fn turns(self, metres: f64) -> impl Iterator<Item = (f64, f64)> {
        let parameters = self.parameters();
        let shares = TURNS.map(|degrees| (-degrees / parameters.turn_scale).exp());
        let total: f64 = shares.iter().sum();
        let straight = (-parameters.turns * metres).exp();
        let either_side = move |(degrees, share): (f64, f64)| {
            [degrees, -degrees]
                .map(|turn| (turn.to_radians(), (1.0 - straight) * share / total / 2.0))
        };
        let turns = TURNS.into_iter().zip(shares).flat_map(either_side);
        turns.chain([(0.0, straight)])
    }
}
