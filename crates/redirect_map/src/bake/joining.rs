//! Puts the meshes and the skeletons of a level's pieces end to end.

use crate::error::Flaw;
use crate::surface::Surface;
use crate::{BakeError, Location, NodeId, Skeleton, TriangleId, VertexId, WalkableMesh};

pub(crate) fn join_meshes(pieces: &[WalkableMesh]) -> Result<WalkableMesh, BakeError> {
    if let [whole] = pieces {
        return Ok(whole.clone());
    }
    let (mut vertices, mut triangles, mut surface) = (Vec::new(), Vec::new(), Surface::default());
    for piece in pieces {
        surface.append(piece.surface(), triangles.len());
        let shift = |vertex: VertexId| VertexId::new(vertices.len() + vertex.index());
        triangles.extend(piece.triangles().iter().map(|corners| corners.map(shift)));
        vertices.extend(piece.vertices());
    }
    let mesh = WalkableMesh::new(vertices, triangles, surface);
    mesh.map_err(|Flaw { place, .. }| BakeError::Tangled { place })
}

/// The skeleton of the `whole` that the pieces were joined into.
pub(super) fn join_skeletons(
    whole: &WalkableMesh,
    pieces: &[WalkableMesh],
    mut skeletons: Vec<Skeleton>,
) -> Result<Skeleton, BakeError> {
    if let Some(only) = skeletons.pop_if(|_| pieces.len() == 1) {
        return Ok(only);
    }
    let (mut locations, mut edges, mut first_triangle) = (Vec::new(), Vec::new(), 0);
    for (piece, skeleton) in pieces.iter().zip(skeletons) {
        let shift = |node: NodeId| NodeId::new(locations.len() + node.index());
        edges.extend(skeleton.edges().iter().map(|edge| edge.nodes.map(shift)));
        locations.extend(skeleton.nodes().iter().map(|node| Location {
            triangle: TriangleId::new(first_triangle + node.location.triangle.index()),
            ..node.location
        }));
        first_triangle += piece.triangles().len();
    }
    let skeleton = Skeleton::new(whole, &locations, &edges);
    skeleton.map_err(|Flaw { place, .. }| BakeError::TooNarrow { place })
}
