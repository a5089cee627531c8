//! The figures of `redirect simulate` for zones, doors, links, a cable, a prop and foresight. Each
//! comes only if its subject was asked for.

use redirect_map::ObstacleState;
use redirect_sim::{Foresight, Outcome, Report, Run, Simulation};
use serde_json::{Value, json};

fn has_zones(simulation: &Simulation) -> bool {
    let in_level = simulation
        .bake
        .iter()
        .flat_map(|bake| bake.no_reset_zones());
    in_level.chain(&simulation.no_reset_zones).next().is_some()
}

fn has_doors_or_links(simulation: &Simulation) -> bool {
    simulation.bake.as_ref().is_some_and(|bake| {
        let mut obstacles = bake.carved_obstacles().iter();
        !bake.links().is_empty() || obstacles.any(|obstacle| obstacle.state == ObstacleState::Shut)
    })
}

fn foresight(simulation: &Simulation) -> Option<&'static str> {
    match simulation.foresight {
        Foresight::Goals => Some("goals"),
        Foresight::Path => Some("path"),
        _ => None,
    }
}

fn runs(outcome: &Outcome) -> impl Iterator<Item = &Run> {
    outcome.runs().map(|(_, run)| run)
}

/// Adds them to each of the `runs`.
pub fn add_to_json(mut figures: Value, simulation: &Simulation, report: &Report) -> Value {
    let listed = figures["runs"].as_array_mut().into_iter().flatten();
    for (fields, run) in listed.zip(report.outcomes().iter().flat_map(runs)) {
        if has_zones(simulation) {
            fields["stops_in_zones"] = run.stops_in_zones.into();
        }
        if has_doors_or_links(simulation) {
            (fields["doors"], fields["links"]) = (run.doors.into(), run.links.into());
        }
        if simulation.settings.cable.is_some() {
            fields["most_twist"] = run.most_twist.into();
        }
        if let Some(name) = foresight(simulation) {
            fields["foresight"] = name.into();
        }
        if let Some(prop) = run.prop {
            let state = prop.state.to_string();
            fields["prop"] =
                json!({ "state": state, "distance": prop.distance, "angle": prop.angle });
        }
    }
    figures
}

/// Lines to follow the table.
pub fn lines(simulation: &Simulation, report: &Report) -> String {
    let mut text = String::new();
    for outcome in report.outcomes() {
        let mut figures = Vec::new();
        if has_zones(simulation) {
            let count: usize = runs(outcome).map(|run| run.stops_in_zones).sum();
            figures.push(format!("stops in no-reset zones: {count}"));
        }
        let doors: usize = runs(outcome).map(|run| run.doors).sum();
        let links: usize = runs(outcome).map(|run| run.links).sum();
        if doors + links > 0 {
            figures.push(format!("doors passed: {doors}; links crossed: {links}"));
        }
        if simulation.settings.cable.is_some() {
            let most = runs(outcome).map(|run| run.most_twist).fold(0.0, f64::max);
            figures.push(format!("most twist: {most:.2} turns"));
        }
        let props: Vec<_> = runs(outcome).filter_map(|run| run.prop).collect();
        if let [prop] = props[..] {
            let (metres, degrees) = (prop.distance, prop.angle.to_degrees());
            figures.push(format!(
                "prop {}, {metres:.2} m and {degrees:.0}° off",
                prop.state
            ));
        } else if !props.is_empty() {
            let aligned = props
                .iter()
                .filter(|prop| prop.state == redirect_steer::PropState::Aligned);
            figures.push(format!(
                "prop aligned in {} of {} runs",
                aligned.count(),
                props.len()
            ));
        }
        if !figures.is_empty() {
            let (label, room) = (&outcome.label, outcome.room_name());
            text += &format!("\n{label}, {room}: {}", figures.join("; "));
        }
    }
    if let Some(name) = foresight(simulation) {
        text += &format!("\nThe planner was told the walk's {name}.");
    }
    text
}
