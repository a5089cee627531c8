//! The map as its users see it.

#[path = "../support/damage.rs"]
mod damage;
#[path = "../support/levels.rs"]
mod levels;
#[path = "../support/mazes.rs"]
mod mazes;
#[path = "../support/precomputed.rs"]
mod precomputed;

mod baked;
mod baking;
mod files;
mod locating;
mod obstacles;
mod outline;
mod pieces;
mod repairs;
mod routes;
mod skeleton;
mod visibility;
