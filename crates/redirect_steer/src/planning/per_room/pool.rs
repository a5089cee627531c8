//! The pool that lends tables of costs to planning cycles.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::lattice::{Costs, Lattice};

/// Enough for the plan in force and the one being made.
const POOLED: usize = 64;

/// Used tables. Fresh memory would cost a cycle more in page faults than its arithmetic does.
#[derive(Debug)]
pub(crate) struct Pool(Mutex<Vec<Costs>>);

impl Default for Pool {
    fn default() -> Self {
        Self(Mutex::new(Vec::with_capacity(POOLED)))
    }
}

impl Pool {
    /// A table to be overwritten. A pool serves one lattice.
    pub fn take(&self, lattice: &Lattice) -> Costs {
        let used = self.lock().pop();
        used.unwrap_or_else(|| Costs::zero(lattice))
    }

    /// It does not allocate.
    pub fn give(&self, costs: Costs) {
        let mut pooled = self.lock();
        if pooled.len() < POOLED {
            pooled.push(costs);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<Costs>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
