use std::path::PathBuf;

use glam::{DVec2, DVec3};
use redirect_import::{Level, Node};
use redirect_map::{Bake, Design, Source};

pub fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("REDIRECT_CORPUS").expect("REDIRECT_CORPUS is set")).join(name)
}

/// A closed box between two corners.
pub fn block(name: &str, low: [f64; 3], high: [f64; 3]) -> Node {
    let corner =
        |bits: usize| std::array::from_fn(|axis| [low, high][bits >> axis & 1][axis]).into();
    let sides = [
        [0, 4, 6, 2],
        [1, 3, 7, 5],
        [0, 1, 5, 4],
        [2, 6, 7, 3],
        [0, 2, 3, 1],
        [4, 5, 7, 6],
    ];
    let triangles = sides
        .into_iter()
        .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]);
    Node::new(name, (0..8).map(corner).collect(), triangles.collect())
}

/// A slab from the origin to (x, z), whose top is at y = 0.
pub fn slab(x: f64, z: f64) -> Node {
    block("Floor", [0.0, -0.2, 0.0], [x, 0.0, z])
}

/// The area of the plan that faces up, less the area that faces down.
pub fn upward_area(level: &Level) -> f64 {
    let areas = level.nodes().iter().flat_map(|node| {
        node.triangles().iter().map(|triangle| {
            let [a, b, c] = triangle.map(|index| node.vertices()[index as usize]);
            (b - a).cross(c - a).y / 2.0
        })
    });
    areas.sum()
}

pub fn source(change: impl FnOnce(&mut Source)) -> Source {
    let mut source = Source::default();
    change(&mut source);
    source
}

pub fn bake(level: &Level, source: &Source) -> Bake {
    let mut design = Design::default();
    design.source = source.clone();
    Bake::build(level.floor(&design, None).unwrap().navmesh(), &design).unwrap()
}

/// The floor of the bake straight above or below a point, on the storey nearest to it.
pub fn floor_at(bake: &Bake, point: DVec3) -> Option<f64> {
    let place = DVec2::new(point.x, point.z);
    let location = bake.mesh().locate(place, Some(point.y))?;
    (location.position.distance(place) < 1e-6).then(|| bake.mesh().height_at(location))
}

pub fn mapped(node: &Node, map: impl Fn(DVec3) -> DVec3) -> Node {
    let vertices = node.vertices().iter().copied().map(map).collect();
    Node::new(node.name(), vertices, node.triangles().to_vec())
}
