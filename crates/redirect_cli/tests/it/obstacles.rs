//! `--obstacles`, and the doors and links of a design.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{CORRIDOR, Folder, asset};

/// The corridor's bake, a door across it at x = 5, and a walk toward that.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("level.obj", CORRIDOR);
    folder.run(&["bake", "level.obj", "--navmesh"]);
    folder.write(
        "door.csv",
        "x,z,size_x,size_z,yaw\n5,1,2,0.2,1.5707963267948966\n",
    );
    folder.write("points.csv", "x,z\n1,1\n");
    folder.write("pairs.csv", "from_x,from_z,to_x,to_z\n1,1,9,1\n");
    folder.write("walk.csv", "t,x,z\n0,0.5,1\n1,1.5,1\n2,2.5,1\n3,3.5,1\n");
    folder
}

fn run(folder: &Folder, command: &str) -> Vec<Value> {
    let output = folder.run(&Vec::from_iter(command.split(' ')));
    output
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn farthest_x(points: &Value) -> f64 {
    let points = points.as_array().unwrap().iter();
    points
        .map(|point| point[0].as_f64().unwrap())
        .fold(0.0, f64::max)
}

#[test]
fn a_box_grown_by_the_agents_radius_blocks_sight_routes_and_forecasts() {
    let folder = folder();
    let seen = run(
        &folder,
        "look level.bake.ron --points points.csv --obstacles door.csv",
    );
    assert!((farthest_x(&seen[0]["polygon"]) - 4.6).abs() < 1e-9);
    for kind in ["shortest", "skeleton", "offset", "footsteps"] {
        let command = format!("route level.bake.ron --pairs pairs.csv --kind {kind}");
        assert!(run(&folder, &command)[0]["length"].is_number());
        let blocked = run(&folder, &(command + " --obstacles door.csv"));
        assert!(blocked[0]["error"].as_str().unwrap().contains("no way"));
    }
    let cycles = run(
        &folder,
        "predict level.bake.ron --walk walk.csv --obstacles door.csv",
    );
    let paths = Vec::from_iter(
        cycles
            .iter()
            .flat_map(|cycle| cycle["paths"].as_array().unwrap()),
    );
    assert!(!paths.is_empty() && paths.iter().all(|path| farthest_x(&path["points"]) <= 4.6));
}

#[test]
fn simulate_keeps_to_one_side_and_live_takes_the_file() {
    let folder = folder();
    let options = "level.bake.ron --room 6x6 --controller apf --obstacles door.csv";
    run(
        &folder,
        &format!("simulate {options} --metres 60 --json --save-walk saved.csv"),
    );
    let walk = redirect_core::Walk::read(folder.path("saved.csv")).unwrap();
    let offsets = || {
        walk[0]
            .samples()
            .iter()
            .map(|sample| sample.position.x - 5.0)
    };
    assert!(offsets().all(|x| x >= 0.4) || offsets().all(|x| x <= -0.4));

    // The player is put inside the door, and stays where they were put.
    let mut live = folder.command(&Vec::from_iter(
        ["live"].into_iter().chain(options.split(' ')),
    ));
    let mut live = live
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let first = r#"{"dt":0.01,"heads":[{"x":0,"z":0,"yaw":0,"teleport":{"x":5,"z":1,"yaw":0}}]}"#;
    let later = "{\"dt\":0.01,\"heads\":[{\"x\":0,\"z\":0,\"yaw\":0}]}\n".repeat(20);
    write!(live.stdin.take().unwrap(), "{first}\n{later}").unwrap();
    let output = String::from_utf8(live.wait_with_output().unwrap().stdout).unwrap();
    let last: Value = serde_json::from_str(output.lines().nth(20).unwrap()).unwrap();
    assert!((last["users"][0]["x"].as_f64().unwrap() - 5.0).abs() < 1e-9);
}

#[test]
fn bad_obstacles_are_refused_and_idle_ones_are_warned_of() {
    let folder = folder();
    let look = [
        "look",
        "level.bake.ron",
        "--points",
        "points.csv",
        "--obstacles",
        "bad.csv",
    ];
    for (rows, message) in [
        ("5,1,NaN,1\n".to_owned(), "line 2"),
        ("5,1,1,1\n5,1,-1,1\n".to_owned(), "line 3"),
        ("1e30,1,1,1\n".to_owned(), "coordinates must be"),
        ("5,5,100,100\n".to_owned(), "cover all of the floor"),
        ("5,1,1,1\n".repeat(1025), "the limit is 1024"),
    ] {
        folder.write("bad.csv", format!("x,z,size_x,size_z\n{rows}"));
        let error = folder.fail(&look);
        assert!(
            error.contains(message) && error.contains("bad.csv"),
            "{error}"
        );
    }
    folder.write(
        "bad.csv",
        "x,z,size_x,size_z,y\n5,1,0,0,\n90,90,1,1,\n5,1,1,1,6\n",
    );
    let output = folder.command(&look).output().unwrap();
    let seen: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(farthest_x(&seen["polygon"]), 10.0);
    assert_eq!(
        String::from_utf8_lossy(&output.stderr)
            .matches("warning")
            .count(),
        3
    );
    let blind = folder.fail(&["simulate", "--room", "5x5", "--obstacles", "door.csv"]);
    assert!(blind.contains("need a level"), "{blind}");
}

#[test]
fn a_height_chooses_the_storey_that_is_blocked() {
    let folder = Folder::new();
    folder.write("points.csv", "x,z,y\n0,-12.4,0\n0,-12.4,3.6\n");
    let is_displaced = |y: &str| {
        folder.write(
            "box.csv",
            format!("x,z,size_x,size_z,y\n0,-12.4,0.5,0.5,{y}\n"),
        );
        let village = asset("village.bake.ron");
        let output = folder.run(&[
            "look",
            &village,
            "--points",
            "points.csv",
            "--obstacles",
            "box.csv",
        ]);
        let eyes = output
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap()["eye"].take());
        Vec::from_iter(eyes.map(|eye| eye[0] != 0.0 || eye[2] != -12.4))
    };
    assert_eq!(is_displaced(""), [true, false]);
    assert_eq!(is_displaced("3.6"), [false, true]);
}

#[test]
fn the_villages_pavilion_is_reached_by_its_lift_and_through_its_door() {
    let (folder, village) = (Folder::new(), asset("village.bake.ron"));
    folder.write("pairs.csv", "from_x,from_z,to_x,to_z\n0,5,16,38\n");
    let route = ["route", &village, "--pairs", "pairs.csv"];
    assert!(folder.run(&route).contains("no way"));
    assert!(
        folder
            .run(&[&route[..], &["--open", "Door"]].concat())
            .contains(r#""links":["Lift"]"#)
    );
    assert!(
        folder
            .fail(&[&route[..], &["--open", "Gate"]].concat())
            .contains("Door")
    );
    for walker in [&[][..], &["--person"]] {
        let simulate = [
            "simulate",
            &village,
            "--room",
            "6x6",
            "--controller",
            "apf",
            "--json",
        ];
        let figures: Value =
            serde_json::from_str(&folder.run(&[&simulate, walker].concat())).unwrap();
        let run = &figures["runs"][0];
        assert!(
            run["doors"].as_u64() >= Some(2) && run["links"].as_u64() >= Some(2),
            "{run}"
        );
    }
}
