//! One increment of synthesis: depth-first branch and bound over the next stretch of a track.

use glam::DVec2;
use redirect_core::{Pose, turn_left, wrap_angle, yaw_of};

use super::classes::{ClassSet, Classes};
use super::frame::MotionClass;
use super::frame::{Frame, GAP, is_stop};
use super::playback::Playback;

/// Metres between the marks of a track.
pub(super) const SPACING: f64 = 0.05;
// Costs are in cubic metres: the squared distance from the track, summed along it.
const TRANSITION_COST: f64 = 0.002;
const HEADING_WEIGHT: f64 = 0.04;
const FINAL_HEADING_WEIGHT: f64 = 0.1;
const PACE_WEIGHT: f64 = 0.05;
/// Metres a second that the speed may differ from the pace for free.
const PACE_TOLERANCE: f64 = 0.15;
const STOP_WEIGHT: f64 = 1.0;
/// What a frame costs that gets nowhere.
const DAWDLING_COST: f64 = 0.0005;
/// When a stretch ends within so many metres of the end of its track, stops are searched too.
const STOPPING_DISTANCE: f64 = 1.5;
/// Metres by which a motion may be longer than its stretch.
const STRAYING: f64 = 0.5;
/// Transitions that are tried within a stretch, unless it cannot be walked with so few.
const USUAL_TRANSITIONS: usize = 3;
const MOST_TRANSITIONS: usize = 24;

/// The line to follow.
#[derive(Clone, Debug, Default)]
pub(super) struct Track {
    /// A point and its direction every [`SPACING`], from 0. There is at least one, and the line
    /// runs straight on past the last.
    pub marks: Vec<(DVec2, DVec2)>,
    /// Metres along it at which to stand; infinite to walk on.
    pub end: f64,
}

impl Track {
    fn at(&self, metres: f64) -> (DVec2, DVec2) {
        let index = ((metres / SPACING + 0.5) as usize).min(self.marks.len() - 1);
        let (point, direction) = self.marks[index];
        (
            point + direction * (metres - index as f64 * SPACING),
            direction,
        )
    }

    /// How far along someone is who was at `metres` and has come up to `moved` to a position.
    pub fn progress(&self, metres: f64, position: DVec2, moved: f64) -> f64 {
        let (point, direction) = self.at(metres);
        metres + (position - point).dot(direction).max(0.0).min(1.5 * moved)
    }
}

/// What one increment looks for.
pub(super) struct Stretch<'a> {
    pub track: &'a Track,
    /// Metres to look ahead.
    pub length: f64,
    /// The share of the best motion that is kept.
    pub use_rate: f64,
    pub pace: Option<f64>,
    /// The classes narrow the search if they are given.
    pub classes: Option<&'a Classes>,
    /// How many frames may be tried once there is a motion to fall back on.
    pub budget: usize,
}

#[derive(Clone, Copy)]
struct State {
    frame: usize,
    position: DVec2,
    rotor: DVec2,
    progress: f64,
    /// Metres that it may still walk. Without a limit, a motion that strays would never end.
    allowance: f64,
    cost: f64,
    /// Frames since the stretch began.
    played: usize,
}

/// A transition that is taken after so many frames.
#[derive(Clone, Copy, Debug)]
struct Choice {
    after: usize,
    to: usize,
}

struct Search<'a> {
    frames: &'a [Frame],
    stretch: &'a Stretch<'a>,
    horizon: f64,
    allowed: ClassSet,
    tried: usize,
    choices: Vec<Choice>,
    best_choices: Vec<Choice>,
    best_cost: f64,
    best_played: usize,
}

/// The best motion that a search found.
pub(super) struct Found {
    pub cost: f64,
    /// How many frames it tried.
    pub tried: usize,
    choices: Vec<Choice>,
    kept: usize,
}

impl Stretch<'_> {
    /// Searches on from a frame at a pose, `progress` metres along the track.
    pub fn search(&self, frames: &[Frame], frame: usize, pose: Pose, progress: f64) -> Found {
        let mut horizon = progress + self.length;
        let aim = self.track.at(horizon + self.length / 2.0).0
            - self
                .track
                .at(progress + self.length / 2.0)
                .0
                .midpoint(pose.position);
        let mut allowed = self.classes.map_or(ClassSet::ALL, |classes| {
            classes.related(wrap_angle(yaw_of(aim) - pose.yaw))
        });
        if horizon + STOPPING_DISTANCE > self.track.end {
            // Where a walk can end is settled some steps before, so look all the way.
            horizon = self.track.end + self.length;
            allowed = allowed.with(MotionClass::Stop);
        }
        let mut search = Search {
            frames,
            stretch: self,
            horizon,
            allowed,
            tried: 0,
            choices: Vec::new(),
            best_choices: Vec::new(),
            best_cost: f64::INFINITY,
            best_played: 0,
        };
        let rotor = turn_left(DVec2::X, pose.yaw);
        let start = State {
            frame,
            position: pose.position,
            rotor,
            progress,
            allowance: horizon - progress + STRAYING,
            cost: 0.0,
            played: 0,
        };
        // Motions with few transitions are quick to find, and their cost bounds the rest.
        for transitions in 0..=MOST_TRANSITIONS {
            if transitions > USUAL_TRANSITIONS && search.best_cost.is_finite() {
                break;
            }
            search.explore(start, transitions);
        }
        Found {
            cost: search.best_cost,
            tried: search.tried,
            choices: search.best_choices,
            kept: (search.best_played as f64 * self.use_rate).ceil() as usize,
        }
    }
}

impl Found {
    /// Queues the part that is kept: at least a frame, unless the playback has come to a stand.
    pub fn queue(&self, frames: &[Frame], playback: &mut Playback) {
        let mut played = 0;
        while played < self.kept.max(1) {
            let head = &frames[playback.head()];
            let chosen = self
                .choices
                .iter()
                .find(|choice| choice.after == played)
                .map(|choice| choice.to);
            match chosen.or(head
                .transitions
                .first()
                .copied()
                .filter(|_| !head.continues))
            {
                Some(to) => {
                    playback.transition(to);
                    played += GAP;
                }
                None if head.continues => {
                    playback.play_on();
                    played += 1;
                }
                None => return,
            }
        }
    }
}

impl Search<'_> {
    fn explore(&mut self, mut state: State, transitions: usize) {
        let frames = self.frames;
        // Without a motion to fall back on, the search gets longer, but not for ever.
        let patience = if self.best_cost.is_finite() { 1 } else { 20 };
        while self.tried < self.stretch.budget * patience {
            let frame = &frames[state.frame];
            let bound = state.cost + self.stop_cost(&state);
            if bound >= self.best_cost {
                return;
            }
            if state.progress >= self.horizon
                || state.allowance < 0.0
                || (!frame.continues && is_stop(frames, state.frame))
            {
                return self.offer(&state, bound);
            }
            if transitions > 0 && bound + TRANSITION_COST < self.best_cost {
                for &to in &frame.transitions {
                    let class = frames[to].class;
                    if self.allowed.contains(class) || !frame.continues {
                        self.branch(state, to, transitions - 1);
                    }
                }
            }
            if !frame.continues {
                return;
            }
            self.play(&mut state);
        }
    }

    fn branch(&mut self, mut state: State, to: usize, transitions: usize) {
        if self.stretch.track.end.is_infinite() && !self.frames[to + GAP].endless {
            return;
        }
        self.choices.push(Choice {
            after: state.played,
            to,
        });
        state.frame = to;
        state.cost += TRANSITION_COST;
        (0..GAP).for_each(|_| self.play(&mut state));
        self.explore(state, transitions);
        self.choices.pop();
    }

    fn play(&mut self, state: &mut State) {
        self.tried += 1;
        state.frame += 1;
        state.played += 1;
        let (frame, track) = (&self.frames[state.frame], self.stretch.track);
        let moved = frame.shift.position.length();
        state.position += state.rotor.rotate(frame.shift.position);
        state.rotor = state.rotor.rotate(frame.rotor);
        state.allowance -= moved;
        let before = state.progress;
        state.progress = track.progress(before, state.position, moved);

        let (point, direction) = track.at(state.progress);
        let off_pace = self.stretch.pace.map_or(0.0, |pace| {
            ((frame.speed - pace).abs() - PACE_TOLERANCE).max(0.0)
        });
        let error = state.position.distance_squared(point)
            + HEADING_WEIGHT * facing(state).distance_squared(direction)
            + PACE_WEIGHT * off_pace * off_pace;
        state.cost += error * moved
            + if state.progress - before < 0.002 {
                DAWDLING_COST
            } else {
                0.0
            };
    }

    /// The least that missing the end of the track will cost.
    fn stop_cost(&self, state: &State) -> f64 {
        let frame = &self.frames[state.frame];
        let overshoot = state.progress + frame.to_stop - self.stretch.track.end;
        let miss = if frame.endless {
            overshoot.max(0.0)
        } else {
            overshoot.max(-1e3)
        };
        STOP_WEIGHT * miss * miss
    }

    fn offer(&mut self, state: &State, bound: f64) {
        let (point, _) = self.stretch.track.at(state.progress + 1.0);
        let onward = (point - state.position).normalize_or_zero();
        let cost = bound + FINAL_HEADING_WEIGHT * facing(state).distance_squared(onward);
        if cost < self.best_cost {
            (self.best_cost, self.best_played) = (cost, state.played);
            self.best_choices.clone_from(&self.choices);
        }
    }
}

fn facing(state: &State) -> DVec2 {
    state.rotor.rotate(DVec2::NEG_Y)
}
