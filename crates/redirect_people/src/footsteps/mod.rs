//! The probabilistic footstep planner.

mod guide;
mod path;
mod path_model;
mod search;
mod stroll;
mod wishes;

use glam::DVec3;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use redirect_map::{DistanceField, Location, RouteError, Router, WalkableMesh};

pub use path::{Footstep, FootstepPath, PathSample};
pub use stroll::Stroll;

use crate::SettingError;
use crate::gait::GaitModel;
use crate::signal::Spread;
use guide::Guide;
use search::Search;

/// Metres that a path may get farther from its goal than its start is.
const DETOUR: f64 = 2.5;
/// A shorter way takes no step.
const NO_WAY: f64 = 0.01;
pub(crate) const PACES: [f64; 2] = [0.2, 3.0];
/// Someone who is already this fast keeps their speed.
const UNDER_WAY: f64 = 0.6;
/// The share of the clearance that one walk or another keeps.
const BERTHS: std::ops::Range<f64> = 0.6..1.6;

/// How steps are searched for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FootstepSettings {
    /// Metres a side of the cells, each of which is expanded once.
    pub cell_size: f64,
    /// How many first steps are drawn, left and right together.
    pub first_steps: usize,
    /// How many steps are drawn after each step.
    pub successors: usize,
    /// Metres through the mesh from the goal within which a path ends.
    pub goal_radius: f64,
    /// Metres to keep from walls where there is room, more on one path and less on the next.
    /// Narrower passages are still taken.
    pub clearance: f64,
    /// Metres a second, or `None` for the speed of a walker who is under way, and otherwise
    /// for a pace drawn from those of the model.
    pub pace: Option<f64>,
}

impl Default for FootstepSettings {
    fn default() -> Self {
        Self {
            cell_size: 0.08,
            first_steps: 30,
            successors: 10,
            goal_radius: 0.25,
            clearance: 0.35,
            pace: None,
        }
    }
}

impl FootstepSettings {
    fn check(&self) -> Result<(), SettingError> {
        SettingError::check("cell_size", self.cell_size, [0.01, 1.0])?;
        SettingError::check("first_steps", self.first_steps as f64, [1.0, 1000.0])?;
        SettingError::check("successors", self.successors as f64, [1.0, 1000.0])?;
        SettingError::check("goal_radius", self.goal_radius, [0.02, 5.0])?;
        SettingError::check("clearance", self.clearance, [0.0, 5.0])?;
        self.pace
            .map_or(Ok(()), |pace| SettingError::check("pace", pace, PACES))
    }
}

/// Why there is no path.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FootstepError {
    /// No way joins the places, or one is not finite.
    #[error(transparent)]
    Route(#[from] RouteError),
    /// A setting or an argument is out of its range.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// The search found no step onward.
    #[error("no step leads on from {0:.2}; look for a sliver in the mesh there")]
    Stuck(DVec3),
}

/// How a walker begins a path. A [`Location`] alone is someone who stands there, facing the way.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Departure {
    /// Where.
    pub location: Location,
    /// Radians that the hips face, or `None` for the way to go.
    pub yaw: Option<f64>,
    /// Metres a second.
    pub speed: f64,
}

impl Departure {
    /// Someone who faces a yaw in radians, at a speed in metres a second.
    pub fn new(location: Location, yaw: f64, speed: f64) -> Self {
        Self {
            location,
            yaw: Some(yaw),
            speed,
        }
    }
}

impl From<Location> for Departure {
    fn from(location: Location) -> Self {
        Self {
            location,
            yaw: None,
            speed: 0.0,
        }
    }
}

/// Many sampled paths between two places.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Corridor {
    /// The paths.
    pub paths: Vec<FootstepPath>,
    /// Their lengths, in metres.
    pub length: Spread,
    /// Their durations, in seconds.
    pub duration: Spread,
}

/// Plans paths out of steps drawn from a [`GaitModel`]. Keep one for each thread; it serves any
/// mesh. The default has the shipped model.
#[derive(Clone, Debug)]
pub struct FootstepPlanner {
    /// How it searches.
    pub settings: FootstepSettings,
    model: GaitModel,
    router: Router,
}

impl Default for FootstepPlanner {
    fn default() -> Self {
        Self::new(GaitModel::shipped())
    }
}

impl FootstepPlanner {
    /// A planner with the default settings.
    pub fn new(model: GaitModel) -> Self {
        Self {
            settings: FootstepSettings::default(),
            model,
            router: Router::default(),
        }
    }

    /// The model that its steps are drawn from.
    pub fn gait(&self) -> &GaitModel {
        &self.model
    }

    /// Draws a path that comes to a stand within the goal radius. Equal seeds give equal paths.
    pub fn plan(
        &mut self,
        mesh: &WalkableMesh,
        from: impl Into<Departure>,
        to: Location,
        seed: u64,
    ) -> Result<FootstepPath, FootstepError> {
        self.plan_leg(mesh, from.into(), to, true, seed)
    }

    /// Draws `count` paths, which share the work of measuring the way to the goal.
    pub fn corridor(
        &mut self,
        mesh: &WalkableMesh,
        from: impl Into<Departure>,
        to: Location,
        count: usize,
        seed: u64,
    ) -> Result<Corridor, FootstepError> {
        SettingError::check("count", count as f64, [1.0, 100_000.0])?;
        let (mut guide, from) = self.guide(mesh, from.into(), to)?;
        let mut seeds = Pcg64::seed_from_u64(seed);
        let paths = (0..count).map(|_| self.search(&mut guide, from, true, seeds.random()));
        let paths = paths.collect::<Result<Vec<_>, _>>()?;
        Ok(Corridor {
            length: Spread::of(paths.iter().map(FootstepPath::length)),
            duration: Spread::of(paths.iter().map(|path| path.end().t)),
            paths,
        })
    }

    /// As [`FootstepPlanner::plan`], but the walker may pass the goal at its pace.
    pub(crate) fn plan_leg(
        &mut self,
        mesh: &WalkableMesh,
        from: Departure,
        to: Location,
        stops: bool,
        seed: u64,
    ) -> Result<FootstepPath, FootstepError> {
        let (mut guide, from) = self.guide(mesh, from, to)?;
        self.search(&mut guide, from, stops, seed)
    }

    /// Also gives the departure, moved onto the mesh.
    fn guide<'a>(
        &mut self,
        mesh: &'a WalkableMesh,
        from: Departure,
        to: Location,
    ) -> Result<(Guide<'a>, Departure), FootstepError> {
        self.settings.check()?;
        SettingError::check("speed", from.speed, [0.0, 100.0])?;
        SettingError::check("yaw", from.yaw.unwrap_or(0.0), [-1e9, 1e9])?;
        let route = self.router.shortest(mesh, from.location, to, 0.0)?;
        let ends = route.locations().first().zip(route.locations().last());
        let (&location, &goal) = ends.ok_or(RouteError::Unreachable)?;
        let field = DistanceField::new(mesh, goal, route.length() + DETOUR);
        Ok((
            Guide {
                mesh,
                goal,
                field,
                clearance: self.settings.clearance,
            },
            Departure { location, ..from },
        ))
    }

    fn search(
        &mut self,
        guide: &mut Guide,
        from: Departure,
        stops: bool,
        seed: u64,
    ) -> Result<FootstepPath, FootstepError> {
        let mut rng = Pcg64::seed_from_u64(seed);
        let pace = self.settings.pace.unwrap_or_else(|| match from.speed {
            ..UNDER_WAY => self.draw_pace(&mut rng),
            speed => speed.min(PACES[1]),
        });
        guide.clearance = self.settings.clearance * rng.random_range(BERTHS);
        let strides = if guide
            .remaining(from.location)
            .is_some_and(|metres| metres < NO_WAY)
        {
            Vec::new()
        } else {
            Search::run(
                guide,
                &self.model,
                &self.settings,
                &mut self.router,
                from,
                pace,
                rng,
            )
            .map_err(|place| FootstepError::Stuck(guide.mesh.point(place)))?
        };
        Ok(FootstepPath::new(guide.mesh, from, &strides, stops))
    }

    /// The recorded speeds include starts, stops and turns, so a steady pace varies less.
    fn draw_pace(&self, rng: &mut Pcg64) -> f64 {
        let Spread {
            median,
            interquartile_range,
        } = self.model.pace();
        let deviations = rng.sample::<f64, _>(StandardNormal).clamp(-2.0, 2.0);
        (median + deviations * interquartile_range / 2.0).clamp(PACES[0], PACES[1])
    }
}
