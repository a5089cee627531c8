//! Two ways in which a walker of whom nothing else is known may behave.

/// The sizes of a walker's turns in degrees. Left and right are equally likely.
const TURNS: [f64; 5] = [25.0, 55.0, 90.0, 125.0, 160.0];

/// How restlessly someone walks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum WalkerModel {
    /// On the way to somewhere, with long straight stretches.
    #[default]
    Striding,
    /// Going to and fro, with a sharp turn every few metres.
    Browsing,
}

impl WalkerModel {
    pub const ALL: [Self; 2] = [Self::Striding, Self::Browsing];

    /// Square radians by which the heading drifts between turns, for each virtual metre.
    pub fn drift(self) -> f64 {
        match self {
            Self::Striding => 0.01,
            Self::Browsing => 0.025,
        }
    }

    /// The turns that may come in so many virtual metres, in radians, with their probabilities.
    pub fn turns(self, metres: f64) -> impl Iterator<Item = (f64, f64)> {
        // A turn that is `scale` degrees larger is e times rarer.
        let (per_metre, scale): (f64, f64) = match self {
            Self::Striding => (0.07, 120.0),
            Self::Browsing => (0.28, -400.0),
        };
        let shares = TURNS.map(|degrees| (-degrees / scale).exp());
        let total: f64 = shares.iter().sum();
        let straight = (-per_metre * metres).exp();
        let either_side = move |(degrees, share): (f64, f64)| {
            [degrees, -degrees]
                .map(|turn| (turn.to_radians(), (1.0 - straight) * share / total / 2.0))
        };
        let turns = TURNS.into_iter().zip(shares).flat_map(either_side);
        turns.chain([(0.0, straight)])
    }
}
