//! The order of a frame.

mod plan;
mod predict;
mod steer;

use bevy::ecs::query::QueryFilter;
use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;

use crate::{
    floor, head, level, marking, recorder, resets, root, saved_room, setup, sharing, trained,
};

/// The stages of a frame. They run in this order in [`PostUpdate`], before transform propagation.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RedirectSystems {
    /// Takes in what the game changed (settings, play area, bake, targets, the root's transform)
    /// and the plans that are ready.
    Prepare,
    /// Writes each [`HeadPose`](crate::HeadPose). A tracking backend of your own goes here.
    Sense,
    /// Applies the gains to this frame's motion, watches the real walls, and updates
    /// [`UserTriangle`](crate::UserTriangle).
    Track,
    /// Updates [`VisibilityPolygon`](crate::VisibilityPolygon) when a cycle starts.
    Look,
    /// Updates [`VisibleTargets`](crate::VisibleTargets) when a cycle starts.
    Targets,
    /// Updates [`PredictedPaths`](crate::PredictedPaths).
    Predict,
    /// Starts planning on another thread, when a plan is due.
    Plan,
    /// Moves the tracking root about the head.
    MoveRoot,
}

/// The end of [`RedirectSystems::Prepare`], which every step needs and not just every frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Resume;

/// The start of [`RedirectSystems::Sense`]: real tracking, which a simulated user overrides.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ReadTracking;

/// Draws the cues, once every user has taken their last step of the frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ShowCues;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<level::Carvings>();
    let cues = ShowCues.after(RedirectSystems::MoveRoot);
    app.configure_sets(PostUpdate, cues.before(TransformSystems::Propagate));
    app.add_systems(Last, saved_room::save.after(bevy::window::ExitSystems));
    app.add_systems(PostUpdate, resets::lure::lead.in_set(ShowCues));
    add_step::<()>(app, PostUpdate);
    app.configure_sets(PostUpdate, ReadTracking.in_set(RedirectSystems::Sense));
    app.add_systems(
        PostUpdate,
        (
            (
                steer::weigh_bounds,
                saved_room::load,
                setup::advance,
                marking::mark,
                saved_room::follow_recentres,
                steer::configure,
                level::choose_maps,
                level::gather_obstacles,
                predict::configure,
                trained::use_walks,
                resets::share_zones,
                resets::aim,
                sharing::step::each_frame(),
            )
                .chain()
                .in_set(RedirectSystems::Prepare)
                .before(Resume),
            head::read_tracked_heads.in_set(ReadTracking),
        ),
    );
}

/// Adds one step of the users that pass the filter `F` to a schedule.
pub(crate) fn add_step<F: QueryFilter + 'static>(
    app: &mut App,
    schedule: impl ScheduleLabel + Clone,
) {
    use RedirectSystems::*;
    let stages = (
        Prepare, Sense, Track, Look, Targets, Predict, Plan, MoveRoot,
    );
    app.configure_sets(
        schedule.clone(),
        stages.chain().before(TransformSystems::Propagate),
    );
    app.configure_sets(schedule.clone(), Resume.in_set(Prepare));
    app.add_systems(
        schedule,
        (
            (root::read::<F>, plan::collect::<F>).chain().in_set(Resume),
            (
                sharing::step::advance::<F>,
                steer::step::<F>,
                sharing::step::tell::<F>,
                resets::follow_recentres::<F>,
                predict::track::<F>,
                level::report_maps::<F>,
                recorder::record::<F>,
                head::consume::<F>,
            )
                .chain()
                .in_set(Track),
            predict::look::<F>.in_set(Look),
            predict::choose_targets::<F>.in_set(Targets),
            predict::predict::<F>.in_set(Predict),
            plan::start::<F>.in_set(Plan),
            (floor::follow::<F>, root::write::<F>)
                .chain()
                .in_set(MoveRoot),
        ),
    );
}
