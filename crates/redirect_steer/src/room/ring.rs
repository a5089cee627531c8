use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{Area, Polygon};
use redirect_core::DVec2;

use super::{Outline, RoomError};

/// Metres within which two corners are one.
const SAME_CORNER: f64 = 1e-6;
/// Metres from the origin beyond which a coordinate must be a mistake, such as millimetres.
pub(super) const MAX_COORDINATE: f64 = 1000.0;

/// Drops repeated corners, and checks that what is left is a simple polygon.
pub(super) fn validate(mut corners: Vec<DVec2>, outline: Outline) -> Result<Vec<DVec2>, RoomError> {
    let is_sane =
        |corner: &DVec2| corner.is_finite() && corner.abs().max_element() <= MAX_COORDINATE;
    if let Some(&corner) = corners.iter().find(|corner| !is_sane(corner)) {
        return Err(RoomError::BadCorner { outline, corner });
    }
    corners.dedup_by(|a, b| a.distance(*b) < SAME_CORNER);
    while corners.len() > 1 && corners[0].distance(corners[corners.len() - 1]) < SAME_CORNER {
        corners.pop();
    }
    if corners.len() < 3 {
        let count = corners.len();
        return Err(RoomError::TooFewCorners { outline, count });
    }
    let polygon = polygon(&corners);
    if let Some(near) = crossing(&polygon) {
        return Err(RoomError::CrossesItself { outline, near });
    }
    if polygon.unsigned_area() < SAME_CORNER {
        return Err(RoomError::NoArea { outline });
    }
    Ok(corners)
}

/// Where the outline first crosses itself. It may touch itself.
fn crossing(polygon: &Polygon) -> Option<DVec2> {
    let sides: Vec<_> = polygon.exterior().lines().collect();
    let mut pairs = (0..sides.len()).flat_map(|a| (a + 2..sides.len()).map(move |b| (a, b)));
    pairs.find_map(|(a, b)| match line_intersection(sides[a], sides[b])? {
        LineIntersection::SinglePoint {
            intersection,
            is_proper: true,
        } => {
            let point = DVec2::from(intersection.x_y());
            let mut ends = [sides[a], sides[b]]
                .into_iter()
                .flat_map(|side| [side.start, side.end]);
            ends.all(|end| point.distance(end.x_y().into()) > SAME_CORNER)
                .then_some(point)
        }
        _ => None,
    })
}

pub(super) fn polygon(corners: &[DVec2]) -> Polygon {
    Polygon::new(corners.iter().map(DVec2::to_array).collect(), Vec::new())
}

pub(super) fn contains(corners: &[DVec2], point: DVec2) -> bool {
    let mut inside = false;
    let mut a = corners[corners.len() - 1];
    for &b in corners {
        if (a.y > point.y) != (b.y > point.y) {
            inside ^= ((b - a).perp_dot(point - a) > 0.0) == (b.y > a.y);
        }
        a = b;
    }
    inside
}
