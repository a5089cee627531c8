//! Leads a user through stopping, turning, walking back and waiting, for walls and people alike.
//!
//! `transitions.rs` has the table of its states.

mod transitions;

use redirect_core::{DVec2, Pose, yaw_of};

use super::refuge::Refuge;
use super::scene::Scene;
use super::turn::Turn;
use crate::safety::Task;
use crate::sharing::{Wait, is_blocked};
use crate::{Event, Events, Guidance, PlayerId, ResetCause};

/// Seconds for which "go on" is shown: long enough for a stranger to react.
const GO_ON: f64 = 1.0;
/// Metres from the last reset within which another means that it did not help: little more than sway.
const NO_PROGRESS: f64 = 0.15;
/// After this many such resets in a row, a person is led to open floor.
const MOST_FUTILE: u32 = 2;
/// Metres in which a player who was boxed in gets out: the width of another's berth.
const WAY_OUT: f64 = 1.5;

#[derive(Clone, Copy, Debug, Default)]
enum State {
    #[default]
    Walking,
    Stopping,
    /// They stand, and their turn is being chosen.
    Aiming,
    Turning(Turn),
    Returning(Refuge),
    Waiting(Wait),
    /// They stay outside an inner room, at this clearance, after being led in once.
    Outside(f64),
}

/// How a reset stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Reset {
    #[default]
    None,
    /// It has been announced, and the turn is still to come.
    Begun,
    /// The same after an interruption, such as being led to where there is room for it.
    Moved,
    /// The turn has been asked for.
    Turned,
    /// It ended without its turn, which is made up for unless the user walks away.
    Owed,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Guide {
    state: State,
    /// The seconds spent in the state, and where the head was as it began.
    seconds: f64,
    spot: DVec2,
    reset: Reset,
    /// The yaw in the room along which the user will want to go on.
    course: f64,
    /// Whom they were last stopped for, if not for a wall.
    person: Option<PlayerId>,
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
        matches!(self.state, State::Walking)
    }

    /// What the user is being told to do.
    pub fn task(&self) -> Task {
        match self.state {
            State::Walking | State::Outside(_) => Task::Walk,
            State::Returning(_) => Task::StepBack,
            _ => Task::Stand,
        }
    }

    /// Whether the state began in this frame.
    pub fn has_just_changed(&self) -> bool {
        self.seconds == 0.0
    }

    pub fn is_resetting(&self) -> bool {
        matches!(self.reset, Reset::Begun | Reset::Moved | Reset::Turned)
    }

    pub fn is_outside(&self) -> bool {
        matches!(self.state, State::Outside(_))
    }

    pub fn is_returning(&self) -> bool {
        matches!(self.state, State::Returning(_))
    }

    /// Whether the user is being led back from off the floor.
    pub fn is_led_in(&self) -> bool {
        matches!(self.state, State::Returning(refuge) if refuge.is_from_outside)
    }

    /// Whether the user stands and waits to be told which way to turn.
    pub fn awaits_turn(&self) -> bool {
        matches!(self.state, State::Aiming)
    }

    /// Whether the user is being stopped for a reset whose turn is still to be chosen.
    pub fn is_stopping_for_reset(&self) -> bool {
        self.is_resetting() && matches!(self.state, State::Stopping | State::Aiming)
    }

    pub fn turn(&self) -> Option<&Turn> {
        match &self.state {
            State::Turning(turn) => Some(turn),
            _ => None,
        }
    }

    pub fn wait(&self) -> Option<&Wait> {
        match &self.state {
            State::Waiting(wait) => Some(wait),
            _ => None,
        }
    }

    /// The yaw in the room along which a prompted user will want to go on.
    pub fn course(&self) -> f64 {
        self.course
    }

    /// Whom a stop is about, if it is not about a wall.
    pub fn stopped_for(&self) -> Option<PlayerId> {
        (self.person).filter(|_| matches!(self.guidance, Guidance::Stop { .. }))
    }

    /// Whether the user has hardly moved since the last reset.
    pub fn is_stuck(&self) -> bool {
        self.since_reset.is_some_and(|metres| metres < NO_PROGRESS)
    }

    /// Whether one reset after another has got the user nowhere.
    pub fn keeps_failing(&self) -> bool {
        self.futile_resets >= MOST_FUTILE
    }

    /// Whether the user has to take any way past the others that the monitor allows.
    pub fn is_boxed_in(&self) -> bool {
        let has_got_out = self.since_reset.is_none_or(|metres| metres > WAY_OUT);
        self.wait().is_some_and(Wait::is_overdue) || (self.keeps_failing() && !has_got_out)
    }

    /// Forgets the room, and ends any reset.
    pub fn abandon(&mut self, events: &mut Events) {
        self.end_reset(Reset::None, false, events);
        *self = Self::default();
    }

    /// Goes on in another room, without a gap in the prompt. `frame` is the old room's in the new.
    pub fn change_room(&mut self, frame: Pose) {
        self.course += frame.yaw;
        self.spot = frame.transform_point(self.spot);
        match &mut self.state {
            State::Outside(_) => self.state = State::Walking,
            State::Returning(refuge) => refuge.expire(),
            _ => {}
        }
    }

    /// Takes a real turn of the head during the turn of a reset, and gives the radians to inject.
    pub fn advance_turn(&mut self, turned: f64, may_inject: bool) -> f64 {
        let State::Turning(turn) = &mut self.state else {
            return 0.0;
        };
        if !may_inject {
            turn.skip(turned);
            return 0.0;
        }
        let injected = turn.advance(turned);
        self.course -= injected;
        injected
    }

    /// Starts a reset for a walking user who was going along `course`.
    pub fn begin_reset(
        &mut self,
        cause: ResetCause,
        course: f64,
        scene: &Scene,
        events: &mut Events,
    ) {
        self.course = course;
        self.announce(cause, scene, events);
        let has_stopped = cause == ResetCause::Mark;
        self.enter(
            if has_stopped {
                State::Aiming
            } else {
                State::Stopping
            },
            scene,
        );
        self.prompt(scene);
    }

    pub fn start_turn(&mut self, turn: Turn, scene: &Scene) {
        self.futile_resets = if self.is_stuck() {
            self.futile_resets + 1
        } else {
            0
        };
        self.reset = Reset::Turned;
        self.enter(State::Turning(turn), scene);
        self.prompt(scene);
    }

    /// Ends a turn that a free reset has made needless.
    pub fn waive_turn(&mut self, events: &mut Events) {
        if self.turn().is_some() {
            self.end_reset(Reset::None, false, events);
            (self.state, self.seconds, self.guidance) = (State::Walking, GO_ON, Guidance::None);
        }
    }

    pub fn update(&mut self, scene: &Scene, events: &mut Events) {
        self.seconds += scene.dt;
        if let (Some(metres), State::Walking | State::Stopping) =
            (&mut self.since_reset, self.state)
        {
            *metres += scene.travel.speed() * scene.dt * scene.travel.walking();
        }
        if self.is_resetting() && (!scene.may_turn || scene.is_outside()) {
            self.end_reset(Reset::Owed, false, events);
        }
        // A walk back or a wait that is over at once is never shown.
        for _ in 0..3 {
            let Some(next) = self.next(scene, events) else {
                break;
            };
            self.enter(next, scene);
            if !(self.is_returning() || self.wait().is_some()) {
                break;
            }
        }
        self.prompt(scene);
    }

    fn enter(&mut self, state: State, scene: &Scene) {
        (self.state, self.seconds, self.spot) = (state, 0.0, scene.travel.head.position);
        if self.is_walking() {
            self.person = None;
            // Without a reset the wall is still ahead, so nothing should invite them on.
            self.guidance = if scene.may_turn {
                Guidance::GoOn
            } else {
                Guidance::None
            };
        }
    }

    fn announce(&mut self, cause: ResetCause, scene: &Scene, events: &mut Events) {
        if scene.may_turn && !self.is_resetting() {
            events.push(Event::ResetStarted(cause));
            self.reset = Reset::Begun;
        }
    }

    fn end_reset(&mut self, next: Reset, completed: bool, events: &mut Events) {
        if self.is_resetting() {
            events.push(Event::ResetEnded { completed });
            self.since_reset = Some(0.0);
        }
        self.reset = next;
    }

    fn prompt(&mut self, scene: &Scene) {
        let head = scene.travel.head;
        self.guidance = match self.state {
            State::Walking if self.guidance == Guidance::GoOn && self.seconds < GO_ON => {
                Guidance::GoOn
            }
            State::Walking | State::Outside(_) => Guidance::None,
            // Whoever has stopped by themselves need not be told to.
            State::Aiming if !matches!(self.guidance, Guidance::Stop { .. }) => Guidance::None,
            State::Stopping | State::Aiming | State::Waiting(_) => scene.stop_for(self.person),
            State::Turning(turn) => turn.guidance(),
            State::Returning(refuge) => {
                let way = refuge.spot - head.position;
                let is_kept = is_blocked(scene.others, head.position, yaw_of(way), way.length());
                self.person = is_kept.then(|| scene.nearest_person()).flatten();
                if is_kept {
                    scene.stop_for(self.person)
                } else {
                    Guidance::walk_back(refuge.spot, head)
                }
            }
        };
    }
}
