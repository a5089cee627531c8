use glam::DVec2;

use super::frontier::Frontier;
use crate::query::Corners;
use crate::{Location, View, Visibility, WalkableMesh};

/// A view from the goal, or from a corner on the way to it.
#[derive(Clone, Copy, Debug)]
struct Source {
    view: View,
    position: DVec2,
    /// Metres from `position` to the goal.
    cost: f64,
}

/// The exact distance through the mesh from everywhere near a goal, to guide a search with.
///
/// It knows nothing of clearance: any gap is wide enough.
#[derive(Clone, Debug)]
pub struct DistanceField {
    /// Sorted by triangle.
    sources: Vec<Source>,
    reach: f64,
}

impl DistanceField {
    /// Covers all that is within `reach` metres of the goal by the shortest way. The cost grows
    /// with that area; `reach` may be infinite.
    pub fn new(mesh: &WalkableMesh, goal: Location, reach: f64) -> Self {
        let (corners, goal) = (Corners::of(mesh), mesh.anchor(goal));
        let (mut sight, mut frontier) = (Visibility::default(), Frontier::default());
        let position = sight.look(mesh, goal, reach);
        let mut sources: Vec<_> = sight
            .views()
            .map(|view| Source {
                view,
                position,
                cost: 0.0,
            })
            .collect();
        frontier.restart(corners.list.len());
        for (index, corner) in corners.in_view(mesh, &sight) {
            frontier.offer(
                index,
                None,
                corner.place.position.distance(position),
                || 0.0,
            );
        }

        while let Some((index, cost)) = frontier.settle().filter(|&(_, cost)| cost < reach) {
            let corner = &corners.list[index];
            let before = frontier
                .parent(index)
                .map_or(goal, |parent| corners.list[parent].place);
            let coming = corner.place.position - before.position;
            if !corner.is_grazed_by(coming) {
                continue;
            }
            // What is not in the corner's shadow has a shorter way that leaves the corner out.
            let position = sight.look(mesh, corner.place, reach - cost);
            let in_shadow = |view: &View| {
                view.bounds()
                    .into_iter()
                    .any(|ray| corner.holds_taut(coming, ray))
            };
            sources.extend(sight.views().filter(in_shadow).map(|view| Source {
                view,
                position,
                cost,
            }));
            for (next, other) in corners.in_view(mesh, &sight) {
                frontier.offer(
                    next,
                    Some(index),
                    cost + other.place.position.distance(position),
                    || 0.0,
                );
            }
        }
        sources.sort_by_key(|source| source.view.triangle);
        Self { sources, reach }
    }

    /// Metres on the plan to the goal, or `None` beyond the field's reach.
    pub fn distance(&self, from: Location) -> Option<f64> {
        self.best(from).map(|(_, distance)| distance)
    }

    /// Where the shortest way heads first: a corner to go round, or the goal itself.
    pub fn next_corner(&self, from: Location) -> Option<DVec2> {
        self.best(from).map(|(source, _)| source.position)
    }

    fn best(&self, from: Location) -> Option<(&Source, f64)> {
        let start = self
            .sources
            .partition_point(|source| source.view.triangle < from.triangle);
        let here = self.sources[start..]
            .iter()
            .take_while(|source| source.view.triangle == from.triangle);
        let seen = here.filter(|source| source.view.contains(from.position));
        let ways = seen.map(|source| {
            (
                source,
                source.cost + source.position.distance(from.position),
            )
        });
        ways.min_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, distance)| distance <= self.reach)
    }
}
