//! Reads walks from CSV: this project's own, and the head logs of other tools.

mod angle_unit;
mod assumption;
mod axes;
mod clock;
mod columns;
mod format;
mod heading;
mod height;
mod names;
mod records;
mod rounding;
mod unit;

use std::path::Path;

use redirect_files::{FileError, Table, read_text};

pub use assumption::Assumption;
pub use axes::{Axes, Axis};
pub use format::{UnknownName, WalkColumn, WalkFormat};
pub use unit::Unit;

use super::{Walk, WalkSample};
use columns::Columns;
use heading::Heading;
use height::Floor;
use records::Track;

/// The walks of a CSV file, and what had to be assumed to read them.
///
/// ```
/// use redirect_core::{Assumption, Axes, WalkFormat, WalkLog};
///
/// let unity = "time,pos_x,pos_y,pos_z,rot_x,rot_y,rot_z\n0,0,1.7,0,0,0,0\n2,0,1.7,2,0,10,0\n";
/// let log = WalkLog::parse(unity, "head.csv", &WalkFormat::default())?;
/// assert_eq!(log.walks[0].at(2.0).position.y, -2.0);
/// assert!(log.assumptions.contains(&Assumption::Axes(Axes::UNITY)));
/// # Ok::<(), redirect_files::FileError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WalkLog {
    /// At least one walk: one for each track, in the order of their first rows.
    pub walks: Vec<Walk>,
    /// What to tell the user. It is empty for a plain `t,x,z` file in metres, seconds and radians.
    pub assumptions: Vec<Assumption>,
}

impl WalkLog {
    /// Reads a file. What `format` leaves open is taken from the header and from the motion.
    pub fn read(path: impl AsRef<Path>, format: &WalkFormat) -> Result<Self, FileError> {
        Self::parse(&read_text(&path)?, path, format)
    }

    /// Like [`WalkLog::read`], from text. `name` is for messages.
    pub fn parse(
        text: &str,
        name: impl AsRef<Path>,
        format: &WalkFormat,
    ) -> Result<Self, FileError> {
        let file = name.as_ref();
        let needs = "the columns t,x,z; name others with --walk-columns, and a floor of x,y \
                     with --walk-axes";
        let table = Table::parse_by(text, file, needs, |header| columns::missing(header, format))?;
        let mut columns = Columns::find(table.columns(), format)
            .map_err(|problem| FileError::invalid(file, problem))?;
        let mut tracks = match records::read(&table, &columns, file) {
            // Beside `t,x,z`, columns that only look like a rotation are ignored like any other.
            Err(_) if columns.is_rotation_optional => {
                columns.rotation = None;
                records::read(&table, &columns, file)?
            }
            tracks => tracks?,
        };

        let mut assumptions = columns.assumptions(format);
        clock::to_seconds(&mut tracks, columns.time.unit, file, &mut assumptions)?;
        let axes = (format.axes).unwrap_or_else(|| height::upright_axes(&tracks, &mut assumptions));
        let unit = angle_unit::to_radians(&mut tracks, &columns, axes, file, &mut assumptions)?;
        let (axes, heading) = heading::infer(&tracks, &columns, unit, axes, format);
        let is_foreign = axes != Axes::OPENXR || columns.are_of_a_head_log();
        if is_foreign && format.axes.is_none() {
            assumptions.push(Assumption::Axes(axes));
        }
        assumptions.extend(heading.assumption(axes, format));
        let floor = match format.eye_height {
            Some(metres) => Floor::Below(metres),
            None if is_foreign => Floor::infer(&tracks, axes.up, &mut assumptions),
            None => Floor::Below(0.0),
        };

        let walks = tracks
            .iter()
            .map(|t| walk_of(t, axes, heading, floor, file));
        let mut walks = walks.collect::<Result<Vec<_>, _>>()?;
        if !format.keeps_rounding {
            assumptions.extend(rounding::smooth(&mut walks).map(Assumption::Rounded));
        }
        let with_yaw = |walk: Walk| {
            if walk.has_yaw {
                walk
            } else {
                walk.with_derived_yaw()
            }
        };
        let walks = walks.into_iter().map(with_yaw).collect();
        Ok(Self { walks, assumptions })
    }
}

/// The track in this project's axes. If it has no rotation, its yaw is still to be derived.
fn walk_of(
    track: &Track,
    axes: Axes,
    heading: Heading,
    floor: Floor,
    file: &Path,
) -> Result<Walk, FileError> {
    let mut yaw = 0.0;
    let samples = track.records.iter().map(|record| {
        // A head that looks straight up or down keeps the yaw that it had.
        yaw = heading.yaw(record, axes).unwrap_or(yaw);
        WalkSample {
            t: record.t,
            position: axes.on_plan(record.position),
            y: (record.has_height).then(|| floor.under(axes.up.component(record.position))),
            yaw,
        }
    });
    let mut walk = Walk::new(samples.collect()).map_err(|error| match error.sample() {
        Some(sample) => FileError::at_line(file, track.records[sample].line, error),
        None => FileError::invalid(file, error),
    })?;
    walk.has_yaw = track.records.iter().all(|record| record.rotation.is_some());
    Ok(walk.with_track(track.name.unwrap_or(Walk::DEFAULT_TRACK)))
}

/// The value that this share of the values lies below, or `None` if there are none.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let rank = (values.len().checked_sub(1)? as f64 * share).round() as usize;
    Some(*values.select_nth_unstable_by(rank, f64::total_cmp).1)
}
