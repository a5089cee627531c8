//! What a person gets through, and what is said of what they only just do not.

use glam::{DVec3, dvec3};
use redirect_import::{GapKind, Node};

use crate::scenes::*;
use crate::support::{block, slab};

fn angles() -> impl Iterator<Item = f64> {
    (0..=60).map(|step| 1.5 * f64::from(step))
}

#[test]
fn a_real_door_is_open_at_any_angle() {
    for degrees in angles() {
        let baked = Baked::new(turned(&rooms(0.76), degrees), None);
        assert!(
            baked.has(turn(HALL, degrees)) && baked.has(turn(STUDY, degrees)),
            "{degrees}"
        );
        assert_eq!(
            (baked.bake.repairs(), baked.floor.gaps()),
            (&[][..], &[][..])
        );
    }
}

#[test]
fn half_a_metre_is_shut_at_any_angle_and_is_told_with_its_place_and_width() {
    for degrees in angles() {
        let baked = Baked::new(turned(&rooms(0.5), degrees), Some(turn(HALL, degrees)));
        assert!(!baked.has(turn(STUDY, degrees)), "{degrees}");
        let [gap] = baked.floor.gaps() else {
            panic!("{degrees}: {:?}", baked.floor.gaps());
        };
        let is_there = gap.place.distance(turn(dvec3(6.06, 0.0, 2.5), degrees)) < 0.15;
        assert!(
            gap.kind == GapKind::Passage && is_there && (gap.size - 0.5).abs() < 0.02,
            "{gap}"
        );
    }
}

#[test]
fn a_door_on_the_verge_is_either_baked_open_or_told() {
    for (degrees, step) in angles().zip((0..11).cycle()) {
        let nodes = turned(&rooms(0.58 + 0.015 * f64::from(step)), degrees);
        let baked = Baked::new(nodes, Some(turn(HALL, degrees)));
        assert_eq!(
            baked.has(turn(STUDY, degrees)),
            baked.floor.gaps().is_empty(),
            "{degrees}"
        );
    }
}

/// Fifteen steps from a yard up to a deck 2.7 m high, whose middle is given too.
fn stairs(width: f64, tread: f64, has_walls: bool) -> (Vec<Node>, DVec3) {
    let (from, to, top) = (2.0 - width / 2.0, 2.0 + width / 2.0, 4.0 + 15.0 * tread);
    let step = |n: u32| {
        let (x, y) = (4.0 + tread * f64::from(n), 0.18 * f64::from(n + 1));
        block("Step", [x, y - 0.05, from], [x + tread + 0.02, y, to])
    };
    let walls = [from - 0.1, to].map(|z| block("Wall", [4.0, 0.0, z], [top, 5.0, z + 0.1]));
    let ends = [
        slab(4.0, 4.0),
        block("Deck", [top, 2.5, 0.0], [top + 3.0, 2.7, 4.0]),
    ];
    let nodes = (0..15)
        .map(step)
        .chain(ends)
        .chain(walls.into_iter().filter(|_| has_walls));
    (nodes.collect(), dvec3(top + 1.5, 2.7, 2.0))
}

#[test]
fn narrow_stairs_are_climbed_at_any_angle_as_a_ramp_through_their_treads() {
    for (number, degrees) in angles().enumerate() {
        let tread = [0.28, 0.24, 0.32][number % 3];
        let (nodes, deck) = stairs(0.8, tread, number % 2 == 0);
        let baked = Baked::new(turned(&nodes, degrees), None);
        let middle = |n: f64| dvec3(4.0 + tread * (n + 0.5), 0.18 * (n + 1.0), 2.0);
        for point in [dvec3(2.0, 0.0, 2.0), middle(3.0), middle(10.0), deck] {
            assert!(baked.has(turn(point, degrees)), "{degrees}: {point}");
        }
    }
}

#[test]
fn stairs_that_are_too_narrow_are_told_across_tiles() {
    let baked = Baked::new(turned(&stairs(0.5, 0.6, true).0, 20.0), None);
    let gap = baked.floor.gaps()[0];
    assert!(
        gap.kind == GapKind::Passage && (gap.size - 0.5).abs() < 0.05,
        "{gap}"
    );
}

#[test]
fn a_spiral_stair_is_one_piece() {
    let at = |turns: f64, radius: f64| {
        turn(dvec3(radius, 2.6 * turns, 0.0), 360.0 * turns) - turn(DVec3::ZERO, 360.0 * turns)
            + dvec3(2.4, 0.0, 2.2)
    };
    let ramp = sheet("", 60, |up, out| at(2.5 * up, 0.8 + 1.3 * out));
    let baked = Baked::new(vec![ramp], None);
    assert!((1..25).all(|tenth| baked.has(at(0.1 * f64::from(tenth), 1.45))));
    assert_eq!(baked.bake.mesh().holes(), 0);
}

#[test]
fn planks_are_a_bridge_while_a_crack_or_a_high_step_is_told() {
    let beyond = |gap: f64, y: f64| {
        let far = block("", [10.0 + gap, y - 1.0, 0.0], [14.0, y, 5.0]);
        let baked = Baked::new(turned(&[slab(10.0, 5.0), far], 25.0), None);
        let told = baked
            .floor
            .gaps()
            .first()
            .map(|gap| (gap.kind, (gap.size * 20.0).round() / 20.0));
        (baked.has(turn(dvec3(12.5, y, 2.5), 25.0)), told)
    };
    assert_eq!(beyond(0.09, 0.0), (true, None));
    assert_eq!(beyond(0.0, 0.4), (true, None));
    assert_eq!(beyond(0.3, 0.0), (false, Some((GapKind::Crack, 0.3))));
    assert_eq!(beyond(0.0, 0.5), (false, Some((GapKind::Step, 0.5))));
    assert_eq!(beyond(1.2, 0.0), (false, None));
}

#[test]
fn a_moulding_is_no_stair() {
    let plinth = [(6.0, 0.35), (6.06, 0.7)].map(|(x, y)| block("", [x, 0.0, 0.0], [10.0, y, 5.0]));
    assert!(!Baked::new(with(vec![slab(10.0, 5.0)], plinth), Some(HALL)).has(STUDY.with_y(0.7)));
}

#[test]
fn low_cut_out_cards_are_walked_through_and_fences_and_solid_things_are_not() {
    let card = |length: f64, height: f64| {
        let [from, to] = [2.5 - length / 2.0, 2.5 + length / 2.0];
        let corners = [(from, 0.0), (to, 0.0), (to, height), (from, height)];
        quad("", corners.map(|(z, y)| dvec3(6.0, y, z)))
    };
    let is_passed =
        |node: Node| Baked::new(vec![slab(10.0, 5.0), node], Some(HALL)).has(dvec3(6.0, 0.0, 2.5));
    for (length, height) in [(0.6, 0.5), (5.0, 0.5), (1.5, 0.8), (0.9, 1.1)] {
        assert!(is_passed(card(length, height).with_cut_out(true)));
        assert!(!is_passed(card(length, height)));
    }
    for (length, height) in [(5.0, 0.8), (2.0, 1.0), (1.0, 1.8)] {
        assert!(!is_passed(card(length, height).with_cut_out(true)));
    }
    assert!(!is_passed(
        block("", [5.8, 0.0, 2.3], [6.2, 0.5, 2.7]).with_cut_out(true)
    ));
}

#[test]
fn panels_in_a_row_are_a_fence_and_tufts_in_a_row_are_not() {
    let card = |middle: DVec3, half: DVec3| {
        let corners = [-half, half, half + DVec3::Y * 1.1, DVec3::Y * 1.1 - half];
        quad("", corners.map(|corner| middle + corner)).with_cut_out(true)
    };
    let row = |half| (0..5).map(move |n| card(dvec3(6.0, 0.0, f64::from(n) + 0.5), half));
    let fence = with(vec![slab(10.0, 5.0)], row(DVec3::Z * 0.45));
    assert!(!Baked::new(fence.clone(), Some(HALL)).has(STUDY));
    assert!(Baked::new(with(fence, row(DVec3::X * 0.45)), Some(HALL)).has(STUDY));
}
