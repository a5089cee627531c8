//! Setting a room up from inside the headset.

mod flow;
pub(crate) mod menu;
mod state;
mod steps;
mod words;

use bevy::prelude::*;

pub(crate) use flow::advance;
pub use state::{HandInput, RoomSetup, SetupEnded, StartSetup};
pub use steps::{SetupChoice, SetupStep};
pub use words::SetupWords;

pub(crate) fn plugin(app: &mut App) {
    app.add_message::<StartSetup>().add_message::<SetupEnded>();
}
