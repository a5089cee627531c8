//! Which piece is baked, and what is said about it.

use glam::{DVec3, dvec3};
use redirect_import::{ImportError, Level, Node, PieceKind};
use redirect_map::{Design, Generator, Hint, Source};

use crate::scenes::*;
use crate::support::{block, mapped, slab};

fn skies() -> Vec<Node> {
    let shapes = [
        ball(30.0, 0.5),
        ball(400.0, 1.0),
        block("", [-90.0; 3], [90.0; 3]),
    ];
    shapes
        .iter()
        .map(inside_out)
        .chain(shapes.clone())
        .collect()
}

fn roofed() -> Vec<Node> {
    with(
        rooms(0.9),
        [block("Top", [-0.6, 2.6, -0.6], [10.6, 2.8, 5.6])],
    )
}

#[test]
fn no_sky_is_baked_or_turns_the_level_over() {
    for (number, sky) in skies().into_iter().enumerate() {
        for seed in [None, Some(HALL)] {
            let nodes = with(rooms(0.9), [sky.clone()]);
            assert_eq!(
                Level::from_nodes(nodes.clone())
                    .unwrap()
                    .hint(&Source::default()),
                None
            );
            let baked = Baked::new(nodes, seed);
            assert!(
                baked.has(HALL) && baked.has(STUDY),
                "sky {number}, {seed:?}"
            );
            assert!(baked.floor.warnings().is_empty());
        }
    }
    let lawn = vec![
        plane("", 40.0, 0.0),
        inside_out(&block("", [-90.0; 3], [90.0; 3])),
    ];
    assert!(Baked::new(lawn, None).has(HALL));
}

#[test]
fn a_large_hall_is_no_sky() {
    let hall = inside_out(&block("", [-30.0, 0.0, -30.0], [30.0, 20.0, 30.0]));
    let baked = Baked::new(
        vec![hall, block("", [5.0, 0.0, 5.0], [9.0, 1.0, 9.0])],
        None,
    );
    assert!(baked.has(DVec3::ZERO));
}

#[test]
fn a_seed_wins_wherever_it_stands() {
    let on_roof = HALL.with_y(2.8);
    assert!(Baked::new(roofed(), Some(on_roof)).has(on_roof));
    assert!(Baked::new(roofed(), Some(HALL.with_y(1.7))).has(HALL));

    let sky = inside_out(&block("", [-20.0; 3], [20.0; 3]));
    let bottom = HALL.with_y(-20.0);
    assert!(Baked::new(with(rooms(0.9), [sky]), Some(bottom)).has(bottom));

    let cube = Baked::new(vec![block("Cube", [0.0; 3], [6.0, 3.0, 5.0])], Some(HALL));
    assert!(cube.has(HALL) && cube.floor.warnings()[0].contains("\"Cube\""));
}

#[test]
fn a_seed_with_no_floor_near_it_is_an_error_that_offers_one() {
    for seed in [
        dvec3(40.0, 0.0, 2.0),
        dvec3(3.0, -9.0, 2.0),
        dvec3(9e5, 0.0, 0.0),
    ] {
        let error = Baked::with(rooms(0.9), &seeded(Some(seed))).err();
        let Some(ImportError::SeedOffFloor { nearest, .. }) = error else {
            panic!("{seed}: {error:?}");
        };
        Baked::new(rooms(0.9), Some(nearest));
    }
    let stray = Baked::new(rooms(0.9), Some(dvec3(13.0, 0.0, 2.0)));
    assert!(stray.has(STUDY) && stray.floor.warnings()[0].contains("3.3 m"));
}

#[test]
fn without_a_seed_a_building_gives_its_floor_and_names_its_roof() {
    let parapet = [
        [-0.6, -0.6, 10.6, -0.5],
        [-0.6, 5.5, 10.6, 5.6],
        [-0.6, -0.6, -0.5, 5.6],
        [10.5, -0.6, 10.6, 5.6],
    ];
    let parapet = parapet.map(|[x, z, to_x, to_z]| block("", [x, 2.8, z], [to_x, 4.4, to_z]));
    let pitched = sheet("", 2, |x, z| {
        dvec3(14.0 * x - 2.0, 4.6 - 4.0 * (z - 0.5).abs(), 9.0 * z - 2.0)
    });
    for nodes in [
        roofed(),
        with(roofed(), parapet),
        with(rooms(0.9), [pitched]),
    ] {
        assert!(Baked::new(turned(&nodes, 17.0), None).has(turn(HALL, 17.0)));
    }
    for generator in [Generator::Tiled, Generator::Rerecast] {
        let mut design = Design::default();
        design.source.generator = generator;
        let floor = Baked::with(roofed(), &design).unwrap().floor;
        let (chosen, roof) = (floor.chosen(), &floor.runners_up()[0]);
        assert_eq!(
            (&*chosen.nodes[0], chosen.high, chosen.kind),
            ("Floor", 0.0, PieceKind::Floor)
        );
        assert_eq!((&*roof.nodes[0], roof.kind), ("Top", PieceKind::Roof));
        assert!(roof.area > chosen.area && (roof.low - 2.8).abs() < 1e-9);
        assert!(Baked::new(roofed(), Some(roof.seed)).has(HALL.with_y(2.8)));
    }
}

#[test]
fn neither_the_inside_nor_the_top_of_a_solid_is_chosen() {
    for (half, bottom, top) in [(10.0, -0.5, 30.0), (6.0, 0.0, 3.0), (30.0, -1.0, 12.0)] {
        let keep = block("", [-half, bottom, -half], [half, top, half]);
        let baked = Baked::new(vec![plane("", 2.5 * half, 0.0), keep], None);
        assert!(
            baked.has(dvec3(1.12 * half, 0.0, 0.0)) && !baked.has(DVec3::ZERO),
            "{half}"
        );
    }
}

#[test]
fn hills_are_chosen_over_the_plane_that_runs_under_them() {
    let height = |x: f64, z: f64| 4.0 + 5.0 * (7.0 * x).sin() * (6.0 * z).sin();
    let hills = sheet("Hills", 30, |x, z| {
        dvec3(60.0 * x - 30.0, height(x, z), 60.0 * z - 30.0)
    });
    let floor = Baked::new(vec![hills, plane("Plane", 60.0, -6.0)], None).floor;
    assert_eq!(floor.chosen().nodes, ["Hills"]);
}

#[test]
fn nodes_are_excluded_by_name_with_wildcards() {
    let nodes = with(
        vec![slab(10.0, 5.0)],
        [
            plane("Pond.001", 60.0, -0.3),
            plane("Pond.002", 70.0, -0.25),
        ],
    );
    let area = |names: &[&str]| {
        let mut design = Design::default();
        design.source.exclude = names.iter().map(|&name| name.into()).collect();
        let design = Design::parse(&design.to_ron(), "pond.redirect.ron").unwrap();
        Baked::with(nodes.clone(), &design).map(|baked| baked.bake.mesh().area())
    };
    assert!(area(&["Pond.002"]).unwrap() > 3000.0);
    for names in [&["Pond*"][..], &["Pond.00?"], &["Pond.001", "*2"]] {
        assert!(area(names).unwrap() < 50.0);
    }
    assert!(
        area(&["Lake*"])
            .unwrap_err()
            .to_string()
            .contains("Pond.001")
    );
    assert_eq!(area(&["*"]), Err(ImportError::Empty));

    let (level, source) = (Level::from_nodes(nodes).unwrap(), Source::default());
    let hit = |x| {
        level
            .node_hit(&source, dvec3(x, 9.0, 1.0), -DVec3::Y)
            .map(Node::name)
    };
    assert_eq!(
        [1.0, 20.0, 90.0].map(hit),
        [Some("Floor"), Some("Pond.002"), None]
    );
}

#[test]
fn what_is_named_as_water_is_not_chosen_by_itself() {
    for (name, is_water) in [
        ("OceanPlane.001", true),
        ("Seat", false),
        ("Lake house", false),
    ] {
        let baked = Baked::new(vec![slab(10.0, 5.0), plane(name, 60.0, -1.0)], None);
        assert_eq!(baked.has(HALL), is_water, "{name}");
    }
}

#[test]
fn a_hint_is_given_only_when_it_is_right() {
    let hint = |nodes: Vec<Node>| Level::from_nodes(nodes).unwrap().hint(&Source::default());
    let shaft = inside_out(&block("", [12.0, -900.0, 0.0], [18.0, 0.0, 5.0]));
    let far_below = block("", [0.0, -4001.0, 0.0], [1.0, -4000.0, 1.0]);
    let peaks = sheet("", 20, |x, z| {
        dvec3(2e3 * x, 200.0 * (9.0 * x).sin() * (7.0 * z).cos(), 2e3 * z)
    });
    for nodes in [
        vec![plane("", 300.0, 0.0)],
        vec![slab(3000.0, 2000.0)],
        vec![plane("", 500.0, 0.0), shaft.clone()],
        vec![plane("", 500.0, 0.0), inside_out(&ball(900.0, 0.5))],
        vec![peaks],
        with(rooms(0.9), [shaft]),
        with(rooms(0.9), [far_below]),
        with(rooms(0.9), [plane("", 2000.0, -0.3)]),
    ] {
        assert_eq!(
            hint(nodes.clone()),
            None,
            "{:?}",
            nodes.last().map(|n| n.vertices()[0])
        );
    }
    let all =
        |map: fn(DVec3) -> DVec3| hint(roofed().iter().map(|node| mapped(node, map)).collect());
    assert_eq!(all(|v| v * 100.0), Some(Hint::Centimetres));
    assert_eq!(all(|v| dvec3(v.x, -v.z, v.y)), Some(Hint::ZUp));
    assert_eq!(
        all(|v| dvec3(v.x, -v.z, v.y) * 100.0),
        Some(Hint::ZUpCentimetres)
    );
    assert_eq!(all(|v| v / 100.0), Some(Hint::Tiny));
}

#[test]
fn bare_ground_far_from_the_rooms_is_scenery() {
    let mountain = mapped(&ball(60.0, 0.5), |v| {
        v * dvec3(1.0, 0.3, 1.0) + DVec3::X * 900.0
    });
    let close_sky = inside_out(&block("", [-3.0, -1.0, -4.0], [13.0, 7.0, 9.0]));
    for scenery in [mountain, plane("", 50.0, -300.0), close_sky] {
        assert!(Baked::new(with(rooms(0.9), [scenery]), None).has(HALL));
    }
    let lawn = Baked::new(with(rooms(0.9), [plane("", 60.0, -0.1)]), None);
    assert!(lawn.has(dvec3(-9.0, -0.1, 0.0)));
}

#[test]
fn a_solid_of_any_size_is_no_sky_over_fine_ground() {
    for half in [10.0, 70.0] {
        let ground = sheet("", 20, |x, z| dvec3(x - 0.5, 0.0, z - 0.5) * 2.3 * half);
        let keep = block("", [-half, -1.0, -half], [half, 1.5 * half, half]);
        assert!(Baked::new(vec![ground, keep], None).has(DVec3::X * 1.08 * half));
    }
}

#[test]
fn a_narrow_corridor_is_not_on_its_side() {
    let corridor = inside_out(&block("", [0.0; 3], [40.0, 3.0, 1.5]));
    assert_eq!(
        Level::from_nodes([corridor])
            .unwrap()
            .hint(&Source::default()),
        None
    );
}
