//! Synthesises a 33 m elliptic arc from subject 16's clips and from the synthetic ones.

mod common;

use std::time::{Duration, Instant};

use common::{Outcome, label, polyline, timed};
use glam::{DVec2, DVec3, Vec3Swizzles};
use rand::{RngExt, SeedableRng};
use redirect_core::{Pose, yaw_of};
use redirect_map::Bake;
use redirect_people::{
    Clip, Crowd, CrowdSettings, MotionLibrary, Player, Roaming, SynthesisSettings,
};

fn main() -> Outcome {
    let mut recorded = common::recorded_clips()?;
    recorded.retain(|clip| common::is_of(clip, "16"));
    let mut picture = String::new();
    for (row, (name, clips)) in [("subject 16", recorded), ("synthetic", Clip::synthetic())]
        .into_iter()
        .filter(|(_, clips)| !clips.is_empty())
        .enumerate()
    {
        let (library, building) = timed(|| MotionLibrary::build(&clips));
        let library = library?;
        let seconds: f64 = clips.iter().map(Clip::duration).sum();
        let slide = clips
            .iter()
            .map(|clip| clip.foot_slide() * clip.duration())
            .sum::<f64>()
            / seconds;
        println!(
            "{name}: {} clips, {seconds:.0} s, {} transitions, built in {building:.0} ms; feet slide {:.1} mm/s",
            clips.len(),
            library.transition_count(),
            slide * 1e3
        );
        for (class, seconds) in library.classes() {
            let others = library.classes().into_iter();
            let alike: String = others
                .map(|(other, _)| format!(" {:.2}", library.similarity(class, other)))
                .collect();
            println!(
                "  {:9} {seconds:4.1} s, similarities{alike}",
                format!("{class:?}")
            );
        }
        compare_settings(&library, slide)?;
        compare_classes(&library)?;
        animate_crowd(&library)?;
        picture += &draw(&library, name, 250.0 * row as f64)?;
    }
    common::save_picture("avatars-strips.svg", [1200, 500], &picture)
}

/// Three quarters of an ellipse whose axes are 3 to 2, scaled to 33 m.
fn arc() -> Vec<DVec3> {
    let point = |i: i32| {
        let (sin, cos) = (f64::from(i) / 400.0 * 1.5 * std::f64::consts::PI).sin_cos();
        DVec3::new(3.0 * (cos - 1.0), 0.0, -2.0 * sin)
    };
    let length: f64 = (0..400).map(|i| point(i).distance(point(i + 1))).sum();
    (0..=400).map(|i| point(i) * 33.0 / length).collect()
}

fn compare_settings(library: &MotionLibrary, source_slide: f64) -> Outcome {
    let (usual, route) = (SynthesisSettings::default(), arc());
    let ahead = yaw_of((route[1] - route[0]).xz());
    let rows = [
        (usual.step_length, usual.use_rate, true, None),
        (usual.step_length, usual.use_rate, false, None),
        (1.0, 0.3, true, None),
        (1.0, 0.3, false, None),
        (0.5, 0.3, true, None),
        (0.5, 1.0, true, None),
        (1.0, 0.5, true, None),
        (
            1.0,
            0.5,
            true,
            Some(Pose::new(DVec2::ZERO, ahead - 45_f64.to_radians())),
        ),
        (
            1.0,
            0.5,
            true,
            Some(Pose::new(DVec2::new(0.5, -0.5), ahead)),
        ),
    ];
    println!(
        "  step  use classes  start          ms   frames tried  off route m  end miss m  slide mm/s  over source"
    );
    for (step_length, use_rate, use_classes, start) in rows {
        let mut settings = usual.clone();
        (settings.step_length, settings.use_rate) = (step_length, use_rate);
        (settings.use_classes, settings.start) = (use_classes, start);
        let (motion, milliseconds) = timed(|| library.synthesise(&route, &settings));
        let motion = motion?;
        let start = start.map_or("on route", |start| {
            if start.yaw == ahead {
                "0.5 m off"
            } else {
                "45° off"
            }
        });
        println!(
            "  {step_length:4.1} {use_rate:4.1} {use_classes:7}  {start:10} {milliseconds:6.1} {:14} {:12.3} {:11.3} {:11.1} {:12.2}",
            motion.frames_tried,
            motion.mean_deviation,
            motion.end_miss,
            motion.clip.foot_slide() * 1e3,
            motion.clip.foot_slide() / source_slide
        );
    }
    Ok(())
}

/// What the classes save on routes with corners: legs of 3 m, and turns of up to 86°.
fn compare_classes(library: &MotionLibrary) -> Outcome {
    for use_classes in [true, false] {
        let mut settings = SynthesisSettings::default();
        settings.use_classes = use_classes;
        let mut rng = rand_pcg::Pcg64::seed_from_u64(0);
        let (mut tried, mut deviation) = (0, 0.0);
        for _ in 0..20 {
            let onward = |pose: &Pose| {
                Some(pose.transform(Pose::new(DVec2::NEG_Y * 3.0, rng.random_range(-1.5..1.5))))
            };
            let corners = std::iter::successors(Some(Pose::default()), onward).take(12);
            let route: Vec<DVec3> = corners
                .map(|pose| pose.position.extend(0.0).xzy())
                .collect();
            let motion = library.synthesise(&route, &settings)?;
            (tried, deviation) = (
                tried + motion.frames_tried,
                deviation + motion.mean_deviation,
            );
        }
        println!(
            "  20 random wanders of 33 m, classes {use_classes}: {} frames tried each, {:.3} m off route",
            tried / 20,
            deviation / 20.0
        );
    }
    Ok(())
}

/// Animates 30 avatars of a crowd in the village for a minute, at 60 frames a second.
fn animate_crowd(library: &MotionLibrary) -> Outcome {
    const DT: f64 = 1.0 / 60.0;
    let village = Bake::load(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../../assets/village.bake.ron"
    ))?;
    let mut crowd = Crowd::new(village.into(), CrowdSettings::default(), 0)?;
    for roaming in Roaming::MOVING.into_iter().cycle().take(30) {
        crowd.spawn(roaming)?;
    }
    let mut players: Vec<Player> = crowd
        .avatars()
        .iter()
        .map(|avatar| Player::new(library, avatar.point(), avatar.yaw()))
        .collect();
    let joints = library.rig().joints().iter().enumerate();
    let feet: Vec<usize> = joints
        .filter(|(_, joint)| joint.name.ends_with("Foot") || joint.name.ends_with("ToeBase"))
        .map(|(i, _)| i)
        .collect();
    let (mut spent, mut slides) = (Duration::ZERO, Vec::new());
    for _ in 0..1800 {
        let before: Vec<_> = players
            .iter()
            .map(|player| library.rig().positions(player.posture()))
            .collect();
        for _ in 0..2 {
            crowd.step(DT, &[]);
            let began = Instant::now();
            for (player, avatar) in players.iter_mut().zip(crowd.avatars()) {
                player.follow_avatar(DT, avatar);
            }
            spent += began.elapsed();
        }
        for (player, before) in players
            .iter()
            .zip(before)
            .filter(|(player, _)| !player.is_standing())
        {
            let now = library.rig().positions(player.posture());
            slides.push(
                feet.iter()
                    .map(|&i| now[i].xz().distance(before[i].xz()) * 30.0)
                    .fold(f64::MAX, f64::min),
            );
        }
    }
    println!(
        "  in a crowd, a player takes {:.1} µs a frame and its feet slide {:.0} mm/s",
        spent.as_secs_f64() * 1e6 / (3600.0 * 30.0),
        1e3 * slides.iter().sum::<f64>() / slides.len() as f64
    );
    Ok(())
}

/// Stick figures from the side of a short walk from standing to standing, and a route from above.
fn draw(library: &MotionLibrary, name: &str, top: f64) -> Outcome<String> {
    let settings = SynthesisSettings::default();
    let clip = library
        .synthesise(&[DVec3::ZERO, DVec3::X * 4.0], &settings)?
        .clip;
    let mut picture = label(
        10.0,
        top + 22.0,
        &format!("{name}: 4 m from standing to standing, spread out in time"),
    );
    const FIGURES: u32 = 17;
    for figure in 0..FIGURES {
        let posture = clip.posture_at(clip.duration() * f64::from(figure) / f64::from(FIGURES - 1));
        let joints = clip.rig().positions(&posture);
        let origin = DVec2::new(35.0 + 52.0 * f64::from(figure), top + 225.0);
        let on_page = |joint: usize| {
            origin + DVec2::new(joints[joint].x - posture.root.x, -joints[joint].y) * 95.0
        };
        for (i, joint) in clip.rig().joints().iter().enumerate() {
            let colour = if joint.name.starts_with("Left") {
                "#7fb2d6"
            } else {
                "#1f3f5b"
            };
            picture += &polyline([i, joint.parent.unwrap_or(i)].map(on_page), colour, 2.5);
        }
    }
    picture += &polyline(
        [10.0, 900.0].map(|x| DVec2::new(x, top + 226.0)),
        "#bbb",
        1.0,
    );

    let corners = [
        (0.0, 0.0),
        (5.0, 0.0),
        (5.0, 3.0),
        (9.0, 3.0),
        (11.0, 6.0),
        (8.0, 8.0),
        (1.0, 7.0),
    ];
    let route = corners.map(|(x, z)| DVec3::new(x, 0.0, z));
    let from_above = |point: DVec3| DVec2::new(935.0, top + 45.0) + point.xz() * 22.0;
    let walked = library.synthesise(&route, &settings)?.clip;
    picture += &label(930.0, top + 22.0, "a route (grey) and the hips' track");
    picture += &polyline(route.map(from_above), "#ccc", 5.0);
    picture += &polyline(
        walked.frames().iter().map(|frame| from_above(frame.root)),
        "#c2452d",
        1.5,
    );
    Ok(picture)
}
