//! Smooths positions that are rounded so coarsely that a walk becomes a staircase, which is longer
//! than the walk and alternates between standing and leaping.

use glam::DVec2;

use super::quantile;
use super::records::LOG_STEPS;
use crate::{Walk, WalkSample};

/// Metres to which positions may be rounded, the coarsest first. Finer rounding is below the noise
/// of a tracker, and coarser grids are those of waypoints.
const GRIDS: [f64; 4] = [0.1, 0.05, 0.02, 0.01];
/// The share of a cell by which a rounded number may miss its grid, having passed through `f32`.
const OFF_GRID: f64 = 1e-3;
/// Cells in a usual step, past which rounding lengthens a walk by under 1%.
const LONG_STEP: f64 = 3.0;
/// The change from one step to the next, as a share of a step, past which a walk is a staircase.
/// Rounding then lengthens it by about 2%; an even walk along the grid stays far below.
const JAGGED: f64 = 0.4;
/// Cells walked before and after a sample over which it is averaged. Less leaves the pace uneven,
/// and more loses the sway and the tight turns of real heads.
const REACH: f64 = 1.0;
/// The most seconds before and after a sample over which it is averaged: a slow step.
const LONGEST_REACH: f64 = 0.6;
/// Cells over which the pace is measured, so that the rounding hardly changes it.
const PACE_CELLS: f64 = 5.0;

/// Smooths each walk that needs it, and gives the coarsest grid among those, in metres.
pub(super) fn smooth(walks: &mut [Walk]) -> Option<f64> {
    let grids = walks.iter_mut().filter_map(|walk| {
        let grid = staircase_grid(&walk.samples)?;
        smooth_within(&mut walk.samples, grid)?;
        Some(grid)
    });
    grids.reduce(f64::max)
}

fn staircase_grid(samples: &[WalkSample]) -> Option<f64> {
    let grid = GRIDS.into_iter().find(|&grid| {
        let mut cells = samples.iter().map(|sample| sample.position / grid);
        cells.all(|cell| cell.abs_diff_eq(cell.round(), OFF_GRID))
    })?;
    let steps: Vec<_> = samples
        .windows(2)
        .map(|pair| pair[1].position - pair[0].position)
        .collect();
    let lengths = steps.iter().map(|step| step.length());
    let usual = quantile(lengths.clone().filter(|&length| length > 0.0), 0.5)?;
    let change: f64 = steps.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let is_jagged = change > JAGGED * lengths.sum::<f64>();
    (steps.len() >= LOG_STEPS && usual <= LONG_STEP * grid && is_jagged).then_some(grid)
}

/// Averages twice over time, and keeps each position within the cell that it was rounded to, so
/// that corners and teleports stay where they are. It is `None` for a walk that goes nowhere.
fn smooth_within(samples: &mut [WalkSample], grid: f64) -> Option<()> {
    let times: Vec<_> = samples
        .iter()
        .map(|sample| sample.t - samples[0].t)
        .collect();
    let interval = quantile(times.windows(2).map(|pair| pair[1] - pair[0]), 0.5)?;
    let reach = (REACH * grid / pace(samples, grid)?)
        .max(interval)
        .min(LONGEST_REACH);
    let origin = samples[0].position;
    let positions: Vec<_> = samples
        .iter()
        .map(|sample| sample.position - origin)
        .collect();
    let smooth = moving_average(&times, &moving_average(&times, &positions, reach), reach);
    for (sample, smooth) in samples.iter_mut().zip(smooth) {
        let (low, high) = (sample.position - grid / 2.0, sample.position + grid / 2.0);
        let limit = DVec2::splat(Walk::MAX_COORDINATE);
        sample.position = (origin + smooth).clamp(low, high).clamp(-limit, limit);
    }
    Some(())
}

/// The usual metres a second while on the way.
fn pace(samples: &[WalkSample], grid: f64) -> Option<f64> {
    let mut from = samples.first()?;
    let speeds = samples.iter().filter_map(|to| {
        let (metres, seconds) = (from.position.distance(to.position), to.t - from.t);
        (metres >= PACE_CELLS * grid).then(|| {
            from = to;
            metres / seconds
        })
    });
    quantile(speeds, 0.5)
}

/// The mean of the linearly interpolated positions within `reach` of each time. It goes by time, as
/// rows come unevenly, and narrows toward the ends, which stay.
fn moving_average(times: &[f64], positions: &[DVec2], reach: f64) -> Vec<DVec2> {
    let last = times.len() - 1;
    let mut integrals = vec![DVec2::ZERO; times.len()];
    for row in 1..=last {
        let mean = positions[row - 1].midpoint(positions[row]);
        integrals[row] = integrals[row - 1] + mean * (times[row] - times[row - 1]);
    }
    let integral_to = |t: f64| {
        let row = times.partition_point(|&other| other <= t).clamp(1, last) - 1;
        let share = (t - times[row]) / (times[row + 1] - times[row]);
        integrals[row] + positions[row].lerp(positions[row + 1], share / 2.0) * (t - times[row])
    };
    let average = |(&t, &position): (&f64, &DVec2)| {
        let reach = reach.min(t).min(times[last] - t);
        let mean = (integral_to(t + reach) - integral_to(t - reach)) / (2.0 * reach);
        if mean.is_finite() { mean } else { position }
    };
    times.iter().zip(positions).map(average).collect()
}
