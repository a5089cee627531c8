//! From a level and its design to the pieces of floor that are baked, and why.

mod comparison;
mod gap;
mod piece;
mod ranking;
mod reversed;
mod seeds;

use std::fmt;
use std::ops::ControlFlow;

use rayon::prelude::*;
use redirect_map::{Bake, BakeError, Design, Generator, Hint, Pieces, RawNavmesh, Variant};

pub use self::gap::{Gap, GapKind};
pub use self::piece::{Piece, PieceKind};
use self::ranking::Judge;
use self::seeds::Seeded;
use crate::generate::{self, Generated, TileCache};
use crate::geometry::{Geometry, Probe};
use crate::{FloorProgress, ImportError, Level};

/// The largest pieces, among which one is chosen, and how many of the others are told of.
const CANDIDATES: usize = 48;
const RUNNERS_UP: usize = 5;
/// A runner-up has so many square metres, or this share of the chosen piece.
const WORTH_TELLING: (f64, f64) = (10.0, 0.02);
/// The tiles that are generated only to show other pieces: for a report, and for an editor.
const SPARE_TILES: [usize; 2] = [200, 4000];

/// The piece of a level that is to be baked, and what else there was to choose.
#[derive(Clone, Debug)]
pub struct Floor {
    navmesh: RawNavmesh,
    all_pieces: Option<RawNavmesh>,
    chosen: Piece,
    runners_up: Vec<Piece>,
    gaps: Vec<Gap>,
    warnings: Vec<String>,
}

impl Floor {
    /// What to give to [`Bake::build`], with the same design. It holds every piece that is kept.
    pub fn navmesh(&self) -> &RawNavmesh {
        &self.navmesh
    }

    /// The chosen piece and, from a finder [`with_all_pieces`](FloorFinder::with_all_pieces), the
    /// others.
    pub fn all_pieces(&self) -> &RawNavmesh {
        self.all_pieces.as_ref().unwrap_or(&self.navmesh)
    }

    /// The seed's piece, or without a seed the one where people would walk.
    pub fn chosen(&self) -> &Piece {
        &self.chosen
    }

    /// Up to five pieces that are not kept, the likeliest first.
    pub fn runners_up(&self) -> &[Piece] {
        &self.runners_up
    }

    /// Up to five places where the chosen piece only just fails to join another.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// What the designer should look at, a line each: faces that were turned over, or a stray seed.
    pub fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }
}

/// Finds floors, and keeps their tiles: after an edit, only those that it touched are redone.
///
/// ```
/// # use std::ops::ControlFlow;
/// # use redirect_import::{FloorFinder, Level};
/// # use redirect_map::Design;
/// # let level = Level::from_bytes(b"v 0 0 0\nv 0 0 6\nv 9 0 6\nf 1 2 3\n", "floor.obj")?;
/// let (mut finder, design) = (FloorFinder::default(), Design::default());
/// let floor = finder.find(&level, &design, None, &mut |progress| {
///     eprintln!("{progress}");
///     ControlFlow::Continue(()) // `Break` cancels.
/// })?;
/// eprintln!("baking {}", floor.chosen());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
pub struct FloorFinder {
    cache: TileCache,
    wants_all_pieces: bool,
}

impl fmt::Debug for FloorFinder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("FloorFinder").finish_non_exhaustive()
    }
}

impl FloorFinder {
    /// The same finder, which also fills [`Floor::all_pieces`] for a designer to pick from. That
    /// covers some 10 ha round a seed, and changes nothing in [`Floor::navmesh`].
    #[must_use]
    pub fn with_all_pieces(mut self) -> Self {
        self.wants_all_pieces = true;
        self
    }

    /// Generates the level's navmesh on all cores, unless it is one, and chooses its piece. Equal
    /// input gives an equal result on any number of threads, whatever was found before.
    ///
    /// `progress` is called many times a second. `Break` ends in [`ImportError::Cancelled`].
    pub fn find(
        &mut self,
        level: &Level,
        design: &Design,
        variant: Option<&Variant>,
        progress: &mut dyn FnMut(FloorProgress) -> ControlFlow<()>,
    ) -> Result<Floor, ImportError> {
        let (source, seed) = (&design.source, design.seed);
        let nodes = level.select(source, variant)?;
        design.validate()?;
        let geometry = Geometry::new(&nodes, source, seed);
        let ready = source
            .navmesh
            .then(|| crate::node::faces_of(&nodes, source));
        let probe = &Probe::new(&geometry.triangles);
        let judge = Judge {
            geometry: &geometry,
            probe,
        };
        let seeds = Vec::from_iter(seed.iter().chain(&design.more_seeds).copied());
        let (generated, seeded) = if let Some(ready) = &ready {
            // A navmesh on its side is refused by the bake, which says why.
            let pieces = Pieces::of(ready, &design.settings);
            let misread = Hint::of(ready).map(BakeError::Misread);
            let generated = Generated::from(&pieces.map_err(|error| misread.unwrap_or(error))?);
            let seeded = Seeded::find(&generated, &judge, &seeds, true)?;
            (generated, seeded)
        } else {
            let spare = SPARE_TILES[usize::from(self.wants_all_pieces)];
            let mut generate = |seeds: &[_]| {
                generate::pieces(&geometry, design, seeds, spare, &mut self.cache, progress)
            };
            let mut generated = generate(&seeds)?;
            let mut seeded = Seeded::find(&generated, &judge, &seeds, false)?;
            // The generator follows the piece that is nearest to a seed, which may be a crate's.
            if seeded
                .pieces
                .iter()
                .any(|&piece| !generated.pieces[piece].is_whole)
            {
                generated = generate(&seeded.points)?;
                seeded.pieces = Seeded::find(&generated, &judge, &seeded.points, false)?.pieces;
            }
            (generated, seeded)
        };
        let mut floor = choose(&generated, &judge, design, seeded, ready)?;
        if self.wants_all_pieces && !source.navmesh {
            floor.all_pieces = Some(generated.navmesh());
        }
        Ok(floor)
    }
}

impl Level {
    /// The piece to bake, as `redirect bake` finds it. A [`FloorFinder`] adds progress and reuse.
    pub fn floor(&self, design: &Design, variant: Option<&Variant>) -> Result<Floor, ImportError> {
        FloorFinder::default().find(self, design, variant, &mut |_| ControlFlow::Continue(()))
    }

    /// Whether a bake was made from this level and design: from its [`floor`](Self::floor) or its
    /// whole [`navmesh`](Self::navmesh), also by a release whose default generator was rerecast.
    pub fn is_source_of(
        &self,
        bake: &Bake,
        design: &Design,
        variant: Option<&Variant>,
    ) -> Result<bool, ImportError> {
        if !bake.has_design(design) {
            return Ok(false);
        } else if !design.source.navmesh
            && !bake.is_stale(self.floor(design, variant)?.navmesh(), design)
        {
            return Ok(true);
        }
        let mut earlier = design.source.clone();
        earlier.generator = Generator::Rerecast;
        let is_default = design.source.generator == Generator::Tiled && !earlier.navmesh;
        let matches = |navmesh: RawNavmesh| !bake.is_stale(&navmesh, design);
        Ok(
            is_default && self.navmesh(&earlier, variant).is_ok_and(matches)
                || self.navmesh(&design.source, variant).is_ok_and(matches),
        )
    }
}

/// A `ready` navmesh is taken at its word, so without a seed its largest piece is the floor.
fn choose(
    generated: &Generated,
    judge: &Judge,
    design: &Design,
    seeds: Seeded,
    ready: Option<RawNavmesh>,
) -> Result<Floor, ImportError> {
    let &Judge { geometry, probe } = judge;
    let mut warnings = Vec::from_iter(geometry.turned_over.clone());
    warnings.extend(seeds.warnings);
    let seeded = design.seed.and(seeds.pieces.first().copied());
    let mut by_area = Vec::from_iter(0..generated.pieces.len());
    by_area
        .sort_by_cached_key(|&piece| -(generated.pieces[piece].mesh.area() * 1e6).round() as i64);
    let mut candidates = Vec::from_iter(by_area.iter().copied().take(CANDIDATES));
    candidates.extend(seeded.filter(|seeded| !candidates.contains(seeded)));

    let judge = |&index: &usize| judge.judge(index, &generated.pieces[index]);
    let mut judged: Vec<_> = candidates.par_iter().map(judge).collect();
    if ready.is_some() {
        (judged.iter_mut()).for_each(|verdict| verdict.piece.kind = PieceKind::Floor);
    } else {
        ranking::rank(&mut judged);
    }
    judged.sort_by_key(|verdict| Some(verdict.index) != seeded);
    let mut judged = judged
        .into_iter()
        .map(|verdict| (verdict.index, verdict.piece));
    let (index, chosen) = judged.next().ok_or_else(|| geometry.nothing_walkable())?;
    warnings.extend(reversed::warnings(geometry, &generated.pieces[index].mesh));
    let is_large = |&piece: &usize| {
        (design.keep_area).is_some_and(|least| generated.pieces[piece].mesh.area() >= least)
    };
    let mut others = seeds.pieces;
    others.extend(by_area.iter().copied().take_while(is_large));
    others.retain(|&piece| piece != index);
    others.sort_unstable();
    others.dedup();
    let gaps = match ready {
        Some(_) => Vec::new(),
        None => gap::find(generated, index, &by_area, probe, geometry.agent),
    };
    let navmesh = ready.unwrap_or_else(|| {
        let mut navmesh = RawNavmesh::default();
        for &piece in [index].iter().chain(&others) {
            generated.pieces[piece].mesh.append_to(&mut navmesh);
        }
        navmesh
    });
    let least = WORTH_TELLING.0.min(WORTH_TELLING.1 * chosen.area);
    let left_out = judged
        .filter(|(piece, _)| others.binary_search(piece).is_err())
        .map(|(_, piece)| piece)
        .filter(|piece| piece.area >= least);
    Ok(Floor {
        navmesh,
        all_pieces: None,
        chosen,
        runners_up: left_out.take(RUNNERS_UP).collect(),
        gaps,
        warnings,
    })
}
