use std::sync::Arc;

use redirect_steer::{Controller, ResetKind, Room};

use super::{Estimate, HeatGrid, HeatMap};
use crate::run::ratio;
use crate::{GainUse, Run, Simulation};

/// The runs of those who walked at the same time, as they come from their thread.
pub(crate) struct Trial {
    pub tracks: Vec<String>,
    pub runs: Vec<Run>,
    /// Each one's, for the level and for the room.
    pub heat: Vec<[HeatGrid; 2]>,
    pub least_apart: Option<f64>,
}

/// How one contender did in one room, over all the walks.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The controller's name, and "(no forecast)" if it was denied one that it could have used.
    pub label: String,
    /// The kind of reset.
    pub reset: ResetKind,
    /// The room.
    pub room: Arc<Room>,
    /// How many resets there were.
    pub resets: usize,
    /// How often the walkers were stopped, with or without a reset.
    pub stops: usize,
    /// The seconds that the walks took, stops included.
    pub seconds: f64,
    /// The virtual metres walked.
    pub metres: f64,
    /// Resets per 100 m.
    pub rate: Estimate,
    /// The fewest metres between the head and a real wall.
    pub least_clearance: f64,
    /// How many players shared the room. The [runs](Self::runs) are theirs in turn.
    pub users: usize,
    /// The fewest metres between two heads, if there were two.
    pub least_apart: Option<f64>,
    /// The runs' use of the limits, each weighted by its length.
    pub gain_use: GainUse,
    /// Where in the level the resets happened. Without a level it has no cells.
    pub heat: HeatMap,
    /// Where in the room they happened.
    pub room_heat: HeatMap,
    tracks: Vec<String>,
    runs: Vec<Run>,
    /// The metres between resets, sorted.
    gaps: Vec<f64>,
}

impl Outcome {
    /// There is at least one trial.
    pub(crate) fn new(case: &Simulation, controller: &dyn Controller, trials: Vec<Trial>) -> Self {
        let users = trials[0].runs.len();
        let least_apart = trials
            .iter()
            .filter_map(|trial| trial.least_apart)
            .reduce(f64::min);
        let (tracks, (runs, grids)): (Vec<_>, (Vec<_>, Vec<_>)) = trials
            .into_iter()
            .flat_map(|trial| {
                trial
                    .tracks
                    .into_iter()
                    .zip(trial.runs.into_iter().zip(trial.heat))
            })
            .unzip();
        let grids = grids
            .into_iter()
            .reduce(|[a, b], [c, d]| [a.merged(c), b.merged(d)]);
        let [heat, room_heat] = grids
            .map(|grids| grids.map(HeatGrid::finish))
            .unwrap_or_default();
        let metres: f64 = runs.iter().map(|run| run.metres).sum();
        let mean = |share: fn(&GainUse) -> f64| {
            runs.iter()
                .map(|run| share(&run.gain_use) * run.metres)
                .sum::<f64>()
                / metres.max(f64::MIN_POSITIVE)
        };
        let mut gaps: Vec<_> = runs
            .iter()
            .flat_map(Run::distances_between_resets)
            .collect();
        gaps.sort_by(f64::total_cmp);
        let reset = runs[0].reset;
        let is_denied = case.bake.is_some()
            && !case.forecast
            && (controller.plans() || reset == ResetKind::Planned);
        Self {
            label: format!(
                "{}{}",
                controller.name(),
                if is_denied { " (no forecast)" } else { "" }
            ),
            reset,
            room: Arc::clone(&case.room),
            resets: runs.iter().map(|run| run.resets).sum(),
            stops: runs.iter().map(|run| run.stops).sum(),
            seconds: runs.iter().map(|run| run.seconds).sum(),
            metres,
            rate: Estimate::of_resets(&runs),
            least_clearance: runs
                .iter()
                .fold(f64::INFINITY, |least, run| least.min(run.least_clearance)),
            users,
            least_apart,
            gain_use: GainUse {
                translation: mean(|used| used.translation),
                rotation: mean(|used| used.rotation),
                curvature: mean(|used| used.curvature),
            },
            heat,
            room_heat,
            tracks,
            runs,
            gaps,
        }
    }

    /// The room's width and depth, such as "6 × 4 m", with its floor area if it is no bare rectangle.
    pub fn room_name(&self) -> String {
        super::room_name(&self.room)
    }

    /// Stops for every 100 virtual metres.
    pub fn stops_per_100m(&self) -> f64 {
        ratio(100.0 * self.stops as f64, self.metres)
    }

    /// Seconds for every 100 virtual metres, stops included.
    pub fn seconds_per_100m(&self) -> f64 {
        ratio(100.0 * self.seconds, self.metres)
    }

    /// Each walk's track name and run. To save memory, only each player's first keeps its path.
    pub fn runs(&self) -> impl ExactSizeIterator<Item = (&str, &Run)> {
        self.tracks.iter().map(String::as_str).zip(&self.runs)
    }

    /// A quantile of the virtual metres from one reset to the next: 0.5 gives the median. It is
    /// `None` if no walk had two resets.
    pub fn metres_between_resets(&self, quantile: f64) -> Option<f64> {
        let rank = quantile.clamp(0.0, 1.0) * self.gaps.len().checked_sub(1)? as f64;
        let (below, above) = (
            self.gaps[rank.floor() as usize],
            self.gaps[rank.ceil() as usize],
        );
        Some(below + (above - below) * rank.fract())
    }

    pub(super) fn first_run(&self) -> &Run {
        &self.runs[0]
    }
}
