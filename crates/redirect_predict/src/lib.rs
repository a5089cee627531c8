//! Predicts where a walking user will go in a level.
//!
//! Give a [`Predictor`] a level, and an [`Observation`] of the head each frame. Every 2.5 seconds
//! it looks round, chooses [`Target`]s and follows each beyond sight. In between, the walked path,
//! the head and the eyes shift the probabilities. The result is a
//! [`Forecast`](redirect_core::Forecast) for a planner.
//!
//! ```
//! use std::sync::Arc;
//!
//! use glam::{DVec2, dvec3};
//! use redirect_map::{Bake, Design, RawNavmesh};
//! use redirect_predict::{Observation, Predictor};
//!
//! // A corridor that runs 12 m along +X and then turns toward +Z.
//! let outline = [(0., 0.), (12., 0.), (12., 30.), (10., 30.), (10., 2.), (0., 2.)];
//! let mut navmesh = RawNavmesh::default();
//! navmesh.push_face(outline.map(|(x, z)| dvec3(x, 0.0, z)));
//!
//! let mut predictor = Predictor::default();
//! predictor.set_bake(Some(Arc::new(Bake::build(&navmesh, &Design::default())?)));
//! for frame in 0..270 {
//!     let position = DVec2::new(1.0 + f64::from(frame) / 90.0, 1.0);
//!     predictor.update(&Observation::new(1.0 / 90.0, position));
//! }
//! predictor.refresh();
//! let path = predictor.forecast().likeliest().unwrap();
//! assert!(path.points.last().unwrap().z > 10.0, "it goes on round the corner");
//! # Ok::<(), redirect_map::BakeError>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | predict in a level that changes, without a bake | [`Predictor::set_navmesh`], [`PredictionGraph`] |
//! | draw users to doors and exhibits | [`Predictor::set_targets`] |
//! | follow the habits of earlier users | [`Learned`] |
//! | shape the paths yourself | [`PathModel`] |
//! | predict along a recorded walk | [`Predictor::replay`] |

// Automatic registration for reflection expands to a target name that Rust 1.95 does not know.
#![cfg_attr(feature = "reflect", allow(unexpected_cfgs))]

mod drawing;
mod graph;
mod learned;
mod model;
mod motion;
mod predictor;
mod replay;
mod settings;
mod target;
mod ways;

pub use graph::{GraphNode, GraphNodeKind, PredictionGraph};
pub use learned::Learned;
pub use model::{Leg, PathModel, SteeringModel};
pub use motion::Observation;
pub use predictor::Predictor;
pub use replay::Replay;
pub use settings::{ForecastSource, PredictSettings};
pub use target::{Target, TargetKind, visible_targets};
