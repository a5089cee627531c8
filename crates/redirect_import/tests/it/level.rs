use glam::{DVec3, dvec3};
use redirect_import::{ImportError, Level, Node};
use redirect_map::Variant;

use crate::support::{block, slab, source};

fn town() -> Level {
    let gate = block("Gate", [0.0; 3], [1.0, 2.0, 3.0]).with_ancestors(["Castle"]);
    let keep = block("Keep", [5.0; 3], [6.0; 3]).with_ancestors(["Castle"]);
    Level::from_nodes([slab(9.0, 9.0), gate, keep]).unwrap()
}

fn faces(node: Option<&str>, hidden: &[&str]) -> Result<usize, ImportError> {
    let source = source(|source| (source.navmesh, source.node) = (true, node.map(Into::into)));
    let variant = Variant::new("open", hidden.iter().map(|&name| name.into()).collect());
    Ok(town().navmesh(&source, Some(&variant))?.faces.len())
}

#[test]
fn a_name_chooses_or_hides_a_node_with_its_children() {
    assert_eq!(faces(None, &[]), Ok(36));
    assert_eq!(faces(Some("Castle"), &[]), Ok(24));
    assert_eq!(faces(Some("Castle"), &["Gate"]), Ok(12));
    assert_eq!(faces(Some("Gate"), &["Castle"]), Err(ImportError::Empty));
}

#[test]
fn an_unknown_name_is_answered_with_the_known_ones() {
    for outcome in [faces(Some("gate"), &[]), faces(None, &["gate"])] {
        let message = outcome.unwrap_err().to_string();
        assert!(message.contains("`gate`") && message.contains("Castle, Floor, Gate, Keep"));
    }
}

#[test]
fn scale_and_axes_are_applied() {
    let source = source(|source| {
        (source.navmesh, source.z_up, source.scale) = (true, true, 0.5);
        source.node = Some("Gate".into());
    });
    assert_eq!(
        town().navmesh(&source, None).unwrap().vertices[7],
        dvec3(0.5, 1.5, -1.0)
    );
}

#[test]
fn senseless_settings_are_refused() {
    let sources = [
        source(|source| source.scale = 0.0),
        source(|source| source.agent.radius = f64::NAN),
        source(|source| source.agent.height = 180.0),
        source(|source| source.agent.climb = -1.0),
        source(|source| source.agent.slope = 45.0),
    ];
    for source in sources {
        assert!(matches!(
            town().navmesh(&source, None),
            Err(ImportError::BadSetting { .. })
        ));
    }
}

#[test]
fn a_broken_node_is_named() {
    for (vertex, index) in [(DVec3::NAN, 0), (DVec3::ZERO, 1)] {
        let node = Node::new("Rock", vec![vertex], vec![[0, 0, index]]);
        assert!(
            Level::from_nodes([node])
                .unwrap_err()
                .to_string()
                .contains("`Rock`")
        );
    }
}

#[test]
fn another_format_is_answered_with_ours() {
    assert!(
        Level::load("level.fbx")
            .unwrap_err()
            .to_string()
            .contains(".gltf, .glb or .obj")
    );
}

/// The fixture is what the first release baked from these two slabs.
#[test]
fn a_bake_is_known_by_its_level_whichever_way_it_was_made() {
    use redirect_map::{Bake, Design};
    let text =
        "v 0 0 0\nv 0 0 6\nv 9 0 6\nv 9 0 0\nv 12 1 0\nv 12 1 3\nv 15 1 3\nf 1 2 3 4\nf 5 6 7\n";
    let read = |text: &str| Level::from_bytes(text.as_bytes(), "slabs.obj").unwrap();
    let (level, edited, design) = (
        read(text),
        read(&text.replace("v 9", "v 8")),
        Design::default(),
    );
    let whole = |level: &Level| level.navmesh(&design.source, None).unwrap();
    let floor = Bake::build(level.floor(&design, None).unwrap().navmesh(), &design).unwrap();
    assert!(!floor.is_stale(&whole(&level), &design) && floor.is_stale(&whole(&edited), &design));
    let released = Bake::from_bytes(include_bytes!("../fixtures/slabs.v1.bake.ron"), "slabs");
    for bake in [
        released.unwrap(),
        floor,
        Bake::build(&whole(&level), &design).unwrap(),
    ] {
        assert_eq!(level.is_source_of(&bake, &design, None), Ok(true));
        assert_eq!(edited.is_source_of(&bake, &design, None), Ok(false));
    }
}
