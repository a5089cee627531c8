//! Several walkers in one room.

mod network;
mod starts;

use std::ops::ControlFlow;

use redirect_core::Walk;
use redirect_steer::Controller;

use crate::player::Player;
use crate::run::ratio;
use crate::{Run, SimError, Simulation, TraceRow};
pub use network::Network;
use network::Traffic;
pub use starts::starts;
pub(crate) use starts::starts_apart;

/// The figures of walkers who shared a room.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SharedRun {
    /// Each one's run, up to the moment at which the first arrived.
    pub players: Vec<Run>,
    /// The fewest metres between two heads; infinite for a lone walker.
    pub least_apart: f64,
    /// The most seconds for which anyone was kept from their walk.
    pub longest_stop: f64,
    /// How often someone's connection was lost.
    pub dropouts: usize,
}

impl SharedRun {
    /// The virtual metres that all of them walked.
    pub fn metres(&self) -> f64 {
        self.players.iter().map(|run| run.metres).sum()
    }

    /// Stops for every 100 of those metres.
    pub fn stops_per_100m(&self) -> f64 {
        let stops: usize = self.players.iter().map(|run| run.stops).sum();
        ratio(100.0 * stops as f64, self.metres())
    }

    /// Seconds for every 100 of those metres, stops included.
    pub fn seconds_per_100m(&self) -> f64 {
        let seconds: f64 = self.players.iter().map(|run| run.seconds).sum();
        ratio(100.0 * seconds, self.metres())
    }
}

impl Simulation {
    /// Walks each walk by a walker of its own, all in the one room, until the first arrives, so
    /// that the room is full throughout. Each is steered by themselves, from what the network
    /// brings. The first has the simulation's [`start`](Self::start), if it has one.
    ///
    /// ```
    /// use redirect_sim::{Network, Simulation, wander};
    /// use redirect_steer::{ControllerKind, Preset, Room};
    ///
    /// let simulation = Simulation::new(Room::rectangle(8.0, 8.0)?, ControllerKind::DynamicApf);
    /// let walks = [wander(50.0, 1)?, wander(50.0, 2)?];
    /// let run = simulation.with_person(Preset::Arena).run_together(&walks, Network::default())?;
    /// assert!(run.least_apart > 0.6);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run_together(&self, walks: &[Walk], network: Network) -> Result<SharedRun, SimError> {
        let controller = || self.controller.build();
        self.run_together_with(walks, network, controller, |_| ControlFlow::Continue(()))
    }

    /// The same under any controller. It shows everyone's frame to `watch`, which may cancel.
    pub fn run_together_with(
        &self,
        walks: &[Walk],
        network: Network,
        controller: impl Fn() -> Box<dyn Controller>,
        mut watch: impl FnMut(&[TraceRow]) -> ControlFlow<()>,
    ) -> Result<SharedRun, SimError> {
        network.validate()?;
        let (starts, mut simulation) = (starts_apart(self, walks.len())?, self.clone());
        let mut players = Vec::new();
        for (walk, start) in walks.iter().zip(starts) {
            let player = Player::new(&simulation, walk, start, controller())?;
            simulation.prepared = player.user.redirector.prepared_room().cloned();
            if let Some(traits) = &mut simulation.person {
                // Two who are given the same walk are still two people.
                traits.seed = traits.seed.wrapping_add(1);
            }
            players.push(player);
        }
        let mut traffic = Traffic::new(network, players.len());
        let (mut least_apart, mut longest_stop) = (f64::INFINITY, 0.0_f64);
        let (mut rows, mut is_over) = (Vec::new(), players.is_empty());
        while !is_over {
            traffic.advance();
            rows.clear();
            for (index, player) in players.iter_mut().enumerate() {
                player
                    .user
                    .redirector
                    .set_cut_off(traffic.is_cut_off(index));
                let (row, output) = player.frame(Some(traffic.seat(index)));
                output
                    .presence
                    .inspect(|presence| traffic.send(index, presence));
                let apart =
                    |other: &TraceRow| other.real_head.position.distance(row.real_head.position);
                least_apart = rows.iter().map(apart).fold(least_apart, f64::min);
                longest_stop = longest_stop.max(player.waited);
                is_over |= player.has_arrived()?;
                rows.push(row);
            }
            if watch(&rows).is_break() {
                return Err(SimError::Cancelled);
            }
        }
        Ok(SharedRun {
            players: players.into_iter().map(Player::finish).collect(),
            least_apart,
            longest_stop,
            dropouts: traffic.dropouts,
        })
    }
}
