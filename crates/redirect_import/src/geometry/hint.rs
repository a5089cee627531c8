//! Whether geometry looks as if it had Z up, or were not in metres.

use glam::DVec3;
use redirect_map::Hint;

use crate::triangle::Triangle;

/// The triangles that are looked at, at most.
const SAMPLES: usize = 50_000;
/// Metres.
const TALLEST_STOREY: f64 = 4.5;

pub(super) fn of(level: impl Iterator<Item = Triangle> + Clone) -> Option<Hint> {
    let stride = (level.clone().count() / SAMPLES) | 1;
    let has_area = |triangle: &Triangle| triangle.normal().length() > 0.0;
    let mut level: Vec<_> = level.step_by(stride).filter(has_area).collect();
    // The box that holds nearly all the area, whatever props lie far off.
    let size = DVec3::from_array([0, 1, 2].map(|axis| {
        let end = |share: f64, end: fn(Triangle) -> DVec3| {
            quantile(
                level.iter().map(|&t| (end(t)[axis], t.normal().length())),
                share,
            )
        };
        end(0.95, |t| t.bounds().1) - end(0.05, |t| t.bounds().0)
    }));
    let facing: DVec3 = level.iter().map(|triangle| triangle.normal().abs()).sum();
    // The walls of a shaft or a tower face along X as much as along Z.
    let is_on_its_side = facing.z > 4.0 * facing.y && facing.z > 2.0 * facing.x;
    // A corridor along X is narrow in Z too, but no taller than a storey.
    let is_low_in_z =
        size.z < 0.6 * size.x.min(size.y) && facing.z > facing.y && size.y > TALLEST_STOREY;
    let z_up = is_on_its_side || is_low_in_z;
    if z_up {
        let stand_up = |corner: DVec3| DVec3::new(corner.x, corner.z, -corner.y);
        level.iter_mut().for_each(|t| t.0 = t.0.map(stand_up));
    }
    let width = size.max_element();
    match (z_up, width >= 250.0 && is_giant(&level)) {
        (true, true) => Some(Hint::ZUpCentimetres),
        (true, false) => Some(Hint::ZUp),
        (false, true) => Some(Hint::Centimetres),
        (false, false) => (width > 0.0 && width < 1.0).then_some(Hint::Tiny),
    }
}

/// Whether the walls rise as high above the floor as walls do in centimetres, and there is next to
/// nothing of the size that things have in metres. Bare ground has no size to tell by.
fn is_giant(level: &[Triangle]) -> bool {
    const LOWEST_WALL: f64 = 190.0;
    const SHORTEST_TYPICAL_EDGE: f64 = 8.0;
    let floors = level.iter().filter(|triangle| !triangle.is_upright());
    let floor = quantile(floors.map(|t| (t.centre().y, t.normal().y.abs())), 0.25);
    let walls = level.iter().filter(|triangle| triangle.is_upright());
    let top = quantile(
        walls.clone().map(|t| (t.bounds().1.y, t.normal().length())),
        0.5,
    );
    let edge = quantile(level.iter().map(|t| (t.longest_edge(), 1.0)), 0.5);
    walls.count() > 0 && top - floor >= LOWEST_WALL && edge >= SHORTEST_TYPICAL_EDGE
}

/// The value below which a share of the weight lies; 0 if there are no values.
pub(super) fn quantile(weighted: impl Iterator<Item = (f64, f64)>, share: f64) -> f64 {
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let mut left = share * weighted.iter().map(|value| value.1).sum::<f64>();
    let found = weighted.iter().find(|(_, weight)| {
        left -= weight;
        left <= 0.0
    });
    found.map_or(0.0, |found| found.0)
}
