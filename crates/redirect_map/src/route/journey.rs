//! Dijkstra's search over the links, with shortest routes between them.

use glam::DVec3;

use super::frontier::Frontier;
use super::{Route, RouteError, Router, checked};
use crate::{Bake, Crossing, Location};

/// A way through a level: routes over the floor, with a link between each and the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Journey {
    legs: Vec<Route>,
    links: Vec<usize>,
    length: f64,
}

impl Journey {
    /// The routes over the floor, at least one.
    pub fn legs(&self) -> &[Route] {
        &self.legs
    }

    /// The link that follows each leg but the last, as an index into [`Bake::links`].
    pub fn links(&self) -> &[usize] {
        &self.links
    }

    /// The points of all legs, from the start to the goal.
    pub fn points(&self) -> Vec<DVec3> {
        self.legs.iter().flat_map(Route::points).copied().collect()
    }

    /// Metres on the plan that are walked. A teleporter adds none.
    pub fn length(&self) -> f64 {
        self.length
    }
}

impl Router {
    /// The [shortest](Self::shortest) way, over the level's links where they help.
    ///
    /// A teleporter counts as 3 m of walking, and a lift as 3 m more than it travels.
    ///
    /// # Errors
    /// No way joins the places or is wide enough, or a number is not finite.
    pub fn journey(
        &mut self,
        bake: &Bake,
        from: Location,
        to: Location,
        clearance: f64,
    ) -> Result<Journey, RouteError> {
        let mesh = bake.mesh();
        let (from, to) = checked(mesh, from, to, clearance)?;
        let crossings: Vec<Crossing> = bake.crossings().collect();
        // A node is the exit of a crossing, the start or the goal.
        let (start, goal) = (crossings.len(), crossings.len() + 1);
        let mut arrivals: Vec<Option<Route>> = vec![None; goal + 1];
        let (mut frontier, mut failure) = (Frontier::default(), RouteError::Unreachable);
        frontier.restart(goal + 1);
        frontier.offer(start, None, 0.0, || 0.0);
        while let Some((node, cost)) = frontier.settle().filter(|&(node, _)| node != goal) {
            let here = crossings.get(node).map_or(from, |crossing| crossing.exit);
            let entrances = crossings.iter().enumerate().map(|(next, crossing)| {
                (next, crossing.entrance, bake.links()[crossing.link].cost())
            });
            for (next, there, toll) in [(goal, to, 0.0)].into_iter().chain(entrances) {
                let least = cost + here.position.distance(there.position) + toll;
                if least >= frontier.cost(next).min(frontier.cost(goal)) {
                    continue;
                }
                match self.shortest(mesh, here, there, clearance) {
                    Ok(route) if cost + route.length() + toll < frontier.cost(next) => {
                        frontier.offer(next, Some(node), cost + route.length() + toll, || 0.0);
                        arrivals[next] = Some(route);
                    }
                    Ok(_) | Err(RouteError::Unreachable) => {}
                    Err(error) => failure = error,
                }
            }
        }
        let last = arrivals[goal].take().ok_or(failure)?;
        let crossed = &frontier.way_to(goal)[1..];
        let legs = crossed.iter().filter_map(|&node| arrivals[node].take());
        let legs: Vec<_> = legs.chain([last]).collect();
        let links: Vec<_> = crossed.iter().map(|&node| crossings[node].link).collect();
        let across = links.iter().map(|&link| bake.links()[link].walked());
        Ok(Journey {
            length: legs.iter().map(Route::length).chain(across).sum(),
            legs,
            links,
        })
    }
}
