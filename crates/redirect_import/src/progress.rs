use std::fmt;
use std::ops::ControlFlow;

/// What is told of progress. `Break` cancels.
pub(crate) type Report<'a> = dyn FnMut(FloorProgress) -> ControlFlow<()> + 'a;

/// How far a [`FloorFinder`](crate::FloorFinder) is, in tiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FloorProgress {
    /// Those that were generated.
    pub built: usize,
    /// Those that had not changed since an earlier run.
    pub reused: usize,
    /// Those that are known to be needed still. More are found as the floor is followed.
    pub waiting: usize,
}

impl FloorProgress {
    /// A guess from 0 to 1. It falls back when more floor is found.
    pub fn fraction(self) -> f64 {
        /// Stands for the tiles that are not known yet.
        const UNKNOWN: usize = 100;
        let done = self.built + self.reused;
        done as f64 / (done + self.waiting + UNKNOWN) as f64
    }
}

impl fmt::Display for FloorProgress {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "finding the floor: {} tiles", self.built + self.reused)
    }
}
