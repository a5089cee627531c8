//! What a game sees of the set-up, and how far a user is in it.

use bevy::prelude::*;
use redirect_core::DVec2;
use redirect_steer::Preset;

use super::menu::Menu;
use super::steps::{SetupChoice, SetupStep};
use super::words::SetupWords;
use crate::{RedirectedUser, ResetPrompt};

/// Leads a user through the whole set-up: see the outline, confirm it or mark the room, choose a
/// preset, and try one reset. They are given a [`RoomSetup`] if they have none.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn on_menu_item(In(player): In<Entity>, mut commands: Commands) {
///     commands.write_message(StartSetup::new(player));
/// }
/// ```
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StartSetup {
    /// The user's entity.
    pub user: Entity,
}

impl StartSetup {
    /// The message for a user.
    pub fn new(user: Entity) -> Self {
        Self { user }
    }
}

/// A user's set-up is over, with or without a room.
#[derive(Message, Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SetupEnded {
    /// The user's entity.
    pub user: Entity,
    /// The preset that they chose, if they did, for the game to keep with its settings.
    pub preset: Option<Preset>,
}

/// The hand with which a user marks corners and chooses. The `openxr` feature's
/// `HandControllersPlugin` writes it, and so can a game. Without a tip, holding still does both.
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[non_exhaustive]
pub struct HandInput {
    /// The controller's tip in the tracking space, in metres, while it is tracked.
    pub tip: Option<Vec3>,
    /// Whether its trigger is held.
    pub trigger: bool,
}

/// Lets a user set their room up from inside the headset. An OpenXR tracking root is given one.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// # use bevy_redirect::RoomSetup;
/// fn translate(mut setup: Single<&mut RoomSetup>) {
///     setup.words.done = "Fertig".into();
/// }
/// ```
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component, Default)]
#[require(RedirectedUser, HandInput)]
pub struct RoomSetup {
    /// Whether it starts by itself: when there is no room, when the room is in doubt or not aligned,
    /// and once when the player stands outside the headset's rectangle. It does at first.
    pub automatic: bool,
    /// Seconds of holding still that choose or mark without a controller; 2 at first.
    pub dwell: f32,
    /// All that it says.
    pub words: SetupWords,
    #[reflect(ignore, clone)]
    pub(crate) menu: Menu,
    #[reflect(ignore, clone)]
    pub(crate) tip: Option<Vec3>,
    #[reflect(ignore, clone)]
    pub(super) visit: Option<Visit>,
    #[reflect(ignore, clone)]
    pub(super) answer: Option<SetupChoice>,
    #[reflect(ignore, clone)]
    pub(super) was_trigger_held: bool,
    /// Seconds for which there has been a reason to start.
    #[reflect(ignore, clone)]
    pub(super) due_for: f32,
    /// The questions that the player has waved away.
    #[reflect(ignore, clone)]
    pub(super) declined: Vec<SetupStep>,
}

/// One way through the set-up.
#[derive(Clone, Debug)]
pub(super) struct Visit {
    pub step: SetupStep,
    /// Whether it goes on to the preset and the practice once there is a room.
    pub is_whole: bool,
    pub is_menu_shown: bool,
    pub is_furniture: bool,
    pub has_bad_corners: bool,
    pub is_second_mark: bool,
    pub has_wrong_marks: bool,
    pub preset: Option<Preset>,
    /// What is being looked at, and for how many seconds.
    pub held: (Option<SetupChoice>, f32),
    /// A held gaze chooses once, and must then look away.
    pub is_spent: bool,
    /// Where the last corner was marked by standing. The next must be elsewhere.
    pub stood: Option<DVec2>,
}

impl Visit {
    pub fn new(step: SetupStep, is_whole: bool) -> Self {
        Self {
            step,
            is_whole,
            is_menu_shown: false,
            is_furniture: false,
            has_bad_corners: false,
            is_second_mark: false,
            has_wrong_marks: false,
            preset: None,
            held: (None, 0.0),
            is_spent: true,
            stood: None,
        }
    }
}

impl Default for RoomSetup {
    fn default() -> Self {
        Self {
            automatic: true,
            dwell: 2.0,
            words: default(),
            menu: default(),
            tip: None,
            visit: None,
            answer: None,
            was_trigger_held: false,
            due_for: 0.0,
            declined: Vec::new(),
        }
    }
}

impl RoomSetup {
    /// What it is asking, or `None` while it is not running. A game may pause meanwhile.
    pub fn step(&self) -> Option<SetupStep> {
        Some(self.visit.as_ref()?.step)
    }

    /// What can be chosen now, each with the middle of its button in the tracking space.
    pub fn choices(&self) -> impl Iterator<Item = (SetupChoice, Vec3)> {
        let choices = self.menu.choices.iter().enumerate();
        choices
            .filter(|(_, (_, is_enabled))| *is_enabled)
            .map(|(index, &(choice, _))| {
                let middle = self.menu.button(index).center().extend(0.0);
                (choice, self.menu.place() * middle)
            })
    }

    /// Answers for the player, from the game's own buttons. A choice that is not on offer is ignored.
    pub fn choose(&mut self, choice: SetupChoice) {
        self.answer = Some(choice);
    }

    /// Whether the menu is up. It makes way for a warning.
    pub(crate) fn shows_menu(&self) -> bool {
        self.visit.iter().any(|visit| visit.is_menu_shown)
    }

    /// The question, and how to answer it.
    pub(crate) fn question(&self, prompt: &ResetPrompt) -> String {
        let (words, Some(visit)) = (&self.words, &self.visit) else {
            return String::new();
        };
        let question = match visit.step {
            SetupStep::NoRoom => &words.no_room,
            SetupStep::Check => &prompt.check_room,
            SetupStep::Outside => &words.outside,
            SetupStep::Marking if visit.has_bad_corners => &words.bad_corners,
            SetupStep::Marking if visit.is_furniture => &words.furniture_corners,
            SetupStep::Marking => &words.corners,
            SetupStep::Align if visit.is_second_mark => &words.second_mark,
            SetupStep::Align if visit.has_wrong_marks => &words.wrong_marks,
            SetupStep::Align => &words.first_mark,
            SetupStep::Preset => &words.preset,
            SetupStep::Practice | SetupStep::Practising => &words.practice,
        };
        let how = match (visit.step == SetupStep::Marking, self.tip.is_some()) {
            (true, true) => &words.mark_by_trigger,
            (true, false) => &words.mark_by_standing,
            (false, true) => &words.choose_by_trigger,
            (false, false) => &words.choose_by_looking,
        };
        format!("{question}\n\n{how}")
    }
}
