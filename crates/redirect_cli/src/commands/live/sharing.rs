//! What the heads of `redirect live` know of each other, and of the things that are not steered.

use std::collections::VecDeque;

use glam::DVec2;
use redirect_pipeline::Seat;
use redirect_steer::{PlayerId, Presence, Roster};
use serde::Deserialize;

/// The most things in `others`, and the id of the first.
const MOST_OTHERS: usize = 64;
const FIRST_OTHER: u64 = 1000;
/// The most frames whose news is held back.
const MOST_HELD: usize = 4096;
/// The most seconds of `--delay`, and that one frame counts as.
const LONGEST_DELAY: f64 = 1.0;
const LONGEST_FRAME: f64 = 3600.0;

/// A real thing that moves and is not steered.
#[derive(Deserialize)]
pub struct Other {
    x: f64,
    z: f64,
    #[serde(default = "Other::person")]
    radius: f64,
}

impl Other {
    fn person() -> f64 {
        Presence::PLAYER_RADIUS
    }
}

/// The seconds of `--delay`.
pub fn delay(text: &str) -> Result<f64, String> {
    let seconds = crate::values::finite(text)?;
    if !(0.0..=LONGEST_DELAY).contains(&seconds) {
        return Err(format!(
            "give from 0 to {LONGEST_DELAY} seconds; later news keeps nobody apart"
        ));
    }
    Ok(seconds)
}

pub struct SharedRoom {
    roster: Roster,
    delay: f64,
    time: f64,
    /// Each frame's news with its time, until the delay is over.
    under_way: VecDeque<(f64, Vec<Presence>)>,
    others: usize,
}

impl SharedRoom {
    pub fn new(delay: f64) -> Self {
        Self {
            roster: Roster::default(),
            delay,
            time: 0.0,
            under_way: VecDeque::new(),
            others: 0,
        }
    }

    pub fn begin_frame(&mut self, dt: f64) {
        self.time += if dt > 0.0 { dt.min(LONGEST_FRAME) } else { 0.0 };
        self.roster.advance(dt);
        let is_full = self.under_way.len() >= MOST_HELD;
        let due = self
            .under_way
            .partition_point(|(sent, _)| self.time - sent >= self.delay);
        for (sent, news) in self.under_way.drain(..due.max(is_full.into())) {
            for presence in &news {
                // A redirector's own news is refused only after absurd input, and is then as if lost.
                _ = self.roster.hear(presence, self.time - sent);
            }
        }
    }

    /// Each of `others` keeps its place in the list, is `None` while it is not tracked, and has
    /// left the room once the list ends before it.
    pub fn track(&mut self, others: &[Option<Other>]) -> Result<(), String> {
        if others.len() > MOST_OTHERS {
            return Err(format!(
                "it has {} others; at most {MOST_OTHERS} share a room",
                others.len()
            ));
        }
        let id = |index: usize| PlayerId(FIRST_OTHER + index as u64);
        for gone in others.len()..std::mem::replace(&mut self.others, others.len()) {
            self.roster.remove(id(gone));
        }
        for (index, other) in others.iter().enumerate() {
            let Some(Other { x, z, radius }) = *other else {
                continue;
            };
            (self.roster.track(id(index), DVec2::new(x, z), radius)).map_err(|error| {
                error
                    .to_string()
                    .replace(&id(index).to_string(), &format!("other {index}"))
            })?;
        }
        Ok(())
    }

    pub fn seat(&self, head: usize) -> Seat<'_> {
        Seat::new(&self.roster, PlayerId(head as u64))
    }

    pub fn end_frame(&mut self, news: Vec<Presence>) {
        self.under_way.push_back((self.time, news));
    }
}
