mod facing;
mod file;
pub(crate) mod log;

use glam::DVec2;

use crate::{Pose, wrap_angle};

/// Where a walker's head was at one moment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WalkSample {
    /// Seconds.
    pub t: f64,
    /// (x, z) in metres.
    pub position: DVec2,
    /// The height of the floor in metres, if known. It tells storeys apart.
    pub y: Option<f64>,
    /// Radians: 0 faces −Z and positive turns left.
    pub yaw: f64,
}

impl WalkSample {
    /// The position and the yaw.
    pub fn pose(&self) -> Pose {
        Pose::new(self.position, self.yaw)
    }
}

/// Why samples make no [`Walk`]. Samples are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum WalkError {
    /// There are no samples.
    #[error("the walk is empty; give it at least one sample")]
    Empty,
    /// A value is NaN, infinite or past [`Walk::MAX_COORDINATE`].
    #[error(
        "a value is not finite or lies past {} m; correct or remove it",
        Walk::MAX_COORDINATE
    )]
    OutOfRange {
        /// The sample to blame.
        sample: usize,
    },
    /// A sample is no later than the one before it.
    #[error(
        "time does not advance: t = {t} follows t = {previous}; sort the samples by time, \
        and give each walk its own `track`"
    )]
    TimeNotIncreasing {
        /// The sample to blame.
        sample: usize,
        /// Its time in seconds.
        t: f64,
        /// The time of the sample before it.
        previous: f64,
    },
    /// The walk lasts longer than [`Walk::MAX_DURATION`].
    #[error("the walk lasts longer than the limit of {} hours; give `t` in seconds, or split it",
        Walk::MAX_DURATION / 3600.0)]
    TooLong {
        /// The first sample past the limit.
        sample: usize,
    },
}

impl WalkError {
    /// The sample to blame, if one is.
    pub fn sample(&self) -> Option<usize> {
        match *self {
            Self::Empty => None,
            Self::OutOfRange { sample }
            | Self::TimeNotIncreasing { sample, .. }
            | Self::TooLong { sample } => Some(sample),
        }
    }
}

/// One person's walk through a level: at least one sample, in order of time.
///
/// ```
/// use redirect_core::Walk;
///
/// let walks = Walk::parse("t,x,z\n0,0,0\n4,-4,0\n", "walk.csv")?;
/// let halfway = walks[0].at(2.0);
/// assert_eq!(halfway.position.x, -2.0);
/// assert_eq!(halfway.yaw, std::f64::consts::FRAC_PI_2);
/// # Ok::<(), redirect_files::FileError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Walk {
    track: String,
    samples: Vec<WalkSample>,
    has_yaw: bool,
}

impl Walk {
    /// The longest walk, in seconds: two days.
    pub const MAX_DURATION: f64 = 48.0 * 3600.0;
    /// How far from the origin a walk may lie along each axis, in metres.
    pub const MAX_COORDINATE: f64 = 1e7;
    const DEFAULT_TRACK: &str = "0";

    /// A walk on track `0` whose yaw is the walker's own.
    pub fn new(samples: Vec<WalkSample>) -> Result<Self, WalkError> {
        let start = samples.first().ok_or(WalkError::Empty)?.t;
        let mut previous = f64::NEG_INFINITY;
        for (
            sample,
            &WalkSample {
                t,
                position,
                y,
                yaw,
            },
        ) in samples.iter().enumerate()
        {
            let coordinates = [position.x, position.y, y.unwrap_or(0.0)];
            let near = coordinates.iter().all(|c| c.abs() <= Self::MAX_COORDINATE);
            if !(near && t.is_finite() && (2.0 * yaw).is_finite()) {
                return Err(WalkError::OutOfRange { sample });
            } else if t <= previous {
                return Err(WalkError::TimeNotIncreasing {
                    sample,
                    t,
                    previous,
                });
            } else if t - start > Self::MAX_DURATION {
                return Err(WalkError::TooLong { sample });
            }
            previous = t;
        }
        Ok(Self {
            track: Self::DEFAULT_TRACK.to_owned(),
            samples,
            has_yaw: true,
        })
    }

    /// The same walk under another track name.
    #[must_use]
    pub fn with_track(mut self, track: impl Into<String>) -> Self {
        self.track = track.into();
        self
    }

    /// The same walk, facing the smoothed direction of travel. Sparse walks gain samples, so that
    /// the walker turns at the corners and not all along a leg.
    #[must_use]
    pub fn with_derived_yaw(mut self) -> Self {
        self.samples = facing::along_travel(&self);
        self.has_yaw = false;
        self
    }

    /// The track's name; `0` if it was given none.
    pub fn track(&self) -> &str {
        &self.track
    }

    /// The samples, never empty, with strictly increasing times.
    pub fn samples(&self) -> &[WalkSample] {
        &self.samples
    }

    /// Whether the yaw is the walker's own. A derived one looks half a second ahead, so a
    /// predictor must not be told it.
    pub fn has_yaw(&self) -> bool {
        self.has_yaw
    }

    /// The time of the first sample, in seconds. It need not be 0.
    pub fn start_time(&self) -> f64 {
        self.samples[0].t
    }

    /// The time of the last sample, in seconds.
    pub fn end_time(&self) -> f64 {
        self.samples[self.samples.len() - 1].t
    }

    /// Seconds from the first sample to the last.
    pub fn duration(&self) -> f64 {
        self.end_time() - self.start_time()
    }

    /// Metres walked on the plan.
    pub fn length(&self) -> f64 {
        let step = |pair: &[WalkSample]| pair[0].position.distance(pair[1].position);
        self.samples.windows(2).map(step).sum()
    }

    /// The walker at time `t`, on the samples' own clock: interpolated linearly, with the yaw going
    /// the short way round and given within −π to π. Outside the walk it is the nearer end.
    pub fn at(&self, t: f64) -> WalkSample {
        let next = self.samples.partition_point(|sample| sample.t <= t);
        let before = self.samples[next.saturating_sub(1)];
        let Some(after) = self.samples.get(next).filter(|_| next > 0) else {
            let yaw = wrap_angle(before.yaw);
            return WalkSample { yaw, ..before };
        };
        let share = (t - before.t) / (after.t - before.t);
        let height = before
            .y
            .zip(after.y)
            .map(|(from, to)| from + (to - from) * share);
        WalkSample {
            t,
            position: before.position + (after.position - before.position) * share,
            y: height.or(before.y.filter(|_| share == 0.0)),
            yaw: wrap_angle(before.yaw + wrap_angle(after.yaw - before.yaw) * share),
        }
    }
}
