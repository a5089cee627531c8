//! Avatars in the engine: rigs, roaming and stepping aside.

use std::f32::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use bevy::prelude::*;
use bevy_redirect::people::*;
use bevy_redirect::prelude::*;
use redirect_map::{Bake, Design};

use crate::support::{Game, VILLAGE, assets_in, corridor, room};

fn peopled(bake: Arc<Bake>) -> Game {
    let mut game = Game::with(PeoplePlugin, 30.0, room(6.0));
    let bake = game.use_bake(bake);
    game.app.insert_resource(Populace::new(bake));
    game
}

fn place(game: &Game, entity: Entity) -> Vec3 {
    game.app
        .world()
        .get::<GlobalTransform>(entity)
        .unwrap()
        .translation()
}

/// The library's figure as it is, or as another tool would export it: in centimetres, facing +Z,
/// with prefixed names, twisted axes and its arms raised.
fn spawn_figure(
    game: &mut Game,
    library: &MotionLibrary,
    is_foreign: bool,
) -> (Entity, Vec<Entity>) {
    let world = game.app.world_mut();
    let avatar = world.spawn(AnimatedRig::new(library.clone())).id();
    let (unit, turn, twist) = if is_foreign {
        (100.0, PI, Quat::from_rotation_x(0.7))
    } else {
        (1.0, 0.0, Quat::IDENTITY)
    };
    let frame = Transform::from_rotation(Quat::from_rotation_y(turn) * twist)
        .with_scale(Vec3::splat(1.0 / unit));
    let armature = world.spawn((frame, ChildOf(avatar))).id();
    let mut joints: Vec<Entity> = Vec::new();
    for joint in library.rig().joints() {
        let mut local =
            Transform::from_translation(twist.inverse() * joint.offset.as_vec3() * unit);
        if is_foreign && joint.name == "RightArm" {
            local.rotation = twist.inverse() * Quat::from_rotation_z(FRAC_PI_2) * twist;
        }
        let name = if is_foreign {
            format!("rig:{}", joint.name.to_uppercase())
        } else {
            joint.name.clone()
        };
        let parent = joint.parent.map_or(armature, |parent| joints[parent]);
        joints.push(world.spawn((Name::new(name), local, ChildOf(parent))).id());
    }
    (avatar, joints)
}

fn assert_rigs_walk_alike(library: &MotionLibrary) {
    let mut game = Game::with(PeoplePlugin, 30.0, ());
    let (plain, foreign) = (
        spawn_figure(&mut game, library, false),
        spawn_figure(&mut game, library, true),
    );
    let index = |name| {
        library
            .rig()
            .joints()
            .iter()
            .position(|joint| joint.name == name)
            .unwrap()
    };
    let mut widest_stride = 0.0_f32;
    for frame in 0..120 {
        for avatar in [plain.0, foreign.0] {
            game.app
                .world_mut()
                .get_mut::<Transform>(avatar)
                .unwrap()
                .translation
                .z = -0.04 * frame as f32;
        }
        game.frame();
        for name in [
            "Hips",
            "Head",
            "LeftFoot",
            "RightFoot",
            "LeftHand",
            "RightHand",
        ] {
            let gap =
                place(&game, plain.1[index(name)]).distance(place(&game, foreign.1[index(name)]));
            assert!(gap < 0.02, "{name} is {gap} m out in frame {frame}");
        }
        let [left, right] =
            ["LeftFoot", "RightFoot"].map(|name| place(&game, plain.1[index(name)]));
        assert!(
            (-0.05..0.25).contains(&left.y.min(right.y)),
            "no foot is on the floor"
        );
        widest_stride = widest_stride.max((left.z - right.z).abs());
    }
    assert!(widest_stride > 0.4, "{widest_stride} m");
}

#[test]
fn a_foreign_rig_walks_as_the_librarys_own_does() {
    assert_rigs_walk_alike(&MotionLibrary::synthetic());
}

#[test]
#[ignore = "reads REDIRECT_CORPUS"]
fn recorded_clips_drive_a_rig_too() {
    let folder = std::path::Path::new(&std::env::var("REDIRECT_CORPUS").unwrap()).join("mocap");
    assert_rigs_walk_alike(
        &MotionLibrary::build(&Clip::load_folder(folder, None).unwrap()).unwrap(),
    );
}

#[test]
fn avatars_roam_the_village_on_its_floor() {
    let mut game = peopled(Arc::clone(&VILLAGE));
    let spawn = |&roaming| game.app.world_mut().spawn(RoamingAvatar::new(roaming)).id();
    let avatars = Vec::from_iter(Roaming::KINDS.iter().map(spawn));
    game.frame();
    let starts = Vec::from_iter(avatars.iter().map(|&avatar| place(&game, avatar)));
    game.stand(10.0);
    for (avatar, start) in avatars.into_iter().zip(starts) {
        let end = place(&game, avatar).as_dvec3();
        let floor = VILLAGE
            .mesh()
            .point(VILLAGE.mesh().locate(end.xz(), Some(end.y)).unwrap());
        assert!(
            end.distance(start.as_dvec3()) > 1.0 && floor.distance(end) < 0.01,
            "from {start} to {end}"
        );
    }
}

#[test]
fn a_tracked_avatar_steps_round_the_player_and_returns_to_its_track() {
    let mut game = peopled(Arc::new(
        Bake::build(&corridor(15.0, 0.0), &Design::default()).unwrap(),
    ));
    let track = |frame: u32| Vec3::new(0.0, 0.0, -10.0 + 0.04 * frame as f32);
    let avatar = game
        .app
        .world_mut()
        .spawn(TrackedAvatar::new(track(0)))
        .id();
    game.insert(TrackedAvatar::new(Vec3::splat(3.0)));
    let mut least_gap = f32::MAX;
    for frame in 0..360 {
        game.app
            .world_mut()
            .get_mut::<TrackedAvatar>(avatar)
            .unwrap()
            .feet = track(frame);
        game.frame();
        least_gap = least_gap.min(place(&game, avatar).length());
    }
    assert!(least_gap > 0.45, "{least_gap} m");
    assert!(place(&game, avatar).x.abs() < 1e-6);
    assert_eq!(*game.get::<Transform>(), Transform::IDENTITY);
}

#[test]
fn a_gait_is_loaded_as_an_asset_and_shapes_the_forecast_until_it_is_removed() {
    let folder = crate::support::assets().join("../crates/redirect_people/data");
    let forecast = |has_gait: bool, is_removed: bool| {
        let mut game = Game::with((assets_in(&folder), PeoplePlugin), 30.0, room(20.0));
        let gait: Handle<Gait> = game.app.world().load_asset("cmu.gait.ron");
        game.wait_for(|game| game.app.world().resource::<Assets<Gait>>().contains(&gait));
        if has_gait {
            game.insert(ActiveGait(gait));
            game.frame();
        }
        if is_removed {
            game.app
                .world_mut()
                .entity_mut(game.user)
                .remove::<ActiveGait>();
        }
        game.get_mut::<RedirectedUser>().paused = true;
        game.insert(Transform::from_xyz(0.0, 0.0, 12.0));
        game.use_bake(Arc::clone(&VILLAGE));
        game.go_to(1.0, -3.0);
        let paths = game.get::<PredictedPaths>().paths.iter();
        paths.map(|path| path.points.len()).collect::<Vec<_>>()
    };
    assert_ne!(forecast(true, false), forecast(false, false));
    assert_eq!(forecast(true, true), forecast(false, false));
}
