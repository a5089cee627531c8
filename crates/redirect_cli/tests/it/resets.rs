//! The options and the fields by which resets are designed.

use serde_json::{Value, json};

use crate::support::Folder;

const STRAIGHT: &str = "t,x,z,yaw\n0,0,0,0\n20,0,-20,0\n";

fn simulate(options: &[&str]) -> Value {
    let folder = Folder::new();
    folder.write("walk.csv", STRAIGHT);
    let common = [
        "simulate",
        "--room",
        "6x6",
        "--controller",
        "apf",
        "--walk",
        "walk.csv",
        "--json",
    ];
    let figures: Value = serde_json::from_str(&folder.run(&[&common, options].concat())).unwrap();
    figures["runs"][0].clone()
}

/// The user in the answer to each head, or the message.
fn live(options: &[&str], heads: &[Value]) -> Result<Vec<Value>, String> {
    let folder = Folder::new();
    let line = |head| format!("{}\n", json!({"dt": 0.01, "heads": [head]}));
    folder.write("frames", heads.iter().map(line).collect::<String>());
    let frames = std::fs::File::open(folder.path("frames")).unwrap();
    let mut command = folder.command(&["live", "--room", "6x6", "--controller", "apf"]);
    let output = command.args(options).stdin(frames).output().unwrap();
    if !output.status.success() {
        return Err(String::from_utf8(output.stderr).unwrap());
    }
    let answers = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    Ok(answers
        .map(|answer| answer.unwrap()["users"][0].clone())
        .collect())
}

#[test]
fn simulate_gives_each_figure_only_to_those_who_ask() {
    let plain = simulate(&[]);
    assert!(
        ["prop", "most_twist", "stops_in_zones"]
            .iter()
            .all(|name| plain.get(name).is_none())
    );
    assert_eq!(
        simulate(&["--end-at", "-2,1,1.57"])["prop"]["state"],
        "aligned"
    );
    assert!(simulate(&["--cable", "1"])["most_twist"].as_f64().unwrap() < 1.25);
    assert_eq!(
        simulate(&["--no-reset-zone", "0,-3,1", "--no-reset-zone", "0,-9,1"])["stops_in_zones"],
        0
    );
    assert!(simulate(&["--reset-style", "fade"])["seconds"].as_f64() < plain["seconds"].as_f64());
}

#[test]
fn bad_options_name_their_remedy() {
    for (option, value, remedy) in [
        ("--reset-style", "spin", "turn, fade"),
        ("--no-reset-zone", "1,2", "3 numbers"),
        ("--no-reset-zone", "1,2,0", "radius above 0"),
        ("--cable", "0.2", "from 1 to"),
        ("--end-at", "2.9,0,0", "buffer"),
        ("--foresight", "all", "goals, path"),
    ] {
        let message = Folder::new().fail(&["simulate", "--room", "6x6", option, value]);
        assert!(message.contains(remedy), "{message}");
    }
}

#[test]
fn live_fades_lures_and_counts_the_twist() {
    let head = |frame: u32| json!({"x": 0.5, "z": -0.01 * f64::from(frame.min(250)), "yaw": 0});
    let heads: Vec<_> = (0..350).map(head).collect();
    let plain = live(&[], &heads).unwrap();
    assert!(
        plain
            .iter()
            .all(|user| user.as_object().unwrap().len() == 4)
    );
    let users = live(&["--reset-style", "fade", "--lure", "--cable", "2"], &heads).unwrap();
    let (first, last) = (&users[0], &users[349]);
    assert!(first["fade"] == 0.0 && first.get("lure").is_none() && first["twist"] == 0.0);
    assert!(last["cue"]["kind"] == "turn" && last["fade"] == 1.0 && last["lure"]["x"].is_f64());
}

#[test]
fn live_takes_zones_props_and_free_resets_from_a_head() {
    let with = |fields: Value| {
        let mut head = json!({"x": 2, "z": 2, "yaw": 0, "teleport": {"x": 10, "z": 0, "yaw": 0}});
        head.as_object_mut()
            .unwrap()
            .extend(fields.as_object().unwrap().clone());
        head
    };
    let freed = live(&[], &[with(json!({"free_reset": true}))]).unwrap();
    assert!((freed[0]["yaw"].as_f64().unwrap() + 0.785).abs() < 0.1);

    let prop = json!({"x": 10, "z": -1, "yaw": 0, "real": {"x": 2, "z": 1, "yaw": 0}});
    let heads = [
        json!({"goal": prop}),
        json!({}),
        json!({}),
        json!({"goal": null}),
    ]
    .map(with);
    let users = live(&[], &heads).unwrap();
    assert!(users[2]["prop"]["state"] == "aligned" && users[3].get("prop").is_none());

    for (fields, remedy) in [
        (
            json!({"goal": {"x": 0, "z": 0, "real": {"x": 0, "z": 0, "yaw": 0}}}),
            "no `yaw`",
        ),
        (json!({"goal": {"x": 1e9, "z": 0}}), "beyond"),
        (
            json!({"no_reset_zones": [{"x": 0, "z": 0, "radius": -1}]}),
            "radius above 0",
        ),
    ] {
        let message = live(&[], &[with(fields)]).unwrap_err();
        assert!(
            message.contains("line 1") && message.contains(remedy),
            "{message}"
        );
    }
}

#[test]
fn a_prop_does_not_keep_a_person_turning_on_the_spot() {
    let (folder, village) = (Folder::new(), crate::support::asset("village.bake.ron"));
    let simulate = |options: &str| {
        let mut args = vec!["simulate", &village, "--room", "6x6"];
        args.extend(options.split(' '));
        folder.run(&args)
    };
    simulate(
        "--controller none --metres 17 --random-seed 1062 --walker footsteps --save-walk w.csv",
    );
    // The plan for this prop wants a reset where each reset ends.
    let end = "0.6574821172028305,0.6523236549964815,0.7860435962843191";
    let report = simulate(&format!("--walk w.csv --person --end-at={end} --json"));
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    assert!(
        report["runs"][0]["resets"].as_u64().unwrap() < 15,
        "{report}"
    );
}
