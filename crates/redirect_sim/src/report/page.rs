//! The report as HTML.

use super::heat::ramp;
use super::markup::{Text, css_colour, each, series_colour};
use super::plans::{self, Floor, METRES_SHOWN};
use super::{HeatMap, Outcome, Report, charts, metres_or_dash, players};

const STYLE: &str = include_str!("page.css");
/// The rates, in resets per 100 m, for which the smallest room is named.
const GOALS: [f64; 4] = [20.0, 10.0, 5.0, 2.0];

pub(super) fn render(report: &Report) -> String {
    let main = report.rooms().next().unwrap_or_default();
    let (title, walks) = (Text(&report.title), Text(&report.walks));
    let room = each(main.first(), Outcome::room_name);
    let sections = [
        people(if report.is_of_people {
            main
        } else {
            &report.people
        }),
        ideal_walker(report),
        headline(main),
        players::section(main),
        comparison(main),
        sweep(report),
        places(report, main),
        method(report),
    ]
    .join("\n");
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}: redirected walking report</title>
<style>
{STYLE}</style>
</head>
<body>
<header><p class="kicker">Redirected walking, simulated</p><h1>{title}</h1><p>In a room of {room}: {walks}.</p></header>
<main>
{sections}
</main>
</body>
</html>
"#
    )
}

fn figure(heading: &str, caption: &str, content: &str) -> String {
    format!("<figure><figcaption><h3>{heading}</h3><p>{caption}</p></figcaption>{content}</figure>")
}

/// A contender's name beside its colour.
fn name(index: usize, outcome: &Outcome) -> String {
    let (colour, label, reset) = (series_colour(index), Text(&outcome.label), outcome.reset);
    format!(
        r#"<i class="swatch" style="background:{colour}"></i><b>{label}</b> <span class="soft">{reset} reset</span>"#
    )
}

fn table(
    header: &str,
    outcomes: &[Outcome],
    cells: impl Fn(usize, &Outcome) -> Vec<String>,
) -> String {
    let rows = each(outcomes.iter().enumerate(), |(index, outcome)| {
        let cells = each(cells(index, outcome), |cell| format!("<td>{cell}</td>"));
        format!(
            r#"<tr><th scope="row">{}</th>{cells}</tr>"#,
            name(index, outcome)
        )
    });
    format!(
        r#"<div class="table"><table><thead><tr><th>Controller</th>{header}</tr></thead><tbody>{rows}</tbody></table></div>"#
    )
}

/// The outcomes' indices, from the fewest resets to the most.
fn ranking(outcomes: &[Outcome]) -> Vec<usize> {
    let mut order: Vec<_> = (0..outcomes.len()).collect();
    order.sort_by(|&a, &b| outcomes[a].rate.value.total_cmp(&outcomes[b].rate.value));
    order
}

/// What a designer most needs to know.
fn people(outcomes: &[Outcome]) -> String {
    if outcomes.is_empty() {
        return String::new();
    }
    let header = [
        "Stops per 100 m",
        "Seconds per 100 m",
        "Metres for each stop",
        "Least clearance",
    ];
    let table = table(
        &each(header, |name| format!("<th>{name}</th>")),
        outcomes,
        |_, outcome| {
            vec![
                format!("<b>{:.1}</b>", outcome.stops_per_100m()),
                format!("{:.0}", outcome.seconds_per_100m()),
                metres_or_dash((outcome.stops > 0).then(|| outcome.metres / outcome.stops as f64)),
                format!("{:.2} m", outcome.least_clearance),
            ]
        },
    );
    format!(
        r#"<section><h2>What a player can expect</h2><p class="soft">Synthetic people, who walk at about 1 m/s, look about, see each prompt half a second late, and overlook some stop marks.</p>{table}</section>"#
    )
}

fn ideal_walker(report: &Report) -> String {
    let note = r#"<section><h2>The ideal walker</h2><p class="soft">All that follows is for a walker who stops dead at the buffer, as in the literature. People need more stops.</p></section>"#;
    each((!report.is_of_people).then_some(note), str::to_owned)
}

fn headline(outcomes: &[Outcome]) -> String {
    let order = ranking(outcomes);
    let Some(best) = order.first().map(|&index| &outcomes[index]) else {
        return String::new();
    };
    let card = |value: String, note: String| {
        format!(r#"<div class="card"><strong>{value}</strong><p>{note}</p></div>"#)
    };
    let mut cards = card(
        format!("{:.1}", best.rate.value),
        format!("resets per 100 m with<br>{}", name(order[0], best)),
    );
    cards += &match best.resets {
        0 => card(
            format!("{:.0} m", best.metres),
            "walked without a reset".to_owned(),
        ),
        resets => card(
            format!("{:.1} m", best.metres / resets as f64),
            "walked for each reset, on average".to_owned(),
        ),
    };
    if let Some(&second) = order.get(1).filter(|&&second| outcomes[second].resets > 0) {
        let next = &outcomes[second];
        let doubt = if best.rate.high >= next.rate.low {
            "; their intervals overlap"
        } else {
            ""
        };
        let saved = 100.0 * (1.0 - best.rate.value / next.rate.value);
        cards += &card(
            format!("{saved:.0}%"),
            format!("fewer than with<br>{}{doubt}", name(second, next)),
        );
    }
    cards += &card(
        format!("{:.2} m", best.least_clearance),
        "from a real wall, at the closest".to_owned(),
    );
    format!(r#"<section class="cards">{cards}</section>"#)
}

fn comparison(outcomes: &[Outcome]) -> String {
    let rates = figure(
        "Resets per 100 m",
        "Fewer is better. Whiskers show the 95% confidence interval.",
        &charts::rates(outcomes),
    );
    let gaps = figure(
        "Metres between resets",
        "The median, the middle half, and the 5th to 95th percentile.",
        &charts::gaps(outcomes),
    );
    let header = [
        "Resets",
        "Per 100 m",
        "95% interval",
        "Median gap",
        "Translation use",
        "Rotation use",
        "Curvature use",
        "Least clearance",
    ];
    let meter = |share: f64| {
        format!(
            r#"<span class="meter"><i style="width:{0:.0}%"></i></span>{0:.0}%"#,
            100.0 * share
        )
    };
    let table = table(
        &each(header, |name| format!("<th>{name}</th>")),
        outcomes,
        |_, outcome| {
            let (rate, used) = (outcome.rate, outcome.gain_use);
            vec![
                outcome.resets.to_string(),
                format!("<b>{:.2}</b>", rate.value),
                format!("{:.2}–{:.2}", rate.low, rate.high),
                metres_or_dash(outcome.metres_between_resets(0.5)),
                meter(used.translation),
                meter(used.rotation),
                meter(used.curvature),
                format!("{:.2} m", outcome.least_clearance),
            ]
        },
    );
    format!(
        r#"<section><h2>How often users are stopped</h2><div class="pair">{rates}{gaps}</div>{table}</section>"#
    )
}

fn sweep(report: &Report) -> String {
    let mut rooms: Vec<_> = report.rooms().collect();
    if rooms.len() < 2 {
        return String::new();
    }
    rooms.sort_by(|a, b| a[0].room.floor_area().total_cmp(&b[0].room.floor_area()));
    let chart = figure(
        "Resets per 100 m, by room",
        "Bands show the 95% confidence interval.",
        &charts::sweep(&rooms),
    );
    let header = each(&rooms, |room| format!("<th>{}</th>", room[0].room_name()));
    let rates = table(&header, rooms[0], |index, _| {
        rooms
            .iter()
            .map(|room| format!("{:.1}", room[index].rate.value))
            .collect()
    });
    let header = each(GOALS, |goal| {
        format!("<th>A reset every {:.0} m</th>", 100.0 / goal)
    });
    let too_small = format!(
        r#"<span class="soft">over {}</span>"#,
        rooms[rooms.len() - 1][0].room_name()
    );
    let smallest = table(&header, rooms[0], |index, _| {
        let room_for = |goal: f64| {
            rooms
                .iter()
                .map(|room| &room[index])
                .find(|outcome| outcome.rate.high <= goal)
        };
        GOALS
            .map(|goal| room_for(goal).map_or(too_small.clone(), Outcome::room_name))
            .into()
    });
    format!(
        r#"<section><h2>How large a room it takes</h2>{chart}{rates}<h3>The smallest room that is enough</h3><p class="soft">Of the rooms tried, the smallest whose whole interval is this good.</p>{smallest}</section>"#
    )
}

fn places(report: &Report, outcomes: &[Outcome]) -> String {
    let Some(&best) = ranking(outcomes).first() else {
        return String::new();
    };
    let level = report
        .bake
        .as_ref()
        .map(|bake| Floor::of_level(bake.mesh()));
    let room = Floor::of_room(&outcomes[best].room);
    let definitions = each(level.iter().chain([&room]), Floor::definition);
    let tabs = each(outcomes.iter().enumerate(), |(index, outcome)| {
        let run = outcome.first_run();
        let [virtual_path, real_path] = plans::paths(run, level.as_ref(), &room);
        let shown = format!(
            "The first {:.0} m of the first walk, from the diamond.",
            run.metres.min(METRES_SHOWN)
        );
        let figures = [
            figure("The virtual path", &shown, &virtual_path),
            figure(
                "The real path",
                "The same stretch in the room. Numbers mark the resets.",
                &real_path,
            ),
            each(&level, |level| {
                heat("Resets in the level", level, &outcome.heat)
            }),
            heat("Resets in the room", &room, &outcome.room_heat),
        ];
        format!(
            r#"<input type="radio" name="tab" id="tab{index}"{}><label for="tab{index}">{}</label><div class="pair" style="color:{}">{}</div>"#,
            if index == best { " checked" } else { "" },
            name(index, outcome),
            series_colour(index),
            figures.concat(),
        )
    });
    format!(
        r#"<section><h2>Where it happens</h2><svg class="definitions" aria-hidden="true"><defs>{definitions}</defs></svg><div class="tabs">{tabs}</div></section>"#
    )
}

fn heat(heading: &str, floor: &Floor, heat: &HeatMap) -> String {
    let caption = format!(
        "All walks, in squares of {} m. Point at one for its count.",
        heat.cell_size
    );
    let stops = [0.0, 0.25, 0.5, 0.75, 1.0]
        .map(|share| css_colour(ramp(share)))
        .join(",");
    let legend = match heat.most {
        0 => "There were no resets.".to_owned(),
        most => format!(
            r#"1<i style="background:linear-gradient(90deg,{stops})"></i>{} resets"#,
            most.max(2)
        ),
    };
    figure(
        heading,
        &caption,
        &format!(r#"{}<p class="legend">{legend}</p>"#, floor.heat(heat)),
    )
}

fn method(report: &Report) -> String {
    let (settings, limits) = (&report.settings, report.settings.limits);
    let warning = match settings.braking.filter(|_| settings.reaction_time == 0.0) {
        Some(braking) => format!(
            "a warning for whoever could not stop after {} s",
            braking.delay
        ),
        None => format!("reaction time {} s", settings.reaction_time),
    };
    format!(
        r#"<section class="method"><h2>How it was measured</h2><dl>
<dt>Walks</dt><dd>Every controller had the same walks, at 90 frames a second. The walker is simulated, and obeys every reset.</dd>
<dt>Limits</dt><dd>Translation gain {} to {}, rotation gain {} to {}, curvature radius {} m, buffer {} m, {}. A gain is virtual over real.</dd>
<dt>Gain use</dt><dd>The mean share of each limit that was used: per metre for translation and curvature, and per radian for rotation.</dd>
<dt>Intervals</dt><dd>Student's t over up to 30 equal stretches of the walks. With fewer than 20 resets, the Poisson interval.</dd>
</dl></section>"#,
        limits.translation.min,
        limits.translation.max,
        limits.rotation.min,
        limits.rotation.max,
        limits.radius,
        limits.buffer,
        warning,
    )
}
