//! The subcommands, a file each.

mod animate;
mod bake;
mod inspect;
mod learn;
mod live;
mod look;
mod predict;
mod roam;
mod route;
mod simulate;
mod simulate_game;
mod train_gait;

use crate::Error;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Bake a level's walkable mesh and skeleton
    Bake(bake::Args),
    /// Describe a bake
    Inspect(inspect::Args),
    /// Give the visibility polygon and the targets of each point
    Look(look::Args),
    /// Give a route between each pair of points
    Route(route::Args),
    /// Forecast the walker's paths along recorded walks
    Predict(predict::Args),
    /// Learn the habits of a level's users from recorded walks
    Learn(learn::Args),
    /// Simulate redirected walks in a room
    Simulate(Box<simulate::Args>),
    /// Steer heads that another program moves, a line of JSON for each frame
    Live(Box<live::Args>),
    /// Fit a model of footsteps to motion clips
    TrainGait(train_gait::Args),
    /// Let a crowd of avatars roam a level, and save their walks
    Roam(roam::Args),
    /// Make a motion clip that follows a walk, out of other clips
    Animate(animate::Args),
}

impl Command {
    pub fn run(self) -> Result<(), Error> {
        match self {
            Self::Bake(args) => bake::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Look(args) => look::run(args),
            Self::Route(args) => route::run(args),
            Self::Predict(args) => predict::run(args),
            Self::Learn(args) => learn::run(args),
            Self::Simulate(args) => simulate::run(*args),
            Self::Live(args) => live::run(*args),
            Self::TrainGait(args) => train_gait::run(args),
            Self::Roam(args) => roam::run(args),
            Self::Animate(args) => animate::run(args),
        }
    }
}
