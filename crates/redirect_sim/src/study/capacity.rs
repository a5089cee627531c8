//! How many players fit in a room.

use std::fmt;
use std::ops::ControlFlow;

use redirect_steer::Braking;

use super::Walks;
use crate::{Network, SimError, Simulation, TraceRow, Traits};

/// The numbers of players that are tried, in order.
const COUNTS: [usize; 12] = [1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 24, 32];
/// The virtual metres that all of them walk together, and that each walks at least.
const METRES: f64 = 900.0;
const LEAST_METRES: f64 = 40.0;

/// How many players fit in a room, found by letting ever more synthetic people walk in it.
///
/// They fit while nobody touches, and they are stopped no more than [`Self::MOST_STOPS`] times in
/// 100 m. One always fits. It displays as one line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capacity {
    /// The most players that were found to fit. No more than 32 are tried.
    pub players: usize,
    /// Each number that was tried. The last may be too many.
    pub trials: Vec<Crowding>,
}

/// How a number of players fared in one room.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crowding {
    /// How many there were.
    pub players: usize,
    /// Each one's stops for every 100 virtual metres.
    pub stops_per_100m: f64,
    /// Their seconds for every 100 virtual metres.
    pub seconds_per_100m: f64,
    /// The fewest metres between two heads; infinite for one player.
    pub least_apart: f64,
}

impl Crowding {
    fn touches(&self) -> bool {
        self.least_apart < Braking::CONTACT_BETWEEN_HEADS
    }
}

impl Capacity {
    /// A stop every 4 m.
    pub const MOST_STOPS: f64 = 25.0;

    /// Tries a simulation's room, level, controller and limits, which takes seconds. `progress` is
    /// given a rough share of the work that is done, and may cancel.
    pub fn of(
        simulation: &Simulation,
        mut progress: impl FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Self, SimError> {
        let mut simulation = simulation.clone();
        if simulation.person.is_none() {
            simulation.person = Some(Traits::default());
            let limits = simulation.settings.limits;
            simulation.settings = redirect_steer::Preset::default().settings();
            simulation.settings.limits = limits;
        }
        simulation.prepare()?;
        let mut capacity = Self {
            players: 1,
            trials: Vec::new(),
        };
        for (index, players) in COUNTS.into_iter().enumerate() {
            let metres = (METRES / players as f64).max(LEAST_METRES);
            let walks = Walks::generated(players, metres, 0).group(
                0,
                players,
                simulation.bake.as_deref(),
            )?;
            let mut reported = -1.0;
            let watch = |rows: &[TraceRow]| {
                let walked = rows[0].walked.floor();
                if std::mem::replace(&mut reported, walked) == walked {
                    return ControlFlow::Continue(());
                }
                progress(1.0 - 0.75_f64.powf(index as f64 + walked / metres))
            };
            let controller = || simulation.controller.build();
            let run =
                match simulation.run_together_with(&walks, Network::default(), controller, watch) {
                    Err(SimError::TooCrowded { .. } | SimError::Stuck(_)) if players > 1 => break,
                    run => run?,
                };
            let trial = Crowding {
                players,
                stops_per_100m: run.stops_per_100m(),
                seconds_per_100m: run.seconds_per_100m(),
                least_apart: run.least_apart,
            };
            capacity.trials.push(trial);
            if trial.stops_per_100m > Self::MOST_STOPS || trial.touches() {
                break;
            }
            capacity.players = players;
        }
        Ok(capacity)
    }
}

impl fmt::Display for Capacity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let verb = if self.players == 1 {
            "player fits"
        } else {
            "players fit"
        };
        write!(f, "{} {verb}", self.players)?;
        for trial in self
            .trials
            .iter()
            .filter(|trial| trial.players >= self.players)
        {
            if trial.players == self.players {
                write!(f, ", with {:.0} stops per 100 m", trial.stops_per_100m)?;
            } else if trial.touches() {
                write!(f, "; {} come too near each other", trial.players)?;
            } else {
                write!(f, "; {} need {:.0}", trial.players, trial.stops_per_100m)?;
            }
        }
        Ok(())
    }
}
