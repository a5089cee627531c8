//! Levels that have Z up or are not in metres, and those that only look so.

use glam::{DVec3, dvec3};
use redirect_import::{Level, Node};
use redirect_map::{Hint, Source};

use crate::scenes::*;
use crate::support::{block, mapped, source};

fn storeys(count: u32) -> Vec<Node> {
    let raised = |n: u32| move |node: Node| mapped(&node, |v| v + DVec3::Y * 2.8 * f64::from(n));
    let all = (0..count).flat_map(|n| rooms(0.9).into_iter().map(raised(n)));
    let top = 2.8 * f64::from(count);
    with(
        all.collect(),
        [block("", [0.0, top - 0.2, 0.0], [10.0, top, 5.0])],
    )
}

fn hint(nodes: Vec<Node>) -> Option<Hint> {
    Level::from_nodes(nodes).unwrap().hint(&Source::default())
}

#[test]
fn the_axis_and_the_unit_are_named_and_their_remedy_works() {
    let cases = [
        (1.0, None, Some(Hint::ZUp)),
        (0.0254, Some(Hint::Inches), Some(Hint::ZUpInches)),
        (0.01, Some(Hint::Centimetres), Some(Hint::ZUpCentimetres)),
        (0.001, Some(Hint::Millimetres), Some(Hint::ZUpMillimetres)),
    ];
    for (number, nodes) in [rooms(0.9), storeys(1), storeys(4)].iter().enumerate() {
        for degrees in [0.0, 8.0, 45.0, 90.0] {
            for (unit, y_up, z_up) in cases {
                for (is_z_up, expected) in [(false, y_up), (true, z_up)] {
                    let lay = |v: DVec3| if is_z_up { dvec3(v.x, -v.z, v.y) } else { v } / unit;
                    let nodes = turned(nodes, degrees).into_iter();
                    let level = Level::from_nodes(nodes.map(|n| mapped(&n, lay))).unwrap();
                    let mut source = Source::default();
                    assert_eq!(level.hint(&source), expected, "{number} at {degrees}°");
                    expected.inspect(|hint| hint.apply_to(&mut source));
                    assert_eq!((source.z_up, source.scale), (is_z_up, unit));
                    assert_eq!(level.hint(&source), None);
                }
            }
        }
    }
    assert!(
        Hint::ZUpInches
            .to_string()
            .contains("--z-up --scale 0.0254")
    );
}

#[test]
fn z_up_that_was_asked_for_in_error_is_named() {
    let level = Level::from_nodes(turned(&rooms(0.9), 20.0)).unwrap();
    assert_eq!(level.hint(&source(|s| s.z_up = true)), Some(Hint::YUp));
}

#[test]
fn a_barn_on_its_side_is_known_by_its_roof() {
    let body = block("", [0.0; 3], [10.0, 6.0, 9.0]);
    let sides = body
        .triangles()
        .iter()
        .filter(|t| t.iter().any(|corner| corner & 2 == 0));
    let body = Node::new("", body.vertices().into(), sides.copied().collect());
    let roof = sheet("", 2, |x, z| {
        dvec3(10.0 * x, 11.0 - 10.0 * (z - 0.5).abs(), 9.0 * z)
    });
    let lying = [&body, &roof].map(|node| mapped(node, |v| dvec3(v.x, -v.z, v.y)));
    assert_eq!(hint(lying.into()), Some(Hint::ZUp));
    assert_eq!(hint(vec![body, roof]), None);
}

#[test]
fn a_room_in_inches_needs_no_door_to_be_known() {
    let room = rooms(0.9).into_iter().take(5);
    let room = room.map(|node| mapped(&node, |v| v / 0.0254)).collect();
    assert_eq!(hint(room), Some(Hint::Inches));
}

#[test]
fn towers_barns_and_shafts_in_metres_get_no_hint() {
    let tower = |n: u32| {
        let (x, z) = (f64::from(n % 4) * 60.0, f64::from(n / 4) * 60.0);
        block("", [x, 0.0, z], [x + 18.0, 110.0, z + 35.0])
    };
    let gable = sheet("", 2, |x, z| {
        dvec3(10.0 * x, 7.0 - 8.8 * (x - 0.5).abs(), 5.0 * z)
    });
    let fence = inside_out(&block("", [-200.0, 0.0, -200.0], [200.0, 100.0, 200.0]));
    let aisle = inside_out(&block("", [0.0; 3], [5.0, 7.0, 3.5]));
    for (number, nodes) in [
        with((0..16).map(tower).collect(), [plane("", 600.0, 0.0)]),
        with(rooms(0.9), [gable]),
        with(rooms(0.9), [fence]),
        vec![aisle],
        vec![
            block("", [0.0, -4.0, 0.0], [12.0, 0.0, 5.0]),
            block("", [0.0, -4.0, 5.0], [3.0, 0.0, 12.0]),
        ],
        storeys(12),
    ]
    .iter()
    .enumerate()
    {
        for degrees in [0.0, 30.0, 90.0] {
            assert_eq!(hint(turned(nodes, degrees)), None, "{number} at {degrees}°");
        }
    }
}
