//! Carves obstacles into a copy of a bake, at a cost that does not depend on the level's size.
//!
//! The copy's mesh really has the holes, so no query needs to know of obstacles. Only the triangles
//! under an obstacle are cut. A copy that nobody holds any more is restored where it was changed,
//! and used again.

mod cut;
mod detours;
mod edit;
mod origin;
mod skeleton;

use std::sync::Arc;

pub(crate) use self::origin::Origin;

use self::edit::MeshEdit;
use self::skeleton::SkeletonChanges;
use crate::{Bake, Obstacle, ObstacleError, ObstacleState};

/// The copies that are kept: the latest, and the earlier ones that slower readers still hold.
const MOST_COPIES: usize = 6;

/// Makes bakes that have holes where the obstacles are.
///
/// Sight, targets, forecasts, routes and crowds respect the obstacles of the bake that they are
/// given. Keep one carver for a level: it reuses the carved bakes that nobody holds any more, so
/// after the first few, a change costs the same in a level of any size.
///
/// ```
/// # use std::sync::Arc;
/// # use glam::{dvec2, dvec3};
/// # use redirect_map::{Bake, Carver, Design, Obstacle, RawNavmesh};
/// let mut corridor = RawNavmesh::default();
/// corridor.push_face([(0., 0.), (10., 0.), (10., 2.), (0., 2.)].map(|(x, z)| dvec3(x, 0.0, z)));
/// let mut carver = Carver::new(Arc::new(Bake::build(&corridor, &Design::default())?));
///
/// let sees_through = |bake: &Bake| {
///     let [a, b] = [1.0, 9.0].map(|x| bake.mesh().locate(dvec2(x, 1.0), None).unwrap());
///     bake.mesh().sees(a, b)
/// };
/// let door = Obstacle::cuboid(dvec3(5.0, 0.0, 1.0), dvec3(0.1, 2.0, 2.0));
/// assert!(!sees_through(&*carver.carve(&[door])?));
/// assert!(sees_through(&*carver.carve(&[])?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Carver {
    uncarved: Arc<Bake>,
    /// The obstacles that block in `latest`.
    obstacles: Vec<Obstacle>,
    latest: Arc<Bake>,
    /// The oldest first.
    copies: Vec<(Arc<Bake>, SkeletonChanges)>,
}

impl Carver {
    /// A carver for a level. Holes that were carved into the bake before are not kept.
    pub fn new(bake: Arc<Bake>) -> Self {
        let uncarved = bake.uncarved.clone().unwrap_or(bake);
        Self {
            obstacles: Vec::new(),
            latest: Arc::clone(&uncarved),
            uncarved,
            copies: Vec::new(),
        }
    }

    /// The level without obstacles.
    pub fn uncarved(&self) -> &Arc<Bake> {
        &self.uncarved
    }

    /// The level with these obstacles and no others, each grown by the agent's radius.
    ///
    /// Open doors are left out, and so is an obstacle that fails [`Obstacle::validate`]. The same
    /// obstacles as last time give the same `Arc`, and if none blocks, it is the uncarved one.
    /// The mesh has other triangles than any earlier one: see [`carry`](crate::WalkableMesh::carry).
    ///
    /// # Errors
    /// There are more than [`Obstacle::MAX_COUNT`], or they cover the whole floor.
    pub fn carve(&mut self, obstacles: &[Obstacle]) -> Result<Arc<Bake>, ObstacleError> {
        let count = obstacles.len();
        if count > Obstacle::MAX_COUNT {
            return Err(ObstacleError::TooMany { count });
        }
        let blocking = obstacles.iter().filter(|obstacle| {
            obstacle.state != ObstacleState::Open && obstacle.validate().is_ok()
        });
        if !blocking.clone().eq(&self.obstacles) {
            let blocking: Vec<_> = blocking.cloned().collect();
            self.latest = self.carve_copy(&blocking)?;
            self.obstacles = blocking;
        }
        Ok(Arc::clone(&self.latest))
    }

    fn carve_copy(&mut self, obstacles: &[Obstacle]) -> Result<Arc<Bake>, ObstacleError> {
        if obstacles.is_empty() {
            return Ok(Arc::clone(&self.uncarved));
        }
        let (mut copy, mut changes) = self.spare_copy();
        let is_changed = self.carve_into(Arc::make_mut(&mut copy), &mut changes, obstacles)?;
        let carved = Arc::clone(if is_changed { &copy } else { &self.uncarved });
        self.copies.push((copy, changes));
        Ok(carved)
    }

    /// Says whether any floor was blocked.
    fn carve_into(
        &self,
        bake: &mut Bake,
        changes: &mut SkeletonChanges,
        obstacles: &[Obstacle],
    ) -> Result<bool, ObstacleError> {
        let mut edit = MeshEdit::restoring(Arc::make_mut(&mut bake.mesh), &self.uncarved.mesh);
        for obstacle in obstacles {
            cut::cut(&mut edit, obstacle, self.uncarved.agent());
        }
        let is_changed = edit.finish()?;
        changes.redo(&mut bake.skeleton, &bake.mesh, &self.uncarved);
        obstacles.clone_into(&mut bake.carved);
        Ok(is_changed)
    }

    fn spare_copy(&mut self) -> (Arc<Bake>, SkeletonChanges) {
        let mut copies = self.copies.iter();
        if let Some(spare) = copies.position(|(bake, _)| Arc::strong_count(bake) == 1) {
            return self.copies.remove(spare);
        }
        if self.copies.len() >= MOST_COPIES {
            self.copies.remove(0);
        }
        let mut copy = Bake::clone(&self.uncarved);
        copy.uncarved = Some(Arc::clone(&self.uncarved));
        (Arc::new(copy), SkeletonChanges::default())
    }
}

impl Bake {
    /// The level with these obstacles and no others. For obstacles that change, keep a [`Carver`].
    ///
    /// # Errors
    /// As for [`Carver::carve`].
    pub fn with_obstacles(
        self: &Arc<Self>,
        obstacles: &[Obstacle],
    ) -> Result<Arc<Self>, ObstacleError> {
        Carver::new(Arc::clone(self)).carve(obstacles)
    }

    /// The bake that this one was carved from, or else itself.
    pub fn uncarved(&self) -> &Self {
        self.uncarved.as_deref().unwrap_or(self)
    }

    /// The obstacles that were carved into it.
    pub fn carved_obstacles(&self) -> &[Obstacle] {
        &self.carved
    }

    /// The same level with only its solid obstacles, or `None` if no door is shut.
    pub fn with_doors_open(&self) -> Option<Arc<Self>> {
        let mut solid = self.carved.clone();
        solid.retain(|obstacle| obstacle.state == ObstacleState::Solid);
        let uncarved = self.uncarved.as_ref();
        let uncarved = uncarved.filter(|_| solid.len() < self.carved.len())?;
        uncarved.with_obstacles(&solid).ok()
    }

    /// Whether two bakes differ only in the obstacles that were carved into them.
    pub fn is_same_level(&self, other: &Self) -> bool {
        std::ptr::eq(self.uncarved(), other.uncarved())
    }
}
