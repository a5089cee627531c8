use redirect_core::{Pose, WalkError};
use redirect_steer::SettingsError;

/// Why a walk could not be made or simulated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SimError {
    /// A steering setting is out of its range.
    #[error(transparent)]
    Settings(#[from] SettingsError),
    /// The samples of a generated walk are no walk.
    #[error(transparent)]
    Walk(#[from] WalkError),
    /// The buffer leaves no floor.
    #[error(
        "no spot in the room is more than {clearance:.2} m from a wall, which leaves nowhere to \
         walk with a buffer of {buffer} m; use a larger room or a smaller buffer"
    )]
    RoomTooSmall {
        /// The room's greatest clearance in metres.
        clearance: f64,
        /// The buffer in metres.
        buffer: f64,
    },
    /// The starting pose is outside the room or in an obstacle.
    #[error(
        "the start {},{} is outside the room or inside an obstacle; give a spot on the free \
         floor, or leave it out", .0.position.x, .0.position.y
    )]
    StartOffFloor(Pose),
    /// The walkers cannot start clear of each other.
    #[error(
        "{players} players cannot stand apart in this room; give at most {fit}, or a larger room"
    )]
    TooCrowded {
        /// How many were asked for.
        players: usize,
        /// How many found a place.
        fit: usize,
    },
    /// The real pose at which the walk is to end is too near a wall, or off the floor.
    #[error(
        "the end {},{} is outside the room or within the buffer of {buffer} m; give the spot at \
         which the player stands to touch the prop, or a smaller buffer", .pose.position.x, .pose.position.y
    )]
    EndOffFloor {
        /// The pose asked for.
        pose: Pose,
        /// The buffer in metres.
        buffer: f64,
    },
    /// The walk is too fast to be on foot.
    #[error(
        "the walk moves at {speed:.1} m/s at t = {t}, which is not on foot; check that it is in \
         metres and seconds, and give each stretch between teleports its own track"
    )]
    TooFast {
        /// Seconds on the walk's clock.
        t: f64,
        /// Metres a second.
        speed: f64,
    },
    /// The length asked of a walker is not positive, or too great for one walk.
    #[error("a walk cannot be {metres} m long; ask for more than 0 and at most {max} m")]
    BadLength {
        /// The metres asked for.
        metres: f64,
        /// The most metres in one walk.
        max: f64,
    },
    /// No routes between random places were found.
    #[error("the level has no space to roam in; check its scale and its seed, or give a walk")]
    NowhereToGo,
    /// The walker has been kept from the walk for minutes.
    #[error("the walker is stuck at t = {0:.2} of the walk; try a larger room or a smaller buffer")]
    Stuck(f64),
    /// The caller stopped the run.
    #[error("the simulation was cancelled")]
    Cancelled,
}
