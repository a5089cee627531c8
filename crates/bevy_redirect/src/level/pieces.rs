//! Levels of several pieces: their seeds, and the links between them.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use redirect_map::{Link, LinkKind};

use super::frame::Places;

/// Has the piece of floor under this entity baked, beside those that the design's seeds pick.
///
/// It counts when the [`Baker`](crate::Baker) bakes a [scene](crate::NavmeshSource::Scene) that the
/// entity is part of.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[require(Transform)]
pub struct LevelSeed;

/// Joins the floor under this entity to the floor under another, for routes and forecasts: a lift,
/// a teleporter or a gangway. Moving the player along it is up to the game.
///
/// It counts beside the design's links, with no new bake, on any map that has floor at both ends. Put
/// it on the landings and not on the lift's cabin: each change copies the map.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::{LevelLink, LevelSeed};
/// fn add_lift(In(level): In<Entity>, mut commands: Commands) {
///     let stop = |y| (LevelSeed, Transform::from_xyz(4.0, y, 0.0), ChildOf(level));
///     let top = commands.spawn(stop(3.5)).id();
///     commands.spawn((stop(0.0), LevelLink::new(top)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(opaque, Component, Clone)]
#[require(Transform)]
#[non_exhaustive]
pub struct LevelLink {
    /// The entity at the far end.
    #[entities]
    pub to: Entity,
    /// How people get along it.
    pub kind: LinkKind,
    /// Whether it leads only away from this entity.
    pub one_way: bool,
}

impl LevelLink {
    /// A lift to an entity and back.
    pub fn new(to: Entity) -> Self {
        Self {
            to,
            kind: default(),
            one_way: false,
        }
    }
}

/// Reads the world's links.
#[derive(SystemParam)]
pub(crate) struct Links<'w, 's> {
    links: Query<'w, 's, (Entity, &'static LevelLink, Option<&'static Name>)>,
    places: Places<'w, 's>,
}

impl Links<'_, '_> {
    /// Each link's entity, with the link in the world if both its ends are places.
    pub(super) fn iter(&self) -> impl Iterator<Item = (Entity, Option<Link>)> {
        self.links.iter().map(|(entity, own, name)| {
            let end = |end| Some(self.places.of(end)?.translation).filter(|at| at.is_finite());
            let link = end(entity).zip(end(own.to)).map(|(from, to)| {
                let name = name.map_or_else(|| entity.to_string(), Name::to_string);
                let mut link = Link::new(name, from, to).with_kind(own.kind);
                link.one_way = own.one_way;
                link
            });
            (entity, link)
        })
    }
}
