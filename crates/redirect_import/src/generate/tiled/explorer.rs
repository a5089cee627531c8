//! Builds tiles as they are needed, on all cores, and follows pieces of floor across them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::DVec2;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::lattice::Square;
use super::patch::{self, Patch};
use super::quadtree::{Leaf, Quadtree};
use super::tile::{Tile, TileCache};
use crate::ImportError;
use crate::mesh::Mesh;
use crate::progress::{FloorProgress, Report};

/// The most tiles of one run: 150 ha of cluttered floor at the default radius.
pub(super) const MOST_TILES: usize = 60_000;
/// The tiles that each thread builds between two reports of progress.
const BATCH: usize = 32;

pub(super) type PatchId = (Square, usize);

/// Patches that hang together.
pub(super) struct Region {
    pub patches: BTreeSet<PatchId>,
    pairs: Vec<[PatchId; 2]>,
    /// Whether every tile that it leads to was built.
    pub is_whole: bool,
}

/// Whether a region is followed into tiles that are not built yet.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Built,
    Anywhere,
}

pub(super) struct Explorer<'a, 'r> {
    pub tree: &'a Quadtree<'a>,
    pub tiles: BTreeMap<Square, Arc<Tile>>,
    pub regions: Vec<Region>,
    pub region_of: FxHashMap<PatchId, usize>,
    pub progress: FloorProgress,
    cache: &'a mut TileCache,
    report: &'a mut Report<'r>,
}

impl<'a, 'r> Explorer<'a, 'r> {
    pub fn new(tree: &'a Quadtree, cache: &'a mut TileCache, report: &'a mut Report<'r>) -> Self {
        cache.begin_run();
        Self {
            tree,
            tiles: BTreeMap::new(),
            regions: Vec::new(),
            region_of: FxHashMap::default(),
            progress: FloorProgress::default(),
            cache,
            report,
        }
    }

    pub fn patch(&self, (square, index): PatchId) -> &Patch {
        &self.tiles[&square].patches[index]
    }

    /// The patches of a tile, if it is built.
    pub fn patches_in(&self, square: Square) -> impl Iterator<Item = PatchId> + use<> {
        let count = self.tiles.get(&square).map_or(0, |tile| tile.patches.len());
        (0..count).map(move |index| (square, index))
    }

    /// Tells the caller how far things are, and lets them cancel.
    pub fn report(&mut self) -> Result<(), ImportError> {
        let is_cancelled = (self.report)(self.progress).is_break();
        (!is_cancelled).then_some(()).ok_or(ImportError::Cancelled)
    }

    /// The tiles that some leaves name, but for those that are built, each once.
    pub fn missing(
        &mut self,
        leaves: impl Iterator<Item = &'a Leaf>,
    ) -> Result<Vec<&'a Leaf>, ImportError> {
        let (mut missing, mut seen) = (Vec::new(), BTreeSet::new());
        for leaf in leaves {
            if !self.tiles.contains_key(&leaf.square) && seen.insert(leaf.square) {
                missing.push(leaf);
                if missing.len() % 256 == 0 {
                    self.report()?;
                }
            }
        }
        Ok(missing)
    }

    pub fn build(&mut self, leaves: impl Iterator<Item = &'a Leaf>) -> Result<(), ImportError> {
        let missing = self.missing(leaves)?;
        if self.tiles.len() + missing.len() > MOST_TILES {
            let (low, high) =
                crate::triangle::bounds(self.tree.triangles.iter().copied()).unwrap_or_default();
            return Err(ImportError::TooLarge { size: high - low });
        }
        self.progress.waiting = missing.len();
        for batch in missing.chunks(BATCH * rayon::current_num_threads()) {
            let (tree, cache) = (self.tree, &*self.cache);
            let fetch = |leaf: &&Leaf| {
                let key = Tile::key(leaf, tree);
                let kept = cache.get(key);
                let is_kept = kept.is_some();
                let tile = kept.unwrap_or_else(|| Arc::new(Tile::build(leaf, tree)));
                (leaf.square, key, tile, is_kept)
            };
            let tiles: Vec<_> = batch.par_iter().with_max_len(1).map(fetch).collect();
            for (square, key, tile, is_kept) in tiles {
                self.cache.keep(key, Arc::clone(&tile));
                self.tiles.insert(square, tile);
                self.progress.waiting -= 1;
                self.progress.reused += usize::from(is_kept);
                self.progress.built += usize::from(!is_kept);
            }
            self.report()?;
        }
        Ok(())
    }

    /// The region of a patch, which is followed outward wave by wave unless it is known.
    pub fn follow(&mut self, start: PatchId, reach: Reach) -> Result<usize, ImportError> {
        if let Some(&known) = self.region_of.get(&start) {
            return Ok(known);
        }
        let (mut patches, mut pairs, mut is_whole) = (BTreeSet::from([start]), Vec::new(), true);
        let mut wave = vec![start];
        while !wave.is_empty() {
            let (tree, tolerance) = (self.tree, self.tolerance());
            let sources: Vec<&Patch> = wave.iter().map(|&id| self.patch(id)).collect();
            let beyond = |patch: &Patch| -> Vec<&Leaf> {
                let touching = |rectangle: [DVec2; 2]| tree.touching(rectangle);
                patch.surroundings().flat_map(touching).collect()
            };
            let beyond: Vec<_> = sources
                .into_par_iter()
                .with_min_len(2)
                .map(beyond)
                .collect();
            if reach == Reach::Anywhere {
                self.build(beyond.iter().flatten().copied())?;
            }
            for (from, leaves) in std::mem::take(&mut wave).into_iter().zip(beyond) {
                let squares: BTreeSet<_> = leaves.iter().map(|leaf| leaf.square).collect();
                is_whole &= squares.iter().all(|square| self.tiles.contains_key(square));
                for to in squares
                    .into_iter()
                    .flat_map(|square| self.patches_in(square))
                {
                    let mut meetings = self.patch(from).meetings(self.patch(to), tolerance);
                    if meetings.next().is_some() {
                        pairs.extend((from < to).then_some([from, to]));
                        wave.extend(patches.insert(to).then_some(to));
                    }
                }
            }
        }
        pairs.sort_unstable();
        let index = self.regions.len();
        self.region_of.extend(patches.iter().map(|&id| (id, index)));
        self.regions.push(Region {
            patches,
            pairs,
            is_whole,
        });
        Ok(index)
    }

    /// Square metres on the plan.
    pub fn area(&self, region: &Region) -> f64 {
        let patches = region.patches.iter();
        patches.map(|&id| self.patch(id).mesh.area()).sum()
    }

    pub fn mesh(&self, region: &Region) -> Mesh {
        let ids = Vec::from_iter(&region.patches);
        let patches: Vec<_> = ids.iter().map(|&&id| self.patch(id)).collect();
        let place = |id: PatchId| ids.partition_point(|&&other| other < id);
        let pairs: Vec<_> = region.pairs.iter().map(|pair| pair.map(place)).collect();
        patch::sew(&patches, &pairs, self.tolerance())
    }

    /// Metres of height within which two seams are on one storey.
    fn tolerance(&self) -> f64 {
        self.tree.lattice.agent.height / 2.0
    }
}
