//! The crowd that all avatars belong to.

use std::sync::Arc;

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use redirect_map::Bake;
use redirect_people::{AvatarId, Crowd, CrowdSettings, GaitModel};

use super::Gait;
use crate::LevelBake;

/// The level that all avatars walk in. Nobody roams until its bake has loaded.
#[derive(Resource, Debug, Reflect)]
#[reflect(Resource)]
pub struct Populace {
    /// The bake. It may be swapped at any time.
    pub bake: Handle<LevelBake>,
    /// The avatars' size, pace and manners, read when the bake first arrives.
    pub settings: CrowdSettings,
    /// Chooses their places and goals, read at the same time.
    pub seed: u64,
    /// How [`Roaming::Footsteps`](super::Roaming::Footsteps) steps, if not as the shipped gait does.
    pub gait: Option<Handle<Gait>>,
    #[reflect(ignore)]
    used_gait: Option<GaitModel>,
    #[reflect(ignore)]
    pub(super) crowd: Option<(Crowd, Arc<Bake>)>,
    #[reflect(ignore)]
    pub(super) members: EntityHashMap<Option<AvatarId>>,
}

impl Populace {
    /// Avatars with the default settings.
    pub fn new(bake: Handle<LevelBake>) -> Self {
        Self {
            bake,
            settings: default(),
            seed: 1,
            gait: None,
            used_gait: None,
            crowd: None,
            members: default(),
        }
    }

    pub(super) fn crowd(&self) -> Option<&(Crowd, Arc<Bake>)> {
        self.crowd.as_ref()
    }

    pub(super) fn use_gait(&mut self, gaits: &Assets<Gait>) {
        let gait = self.gait.as_ref().and_then(|own| Some(&gaits.get(own)?.0));
        if let (Some((crowd, _)), true) = (&mut self.crowd, gait != self.used_gait.as_ref()) {
            self.used_gait = gait.cloned();
            crowd.set_gait(gait.cloned().unwrap_or_else(GaitModel::shipped));
        }
    }

    pub(super) fn use_bake(&mut self, bake: &Arc<Bake>) {
        match &mut self.crowd {
            Some((_, old)) if Arc::ptr_eq(old, bake) => {}
            Some((crowd, old)) => {
                *old = Arc::clone(bake);
                crowd.set_bake(Arc::clone(bake));
            }
            None => match Crowd::new(Arc::clone(bake), self.settings.clone(), self.seed) {
                Ok(crowd) => self.crowd = Some((crowd, Arc::clone(bake))),
                Err(error) => error_once!("nobody roams: {error}"),
            },
        }
    }
}
