//! Synthetic levels with the awkward traits of real ones.

use std::f64::consts::{PI, TAU};

use glam::{DQuat, DVec3, dvec3};
use redirect_import::{Floor, ImportError, Level, Node};
use redirect_map::{Bake, Design};

use crate::support::{block, floor_at, mapped, slab};

/// Points on the floors of [`rooms`], of which the first is the larger.
pub const HALL: DVec3 = dvec3(3.0, 0.0, 2.5);
pub const STUDY: DVec3 = dvec3(8.0, 0.0, 2.5);

/// Two rooms without a roof, and a doorway of some width in the wall at x = 6.
pub fn rooms(door: f64) -> Vec<Node> {
    let wall =
        |[x, z]: [f64; 2], [to_x, to_z]: [f64; 2]| block("Wall", [x, 0.0, z], [to_x, 2.6, to_z]);
    vec![
        slab(10.0, 5.0),
        wall([-0.2, -0.2], [10.2, 0.0]),
        wall([-0.2, 5.0], [10.2, 5.2]),
        wall([-0.2, 0.0], [0.0, 5.0]),
        wall([10.0, 0.0], [10.2, 5.0]),
        wall([6.0, 0.0], [6.12, 2.5 - door / 2.0]),
        wall([6.0, 2.5 + door / 2.0], [6.12, 5.0]),
        block("Lintel", [6.0, 2.0, 1.0], [6.12, 2.6, 4.0]),
    ]
}

pub fn quad(name: &str, corners: [DVec3; 4]) -> Node {
    Node::new(name, corners.into(), vec![[0, 1, 2], [0, 2, 3]])
}

/// A square round the origin that faces up.
pub fn plane(name: &str, width: f64, y: f64) -> Node {
    let corners = [(-0.5, -0.5), (-0.5, 0.5), (0.5, 0.5), (0.5, -0.5)];
    quad(name, corners.map(|(x, z)| dvec3(x * width, y, z * width)))
}

/// A grid of so many squares a side, whose corners are placed from two shares.
pub fn sheet(name: &str, squares: u32, place: impl Fn(f64, f64) -> DVec3) -> Node {
    let (row, share) = (squares + 1, |n: u32| f64::from(n) / f64::from(squares));
    let vertices = (0..row * row).map(|n| place(share(n % row), share(n / row)));
    let cells = (0..row * squares).filter(|n| n % row < squares);
    let triangles = cells.flat_map(|n| [[n, n + row, n + 1], [n + 1, n + row, n + row + 1]]);
    Node::new(name, vertices.collect(), triangles.collect())
}

/// A ball that faces outward, from its top down to so many half turns.
pub fn ball(radius: f64, half_turns: f64) -> Node {
    sheet("", 16, |round, down| {
        let (across, up) = (down * half_turns * PI).sin_cos();
        dvec3(
            across * (round * TAU).cos(),
            up,
            across * (round * TAU).sin(),
        ) * radius
    })
}

pub fn inside_out(node: &Node) -> Node {
    let triangles = node.triangles().iter().map(|&[a, b, c]| [a, c, b]);
    Node::new(node.name(), node.vertices().to_vec(), triangles.collect())
}

/// Turns a point about Y by an angle, and moves it off the round coordinates by a little.
pub fn turn(point: DVec3, degrees: f64) -> DVec3 {
    DQuat::from_rotation_y(degrees.to_radians()) * point + dvec3(0.0137, 0.0, 0.0071) * degrees
}

pub fn turned(nodes: &[Node], degrees: f64) -> Vec<Node> {
    let turned = |node| mapped(node, |vertex| turn(vertex, degrees));
    nodes.iter().map(turned).collect()
}

pub fn with(mut nodes: Vec<Node>, more: impl IntoIterator<Item = Node>) -> Vec<Node> {
    nodes.extend(more);
    nodes
}

pub fn seeded(seed: Option<DVec3>) -> Design {
    let mut design = Design::default();
    design.seed = seed;
    design
}

pub struct Baked {
    pub floor: Floor,
    pub bake: Bake,
}

impl Baked {
    pub fn with(nodes: Vec<Node>, design: &Design) -> Result<Self, ImportError> {
        let floor = Level::from_nodes(nodes)?.floor(design, None)?;
        let bake = Bake::build(floor.navmesh(), design)?;
        Ok(Self { floor, bake })
    }

    pub fn new(nodes: Vec<Node>, seed: Option<DVec3>) -> Self {
        Self::with(nodes, &seeded(seed)).unwrap()
    }

    /// Whether a point is on the baked floor, within 0.1 m of height.
    pub fn has(&self, point: DVec3) -> bool {
        floor_at(&self.bake, point).is_some_and(|y| (y - point.y).abs() <= 0.1)
    }
}
