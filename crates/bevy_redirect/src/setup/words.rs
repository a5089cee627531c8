//! All that the set-up says.

use std::borrow::Cow;

use bevy::prelude::*;
use redirect_steer::Preset;

use super::steps::SetupChoice;

/// The set-up's words, in English at first. Its font, its colours and the question about the
/// outline are those of the user's [`ResetPrompt`](crate::ResetPrompt).
#[derive(Clone, Debug, Reflect)]
#[reflect(Default)]
#[non_exhaustive]
pub struct SetupWords {
    /// Says that no room is known.
    pub no_room: Cow<'static, str>,
    /// Offers to mark a room that is larger than the headset's rectangle.
    pub outside: Cow<'static, str>,
    /// Asks for the room's corners.
    pub corners: Cow<'static, str>,
    /// Asks for the corners of a piece of furniture.
    pub furniture_corners: Cow<'static, str>,
    /// Says that the marks make no room.
    pub bad_corners: Cow<'static, str>,
    /// Says how to mark a corner with a controller.
    pub mark_by_trigger: Cow<'static, str>,
    /// Says how to mark a corner without one.
    pub mark_by_standing: Cow<'static, str>,
    /// Says how to choose with a controller.
    pub choose_by_trigger: Cow<'static, str>,
    /// Says how to choose without one.
    pub choose_by_looking: Cow<'static, str>,
    /// Asks for a preset.
    pub preset: Cow<'static, str>,
    /// Offers the practice reset.
    pub practice: Cow<'static, str>,
    /// Asks to stand on the first floor mark of a shared room.
    pub first_mark: Cow<'static, str>,
    /// Asks to stand on the second.
    pub second_mark: Cow<'static, str>,
    /// Says that the two were not as far apart as the marks are, and asks for the first again.
    pub wrong_marks: Cow<'static, str>,
    /// Names [`SetupChoice::OnMark`].
    pub on_mark: Cow<'static, str>,
    /// Names [`SetupChoice::Confirm`].
    pub confirm: Cow<'static, str>,
    /// Names [`SetupChoice::UseBounds`].
    pub use_bounds: Cow<'static, str>,
    /// Names [`SetupChoice::Mark`].
    pub mark: Cow<'static, str>,
    /// Names [`SetupChoice::Undo`].
    pub undo: Cow<'static, str>,
    /// Names [`SetupChoice::Furniture`].
    pub furniture: Cow<'static, str>,
    /// Names [`SetupChoice::Done`].
    pub done: Cow<'static, str>,
    /// Names [`SetupChoice::Cancel`].
    pub cancel: Cow<'static, str>,
    /// Names [`SetupChoice::Practise`].
    pub practise: Cow<'static, str>,
    /// Names [`SetupChoice::Skip`].
    pub skip: Cow<'static, str>,
    /// Names [`Preset::Subtle`].
    pub subtle: Cow<'static, str>,
    /// Names [`Preset::Standard`].
    pub standard: Cow<'static, str>,
    /// Names [`Preset::Home`].
    pub home: Cow<'static, str>,
    /// Names [`Preset::Arena`].
    pub arena: Cow<'static, str>,
}

impl Default for SetupWords {
    fn default() -> Self {
        Self {
            no_room: "Show the game where you can walk. Keep your headset's own boundary on.".into(),
            outside: "Your room seems larger than these lines. Mark it, and you will stop less often.".into(),
            corners: "Go to each corner of your free floor in turn.".into(),
            furniture_corners: "Go to each corner of one piece of furniture.".into(),
            bad_corners: "These lines cross, or leave too little floor. Undo a corner, or add one.".into(),
            mark_by_trigger: "Hold the controller over it and pull the trigger.".into(),
            mark_by_standing: "Stand still there until the ring is full.".into(),
            choose_by_trigger: "Look up at a choice and pull the trigger.".into(),
            choose_by_looking: "Look up at a choice and hold still.".into(),
            preset: "How much may the world move under you? Subtle is the gentlest. Home makes your steps longer, for small rooms. Arena is for large ones.".into(),
            practice: "When a ring with a rail appears, stop in it. An arrow then turns you on the spot.".into(),
            first_mark: "Others share this room, and cannot avoid you yet. Stand upright on floor mark 1.".into(),
            second_mark: "Now stand upright on floor mark 2.".into(),
            wrong_marks: "Those places were not as far apart as the marks are. Stand on floor mark 1 again.".into(),
            on_mark: "I am on it".into(),
            confirm: "Yes".into(),
            use_bounds: "Headset's boundary".into(),
            mark: "Mark my room".into(),
            undo: "Undo".into(),
            furniture: "Add furniture".into(),
            done: "Done".into(),
            cancel: "Cancel".into(),
            practise: "Try a turn".into(),
            skip: "Not now".into(),
            subtle: "Subtle".into(),
            standard: "Standard".into(),
            home: "Home".into(),
            arena: "Arena".into(),
        }
    }
}

impl SetupWords {
    pub(crate) fn of(&self, choice: SetupChoice) -> &str {
        match choice {
            SetupChoice::Confirm => &self.confirm,
            SetupChoice::UseBounds => &self.use_bounds,
            SetupChoice::Mark => &self.mark,
            SetupChoice::Undo => &self.undo,
            SetupChoice::Furniture => &self.furniture,
            SetupChoice::Done => &self.done,
            SetupChoice::Cancel => &self.cancel,
            SetupChoice::Practise => &self.practise,
            SetupChoice::OnMark => &self.on_mark,
            SetupChoice::Skip => &self.skip,
            SetupChoice::Preset(Preset::Subtle) => &self.subtle,
            SetupChoice::Preset(Preset::Standard) => &self.standard,
            SetupChoice::Preset(Preset::Home) => &self.home,
            SetupChoice::Preset(Preset::Arena) => &self.arena,
            SetupChoice::Preset(other) => other.name(),
        }
    }
}
