use std::path::Path;

use glam::DVec3;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_files::FileError;
use redirect_map::{Bake, Design, DesignTarget, Generator, NoResetZone, Variant};

use crate::baked::{assert_near, bake, bake_with, height};
use crate::levels;

const DESIGN_V1: &str = include_str!("../fixtures/bridge.v1.redirect.ron");
const BAKE_V1: &str = include_str!("../fixtures/bridge.v1.bake.ron");
const DESIGN_V2: &str = include_str!("../fixtures/bridge.v2.redirect.ron");
const BAKE_V2: &str = include_str!("../fixtures/bridge.v2.bake.ron");

fn design() -> Design {
    let mut design = Design::default();
    design.seed = Some(DVec3::new(4.0, 0.0, 2.0));
    design.source.navmesh = true;
    design.settings.merge_distance = 1.5;
    design.targets = vec![
        DesignTarget::new("lookout", DVec3::new(9.0, 3.0, 2.0), 1.57).with_weight(2.0),
        DesignTarget::new("boat", DVec3::new(30.0, 0.0, 2.0), 0.0),
    ];
    design.variants = vec![Variant::new("bridge-out", vec!["deck".to_owned()])];
    design
}

fn load(text: &str) -> Result<Bake, FileError> {
    Bake::from_bytes(text.as_bytes(), "level.bake.ron")
}

#[test]
fn a_design_of_version_1_opens_and_is_written_the_same() {
    assert_eq!(Design::parse(DESIGN_V1, "v1").unwrap(), design());
    assert_eq!(design().to_ron(), DESIGN_V1.replace('\r', ""));
}

#[test]
fn a_bake_of_version_1_opens_and_knows_its_sources() {
    let bake = load(BAKE_V1).unwrap();
    assert_eq!(
        (
            bake.mesh().holes(),
            bake.targets().len(),
            bake.warnings().len()
        ),
        (1, 1, 1)
    );
    assert_near(height(&bake, 13.0, 0.0, 7.0), 1.5, 1e-9);
    assert!(!bake.is_stale(&levels::bridge(), &design()));
}

fn design_with_zones() -> Design {
    let mut design = design();
    let mut shaft = NoResetZone::new(DVec3::new(2.0, 0.0, 2.0), 0.5);
    shaft.height = f64::INFINITY;
    let plank = NoResetZone::new(DVec3::new(9.0, 3.0, 2.0), 1.25).with_name("plank");
    design.no_reset_zones = vec![plank, shaft];
    design
}

#[test]
fn files_of_version_2_keep_their_zones() {
    let (design, bake) = (design_with_zones(), load(BAKE_V2).unwrap());
    assert_eq!(Design::parse(DESIGN_V2, "v2").unwrap(), design);
    assert_eq!(design.to_ron(), DESIGN_V2.replace('\r', ""));
    assert_eq!(bake.no_reset_zones(), design.no_reset_zones);
    assert_eq!(bake.to_ron(), BAKE_V2.replace('\r', ""));
    assert!(!bake.is_stale(&levels::bridge(), &design));
    assert!(!load(BAKE_V1).unwrap().has_design(&design));
    let rebaked = bake_with(&levels::bridge(), &design);
    assert_eq!(rebaked.no_reset_zones(), design.no_reset_zones);
}

#[test]
fn a_bad_zone_is_refused_by_name() {
    for (from, to) in [("1.25", "0.0"), ("1.25", "1e9"), ("1.5)", "-1.0)")] {
        let error = Design::parse(&DESIGN_V2.replace(from, to), "v2").unwrap_err();
        assert!(error.to_string().contains("zone \"plank\""), "{error}");
    }
    let error = load(&BAKE_V2.replace("1.25", "2.25")).unwrap_err();
    assert!(error.to_string().contains("checksum"), "{error}");
}

#[test]
fn both_files_survive_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let level = folder.path().join("old.town.glb");
    let mut design = design();
    design.source.node = Some("the \"floor\"\n".to_owned());
    design.source.generator = Generator::Oxidized;
    design.source.agent.radius = 0.25;
    design.save(Design::path_beside(&level)).unwrap();
    assert_eq!(
        Design::load(folder.path().join("old.town.redirect.ron")).unwrap(),
        design
    );

    let bake = bake_with(&levels::bridge(), &design);
    bake.save(Bake::path_beside(&level, Some("up"))).unwrap();
    let loaded = Bake::load(folder.path().join("old.town.up.bake.ron")).unwrap();
    assert_eq!(loaded.to_ron(), bake.to_ron());
    assert_eq!(loaded.skeleton().nodes(), bake.skeleton().nodes());
    assert_eq!(
        Bake::path_beside("a/b.obj", None),
        Path::new("a/b.bake.ron")
    );
}

#[test]
fn equal_input_gives_equal_bytes() {
    for level in [levels::random(7), levels::spiral(2), levels::town(3, 2)] {
        assert_eq!(bake(&level).to_ron(), bake(&level).to_ron());
    }
}

#[test]
fn any_change_of_navmesh_or_design_makes_a_bake_stale() {
    let (mut level, bake) = (levels::bridge(), load(BAKE_V1).unwrap());
    let changes: [fn(&mut Design); 6] = [
        |design| design.seed = None,
        |design| design.targets[1].yaw = 0.1,
        |design| design.targets[0].name.push('s'),
        |design| design.settings.exact = true,
        |design| design.settings.alcove_depth = 1.0,
        |design| design.source.agent.climb = 0.2,
    ];
    for change in changes {
        let mut design = design();
        change(&mut design);
        assert!(bake.is_stale(&level, &design));
    }
    level.vertices[3].y += 1e-6;
    assert!(bake.is_stale(&level, &design()) && bake.has_design(&design()));
}

#[test]
fn encodings_and_line_endings_do_not_matter() {
    let windows = format!(
        "\u{feff}{}",
        BAKE_V1.replace('\r', "").replace('\n', "\r\n")
    );
    let utf16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [windows.as_bytes(), &utf16] {
        let bake = Bake::from_bytes(bytes, "saved").unwrap();
        assert_eq!(bake.to_ron(), load(BAKE_V1).unwrap().to_ron());
    }
}

#[test]
fn a_bake_cut_short_anywhere_is_refused() {
    for end in (0..BAKE_V1.trim_end().len()).step_by(7) {
        assert!(load(&BAKE_V1[..end]).is_err(), "cut at {end}");
    }
}

#[test]
fn a_wrong_bake_is_named_for_what_it_is() {
    for (from, to, message) in [
        ("version: 1", "version: 4", "format version 4"),
        ("\"lookout\"", "\"tower\"", "checksum does not match"),
        (
            "    triangles: [",
            "    triangles: [(0, 1, 999),",
            "triangle 0 has an index out of range",
        ),
        ("    vertices: [", "    vertices: [(NaN, 0.0, 0.0),", "NaN"),
        (
            "    vertices: [",
            "    vertices: [(inf, 0.0, 0.0),",
            "vertex 0 is out of range",
        ),
        (
            "    edges: [",
            "    edges: [(0, 0),",
            "skeleton edge 0 has no length",
        ),
    ] {
        let error = load(&BAKE_V1.replacen(from, to, 1))
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(message) && error.contains("level.bake.ron"),
            "{error}"
        );
    }
    assert!(
        load(DESIGN_V1)
            .unwrap_err()
            .to_string()
            .contains("this is a design")
    );
}

/// The structure is checked before the checksum, so these edits reach every check.
#[test]
fn no_edit_of_a_bake_panics_or_passes_unnoticed() {
    let original = load(BAKE_V1).unwrap().to_ron();
    let digits: Vec<_> = original
        .match_indices(|c: char| c.is_ascii_digit())
        .collect();
    let mut random = Pcg64::seed_from_u64(1);
    for _ in 0..3000 {
        let mut text = original.clone();
        for _ in 0..random.random_range(1..4) {
            let at = digits[random.random_range(0..digits.len())]
                .0
                .min(text.len() - 1);
            let line = text[..at].rfind('\n').unwrap_or(0)..at + text[at..].find('\n').unwrap_or(0);
            match random.random_range(0..6) {
                0 => text.replace_range(line, ""),
                1 => text.insert_str(line.start, &text.clone()[line]),
                2 => text.insert_str(
                    at,
                    ["-", "4000000", "1e30", "1e-30"][random.random_range(0..4)],
                ),
                _ => text.replace_range(at..=at, &random.random_range(0..10).to_string()),
            }
        }
        if let Ok(bake) = load(&text) {
            assert_eq!(
                bake.to_ron().replace("-0.0", "0.0"),
                original.replace("-0.0", "0.0")
            );
        }
    }
}

#[test]
fn a_typed_design_needs_only_what_it_changes() {
    let text = "(seed: (1, 0, 2), targets: [(position: (3, 0, 4))], source: (node: \"floor\"))";
    let design = Design::parse(text, "typed").unwrap();
    assert_eq!(design.seed, Some(DVec3::new(1.0, 0.0, 2.0)));
    assert_eq!(
        design.targets,
        [DesignTarget::new("", DVec3::new(3.0, 0.0, 4.0), 0.0)]
    );
    assert_eq!(design.source.node.as_deref(), Some("floor"));
}

#[test]
fn a_wrong_design_is_named_for_what_it_is() {
    for (text, message) in [
        ("(version: 9, novelty: 1)", "format version 9"),
        ("(\n\nsede: (0, 0, 0))", "line 3"),
        (
            "(settings: (outline_dot: 95))",
            "outline_dot is 95.0; it must be from 0 to 1",
        ),
        ("(source: (agent: (slope: 45)))", "radians"),
        (
            "(targets: [(name: \"well\", position: (0, 0, 0), weight: -1)])",
            "target \"well\"",
        ),
        ("(variants: [(name: \"../up\")])", "letters, digits"),
        (
            "(variants: [(name: \"up\"), (name: \"Up\")])",
            "unlike every other",
        ),
    ] {
        let error = Design::parse(text, "typed.ron").unwrap_err().to_string();
        assert!(
            error.contains(message) && error.contains("typed.ron"),
            "{error}"
        );
    }
}

#[test]
fn a_design_that_could_not_be_loaded_does_not_replace_a_good_one() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut broken) = (folder.path().join("a.redirect.ron"), design());
    design().save(&path).unwrap();
    broken.targets[0].position.x = f64::NAN;
    assert!(broken.save(&path).is_err());
    assert_eq!(Design::load(&path).unwrap(), design());
}
