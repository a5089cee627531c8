//! `roam`, `animate`, and the commands that take a trained gait.

use glam::Vec3Swizzles;
use redirect_core::Walk;
use redirect_people::Clip;

use crate::support::{CORRIDOR, Folder};

/// A baked corridor, a folder of synthetic clips, and a slow gait.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("hall.obj", CORRIDOR);
    run(&folder, "bake hall.obj --navmesh");
    std::fs::create_dir(folder.path("clips")).unwrap();
    for (index, clip) in Clip::synthetic().iter().enumerate() {
        folder.write(&format!("clips/{index}.bvh"), clip.to_bvh());
    }
    run(
        &folder,
        "train-gait clips/0.bvh clips/1.bvh clips/2.bvh clips/3.bvh -o slow.gait.ron",
    );
    folder
}

fn run(folder: &Folder, line: &str) -> String {
    folder.run(&Vec::from_iter(line.split_whitespace()))
}

fn fail(folder: &Folder, line: &str) -> String {
    folder.fail(&Vec::from_iter(line.split_whitespace()))
}

#[test]
fn every_kind_roams_at_the_same_times_and_repeats_by_its_seed() {
    let folder = folder();
    let roam = |options: &str| {
        run(
            &folder,
            &format!("roam hall.bake.ron --avatars 3 --seconds 20.25 -o out.csv {options}"),
        );
        assert!(folder.read("out.csv").starts_with("track,t,x,y,z,yaw\n"));
        Walk::read(folder.path("out.csv")).unwrap()
    };
    let times = |walk: &Walk| Vec::from_iter(walk.samples().iter().map(|sample| sample.t));
    for kind in ["shortest", "skeleton", "offset", "footsteps", "wander"] {
        let walks = roam(&format!("--kind {kind}"));
        assert_eq!((walks.len(), walks[0].duration()), (3, 20.25));
        assert!(
            walks
                .iter()
                .all(|walk| times(walk) == times(&walks[0]) && walk.length() > 3.0)
        );
        assert!(walks == roam(&format!("--kind {kind}")));
        assert!(walks != roam(&format!("--kind {kind} --random-seed 1")));
    }
    let metres = |options| roam(options).iter().map(Walk::length).sum::<f64>();
    assert!(metres("--kind footsteps --gait slow.gait.ron") < metres("--kind footsteps"));
}

#[test]
fn a_clip_follows_the_chosen_track_in_metres() {
    let folder = folder();
    folder.write(
        "walk.csv",
        "track,t,x,z\na,0,0,0\na,1,1,0\nb,0,20,-7\nb,6,26,-7\nb,10,26,-3\n",
    );
    for more in ["", "--own-pace"] {
        run(
            &folder,
            &format!("animate clips --walk walk.csv --track b -o out.bvh {more}"),
        );
        assert!(
            folder
                .read("out.bvh")
                .contains("CHANNELS 6 Xposition Yposition Zposition")
        );
        let clip = Clip::load(folder.path("out.bvh"), Some(1.0)).unwrap();
        for (seconds, place) in [(0.0, [20.0, -7.0]), (99.0, [26.0, -3.0])] {
            assert!(clip.posture_at(seconds).root.xz().distance(place.into()) < 0.4);
        }
    }
}

#[test]
fn mistakes_are_named_and_lose_nothing() {
    let folder = folder();
    folder.write("walk.csv", "t,x,z\n0,1,1\n5,6,1\n");
    folder.write("old", "kept");
    for (line, words) in [
        (
            "roam hall.bake.ron --avatars 900 --seconds 1 -o old",
            "room for only",
        ),
        (
            "roam hall.bake.ron --avatars 9 --seconds 1e9 -o old",
            "limit",
        ),
        (
            "roam hall.bake.ron --avatars 1 --seconds 1 -o hall.bake.ron",
            "would replace",
        ),
        (
            "roam hall.bake.ron --avatars 1 --seconds 1 -o old --gait slow.gait.ron",
            "--kind footsteps",
        ),
        (
            "animate clips --walk walk.csv -o clips/1.bvh",
            "would replace",
        ),
        (
            "animate clips --walk walk.csv --track 7 -o old",
            "no track `7`",
        ),
        ("simulate --room 6x6 --source navgraph", "need a level"),
        (
            "simulate hall.bake.ron --room 6x6 --path-model footsteps",
            "own model",
        ),
    ] {
        assert!(fail(&folder, line).contains(words), "{line}");
    }
    assert_eq!(folder.read("old"), "kept");
}

#[test]
fn a_gait_and_a_source_reach_the_walker_and_the_forecast() {
    let folder = folder();
    folder.write("walk.csv", "t,x,z\n0,1,0.5\n8,9,1.2\n16,9,9\n");
    let predict = |more| {
        run(
            &folder,
            &format!("predict hall.bake.ron --walk walk.csv {more}"),
        )
    };
    assert!(predict("--gait slow.gait.ron") != predict("--path-model footsteps"));

    let simulate = |more: &str| {
        run(
            &folder,
            &format!("simulate hall.bake.ron --room 4x4 {more}"),
        )
    };
    let seconds = |more: &str| {
        simulate(&format!(
            "--controller none --metres 40 --save-walk out.csv {more}"
        ));
        Walk::read(folder.path("out.csv")).unwrap()[0].duration()
    };
    assert!(seconds("--gait slow.gait.ron") > 1.2 * seconds(""));
    let figures = |more: &str| simulate(&format!("--walk walk.csv --json {more}"));
    let usual = figures("");
    assert!(usual != figures("--source navgraph") && usual != figures("--gait slow.gait.ron"));
}
