//! Gives every row a time of its own, in seconds.

use std::ops::Range;
use std::path::Path;

use redirect_files::FileError;

use super::records::{LOG_STEPS, Record, Track, records_mut, steps, strides};
use super::{Assumption, Unit, quantile};

/// Metres a second below which nobody is walking.
const SLOWEST_WALK: f64 = 0.2;
/// Metres a second above which nobody moves, even by joystick.
const FASTEST_WALK: f64 = 20.0;
/// Seconds between the rows of a head log: from 500 Hz to one row in two seconds. This spans a
/// factor of 1000, so that exactly one of seconds and its thousandths fits.
const LOG_INTERVALS: Range<f64> = 0.002..2.0;
/// Unix time in seconds, from 2001 to 2096.
const UNIX_TIMES: Range<f64> = 1e9..4e9;
/// Seconds from the year 1, where .NET's clock starts, to 1970.
const DOTNET_EPOCH: f64 = 62_135_596_800.0;
/// Metres between two rows of one time, past which they may be of two things: more than rounding
/// to 0.1 m explains, and less than from a head to a hand.
const OTHER_THING: f64 = 0.2;

/// Spaces repeated times, and converts all from the `stated` unit, or else from the likely one.
pub(super) fn to_seconds(
    tracks: &mut [Track],
    stated: Option<Unit>,
    file: &Path,
    assumptions: &mut Vec<Assumption>,
) -> Result<(), FileError> {
    let mut repeats = 0;
    for track in tracks.iter_mut() {
        refuse_interleaved(&track.records, file)?;
        repeats += space_repeats(&mut track.records);
    }
    if repeats > 0 {
        assumptions.push(Assumption::RepeatedTimes(repeats));
    }
    let inferred = stated
        .is_none()
        .then(|| unit_other_than_seconds(tracks))
        .flatten();
    assumptions.extend(inferred.map(Assumption::Unit));
    if let Some(unit) = stated.or(inferred) {
        records_mut(tracks).for_each(|record| record.t = unit.to_si(record.t));
    } else if is_too_slow(tracks) {
        assumptions.push(Assumption::DoubtfulSeconds);
    }
    Ok(())
}

fn same_time(a: &Record, b: &Record) -> bool {
    a.t == b.t
}

/// Rows of several people, or of a head and its hands, share their times too. They leap away and
/// back, and spacing them would make a zigzag of them.
fn refuse_interleaved(records: &[Record], file: &Path) -> Result<(), FileError> {
    let moments = records.chunk_by(same_time);
    let shared = moments
        .clone()
        .zip(moments.skip(1))
        .filter(|(rows, _)| rows.len() > 1);
    let leaps = shared.clone().filter(|(rows, next)| {
        let (first, last) = (rows[0].position, rows[rows.len() - 1].position);
        let next = next[0].position;
        first.distance(last) > OTHER_THING && next.distance(first) < next.distance(last)
    });
    let lines: Vec<_> = leaps.map(|(rows, _)| rows[1].line).collect();
    if lines.len() > 1 && 2 * lines.len() > shared.count() {
        let problem = "rows of one time leap between places, as if of several people or devices; \
                       give each its own `track`, or keep only the head's rows";
        return Err(FileError::at_line(file, lines[0], problem));
    }
    Ok(())
}

/// Spreads rows of one time up to the next time, as a coarse clock needs, and counts those moved.
fn space_repeats(records: &mut [Record]) -> usize {
    let moments = records.chunk_by(same_time);
    let intervals: Vec<_> = (moments.clone().zip(moments.skip(1)))
        .map(|(rows, next)| (next[0].t - rows[0].t) / rows.len() as f64)
        .collect();
    let Some(usual) = quantile(intervals.iter().copied().filter(|&gap| gap > 0.0), 0.5) else {
        return 0;
    };
    let mut moved = 0;
    for (moment, rows) in records.chunk_by_mut(same_time).enumerate() {
        // Rows before a pause do not fill it.
        let fits = |interval: &f64| *interval > 0.0 && *interval < 2.0 * usual;
        let interval = intervals.get(moment).copied().filter(fits).unwrap_or(usual);
        for (index, row) in rows.iter_mut().enumerate().skip(1) {
            row.t += interval * index as f64;
            moved += 1;
        }
    }
    moved
}

fn intervals(tracks: &[Track]) -> impl Iterator<Item = f64> {
    steps(tracks).map(|(from, to)| to.t - from.t)
}

/// Metres for each unit of time, of the steps that move.
fn speeds(tracks: &[Track]) -> impl Iterator<Item = f64> {
    let speeds =
        steps(tracks).map(|(from, to)| from.position.distance(to.position) / (to.t - from.t));
    speeds.filter(|speed| *speed > 0.0)
}

fn unit_other_than_seconds(tracks: &[Track]) -> Option<Unit> {
    const FRACTIONS: [Unit; 3] = [Unit::Milliseconds, Unit::Microseconds, Unit::Nanoseconds];
    let interval = quantile(intervals(tracks), 0.5).filter(|&interval| interval >= 1.0)?;
    let start = tracks.first()?.records[0].t;
    if let Some(unit) = FRACTIONS
        .into_iter()
        .find(|unit| UNIX_TIMES.contains(&unit.to_si(start)))
    {
        return Some(unit);
    } else if UNIX_TIMES.contains(&(Unit::Ticks.to_si(start) - DOTNET_EPOCH)) {
        return Some(Unit::Ticks);
    }
    // A brisk pace, and not the highest, which may be a teleport.
    let pace_if_milliseconds = 1e3 * quantile(speeds(tracks), 0.9)?;
    if pace_if_milliseconds > FASTEST_WALK || interval < LOG_INTERVALS.end {
        None
    } else if pace_if_milliseconds >= SLOWEST_WALK {
        Some(Unit::Milliseconds)
    } else {
        let fits = |unit: &Unit| LOG_INTERVALS.contains(&unit.to_si(interval));
        (FRACTIONS.into_iter().find(fits)).filter(|_| steps(tracks).count() >= LOG_STEPS)
    }
}

/// Whether a log with rows a second or more apart gets somewhere without ever walking.
fn is_too_slow(tracks: &[Track]) -> bool {
    steps(tracks).count() >= LOG_STEPS
        && quantile(intervals(tracks), 0.5).is_some_and(|interval| interval >= 1.0)
        && quantile(speeds(tracks), 0.99).is_some_and(|speed| speed < SLOWEST_WALK / 2.0)
        && strides(tracks).len() > 1
}
