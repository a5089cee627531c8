//! Prediction among obstacles, pieces and links.

use std::sync::Arc;

use glam::{DVec2, Vec3Swizzles, dvec2, dvec3};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_map::{Bake, Carver, Design, Link, LinkKind, Obstacle};
use redirect_predict::{ForecastSource, Observation, TargetKind, visible_targets};

use crate::levels::{self, rectangle};
use crate::support::*;

fn block(x: f64, z: f64, size_x: f64, size_z: f64) -> Obstacle {
    Obstacle::cuboid(dvec3(x, 0.0, z), dvec3(size_x, 2.0, size_z))
}

#[test]
fn a_shut_door_casts_no_target_behind_it_and_an_open_one_is_a_target_again() {
    let mut carver = Carver::new(tee());
    let mut behind = |obstacles: &[Obstacle]| {
        let bake = carver.carve(obstacles).unwrap();
        let eye = bake.mesh().locate(dvec2(-6.0, 0.0), None).unwrap();
        let targets = visible_targets(&bake, eye);
        targets.iter().filter(|seen| seen.position.x > 3.0).count()
    };
    assert_eq!(
        [
            behind(&[]),
            behind(&[block(3.0, 0.0, 0.1, 2.0)]),
            behind(&[])
        ],
        [1, 0, 1]
    );
}

#[test]
fn a_doors_change_is_in_the_very_next_forecast() {
    for source in SOURCES {
        let mut carver = Carver::new(tee());
        let mut predictor = predictor(carver.uncarved(), source);
        walk(&mut predictor, &[(0.0, 15.0), (0.0, 4.0)]);
        for is_shut in [true, false, true, false] {
            let door = Vec::from_iter(is_shut.then(|| block(2.0, 0.0, 0.1, 2.0)));
            predictor.set_bake(Some(carver.carve(&door).unwrap()));
            predictor.refresh();
            assert_sound(&predictor);
            let through = chance_of_ending(&predictor, |end| end.x > 2.0);
            assert!(
                if is_shut {
                    through == 0.0
                } else {
                    through > 0.25
                },
                "{through}"
            );
        }
    }
}

#[test]
fn a_crate_on_the_skeleton_does_not_hide_the_ways_behind_it() {
    let outline = [
        (0., 0.),
        (14., 0.),
        (14., 30.),
        (10., 30.),
        (10., 4.),
        (0., 4.),
    ];
    let level = bake(&levels::polygon(&outline));
    for (x, z) in [(8.0, 2.0), (12.0, 2.0), (12.0, 6.0)] {
        let carved = level.with_obstacles(&[block(x, z, 1.0, 1.0)]).unwrap();
        let mut predictor = predictor(&carved, ForecastSource::Targets);
        walk(&mut predictor, &[(1.0, 2.0), (5.0, 2.0)]);
        assert_sound(&predictor);
        let likeliest = predictor.forecast().likeliest().unwrap();
        let end = likeliest.points.last().unwrap();
        assert!(end.z > 9.0, "{end} with a crate at {x}, {z}");
    }
}

#[test]
fn forecasts_stay_sound_while_obstacles_move_in_every_frame_and_over_the_user() {
    for (seed, source) in (0..).zip(SOURCES.repeat(3)) {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut carver = Carver::new(square(20.0));
        let mut predictor = predictor(carver.uncarved(), source);
        let mut place = || {
            dvec2(
                random.random_range(-9.0..9.0),
                random.random_range(-9.0..9.0),
            )
        };
        let courses = [(); 20].map(|()| [place(), place()]);
        let frames = frames(&[(-8.0, -8.0), (8.0, 8.0)]);
        for (index, frame) in frames.iter().enumerate() {
            let at = |[from, to]: [DVec2; 2]| from.lerp(to, index as f64 / frames.len() as f64);
            let crates = courses.map(at).map(|at| block(at.x, at.y, 1.0, 0.6));
            predictor.set_bake(Some(carver.carve(&crates).unwrap()));
            predictor.update(frame);
            if index % 20 == 0 {
                predictor.refresh();
                assert_sound(&predictor);
            }
        }
        assert!((predictor.cycles() as usize) < frames.len() / 8);
    }
}

/// A corridor that ends at x = 10, and another that starts at x = 12, 4 m higher.
fn two_storeys(kind: LinkKind) -> Arc<Bake> {
    let floors = [([0.0, 10.0], 0.0), ([12.0, 40.0], 4.0)];
    let level = levels::from_faces(floors.map(|(x, y)| rectangle(x, [0.0, 2.0], y)));
    let mut design = Design::default();
    design.keep_area = Some(1.0);
    design.links = vec![Link::new("", dvec3(9.5, 0.0, 1.0), dvec3(12.5, 4.0, 1.0)).with_kind(kind)];
    Arc::new(Bake::build(&level, &design).unwrap())
}

#[test]
fn a_forecast_goes_on_beyond_a_lift_and_ends_at_a_teleporter() {
    for source in SOURCES {
        let [mut lift, mut portal] = [LinkKind::Lift, LinkKind::Teleporter]
            .map(|kind| predictor(&two_storeys(kind), source));
        for predictor in [&mut lift, &mut portal] {
            walk(predictor, &[(1.0, 1.0), (6.0, 1.0)]);
            let mut targets = predictor.targets().iter();
            let link = targets.find(|seen| seen.kind == TargetKind::Link).unwrap();
            assert_eq!(link.position.xz(), dvec2(9.5, 1.0));
        }
        assert!(chance_of_ending(&lift, |end| end.y == 4.0 && end.x > 15.0) > 0.5);
        assert_eq!(chance_of_ending(&portal, |end| end.x > 10.0), 0.0);
    }
}

#[test]
fn the_user_is_found_on_whichever_piece_they_stand_on() {
    let mut predictor = predictor(&two_storeys(LinkKind::Lift), ForecastSource::Targets);
    let mut frames = frames(&[(8.0, 1.0), (11.0, 1.0)]);
    frames.extend(crate::support::frames(&[(11.0, 1.0), (18.0, 1.0)]));
    for frame in frames {
        let floor = if frame.position.x <= 11.0 { 0.0 } else { 4.0 };
        predictor.update(&Observation::with_floor_y(frame, Some(floor)));
    }
    predictor.refresh();
    assert_eq!(
        predictor
            .mesh()
            .unwrap()
            .height_at(predictor.location().unwrap()),
        4.0
    );
    assert!(
        predictor
            .forecast()
            .likeliest()
            .unwrap()
            .points
            .last()
            .unwrap()
            .x
            > 30.0
    );
}
