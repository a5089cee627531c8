//! Holds each user's [`Redirector`].

use std::ops::Deref;

use bevy::ecs::lifecycle::HookContext;
use bevy::ecs::world::DeferredWorld;
use bevy::prelude::*;
use redirect_core::Pose;
use redirect_pipeline::Stages;
use redirect_steer::{Controller, ControllerKind, Frame, Redirector, Status, SteerSettings};

/// A user's controller and the state of their redirection. The default controller is the MPC.
///
/// It dereferences to the [`Redirector`], which has the status, the guidance through a reset,
/// the stop mark, the gains and the plan.
///
/// Inserting another changes the controller alone. The room, any doubt about it, past recentres
/// and a warning that is showing all stay.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn own_prompt(steering: Single<&Steering>) {
///     if let Guidance::Turn { remaining, .. } = steering.guidance() {
///         info!("{:.0}° to go", remaining.to_degrees());
///     }
/// }
/// ```
#[derive(Component, Debug, Reflect)]
#[component(on_discard = bequeath, on_insert = inherit)]
#[require(Predecessor)]
#[reflect(Component, Default)]
pub struct Steering {
    #[reflect(ignore)]
    pub(crate) redirector: Redirector,
    #[reflect(ignore)]
    pub(crate) output: Option<redirect_pipeline::Output>,
    #[reflect(ignore)]
    pub(crate) announced: Option<Status>,
    #[reflect(ignore)]
    pub(crate) logged: Option<Status>,
    #[reflect(ignore)]
    pub(crate) stages: Stages,
    /// Whether the last step ended with a request to stop.
    pub(crate) is_warned: bool,
    /// Whether the others in the room cannot hear of this user.
    pub(crate) is_cut_off: bool,
    /// How many of them have dropped out, or are not tracked or aligned.
    pub(crate) lost_people: usize,
    /// Seconds that the last step covered.
    pub(crate) dt: f64,
    /// The old tracking space in the new one, if the last step moved it.
    #[reflect(ignore)]
    pub(crate) recentred: Option<Pose>,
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
            output: None,
            announced: None,
            logged: None,
            stages: default(),
            is_warned: false,
            is_cut_off: false,
            lost_people: 0,
            dt: 0.0,
            recentred: None,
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

    /// Says by how many turns to the left the cable is twisted: 0 once it hangs straight.
    pub fn set_twist(&mut self, turns: f64) {
        self.redirector.set_twist(turns);
    }

    /// What the last frame did: the gains applied, the turn injected and the real clearance.
    pub fn last_frame(&self) -> Option<&Frame> {
        self.output.as_ref().map(|output| &output.frame)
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

    /// The room's frame in the tracking space. Only a recentre parts the two.
    pub(crate) fn room_in_tracking(&self) -> Pose {
        self.placement().inverse().transform(self.room_placement())
    }

    /// The head in the virtual world, if it was tracked in this step.
    pub(crate) fn tracked_head(&self) -> Option<Pose> {
        self.last_frame()?.virtual_head.and(self.virtual_head())
    }
}

impl Deref for Steering {
    type Target = Redirector;

    fn deref(&self) -> &Redirector {
        &self.redirector
    }
}

/// Holds a user's [`Steering`] while it is being replaced.
#[derive(Component, Default)]
struct Predecessor(Option<Box<Steering>>);

fn bequeath(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    let old = world
        .get_mut::<Steering>(entity)
        .map(|mut old| std::mem::replace(&mut *old, ControllerKind::None.into()));
    if let Some(mut predecessor) = world.get_mut::<Predecessor>(entity) {
        predecessor.0 = old.filter(|old| old.output.is_some()).map(Box::new);
    }
}

fn inherit(mut world: DeferredWorld, HookContext { entity, .. }: HookContext) {
    let old = world
        .get_mut::<Predecessor>(entity)
        .and_then(|mut old| old.0.take());
    if let (Some(old), Some(mut steering)) = (old, world.get_mut::<Steering>(entity)) {
        let mut new = std::mem::replace(&mut *steering, *old);
        let controller = new
            .redirector
            .replace_controller(ControllerKind::None.build());
        steering.set_controller(controller);
    }
}
