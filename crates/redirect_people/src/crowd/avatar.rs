use redirect_core::{DVec2, DVec3};
use redirect_map::Location;

use super::Roaming;

/// Names an [`Avatar`] within its [`Crowd`](crate::Crowd). It is never given out again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AvatarId(pub(super) u64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trip {
    Resting {
        until: f64,
    },
    /// Whoever has been on the way longest has the right of way.
    Walking {
        since: f64,
    },
}

/// An avatar that gets nowhere turns back for a little, and then tries again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setback {
    /// `None` if it was given up.
    pub goal: Option<Location>,
    pub tries: u32,
    pub is_retreating: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MakingWay {
    pub refuge: DVec2,
    pub rank: Rank,
    pub until: f64,
}

/// The lesser goes first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Rank {
    pub since: f64,
    pub owner: u64,
    /// How many have handed the rank on.
    pub hands: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Neighbour {
    pub index: usize,
    /// One who is not in sight is not foreseen, but may still be met at a corner.
    pub in_sight: bool,
}

/// One member of a [`Crowd`](crate::Crowd).
#[derive(Clone, Debug)]
pub struct Avatar {
    pub(super) id: AvatarId,
    pub(super) location: Location,
    pub(super) point: DVec3,
    pub(super) velocity: DVec2,
    pub(super) yaw: f64,
    pub(super) roaming: Roaming,
    /// The speed that it likes, in metres a second.
    pub(super) pace: f64,
    /// Its pace over the mean of its kind.
    pub(super) briskness: f64,
    pub(super) trip: Trip,
    pub(super) errand: Option<Location>,
    /// The places still to pass, the next one last.
    pub(super) way: Vec<Location>,
    /// How many places at the far end of the way are still to be replaced by footsteps.
    pub(super) unplanned: usize,
    pub(super) arrivals: u32,
    pub(super) goals_given_up: u32,
    /// Grows by a second each second without headway, and shrinks with it.
    pub(super) held_up: f64,
    pub(super) setback: Option<Setback>,
    /// How many goals in a row it has passed over, as the way there was busy.
    pub(super) hesitations: u32,
    pub(super) making_way: Option<MakingWay>,
    pub(super) neighbours: Vec<Neighbour>,
    pub(super) next_look: f64,
}

impl Avatar {
    pub(super) fn new(id: AvatarId, location: Location, point: DVec3, roaming: Roaming) -> Self {
        Self {
            id,
            location,
            point,
            velocity: DVec2::ZERO,
            yaw: 0.0,
            roaming,
            pace: 0.0,
            briskness: 1.0,
            trip: Trip::Resting { until: 0.0 },
            errand: None,
            way: Vec::new(),
            unplanned: 0,
            arrivals: 0,
            goals_given_up: 0,
            held_up: 0.0,
            setback: None,
            hesitations: 0,
            making_way: None,
            neighbours: Vec::new(),
            next_look: 0.0,
        }
    }

    /// Its name in the crowd.
    pub fn id(&self) -> AvatarId {
        self.id
    }

    /// Where it is on the mesh.
    pub fn location(&self) -> Location {
        self.location
    }

    /// Where its feet are, in metres.
    pub fn point(&self) -> DVec3 {
        self.point
    }

    /// (x, z) in metres a second.
    pub fn velocity(&self) -> DVec2 {
        self.velocity
    }

    /// The way it faces in radians, which turns smoothly toward the way it goes.
    pub fn yaw(&self) -> f64 {
        self.yaw
    }

    /// The places that it still means to pass, from the next one to its goal. None at rest.
    pub fn way_ahead(&self) -> impl ExactSizeIterator<Item = Location> + '_ {
        self.way.iter().rev().copied()
    }

    /// How many goals it has reached.
    pub fn arrivals(&self) -> u32 {
        self.arrivals
    }

    /// How many goals it has given up, after it was held up on three tries.
    pub fn goals_given_up(&self) -> u32 {
        self.goals_given_up
    }

    pub(super) fn rest_until(&mut self, until: f64) {
        (self.trip, self.held_up) = (Trip::Resting { until }, 0.0);
        self.way.clear();
        self.unplanned = 0;
    }

    /// The velocity that it would have if it were alone.
    pub(super) fn wish(&self) -> DVec2 {
        /// Seconds in which it means to cover the last stretch, so that it slows down.
        const BRAKING: f64 = 0.5;
        let (aim, stops) = match (&self.making_way, &self.way[..]) {
            (Some(making_way), _) => (making_way.refuge, true),
            (None, [.., next]) => (next.position, self.way.len() == 1),
            (None, []) => return DVec2::ZERO,
        };
        let offset = aim - self.location.position;
        if stops {
            (offset / BRAKING).clamp_length_max(self.pace)
        } else {
            offset.normalize_or_zero() * self.pace
        }
    }
}
