//! Gives each user's redirector its settings, its room and the frame's tracking.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_pipeline::{Input, Seat, Stages};
use redirect_steer::{Guidance, OffReason, Status, Tracking};

use crate::bounds::{Bounds, is_shift};
use crate::marking::adopt;
use crate::messages::Announcer;
use crate::root::RootState;
use crate::{
    Destination, FreeReset, HeadPose, InRoom, PlayArea, Prediction, RedirectedUser, RoomMarking,
    SavedRoom, SharedRoom, Steering, StopWarning, Teleport,
};

/// Runs before the game's changes are taken in, while the last frame's reading still lies true.
pub(crate) fn weigh_bounds(
    mut commands: Commands,
    mut users: Query<(
        Entity,
        &mut Bounds,
        &mut Steering,
        &mut HeadPose,
        Has<PlayArea>,
        Has<SavedRoom>,
    )>,
) {
    for (user, mut bounds, mut steering, mut head, has_area, is_saved) in &mut users {
        bounds.weigh(&mut steering, head.bypass_change_detection());
        if std::mem::take(&mut bounds.is_chosen) {
            match bounds.in_tracking(&steering).filter(|_| has_area) {
                Some(room) => {
                    bounds.set_room(&mut steering, Some(&room));
                    steering.redirector.doubt_room();
                    adopt(&mut commands, user, room, is_saved);
                }
                None => bounds.adopt_in_doubt(&mut steering),
            }
        }
    }
}

pub(crate) fn configure(
    mut users: Query<(
        Ref<RedirectedUser>,
        Option<&PlayArea>,
        &mut Bounds,
        Has<RoomMarking>,
        &mut Steering,
        (Option<&mut InRoom>, &HeadPose),
    )>,
    rooms: Query<&SharedRoom>,
) {
    for (user, area, mut bounds, is_marking, mut steering, (member, head)) in &mut users {
        if user.is_changed() || steering.output.is_none() {
            steering.redirector.set_settings(user.steering.clone());
        }
        steering.redirector.set_paused(user.paused || is_marking);
        if member.is_none() {
            steering.redirector.waive_alignment();
        }
        let shared = member.and_then(|mut member| {
            let room = rooms.get(member.room).ok()?;
            member
                .bypass_change_detection()
                .align(room, head, &mut steering)
        });
        bounds.set_room(&mut steering, shared.or(area.map(|area| &area.0)));
    }
}

pub(crate) fn step<F: QueryFilter>(
    mut commands: Commands,
    time: Res<Time<Real>>,
    mut users: Query<
        (
            Entity,
            (&HeadPose, Option<&InRoom>, &crate::UserMap),
            (Option<&Teleport>, Has<FreeReset>, Option<&Destination>),
            &mut RootState,
            &mut Prediction,
            &mut Steering,
        ),
        F,
    >,
    rooms: Query<&SharedRoom>,
    mut announcer: Announcer,
) {
    for (
        user,
        (head, member, map),
        (teleport, is_free, destination),
        mut root,
        mut prediction,
        mut steering,
    ) in &mut users
    {
        let (steering, prediction) = (&mut *steering, &mut *prediction);
        let room = steering.room_in_tracking();
        for &origin in &head.recentres {
            steering.redirector.recentre(origin);
        }
        let dt = head.seconds(&time);
        steering.dt = if dt > 0.0 { dt.min(60.0) } else { 0.0 };
        let tracking = Tracking::new(dt, head.pose).with_travel(head.hip_yaw);
        let mut input = Input::new(tracking.with_focus(!head.is_unfocused));
        let arrival = teleport.and_then(|to| to.goal(map));
        input.teleport = arrival.map(|(head, _)| head);
        input.free_reset = is_free;
        input.floor_y = Some(arrival.map_or(root.floor, |(_, floor)| floor));
        let seat = member
            .and_then(|own| Some(Seat::new(rooms.get(own.room).ok()?.roster(), own.id(user))));
        let (redirector, predictor) = (&mut steering.redirector, &mut prediction.predictor);
        let output = Stages::advance(redirector, predictor, &input, seat);
        let frame = output.frame;
        let shift = steering.room_in_tracking().transform(room.inverse());
        steering.recentred = is_shift(shift).then_some(shift);
        if is_free && frame.virtual_head.is_some() {
            commands.entity(user).remove::<FreeReset>();
        }
        if let Some(teleport) = teleport.filter(|_| frame.virtual_head.is_some()) {
            match arrival {
                Some((_, floor)) => root.arrive(floor),
                None => warn!("{user} is not teleported, as {teleport:?} is not finite"),
            }
            commands.entity(user).remove::<Teleport>();
        }
        (input.tracking.dt, input.floor_y, input.gaze) =
            (steering.dt, Some(root.floor), head.gaze_yaw);
        prediction.is_observed =
            Stages::observe(steering, &mut prediction.predictor, &input, &frame);
        let is_warned = matches!(output.guidance, Guidance::Stop { .. });
        if !std::mem::replace(&mut steering.is_warned, is_warned) && is_warned {
            announcer.warnings.write(StopWarning { user });
        }
        for event in frame.events.iter() {
            announcer.event(user, destination.map(|to| to.0), event);
        }
        steering.output = Some(output);
        let status = output.status;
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
