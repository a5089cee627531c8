//! Walks that go through a level's teleporters.

use std::borrow::Cow;

use glam::Vec3Swizzles;
use redirect_core::{DVec2, Pose, Walk, WalkSample};
use redirect_map::{Bake, LinkKind};

use crate::{FRAME_TIME, SimError};

/// Metres a second beyond which a walk is not on foot.
const MAX_SPEED: f64 = 20.0;
/// Seconds that a teleporter takes in a synthetic walk: less than a frame.
pub(crate) const JUMP_TIME: f64 = 0.01;
/// Metres on the plan below which a teleporter is simulated as a lift. A walker would take so short
/// a jump for a stumble, and walk back.
pub(crate) const SHORTEST_JUMP: f64 = 1.5;
/// Metres from a teleporter's ends within which a jump in a walk is taken for a trip through it.
const AT_END: f64 = 1.0;

/// The jumps that are still to come, last first: when each is due, and how far it goes.
#[derive(Debug, Default)]
pub(crate) struct Teleports(Vec<(f64, DVec2)>);

impl Teleports {
    /// Parts a walk into its trips through teleporters and what is left for the legs to do.
    /// Any other jump is an error.
    pub fn split<'a>(
        walk: &'a Walk,
        bake: Option<&Bake>,
    ) -> Result<(Self, Cow<'a, Walk>), SimError> {
        let mut jumps = Vec::new();
        for [from, to] in walk
            .samples()
            .array_windows()
            .filter(|[a, b]| is_jump(a, b))
        {
            if !bake.is_some_and(|bake| has_teleporter(bake, from.position, to.position)) {
                let (t, speed) = (from.t, speed(from, to));
                return Err(SimError::TooFast { t, speed });
            }
            jumps.push((to.t, to.position - from.position));
        }
        if jumps.is_empty() {
            return Ok((Self::default(), Cow::Borrowed(walk)));
        }
        let (mut due, mut skipped) = (jumps.iter().peekable(), DVec2::ZERO);
        let without_jumps = walk.samples().iter().map(|&sample| {
            skipped += due
                .next_if(|jump| jump.0 <= sample.t)
                .map_or(DVec2::ZERO, |jump| jump.1);
            let position = sample.position - skipped;
            WalkSample { position, ..sample }
        });
        let mut on_foot = Walk::new(without_jumps.collect())?;
        if !walk.has_yaw() {
            on_foot = on_foot.with_derived_yaw();
        }
        jumps.reverse();
        Ok((Self(jumps), Cow::Owned(on_foot)))
    }

    /// Where a virtual head is to be put at a time on the walk's clock, if a jump is due.
    pub fn take(&mut self, clock: f64, head: Pose) -> Option<Pose> {
        let (_, offset) = self.0.pop_if(|jump| jump.0 <= clock)?;
        Some(Pose::new(head.position + offset, head.yaw))
    }
}

/// Whether the way from one sample to the next is too fast to be walked.
pub(crate) fn is_jump(from: &WalkSample, to: &WalkSample) -> bool {
    speed(from, to) > MAX_SPEED
}

fn speed(from: &WalkSample, to: &WalkSample) -> f64 {
    from.position.distance(to.position) / (to.t - from.t).max(FRAME_TIME)
}

fn has_teleporter(bake: &Bake, from: DVec2, to: DVec2) -> bool {
    bake.links().iter().any(|link| {
        let joins =
            |a: DVec2, b: DVec2| link.from.xz().distance(a).max(link.to.xz().distance(b)) <= AT_END;
        link.kind == LinkKind::Teleporter && (joins(from, to) || !link.one_way && joins(to, from))
    })
}
