//! Everything that is worked out once for a room.

use std::fmt;

use redirect_core::Pose;

use super::clearance::ClearanceField;
use super::pool::Pool;
use super::transition::Transition;
use super::tuning::{COARSE, FINE, STEP_LENGTHS};
use super::value_function::ValueFunction;
use super::walker_model::WalkerModel;
use crate::safety::Margins;
use crate::travel::Travel;
use crate::{Room, SteerSettings};

/// The resets to be expected from each pose in a room.
pub struct RoomTable {
    pub(crate) floor: ClearanceField,
    /// For steering where the forecast is absent or doubted.
    pub(crate) fine: ValueFunction,
    /// Small enough to be carried along the predicted paths in every cycle.
    pub(crate) coarse: ValueFunction,
    /// Steps of 1, 2 and more [units](Self::unit) on the coarse lattice, and spare tables for it.
    pub(crate) transitions: Vec<Transition>,
    pub(crate) pool: Pool,
}

impl RoomTable {
    pub(crate) fn build(room: &Room, settings: &SteerSettings) -> Self {
        let margins = Margins::new(settings, settings.stopping(), &Travel::default(), room);
        let floor = ClearanceField::new(room, margins.buffer, margins.stopping);
        let [fine, coarse] =
            [FINE, COARSE].map(|grain| ValueFunction::solve(&floor, settings.limits, &grain));
        let transition = |units: u8| {
            let length =
                coarse.steps.length(coarse.stage) * f64::from(units) / f64::from(STEP_LENGTHS);
            Transition::new(&coarse.lattice, &floor, length)
        };
        Self {
            transitions: (1..=STEP_LENGTHS).map(transition).collect(),
            pool: Pool::default(),
            fine,
            coarse,
            floor,
        }
    }

    /// How many more resets a well steered user will need from a real pose than after a typical
    /// reset. It is about 1 in front of a wall, and below 0 at the start of the room's best run.
    pub fn cost(&self, pose: Pose) -> f64 {
        self.fine.cost(WalkerModel::default(), pose)
    }

    /// The resets for each 100 virtual metres that the table expects without a forecast.
    pub fn resets_per_100m(&self) -> f64 {
        100.0 * self.fine.of(WalkerModel::default()).rate
    }

    /// The virtual metres in the shortest step along a predicted path.
    pub(crate) fn unit(&self) -> f64 {
        self.coarse.stage / f64::from(STEP_LENGTHS)
    }
}

impl fmt::Debug for RoomTable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("RoomTable")
            .field("lattice", &self.fine.lattice)
            .field("resets_per_100m", &self.resets_per_100m())
            .finish_non_exhaustive()
    }
}
