use std::sync::Arc;

use glam::{DVec3, dvec2, dvec3};
use redirect_map::{
    Bake, BakeError, Design, Journey, Link, LinkKind, NoResetZone, Obstacle, ObstacleState,
    RawNavmesh, RouteError, Router, Warning,
};

use crate::baked::{assert_near, bake_with, height};
use crate::levels::{self, from_faces, rectangle};

const DESIGN_V3: &str = include_str!("../fixtures/quay.v3.redirect.ron");
const BAKE_V3: &str = include_str!("../fixtures/quay.v3.bake.ron");

/// A quay of 80 m², a loft of 40 m² above it, a sloping deck of 24 m² and a rock of 1 m².
fn quay() -> RawNavmesh {
    let deck = rectangle([22.0, 28.0], [0.0, 4.0], 0.0).map(|p| p.with_y(p.z / 8.0));
    from_faces([
        rectangle([0.0, 20.0], [0.0, 4.0], 0.0),
        rectangle([0.0, 10.0], [0.0, 4.0], 3.0),
        deck,
        rectangle([40.0, 41.0], [0.0, 1.0], 0.0),
    ])
}

fn design() -> Design {
    let mut design = Design::default();
    design.more_seeds = vec![dvec3(25.0, 0.0, 2.0)];
    design.keep_area = Some(30.0);
    design.source.agent.radius = 0.25;
    design.links = vec![
        Link::new("lift", dvec3(1.0, 0.0, 2.0), dvec3(1.0, 3.0, 2.0)),
        Link::new("plank", dvec3(19.0, 0.0, 2.0), dvec3(23.0, 0.0, 2.0))
            .with_kind(LinkKind::Gangway)
            .one_way(),
        Link::new("ferry", dvec3(27.0, 0.0, 1.0), dvec3(40.5, 0.0, 0.5)),
    ];
    let door = Obstacle::cuboid(dvec3(5.0, 3.0, 2.0), dvec3(0.1, 2.0, 4.0));
    design.obstacles = vec![
        door.with_name("door").with_state(ObstacleState::Shut),
        Obstacle::cylinder(dvec3(12.0, 0.0, 0.5), 0.4, 1.0),
    ];
    design.no_reset_zones = vec![NoResetZone::cuboid(
        dvec3(21.0, 0.0, 2.0),
        dvec2(1.0, 4.0),
        1.5,
    )];
    design
}

fn built(design: &Design) -> Arc<Bake> {
    Arc::new(Bake::build(&quay(), design).unwrap())
}

fn journey(bake: &Bake, from: [f64; 3], to: [f64; 3]) -> Result<Journey, RouteError> {
    let place = |[x, y, z]: [f64; 3]| bake.mesh().locate(dvec2(x, z), Some(y)).unwrap();
    Router::default().journey(bake, place(from), place(to), 0.0)
}

#[test]
fn further_seeds_and_an_area_each_keep_their_pieces() {
    let area = |more_seeds: &[DVec3], keep_area| {
        let mut design = Design::default();
        (design.more_seeds, design.keep_area) = (more_seeds.to_vec(), keep_area);
        let bake = Bake::build(&quay(), &design)?;
        Ok::<_, BakeError>((bake.mesh().pieces(), bake.mesh().area().round()))
    };
    let rock = dvec3(40.5, 0.0, 0.5);
    assert_eq!(area(&[], None), Ok((1, 80.0)));
    assert_eq!(area(&[rock, rock, DVec3::ZERO], None), Ok((2, 81.0)));
    assert_eq!(area(&[], Some(20.0)), Ok((3, 144.0)));
    let lost = area(&[dvec3(90.0, 0.0, 0.0)], None);
    assert!(matches!(lost, Err(BakeError::SeedOffMesh { .. })));
}

#[test]
fn each_piece_keeps_its_hills_and_its_holes() {
    let (mut level, mut design) = (quay(), Design::default());
    let bridge = levels::bridge();
    for face in &bridge.faces {
        level.push_face(
            face.iter()
                .map(|&v| bridge.vertices[v as usize] + DVec3::Z * 50.0),
        );
    }
    (design.seed, design.keep_area) = (Some(DVec3::ZERO), Some(2.0));
    let bake = Bake::build(&level, &design).unwrap();
    assert_eq!((bake.mesh().pieces(), bake.mesh().holes()), (4, 1));
    assert_near(height(&bake, 13.0, 0.0, 57.0), 1.5, 1e-9);
    assert_near(height(&bake, 25.0, 0.0, 2.0), 0.25, 1e-9);
    assert_near(height(&bake, 5.0, 3.0, 2.0), 3.0, 1e-9);
}

#[test]
fn a_journey_takes_links_and_only_the_way_that_they_lead() {
    let (bake, loft, deck) = (built(&design()), [9.0, 3.0, 2.0], [27.0, 0.0, 2.0]);
    let found = journey(&bake, loft, deck).unwrap();
    assert_eq!((found.links(), found.legs().len()), (&[0, 1][..], 3));
    assert_near(found.length(), 8.0 + 26.0, 1e-9);
    assert_eq!(journey(&bake, deck, loft), Err(RouteError::Unreachable));
    let [Warning::UnreachableLink(ferry)] = bake.warnings() else {
        panic!("{:?}", bake.warnings());
    };
    assert_eq!(ferry.name, "ferry");
}

#[test]
fn a_teleporter_is_taken_only_where_it_saves_a_walk() {
    let link = Link::new("", dvec3(2.0, 0.0, 2.0), dvec3(18.0, 0.0, 2.0));
    let links = [link.with_kind(LinkKind::Teleporter)];
    let bake = built(&design()).with_links(&links).unwrap();
    assert_eq!((bake.links(), bake.warnings()), (&links[..], &[][..]));
    let length = |x| {
        journey(&bake, [x, 0.0, 2.0], [1.0, 0.0, 2.0])
            .unwrap()
            .length()
    };
    assert_eq!([length(19.0), length(8.0)], [2.0, 7.0]);
}

#[test]
fn a_door_or_a_crate_on_the_lift_closes_the_way() {
    let bake = built(&design());
    let blocked = |obstacles: &[Obstacle], x| {
        let carved = bake.with_obstacles(obstacles).unwrap();
        journey(&carved, [9.0, 0.0, 2.0], [x, 3.0, 2.0]).is_err()
    };
    assert!(blocked(bake.obstacles(), 9.0) && !blocked(bake.obstacles(), 3.0));
    assert!(blocked(
        &[Obstacle::cylinder(dvec3(1.0, 3.0, 2.0), 0.2, 1.0)],
        3.0
    ));
}

#[test]
fn a_seed_under_a_lid_means_the_floor_and_one_on_it_the_lid() {
    let mut level = levels::from_rows(&["......", "......", "..##..", "..##..", "......"], 1.1);
    level.push_face(rectangle([2.8, 3.8], [2.8, 3.8], 0.7));
    let area = |y| {
        let mut design = Design::default();
        design.seed = Some(dvec3(3.3, y, 3.3));
        bake_with(&level, &design).mesh().area()
    };
    assert_near(area(0.0), 26.0 * 1.21, 1e-6);
    assert_near(area(0.7), 1.0, 1e-6);
}

#[test]
fn files_of_version_3_keep_their_pieces_links_obstacles_and_boxes() {
    let design = design();
    assert_eq!(Design::parse(DESIGN_V3, "v3").unwrap(), design);
    assert_eq!(design.to_ron(), DESIGN_V3.replace('\r', ""));
    let bake = Bake::from_bytes(BAKE_V3.as_bytes(), "v3").unwrap();
    assert_eq!(bake.to_ron(), BAKE_V3.replace('\r', ""));
    assert_eq!((bake.mesh().pieces(), bake.links().len()), (3, 2));
    assert_eq!(bake.obstacles(), design.obstacles);
    assert_eq!(bake.no_reset_zones(), design.no_reset_zones);
    assert!(!bake.is_stale(&quay(), &design));
    let changes: [fn(&mut Design); 5] = [
        |design| design.more_seeds.clear(),
        |design| design.keep_area = None,
        |design| design.links[0].one_way = true,
        |design| design.obstacles[0].state = ObstacleState::Open,
        |design| design.no_reset_zones[0].yaw = 0.0,
    ];
    for change in changes {
        let mut changed = design.clone();
        change(&mut changed);
        assert!(!bake.has_design(&changed));
    }
}

#[test]
fn a_bad_link_obstacle_or_box_is_refused_by_name() {
    for (text, message) in [
        (
            "links: [(name: \"up\", from: (0, 0, 0), to: (1e9, 0, 0))]",
            "link \"up\"",
        ),
        (
            "obstacles: [(name: \"keg\", position: (0, 0, 0), shape: cylinder(radius: -1))]",
            "obstacle \"keg\"",
        ),
        (
            "no_reset_zones: [(name: \"pit\", position: (0, 0, 0), size: (0, 1))]",
            "zone \"pit\"",
        ),
        (
            "no_reset_zones: [(name: \"pit\", position: (0, 0, 0))]",
            "zone \"pit\"",
        ),
        ("keep_area: -1", "keep_area"),
    ] {
        let error = Design::parse(&format!("({text})"), "typed").unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
