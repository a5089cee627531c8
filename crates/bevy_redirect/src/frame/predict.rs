//! Runs the stages of each user's predictor.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;
use redirect_map::DesignTarget;

use crate::level::Carvings;
use crate::level::frame::{Places, on_plan};
use crate::{
    ApplicationTarget, LevelBake, PredictedPaths, Prediction, RedirectedUser, Steering, UserMap,
    UserTriangle, VisibilityPolygon, VisibleTargets,
};

/// Seconds between refreshes of [`PredictedPaths`] when no plan asks for one.
const REFRESH: f64 = 0.25;

pub(crate) fn configure(
    bakes: Res<Assets<LevelBake>>,
    targets: Query<(Entity, &ApplicationTarget)>,
    places: Places,
    mut carvings: ResMut<Carvings>,
    mut users: Query<(Ref<RedirectedUser>, &UserMap, &mut Prediction)>,
    mut enabled: Local<Vec<DesignTarget>>,
) {
    for (user, map, mut prediction) in &mut users {
        enabled.clear();
        let targets = targets.iter().filter(|(_, target)| target.enabled);
        enabled.extend(targets.filter_map(|(entity, target)| {
            let place = map.frame.place(places.of(entity)?);
            let yaw = on_plan(place).yaw;
            Some(DesignTarget::new("", place.translation, yaw).with_weight(target.weight))
        }));
        if user.is_changed() || prediction.shown.is_none() {
            prediction.predictor.set_settings(user.prediction);
        }
        let bake = map.bake.and_then(|bake| bakes.get(bake)?.fresh());
        let bake = bake.map(|bake| carvings.carved(map, bake, user.repeatable));
        let is_same_level = match (&bake, prediction.predictor.bake()) {
            (Some(new), Some(old)) => new.is_same_level(old),
            (new, old) => new.is_none() && old.is_none(),
        };
        if !is_same_level {
            prediction.shown = None;
        }
        prediction.predictor.set_bake(bake);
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
        prediction.show_triangle(&mut triangle);
    }
}

pub(crate) fn look<F: QueryFilter>(mut users: Query<(&mut Prediction, &mut VisibilityPolygon), F>) {
    for (mut prediction, mut polygon) in &mut users {
        if prediction.is_observed {
            prediction.predictor.look();
        }
        if prediction.shown_eye != prediction.predictor.visibility().eye() {
            prediction.show_polygon(&mut polygon);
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
            (&mut UserTriangle, &mut VisibilityPolygon),
            &mut VisibleTargets,
            &mut PredictedPaths,
        ),
        F,
    >,
) {
    for (steering, mut prediction, (mut triangle, mut polygon), mut targets, mut paths) in
        &mut users
    {
        if prediction.is_observed {
            prediction.predictor.predict();
            prediction.show_targets(&mut targets);
        }
        if steering.wants_plan() || prediction.is_new_cycle() || prediction.since_refresh >= REFRESH
        {
            prediction.predictor.refresh();
            // Changed obstacles redo the whole cycle, even from the same place.
            if prediction.is_new_cycle() {
                prediction.show_triangle(&mut triangle);
                prediction.show_polygon(&mut polygon);
                prediction.show_targets(&mut targets);
            }
            paths.0.clone_from(prediction.predictor.forecast());
            prediction.shown = Some(prediction.predictor.cycles());
            prediction.since_refresh = 0.0;
        }
    }
}
