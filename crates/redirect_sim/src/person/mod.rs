//! A synthetic person, who knows nothing of gains and sees every prompt late.

mod perception;
mod route;
mod traits;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Pose, Walk, WalkSample, wrap_angle, yaw_of};
use redirect_steer::Redirector;

use perception::{Cue, Perception};
use route::Route;
pub use traits::Traits;

/// Metres a second squared: setting off, as planned for a mark, and for a bend.
const SETTING_OFF: f64 = 1.1;
const TO_MARK: f64 = 0.95;
const SLOWING: f64 = 1.8;
/// The fastest turn in radians a second, and the seconds in which an error of heading is taken out.
const FASTEST_TURN: f64 = 1.9;
const STEERING_TIME: f64 = 0.3;
/// Radians off their way at which they stand to turn, and by which they overdo the turn of a reset.
const STANDS_TO_TURN: f64 = 1.15;
const OVERTURN: f64 = 0.06;
/// Metres a second when led to a spot, and below which they have stopped.
const LED: f64 = 0.5;
const STOPPED: f64 = 0.2;
/// Metres: the standard deviation by which a mark is misjudged, and how far past or beside them it
/// may lie and still be in their way.
const MISJUDGING: f64 = 0.05;
const BESIDE: f64 = 0.4;
/// Metres from the neck to the eyes, and of a stride of two steps.
const NECK: f64 = 0.09;
const STRIDE: f64 = 1.15;
/// Metres by which a head moves as those of recorded museum visitors do: from side to side in each
/// stride and to and fro in each step, at 1 m/s; while they stand; and by tracking noise.
const SWAY: f64 = 0.025;
const SURGE: f64 = 0.012;
const FIDGETING: f64 = 0.02;
const NOISE: f64 = 0.0003;
/// The seconds of that standing sway along each axis, which differ so that it never repeats.
const FIDGET_PERIODS: DVec2 = DVec2::new(3.3, 4.7);
/// The mean seconds between glances, and the radians a second of the spring that turns the head.
const GLANCE_EVERY: f64 = 2.0;
const HEAD_SPRING: f64 = 4.5;
/// Seconds: the longest step of their motion, which a long frame is cut into, and the longest frame.
const LONGEST_STEP: f64 = 1.0 / 30.0;
const LONGEST_FRAME: f64 = 1.0;
/// Metres by which the view must jump for them to have been teleported, and to walk on from there.
const TELEPORTED: f64 = 1.0;

/// A synthetic person in a room, who follows a walk's way at their own pace.
///
/// Unlike a [`Body`](crate::Body), they steer only by what they see. They bob, sway, fidget, look about, see each
/// prompt late, misjudge stop marks and overlook some.
#[derive(Clone, Debug)]
pub struct Person {
    route: Route,
    traits: Traits,
    rng: Pcg64,
    perception: Perception,
    time: f64,
    /// The real neck and facing, whose yaw counts whole turns.
    body: Pose,
    speed: f64,
    turn_rate: f64,
    strides: f64,
    /// The tracking's error in this frame.
    noise: DVec2,
    /// The head's yaw on the body, its rate, and where it is being turned to.
    glance: (f64, f64, f64),
    /// The head as last seen in the room and in the virtual world, and how far teleports have carried it.
    seen: Option<(DVec2, DVec2)>,
    carried: DVec2,
    /// The virtual metres that a real one has seemed to cover.
    flow: f64,
    /// The metres by which they will misjudge the next mark, or `None` if they will overlook it.
    misjudged: Option<f64>,
    is_held: bool,
    stops: usize,
}

/// What a person means to do.
struct Intent {
    speed: f64,
    braking: f64,
    /// Radians to turn to the left.
    turn: f64,
    /// Whether a prompt is keeping them from their way.
    is_held: bool,
}

impl Person {
    /// A person at the start of a walk, with their head at a real pose.
    pub fn new(walk: impl Into<Arc<Walk>>, start: Pose, traits: Traits) -> Self {
        let route = Route::new(walk.into());
        // Another walk is another person.
        let mut rng = Pcg64::seed_from_u64(
            traits.seed ^ (route.length() * 1e3 + route.sample().position.x * 1e6).abs() as u64,
        );
        let traits = traits.drawn(&mut rng);
        Self {
            route,
            traits,
            rng,
            perception: Perception::default(),
            time: 0.0,
            body: Pose::new(start.position - start.forward() * NECK, start.yaw),
            speed: 0.0,
            turn_rate: 0.0,
            strides: 0.0,
            noise: DVec2::ZERO,
            glance: (0.0, 0.0, 0.0),
            seen: None,
            carried: DVec2::ZERO,
            flow: 1.0,
            misjudged: (traits.overlooks < 1.0).then_some(0.0),
            is_held: false,
            stops: 0,
        }
    }

    /// The placement that puts them on their way. Give it to the redirector before the first frame.
    pub fn placement(&self) -> Pose {
        let here = self.sample().position;
        let yaw = yaw_of(self.route.clone().pursue(here) - here);
        Pose::new(here, yaw).transform(self.head().inverse())
    }

    /// The real head.
    pub fn head(&self) -> Pose {
        let head = self.unwrapped_head();
        Pose::new(head.position, wrap_angle(head.yaw))
    }

    /// The walk.
    pub fn walk(&self) -> &Walk {
        &self.route.walk
    }

    /// Where on the walk they are.
    pub fn sample(&self) -> WalkSample {
        self.route.sample()
    }

    /// Whether they have come to the end of the walk.
    pub fn finished(&self) -> bool {
        self.route.is_done()
    }

    /// How often a mark or a prompt has stopped them, whether or not a reset followed.
    pub fn stops(&self) -> usize {
        self.stops
    }

    pub(crate) fn is_held(&self) -> bool {
        self.is_held
    }

    /// The virtual metres of their way that are behind them, and its whole length.
    pub(crate) fn progress(&self) -> (f64, f64) {
        (self.route.walked(), self.route.length())
    }

    /// Moves for `dt` seconds, and gives the real head, in the room's frame.
    pub fn advance(&mut self, dt: f64, redirector: &Redirector) -> Pose {
        if dt > 0.0 && dt.is_finite() {
            let dt = dt.min(LONGEST_FRAME);
            let steps = (dt / LONGEST_STEP).ceil();
            for _ in 0..steps as u32 {
                self.step(dt / steps, redirector);
            }
        }
        self.head()
    }

    fn unwrapped_head(&self) -> Pose {
        let phase = TAU * self.strides;
        let gait = DVec2::new(SWAY * phase.sin(), SURGE * (2.0 * phase).sin());
        let fidget = (TAU * self.time / FIDGET_PERIODS).map(f64::sin) * FIDGETING;
        let neck = self.body.transform_point(gait * self.speed.min(1.2)) + fidget + self.noise;
        let head = Pose::new(neck, self.body.yaw + self.glance.0);
        Pose::new(neck + head.forward() * NECK, head.yaw)
    }

    fn step(&mut self, dt: f64, redirector: &Redirector) {
        let head = self.unwrapped_head();
        let view = redirector.room_placement().transform(head);
        self.watch_flow(head.position, view.position, dt);
        let cue = (self.perception).see(
            Cue::shown(redirector, head),
            self.time,
            self.traits.reaction_time,
        );
        let intent = self.intend(cue, Pose::new(view.position, view.yaw - self.glance.0));
        self.count_stop(intent.is_held);

        self.time += dt;
        self.route.wait(dt);
        self.speed += (intent.speed - self.speed).clamp(-intent.braking * dt, SETTING_OFF * dt);
        let turn_rate = (intent.turn / STEERING_TIME).clamp(-FASTEST_TURN, FASTEST_TURN);
        self.turn_rate += (turn_rate - self.turn_rate) * dt / (dt + STEERING_TIME / 4.0);
        self.body.yaw += self.turn_rate * dt;
        self.body.position += self.body.forward() * self.speed * dt;
        self.strides += self.speed.sqrt() * dt / STRIDE;

        let [x, z] = [(); 2].map(|()| self.rng.sample::<f64, _>(StandardNormal));
        self.noise = DVec2::new(x, z) * NOISE;
        let (yaw, rate, goal) = &mut self.glance;
        if intent.is_held {
            *goal = 0.0;
        } else if self.rng.random_bool(dt / GLANCE_EVERY) {
            *goal = self.traits.glances * self.rng.sample::<f64, _>(StandardNormal);
        }
        *rate += HEAD_SPRING * (HEAD_SPRING * (*goal - *yaw) - 2.0 * *rate) * dt;
        *yaw += *rate * dt;
    }

    fn watch_flow(&mut self, real: DVec2, shown: DVec2, dt: f64) {
        let Some((last_real, last_shown)) = self.seen.replace((real, shown)) else {
            return;
        };
        let (step, flow) = (real.distance(last_real), shown.distance(last_shown));
        if flow > TELEPORTED {
            self.carried += shown - last_shown;
        } else if self.speed > STOPPED && step > 0.0 {
            self.flow += (flow / step - self.flow) * dt / (dt + STEERING_TIME);
        }
    }

    /// `shown` is their virtual position and the virtual facing of their body.
    fn intend(&mut self, cue: Cue, shown: Pose) -> Intent {
        let held = |speed: f64, turn: f64| Intent {
            speed,
            braking: self.traits.braking,
            turn,
            is_held: true,
        };
        let pace_for = |turn: f64| (PI / 2.0 * (turn.abs() / STANDS_TO_TURN).min(1.0)).cos();
        let mark = match cue {
            Cue::Stop => return held(0.0, 0.0),
            Cue::Face(_) if self.speed > STOPPED => return held(0.0, 0.0),
            Cue::Face(yaw) => {
                let turn = yaw - self.body.yaw - self.glance.0;
                return held(0.0, turn + OVERTURN.copysign(turn));
            }
            Cue::StepTo(spot) => {
                let turn = wrap_angle(yaw_of(spot - self.body.position) - self.body.yaw);
                return held(LED * pace_for(2.0 * turn), turn);
            }
            Cue::Mark(place) => Some(shown.inverse().transform_point(place) / self.flow.max(0.1)),
            Cue::Free => None,
        };
        let here = shown.position - self.carried;
        let turn = wrap_angle(yaw_of(self.route.pursue(here) - here) - shown.yaw);
        let in_way = mark.filter(|mark| mark.y < BESIDE && mark.x.abs() < BESIDE - mark.y.min(0.0));
        let allowed = in_way
            .zip(self.misjudged)
            .map_or(f64::INFINITY, |(mark, error)| {
                (2.0 * TO_MARK.min(self.traits.braking / 2.0) * (error - mark.y).max(0.0)).sqrt()
            });
        let speed = if self.finished() || self.route.is_riding() {
            0.0
        } else {
            self.traits.pace * pace_for(turn)
        };
        Intent {
            speed: speed.min(allowed),
            braking: SLOWING.min(self.traits.braking),
            turn,
            is_held: allowed < STOPPED,
        }
    }

    /// A stop lasts until they are walking freely again.
    fn count_stop(&mut self, is_held: bool) {
        if is_held {
            self.stops += usize::from(!std::mem::replace(&mut self.is_held, true));
        } else if self.is_held && self.speed > STOPPED.min(self.traits.pace / 2.0) {
            self.is_held = false;
            let error = MISJUDGING * self.rng.sample::<f64, _>(StandardNormal);
            self.misjudged = (!self.rng.random_bool(self.traits.overlooks)).then_some(error);
        }
    }
}
