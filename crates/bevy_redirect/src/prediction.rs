//! Holds each user's [`Predictor`], and shows its stages as components.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_core::Forecast;
use redirect_map::{Location, WalkableMesh};
use redirect_predict::{Learned, PathModel, Predictor, Target};

/// The state of a user's prediction, with the inputs that are not components of their own.
#[derive(Component, Debug, Default, Reflect)]
#[reflect(Component, Default)]
pub struct Prediction {
    #[reflect(ignore)]
    pub(crate) predictor: Predictor,
    /// The cycle that the components show.
    pub(crate) shown: Option<u64>,
    /// The place that the polygon is shown from.
    #[reflect(ignore)]
    pub(crate) shown_eye: Option<Location>,
    pub(crate) since_refresh: f64,
    pub(crate) is_observed: bool,
    /// The asset that the predictor was last given.
    #[reflect(ignore)]
    pub(crate) walks: Option<Arc<Learned>>,
}

impl Prediction {
    /// Gives the prediction graph a mesh, for a level that changes at run time and has no bake.
    pub fn set_navmesh(&mut self, mesh: Option<Arc<WalkableMesh>>) {
        self.predictor.set_navmesh(mesh);
    }

    /// Uses what `redirect learn` found in recorded walks.
    pub fn set_learned(&mut self, learned: Option<Arc<Learned>>) {
        self.predictor.set_learned(learned);
    }

    /// Swaps the model of the paths that people take to a target.
    pub fn set_path_model(&mut self, model: Arc<dyn PathModel>) {
        self.predictor.set_path_model(model);
    }

    pub(crate) fn show_triangle(&self, triangle: &mut Mut<UserTriangle>) {
        let location = self.predictor.location();
        let floor = location.zip(self.predictor.mesh());
        let floor = floor.map(|(at, mesh)| mesh.point(at).as_vec3());
        triangle.set_if_neq(UserTriangle { location, floor });
    }

    pub(crate) fn show_polygon(&mut self, polygon: &mut VisibilityPolygon) {
        let visibility = self.predictor.visibility();
        self.shown_eye = visibility.eye();
        let mesh = self.shown_eye.and(self.predictor.mesh());
        let points = mesh.into_iter().flat_map(|mesh| visibility.points(mesh));
        polygon.0 = points.map(|point| point.as_vec3()).collect();
    }

    pub(crate) fn show_targets(&self, targets: &mut Mut<VisibleTargets>) {
        if targets.0 != self.predictor.targets() {
            self.predictor.targets().clone_into(&mut targets.0);
        }
    }

    pub(crate) fn is_new_cycle(&self) -> bool {
        self.shown != Some(self.predictor.cycles())
    }
}

/// A place that the game expects users to walk to, facing along the entity's −Z. It may be
/// added, moved and disabled at any time, and counts beside the targets of the bake.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn open_shop(mut commands: Commands) {
///     commands.spawn((ApplicationTarget::new(2.0), Transform::from_xyz(6.0, 0.0, -2.5)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
#[non_exhaustive]
pub struct ApplicationTarget {
    /// How strongly it draws users, where a waypoint has 1.
    pub weight: f64,
    /// Whether it counts.
    pub enabled: bool,
}

impl ApplicationTarget {
    /// An enabled target with a weight.
    pub fn new(weight: f64) -> Self {
        Self {
            weight,
            enabled: true,
        }
    }
}

impl Default for ApplicationTarget {
    fn default() -> Self {
        Self::new(1.0)
    }
}

/// Where the user is on the walkable mesh. A head just outside it is snapped onto its own floor.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
#[non_exhaustive]
pub struct UserTriangle {
    /// The triangle and the place in it; `None` without a bake, or far off the mesh.
    pub location: Option<Location>,
    /// The point of the floor there, in metres.
    pub floor: Option<Vec3>,
}

/// The outline of what the user could see when the cycle began, on the floor, in metres.
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(Component, Default)]
pub struct VisibilityPolygon(pub(crate) Vec<Vec3>);

/// This cycle's targets: waypoints, dead ends and the application's targets in view.
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct VisibleTargets(Vec<Target>);

/// The paths that the user may take, with their probabilities. It is at most a quarter of a
/// second old, and fresh whenever a plan is made.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn preload(forecast: Single<&PredictedPaths>) {
///     if let Some(end) = forecast.likeliest().and_then(|path| path.points.last()) {
///         info!("load what is near {end}");
///     }
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(opaque, Component, Default, Clone)]
pub struct PredictedPaths(pub(crate) Forecast);
