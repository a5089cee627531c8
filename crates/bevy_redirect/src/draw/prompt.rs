//! What a game can change about the prompt.

use std::borrow::Cow;

use bevy::prelude::*;

use super::palette;

/// The look of a user's prompt: a sign ahead that says to stop, which way to turn and how far,
/// and when to go on, and the real walls drawn as a fence.
///
/// To replace it, turn [`sign`](Self::sign) off and show [`Steering`](crate::Steering)'s guidance yourself. The
/// built-in font has ASCII only.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct ResetPrompt {
    /// Whether to show the sign.
    pub sign: bool,
    /// Whether to show the real walls during a warning, and while the room is new or in doubt.
    pub walls: bool,
    /// Metres from the eyes to the sign.
    pub distance: f32,
    /// The sign's radius in metres.
    pub size: f32,
    /// The colour of warnings and walls.
    pub warning_colour: Color,
    /// The colour of everything else.
    pub calm_colour: Color,
    /// The colour that sets the sign off from the world.
    pub halo_colour: Color,
    /// Asks to stop.
    pub stop: Cow<'static, str>,
    /// Asks to turn left.
    pub turn_left: Cow<'static, str>,
    /// Asks to turn right.
    pub turn_right: Cow<'static, str>,
    /// Asks to walk back to clear floor.
    pub walk_back: Cow<'static, str>,
    /// Ends a reset.
    pub go_on: Cow<'static, str>,
    /// Says that the room may be misplaced.
    pub check_room: Cow<'static, str>,
}

impl Default for ResetPrompt {
    fn default() -> Self {
        Self {
            sign: true,
            walls: true,
            distance: 1.5,
            size: 0.16,
            warning_colour: palette::ORANGE,
            calm_colour: Color::WHITE,
            halo_colour: Color::srgb(0.02, 0.04, 0.08),
            stop: "Please stop".into(),
            turn_left: "Turn left".into(),
            turn_right: "Turn right".into(),
            walk_back: "Step this way".into(),
            go_on: "Walk on".into(),
            check_room: "Do these lines match your room?".into(),
        }
    }
}
