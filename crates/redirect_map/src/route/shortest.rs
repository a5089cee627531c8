//! A* over the visibility graph of the corners.

use super::frontier::Frontier;
use crate::query::Corners;
use crate::{Location, Visibility, WalkableMesh};

#[derive(Clone, Debug, Default)]
pub(super) struct Search {
    frontier: Frontier,
    /// The corners that see the goal, sorted.
    by_goal: Vec<usize>,
}

impl Search {
    /// The corners at which the shortest way between two places bends.
    pub fn bends(
        &mut self,
        mesh: &WalkableMesh,
        view: &mut Visibility,
        from: Location,
        to: Location,
    ) -> Option<Vec<Location>> {
        if mesh.sees(from, to) {
            return Some(Vec::new());
        }
        let corners = Corners::of(mesh);
        let position = |corner: usize| corners.list[corner].place.position;
        let remaining = |corner| position(corner).distance(to.position);

        view.look(mesh, to, f64::INFINITY);
        self.by_goal.clear();
        let last_bends = corners.in_view(mesh, view);
        let last_bends = last_bends
            .filter(|(index, corner)| corner.is_grazed_by(to.position - position(*index)));
        self.by_goal.extend(last_bends.map(|(index, _)| index));
        self.by_goal.sort_unstable();

        self.frontier.restart(corners.list.len());
        view.look(mesh, from, f64::INFINITY);
        for (index, corner) in corners.in_view(mesh, view) {
            let offset = position(index) - from.position;
            if corner.is_grazed_by(offset) {
                self.frontier
                    .offer(index, None, offset.length(), || remaining(index));
            }
        }

        loop {
            let (index, cost) = self.frontier.settle()?;
            // The estimate of a corner that sees the goal is exact, so none can do better.
            if self.by_goal.binary_search(&index).is_ok() {
                let way = self.frontier.way_to(index).into_iter().chain([index]);
                return Some(way.map(|corner| corners.list[corner].place).collect());
            }
            let before = self.frontier.parent(index).map_or(from.position, position);
            let (corner, coming) = (&corners.list[index], position(index) - before);
            let links = corners.taut_links(index, mesh, view).iter();
            for link in links.filter(|link| corner.holds_taut(coming, link.direction)) {
                let next = link.to as usize;
                self.frontier
                    .offer(next, Some(index), cost + link.length, || remaining(next));
            }
        }
    }
}
