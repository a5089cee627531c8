//! One tile's navmesh, and the tiles that are kept from earlier runs.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clearance::Clearance;
use super::contour::Tracer;
use super::footholds::Footholds;
use super::heightfield::Heightfield;
use super::necks::{self, Neck};
use super::open_ground;
use super::patch::Patch;
use super::quadtree::{Leaf, Quadtree};
use crate::triangle::key_of;

/// It follows from the agent and the triangles that touch it, and from nothing else.
pub(super) struct Tile {
    pub patches: Vec<Patch>,
    pub necks: Vec<Neck>,
}

impl Tile {
    pub fn build(leaf: &Leaf, tree: &Quadtree) -> Self {
        let lattice = tree.lattice;
        if let Some(storeys) = &leaf.open_ground {
            let bounds = lattice.bounds(leaf.square, 0);
            let mesh = |storey: &Vec<u32>| open_ground::mesh(tree.triangles, storey, bounds);
            return Self {
                patches: (storeys.iter().map(|s| Patch::new(mesh(s), bounds))).collect(),
                necks: Vec::new(),
            };
        }
        let triangles = leaf.triangles.iter().map(|&n| tree.triangles[n as usize]);
        let footholds = Footholds::new(Heightfield::new(triangles, leaf.square, lattice), lattice);
        let clearance = Clearance::new(&footholds, lattice);
        let tracer = Tracer::trace(&footholds, &clearance, lattice);
        Self {
            necks: necks::find(&footholds, &clearance, &tracer.patch_of, lattice),
            patches: tracer.patches,
        }
    }

    /// A hash of all that [`Tile::build`] reads.
    pub fn key(leaf: &Leaf, tree: &Quadtree) -> u64 {
        let (mut hasher, agent) = (DefaultHasher::new(), tree.lattice.agent);
        let agent = [agent.radius, agent.height, agent.climb, agent.slope];
        (leaf.square, agent.map(f64::to_bits)).hash(&mut hasher);
        for &triangle in &leaf.triangles {
            (tree.triangles[triangle as usize].0.map(key_of)).hash(&mut hasher);
        }
        hasher.finish()
    }
}

/// Tiles by their [`Tile::key`], each with the last run that used it.
#[derive(Default)]
pub(crate) struct TileCache {
    tiles: FxHashMap<u64, (Arc<Tile>, u64)>,
    run: u64,
}

impl TileCache {
    /// Enough for a level's variants, and for an edit that is undone.
    const RUNS_KEPT: u64 = 8;

    pub(super) fn begin_run(&mut self) {
        self.run += 1;
        (self.tiles).retain(|_, (_, used)| *used + Self::RUNS_KEPT >= self.run);
    }

    pub(super) fn get(&self, key: u64) -> Option<Arc<Tile>> {
        self.tiles.get(&key).map(|(tile, _)| Arc::clone(tile))
    }

    pub(super) fn keep(&mut self, key: u64, tile: Arc<Tile>) {
        self.tiles.insert(key, (tile, self.run));
    }
}
