//! The places in sight that the user may be making for.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::yaw_of;
use redirect_map::{
    Bake, DesignTarget, EdgeId, LinkKind, Location, NodeId, TriangleId, Visibility, WalkableMesh,
};
use serde::Serialize;

/// Metres of skeleton that count as none.
const NO_LENGTH: f64 = 1e-6;
/// Metres by which the way to a waypoint ends short of it, clear of the corner that hides the rest.
const INSIDE_SIGHT: f64 = 0.02;
/// Metres off the mesh beyond which an application target cannot be walked to.
const TARGET_REACH: f64 = 2.0;

/// Why a [`Target`] is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TargetKind {
    /// The skeleton leaves sight here.
    Waypoint,
    /// The skeleton ends here.
    DeadEnd,
    /// The designer or the game put it here.
    Application,
    /// A [link](redirect_map::Link) starts here.
    Link,
}

impl TargetKind {
    pub(crate) fn is_on_skeleton(self) -> bool {
        matches!(self, Self::Waypoint | Self::DeadEnd)
    }
}

/// A place in sight that the user may be making for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// A point on the floor, in metres.
    pub position: DVec3,
    /// The direction to arrive in, in radians: 0 is −Z and positive turns left.
    pub yaw: f64,
    /// Why it is a target.
    pub kind: TargetKind,
    /// How likely the user is to choose it, if they choose a target.
    pub probability: f64,
}

/// The targets that can be seen from a place, however far away, all equally likely.
pub fn visible_targets(bake: &Bake, eye: Location) -> Vec<Target> {
    let mut visibility = Visibility::default();
    visibility.compute(bake.mesh(), eye);
    let mut sighted = skeleton_targets(bake, &visibility);
    let designed = bake.targets().iter();
    sighted
        .extend(designed.filter_map(|target| application_target(bake.mesh(), &visibility, target)));
    sighted.extend(link_targets(bake, &visibility));
    let probability = 1.0 / sighted.len() as f64;
    sighted
        .iter()
        .map(|seen| Target {
            probability,
            ..seen.target
        })
        .collect()
}

/// A target, with what it takes to find the ways to and past it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sighted {
    pub target: Target,
    /// A place at or beside it that is safely in sight.
    pub location: Location,
    /// For a waypoint, the node of the skeleton behind it, and the next one if all between is hidden.
    pub from: Option<NodeId>,
    pub onward: Option<NodeId>,
    pub weight: f64,
    /// For a link that is no teleporter, where it leads.
    pub exit: Option<Location>,
}

impl Sighted {
    fn new(mesh: &WalkableMesh, location: Location, yaw: f64, kind: TargetKind) -> Self {
        let target = Target {
            position: mesh.point(location),
            yaw,
            kind,
            probability: 0.0,
        };
        Self {
            target,
            location,
            from: None,
            onward: None,
            weight: 1.0,
            exit: None,
        }
    }
}

/// A designer's target, if it is in sight and draws anybody.
pub(crate) fn application_target(
    mesh: &WalkableMesh,
    visibility: &Visibility,
    design: &DesignTarget,
) -> Option<Sighted> {
    let (eye, position) = (visibility.eye()?, design.position.xz());
    let is_usable = design.weight > 0.0 && design.weight.is_finite() && design.yaw.is_finite();
    let location = mesh
        .locate(position, Some(design.position.y))
        .filter(|_| is_usable)?;
    let is_seen = location.position.distance(position) <= TARGET_REACH
        && mesh.sees(eye, location)
        && visibility.sees(location);
    is_seen.then(|| Sighted {
        weight: design.weight,
        ..Sighted::new(mesh, location, design.yaw, TargetKind::Application)
    })
}

/// The entrances of links that are in sight.
pub(crate) fn link_targets(bake: &Bake, visibility: &Visibility) -> impl Iterator<Item = Sighted> {
    bake.crossings().filter_map(|crossing| {
        let (mesh, eye, entrance) = (bake.mesh(), visibility.eye()?, crossing.entrance);
        let is_walked = bake.links()[crossing.link].kind != LinkKind::Teleporter;
        let across = crossing.exit.position - entrance.position;
        let heading = Some(across).filter(|across| is_walked && across.length() > INSIDE_SIGHT);
        let yaw = yaw_of(heading.unwrap_or(entrance.position - eye.position));
        (mesh.sees(eye, entrance) && visibility.sees(entrance)).then(|| Sighted {
            exit: is_walked.then_some(crossing.exit),
            ..Sighted::new(mesh, entrance, yaw, TargetKind::Link)
        })
    })
}

/// A visible stretch of a skeleton edge: each end as a fraction of the edge, with its triangle.
#[derive(Clone, Copy)]
struct Stretch {
    edge: EdgeId,
    ends: [(f64, TriangleId); 2],
}

/// The waypoints and dead ends in sight.
pub(crate) fn skeleton_targets(bake: &Bake, visibility: &Visibility) -> Vec<Sighted> {
    let (mesh, skeleton) = (bake.mesh(), bake.skeleton());
    let Some(eye) = visibility.eye() else {
        return Vec::new();
    };
    let stretches = visible_stretches(bake, visibility);
    let mut targets = Vec::new();
    for (index, stretch) in stretches.iter().enumerate() {
        let edge = skeleton.edge(stretch.edge);
        let [a, b] = ends_of(bake, stretch.edge);
        let seen_length = (stretch.ends[1].0 - stretch.ends[0].0) * edge.length;
        let beside = [index.wrapping_sub(1), index + 1];
        for (end, outward) in [a - b, b - a].into_iter().enumerate() {
            let ((fraction, triangle), node) = (stretch.ends[end], edge.nodes[end]);
            let cut = Location {
                triangle,
                position: a.lerp(b, fraction),
            };
            if (fraction - end as f64).abs() * edge.length > NO_LENGTH {
                let back = outward / edge.length * INSIDE_SIGHT.min(seen_length / 2.0);
                let reappears = stretches
                    .get(beside[end])
                    .is_some_and(|next| next.edge == stretch.edge);
                targets.push(Sighted {
                    location: mesh.walk_to(eye, cut.position - back).unwrap_or(cut),
                    from: Some(edge.other(node)),
                    onward: (!reappears).then_some(node),
                    ..Sighted::new(mesh, cut, yaw_of(outward), TargetKind::Waypoint)
                });
            } else if skeleton.edges_at(node).len() == 1 {
                let location = skeleton.node(node).location;
                targets.push(Sighted::new(
                    mesh,
                    location,
                    yaw_of(outward),
                    TargetKind::DeadEnd,
                ));
            }
        }
    }
    targets
}

/// Sorted by edge, and along each edge.
fn visible_stretches(bake: &Bake, visibility: &Visibility) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for view in visibility.views() {
        for &edge in bake.skeleton().edges_in(view.triangle) {
            let [a, b] = ends_of(bake, edge);
            let seen = view.clip(bake.mesh(), a, b);
            stretches.extend(seen.map(|seen| Stretch {
                edge,
                ends: seen.map(|at| (at, view.triangle)),
            }));
        }
    }
    stretches.sort_by(|a, b| {
        a.edge
            .cmp(&b.edge)
            .then(a.ends[0].0.total_cmp(&b.ends[0].0))
    });
    stretches.dedup_by(|next, kept| {
        let gap = (next.ends[0].0 - kept.ends[1].0) * bake.skeleton().edge(kept.edge).length;
        let joins = next.edge == kept.edge && gap <= NO_LENGTH;
        if joins && next.ends[1].0 > kept.ends[1].0 {
            kept.ends[1] = next.ends[1];
        }
        joins
    });
    stretches
}

fn ends_of(bake: &Bake, edge: EdgeId) -> [DVec2; 2] {
    let skeleton = bake.skeleton();
    skeleton
        .edge(edge)
        .nodes
        .map(|node| skeleton.node(node).location.position)
}
