//! Draws the bake and each user's prediction and plan on the level.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_core::{DVec2, Surroundings, direction_of};
use redirect_map::{Bake, Location, WalkableMesh};
use redirect_predict::TargetKind;

use super::palette;
use super::pen::Pen;
use super::room::{outlines, room_to_world};
use crate::{
    NoResetZone, PredictedPaths, Prediction, Steering, UserMap, UserTriangle, VisibilityPolygon,
    VisibleTargets,
};

/// Lines float this far over the floor, so that it does not hide them.
const LIFT: Vec3 = Vec3::new(0.0, 0.08, 0.0);

pub(super) fn plugin(app: &mut App) {
    let line = GizmoLineConfig {
        width: 2.5,
        ..default()
    };
    let config = GizmoConfig {
        enabled: false,
        line,
        depth_bias: -0.002,
        ..default()
    };
    app.insert_gizmo_config(RedirectGizmos::default(), config);
    let systems = (draw_bakes, draw_predictions, draw_rooms, draw_zones)
        .chain()
        .run_if(is_enabled);
    app.add_systems(PostUpdate, systems.after(TransformSystems::Propagate));
}

/// The layers of the overlay. It is off until the game enables its [`GizmoConfig`]:
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn show_overlay(mut store: ResMut<GizmoConfigStore>) {
///     let (config, layers) = store.config_mut::<RedirectGizmos>();
///     config.enabled = true;
///     layers.triangles = true;
/// }
/// ```
#[derive(GizmoConfigGroup, Clone, Debug, Reflect)]
#[reflect(Default)]
#[non_exhaustive]
pub struct RedirectGizmos {
    /// The outline of the walkable mesh, in white.
    pub outline: bool,
    /// Its triangles in grey, with the user's own in white.
    pub triangles: bool,
    /// The skeleton in blue, and the links in light blue.
    pub skeleton: bool,
    /// The visibility polygon, in yellow.
    pub visibility: bool,
    /// Waypoints in light blue, and the application's targets in vermilion.
    pub targets: bool,
    /// The predicted paths, in purple: the likelier, the stronger. The route to a
    /// [`Destination`](crate::Destination) is vermilion.
    pub paths: bool,
    /// The real room as it lies in the level now, in orange.
    pub room: bool,
    /// The real path that the plan expects, in green.
    pub plan: bool,
    /// The places without resets, in pink.
    pub zones: bool,
}

impl Default for RedirectGizmos {
    fn default() -> Self {
        Self {
            outline: true,
            triangles: false,
            skeleton: true,
            visibility: true,
            targets: true,
            paths: true,
            room: true,
            plan: true,
            zones: true,
        }
    }
}

/// The one bake and the one user to draw, in place of every user and their bakes.
#[derive(Resource, Default)]
pub(crate) struct Preview {
    pub bake: Option<Arc<Bake>>,
    pub user: Option<Entity>,
}

fn is_drawn(preview: Option<&Preview>, user: Entity) -> bool {
    preview.is_none_or(|preview| preview.user == Some(user))
}

fn is_enabled(store: Res<GizmoConfigStore>) -> bool {
    store.config::<RedirectGizmos>().0.enabled
}

/// A bake with its skeleton laid over hills and arches.
struct Draped {
    bake: Arc<Bake>,
    skeleton: Vec<Vec<Vec3>>,
}

impl Draped {
    fn new(bake: &Arc<Bake>) -> Self {
        let skeleton = bake.skeleton();
        let lines = skeleton.edges().iter().map(|edge| {
            let [from, to] = edge.nodes.map(|node| skeleton.node(node).location);
            drape(bake.mesh(), from, to.position)
        });
        Self {
            bake: Arc::clone(bake),
            skeleton: lines.collect(),
        }
    }
}

fn drape(mesh: &WalkableMesh, from: Location, to: DVec2) -> Vec<Vec3> {
    let pieces = from.position.distance(to).ceil().clamp(1.0, 64.0) as u32;
    let places = (0..=pieces).scan(from, |at, i| {
        *at = mesh.follow(
            *at,
            from.position.lerp(to, f64::from(i) / f64::from(pieces)),
        );
        Some(mesh.point(*at).as_vec3() + LIFT)
    });
    places.collect()
}

fn draw_bakes(
    mut gizmos: Gizmos<RedirectGizmos>,
    users: Query<(&Prediction, &UserMap)>,
    preview: Option<Res<Preview>>,
    mut cache: Local<Vec<Draped>>,
) {
    let bakes: Vec<_> = match &preview {
        Some(preview) => {
            let watched = preview.user.and_then(|user| users.get(user).ok());
            let frame = watched.map(|(_, map)| map.in_world()).unwrap_or_default();
            preview.bake.iter().map(|bake| (bake, frame)).collect()
        }
        None => (users.iter())
            .filter_map(|(user, map)| Some((user.predictor.bake()?, map.in_world())))
            .collect(),
    };
    cache.retain(|draped| {
        bakes
            .iter()
            .any(|(bake, _)| Arc::ptr_eq(bake, &draped.bake))
    });
    let layers = gizmos.config_ext;
    for (index, &(bake, frame)) in bakes.iter().enumerate() {
        let is_same = |other: &Arc<Bake>| Arc::ptr_eq(bake, other);
        if (bakes[..index].iter()).any(|(other, place)| is_same(other) && *place == frame) {
            continue;
        }
        let skeleton = match cache.iter().position(|draped| is_same(&draped.bake)) {
            Some(cached) => &cache[cached].skeleton,
            None => &cache.push_mut(Draped::new(bake)).skeleton,
        };
        let mut gizmos = Pen::new(&mut gizmos, frame);
        let mesh = bake.mesh();
        let at = |vertex: redirect_map::VertexId| mesh.vertices()[vertex.index()].as_vec3() + LIFT;
        if layers.triangles {
            for corners in mesh.triangles() {
                gizmos.lineloop(corners.map(at), palette::TRIANGLES);
            }
        }
        if layers.outline {
            for wall in mesh.walls() {
                gizmos.linestrip([wall.from, wall.to].map(at), palette::OUTLINE);
            }
        }
        if layers.skeleton {
            for link in bake.links() {
                let ends = [link.from, link.to].map(|end| end.as_vec3() + LIFT);
                gizmos.linestrip(ends, palette::LINK);
            }
            for line in skeleton {
                gizmos.linestrip(line.iter().copied(), palette::SKELETON);
            }
        }
        if layers.targets && preview.is_none() {
            for target in bake.targets() {
                marker(
                    &mut gizmos,
                    target.position.as_vec3(),
                    target.yaw,
                    0.25,
                    palette::TARGET,
                );
            }
        }
    }
}

fn marker(gizmos: &mut Pen<RedirectGizmos>, point: Vec3, yaw: f64, radius: f32, colour: Color) {
    let (centre, ahead) = (point + LIFT, direction_of(yaw).as_vec2());
    gizmos.circle(centre, radius, colour);
    let tip = centre + Vec3::new(ahead.x, 0.0, ahead.y) * radius * 2.5;
    gizmos.linestrip([centre, tip], colour);
}

fn draw_predictions(
    mut gizmos: Gizmos<RedirectGizmos>,
    preview: Option<Res<Preview>>,
    users: Query<(
        Entity,
        &Prediction,
        &UserTriangle,
        &VisibilityPolygon,
        &VisibleTargets,
        &PredictedPaths,
        &UserMap,
    )>,
) {
    let layers = gizmos.config_ext;
    let users = users
        .iter()
        .filter(|(user, ..)| is_drawn(preview.as_deref(), *user));
    for (_, prediction, triangle, polygon, targets, forecast, map) in users {
        let mut gizmos = Pen::new(&mut gizmos, map.in_world());
        if let (true, Some(location), Some(mesh)) = (
            layers.triangles,
            triangle.location,
            prediction.predictor.mesh(),
        ) && let Some(corners) = mesh.triangles().get(location.triangle.index())
        {
            let corners =
                corners.map(|vertex| mesh.vertices()[vertex.index()].as_vec3() + LIFT * 1.5);
            gizmos.lineloop(corners, palette::OUTLINE);
        }
        if layers.visibility {
            gizmos.lineloop(
                polygon.iter().map(|&point| point + LIFT * 1.5),
                palette::VISIBILITY,
            );
        }
        if layers.targets {
            for target in targets.iter() {
                let colour = match target.kind {
                    TargetKind::Application => palette::TARGET,
                    _ => palette::WAYPOINT,
                };
                marker(
                    &mut gizmos,
                    target.position.as_vec3(),
                    target.yaw,
                    0.4,
                    colour,
                );
            }
        }
        if layers.paths {
            let best = forecast.likeliest().map_or(1.0, |path| path.probability);
            for path in &forecast.paths {
                let colour =
                    palette::PATH.with_alpha(0.35 + 0.65 * (path.probability / best) as f32);
                gizmos.linestrip(
                    path.points.iter().map(|point| point.as_vec3() + LIFT * 2.0),
                    colour,
                );
            }
        }
    }
}

fn draw_rooms(
    mut gizmos: Gizmos<RedirectGizmos>,
    preview: Option<Res<Preview>>,
    users: Query<(Entity, &Steering, &GlobalTransform, &UserMap)>,
) {
    let layers = gizmos.config_ext;
    for (_, steering, root, map) in users
        .iter()
        .filter(|(user, ..)| is_drawn(preview.as_deref(), *user))
    {
        let to_world = room_to_world(steering, root);
        let lifted = |&point: &DVec2| to_world(point, LIFT.y * 2.0);
        if let (true, Some(room)) = (layers.room, steering.room()) {
            for outline in outlines(room) {
                gizmos.lineloop(outline.iter().map(lifted), palette::ROOM);
            }
        }
        if layers.paths {
            let route = steering.goal_route().iter();
            let route = route.map(|point| point.as_vec3() + LIFT);
            Pen::new(&mut gizmos, map.in_world()).linestrip(route, palette::TARGET);
        }
        if let (true, Some(plan)) = (layers.plan, steering.plan()) {
            gizmos.linestrip(plan.path.iter().map(lifted), palette::PLAN);
        }
    }
}

fn draw_zones(
    mut gizmos: Gizmos<RedirectGizmos>,
    preview: Option<Res<Preview>>,
    users: Query<(&Prediction, &UserMap)>,
    zones: Query<(&NoResetZone, &GlobalTransform)>,
) {
    // The editor draws the design's own zones.
    let users = users.iter().filter(|_| preview.is_none());
    let baked = users.flat_map(|(user, map)| {
        let zones = user.predictor.no_reset_zones().iter();
        zones.map(|zone| (zone.clone(), map.in_world()))
    });
    let placed =
        (zones.iter()).map(|(zone, place)| (zone.at(place.affine().as_daffine3()), default()));
    let is_shown = gizmos.config_ext.zones;
    for (zone, frame) in baked.chain(placed).filter(|_| is_shown) {
        let rim = zone.outline().into_iter();
        let rim = rim.map(|point| zone.position.with_xz(point).as_vec3() + LIFT);
        Pen::new(&mut gizmos, frame).lineloop(rim, palette::ZONE);
    }
}
