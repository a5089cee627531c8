//! The things that the village is made of. Each is drawn about its own origin, on the ground, with
//! its front toward +Z.

pub mod bridges;
mod facade;
pub mod ground;
pub mod harbour;
pub mod house;
pub mod landmarks;
pub mod landscape;
pub mod market;
pub mod pavilion;
mod roof;
pub mod trees;

/// The height of the lake. The quays are at 0, too high to step down from.
pub const WATER_LEVEL: f64 = -1.1;
