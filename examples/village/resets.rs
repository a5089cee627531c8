//! Shows what a game can do with resets: a fade, a bird, zones, a prop and a cable.

use bevy::prelude::*;
use bevy_redirect::editor::Editor;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_steer::PropState;
use bevy_redirect::{Lure, NoResetZone, RealProp};
use redirect_examples::MEETING_PLACE;

pub fn plugin(app: &mut App) {
    let read_keys = read_keys.run_if(|editor: Res<Editor>| !editor.is_open);
    app.add_systems(PostStartup, setup)
        .add_systems(Update, (read_keys, flap, light_lantern));
}

#[derive(Component)]
struct Bird;

/// Holds its side: 1 for the right.
#[derive(Component)]
struct Wing(f32);

/// Lit while a hand on the well would meet the real table.
#[derive(Component)]
struct Lantern;

fn setup(
    mut commands: Commands,
    well: Single<Entity, With<RealProp>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    let mut part = |shape: Mesh, offset: Vec3, base_color| {
        let paint = StandardMaterial {
            base_color,
            unlit: true,
            ..default()
        };
        let mesh = meshes.add(shape.translated_by(offset));
        (Mesh3d(mesh), MeshMaterial3d(materials.add(paint)))
    };
    let (red, gold) = (Color::srgb(0.85, 0.1, 0.1), Color::srgb(1.0, 0.8, 0.2));
    let body = Mesh::from(Sphere::new(0.06)).scaled_by(Vec3::new(1.0, 1.0, 2.0));
    let [left, right] = [-1.0, 1.0].map(|side| {
        let wing = Cuboid::new(0.2, 0.01, 0.1).into();
        (
            Wing(side),
            part(wing, Vec3::X * side * 0.13, red.darker(0.08)),
        )
    });
    let head = part(Sphere::new(0.045).into(), Vec3::new(0.0, 0.04, -0.12), red);
    let beak = part(
        Cuboid::new(0.02, 0.02, 0.06).into(),
        Vec3::new(0.0, 0.04, -0.18),
        gold,
    );
    let parts = children![left, right, head, beak];
    commands.spawn((Bird, part(body, Vec3::ZERO, red), Visibility::Hidden, parts));
    let lantern = part(Sphere::new(0.12).into(), Vec3::new(0.0, 1.3, -0.9), gold);
    commands.spawn((Lantern, lantern, Visibility::Hidden, ChildOf(*well)));
    // Someone stands there to be talked to.
    commands.spawn((
        NoResetZone::default(),
        Transform::from_translation(MEETING_PLACE),
    ));
}

fn read_keys(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    user: Single<(Entity, &mut RedirectedUser)>,
    bird: Single<(Entity, Has<Lure>), With<Bird>>,
) {
    let ((user, mut settings), (bird, is_luring)) = (user.into_inner(), *bird);
    if keys.just_pressed(KeyCode::KeyC) {
        settings.steering.cable = settings.steering.cable.xor(Some(2.0));
    }
    if keys.just_pressed(KeyCode::KeyR) {
        let (style, mut bird) = (&mut settings.steering.reset_style, commands.entity(bird));
        match *style {
            ResetStyle::Turn if is_luring => {
                bird.remove::<Lure>().insert(Visibility::Hidden);
                *style = ResetStyle::Fade;
            }
            ResetStyle::Turn => _ = bird.insert(Lure::new(user)),
            _ => *style = ResetStyle::Turn,
        }
    }
}

fn flap(time: Res<Time>, mut wings: Query<(&Wing, &mut Transform)>) {
    let angle = 0.3 + 0.6 * (time.elapsed_secs_wrapped() * 18.0).sin();
    for (Wing(side), mut transform) in &mut wings {
        transform.rotation = Quat::from_rotation_z(side * angle);
    }
}

fn light_lantern(users: Query<&Steering>, mut lantern: Single<&mut Visibility, With<Lantern>>) {
    let mut props = users.iter().filter_map(|user| user.prop_alignment());
    lantern.set_if_neq(match props.any(|prop| prop.state == PropState::Aligned) {
        true => Visibility::Inherited,
        false => Visibility::Hidden,
    });
}
