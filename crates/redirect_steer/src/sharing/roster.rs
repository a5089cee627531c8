//! Who is in the room, as far as one process knows.

use std::collections::BTreeMap;

use redirect_core::{DVec2, Pose, yaw_of};

use super::obstacle::{Contact, RealObstacle};
use super::path::ExpectedPath;
use super::presence::{Activity, FASTEST, PlayerId, Presence, PresenceError, Whereabouts};
use crate::safety::{CREEPING, Claim, Stopping};
use crate::tracking::{MAX_SPEED, sane_time};
use crate::travel::LAG;

/// Seconds of silence after which someone has dropped out, and may come back with a new clock.
const DROPPED_OUT: f64 = 0.5;
/// The most seconds that a message is taken to have been held up on its way, and the seconds of
/// that which are forgotten in each second, as the sender's clock may only have stalled.
const MOST_HELD_UP: f64 = 1.0;
const CLOCK_SLIP: f64 = 0.1;
/// Seconds for which a tracked thing is taken to go on: while a stranger stops, and at all.
const THING_GOES_ON: (f64, f64) = (1.3, 3.0);

/// The latest news of everyone in one room. Players in one process share a roster; over a network
/// each has their own.
///
/// Nobody is forgotten for being silent. Their possible place grows, and stays an obstacle until
/// they are heard again or [removed](Self::remove).
///
/// ```
/// use std::sync::Arc;
/// use redirect_core::{DVec2, Pose};
/// use redirect_steer::{ControllerKind, PlayerId, Preset, Redirector, Room, Roster, Tracking};
///
/// let room = Arc::new(Room::rectangle(10.0, 10.0)?);
/// let mut players = [(0, -1.0), (1, 1.0)].map(|(id, x)| {
///     let mut redirector = Redirector::new(Preset::Arena.settings(), ControllerKind::Apf.build());
///     redirector.set_room(Some(Arc::clone(&room)));
///     (PlayerId(id), redirector, Pose::new(DVec2::new(x, 0.0), 0.0))
/// });
/// let (mut roster, dt) = (Roster::default(), 1.0 / 90.0);
/// for _frame in 0..2 {
///     roster.advance(dt);
///     for (id, redirector, head) in &mut players {
///         redirector.heed(&roster, *id);
///         redirector.step(&Tracking::new(dt, *head), &());
///         roster.hear(&redirector.presence(*id), 0.0)?;
///     }
/// }
/// assert_eq!(players[0].1.nearby().next().unwrap().player, PlayerId(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Roster {
    members: BTreeMap<PlayerId, Member>,
    /// What [`Self::take_changes`] last said of each.
    told: BTreeMap<PlayerId, Contact>,
    time: f64,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    presence: Presence,
    /// Seconds since it was sent, and since it came.
    age: f64,
    silence: f64,
    /// The roster's clock minus the sender's, by the quickest recent message.
    offset: f64,
}

impl Member {
    fn contact(&self) -> Contact {
        match self.presence.activity {
            _ if self.silence > DROPPED_OUT || self.age > DROPPED_OUT + MOST_HELD_UP => {
                Contact::DroppedOut
            }
            Activity::NotTracked => Contact::NotTracked,
            Activity::NotAligned => Contact::NotAligned,
            _ => Contact::Present,
        }
    }
}

impl Roster {
    /// The most members.
    pub const CAPACITY: usize = 256;

    /// Makes all news `dt` real seconds older. Call it once a frame.
    pub fn advance(&mut self, dt: f64) {
        let dt = sane_time(dt);
        self.time += dt;
        for member in self.members.values_mut() {
            member.age += dt;
            member.silence += dt;
            member.offset += dt * CLOCK_SLIP;
        }
    }

    /// Takes a message that is known to have spent `delay` seconds on its way, such as half of
    /// the round trip. One that was held up for longer shows by its time. One that was overtaken
    /// is ignored.
    pub fn hear(&mut self, presence: &Presence, delay: f64) -> Result<(), PresenceError> {
        presence.validate()?;
        let delay = sane_time(delay);
        let offset = self.time - delay - presence.time;
        let mut new = Member {
            presence: *presence,
            age: delay,
            silence: 0.0,
            offset,
        };
        if let Some(old) = self.members.get(&presence.player) {
            let gained = presence.time - old.presence.time;
            let is_back = gained != 0.0 && old.silence > DROPPED_OUT;
            if gained <= 0.0 && !is_back {
                return Ok(());
            }
            if !is_back {
                new.offset = old.offset.clamp(offset - MOST_HELD_UP, offset);
                new.age += offset - new.offset;
            }
            let last_known = old.presence.whereabouts.map(|known| Whereabouts {
                age: (known.age + old.age - new.age).max(0.0),
                ..known
            });
            new.presence.whereabouts = presence.whereabouts.or(last_known);
        }
        self.insert(new)
    }

    /// Takes this frame's place of something that is tracked and not steered, such as an attendant:
    /// (x, z) in the room's frame and a radius, in metres. Leave it out while it is not tracked.
    pub fn track(
        &mut self,
        thing: PlayerId,
        position: DVec2,
        radius: f64,
    ) -> Result<(), PresenceError> {
        let last = self.members.get(&thing);
        let last = last.and_then(|old| Some((old.presence.whereabouts?, old.age)));
        let velocity = last.map_or(DVec2::ZERO, |(last, dt)| {
            let step = position - last.head.position;
            if step.length() > MAX_SPEED * dt.max(LAG) {
                return DVec2::ZERO;
            }
            let velocity = last.velocity + (step - last.velocity * dt) / (dt + LAG);
            velocity.clamp_length_max(FASTEST)
        });
        let (speed, yaw) = (velocity.length(), yaw_of(velocity));
        let holds_for = if speed < CREEPING {
            f64::INFINITY
        } else {
            THING_GOES_ON.1
        };
        let whereabouts = Whereabouts {
            age: 0.0,
            head: Pose::new(position, yaw),
            velocity,
            claim: Claim::veering(position, velocity, Stopping::within(THING_GOES_ON.0)),
            path: ExpectedPath::new(holds_for, |seconds| {
                position + velocity * seconds.min(THING_GOES_ON.1)
            }),
            stake: 0.0,
        };
        let presence = Presence {
            player: thing,
            time: self.time,
            activity: Activity::Unsteered,
            radius,
            whereabouts: Some(whereabouts),
        };
        presence.validate()?;
        self.insert(Member {
            presence,
            age: 0.0,
            silence: 0.0,
            offset: 0.0,
        })
    }

    fn insert(&mut self, member: Member) -> Result<(), PresenceError> {
        let player = member.presence.player;
        if self.members.len() >= Self::CAPACITY && !self.members.contains_key(&player) {
            return Err(PresenceError::Full(player));
        }
        self.members.insert(player, member);
        Ok(())
    }

    /// Says that someone has left the room, so that nobody avoids their place any longer. Says
    /// whether they were in it.
    pub fn remove(&mut self, player: PlayerId) -> bool {
        self.members.remove(&player).is_some()
    }

    /// How far the news of someone can be relied on, if they are in the room.
    pub fn contact(&self, player: PlayerId) -> Option<Contact> {
        self.members.get(&player).map(Member::contact)
    }

    /// Everyone in the room, in the order of their ids.
    pub fn members(&self) -> impl Iterator<Item = (PlayerId, Contact)> {
        (self.members.iter()).map(|(&player, member)| (player, member.contact()))
    }

    /// Who has come, gone or changed their contact since the last call, to tell the players.
    pub fn take_changes(&mut self) -> Vec<(PlayerId, Contact)> {
        let gone = (self.told).extract_if(.., |player, _| !self.members.contains_key(player));
        let mut changes: Vec<_> = gone.map(|(player, _)| (player, Contact::Removed)).collect();
        for (&player, member) in &self.members {
            if self.told.insert(player, member.contact()) != Some(member.contact()) {
                changes.push((player, member.contact()));
            }
        }
        changes
    }

    /// The latest message of each member with its age in seconds, for a host to pass on.
    pub fn latest(&self) -> impl Iterator<Item = (&Presence, f64)> {
        (self.members.values()).map(|member| (&member.presence, member.age))
    }

    /// Everyone whom a player with this buffer has to avoid.
    pub(crate) fn obstacles(
        &self,
        player: PlayerId,
        buffer: f64,
        half_width: f64,
    ) -> impl Iterator<Item = RealObstacle> {
        let own = self.members.get(&player);
        let stake = own.and_then(|own| Some(own.presence.whereabouts?.stake));
        let others = self.members.iter().filter(move |(id, _)| **id != player);
        others.filter_map(move |(&other, member)| {
            let Member { presence, age, .. } = member;
            let (known, contact) = (presence.whereabouts.as_ref()?, member.contact());
            let mut obstacle = RealObstacle::new(
                presence,
                known,
                age + known.age,
                contact,
                buffer,
                half_width,
            );
            obstacle.gives_way = obstacle.is_steered
                && contact == Contact::Present
                && (known.stake, player) < (stake.unwrap_or(0.0), other);
            Some(obstacle)
        })
    }
}
