//! One frame of redirected walking, for a program without the Bevy plugin.
//!
//! A [`Pipeline`] holds a user's redirector and predictor, and runs them in their order. The plugin,
//! the simulator and `redirect live` all run its [`Stages`].
//!
//! ```
//! use std::sync::Arc;
//! use redirect_core::Pose;
//! use redirect_pipeline::{Input, Job, Pipeline};
//! use redirect_steer::{ControllerKind, Guidance, Preset, Redirector, Room, Tracking};
//!
//! let redirector = Redirector::new(Preset::Home.settings(), ControllerKind::Mpc.build());
//! let mut user = Pipeline::new(redirector);
//! user.redirector.set_room(Some(Arc::new(Room::rectangle(3.0, 2.5)?)));
//!
//! let mut head = Pose::default();
//! let output = loop {
//!     head.position += head.forward() / 90.0;
//!     // A game gives the jobs to other threads instead.
//!     let output = user.run(&Input::new(Tracking::new(1.0 / 90.0, head)), None, Job::run);
//!     // Put the tracking root at its `placement`, and show its `guidance` and its `mark`.
//!     if output.guidance != Guidance::None {
//!         break output;
//!     }
//! };
//! // Inputs and outputs are plain data.
//! assert_eq!(output, serde_json::from_str(&serde_json::to_string(&output)?)?);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod frame;
mod job;
mod pipeline;
mod route;
mod stages;

pub use frame::{Output, Seat};
pub use job::Job;
pub use pipeline::Pipeline;
pub use stages::{Input, Stages};
