//! Avatars that roam a level and give way to each other.

mod avatar;
mod carving;
mod giving_way;
mod neighbours;
mod settings;
mod steering;
mod stepping;
mod traffic;
mod trips;

use std::sync::Arc;

use glam::Vec3Swizzles;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use redirect_core::DVec3;
use redirect_map::{Bake, Location, Router};

pub use avatar::{Avatar, AvatarId};
pub use settings::{CrowdSettings, Roaming};

use crate::bystander::OTHER_STOREY;
use crate::{Bystander, FootstepPlanner, GaitModel, SettingError};
use avatar::Trip;
use neighbours::Regions;
use traffic::Traffic;

/// Seconds between an avatar's looks at its neighbours and its way.
const LOOK_PERIOD: f64 = 0.2;
/// Seconds that one move may take. A longer frame is split.
const LONGEST_MOVE: f64 = 0.05;
/// Seconds of a frame that are simulated. After a longer hitch the avatars are simply late.
const LONGEST_FRAME: f64 = 0.5;
/// Routes that may be planned a second for each avatar. It keeps every frame short.
const PLANNING_RATE: f64 = 0.11;

/// Why the crowd cannot do what it was asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CrowdError {
    /// A setting is out of its range.
    #[error(transparent)]
    Setting(#[from] SettingError),
    /// A wall or another avatar is in the way of a new one.
    #[error(
        "there is no room for another avatar; choose another place, or fewer or smaller avatars"
    )]
    NoRoom,
    /// The avatar was removed, or is another crowd's.
    #[error("this crowd has no avatar {0:?}")]
    NoSuchAvatar(AvatarId),
    /// A position is not finite.
    #[error("{0} is no place in the level; give finite coordinates")]
    BadPosition(DVec3),
}

/// Avatars that roam a level. They pass through neither walls, each other nor bystanders.
///
/// Call [`step`](Self::step) once a frame, then read the [`avatars`](Self::avatars). The same
/// seed and the same calls give the same walks.
#[derive(Clone, Debug)]
pub struct Crowd {
    bake: Arc<Bake>,
    settings: CrowdSettings,
    /// Sorted by id.
    avatars: Vec<Avatar>,
    next_id: u64,
    clock: f64,
    regions: Regions,
    traffic: Traffic,
    router: Router,
    planner: FootstepPlanner,
    random: Pcg64Mcg,
}

impl Crowd {
    /// An empty crowd in a level.
    ///
    /// # Errors
    /// A setting is out of its range.
    pub fn new(bake: Arc<Bake>, settings: CrowdSettings, seed: u64) -> Result<Self, CrowdError> {
        settings.check()?;
        Ok(Self {
            bake,
            settings,
            avatars: Vec::new(),
            next_id: 0,
            clock: 0.0,
            regions: Regions::default(),
            traffic: Traffic::default(),
            router: Router::default(),
            planner: FootstepPlanner::default(),
            random: Pcg64Mcg::seed_from_u64(seed),
        })
    }

    /// Sets how avatars of the kind [`Roaming::Footsteps`] step, from their next trips on. They walk
    /// at the gait's pace, but no faster than the settings allow any other.
    pub fn set_gait(&mut self, gait: GaitModel) {
        self.planner = FootstepPlanner::new(gait);
    }

    /// Adds an avatar at a random free place.
    ///
    /// # Errors
    /// The level is full.
    pub fn spawn(&mut self, roaming: Roaming) -> Result<AvatarId, CrowdError> {
        let place = self.free_place().ok_or(CrowdError::NoRoom)?;
        Ok(self.add(place, roaming))
    }

    /// Adds an avatar on the floor that is nearest to a point.
    ///
    /// # Errors
    /// Another avatar stands there, or the point is not finite.
    pub fn spawn_at(&mut self, point: DVec3, roaming: Roaming) -> Result<AvatarId, CrowdError> {
        let place = Some(self.locate(point)?).filter(|&place| self.is_vacant(place));
        Ok(self.add(place.ok_or(CrowdError::NoRoom)?, roaming))
    }

    /// Takes an avatar out, and tells whether it was there.
    pub fn remove(&mut self, id: AvatarId) -> bool {
        let removed = self
            .index_of(id)
            .map(|index| self.avatars.remove(index))
            .is_some();
        self.regions.is_stale |= removed;
        removed
    }

    /// Sends an avatar to the floor that is nearest to a point. It keeps trying until it is
    /// there, and then roams on.
    ///
    /// # Errors
    /// There is no such avatar, or the point is not finite.
    pub fn send(&mut self, id: AvatarId, point: DVec3) -> Result<(), CrowdError> {
        let goal = self.locate(point)?;
        let index = self.index_of(id).ok_or(CrowdError::NoSuchAvatar(id))?;
        (self.avatars[index].errand, self.avatars[index].setback) = (Some(goal), None);
        self.avatars[index].rest_until(self.clock);
        Ok(())
    }

    /// Moves the crowd to another bake of its level. Avatars keep their places where they can;
    /// one whose floor is gone is put somewhere else, or removed if the level is full.
    ///
    /// Another [carving](redirect_map::Carver) of the same bake may be set in every frame. Avatars
    /// then walk on, unless an obstacle is in their way.
    pub fn set_bake(&mut self, bake: Arc<Bake>) {
        if Arc::ptr_eq(&self.bake, &bake) {
            return;
        }
        let old = std::mem::replace(&mut self.bake, bake);
        if old.is_same_level(&self.bake) {
            return self.follow_carving(old.mesh());
        }
        self.traffic = Traffic::default();
        for mut avatar in std::mem::take(&mut self.avatars) {
            let near = self
                .locate(avatar.point)
                .ok()
                .filter(|&place| self.is_vacant(place));
            if let Some(place) = near.or_else(|| self.free_place()) {
                avatar.errand = avatar
                    .errand
                    .and_then(|goal| self.locate(old.mesh().point(goal)).ok());
                (avatar.location, avatar.point) = (place, self.bake.mesh().point(place));
                (avatar.making_way, avatar.setback) = (None, None);
                avatar.rest_until(self.clock);
                self.avatars.push(avatar);
            }
        }
        self.regions.is_stale = true;
    }

    /// Lets `dt` seconds pass. The avatars keep clear of the bystanders and never move them.
    pub fn step(&mut self, dt: f64, bystanders: &[Bystander]) {
        if dt.is_nan() || dt <= 0.0 {
            return;
        }
        let dt = dt.min(LONGEST_FRAME);
        let moves = (dt / LONGEST_MOVE).ceil();
        for _ in 0..moves as usize {
            let plans = (self.avatars.len() as f64 * PLANNING_RATE * dt / moves).ceil() as usize;
            self.plan_trips(plans);
            self.plan_steps(2 * plans);
            self.look_around();
            for index in 0..self.avatars.len() {
                self.move_avatar(index, dt / moves, bystanders);
            }
            self.clock += dt / moves;
        }
    }

    /// The avatars, in the order in which they were added.
    pub fn avatars(&self) -> &[Avatar] {
        &self.avatars
    }

    /// One avatar.
    pub fn avatar(&self, id: AvatarId) -> Option<&Avatar> {
        self.index_of(id).map(|index| &self.avatars[index])
    }

    /// The avatars as others must see them, for [`StepAside`](crate::StepAside). Their ids count
    /// down from the largest, to stay apart from the game's.
    pub fn bystanders(&self) -> impl Iterator<Item = Bystander> + '_ {
        self.avatars.iter().map(|avatar| {
            Bystander::new(u64::MAX - avatar.id.0, avatar.point, avatar.velocity)
                .with_radius(self.settings.radius)
        })
    }

    /// The level that it roams.
    pub fn bake(&self) -> &Arc<Bake> {
        &self.bake
    }

    /// Gives each avatar whose turn it is a fresh look at its neighbours and its way.
    fn look_around(&mut self) {
        let everyone = std::mem::take(&mut self.regions.is_stale);
        self.regions.sort(&self.avatars);
        if everyone {
            for index in 0..self.avatars.len() {
                self.find_neighbours(index);
            }
        }
        for index in 0..self.avatars.len() {
            if self.avatars[index].next_look <= self.clock {
                self.avatars[index].next_look += LOOK_PERIOD;
                self.find_neighbours(index);
                self.check_way(index);
                self.claim_right_of_way(index);
            }
        }
    }

    fn add(&mut self, location: Location, roaming: Roaming) -> AvatarId {
        let id = AvatarId(self.next_id);
        self.next_id += 1;
        let mut avatar = Avatar::new(id, location, self.bake.mesh().point(location), roaming);
        avatar.briskness += self.settings.speed_spread * self.random.random_range(-1.0..=1.0);
        avatar.pace = self.settings.speed * avatar.briskness;
        avatar.next_look = self.clock + LOOK_PERIOD * self.random.random::<f64>();
        avatar.trip = Trip::Resting { until: self.clock };
        self.avatars.push(avatar);
        self.regions.is_stale = true;
        id
    }

    fn index_of(&self, id: AvatarId) -> Option<usize> {
        self.avatars
            .binary_search_by_key(&id, |avatar| avatar.id)
            .ok()
    }

    /// The nearest floor, a little away from its walls.
    fn locate(&self, point: DVec3) -> Result<Location, CrowdError> {
        let mesh = self.bake.mesh();
        let place = mesh
            .locate(point.xz(), Some(point.y))
            .ok_or(CrowdError::BadPosition(point))?;
        Ok(steering::off_the_walls(
            mesh,
            place,
            self.settings.wall_clearance,
        ))
    }

    fn free_place(&mut self) -> Option<Location> {
        const TRIES: usize = 1000;
        (0..TRIES).find_map(|_| {
            let place = self.bake.mesh().sample(self.random.random());
            let walled = self
                .bake
                .mesh()
                .nearest_wall(place, self.settings.wall_clearance)
                .is_some();
            (!walled && self.is_vacant(place)).then_some(place)
        })
    }

    fn is_vacant(&self, place: Location) -> bool {
        let (point, apart) = (self.bake.mesh().point(place), 2.0 * self.settings.radius);
        let overlaps = |other: &Avatar| {
            other.point.xz().distance_squared(place.position) < apart * apart
                && (other.point.y - point.y).abs() < OTHER_STOREY
        };
        !self.avatars.iter().any(overlaps)
    }
}
