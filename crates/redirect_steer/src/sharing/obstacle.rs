//! Where someone may be by now, given news of a certain age.

use std::fmt;

use redirect_core::{DVec2, Pose};

use super::path::ExpectedPath;
use super::presence::{Activity, PlayerId, Presence, Whereabouts};
use crate::Limits;
use crate::safety::{CREEPING, Claim, Stopping};
use crate::travel::{SWAY, fade};

/// The share of the buffer, or of the default one if that is more, that claims keep between two
/// bodies. It is then a little more than two heads can lean out from their necks.
const GAP_SHARE: f64 = 0.35;
/// The sine of the angle by which a way must lead away from someone who is already near: 20°.
const AWAY: f64 = 0.35;
/// The fewest metres by which someone who has gone silent may be somewhere else: one long step.
const UNSEEN_START: f64 = 0.8;
/// Seconds of silence between which someone goes from being followed to being anywhere in a disc.
const SILENCE: (f64, f64) = (0.2, 1.0);
/// Metres between two bodies at which a person begins to be shown, and is shown in full, once they
/// have closed in for as long as a stranger takes to react. They are the edges of personal space.
const SHOWN: (f64, f64) = (1.5, 0.6);

/// How far the news of a member of the room can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contact {
    /// Their place is known.
    Present,
    /// Nothing has been heard for half a second. They are still in the room.
    DroppedOut,
    /// Their headset has lost its tracking. They are still in the room.
    NotTracked,
    /// They have to align their tracking. Only their last aligned place, if any, is avoided.
    NotAligned,
    /// The game has said that they left the room.
    Removed,
}

impl fmt::Display for Contact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Present => "is in the room",
            Self::DroppedOut => "has dropped out, and is still in the room",
            Self::NotTracked => "is not tracked, and is still in the room",
            Self::NotAligned => "is not aligned, and may be anywhere in the room",
            Self::Removed => "has left the room",
        })
    }
}

/// A person or a thing that a player must not walk into, in the room's frame.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct RealObstacle {
    /// Who it is.
    pub player: PlayerId,
    /// How far the rest can be relied on.
    pub contact: Contact,
    /// Its likeliest (x, z) now, in metres.
    pub position: DVec2,
    /// The yaw that it last faced, in radians.
    pub yaw: f64,
    /// Metres a second.
    pub velocity: DVec2,
    /// Metres from the position to the edge of its body.
    pub radius: f64,
    /// Metres by which it may be somewhere else, as its news is late or missing.
    pub doubt: f64,
    /// Whether it is a player, who will be warned in turn.
    pub is_steered: bool,
    /// Where it is expected to go.
    pub path: ExpectedPath,
    pub(crate) activity: Activity,
    pub(crate) claim: Claim,
    pub(crate) stake: f64,
    /// Whether it is to give way to this player, as that costs it less.
    pub(crate) gives_way: bool,
    /// Metres that the two claims must stay apart.
    pub(crate) apart: f64,
    /// Metres more by which a way must pass it to be free.
    pub(crate) passing: f64,
    /// The sine of the angle by which a way that starts nearer than that must lead away.
    pub(crate) away: f64,
}

impl RealObstacle {
    /// `buffer` is the player's own, and `known` is `age` seconds old.
    pub(super) fn new(
        presence: &Presence,
        known: &Whereabouts,
        age: f64,
        contact: Contact,
        buffer: f64,
        half_width: f64,
    ) -> Self {
        // Whoever is no longer heard, or tracked, has been told to stop.
        let most = if contact == Contact::Present {
            age
        } else {
            Presence::CUT_OFF
        };
        let (late, silence) = (age.min(most), fade(age, SILENCE));
        let is_steered = presence.activity != Activity::Unsteered;
        let claim = known.claim.after(late);
        // By the end of the silence they stand, somewhere round the middle of their claim.
        let way = known.velocity.normalize_or(DVec2::X);
        let (ahead, behind) = (claim.reach(way), claim.reach(-way));
        let middle = claim.origin + way * (ahead - behind) / 2.0;
        let radius = ahead
            .midpoint(behind)
            .max(claim.half_width())
            .max(UNSEEN_START);
        let doubt = claim.acceleration * late * late * (1.0 - silence) + radius * silence;
        let mut path = known.path.after(age);
        if silence > 0.0 {
            let seconds = path.seconds().max(0.0) + ExpectedPath::LONGEST * silence;
            path = ExpectedPath::new(seconds, |seconds| path.at(seconds).lerp(middle, silence));
        }
        let gap = GAP_SHARE * buffer.max(Limits::default().buffer);
        Self {
            player: presence.player,
            contact,
            position: (known.head.position + known.velocity * late).lerp(middle, silence),
            yaw: known.head.yaw,
            velocity: known.velocity * (1.0 - silence),
            radius: presence.radius,
            doubt,
            is_steered,
            path,
            activity: presence.activity,
            claim,
            stake: known.stake,
            gives_way: false,
            passing: doubt.max(claim.half_width() / 2.0) + half_width / 2.0 + SWAY,
            away: AWAY,
            apart: presence.radius + gap + Presence::PLAYER_RADIUS,
        }
    }

    pub(crate) fn is_standing(&self) -> bool {
        self.velocity.length() < CREEPING
    }

    /// Metres from its position at which a way passes it freely.
    pub(crate) fn berth(&self) -> f64 {
        self.apart + self.passing
    }

    /// The same for a player who is boxed in, and has to take any way that the warning allows.
    pub(crate) fn squeezed(self) -> Self {
        Self {
            passing: self.doubt + SWAY / 2.0,
            away: 0.0,
            ..self
        }
    }

    /// How it is shown to a player at a place and a velocity, if it is near enough to matter.
    pub(crate) fn nearby(&self, head: DVec2, velocity: DVec2, placement: Pose) -> Option<Nearby> {
        let (toward, distance) = (self.position - head).normalize_and_length();
        let closing = (velocity - self.velocity).dot(toward).max(0.0);
        let gap = distance - self.radius - self.doubt - Presence::PLAYER_RADIUS;
        let urgency = fade(gap - closing * Stopping::STRANGER.reaction, SHOWN);
        let shown = placement.transform(Pose::new(self.position, self.yaw));
        (urgency > 0.0).then_some(Nearby {
            player: self.player,
            contact: self.contact,
            position: shown.position,
            yaw: shown.yaw,
            radius: self.radius,
            doubt: self.doubt,
            distance,
            urgency,
        })
    }
}

/// Where to show a real person or thing, so that the player sees them where they really are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearby {
    /// Who it is.
    pub player: PlayerId,
    /// How far its place can be relied on.
    pub contact: Contact,
    /// (x, z) in the virtual world, in metres.
    pub position: DVec2,
    /// The virtual yaw that it faces, in radians.
    pub yaw: f64,
    /// Metres from the position to the edge of its body.
    pub radius: f64,
    /// Metres by which it may be somewhere else.
    pub doubt: f64,
    /// Real metres from the player's head.
    pub distance: f64,
    /// From 0 as it begins to matter, to 1 when it is at hand. Fade it in with this.
    pub urgency: f64,
}
