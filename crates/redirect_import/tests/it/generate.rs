use glam::{DVec3, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use redirect_import::{ImportError, Level, Node, from_rerecast};
use redirect_map::{Generator, Hint, Pieces, Source};

use crate::support::{bake, block, floor_at, mapped, slab, source};

/// A square of ground, 40 m wide, with hills.
pub fn hills() -> (Level, fn(f64, f64) -> f64) {
    let height = |x: f64, z: f64| 1.5 * (x / 4.0).sin() * (z / 5.0).cos();
    let vertex = |n: u32| {
        let (x, z) = (f64::from(n % 41), f64::from(n / 41));
        dvec3(x, height(x, z), z)
    };
    let cells = (0..41 * 40).filter(|n| n % 41 < 40);
    let triangles = cells.flat_map(|n| [[n, n + 41, n + 1], [n + 1, n + 41, n + 42]]);
    let node = Node::new(
        "Hills",
        (0..41 * 41).map(vertex).collect(),
        triangles.collect(),
    );
    (Level::from_nodes([node]).unwrap(), height)
}

/// A street, and stairs up to a deck that crosses it 3 m high at x = 10 to 12.
pub fn footbridge() -> Level {
    let step = |n: u32| {
        let z = 2.0 + 0.3 * f64::from(n);
        block(
            "Step",
            [10.0, 0.0, z],
            [12.0, 0.2 * f64::from(n + 1), z + 0.3],
        )
    };
    let deck = block("Deck", [10.0, 2.8, 6.5], [12.0, 3.0, 18.0]);
    Level::from_nodes((0..15).map(step).chain([slab(24.0, 20.0), deck])).unwrap()
}

#[test]
fn the_navmesh_lies_on_the_floor_and_keeps_the_radius_from_its_edge() {
    const HALF_A_CELL: f64 = 0.02;
    let level = Level::from_nodes([slab(10.0, 6.0)]).unwrap();
    for radius in [0.15, 0.3, 0.6] {
        let navmesh = level
            .navmesh(&source(|source| source.agent.radius = radius), None)
            .unwrap();
        let margin = |v: &DVec3| v.x.min(10.0 - v.x).min(v.z).min(6.0 - v.z);
        assert!(
            navmesh
                .vertices
                .iter()
                .all(|v| v.y == 0.0 && margin(v) >= radius - HALF_A_CELL)
        );
        let pieces = Pieces::of(&navmesh, &Default::default()).unwrap();
        let inset = 2.0 * (radius + 0.05);
        assert!(pieces.areas()[0] > (10.0 - inset) * (6.0 - inset));
    }
}

#[test]
fn every_pillar_leaves_a_hole() {
    pillars_leave_holes(&Source::default());
    pillars_leave_holes(&source(|source| source.generator = Generator::Rerecast));
}

pub fn pillars_leave_holes(source: &Source) {
    let mut random = Pcg32::seed_from_u64(3);
    for _ in 0..12 {
        let places: Vec<_> = (0..4)
            .map(|n| {
                dvec3(
                    random.random_range(1.3..3.7) + 5.0 * f64::from(n),
                    0.0,
                    random.random_range(1.3..12.5),
                )
            })
            .collect();
        let pillar = |at: &DVec3| {
            block(
                "Pillar",
                (at - 0.1).into(),
                (at + dvec3(0.1, 3.0, 0.1)).into(),
            )
        };
        let level = Level::from_nodes(places.iter().map(pillar).chain([slab(20.0, 14.0)])).unwrap();
        let bake = bake(&level, source);
        assert_eq!(bake.mesh().holes(), 4, "{places:?}");
        assert!(places.iter().all(|&place| floor_at(&bake, place).is_none()));
    }
}

#[test]
fn stairs_join_two_storeys() {
    let bake = bake(&footbridge(), &Source::default());
    for y in [0.0, 3.0] {
        assert!((floor_at(&bake, dvec3(11.0, y, 14.0)).unwrap() - y).abs() < 0.11);
    }
}

#[test]
fn hills_keep_their_height_and_have_no_cracks() {
    let (level, height) = hills();
    let bake = bake(&level, &Source::default());
    assert_eq!((bake.mesh().holes(), bake.repairs()), (0, &[][..]));
    for n in 0..38 * 38 {
        let (x, z) = (f64::from(n % 38) + 1.3, f64::from(n / 38) + 1.6);
        let floor = floor_at(&bake, dvec3(x, height(x, z), z)).unwrap();
        assert!((floor - height(x, z)).abs() < 0.1, "{floor} at {x}, {z}");
    }
}

#[test]
fn a_level_far_from_the_origin_gets_the_same_navmesh() {
    let offset = dvec3(10_000.0, 500.0, -10_000.0);
    let near = footbridge();
    let far =
        Level::from_nodes(near.nodes().iter().map(|node| mapped(node, |v| v + offset))).unwrap();
    let [near, far] = [near, far].map(|level| level.navmesh(&Source::default(), None).unwrap());
    assert_eq!(
        (near.vertices.len(), near.faces.len()),
        (far.vertices.len(), far.faces.len())
    );
    assert!(
        near.vertices
            .iter()
            .zip(far.vertices)
            .all(|(near, far)| far.abs_diff_eq(near + offset, 1e-6))
    );
}

#[test]
fn ground_that_is_wound_the_other_way_is_still_ground() {
    let mirrored = Level::from_nodes([mapped(&hills().0.nodes()[0], |v| v.with_x(-v.x))]).unwrap();
    assert!(bake(&mirrored, &Source::default()).mesh().area() > 1500.0);
}

#[test]
fn wrong_units_and_axes_are_answered_with_their_option() {
    let navmesh = |node| {
        Level::from_nodes([node])
            .unwrap()
            .navmesh(&Source::default(), None)
    };
    let error = navmesh(block("Hall", [0.0; 3], [3000.0, 400.0, 2000.0])).unwrap_err();
    assert!(
        matches!(error, ImportError::TooLarge { .. }) && error.to_string().contains("--scale 0.01")
    );
    let error = navmesh(slab(0.3, 0.2)).unwrap_err();
    assert!(matches!(error, ImportError::NothingWalkable { .. }));

    let lying = footbridge();
    let lying = lying
        .nodes()
        .iter()
        .map(|node| mapped(node, |v| dvec3(v.x, -v.z, v.y)));
    let lying = Level::from_nodes(lying).unwrap();
    assert_eq!(lying.hint(&Source::default()), Some(Hint::ZUp));
    assert_eq!(lying.hint(&source(|source| source.z_up = true)), None);
}

#[test]
fn an_empty_rerecast_navmesh_has_no_faces() {
    assert!(
        from_rerecast(&Default::default(), &Default::default())
            .faces
            .is_empty()
    );
}
