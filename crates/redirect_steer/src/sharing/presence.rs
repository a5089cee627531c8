//! The message that players in one room send each other.

use std::fmt;

use redirect_core::{DVec2, Pose};
use serde::{Deserialize, Serialize};

use super::path::ExpectedPath;
use crate::safety::Claim;
use crate::tracking::MAX_COORDINATE;

/// Metres a second, metres of radius and seconds beyond which a message is nonsense.
pub(crate) const FASTEST: f64 = 20.0;
const LARGEST: f64 = 10.0;
const LATEST: f64 = 1e12;

/// Tells apart the players and the tracked things in a room. The game chooses them.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct PlayerId(pub u64);

impl fmt::Display for PlayerId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "player {}", self.0)
    }
}

/// What the sender of a [`Presence`] is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Activity {
    /// Free to walk, and warned of the others.
    Walking,
    /// Being stopped, turned or led back.
    Prompted,
    /// Waiting for a clear way.
    Waiting,
    /// Moving as it likes, like an attendant. Nobody warns it.
    Unsteered,
    /// Not tracked.
    NotTracked,
    /// Tracked in a space whose place in the room is unknown.
    NotAligned,
}

/// What one player tells the others in the room, some 30 times a second: their real pose, velocity
/// and planned path, in the room's frame.
///
/// Get it from [`Redirector::presence`](crate::Redirector::presence), carry it over any transport
/// with serde, and give it to [`Roster::hear`](crate::Roster::hear). It may be lost or overtaken.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Presence {
    /// Whom it is about.
    pub player: PlayerId,
    /// Seconds on the sender's own clock, which need not agree with any other.
    pub time: f64,
    /// What they are doing.
    pub activity: Activity,
    /// Metres from the head to the edge of the body.
    pub radius: f64,
    pub(crate) whereabouts: Option<Whereabouts>,
}

/// The last that is known for certain of where someone is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Whereabouts {
    /// Seconds by which this is older than its message.
    pub age: f64,
    pub head: Pose,
    pub velocity: DVec2,
    pub claim: Claim,
    pub path: ExpectedPath,
    /// Metres that they could walk before their next reset, which giving way would cost them.
    pub stake: f64,
}

impl Presence {
    /// Metres from a player's head to the edge of their body.
    pub const PLAYER_RADIUS: f64 = 0.3;
    /// Seconds for which a player may go unheard before they must be told to stop, with
    /// [`Redirector::set_cut_off`](crate::Redirector::set_cut_off). The others count on it.
    pub const CUT_OFF: f64 = 0.4;

    /// The real head, unless its place is unknown.
    pub fn head(&self) -> Option<Pose> {
        self.whereabouts.map(|known| known.head)
    }

    /// Its velocity in metres a second.
    pub fn velocity(&self) -> Option<DVec2> {
        self.whereabouts.map(|known| known.velocity)
    }

    /// The planned path.
    pub fn path(&self) -> Option<&ExpectedPath> {
        self.whereabouts.as_ref().map(|known| &known.path)
    }

    /// Checks that every number is one that a person in a room can have.
    pub fn validate(&self) -> Result<(), PresenceError> {
        let check = |field, value: f64, min: f64, max: f64| {
            let player = self.player;
            let error = PresenceError::OutOfRange {
                player,
                field,
                value,
                min,
                max,
            };
            (min..=max).contains(&value).then_some(()).ok_or(error)
        };
        let check_both = |field, vector: DVec2, most: f64| {
            check(field, vector.x, -most, most).and(check(field, vector.y, -most, most))
        };
        check("time", self.time, 0.0, LATEST)?;
        check("radius", self.radius, 0.0, LARGEST)?;
        let Some(known) = &self.whereabouts else {
            return Ok(());
        };
        check("age", known.age, 0.0, LATEST)?;
        check_both("position", known.head.position, MAX_COORDINATE)?;
        check("yaw", known.head.yaw, -MAX_COORDINATE, MAX_COORDINATE)?;
        check_both("velocity", known.velocity, FASTEST)?;
        let claim = &known.claim;
        check_both(
            "claim's origin",
            claim.origin - known.head.position,
            LARGEST,
        )?;
        check_both("claim's velocity", claim.velocity, MAX_COORDINATE)?;
        for value in [
            claim.top_speed,
            claim.acceleration,
            claim.reaction,
            claim.braking,
        ] {
            check("claim", value, 0.0, MAX_COORDINATE)?;
        }
        check("stake", known.stake, 0.0, MAX_COORDINATE)?;
        check(
            "path's seconds",
            known.path.seconds(),
            0.0,
            ExpectedPath::LONGEST,
        )?;
        (known.path.points()).try_for_each(|point| check_both("path", point, 2.0 * MAX_COORDINATE))
    }
}

/// Why a [`Roster`](crate::Roster) did not take some news.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum PresenceError {
    /// A number is NaN or absurd.
    #[error("the {field} of {player} is {value}: give a value from {min} to {max}")]
    OutOfRange {
        /// Whom the news is about.
        player: PlayerId,
        /// The number's name.
        field: &'static str,
        /// Its value.
        value: f64,
        /// The least value allowed.
        min: f64,
        /// The greatest value allowed.
        max: f64,
    },
    /// The roster has as many members as it takes.
    #[error("the room has no place for {0}: remove those who have left")]
    Full(PlayerId),
}
