//! Heights, work and equal bytes, across tiles.

use std::ops::ControlFlow;

use glam::{DVec3, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use redirect_import::{Floor, FloorFinder, FloorProgress, ImportError, Level, Node};

use crate::scenes::*;
use crate::support::{block, floor_at, slab};

fn hills(squares: u32, roughness: f64) -> Node {
    sheet("Hills", squares, |x, z| {
        let (x, z) = (60.0 * x, 60.0 * z);
        let bumps = roughness * (x / 1.3).sin() * (z / 1.1).sin();
        dvec3(x, 3.0 * (x / 7.0).sin() * (z / 9.0).cos() + bumps, z)
    })
}

fn post(x: f64, z: f64) -> Node {
    block("Post", [x, -9.0, z], [x + 0.3, 9.0, z + 0.3])
}

fn wood() -> Vec<Node> {
    let posts = (0..9).map(|n| post(7.0 + 5.3 * f64::from(n), 50.0 - 4.9 * f64::from(n)));
    with(vec![hills(24, 0.2)], posts)
}

fn find(finder: &mut FloorFinder, nodes: Vec<Node>, seed: Option<DVec3>) -> (Floor, FloorProgress) {
    let (level, mut last) = (Level::from_nodes(nodes).unwrap(), FloorProgress::default());
    let floor = finder.find(&level, &seeded(seed), None, &mut |progress| {
        last = progress;
        ControlFlow::Continue(())
    });
    (floor.unwrap(), last)
}

#[test]
fn heights_are_within_a_tenth_of_a_metre_of_coarse_and_fine_ground() {
    let mut random = Pcg32::seed_from_u64(1);
    for (squares, degrees) in [(6, 30.0), (24, 0.0), (25, 11.0), (60, 0.0), (150, 52.0)] {
        let nodes = turned(
            &with(vec![hills(squares, 0.25)], wood().split_off(1)),
            degrees,
        );
        let (baked, ground) = (Baked::new(nodes.clone(), None), &nodes[0]);
        assert_eq!(baked.bake.mesh().holes(), 9, "{squares}");
        let mut on_floor = 0;
        for _ in 0..5000 {
            let triangle = ground.triangles()[random.random_range(0..ground.triangles().len())];
            let [a, b, c] = triangle.map(|corner| ground.vertices()[corner as usize]);
            let point = a.lerp(b, random.random()).lerp(c, random.random());
            if let Some(y) = floor_at(&baked.bake, point) {
                assert!((y - point.y).abs() <= 0.1, "{squares}: {y} at {point}");
                on_floor += 1;
            }
        }
        assert!(on_floor > 4700, "{squares}: {on_floor}");
    }
}

#[test]
fn what_the_seed_does_not_reach_changes_nothing_and_costs_little() {
    let (alone, _) = find(&mut FloorFinder::default(), rooms(0.76), Some(HALL));
    let town = (0..10_000).map(|n| post(40.0 + 6.0 * f64::from(n % 100), 6.0 * f64::from(n / 100)));
    for others in [
        vec![block("", [9e5, 0.0, 3e5], [9e5 + 2.0, 1.0, 3e5 + 2.0])],
        vec![block("", [0.0, -9001.0, 0.0], [2.0, -9000.0, 2.0])],
        vec![plane("", 1e6, -0.05)],
        with(vec![plane("", 2000.0, -1.0)], town),
    ] {
        let (floor, work) = find(
            &mut FloorFinder::default(),
            with(rooms(0.76), others),
            Some(HALL),
        );
        assert!(
            floor.navmesh() == alone.navmesh() && work.built < 250,
            "{work:?}"
        );
    }
}

#[test]
fn a_door_onto_a_vast_plane_stays_open() {
    let baked = Baked::new(
        with(rooms(0.76).split_off(2), [plane("", 1500.0, 0.0)]),
        Some(HALL),
    );
    assert!(
        [
            HALL,
            STUDY,
            dvec3(700.0, 0.0, -700.0),
            dvec3(6.06, 0.0, 2.5)
        ]
        .iter()
        .all(|&p| baked.has(p))
    );
    assert_eq!(baked.bake.warnings(), []);
}

#[test]
fn any_number_of_threads_gives_equal_bytes() {
    let bakes = [1, 2, 7].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let bake = |seed| Baked::new(wood(), seed).bake.to_ron();
        pool.unwrap().install(|| [None, Some(HALL)].map(bake))
    });
    assert!(bakes[0] == bakes[1] && bakes[0] == bakes[2]);
}

#[test]
fn after_an_edit_only_its_tiles_are_redone_and_the_result_is_as_if_fresh() {
    let mut finder = FloorFinder::default().with_all_pieces();
    let (before, first) = find(&mut finder, wood(), None);
    assert!(first.built > 50 && first.reused == 0);
    assert_eq!(find(&mut finder, wood(), Some(HALL)).1.built, 0);

    let edited = || with(wood(), [post(41.0, 42.0)]);
    let (after, second) = find(&mut finder, edited(), Some(HALL));
    assert!((1..10).contains(&second.built), "{second:?}");
    let (fresh, _) = find(&mut FloorFinder::default(), edited(), Some(HALL));
    assert!(after.navmesh() == fresh.navmesh() && after.navmesh() != before.navmesh());
}

#[test]
fn all_pieces_are_there_to_pick_from() {
    let mut finder = FloorFinder::default().with_all_pieces();
    let (floor, _) = find(&mut finder, rooms(0.3), Some(STUDY));
    let pieces = redirect_map::Pieces::of(floor.all_pieces(), &Default::default()).unwrap();
    assert_eq!(
        (pieces.areas().len(), pieces.piece_at(floor.chosen().seed)),
        (2, Some(1))
    );
}

#[test]
fn it_can_be_cancelled_at_every_report() {
    let (level, design) = (
        Level::from_nodes([slab(30.0, 30.0)]).unwrap(),
        seeded(Some(HALL)),
    );
    for allowed in 0.. {
        let mut reports = 0;
        let result = FloorFinder::default().find(&level, &design, None, &mut |_| {
            reports += 1;
            if reports > allowed {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if let Err(error) = result {
            assert_eq!((error, reports), (ImportError::Cancelled, allowed + 1));
        } else {
            return assert!(allowed > 5);
        }
    }
}

#[test]
fn random_clutter_always_bakes_whole() {
    let mut random = Pcg32::seed_from_u64(7);
    for round in 0..30 {
        let mut nodes = vec![plane("", 24.0, 0.0)];
        for _ in 0..40 {
            let low = dvec3(
                random.random_range(-9.0..9.0),
                random.random_range(-1.0..1.0),
                0.0,
            );
            let size = DVec3::from([4.0, 1.2, 3.0].map(|most| random.random_range(0.02..most)));
            let (tilt, degrees) = (
                random.random_range(-0.6..0.6),
                random.random_range(0.0..360.0),
            );
            let block = block("", low.into(), (low + size).into());
            let place = |v: DVec3| turn(v + DVec3::Y * tilt * (v.x - low.x), degrees);
            nodes.push(crate::support::mapped(&block, place));
        }
        let baked = Baked::new(nodes, None);
        let share = baked.bake.mesh().area() / baked.floor.chosen().area;
        assert!((0.98..1.04).contains(&share), "{round}: {share}");
    }
}
