//! From an entity's shape, which may be tilted and scaled, to an upright obstacle of a map.

use bevy::camera::primitives::{Aabb, MeshAabb};
use bevy::ecs::system::SystemParam;
use bevy::math::{DAffine3, DQuat, DVec3};
use bevy::prelude::*;
use redirect_core::yaw_of;
use redirect_map::Obstacle;

use super::frame::{MapFrame, Places};
use super::obstacle::{LevelObstacle, ObstacleShape};

/// The cosine of the tilt, about 3°, up to which a cylinder counts as upright.
const UPRIGHT: f64 = 0.9986;
/// Steps a metre and a radian to which an obstacle is rounded, so that jitter changes no map.
const STEPS: f64 = 1024.0;

/// An obstacle in the world.
#[derive(Clone, Copy, Debug)]
pub(super) struct Solid {
    pub entity: Entity,
    /// Carries the cube from −1 to 1 onto its box.
    place: DAffine3,
    is_round: bool,
}

/// The least and the greatest corner around the cube from −1 to 1, once that is carried to a place.
fn bounds(place: DAffine3) -> (DVec3, DVec3) {
    let half = place.matrix3.abs() * DVec3::ONE;
    (place.translation - half, place.translation + half)
}

fn box_at(centre: DVec3, half: DVec3) -> DAffine3 {
    DAffine3::from_translation(centre) * DAffine3::from_scale(half)
}

impl Solid {
    /// The obstacle in a map's coordinates.
    pub fn on(&self, map: &MapFrame) -> Obstacle {
        let rounded = |value: f64| (value * STEPS).round() / STEPS;
        let place = map.place(self.place);
        let axes = [0, 1, 2].map(|axis| place.matrix3.col(axis));
        let longest = (axes.map(|axis| axis.xz()).into_iter())
            .max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let yaw = rounded(yaw_of(longest.unwrap_or_default()));
        let (low, high) = bounds(DAffine3::from_quat(DQuat::from_rotation_y(-yaw)) * place);
        let (base, size) = (place.translation.with_y(low.y), high - low);
        let (base, size) = (base.map(rounded), size.map(rounded));
        if self.is_round && axes[1].y.abs() >= UPRIGHT * axes[1].length() {
            let radius = axes[0].length().max(axes[2].length());
            Obstacle::cylinder(base, rounded(radius), size.y)
        } else {
            Obstacle::cuboid(base, size).with_yaw(yaw)
        }
    }

    /// Whether it reaches into a box of a map's coordinates.
    pub fn touches(&self, map: &MapFrame, (least, most): (DVec3, DVec3)) -> bool {
        let (low, high) = bounds(map.place(self.place));
        low.cmple(most).all() && high.cmpge(least).all()
    }
}

/// Reads the world's obstacles.
#[derive(SystemParam)]
pub(crate) struct Solids<'w, 's> {
    obstacles: Query<'w, 's, (Entity, &'static LevelObstacle)>,
    shown: Query<'w, 's, (Option<&'static Visibility>, Option<&'static ChildOf>)>,
    parts: Query<'w, 's, (&'static Mesh3d, Option<&'static Aabb>)>,
    children: Query<'w, 's, &'static Children>,
    meshes: Option<Res<'w, Assets<Mesh>>>,
    places: Places<'w, 's>,
}

impl Solids<'_, '_> {
    /// Those that block now.
    pub(super) fn iter(&self) -> impl Iterator<Item = Solid> {
        let blocking = (self.obstacles.iter())
            .filter(|&(entity, obstacle)| obstacle.enabled && !self.is_hidden(entity));
        blocking.filter_map(|(entity, obstacle)| {
            let place = self.places.of(entity)?;
            let centred = |half: Vec3| place * box_at(DVec3::ZERO, half.as_dvec3());
            let (place, is_round) = match obstacle.shape {
                ObstacleShape::Cuboid { size } => (centred(size / 2.0), false),
                ObstacleShape::Cylinder { radius, height } => {
                    (centred(Vec3::new(radius, height / 2.0, radius)), true)
                }
                ObstacleShape::MeshBounds => (place * self.mesh_bounds(entity, place)?, false),
            };
            Some(Solid {
                entity,
                place,
                is_round,
            })
        })
    }

    /// Bevy's own inherited visibility is a frame late here, and is missing in a headless app.
    fn is_hidden(&self, entity: Entity) -> bool {
        match self.shown.get(entity) {
            Ok((Some(Visibility::Hidden), _)) => true,
            Ok((None | Some(Visibility::Inherited), Some(above))) => self.is_hidden(above.parent()),
            _ => false,
        }
    }

    /// The box around the meshes that show, in the coordinates of the entity at `place`.
    fn mesh_bounds(&self, entity: Entity, place: DAffine3) -> Option<DAffine3> {
        // A scale of zero has no inverse, and leaves nothing to block with.
        let to_own = (place.matrix3.determinant() != 0.0).then(|| place.inverse())?;
        let parts = std::iter::once(entity).chain(self.children.iter_descendants(entity));
        let boxes = parts.filter_map(|part| {
            let (mesh, aabb) = self
                .parts
                .get(part)
                .ok()
                .filter(|_| !self.is_hidden(part))?;
            let measured = || self.meshes.as_ref()?.get(&mesh.0)?.compute_aabb();
            let aabb = aabb.copied().or_else(measured)?;
            let own = box_at(aabb.center.as_dvec3(), aabb.half_extents.as_dvec3());
            Some(bounds(to_own * self.places.of(part)? * own))
        });
        let (low, high) = boxes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))?;
        Some(box_at(low.midpoint(high), (high - low) / 2.0))
    }
}
