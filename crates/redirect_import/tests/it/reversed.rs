//! Floors that look down, and the faces that look down and are no floors.

use glam::{DVec3, dvec3};
use redirect_import::{Node, PieceKind};

use crate::scenes::*;
use crate::support::{block, mapped};

/// A rectangle that faces up.
fn tile(name: &str, [x, z]: [f64; 2], [to_x, to_z]: [f64; 2], y: f64) -> Node {
    let corners = [(x, z), (x, to_z), (to_x, to_z), (to_x, z)];
    quad(name, corners.map(|(x, z)| dvec3(x, y, z)))
}

fn lid(y: f64) -> Node {
    tile("Lid", [0.0, 0.0], [10.0, 5.0], y)
}

/// The walls of [`rooms`], without their floor.
fn walls() -> Vec<Node> {
    rooms(0.9).split_off(1)
}

fn bed() -> Node {
    block("Bed", [0.5, 0.0, 0.3], [2.5, 0.55, 1.9])
}

fn roof() -> Node {
    block("Roof", [-0.6, 2.6, -0.6], [10.6, 2.8, 5.6])
}

fn all_inside_out(nodes: Vec<Node>) -> Vec<Node> {
    nodes.iter().map(inside_out).collect()
}

/// One node that holds all the faces of some.
fn joined(nodes: &[Node]) -> Node {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for node in nodes {
        let first = vertices.len() as u32;
        vertices.extend(node.vertices());
        triangles.extend(node.triangles().iter().map(|t| t.map(|n| first + n)));
    }
    Node::new("All", vertices, triangles)
}

/// Checks a level as it is and as one node, square to the axes and turned, from one side and both.
#[track_caller]
fn check(nodes: Vec<Node>, on: &[DVec3], off: &[DVec3], is_guess: bool) {
    for (nodes, degrees, is_double_sided) in [
        (nodes.clone(), 0.0, false),
        (nodes.clone(), 27.0, true),
        (vec![joined(&nodes)], 63.0, false),
    ] {
        let nodes = turned(&nodes, degrees).into_iter();
        let nodes = nodes.map(|node| node.with_double_sided(is_double_sided));
        let baked = Baked::new(nodes.collect(), None);
        let (floor, warnings) = (baked.floor.chosen(), baked.floor.warnings());
        let has = |&place: &DVec3| baked.has(turn(place, degrees));
        assert!(on.iter().all(has), "at {degrees}°: {floor}");
        assert!(!off.iter().any(has), "at {degrees}°: {floor}");
        assert_eq!(
            !warnings.is_empty(),
            is_guess,
            "at {degrees}°: {warnings:?}"
        );
    }
}

#[test]
fn a_reversed_floor_is_baked_whatever_covers_it_or_stands_on_it() {
    for more in [
        vec![],
        vec![bed()],
        vec![lid(2.6)],
        vec![inside_out(&lid(2.6))],
        vec![roof(), bed()],
        vec![roof(), inside_out(&ball(200.0, 1.0))],
    ] {
        let nodes = with(with(walls(), [inside_out(&lid(0.0))]), more);
        check(nodes, &[HALL, STUDY], &[HALL.with_y(2.6)], true);
    }
}

#[test]
fn the_warning_names_the_reversed_node_and_a_seed_may_stand_on_either_part() {
    let hall = tile("Hall", [0.0, 0.0], [6.0, 5.0], 0.0);
    let study = inside_out(&tile("Study", [6.0, 0.0], [10.0, 5.0], 0.0));
    let nodes = with(walls(), [hall, study]);
    let floor = Baked::new(nodes.clone(), None).floor;
    assert_eq!(floor.chosen().kind, PieceKind::Floor);
    assert!(matches!(&floor.warnings()[..], [only] if only.contains("\"Study\"")));
    for seed in [HALL, STUDY] {
        let baked = Baked::new(vec![joined(&nodes)], Some(seed));
        assert!(baked.has(HALL) && baked.has(STUDY), "{seed}");
    }
}

#[test]
fn reversed_triangles_leave_no_holes_in_a_floor() {
    for (squares, every) in [(5, 7), (40, 53), (20, 2)] {
        let ground = sheet("", squares, |x, z| dvec3(10.0 * x, 0.4 * x * z, 10.0 * z));
        let wind = |(n, &[a, b, c]): (usize, &[u32; 3])| match n % every {
            1 => [a, c, b],
            _ => [a, b, c],
        };
        let triangles = ground.triangles().iter().enumerate().map(wind).collect();
        let bake = Baked::new(
            vec![Node::new("", ground.vertices().into(), triangles)],
            None,
        )
        .bake;
        assert_eq!(bake.mesh().holes(), 0, "{squares}");
        assert!(bake.mesh().area() > 85.0, "{squares}");
    }
}

#[test]
fn a_model_that_is_inside_out_gives_its_floor() {
    for nodes in [
        with(walls(), [lid(0.0)]),
        with(walls(), [lid(0.0), inside_out(&lid(2.6)), bed()]),
        rooms(0.9),
        with(rooms(0.9), [roof(), bed()]),
        vec![inside_out(&block("", [0.0; 3], [10.0, 3.0, 5.0])), bed()],
    ] {
        check(all_inside_out(nodes), &[HALL, STUDY], &[], true);
    }
    let keep = block("", [-8.0, 0.0, -8.0], [8.0, 5.0, 8.0]);
    let town = all_inside_out(vec![plane("", 22.0, 0.0), keep]);
    check(town, &[DVec3::X * 9.5], &[DVec3::ZERO], true);
    let island = block("", [-9.0, -3.0, -9.0], [9.0, 0.0, 9.0]);
    check(all_inside_out(vec![island, bed()]), &[HALL], &[], true);
}

#[test]
fn a_wing_that_was_mirrored_joins_the_rest() {
    let half = with(rooms(0.9), [roof()]);
    let half: Vec<_> = (half.into_iter().enumerate())
        .filter_map(|(n, node)| (n != 3).then_some(node))
        .collect();
    let wing = half.iter().map(|node| mapped(node, |v| v.with_x(-v.x)));
    let on = [STUDY, STUDY.with_x(-8.0)];
    check(with(half.clone(), wing), &on, &[], true);
}

#[test]
fn reversed_stairs_lead_to_a_reversed_upper_floor() {
    let rise = |n: u32| (0.3 * f64::from(n), 0.2 * f64::from(n + 1));
    let solid = |(x, y)| block("", [x - 3.9, 0.0, 1.0], [x - 3.6, y, 2.5]);
    let tread = |(x, y)| tile("", [x - 3.9, 1.0], [x - 3.6, 2.5], y);
    for step in [&solid as &dyn Fn(_) -> Node, &tread] {
        let above = (0..13).map(rise).map(step).chain([lid(2.62)]);
        let nodes = with(walls(), [plane("", 30.0, 0.0)]);
        let on = [DVec3::X * -8.0, HALL.with_y(2.62)];
        check(with(nodes, all_inside_out(above.collect())), &on, &[], true);
    }
}

#[test]
fn a_room_made_of_one_cube_gives_its_floor() {
    let cube = |height| block("Cube", [0.0; 3], [10.0, height, 7.0]);
    let table = block("", [5.0, 0.0, 4.0], [9.0, 0.8, 6.0]);
    for height in [2.8, 7.0] {
        let nodes = vec![cube(height), bed(), table.clone()];
        check(nodes, &[HALL], &[HALL.with_y(height)], true);
    }
    // From inside, an empty cube shows only if it is drawn from both sides.
    let empty = Baked::new(vec![cube(2.8).with_double_sided(true)], None);
    assert!(empty.has(HALL) && empty.floor.warnings()[0].contains("seed on its top"));
    assert!(Baked::new(vec![cube(2.8)], None).has(HALL.with_y(2.8)));
    let on_top = Baked::new(vec![cube(2.8), bed()], Some(HALL.with_y(2.8)));
    assert!(on_top.has(HALL.with_y(2.8)) && on_top.floor.warnings().is_empty());
}

#[test]
fn ceilings_and_canopies_stay_what_they_are() {
    let taller = |node: &Node| mapped(node, |v| v.with_y(if v.y > 2.5 { 6.0 } else { v.y }));
    let high_roof = mapped(&roof(), |v| v + DVec3::Y * 3.4);
    for nodes in [
        with(rooms(0.9), [inside_out(&lid(2.6))]),
        with(rooms(0.9), [inside_out(&plane("", 60.0, 2.6))]),
        with(rooms(0.9), [inside_out(&plane("", 400.0, 40.0))]),
        with(rooms(0.9), [inside_out(&plane("", 28.0, -9.0))]),
        with(rooms(0.9), [inside_out(&lid(0.0)), inside_out(&lid(0.01))]),
        with(
            rooms(0.9).iter().map(taller).collect(),
            [inside_out(&lid(2.6)), high_roof, bed()],
        ),
    ] {
        check(nodes, &[HALL, STUDY], &[HALL.with_y(2.6)], false);
    }
}

#[test]
fn props_that_are_inside_out_change_nothing() {
    let plank = block("", [1.0, 0.0, 3.5], [3.0, 0.15, 3.8]);
    let nodes = with(rooms(0.9), all_inside_out(vec![plank, bed()]));
    check(nodes, &[HALL, STUDY], &[], false);
}

#[test]
fn the_inside_of_a_solid_is_no_floor() {
    let ground = |half: f64| block("", [-half, -3.0, -half], [half, 0.0, half]);
    let buried = block("", [1.0, -3.0, 1.0], [2.0, -2.0, 2.0]);
    let beside = mapped(&ground(6.0), |v| v + DVec3::X * 11.0);
    let tower = block("", [11.0, -0.2, -4.0], [25.0, 9.0, 9.0]);
    let crate_in_it = block("", [14.0, -0.2, 1.0], [15.0, 1.0, 2.0]);
    for nodes in [
        vec![ground(20.0)],
        vec![ground(6.0), bed()],
        vec![ground(6.0), bed(), buried.clone()],
        vec![ground(6.0), beside.clone()],
        vec![ground(6.0), beside, buried],
        vec![ground(6.0), block("", [-4.0, -3.0, -4.0], [1.0, -0.5, 1.0])],
        vec![plane("", 60.0, 0.0), tower, crate_in_it],
    ] {
        check(nodes, &[HALL], &[HALL.with_y(-3.0)], false);
    }
    // A house on stilts, whose box has no top under its roof.
    let body = block("", [0.0, 1.0, 0.0], [10.0, 3.0, 5.0]);
    let sides = body
        .triangles()
        .iter()
        .filter(|t| t.iter().any(|corner| corner & 2 == 0));
    let body = Node::new("", body.vertices().into(), sides.copied().collect());
    let nodes = vec![
        plane("", 26.0, 0.0),
        body,
        mapped(&roof(), |v| v + DVec3::Y * 0.4),
    ];
    assert!((Baked::new(nodes, None).floor.runners_up().iter()).all(|piece| piece.low > 3.0));

    let keep = block("", [-8.0, -0.3, -8.0], [8.0, 5.0, 8.0]);
    let nodes = vec![inside_out(&plane("", 22.0, 0.0)), keep];
    check(nodes, &[DVec3::X * 9.5], &[DVec3::ZERO], true);
}
