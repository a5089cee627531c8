//! Ground with no wall, edge or low ceiling near it needs no voxels: its triangles are the navmesh.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::{Lattice, Square};
use super::outline::{self, OutlinePoint, sides_at};
use super::tin;
use crate::mesh::Mesh;
use crate::triangle::{Clipped, Triangle, key_of};

/// Triangles a square metre above which ground is thinned out.
const DENSE: f64 = 0.9;
/// Metres between the heights that thinned ground is held to, along its edges.
const SAMPLE_SPACING: f64 = 0.75;
/// Metres from a tile's border within which a vertex would make a sliver.
const SLIVER: f64 = 0.02;

pub(super) enum Ground {
    None,
    /// The triangles of each storey.
    Open(Vec<Vec<u32>>),
    Cluttered,
}

/// Triangles whose heights overlap, with a gap to all others.
struct Layer {
    parts: Vec<(u32, Clipped)>,
    low: f64,
    high: f64,
}

/// Which of some triangles touch a square or its margin, and what ground they make there.
pub(super) fn survey(
    all: &[Triangle],
    within: &[u32],
    square: Square,
    lattice: Lattice,
) -> (Vec<u32>, Ground) {
    let bounds = lattice.bounds(square, lattice.margin() + 1);
    let clip = |&index: &u32| Some((index, Clipped::from(all[index as usize]).within(bounds)?));
    let parts: Vec<_> = within.iter().filter_map(clip).collect();
    let touching = parts.iter().map(|part| part.0).collect();
    let is_floor = |part: &(u32, Clipped)| all[part.0 as usize].is_floor(lattice.agent.slope);
    let layers = layers(parts);
    let is_sheet = |layer: &Layer| layer.parts.iter().all(is_floor) && covers_once(layer, bounds);
    let mut storeys = Vec::new();
    // The top of the nearest sheet above, and the bottom of the nearest layer.
    let (mut sheet_above, mut ceiling) = (f64::INFINITY, f64::INFINITY);
    for layer in layers.iter().rev() {
        let is_buried = sheet_above - layer.low < lattice.headroom();
        if !is_buried && layer.parts.iter().any(is_floor) {
            if ceiling - layer.high < lattice.headroom() || !is_sheet(layer) {
                return (touching, Ground::Cluttered);
            }
            storeys.push(layer.parts.iter().map(|part| part.0).collect());
            sheet_above = layer.high;
        }
        ceiling = layer.low;
    }
    match storeys.is_empty() {
        true => (touching, Ground::None),
        false => (touching, Ground::Open(storeys)),
    }
}

/// Lowest first.
fn layers(parts: Vec<(u32, Clipped)>) -> Vec<Layer> {
    let heights = parts.iter().map(|part| part.1.range(1));
    let mut order: Vec<_> = heights.zip(&parts).collect();
    order.sort_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut layers: Vec<Layer> = Vec::new();
    for ([low, high], &part) in order {
        match layers.last_mut() {
            Some(layer) if low <= layer.high + 1e-6 => {
                layer.parts.push(part);
                layer.high = layer.high.max(high);
            }
            _ => layers.push(Layer {
                parts: vec![part],
                low,
                high,
            }),
        }
    }
    layers
}

/// Whether a layer has the rectangle's area, and no edge but on its border.
fn covers_once(layer: &Layer, bounds: [DVec2; 2]) -> bool {
    let area: f64 = layer.parts.iter().map(|part| part.1.plan_area()).sum();
    if (area / (bounds[1] - bounds[0]).element_product() - 1.0).abs() > 1e-6 {
        return false;
    }
    let mut unpaired = FxHashSet::default();
    for (a, b) in layer.parts.iter().flat_map(|part| part.1.edges()) {
        let is_inner = sides_at(a, bounds) & sides_at(b, bounds) == 0;
        if is_inner && !unpaired.remove(&(key_of(b), key_of(a))) {
            unpaired.insert((key_of(a), key_of(b)));
        }
    }
    unpaired.is_empty()
}

/// The navmesh of one storey of open ground, within a rectangle in metres.
pub(super) fn mesh(all: &[Triangle], storey: &[u32], bounds: [DVec2; 2]) -> Mesh {
    let triangles = storey.iter().map(|&index| all[index as usize]);
    let snap = |mut corner: DVec3| {
        for (axis, line) in bounds.iter().flat_map(|bound| [(0, bound.x), (2, bound.y)]) {
            if (corner[axis] - line).abs() < SLIVER {
                corner[axis] = line;
            }
        }
        corner
    };
    let snapped = triangles.clone().map(|t| Triangle(t.0.map(snap)));
    let mesh = match snapped.clone().all(|triangle| triangle.normal().y > 0.0) {
        true => clipped(snapped, bounds),
        false => clipped(triangles, bounds),
    };
    let area = (bounds[1] - bounds[0]).element_product();
    let is_flat = (mesh.vertices.iter()).all(|vertex| vertex.y == mesh.vertices[0].y);
    let is_dense = mesh.triangles.len() as f64 > DENSE * area + 24.0;
    let thinned = (is_flat || is_dense).then(|| thinned(&mesh, bounds, is_flat));
    thinned.flatten().unwrap_or(mesh)
}

fn clipped(triangles: impl Iterator<Item = Triangle>, bounds: [DVec2; 2]) -> Mesh {
    let (mut mesh, mut known) = (Mesh::default(), FxHashMap::default());
    for part in triangles.filter_map(|triangle| Clipped::from(triangle).within(bounds)) {
        let mut index_of = |corner: DVec3| {
            *known.entry(key_of(corner)).or_insert_with(|| {
                mesh.vertices.push(corner);
                mesh.vertices.len() as u32 - 1
            })
        };
        let corners: Vec<u32> = part.corners().iter().map(|&c| index_of(c)).collect();
        let fan = (2..corners.len()).map(|n| [corners[0], corners[n - 1], corners[n]]);
        mesh.triangles.extend(fan);
    }
    mesh
}

fn thinned(mesh: &Mesh, bounds: [DVec2; 2], is_flat: bool) -> Option<Mesh> {
    let (mut border, mut samples): (Vec<DVec3>, Vec<DVec3>) =
        (mesh.vertices.iter()).partition(|&&vertex| sides_at(vertex, bounds) != 0);
    let centre = bounds[0].midpoint(bounds[1]);
    let bearing = |vertex: &DVec3| (vertex.xz() - centre).to_angle();
    border.sort_by(|a, b| bearing(a).total_cmp(&bearing(b)));
    let exact = |point| OutlinePoint { point, slack: 1.0 };
    let border: Vec<_> = border.into_iter().map(exact).collect();
    for [from, to] in mesh.edges().filter(|[from, to]| from < to && !is_flat) {
        let [a, b] = [from, to].map(|end| mesh.vertices[end as usize]);
        let parts = (a.xz().distance(b.xz()) / SAMPLE_SPACING).ceil();
        samples.extend((1..parts as usize).map(|n| a.lerp(b, n as f64 / parts)));
    }
    let [low, high] = [bounds[0] + SLIVER, bounds[1] - SLIVER];
    samples.retain(|sample| sample.xz().cmpgt(low).all() && sample.xz().cmplt(high).all());
    tin::triangulate(&[outline::simplified(&border, bounds)], &samples)
}
