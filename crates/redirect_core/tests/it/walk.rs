use std::f64::consts::{FRAC_PI_2, PI, TAU};

use redirect_core::{DVec2, Walk, WalkError, WalkSample, wrap_angle};
use redirect_files::decode_text;

use crate::mutation::mutants;

const TWO_TRACKS: &str = "track,t,x,z,y,yaw\nb,5,0,0,1,3\na,0,9,9,,0\nb,7,3,4,2,-3\na,1,9,8,,0\n";

fn parse(text: &str) -> Vec<Walk> {
    Walk::parse(text, "walk.csv").unwrap()
}

#[test]
fn interleaved_tracks_come_out_in_the_order_of_their_first_rows() {
    let walks = parse(TWO_TRACKS);
    assert_eq!(
        walks.iter().map(Walk::track).collect::<Vec<_>>(),
        ["b", "a"]
    );
    assert_eq!(
        (
            walks[0].start_time(),
            walks[0].duration(),
            walks[0].length()
        ),
        (5.0, 2.0, 5.0)
    );
    assert!(walks[0].has_yaw());
}

#[test]
fn yaw_is_interpolated_the_short_way_round_and_the_ends_hold() {
    let walk = &parse(TWO_TRACKS)[0];
    let halfway = walk.at(6.0);
    assert_eq!(
        (halfway.position, halfway.y),
        (DVec2::new(1.5, 2.0), Some(1.5))
    );
    assert!((halfway.yaw.abs() - PI).abs() < 1e-12);
    assert_eq!([walk.at(-1.0), walk.at(99.0)], walk.samples());
}

#[test]
fn a_saved_walk_is_read_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("walk.csv");
    let sample = |t: f64, y| WalkSample {
        t,
        position: DVec2::new(t.sin(), 1.234),
        y,
        yaw: t / 7.0,
    };
    let samples = vec![sample(0.1, Some(2.5)), sample(1.0 / 3.0, None)];
    let walk = Walk::new(samples).unwrap().with_track("north, \"slow\"");
    walk.save(&path).unwrap();
    assert_eq!(Walk::read(&path).unwrap(), [walk]);
}

#[test]
fn between_sparse_waypoints_the_walker_turns_at_the_corner() {
    let walk = &parse("t,x,z\n0,0,0\n10,0,-10\n20,10,-10\n")[0];
    assert!(!walk.has_yaw());
    assert!(walk.at(9.0).yaw.abs() < 1e-9);
    assert!((walk.at(11.0).yaw + FRAC_PI_2).abs() < 1e-9);
    assert!((walk.length() - 20.0).abs() < 1e-9);
}

#[test]
fn a_derived_yaw_ignores_sway_and_holds_through_a_pause() {
    let sample = |frame: u32| {
        let t = f64::from(frame) / 30.0;
        let position = DVec2::new(-t.min(5.0), 0.03 * (TAU * t).sin());
        WalkSample {
            t,
            position,
            ..WalkSample::default()
        }
    };
    let walk = Walk::new((0..300).map(sample).collect())
        .unwrap()
        .with_derived_yaw();
    for sample in walk.samples() {
        assert!(wrap_angle(sample.yaw - FRAC_PI_2).abs() < 0.1, "{sample:?}");
    }
}

#[test]
fn a_repeated_row_is_passed_over() {
    assert_eq!(
        parse("t,x,z\n0,0,0\n0,0,0\n1,1,0\n"),
        parse("t,x,z\n0,0,0\n1,1,0\n")
    );
}

#[test]
fn a_fault_is_named_with_its_line() {
    let cases = [
        (
            "t,x,z\n0,0,0\n2,1,0\n\n1,2,0\n",
            "line 5: time does not advance",
        ),
        ("t,x,z\n0,0,0\n0,1,0\n", "line 3: time does not advance"),
        ("t,x,z\n0,0,0\n1,NaN,0\n", "line 3: `x` is `NaN`"),
        (
            "t,x,z\n0,0,0\n1,1e300,0\n",
            "line 3: a value is not finite or lies past",
        ),
        (
            "t,x,z\n0,0,0\n600000,1,0\n",
            "line 3: the walk lasts longer",
        ),
        (
            "t,x,z,yaw (rad)\n0,0,0,0\n1,1,0,90\n",
            "line 3: `yaw` leaps",
        ),
        (
            "t,x,z,yaw\n0,0,0,0\n1,1,0,\n",
            "line 3: only some rows have a `yaw`",
        ),
        (
            "t,x,z,track\n0,0,0,a\n1,1,0,\n",
            "line 3: only some rows name their `track`",
        ),
        ("t,x,z\n", "no rows"),
    ];
    for (text, expected) in cases {
        let message = Walk::parse(text, "walk.csv").unwrap_err().to_string();
        assert!(
            message.starts_with("walk.csv") && message.contains(expected),
            "{message}"
        );
    }
    assert_eq!(Walk::new(Vec::new()), Err(WalkError::Empty));
}

#[test]
fn a_damaged_file_gives_valid_walks_or_an_error() {
    let without_yaw = "t,x,z\n0,0,0\n0.4,0.5,0\n9,5,3\n9.5,5,3\n";
    for bytes in mutants(TWO_TRACKS.as_bytes(), 2000).chain(mutants(without_yaw.as_bytes(), 2000)) {
        let walks = decode_text(&bytes, "walk.csv").and_then(|text| Walk::parse(&text, "walk.csv"));
        for walk in walks.unwrap_or_default() {
            assert!(Walk::new(walk.samples().to_vec()).is_ok(), "{walk:?}");
            assert!(
                walk.at(walk.start_time() + walk.duration() / 3.0)
                    .pose()
                    .is_finite()
            );
        }
    }
}

#[test]
#[ignore = "needs REDIRECT_CORPUS"]
fn recorded_walks_are_read() {
    let walks =
        std::path::PathBuf::from(std::env::var_os("REDIRECT_CORPUS").unwrap()).join("walks");
    assert_eq!(Walk::read(walks.join("thor.csv")).unwrap().len(), 87);
    for file in std::fs::read_dir(walks.join("vr")).unwrap() {
        assert!(Walk::read(file.unwrap().path()).unwrap()[0].length() > 10.0);
    }
}
