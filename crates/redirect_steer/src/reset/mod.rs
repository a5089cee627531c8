//! Resets: which way to send the user, and how to get them there.

mod direction;
mod guide;
mod refuge;
mod scene;
mod turn;

pub(crate) use direction::choose_turn;
pub(crate) use guide::Guide;
pub(crate) use scene::Scene;
