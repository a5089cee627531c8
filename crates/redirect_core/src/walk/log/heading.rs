//! Turns a file's rotations into yaws. Tools differ in where a head without rotation looks and in
//! which way a yaw turns; people mostly face the way that they go, which tells these apart.

use glam::{DQuat, DVec2, DVec3};

use super::columns::Columns;
use super::records::{Record, Rotation, Stride, Track, records, strides};
use super::{Assumption, Axes, Axis, Unit, WalkFormat};
use crate::yaw_of;

/// The strides needed to overrule the usual reading.
const STRIDES: usize = 4;
/// The mean cosine between gaze and travel that another reading must reach. Real heads, some 30°
/// off their way, reach 0.8.
const AGREES: f64 = 0.6;
/// By how much it must beat the more usual reading, so that looking about decides nothing.
const MARGIN: f64 = 0.3;
/// The level part of a unit gaze below which it is straight up or down: within 6°.
const VERTICAL: f64 = 0.1;

/// How a rotation gives the direction of the gaze.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Heading {
    /// The file's axis along which a head without rotation looks.
    facing: Axis,
    /// Whether a yaw turns the other way than a rotation about the vertical axis.
    is_reversed: bool,
}

impl Heading {
    fn usual(axes: Axes, format: &WalkFormat) -> Self {
        Self {
            facing: format.facing.unwrap_or(axes.forward),
            is_reversed: format.is_yaw_reversed(),
        }
    }

    /// The yaw in this project's terms, unless the record has no rotation or looks up or down.
    pub fn yaw(self, record: &Record, axes: Axes) -> Option<f64> {
        let is_ours = axes == Axes::OPENXR && self.facing == axes.forward && !self.is_reversed;
        match record.rotation? {
            Rotation::Yaw(yaw) if is_ours => Some(yaw),
            _ => self
                .gaze(record, axes)
                .filter(|gaze| gaze.length() > VERTICAL)
                .map(yaw_of),
        }
    }

    /// How this departs from what the axes and `format` imply.
    pub fn assumption(self, axes: Axes, format: &WalkFormat) -> Option<Assumption> {
        (self != Self::usual(axes, format)).then_some(Assumption::Facing {
            axis: self.facing,
            is_reversed: self.is_reversed,
        })
    }

    /// The level part of the unit gaze, as this project's (x, z).
    fn gaze(self, record: &Record, axes: Axes) -> Option<DVec2> {
        let rotation = match record.rotation? {
            Rotation::Yaw(yaw) => {
                let angle = if self.is_reversed { -yaw } else { yaw };
                DQuat::from_axis_angle(DVec3::AXES[axes.up.index()], angle)
            }
            Rotation::Quaternion(quaternion) => quaternion,
            Rotation::Euler(_) => return None,
        };
        Some(axes.on_plan(rotation * self.facing.vector()))
    }

    /// The mean cosine between gaze and travel.
    fn agreement(self, strides: &[Stride], axes: Axes) -> f64 {
        let cosines = strides.iter().filter_map(|stride| {
            let travel = axes.on_plan(stride.travel).normalize_or_zero();
            Some(self.gaze(stride.middle, axes)?.dot(travel))
        });
        cosines.sum::<f64>() / strides.len() as f64
    }
}

/// How to read the rotations, and the axes again, whose handedness the rotations may reveal.
/// `unit` is the one that the file's angles were in.
pub(super) fn infer(
    tracks: &[Track],
    columns: &Columns,
    unit: Unit,
    mut axes: Axes,
    format: &WalkFormat,
) -> (Axes, Heading) {
    // In this project's own files, a walker may well go backward.
    if axes == Axes::OPENXR && unit == Unit::Radians && !columns.are_of_a_head_log() {
        return (axes, Heading::usual(axes, format));
    }
    let is_handedness_open = format.axes.is_none() && axes.up == Axis::Y;
    // Unity's Euler angles are degrees from 0 to 360; those of three.js are signed radians.
    let is_signed =
        |record: &Record| matches!(record.rotation, Some(Rotation::Yaw(yaw)) if yaw < 0.0);
    let has_signed_radians = unit == Unit::Radians && records(tracks).any(is_signed);
    if is_handedness_open && columns.has_unity_rotation() && !has_signed_radians {
        axes = Axes::UNITY;
    }
    let mut heading = Heading::usual(axes, format);
    if format.facing.is_none() {
        heading = best_heading(heading, &strides(tracks), axes);
    }
    // With Y up, heads look along +z in left-handed tools, and along −z in right-handed ones.
    if is_handedness_open && heading.facing == -axes.forward && !heading.is_reversed {
        axes.forward = heading.facing;
    }
    (axes, heading)
}

fn best_heading(usual: Heading, strides: &[Stride], axes: Axes) -> Heading {
    if strides.len() < STRIDES {
        return usual;
    }
    let mut best = (usual, usual.agreement(strides, axes));
    for is_reversed in [usual.is_reversed, true] {
        let others = [axes.forward, axes.right, axes.up]
            .into_iter()
            .flat_map(|axis| [axis, -axis]);
        let scored = others
            .map(|facing| Heading {
                facing,
                is_reversed,
            })
            .map(|heading| (heading, heading.agreement(strides, axes)));
        let other = scored.max_by(|a, b| a.1.total_cmp(&b.1));
        best = other
            .filter(|other| other.1 > AGREES.max(best.1 + MARGIN))
            .unwrap_or(best);
    }
    best.0
}
