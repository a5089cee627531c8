//! The model predictive controller, in three layers. All costs are counted in resets.
//!
//! - `per_room` finds the value function of a room, for a walker of whom nothing is known.
//! - `per_cycle` carries it back along the scenario tree of predicted paths.
//! - `per_frame` steers down that cost-to-go from the user's true pose.
//!
//! A layer uses only those above it, and keeps its tuned constants in its `tuning`.

mod encounters;
mod history_forecast;
mod per_cycle;
mod per_frame;
mod per_room;
mod step_model;

use serde::{Deserialize, Serialize};

pub(crate) use encounters::likely_way;
pub(crate) use history_forecast::weigh;
pub(crate) use per_cycle::scenario_tree::{Step, TreeShape};
pub(crate) use per_frame::Mpc;
pub use per_room::RoomTable;
pub(crate) use step_model::StepModel;

use crate::{PlanJob, SettingsError, Situation};
use history_forecast::UserModel;
use per_frame::Lookahead;

/// The settings of the planners.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlannerSettings {
    /// Trades gain for resets: the resets that 100 m of walking with a gain at its limit must save
    /// for the MPC to use that gain. At 0 any saving will do; at 10 hardly any gain is left.
    pub gain_price: f64,
}

impl Default for PlannerSettings {
    fn default() -> Self {
        Self { gain_price: 0.1 }
    }
}

impl PlannerSettings {
    pub(crate) fn validate(&self) -> Result<(), SettingsError> {
        SettingsError::check("planner.gain_price", self.gain_price, 0.0, 1000.0)
    }
}

/// The planning for a reset whose controller does none of its own.
pub(crate) fn reset_job(situation: &Situation) -> Option<PlanJob> {
    situation
        .resetting
        .then(|| per_cycle::job(situation, UserModel::default()))?
}

/// The yaw in the room for a planned reset whose controller has no direction of its own.
pub(crate) fn planned_direction(situation: &Situation) -> Option<f64> {
    Some(Lookahead::new(situation, None)?.best_reset())
}
