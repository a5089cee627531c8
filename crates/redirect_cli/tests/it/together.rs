//! Several players in one room.

use serde_json::{Value, json};

use crate::live::live_in;
use crate::support::Folder;

/// The frame in which a head that walks toward −Z at 0.7 m/s, from z = 4, is first told to stop.
fn first_stop(options: &[&str], more: impl Fn(f64) -> (Option<Value>, Value)) -> Option<usize> {
    let frame = |index: u32| {
        let walked = 0.01 * f64::from(index);
        let (head, others) = more(walked);
        let heads: Vec<_> = [json!({"x": 0, "z": 4.0 - walked, "yaw": 0})]
            .into_iter()
            .chain(head)
            .collect();
        format!(
            "{}\n",
            json!({"dt": 1.0 / 70.0, "heads": heads, "others": others})
        )
    };
    let options = [&["--controller", "none"], options].concat();
    let (is_ok, answers, stderr) = live_in(
        "20x20",
        &options,
        (0..400).map(frame).collect::<String>().as_bytes(),
    );
    assert!(is_ok, "{stderr}");
    answers
        .iter()
        .position(|answer| answer["users"][0]["cue"]["kind"] == "stop")
}

#[test]
fn live_heeds_other_heads_and_things_and_allows_for_a_delay() {
    let thing = |radius: f64| {
        first_stop(&[], |_| (None, json!([{"x": 0, "z": 0, "radius": radius}]))).unwrap()
    };
    assert!((170..215).contains(&thing(0.3)) && (49..=51).contains(&(thing(0.3) - thing(0.8))));
    let has_left = |walked: f64| {
        if walked < 1.0 {
            json!([{"x": 0, "z": 0}])
        } else {
            json!([])
        }
    };
    assert_eq!(first_stop(&[], |walked| (None, has_left(walked))), None);

    let oncoming = |walked: f64| {
        (
            Some(json!({"x": 0, "z": walked - 2.0, "yaw": 3})),
            Value::Null,
        )
    };
    let [prompt, late] =
        [&[][..], &["--delay", "0.3"]].map(|delay| first_stop(delay, oncoming).unwrap());
    assert!(
        late < prompt && 6.0 - 0.02 * prompt as f64 > 1.6,
        "{late}, {prompt}"
    );

    let lost = |walked: f64| {
        let head = if walked < 0.5 {
            json!({"x": 0, "z": 0, "yaw": 0})
        } else {
            Value::Null
        };
        (Some(head), Value::Null)
    };
    assert!(first_stop(&[], lost).unwrap() < thing(0.3) - 50);
}

#[test]
fn live_names_a_bad_thing_and_a_bad_delay() {
    let line = br#"{"dt":0.01,"heads":[null],"others":[null,{"x":0,"z":0,"radius":-1}]}"#;
    for (options, problem) in [
        (&[][..], "line 1: the radius of other 1 is -1"),
        (&["--delay", "5"], "0 to 1 seconds"),
    ] {
        let (is_ok, _, stderr) =
            live_in("6x6", &[&["--controller", "apf"], options].concat(), line);
        assert!(!is_ok && stderr.contains(problem), "{stderr}");
    }
}

#[test]
fn simulate_gives_each_users_figures_and_the_least_distance() {
    let line = "simulate --json --room 8x8 --users 3 --person --delay 0.1 --metres 40 --controller messinger,dynamic-apf";
    let printed = Folder::new().run(&line.split(' ').collect::<Vec<_>>());
    let json: Value = serde_json::from_str(&printed).unwrap();
    let users: Vec<_> = json["runs"]
        .as_array()
        .unwrap()
        .iter()
        .map(|run| &run["user"])
        .collect();
    assert_eq!(users, [0, 1, 2, 0, 1, 2]);
    assert!(json["summary"][1]["least_apart"].as_f64().unwrap() > 0.6);
}
