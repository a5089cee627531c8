//! Tells degrees from radians.

use std::f64::consts::TAU;
use std::path::Path;

use glam::{DQuat, DVec2, DVec3, EulerRot};
use redirect_files::FileError;

use super::columns::Columns;
use super::records::{LOG_STEPS, Record, Rotation, Track, records, records_mut, steps, strides};
use super::{Assumption, Axes, Axis, Unit};
use crate::yaw_of;

/// Radians within which wrapped angles lie: a turn, and a little for rounding.
const WRAPPED: f64 = TAU + 0.1;
/// Radians either stay within a turn of zero or, unwrapped, change by less than this between rows.
const LEAP: f64 = 2.0 * TAU;
/// The share of rows past [`WRAPPED`] below which they are glitches among radians.
const GLITCHES: f64 = 0.02;
/// Radians a second that no head keeps up through a whole log. As degrees, it is a very calm head.
const TIRELESS_TURN: f64 = 4.0;
/// Seconds over which that rate is measured, so that the tracker's noise does not count.
const TURN_WINDOW: f64 = 0.25;
/// The strides needed to compare a yaw with the way that the walker goes.
const STRIDES: usize = 10;
/// The circular variance of travel below which a walk is straight: a deviation of about 1°.
const STRAIGHT: f64 = 1e-4;

/// Leaves every rotation a yaw in radians or a quaternion, and gives the unit that angles were in.
pub(super) fn to_radians(
    tracks: &mut [Track],
    columns: &Columns,
    axes: Axes,
    file: &Path,
    assumptions: &mut Vec<Assumption>,
) -> Result<Unit, FileError> {
    let Some(source) = columns.rotation_sources().first() else {
        return Ok(Unit::Radians);
    };
    let stated = columns
        .rotation_sources()
        .iter()
        .find_map(|source| source.unit);
    let unit = stated.unwrap_or_else(|| infer(tracks, axes));
    if stated.is_none() && unit == Unit::Degrees {
        assumptions.push(Assumption::Unit(unit));
    }
    if let Some((from, to, line)) = first_leap(tracks, axes).filter(|_| unit == Unit::Radians) {
        let problem = format!(
            "`{}` leaps from {from} to {to}; correct the row, or give --walk-units deg for degrees",
            source.name
        );
        return Err(FileError::at_line(file, line, problem));
    }

    let radians = |angles: DVec3| angles.map(|angle| unit.to_si(angle));
    // With the yaw applied last, as in Unity, the other two angles stay small for an upright head.
    // In the order XYZ both pass a quarter turn whenever the head faces backward.
    let is_flipped = |angles: DVec3| angles.x.cos() < 0.0 && angles.z.cos() < 0.0;
    let flipped = records(tracks)
        .filter_map(euler)
        .filter(|&angles| is_flipped(radians(angles)))
        .count();
    let is_xyz = axes.up == Axis::Y && flipped as f64 > GLITCHES * records(tracks).count() as f64;
    if is_xyz {
        assumptions.push(Assumption::EulerOrderXyz);
    }
    for record in records_mut(tracks) {
        if let Some(DVec3 { x, y, z }) = euler(record).filter(|_| is_xyz).map(radians) {
            record.rotation = Some(Rotation::Quaternion(DQuat::from_euler(
                EulerRot::XYZ,
                x,
                y,
                z,
            )));
        } else if let Some(yaw) = yaw(record, axes) {
            record.rotation = Some(Rotation::Yaw(unit.to_si(yaw)));
        }
    }
    Ok(unit)
}

fn euler(record: &Record) -> Option<DVec3> {
    match record.rotation? {
        Rotation::Euler(angles) => Some(angles),
        _ => None,
    }
}

/// The angle about the vertical axis, as it is written.
fn yaw(record: &Record, axes: Axes) -> Option<f64> {
    match record.rotation? {
        Rotation::Yaw(yaw) => Some(yaw),
        Rotation::Euler(angles) => Some(angles[axes.up.index()]),
        Rotation::Quaternion(_) => None,
    }
}

/// The two yaws, and the line of the second.
fn first_leap(tracks: &[Track], axes: Axes) -> Option<(f64, f64, usize)> {
    let mut turns = steps(tracks).filter_map(|(a, b)| Some((yaw(a, axes)?, yaw(b, axes)?, b.line)));
    turns.find(|(from, to, _)| (to - from).abs() > LEAP)
}

fn infer(tracks: &[Track], axes: Axes) -> Unit {
    let yaws = records(tracks).filter_map(|record| yaw(record, axes));
    let (rows, large) = (
        yaws.clone().count(),
        yaws.clone().filter(|yaw| yaw.abs() > WRAPPED).count(),
    );
    let are_many_large = large as f64 > GLITCHES * rows as f64;
    let scatter = Scatter::of(tracks, axes);
    // Unwrapped radians start near zero, unless they are cut from a longer log.
    let starts_large = yaws.clone().next().is_some_and(|yaw| yaw.abs() > LEAP);
    let is_degrees = (records(tracks).filter_map(euler)).any(|a| a.abs().max_element() > WRAPPED)
        || scatter.is_some_and(Scatter::favours_degrees)
        || are_many_large
            && (first_leap(tracks, axes).is_some()
                || starts_large && !scatter.is_some_and(Scatter::allows_radians)
                || rows > LOG_STEPS && mean_turn_rate(tracks, axes) > TIRELESS_TURN);
    if is_degrees {
        Unit::Degrees
    } else {
        Unit::Radians
    }
}

/// The file's units of angle for each second.
fn mean_turn_rate(tracks: &[Track], axes: Axes) -> f64 {
    let (mut turned, mut seconds) = (0.0, 0.0);
    for track in tracks {
        let mut from = &track.records[0];
        for to in &track.records {
            if to.t - from.t >= TURN_WINDOW {
                let yaws = yaw(from, axes).zip(yaw(to, axes));
                turned += yaws.map_or(0.0, |(from, to)| (to - from).abs());
                seconds += to.t - from.t;
                from = to;
            }
        }
    }
    turned / seconds.max(TURN_WINDOW)
}

/// The circular variance, from 0 to 1, of the direction of travel: by itself, and relative to the
/// yaw in either unit. It does not depend on the yaw's zero or sense, which are not yet known.
#[derive(Clone, Copy)]
struct Scatter {
    alone: f64,
    radians: f64,
    degrees: f64,
    /// Whether the yaw points along the travel as this project's radians, and better than as degrees
    /// of either handedness.
    fits_plain_radians: bool,
}

impl Scatter {
    fn of(tracks: &[Track], axes: Axes) -> Option<Self> {
        let pairs: Vec<_> = (strides(tracks).iter())
            .filter_map(|s| Some((yaw_of(axes.on_plan(s.travel)), yaw(s.middle, axes)?)))
            .collect();
        let mean = |scale: f64| {
            let offsets = pairs
                .iter()
                .map(|(travel, yaw)| DVec2::from_angle(travel - scale * yaw));
            offsets.sum::<DVec2>() / pairs.len() as f64
        };
        let variance = |scale: f64| 1.0 - mean(scale).length().max(mean(-scale).length());
        (pairs.len() >= STRIDES).then(|| Self {
            alone: variance(0.0),
            radians: variance(1.0),
            degrees: variance(1_f64.to_radians()),
            fits_plain_radians: mean(1.0).x > mean(1_f64.to_radians()).x.abs().max(0.5),
        })
    }

    /// Radians that are read as degrees barely change, and so explain none of the walk's turns.
    fn favours_degrees(self) -> bool {
        self.alone > STRAIGHT && self.degrees < 0.5 * self.alone.min(self.radians)
    }

    fn allows_radians(self) -> bool {
        self.fits_plain_radians || self.radians < 0.5 * self.alone
    }
}
