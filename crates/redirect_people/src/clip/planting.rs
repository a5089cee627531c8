//! Footskate cleanup: a foot that is down is held in place by two-bone inverse kinematics.

use glam::{DQuat, DVec2, DVec3, Vec3Swizzles};

use super::rig::lineage;
use super::{Clip, Leg, Posture, Rig, Side};
use crate::signal::{blur, smoothstep};

/// The share of a leg's length by which a foot may be moved. Past that it slides.
const FURTHEST: f64 = 0.25;
/// The share of its length to which a leg may be straightened, short of locking the knee.
const STRAIGHTEST: f64 = 0.998;
/// Seconds in which a lifted foot rejoins its own motion.
const RELEASE: f64 = 0.25;

impl Clip {
    /// The same motion, with each foot held where it touched down until it lifts. Only the legs
    /// change, and they keep their lengths.
    #[must_use]
    pub fn with_planted_feet(mut self) -> Self {
        let mut soles = self.sole_tracks();
        // A walk may climb, so heights count from the hips, evened out over a step.
        let hips = Vec::from_iter(self.frames.iter().map(|posture| posture.root.y));
        let hips = blur(&hips, 0.3 / self.frame_time);
        for track in &mut soles {
            track
                .iter_mut()
                .zip(&hips)
                .for_each(|(sole, hips)| sole.y -= hips);
        }
        let contacts = self.contacts_of(&soles);
        let furthest = FURTHEST * self.rig.leg_length();
        for (index, side) in Side::BOTH.into_iter().enumerate() {
            let mut is_down = vec![false; self.frames.len()];
            for contact in contacts.iter().filter(|contact| contact.side == side) {
                is_down[contact.frames.clone()].fill(true);
            }
            let (mut held, mut offset, mut lifted) = (DVec2::ZERO, DVec2::ZERO, 0.0);
            for (frame, posture) in self.frames.iter_mut().enumerate().skip(1) {
                if is_down[frame] && is_down[frame - 1] {
                    // A foot rolls from heel to toe, and the slower of the two bears the weight.
                    let [ankle, toe] = [2 * index, 2 * index + 1]
                        .map(|sole| (soles[sole][frame] - soles[sole][frame - 1]).xz());
                    let slip = if ankle.length() < toe.length() {
                        ankle
                    } else {
                        toe
                    };
                    offset = (offset - slip).clamp_length_max(furthest);
                    (held, lifted) = (offset, 0.0);
                } else {
                    lifted += self.frame_time;
                    offset = held * (1.0 - smoothstep(lifted / RELEASE));
                }
                if offset != DVec2::ZERO {
                    move_foot(&self.rig, self.rig.legs[index], posture, offset);
                }
            }
        }
        self
    }
}

/// Moves a foot on the plan without turning it. Where the leg is too short for that, it rises.
fn move_foot(rig: &Rig, leg: Leg, posture: &mut Posture, offset: DVec2) -> Option<()> {
    let place = |joint| rig.position_of(joint, posture.root, |joint| posture.rotations[joint]);
    let [hip, knee, ankle] = [leg.hip, leg.knee, leg.ankle].map(place);
    let (thigh, shin) = (knee - hip, ankle - knee);
    let (upper, lower) = (thigh.length(), shin.length());
    let longest = (STRAIGHTEST * (upper + lower)).max(hip.distance(ankle));
    let mut reach = ankle + DVec3::new(offset.x, 0.0, offset.y) - hip;
    reach.y = reach.y.max(
        -(longest * longest - reach.xz().length_squared())
            .max(0.0)
            .sqrt(),
    );

    // A straight leg has no plane of its own, so the axis leans to that of the hips.
    let across = place(rig.legs[0].hip) - place(rig.legs[1].hip);
    let axis = (thigh.cross(shin) + 0.02 * upper * lower * across.normalize_or_zero())
        .reject_from(shin)
        .try_normalize()?;
    let cosine = (reach.length_squared() - upper * upper - lower * lower) / (2.0 * upper * lower);
    let bend = DQuat::from_axis_angle(
        axis,
        cosine.clamp(-1.0, 1.0).acos() - thigh.angle_between(shin),
    );
    let swing = DQuat::from_rotation_arc(
        (thigh + bend * shin).try_normalize()?,
        reach.try_normalize()?,
    );

    turn_in_world(rig, posture, leg.knee, bend);
    turn_in_world(rig, posture, leg.hip, swing);
    turn_in_world(rig, posture, leg.ankle, (swing * bend).inverse());
    Some(())
}

fn turn_in_world(rig: &Rig, posture: &mut Posture, joint: usize, turn: DQuat) {
    let above = lineage(&rig.joints, joint).skip(1);
    let parent = above.fold(DQuat::IDENTITY, |below, joint| {
        posture.rotations[joint] * below
    });
    posture.rotations[joint] =
        (parent.inverse() * turn * parent * posture.rotations[joint]).normalize();
}
