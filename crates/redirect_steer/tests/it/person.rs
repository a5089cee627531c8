//! A scripted person in a room, whose every frame is checked against the limits.

use std::f64::consts::TAU;
use std::sync::Arc;

use redirect_core::{DVec2, Forecast, Pose, direction_of};
use redirect_steer::{
    Controller, ControllerKind, Event, Frame, Guidance, Motion, Preset, Redirector, ResetStyle,
    Room, SteerSettings, Tracking,
};

pub const DT: f64 = 1.0 / 90.0;
/// Metres from the axis of turning to the eyes.
pub const NECK: f64 = 0.075;

pub struct Person {
    pub redirector: Redirector,
    pub head: Pose,
    pub events: Vec<Event>,
    pub least_clearance: f64,
}

pub fn pose(x: f64, z: f64, yaw: f64) -> Pose {
    Pose::new(DVec2::new(x, z), yaw)
}

/// The settings that the plugin ships with.
pub fn shipped() -> SteerSettings {
    Preset::default().settings()
}

pub fn square(side: f64) -> Room {
    Room::rectangle(side, side).unwrap()
}

impl Person {
    /// Someone steered by the potential field in a room of 6 by 6 m.
    pub fn at(head: Pose) -> Self {
        let controller = ControllerKind::Apf.build();
        Self::new(square(6.0), shipped(), controller, head)
    }

    pub fn new(
        room: Room,
        settings: SteerSettings,
        controller: Box<dyn Controller>,
        head: Pose,
    ) -> Self {
        let mut redirector = Redirector::new(settings, controller);
        redirector.set_room(Some(Arc::new(room)));
        let events = redirector.step(&Tracking::new(0.0, head), &()).events;
        Self {
            redirector,
            head,
            events: events.iter().collect(),
            least_clearance: f64::INFINITY,
        }
    }

    /// The same person once they have answered enough warnings quickly to be no stranger.
    pub fn practised(mut self) -> Self {
        let (room, head) = (self.redirector.room().cloned(), self.head);
        self.change_room(Some(Arc::new(square(12.0))), Pose::default());
        for delay in [0.3, 0.4, 0.35, 0.45, 0.3, 0.4] {
            self.answer_warning(delay, 3.0);
        }
        self.change_room(room, head);
        self
    }

    fn change_room(&mut self, room: Option<Arc<Room>>, head: Pose) {
        self.stand(4.0);
        let origin = std::mem::replace(&mut self.head, head).transform(head.inverse());
        self.redirector.recentre(Some(origin));
        self.redirector.set_room(room);
        self.redirector.set_placement(Pose::default());
        (self.events, self.least_clearance) = (Vec::new(), f64::INFINITY);
    }

    /// Walks at up to 1 m/s, heeding no mark, and goes on for `delay` seconds after the warning.
    /// Then brakes, and is reset.
    pub fn answer_warning(&mut self, delay: f64, deceleration: f64) {
        let (mut speed, mut warned_for) = (0.0_f64, 0.0);
        while warned_for < delay {
            speed = (speed + DT).min(1.0);
            self.go(speed, 0.0, 0.0);
            let is_free = matches!(self.guidance(), Guidance::None | Guidance::GoOn);
            warned_for += if is_free { 0.0 } else { DT };
        }
        while speed > 0.0 {
            speed = (speed - deceleration * DT).max(0.0);
            self.go(speed, 0.0, 0.0);
        }
        self.stand(0.5);
        self.obey();
    }

    pub fn guidance(&self) -> Guidance {
        self.redirector.guidance()
    }

    pub fn shown(&self) -> Pose {
        self.redirector.virtual_head().unwrap()
    }

    pub fn resets(&self) -> usize {
        let is_start = |event: &&Event| matches!(event, Event::ResetStarted(_));
        self.events.iter().filter(is_start).count()
    }

    /// One frame at a speed along a bearing, and at a rate of turn.
    pub fn go(&mut self, speed: f64, bearing: f64, turn_rate: f64) -> Frame {
        let step = direction_of(bearing) * speed * DT;
        let turn = turn_rate * DT;
        self.move_to(Motion { step, turn }.after(self.head))
    }

    pub fn move_to(&mut self, head: Pose) -> Frame {
        let (shown, guidance) = (self.shown(), self.guidance());
        let real = Motion::between(std::mem::replace(&mut self.head, head), head);
        let frame = self.redirector.step(&Tracking::new(DT, head), &());
        let shown = Motion::between(shown, self.shown());
        assert_within_limits(real, shown, self.redirector.settings(), guidance);
        self.events.extend(frame.events);
        self.least_clearance = (self.least_clearance).min(frame.clearance.unwrap_or(f64::MAX));
        frame
    }

    pub fn stand(&mut self, seconds: f64) {
        for _ in frames(seconds) {
            self.go(0.0, 0.0, 0.0);
        }
    }

    pub fn walk(&mut self, speed: f64, bearing: f64, seconds: f64) {
        for _ in frames(seconds) {
            self.go(speed, bearing, 0.0);
        }
    }

    /// Walks until told to stop, and gives the clearance then.
    pub fn walk_until_warned(&mut self, speed: f64, bearing: f64) -> f64 {
        for _ in frames(120.0) {
            self.go(speed, bearing, 0.0);
            if let Guidance::Stop { clearance, .. } = self.guidance() {
                return clearance;
            }
        }
        panic!("no warning came; the head is at {:?}", self.head);
    }

    /// Turns and walks as told until free to go on.
    pub fn obey(&mut self) {
        for _ in frames(60.0) {
            if self.redirector.wants_plan() {
                let plan = self.redirector.plan_job(Forecast::default()).run();
                self.redirector.accept(plan);
            }
            let toward = |angle: f64| (angle / DT).clamp(-2.0, 2.0);
            match self.guidance() {
                Guidance::Stop { .. } => self.go(0.0, 0.0, 0.0),
                Guidance::Turn { remaining, .. } => self.go(0.0, 0.0, toward(remaining)),
                Guidance::WalkBack { bearing, .. } => self.go(0.5, bearing, 0.0),
                _ => return,
            };
        }
        panic!("trapped at {:?} with {:?}", self.head, self.guidance());
    }
}

pub fn frames(seconds: f64) -> std::ops::Range<u32> {
    0..(seconds / DT).round() as u32
}

/// The head of someone whose body is at a pose, `t` seconds into a walk with sway and glances.
pub fn swaying(body: Pose, t: f64) -> Pose {
    let sway = DVec2::new(0.025 * (TAU * 0.9 * t).sin(), 0.01 * (TAU * 1.8 * t).sin());
    let neck = Pose::new(sway + DVec2::Y * NECK, 0.9 * (TAU * 0.3 * t).sin());
    body.transform(neck).transform(pose(0.0, -NECK, 0.0))
}

/// Checks a frame from its poses alone.
pub fn assert_within_limits(real: Motion, shown: Motion, settings: &SteerSettings, was: Guidance) {
    const EXACT: f64 = 1e-9;
    let limits = &settings.limits;
    let (moved, injected) = (real.step.length(), shown.turn - real.turn);
    let rotation = match was {
        Guidance::Turn { .. } if settings.reset_style == ResetStyle::Fade => [0.0, 1.0],
        Guidance::Turn { .. } if settings.cable.is_some() => [limits.rotation.min, 2.0],
        Guidance::Turn { .. } => [1.0, 2.0],
        _ => [limits.rotation.min, limits.rotation.max],
    };
    let by_turning = rotation.map(|gain| (gain - 1.0) * real.turn);
    let low = by_turning
        .into_iter()
        .fold(-moved / limits.radius, f64::min);
    let high = by_turning.into_iter().fold(moved / limits.radius, f64::max);
    assert!(
        (low - EXACT..=high + EXACT).contains(&injected),
        "{real:?} shown as {shown:?}"
    );
    if limits.along_travel {
        // A gain along any one axis stays within the circle on the two extreme steps.
        let (min, max) = (limits.translation.min, limits.translation.max);
        let off = shown.step.distance(real.step * min.midpoint(max));
        assert!(
            off <= ((max - min) / 2.0 + injected.abs()) * moved + EXACT,
            "{real:?} shown as {shown:?}"
        );
        return;
    }
    let gain = limits.translation.clamp(shown.step.length() / moved);
    let slide = shown.step.distance(real.step * gain);
    assert!(
        slide <= injected.abs() * moved + EXACT,
        "{real:?} shown as {shown:?}"
    );
}
