//! Keeps planning off the frame's critical path.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, TaskPool, block_on};

use crate::background::Background;
use crate::steering::Jobs;
use crate::{Planned, PredictedPaths, RedirectedUser, Steering};

pub(crate) fn start<F: QueryFilter>(
    mut users: Query<(&PredictedPaths, &mut Steering, &mut Jobs), F>,
) {
    for (paths, mut steering, mut jobs) in &mut users {
        if steering.wants_plan() {
            let job = steering.redirector.plan_job(paths.0.clone());
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            jobs.plan = Some(pool.spawn(async move { job.run() }));
        }
    }
}

pub(crate) fn collect<F: QueryFilter>(
    mut users: Query<(Entity, &RedirectedUser, &mut Steering, &mut Jobs), F>,
    mut planned: MessageWriter<Planned>,
) {
    for (user, settings, mut steering, mut jobs) in &mut users {
        let redirector = &mut steering.redirector;
        match Background::finish(&mut jobs.room) {
            Some(Ok(prepared)) => _ = redirector.accept_room(prepared),
            Some(Err(lost)) => error!("{user} is steered without the room's table: {lost}"),
            None => {}
        }
        // One at a time, so that dragging a slider does not start a thread in every frame.
        if jobs.room.is_none()
            && let Some(job) = redirector.room_job()
        {
            if settings.repeatable {
                redirector.accept_room(job.run());
            } else {
                jobs.room = Some(Background::spawn(|_| job.run()));
            }
        }
        let ready = jobs
            .plan
            .take_if(|task| settings.repeatable || task.is_finished());
        if ready.is_some_and(|task| redirector.accept(block_on(task))) {
            planned.write(Planned { user });
        }
    }
}
