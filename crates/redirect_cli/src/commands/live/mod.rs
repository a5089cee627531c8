//! `redirect live`: steers heads that another program moves, a line of JSON for each frame.

mod faults;
mod game;
mod protocol;
mod sharing;

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use redirect_core::NoResetZone;
use redirect_pipeline::{Input, Job, Pipeline};
use redirect_predict::Learned;
use redirect_sim::Simulation;
use redirect_steer::{ControllerKind, Event, Preset, ResetKind, Tracking};

use crate::level::LevelOptions;
use crate::obstacles::ObstacleOptions;
use crate::prediction::PredictionOptions;
use crate::steering::{SteeringOptions, open_level};
use crate::{Error, output, room};
use faults::Faults;
use protocol::{Head, LONGEST_LINE, Reply, Request, User};
use sharing::SharedRoom;

#[derive(clap::Args)]
pub struct Args {
    /// A level or its bake [default: none, and the controller steers blind]
    #[arg(value_name = "LEVEL|BAKE")]
    level: Option<PathBuf>,
    /// A size in metres such as 6x4, or a file: RON, OpenRDW, OpenRDW2 or SteamVR's .vrchap
    #[arg(long)]
    room: String,
    /// The controller, as for `simulate`
    #[arg(long, value_name = "NAME", default_value_t)]
    controller: ControllerKind,
    /// The reset, as for `simulate` [default: the controller's own]
    #[arg(long, value_name = "NAME")]
    reset: Option<ResetKind>,
    /// Let each user learn of the other heads this many seconds late, as over a network
    #[arg(long, value_name = "S", value_parser = sharing::delay, default_value_t = 0.0)]
    delay: f64,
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
    /// Also say where a lure should be, which leads the gaze through a reset
    #[arg(long, help_heading = "Resets")]
    lure: bool,
    #[command(flatten)]
    steering: SteeringOptions,
    #[command(flatten)]
    prediction: PredictionOptions,
    #[command(flatten)]
    level_options: LevelOptions,
    #[command(flatten)]
    obstacles: ObstacleOptions,
}

pub fn run(args: Args) -> Result<(), Error> {
    let mut players = Players {
        setup: args.setup()?,
        has_lure: args.lure,
        pipelines: Vec::new(),
        room: SharedRoom::new(args.delay),
        faults: Faults::default(),
    };
    let (mut stdin, mut stdout) = (io::stdin().lock(), io::stdout().lock());
    let (mut line, mut answer) = (Vec::new(), Vec::new());
    for number in 1_u64.. {
        line.clear();
        let mut limited = stdin.by_ref().take(LONGEST_LINE + 1);
        if limited.read_until(b'\n', &mut line)? == 0 {
            break;
        }
        let text = if line.len() as u64 <= LONGEST_LINE {
            let text = line.strip_prefix("\u{feff}".as_bytes());
            text.unwrap_or(&line).trim_ascii()
        } else if line.ends_with(b"\n") {
            &line
        } else {
            stdin.skip_until(b'\n')?;
            &line
        };
        if text.is_empty() {
            continue;
        }
        players.faults.line = number;
        let reply = match Request::parse(text) {
            Ok(request) => players.frame(&request)?,
            Err(problem) => players.stop_all(&problem),
        };
        answer.clear();
        serde_json::to_writer(&mut answer, &reply)?;
        answer.push(b'\n');
        stdout.write_all(&answer)?;
        stdout.flush()?;
    }
    players.verdict()
}

impl Args {
    /// A simulation is a checked room, level and settings, which is all that is needed of it here.
    fn setup(&self) -> Result<Simulation, Error> {
        let mut setup = Simulation::new(room::open(&self.room)?, self.controller);
        setup.settings = self.steering.applied_to(Preset::default().settings());
        setup.settings.reset = self.reset;
        setup.forecast = !self.no_forecast;
        setup.learned = self
            .learned
            .as_ref()
            .map(Learned::load)
            .transpose()?
            .map(Arc::new);
        setup.no_reset_zones = self.steering.no_reset_zone.clone();
        setup.validate()?;
        let level = open_level(self.level.as_deref(), &self.level_options)?;
        setup.bake = self.obstacles.carve_any(level)?;
        self.prediction.apply(&mut setup, false)?;
        setup.prepare()?;
        Ok(setup)
    }
}

/// The users, one for each place in the list of heads.
struct Players {
    setup: Simulation,
    has_lure: bool,
    pipelines: Vec<Pipeline>,
    room: SharedRoom,
    faults: Faults,
}

impl Players {
    fn stop_all(&mut self, problem: &str) -> Reply {
        self.faults.report(problem);
        let stopped = |user: &Pipeline| User::of(&user.redirector, None, self.has_lure);
        Reply {
            users: self.pipelines.iter().map(stopped).collect(),
        }
    }

    fn frame(&mut self, request: &Request) -> Result<Reply, Error> {
        for _ in self.pipelines.len()..request.head_count() {
            let pipeline = self.setup.pipeline(self.setup.controller.build())?;
            self.pipelines.push(pipeline);
        }
        let clock = self.faults.check_clock(request.dt());
        // A wrong length must not age the others' news, nor pass for a sudden stop.
        let dt = request.dt().filter(|_| clock.is_ok()).unwrap_or(f64::NAN);
        self.room.begin_frame(dt);
        let others = (request.others()).and_then(|others| self.room.track(&others));
        let shared = clock.and(others);
        let is_sound = shared
            .map_err(|problem| self.faults.report(&problem))
            .is_ok();

        let (mut users, mut news) = (Vec::new(), Vec::new());
        for (index, user) in self.pipelines.iter_mut().enumerate() {
            let mut input = Input::new(Tracking::new(dt, None));
            let zones = &self.setup.no_reset_zones;
            let read = (request.head(index))
                .and_then(|head| head.map_or(Ok(()), |head| apply(&head, user, &mut input, zones)));
            if let Err(problem) = &read {
                self.faults.report(&format!("head {index}: {problem}"));
            }
            let output = user.run(&input, Some(self.room.seat(index)), Job::run);
            if output.frame.events.contains(Event::RoomInDoubt) {
                output::note(format_args!(
                    "warning: line {}: head {index} jumped, so the room may have moved; it gets no gains until its next teleport",
                    self.faults.line
                ));
            }
            if input.teleport.is_some() {
                user.redirector.confirm_room();
            }
            let is_placed = user.redirector.real_head().is_some();
            if !is_placed && read.is_ok() {
                let problem = "has not been tracked yet, and is told to stop until it is";
                self.faults.warn(&format!("head {index} {problem}"));
            }
            let trusted = (is_sound && is_placed && read.is_ok()).then_some(&output);
            users.push(User::of(&user.redirector, trusted, self.has_lure));
            news.extend(output.presence);
        }
        self.room.end_frame(news);
        Ok(Reply { users })
    }

    fn verdict(&self) -> Result<(), Error> {
        self.faults.verdict()?;
        let is_unseen = |user: &Pipeline| user.redirector.real_head().is_none();
        match self.pipelines.iter().position(is_unseen) {
            Some(index) => Err(Error::new(format!(
                "head {index} was null in every frame; check its tracking"
            ))),
            None => Ok(()),
        }
    }
}

/// Puts a head and what it asks for into the frame's input. Its pose counts even if the rest is bad.
fn apply(
    head: &Head,
    user: &mut Pipeline,
    input: &mut Input,
    zones: &[NoResetZone],
) -> Result<(), String> {
    input.tracking.head = Some(head.pose());
    if let Some(teleport) = &head.teleport {
        (input.teleport, input.floor_y) = (Some(teleport.pose()?), teleport.y);
    }
    head.wishes.apply(&mut user.redirector, input, zones)
}
