//! Holds each user's [`Redirector`].

use std::ops::Deref;

use bevy::prelude::*;
use bevy::tasks::Task;
use redirect_core::Pose;
use redirect_steer::{
    Controller, ControllerKind, Frame, Plan, PreparedRoom, Redirector, Status, SteerSettings,
};

use crate::background::Background;

/// A user's controller and the state of their redirection. The default controller is the MPC.
///
/// It dereferences to the [`Redirector`], which has the status, the guidance through a reset,
/// the gains and the plan.
#[derive(Component, Debug, Reflect)]
#[reflect(Component, Default)]
pub struct Steering {
    #[reflect(ignore)]
    pub(crate) redirector: Redirector,
    #[reflect(ignore)]
    pub(crate) frame: Option<Frame>,
    #[reflect(ignore)]
    pub(crate) announced: Option<Status>,
    #[reflect(ignore)]
    pub(crate) logged: Option<Status>,
    /// Seconds that the last step covered.
    pub(crate) dt: f64,
}

impl Default for Steering {
    fn default() -> Self {
        ControllerKind::Mpc.into()
    }
}

impl From<ControllerKind> for Steering {
    fn from(kind: ControllerKind) -> Self {
        Self::new(kind.build())
    }
}

impl Steering {
    /// Steering by any controller, a game's own included.
    pub fn new(controller: Box<dyn Controller>) -> Self {
        let redirector = Redirector::new(SteerSettings::default(), controller);
        Self {
            redirector,
            frame: None,
            announced: None,
            logged: None,
            dt: 0.0,
        }
    }

    /// Changes the controller, mid-walk if need be.
    pub fn set_controller(&mut self, controller: Box<dyn Controller>) {
        self.redirector.set_controller(controller);
    }

    /// Says that the room lies where it is shown, after a [`RoomInDoubt`](crate::RoomInDoubt).
    pub fn confirm_room(&mut self) {
        self.redirector.confirm_room();
    }

    /// What the last frame did: the gains applied, the turn injected and the real clearance.
    pub fn last_frame(&self) -> Option<&Frame> {
        self.frame.as_ref()
    }

    /// For a user who is only there to be predicted, so that the lack of a room is no news.
    #[cfg(feature = "editor")]
    pub(crate) fn roomless() -> Self {
        let logged = Some(Status::Off(redirect_steer::OffReason::NoRoom));
        Self {
            logged,
            ..ControllerKind::None.into()
        }
    }

    /// The head in the virtual world, if it was tracked in this step.
    pub(crate) fn tracked_head(&self) -> Option<Pose> {
        self.frame.as_ref()?.virtual_head.and(self.virtual_head())
    }
}

impl Deref for Steering {
    type Target = Redirector;

    fn deref(&self) -> &Redirector {
        &self.redirector
    }
}

/// A user's work on other threads.
#[derive(Component, Debug, Default)]
pub(crate) struct Jobs {
    pub plan: Option<Task<Plan>>,
    pub room: Option<Background<PreparedRoom>>,
}
