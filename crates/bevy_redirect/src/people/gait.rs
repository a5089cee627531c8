//! Trained gaits as assets, for prediction and for avatars.

use std::path::Path;
use std::sync::Arc;

use bevy::prelude::*;
use redirect_files::FileError;
use redirect_people::{FootstepPlanner, GaitModel};
use redirect_predict::SteeringModel;

use crate::Prediction;
use crate::trained::TextAsset;

/// What `redirect train-gait` fitted to motion capture, loaded from `NAME.gait.ron`. A
/// [`Populace`](super::Populace) and an [`ActiveGait`] take it.
#[derive(Asset, TypePath, Clone, Debug, Deref)]
pub struct Gait(pub GaitModel);

/// Makes a user's predicted paths those of the footstep planner with this gait, once it has loaded.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::people::ActiveGait;
/// fn use_gait(In(player): In<Entity>, mut commands: Commands, assets: Res<AssetServer>) {
///     commands.entity(player).insert(ActiveGait(assets.load("visitors.gait.ron")));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(Component, Default)]
#[require(UsedGait)]
pub struct ActiveGait(pub Handle<Gait>);

/// The gait that a user's predictor was last given.
#[derive(Component, Default)]
pub(super) struct UsedGait(Option<GaitModel>);

impl TextAsset for Gait {
    const EXTENSIONS: &[&str] = &["gait.ron"];

    fn parse(text: &str, name: &Path) -> Result<Self, FileError> {
        GaitModel::parse(text, name).map(Self)
    }
}

pub(super) fn predict_by_gait(
    gaits: Res<Assets<Gait>>,
    mut users: Query<(Option<&ActiveGait>, &mut UsedGait, &mut Prediction)>,
) {
    for (active, mut used, mut prediction) in &mut users {
        let gait = active.and_then(|active| Some(&gaits.get(&active.0)?.0));
        if gait != used.0.as_ref() {
            used.0 = gait.cloned();
            match gait.cloned() {
                Some(gait) => prediction.set_path_model(Arc::new(FootstepPlanner::new(gait))),
                None => prediction.set_path_model(Arc::new(SteeringModel::default())),
            }
        }
    }
}
