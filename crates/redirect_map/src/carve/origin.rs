use std::sync::Arc;

use crate::{TriangleId, WalkableMesh};

/// How the triangles of a carved mesh lie in those of the uncarved one, which are their parents.
///
/// Heights and the grid for locating are the uncarved mesh's, so carving need not renew them.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub uncarved: Arc<WalkableMesh>,
    /// The parent of each triangle.
    pub parents: Vec<TriangleId>,
    /// What is left of each parent, or `None` if it is still itself, with the same id.
    pub parts: Vec<Option<Vec<TriangleId>>>,
    /// The parents whose `parts` are listed.
    pub changed: Vec<TriangleId>,
}

impl Origin {
    pub fn new(uncarved: &Arc<WalkableMesh>) -> Self {
        Self {
            uncarved: Arc::clone(uncarved),
            parents: uncarved.triangle_ids().collect(),
            parts: vec![None; uncarved.triangles().len()],
            changed: Vec::new(),
        }
    }

    pub fn parent(&self, triangle: TriangleId) -> TriangleId {
        self.parents[triangle.index()]
    }

    pub fn parts_of<'a>(&'a self, parent: &'a TriangleId) -> &'a [TriangleId] {
        let parts = self.parts[parent.index()].as_deref();
        parts.unwrap_or(std::slice::from_ref(parent))
    }

    pub fn is_changed(&self, parent: TriangleId) -> bool {
        self.parts[parent.index()].is_some()
    }

    /// Every triangle that may differ from the uncarved one of its id.
    pub fn changed_triangles(&self) -> impl Iterator<Item = TriangleId> {
        let parents = self.changed.iter();
        parents.flat_map(|parent| self.parts_of(parent)).copied()
    }

    /// Notes that a triangle changes, and gives the parts of its parent.
    pub fn change(&mut self, triangle: TriangleId) -> &mut Vec<TriangleId> {
        let parent = self.parent(triangle);
        self.parts[parent.index()].get_or_insert_with(|| {
            self.changed.push(parent);
            vec![triangle]
        })
    }
}
