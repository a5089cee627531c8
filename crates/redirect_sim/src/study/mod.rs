//! Many runs at once.

mod capacity;
mod contender;
mod walks;

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use redirect_steer::{ControllerKind, Room};

pub use self::capacity::{Capacity, Crowding};
pub use self::contender::Contender;
pub use self::walks::Walks;
use crate::foresight::Informant;
use crate::player::Player;
use crate::report::{HeatGrid, Trial};
use crate::together::starts_apart;
use crate::{Foresight, Network, Outcome, Report, SimError, Simulation, TraceRow};

/// Frames between calls of the progress callback.
const FRAMES_PER_REPORT: u32 = 512;

/// Why a [`Study`] gave no report.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum StudyError {
    /// There is no contender, or no walk.
    #[error("there is nothing to simulate; give at least one controller and one walk")]
    Empty,
    /// A room does not suit the settings, or a run failed.
    #[error("{place}: {error}")]
    Failed {
        /// The room, and the track if a run failed.
        place: String,
        /// What went wrong.
        error: SimError,
    },
    /// The caller stopped it.
    #[error("the study was cancelled")]
    Cancelled,
}

/// Every contender on every walk in every room, in parallel. The report is the same on any number
/// of threads.
///
/// ```
/// use std::ops::ControlFlow;
/// use redirect_sim::{Simulation, Study, Walks};
/// use redirect_steer::{ControllerKind, Room};
///
/// let mut study = Study::new(Simulation::new(Room::rectangle(6.0, 6.0)?, ControllerKind::None));
/// study.contenders.push(ControllerKind::Apf.into());
/// study.walks = Walks::generated(4, 200.0, 7);
/// let report = study.run(|_fraction| ControlFlow::Continue(()))?;
/// let [none, apf] = report.outcomes() else { unreachable!() };
/// assert!(apf.rate.high < none.rate.low);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Study {
    /// The report's heading, such as the level's name.
    pub title: String,
    /// The level, the main room and the settings.
    pub simulation: Simulation,
    /// The controllers to compare; at first only the simulation's.
    pub contenders: Vec<Contender>,
    /// Further rooms, to see how size matters. Walks in them start at the centre.
    pub sweep: Vec<Arc<Room>>,
    /// The walks; at first 8 of 250 m.
    pub walks: Walks,
    /// How many players share the room; at first 1. They take the walks so many at a time, and the
    /// first walks again if those do not go round.
    pub users: usize,
    /// How news travels between them.
    pub network: Network,
}

impl Study {
    /// A study of one simulation's controller in its room.
    pub fn new(simulation: Simulation) -> Self {
        Self {
            title: "Simulated walks".to_owned(),
            contenders: vec![simulation.controller.into()],
            simulation,
            sweep: Vec::new(),
            walks: Walks::generated(8, 250.0, 0),
            users: 1,
            network: Network::default(),
        }
    }

    /// How many runs it takes.
    pub fn runs(&self) -> usize {
        (self.rooms().len() * self.contenders.len())
            .saturating_mul(self.groups().saturating_mul(self.users))
    }

    fn groups(&self) -> usize {
        self.walks.count().div_ceil(self.users.max(1))
    }

    /// Runs it on rayon's threads. `progress` is called from all of them with the share that is
    /// done, from 0 to 1, and may cancel.
    pub fn run(
        &self,
        progress: impl Fn(f64) -> ControlFlow<()> + Sync,
    ) -> Result<Report, StudyError> {
        let rooms = self.checked_rooms()?;
        let passes = (rooms.len() * self.contenders.len()) as f64;
        let meter = Meter::new(
            passes * self.walks.metres() * self.groups() as f64 / self.walks.count() as f64,
            &progress,
        );
        let in_room = |mut simulation: Simulation| {
            let case = |contender| meter.unless_stopped(|| Self::case(&mut simulation, contender));
            let cases: Vec<_> = self.contenders.iter().map(case).collect();
            let outcome = |(case, contender): (Result<Simulation, StudyError>, &Contender)| {
                let case = case?;
                let trial = |walk| {
                    meter.unless_stopped(|| self.trial(&case, contender, walk, meter.watcher()))
                };
                let trials = all_or_cause((0..self.groups()).into_par_iter().map(trial).collect())?;
                Ok(Outcome::new(&case, &*contender.controller(), trials))
            };
            cases
                .into_par_iter()
                .zip(&self.contenders)
                .map(outcome)
                .collect::<Vec<_>>()
        };
        let outcomes = all_or_cause(rooms.into_par_iter().flat_map(in_room).collect())?;
        // There is nothing left to cancel.
        let _ = progress(1.0);
        Ok(self.report(outcomes))
    }

    /// Runs only the first contender on the first walk in the main room, on this thread, and shows
    /// each of the first player's frames to `watch`, which may cancel.
    pub fn run_first(
        &self,
        watch: impl FnMut(&TraceRow) -> ControlFlow<()>,
    ) -> Result<Report, StudyError> {
        let mut simulation = self.checked_rooms()?.swap_remove(0);
        let contender = &self.contenders[0];
        let case = Self::case(&mut simulation, contender)?;
        let trial = self.trial(&case, contender, 0, watch)?;
        Ok(self.report(vec![Outcome::new(
            &case,
            &*contender.controller(),
            vec![trial],
        )]))
    }

    /// The main room, then those of the sweep that differ from it and from each other.
    fn rooms(&self) -> Vec<Simulation> {
        let mut rooms = vec![self.simulation.clone()];
        for room in &self.sweep {
            if rooms.iter().all(|known| known.room != *room) {
                rooms.push(Simulation {
                    room: Arc::clone(room),
                    start: None,
                    ..self.simulation.clone()
                });
            }
        }
        rooms
    }

    fn checked_rooms(&self) -> Result<Vec<Simulation>, StudyError> {
        if self.contenders.is_empty() || self.walks.count() == 0 || self.users == 0 {
            return Err(StudyError::Empty);
        }
        let rooms = self.rooms();
        rooms
            .iter()
            .try_for_each(|room| self.check(room).map_err(|error| failure(room, None, error)))?;
        Ok(rooms)
    }

    fn check(&self, room: &Simulation) -> Result<(), SimError> {
        room.validate()?;
        self.network.validate()?;
        if self.users > 1 {
            starts_apart(room, self.users)?;
        }
        Ok(())
    }

    /// A contender's simulation. The room's precomputation stays in `shared` for the next.
    fn case(shared: &mut Simulation, contender: &Contender) -> Result<Simulation, StudyError> {
        let mut case = shared.clone();
        case.controller = contender.kind.unwrap_or(ControllerKind::None);
        case.settings.reset = contender.reset.or(case.settings.reset);
        case.forecast &= contender.forecast;
        case.prepare()
            .map_err(|error| failure(shared, None, error))?;
        shared.prepared = case.prepared.clone().or(shared.prepared.take());
        Ok(case)
    }

    fn trial(
        &self,
        case: &Simulation,
        contender: &Contender,
        index: usize,
        mut watch: impl FnMut(&TraceRow) -> ControlFlow<()>,
    ) -> Result<Trial, StudyError> {
        let indices = (index * self.users..).take(self.users);
        let tracks: Vec<_> = indices
            .map(|walk| self.walks.track(walk % self.walks.count()))
            .collect();
        let run = || {
            let walks = self.walks.group(index, self.users, case.bake.as_deref())?;
            if let [walk] = &walks[..] {
                let mut player =
                    Player::new(case, walk, case.start_pose(), contender.controller())?;
                if case.foresight == Foresight::Goals {
                    let goals = self.walks.goals(index, case.bake.as_deref());
                    player.informant = Informant::new(walk, case, &goals);
                }
                return Ok((vec![player.run(watch)?], None));
            }
            let (controller, watch) = (
                || contender.controller(),
                |rows: &[TraceRow]| watch(&rows[0]),
            );
            let shared = case.run_together_with(&walks, self.network, controller, watch)?;
            Ok((shared.players, Some(shared.least_apart)))
        };
        let (mut runs, least_apart) =
            run().map_err(|error| failure(case, Some(&tracks.join(", ")), error))?;
        let heat = runs.iter().map(|run| HeatGrid::both(case, run)).collect();
        if index > 0 {
            runs.iter_mut().for_each(|run| run.path = Vec::new());
        }
        Ok(Trial {
            tracks,
            runs,
            heat,
            least_apart,
        })
    }

    fn report(&self, outcomes: Vec<Outcome>) -> Report {
        let mut walks = self.walks.describe(self.simulation.bake.is_some());
        if self.users > 1 {
            walks += &format!(
                ", by {} players at a time until the first arrives",
                self.users
            );
        }
        Report::new(self.title.clone(), walks, &self.simulation, outcomes)
    }
}

fn failure(case: &Simulation, track: Option<&str>, error: SimError) -> StudyError {
    let room = crate::report::room_name(&case.room);
    let place = track.map_or_else(
        || format!("room {room}"),
        |track| format!("room {room}, track {track}"),
    );
    match error {
        SimError::Cancelled => StudyError::Cancelled,
        error => StudyError::Failed { place, error },
    }
}

/// A failure cancels the other runs, so it is reported in preference to their cancellation.
fn all_or_cause<T>(results: Vec<Result<T, StudyError>>) -> Result<Vec<T>, StudyError> {
    let mut errors = results.iter().filter_map(|result| result.as_ref().err());
    match errors.find(|&error| *error != StudyError::Cancelled) {
        Some(cause) => Err(cause.clone()),
        None => results.into_iter().collect(),
    }
}

/// Adds up the metres that all threads have walked.
struct Meter<'a> {
    total: f64,
    millimetres: AtomicU64,
    is_stopped: AtomicBool,
    progress: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync),
}

impl<'a> Meter<'a> {
    fn new(total: f64, progress: &'a (dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Self {
        Self {
            total,
            millimetres: AtomicU64::new(0),
            is_stopped: AtomicBool::new(false),
            progress,
        }
    }

    fn watcher(&self) -> impl FnMut(&TraceRow) -> ControlFlow<()> {
        let (mut frames, mut counted) = (0_u32, 0_u64);
        move |row| {
            if frames == 0 && !self.is_stopped.load(Relaxed) {
                let step = ((row.walked * 1e3) as u64).saturating_sub(counted);
                counted += step;
                let done = (self.millimetres.fetch_add(step, Relaxed) + step) as f64 / 1e3;
                let share = (done / self.total.max(f64::MIN_POSITIVE)).min(1.0);
                self.is_stopped
                    .fetch_or((self.progress)(share).is_break(), Relaxed);
            }
            frames = (frames + 1) % FRAMES_PER_REPORT;
            if self.is_stopped.load(Relaxed) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
    }

    /// Does a job, and stops all others if it fails.
    fn unless_stopped<T>(
        &self,
        job: impl FnOnce() -> Result<T, StudyError>,
    ) -> Result<T, StudyError> {
        let result = if self.is_stopped.load(Relaxed) {
            Err(StudyError::Cancelled)
        } else {
            job()
        };
        self.is_stopped.fetch_or(result.is_err(), Relaxed);
        result
    }
}
