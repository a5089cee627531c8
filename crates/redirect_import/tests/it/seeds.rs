//! Further seeds, pieces that are kept by their area, and things that stand on a seed.

use glam::{DVec3, dvec3};
use redirect_import::Level;
use redirect_map::Generator;

use crate::scenes::*;
use crate::support::block;

#[test]
fn a_crate_on_the_seed_leaves_the_floor_as_the_level() {
    for generator in [Generator::Tiled, Generator::Rerecast] {
        for (half, height) in [
            (0.5, 1.0),
            (0.8, 0.6),
            (0.8, 1.0),
            (1.0, 2.0),
            (1.4, 2.5),
            (2.0, 0.8),
        ] {
            let mut design = seeded(Some(DVec3::ZERO));
            design.source.generator = generator;
            let cargo = block("crate", [-half, 0.0, -half], [half, height, half]);
            let baked = Baked::with(vec![plane("", 20.0, 0.0), cargo], &design).unwrap();
            let area = baked.bake.mesh().area();
            assert!(area > 300.0, "{area} m² with {half} by {height} m");
        }
    }
}

#[test]
fn the_floor_round_a_crate_is_followed_to_its_end() {
    let posts = (1..100).map(|n| f64::from(n) * 4.0);
    let posts = posts
        .flat_map(|x| [-4.0, 0.0, 4.0].map(|z| block("", [x, 0.0, z], [x + 0.3, 2.0, z + 0.3])));
    let street = block("street", [-5.0, -1.0, -8.0], [405.0, 0.0, 8.0]);
    let cargo = block("crate", [-1.0, 0.0, -1.0], [1.0, 0.6, 1.0]);
    let baked = Baked::new(with(vec![street, cargo], posts), Some(DVec3::ZERO));
    assert!(baked.floor.chosen().is_whole && baked.has(dvec3(403.0, 0.0, 2.0)));
}

#[test]
fn further_seeds_and_an_area_keep_their_pieces_however_far_apart() {
    let island = |x: f64, width: f64| block("", [x, -1.0, 0.0], [x + width, 0.0, width]);
    let nodes = || vec![island(0.0, 10.0), island(300.0, 20.0), island(40.0, 3.0)];
    let [home, far, rock] = [1.5, 301.5, 41.5].map(|x| dvec3(x, 0.0, 1.5));
    for (seed, more_seeds, keep_area, expected) in [
        (Some(home), vec![rock], None, [true, false, true]),
        (Some(rock), vec![far, rock], None, [false, true, true]),
        (Some(home), vec![], Some(50.0), [true, true, false]),
        (None, vec![rock], None, [false, true, true]),
    ] {
        let mut design = seeded(seed);
        (design.more_seeds, design.keep_area) = (more_seeds, keep_area);
        let baked = Baked::with(nodes(), &design).unwrap();
        assert_eq!([home, far, rock].map(|point| baked.has(point)), expected);
        assert!(baked.floor.runners_up().len() <= 1);
        let level = Level::from_nodes(nodes()).unwrap();
        assert!(level.is_source_of(&baked.bake, &design, None).unwrap());
    }
}
