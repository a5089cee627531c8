use std::sync::Arc;

use glam::Vec3Swizzles;
use redirect_core::{DVec2, DVec3};
use redirect_map::{Bake, Carver, Design, Obstacle, RawNavmesh};
use redirect_people::{Bystander, Clip, Crowd, CrowdError, CrowdSettings, GaitModel, Roaming};

use crate::census::Census;
use crate::levels;

const DT: f64 = 1.0 / 30.0;

fn baked(level: &RawNavmesh) -> Arc<Bake> {
    Arc::new(Bake::build(level, &Design::default()).unwrap())
}

fn crowd(level: &RawNavmesh, roamers: usize, seed: u64) -> Crowd {
    let mut crowd = Crowd::new(baked(level), CrowdSettings::default(), seed).unwrap();
    for &roaming in Roaming::KINDS.iter().cycle().take(roamers) {
        crowd.spawn(roaming).unwrap();
    }
    crowd
}

/// Runs a crowd, and checks that nobody overlaps or goes through a wall.
fn run(crowd: &mut Crowd, seconds: f64) -> Census {
    let mut census = Census::of(crowd);
    for _ in 0..(seconds / DT) as usize {
        crowd.step(DT, &[]);
        census.take(crowd, DT);
    }
    assert!(census.closest >= 0.5 - 1e-9, "{}", census.closest);
    assert_eq!(census.through_walls, 0);
    census
}

/// Two rooms 4 m square, joined by a lane 6 m long.
fn lane(width: f64) -> RawNavmesh {
    levels::from_faces([
        levels::rectangle([-4.0, 0.0], [-2.0, 2.0], 0.0),
        levels::rectangle([0.0, 6.0], [-width / 2.0, width / 2.0], 0.0),
        levels::rectangle([6.0, 10.0], [-2.0, 2.0], 0.0),
    ])
}

#[test]
fn avatars_roam_towns_and_storeys_without_overlap_or_gridlock() {
    for (level, roamers) in [
        (levels::town(3, 3), 120),
        (levels::bridge(), 16),
        (levels::spiral(3), 12),
        (lane(0.45), 8),
    ] {
        let mut crowd = crowd(&level, roamers, 1);
        let census = run(&mut crowd, 180.0);
        assert!(
            census.longest_wait < 40.0,
            "{roamers} waited {}",
            census.longest_wait
        );
        let arrivals: u32 = crowd.avatars().iter().map(|avatar| avatar.arrivals()).sum();
        assert!(
            arrivals as usize > 3 * roamers,
            "{roamers} arrived {arrivals} times"
        );
    }
}

#[test]
fn queues_that_meet_in_a_lane_all_get_through() {
    for (width, seed) in [0.35, 0.55, 0.8, 1.5]
        .into_iter()
        .flat_map(|width| (0..3).map(move |seed| (width, seed)))
    {
        let mut crowd = crowd(&lane(width), 0, seed);
        let mut goals = Vec::new();
        for (from, to) in [(-1.0, 9.0), (7.0, -3.0)] {
            for z in [-1.2, -0.4, 0.4, 1.2] {
                let id = crowd
                    .spawn_at(DVec3::new(from, 0.0, z), Roaming::Stay)
                    .unwrap();
                crowd.send(id, DVec3::new(to, 0.0, z)).unwrap();
                goals.push(to);
            }
        }
        run(&mut crowd, 120.0);
        for (avatar, goal) in crowd.avatars().iter().zip(goals) {
            assert_eq!(
                avatar.arrivals(),
                1,
                "{width} m wide, seed {seed}: at {}",
                avatar.point()
            );
            assert!((avatar.point().x - goal).abs() < 2.0);
        }
    }
}

#[test]
fn avatars_go_round_a_player_and_turn_back_from_one_who_blocks_the_lane() {
    for width in [0.5, 2.0] {
        let mut crowd = crowd(&lane(width), 8, 2);
        let player = Bystander::new(0, DVec3::new(3.0, 0.0, 0.0), DVec2::ZERO);
        let gap = |crowd: &Crowd| {
            crowd
                .avatars()
                .iter()
                .map(|a| a.point().distance(player.position))
                .fold(9.0, f64::min)
        };
        let (least, mut census) = (gap(&crowd).min(0.5), Census::of(&crowd));
        for _ in 0..3600 {
            crowd.step(DT, &[player]);
            census.take(&crowd, DT);
            assert!(gap(&crowd) >= least - 1e-9);
        }
        assert!(census.longest_wait < 60.0, "{}", census.longest_wait);
    }
}

#[test]
fn one_who_stands_gets_out_of_a_walking_players_way() {
    let mut crowd = crowd(&levels::round_room(8.0, 16), 0, 0);
    crowd.spawn_at(DVec3::ZERO, Roaming::Stay).unwrap();
    for frame in 0..300 {
        let player = Bystander::new(
            0,
            DVec3::X * (1.2 * DT * f64::from(frame) - 6.0),
            DVec2::X * 1.2,
        );
        crowd.step(DT, &[player]);
        assert!(crowd.avatars()[0].point().distance(player.position) > 0.49);
    }
}

#[test]
fn a_street_and_the_bridge_over_it_do_not_get_in_each_others_way() {
    let walk = |with_other: bool| {
        let mut crowd = crowd(&levels::bridge(), 0, 0);
        let id = crowd
            .spawn_at(DVec3::new(5.0, 0.0, 2.0), Roaming::Stay)
            .unwrap();
        crowd.send(id, DVec3::new(14.0, 0.0, 2.0)).unwrap();
        if with_other {
            crowd
                .spawn_at(DVec3::new(9.0, 3.0, 2.0), Roaming::Stay)
                .unwrap();
        }
        run(&mut crowd, 5.0);
        crowd.avatars()[0].point().xz()
    };
    assert!(walk(false).x > 9.0 && walk(true) == walk(false));
}

#[test]
fn a_seed_repeats_and_a_crowd_survives_changes() {
    let points = |seed| {
        let mut crowd = crowd(&levels::town(2, 2), 30, seed);
        run(&mut crowd, 10.0);
        let gone = crowd.avatars()[3].id();
        assert!(crowd.remove(gone) && !crowd.remove(gone));
        assert_eq!(
            crowd.send(gone, DVec3::ZERO),
            Err(CrowdError::NoSuchAvatar(gone))
        );
        crowd.set_bake(baked(&levels::town(1, 2)));
        for dt in [f64::NAN, -1.0, 0.0, 1e-300, f64::INFINITY] {
            crowd.step(dt, &[Bystander::new(0, DVec3::NAN, DVec2::ZERO)]);
        }
        run(&mut crowd, 10.0);
        crowd
            .avatars()
            .iter()
            .map(|avatar| avatar.point())
            .collect::<Vec<_>>()
    };
    assert_eq!(points(4).len(), 29);
    assert!(points(4) == points(4) && points(4) != points(5));
}

#[test]
fn a_full_level_and_a_bad_setting_are_errors() {
    let mut crowd = crowd(&levels::round_room(1.0, 12), 0, 0);
    assert_eq!(
        (0..100).find_map(|_| crowd.spawn(Roaming::Wander).err()),
        Some(CrowdError::NoRoom)
    );
    let mut settings = CrowdSettings::default();
    settings.speed = f64::NAN;
    assert!(
        Crowd::new(crowd.bake().clone(), settings, 0)
            .unwrap_err()
            .to_string()
            .contains("`speed`")
    );
}

#[test]
fn footsteps_differ_from_trip_to_trip_and_have_the_pace_of_their_gait() {
    let trip = |roaming, gait: &GaitModel, seed| {
        let mut settings = CrowdSettings::default();
        settings.speed = 1.5;
        let mut crowd = Crowd::new(baked(&levels::round_room(20.0, 16)), settings, seed).unwrap();
        crowd.set_gait(gait.clone());
        let id = crowd.spawn_at(DVec3::X * -12.0, roaming).unwrap();
        crowd.send(id, DVec3::X * 12.0).unwrap();
        let (mut seconds, mut widest) = (0.0, 0.0_f64);
        while crowd.avatars()[0].arrivals() == 0 {
            crowd.step(DT, &[]);
            (seconds, widest) = (seconds + DT, widest.max(crowd.avatars()[0].point().z.abs()));
            assert!(seconds < 120.0);
        }
        (seconds, widest)
    };
    let (usual, slow) = (
        GaitModel::shipped(),
        GaitModel::fit(&Clip::synthetic()[..4], "").unwrap(),
    );
    assert!(trip(Roaming::Shortest, &usual, 1).1 < 1e-6);
    let [first, second] = [1, 2].map(|seed| trip(Roaming::Footsteps, &usual, seed));
    assert!(
        (0.01..1.0).contains(&first.1) && first.1 != second.1,
        "{first:?}"
    );
    assert!(trip(Roaming::Footsteps, &slow, 1).0 > 1.3 * first.0);
}

#[test]
fn five_hundred_villagers_all_reach_their_goals() {
    let village = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.bake.ron");
    let bake = Arc::new(Bake::load(village).unwrap());
    let mut crowd = Crowd::new(bake, CrowdSettings::default(), 1).unwrap();
    for &roaming in Roaming::KINDS.iter().cycle().take(500) {
        crowd.spawn(roaming).unwrap();
    }
    run(&mut crowd, 300.0);
    for avatar in crowd.avatars() {
        assert!(
            avatar.arrivals() > 0 && avatar.goals_given_up() == 0,
            "at {}",
            avatar.point()
        );
    }
}

#[test]
fn an_avatar_waits_for_a_shut_door_and_goes_through_when_it_opens() {
    let mut crowd = crowd(&lane(1.5), 0, 1);
    let mut carver = Carver::new(Arc::clone(crowd.bake()));
    let id = crowd.spawn_at(DVec3::X * -3.0, Roaming::Stay).unwrap();
    crowd.send(id, DVec3::X * 9.0).unwrap();
    run(&mut crowd, 2.0);
    let door = Obstacle::cuboid(DVec3::X * 3.0, DVec3::new(0.1, 2.0, 1.5));
    crowd.set_bake(carver.carve(&[door]).unwrap());
    run(&mut crowd, 20.0);
    assert!(crowd.avatars()[0].point().x < 2.7);
    crowd.set_bake(carver.carve(&[]).unwrap());
    run(&mut crowd, 20.0);
    assert_eq!(crowd.avatars()[0].arrivals(), 1);
    assert!(crowd.avatars()[0].point().x > 8.5);
}

#[test]
fn avatars_keep_roaming_and_out_of_crates_that_move_in_every_frame() {
    let arrivals = [0, 6].map(|crates| {
        let mut crowd = crowd(&levels::round_room(12.0, 16), 20, 2);
        let mut carver = Carver::new(Arc::clone(crowd.bake()));
        for frame in 0..(90.0 / DT) as u32 {
            let place = |index: u32| {
                let at = DVec2::from_angle(f64::from(index) + f64::from(frame) * DT / 20.0);
                DVec3::new(at.x, 0.0, at.y) * (3.0 + f64::from(index))
            };
            let barrels = (0..crates).map(|index| Obstacle::cylinder(place(index), 0.5, 1.0));
            let barrels: Vec<_> = barrels.collect();
            crowd.set_bake(carver.carve(&barrels).unwrap());
            crowd.step(DT, &[]);
            for (avatar, barrel) in crowd
                .avatars()
                .iter()
                .flat_map(|a| barrels.iter().map(move |b| (a, b)))
            {
                assert!(avatar.point().distance(barrel.position) > 0.8 - 1e-6);
            }
        }
        crowd
            .avatars()
            .iter()
            .map(|avatar| avatar.arrivals())
            .sum::<u32>()
    });
    assert!(
        arrivals[0] > 60 && 4 * arrivals[1] > 3 * arrivals[0],
        "{arrivals:?}"
    );
}
