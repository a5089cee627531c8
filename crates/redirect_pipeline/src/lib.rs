//! One frame of redirected walking, for a program without the Bevy plugin.
//!
//! A [`Pipeline`] holds a user's redirector and predictor, and runs them in their order. The plugin,
//! the simulator and `redirect live` all run its [`Stages`].
//!
//! ```
//! use std::sync::Arc;
//! use redirect_core::Pose;
//! use redirect_pipeline::{Input, Job, Pipeline};
//! use redirect_steer::{ControllerKind, Preset, Redirector, Room, Tracking};
//!
//! let redirector = Redirector::new(Preset::Home.settings(), ControllerKind::Mpc.build());
//! let mut user = Pipeline::new(redirector);
//! user.redirector.set_room(Some(Arc::new(Room::rectangle(3.0, 2.5)?)));
//!
//! let mut head = Pose::default();
//! while user.redirector.stop_mark().is_none() {
//!     head.position += head.forward() / 90.0;
//!     // A game gives the jobs to other threads instead.
//!     user.frame(&Input::new(Tracking::new(1.0 / 90.0, head)), Job::run);
//!     // Put the tracking root at `placement()`, and show `guidance()` and `stop_mark()`.
//! }
//! # Ok::<(), redirect_steer::RoomError>(())
//! ```

mod job;
mod pipeline;
mod route;
mod stages;

pub use job::Job;
pub use pipeline::Pipeline;
pub use stages::{Input, Stages};
