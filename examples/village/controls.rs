//! The window: its keys, its camera and the walker's marker.

use bevy::prelude::*;
use bevy_redirect::editor::{Editor, RoomInset};
use bevy_redirect::people::Populace;
use bevy_redirect::prelude::*;
use bevy_redirect::{Destination, PromptViewer};

use redirect_examples::MEETING_PLACE;
use redirect_examples::pavilion::BEFORE_LIFT;

use crate::errand::WantsErrand;
use crate::walker::WantsWalk;

const KEYS: &str = "Tab: autopilot or keyboard (W A S D)\nV: view    O: overlay    Space: faster\nN: pause at the next mark or turn\nP: preset    B: drawbridge    F2: editor\nR: arrow, bird or fade    C: cable\nG: errand to the well    T: teleport\nL: go to the lift, by keyboard";

pub fn plugin(app: &mut App) {
    app.init_resource::<Choices>()
        .add_systems(Startup, setup)
        .add_systems(
            Update,
            (
                read_keys.run_if(|editor: Res<Editor>| !editor.is_open),
                obey,
                pace,
                aim_camera,
            )
                .chain(),
        );
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Viewpoint {
    #[default]
    Above,
    Eyes,
    Square,
    Village,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Moment {
    Mark,
    Turn,
}

#[derive(Resource, Default)]
struct Choices {
    pause_at: Option<Moment>,
    viewpoint: Viewpoint,
    is_by_keyboard: bool,
    is_fast: bool,
    is_drawbridge_up: bool,
}

fn setup(
    mut commands: Commands,
    user: Single<Entity, With<RedirectedUser>>,
    mut gizmos: ResMut<GizmoConfigStore>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
) {
    gizmos.config_mut::<RedirectGizmos>().0.enabled = true;
    let mut inset = RoomInset::new(*user);
    inset.caption = KEYS.into();
    commands.spawn((Camera3d::default(), inset, PromptViewer::new(*user)));
    let mut part = |shape: Mesh, colour: Color, y, z| {
        (
            Mesh3d(meshes.add(shape)),
            MeshMaterial3d(materials.add(colour)),
            Transform::from_xyz(0.0, y, z),
        )
    };
    let figure = children![
        part(Capsule3d::new(0.2, 1.05).into(), Color::WHITE, -0.9, 0.0),
        part(Sphere::new(0.13).into(), Color::WHITE, 0.0, 0.0),
        part(
            Cuboid::new(0.22, 0.1, 0.12).into(),
            Color::BLACK,
            0.01,
            -0.11
        ),
    ];
    commands.spawn((TrackedHead, Visibility::default(), ChildOf(*user), figure));
}

fn read_keys(
    mut commands: Commands,
    keys: Res<ButtonInput<KeyCode>>,
    mut choices: ResMut<Choices>,
    mut gizmos: ResMut<GizmoConfigStore>,
    assets: Res<AssetServer>,
    mut populace: ResMut<Populace>,
    user: Single<(
        Entity,
        &HeadPose,
        &mut SimulatedUser,
        &mut RedirectedUser,
        &mut ActiveBake,
    )>,
) {
    let (user, head, mut walker, mut settings, mut bake) = user.into_inner();
    walker.drive_by_keys(&keys);
    for key in keys.get_just_pressed() {
        match key {
            KeyCode::Tab if choices.is_by_keyboard => {
                choices.is_by_keyboard = false;
                commands.entity(user).insert(WantsWalk);
            }
            KeyCode::Tab | KeyCode::KeyL => {
                if *key == KeyCode::KeyL {
                    commands.entity(user).insert(BEFORE_LIFT);
                }
                (choices.is_by_keyboard, choices.viewpoint) = (true, Viewpoint::Eyes);
                *walker = SimulatedUser::driven(head.pose().unwrap_or_default());
            }
            KeyCode::KeyG => {
                let is_walked = !choices.is_by_keyboard;
                commands.entity(user).insert(WantsErrand { is_walked });
            }
            KeyCode::KeyT => {
                choices.is_by_keyboard = false;
                commands.entity(user).insert(WantsWalk);
            }
            KeyCode::KeyV => {
                choices.viewpoint = match choices.viewpoint {
                    Viewpoint::Above => Viewpoint::Eyes,
                    Viewpoint::Eyes => Viewpoint::Square,
                    Viewpoint::Square => Viewpoint::Village,
                    Viewpoint::Village => Viewpoint::Above,
                }
            }
            KeyCode::KeyO => gizmos.config_mut::<RedirectGizmos>().0.enabled ^= true,
            KeyCode::Space if choices.pause_at.is_some() => choices.pause_at = None,
            KeyCode::Space => choices.is_fast ^= true,
            KeyCode::KeyN if choices.pause_at == Some(Moment::Mark) => {
                choices.pause_at = Some(Moment::Turn)
            }
            KeyCode::KeyN => choices.pause_at = Some(Moment::Mark),
            KeyCode::KeyP => {
                let now = Preset::ALL
                    .iter()
                    .position(|&preset| Some(preset) == settings.steering.preset());
                settings
                    .set_preset(Preset::ALL[now.map_or(0, |now| (now + 1) % Preset::ALL.len())]);
            }
            KeyCode::KeyB => {
                choices.is_drawbridge_up ^= true;
                let name = if choices.is_drawbridge_up {
                    "village.drawbridge-up.bake.ron"
                } else {
                    "village.bake.ron"
                };
                bake.0 = assets.load(name);
                populace.bake = bake.0.clone();
                if !choices.is_by_keyboard {
                    commands.entity(user).insert(WantsWalk);
                }
            }
            _ => {}
        }
    }
}

fn obey(
    mut commands: Commands,
    choices: Res<Choices>,
    editor: Res<Editor>,
    user: Single<(Entity, &SimulatedUser, &mut ResetPrompt, Has<Destination>)>,
    mut figure: Single<&mut Visibility, With<TrackedHead>>,
    mut nodes: Query<(&Name, &mut Transform)>,
    mut hinge: Local<Option<Quat>>,
) {
    let (user, walker, mut prompt, is_on_errand) = user.into_inner();
    if walker.is_finished() && !is_on_errand {
        commands.entity(user).insert(WantsWalk);
    }
    let is_inside = choices.viewpoint == Viewpoint::Eyes && !editor.is_open;
    (prompt.sign, prompt.walls, prompt.fade) = (is_inside, is_inside, is_inside);
    figure.set_if_neq(if is_inside {
        Visibility::Hidden
    } else {
        Visibility::Inherited
    });
    for (name, mut leaf) in nodes.iter_mut().filter(|_| choices.is_changed()) {
        if name.as_str() == "Drawbridge" {
            let angle = if choices.is_drawbridge_up { 1.2 } else { 0.0 };
            leaf.rotation = *hinge.get_or_insert(leaf.rotation) * Quat::from_rotation_z(angle);
        }
    }
}

fn pace(choices: Res<Choices>, user: Single<(&mut SimulatedUser, &Steering)>) {
    let (mut walker, steering) = user.into_inner();
    let moment = match (steering.guidance(), steering.stop_mark()) {
        (Guidance::None, Some(mark)) if mark.distance > 0.7 => Some(Moment::Mark),
        (Guidance::Turn { progress, .. }, _) if progress > 0.15 => Some(Moment::Turn),
        _ => None,
    };
    let speed = match moment.filter(|_| moment == choices.pause_at) {
        Some(moment) if walker.speed > 0.0 => {
            info!("Paused at: {moment:?}");
            0.0
        }
        Some(_) => 0.0,
        None if choices.is_fast && !choices.is_by_keyboard => 6.0,
        None => 1.0,
    };
    walker.speed = speed;
}

fn aim_camera(
    mut commands: Commands,
    choices: Res<Choices>,
    head: Single<(Entity, &GlobalTransform), With<TrackedHead>>,
    camera: Single<(Entity, &mut Transform, &mut Projection), With<RoomInset>>,
) {
    let ((head, place), (camera, mut transform, mut projection)) = (*head, camera.into_inner());
    let (focus, offset, fov) = match choices.viewpoint {
        Viewpoint::Above => (place.translation(), Some(Vec3::new(0.0, 9.0, 7.0)), 0.75),
        Viewpoint::Eyes => (Vec3::ZERO, None, 1.5),
        Viewpoint::Square => (
            MEETING_PLACE + Vec3::Y * 0.7,
            Some(Vec3::new(-3.0, 3.4, -3.0)),
            0.85,
        ),
        Viewpoint::Village => (
            Vec3::new(10.0, -6.0, 0.0),
            Some(Vec3::new(30.0, 60.0, 80.0)),
            0.75,
        ),
    };
    *transform = offset.map_or(Transform::IDENTITY, |offset| {
        Transform::from_translation(focus + offset).looking_to(-offset, Vec3::Y)
    });
    if choices.is_changed() {
        *projection = PerspectiveProjection { fov, ..default() }.into();
        match offset {
            Some(_) => commands.entity(camera).remove::<ChildOf>(),
            None => commands.entity(camera).insert(ChildOf(head)),
        };
    }
}
