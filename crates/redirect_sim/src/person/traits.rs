use redirect_steer::SettingsError;

/// What kind of synthetic [`Person`](crate::Person) walks. Each one differs a little from these means.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traits {
    /// Real metres a second on a straight way.
    pub pace: f64,
    /// Seconds by which they see every cue late.
    pub reaction_time: f64,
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

    fn ranges(&mut self) -> [(&'static str, &mut f64, f64, f64); 4] {
        [
            ("pace", &mut self.pace, 0.2, 3.0),
            ("reaction_time", &mut self.reaction_time, 0.0, 3.0),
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

    pub(super) fn within_ranges(mut self) -> Self {
        for (_, value, min, max) in self.ranges() {
            *value = value.max(min).min(max);
        }
        self
    }
}
