//! Files that gltfpack and Google's Draco encoder have packed; `fixtures/packed/make.mjs` writes them.

use glam::DVec3;
use redirect_import::{BevyDifference, ImportError, Level};

const DRACO: [&str; 3] = ["draco", "draco-smallest", "draco-sequential"];
const MESHOPT: [&str; 3] = ["meshopt", "meshopt-filtered", "meshopt-khr"];

fn load(name: &str) -> Result<Level, ImportError> {
    let folder = env!("CARGO_MANIFEST_DIR");
    Level::load(format!("{folder}/tests/fixtures/packed/{name}.glb"))
}

fn faces(level: &Level) -> Vec<[DVec3; 3]> {
    let faces = level.nodes().iter().flat_map(|node| {
        (node.triangles().iter()).map(|corners| corners.map(|n| node.vertices()[n as usize]))
    });
    faces.collect()
}

/// Every triangle is there once, wound the same way, and within the encoders' 14 bits.
fn assert_is_the_plain_level(name: &str) {
    let (plain, mut packed) = (faces(&load("plain").unwrap()), faces(&load(name).unwrap()));
    assert_eq!(plain.len(), packed.len(), "{name}");
    for face in plain {
        let is_same = |other: &[DVec3; 3]| {
            (0..3).any(|turn| (0..3).all(|n| face[n].distance(other[(n + turn) % 3]) < 2e-3))
        };
        let found = packed.iter().position(is_same);
        packed.swap_remove(found.unwrap_or_else(|| panic!("{name} lacks {face:?}")));
    }
}

#[test]
fn a_packed_level_reads_as_the_plain_one_or_names_the_missing_feature() {
    for (names, feature, is_built) in [
        (DRACO, "`draco`", cfg!(feature = "draco")),
        (MESHOPT, "`meshopt`", cfg!(feature = "meshopt")),
    ] {
        for name in names {
            if is_built {
                assert_is_the_plain_level(name);
            } else {
                let message = load(name).unwrap_err().to_string();
                assert!(message.contains(feature), "{message}");
            }
        }
    }
}

#[test]
fn quantised_meshes_and_fallback_data_need_no_decoder() {
    assert_is_the_plain_level("quantised");
    assert_is_the_plain_level("meshopt-fallback");
}

#[test]
fn what_bevy_cannot_load_is_told() {
    let differences = |name| load(name).unwrap().bevy_differences().to_vec();
    assert_eq!(differences("plain"), []);
    assert_eq!(differences("meshopt-fallback"), []);
    assert_eq!(differences("quantised"), [BevyDifference::Quantised]);
    if cfg!(feature = "draco") {
        assert_eq!(differences("draco"), [BevyDifference::Draco]);
    }
    if cfg!(feature = "meshopt") {
        assert!(differences("meshopt-khr").contains(&BevyDifference::Meshopt));
        assert!(differences("meshopt-filtered").contains(&BevyDifference::Instancing));
    }
}
