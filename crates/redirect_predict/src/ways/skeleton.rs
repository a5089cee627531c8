//! The ways past the waypoints, along the skeleton.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};
use std::iter::successors;
use std::ops::Range;

use redirect_map::{Bake, Location, NodeId, TriangleId, Visibility};

use super::tree::{Fork, heaviest_ways};
use super::{Flood, MOST_WAYS, Mass, Strip, Way};
use crate::TargetKind;
use crate::target::Sighted;

/// How many horizons far the skeleton is followed, so that a path is taut toward what comes after.
const DEPTH: f64 = 1.3;
const MOST_STOPS: usize = 256;
/// Square metres of goals that a target has, however little lies behind it.
const LEAST_AREA: f64 = 1.0;
/// Metres that even the shortest link counts for when a triangle is shared out.
const LEAST_LINK: f64 = 0.1;

/// What a fork of the tree stands for.
struct Stop {
    location: Location,
    node: Option<NodeId>,
    target: usize,
    /// The triangles from the stop before, in [`Tree::links`].
    link: Range<usize>,
}

/// The tree from the user, through the targets, to the hidden nodes.
struct Tree {
    forks: Vec<Fork>,
    stops: Vec<Stop>,
    links: Vec<TriangleId>,
    scratch: Strip,
}

/// The ways from the eye through the waypoints and to the dead ends among `targets`.
pub(super) fn along_skeleton(
    bake: &Bake,
    visibility: &Visibility,
    eye: Location,
    targets: &[Sighted],
    flood: &Flood,
    horizon: f64,
) -> Vec<Way> {
    let mut tree = Tree::grow(bake, visibility, eye, targets, DEPTH * horizon);
    tree.gather_goals(flood);
    let way = |(leaf, mass): (usize, Mass)| {
        let back = successors(Some(leaf), |&at| {
            Some(tree.forks[at].parent).filter(|&parent| parent > 0)
        });
        let mut stops: Vec<_> = back.map(|at| &tree.stops[at]).collect();
        stops.reverse();
        let mut strip = Strip::starting_in(eye.triangle);
        strip.extend(
            stops
                .iter()
                .flat_map(|stop| &tree.links[stop.link.clone()])
                .copied(),
        );
        let Stop {
            location, target, ..
        } = tree.stops[leaf];
        let seen = targets[target].target;
        Way {
            target: Some(target),
            arrival: (seen.kind == TargetKind::DeadEnd).then_some(seen.yaw),
            nodes: stops.iter().filter_map(|stop| stop.node).collect(),
            ..Way::new(strip, location.position, mass)
        }
    };
    heaviest_ways(&tree.forks, horizon, MOST_WAYS)
        .into_iter()
        .map(way)
        .collect()
}

impl Tree {
    fn grow(
        bake: &Bake,
        visibility: &Visibility,
        eye: Location,
        targets: &[Sighted],
        depth: f64,
    ) -> Self {
        let skeleton = bake.skeleton();
        let mut tree = Self {
            forks: vec![Fork {
                parent: 0,
                distance: 0.0,
                mass: Mass::default(),
            }],
            stops: vec![Stop {
                location: eye,
                node: None,
                target: 0,
                link: 0..0,
            }],
            links: Vec::with_capacity(1024),
            scratch: Strip::default(),
        };
        let mut queue = BinaryHeap::new();
        let offer = |tree: &Self, parent: usize, node: NodeId| {
            let step = tree.stops[parent]
                .location
                .position
                .distance(skeleton.node(node).location.position);
            Reverse(((tree.forks[parent].distance + step).to_bits(), parent, node))
        };
        for (target, seen) in targets.iter().enumerate() {
            if seen.target.kind.is_on_skeleton()
                && let Some(stop) = tree.add(bake, 0, seen.location, None, target)
            {
                tree.forks[stop].mass = Mass::new(LEAST_AREA, 0.5);
                queue.extend(seen.onward.map(|node| offer(&tree, stop, node)));
            }
        }
        let mut seen: Vec<_> = visibility.views().map(|view| view.triangle).collect();
        seen.sort_unstable();
        let is_in_sight =
            |place: Location| seen.binary_search(&place.triangle).is_ok() && visibility.sees(place);
        let mut settled = BTreeSet::new();
        while let Some(Reverse((_, parent, node))) =
            queue.pop().filter(|_| settled.len() < MOST_STOPS)
        {
            let location = skeleton.node(node).location;
            // Where the skeleton comes back into sight, the straight line there is shorter.
            if !settled.insert(node) || is_in_sight(location) {
                continue;
            }
            let stop = tree.add(
                bake,
                parent,
                location,
                Some(node),
                tree.stops[parent].target,
            );
            if let Some(stop) = stop.filter(|&stop| tree.forks[stop].distance < depth) {
                let onward = skeleton
                    .edges_at(node)
                    .iter()
                    .map(|&edge| skeleton.edge(edge).other(node));
                queue.extend(
                    onward
                        .filter(|next| !settled.contains(next))
                        .map(|next| offer(&tree, stop, next)),
                );
            }
        }
        tree
    }

    fn add(
        &mut self,
        bake: &Bake,
        parent: usize,
        location: Location,
        node: Option<NodeId>,
        target: usize,
    ) -> Option<usize> {
        let from = self.stops[parent].location;
        self.scratch.restart(from.triangle);
        self.scratch.walk(bake.mesh(), from, location).then(|| {
            let link = self.links.len()..self.links.len() + self.scratch.triangles().len();
            self.links.extend(self.scratch.triangles());
            let distance = self.forks[parent].distance + from.position.distance(location.position);
            self.forks.push(Fork {
                parent,
                distance,
                mass: Mass::default(),
            });
            self.stops.push(Stop {
                location,
                node,
                target,
                link,
            });
            self.forks.len() - 1
        })
    }

    /// Shares a triangle's area between the links that cross it, by their lengths. One that none
    /// crosses goes to the last link on the shortest way there.
    fn gather_goals(&mut self, flood: &Flood) {
        let cells = flood.cells();
        let (mut owner, mut crossings) =
            (vec![0; cells.len()], Vec::with_capacity(self.links.len()));
        let mut crossed_length = vec![0.0; cells.len()];
        for (index, (stop, fork)) in self.stops.iter().zip(&self.forks).enumerate() {
            // What lies before a target is in sight, and is walked to directly.
            let link = &self.links[stop.link.clone()];
            let (in_sight, length) = match stop.node {
                Some(_) => (0, fork.distance - self.forks[fork.parent].distance),
                None => (link.len().saturating_sub(1), 0.0),
            };
            for cell in link[in_sight..]
                .iter()
                .filter_map(|&triangle| flood.index_of(triangle))
            {
                let length = length.max(LEAST_LINK);
                crossings.push((index, cell, length));
                crossed_length[cell] += length;
                if owner[cell] == 0 {
                    owner[cell] = index;
                }
            }
        }
        for (stop, cell, length) in crossings {
            self.forks[stop].mass += Mass::of(&cells[cell]) * (length / crossed_length[cell]);
        }
        for (index, cell) in cells.iter().enumerate() {
            if owner[index] == 0 && cell.parent > 0 {
                owner[index] = owner[cell.parent];
                self.forks[owner[index]].mass += Mass::of(cell);
            }
        }
    }
}
