//! Baking again while the game runs.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::{Destination, LevelLink, LevelSeed};

use crate::bakes::{baked, corridor_bake, sight, spawn_hall, with_meshes};
use crate::support::corridor;

/// The length of the corridor to bake in every frame.
#[derive(Resource)]
struct Wanted(f64);

#[test]
fn a_rebake_in_every_frame_finishes_and_the_last_request_wins() {
    let mut game = with_meshes();
    let handle = game.use_bake(corridor_bake(5.0));
    let rebake = move |mut baker: Baker, wanted: If<Res<Wanted>>| {
        let source = NavmeshSource::Raw(corridor(wanted.0.0, 0.0));
        baker.rebake(&handle, BakeRequest::new(source, Design::default()));
    };
    game.app.add_systems(Update, rebake);
    game.app.insert_resource(Wanted(10.0));
    game.wait_for(|game| sight(game) == 10.0);
    game.app.insert_resource(Wanted(15.0));
    game.frame();
    game.app.world_mut().remove_resource::<Wanted>();
    game.wait_for(|game| sight(game) == 15.0);
}

#[test]
fn a_hidden_door_is_not_baked_but_a_hidden_level_is() {
    let mut game = with_meshes();
    let hall = spawn_hall(&mut game);
    let world = game.app.world_mut();
    let leaf = Mesh3d(world.add_asset(Cuboid::new(1.0, 6.0, 0.2)));
    let place = Transform::from_xyz(-2.0, 2.0, 3.0);
    let door = world.spawn((place, ChildOf(hall), children![leaf])).id();
    for (entity, visibility, holes) in [
        (hall, Visibility::Hidden, 2),
        (door, Visibility::Hidden, 1),
        (door, Visibility::Inherited, 2),
    ] {
        game.app.world_mut().entity_mut(entity).insert(visibility);
        let bake = baked(&mut game, NavmeshSource::Scene(hall));
        assert_eq!(bake.mesh().holes(), holes);
    }
}

#[test]
fn the_goal_route_follows_a_new_bake_while_the_user_stands() {
    let mut game = with_meshes();
    let goal = Transform::from_xyz(0.0, 0.0, -12.0);
    let goal = game.app.world_mut().spawn(goal).id();
    game.insert(Destination(goal));
    for (length, has_route) in [(15.0, true), (5.0, false), (15.0, true)] {
        game.use_bake(corridor_bake(length));
        game.stand(0.1);
        assert_eq!(!game.get::<Steering>().goal_route().is_empty(), has_route);
    }
}

#[test]
fn a_scenes_seeds_and_a_later_link_give_a_route_to_another_piece() {
    let mut game = with_meshes();
    let hall = spawn_hall(&mut game);
    let world = game.app.world_mut();
    let slab = Mesh3d(world.add_asset(Cuboid::new(6.0, 0.2, 6.0)));
    let mut part = |x, y, z| {
        world
            .spawn((Transform::from_xyz(x, y, z), ChildOf(hall)))
            .id()
    };
    let (loft, foot, top) = (
        part(-9.0, 3.5, 0.0),
        part(-5.0, 0.1, 0.0),
        part(-7.0, 3.6, 0.0),
    );
    let goal = part(-11.0, 3.6, 2.0);
    world.entity_mut(loft).insert(slab);
    world.entity_mut(top).insert(LevelSeed);
    world.entity_mut(foot).insert(LevelSeed);
    let bake = baked(&mut game, NavmeshSource::Scene(hall));
    assert_eq!(bake.mesh().pieces(), 2);

    let (position, yaw) = (Vec3::new(100.0, 0.1, 4.0), 0.0);
    game.insert((Teleport { position, yaw }, Destination(goal)));
    game.stand(0.1);
    assert!(game.get::<Steering>().goal_route().is_empty());
    (game.app.world_mut().entity_mut(foot)).insert(LevelLink::new(top));
    game.wait_for(|game| !game.get::<Steering>().goal_route().is_empty());
    let route = game.get::<Steering>().goal_route();
    let passes = |x: f64, y: f64| route.iter().any(|at| at.distance((x, y, 0.0).into()) < 0.3);
    assert!(passes(95.0, 0.1) && passes(93.0, 3.6), "{route:?}");

    let position = Vec3::new(91.0, 3.6, 0.0);
    game.insert(Teleport { position, yaw });
    game.stand(1.0);
    assert_eq!(game.get::<UserMap>().status(), MapStatus::OnMap);
}
