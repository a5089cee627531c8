use std::fs;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{CORRIDOR, Folder, asset};

/// The corridor, and a triangle of 2 m² at negative coordinates.
fn two_pieces() -> Folder {
    let folder = Folder::new();
    folder.write(
        "hall.obj",
        format!("{CORRIDOR}o Porch\nv -5 0 -5\nv -5 0 -3\nv -3 0 -5\nf 7 8 9\n"),
    );
    folder
}

fn baked_area(folder: &Folder, options: &[&str]) -> String {
    folder.run(&[&["bake", "hall.obj"], options].concat());
    let summary = folder.run(&["inspect", "hall.bake.ron"]);
    summary.split(' ').nth(1).unwrap().to_owned()
}

#[test]
fn options_choose_the_piece_and_its_size() {
    let folder = two_pieces();
    assert_eq!(baked_area(&folder, &["--navmesh"]), "36.0");
    assert_eq!(
        baked_area(&folder, &["--navmesh", "--seed", "-4.5,0,-4.5"]),
        "2.0"
    );
    assert_eq!(
        baked_area(&folder, &["--navmesh", "--node", "Porch", "--scale", "3"]),
        "18.0"
    );
    let generated = |radius| {
        baked_area(&folder, &["--agent-radius", radius])
            .parse::<f64>()
            .unwrap()
    };
    assert!(generated("0.6") < generated("0.2") && generated("0.2") < 36.0);
}

#[test]
fn the_design_beside_the_level_is_used_and_options_override_it() {
    let folder = two_pieces();
    folder.write(
        "hall.redirect.ron",
        "(version: 1, seed: (-4.5, 0, -4.5), source: (navmesh: true))",
    );
    assert_eq!(baked_area(&folder, &[]), "2.0");
    assert_eq!(baked_area(&folder, &["--seed", "1,0,1"]), "36.0");
}

#[test]
fn inspect_prints_the_documented_shape_and_bake_draws_the_plan() {
    let folder = two_pieces();
    let stdout = folder.run(&[
        "bake",
        "hall.obj",
        "--navmesh",
        "--exact",
        "-o",
        "out",
        "--svg",
        "out.svg",
    ]);
    assert!(stdout.is_empty() && folder.read("out.svg").contains("<svg"));
    let bake: Value = serde_json::from_str(&folder.run(&["inspect", "out", "--json"])).unwrap();
    let rows = |value: &Value| serde_json::from_value::<Vec<Vec<f64>>>(value.clone()).unwrap();
    let (vertices, triangles) = (rows(&bake["vertices"]), rows(&bake["triangles"]));
    assert!(vertices.len() == 6 && vertices.contains(&vec![8.0, 0.0, 2.0]) && triangles.len() == 4);
    let skeleton = &bake["skeleton"];
    assert_eq!(
        rows(&skeleton["nodes"]).len(),
        rows(&skeleton["edges"]).len() + 1
    );
}

#[test]
fn a_variant_of_the_village_bakes_to_the_committed_bytes() {
    let folder = Folder::new();
    for name in ["village.glb", "village.redirect.ron"] {
        fs::copy(asset(name), folder.path(name)).unwrap();
    }
    folder.run(&["bake", "village.glb", "--variant", "drawbridge-up"]);
    let name = "village.drawbridge-up.bake.ron";
    assert!(folder.read(name) == fs::read_to_string(asset(name)).unwrap());
    assert!(
        folder
            .fail(&["bake", "village.glb", "--variant", "up"])
            .contains("drawbridge-up")
    );
}

#[test]
fn a_mistake_is_named_and_loses_nothing() {
    let folder = two_pieces();
    folder.run(&["bake", "hall.obj", "--navmesh"]);
    let before = ["hall.obj", "hall.bake.ron"].map(|name| folder.read(name));
    folder.write("cut.bake.ron", &before[1][..before[1].len() / 2]);
    let cases: [(&[&str], &str); 8] = [
        (&["bake", "absent.obj"], "absent.obj"),
        (
            &["bake", "hall.obj", "--node", "Roof"],
            "choose from: Porch",
        ),
        (&["bake", "hall.obj", "--seed", "1,2"], "3 numbers"),
        (&["bake", "hall.obj", "--scale", "-1"], "above 0"),
        (&["bake", "hall.obj", "--agent-slope", "45"], "radians"),
        (
            &["bake", "hall.obj", "-o", "./hall.obj"],
            "choose another name",
        ),
        (
            &["inspect", "hall.obj"],
            "run `redirect bake hall.obj` first",
        ),
        (&["inspect", "cut.bake.ron"], "cut short"),
    ];
    for (args, expected) in cases {
        let message = folder.fail(args);
        assert!(message.contains(expected), "{message}");
    }
    assert_eq!(
        ["hall.obj", "hall.bake.ron"].map(|name| folder.read(name)),
        before
    );
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let folder = Folder::new();
    let mut command = folder.command(&["inspect", &asset("village.bake.ron"), "--json"]);
    let output = command
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn what_bevy_cannot_load_and_what_was_guessed_are_warned_of() {
    let folder = Folder::new();
    let warnings = |level: &str| {
        let mut command = folder.command(&["bake", level, "-o", "out"]);
        let output = command.output().unwrap();
        assert!(output.status.success());
        let stderr = String::from_utf8(output.stderr).unwrap();
        let warnings = stderr.lines().filter(|line| line.starts_with("warning"));
        warnings.collect::<String>()
    };
    let packed = |name| {
        asset(&format!(
            "../crates/redirect_import/tests/fixtures/packed/{name}"
        ))
    };
    assert_eq!(warnings(&packed("plain.glb")), "");
    assert!(warnings(&packed("quantised.glb")).contains("-noq"));
    folder.write("half.obj", CORRIDOR.replace("f 2 5 4 3", "f 3 4 5 2"));
    assert!(warnings("half.obj").contains("look down"));
}
