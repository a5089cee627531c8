//! A simulated network between the walkers in a room.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_pipeline::Seat;
use redirect_steer::{PlayerId, Presence, Roster, SettingsError};

use crate::FRAME_TIME;

/// Frames between two messages of a player over a network.
const SEND_EVERY: u64 = 3;

/// How news travels between simulated players. By default they are in one process, and none is
/// late or lost.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// Seconds that every message takes, up to 0.3, beyond which players count as cut off.
    pub delay: f64,
    /// The most seconds more that one takes, which its receiver is not told.
    pub jitter: f64,
    /// The share of messages that are lost.
    pub loss: f64,
    /// How often in a minute each player loses their connection, and for how many seconds at most.
    pub dropouts_a_minute: f64,
    /// See [`Self::dropouts_a_minute`].
    pub longest_dropout: f64,
    /// The seed of all that is left to chance.
    pub seed: u64,
}

impl Network {
    /// Checks that every value is in its range.
    pub fn validate(&self) -> Result<(), SettingsError> {
        let values = [
            ("delay", self.delay, 0.3),
            ("jitter", self.jitter, 1.0),
            ("loss", self.loss, 0.9),
            ("dropouts_a_minute", self.dropouts_a_minute, 60.0),
            ("longest_dropout", self.longest_dropout, 300.0),
        ];
        let mut wrong = values
            .into_iter()
            .filter(|(_, value, max)| !(0.0..=*max).contains(value));
        wrong.next().map_or(Ok(()), |(name, value, max)| {
            Err(SettingsError::OutOfRange {
                name,
                value,
                min: 0.0,
                max,
            })
        })
    }

    fn is_perfect(&self) -> bool {
        self.delay + self.jitter + self.loss + self.dropouts_a_minute == 0.0
    }
}

/// The messages under way.
pub(super) struct Traffic {
    network: Network,
    rng: Pcg64,
    frame: u64,
    ends: Vec<End>,
    pub dropouts: usize,
}

/// One player's process.
#[derive(Clone, Default)]
struct End {
    roster: Roster,
    /// Each message with the times at which it was sent and arrives.
    inbox: Vec<(Presence, f64, f64)>,
    /// When the latest of their own messages that came back was sent.
    echo: f64,
    offline_until: f64,
}

impl Traffic {
    pub fn new(network: Network, players: usize) -> Self {
        Self {
            network,
            rng: Pcg64::seed_from_u64(network.seed),
            frame: 0,
            // In one process they share a roster.
            ends: vec![End::default(); if network.is_perfect() { 1 } else { players }],
            dropouts: 0,
        }
    }

    fn time(&self) -> f64 {
        self.frame as f64 * FRAME_TIME
    }

    pub fn advance(&mut self) {
        self.frame += 1;
        let (time, network) = (self.time(), self.network);
        for (end, own) in self.ends.iter_mut().zip((0..).map(PlayerId)) {
            end.roster.advance(FRAME_TIME);
            let is_online = time >= end.offline_until;
            if is_online
                && self
                    .rng
                    .random_bool(network.dropouts_a_minute / 60.0 * FRAME_TIME)
            {
                end.offline_until = time + self.rng.random::<f64>() * network.longest_dropout;
                self.dropouts += 1;
            }
            for (presence, sent, _) in end.inbox.extract_if(.., |message| message.2 <= time) {
                if is_online && presence.player == own {
                    end.echo = end.echo.max(sent);
                } else if is_online {
                    // What a roster refuses is as good as lost.
                    _ = end.roster.hear(&presence, network.delay.max(FRAME_TIME));
                }
            }
        }
    }

    /// The index of a player's process.
    fn end_of(&self, player: usize) -> usize {
        player.min(self.ends.len() - 1)
    }

    pub fn seat(&self, player: usize) -> Seat<'_> {
        Seat::new(
            &self.ends[self.end_of(player)].roster,
            PlayerId(player as u64),
        )
    }

    pub fn is_cut_off(&self, player: usize) -> bool {
        let unheard_for = self.time() - self.ends[self.end_of(player)].echo;
        unheard_for > Presence::CUT_OFF && !self.network.is_perfect()
    }

    pub fn send(&mut self, player: usize, &presence: &Presence) {
        let (time, network) = (self.time(), self.network);
        if !network.is_perfect() && !(self.frame + player as u64).is_multiple_of(SEND_EVERY) {
            return;
        }
        let own = self.end_of(player);
        _ = self.ends[own].roster.hear(&presence, 0.0);
        if network.is_perfect() || time < self.ends[own].offline_until {
            return;
        }
        for end in &mut self.ends {
            if !self.rng.random_bool(network.loss) {
                let arrives = time + network.delay + self.rng.random::<f64>() * network.jitter;
                end.inbox.push((presence, time, arrives));
            }
        }
    }
}
