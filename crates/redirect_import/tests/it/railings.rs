//! Cut-out panels that enclose something, and grass that only happens to meet.

use std::f64::consts::TAU;

use glam::{DVec3, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use redirect_import::Node;

use crate::scenes::*;

fn panel(from: DVec3, to: DVec3, height: f64) -> Node {
    quad("", [from, to, to.with_y(height), from.with_y(height)]).with_cut_out(true)
}

#[test]
fn a_round_railing_keeps_people_out() {
    // Its radius and height, its panels, the flat faces of each, and the metres between two.
    for (radius, height, panels, faces, gap) in [
        (3.0, 1.0, 18, 1, 0.03),
        (3.0, 1.0, 18, 1, 0.2),
        (2.0, 0.7, 60, 1, 0.01),
        (1.2, 1.1, 6, 1, 0.05),
        (0.85, 0.9, 4, 1, 0.02),
        (1.5, 0.8, 4, 5, 0.05),
        (1.1, 0.8, 16, 1, 0.0),
    ] {
        let (each, unused) = (TAU / f64::from(panels), gap / radius);
        let corner = |panel: u32, face: u32| {
            let angle =
                each * f64::from(panel) + (each - unused) * f64::from(face) / f64::from(faces);
            dvec3(angle.cos(), 0.0, angle.sin()) * radius
        };
        let all = (0..panels).flat_map(|n| (0..faces).map(move |face| (n, face)));
        let ring = all.map(|(n, face)| panel(corner(n, face), corner(n, face + 1), height));
        let baked = Baked::new(with(vec![plane("", 16.0, 0.0)], ring), None);
        let is_shut = baked.has(DVec3::X * 6.0) && !baked.has(DVec3::ZERO);
        assert!(is_shut, "{panels} panels round {radius} m");
    }
}

#[test]
fn a_narrow_ring_of_cards_is_a_bush() {
    let corner = |n: u32| DVec3::X.rotate_y(TAU * f64::from(n % 8) / 8.0) * 0.55;
    let bush = (0..8).map(|n| panel(corner(n), corner(n + 1), 1.0));
    assert!(Baked::new(with(vec![plane("", 9.0, 0.0)], bush), None).has(DVec3::ZERO));
}

#[test]
fn grass_of_one_size_makes_no_fence_by_chance() {
    let mut random = Pcg32::seed_from_u64(5);
    for count in [100, 400, 1500] {
        let mut card = |_| {
            let [x, z, angle] = [(); 3].map(|()| random.random_range(-7.0..7.0_f64));
            let (middle, half) = (
                dvec3(x, 0.0, z),
                dvec3(angle.cos(), 0.0, angle.sin()) * 0.35,
            );
            panel(middle - half, middle + half, 0.7)
        };
        let lawn = with(vec![plane("", 18.0, 0.0)], (0..count).map(&mut card));
        assert_eq!(Baked::new(lawn, None).bake.mesh().holes(), 0, "{count}");
    }
}
