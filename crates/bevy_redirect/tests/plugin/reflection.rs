//! What inspectors and scenes see.

use bevy::prelude::*;
use bevy::reflect::serde::{ReflectDeserializer, ReflectSerializer};
use bevy_redirect::prelude::*;
use bevy_redirect::{NoResetZone, RoomSetup};
use serde::de::DeserializeSeed;

use crate::support::{Game, room};

#[test]
fn settings_are_edited_by_path_and_take_effect() {
    let mut game = Game::new(room(4.0));
    game.frame();
    *game
        .get_mut::<RedirectedUser>()
        .path_mut("steering.limits.radius")
        .unwrap() = 30.0_f64;
    *game
        .get_mut::<RedirectedUser>()
        .path_mut("prediction.horizon")
        .unwrap() = 9.0_f64;
    game.frame();
    assert_eq!(game.get::<Steering>().settings().limits.radius, 30.0);
}

/// Takes a component through the text of a scene, by the registry alone.
fn through_a_scene<C: Reflect + FromReflect>(component: &C) -> C {
    let game = Game::new(());
    let registry = game.app.world().resource::<AppTypeRegistry>().read();
    let id = std::any::TypeId::of::<C>();
    assert!(registry.get_type_data::<ReflectComponent>(id).is_some());
    let text = ron::to_string(&ReflectSerializer::new(component, &registry)).unwrap();
    let mut reader = ron::Deserializer::from_str(&text).unwrap();
    let read = ReflectDeserializer::new(&registry).deserialize(&mut reader);
    C::from_reflect(&*read.unwrap()).unwrap()
}

#[test]
fn a_scene_holds_a_users_settings_room_and_words() {
    let mut user = RedirectedUser::new(Preset::Home.settings());
    user.prediction.horizon = 9.0;
    let read = through_a_scene(&user);
    assert_eq!(
        (read.steering, read.prediction),
        (user.steering, user.prediction)
    );
    assert_eq!(through_a_scene(&room(3.0)).0, room(3.0).0);
    assert_eq!(through_a_scene(&NoResetZone::new(2.0)).radius, 2.0);
    let mut setup = RoomSetup::default();
    setup.words.done = "Fertig".into();
    assert_eq!(through_a_scene(&setup).words.done, "Fertig");
}
