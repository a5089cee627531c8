//! Cuts the plan into tiles: large ones on open ground, and small ones where anything stands.
//! A square is looked at only once something asks for it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use glam::{DVec2, Vec3Swizzles};

use super::lattice::{Lattice, Square};
use super::open_ground::{self, Ground};
use crate::triangle::{Triangle, bounds};

/// A square with more triangles is cut up regardless, so that all cores get work.
const MOST_TRIANGLES: usize = 3000;

pub(super) struct Quadtree<'a> {
    pub triangles: &'a [Triangle],
    pub lattice: Lattice,
    roots: [Branch; 4],
}

struct Branch {
    square: Square,
    /// Those that may touch the square or its margin.
    triangles: Vec<u32>,
    content: OnceLock<Content>,
}

enum Content {
    NoFloor,
    Quarters(Box<[Branch; 4]>),
    Tile(Leaf),
}

/// A tile before it is built.
pub(super) struct Leaf {
    pub square: Square,
    /// The triangles of each storey, if all is open ground.
    pub open_ground: Option<Vec<Vec<u32>>>,
    /// Those that touch the square or its margin.
    pub triangles: Vec<u32>,
}

impl<'a> Quadtree<'a> {
    pub fn new(triangles: &'a [Triangle], lattice: Lattice) -> Self {
        let (low, high) = bounds(triangles.iter().copied()).unwrap_or_default();
        let reach = (-low).max(high).xz().max_element() / lattice.cell + 1.0;
        let leaves = (reach / Square::SMALLEST as f64).ceil() as u64;
        let half = Square::SMALLEST * leaves.next_power_of_two() as i64;
        let world = Square {
            x: -half,
            z: -half,
            side: 2 * half,
        };
        let all: Vec<u32> = (0..triangles.len() as u32).collect();
        Self {
            triangles,
            lattice,
            roots: quarters(world, &all, triangles, lattice),
        }
    }

    /// The tiles that touch a rectangle of the plan, in metres.
    pub fn touching(&self, [low, high]: [DVec2; 2]) -> impl Iterator<Item = &Leaf> {
        let mut waiting: Vec<&Branch> = self.roots.iter().collect();
        std::iter::from_fn(move || {
            loop {
                let branch = waiting.pop()?;
                let [from, to] = self.lattice.bounds(branch.square, 0);
                if from.cmple(high).all() && to.cmpge(low).all() {
                    match self.content(branch) {
                        Content::NoFloor => {}
                        Content::Quarters(quarters) => waiting.extend(quarters.iter()),
                        Content::Tile(leaf) => return Some(leaf),
                    }
                }
            }
        })
    }

    /// All tiles, the nearest to a point first.
    pub fn outward_from(&self, point: DVec2) -> impl Iterator<Item = &Leaf> {
        let (mut branches, mut queue) = (Vec::new(), BinaryHeap::new());
        let mut found = &self.roots[..];
        std::iter::from_fn(move || {
            loop {
                for branch in std::mem::take(&mut found) {
                    let [low, high] = self.lattice.bounds(branch.square, 0);
                    let distance = point.distance(point.clamp(low, high));
                    queue.push(Reverse((distance.to_bits(), branches.len())));
                    branches.push(branch);
                }
                let Reverse((_, nearest)) = queue.pop()?;
                match self.content(branches[nearest]) {
                    Content::NoFloor => {}
                    Content::Quarters(quarters) => found = &quarters[..],
                    Content::Tile(leaf) => return Some(leaf),
                }
            }
        })
    }

    fn content<'b>(&self, branch: &'b Branch) -> &'b Content {
        branch.content.get_or_init(|| {
            let (square, lattice) = (branch.square, self.lattice);
            let is_smallest = square.side == Square::SMALLEST;
            let split = |within: &[u32]| {
                Content::Quarters(Box::new(quarters(square, within, self.triangles, lattice)))
            };
            if !is_smallest && branch.triangles.len() > MOST_TRIANGLES {
                return split(&branch.triangles);
            }
            let (triangles, ground) =
                open_ground::survey(self.triangles, &branch.triangles, square, lattice);
            let open_ground = match ground {
                Ground::None => return Content::NoFloor,
                Ground::Cluttered if !is_smallest => return split(&triangles),
                Ground::Cluttered => None,
                Ground::Open(storeys) => Some(storeys),
            };
            Content::Tile(Leaf {
                square,
                open_ground,
                triangles,
            })
        })
    }
}

fn quarters(square: Square, within: &[u32], all: &[Triangle], lattice: Lattice) -> [Branch; 4] {
    let mut branches = square.quarters().map(|square| Branch {
        square,
        triangles: Vec::new(),
        content: OnceLock::new(),
    });
    let reaches = square.quarters();
    let reaches = reaches.map(|square| lattice.bounds(square, lattice.margin() + 1));
    for &index in within {
        let (low, high) = all[index as usize].bounds();
        for (branch, [from, to]) in branches.iter_mut().zip(reaches) {
            if from.cmple(high.xz()).all() && to.cmpge(low.xz()).all() {
                branch.triangles.push(index);
            }
        }
    }
    branches
}
