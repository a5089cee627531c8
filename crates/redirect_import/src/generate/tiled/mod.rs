//! The default generator. It builds tiles outward from the seed, and voxelises only those in
//! which something stands, so it can afford cells that keep every real door open.
//!
//! A `quadtree` cuts the plan into tiles. One of `open_ground` takes the level's own triangles.
//! Any other goes through `heightfield`, `footholds`, `clearance` and `contour`. The `explorer`
//! follows each `patch` across its seams.

mod clearance;
mod contour;
mod explorer;
mod footholds;
mod heightfield;
mod lattice;
mod necks;
mod open_ground;
mod outline;
mod patch;
mod quadtree;
mod tile;
mod tin;

use disjoint::DisjointSet;
use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_map::Agent;
use rustc_hash::FxHashMap;

use self::explorer::{Explorer, MOST_TILES, Reach};
use self::lattice::{Lattice, Square};
use self::necks::End;
use self::quadtree::Quadtree;
pub(crate) use self::tile::TileCache;
use super::output::{Generated, GeneratedPiece, Narrows, SEED_REACH, SMALLEST_PIECE};
use crate::ImportError;
use crate::progress::Report;
use crate::triangle::Triangle;

/// Without seeds everything is generated. With some, their pieces are, and a number of
/// `spare_tiles` beside each piece and as many round its seed, to show what else there is.
pub(crate) fn generate(
    triangles: &[Triangle],
    agent: Agent,
    seeds: &[DVec3],
    spare_tiles: usize,
    cache: &mut TileCache,
    report: &mut Report,
) -> Result<Generated, ImportError> {
    let tree = Quadtree::new(triangles, Lattice::new(agent));
    let mut explorer = Explorer::new(&tree, cache, report);
    explorer.report()?;
    for &seed in seeds {
        if let Some(region) = follow_from(&mut explorer, seed)? {
            look_around(&mut explorer, region, seed.xz(), spare_tiles)?;
        }
    }
    if seeds.is_empty() {
        let everywhere = [DVec2::NEG_INFINITY, DVec2::INFINITY];
        explorer.build(tree.touching(everywhere).take(MOST_TILES + 1))?;
    }
    for square in Vec::from_iter(explorer.tiles.keys().copied()) {
        for patch in explorer.patches_in(square) {
            explorer.follow(patch, Reach::Built)?;
        }
    }
    explorer.report()?;
    let (mut pieces, mut piece_of) = (Vec::new(), Vec::new());
    for region in &explorer.regions {
        let is_piece = explorer.area(region) >= SMALLEST_PIECE;
        piece_of.push(is_piece.then_some(pieces.len()));
        pieces.extend(is_piece.then(|| GeneratedPiece {
            mesh: explorer.mesh(region),
            is_whole: region.is_whole,
        }));
    }
    explorer.report()?;
    let narrows = narrows(&explorer, piece_of);
    Ok(Generated { pieces, narrows })
}

/// The nearest region to a seed that is large enough to count.
fn follow_from(explorer: &mut Explorer, seed: DVec3) -> Result<Option<usize>, ImportError> {
    let (tree, near) = (
        explorer.tree,
        [seed.xz() - SEED_REACH, seed.xz() + SEED_REACH],
    );
    explorer.build(tree.touching(near))?;
    let patches = tree
        .touching(near)
        .flat_map(|leaf| explorer.patches_in(leaf.square));
    let distance = |id| Some((explorer.patch(id).mesh.nearest_to_seed(seed)?.0, id));
    let mut patches: Vec<_> = patches.filter_map(distance).collect();
    patches.sort_by(|a, b| a.0.total_cmp(&b.0));
    for (_, patch) in patches.into_iter().filter(|near| near.0 <= SEED_REACH) {
        let region = explorer.follow(patch, Reach::Anywhere)?;
        if explorer.area(&explorer.regions[region]) >= SMALLEST_PIECE {
            return Ok(Some(region));
        }
    }
    Ok(None)
}

fn look_around(
    explorer: &mut Explorer,
    region: usize,
    seed: DVec2,
    tiles: usize,
) -> Result<(), ImportError> {
    let (tree, lattice) = (explorer.tree, explorer.tree.lattice);
    let tiles = tiles.min((MOST_TILES - explorer.tiles.len()) / 2);
    let reach = |patch: &(Square, usize)| lattice.bounds(patch.0, Square::SMALLEST / 2);
    let reaches = Vec::from_iter(explorer.regions[region].patches.iter().map(reach));
    let mut beside =
        explorer.missing(reaches.into_iter().flat_map(|reach| tree.touching(reach)))?;
    beside.sort_by_key(|leaf| lattice.bounds(leaf.square, 0)[0].distance(seed) as u64);
    explorer.build(beside.into_iter().take(tiles))?;
    explorer.build(tree.outward_from(seed).take(tiles))
}

/// Joins the tiles' necks, widest first, and notes each that lies between two pieces.
fn narrows(explorer: &Explorer, mut piece_of: Vec<Option<usize>>) -> Vec<Narrows> {
    let tiles = explorer.tiles.iter();
    let necks = tiles.flat_map(|(&square, tile)| tile.necks.iter().map(move |neck| (square, neck)));
    let mut necks: Vec<_> = necks.collect();
    necks.sort_by(|a, b| b.1.clearance.total_cmp(&a.1.clearance));
    // The sets are the regions, and then the footholds on borders.
    let (mut sets, mut borders) = (DisjointSet::with_len(piece_of.len()), FxHashMap::default());
    let mut narrows = Vec::new();
    for (square, neck) in necks {
        let [a, b] = neck.ends.map(|end| match end {
            End::Patch(patch) => explorer.region_of[&(square, patch as usize)],
            End::Border(..) => *borders.entry(end).or_insert_with(|| {
                piece_of.push(None);
                sets.add_singleton()
            }),
        });
        match [a, b].map(|set| piece_of[sets.root_of(set)]) {
            [Some(first), Some(second)] => narrows.extend((first != second).then_some(Narrows {
                pieces: [first, second],
                sides: neck.sides,
            })),
            [first, second] => {
                sets.join(a, b);
                piece_of[sets.root_of(a)] = first.or(second);
            }
        }
    }
    narrows
}
