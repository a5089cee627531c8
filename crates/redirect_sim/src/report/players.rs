//! The part of a report that is about players who share a room.

use super::Outcome;
use super::markup::{Text, each, series_colour};
use super::plans::{Floor, real_paths};
use crate::Run;
use crate::run::ratio;

const HEADER: [&str; 6] = [
    "metres",
    "resets",
    "stops",
    "stops/100 m",
    "seconds/100 m",
    "clearance",
];
/// The virtual metres of all players together that are drawn, and of each at least.
const METRES_SHOWN: f64 = 160.0;
const LEAST_SHOWN: f64 = 15.0;

/// A player's figures over all their walks, under [`HEADER`].
fn figures(outcome: &Outcome, player: usize) -> [String; 6] {
    let runs = || {
        outcome
            .runs()
            .skip(player)
            .step_by(outcome.users)
            .map(|(_, run)| run)
    };
    let sum = |figure: fn(&Run) -> f64| runs().map(figure).sum::<f64>();
    let (metres, stops) = (sum(|run| run.metres), sum(|run| run.stops as f64));
    let clearance = runs()
        .map(|run| run.least_clearance)
        .fold(f64::INFINITY, f64::min);
    [
        format!("{metres:.0}"),
        sum(|run| run.resets as f64).to_string(),
        stops.to_string(),
        format!("{:.1}", ratio(100.0 * stops, metres)),
        format!("{:.0}", ratio(100.0 * sum(|run| run.seconds), metres)),
        format!("{clearance:.2} m"),
    ]
}

/// Lines of text to follow the table of outcomes. A lone walker has none.
pub(super) fn table(outcome: &Outcome) -> String {
    each(outcome.least_apart, |apart| {
        let line = |first: &str, cells: [String; 6]| {
            let padded = |(cell, name): (String, &str)| format!("  {cell:>0$}", name.len());
            format!(
                "\n{first:<6}{}",
                each(cells.into_iter().zip(HEADER), padded)
            )
        };
        format!(
            "\n\n{}, {} reset, in {}: heads at least {apart:.2} m apart{}{}",
            outcome.label,
            outcome.reset,
            outcome.room_name(),
            line("player", HEADER.map(String::from)),
            each(0..outcome.users, |player| line(
                &(player + 1).to_string(),
                figures(outcome, player)
            )),
        )
    })
}

/// A section of the page, with each contender's players and their paths.
pub(super) fn section(outcomes: &[Outcome]) -> String {
    let Some(first) = outcomes.first().filter(|first| first.users > 1) else {
        return String::new();
    };
    let (room, users) = (Floor::of_room(&first.room), first.users);
    let metres = (METRES_SHOWN / users as f64).max(LEAST_SHOWN).round();
    let header = each(HEADER, |name| format!("<th>{name}</th>"));
    let contenders = each(outcomes, |outcome| {
        let rows = each(0..users, |player| {
            format!(
                r#"<tr><th scope="row"><i class="swatch" style="background:{}"></i>{}</th>{}</tr>"#,
                series_colour(player),
                player + 1,
                each(figures(outcome, player), |cell| format!("<td>{cell}</td>")),
            )
        });
        let runs = outcome.runs().take(users).map(|(_, run)| run);
        format!(
            r#"<h3>{}, {} reset: heads at least {:.2} m apart</h3><div class="pair players"><figure><figcaption><p>Each player's first {metres} m, from the diamond. Dots mark the resets.</p></figcaption>{}</figure><div class="table"><table><thead><tr><th>player</th>{header}</tr></thead><tbody>{rows}</tbody></table></div></div>"#,
            Text(&outcome.label),
            outcome.reset,
            outcome.least_apart.unwrap_or_default(),
            real_paths(runs, metres, &room),
        )
    });
    format!("<section><h2>{users} players in one room</h2>{contenders}</section>")
}
