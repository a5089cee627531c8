//! The rows of a file, in the file's own axes.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::path::Path;

use glam::{DQuat, DVec3};
use redirect_files::{FileError, Row, Table};

use super::Unit;
use super::columns::{Columns, RotationColumns, Source};

/// The steps from row to row that make a file a log, whose statistics tell something, and not a
/// few waypoints.
pub(super) const LOG_STEPS: usize = 20;
/// Metres in a stride: far more than a head sways, bobs or is rounded by.
const STRIDE: f64 = 0.5;
/// The lengths of a unit quaternion, even if it is rounded to one decimal.
const UNIT_LENGTH: RangeInclusive<f64> = 0.85..=1.15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Rotation {
    /// An angle about the vertical axis.
    Yaw(f64),
    /// The angles about x, y and z.
    Euler(DVec3),
    Quaternion(DQuat),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Record {
    pub line: usize,
    pub t: f64,
    /// In metres. The height is 0 if there is none.
    pub position: DVec3,
    pub has_height: bool,
    pub rotation: Option<Rotation>,
}

/// The rows of one walk: at least one.
pub(super) struct Track<'a> {
    pub name: Option<&'a str>,
    pub records: Vec<Record>,
}

/// A stretch of at least [`STRIDE`] metres.
pub(super) struct Stride<'a> {
    pub travel: DVec3,
    pub middle: &'a Record,
}

pub(super) fn read<'a>(
    table: &'a Table,
    columns: &Columns,
    file: &Path,
) -> Result<Vec<Track<'a>>, FileError> {
    let mut tracks: Vec<Track> = Vec::new();
    let mut index_of = HashMap::new();
    for row in table.rows() {
        let name = row.text(columns.track)?;
        if (tracks.first()).is_some_and(|first| first.name.is_some() != name.is_some()) {
            let track = columns.track;
            let problem = format!("only some rows name their `{track}`; fill it in on every row");
            return Err(row.error(problem));
        }
        let index = *index_of.entry(name).or_insert_with(|| {
            let records = Vec::new();
            tracks.push(Track { name, records });
            tracks.len() - 1
        });
        let (records, record) = (&mut tracks[index].records, record_of(&row, columns)?);
        match records.last() {
            // A logger that outruns its tracker writes a sample twice.
            Some(last)
                if *last
                    == Record {
                        line: last.line,
                        ..record
                    } => {}
            Some(last) if last.rotation.is_some() != record.rotation.is_some() => {
                let name = columns.rotation_sources().first().map_or("yaw", |s| s.name);
                let problem =
                    format!("only some rows have a `{name}`; fill it in, or remove the column");
                return Err(row.error(problem));
            }
            _ => records.push(record),
        }
    }
    if tracks.is_empty() {
        let problem = "there are no rows below the header; a walk needs at least one";
        return Err(FileError::invalid(file, problem));
    }
    Ok(tracks)
}

fn record_of(row: &Row, columns: &Columns) -> Result<Record, FileError> {
    let t = needed(row, &columns.time)?;
    let (mut position, mut has_height) = (DVec3::ZERO, false);
    for (axis, source) in columns.position.iter().enumerate() {
        let Some(source) = source else { continue };
        let value = if axis == columns.height {
            let height = row.unconverted_number(source.name)?;
            has_height = height.is_some();
            height.unwrap_or(0.0)
        } else {
            needed(row, source)?
        };
        position[axis] = source.unit.unwrap_or(Unit::Metres).to_si(value);
    }
    let rotation = match &columns.rotation {
        None => None,
        Some(RotationColumns::Yaw(yaw)) => row.unconverted_number(yaw.name)?.map(Rotation::Yaw),
        Some(RotationColumns::Euler(angles)) => Some(Rotation::Euler(all(row, angles)?.into())),
        Some(RotationColumns::Quaternion(parts)) => {
            let quaternion = DQuat::from_array(all(row, parts)?);
            if !UNIT_LENGTH.contains(&quaternion.length()) {
                let names = parts.map(|part| part.name).join(",");
                let problem = format!("`{names}` is no unit quaternion; correct or remove the row");
                return Err(row.error(problem));
            }
            Some(Rotation::Quaternion(quaternion.normalize()))
        }
    };
    Ok(Record {
        line: row.line(),
        t,
        position,
        has_height,
        rotation,
    })
}

fn needed(row: &Row, source: &Source) -> Result<f64, FileError> {
    // For an empty cell, `number` has the error.
    (row.unconverted_number(source.name)?).map_or_else(|| row.number(source.name), Ok)
}

fn all<const N: usize>(row: &Row, sources: &[Source; N]) -> Result<[f64; N], FileError> {
    let mut values = [0.0; N];
    for (value, source) in values.iter_mut().zip(sources) {
        *value = needed(row, source)?;
    }
    Ok(values)
}

pub(super) fn records<'a>(tracks: &'a [Track]) -> impl Iterator<Item = &'a Record> + Clone {
    tracks.iter().flat_map(|track| &track.records)
}

pub(super) fn records_mut<'a>(tracks: &'a mut [Track]) -> impl Iterator<Item = &'a mut Record> {
    tracks.iter_mut().flat_map(|track| &mut track.records)
}

/// Each row with the next of its track.
pub(super) fn steps<'a>(
    tracks: &'a [Track],
) -> impl Iterator<Item = (&'a Record, &'a Record)> + Clone {
    (tracks.iter()).flat_map(|track| track.records.iter().zip(&track.records[1..]))
}

/// The tracks, cut into strides.
pub(super) fn strides<'a>(tracks: &'a [Track]) -> Vec<Stride<'a>> {
    let mut strides = Vec::new();
    for track in tracks {
        let (mut start, mut middle) = (track.records[0].position, None);
        for record in &track.records {
            let travel = record.position - start;
            if travel.length() < STRIDE / 2.0 {
                continue;
            }
            let passed = *middle.get_or_insert(record);
            if travel.length() >= STRIDE {
                strides.push(Stride {
                    travel,
                    middle: passed,
                });
                (start, middle) = (record.position, None);
            }
        }
    }
    strides
}
