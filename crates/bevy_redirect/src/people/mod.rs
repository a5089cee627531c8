//! Avatars that roam the baked level, and avatars of tracked people that step aside for them.
//!
//! ```
//! use bevy::prelude::*;
//! use bevy_redirect::people::{AnimatedRig, MotionLibrary, Populace, Roaming, RoamingAvatar};
//!
//! fn populate(mut commands: Commands, assets: Res<AssetServer>) {
//!     commands.insert_resource(Populace::new(assets.load("village.bake.ron")));
//!     commands.spawn((
//!         RoamingAvatar::new(Roaming::Shortest),
//!         AnimatedRig::new(MotionLibrary::synthetic()),
//!         // With joints named Hips, LeftUpLeg and so on.
//!         WorldAssetRoot(assets.load("villager.glb#Scene0")),
//!     ));
//! }
//! ```
//!
//! Avatars are moved in world space, so give them no parent.

mod gait;
mod players;
mod populace;
mod rig;
mod roaming;
mod tracked;

use bevy::prelude::*;
pub use gait::{ActiveGait, Gait};
pub use populace::Populace;
pub use redirect_people::{Clip, MotionLibrary, Roaming};
pub use rig::AnimatedRig;
pub use roaming::RoamingAvatar;
pub use tracked::TrackedAvatar;

use crate::trained;
use players::{Players, watch_players};

/// Moves and animates [`RoamingAvatar`]s, [`TrackedAvatar`]s and [`AnimatedRig`]s.
#[derive(Clone, Copy, Debug, Default)]
pub struct PeoplePlugin;

/// The systems of [`PeoplePlugin`]. They run in [`PostUpdate`], after the users have moved and
/// before transform propagation.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PeopleSystems;

impl Plugin for PeoplePlugin {
    fn build(&self, app: &mut App) {
        let systems = (
            gait::predict_by_gait,
            watch_players,
            roaming::roam,
            tracked::step_aside,
            rig::bind,
            rig::animate,
        );
        app.init_resource::<Players>()
            .init_resource::<crate::level::Carvings>()
            .add_systems(PostUpdate, systems.chain().in_set(PeopleSystems));
        let order = PeopleSystems
            .after(crate::RedirectSystems::MoveRoot)
            .before(TransformSystems::Propagate);
        app.configure_sets(PostUpdate, order);
        trained::attach::<Gait>(app);
    }

    fn finish(&self, app: &mut App) {
        trained::attach::<Gait>(app);
    }
}
