//! What any generator gives.

use glam::DVec3;
use redirect_map::{Pieces, RawNavmesh};

use crate::mesh::Mesh;

/// Square metres. A smaller piece, such as the top of a barrel, is dropped.
pub(crate) const SMALLEST_PIECE: f64 = 0.6;
/// Metres from a floor within which a seed picks it, as in a bake.
pub(crate) const SEED_REACH: f64 = 5.0;

#[derive(Default)]
pub(crate) struct Generated {
    pub pieces: Vec<GeneratedPiece>,
    /// The widest first.
    pub narrows: Vec<Narrows>,
}

pub(crate) struct GeneratedPiece {
    pub mesh: Mesh,
    /// Whether it was followed to its end.
    pub is_whole: bool,
}

/// A passage between two pieces that is too narrow.
pub(crate) struct Narrows {
    pub pieces: [usize; 2],
    /// Its two sides on the floor, in metres.
    pub sides: [DVec3; 2],
}

impl Generated {
    /// All pieces in one navmesh.
    pub fn navmesh(&self) -> RawNavmesh {
        let mut navmesh = RawNavmesh::default();
        (self.pieces.iter()).for_each(|piece| piece.mesh.append_to(&mut navmesh));
        navmesh
    }
}

impl From<&Pieces> for Generated {
    fn from(repaired: &Pieces) -> Self {
        let mut triangles = vec![Vec::new(); repaired.areas().len()];
        for (index, &[a, b, c]) in repaired.triangles().iter().enumerate() {
            triangles[repaired.piece_of(index)].push([a, c, b].map(|vertex| vertex as usize));
        }
        let piece = |triangles| GeneratedPiece {
            mesh: Mesh::of_used(repaired.vertices(), triangles),
            is_whole: true,
        };
        Self {
            pieces: triangles.into_iter().map(piece).collect(),
            narrows: Vec::new(),
        }
    }
}
