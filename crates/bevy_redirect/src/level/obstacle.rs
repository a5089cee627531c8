//! What blocks the map at run time.

use bevy::prelude::*;

use crate::ExcludeMeshFromNavmesh;

/// Makes this entity block the map while it is there: a door, a crate or a fallen wall.
///
/// Sight, targets, forecasts, the route to a [`Destination`](crate::Destination) and roaming avatars
/// go round it, with no new bake. It moves, turns and scales with the entity, and blocks only the
/// floor that it stands on or hangs over. While the entity is hidden, it blocks nothing. Its meshes
/// are left out of the scenes that the [`Baker`](crate::Baker) bakes.
///
/// A map takes [`Obstacle::MAX_COUNT`](redirect_map::Obstacle::MAX_COUNT) obstacles. With more, an
/// error is logged and it stays as it was. One that holds NaN is skipped with a warning.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn drop_crate(mut commands: Commands) {
///     commands.spawn((LevelObstacle::cuboid(Vec3::ONE), Transform::from_xyz(3.0, 0.5, 0.0)));
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[require(Transform, ExcludeMeshFromNavmesh)]
#[non_exhaustive]
pub struct LevelObstacle {
    /// Its shape, in the entity's own coordinates.
    pub shape: ObstacleShape,
    /// Whether it blocks.
    pub enabled: bool,
}

/// The shape of a [`LevelObstacle`]. One that is tilted blocks as the upright box around it.
#[derive(Clone, Copy, Debug, PartialEq, Reflect)]
#[non_exhaustive]
pub enum ObstacleShape {
    /// A box that is centred on the entity.
    Cuboid {
        /// Its full size in metres.
        size: Vec3,
    },
    /// A cylinder along Y that is centred on the entity.
    Cylinder {
        /// Metres.
        radius: f32,
        /// Its full height in metres.
        height: f32,
    },
    /// The box around the meshes on and below the entity, once they have loaded.
    MeshBounds,
}

impl LevelObstacle {
    /// A box of a full size in metres, centred on the entity.
    pub fn cuboid(size: Vec3) -> Self {
        ObstacleShape::Cuboid { size }.into()
    }

    /// An upright cylinder of a radius and a full height in metres, centred on the entity.
    pub fn cylinder(radius: f32, height: f32) -> Self {
        ObstacleShape::Cylinder { radius, height }.into()
    }

    /// The box around the entity's meshes. This is the default.
    pub fn mesh_bounds() -> Self {
        ObstacleShape::MeshBounds.into()
    }
}

impl From<ObstacleShape> for LevelObstacle {
    fn from(shape: ObstacleShape) -> Self {
        Self {
            shape,
            enabled: true,
        }
    }
}

impl Default for LevelObstacle {
    fn default() -> Self {
        Self::mesh_bounds()
    }
}

/// Opens or shuts the door of this name that was placed in the editor. Put it on any entity, such
/// as the door's leaf. Without one, a door stays as it was designed.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn unlock(mut commands: Commands) {
///     commands.spawn(LevelDoor::new("Cellar door", true));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[require(ExcludeMeshFromNavmesh)]
#[non_exhaustive]
pub struct LevelDoor {
    /// The name of one of the design's obstacles.
    pub name: String,
    /// Whether it is open, and so blocks nothing.
    pub is_open: bool,
}

impl LevelDoor {
    /// The state of the design's door of this name.
    pub fn new(name: impl Into<String>, is_open: bool) -> Self {
        let name = name.into();
        Self { name, is_open }
    }
}
