//! Runs the stages of each user's predictor.

use std::sync::Arc;

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_map::DesignTarget;

use crate::head::plan_pose;
use crate::{
    ActiveBake, ApplicationTarget, LevelBake, PredictedPaths, Prediction, RedirectedUser, Steering,
    UserTriangle, VisibilityPolygon, VisibleTargets,
};

/// Seconds between refreshes of [`PredictedPaths`] when no plan asks for one.
const REFRESH: f64 = 0.25;

pub(crate) fn configure(
    bakes: Res<Assets<LevelBake>>,
    targets: Query<(&ApplicationTarget, &GlobalTransform)>,
    mut users: Query<(Ref<RedirectedUser>, Option<&ActiveBake>, &mut Prediction)>,
    mut enabled: Local<Vec<DesignTarget>>,
) {
    enabled.clear();
    enabled.extend(targets.iter().filter(|(target, _)| target.enabled).map(
        |(target, transform)| {
            let (_, rotation, translation) = transform.to_scale_rotation_translation();
            let yaw = plan_pose(translation, rotation).yaw;
            DesignTarget::new("", translation.as_dvec3(), yaw).with_weight(target.weight)
        },
    ));
    for (user, active, mut prediction) in &mut users {
        if user.is_changed() || prediction.shown.is_none() {
            prediction.predictor.set_settings(user.prediction);
        }
        let bake = active.and_then(|active| bakes.get(&active.0)?.fresh());
        if bake.map(Arc::as_ptr) != prediction.predictor.bake().map(Arc::as_ptr) {
            prediction.predictor.set_bake(bake.cloned());
            prediction.shown = None;
        }
        prediction.predictor.set_targets(&enabled);
    }
}

pub(crate) fn track<F: QueryFilter>(
    mut users: Query<(&Steering, &mut Prediction, &mut UserTriangle), F>,
) {
    for (steering, mut prediction, mut triangle) in &mut users {
        if prediction.is_observed {
            prediction.since_refresh += steering.dt;
        }
        let predictor = &prediction.predictor;
        let location = predictor.location();
        let floor = location
            .zip(predictor.mesh())
            .map(|(at, mesh)| mesh.point(at).as_vec3());
        triangle.set_if_neq(UserTriangle { location, floor });
    }
}

pub(crate) fn look<F: QueryFilter>(mut users: Query<(&mut Prediction, &mut VisibilityPolygon), F>) {
    for (mut prediction, mut polygon) in &mut users {
        if prediction.is_observed {
            prediction.predictor.look();
        }
        let predictor = &prediction.predictor;
        match predictor.location().and(predictor.mesh()) {
            Some(mesh) if prediction.is_new_cycle() => {
                polygon.0 = predictor
                    .visibility()
                    .points(mesh)
                    .map(|point| point.as_vec3())
                    .collect();
            }
            None if !polygon.is_empty() => polygon.0.clear(),
            _ => {}
        }
    }
}

pub(crate) fn choose_targets<F: QueryFilter>(
    mut users: Query<(&mut Prediction, &mut VisibleTargets), F>,
) {
    for (mut prediction, mut targets) in &mut users {
        if prediction.is_observed {
            prediction.predictor.choose_targets();
        }
        prediction.show_targets(&mut targets);
    }
}

pub(crate) fn predict<F: QueryFilter>(
    mut users: Query<
        (
            &Steering,
            &mut Prediction,
            &mut VisibleTargets,
            &mut PredictedPaths,
        ),
        F,
    >,
) {
    for (steering, mut prediction, mut targets, mut paths) in &mut users {
        if prediction.is_observed {
            prediction.predictor.predict();
            prediction.show_targets(&mut targets);
        }
        if steering.wants_plan() || prediction.is_new_cycle() || prediction.since_refresh >= REFRESH
        {
            prediction.predictor.refresh();
            paths.0.clone_from(prediction.predictor.forecast());
            prediction.shown = Some(prediction.predictor.cycles());
            prediction.since_refresh = 0.0;
        }
    }
}
