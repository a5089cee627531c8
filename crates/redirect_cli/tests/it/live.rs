use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Folder, asset};

/// Whether the command succeeded, its answers and its stderr.
fn live(options: &[&str], input: &[u8]) -> (bool, Vec<Value>, String) {
    live_in("3x3", options, input)
}

pub fn live_in(room: &str, options: &[&str], input: &[u8]) -> (bool, Vec<Value>, String) {
    let folder = Folder::new();
    folder.write("frames", input);
    let frames = std::fs::File::open(folder.path("frames")).unwrap();
    let mut command = folder.command(&["live", "--room", room]);
    let output = command.args(options).stdin(frames).output().unwrap();
    let answers = output
        .stdout
        .lines()
        .map(|line| serde_json::from_str(&line.unwrap()).unwrap());
    (
        output.status.success(),
        answers.collect(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

/// A head that walks toward −Z at 0.7 m/s, from 2.3 m before the wall until it is through it.
fn straight_on() -> String {
    let frame = |index: u32| {
        let mut head = json!({"x": 0, "z": 0.8 - 0.01 * f64::from(index), "yaw": 0});
        if index == 0 {
            head["teleport"] = json!({"x": -7.0, "z": -24.0, "yaw": 1.5});
        }
        format!("{}\n", json!({"dt": 1.0 / 70.0, "heads": [head]}))
    };
    (0..260).map(frame).collect()
}

#[test]
fn a_head_is_placed_marked_warned_and_led_back_and_equal_input_gives_equal_output() {
    let bake = asset("village.bake.ron");
    let (is_ok, answers, _) = live(&[&bake], straight_on().as_bytes());
    assert!(is_ok && answers.len() == 260);
    let first = &answers[0]["users"][0];
    for (field, value) in [("x", -7.0), ("z", -24.0), ("yaw", 1.5)] {
        assert!((first[field].as_f64().unwrap() - value).abs() < 1e-9);
    }
    let mut kinds: Vec<_> = answers
        .iter()
        .map(|answer| &answer["users"][0]["cue"]["kind"])
        .collect();
    kinds.dedup();
    assert_eq!(kinds, ["none", "mark", "stop", "walk"]);
    assert_eq!(answers, live(&[&bake], straight_on().as_bytes()).1);
}

#[test]
fn the_home_preset_lengthens_steps() {
    let walked = |preset: &str| {
        let answers = live(&["--preset", preset], straight_on().as_bytes()).1;
        let x = |frame: usize| answers[frame]["users"][0]["x"].as_f64().unwrap();
        (x(90) - x(110)) / 0.2
    };
    assert!((walked("standard") - 1.26).abs() < 0.05 && (walked("home") - 2.0).abs() < 0.1);
}

#[test]
fn each_frame_is_answered_before_the_next_is_sent() {
    let folder = Folder::new();
    let mut command = folder.command(&["live", "--room", "3x3", "--controller", "apf"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut frames = child.stdin.take().unwrap();
    for (head, kind) in [
        (json!({"x": 0, "z": 0, "yaw": 0}), "none"),
        (Value::Null, "stop"),
    ] {
        writeln!(frames, "{}", json!({"dt": 0.3, "heads": [head]})).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(kind));
    }
    drop(frames);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let saved = format!("\u{feff}{}\r\n", straight_on().replace('\n', "\r\n"));
    assert_eq!(
        live(&[], saved.as_bytes()),
        live(&[], straight_on().as_bytes())
    );
}

fn cues(answer: &Value) -> Vec<&str> {
    let users = answer["users"].as_array().unwrap().iter();
    users
        .map(|user| user["cue"]["kind"].as_str().unwrap())
        .collect()
}

/// A frame in which the first of two heads stands far from the walls, and the second is as given.
fn two_heads(dt: &str, second: &str) -> String {
    format!(r#"{{"dt":{dt},"heads":[{{"x":3,"z":0,"yaw":0}},{second}]}}"#) + "\n"
}

const STANDING: &str = r#"{"x":-3,"z":0,"yaw":0}"#;

#[test]
fn a_bad_line_stops_those_whom_it_concerns_and_is_named_once() {
    let good = two_heads("0.01", STANDING);
    let crowd = json!({"dt": 0.01, "heads": vec![Value::Null; 65]}).to_string() + "\n";
    let far = r#"{"x":-3,"z":0,"yaw":0,"teleport":{"x":1e99,"z":0,"yaw":0}}"#;
    let alone = r#"{"dt":0.01,"heads":[{"x":3,"z":0,"yaw":0}]}"#.to_owned() + "\n";
    for (bad, problem, first) in [
        ("walk on\n".into(), "expected value", "stop"),
        (two_heads("-1", STANDING), "dt is -1", "stop"),
        (two_heads("NaN", STANDING), "not a number", "stop"),
        (crowd, "at most 64", "stop"),
        (" ".repeat(70_000) + "\n", "longer than 65536 bytes", "stop"),
        (two_heads("0.01", r#"{"x":0,"z":0}"#), "`yaw`", "none"),
        (
            two_heads("0.01", r#"{"x":NaN,"z":0,"yaw":0}"#),
            "head 1",
            "none",
        ),
        (
            two_heads("0.01", r#"{"x":null,"z":0,"yaw":0}"#),
            "head 1",
            "none",
        ),
        (two_heads("0.01", far), "teleport", "none"),
        (alone, "send null", "none"),
    ] {
        let lines = [&good, &bad, &bad, &good].map(String::as_str).concat();
        let (is_ok, answers, stderr) = live_in("20x20", &["--controller", "apf"], lines.as_bytes());
        let cues: Vec<_> = answers.iter().map(cues).collect();
        let (free, stopped) = (["none"; 2], [first, "stop"]);
        assert!(
            !is_ok && cues == [free, stopped, stopped, free],
            "{problem}: {cues:?}"
        );
        assert!(
            stderr.contains("line 2: ") && stderr.contains(problem),
            "{stderr}"
        );
        assert_eq!(stderr.matches("warning").count(), 1, "{stderr}");
    }
}

#[test]
fn a_wrong_clock_or_a_head_that_was_never_seen_gets_a_stop() {
    for (line, problem) in [
        (two_heads("14", STANDING), "milliseconds"),
        (two_heads("0", STANDING), "dt is 0"),
        (two_heads("0.01", "null"), "not been tracked"),
    ] {
        let (is_ok, answers, stderr) = live_in(
            "20x20",
            &["--controller", "apf"],
            line.repeat(20).as_bytes(),
        );
        assert!(!is_ok && answers[2..].iter().all(|answer| cues(answer)[1] == "stop"));
        assert!(
            stderr.contains(problem) && stderr.matches("warning").count() == 1,
            "{stderr}"
        );
    }
}

#[test]
fn a_slower_stop_can_be_set_and_brings_the_warning_forward() {
    let warned = |options: &[&str]| {
        let frames = (0..400).map(|frame| {
            let head = json!({"x": 0, "z": -0.01 * f64::from(frame), "yaw": 0});
            json!({"dt": 0.01, "heads": [head]}).to_string() + "\n"
        });
        let options = [&["--controller", "none"], options].concat();
        let (_, answers, _) = live_in("10x10", &options, frames.collect::<String>().as_bytes());
        answers
            .iter()
            .position(|answer| cues(answer) == ["stop"])
            .unwrap()
    };
    for option in [
        ["--braking-delay", "1.2"],
        ["--deceleration", "0.8"],
        ["--margin", "0.5"],
    ] {
        assert!(warned(&option) + 20 < warned(&[]), "{option:?}");
    }
}
