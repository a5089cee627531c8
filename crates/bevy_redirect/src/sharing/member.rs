//! A user of a shared room, and how their tracking space is aligned with it.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_steer::{Aligner, AlignmentError, PlayerId, Room};

use super::room::{SharedRoom, id_of};
use crate::{HeadPose, RedirectedUser, Steering};

/// Puts a user in a [`SharedRoom`], which takes the place of their own room once they are aligned.
/// Removing it tells the others that they have left the floor.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[require(RedirectedUser)]
pub struct InRoom {
    /// The room's entity.
    #[entities]
    pub room: Entity,
    /// Their number, which every app on a network must agree on. With one app it can be `None`.
    pub player: Option<u64>,
    #[reflect(ignore, clone)]
    alignment: Alignment,
}

#[derive(Clone, Debug, Default)]
struct Alignment {
    /// The room that the rest is about.
    room: Option<Arc<Room>>,
    /// It is there while they are not aligned.
    aligner: Option<Aligner>,
    is_on_mark: bool,
    error: Option<AlignmentError>,
}

impl InRoom {
    /// A user of the room on this entity.
    pub fn new(room: Entity) -> Self {
        Self {
            room,
            player: None,
            alignment: default(),
        }
    }

    /// The same user under a number, for a network.
    pub fn as_player(self, PlayerId(number): PlayerId) -> Self {
        let player = Some(number);
        Self { player, ..self }
    }

    /// The mark to stand on, 0 or 1, while the user is not aligned. A
    /// [`RoomSetup`](crate::RoomSetup) asks for it by itself.
    pub fn next_mark(&self) -> Option<usize> {
        self.alignment.aligner.as_ref().map(Aligner::next_mark)
    }

    /// Says that the user's head is over the next mark now.
    pub fn stand_on_mark(&mut self) {
        self.alignment.is_on_mark = true;
    }

    /// Why the last two marks were refused, until the first is stood on again.
    pub fn alignment_error(&self) -> Option<&AlignmentError> {
        self.alignment.error.as_ref()
    }

    pub(crate) fn id(&self, user: Entity) -> PlayerId {
        self.player.map_or(id_of(user), PlayerId)
    }

    /// Takes the alignment a step further, and gives the shared room if it is the one to use.
    pub(crate) fn align<'a>(
        &mut self,
        shared: &'a SharedRoom,
        head: &HeadPose,
        steering: &mut Steering,
    ) -> Option<&'a Arc<Room>> {
        let Some(unused) = &shared.aligner else {
            if std::mem::take(&mut self.alignment).room.is_some() {
                steering.redirector.waive_alignment();
            }
            return Some(&shared.room);
        };
        let is_shared = |room: &Arc<Room>| Arc::ptr_eq(room, &shared.room);
        let own = &mut self.alignment;
        if !own.room.as_ref().is_some_and(is_shared) {
            (own.room, own.aligner) = (Some(Arc::clone(&shared.room)), None);
            steering.redirector.require_alignment();
        }
        let is_on_mark = std::mem::take(&mut own.is_on_mark);
        if steering.recentred.is_some() || head.was_recentred || steering.is_aligned() {
            own.aligner = None;
        }
        if !steering.is_aligned() {
            let aligner = own.aligner.get_or_insert(*unused);
            if let Some(head) = head.pose.filter(|_| is_on_mark) {
                let result = aligner.stand(head);
                if let Ok(Some(pose)) = result {
                    steering.redirector.align(Arc::clone(&shared.room), pose);
                    own.aligner = None;
                }
                own.error = result.err().inspect(|error| warn!("{error}"));
            }
        }
        // After a recentre it is still the best guess at the walls.
        steering
            .room()
            .is_some_and(is_shared)
            .then_some(&shared.room)
    }
}
