//! The tracking input of a user.

use bevy::ecs::query::QueryFilter;
use bevy::math::DVec2;
use bevy::prelude::*;
use redirect_core::{Pose, yaw_of};
use redirect_steer::{Room, yaw_of_rotation};

/// The user's real head in the tracking space, with the cues that help to read it.
///
/// The `openxr` feature writes it, and so does a [`TrackedHead`]. Any other backend writes it in
/// or before [`RedirectSystems::Sense`](crate::RedirectSystems::Sense). It starts untracked.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn track(In(reading): In<Option<Transform>>, mut head: Single<&mut HeadPose>) {
///     match reading {
///         Some(pose) => head.set(pose.translation, pose.rotation),
///         None => head.set_untracked(),
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct HeadPose {
    pub(crate) pose: Option<Pose>,
    pub(crate) height: f32,
    pub(crate) pitch: f32,
    pub(crate) hip_yaw: Option<f64>,
    pub(crate) gaze_yaw: Option<f64>,
    pub(crate) interval: Option<f64>,
    pub(crate) recentres: Vec<Option<Pose>>,
    pub(crate) was_recentred: bool,
    /// Whether the last step had a recentre of unknown size.
    pub(crate) was_displaced: bool,
    pub(crate) is_unfocused: bool,
    /// A reading that has not been weighed yet.
    pub(crate) bounds: Option<Option<Room>>,
}

impl HeadPose {
    /// Sets the head's position in metres and its rotation, relative to the tracking root.
    pub fn set(&mut self, translation: Vec3, rotation: Quat) {
        self.set_pose(plan_pose(translation, rotation), translation.y);
        self.pitch = (rotation * Vec3::NEG_Z).y.clamp(-1.0, 1.0).asin();
    }

    /// Sets the head on the plan, and its height over the real floor in metres.
    pub fn set_pose(&mut self, pose: Pose, height: f32) {
        self.pose = Some(pose);
        if height.is_finite() {
            self.height = height;
        }
    }

    /// Says that the head is not tracked, or the headset is off.
    pub fn set_untracked(&mut self) {
        self.pose = None;
    }

    /// Says whether the game has the focus, as it has at first. Without it, as under a system menu,
    /// nothing is injected, and the head is still followed and warned.
    pub fn set_focused(&mut self, is_focused: bool) {
        self.is_unfocused = !is_focused;
    }

    /// Gives a reading of the runtime's bounds in the tracking space as it is now, or `None` for one
    /// that failed. They are the room of a user without a [`PlayArea`](crate::PlayArea), and are
    /// taken to lie inside the real walls. If they move or fail, the room stays, in doubt.
    pub fn report_bounds(&mut self, bounds: Option<Room>) {
        self.bounds = Some(bounds);
    }

    /// Sets the rotation of a hip tracker, whose −Z is the direction of travel.
    pub fn set_hips(&mut self, rotation: Option<Quat>) {
        self.hip_yaw = rotation.map(|rotation| yaw_of_rotation(rotation.as_dquat()));
    }

    /// Sets the direction of the eyes' gaze in the tracking space, as a cue for prediction.
    pub fn set_gaze(&mut self, direction: Option<Dir3>) {
        let on_plan = direction.map(|direction| direction.xz().as_dvec2());
        // A gaze at the feet or the sky points nowhere.
        self.gaze_yaw = on_plan.filter(|gaze| gaze.length() > 0.3).map(yaw_of);
    }

    /// Gives the seconds between the last pose and this one, where the backend knows them better
    /// than the frame clock does. It holds for one frame.
    pub fn set_interval(&mut self, seconds: f64) {
        self.interval = Some(seconds);
    }

    /// Says that this frame's pose is the first after a recentre, with the new origin's pose in
    /// the old tracking space if that is known. The view and the room stay where they are.
    pub fn recentre(&mut self, origin: Option<Pose>) {
        self.recentres.push(origin);
    }

    /// The head on the plan of the tracking space, or `None` while it is not tracked.
    pub fn pose(&self) -> Option<Pose> {
        self.pose
    }

    /// The head's height over the real floor, in metres.
    pub fn height(&self) -> f32 {
        self.height
    }

    /// The seconds that this step covers. A paused game must not pause the walls, so the clock
    /// is the real one.
    pub(crate) fn seconds(&self, time: &Time<Real>) -> f64 {
        self.interval.unwrap_or_else(|| time.delta_secs_f64())
    }
}

/// Marks the child of a tracking root whose [`Transform`] is the real head, such as a camera.
///
/// It feeds the root's [`HeadPose`]. A simulated user moves it instead.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn spawn_player(mut commands: Commands) {
///     commands.spawn((RedirectedUser::default(), children![(Camera3d::default(), TrackedHead)]));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct TrackedHead;

/// A position and a rotation, flattened onto the plan.
pub(crate) fn plan_pose(translation: Vec3, rotation: Quat) -> Pose {
    let position = DVec2::new(translation.x.into(), translation.z.into());
    Pose::new(position, yaw_of_rotation(rotation.as_dquat()))
}

/// A pose on the plan, raised to a height in metres.
pub(crate) fn raised(pose: Pose, height: f32) -> Transform {
    let position = pose.position.as_vec2();
    Transform::from_xyz(position.x, height, position.y)
        .with_rotation(Quat::from_rotation_y(pose.yaw as f32))
}

pub(crate) fn read_tracked_heads(
    heads: Query<(&Transform, &ChildOf), With<TrackedHead>>,
    mut users: Query<&mut HeadPose>,
) {
    for (transform, child_of) in &heads {
        if let Ok(mut head) = users.get_mut(child_of.parent()) {
            head.set(transform.translation, transform.rotation);
        }
    }
}

/// Clears what holds for one step only.
pub(crate) fn consume<F: QueryFilter>(mut heads: Query<&mut HeadPose, F>) {
    for mut head in &mut heads {
        let head = head.bypass_change_detection();
        head.interval = None;
        head.was_recentred = !head.recentres.is_empty();
        head.was_displaced = head.recentres.contains(&None);
        head.recentres.clear();
    }
}
