//! What a game can change about the prompt.

use std::borrow::Cow;
use std::panic::{RefUnwindSafe, UnwindSafe};

use bevy::prelude::*;

use crate::draw::palette;

/// The look of a user's prompt: the stop mark on the floor, a sign ahead that says to stop, which
/// way to turn and how far, and when to go on, and the real walls drawn as a fence.
///
/// Only the cameras below the user's entity see it, and any with a [`PromptViewer`]. It needs no
/// gizmos and no render layer, and nothing in the level hides it. To replace a part, turn it off
/// and show [`Steering`](crate::Steering)'s `guidance` or `stop_mark` yourself.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn restyle(mut prompt: Single<&mut ResetPrompt>) {
///     prompt.stop = "Bitte stehen bleiben".into();
///     prompt.mark_colour = Color::srgb(1.0, 0.8, 0.3);
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_redirect::draw::prompt"]
#[non_exhaustive]
pub struct ResetPrompt {
    /// Whether to show the sign.
    pub sign: bool,
    /// Whether to show the real walls during a warning or a fade, and while the room is new or in doubt.
    pub walls: bool,
    /// Whether to show the stop mark.
    pub mark: bool,
    /// Whether to show the real people who are near.
    pub people: bool,
    /// Whether to hide the world, in [`Self::halo_colour`], during a reset of the fading style.
    pub fade: bool,
    /// The stop mark's colour.
    pub mark_colour: Color,
    /// The radius of the stop mark's ring, in metres.
    pub mark_size: f32,
    /// The height of the rail behind the ring, as a share of the eyes' height; 0 for none. The
    /// floor within a step or two lies below a headset's view, and the rail does not.
    pub mark_rail: f32,
    /// The strength of the controllers' pulse at a warning, from 0 to 1.
    pub pulse: f32,
    /// The font of all words. The default one has ASCII only, and stands in while another loads.
    pub font: Handle<Font>,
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
    /// Asks to stop while the head is not tracked.
    pub tracking_lost: Cow<'static, str>,
    /// Invites a player who stands outside the headset's rectangle to come in.
    pub lead_in: Cow<'static, str>,
    /// Asks to stop for a real person.
    pub stop_for_person: Cow<'static, str>,
    /// Asks to let someone pass.
    pub wait: Cow<'static, str>,
    /// Asks to stop while the others in the room cannot hear where this player is.
    pub cut_off: Cow<'static, str>,
    /// Says for a few seconds that someone in the room has dropped out, or is not tracked or aligned.
    pub person_lost: Cow<'static, str>,
}

// Released programs may rely on these, which the font's handle would take away.
impl Unpin for ResetPrompt {}
impl UnwindSafe for ResetPrompt {}
impl RefUnwindSafe for ResetPrompt {}

impl Default for ResetPrompt {
    fn default() -> Self {
        Self {
            sign: true,
            walls: true,
            mark: true,
            people: true,
            fade: true,
            mark_colour: palette::SKY,
            mark_size: 0.25,
            mark_rail: 0.85,
            pulse: 0.6,
            font: default(),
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
            tracking_lost: "Please stop: tracking is lost".into(),
            lead_in: "The play area is this way".into(),
            stop_for_person: "Please stop: someone is near".into(),
            wait: "Please wait: someone is passing".into(),
            cut_off: "Please stop: the connection is lost".into(),
            person_lost: "Take care: we cannot tell where someone is".into(),
        }
    }
}

/// Lets a camera that is not below a user's entity see that user's prompt, as a spectator's does.
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component)]
#[non_exhaustive]
pub struct PromptViewer {
    /// The user's entity.
    #[entities]
    pub user: Entity,
}

impl PromptViewer {
    /// A viewer of this user's prompt.
    pub fn new(user: Entity) -> Self {
        Self { user }
    }
}
