use redirect_import::Level;
use redirect_map::Design;
use serde_json::json;

use crate::gltf::{as_glb, as_gltf, sparse, square};
use crate::mutation::mutants;
use crate::support::source;

const OBJ: &str = "o Hall\nv 0 0 0\nv 0 0 3\nv 1 0.5 3\nv 1 0 1,5\nv 3 0 1\nv 3 0 0\n\
    g floor\nf 1/1 2//2 3 4 \\\n 5 6\ng wall # north\nv 0 2 0\nf -1 1 2\n";

/// Reads each damaged copy, and gives those that still are levels.
pub fn survivors(clean: &[u8], name: &str, count: usize) -> Vec<Level> {
    let read = |bytes: Vec<u8>| {
        let level = Level::from_bytes(&bytes, name);
        level
            .inspect_err(|error| assert!(error.to_string().starts_with(name), "{error}"))
            .ok()
    };
    let levels: Vec<_> = mutants(clean, count).filter_map(read).collect();
    assert!(
        levels.len() > count / 50,
        "the damage should not always be fatal"
    );
    levels
}

#[test]
fn a_damaged_obj_gives_a_sound_navmesh_or_an_error() {
    for level in survivors(OBJ.as_bytes(), "level.obj", 4000) {
        let navmesh = level
            .navmesh(&source(|source| source.navmesh = true), None)
            .unwrap();
        assert!(
            navmesh
                .faces
                .iter()
                .flatten()
                .all(|&index| (index as usize) < navmesh.vertices.len())
        );
    }
}

#[test]
fn damaged_geometry_never_breaks_the_generator() {
    for level in survivors(OBJ.as_bytes(), "level.obj", 200) {
        match level.floor(&Design::default(), None) {
            Ok(floor) => assert!(
                floor
                    .navmesh()
                    .vertices
                    .iter()
                    .all(|vertex| vertex.is_finite())
            ),
            Err(error) => assert!(!error.to_string().contains("generator failed"), "{level:?}"),
        }
    }
}

#[test]
fn a_damaged_gltf_gives_a_level_or_an_error_that_names_it() {
    let mut document = square();
    document["accessors"][0]["sparse"] = sparse();
    document["nodes"] = json!([
        { "children": [1], "scale": [1, 2, -3], "rotation": [0, 1, 0, 0] },
        { "mesh": 0, "extensions": { "EXT_mesh_gpu_instancing": { "attributes": { "SCALE": 0 } } } },
    ]);
    survivors(&as_glb(&document), "level.glb", 3000);
    survivors(as_gltf(document).as_bytes(), "level.gltf", 3000);
}
