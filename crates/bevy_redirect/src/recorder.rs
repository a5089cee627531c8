//! Records walks, to learn from or to replay.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_core::{Walk, WalkError, WalkSample};

use crate::Steering;
use crate::root::RootState;

/// Seconds between samples.
const PERIOD: f64 = 0.05;

/// Records a user's virtual walk at 20 Hz, for `redirect learn` and `redirect simulate --walk`.
///
/// Its clock stops during resets and while the head is not tracked.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn save_walk(recorder: Single<&WalkRecorder>) -> Result {
///     Ok(recorder.walk()?.save("walk.csv")?)
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct WalkRecorder {
    clock: f64,
    samples: Vec<WalkSample>,
}

impl WalkRecorder {
    /// The walk so far, which [`Walk::save`] writes as CSV. It fails if nothing was recorded yet.
    pub fn walk(&self) -> Result<Walk, WalkError> {
        Walk::new(self.samples.clone())
    }
}

pub(crate) fn record<F: QueryFilter>(
    mut users: Query<(&Steering, &RootState, &mut WalkRecorder), F>,
) {
    for (steering, root, mut recorder) in &mut users {
        let Some(head) = steering.tracked_head().filter(|_| !steering.is_resetting()) else {
            continue;
        };
        let t = recorder.clock + steering.dt;
        recorder.clock = t;
        let is_due = recorder
            .samples
            .last()
            .is_none_or(|last| t - last.t >= PERIOD - 1e-6);
        if is_due && t < Walk::MAX_DURATION {
            let (position, yaw) = (head.position, head.yaw);
            recorder.samples.push(WalkSample {
                t,
                position,
                y: Some(root.floor),
                yaw,
            });
        }
    }
}
