//! What the set-up asks, and what the player can answer.

use redirect_steer::Preset;

/// What the set-up is asking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetupStep {
    /// Whether to mark a room, as none is known.
    NoRoom,
    /// Whether the outline lies where the real room does.
    Check,
    /// Whether to mark the real room, as the player stands outside the headset's rectangle.
    Outside,
    /// For the room's corners, and then those of each piece of furniture.
    Marking,
    /// For a preset.
    Preset,
    /// Whether to try a reset.
    Practice,
    /// Nothing, while they make that reset.
    Practising,
    /// To stand on the next floor mark of a [`SharedRoom`](crate::SharedRoom).
    Align,
}

/// An answer in the set-up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SetupChoice {
    /// The outline is right.
    Confirm,
    /// Takes the headset's own bounds, where they differ from the outline.
    UseBounds,
    /// Starts marking the room.
    Mark,
    /// Takes back the last corner.
    Undo,
    /// Ends this outline, and starts a piece of furniture.
    Furniture,
    /// Makes the marks the room.
    Done,
    /// Drops the marks.
    Cancel,
    /// Takes a preset.
    Preset(Preset),
    /// Starts the practice reset.
    Practise,
    /// Ends the set-up.
    Skip,
    /// The player stands on the floor mark.
    OnMark,
}
