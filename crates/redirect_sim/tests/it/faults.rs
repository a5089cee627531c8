//! Faults thrown into walks at random.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Pose};
use redirect_sim::Body;
use redirect_steer::{
    Braking, ControllerKind, Event, Frame, Guidance, Limits, Motion, Redirector, Room, Tracking,
};

use crate::hasty::{FRAME_RATES, hasty_user, hasty_walk, plan_blind};
use crate::runs::assert_within_limits;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mishap {
    Recentre,
    UnexplainedRecentre,
    ChangedBounds,
    LostTracking,
    JumpOnRecovery,
    HeadsetOff,
    LongFrame,
    NotANumber,
}

/// A person, and the tracking system between them and the redirector.
struct Rig {
    body: Body,
    redirector: Redirector,
    /// The tracking space in the true room.
    origin: Pose,
    dt: f64,
    rng: Pcg64,
}

impl Rig {
    fn tracked(&self) -> Pose {
        self.origin.inverse().transform(self.body.head())
    }

    fn random_pose(&mut self) -> Pose {
        let [x, z, yaw] = [(); 3].map(|()| self.rng.random_range(1.5..3.0));
        Pose::new(DVec2::new(x, -z), yaw)
    }

    fn good_frame(&mut self) {
        let (real, shown) = (self.body.head(), self.redirector.virtual_head().unwrap());
        let turning = matches!(self.redirector.guidance(), Guidance::Turn { .. });
        self.body.advance(self.dt, &self.redirector);
        let frame = (self.redirector).step(&Tracking::new(self.dt, self.tracked()), &());
        plan_blind(&mut self.redirector);
        let real = Motion::between(real, self.body.head());
        let shown = Motion::between(shown, frame.virtual_head.unwrap());
        assert_within_limits(real, shown, &Limits::default(), turning);
        let believed = self.redirector.real_head().unwrap().position;
        assert!(
            believed.distance(self.body.head().position) < 1e-6,
            "the room is misplaced"
        );
        assert!(frame.clearance.unwrap() >= Braking::CONTACT);
    }

    /// A frame that must leave the tracking root where it is.
    fn bad_frame(&mut self, dt: f64, head: Option<Pose>) -> Frame {
        let placement = self.redirector.placement();
        let frame = self.redirector.step(&Tracking::new(dt, head), &());
        assert_eq!(self.redirector.placement(), placement);
        frame
    }

    fn walk_untracked(&mut self, frames: u32, reported: Option<Pose>) {
        for _ in 0..frames {
            self.body.advance(self.dt, &self.redirector);
            self.bad_frame(self.dt, reported);
        }
    }

    fn recover(&mut self) {
        self.bad_frame(self.dt, Some(self.tracked()));
    }

    fn suffer(&mut self, mishap: Mishap) {
        let frames = self.rng.random_range(1..8);
        match mishap {
            Mishap::Recentre => {
                let change = self.random_pose();
                self.origin = self.origin.transform(change);
                self.redirector.recentre(Some(change));
            }
            Mishap::UnexplainedRecentre => {
                self.redirector.recentre(None);
                (0..frames).for_each(|_| self.good_frame());
                let shown = self.redirector.virtual_head().unwrap();
                self.origin = self.body.head().transform(self.random_pose());
                (self.redirector).step(&Tracking::new(self.dt, self.tracked()), &());
                let moved = Motion::between(shown, self.redirector.virtual_head().unwrap());
                assert!(moved.step.length() + moved.turn.abs() < 1e-9);
                assert!(self.redirector.is_room_in_doubt());
            }
            Mishap::ChangedBounds => {
                let side = self.redirector.room().unwrap().max_clearance() * 2.0;
                let room = Room::rectangle(side + 0.01, side + 0.01).unwrap();
                self.redirector.set_room(Some(Arc::new(room)));
            }
            Mishap::LostTracking => {
                self.walk_untracked(frames, None);
                self.recover();
            }
            Mishap::JumpOnRecovery => {
                self.walk_untracked(frames, None);
                let astray = self.tracked().transform(self.random_pose());
                let frame = self.bad_frame(self.dt, Some(astray));
                assert!(frame.events.contains(Event::RoomInDoubt));
                self.recover();
            }
            Mishap::HeadsetOff => {
                self.bad_frame(30.0, None);
                self.recover();
            }
            Mishap::LongFrame => {
                self.body.advance(0.15, &self.redirector);
                self.bad_frame(0.15, Some(self.tracked()));
            }
            Mishap::NotANumber => {
                self.walk_untracked(frames, Some(Pose::new(DVec2::NAN, f64::NAN)));
                self.recover();
            }
        }
        self.redirector.confirm_room();
    }
}

fn walk_through(mishap: Mishap) {
    for (seed, frame_rate) in (mishap as u64 * 10..).zip(FRAME_RATES) {
        let kind = [ControllerKind::Apf, ControllerKind::S2c][seed as usize % 2];
        let room = Room::rectangle(6.0, 6.0).unwrap();
        let (body, redirector) = hasty_user(room, kind, hasty_walk(150.0, seed));
        let mut rig = Rig {
            body,
            redirector,
            origin: Pose::default(),
            dt: frame_rate.recip(),
            rng: Pcg64::seed_from_u64(seed),
        };
        let mut mishaps = 0;
        while !rig.body.finished() {
            (0..rig.rng.random_range(10..600)).for_each(|_| rig.good_frame());
            rig.suffer(mishap);
            mishaps += 1;
            assert!(mishaps < 400, "the walker is trapped");
        }
        assert!(mishaps > 30);
    }
}

#[test]
fn recentres() {
    walk_through(Mishap::Recentre);
}

#[test]
fn unexplained_recentres() {
    walk_through(Mishap::UnexplainedRecentre);
}

#[test]
fn changed_bounds() {
    walk_through(Mishap::ChangedBounds);
}

#[test]
fn lost_tracking() {
    walk_through(Mishap::LostTracking);
}

#[test]
fn jumps_on_recovery() {
    walk_through(Mishap::JumpOnRecovery);
}

#[test]
fn a_headset_taken_off() {
    walk_through(Mishap::HeadsetOff);
}

#[test]
fn long_frames() {
    walk_through(Mishap::LongFrame);
}

#[test]
fn poses_that_are_not_numbers() {
    walk_through(Mishap::NotANumber);
}
