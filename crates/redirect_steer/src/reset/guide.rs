use redirect_core::{DVec2, Pose};

use super::refuge::Refuge;
use super::scene::Scene;
use super::turn::Turn;
use crate::safety::{Responses, SafetyRule, Stopping};
use crate::{Braking, Event, Events, Guidance, ResetCause};

/// Metres that a head may wander in a turn on the spot.
const TURNING_RADIUS: f64 = 0.45;
/// Virtual radians short of a whole turn at which a person who stops turning is done.
const NEAR_ENOUGH: f64 = 0.1;
/// Seconds for which "go on" is shown.
const GO_ON: f64 = 1.0;
/// Metres from the last reset within which another means that it did not help.
const NO_PROGRESS: f64 = 0.15;
/// After so many such resets a person is led to a spot this many metres clear of the buffer.
const MAX_FUTILE: u32 = 2;
const OPEN_FLOOR: f64 = 0.6;
/// Seconds for which a user is led into an inner room, and the metres by which they must then
/// stray further for that to happen again.
const LEAD_IN: f64 = 6.0;
const STRAYED: f64 = 0.3;

#[derive(Clone, Copy, Debug, Default)]
enum Phase {
    #[default]
    Walking,
    Stopping {
        /// The yaw along which the user was going, and will want to go on.
        course: f64,
        stopped: bool,
        /// Whether they stopped by themselves, and need not be told to.
        is_calm: bool,
    },
    Turning {
        turn: Turn,
        spot: DVec2,
        /// Whether they have yet to come to rest, as the turn is asked for early.
        is_coasting: bool,
    },
    Returning(Refuge),
    /// Staying outside an inner room, at this clearance, after being led in once.
    Outside(f64),
}

/// Watches the walls, and leads the user through stopping, turning and walking back.
#[derive(Clone, Debug, Default)]
pub(crate) struct Guide {
    phase: Phase,
    /// `None` until the user has been seen in this room.
    rule: Option<SafetyRule>,
    responses: Responses,
    /// Whether a reset has been announced and has not ended.
    resetting: bool,
    /// Seconds for which the user has been walking clear of the walls despite a prompt.
    clear_for: f64,
    go_on_for: f64,
    /// Seconds for which a stop stands even though the way is open.
    insists_for: f64,
    /// Seconds for which they have been led into an inner room.
    led_in_for: f64,
    /// Real metres walked since the last reset ended.
    since_reset: Option<f64>,
    /// How many resets in a row have come before the user got anywhere.
    futile_resets: u32,
    guidance: Guidance,
}

impl Guide {
    pub fn guidance(&self) -> Guidance {
        self.guidance
    }

    pub fn is_walking(&self) -> bool {
        matches!(self.phase, Phase::Walking)
    }

    pub fn is_turning(&self) -> bool {
        matches!(self.phase, Phase::Turning { .. })
    }

    /// Whether a reset has begun, and the user is still on their way to a stand.
    pub fn is_coasting(&self) -> bool {
        match self.phase {
            Phase::Stopping { .. } => self.resetting,
            Phase::Turning { is_coasting, .. } => is_coasting,
            _ => false,
        }
    }

    /// The seconds that the warning allows this player before they brake.
    pub fn response_delay(&self, braking: &Braking) -> f64 {
        self.responses.delay(braking)
    }

    pub fn relies_on_warning(&self) -> bool {
        self.responses.relies_on_warning()
    }

    pub fn is_resetting(&self) -> bool {
        self.resetting
    }

    pub fn is_outside(&self) -> bool {
        matches!(self.phase, Phase::Outside(_))
    }

    pub fn is_leading_in(&self) -> bool {
        self.led_in_for > 0.0 && matches!(self.phase, Phase::Returning(_))
    }

    /// Whether the user has stopped by themselves, and their turn is being aimed.
    pub fn has_arrived(&self) -> bool {
        matches!(self.phase, Phase::Stopping { is_calm: true, .. })
    }

    /// Whether the user has hardly moved since the last reset.
    pub fn is_stuck(&self, stopping: Stopping) -> bool {
        let least = NO_PROGRESS
            + if stopping.brakes() {
                0.0
            } else {
                stopping.setting_off()
            };
        self.since_reset.is_some_and(|metres| metres < least)
    }

    /// The yaw along which the user was going, while they are being stopped for a reset.
    pub fn course(&self) -> Option<f64> {
        match self.phase {
            Phase::Stopping { course, .. } if self.resetting => Some(course),
            _ => None,
        }
    }

    /// Whether the user stands and waits to be told which way to turn.
    pub fn awaits_turn(&self) -> bool {
        self.resetting && matches!(self.phase, Phase::Stopping { stopped: true, .. })
    }

    /// Forgets the room, and ends any reset.
    pub fn abandon(&mut self, events: &mut Events) {
        self.end_reset(false, events);
        *self = Self::default();
    }

    /// Goes on in another room, without a gap in the prompt. `frame` is the old room's in the new.
    pub fn change_room(&mut self, frame: Pose) {
        self.rule = None;
        match &mut self.phase {
            Phase::Walking => {}
            Phase::Outside(_) => self.phase = Phase::Walking,
            Phase::Stopping { course, .. } => *course += frame.yaw,
            Phase::Turning { spot, .. } => *spot = frame.transform_point(*spot),
            Phase::Returning(refuge) => refuge.expire(),
        }
    }

    /// Takes a real turn of the head during a reset, and gives the radians to inject.
    pub fn turn(&mut self, turned: f64, may_inject: bool) -> f64 {
        match &mut self.phase {
            Phase::Turning { turn, .. } if may_inject => turn.advance(turned),
            Phase::Turning { turn, .. } => {
                turn.skip(turned);
                0.0
            }
            _ => 0.0,
        }
    }

    /// Asks the user to stop.
    pub fn stop(&mut self, cause: ResetCause, scene: &Scene, events: &mut Events) {
        if self.is_walking() {
            self.responses.warn();
        }
        self.stop_on(scene.course(cause), cause, scene, events);
    }

    /// Starts a reset for a user who was going along `course`.
    pub fn stop_on(&mut self, course: f64, cause: ResetCause, scene: &Scene, events: &mut Events) {
        let is_calm = cause == ResetCause::Mark;
        self.phase = Phase::Stopping {
            course,
            stopped: is_calm,
            is_calm,
        };
        self.clear_for = 0.0;
        if scene.may_turn && !std::mem::replace(&mut self.resetting, true) {
            events.push(Event::ResetStarted(cause));
            let is_futile = self.is_stuck(scene.margins.stopping);
            self.futile_resets = if is_futile { self.futile_resets + 1 } else { 0 };
        }
        self.prompt(scene);
    }

    /// Keeps up a stop that no wall calls for until the user has had time to heed it.
    pub fn insist(&mut self, seconds: f64) {
        self.insists_for = seconds;
    }

    pub fn turn_under_way(&self) -> Option<&Turn> {
        match &self.phase {
            Phase::Turning { turn, .. } => Some(turn),
            _ => None,
        }
    }

    /// Ends a turn that a free reset has made needless.
    pub fn waive_turn(&mut self, events: &mut Events) {
        if self.is_turning() {
            self.end_reset(false, events);
            (self.phase, self.guidance) = (Phase::Walking, Guidance::None);
        }
    }

    pub fn start_turn(&mut self, turn: Turn, scene: &Scene) {
        self.phase = Phase::Turning {
            turn,
            spot: scene.travel.head.position,
            is_coasting: scene.is_coasting(),
        };
        self.clear_for = 0.0;
        self.settle(scene);
        self.prompt(scene);
    }

    pub fn update(&mut self, scene: &Scene, events: &mut Events) {
        if self.rule.is_none() {
            self.settle(scene);
        }
        if let Stopping::Braking(braking) = scene.margins.stopping {
            self.responses
                .update(scene.travel, scene.clearance, scene.dt, &braking);
        }
        let rule = self.rule.get_or_insert_default();
        let threatened = rule.check(
            scene.travel,
            scene.clearance,
            scene.dt,
            &self.responses,
            &scene.margins,
        );
        let threatened = threatened || scene.meets_someone;
        if !scene.may_turn {
            self.end_reset(false, events);
        }
        // With next to no buffer, a reset starts a step past the wall.
        let outside = scene.clearance < (scene.margins.buffer - 0.1).min(0.0);
        let position = scene.travel.head.position;
        if let Phase::Turning { is_coasting, .. } = &mut self.phase {
            *is_coasting &= scene.is_coasting();
        }
        let phase = self.phase;
        match phase {
            Phase::Outside(_) if scene.clearance > scene.margins.buffer / 2.0 => {
                self.release(scene)
            }
            Phase::Outside(stood) if scene.is_inner && scene.clearance > stood - STRAYED => {
                self.phase = Phase::Outside(stood.max(scene.clearance));
            }
            Phase::Outside(_) => self.send_back(scene),
            Phase::Returning(_) if self.led_in_for > LEAD_IN && !threatened => {
                self.phase = Phase::Outside(scene.clearance)
            }
            Phase::Returning(refuge) => self.lead_back(refuge, threatened, scene, events),
            _ if outside => {
                self.end_reset(false, events);
                self.send_back(scene);
            }
            Phase::Walking if threatened => self.stop(ResetCause::Safety, scene, events),
            Phase::Walking => {
                self.go_on_for -= scene.dt;
                if let Some(metres) = &mut self.since_reset {
                    *metres += scene.travel.step.length();
                }
            }
            _ if self.walks_clear(threatened, scene) && self.has_left_turn(position) => {
                self.end_reset(false, events);
                self.release(scene);
            }
            Phase::Stopping { is_calm: true, .. } if self.resetting && !threatened => {}
            Phase::Stopping { course, .. } => self.await_stop(course, threatened, scene),
            Phase::Turning { .. } if !self.resetting => self.send_back(scene),
            Phase::Turning { turn, spot, .. } => {
                let resting = scene.travel.turning() == 0.0;
                if turn.shortfall() < if resting { NEAR_ENOUGH } else { 1e-6 } {
                    self.finish_turn(scene, events);
                } else if threatened && scene.strays_from(spot) {
                    self.stop(ResetCause::Safety, scene, events);
                }
            }
        }
        let is_led_in = scene.is_inner
            && matches!(self.phase, Phase::Returning(_))
            && (scene.clearance < 0.0 || self.led_in_for > 0.0);
        self.led_in_for = if is_led_in {
            self.led_in_for + scene.dt.max(f64::MIN_POSITIVE)
        } else {
            0.0
        };
        self.prompt(scene);
    }

    fn await_stop(&mut self, course: f64, threatened: bool, scene: &Scene) {
        let stopped = scene.has_stopped(threatened);
        let course = scene
            .braking_course()
            .filter(|_| !stopped)
            .unwrap_or(course);
        self.phase = Phase::Stopping {
            course,
            stopped,
            is_calm: false,
        };
        if stopped && !self.resetting {
            self.send_back(scene);
        }
    }

    fn finish_turn(&mut self, scene: &Scene, events: &mut Events) {
        self.end_reset(true, events);
        let (margins, position) = (&scene.margins, scene.travel.head.position);
        let open = margins.buffer + OPEN_FLOOR;
        if margins.stopping.is_person()
            && self.futile_resets >= MAX_FUTILE
            && scene.clearance < open
        {
            // Turning does not help in this pocket, so lead them out of it.
            let refuge = Refuge::choose(margins.room, scene.others, position, open);
            self.phase = Phase::Returning(refuge);
        } else if scene.is_too_near_to_set_off() {
            // From here, one step the wrong way would reach the wall before any warning.
            self.send_back(scene);
        } else {
            self.release(scene);
        }
    }

    fn has_left_turn(&self, position: DVec2) -> bool {
        match self.phase {
            Phase::Turning { spot, .. } => spot.distance(position) > TURNING_RADIUS,
            _ => true,
        }
    }

    /// Whether the user has been walking for a while with an open way ahead.
    fn walks_clear(&mut self, threatened: bool, scene: &Scene) -> bool {
        let is_clear = !threatened && scene.walks_into_the_open();
        self.clear_for = if is_clear {
            self.clear_for + scene.dt
        } else {
            0.0
        };
        self.insists_for -= scene.dt;
        // One long frame is not enough, as they may be stopping in it.
        self.clear_for > scene.patience().max(1.5 * scene.dt) && self.insists_for <= 0.0
    }

    fn send_back(&mut self, scene: &Scene) {
        let (margins, position) = (&scene.margins, scene.travel.head.position);
        self.phase = Phase::Returning(Refuge::choose(
            margins.room,
            scene.others,
            position,
            margins.buffer + 0.1,
        ));
    }

    fn lead_back(&mut self, refuge: Refuge, threatened: bool, scene: &Scene, events: &mut Events) {
        let (room, position) = (scene.margins.room, scene.travel.head.position);
        let is_astray = scene.walks_away_from(refuge.spot);
        if scene.clearance >= refuge.enough && !threatened {
            self.release(scene);
        } else if threatened && is_astray && scene.clearance > 0.0 {
            self.stop(ResetCause::Safety, scene, events);
        } else if refuge.is_stale(scene.others, position) {
            self.phase =
                Phase::Returning(Refuge::choose(room, scene.others, position, refuge.enough));
        }
    }

    pub fn release(&mut self, scene: &Scene) {
        self.phase = Phase::Walking;
        self.responses.withdraw();
        // Without a reset the wall is still ahead, so nothing should invite them on.
        self.go_on_for = if scene.may_turn { GO_ON } else { 0.0 };
        self.settle(scene);
    }

    fn settle(&mut self, scene: &Scene) {
        let rule = self.rule.get_or_insert_default();
        rule.settle(scene.travel.head.position, scene.clearance, &scene.margins);
    }

    fn end_reset(&mut self, completed: bool, events: &mut Events) {
        if std::mem::take(&mut self.resetting) {
            events.push(Event::ResetEnded { completed });
            self.since_reset = Some(0.0);
        }
    }

    fn prompt(&mut self, scene: &Scene) {
        let head = scene.travel.head;
        self.guidance = match self.phase {
            Phase::Walking if self.go_on_for > 0.0 => Guidance::GoOn,
            Phase::Walking | Phase::Outside(_) | Phase::Stopping { is_calm: true, .. } => {
                Guidance::None
            }
            Phase::Stopping { .. } => Guidance::stop(scene.margins.room, head),
            Phase::Turning { turn, .. } => turn.guidance(),
            Phase::Returning(refuge) => Guidance::walk_back(refuge.spot, head),
        };
    }
}
