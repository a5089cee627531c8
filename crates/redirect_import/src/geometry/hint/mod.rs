//! Whether geometry looks as if it had Z up, or were not in metres.

mod axis;
mod reading;
mod unit;

use glam::DVec3;
use redirect_map::Hint;

use self::reading::{Reading, Up};
use self::unit::Unit;
use super::{Geometry, Probe};
use crate::triangle::{Triangle, quantile};

/// The triangles that are measured, at most.
const SAMPLES: usize = 50_000;

/// A level, with a sample of its faces.
struct Sampled<'a> {
    geometry: &'a Geometry<'a>,
    probe: Probe<'a>,
    faces: Vec<Triangle>,
    /// The box that holds nearly all the area, whatever props lie far off.
    size: DVec3,
}

pub(super) fn of(geometry: &Geometry) -> Option<Hint> {
    let stride = (geometry.without_sky().count() / SAMPLES) | 1;
    let faces = geometry.without_sky().step_by(stride);
    let faces: Vec<_> = faces.filter(|face| face.normal().length() > 0.0).collect();
    let size = DVec3::from_array([0, 1, 2].map(|axis| {
        let end = |share: f64, end: fn(Triangle) -> DVec3| {
            let ends = faces.iter().map(|&t| (end(t)[axis], t.normal().length()));
            quantile(ends, share)
        };
        end(0.95, |t| t.bounds().1) - end(0.05, |t| t.bounds().0)
    }));
    let level = &Sampled {
        geometry,
        probe: Probe::new(&geometry.triangles),
        faces,
        size,
    };
    let [y_up, z_up] = [Up::Y, Up::Z].map(|up| Reading { level, up });
    let z_unit = unit::of(z_up);
    let is_z_up = axis::is_on_its_side(level) || axis::has_rooms_along_z(level, z_unit.metres());
    let width = size.max_element();
    match (is_z_up, if is_z_up { z_unit } else { unit::of(y_up) }) {
        (true, Unit::Metre) => Some(Hint::ZUp),
        (true, Unit::Inch) => Some(Hint::ZUpInches),
        (true, Unit::Centimetre) => Some(Hint::ZUpCentimetres),
        (true, Unit::Millimetre) => Some(Hint::ZUpMillimetres),
        (false, Unit::Metre) => (width > 0.0 && width < 1.0).then_some(Hint::Tiny),
        (false, Unit::Inch) => Some(Hint::Inches),
        (false, Unit::Centimetre) => Some(Hint::Centimetres),
        (false, Unit::Millimetre) => Some(Hint::Millimetres),
    }
}
