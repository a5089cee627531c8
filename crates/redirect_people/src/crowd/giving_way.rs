//! What breaks a deadlock. An avatar that is held up sends those in its way to a refuge, if it
//! has been on its way longer than they have. They act with its rank while they retreat, so a
//! whole queue backs out of a lane.

use std::f64::consts::TAU;

use redirect_core::DVec2;
use redirect_core::geometry::distance_to_segment;

use super::avatar::{MakingWay, Rank};
use super::{Avatar, Crowd, Trip};

/// Seconds without headway after which an avatar insists.
const INSIST_AFTER: f64 = 0.6;
/// Seconds for which an avatar makes way after it was last told to.
const RETREAT: f64 = 1.0;
/// Metres beyond touching distance within which someone is in the way.
const IN_THE_WAY: f64 = 0.6;
/// Metres to a refuge at the most.
const REFUGE_RANGE: f64 = 1.0;
const DIRECTIONS: u32 = 16;

impl Avatar {
    fn rank(&self) -> Rank {
        let since = match self.trip {
            Trip::Walking { since } => since,
            Trip::Resting { .. } => f64::INFINITY,
        };
        self.making_way.map_or(
            Rank {
                since,
                owner: self.id.0,
                hands: 0,
            },
            |making_way| making_way.rank,
        )
    }
}

impl Crowd {
    pub(super) fn claim_right_of_way(&mut self, index: usize) {
        let clock = self.clock;
        self.avatars[index]
            .making_way
            .take_if(|making_way| making_way.until <= clock);
        let avatar = &self.avatars[index];
        let Some(heading) = avatar.wish().try_normalize() else {
            return;
        };
        let (here, rank, touching) = (
            avatar.location.position,
            avatar.rank(),
            2.0 * self.settings.radius,
        );
        let insists = avatar.held_up >= INSIST_AFTER || avatar.making_way.is_some();
        let handed_on = Rank {
            hands: rank.hands + 1,
            ..rank
        };

        for slot in 0..avatar.neighbours.len() {
            let other_index = self.avatars[index].neighbours[slot].index;
            let other = &self.avatars[other_index];
            let offset = other.location.position - here;
            let in_the_way = offset.dot(heading) > 0.0
                && offset.length() < touching + IN_THE_WAY
                && offset.perp_dot(heading).abs() < touching + 0.1;
            let already_obeys = other.rank() == handed_on;
            if in_the_way && (already_obeys || insists && handed_on < other.rank()) {
                let refuge = self.refuge(other, here, heading);
                self.avatars[other_index].making_way = Some(MakingWay {
                    refuge,
                    rank: handed_on,
                    until: clock + RETREAT,
                });
            }
        }
    }

    /// The best spot within a step or two: out of the claimant's path, or else farther along it.
    fn refuge(&self, avatar: &Avatar, claimant: DVec2, heading: DVec2) -> DVec2 {
        let (mesh, here, touching) = (
            self.bake.mesh(),
            avatar.location.position,
            2.0 * self.settings.radius,
        );
        let away = (here - claimant).normalize_or(heading);
        let range = REFUGE_RANGE.max(touching);
        let directions = (0..DIRECTIONS)
            .map(|i| DVec2::from_angle(TAU * f64::from(i) / f64::from(DIRECTIONS)).rotate(heading));
        let spots = directions
            .filter(|direction| direction.dot(away) > -0.1)
            .map(|direction| {
                let free = mesh
                    .raycast(avatar.location, direction, range)
                    .map_or(range, |hit| hit.distance);
                here + direction * (free - self.settings.wall_clearance).max(0.0)
            });
        let worth = |&spot: &DVec2| {
            let aside = distance_to_segment(spot, claimant, claimant + heading * 4.0 * range);
            let others = avatar
                .neighbours
                .iter()
                .map(|other| self.avatars[other.index].location.position);
            let crowding: f64 = others
                .map(|other| (touching - other.distance(spot)).max(0.0))
                .sum();
            let clear = if aside > touching { 1.0 } else { 0.0 };
            clear + 0.5 * aside.min(1.5 * touching) + spot.distance(claimant).min(2.0 * range)
                - 0.5 * crowding
        };
        let ranked = spots.map(|spot| (worth(&spot), spot));
        ranked
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(here, |(_, spot)| spot)
    }
}
