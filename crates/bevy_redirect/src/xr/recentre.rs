//! When recentres take effect, and when the runtime's bounds can be trusted again.
//!
//! Times are the runtime's, in nanoseconds.

use redirect_core::Pose;
use redirect_steer::Motion;

/// Between two readings of the bounds. Runtimes change them without a word.
const POLL: i64 = 500_000_000;
/// After a recentre or a loss of tracking. It outlasts the redirector's wait for the head's jump,
/// which would otherwise move a room that is already in its new place.
const SETTLE: i64 = 1_200_000_000;

/// Metres and radians a second beyond anything that a head does.
const FASTEST: (f64, f64) = (5.0, 15.0);

/// Recentres are announced ahead of time or just after it, and sometimes more than once.
#[derive(Debug, Default)]
pub(super) struct Recentres {
    pending: Vec<(i64, Option<Pose>)>,
    last_taken: Option<i64>,
    last_head: Option<(i64, Pose)>,
    /// The change of origin that would explain the pose that was just passed over.
    unexplained: Option<Pose>,
}

impl Recentres {
    pub fn announce(&mut self, time: i64, origin: Option<Pose>) {
        match self.pending.iter_mut().find(|(known, _)| *known == time) {
            Some((_, known)) => *known = origin.or(*known),
            None if self.last_taken == Some(time) => {}
            None => self.pending.push((time, origin)),
        }
        self.pending.sort_by_key(|&(time, _)| time);
    }

    /// Whether a pose is to be passed over, as it has jumped and no recentre says why. Events are read
    /// early in the frame, so one that came since then is heard of in the next.
    pub fn may_be_unannounced(&mut self, now: i64, head: Pose) -> bool {
        let is_expected = (self.last_taken).is_some_and(|time| now.saturating_sub(time) < SETTLE);
        let has_jumped = self.last_head.is_some_and(|(time, last)| {
            let dt = (now.saturating_sub(time) as f64 * 1e-9).clamp(0.01, 0.1);
            let Motion { step, turn } = Motion::between(last, head);
            step.length() > FASTEST.0 * dt || turn.abs() > FASTEST.1 * dt
        });
        // Never two in a row.
        let is_passed_over = has_jumped && !is_expected;
        let last = self.last_head.filter(|_| is_passed_over);
        self.unexplained = last.map(|(_, last)| last.transform(head.inverse()));
        self.last_head = (!is_passed_over).then_some((now, head));
        is_passed_over
    }

    /// The new origins that hold for a pose at this time, in order.
    pub fn take_due(&mut self, now: i64) -> Vec<Option<Pose>> {
        let due = self.pending.partition_point(|&(time, _)| time <= now);
        self.last_taken = self.pending[..due]
            .last()
            .map(|&(time, _)| time)
            .or(self.last_taken);
        let mut origins = Vec::from_iter(self.pending.drain(..due).map(|(_, origin)| origin));
        // The jump gives the size of a late one. It is a guess, so the room is still in doubt.
        if let (Some(guess), [None, ..]) = (self.unexplained.take(), &origins[..]) {
            origins.insert(0, Some(guess));
        }
        origins
    }
}

#[derive(Debug, Default)]
pub(super) struct BoundsWatch {
    next_poll: i64,
    settled: i64,
    was_in_doubt: bool,
}

impl BoundsWatch {
    pub fn disturb(&mut self, now: i64) {
        self.settled = now.saturating_add(SETTLE);
    }

    /// Whether to read the bounds now. A user who has none does not wait for things to settle.
    pub fn is_due(&mut self, now: i64, is_in_doubt: bool, has_bounds: bool) -> bool {
        if is_in_doubt && !self.was_in_doubt {
            self.disturb(now);
        }
        self.was_in_doubt = is_in_doubt;
        let is_due = now >= self.next_poll && (now >= self.settled || !has_bounds);
        if is_due {
            self.next_poll = now.saturating_add(POLL);
        }
        is_due
    }
}

#[cfg(test)]
mod tests {
    use redirect_core::DVec2;

    use super::*;

    #[test]
    fn a_recentre_announced_twice_takes_effect_once_and_on_time() {
        let origin = Some(Pose::new(DVec2::X, 0.5));
        let mut recentres = Recentres::default();
        recentres.announce(100, origin);
        recentres.announce(100, None);
        assert_eq!(recentres.take_due(99), []);
        assert_eq!(recentres.take_due(100), [origin]);
        recentres.announce(100, origin);
        assert_eq!(recentres.take_due(200), []);
    }

    #[test]
    fn a_jump_waits_one_frame_for_its_announcement() {
        const FRAME: i64 = 11_000_000;
        let at = |x| Pose::new(DVec2::X * x, 0.0);
        let mut recentres = Recentres::default();
        let frames = (0..).zip([0.0, 0.02, 1.0, 1.0, 1.02]);
        let passed_over = frames.map(|(i, x)| recentres.may_be_unannounced(i * FRAME, at(x)));
        assert_eq!(
            Vec::from_iter(passed_over),
            [false, false, true, false, false]
        );
        recentres.announce(5 * FRAME, None);
        recentres.take_due(5 * FRAME);
        assert!(!recentres.may_be_unannounced(5 * FRAME, at(3.0)));
    }

    #[test]
    fn a_late_recentre_of_unknown_size_is_read_off_its_jump() {
        let (before, mut recentres) = (Pose::new(DVec2::X, 0.0), Recentres::default());
        recentres.may_be_unannounced(0, before);
        assert!(recentres.may_be_unannounced(300_000_000, Pose::default()));
        recentres.announce(290_000_000, None);
        assert_eq!(recentres.take_due(600_000_000), [Some(before), None]);
    }

    #[test]
    fn separate_recentres_come_in_order() {
        let (first, second) = (Some(Pose::new(DVec2::X, 0.0)), None);
        let mut recentres = Recentres::default();
        recentres.announce(20, second);
        recentres.announce(10, first);
        assert_eq!(recentres.take_due(30), [first, second]);
    }

    #[test]
    fn bounds_are_read_again_only_when_tracking_has_settled() {
        let mut watch = BoundsWatch::default();
        assert!(watch.is_due(0, false, true));
        assert!(!watch.is_due(POLL - 1, false, true));
        assert!(!watch.is_due(POLL, true, true));
        assert!(!watch.is_due(POLL + SETTLE - 1, true, true));
        assert!(watch.is_due(POLL + SETTLE, true, true));
    }
}
