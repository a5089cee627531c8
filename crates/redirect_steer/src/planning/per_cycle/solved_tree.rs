//! What a planning cycle leaves behind.

use std::sync::Arc;

use crate::planning::history_forecast::ForecastCheck;
use crate::planning::per_room::{Costs, Pool, RoomTable, Values, WalkerModel};

/// The scenario tree, with the cost-to-go of every real pose at the
/// start of each. It holds wherever the user really is, so a late plan is as good as a prompt one.
#[derive(Debug)]
pub(crate) struct SolvedTree {
    /// The odometer at the start of the first steps.
    pub walked: f64,
    pub walker_model: WalkerModel,
    pub nodes: Vec<Node>,
    pub check: Arc<ForecastCheck>,
    pub table: Arc<RoomTable>,
}

/// A solved step.
#[derive(Debug)]
pub(crate) struct Node {
    /// The virtual yaw along which it goes, and the one that its costs were worked out for.
    pub course: f64,
    pub rounded: f64,
    /// Virtual metres.
    pub length: f64,
    /// The probability that it is taken once the step before it has been.
    pub probability: f64,
    /// `None` for a first step, and for one after which nothing is predicted.
    pub costs: Option<Costs>,
    pub next: Vec<Node>,
}

impl Node {
    /// The costs at the start of the step, on the coarse lattice.
    pub fn costs<'a>(&'a self, unknown: &'a Values) -> &'a Costs {
        self.costs.as_ref().unwrap_or(&unknown.walking)
    }

    fn recycle(self, pool: &Pool) {
        self.costs.into_iter().for_each(|costs| pool.give(costs));
        self.next.into_iter().for_each(|node| node.recycle(pool));
    }
}

impl Drop for SolvedTree {
    fn drop(&mut self) {
        for node in self.nodes.drain(..) {
            node.recycle(&self.table.pool);
        }
    }
}
