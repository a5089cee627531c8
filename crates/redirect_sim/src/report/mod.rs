//! What a study found, as figures, a table and a page.

mod charts;
mod estimate;
mod heat;
mod markup;
mod outcome;
mod page;
mod plans;
mod players;

use std::sync::Arc;

use redirect_map::Bake;
use redirect_steer::{Room, SteerSettings};

pub use self::estimate::Estimate;
pub(crate) use self::heat::HeatGrid;
pub use self::heat::{HeatCell, HeatMap};
pub use self::outcome::Outcome;
pub(crate) use self::outcome::Trial;
use crate::Simulation;

/// What a [`Study`](crate::Study) found.
#[derive(Clone, Debug)]
pub struct Report {
    title: String,
    walks: String,
    bake: Option<Arc<Bake>>,
    settings: SteerSettings,
    is_of_people: bool,
    outcomes: Vec<Outcome>,
    /// The main room's outcomes for people, where the others are the ideal walker's.
    people: Vec<Outcome>,
}

impl Report {
    pub(crate) fn new(
        title: String,
        walks: String,
        simulation: &Simulation,
        outcomes: Vec<Outcome>,
    ) -> Self {
        Self {
            title,
            walks,
            bake: simulation.bake.clone(),
            settings: simulation.settings.clone(),
            is_of_people: simulation.person.is_some(),
            outcomes,
            people: Vec::new(),
        }
    }

    /// One outcome for each contender in the main room, then likewise for each room of the sweep.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The same report of the ideal walker, whose page opens with how people did in another.
    #[must_use]
    pub fn with_people(self, people: &Self) -> Self {
        let people = people.rooms().next().unwrap_or_default().to_vec();
        Self { people, ..self }
    }

    /// The figures as aligned text, with a line for each outcome, and for each player in a shared room.
    pub fn to_table(&self) -> String {
        const TEXT_COLUMNS: usize = 3;
        let header = [
            "room",
            "controller",
            "reset",
            "metres",
            "resets",
            "per 100 m",
            "95% interval",
            "median gap",
            "gain use % T/R/C",
            "clearance",
            "stops/100 m",
            "seconds/100 m",
        ];
        let row = |outcome: &Outcome| {
            let (rate, used) = (outcome.rate, outcome.gain_use);
            [
                outcome.room_name(),
                outcome.label.clone(),
                outcome.reset.to_string(),
                format!("{:.0}", outcome.metres),
                outcome.resets.to_string(),
                format!("{:.2}", rate.value),
                format!("{:.2}–{:.2}", rate.low, rate.high),
                metres_or_dash(outcome.metres_between_resets(0.5)),
                format!(
                    "{:.0}/{:.0}/{:.0}",
                    100.0 * used.translation,
                    100.0 * used.rotation,
                    100.0 * used.curvature
                ),
                format!("{:.2} m", outcome.least_clearance),
                format!("{:.1}", outcome.stops_per_100m()),
                format!("{:.0}", outcome.seconds_per_100m()),
            ]
        };
        let rows: Vec<_> = [header.map(String::from)]
            .into_iter()
            .chain(self.outcomes.iter().map(row))
            .collect();
        let width = |column: usize| {
            rows.iter()
                .map(|row| row[column].chars().count())
                .max()
                .unwrap_or(0)
        };
        // The ideal walker stops for resets alone, and keeps to the walk's own times.
        let columns = header.len() - if self.is_of_people { 0 } else { 2 };
        let widths: Vec<_> = (0..columns).map(width).collect();
        let cell = |(column, text): (usize, &String)| match widths[column] {
            width if column < TEXT_COLUMNS => format!("{text:<width$}"),
            width => format!("{text:>width$}"),
        };
        let lines = rows.iter().map(|row| {
            row[..columns]
                .iter()
                .enumerate()
                .map(cell)
                .collect::<Vec<_>>()
                .join("  ")
        });
        lines.collect::<Vec<_>>().join("\n") + &markup::each(&self.outcomes, players::table)
    }

    /// One HTML page that needs no other file, no script and no network.
    pub fn to_html(&self) -> String {
        page::render(self)
    }

    /// The outcomes of each room, the main room first.
    fn rooms(&self) -> impl Iterator<Item = &[Outcome]> {
        self.outcomes.chunk_by(|a, b| Arc::ptr_eq(&a.room, &b.room))
    }
}

fn metres_or_dash(metres: Option<f64>) -> String {
    metres.map_or_else(|| "–".to_owned(), |metres| format!("{metres:.1} m"))
}

pub(crate) fn room_name(room: &Room) -> String {
    let ((low, high), area) = (room.bounds(), room.floor_area());
    let size = ((high - low) * 100.0).round() / 100.0;
    let name = format!("{} × {} m", size.x, size.y);
    if area > 0.999 * (high - low).element_product() {
        name
    } else {
        format!("{name} ({area:.1} m²)")
    }
}
