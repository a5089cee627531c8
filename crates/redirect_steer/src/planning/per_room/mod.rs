//! What is solved once for a room, in the background: the value function of every real pose.

mod clearance;
mod grid;
mod lattice;
mod pool;
mod table;
mod transition;
mod tuning;
mod value_function;
mod walker_model;

pub(super) use clearance::ClearanceField;
pub(super) use lattice::{Costs, Lattice, RESET, Turn};
pub(super) use pool::Pool;
pub use table::RoomTable;
pub(super) use value_function::Values;
pub(super) use walker_model::WalkerModel;
