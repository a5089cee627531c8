//! "Check this level": synthetic people walk it in the background, and show where they had to reset.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_map::Bake;
use redirect_sim::{Capacity, Report, Simulation, Study, Walks};
use redirect_steer::ControllerKind;

use super::baking::Baking;
use super::document::Document;
use super::job::{Job, Problem};
use super::trial::Trial;
use super::workflow::{EditorPass, Stage, Workflow};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Check>()
        .add_message::<CheckOrder>()
        .add_systems(Update, collect.in_set(Stage::Try))
        .add_systems(EditorPass, obey.in_set(Stage::Act));
}

const WALKS: usize = 8;
const METRES: f64 = 400.0;

/// A square of the heat map.
pub(super) struct Tile {
    pub centre: Vec3,
    pub size: f32,
    pub colour: Color,
}

pub(super) struct Findings {
    bake: Arc<Bake>,
    pub lines: Vec<String>,
    pub tiles: Vec<Tile>,
    /// The tiles' colours, from the fewest resets to the most.
    pub legend: Vec<Color>,
    /// The report as HTML.
    page: String,
}

#[derive(Message, Clone, Copy)]
pub(super) enum CheckOrder {
    Start,
    CountPlayers,
    Cancel,
    SaveReport,
}

#[derive(Resource, Default)]
pub(super) struct Check {
    pub job: Job<Findings>,
    pub findings: Option<Arc<Findings>>,
    pub counting: Job<Vec<String>>,
    /// How many players fit, and under what conditions.
    pub capacity: Vec<String>,
}

fn obey(
    mut orders: MessageReader<CheckOrder>,
    mut check: ResMut<Check>,
    mut flow: ResMut<Workflow>,
    (document, baking, trial): (Res<Document>, Res<Baking>, Res<Trial>),
) {
    let Check {
        job,
        findings,
        counting,
        capacity,
    } = &mut *check;
    let simulation = || {
        let room = Arc::clone(trial.room.as_ref().ok()?);
        let mut simulation = Simulation::new(room, trial.controller).with_person(trial.preset);
        let bake = baking.bake()?;
        let bake = (bake.with_obstacles(&document.design.obstacles)).unwrap_or(Arc::clone(bake));
        (simulation.bake, simulation.prediction.source) = (Some(Arc::clone(&bake)), trial.source);
        Some((simulation, bake))
    };
    for order in orders.read() {
        match (order, simulation(), &findings) {
            (CheckOrder::CountPlayers, Some((simulation, _)), _) => {
                let conditions = format!("In {}, under {}:", trial.room_spec, trial.preset);
                capacity.clear();
                counting.start(move |report| {
                    let found =
                        Capacity::of(&simulation, |share| report(share, &"Filling the room"));
                    let found = found.map_err(Problem::new)?;
                    let trials = found.trials.iter().map(|trial| {
                        let (players, stops) = (trial.players, trial.stops_per_100m);
                        format!("{players} in it: {stops:.0} stops for 100 m")
                    });
                    Ok([conditions, found.to_string()]
                        .into_iter()
                        .chain(trials)
                        .collect())
                });
            }
            (CheckOrder::Start, Some((simulation, bake)), _) => {
                let mut study = Study::new(simulation);
                // Steer-to-centre runs beside the chosen controller, for scale.
                let mut contenders = vec![trial.controller, ControllerKind::S2c];
                contenders.dedup();
                study.contenders = contenders.into_iter().map(Into::into).collect();
                (study.title, study.walks) = (document.name(), Walks::generated(WALKS, METRES, 1));
                job.start(move |report| {
                    _ = report(0.0, &"Preparing the room");
                    let outcome = study.run(|fraction| report(fraction, &"Walking"));
                    Ok(Findings::new(bake, &outcome.map_err(Problem::new)?))
                });
            }
            (CheckOrder::SaveReport, .., Some(findings)) => {
                let path = document.level.with_extension("report.html");
                let name = path.file_name().unwrap_or_default().display();
                match redirect_files::write_atomic(&path, &findings.page) {
                    Ok(()) => flow.say(format!("Saved {name}")),
                    Err(error) => job.problem = Some(Problem::new(error)),
                }
            }
            _ => (*job, *counting) = default(),
        }
    }
}

/// Findings about another bake than the one on show are dropped.
fn collect(mut check: ResMut<Check>, baking: Res<Baking>, mut flow: ResMut<Workflow>) {
    check.findings.take_if(|old| !baking.shows(&old.bake));
    if let Some(Ok(findings)) = check.job.finish() {
        check.findings = Some(Arc::new(findings));
        flow.say("Checked the level");
    }
    if let Some(Ok(lines)) = check.counting.finish() {
        check.capacity = lines;
        flow.say("Counted the players");
    }
}

impl Findings {
    fn new(bake: Arc<Bake>, report: &Report) -> Self {
        let lines = report.outcomes().iter().map(|outcome| {
            let (stops, seconds) = (outcome.stops_per_100m(), outcome.seconds_per_100m());
            format!(
                "{}: {stops:.0} stops and {seconds:.0} s for 100 m",
                outcome.label
            )
        });
        let tiles = report.outcomes().iter().take(1).flat_map(|outcome| {
            let heat = &outcome.heat;
            let cells = heat.cells.iter().filter(|cell| cell.resets > 0);
            cells.map(|cell| Tile {
                centre: cell.centre.as_vec3(),
                size: heat.cell_size as f32,
                colour: Srgba::from_u8_array_no_alpha(heat.colour(cell)).into(),
            })
        });
        let tiles: Vec<_> = tiles.collect();
        let mut legend: Vec<_> = tiles.iter().map(|tile| tile.colour).collect();
        legend.sort_by(|a, b| b.luminance().total_cmp(&a.luminance()));
        legend.dedup();
        Self {
            bake,
            lines: lines.collect(),
            tiles,
            legend,
            page: report.to_html(),
        }
    }
}
