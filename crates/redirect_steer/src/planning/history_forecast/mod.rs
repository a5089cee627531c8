//! A second predictor, which needs no level: a forecast from the user's own history, and the
//! weights with which it is mixed with the level's.
//!
//! It is not in `redirect_predict` because a `Redirector` that is given no forecast must keep it.

mod mixture;
mod nearest_neighbours;
mod range_scan;
mod tuning;

use super::per_room::WalkerModel;
use crate::Situation;
pub(crate) use mixture::weigh;
pub(super) use mixture::{ForecastCheck, Mixture, Sources};
use nearest_neighbours::History;
pub(super) use range_scan::RangeScan;
use tuning::{LOOKS_ABOUT, STYLE_METRES};

/// What the MPC learns of the user and their surroundings as they walk.
#[derive(Clone, Debug, Default)]
pub(crate) struct UserModel {
    pub mixture: Mixture,
    pub history: History,
    pub scan: RangeScan,
    /// The radians by which the head has turned of late, and the virtual metres in which it did.
    looked: f64,
    metres: f64,
}

impl UserModel {
    /// Takes a frame. It does not allocate.
    pub fn observe(&mut self, situation: &Situation) {
        let position = situation.virtual_body().position;
        self.history.follow(position);
        let step = situation.speed * situation.gains.translation * situation.dt;
        let kept = (1.0 - step / STYLE_METRES).max(0.0);
        self.looked = self.looked * kept + situation.turn_rate.abs() * situation.dt;
        self.metres = self.metres * kept + step;
        // Without a forecast the level is not consulted at all.
        let has_level = !situation.forecast.paths.is_empty();
        let surroundings = if has_level {
            situation.surroundings
        } else {
            &()
        };
        self.scan.sweep(surroundings, position);
    }

    /// How restless the user has been of late.
    pub fn walker_model(&self) -> WalkerModel {
        let looking = self.looked / self.metres.max(STYLE_METRES / 4.0);
        if looking > LOOKS_ABOUT {
            WalkerModel::Browsing
        } else {
            WalkerModel::Striding
        }
    }
}
