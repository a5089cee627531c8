use rand::RngExt;
use rand_pcg::Pcg64;
use redirect_steer::SettingsError;

/// What kind of synthetic [`Person`](crate::Person) walks. Each one is drawn from round these values.
///
/// With the defaults, the people who are drawn fill the envelope of `docs/safety.md`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traits {
    /// Real metres a second on a straight way.
    pub pace: f64,
    /// The median seconds by which they see every cue late. A person has 0.75 to 1.78 times that.
    pub reaction_time: f64,
    /// The hardest braking after a warning, in metres a second squared. A person has a third of it
    /// or more, and half of it or more if they are late.
    pub braking: f64,
    /// The share of stop marks that they overlook, from 0 to 1.
    pub overlooks: f64,
    /// The standard deviation of their glances to the side, in radians.
    pub glances: f64,
    /// The seed of all that is left to chance.
    pub seed: u64,
}

impl Default for Traits {
    fn default() -> Self {
        Self {
            pace: 1.0,
            reaction_time: 0.45,
            braking: 3.0,
            overlooks: 0.1,
            glances: 0.3,
            seed: 0,
        }
    }
}

impl Traits {
    /// Someone who hurries, looks all round, and overlooks every mark.
    pub fn careless() -> Self {
        Self {
            pace: 1.4,
            overlooks: 1.0,
            glances: 0.6,
            ..Self::default()
        }
    }

    fn ranges(&mut self) -> [(&'static str, &mut f64, f64, f64); 5] {
        [
            ("pace", &mut self.pace, 0.2, 3.0),
            ("reaction_time", &mut self.reaction_time, 0.0, 3.0),
            ("braking", &mut self.braking, 0.5, 10.0),
            ("overlooks", &mut self.overlooks, 0.0, 1.0),
            ("glances", &mut self.glances, 0.0, 1.0),
        ]
    }

    pub(crate) fn validate(mut self) -> Result<(), SettingsError> {
        match self
            .ranges()
            .into_iter()
            .find(|(_, value, min, max)| !(*min..=*max).contains(*value))
        {
            Some((name, &mut value, min, max)) => Err(SettingsError::OutOfRange {
                name,
                value,
                min,
                max,
            }),
            None => Ok(()),
        }
    }

    /// One person of this kind.
    pub(super) fn drawn(mut self, rng: &mut Pcg64) -> Self {
        for (_, value, min, max) in self.ranges() {
            *value = value.max(min).min(max);
        }
        // Most people are quick and brake hard, and a few are at the edge of the envelope.
        let lateness = 0.75 + 1.03 * rng.random::<f64>().powi(2);
        let gentlest = if lateness > 1.22 {
            1.0 / 2.0
        } else {
            1.0 / 3.0
        };
        self.reaction_time *= lateness;
        self.braking *= gentlest + (1.0 - gentlest) * rng.random::<f64>().sqrt();
        self.pace *= rng.random_range(0.88..1.12);
        self
    }
}
