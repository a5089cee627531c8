//! The route to a goal that the game knows.

use redirect_core::{DVec2, DVec3, Surroundings};
use redirect_map::{Bake, LinkKind, Location, Router, WalkableMesh};
use redirect_predict::Predictor;
use redirect_steer::{Goal, Redirector};

/// Metres that people keep from a navmesh's edge as they round a corner.
const CLEARANCE: f64 = 0.35;
/// The factor and the metres by which that may lengthen a route. Beyond, it has gone round a door.
const DETOUR: (f64, f64) = (1.05, 2.0);
/// Metres from the mesh beyond which a place is not on it.
const OFF_MESH: f64 = 2.0;

/// Gives the redirector a new route to its goal, if it wants one or the level has changed.
pub(crate) fn renew(redirector: &mut Redirector, predictor: &mut Predictor, floor_y: Option<f64>) {
    let has_goal = redirector.goal().is_some() && redirector.virtual_head().is_some();
    if has_goal
        && (predictor.take_level_change(redirector.wants_plan()) || redirector.wants_goal_route())
        && let Some((goal, head)) = redirector.goal().zip(redirector.virtual_head())
    {
        let route = route(
            predictor,
            head.position,
            floor_y.or(predictor.floor_y()),
            goal,
        );
        redirector.set_goal_route(route.unwrap_or_default());
    }
}

/// The shortest way over the level, or a straight line without one.
fn route(
    predictor: &Predictor,
    user: DVec2,
    floor_y: Option<f64>,
    goal: Goal,
) -> Option<Vec<DVec3>> {
    let on_floor = |point: DVec2, y: f64| DVec3::new(point.x, y, point.y);
    let Some(mesh) = predictor.mesh() else {
        let y = goal.floor_y.unwrap_or(0.0);
        return Some(vec![on_floor(user, y), on_floor(goal.position, y)]);
    };
    let locate = |point: DVec2, y: Option<f64>| {
        let place = mesh.locate(point, y);
        place.filter(|place| place.position.distance(point) < OFF_MESH)
    };
    let (from, to) = (locate(user, floor_y)?, locate(goal.position, goal.floor_y)?);
    let bake = (predictor.bake()).filter(|bake| std::ptr::eq(bake.mesh(), mesh));
    let (legs, reaches_goal) = match bake.filter(|bake| !bake.links().is_empty()) {
        Some(bake) => walked_legs(bake, from, to)?,
        None => (vec![[from, to]], true),
    };
    // A prop is aligned by the end of the route.
    if !reaches_goal && goal.prop_poses().is_some() {
        return None;
    }
    let mut points = Vec::new();
    for [from, to] in legs {
        points.extend(rounded(mesh, from, to)?);
    }
    if let [first, .., last] = points.as_mut_slice() {
        *first = on_floor(user, first.y);
        if reaches_goal {
            *last = on_floor(goal.position, last.y);
        }
    }
    Some(points)
}

/// The ends of the legs between links, up to any teleporter, and whether they reach the goal.
fn walked_legs(bake: &Bake, from: Location, to: Location) -> Option<(Vec<[Location; 2]>, bool)> {
    let journey = Router::default().journey(bake, from, to, 0.0).ok()?;
    let is_walked = |&&link: &&usize| bake.links()[link].kind != LinkKind::Teleporter;
    let crossed = journey.links().iter().take_while(is_walked).count();
    let legs = journey.legs()[..=crossed].iter().map(|leg| leg.ends());
    Some((legs.collect(), crossed == journey.links().len()))
}

/// The shortest way that keeps clear of the corners where there is room.
fn rounded(mesh: &WalkableMesh, from: Location, to: Location) -> Option<Vec<DVec3>> {
    let mut router = Router::default();
    let taut = router.shortest(mesh, from, to, 0.0).ok()?;
    // Someone who is, or has to be, near a wall does not step away from it first.
    let at_ends = mesh
        .clearance(from, CLEARANCE)
        .min(mesh.clearance(to, CLEARANCE));
    let longest = taut.length() * DETOUR.0 + DETOUR.1;
    let clearance = if taut.length() < 4.0 {
        at_ends
    } else {
        CLEARANCE
    };
    let rounded = [clearance, clearance / 2.0]
        .into_iter()
        .find_map(|clearance| {
            let route = router.shortest(mesh, from, to, clearance).ok();
            route.filter(|route| route.length() < longest)
        });
    Some(rounded.unwrap_or(taut).points().to_vec())
}
