//! Weighs the runtime's bounds against the room in use.
//!
//! A recentre can carry the bounds along, away from the real floor, and a reading can fail.
//! Neither may cost the player the right room, so a room that moves is kept, in doubt.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_core::{DVec2, Pose};
use redirect_steer::{Event, Fault, Room, RoomError};

use crate::{HeadPose, Steering};

/// Metres by which two readings of the same bounds may differ.
const NOISE: f64 = 0.05;

/// Its rooms lie in the frame of the room in use, which stays on the real floor.
#[derive(Component, Debug, Default)]
pub(crate) struct Bounds {
    /// The last good reading.
    latest: Option<Room>,
    /// The reading that is the room in use, while there is no other.
    adopted: Option<Arc<Room>>,
    /// A reading that would end the present doubt.
    awaited: Option<Room>,
    is_failing: bool,
    /// Whether they have moved against the floor. Their place then vouches for nothing.
    has_moved: bool,
    /// Whether the player has asked for them in place of the room in use.
    pub is_chosen: bool,
}

impl Bounds {
    /// The reading that a later launch can check the room in use by.
    pub fn witness(&self, steering: &Steering) -> Option<&Room> {
        (self.latest.as_ref()).filter(|_| !self.has_moved && !steering.is_room_in_doubt())
    }

    pub fn is_awaiting(&self) -> bool {
        self.awaited.is_some()
    }

    pub fn differ_from(&self, steering: &Steering) -> bool {
        let both = self.latest.as_ref().zip(steering.room());
        both.is_some_and(|(latest, room)| !is_alike(latest, room))
    }

    /// The last good reading in the tracking space as it is now.
    pub fn in_tracking(&self, steering: &Steering) -> Option<Arc<Room>> {
        let room = moved(self.latest.as_ref()?, steering.room_in_tracking());
        room.ok().map(Arc::new)
    }

    /// Puts the room in doubt until the runtime's bounds turn out to be these.
    pub fn doubt_until(&mut self, steering: &mut Steering, reading: Room) {
        steering.redirector.doubt_room();
        self.awaited = Some(reading);
    }

    /// Gives the redirector a room of the game's or the player's, or else the bounds.
    pub fn set_room(&mut self, steering: &mut Steering, area: Option<&Arc<Room>>) {
        if area.is_some() || self.adopted.is_none() {
            self.adopted = area.map_or_else(|| self.in_tracking(steering), |_| None);
        }
        let room = area.or(self.adopted.as_ref());
        if room.map(Arc::as_ptr) != steering.room().map(Arc::as_ptr) {
            self.latest = self.in_tracking(steering).map(Arc::unwrap_or_clone);
            self.awaited = None;
            steering.redirector.set_room(room.cloned());
        }
        steering.redirector.set_room_is_inner(area.is_none());
    }

    /// Makes the last reading the room in use, for the player to check.
    pub fn adopt_in_doubt(&mut self, steering: &mut Steering) {
        self.adopted = None;
        self.set_room(steering, None);
        steering.redirector.doubt_room();
    }

    /// Takes in the last frame's reading and faults.
    pub fn weigh(&mut self, steering: &mut Steering, head: &mut HeadPose) {
        let has_jumped =
            |frame: &redirect_steer::Frame| frame.events.contains(Event::Fault(Fault::Jump));
        if head.was_displaced
            || steering.last_frame().is_some_and(has_jumped)
            || !steering.is_room_in_doubt()
        {
            self.awaited = None;
        }
        let to_room = steering.room_in_tracking().inverse();
        match head
            .bounds
            .take()
            .map(|reading| moved(&reading?, to_room).ok())
        {
            None => {}
            Some(None) => self.fail(steering),
            Some(Some(reading)) => self.read(steering, reading),
        }
        if let Some(latest) = self.latest.as_ref().filter(|_| !self.is_failing)
            && self
                .awaited
                .take()
                .is_some_and(|awaited| is_alike(&awaited, latest))
        {
            steering.confirm_room();
        }
    }

    fn fail(&mut self, steering: &mut Steering) {
        let is_new = !std::mem::replace(&mut self.is_failing, true);
        if is_new
            && self.adopted.is_some()
            && !steering.is_room_in_doubt()
            && let Some(last) = self.latest.clone()
        {
            self.doubt_until(steering, last);
        }
    }

    fn read(&mut self, steering: &mut Steering, reading: Room) {
        self.is_failing = false;
        if self.latest.iter().any(|last| is_alike(last, &reading)) {
            return;
        }
        let Some(last) = self.latest.replace(reading.clone()) else {
            return;
        };
        let is_redrawn = !has_same_size(&last, &reading);
        self.has_moved |= !is_redrawn;
        match self.adopted {
            Some(_) if is_redrawn => self.adopt_in_doubt(steering),
            Some(_) => steering.redirector.doubt_room(),
            None => {}
        }
    }
}

/// Whether two outlines have the same corners, in whatever order.
fn is_alike(a: &Room, b: &Room) -> bool {
    let is_shared = |corner: &DVec2| {
        b.boundary()
            .iter()
            .any(|other| other.distance(*corner) < NOISE)
    };
    a.boundary().len() == b.boundary().len() && a.boundary().iter().all(is_shared)
}

fn has_same_size(a: &Room, b: &Room) -> bool {
    let [a, b] = [a, b].map(|room| {
        let ends = room
            .boundary()
            .iter()
            .zip(room.boundary().iter().cycle().skip(1));
        let mut walls: Vec<_> = ends.map(|(from, to)| from.distance(*to)).collect();
        walls.sort_by(f64::total_cmp);
        walls
    });
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() < NOISE)
}

/// A room carried from a frame into its parent's.
pub(crate) fn moved(room: &Room, frame: Pose) -> Result<Room, RoomError> {
    let carry = |ring: &[DVec2]| {
        ring.iter()
            .map(|&corner| frame.transform_point(corner))
            .collect()
    };
    Room::new(
        carry(room.boundary()),
        room.obstacles().iter().map(|ring| carry(ring)).collect(),
    )
}

/// Whether two frames are further apart than rounding leaves them.
pub(crate) fn is_shift(frame: Pose) -> bool {
    frame.position.length() > 1e-6 || frame.yaw.abs() > 1e-6
}
