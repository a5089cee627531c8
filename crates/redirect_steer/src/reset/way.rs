//! The virtual ways that a user may take from where they are, and how far each fits in the room.

use glam::Vec3Swizzles;
use redirect_core::geometry::{distance_to_segment, nearest_on_segment, point_along};
use redirect_core::{DVec2, Forecast, Pose, PredictedPath, yaw_of};

use crate::planning::weigh;
use crate::{Gains, Room, Situation};

/// Virtual metres between the points of a way, and their number.
const STEP: f64 = 0.4;
const POINTS: usize = 40;
/// The likeliest paths that are used, and the share of going straight on beside them.
const MOST_PATHS: usize = 6;
const STRAIGHT_ON: f64 = 0.2;
/// Metres from its start within which the user is sought on a path that was forecast a while ago.
const SINCE_FORECAST: f64 = 2.0;

/// A virtual way from the user on. Past the end of its forecast it goes straight on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Way {
    pub probability: f64,
    points: [DVec2; POINTS],
}

/// The ways on, held without allocating. Their probabilities sum to 1.
pub(super) struct Ways([Option<Way>; MOST_PATHS + 1]);

/// How ways are laid into the room.
#[derive(Clone, Copy)]
pub(super) struct Laying<'a> {
    pub room: &'a Room,
    pub buffer: f64,
    pub from: DVec2,
    /// The real yaw minus the virtual one.
    pub offset: f64,
    pub gains: Gains,
}

impl Ways {
    /// `user` is the virtual position and direction of travel.
    pub fn new(forecast: &Forecast, user: Pose) -> Self {
        let straight = Way {
            probability: STRAIGHT_ON,
            points: std::array::from_fn(|i| user.position + user.forward() * STEP * i as f64),
        };
        let forecast = weigh(&forecast.paths, 1.0 - STRAIGHT_ON);
        let forecast = forecast.filter_map(|(share, path)| Way::along(path, share, user));
        let mut all = std::iter::once(straight).chain(forecast);
        let mut ways: [_; MOST_PATHS + 1] = std::array::from_fn(|_| all.next());
        let total: f64 = ways.iter().flatten().map(|way| way.probability).sum();
        (ways.iter_mut().flatten()).for_each(|way| way.probability /= total);
        Self(ways)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Way> {
        self.0.iter().flatten()
    }
}

impl Way {
    fn along(path: &PredictedPath, probability: f64, user: Pose) -> Option<Self> {
        let corners = || path.points.iter().map(|point| point.xz());
        let start = corners().next()?;
        let (mut metres, mut nearest) = (0.0, (f64::INFINITY, 0.0));
        for (a, b) in corners().zip(corners().skip(1)) {
            let distance = distance_to_segment(user.position, a, b);
            if distance < nearest.0 {
                let along = a.distance(nearest_on_segment(user.position, a, b));
                nearest = (distance, metres + along);
            }
            metres += a.distance(b);
            if metres > SINCE_FORECAST {
                break;
            }
        }
        let at = |index: usize| point_along(start, corners(), nearest.1 + STEP * index as f64);
        let (mut points, mut direction) = ([user.position; POINTS], user.forward());
        let mut last = at(0);
        for index in 1..POINTS {
            let next = at(index);
            direction = (next - std::mem::replace(&mut last, next)).normalize_or(direction);
            points[index] = points[index - 1] + direction * STEP;
        }
        (nearest.0 < SINCE_FORECAST).then_some(Self {
            probability,
            points,
        })
    }

    /// The point so many virtual metres on.
    pub fn at(&self, metres: f64) -> DVec2 {
        let steps = (metres / STEP).clamp(0.0, (POINTS - 1) as f64);
        let index = (steps as usize).min(POINTS - 2);
        self.points[index].lerp(self.points[index + 1], steps - index as f64)
    }

    /// The virtual metres that can be walked, up to `most`, and where in the room they end.
    pub fn run(&self, laying: &Laying, most: f64) -> (f64, DVec2) {
        let (mut position, mut offset, mut metres) = (laying.from, laying.offset, 0.0);
        let gain = laying.gains.translation;
        for pair in self.points.windows(2) {
            let step = STEP.min(most - metres) / gain;
            let bend = laying.gains.curvature * step;
            let heading = Pose::new(position, yaw_of(pair[1] - pair[0]) + offset + bend / 2.0);
            let run = laying.room.free_run(position, heading.yaw, laying.buffer);
            position += heading.forward() * run.min(step);
            (metres, offset) = (metres + run.min(step) * gain, offset + bend);
            if run < step || metres >= most - 1e-9 {
                break;
            }
        }
        (metres, position)
    }
}

impl<'a> Laying<'a> {
    /// As things stand.
    pub fn new(situation: &Situation<'a>, gains: Gains) -> Self {
        let (room, from) = (situation.room.as_ref(), situation.head.position);
        // Someone who has come to rest within the buffer can still walk along it.
        let buffer = situation.margins.buffer.min(room.clearance(from) - 0.02);
        Self {
            room,
            buffer: buffer.max(0.0),
            from,
            offset: -situation.placement.yaw,
            gains,
        }
    }

    /// After a reset that changes the real heading by so many radians.
    pub fn turned(self, change: f64) -> Self {
        Self {
            offset: self.offset + change,
            gains: Gains::NEUTRAL.with_translation(self.gains.translation),
            ..self
        }
    }
}
