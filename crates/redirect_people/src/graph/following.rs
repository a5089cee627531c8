//! A motion that keeps to a walk's clock as well as to its path.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::Walk;
use redirect_core::geometry::Polyline;

use super::frame::{FRAME_TIME, STANDING_SPEED};
use super::{GraphError, MotionLibrary, Player};
use crate::clip::Clip;
use crate::signal::blur;

/// Seconds.
const DURATIONS: std::ops::RangeInclusive<f64> = 0.1..=3600.0;
/// Seconds over which the walk's own sway and noise are evened out, as the clips bring theirs.
const SMOOTHING: f64 = 0.1;
/// The frames that are known in advance.
const FORESIGHT: usize = 90;

impl MotionLibrary {
    /// A motion that is where a walk is at each moment, pauses and all, in the walk's coordinates
    /// and at its heights. The body faces the way that it goes, as a walk's yaw is a head's.
    ///
    /// ```
    /// use redirect_core::Walk;
    /// use redirect_people::MotionLibrary;
    ///
    /// let walk = &Walk::parse("t,x,z\n0,5,0\n1,5,0\n7,5,6\n9,5,6\n", "walk.csv")?[0];
    /// let clip = MotionLibrary::synthetic().follow(walk)?.with_planted_feet();
    /// assert!((clip.posture_at(4.0).root.z - 3.0).abs() < 0.15);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn follow(&self, walk: &Walk) -> Result<Clip, GraphError> {
        let seconds = walk.duration();
        if !DURATIONS.contains(&seconds) {
            let longest = *DURATIONS.end();
            return Err(GraphError::WalkDuration { seconds, longest });
        }
        let walk = walk.clone().with_derived_yaw();
        let frames = 0..=(seconds / FRAME_TIME - 1e-6).ceil() as usize;
        let samples: Vec<_> = frames
            .map(|frame| walk.at(walk.start_time() + frame as f64 * FRAME_TIME))
            .collect();
        let mut floor = walk
            .samples()
            .iter()
            .find_map(|sample| sample.y)
            .unwrap_or(0.0);
        let points = samples.iter().map(|sample| {
            floor = sample.y.unwrap_or(floor);
            DVec3::new(sample.position.x, floor, sample.position.y)
        });
        let points = blur(&points.collect::<Vec<_>>(), SMOOTHING / FRAME_TIME);

        let mut player = Player::new(self, points[0], samples[0].yaw);
        let mut postures = vec![player.posture().clone()];
        for frame in 1..points.len() {
            let ahead = &points[frame..points.len().min(frame + FORESIGHT)];
            player.expect_stop(metres_to_stop(ahead));
            player.expect_way(Polyline::new(ahead.iter().copied()));
            postures.push(
                player
                    .follow(FRAME_TIME, points[frame], samples[frame].yaw)
                    .clone(),
            );
        }
        Ok(Clip {
            name: "synthesised walk".to_owned(),
            rig: self.rig().clone(),
            frame_time: FRAME_TIME,
            frames: postures,
            notes: Vec::new(),
        })
    }
}

/// How far someone who is under way goes before they stand.
fn metres_to_stop(ahead: &[DVec3]) -> Option<f64> {
    let gaps = ahead
        .windows(2)
        .map(|pair| DVec2::distance(pair[0].xz(), pair[1].xz()));
    let stop = gaps
        .clone()
        .position(|gap| gap < STANDING_SPEED / 2.0 * FRAME_TIME)?;
    (stop > 0).then(|| gaps.take(stop).sum())
}
