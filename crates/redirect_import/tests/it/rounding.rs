//! A bake is still that of its level after an engine has rounded the level's numbers.

use glam::{DVec3, dvec3};
use redirect_import::{Level, Node};
use redirect_map::{Bake, Design};

use crate::scenes::*;
use crate::support::{block, mapped};

fn has_floor_of(nodes: Vec<Node>, bake: &Bake, design: &Design) -> bool {
    let level = Level::from_nodes(nodes).unwrap();
    level.has_floor_of(bake, design, None).unwrap()
}

#[test]
fn rounding_is_no_change_but_an_edit_is() {
    let design = Design::default();
    let level = |more: &[Node]| turned(&with(rooms(0.9), more.to_vec()), 27.0);
    let bake = Baked::new(level(&[]), None).bake;
    let moved = |by: DVec3| Vec::from_iter(level(&[]).iter().map(|n| mapped(n, |v| v + by)));
    for by in [1e-7, 1e-5, 1e-3] {
        assert!(has_floor_of(moved(DVec3::splat(by)), &bake, &design));
    }
    for (number, edited) in [
        moved(DVec3::X * 0.2),
        moved(DVec3::Y * 0.2),
        moved(DVec3::Z * 40.0),
        level(&[block("Post", [2.0, 0.0, 2.0], [2.1, 2.0, 2.1])]),
        level(&[block("Door", [6.0, 0.0, 2.0], [6.1, 2.0, 3.0])]),
        level(&[block("Panelling", [0.0; 3], [0.2, 2.0, 5.0])]),
        level(&[block("Cupboard", [2.0, 0.0, 0.0], [3.0, 2.0, 0.6])]),
        level(&[block("Stage", [0.0; 3], [3.0, 0.3, 5.0])]),
    ]
    .into_iter()
    .enumerate()
    {
        assert!(!has_floor_of(edited, &bake, &design), "{number}");
    }
    assert!(!has_floor_of(level(&[]), &bake, &seeded(Some(HALL))));
}

#[test]
fn the_village_is_the_same_wherever_rounding_tips_its_walls() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.glb");
    let design = Design::load(Design::path_beside(file)).unwrap();
    let bake = Bake::load(Bake::path_beside(file, None)).unwrap();
    let level = Level::load(file).unwrap();
    let is_kept = |node: &&Node| {
        !design
            .source
            .exclude
            .iter()
            .any(|name| node.is_within(name))
    };
    // Far more than `f32` rounds by, so that many cells are tipped.
    for shift in [dvec3(1e-4, 0.0, 0.0), dvec3(-1e-3, 1e-5, 5e-4)] {
        let nodes = level.nodes().iter().rev().filter(is_kept);
        let nodes = nodes.map(|node| mapped(node, |v| (v + shift).as_vec3().as_dvec3()));
        let left_out = level.nodes().iter().filter(|node| !is_kept(node)).cloned();
        assert!(has_floor_of(
            nodes.chain(left_out).collect(),
            &bake,
            &design
        ));
    }
}

#[test]
fn the_level_may_be_shown_at_the_scale_that_it_was_baked_with() {
    let mut design = Design::default();
    (design.source.scale, design.source.z_up) = (0.0254, true);
    let lay = |node: &Node| mapped(node, |v| dvec3(v.x, -v.z, v.y) / 0.0254);
    let written: Vec<_> = rooms(0.9).iter().map(lay).collect();
    let bake = Baked::with(written.clone(), &design).unwrap().bake;
    assert!(has_floor_of(written, &bake, &design) && has_floor_of(rooms(0.9), &bake, &design));
}
