//! What is done in each frame: steering down the cost-to-go from the user's true pose.

mod descent;
mod hysteresis;
mod lookahead;
mod mpc;
mod tuning;

pub(super) use lookahead::Lookahead;
pub(crate) use mpc::Mpc;
