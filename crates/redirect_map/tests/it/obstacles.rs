use std::f64::consts::{FRAC_PI_4, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3Swizzles, dvec2, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_map::{
    Bake, Carver, Design, EdgeId, Location, NodeId, Obstacle, ObstacleError, ObstacleState,
    RawNavmesh, RouteError, Router, Visibility, WalkableMesh,
};

use crate::baked::{assert_near, bake, bake_with, exact, nodes_with};
use crate::levels;

fn corridor() -> Arc<Bake> {
    let outline = [(0.0, 0.0), (20.0, 0.0), (20.0, 4.0), (0.0, 4.0)];
    Arc::new(bake(&levels::polygon(&outline)))
}

fn block(x: f64, z: f64, size_x: f64, size_z: f64) -> Obstacle {
    Obstacle::cuboid(dvec3(x, 0.0, z), dvec3(size_x, 2.0, size_z))
}

fn at(bake: &Bake, x: f64, y: f64, z: f64) -> Location {
    bake.mesh().locate(dvec2(x, z), Some(y)).unwrap()
}

fn sides(corners: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> {
    let following = corners.iter().cycle().skip(1);
    corners.iter().copied().zip(following.copied())
}

/// Checks from outside what a mesh and its skeleton promise.
fn assert_sound(bake: &Bake) {
    let (mesh, skeleton) = (bake.mesh(), bake.skeleton());
    let mut walls = 0;
    for triangle in mesh.triangle_ids() {
        let corners = mesh.triangles()[triangle.index()];
        for (side, across) in mesh.neighbours(triangle).into_iter().enumerate() {
            let (from, to) = (corners[side], corners[(side + 1) % 3]);
            if let Some(across) = across {
                let others = mesh.triangles()[across.index()];
                let back = (0..3).find(|&i| (others[i], others[(i + 1) % 3]) == (to, from));
                assert_eq!(mesh.neighbours(across)[back.unwrap()], Some(triangle));
            } else {
                let wall = mesh.walls()[from.index()];
                assert_eq!((wall.from, wall.to, wall.triangle), (from, to, triangle));
                walls += 1;
            }
        }
        let mut passing = skeleton.edges_in(triangle).iter();
        assert!(passing.all(|edge| edge.index() < skeleton.edges().len()));
    }
    assert_eq!((walls, walls), (mesh.vertices().len(), mesh.walls().len()));
    for (index, edge) in skeleton.edges().iter().enumerate() {
        let [from, to] = edge.nodes.map(|node| skeleton.node(node).location);
        assert!(mesh.walk_to(from, to.position).is_ok(), "{from:?} {to:?}");
        let id = EdgeId::new(index);
        assert!(
            edge.nodes
                .iter()
                .all(|&n| skeleton.edges_at(n).contains(&id))
        );
        assert!(skeleton.edges_in(to.triangle).contains(&id));
    }
    let nodes = (0..skeleton.nodes().len()).map(NodeId::new);
    let ends: usize = nodes.map(|node| skeleton.edges_at(node).len()).sum();
    assert_eq!(ends, 2 * skeleton.edges().len());
}

/// Boxes and cylinders. On a lattice they touch each other and the level's walls and corners.
fn scatter(mesh: &WalkableMesh, count: usize, lattice: bool, random: &mut Pcg64) -> Vec<Obstacle> {
    let obstacle = |_| {
        let base = mesh.point(mesh.sample(random.random())) - DVec3::Y * 3.0;
        if lattice {
            let mut size = || f64::from(random.random_range(1..4)) - 0.6;
            let size = dvec3(size(), 9.0, size());
            let yaw = FRAC_PI_4 * f64::from(random.random_range(0..3));
            return Obstacle::cuboid((base * 2.0).round() / 2.0, size).with_yaw(yaw);
        }
        let [a, b, yaw]: [f64; 3] = random.random();
        match random.random_bool(0.3) {
            true => Obstacle::cylinder(base, a, 9.0),
            false => Obstacle::cuboid(base, dvec3(3.0 * a, 9.0, b)).with_yaw(TAU * yaw),
        }
    };
    (0..count).map(obstacle).collect()
}

/// The part of a convex polygon that lies to the left of a line.
fn left_of(polygon: &[DVec2], (a, b): (DVec2, DVec2)) -> Vec<DVec2> {
    let depth = |point: DVec2| (b - a).perp_dot(point - a);
    let mut kept = Vec::new();
    for (p, q) in sides(polygon) {
        kept.extend((depth(p) > 0.0).then_some(p));
        if (depth(p) > 0.0) != (depth(q) > 0.0) {
            kept.push(p.lerp(q, depth(p) / (depth(p) - depth(q))));
        }
    }
    kept
}

/// The faces of a flat level from which the obstacles' holes were cut before any bake.
fn with_holes(bake: &Bake, obstacles: &[Obstacle]) -> RawNavmesh {
    let mesh = bake.mesh();
    let mut faces = Vec::from_iter(mesh.triangle_ids().map(|t| mesh.corners(t).to_vec()));
    for obstacle in obstacles {
        let hole = obstacle.outline(bake.agent().radius);
        for face in std::mem::take(&mut faces) {
            if sides(&hole)
                .fold(face.clone(), |f, side| left_of(&f, side))
                .is_empty()
            {
                faces.push(face);
                continue;
            }
            sides(&hole).fold(face, |rest, (a, b)| {
                faces.extend(Some(left_of(&rest, (b, a))).filter(|part| part.len() >= 3));
                left_of(&rest, (a, b))
            });
        }
    }
    let lifted = |face: Vec<DVec2>| face.into_iter().map(|p| dvec3(p.x, 0.0, p.y));
    levels::from_faces(faces.into_iter().map(lifted))
}

#[test]
fn sight_and_routes_agree_with_a_level_in_which_the_same_holes_were_cut() {
    let mut design = exact();
    (design.settings.weld_distance, design.keep_area) = (1e-7, Some(0.1));
    let (mut router, mut sight) = (Router::default(), Visibility::default());
    let (mut routes, mut parted) = (0, 0);
    for seed in 0..60 {
        let mut random = Pcg64::seed_from_u64(seed);
        let level = match seed % 3 {
            0 => levels::town(2, 2),
            flat => levels::random(4 * seed + flat - 1),
        };
        let mut carver = Carver::new(Arc::new(bake_with(&level, &exact())));
        for _ in 0..4 {
            let uncarved = Arc::clone(carver.uncarved());
            let count = random.random_range(1..10);
            let obstacles = scatter(uncarved.mesh(), count, false, &mut random);
            let Ok(carved) = carver.carve(&obstacles) else {
                continue;
            };
            let Ok(cut) = WalkableMesh::build(&with_holes(&uncarved, &obstacles), &design) else {
                continue;
            };
            for _ in 0..10 {
                let ends = [(); 2].map(|()| cut.sample(random.random()).position);
                let [found, expected] = [carved.mesh(), &cut].map(|mesh| {
                    let [from, to] = ends.map(|end| mesh.locate(end, None).unwrap());
                    assert_eq!([from.position, to.position], ends, "seed {seed}");
                    sight.compute(mesh, from);
                    let route = router.shortest(mesh, from, to, 0.0);
                    (sight.area(), route.map(|route| route.length()))
                });
                assert_near(found.0, expected.0, 1e-3);
                assert_eq!(found.1.err(), expected.1.err(), "seed {seed}");
                assert_near(found.1.unwrap_or(0.0), expected.1.unwrap_or(0.0), 1e-4);
                routes += 1;
                parted += usize::from(found.1.is_err());
            }
        }
    }
    assert!(routes > 2200 && parted > 20, "{routes}, {parted}");
}

#[test]
fn a_reused_copy_is_sound_and_equals_a_new_one_and_no_floor_is_left_in_an_obstacle() {
    for seed in 0..80 {
        let mut random = Pcg64::seed_from_u64(seed);
        let level = match seed % 8 {
            0 => levels::town(2, 2),
            _ => levels::random(seed / 2),
        };
        let uncarved = Arc::new(bake_with(&level, &exact()));
        let mut carver = Carver::new(Arc::clone(&uncarved));
        for round in 0..12 {
            let count = random.random_range(1..25);
            let obstacles = scatter(uncarved.mesh(), count, round % 2 == 0, &mut random);
            let Ok(carved) = carver.carve(&obstacles) else {
                continue;
            };
            assert_sound(&carved);
            let (mesh, fresh) = (carved.mesh(), uncarved.with_obstacles(&obstacles).unwrap());
            assert_eq!(mesh.vertices(), fresh.mesh().vertices());
            assert_eq!(mesh.triangles(), fresh.mesh().triangles());
            assert_eq!(carved.skeleton().nodes(), fresh.skeleton().nodes());
            assert_eq!(carved.skeleton().edges(), fresh.skeleton().edges());
            let holes = Vec::from_iter(obstacles.iter().map(|obstacle| obstacle.outline(0.3)));
            for _ in 0..100 {
                let point = uncarved.mesh().sample(random.random()).position;
                let holds = |hole| sides(hole).all(|(a, b)| (b - a).perp_dot(point - a) > 0.0);
                let is_floor = mesh.locate(point, None).unwrap().position == point;
                let is_covered = holes.iter().map(Vec::as_slice).any(holds);
                assert_ne!(is_floor, is_covered, "seed {seed}, round {round}, {point}");
            }
        }
    }
}

#[test]
fn a_shut_door_parts_the_floor_and_an_open_one_is_the_level_as_baked() {
    let (level, door) = (corridor(), block(10.0, 2.0, 0.0, 4.0));
    let mut carver = Carver::new(Arc::clone(&level));
    let shut = carver.carve(std::slice::from_ref(&door)).unwrap();
    assert_eq!((shut.mesh().pieces(), shut.mesh().holes()), (2, 0));
    assert_near(shut.mesh().area(), 80.0 - 0.6 * 4.0, 1e-9);
    let (from, to) = (at(&shut, 1.0, 0.0, 2.0), at(&shut, 19.0, 0.0, 2.0));
    let mut router = Router::default();
    for route in [
        router.shortest(shut.mesh(), from, to, 0.2),
        router.offset(shut.mesh(), from, to, 0.5),
        router.skeleton(&shut, from, to),
    ] {
        assert_eq!(route, Err(RouteError::Unreachable));
    }
    assert!(shut.is_same_level(&level) && !shut.is_same_level(&corridor()));
    assert_eq!(shut.to_ron(), level.to_ron());
    let open = carver.carve(&[door.with_state(ObstacleState::Open)]);
    assert!(Arc::ptr_eq(&open.unwrap(), &level));
}

#[test]
fn the_skeleton_goes_round_a_crate_on_each_side_that_is_free() {
    let level = corridor();
    for (obstacle, loops) in [
        (block(10.0, 2.0, 1.0, 1.0), 1),
        (block(10.0, 1.0, 1.0, 2.0), 0),
    ] {
        let carved = level.with_obstacles(&[obstacle]).unwrap();
        let skeleton = carved.skeleton();
        assert_eq!(skeleton.edges().len() + 1, skeleton.nodes().len() + loops);
        assert_eq!(nodes_with(&carved, 1), nodes_with(&level, 1));
    }
}

#[test]
fn an_obstacle_blocks_only_its_own_storey() {
    let level = Arc::new(bake(&levels::bridge()));
    let blocked = |base: f64, height: f64| {
        let obstacle = Obstacle::cylinder(dvec3(9.0, base, 2.0), 0.3, height);
        let carved = level.with_obstacles(&[obstacle]).unwrap();
        [0.0, 3.0].map(|y| {
            let place = carved.mesh().carry(level.mesh(), at(&level, 9.0, y, 2.0));
            assert_near(carved.mesh().height_at(place), y, 1e-9);
            place.position != dvec2(9.0, 2.0)
        })
    };
    assert_eq!(
        blocked(0.0, 3.0),
        [true, false],
        "a pillar under the bridge"
    );
    assert_eq!(blocked(3.0, 1.0), [false, true], "a barrel on it");
    assert_eq!(blocked(2.0, 0.5), [false, false], "a lamp between them");
    assert_eq!(blocked(0.0, 5.0), [true, true], "a mast through it");
}

#[test]
fn a_crate_on_a_spiral_stair_leaves_the_other_turns_and_the_heights_alone() {
    let level = Arc::new(bake(&levels::spiral(3)));
    let tread = level.mesh().point(at(&level, -2.0, 4.5, 0.1));
    let carved = level
        .with_obstacles(&[Obstacle::cylinder(tread, 0.2, 1.0)])
        .unwrap();
    assert_sound(&carved);
    assert_near(level.mesh().area() - carved.mesh().area(), 0.8, 0.05);
    let mut random = Pcg64::seed_from_u64(0);
    for _ in 0..500 {
        let place = carved.mesh().sample(random.random());
        let before = level.mesh().carry(carved.mesh(), place);
        assert_eq!(carved.mesh().point(place), level.mesh().point(before));
    }
}

#[test]
fn a_hole_is_grown_by_the_radius_that_the_bake_was_made_for() {
    let mut design = Design::default();
    design.source.agent.radius = 0.5;
    let text = bake_with(&levels::round_room(5.0, 12), &design).to_ron();
    let level = Arc::new(Bake::from_bytes(text.as_bytes(), "round").unwrap());
    let carved = level.with_obstacles(&[block(0.0, 0.0, 2.0, 1.0).with_yaw(TAU / 4.0)]);
    let carved = carved.unwrap();
    let hit = (carved.mesh()).raycast(at(&carved, 3.0, 0.0, 0.0), DVec2::NEG_X, 9.0);
    assert_near(hit.unwrap().location.position.x, 1.0, 1e-9);
}

#[test]
fn obstacles_that_are_absurd_or_elsewhere_block_nothing() {
    let level = corridor();
    let mut flat = block(5.0, 2.0, 1.0, 1.0);
    flat.height = 0.0;
    let sound = [
        flat,
        block(5.0, 2.0, 0.0, 0.0),
        block(90.0, -70.0, 1.0, 1.0),
    ];
    let absurd = [
        block(f64::NAN, 2.0, 1.0, 1.0),
        block(1e300, 2.0, 1.0, 1.0),
        block(5.0, 2.0, f64::NAN, 1.0),
        block(5.0, 2.0, -1.0, 1.0),
        block(5.0, 2.0, 1.0, f64::INFINITY),
        block(5.0, 2.0, 1.0, 1.0).with_yaw(f64::NAN),
        Obstacle::cylinder(DVec3::ZERO, 1.0, f64::NAN),
    ];
    for obstacle in &absurd {
        let error = obstacle.clone().with_name("cart").validate().unwrap_err();
        assert!(
            error.to_string().starts_with("obstacle \"cart\""),
            "{error}"
        );
    }
    let carved = level.with_obstacles(&[&sound[..], &absurd].concat());
    assert!(Arc::ptr_eq(&carved.unwrap(), &level));
}

#[test]
fn a_pile_of_obstacles_is_one_hole_and_one_too_many_is_refused() {
    let mut carver = Carver::new(corridor());
    let mut pile = vec![block(5.0, 2.0, 1.0, 1.0); Obstacle::MAX_COUNT];
    let one = carver.carve(&pile[..1]).unwrap();
    assert_near(
        carver.carve(&pile).unwrap().mesh().area(),
        one.mesh().area(),
        1e-9,
    );
    pile.push(block(9.0, 2.0, 1.0, 1.0));
    assert_eq!(
        carver.carve(&pile).unwrap_err(),
        ObstacleError::TooMany { count: 1025 }
    );
    let flood = carver.carve(&[block(0.0, 0.0, 1e5, 1e5)]);
    assert_eq!(flood.unwrap_err(), ObstacleError::NoFloorLeft);
    let after = carver.carve(&pile[1024..]).unwrap();
    assert_sound(&after);
    let covered = after.mesh().point(at(&after, 9.2, 0.0, 2.0)).xz();
    assert!(covered.abs_diff_eq(dvec2(9.8, 2.0), 1e-9), "{covered}");
}

#[test]
fn a_change_allocates_no_more_in_a_larger_level() {
    let bytes = [4, 13].map(|blocks| {
        let mut carver = Carver::new(Arc::new(bake(&levels::town(blocks, blocks))));
        let mut push = |step: u32| {
            let obstacle = block(21.0 + f64::from(step) / 10.0, 21.0, 1.0, 1.0);
            assert!(!Arc::ptr_eq(
                &carver.carve(&[obstacle]).unwrap(),
                carver.uncarved()
            ));
        };
        (0..4).for_each(&mut push);
        allocation_counter::measure(|| (0..4).for_each(push)).bytes_total
    });
    assert!(bytes[1] < 2 * bytes[0], "{bytes:?}");
}
