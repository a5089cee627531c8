//! The room that users share, and who is in it.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_steer::{Aligner, AlignmentError, Contact, PlayerId, Room, Roster};

/// A real room whose users avoid each other. Each has an [`InRoom`](crate::InRoom) that names this
/// entity, and sees where a real person is while that person is near.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::{InRoom, SharedRoom, prelude::*};
/// fn open_arena(mut commands: Commands) -> Result {
///     let room = commands.spawn(SharedRoom::new(Room::rectangle(10.0, 10.0)?)).id();
///     for _ in 0..4 {
///         commands.spawn((InRoom::new(room), children![TrackedHead]));
///     }
///     Ok(())
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(opaque, Component, Clone)]
#[require(Transform)]
pub struct SharedRoom {
    pub(crate) room: Arc<Room>,
    pub(super) aligner: Option<Aligner>,
    pub(super) roster: Roster,
    /// Those whom an entity of this app stands for.
    pub(super) local: Vec<PlayerId>,
}

impl SharedRoom {
    /// A room whose users all have its frame as their tracking space, as under one tracking system.
    pub fn new(room: impl Into<Arc<Room>>) -> Self {
        Self {
            room: room.into(),
            aligner: None,
            roster: default(),
            local: Vec::new(),
        }
    }

    /// The same room for headsets, which each have an origin of their own. A user is neither
    /// steered nor trusted until they have stood on these two marks: (x, z) in the room, in metres.
    pub fn with_marks(mut self, marks: [Vec2; 2]) -> Result<Self, AlignmentError> {
        self.aligner = Some(Aligner::new(marks.map(|mark| mark.as_dvec2()))?);
        Ok(self)
    }

    /// The walls and the furniture.
    pub fn room(&self) -> &Arc<Room> {
        &self.room
    }

    /// Everyone and everything in the room.
    pub fn roster(&self) -> &Roster {
        &self.roster
    }

    /// To [`remove`](Roster::remove) someone who has dropped out and left the floor, or to
    /// [`hear`](Roster::hear) news that came over a transport of the game's own.
    pub fn roster_mut(&mut self) -> &mut Roster {
        &mut self.roster
    }
}

/// Someone in a [`SharedRoom`] has come, dropped out, lost their tracking or alignment, or gone.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ContactChanged {
    /// The room's entity.
    pub room: Entity,
    /// Who it is.
    pub player: PlayerId,
    /// What is known of them now. It displays as a phrase.
    pub contact: Contact,
}

/// An id that no player who counts from 0 has.
pub(super) fn id_of(entity: Entity) -> PlayerId {
    PlayerId(entity.to_bits() | 1 << 63)
}
