//! Makes the walkable mesh from a navmesh (Zank and Kunz, section 3.1).

mod drape;
mod simplify;

use std::ops::ControlFlow;

use crate::bake::join_meshes;
use crate::error::Flaw;
use crate::half_edge::{for_each_bundle, next};
use crate::net::Net;
use crate::progress::Progress;
use crate::repair::{Piece, repair};
use crate::warning::Shape;
use crate::{
    BakeError, BakeSettings, Design, Hint, RawNavmesh, Repair, Stage, VertexId, WalkableMesh,
};

impl WalkableMesh {
    /// The mesh that a [`Bake`](crate::Bake) would have, without the work of its skeleton.
    pub fn build(raw: &RawNavmesh, design: &Design) -> Result<Self, BakeError> {
        let mut go_on = |_| ControlFlow::Continue(());
        join_meshes(&outline(raw, design, &mut Progress::new(raw.faces.len(), &mut go_on))?.pieces)
    }
}

/// A mesh for each piece, and what was noticed while making them.
pub(crate) struct Outlined {
    pub pieces: Vec<WalkableMesh>,
    pub repairs: Vec<Repair>,
    pub hint: Option<Hint>,
}

pub(crate) fn outline(
    raw: &RawNavmesh,
    design: &Design,
    progress: &mut Progress,
) -> Result<Outlined, BakeError> {
    progress.begin(Stage::Repair)?;
    design.validate()?;
    raw.validate()?;
    let shape = Shape::of(raw);
    let hint = shape.hint();
    if let Some(hint) = hint.filter(|_| shape.is_on_its_side()) {
        return Err(BakeError::Misread(hint));
    }
    let (pieces, repairs) = repair(raw, &design.settings, progress)?.take(design)?;
    let mesh = |piece| walkable_mesh(piece, &design.settings, progress);
    Ok(Outlined {
        pieces: pieces.iter().map(mesh).collect::<Result<_, _>>()?,
        repairs,
        hint,
    })
}

fn walkable_mesh(
    piece: &Piece,
    settings: &BakeSettings,
    progress: &mut Progress,
) -> Result<WalkableMesh, BakeError> {
    progress.begin(Stage::Triangulate)?;
    let source = Net::new(
        piece.vertices.clone(),
        &piece.triangles,
        piece.twins.clone(),
    );
    let mut net = source.clone();
    remove_inner_vertices(&mut net, progress)?;

    progress.begin(Stage::Simplify)?;
    if !settings.exact {
        simplify::simplify(&mut net, settings, progress)?;
    }

    part_doubled_edges(&mut net, progress)?;

    // Vertices go in the order of the outline, and triangles in the order of their vertices.
    let kept = net.loops().concat();
    let mut renumbered = vec![0; net.points.len()];
    for (number, &vertex) in kept.iter().enumerate() {
        renumbered[vertex] = number;
    }
    let lowest_first = |triangle| {
        let mut corners = net.vertices_of(triangle).map(|vertex| renumbered[vertex]);
        let lowest = (0..3).min_by_key(|&corner| corners[corner]);
        corners.rotate_left(lowest.unwrap_or(0));
        corners
    };
    let mut triangles: Vec<_> = net.triangles().map(lowest_first).collect();
    triangles.sort_unstable();

    let in_source = triangles.iter().map(|triangle| triangle.map(|v| kept[v]));
    let surface = drape::drape(&source, &piece.facets, &net.points, in_source, progress)?;
    let vertices = kept.iter().map(|&vertex| net.points[vertex]).collect();
    let triangles = triangles.iter().map(|t| t.map(VertexId::new)).collect();
    let mesh = WalkableMesh::new(vertices, triangles, surface);
    mesh.map_err(|Flaw { place, .. }| BakeError::Tangled { place })
}

fn remove_inner_vertices(net: &mut Net, progress: &mut Progress) -> Result<(), BakeError> {
    net.make_delaunay(progress)?;
    let vertices = 0..net.points.len();
    let mut inner: Vec<_> = vertices.filter(|&v| net.wall_from(v).is_none()).collect();
    // Thinning evenly keeps every fan small; going row by row would not.
    inner.sort_unstable_by_key(|&vertex| (vertex as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    for vertex in inner {
        let place = net.points[vertex];
        if !net.remove(vertex) {
            return Err(BakeError::Tangled { place });
        }
        net.make_delaunay(progress)?;
        progress.spend(30, place)?;
    }
    Ok(())
}

/// Where a ramp rises off a floor, the two can each have an edge between the same two vertices.
/// A list of triangles could not tell those apart, so one is halved or flipped.
fn part_doubled_edges(net: &mut Net, progress: &mut Progress) -> Result<(), BakeError> {
    let mut doubled = doubled_edges(net);
    if doubled.is_empty() {
        return Ok(());
    }
    let walls = doubled
        .iter()
        .filter_map(|edges| edges.iter().find(|&&e| net.twin(e).is_none()));
    for vertex in walls.map(|&wall| net.origin(wall)).collect::<Vec<_>>() {
        net.halve_wall(vertex);
    }
    net.make_delaunay(progress)?;
    doubled = doubled_edges(net);
    for edges in doubled {
        edges.into_iter().any(|edge| net.try_flip(edge));
    }
    Ok(())
}

fn doubled_edges(net: &Net) -> Vec<Vec<usize>> {
    let half_edges = net
        .triangles()
        .flat_map(|triangle| 3 * triangle..3 * triangle + 3);
    let edges = half_edges.filter(|&edge| net.twin(edge).is_none_or(|twin| twin > edge));
    let mut doubled = Vec::new();
    let ends = |edge| [net.origin(edge), net.origin(next(edge))];
    for_each_bundle(edges, ends, |edges| {
        doubled.extend((edges.len() > 1).then(|| edges.to_vec()))
    });
    doubled
}
