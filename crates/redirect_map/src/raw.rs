use glam::DVec3;

use crate::BakeError;
use crate::point::is_in_range;

const MAX_TRIANGLES: usize = 2_000_000;
const MAX_FACE_CORNERS: usize = 10_000;

/// A navmesh as a file or a generator gives it, defects and all.
///
/// Faces may be unwelded, concave, duplicated and wound either way: baking repairs them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RawNavmesh {
    /// World positions in metres, Y up.
    pub vertices: Vec<DVec3>,
    /// Polygons, each a loop of indices into `vertices`.
    pub faces: Vec<Vec<u32>>,
}

impl RawNavmesh {
    /// A navmesh of polygons, each a loop of indices into `vertices`.
    pub fn new(vertices: Vec<DVec3>, faces: Vec<Vec<u32>>) -> Self {
        Self { vertices, faces }
    }

    /// Adds a polygon that has its own vertices.
    pub fn push_face(&mut self, corners: impl IntoIterator<Item = DVec3>) {
        let first = self.vertices.len() as u32;
        self.vertices.extend(corners);
        let end = self.vertices.len() as u32;
        self.faces.push((first..end).collect());
    }

    /// The corners of a face, but for those that do not exist.
    pub(crate) fn corners(&self, face: &[u32]) -> impl Iterator<Item = DVec3> {
        let corners = face.iter().map(|&v| self.vertices.get(v as usize));
        corners.flatten().copied()
    }

    /// Refuses what no repair can mend.
    pub(crate) fn validate(&self) -> Result<(), BakeError> {
        let sizes = || self.faces.iter().map(Vec::len);
        let triangles = sizes().map(|corners| corners.max(3) - 2).sum();
        let most_corners = sizes().max().unwrap_or(0);
        for (what, count, limit) in [
            ("triangles", triangles, MAX_TRIANGLES),
            ("corners in one face", most_corners, MAX_FACE_CORNERS),
        ] {
            if count > limit {
                return Err(BakeError::TooLarge { what, count, limit });
            }
        }
        for (face, corners) in self.faces.iter().enumerate() {
            for &vertex in corners {
                let Some(&position) = self.vertices.get(vertex as usize) else {
                    return Err(BakeError::MissingVertex {
                        face,
                        vertex,
                        vertices: self.vertices.len(),
                    });
                };
                if !is_in_range(position) {
                    return Err(BakeError::WildVertex {
                        vertex: vertex as usize,
                        position: position.to_array(),
                    });
                }
            }
        }
        Ok(())
    }
}
