//! The charts of the page, as SVG.

use super::Outcome;
use super::markup::{Text, each, round_step, series_colour, tidy};

/// The size of a chart with a row for each contender, in its own units.
const WIDTH: f64 = 520.0;
const ROW: f64 = 38.0;
const NAMES: f64 = 135.0;
const VALUES: f64 = 46.0;

/// From 0 to a round number, onto a range of the picture.
struct Axis {
    step: f64,
    ticks: u32,
    range: [f64; 2],
}

impl Axis {
    fn covering(values: impl Iterator<Item = f64>, range: [f64; 2]) -> Self {
        let most = values.fold(0.1, f64::max);
        let step = round_step(most / 6.0);
        Self {
            step,
            ticks: (most / step).ceil() as u32,
            range,
        }
    }

    fn at(&self, value: f64) -> f64 {
        let share = value / (self.step * f64::from(self.ticks));
        tidy(self.range[0] + (self.range[1] - self.range[0]) * share)
    }

    /// Each tick's value and place.
    fn ticks(&self) -> impl Iterator<Item = (f64, f64)> {
        let values = (0..=self.ticks).map(|tick| tidy(f64::from(tick) * self.step));
        values.map(|value| (value, self.at(value)))
    }
}

/// `mark` draws an outcome round y = 0.
fn rows(
    description: &str,
    outcomes: &[Outcome],
    reach: impl Fn(&Outcome) -> f64,
    mark: impl Fn(&Outcome, &Axis) -> String,
) -> String {
    let axis = Axis::covering(outcomes.iter().map(reach), [NAMES, WIDTH - VALUES]);
    let bottom = ROW * outcomes.len() as f64 + 4.0;
    let grid = each(axis.ticks(), |(value, x)| {
        format!(
            r#"<path class="grid" d="M{x} 0V{bottom}"/><text class="soft middle" x="{x}" y="{}">{value}</text>"#,
            bottom + 16.0
        )
    });
    let marks = each(outcomes.iter().enumerate(), |(row, outcome)| {
        format!(
            r#"<g transform="translate(0 {})" color="{}"><text class="name" y="-1">{}</text><text class="soft small" y="12">{} reset</text>{}</g>"#,
            ROW * (row as f64 + 0.5),
            series_colour(row),
            Text(&outcome.label),
            outcome.reset,
            mark(outcome, &axis),
        )
    });
    format!(
        r#"<svg class="chart" viewBox="0 0 {WIDTH} {}" role="img" aria-label="{description}">{grid}{marks}</svg>"#,
        bottom + 22.0
    )
}

pub(super) fn rates(outcomes: &[Outcome]) -> String {
    rows(
        "Resets per 100 m for each controller",
        outcomes,
        |outcome| outcome.rate.high,
        |outcome, axis| {
            let rate = outcome.rate;
            let [value, low, high] = [rate.value, rate.low, rate.high].map(|value| axis.at(value));
            format!(
                r#"<path fill="currentColor" d="M{NAMES} -10H{value}v20H{NAMES}z"/><path class="ink" d="M{low} -5v10m0 -5H{high}m0 -5v10"/><text class="name" x="{}" y="4.5">{:.1}</text>"#,
                high + 7.0,
                rate.value,
            )
        },
    )
}

pub(super) fn gaps(outcomes: &[Outcome]) -> String {
    let reach = |outcome: &Outcome| outcome.metres_between_resets(0.95).unwrap_or(0.0);
    rows(
        "Metres between resets for each controller",
        outcomes,
        reach,
        |outcome, axis| {
            let Some(median) = outcome.metres_between_resets(0.5) else {
                return format!(
                    r#"<text class="soft" x="{}" y="4.5">no walk had two resets</text>"#,
                    NAMES + 8.0
                );
            };
            let quantile =
                |share: f64| axis.at(outcome.metres_between_resets(share).unwrap_or(median));
            let [least, low, middle, high, most] = [0.05, 0.25, 0.5, 0.75, 0.95].map(quantile);
            format!(
                r#"<path stroke="currentColor" stroke-width="2" d="M{least} 0H{most}"/><path fill="currentColor" d="M{low} -8H{high}v16H{low}z"/><path class="ink" d="M{middle} -11v22"/><text class="name" x="{}" y="4.5">{median:.1}</text>"#,
                most + 7.0,
            )
        },
    )
}

/// Resets against floor area. `rooms` are sorted by it, and have the same contenders.
pub(super) fn sweep(rooms: &[&[Outcome]]) -> String {
    const SIZE: [f64; 2] = [1060.0, 380.0];
    const LINE_HEIGHT: f64 = 16.0;
    const LABEL_WIDTH: f64 = 72.0;
    let (left, right, top, bottom) = (40.0, SIZE[0] - 230.0, 14.0, SIZE[1] - 30.0);
    let axis = Axis::covering(
        rooms
            .iter()
            .copied()
            .flatten()
            .map(|outcome| outcome.rate.high),
        [bottom, top],
    );
    let side = |outcome: &Outcome| outcome.room.floor_area().sqrt();
    let (smallest, largest) = (rooms[0], rooms[rooms.len() - 1]);
    let span = (side(&largest[0]) - side(&smallest[0])).max(1e-9);
    let x_of = |outcome: &Outcome| {
        tidy(left + 30.0 + (right - left - 30.0) * (side(outcome) - side(&smallest[0])) / span)
    };

    let grid = each(axis.ticks(), |(value, y)| {
        format!(
            r#"<path class="grid" d="M{left} {y}H{right}"/><text class="soft end" x="{}" y="{}">{value}</text>"#,
            left - 8.0,
            y + 4.0
        )
    });
    let mut free_from = f64::NEG_INFINITY;
    let names = each(rooms, |room| {
        let x = x_of(&room[0]);
        if x < free_from {
            return String::new();
        }
        free_from = x + LABEL_WIDTH;
        format!(
            r#"<text class="soft middle" x="{x}" y="{}">{}</text>"#,
            bottom + 20.0,
            room[0].room_name()
        )
    });

    // Labels stand beside the lines' ends, moved apart from the bottom up.
    let mut order: Vec<_> = (0..largest.len()).collect();
    order.sort_by(|&a, &b| largest[a].rate.value.total_cmp(&largest[b].rate.value));
    let mut below = f64::INFINITY;
    let lines = each(order, |index| {
        let (outcomes, last) = (|| rooms.iter().map(|room| &room[index]), &largest[index]);
        let point = |outcome: &Outcome, rate: f64| format!("{},{} ", x_of(outcome), axis.at(rate));
        let band = each(outcomes(), |o| point(o, o.rate.high))
            + &each(outcomes().rev(), |o| point(o, o.rate.low));
        let line = each(outcomes(), |o| point(o, o.rate.value));
        let dots = each(outcomes(), |o| {
            format!(
                r#"<circle cx="{}" cy="{}" r="3.5"/>"#,
                x_of(o),
                axis.at(o.rate.value)
            )
        });
        let end = axis.at(last.rate.value);
        below = end.min(below - LINE_HEIGHT);
        format!(
            r#"<g color="{}" fill="currentColor"><polygon opacity=".16" points="{band}"/><polyline class="series" points="{line}"/>{dots}<path stroke="currentColor" d="M{} {end}L{} {below}"/><text class="name" x="{}" y="{}">{} <tspan class="soft">{}</tspan></text></g>"#,
            series_colour(index),
            right + 7.0,
            right + 26.0,
            right + 31.0,
            below + 4.5,
            Text(&last.label),
            last.reset,
        )
    });
    let [width, height] = SIZE;
    format!(
        r#"<svg class="chart" viewBox="0 0 {width} {height}" role="img" aria-label="Resets per 100 m against the size of the room">{grid}{names}{lines}</svg>"#
    )
}
