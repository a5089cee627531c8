//! The committed village.

use std::fs;

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_import::Level;
use redirect_map::{Bake, Design, Router};
use redirect_village::{assets_folder, files};

fn committed(variant: Option<&str>) -> Bake {
    Bake::load(Bake::path_beside(
        assets_folder().join("village.glb"),
        variant,
    ))
    .unwrap()
}

#[test]
fn the_committed_files_are_what_the_generator_gives() {
    for (name, bytes) in files().unwrap() {
        let is_same = fs::read(assets_folder().join(&name)).unwrap() == bytes;
        assert!(
            is_same,
            "{} differs; run `cargo run -p redirect_village`",
            name.display()
        );
    }
}

#[test]
fn without_its_seed_the_village_is_still_what_is_baked() {
    let path = assets_folder().join("village.glb");
    let mut design = Design::load(Design::path_beside(&path)).unwrap();
    design.seed = None;
    let floor = Level::load(path).unwrap().floor(&design, None).unwrap();
    let bake = Bake::build(floor.navmesh(), &design).unwrap();
    assert_eq!(bake.mesh().vertices(), committed(None).mesh().vertices());
}

#[test]
fn every_target_is_reached_in_both_states_and_no_roof_or_water_is() {
    for bake in [committed(None), committed(Some("drawbridge-up"))] {
        assert_eq!((bake.targets().len(), bake.warnings().len()), (7, 0));
        assert!((300..450).contains(&bake.mesh().vertices().len()));
        let is_on_walkway = |vertex: &DVec3| vertex.x.abs() < 13.0 && (vertex.z + 12.4).abs() < 1.3;
        let is_in_pavilion = |vertex: &DVec3| (vertex.y - 4.5).abs() < 0.1 && vertex.z > 35.0;
        assert_eq!((bake.mesh().pieces(), bake.links().len()), (2, 1));
        for vertex in bake.mesh().vertices() {
            assert!(
                (-0.1..1.0).contains(&vertex.y) || is_on_walkway(vertex) || is_in_pavilion(vertex),
                "{vertex}"
            );
        }
    }
}

#[test]
fn the_walkway_crosses_above_the_street() {
    let (bake, crossing) = (committed(None), DVec2::new(0.0, -12.4));
    for y in [0.0, 3.6] {
        let point = bake
            .mesh()
            .point(bake.mesh().locate(crossing, Some(y)).unwrap());
        assert!(
            point.xz() == crossing && (point.y - y).abs() < 0.1,
            "{point}"
        );
    }
}

#[test]
fn with_the_drawbridge_up_the_way_across_is_long() {
    let [down, up] = [None, Some("drawbridge-up")].map(|variant| {
        let bake = committed(variant);
        let [from, to] =
            [15.0, 24.0].map(|x| bake.mesh().locate(DVec2::new(x, 13.6), None).unwrap());
        Router::default()
            .shortest(bake.mesh(), from, to, 0.0)
            .unwrap()
            .length()
    });
    assert!(down < 9.1 && up > 60.0, "{down} m and {up} m");
}
