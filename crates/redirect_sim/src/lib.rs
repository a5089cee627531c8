//! Simulated redirected walks, and their figures.
//!
//! A [`Simulation`] puts a [`Body`] in a room and has it follow a virtual walk, frame by frame,
//! through the same redirector and predictor that a game runs. Walks come from a file, from
//! [`roam`] in a level, or from [`wander`] without one.
//!
//! ```
//! use redirect_sim::{Simulation, wander};
//! use redirect_steer::{ControllerKind, Room};
//!
//! let walk = wander(300.0, 1)?;
//! let room = Room::rectangle(6.0, 6.0)?;
//! let unsteered = Simulation::new(room.clone(), ControllerKind::None).run(&walk)?;
//! let steered = Simulation::new(room, ControllerKind::Apf).run(&walk)?;
//! assert!(steered.resets < unsteered.resets);
//! assert!(steered.least_clearance > 0.45);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! That body is an ideal: it stops dead, as in the literature. [`Simulation::with_person`] puts a
//! synthetic [`Person`] in its place, who reacts late.
//!
//! A [`Study`] runs several controllers over many walks and rooms in parallel. Its [`Report`] has
//! the figures with their confidence intervals, heat maps of the resets, and a page of HTML.

mod body;
mod doors_and_links;
mod error;
mod foresight;
mod person;
mod player;
mod report;
mod run;
mod simulation;
mod study;
mod teleports;
mod together;
mod trace;
mod walker;
mod walkers;

pub use body::{Body, Reflexes};
pub use error::SimError;
pub use foresight::Foresight;
pub use person::{Person, Traits};
pub use report::{Estimate, HeatCell, HeatMap, Outcome, Report};
pub use run::{GainUse, PathPoint, ResetPlace, Run};
pub use simulation::{FRAME_TIME, Simulation};
pub use study::{Capacity, Contender, Crowding, Study, StudyError, Walks};
pub use together::{Network, SharedRun, starts};
pub use trace::TraceRow;
pub use walkers::{WalkerKind, roam, roam_with_gait, wander};
