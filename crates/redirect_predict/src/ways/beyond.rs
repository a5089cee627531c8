use glam::DVec2;
use redirect_map::{Location, WalkableMesh};

use super::{MOST_CELLS, tree};
use crate::PredictionGraph;

/// Where a way goes on after a link that is walked or ridden.
#[derive(Clone, Debug)]
pub(crate) struct Beyond {
    pub exit: Location,
    /// The corners and the end of the way from the exit that leads to the most floor.
    pub guide: Vec<DVec2>,
}

impl Beyond {
    /// Looks `depth` metres on from a link's exit. `graph` is only a buffer.
    pub fn new(
        mesh: &WalkableMesh,
        exit: Location,
        depth: f64,
        graph: &mut PredictionGraph,
    ) -> Self {
        graph.flood_mut().spread(mesh, exit, depth, MOST_CELLS);
        graph.condense();
        let heaviest = tree::heaviest_ways(graph.forks(), depth, 1);
        let path = graph.path(heaviest.first().map_or(0, |&(leaf, _)| leaf));
        let guide = path.into_iter().skip(1).collect();
        Self { exit, guide }
    }
}
