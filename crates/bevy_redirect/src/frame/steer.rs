//! Gives each user's redirector its settings, its room and the frame's tracking.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_steer::{OffReason, Status, Tracking};

use crate::messages::Announcer;
use crate::user::RuntimeBounds;
use crate::{HeadPose, PlayArea, Prediction, RedirectedUser, RoomMarking, Steering};

pub(crate) fn configure(
    mut users: Query<(
        Ref<RedirectedUser>,
        Option<&PlayArea>,
        Option<&RuntimeBounds>,
        Has<RoomMarking>,
        &mut Steering,
    )>,
) {
    for (user, area, bounds, is_marking, mut steering) in &mut users {
        if user.is_changed() || steering.frame.is_none() {
            steering.redirector.set_settings(user.steering.clone());
        }
        steering.redirector.set_paused(user.paused || is_marking);
        let room = area.map(|area| &area.0).or(bounds.map(|bounds| &bounds.0));
        steering.redirector.set_room(room.cloned());
    }
}

pub(crate) fn step<F: QueryFilter>(
    time: Res<Time<Real>>,
    mut users: Query<(Entity, &HeadPose, &Prediction, &mut Steering), F>,
    mut announcer: Announcer,
) {
    for (user, head, prediction, mut steering) in &mut users {
        let steering = &mut *steering;
        for &origin in &head.recentres {
            steering.redirector.recentre(origin);
        }
        let dt = head.seconds(&time);
        steering.dt = if dt > 0.0 { dt.min(60.0) } else { 0.0 };
        let tracking = Tracking::new(dt, head.pose).with_travel(head.hip_yaw);
        let frame = steering.redirector.step(&tracking, &prediction.predictor);
        for event in frame.events.iter() {
            announcer.event(user, event);
        }
        steering.frame = Some(frame);
        let status = steering.status();
        if steering.announced.replace(status) != Some(status) {
            announcer.status(user, status);
        }
        // Until the head is tracked, the runtime's bounds may still be on their way.
        if head.pose.is_some()
            && steering.logged.replace(status) != Some(status)
            && matches!(status, Status::Off(reason) if reason != OffReason::Paused)
        {
            warn!("redirection of {user} is {status}");
        }
    }
}
