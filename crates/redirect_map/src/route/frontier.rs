use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Orders costs that are not negative, whose bits sort as their values do.
pub(super) fn key(cost: f64) -> Reverse<u64> {
    Reverse(cost.to_bits())
}

#[derive(Clone, Copy, Debug)]
struct Label {
    cost: f64,
    parent: Option<u32>,
    settled: bool,
}

const UNREACHED: Label = Label {
    cost: f64::INFINITY,
    parent: None,
    settled: false,
};

/// The bookkeeping of A* over numbered nodes. Starting anew costs only what the last search did.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    labels: Vec<Label>,
    reached: Vec<u32>,
    open: BinaryHeap<(Reverse<u64>, u32)>,
}

impl Frontier {
    pub fn restart(&mut self, nodes: usize) {
        for node in self.reached.drain(..) {
            self.labels[node as usize] = UNREACHED;
        }
        self.labels.resize(nodes, UNREACHED);
        self.open.clear();
    }

    /// Offers a way to a node. `remaining` must not overestimate what is left from there.
    #[inline]
    pub fn offer(
        &mut self,
        node: usize,
        parent: Option<usize>,
        cost: f64,
        remaining: impl FnOnce() -> f64,
    ) {
        let label = &mut self.labels[node];
        if cost < label.cost && !label.settled {
            if label.cost == f64::INFINITY {
                self.reached.push(node as u32);
            }
            (label.cost, label.parent) = (cost, parent.map(|parent| parent as u32));
            self.open.push((key(cost + remaining()), node as u32));
        }
    }

    /// The most promising node that is not settled yet, with the cost of getting there.
    pub fn settle(&mut self) -> Option<(usize, f64)> {
        loop {
            let node = self.open.pop()?.1 as usize;
            let label = &mut self.labels[node];
            if !std::mem::replace(&mut label.settled, true) {
                return Some((node, label.cost));
            }
        }
    }

    /// The cost of the best way to a node so far, which is infinite if there is none.
    pub fn cost(&self, node: usize) -> f64 {
        self.labels[node].cost
    }

    pub fn parent(&self, node: usize) -> Option<usize> {
        self.labels[node].parent.map(|parent| parent as usize)
    }

    /// The nodes on the way to one, without itself.
    pub fn way_to(&self, node: usize) -> Vec<usize> {
        let mut way: Vec<_> =
            std::iter::successors(self.parent(node), |&node| self.parent(node)).collect();
        way.reverse();
        way
    }
}
