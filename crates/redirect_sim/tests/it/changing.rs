//! Simulated walks through doors, round crates and over links.

use std::ops::ControlFlow;
use std::sync::Arc;

use redirect_core::{DVec2, DVec3, NoResetZone, Pose, Walk, WalkSample};
use redirect_map::{Bake, Carver, Design, Link, LinkKind, Obstacle, ObstacleState, RawNavmesh};
use redirect_pipeline::{Input, Job};
use redirect_sim::{FRAME_TIME, SimError, Simulation, TraceRow, WalkerKind, roam};
use redirect_steer::{ControllerKind, Goal, Preset, Room, Tracking};

use crate::walkers::ramped_ring;

/// Two halls of 10 by 4 m, 3 m apart. The second is 4 m higher, and has a door across its middle.
fn halls(kind: LinkKind) -> Arc<Bake> {
    let (mut navmesh, mut design) = (RawNavmesh::default(), Design::default());
    for start in [DVec3::ZERO, DVec3::new(13.0, 4.0, 0.0)] {
        let corners = [(0.0, 0.0), (10.0, 0.0), (10.0, 4.0), (0.0, 4.0)];
        navmesh.push_face(corners.map(|(x, z)| start + DVec3::new(x, 0.0, z)));
    }
    let link = Link::new("up", DVec3::new(9.5, 0.0, 2.0), DVec3::new(13.5, 4.0, 2.0));
    let door = Obstacle::cuboid(DVec3::new(18.0, 4.0, 2.0), DVec3::new(0.1, 2.0, 4.0));
    (design.seed, design.keep_area) = (Some(DVec3::ZERO), Some(1.0));
    design.links = vec![link.with_kind(kind)];
    let bake = Arc::new(Bake::build(&navmesh, &design).unwrap());
    bake.with_obstacles(&[door.with_state(ObstacleState::Shut)])
        .unwrap()
}

fn simulation(bake: &Arc<Bake>) -> Simulation {
    let mut simulation = Simulation::new(Room::rectangle(6.0, 6.0).unwrap(), ControllerKind::Apf);
    simulation.bake = Some(Arc::clone(bake));
    simulation
}

fn passes(walk: &Walk, x: f64) -> usize {
    let pairs = walk.samples().windows(2);
    pairs
        .filter(|pair| (pair[0].position.x < x) != (pair[1].position.x < x))
        .count()
}

#[test]
fn every_walker_takes_every_kind_of_link_and_opens_the_door() {
    for kind in [LinkKind::Lift, LinkKind::Teleporter, LinkKind::Gangway] {
        let bake = halls(kind);
        for &walker in WalkerKind::ALL {
            let walk = roam(&bake, walker, 120.0, 3).unwrap();
            let (links, doors) = (passes(&walk, 11.4), passes(&walk, 18.0));
            assert!(
                links >= 2 && doors >= 2,
                "{kind:?} {walker}: {links}, {doors}"
            );
            for simulation in [
                simulation(&bake),
                simulation(&bake).with_person(Preset::Standard),
            ] {
                let mut end = DVec2::NAN;
                let run = simulation.run_with(&walk, ControllerKind::Apf.build(), |row| {
                    end = row.virtual_head.position;
                    ControlFlow::Continue(())
                });
                let (run, case) = (
                    run.unwrap(),
                    format!("{kind:?} {walker} {:?}", simulation.person),
                );
                assert!(
                    run.links.abs_diff(links) <= 1,
                    "{case}: {} of {links}",
                    run.links
                );
                assert!(
                    run.doors.abs_diff(doors) <= 1,
                    "{case}: {} of {doors}",
                    run.doors
                );
                assert!(
                    end.distance(walk.at(walk.end_time()).position) < 1.0,
                    "{case}"
                );
                assert!(run.least_clearance > 0.2 && run.metres < 120.1, "{case}");
            }
        }
    }
}

/// From the lower hall to the upper one, with a wait of some seconds between two values of x.
fn walk_up(seconds: f64, [from, to]: [f64; 2]) -> Walk {
    let sample = |t, x, y| WalkSample {
        t,
        position: DVec2::new(x, 2.0),
        y: Some(y),
        yaw: -std::f64::consts::FRAC_PI_2,
    };
    let steps = || (0..=40).map(|step| f64::from(step) / 10.0);
    let before = steps().map(|t| sample(t, from - 4.0 + t, 0.0));
    let after = steps().map(|t| sample(4.0 + seconds + t, to + t, 4.0));
    Walk::new(before.chain(after).collect()).unwrap()
}

#[test]
fn a_person_stands_in_a_lift_for_as_long_as_it_takes() {
    let mut person = simulation(&halls(LinkKind::Lift)).with_person(Preset::Standard);
    person.room = Arc::new(Room::rectangle(30.0, 30.0).unwrap());
    let mut frames = 0_u32;
    let in_lift = |row: &TraceRow| {
        frames += u32::from((row.virtual_head.position.x - 11.5).abs() < 0.6);
        ControlFlow::Continue(())
    };
    let run = person.run_with(
        &walk_up(8.0, [11.5; 2]),
        ControllerKind::None.build(),
        in_lift,
    );
    assert_eq!(run.unwrap().links, 1);
    let seconds = f64::from(frames) * FRAME_TIME;
    assert!((8.0..11.0).contains(&seconds), "{seconds}");
}

#[test]
fn a_jump_is_refused_unless_a_teleporter_is_there() {
    let walk = walk_up(0.01, [9.5, 13.5]);
    let [portal, lift] =
        [LinkKind::Teleporter, LinkKind::Lift].map(|kind| simulation(&halls(kind)).run(&walk));
    assert!((portal.unwrap().metres - 8.0).abs() < 1e-9);
    assert!(matches!(lift, Err(SimError::TooFast { .. })));
}

#[test]
fn walkers_go_round_a_solid_obstacle() {
    let wall = Obstacle::cuboid(DVec3::new(0.0, 0.0, 8.5), DVec3::new(1.0, 2.0, 3.0));
    let bake = Arc::new(ramped_ring()).with_obstacles(&[wall]).unwrap();
    for &walker in WalkerKind::ALL {
        let walk = roam(&bake, walker, 300.0, 1).unwrap();
        let mut places = walk.samples().iter().map(|sample| sample.position);
        assert!(places.all(|at| at.x.abs() >= 0.8 || at.y < 0.0));
    }
}

/// The metres of the goal's route for a user who stands still, after each change of the level.
fn route_lengths(from: DVec2, goal: Goal, levels: &[Arc<Bake>]) -> Vec<f64> {
    let mut user = simulation(&levels[0])
        .pipeline(ControllerKind::Mpc.build())
        .unwrap();
    user.redirector.set_placement(Pose::new(from, 0.0));
    user.redirector.set_goal(Some(goal));
    let length = |level: &Arc<Bake>| {
        user.predictor.set_bake(Some(Arc::clone(level)));
        for _ in 0..50 {
            user.frame(
                &Input::new(Tracking::new(FRAME_TIME, Pose::default())),
                Job::run,
            );
        }
        let legs = user.redirector.goal_route().windows(2);
        legs.map(|leg| (leg[1] - leg[0]).with_y(0.0).length())
            .sum::<f64>()
            .round()
    };
    levels.iter().map(length).collect()
}

#[test]
fn the_goal_route_follows_a_door_a_new_bake_and_a_link() {
    let mut carver = Carver::new(Arc::new(ramped_ring()));
    let door = Obstacle::cuboid(DVec3::new(0.0, 0.0, 8.5), DVec3::new(0.1, 2.0, 3.0));
    let shut = carver.carve(&[door]).unwrap();
    let (open, rebaked) = (carver.carve(&[]).unwrap(), Arc::new(ramped_ring()));
    let levels = [open.clone(), shut.clone(), open, shut, rebaked];
    let lengths = route_lengths(
        DVec2::new(-4.0, 8.5),
        Goal::new(DVec2::new(4.0, 8.5)),
        &levels,
    );
    let is_long = Vec::from_iter(lengths.iter().map(|&metres| metres > 45.0));
    assert_eq!(
        (lengths[0], &is_long[..]),
        (8.0, &[false, true, false, true, false][..])
    );

    let upstairs = Goal::new(DVec2::new(16.0, 2.0)).with_floor_y(Some(4.0));
    let levels = [halls(LinkKind::Lift), halls(LinkKind::Teleporter)];
    assert_eq!(
        route_lengths(DVec2::new(1.5, 2.0), upstairs, &levels),
        [15.0, 8.0]
    );
}

#[test]
fn a_zone_that_is_a_box_is_spared() {
    let mut simulation = simulation(&Arc::new(ramped_ring()));
    simulation.controller = ControllerKind::Mpc;
    simulation.prepare().unwrap();
    let walk = roam(
        simulation.bake.as_ref().unwrap(),
        WalkerKind::Shortest,
        1000.0,
        2,
    )
    .unwrap();
    let across =
        |(x, z, yaw)| NoResetZone::cuboid(DVec3::new(x, x / 10.0, z), DVec2::new(2.0, 6.0), yaw);
    let zones = [
        (0.0, 8.5, 0.0),
        (0.0, -8.5, 0.0),
        (8.5, 0.0, 1.57),
        (-8.5, 0.0, -1.57),
    ]
    .map(across);
    let inside = |simulation: &Simulation| {
        let resets = simulation.run(&walk).unwrap().reset_places;
        resets
            .iter()
            .filter(|at| zones.iter().any(|zone| zone.contains(at.position)))
            .count()
    };
    let free = inside(&simulation);
    simulation.no_reset_zones = zones.to_vec();
    let zoned = inside(&simulation);
    assert!(free >= 6 && 3 * zoned < free, "{zoned} of {free}");
}
