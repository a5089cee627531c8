//! `redirect simulate`: redirected walks in a room, and their figures.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::DVec2;
use indicatif::{ProgressBar, ProgressStyle};
use redirect_core::Pose;
use redirect_files::{write_atomic, write_atomic_with};
use redirect_predict::Learned;
use redirect_sim::{
    Contender, Foresight, Outcome, Report, Run, Simulation, Study, StudyError, TraceRow, Traits,
    WalkerKind, Walks,
};
use redirect_steer::{ControllerKind, LoadedRoom, Preset, ResetKind, Room, SteerSettings};
use serde_json::json;

use super::simulate_game as game;
use crate::clips::load_gait;
use crate::level::LevelOptions;
use crate::obstacles::ObstacleOptions;
use crate::prediction::PredictionOptions;
use crate::steering::{SteeringOptions, open_level};
use crate::walk::WalkOptions;
use crate::{Error, output, room, values};

/// The steps of the progress bar.
const STEPS: u64 = 1000;

#[derive(clap::Args)]
pub struct Args {
    /// A level or its bake [default: none, and the controllers steer blind]
    #[arg(value_name = "LEVEL|BAKE")]
    level: Option<PathBuf>,
    /// A size in metres such as 6x4, or a file: RON, OpenRDW, OpenRDW2 or SteamVR's .vrchap
    #[arg(long)]
    room: String,
    /// Further rooms to compare, such as 4,5,8x6,10; a lone number is the side of a square
    #[arg(long, value_name = "SIZES", value_delimiter = ',')]
    sweep: Vec<String>,
    /// One or more of none, s2c, s2o, apf, arc, vis-poly, force, mpc, messinger, dynamic-apf and
    /// reactive-alignment, with commas between
    #[arg(
        long,
        value_name = "NAMES",
        value_delimiter = ',',
        default_value = "mpc"
    )]
    controller: Vec<ControllerKind>,
    /// One or more of two-to-one, centre, gradient, arc and planned [default: each controller's own]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    reset: Vec<ResetKind>,
    /// Give the planners no forecast of the walk
    #[arg(long)]
    no_forecast: bool,
    /// Forecast with what `redirect learn` saved
    #[arg(
        long,
        value_name = "FILE",
        requires = "level",
        conflicts_with = "no_forecast"
    )]
    learned: Option<PathBuf>,
    /// Follow this walk (t,x,z and optionally y, yaw and track) or head log; each track is a run
    #[arg(long, value_name = "CSV", conflicts_with_all = ["metres", "walks", "random_seed", "walker"])]
    walk: Option<PathBuf>,
    /// Walk this far between random places
    #[arg(long, value_name = "N", value_parser = values::positive, default_value_t = 1000.0)]
    metres: f64,
    /// Make this many walks of that length, in parallel
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000), default_value_t = 1)]
    walks: u16,
    /// The seed of the random places
    #[arg(long, value_name = "N", default_value_t = 0)]
    random_seed: u64,
    /// How the walker gets from place to place in a level
    #[arg(long, value_name = "NAME", value_parser = walker, default_value_t, requires = "level")]
    walker: WalkerKind,
    /// Let a synthetic person walk, who reacts late, under the plugin's marks and warning
    #[arg(long)]
    person: bool,
    /// Put this many players in the room at once, each on a walk of their own
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=64), default_value_t = 1)]
    users: u16,
    /// Let each of them learn of the others this many seconds late, as over a network
    #[arg(long, value_name = "S", value_parser = values::finite, requires = "users")]
    delay: Option<f64>,
    /// The real starting pose, in metres and radians [default: the room's clearest spot]
    #[arg(long, value_name = "X,Z,YAW", value_parser = values::numbers::<3>)]
    start: Option<[f64; 3]>,
    /// Steer so that the walk's last pose lies at this real pose, as at a real prop
    #[arg(long, value_name = "X,Z,YAW", value_parser = values::numbers::<3>, conflicts_with = "users", help_heading = "Resets")]
    end_at: Option<[f64; 3]>,
    /// Tell the planner the next place where the walk rests (goals), or the whole walk (path)
    #[arg(long, value_name = "WHAT", value_parser = foresight, conflicts_with = "no_forecast", help_heading = "Resets")]
    foresight: Option<Foresight>,
    /// Write a single run's frames to this file
    #[arg(long, value_name = "CSV")]
    trace: Option<PathBuf>,
    /// Write a single run's walk, with its yaw, to this file
    #[arg(long, value_name = "CSV")]
    save_walk: Option<PathBuf>,
    /// Write a page with charts, paths and heat maps to this file
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    steering: SteeringOptions,
    #[command(flatten)]
    prediction: PredictionOptions,
    #[command(flatten)]
    level_options: LevelOptions,
    #[command(flatten)]
    obstacles: ObstacleOptions,
    #[command(flatten)]
    walk_options: WalkOptions,
}

fn walker(name: &str) -> Result<WalkerKind, String> {
    let found = WalkerKind::ALL.iter().find(|kind| kind.name() == name);
    found.copied().ok_or_else(|| {
        let names: Vec<_> = WalkerKind::ALL.iter().map(|kind| kind.name()).collect();
        format!("choose from {}", names.join(", "))
    })
}

fn foresight(name: &str) -> Result<Foresight, String> {
    match name {
        "goals" => Ok(Foresight::Goals),
        "path" => Ok(Foresight::Path),
        _ => Err("choose from goals, path".to_owned()),
    }
}

pub fn run(args: Args) -> Result<(), Error> {
    let study = args.study()?;
    args.check_outputs(study.runs())?;
    let report = match &args.trace {
        Some(path) => run_traced(&study, path)?,
        None => run_with_progress(&study)?,
    };
    // The figures come first, so that a file that cannot be saved does not cost them.
    let printed = if args.json {
        output::json_line(&game::add_to_json(
            as_json(&report),
            &study.simulation,
            &report,
        ))
    } else {
        output::line(report.to_table() + &game::lines(&study.simulation, &report))
    };
    if let Some(path) = &args.save_walk
        && let Some(walk) = study.walks.first(study.simulation.bake.as_deref())
    {
        walk?.save(path)?;
    }
    if let Some(path) = &args.report {
        write_atomic(path, args.page(study, report).as_bytes())?;
        output::note(format_args!("saved {}", path.display()));
    }
    printed
}

impl Args {
    fn study(&self) -> Result<Study, Error> {
        let mut study = Study::new(self.simulation()?);
        if let Some(name) = self
            .level
            .as_ref()
            .or(self.walk.as_ref())
            .and_then(|path| path.file_stem())
        {
            study.title = name.to_string_lossy().trim_end_matches(".bake").to_owned();
        }
        study.users = self.users.into();
        study.network.delay = self.delay.unwrap_or_default();
        study.contenders.clear();
        for contender in self.controller.iter().copied().map(Contender::from) {
            let with_each = self
                .reset
                .iter()
                .map(|&reset| contender.clone().with_reset(reset));
            study.contenders.extend(with_each);
            study
                .contenders
                .extend(self.reset.is_empty().then_some(contender));
        }
        for size in &self.sweep {
            study.sweep.push(Arc::new(match size.trim().parse() {
                Ok(side) => Room::rectangle(side, side)?,
                Err(_) => room::open(size)?,
            }));
        }
        study.walks = match &self.walk {
            Some(path) => Walks::Recorded(self.walk_options.read(path)?),
            None if self.is_by_footsteps() && self.prediction.gait.is_some() => {
                let gait = load_gait(self.prediction.gait.as_deref())?;
                Walks::with_gait(
                    gait,
                    usize::from(self.walks) * study.users,
                    self.metres,
                    self.random_seed,
                )
            }
            None => Walks::Generated {
                walker: self.walker,
                count: usize::from(self.walks) * study.users,
                metres: self.metres,
                seed: self.random_seed,
            },
        };
        Ok(study)
    }

    fn check_outputs(&self, runs: usize) -> Result<(), Error> {
        if runs > 1 && (self.trace.is_some() || self.save_walk.is_some()) {
            return Err(Error::new(format!(
                "--trace and --save-walk are for a single run, and this is {runs}; give one \
                 controller, one room, one user and one walk with one track"
            )));
        }
        let inputs = [
            &self.level,
            &self.walk,
            &self.learned,
            &self.obstacles.obstacles,
            &self.prediction.gait,
        ]
        .into_iter()
        .flatten();
        let mut taken: Vec<_> = inputs
            .map(PathBuf::as_path)
            .chain([LoadedRoom::file_of(&self.room)])
            .collect();
        for path in [&self.trace, &self.save_walk, &self.report]
            .into_iter()
            .flatten()
        {
            output::refuse_to_overwrite(path, &taken)?;
            taken.push(path);
        }
        Ok(())
    }

    fn use_person(&self, simulation: &mut Simulation) {
        let mut traits = Traits::default();
        traits.seed = self.random_seed;
        simulation.person = Some(traits);
        simulation.settings = self.steering.applied_to(Preset::default().settings());
    }

    /// A designer's page opens with what a person can expect, whoever walked.
    fn page(&self, mut study: Study, report: Report) -> String {
        if self.person {
            return report.to_html();
        }
        self.use_person(&mut study.simulation);
        study.sweep.clear();
        let report = match run_with_progress(&study) {
            Ok(people) => report.with_people(&people),
            Err(error) => {
                output::note(format_args!(
                    "warning: the report has no figures for people: {error}"
                ));
                report
            }
        };
        report.to_html()
    }

    fn simulation(&self) -> Result<Simulation, Error> {
        let mut simulation = Simulation::new(room::open(&self.room)?, self.controller[0]);
        simulation.settings = self.steering.applied_to(SteerSettings::simulated());
        if self.person {
            self.use_person(&mut simulation);
        }
        simulation.forecast = !self.no_forecast;
        simulation.learned = self
            .learned
            .as_ref()
            .map(Learned::load)
            .transpose()?
            .map(Arc::new);
        simulation.start = (self.start).map(|[x, z, yaw]| Pose::new(DVec2::new(x, z), yaw));
        simulation.end_at = (self.end_at).map(|[x, z, yaw]| Pose::new(DVec2::new(x, z), yaw));
        simulation.foresight = self.foresight.unwrap_or_default();
        simulation.no_reset_zones = self.steering.no_reset_zone.clone();
        simulation.validate()?;
        simulation.bake = self
            .obstacles
            .carve_any(open_level(self.level.as_deref(), &self.level_options)?)?;
        self.prediction
            .apply(&mut simulation, self.is_by_footsteps())?;
        Ok(simulation)
    }

    fn is_by_footsteps(&self) -> bool {
        self.walk.is_none() && self.walker == WalkerKind::Footsteps
    }
}

/// The bar shows only on a terminal.
fn run_with_progress(study: &Study) -> Result<Report, Error> {
    let style = ProgressStyle::with_template("simulating {wide_bar} {percent:>3}%, {eta} left")?;
    let bar = ProgressBar::new(STEPS).with_style(style);
    let report = study.run(|share| {
        bar.set_position((share * STEPS as f64) as u64);
        ControlFlow::Continue(())
    });
    bar.finish_and_clear();
    Ok(report?)
}

/// Streams the trace to its file, which is only replaced if the run succeeds.
fn run_traced(study: &Study, path: &Path) -> Result<Report, Error> {
    let mut outcome = Err(StudyError::Cancelled);
    let saved = write_atomic_with(path, |file| {
        let mut written = writeln!(file, "{}", TraceRow::HEADER);
        outcome = study.run_first(|row| {
            if written.is_err() {
                return ControlFlow::Break(());
            }
            written = writeln!(file, "{row}");
            ControlFlow::Continue(())
        });
        written?;
        outcome
            .as_ref()
            .map(drop)
            .map_err(|_| std::io::ErrorKind::Other.into())
    });
    match (outcome, saved) {
        (Ok(_) | Err(StudyError::Cancelled), Err(unsaved)) => Err(unsaved.into()),
        (outcome, _) => Ok(outcome?),
    }
}

fn as_json(report: &Report) -> serde_json::Value {
    let (mut runs, mut summary) = (Vec::new(), Vec::new());
    for outcome in report.outcomes() {
        runs.extend(
            outcome.runs().enumerate().map(|(index, (track, run))| {
                run_as_json(outcome, track, index % outcome.users, run)
            }),
        );
        summary.push(json!({
            "room": outcome.room_name(),
            "controller": outcome.label,
            "reset": outcome.reset.name(),
            "resets": outcome.resets,
            "metres": outcome.metres,
            "resets_per_100m": outcome.rate,
            "stops_per_100m": outcome.stops_per_100m(),
            "seconds_per_100m": outcome.seconds_per_100m(),
            "median_metres_between_resets": outcome.metres_between_resets(0.5),
            "least_clearance": outcome.least_clearance,
            "users": outcome.users,
            "least_apart": outcome.least_apart,
            "gain_use": outcome.gain_use,
        }));
    }
    json!({ "runs": runs, "summary": summary })
}

fn run_as_json(outcome: &Outcome, track: &str, user: usize, run: &Run) -> serde_json::Value {
    json!({
        "controller": run.controller,
        "reset": run.reset.name(),
        "room": outcome.room_name(),
        "track": track,
        "user": user,
        "resets": run.resets,
        "early_resets": run.early_resets(),
        "metres": run.metres,
        "resets_per_100m": run.resets_per_100m(),
        "stops": run.stops,
        "stops_per_100m": run.stops_per_100m(),
        "seconds_per_100m": run.seconds_per_100m(),
        "real_metres": run.real_metres,
        "seconds": run.seconds,
        "least_clearance": run.least_clearance,
        "gain_use": run.gain_use,
    })
}
