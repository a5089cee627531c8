use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

/// Work that belongs off the frame. Run it on any thread; a later frame finds its result.
pub struct Job {
    work: Box<dyn FnOnce() + Send>,
    is_long: bool,
}

impl Job {
    /// Whether it may take seconds, and so must not hold up the plans, which take a millisecond.
    pub fn is_long(&self) -> bool {
        self.is_long
    }

    /// Does the work.
    pub fn run(self) {
        (self.work)();
    }
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Job")
            .field("is_long", &self.is_long)
            .finish_non_exhaustive()
    }
}

/// Where the latest job of a kind leaves its result.
#[derive(Debug)]
pub(crate) struct Pending<T>(Option<Arc<Mutex<Option<T>>>>);

impl<T> Default for Pending<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Pending<T> {
    /// A job whose result is awaited in place of any earlier one's.
    pub fn order(&mut self, is_long: bool, work: impl FnOnce() -> T + Send + 'static) -> Job {
        let slot = Arc::clone(self.0.insert(Arc::default()));
        let work = Box::new(move || {
            let result = work();
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        });
        Job { work, is_long }
    }

    pub fn is_idle(&self) -> bool {
        self.0.is_none()
    }

    /// The result, if the job is done. One that was dropped or has died is given up.
    pub fn take(&mut self) -> Option<T> {
        let slot = self.0.take_if(|slot| Arc::strong_count(slot) == 1)?;
        Arc::into_inner(slot)?.into_inner().ok()?
    }
}
