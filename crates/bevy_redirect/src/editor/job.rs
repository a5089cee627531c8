//! The editor's background work, with its progress and what went wrong.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use redirect_core::DVec3;
use redirect_import::ImportError;
use redirect_map::BakeError;

use crate::background::Background;

/// What went wrong, and where in the level.
#[derive(Clone, Debug)]
pub(super) struct Problem {
    pub text: String,
    pub place: Option<DVec3>,
}

impl Problem {
    pub fn new(text: impl Display) -> Self {
        let text = text.to_string();
        Self { text, place: None }
    }
}

impl From<BakeError> for Problem {
    fn from(error: BakeError) -> Self {
        let (text, place) = (error.to_string(), error.place());
        Self { text, place }
    }
}

impl From<ImportError> for Problem {
    fn from(error: ImportError) -> Self {
        let (text, place) = (error.to_string(), error.place());
        Self { text, place }
    }
}

/// Takes how far a job is, from 0 to 1 and in words, and says whether to go on.
pub(super) type Report<'a> = &'a (dyn Fn(f64, &dyn Display) -> ControlFlow<()> + Sync);

pub(super) struct Job<T> {
    work: Option<Background<Result<T, Problem>>>,
    progress: Arc<Mutex<(f32, String)>>,
    pub problem: Option<Problem>,
}

impl<T> Default for Job<T> {
    fn default() -> Self {
        let (work, progress, problem) = Default::default();
        Self {
            work,
            progress,
            problem,
        }
    }
}

impl<T: Send + 'static> Job<T> {
    /// Supersedes the work that is running.
    pub fn start(&mut self, work: impl FnOnce(Report) -> Result<T, Problem> + Send + 'static) {
        *self = Self::default();
        let progress = Arc::clone(&self.progress);
        self.work = Some(Background::spawn(move |abandoned| {
            work(&|fraction, words| {
                let now = (fraction as f32, words.to_string());
                *progress.lock().unwrap_or_else(PoisonError::into_inner) = now;
                abandoned.flow()
            })
        }));
    }

    pub fn is_running(&self) -> bool {
        self.work.is_some()
    }

    pub fn progress(&self) -> Option<(f32, String)> {
        Some(self.work.as_ref().and(self.progress.lock().ok())?.clone())
    }

    /// The outcome, in the frame in which the work ends.
    pub fn finish(&mut self) -> Option<Result<T, Problem>> {
        let result = Background::finish(&mut self.work)?;
        let result = result.unwrap_or_else(|lost| Err(Problem::new(lost)));
        self.problem = result.as_ref().err().cloned();
        Some(result)
    }
}
