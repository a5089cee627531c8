//! Says when a user leaves the map, and when they are back.

use bevy::ecs::query::QueryFilter;
use bevy::prelude::*;

use super::map::{MapChanged, MapStatus, UserMap};
use crate::root::RootState;
use crate::{LevelBake, Prediction, Steering, UserTriangle};

/// Seconds for which a user must be missing, so that a head that sways at the edge is no news.
const PATIENCE: f64 = 0.5;
/// Metres between the feet and a floor that is not theirs: about half a storey.
const OTHER_STOREY: f64 = 1.5;

pub(crate) fn report_maps<F: QueryFilter>(
    bakes: Res<Assets<LevelBake>>,
    mut users: Query<
        (
            Entity,
            &mut UserMap,
            (&Steering, &Prediction, &UserTriangle, &RootState),
        ),
        F,
    >,
    mut changes: MessageWriter<MapChanged>,
) {
    for (user, mut map, (steering, prediction, triangle, root)) in &mut users {
        let is_underfoot = |floor: Vec3| (f64::from(floor.y) - root.floor).abs() < OTHER_STOREY;
        let status = if prediction.predictor.mesh().is_none() {
            match map.bake.and_then(|bake| bakes.get(bake)) {
                Some(bake) if bake.is_stale() => MapStatus::Stale,
                _ => MapStatus::NoMap,
            }
        } else if !prediction.is_observed {
            map.status
        } else if triangle.floor.is_some_and(is_underfoot) {
            map.missing = 0.0;
            MapStatus::OnMap
        } else {
            map.missing += steering.dt;
            match map.missing < PATIENCE {
                true => map.status,
                false => MapStatus::OffMap,
            }
        };
        let island = map.island;
        if (status, island) == (map.status, map.announced) {
            continue;
        }
        if let (MapStatus::OffMap, Some(head)) = (status, steering.virtual_head()) {
            let (x, y, z) = (head.position.x, root.floor, head.position.y);
            info!("{user} is off the map at {x:.1}, {y:.1}, {z:.1}, so their way is not forecast");
        }
        (map.status, map.announced) = (status, island);
        changes.write(MapChanged {
            user,
            status,
            island,
        });
    }
}
