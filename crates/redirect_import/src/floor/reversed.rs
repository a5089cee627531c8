//! Tells the designer where the chosen floor lies on faces that were turned over.

use std::collections::BTreeMap;

use glam::{DVec3, Vec3Swizzles};

use crate::geometry::{Geometry, Probe, Reversal};
use crate::mesh::Mesh;
use crate::triangle::Triangle;

/// Metres by which a generated floor may miss the height of the faces that it lies on.
const HEIGHT_ERROR: f64 = 0.15;
/// The nodes that a warning names.
const MOST_NODES: usize = 4;

/// A line for floors that look down, and one for boxes that were taken for rooms.
pub(super) fn warnings(geometry: &Geometry, floor: &Mesh) -> Vec<String> {
    let mut reversed = geometry.reversed().peekable();
    if reversed.peek().is_none() {
        return Vec::new();
    }
    let faces: Vec<_> = floor.faces().collect();
    let probe = Probe::new(&faces);
    let mut found: BTreeMap<bool, (DVec3, Vec<&str>)> = BTreeMap::new();
    for (index, reversal) in reversed {
        if let Some(place) = shared_place(geometry.triangles[index], &probe) {
            let entry = found.entry(reversal == Reversal::BoxRoom);
            let (_, names) = entry.or_insert((place, Vec::new()));
            let name = geometry.node_of(index).name();
            if !name.is_empty() && !names.contains(&name) && names.len() < MOST_NODES {
                names.push(name);
            }
        }
    }
    let warning = |(is_box, (place, names)): (bool, (DVec3, Vec<&str>))| {
        let DVec3 { x, y, z } = (place * 100.0).round() / 100.0 + 0.0;
        let mut at = format!("at ({x:.2}, {y:.2}, {z:.2})");
        if !names.is_empty() {
            let names: Vec<_> = names.iter().map(|name| format!("{name:?}")).collect();
            at += &format!(", on {}", names.join(", "));
            at.push(',');
        }
        match is_box {
            true => format!(
                "the box {at} faces outward but looks like a room, so its bottom was taken for the \
                 floor; flip its normals, or put the seed on its top if it is a solid"
            ),
            false => format!(
                "faces {at} look down but seem to be floor, so they were turned over; flip their \
                 normals, or exclude them if they are no floor"
            ),
        }
    };
    found.into_iter().map(warning).collect()
}

/// A point at which a face of the level and the floor lie on each other.
fn shared_place(face: Triangle, floor: &Probe) -> Option<DVec3> {
    let ((low, high), slack) = (face.bounds(), DVec3::Y * HEIGHT_ERROR);
    let lies_on = |upper: Triangle, lower: Triangle| {
        let centre = upper.centre();
        let height = lower.height_at(centre.xz())?;
        ((height - centre.y).abs() <= HEIGHT_ERROR).then_some(centre)
    };
    (floor.near(low - slack, high + slack))
        .find_map(|(_, other)| lies_on(face, other).or(lies_on(other, face)))
}
