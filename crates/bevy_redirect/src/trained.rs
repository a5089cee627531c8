//! What was learned from real walks, as hot-reloadable assets.

use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, LoadContext};
use bevy::prelude::*;
use redirect_files::{FileError, decode_text};
use redirect_predict::Learned;

use crate::Prediction;

/// What `redirect learn` found in recorded walks, loaded from `NAME.learned.ron`.
#[derive(Asset, TypePath, Clone, Debug, Deref)]
pub struct LearnedWalks(pub Arc<Learned>);

/// Makes a user's prediction follow the habits of earlier players, once the asset has loaded.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::ActiveWalks;
/// fn use_habits(In(player): In<Entity>, mut commands: Commands, assets: Res<AssetServer>) {
///     commands.entity(player).insert(ActiveWalks(assets.load("level.learned.ron")));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, Deref, Reflect)]
#[reflect(Component, Default)]
pub struct ActiveWalks(pub Handle<LearnedWalks>);

impl TextAsset for LearnedWalks {
    const EXTENSIONS: &[&str] = &["learned.ron"];

    fn parse(text: &str, name: &Path) -> Result<Self, FileError> {
        Ok(Self(Arc::new(Learned::parse(text, name)?)))
    }
}

/// Leaves alone a predictor that the game has given its walks itself.
pub(crate) fn use_walks(
    assets: Res<Assets<LearnedWalks>>,
    mut users: Query<(Option<&ActiveWalks>, &mut Prediction)>,
) {
    for (active, mut prediction) in &mut users {
        let walks = active.and_then(|active| Some(&assets.get(&active.0)?.0));
        if walks.map(Arc::as_ptr) != prediction.walks.as_ref().map(Arc::as_ptr) {
            prediction.walks = walks.cloned();
            prediction.predictor.set_learned(walks.cloned());
        }
    }
}

/// An asset that is read from one of our text files.
pub(crate) trait TextAsset: Asset + Sized {
    const EXTENSIONS: &[&str];

    fn parse(text: &str, name: &Path) -> Result<Self, FileError>;
}

#[derive(TypePath)]
struct TextLoader<A>(PhantomData<A>);

impl<A: TextAsset> AssetLoader for TextLoader<A> {
    type Asset = A;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<A> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let name = context.path().path();
        Ok(A::parse(&decode_text(&bytes, name)?, name)?)
    }

    fn extensions(&self) -> &[&str] {
        A::EXTENSIONS
    }
}

/// Makes an asset type known, with its loader once there is an asset server.
pub(crate) fn attach<A: TextAsset>(app: &mut App) {
    let world = app.world();
    if world.contains_resource::<AssetServer>()
        && !world.contains_resource::<Messages<AssetEvent<A>>>()
    {
        app.init_asset::<A>()
            .register_asset_loader(TextLoader::<A>(PhantomData));
    }
    app.init_resource::<Assets<A>>();
}
