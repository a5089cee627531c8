//! Keeps planning off the frame's critical path.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, TaskPool};
use redirect_pipeline::Job;

use crate::{Planned, Prediction, RedirectedUser, Steering};

fn spawn(job: Job, settings: &RedirectedUser) {
    if settings.repeatable {
        job.run();
    } else if job.is_long() {
        // The pool may have a single thread, which plans need at once.
        let builder = std::thread::Builder::new().name("redirect".into());
        if let Err(error) = builder.spawn(|| job.run()) {
            error!("a user is steered without the room's table: {error}");
        }
    } else {
        let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
        pool.spawn(async { job.run() }).detach();
    }
}

pub(crate) fn start<F: QueryFilter>(
    mut users: Query<(&RedirectedUser, &mut Steering, &mut Prediction), F>,
) {
    for (settings, mut steering, mut prediction) in &mut users {
        let Steering {
            stages, redirector, ..
        } = &mut *steering;
        stages.plan(redirector, Some(&mut prediction.predictor), |job| {
            spawn(job, settings)
        });
    }
}

pub(crate) fn collect<F: QueryFilter>(
    mut users: Query<(Entity, &RedirectedUser, &mut Steering), F>,
    mut planned: MessageWriter<Planned>,
) {
    for (user, settings, mut steering) in &mut users {
        let Steering {
            stages, redirector, ..
        } = &mut *steering;
        if stages.collect(redirector, |job| spawn(job, settings)) {
            planned.write(Planned { user });
        }
    }
}
