//! `redirect live`: steers heads that another program moves, a line of JSON for each frame.

mod game;
mod protocol;
mod sharing;

use std::io::{self, BufRead, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use redirect_pipeline::{Input, Job, Pipeline};
use redirect_predict::Learned;
use redirect_sim::Simulation;
use redirect_steer::{ControllerKind, Event, Preset, ResetKind, Room, Tracking};

use crate::level::LevelOptions;
use crate::prediction::PredictionOptions;
use crate::steering::{FARTHEST, SteeringOptions, open_level};
use crate::{Error, output};
use protocol::{Reply, Request, User};
use sharing::SharedRoom;

/// The most bytes in a line, and the most heads.
const LONGEST_LINE: u64 = 65_536;
const MOST_HEADS: usize = 64;

#[derive(clap::Args)]
pub struct Args {
    /// A level or its bake [default: none, and the controller steers blind]
    #[arg(value_name = "LEVEL|BAKE")]
    level: Option<PathBuf>,
    /// A size in metres such as 6x4, a RON file, or OpenRDW's text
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
}

pub fn run(args: Args) -> Result<(), Error> {
    let mut players = Players {
        setup: args.setup()?,
        has_lure: args.lure,
        pipelines: Vec::new(),
        room: SharedRoom::new(args.delay),
    };
    let (mut stdin, mut stdout) = (io::stdin().lock(), io::stdout().lock());
    let (mut line, mut answer) = (Vec::new(), Vec::new());
    for number in 1_u64.. {
        line.clear();
        if stdin
            .by_ref()
            .take(LONGEST_LINE + 1)
            .read_until(b'\n', &mut line)?
            == 0
        {
            break;
        }
        let at_line = |problem: String| Error::new(format!("line {number}: {problem}"));
        let Some(request) = parse(&line).map_err(at_line)? else {
            continue;
        };
        answer.clear();
        serde_json::to_writer(
            &mut answer,
            &players.frame(&request, number).map_err(at_line)?,
        )?;
        answer.push(b'\n');
        stdout.write_all(&answer)?;
        stdout.flush()?;
    }
    Ok(())
}

impl Args {
    /// A simulation is a checked room, level and settings, which is all that is needed of it here.
    fn setup(&self) -> Result<Simulation, Error> {
        let mut setup = Simulation::new(Room::from_spec(&self.room)?, self.controller);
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
        setup.bake = open_level(self.level.as_deref(), &self.level_options)?;
        self.prediction.apply(&mut setup, false)?;
        setup.prepare()?;
        Ok(setup)
    }
}

/// `None` for a blank line.
fn parse(line: &[u8]) -> Result<Option<Request>, String> {
    if line.len() as u64 > LONGEST_LINE {
        return Err(format!(
            "it is longer than {LONGEST_LINE} bytes; send one frame on each line"
        ));
    }
    let line = line
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(line)
        .trim_ascii();
    if line.is_empty() {
        return Ok(None);
    }
    let request: Request = serde_json::from_slice(line).map_err(|error| {
        let problem = error.to_string().replace(" at line 1 column", " at column");
        format!(r#"{problem}; a frame is UTF-8 such as {{"dt":0.014,"heads":[{{"x":0,"z":0,"yaw":0}}]}}"#)
    })?;
    if request.dt < 0.0 {
        return Err(format!(
            "dt is {}; give the seconds since the last frame",
            request.dt
        ));
    }
    if request.heads.len() > MOST_HEADS {
        return Err(format!(
            "it has {} heads; at most {MOST_HEADS} share a room",
            request.heads.len()
        ));
    }
    Ok(Some(request))
}

/// The users, one for each place in the list of heads.
struct Players {
    setup: Simulation,
    has_lure: bool,
    pipelines: Vec<Pipeline>,
    room: SharedRoom,
}

impl Players {
    fn frame(&mut self, request: &Request, number: u64) -> Result<Reply, String> {
        let (heads, known) = (request.heads.len(), self.pipelines.len());
        if heads < known {
            return Err(format!(
                "it has {heads} heads after {known}; send null for one that is not tracked"
            ));
        }
        for _ in known..heads {
            self.pipelines.push(
                self.setup
                    .pipeline(self.setup.controller.build())
                    .map_err(|error| error.to_string())?,
            );
        }
        self.room
            .begin_frame(request.dt, request.others.as_deref())?;
        for (index, (pipeline, head)) in self.pipelines.iter_mut().zip(&request.heads).enumerate() {
            self.room.inform(index, &mut pipeline.redirector);
            let mut input = Input::new(Tracking::new(
                request.dt,
                head.as_ref().map(|head| head.pose()),
            ));
            if let Some(head) = head {
                (head.wishes)
                    .apply(
                        &mut pipeline.redirector,
                        &mut input,
                        &self.setup.no_reset_zones,
                    )
                    .map_err(|problem| format!("head {index}: {problem}"))?;
            }
            if let Some(teleport) = head.as_ref().and_then(|head| head.teleport.as_ref()) {
                let goal = teleport.pose();
                if goal.position.abs().max_element().max(goal.yaw.abs()) > FARTHEST {
                    return Err(format!(
                        "the teleport of head {index} is beyond {FARTHEST}; give metres and radians"
                    ));
                }
                (input.teleport, input.floor_y) = (Some(goal), teleport.y);
            }
            if pipeline
                .frame(&input, Job::run)
                .events
                .contains(Event::RoomInDoubt)
            {
                output::note(format_args!(
                    "warning: line {number}: head {index} jumped, so the room may have moved; it gets no gains until its next teleport"
                ));
            }
            if input.teleport.is_some() {
                pipeline.redirector.confirm_room();
            }
        }
        let redirectors = self.pipelines.iter().map(|pipeline| &pipeline.redirector);
        self.room.end_frame(redirectors.clone());
        Ok(Reply {
            users: redirectors
                .map(|user| User::of(user, self.has_lure))
                .collect(),
        })
    }
}
