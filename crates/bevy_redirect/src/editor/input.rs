//! Keeps the mouse and the keys from the game while the editor is open.

use bevy::input::InputSystems;
use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput, keyboard_input_system};
use bevy::input::mouse::{
    AccumulatedMouseMotion, AccumulatedMouseScroll, MouseButtonInput, MouseMotion, MouseWheel,
};
use bevy::prelude::*;
use bevy_egui::EguiPreUpdateSet;
use bevy_egui::input::EguiWantsInput;

use super::workflow::{Editor, is_open};

pub(super) fn plugin(app: &mut App) {
    // The state goes before any system of the game's sees it, and the messages once egui has them.
    let keys = take_keys.in_set(InputSystems).after(keyboard_input_system);
    let rest = (take_messages.run_if(is_open))
        .after(InputSystems)
        .after(EguiPreUpdateSet::ProcessInput);
    app.init_resource::<Keys>()
        .add_systems(PreUpdate, (keys, rest));
}

/// The editor's own view of the keyboard.
#[derive(Resource, Default)]
pub(super) struct Keys {
    /// None is held while a field is typed into.
    pub held: ButtonInput<KeyCode>,
    /// Whether the designer has lent the keys to the game, to move its player.
    pub are_lent: bool,
}

impl Keys {
    fn are_the_games(&self, wants: &EguiWantsInput) -> bool {
        self.are_lent && !wants.wants_keyboard_input()
    }
}

fn take_keys(
    mut editor: ResMut<Editor>,
    mut own: ResMut<Keys>,
    wants: Res<EguiWantsInput>,
    (mut strokes, mut blurs): (
        MessageReader<KeyboardInput>,
        MessageReader<KeyboardFocusLost>,
    ),
    (mut codes, mut keys): (ResMut<ButtonInput<KeyCode>>, ResMut<ButtonInput<Key>>),
) {
    let is_typing = editor.is_open && wants.wants_keyboard_input();
    for stroke in strokes.read().filter(|stroke| !stroke.repeat) {
        if stroke.state.is_pressed() {
            let is_text = is_typing && matches!(stroke.logical_key, Key::Character(_));
            editor.is_open ^= stroke.key_code == editor.key && !is_text;
            own.held.press(stroke.key_code);
        } else {
            own.held.reset(stroke.key_code);
        }
    }
    if blurs.read().count() > 0 || is_typing {
        own.held.reset_all();
    }
    if editor.is_open && !own.are_the_games(&wants) {
        codes.reset_all();
        keys.reset_all();
    }
}

fn take_messages(
    (own, wants): (Res<Keys>, Res<EguiWantsInput>),
    mut strokes: ResMut<Messages<KeyboardInput>>,
    mut buttons: ResMut<ButtonInput<MouseButton>>,
    mut clicks: ResMut<Messages<MouseButtonInput>>,
    (mut wheel, mut scroll): (ResMut<Messages<MouseWheel>>, ResMut<AccumulatedMouseScroll>),
    (mut moves, mut motion): (
        ResMut<Messages<MouseMotion>>,
        ResMut<AccumulatedMouseMotion>,
    ),
) {
    if !own.are_the_games(&wants) {
        strokes.clear();
    }
    buttons.reset_all();
    clicks.clear();
    wheel.clear();
    moves.clear();
    (scroll.delta, motion.delta) = (Vec2::ZERO, Vec2::ZERO);
}

#[cfg(test)]
mod tests {
    use bevy::input::{ButtonState, InputPlugin};

    use super::*;

    /// Presses a key, and says whether the game learns of it in any way.
    fn reaches_the_game(app: &mut App, key_code: KeyCode) -> bool {
        app.world_mut().write_message(KeyboardInput {
            key_code,
            logical_key: Key::Character("w".into()),
            state: ButtonState::Pressed,
            text: None,
            repeat: false,
            window: Entity::PLACEHOLDER,
        });
        app.update();
        let world = app.world();
        world.resource::<ButtonInput<KeyCode>>().pressed(key_code)
            || world.resource::<ButtonInput<Key>>().get_pressed().len() > 0
            || !world.resource::<Messages<KeyboardInput>>().is_empty()
    }

    #[test]
    fn keys_reach_the_game_only_while_the_editor_is_closed_or_lends_them() {
        let (is_open, key) = (false, KeyCode::F2);
        let mut app = App::new();
        app.add_plugins((InputPlugin, plugin))
            .init_resource::<EguiWantsInput>()
            .insert_resource(Editor { is_open, key });
        assert!(reaches_the_game(&mut app, KeyCode::KeyA));
        assert!(!reaches_the_game(&mut app, key));
        assert!(!reaches_the_game(&mut app, KeyCode::KeyW));
        assert!(app.world().resource::<Keys>().held.pressed(KeyCode::KeyW));
        app.world_mut().resource_mut::<Keys>().are_lent = true;
        assert!(reaches_the_game(&mut app, KeyCode::KeyS));
    }
}
