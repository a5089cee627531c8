//! Which axis is up, and where the floor is under a head.

use std::ops::RangeInclusive;

use glam::DVec3;

use super::records::{LOG_STEPS, Track, records, steps, strides};
use super::{Assumption, Axes, Axis, quantile};

/// Metres above the floor at which a head is, from a seated child's to a tall adult's.
const HEAD_HEIGHTS: RangeInclusive<f64> = 0.8..=2.2;
/// Metres from the floor to the eyes of an average adult.
const EYE_HEIGHT: f64 = 1.6;
/// Metres by which a head rises and falls on one floor, from a crouch to a jump.
const HEAD_TRAVEL: f64 = 1.2;
/// The share of strides steeper than 45° that no stairs or stumbles explain. If the axis lies in
/// the floor, about half of all strides are.
const TOO_STEEP: f64 = 0.05;
/// The share of strides straight up or down that a lift hardly explains.
const TOO_VERTICAL: f64 = 0.4;
/// The cosine of the angle from the vertical within which a stride may be a lift's: 8°.
const LIFT_COSINE: f64 = 0.99;
/// How many times its range a head's height travels in a log of a few steps, as it bobs.
const BOBS: f64 = 4.0;

/// Right-handed axes with Y up, unless the motion shows that Z is.
pub(super) fn upright_axes(tracks: &[Track], assumptions: &mut Vec<Assumption>) -> Axes {
    if !records(tracks).all(|record| record.has_height) {
        return Axes::OPENXR;
    }
    let strides = strides(tracks);
    let share = |is_counted: &dyn Fn(DVec3) -> bool| {
        let directions = strides
            .iter()
            .map(|stride| stride.travel.normalize_or_zero().abs());
        directions.filter(|&d| is_counted(d)).count() as f64 / strides.len().max(1) as f64
    };
    let is_steep = |component: f64| component > std::f64::consts::FRAC_1_SQRT_2;
    let (steep, vertical) = (share(&|d| is_steep(d.y)), share(&|d| d.y > LIFT_COSINE));
    // People walk along z, so it is not the height.
    if share(&|d| is_steep(d.z)) > steep / 4.0 {
        return Axes::OPENXR;
    }
    let (y, z) = (Extent::of(tracks, Axis::Y), Extent::of(tracks, Axis::Z));
    let z_is_a_head = z.is_of_a_head() && y.size() > 2.0 * z.size();
    // A single steep stride is a fall, or a teleport to another storey.
    let slants = steep - vertical > TOO_STEEP.max(1.5 / strides.len() as f64);
    let looks_z_up = z_is_a_head && steep > TOO_STEEP || y.size() > HEAD_TRAVEL && slants;
    let may_be_squats = y.low > 0.0 && y.high <= *HEAD_HEIGHTS.end();
    if looks_z_up && !may_be_squats {
        return Axes::BLENDER;
    }
    let may_be_z_up = vertical > TOO_VERTICAL || z_is_a_head && bobs(tracks, Axis::Z, z);
    if looks_z_up || y.size() > HEAD_TRAVEL && may_be_z_up {
        assumptions.push(Assumption::DoubtfulUp);
    }
    Axes::OPENXR
}

fn bobs(tracks: &[Track], axis: Axis, extent: Extent) -> bool {
    let rises = steps(tracks).map(|(from, to)| axis.component(to.position - from.position).abs());
    rises.clone().count() >= LOG_STEPS && rises.sum::<f64>() > BOBS * extent.size()
}

/// Where nine tenths of the rows lie along an axis.
#[derive(Clone, Copy)]
struct Extent {
    low: f64,
    high: f64,
}

impl Extent {
    fn of(tracks: &[Track], axis: Axis) -> Self {
        let whole = records(tracks).filter(|record| record.has_height);
        let values = whole.map(|record| axis.component(record.position));
        let [low, high] = [0.05, 0.95].map(|share| quantile(values.clone(), share).unwrap_or(0.0));
        Self { low, high }
    }

    fn size(self) -> f64 {
        self.high - self.low
    }

    fn is_of_a_head(self) -> bool {
        HEAD_HEIGHTS.contains(&self.low) && HEAD_HEIGHTS.contains(&self.high)
    }
}

/// Where the floor is, given a height in the file.
#[derive(Clone, Copy)]
pub(super) enum Floor {
    AtZero,
    /// This many metres lower.
    Below(f64),
}

impl Floor {
    /// For another tool's log, whose heights are usually the head's.
    pub fn infer(tracks: &[Track], up: Axis, assumptions: &mut Vec<Assumption>) -> Self {
        let extent = Extent::of(tracks, up);
        let moving =
            steps(tracks).filter(|(from, to)| up.component(to.position - from.position) != 0.0);
        // A floor is level for most of a walk, and a head never is.
        let is_never_level = 2 * moving.count() > steps(tracks).count();
        if extent.is_of_a_head() {
            assumptions.push(Assumption::FloorAtZero);
            Self::AtZero
        } else if is_never_level && extent.low.abs() >= *HEAD_HEIGHTS.start() {
            assumptions.push(Assumption::EyeHeight(EYE_HEIGHT));
            Self::Below(EYE_HEIGHT)
        } else {
            Self::Below(0.0)
        }
    }

    pub fn under(self, height: f64) -> f64 {
        match self {
            Self::AtZero => 0.0,
            Self::Below(metres) => height - metres,
        }
    }
}
