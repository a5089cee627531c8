use glam::{DMat3, DVec3};
use redirect_map::{RawNavmesh, Source};

use crate::{ImportError, polygon};

/// A named part of a [`Level`](crate::Level): a glTF node with a mesh, or an OBJ object or group.
#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    name: String,
    ancestors: Vec<String>,
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    /// The faces as the file gave them. A bake repairs these better than their triangles.
    polygons: Option<Vec<Vec<u32>>>,
    doubtful_winding: bool,
    is_double_sided: bool,
    /// For each triangle, whether its material is cut out. Empty if none is.
    cut_out: Vec<bool>,
}

impl Node {
    /// A node from world positions, and triangles that run anticlockwise as seen from outside.
    pub fn new(name: impl Into<String>, vertices: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            name: name.into(),
            ancestors: Vec::new(),
            vertices,
            triangles,
            polygons: None,
            doubtful_winding: false,
            is_double_sided: false,
            cut_out: Vec::new(),
        }
    }

    /// A node from polygons whose indices are all in range.
    pub(crate) fn from_polygons(name: &str, vertices: Vec<DVec3>, polygons: Vec<Vec<u32>>) -> Self {
        let mut triangles = Vec::with_capacity(polygons.len());
        for corners in &polygons {
            polygon::triangulate(corners, &vertices, &mut triangles);
        }
        Self {
            polygons: Some(polygons),
            ..Self::new(name, vertices, triangles)
        }
    }

    /// The same node below others: choosing or hiding any of them chooses or hides it too.
    #[must_use]
    pub fn with_ancestors(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.ancestors = names.into_iter().map(Into::into).collect();
        self
    }

    /// The same node, marked as one that may be inside out without anybody having seen it: it is
    /// mirrored, and drawn from both sides. Unless it is a solid that faces outward, generators
    /// then stand on its faces whichever way they are wound.
    #[must_use]
    pub fn with_doubtful_winding(mut self, is_doubtful: bool) -> Self {
        self.doubtful_winding = is_doubtful;
        self
    }

    /// The same node, with a material that a texture cuts shapes out of. Low cards of such a
    /// material are foliage, and are walked through.
    #[must_use]
    pub fn with_cut_out(mut self, is_cut_out: bool) -> Self {
        self.cut_out = vec![true; if is_cut_out { self.triangles.len() } else { 0 }];
        self
    }

    /// The same node, drawn from both sides. A box of that kind shows from inside, so it may be a room.
    #[must_use]
    pub fn with_double_sided(mut self, is_double_sided: bool) -> Self {
        self.is_double_sided = is_double_sided;
        self
    }

    /// The same node, with what a file says of its materials.
    pub(crate) fn with_materials(mut self, cut_out: Vec<bool>, is_double_sided: bool) -> Self {
        (self.cut_out, self.is_double_sided) = (cut_out, is_double_sided);
        self
    }

    /// Its name, which may be empty and need not be unique.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// World positions in the level's own units and axes; see [`source_transform`].
    pub fn vertices(&self) -> &[DVec3] {
        &self.vertices
    }

    /// Indices into [`Node::vertices`], anticlockwise as seen from outside.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// Whether it has this name, or lies below a node that has.
    pub fn is_within(&self, name: &str) -> bool {
        self.names().any(|own| own == name)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.ancestors
            .iter()
            .chain([&self.name])
            .map(String::as_str)
    }

    pub(crate) fn is_cut_out(&self, triangle: usize) -> bool {
        self.cut_out.get(triangle) == Some(&true)
    }

    pub(crate) fn is_double_sided(&self) -> bool {
        self.is_double_sided
    }

    fn polygons(&self) -> Option<&[Vec<u32>]> {
        self.polygons.as_deref()
    }

    pub(crate) fn may_be_inside_out(&self) -> bool {
        /// Rounding gives a flat sheet a trace of volume.
        const FLAT: f64 = 1e-4;
        if !self.doubtful_winding {
            return false;
        }
        let centre = self.vertices.iter().sum::<DVec3>() / self.vertices.len() as f64;
        let (mut volume, mut area) = (0.0, 0.0);
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|index| self.vertices[index as usize] - centre);
            volume += a.dot(b.cross(c)) / 6.0;
            area += (b - a).cross(c - a).length() / 2.0;
        }
        volume <= FLAT * area.powf(1.5)
    }

    pub(crate) fn validate(&self) -> Result<(), ImportError> {
        let is_past_end = |&index: &u32| index as usize >= self.vertices.len();
        let problem = if !self.vertices.iter().all(|vertex| vertex.is_finite()) {
            "a vertex that is NaN or infinite"
        } else if self.triangles.iter().flatten().any(is_past_end) {
            "an index that is out of range"
        } else {
            return Ok(());
        };
        let name = self.name.clone();
        Err(ImportError::BrokenNode { name, problem })
    }
}

/// What carries a [`Node`]'s vertices into metres with Y up: the source's scale and axes.
pub fn source_transform(source: &Source) -> DMat3 {
    let axes = if source.z_up {
        DMat3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y)
    } else {
        DMat3::IDENTITY
    };
    axes * source.scale
}

/// The nodes' own faces, as a navmesh.
pub(crate) fn faces_of(nodes: &[&Node], source: &Source) -> RawNavmesh {
    let transform = source_transform(source);
    let mut navmesh = RawNavmesh::default();
    for node in nodes {
        let first = navmesh.vertices.len() as u32;
        let shift = |face: &[u32]| face.iter().map(|index| first + index).collect();
        match node.polygons() {
            Some(polygons) => navmesh
                .faces
                .extend(polygons.iter().map(|face| shift(face))),
            None => navmesh
                .faces
                .extend(node.triangles().iter().map(|face| shift(face))),
        }
        navmesh
            .vertices
            .extend(node.vertices().iter().map(|&vertex| transform * vertex));
    }
    navmesh
}
