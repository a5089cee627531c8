use redirect_core::{DVec2, DVec3, Surroundings};
use redirect_pipeline::Pipeline;
use redirect_steer::{
    Event, Frame, GainRange, Limits, Motion, PropAlignment, ResetCause, ResetKind,
};
use serde::Serialize;

use crate::TraceRow;

/// Virtual metres between the points of a thinned path.
const PATH_SPACING: f64 = 0.25;

/// The figures of one simulated walk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The controller's name.
    pub controller: String,
    /// The kind of reset.
    pub reset: ResetKind,
    /// How many resets there were, early ones included.
    pub resets: usize,
    /// How often the walker was stopped. A person may be without a reset.
    pub stops: usize,
    /// How many of those stops were in a no-reset zone.
    pub stops_in_zones: usize,
    /// How often the walker went through a shut door, which they open as they come to it.
    pub doors: usize,
    /// How often they crossed a link.
    pub links: usize,
    /// The most whole turns by which a cable would have been twisted.
    pub most_twist: f64,
    /// How the prop lay at the end, if the walk was to [end at](crate::Simulation::end_at) one.
    pub prop: Option<PropAlignment>,
    /// The walk's length in virtual metres.
    pub metres: f64,
    /// Metres walked in the room.
    pub real_metres: f64,
    /// Seconds that it took, resets included.
    pub seconds: f64,
    /// The fewest metres between the head and a real wall.
    pub least_clearance: f64,
    /// How much of the limits was used.
    pub gain_use: GainUse,
    /// Each reset, in order.
    pub reset_places: Vec<ResetPlace>,
    /// The path, with a point every quarter of a metre and at every reset.
    pub path: Vec<PathPoint>,
}

/// The mean share of each limit that was used, from 0 to 1, outside resets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GainUse {
    /// Of the translation gain's, over the metres walked.
    pub translation: f64,
    /// Of the rotation gain's, over the radians turned.
    pub rotation: f64,
    /// Of the curvature gain's, over the metres walked.
    pub curvature: f64,
}

/// Where a reset started.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResetPlace {
    /// On the level's floor. The height is 0 if neither level nor walk has one.
    pub position: DVec3,
    /// (x, z) in the room.
    pub room: DVec2,
    /// Virtual metres walked before it.
    pub walked: f64,
    /// Who started it.
    pub cause: ResetCause,
}

/// A point of a run's path.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// On the level's floor. The height is 0 if neither level nor walk has one.
    pub position: DVec3,
    /// (x, z) in the room.
    pub room: DVec2,
    /// Virtual metres walked before it.
    pub walked: f64,
}

impl Run {
    /// Resets for every 100 virtual metres; 0 for a walk that goes nowhere.
    pub fn resets_per_100m(&self) -> f64 {
        ratio(100.0 * self.resets as f64, self.metres)
    }

    /// Stops for every 100 virtual metres.
    pub fn stops_per_100m(&self) -> f64 {
        ratio(100.0 * self.stops as f64, self.metres)
    }

    /// Seconds for every 100 virtual metres, stops included.
    pub fn seconds_per_100m(&self) -> f64 {
        ratio(100.0 * self.seconds, self.metres)
    }

    /// How many of the resets the controller started before the safety rule would have.
    pub fn early_resets(&self) -> usize {
        let causes = self.reset_places.iter().map(|place| place.cause);
        causes.filter(|&cause| cause == ResetCause::Planned).count()
    }

    /// The virtual metres from each reset to the next.
    pub fn distances_between_resets(&self) -> impl Iterator<Item = f64> {
        let pairs = self.reset_places.windows(2);
        pairs.map(|pair| pair[1].walked - pair[0].walked)
    }
}

/// Gathers a [`Run`] frame by frame.
#[derive(Debug)]
pub(crate) struct Tally {
    run: Run,
    limits: Limits,
    last: Option<TraceRow>,
    real_radians: f64,
    was_resetting: bool,
}

impl Tally {
    pub fn new(controller: &str, reset: ResetKind, limits: Limits, metres: f64) -> Self {
        let run = Run {
            controller: controller.to_owned(),
            reset,
            resets: 0,
            stops: 0,
            stops_in_zones: 0,
            doors: 0,
            links: 0,
            most_twist: 0.0,
            prop: None,
            metres,
            real_metres: 0.0,
            seconds: 0.0,
            least_clearance: f64::INFINITY,
            gain_use: GainUse::default(),
            reset_places: Vec::new(),
            path: Vec::new(),
        };
        Self {
            run,
            limits,
            last: None,
            real_radians: 0.0,
            was_resetting: false,
        }
    }

    /// Takes a frame. `height` gives that of the floor, and is only called now and then.
    pub fn add(
        &mut self,
        row: &TraceRow,
        frame: &Frame,
        is_last: bool,
        height: impl FnOnce() -> f64,
    ) {
        if let Some(last) = self.last.replace(*row).filter(|_| !row.resetting) {
            let (from, to) = (last.real_head, row.real_head);
            self.add_gains(Motion::between(from, to), frame);
        }
        let run = &mut self.run;
        run.seconds = row.t;
        run.least_clearance = (run.least_clearance).min(frame.clearance.unwrap_or(f64::INFINITY));
        let cause = frame.events.iter().find_map(|event| match event {
            // A reset that starts as the walk ends is never made.
            Event::ResetStarted(cause) if !is_last => Some(cause),
            _ => None,
        });
        let is_due = |last: &PathPoint| row.walked - last.walked >= PATH_SPACING;
        if is_last || cause.is_some() || run.path.last().is_none_or(is_due) {
            let plan = row.virtual_head.position;
            let position = DVec3::new(plan.x, height(), plan.y);
            let (room, walked) = (row.real_head.position, row.walked);
            run.path.push(PathPoint {
                position,
                room,
                walked,
            });
            run.reset_places.extend(cause.map(|cause| ResetPlace {
                position,
                room,
                walked,
                cause,
            }));
        }
    }

    /// Takes what the game asked for in a frame. `stops` is as for [`finish`](Self::finish).
    pub fn add_game(&mut self, user: &Pipeline, stops: Option<usize>) {
        let (run, redirector, level) = (&mut self.run, &user.redirector, &user.predictor);
        run.most_twist = run.most_twist.max(redirector.twist().abs());
        run.prop = redirector.prop_alignment();
        let was_resetting = std::mem::replace(&mut self.was_resetting, redirector.is_resetting());
        let stops = stops.unwrap_or(run.stops + usize::from(self.was_resetting && !was_resetting));
        if std::mem::replace(&mut run.stops, stops) < stops {
            let here = redirector.virtual_head().unwrap_or_default().position;
            let mut zones = redirector
                .no_reset_zones()
                .iter()
                .chain(level.no_reset_zones());
            run.stops_in_zones += usize::from(zones.any(|zone| {
                let y = level.floor_y().unwrap_or(zone.position.y);
                zone.contains(DVec3::new(here.x, y, here.y))
            }));
        }
    }

    fn add_gains(&mut self, real: Motion, frame: &Frame) {
        let (moved, turned) = (real.step.length(), real.turn.abs());
        let (gains, limits, used) = (frame.gains, &self.limits, &mut self.run.gain_use);
        used.translation += moved * share_of(limits.translation, gains.translation);
        used.rotation += turned * share_of(limits.rotation, gains.rotation(real.turn));
        used.curvature += moved * ratio(gains.curvature.abs(), limits.max_curvature());
        self.run.real_metres += moved;
        self.real_radians += turned;
    }

    /// `stops` is `None` for a walker who stops for resets alone.
    pub fn finish(self, stops: Option<usize>) -> Run {
        let (run, used) = (&self.run, self.run.gain_use);
        Run {
            resets: run.reset_places.len(),
            stops: stops.unwrap_or(run.reset_places.len()),
            gain_use: GainUse {
                translation: ratio(used.translation, run.real_metres),
                rotation: ratio(used.rotation, self.real_radians),
                curvature: ratio(used.curvature, run.real_metres),
            },
            ..self.run
        }
    }
}

fn share_of(range: GainRange, gain: f64) -> f64 {
    let limit = if gain > 1.0 { range.max } else { range.min };
    ratio((gain - 1.0).abs(), (limit - 1.0).abs())
}

pub(crate) fn ratio(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { part / whole } else { 0.0 }
}
