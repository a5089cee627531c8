//! How far from the walls a player's stopping model keeps them.

use redirect_core::{DVec2, Pose};

use super::monitor::CREEPING;
use super::{Claim, Stopping};
use crate::travel::{LAG, NECK, STANDING, SWAY, Travel};
use crate::{Room, SteerSettings};

/// Metres a second squared at which a person slows for a mark. Recorded stops of people's own
/// accord average 0.55, and peak at about twice that.
pub(crate) const EASING: f64 = 1.0;
/// The shares of the way from the walls to a room's middle that are given up: at most for calm
/// stops, which then cost about a twentieth more stops; at most to the buffer; and at most to a slow
/// player, who must keep some floor.
const MOST_OF_ROOM: [f64; 3] = [0.15, 0.44, 0.68];

/// Metres from the walls.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Margins {
    pub stopping: Stopping,
    /// To the head at a stop mark.
    pub buffer: f64,
    /// To the neck of someone who is told to go on.
    pub departure: f64,
    /// To the neck of someone who is asked to turn.
    pub turning: f64,
    /// To the neck at the end of a warned stop.
    pub least: f64,
    /// The metres that they cover if they set off, and are warned as soon as that shows.
    pub setting_off: f64,
    /// From their way to the side of their claim.
    pub half_width: f64,
}

impl Margins {
    pub fn new(settings: &SteerSettings, stopping: Stopping, travel: &Travel, room: &Room) -> Self {
        let space = room.max_clearance();
        let fits = settings.fits(room);
        let set = if fits {
            settings.limits.buffer
        } else {
            space / 2.0
        };
        let Some(braking) = settings.braking() else {
            return Self {
                stopping,
                buffer: set,
                departure: set,
                turning: f64::NEG_INFINITY,
                least: set,
                setting_off: 0.0,
                half_width: 0.0,
            };
        };
        let reach = |speed: f64| {
            let claim = Claim {
                top_speed: travel.top_speed(),
                acceleration: travel.acceleration(),
                ..Claim::steady(DVec2::ZERO, DVec2::X * speed, stopping)
            };
            claim.reach(DVec2::X)
        };
        // The head may end on any side of the neck.
        let margin = braking.margin.min(set);
        let least = margin + NECK;
        // How far a claim reaches past a mark on the way to it. Their speed is seen a little late.
        let past_mark = [0.4, 0.6, 0.8].map(|share| {
            let speed = share * travel.top_speed();
            reach(speed + EASING * LAG / 2.0) - speed * speed / (2.0 * EASING)
        });
        let past_mark = past_mark.into_iter().fold(0.0, f64::max);
        let [for_calm, for_buffer, for_slow] = MOST_OF_ROOM.map(|share| share * space);
        let calm = (margin + past_mark + SWAY).min(for_calm);
        let safe = (least + reach(0.0)).min(for_slow);
        Self {
            stopping,
            // Where the warning comes before the mark, it stops people a little short of it.
            buffer: (calm.max(safe - NECK)).max(for_buffer.min(set - SWAY / 2.0)),
            // Leading someone to the middle of a small room would leave them no way to walk.
            departure: (safe - SWAY / 2.0)
                .min(space - 1.4 * set)
                .max(set - NECK / 2.0),
            turning: (least + stopping.distance(CREEPING)).min(set),
            least,
            setting_off: reach(STANDING + travel.acceleration() * LAG / 2.0),
            half_width: reach(0.0),
        }
    }

    /// The point of a user that is watched: the neck of a person who brakes, and else the head.
    pub fn body(&self, head: Pose) -> DVec2 {
        head.position - head.forward() * NECK * f64::from(self.stopping.brakes())
    }
}
