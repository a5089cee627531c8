//! Redirected walking in a real room: gains, controllers, resets and the safety rule.
//!
//! A [`Redirector`] serves one user. Give it a [`Room`] and a [`Controller`], call
//! [`step`](Redirector::step) with each frame's head pose, put the tracking root at its
//! [`placement`](Redirector::placement), and show its [`guidance`](Redirector::guidance).
//!
//! ```
//! use std::sync::Arc;
//! use redirect_core::{DVec2, Forecast, Pose};
//! use redirect_steer::{ControllerKind, Guidance, Redirector, Room, SteerSettings, Tracking};
//!
//! let mut redirector = Redirector::new(SteerSettings::default(), ControllerKind::Apf.build());
//! redirector.set_room(Some(Arc::new(Room::rectangle(6.0, 4.0)?)));
//!
//! // Planners have work that belongs on other threads. Here it is done on the spot.
//! if let Some(job) = redirector.room_job() {
//!     redirector.accept_room(job.run());
//! }
//! let mut head = Pose::new(DVec2::new(1.0, 1.5), 0.0);
//! while redirector.guidance() == Guidance::None {
//!     head.position += head.forward() / 90.0;
//!     redirector.step(&Tracking::new(1.0 / 90.0, head), &());
//!     if redirector.wants_plan() {
//!         let plan = redirector.plan_job(Forecast::default()).run();
//!         redirector.accept(plan);
//!     }
//! }
//! assert!(matches!(redirector.guidance(), Guidance::Stop { clearance, .. } if clearance > 1.0));
//! assert_ne!(redirector.placement(), Pose::default());
//! # Ok::<(), redirect_steer::RoomError>(())
//! ```
//!
//! There are three frames. Head poses come in the *tracking space*. The *room's frame* is the
//! tracking space as it was when the room was set, and stays with the walls through a recentre.
//! The placement carries the tracking space into the *virtual world*.
//!
//! Units are metres, seconds and radians, and a gain is virtual over real.

// Automatic registration for reflection expands to a target name that Rust 1.95 does not know.
#![cfg_attr(feature = "reflect", allow(unexpected_cfgs))]

mod comfort;
mod controller;
mod controllers;
mod frame;
mod gains;
mod goal;
mod kinds;
mod mark;
mod plan;
mod planning;
mod preset;
mod redirector;
mod reset;
mod room;
mod safety;
mod settings;
mod sharing;
mod tracking;
mod travel;

pub use controller::{Controller, Situation};
pub use frame::{Event, Events, Fault, Frame, Guidance, OffReason, ResetCause, Status};
pub use gains::{Gains, Motion};
pub use goal::{Goal, PropAlignment, PropState};
pub use kinds::{ControllerKind, ResetKind, UnknownKind};
pub use mark::StopMark;
pub use plan::{Plan, PlanJob, PreparedRoom, RoomJob};
pub use planning::{PlannerSettings, RoomTable};
pub use preset::Preset;
pub use redirect_core::NoResetZone;
pub use redirector::Redirector;
pub use reset::ResetStyle;
pub use room::{LoadedRoom, Outline, Room, RoomError, RoomMarker};
pub use safety::Braking;
pub use settings::{GainRange, Limits, SettingsError, SteerSettings};
pub use sharing::{
    Activity, Aligner, AlignmentError, Contact, ExpectedPath, Nearby, PlayerId, Presence,
    PresenceError, RealObstacle, Roster,
};
pub use tracking::{Tracking, yaw_of_rotation};
