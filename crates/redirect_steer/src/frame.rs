use std::fmt;

use redirect_core::{DVec2, Pose, wrap_angle, yaw_of};
use serde::{Deserialize, Serialize};

use crate::{Gains, PropState, Room};

/// What one [`step`](crate::Redirector::step) did.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Frame {
    /// The head in the virtual world, or `None` while it is not tracked.
    pub virtual_head: Option<Pose>,
    /// The gains that were applied to this frame's motion; neutral in the turn of a reset.
    pub gains: Gains,
    /// Radians by which the virtual turn exceeded the real one, in a reset too.
    pub injected_turn: f64,
    /// Metres from the head to the nearest real wall, negative outside; `None` if unknown.
    pub clearance: Option<f64>,
    /// What happened.
    pub events: Events,
}

/// Something that happened in a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// The user is asked to stop for a reset.
    ResetStarted(ResetCause),
    /// The reset is over.
    ResetEnded {
        /// Whether the turn was finished. If not, the user walked clear or steering was stopped.
        completed: bool,
    },
    /// The tracking or the clock misbehaved, and nothing was injected.
    Fault(Fault),
    /// The room may no longer lie where it did. See [`Redirector::confirm_room`](crate::Redirector::confirm_room).
    RoomInDoubt,
    /// The goal's [prop](crate::Goal::prop) has come into this state.
    Prop(PropState),
}

/// Who started a reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ResetCause {
    /// The safety rule: the user was closing in on a wall.
    Safety,
    /// The controller, ahead of need.
    Planned,
    /// The user, by coming to rest at the end of their way.
    Mark,
    /// The game, by [`Redirector::request_reset`](crate::Redirector::request_reset).
    Requested,
    /// The twist in the [cable](crate::SteerSettings::cable).
    Cable,
}

/// A frame whose motion cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Fault {
    /// There is no head pose any more. Reported once for each loss.
    TrackingLost,
    /// The head pose holds NaN or nonsense. It counts as lost tracking.
    InvalidPose,
    /// The head moved faster than a person can.
    Jump,
    /// The frame took too long, or its length is not a time.
    LongFrame,
}

/// The events of one frame, in order, held without allocating.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Events([Option<Event>; 6]);

impl Events {
    pub(crate) fn push(&mut self, event: Event) {
        if let Some(free) = self.0.iter_mut().find(|slot| slot.is_none()) {
            *free = Some(event);
        }
    }

    /// The events.
    pub fn iter(&self) -> impl Iterator<Item = Event> + use<> {
        self.into_iter()
    }

    /// Whether this event is among them.
    pub fn contains(&self, event: Event) -> bool {
        self.0.contains(&Some(event))
    }
}

impl IntoIterator for Events {
    type Item = Event;
    type IntoIter = std::iter::Flatten<std::array::IntoIter<Option<Event>, 6>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().flatten()
    }
}

/// What a [`Redirector`](crate::Redirector) is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// No gains are applied.
    Off(OffReason),
    /// Gains are applied as the user walks.
    Steering,
    /// The user is being stopped or turned.
    Resetting,
    /// The user is off the free floor or too near a wall, and is being guided back.
    Returning,
}

/// Why no gains are applied. Warnings go on wherever there is a room and a tracked head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum OffReason {
    /// No play area is known.
    NoRoom,
    /// The head is not tracked.
    NotTracked,
    /// The settings fail [`SteerSettings::validate`](crate::SteerSettings::validate).
    InvalidSettings,
    /// The buffer leaves no floor to walk on.
    RoomTooSmall,
    /// The game has paused redirection.
    Paused,
    /// The tracking space may have moved against the room. Resets go on.
    RoomInDoubt,
    /// A system menu has the focus.
    Unfocused,
    /// The user stays outside a room that is only the inner part of their floor.
    OutsideRoom,
    /// The user shares the room, and their tracking space has to be aligned with it.
    NotAligned,
    /// The others in the room cannot hear the user, who is told to stop.
    CutOff,
}

impl fmt::Display for OffReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::NoRoom => "no play area is known: set up the headset's boundary or mark the room",
            Self::NotTracked => "the head is not tracked",
            Self::InvalidSettings => "a steering setting is out of its range",
            Self::RoomTooSmall => "the play area has no floor clear of the buffer along its walls",
            Self::Paused => "redirection is paused",
            Self::RoomInDoubt => "the play area may have moved: confirm it or mark it again",
            Self::Unfocused => "a system menu has the focus",
            Self::NotAligned => "the shared room is not aligned: stand on its two floor marks",
            Self::CutOff => "the other players cannot be reached: stand still until they can",
            Self::OutsideRoom => {
                "the user is outside the play area: step into it, or mark the whole room"
            }
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Off(reason) => write!(f, "off: {reason}"),
            Self::Steering => f.write_str("steering"),
            Self::Resetting => f.write_str("resetting"),
            Self::Returning => f.write_str("guiding the user back into the play area"),
        }
    }
}

/// What to show the user. A bearing is in radians from where the head faces, positive to the left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Guidance {
    /// Nothing: they may walk as they like.
    #[default]
    None,
    /// Stop: a wall or a person is near, a reset is due, or the tracking is lost.
    Stop {
        /// The bearing of the nearest wall, or of the person.
        bearing: f64,
        /// Metres to it.
        clearance: f64,
    },
    /// Turn on the spot.
    Turn {
        /// Real radians still to turn, positive to the left.
        remaining: f64,
        /// How much of the turn is done, from 0 to 1.
        progress: f64,
    },
    /// Walk to a clear spot.
    WalkBack {
        /// The bearing of the spot.
        bearing: f64,
        /// Real metres to it.
        distance: f64,
    },
    /// They may walk on. It lasts a second.
    GoOn,
}

impl Guidance {
    pub(crate) fn stop(room: &Room, head: Pose) -> Self {
        Self::Stop {
            bearing: bearing_to(room.nearest_wall(head.position), head),
            clearance: room.clearance(head.position),
        }
    }

    pub(crate) fn walk_back(spot: DVec2, head: Pose) -> Self {
        Self::WalkBack {
            bearing: bearing_to(spot, head),
            distance: spot.distance(head.position),
        }
    }
}

fn bearing_to(spot: DVec2, head: Pose) -> f64 {
    wrap_angle(yaw_of(spot - head.position) - head.yaw)
}
