use serde::{Deserialize, Serialize};

/// Where the ways that a user may take come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ForecastSource {
    /// The targets in sight, and the skeleton beyond them. Without a bake it is the graph.
    #[default]
    Targets,
    /// The [`PredictionGraph`](crate::PredictionGraph) of the navmesh, which needs no bake.
    NavGraph,
}

/// How a [`Predictor`](crate::Predictor) works. A value outside its range counts as the nearer
/// end of it, and NaN as the default.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PredictSettings {
    /// Where the ways come from.
    pub source: ForecastSource,
    /// Seconds for which targets stay fixed, 0.05 to 60.
    pub cycle: f64,
    /// Metres that a path runs, unless the user is expected to stop sooner, 1 to 100.
    pub horizon: f64,
    /// Metres that the user is taken to see, at least 1. It bounds the cost of a cycle in a large
    /// level, and may be infinite.
    pub sight: f64,
    /// The most paths in a forecast, 1 to 32. The others add their probability to the nearest.
    pub max_paths: usize,
    /// Metres that paths keep from the corners of the mesh where there is room, 0 to 2.
    pub clearance: f64,
    /// Pulls paths taut round corners, as people walk. Otherwise they pass through their waypoint
    /// and keep to the skeleton.
    pub cut_corners: bool,
    /// Uses the bake's application targets as well as those given at run time.
    pub baked_targets: bool,
    /// Metres off the mesh beyond which the forecast is empty, at least 0.01.
    pub max_off_mesh: f64,
}

impl Default for PredictSettings {
    fn default() -> Self {
        Self {
            source: ForecastSource::default(),
            cycle: 2.5,
            horizon: 20.0,
            sight: 25.0,
            max_paths: 6,
            clearance: 0.4,
            cut_corners: true,
            baked_targets: true,
            max_off_mesh: 2.0,
        }
    }
}

impl PredictSettings {
    pub(crate) fn within_ranges(self) -> Self {
        let default = Self::default();
        let within = |value: f64, default: f64, least, most| {
            if value.is_nan() {
                default
            } else {
                value.clamp(least, most)
            }
        };
        Self {
            cycle: within(self.cycle, default.cycle, 0.05, 60.0),
            horizon: within(self.horizon, default.horizon, 1.0, 100.0),
            sight: within(self.sight, default.sight, 1.0, f64::INFINITY),
            max_paths: self.max_paths.clamp(1, 32),
            clearance: within(self.clearance, default.clearance, 0.0, 2.0),
            max_off_mesh: within(self.max_off_mesh, default.max_off_mesh, 0.01, f64::INFINITY),
            ..self
        }
    }
}
