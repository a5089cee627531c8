//! From the cycle's ways to a few smooth paths that start at the user's present place.

mod builder;
mod candidates;
mod guide;
mod merge;

use glam::DVec2;
use redirect_core::{Forecast, PredictedPath};
use redirect_map::{Bake, Location, WalkableMesh};

use self::candidates::Candidate;
use crate::motion::Motion;
use crate::target::Sighted;
use crate::ways::Ways;
use crate::{Learned, PathModel, PredictSettings};

/// All that a forecast is drawn from.
pub(crate) struct Scene<'a> {
    pub mesh: &'a WalkableMesh,
    pub bake: Option<&'a Bake>,
    pub user: Location,
    pub motion: &'a Motion,
    pub ways: &'a Ways,
    pub targets: &'a [Sighted],
    pub learned: Option<&'a Learned>,
    pub model: &'a dyn PathModel,
    pub settings: &'a PredictSettings,
}

impl Scene<'_> {
    pub fn forecast(&self) -> Forecast {
        let candidates = self.candidates();
        let path = |(leader, probability): (usize, f64)| {
            let leader: &Candidate = &candidates[leader];
            let hedge = merge::consensus(leader, &candidates, self.motion.cues().spread);
            PredictedPath::new(probability, self.draw(leader, hedge))
        };
        let leaders = merge::leaders(&candidates, self.settings.max_paths);
        Forecast {
            paths: leaders.into_iter().map(path).collect(),
        }
    }

    fn origin(&self) -> DVec2 {
        self.ways.origin().unwrap_or(self.user).position
    }
}
