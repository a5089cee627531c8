//! Long work on a thread of its own.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};

/// Work that takes seconds. Bevy's task pools may have a single thread, which plans need at once.
#[derive(Debug)]
pub(crate) struct Background<T> {
    thread: Option<JoinHandle<T>>,
    abandoned: Abandoned,
}

/// Tells work that nobody waits for it any more.
#[derive(Clone, Debug, Default)]
pub(crate) struct Abandoned(Arc<AtomicBool>);

impl Abandoned {
    /// The answer to a progress callback.
    pub fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// The work's thread could not start, or died.
#[derive(Debug, thiserror::Error)]
#[error("the background work stopped without a result; see the log, and try again")]
pub(crate) struct Lost;

impl<T: Send + 'static> Background<T> {
    pub fn spawn(work: impl FnOnce(&Abandoned) -> T + Send + 'static) -> Self {
        let abandoned = Abandoned::default();
        let flag = abandoned.clone();
        let builder = thread::Builder::new().name("redirect".into());
        let thread = builder.spawn(move || work(&flag)).ok();
        Self { thread, abandoned }
    }

    pub fn is_running(&self) -> bool {
        self.thread.iter().any(|thread| !thread.is_finished())
    }

    /// The result once the work is done. Drop the work afterwards.
    pub fn poll(&mut self) -> Option<Result<T, Lost>> {
        if self.is_running() {
            return None;
        }
        let result = self.thread.take().and_then(|thread| thread.join().ok());
        Some(result.ok_or(Lost))
    }

    /// Takes the result out of a slot once the work is done, leaving it empty.
    pub fn finish(slot: &mut Option<Self>) -> Option<Result<T, Lost>> {
        let result = slot.as_mut()?.poll()?;
        *slot = None;
        Some(result)
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        self.abandoned.0.store(true, Ordering::Relaxed);
    }
}
