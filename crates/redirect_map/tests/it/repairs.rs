use glam::{DQuat, DVec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_map::{Bake, BakeSettings, Design, Pieces, RawNavmesh, RepairKind};

use crate::baked::{assert_near, bake, bake_with, distance_to_outline, exact, height, places_of};
use crate::damage::Damage;
use crate::levels::{self, from_faces, from_rows, polygon, rectangle};

/// How many seeds the property tests try. `REDIRECT_SEEDS` asks for a longer run.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("REDIRECT_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// How a damaged level's bake differs from the clean level's, if it does.
fn difference(seed: u64, damages: &[Damage]) -> Option<String> {
    let clean = levels::random(seed);
    let damaged = damages
        .iter()
        .fold(clean.clone(), |level, d| d.apply(&level, seed));
    let offset = if damages.contains(&Damage::FarAway) {
        Damage::FAR
    } else {
        DVec3::ZERO
    };
    let largest = bake_with(&clean, &exact());
    let mut design = exact();
    design.seed = Some(largest.skeleton().nodes()[0].point + offset);
    let repaired = match Bake::build(&damaged, &design) {
        Ok(bake) => bake,
        Err(error) => return Some(format!("seed {seed}, {damages:?}: {error}")),
    };
    let stray = |from: &Bake, to: &Bake, offset: DVec3| {
        let vertices = from.mesh().vertices().iter();
        vertices
            .map(|&v| distance_to_outline(to, v + offset))
            .fold(0.0, f64::max)
    };
    let stray = stray(&largest, &repaired, offset).max(stray(&repaired, &largest, -offset));
    let holes = [&largest, &repaired].map(|bake| bake.mesh().holes());
    let area = repaired.mesh().area() / largest.mesh().area();
    design.settings.exact = false;
    let simple = Bake::build(&damaged, &design).map(|bake| bake.mesh().holes());
    let matches = stray < 0.03 && holes[0] == holes[1] && (area - 1.0).abs() < 5e-3;
    (!matches || simple != Ok(holes[0])).then(|| {
        format!("seed {seed}, {damages:?}: stray {stray}, holes {holes:?}, {simple:?}, area {area}")
    })
}

#[test]
fn each_damage_bakes_as_the_clean_level_does() {
    let cases = seeds(24).flat_map(|seed| Damage::ALL.map(|damage| (seed, damage)));
    let failures: Vec<_> = cases
        .filter_map(|(seed, damage)| difference(seed, &[damage]))
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn damages_on_top_of_each_other_bake_as_the_clean_level_does() {
    // The last three have fins that are themselves cracked and overlapping.
    let failures = seeds(60).chain([104, 107, 160]).filter_map(|seed| {
        let mut random = Pcg64::seed_from_u64(seed);
        let damages = Damage::ALL.into_iter().filter(|_| random.random_bool(0.4));
        difference(seed, &damages.collect::<Vec<_>>())
    });
    let failures: Vec<_> = failures.collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn each_damage_is_reported_and_a_sound_navmesh_is_not() {
    let clean = levels::random(1);
    for (damage, kind) in [
        (Damage::Shuffled, RepairKind::Unwelded),
        (Damage::Reversed, RepairKind::Reversed),
        (Damage::DoubleSided, RepairKind::Duplicate),
        (Damage::ZeroArea, RepairKind::ZeroArea),
        (Damage::TJunctions, RepairKind::TJunction),
        (Damage::Concave, RepairKind::Concave),
        (Damage::Fins, RepairKind::Fin),
        (Damage::Fins, RepairKind::Upright),
        (Damage::Overlapping, RepairKind::Overlap),
        (Damage::Cracks, RepairKind::Crack),
    ] {
        assert_eq!(places_of(&bake(&clean), kind), []);
        assert_ne!(
            places_of(&bake(&damage.apply(&clean, 1)), kind),
            [],
            "{kind:?}"
        );
    }
}

#[test]
fn a_repair_is_reported_where_it_was_made() {
    let slabs = [
        rectangle([0.0, 6.0], [0.0, 2.0], 1.0),
        rectangle([2.0, 3.0], [2.0, 5.0], 1.0),
    ];
    let bake = bake(&from_faces(slabs));
    let mut places = places_of(&bake, RepairKind::TJunction);
    places.sort_by(|a, b| a.x.total_cmp(&b.x));
    assert_eq!(
        places,
        [DVec3::new(2.0, 1.0, 2.0), DVec3::new(3.0, 1.0, 2.0)]
    );
    assert!(
        bake.repairs()[0]
            .to_string()
            .starts_with("T-junctions stitched: 2, the first at (")
    );
}

#[test]
fn nobody_passes_where_outlines_touch() {
    let ring = bake(&from_rows(&["...", ".#.", "..#"], 2.0));
    assert_eq!(ring.mesh().holes(), 0);
    assert_eq!(
        places_of(&ring, RepairKind::Pinch),
        [DVec3::new(4.0, 0.0, 4.0)]
    );
    let apart = bake(&from_rows(&["..#", "##."], 2.0));
    assert_near(apart.mesh().area(), 8.0, 1e-9);
    assert_eq!(places_of(&apart, RepairKind::Island).len(), 1);
}

#[test]
fn a_crack_closes_and_a_thin_wall_does_not() {
    for (gap, pieces) in [
        (-0.01, 1),
        (0.0, 1),
        (0.001, 1),
        (0.01, 1),
        (0.02, 2),
        (0.1, 2),
    ] {
        let rooms = [
            rectangle([0.0, 5.0], [0.0, 4.0], 0.0),
            rectangle([5.0 + gap, 9.0], [1.0, 6.0], 0.0),
        ];
        let found = Pieces::of(&from_faces(rooms), &BakeSettings::default()).unwrap();
        assert_eq!(found.areas().len(), pieces, "gap {gap}");
    }
}

#[test]
fn slabs_at_any_angle_become_their_union() {
    for seed in seeds(40) {
        let mut random = Pcg64::seed_from_u64(seed);
        let places: Vec<_> = (0..12)
            .map(|_| {
                let [x, z] = [(); 2].map(|()| random.random_range(-6.0..6.0));
                let y = (seed % 3) as f64 * random.random_range(0.0..0.1);
                (
                    DVec3::new(x, y, z),
                    DQuat::from_rotation_y(random.random_range(0.0..3.2)),
                )
            })
            .collect();
        let slab = rectangle([-4.0, 4.0], [-1.0, 1.0], 0.0);
        let level = from_faces(places.iter().map(|&(at, turn)| slab.map(|p| at + turn * p)));
        let depth = |point: DVec3| {
            let local = places
                .iter()
                .map(|&(at, turn)| (turn.inverse() * (point - at)).abs());
            local
                .map(|p| (4.0 - p.x).min(1.0 - p.z))
                .fold(f64::MIN, f64::max)
        };
        let bake = bake_with(&level, &exact());
        for wall in bake.mesh().walls() {
            let [a, b] = [wall.from, wall.to].map(|v| bake.mesh().vertices()[v.index()]);
            let middle = a.midpoint(b);
            assert!(
                depth(middle).abs() < 0.03,
                "seed {seed}: a wall at {middle}"
            );
        }
    }
}

#[test]
fn of_two_slabs_the_upper_is_walked_on() {
    let bake = bake(&from_faces([
        rectangle([0.0, 8.0], [0.0, 8.0], 0.0),
        rectangle([2.0, 5.0], [2.0, 5.0], 0.2),
    ]));
    assert_eq!(
        (bake.mesh().vertices().len(), bake.mesh().area()),
        (4, 64.0)
    );
    assert_near(height(&bake, 3.0, 0.0, 3.5), 0.2, 1e-9);
    assert_near(height(&bake, 6.0, 0.0, 3.5), 0.0, 1e-9);
}

#[test]
fn of_a_solid_slab_the_top_is_walked_on() {
    for thickness in [0.1, 0.7, 2.0] {
        let [bottom, top] = [-thickness, 0.0].map(|y| rectangle([0.0, 8.0], [0.0, 6.0], y));
        let sides = (0..4).map(|i| [bottom[i], bottom[(i + 1) % 4], top[(i + 1) % 4], top[i]]);
        let bake = bake(&from_faces([bottom, top].into_iter().chain(sides)));
        assert_near(bake.mesh().area(), 48.0, 1e-9);
        assert_near(height(&bake, 3.0, -5.0, 3.0), 0.0, 1e-9);
    }
}

#[test]
fn treads_join_across_risers_and_small_steps_but_not_cliffs() {
    for (rise, has_riser, joined) in [
        (0.2, true, true),
        (0.2, false, true),
        (0.4, false, true),
        (0.7, true, true),
        (0.7, false, false),
        (2.5, true, false),
    ] {
        let (low, high) = (
            rectangle([0.0, 3.0], [0.0, 2.0], 0.0),
            rectangle([3.0, 5.0], [0.0, 2.0], rise),
        );
        let riser = has_riser.then_some([low[1], low[2], high[3], high[0]]);
        let bake = bake(&from_faces([low, high].into_iter().chain(riser)));
        assert_near(bake.mesh().area(), if joined { 10.0 } else { 6.0 }, 1e-9);
    }
}

#[test]
fn a_ramp_standing_on_a_floor_leads_to_its_landing() {
    let ramp = rectangle([4.0, 10.0], [4.0, 6.0], 0.0).map(|p| p.with_y((p.x - 4.0) / 2.0));
    let landing = rectangle([10.0, 14.0], [2.0, 8.0], 3.0);
    let one_slab = from_faces([rectangle([0.0, 16.0], [0.0, 10.0], 0.0)]);
    for mut level in [one_slab, from_rows(&["........"; 5], 2.0)] {
        level.push_face(ramp);
        level.push_face(landing);
        let bake = bake(&level);
        assert_near(height(&bake, 12.0, 3.0, 5.0), 3.0, 1e-9);
        assert_near(height(&bake, 12.0, 0.0, 5.0), 0.0, 1e-9);
        assert_near(height(&bake, 4.4, 0.0, 5.0), 0.2, 1e-9);
    }
}

#[test]
fn a_face_with_a_keyhole_has_a_hole() {
    let bake = bake(&polygon(&[
        (0.0, 0.0),
        (9.0, 0.0),
        (9.0, 9.0),
        (0.0, 9.0),
        (0.0, 0.0),
        (3.0, 3.0),
        (3.0, 6.0),
        (6.0, 6.0),
        (6.0, 3.0),
        (3.0, 3.0),
    ]));
    assert_eq!((bake.mesh().holes(), bake.mesh().area()), (1, 72.0));
}

#[test]
fn a_mirrored_level_bakes_to_its_mirror_image() {
    let mut level = levels::bridge();
    let original = bake(&level);
    level
        .vertices
        .iter_mut()
        .for_each(|vertex| vertex.x = -vertex.x);
    let mirrored = bake(&level);
    assert_near(mirrored.mesh().area(), original.mesh().area(), 1e-9);
    assert_eq!(
        mirrored.skeleton().edges().len(),
        original.skeleton().edges().len()
    );
}

#[test]
fn a_heap_of_random_faces_bakes_or_is_refused_with_a_reason() {
    let mut baked = 0;
    for seed in seeds(60) {
        let mut random = Pcg64::seed_from_u64(seed);
        // Whole numbers make every coincidence likely, and a small scale makes everything a crack.
        let scale = [1.0, 0.3, 0.01][seed as usize % 3];
        let mut level = RawNavmesh::default();
        for _ in 0..random.random_range(1..25) {
            let corners = (0..random.random_range(0..6)).map(|_| {
                let [x, y, z] = [8, 3, 8].map(|limit| f64::from(random.random_range(0..limit)));
                DVec3::new(x, y * 0.4, z) * scale
            });
            level.push_face(corners.collect::<Vec<_>>());
        }
        match Bake::build(&level, &Design::default()) {
            Ok(bake) => {
                baked += usize::from(Bake::from_bytes(bake.to_ron().as_bytes(), "heap").is_ok())
            }
            Err(error) => println!("seed {seed}: {error}"),
        }
    }
    assert!(baked * 10 >= seeds(60).count() * 8, "only {baked} baked");
}
