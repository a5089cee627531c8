//! A glTF mesh's triangles, in its own frame.

use glam::DVec3;
use gltf::json::mesh::Mode;
use gltf::json::validation::Checked;

use super::document::{Document, Primitive};
use super::packed::{Compression, Draco};
use super::{Buffers, Problem, accessor, damaged, item};

#[derive(Default)]
pub(super) struct Mesh {
    pub vertices: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// For each triangle, whether its material is cut out.
    pub cut_out: Vec<bool>,
}

/// A primitive that has faces.
struct Surface<'a> {
    mode: Mode,
    positions: usize,
    indices: Option<usize>,
    is_cut_out: bool,
    draco: Option<&'a Draco>,
}

impl<'a> Surface<'a> {
    fn of(primitive: &'a Primitive, document: &Document) -> Option<Self> {
        let Checked::Valid(mode @ (Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)) =
            primitive.mode
        else {
            return None;
        };
        let positions = *primitive.attributes.get("POSITION")?;
        // A file that does not require the extension has the same data unpacked as well.
        let has_fallback =
            (document.accessors.get(positions)).is_some_and(|a| a.buffer_view.is_some());
        let is_unpacked = Compression::Draco.missing().is_none() || !has_fallback;
        Some(Self {
            mode,
            positions,
            indices: primitive.indices,
            is_cut_out: document.is_cut_out(primitive),
            draco: primitive.extensions.draco.as_ref().filter(|_| is_unpacked),
        })
    }

    /// The vertices and the triangles that its accessors state.
    fn size(&self, buffers: &Buffers) -> Result<(usize, usize), Problem> {
        let corners = accessor::count(buffers, self.indices.unwrap_or(self.positions))?;
        Ok((
            accessor::count(buffers, self.positions)?,
            self.triangle_count(corners),
        ))
    }

    fn shares_positions(&self, other: &Self) -> bool {
        self.positions == other.positions && self.draco.or(other.draco).is_none()
    }

    fn triangle_count(&self, corners: usize) -> usize {
        match self.mode {
            Mode::Triangles => corners / 3,
            _ => corners.saturating_sub(2),
        }
    }

    /// The places in the list of indices that make up a triangle.
    fn corners_of(&self, triangle: usize) -> [usize; 3] {
        let odd = triangle % 2;
        match self.mode {
            Mode::TriangleStrip => [triangle, triangle + 1 + odd, triangle + 2 - odd],
            Mode::TriangleFan => [triangle + 1, triangle + 2, 0],
            _ => [3 * triangle, 3 * triangle + 1, 3 * triangle + 2],
        }
    }
}

/// A mesh's surfaces, by the accessor of their positions: exporters let primitives share one.
fn surfaces<'a>(buffers: &Buffers<'a>, mesh: usize) -> Result<Vec<Surface<'a>>, Problem> {
    let primitives = &item(&buffers.document.meshes, mesh, "mesh")?.primitives;
    let surface = |primitive| Surface::of(primitive, buffers.document);
    let mut surfaces: Vec<_> = primitives.iter().filter_map(surface).collect();
    surfaces.sort_by_key(|surface| surface.positions);
    Ok(surfaces)
}

/// How many vertices and triangles a mesh has, without reading them.
pub(super) fn size(buffers: &Buffers, mesh: usize) -> Result<(usize, usize), Problem> {
    let (mut vertices, mut triangles) = (0, 0);
    for sharing in surfaces(buffers, mesh)?.chunk_by(Surface::shares_positions) {
        vertices += sharing[0].size(buffers)?.0;
        for surface in sharing {
            triangles += surface.size(buffers)?.1;
        }
    }
    Ok((vertices, triangles))
}

pub(super) fn read(buffers: &Buffers, index: usize) -> Result<Mesh, Problem> {
    let mut mesh = Mesh::default();
    for sharing in surfaces(buffers, index)?.chunk_by(Surface::shares_positions) {
        let first = mesh.vertices.len() as u32;
        if let [
            surface @ Surface {
                draco: Some(packed),
                ..
            },
        ] = sharing
        {
            Compression::Draco.missing().map_or(Ok(()), Err)?;
            let (size, bytes) = (surface.size(buffers)?, buffers.view(packed.buffer_view)?.0);
            let is_normalized = buffers.document.accessors[surface.positions].normalized;
            let fault = |error| damaged(format!("mesh {index} cannot be unpacked ({error})"));
            let part = packed.unpack(bytes, size, is_normalized).map_err(fault)?;
            mesh.vertices.extend(part.vertices);
            (mesh.triangles).extend(part.triangles.iter().map(|t| t.map(|n| first + n)));
            mesh.cut_out
                .resize(mesh.triangles.len(), surface.is_cut_out);
            continue;
        }
        let positions = accessor::read(buffers, sharing[0].positions)?;
        mesh.vertices
            .extend(positions.iter().copied().map(DVec3::from_array));
        for surface in sharing {
            let indices: Vec<[f64; 1]> = match surface.indices {
                Some(indices) => accessor::read(buffers, indices)?,
                None => (0..positions.len()).map(|index| [index as f64]).collect(),
            };
            let range = 0.0..positions.len() as f64;
            if let Some([stray]) = indices.iter().find(|[index]| !range.contains(index)) {
                let count = positions.len();
                return Err(damaged(format!(
                    "index {stray} of mesh {index} is out of range, as it has {count} vertices"
                )));
            }
            let triangle = |n| {
                surface
                    .corners_of(n)
                    .map(|corner| first + indices[corner][0] as u32)
            };
            mesh.triangles
                .extend((0..surface.triangle_count(indices.len())).map(triangle));
            mesh.cut_out
                .resize(mesh.triangles.len(), surface.is_cut_out);
        }
    }
    Ok(mesh)
}
