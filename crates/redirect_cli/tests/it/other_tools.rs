//! Rooms and head logs as other tools save them.

use std::process::Stdio;

use serde_json::Value;

use crate::support::{CORRIDOR, Folder};

/// Eight metres along the corridor, as Unity sees it.
const UNITY: &str =
    "time,pos_x,pos_y,pos_z,rot_x,rot_y,rot_z\n0,1,1.7,-1,0,90,0\n8,9,1.7,-1,0,90,0\n";
const OPENRDW2: &str =
    "1\n\n-50,-50\n50,-50\n0,50\n\n//\n\n0,0\n5,0\n5,4\n0,4\n\n/\n\n2,2\n0,1\n2,2\n0,1\n\n//\n";

/// Runs a command that must succeed, and gives its stdout and stderr.
fn run(folder: &Folder, command: &str) -> (String, String) {
    let args: Vec<_> = command.split(' ').collect();
    let output = folder.command(&args).stdin(Stdio::null()).output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success(), "{command}: {stderr}");
    (stdout, stderr)
}

#[test]
fn commands_say_what_they_assumed_of_a_head_log() {
    let folder = Folder::new();
    folder.write("level.obj", CORRIDOR);
    folder.write("head.csv", UNITY);
    for command in [
        "simulate --room 5x5 --controller s2c --walk head.csv",
        "predict level.obj --navmesh --walk head.csv",
        "learn level.obj --navmesh head.csv -o learned.ron",
    ] {
        let (_, stderr) = run(&folder, command);
        for said in [
            "`rot_x,rot_y,rot_z`",
            "degrees",
            "left-handed",
            "--walk-axes",
        ] {
            assert!(
                stderr.contains(said) && !stderr.contains("warning"),
                "{command}: {stderr}"
            );
        }
    }
}

#[test]
fn options_describe_any_other_layout() {
    let folder = Folder::new();
    folder.write("log.csv", "Clock,A,B\n0,0,0\n5000,300,400\n");
    let hint = folder.fail(&["simulate", "--room", "5x5", "--walk", "log.csv"]);
    assert!(hint.contains("--walk-columns"), "{hint}");
    let (stdout, stderr) = run(
        &folder,
        "simulate --room 5x5 --controller s2c --walk log.csv --json --save-walk out.csv \
         --walk-columns t=Clock,x=A,y=B --walk-units ms,cm --walk-axes -y,z,x",
    );
    let figures: Value = serde_json::from_str(&stdout).unwrap();
    assert!((figures["runs"][0]["metres"].as_f64().unwrap() - 5.0).abs() < 0.02);
    assert!(folder.read("out.csv").contains("\n5,-4,-3,"));
    assert_eq!(stderr, "");
}

#[test]
fn commands_say_which_room_they_took() {
    let folder = Folder::new();
    folder.write("lab.txt", OPENRDW2);
    for command in [
        "simulate --room lab.txt --controller s2c --metres 5",
        "simulate --room 4x4 --sweep lab.txt#1 --controller s2c --metres 5",
        "live --room lab.txt --controller s2c",
    ] {
        let (_, stderr) = run(&folder, command);
        assert!(
            stderr.contains("real space") && stderr.contains("5.00 × 4.00 m"),
            "{stderr}"
        );
    }
    let refusal = folder.fail(&["simulate", "--room", "lab.txt#1", "--trace", "lab.txt"]);
    assert!(refusal.contains("would replace"), "{refusal}");
}
