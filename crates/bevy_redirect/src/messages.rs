//! What the plugin announces about its users.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use redirect_steer::{Event, Fault, PropState, ResetCause, Status};

pub(crate) fn plugin(app: &mut App) {
    app.add_message::<Planned>()
        .add_message::<crate::MapChanged>()
        .add_message::<StopWarning>()
        .add_message::<ResetStarted>()
        .add_message::<ResetEnded>()
        .add_message::<TrackingFault>()
        .add_message::<RoomInDoubt>()
        .add_message::<PropChanged>()
        .add_message::<StatusChanged>();
}

/// A new plan is in force. Read it from the user's [`Steering`](crate::Steering).
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Planned {
    /// The user's entity.
    pub user: Entity,
}

/// The user is told to stop now: a wall is near, or the tracking is lost. Play a sound on it.
///
/// It comes once for each warning, and never for someone who stops at their mark by themselves.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn chime(mut warnings: MessageReader<StopWarning>) {
///     for warning in warnings.read() {
///         info!("play a sound for {}", warning.user);
///     }
/// }
/// ```
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StopWarning {
    /// The user's entity.
    pub user: Entity,
}

/// The user is asked to stop and turn on the spot.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ResetStarted {
    /// The user's entity.
    pub user: Entity,
    /// What asked for it.
    pub cause: ResetCause,
}

/// A reset is over.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ResetEnded {
    /// The user's entity.
    pub user: Entity,
    /// Whether the user finished the turn. If not, they walked clear or steering stopped.
    pub completed: bool,
}

/// The tracking or the clock misbehaved, and nothing was injected in that frame.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct TrackingFault {
    /// The user's entity.
    pub user: Entity,
    /// What happened.
    pub fault: Fault,
}

/// The room may no longer lie where it did. Gains are off until a new [`PlayArea`](crate::PlayArea)
/// is given, or the player has checked the outline: in the [`RoomSetup`](crate::RoomSetup), or before
/// the game calls [`Steering::confirm_room`](crate::Steering::confirm_room).
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RoomInDoubt {
    /// The user's entity.
    pub user: Entity,
}

/// A [`RealProp`](crate::RealProp) and its entity have come to coincide, or no longer do or will.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PropChanged {
    /// The user's entity.
    pub user: Entity,
    /// Their [`Destination`](crate::Destination).
    pub prop: Entity,
    /// The new state. Invite a touch only while it is [`PropState::Aligned`].
    pub state: PropState,
}

/// Redirection was turned on or off, or a reset began or ended.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StatusChanged {
    /// The user's entity.
    pub user: Entity,
    /// The new status. It displays as a sentence.
    pub status: Status,
}

#[derive(SystemParam)]
pub(crate) struct Announcer<'w> {
    pub warnings: MessageWriter<'w, StopWarning>,
    props: MessageWriter<'w, PropChanged>,
    started: MessageWriter<'w, ResetStarted>,
    ended: MessageWriter<'w, ResetEnded>,
    faults: MessageWriter<'w, TrackingFault>,
    doubts: MessageWriter<'w, RoomInDoubt>,
    statuses: MessageWriter<'w, StatusChanged>,
}

impl Announcer<'_> {
    pub fn event(&mut self, user: Entity, prop: Option<Entity>, event: Event) {
        match event {
            Event::Prop(state) => {
                _ = self
                    .props
                    .write_batch(prop.map(|prop| PropChanged { user, prop, state }))
            }
            Event::ResetStarted(cause) => _ = self.started.write(ResetStarted { user, cause }),
            Event::ResetEnded { completed, .. } => {
                _ = self.ended.write(ResetEnded { user, completed })
            }
            Event::Fault(fault) => _ = self.faults.write(TrackingFault { user, fault }),
            Event::RoomInDoubt => _ = self.doubts.write(RoomInDoubt { user }),
            _ => {}
        }
    }

    pub fn status(&mut self, user: Entity, status: Status) {
        self.statuses.write(StatusChanged { user, status });
    }
}
