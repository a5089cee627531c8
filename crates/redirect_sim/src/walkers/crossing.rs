//! How a synthetic walker gets across a link.

use glam::Vec3Swizzles;
use redirect_core::DVec3;
use redirect_map::{Bake, Journey, LinkKind, Location};

use crate::teleports::{JUMP_TIME, SHORTEST_JUMP};

/// Metres a second at the most, on foot and in a lift.
const SPEED: f64 = 1.0;
/// Seconds between samples.
const TICK: f64 = 0.05;

/// The way across one link of a journey.
pub(super) struct Passage {
    /// Points in metres, each with the seconds since the entrance. The last is the exit.
    pub steps: Vec<(f64, DVec3)>,
    pub exit: Location,
    /// Metres on the plan that are walked.
    pub walked: f64,
}

impl Passage {
    /// The one that follows a leg, unless that is the last.
    pub fn after(bake: &Bake, journey: &Journey, leg: usize) -> Option<Self> {
        let kind = bake.links()[*journey.links().get(leg)?].kind;
        let (entrance, exit) = (
            journey.legs()[leg].ends()[1],
            journey.legs()[leg + 1].ends()[0],
        );
        let [from, to] = [entrance, exit].map(|end| bake.mesh().point(end));
        let (walked, middle) = (from.xz().distance(to.xz()), from.midpoint(to));
        let (steps, walked) = match kind {
            LinkKind::Teleporter if walked >= SHORTEST_JUMP => (vec![(JUMP_TIME, to)], 0.0),
            LinkKind::Gangway => (eased(&[from, to]), walked),
            _ => (
                eased(&[from, middle.with_y(from.y), middle.with_y(to.y), to]),
                walked,
            ),
        };
        Some(Self {
            steps,
            exit,
            walked,
        })
    }
}

/// From a stand at each corner to a stand at the next, without the first.
fn eased(corners: &[DVec3]) -> Vec<(f64, DVec3)> {
    let mut steps = Vec::new();
    for &[from, to] in corners.array_windows() {
        // At its fastest, the easing goes one and a half times its mean speed.
        let ticks = (1.5 * from.distance(to) / SPEED / TICK).ceil().max(1.0);
        for tick in 1..=ticks as usize {
            let share = tick as f64 / ticks;
            let point = from.lerp(to, share * share * (3.0 - 2.0 * share));
            steps.push(((steps.len() + 1) as f64 * TICK, point));
        }
    }
    steps
}
