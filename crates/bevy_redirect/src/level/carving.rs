//! Cuts the obstacles out of the maps that are in use, and adds the links, off the frame.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::ecs::entity::EntityHashSet;
use bevy::math::DVec3;
use bevy::prelude::*;
use bevy::tasks::{AsyncComputeTaskPool, Task, TaskPool, block_on, futures::check_ready};
use redirect_map::{Bake, Carver, Link, Obstacle, ObstacleState, Warning};

use super::frame::MapFrame;
use super::map::UserMap;
use super::obstacle::LevelDoor;
use super::pieces::Links;
use super::solid::{Solid, Solids};
use crate::LevelBake;

/// Steps a metre to which a link's ends are rounded, so that jitter changes no map.
const LINK_STEPS: f64 = 16.0;

type Carved = (Worker, Result<Arc<Bake>>);

/// What the game has put on a map.
#[derive(Clone, Default, PartialEq)]
struct Order {
    obstacles: Vec<Obstacle>,
    links: Vec<Link>,
}

/// The carver of a bake with some of the game's links, once it is needed.
#[derive(Default)]
struct Worker(Option<(Vec<Link>, Carver)>);

impl Worker {
    fn carve(&mut self, bake: Arc<Bake>, Order { obstacles, links }: Order) -> Result<Arc<Bake>> {
        let (_, carver) = match self.0.take().filter(|(old, _)| *old == links) {
            Some(same) => self.0.insert(same),
            None => {
                let carver = Carver::new(linked(bake, &links)?);
                self.0.insert((links, carver))
            }
        };
        Ok(carver.carve(&obstacles)?)
    }
}

/// A bake with these links beside its own.
fn linked(bake: Arc<Bake>, links: &[Link]) -> Result<Arc<Bake>> {
    if links.is_empty() {
        return Ok(bake);
    }
    let linked = bake.with_links(&[bake.links(), links].concat())?;
    let is_of_link = |warning: &&Warning| matches!(warning, Warning::UnreachableLink(_));
    for warning in linked.warnings().iter().filter(is_of_link) {
        warn!("{warning}");
    }
    Ok(Arc::new(linked))
}

/// This frame's obstacles, and each map with them cut out.
#[derive(Resource, Default)]
pub(crate) struct Carvings {
    solids: Vec<Solid>,
    doors: Vec<LevelDoor>,
    links: Vec<Link>,
    /// By the island and the bake.
    maps: HashMap<(Option<Entity>, AssetId<LevelBake>), Carving>,
    /// Obstacles that the editor tries out in a bake, in place of that bake's own.
    pub draft: Option<(AssetId<LevelBake>, Vec<Obstacle>)>,
}

struct Carving {
    uncarved: Arc<Bake>,
    /// The box that an obstacle must touch to block any of the floor.
    reach: (DVec3, DVec3),
    /// The latest result. After a new bake it is the old one's, until the new one is carved.
    shown: Arc<Bake>,
    /// Whether that is still so.
    is_outdated: bool,
    /// What was last asked for on this bake.
    ordered: Option<Order>,
    /// It is away while the task has it.
    worker: Worker,
    task: Option<Task<Carved>>,
    has_failed: bool,
    is_used: bool,
}

impl Carving {
    fn new(bake: &Arc<Bake>, shown: Arc<Bake>) -> Self {
        let (vertices, agent) = (bake.mesh().vertices().iter(), bake.agent());
        let margin = DVec3::splat(agent.height + agent.radius);
        let reach = vertices.fold((DVec3::MAX, DVec3::MIN), |(low, high), &vertex| {
            (low.min(vertex - margin), high.max(vertex + margin))
        });
        Self {
            uncarved: Arc::clone(bake),
            reach,
            shown,
            is_outdated: true,
            ordered: None,
            worker: default(),
            task: None,
            has_failed: false,
            is_used: false,
        }
    }

    fn accept(&mut self, (worker, result): Carved) {
        (self.worker, self.task) = (worker, None);
        let had_failed = std::mem::replace(&mut self.has_failed, result.is_err());
        if std::mem::take(&mut self.is_outdated) {
            self.shown = Arc::clone(&self.uncarved);
        }
        match result {
            Ok(bake) => self.shown = bake,
            Err(_) if had_failed => {}
            Err(error) => error!("the map stays as it was: {error}"),
        }
    }

    fn collect(&mut self, waits: bool) {
        let done = match &mut self.task {
            Some(task) if waits => Some(block_on(task)),
            task => task.as_mut().and_then(check_ready),
        };
        if let Some(done) = done {
            self.accept(done);
        }
    }

    /// Carries out an order, unless it has or is busy. A later frame asks again.
    fn order(&mut self, order: Order, waits: bool) {
        if self.task.is_some() || self.ordered.as_ref() == Some(&order) {
            return;
        }
        self.ordered = Some(order.clone());
        let (mut worker, bake) = (std::mem::take(&mut self.worker), Arc::clone(&self.uncarved));
        if order == Order::default() {
            return self.accept((worker, Ok(bake)));
        }
        let carve = move || {
            let result = worker.carve(bake, order);
            (worker, result)
        };
        if waits {
            self.accept(carve());
        } else {
            let pool = AsyncComputeTaskPool::get_or_init(TaskPool::default);
            self.task = Some(pool.spawn(async move { carve() }));
        }
    }
}

impl Carvings {
    /// The bake of a map, with the obstacles of this frame if the caller `waits` for that, and
    /// otherwise with those of a frame or two ago.
    pub fn carved(&mut self, map: &UserMap, bake: &Arc<Bake>, waits: bool) -> Arc<Bake> {
        let id = map.bake.unwrap_or_default();
        let carving = (self.maps.entry((map.island, id)))
            .or_insert_with(|| Carving::new(bake, Arc::clone(bake)));
        carving.collect(waits);
        // A new bake in every frame must not keep each carving from its end.
        if !Arc::ptr_eq(&carving.uncarved, bake) && carving.task.is_none() {
            *carving = Carving::new(bake, Arc::clone(&carving.shown));
        }
        carving.is_used = true;
        let mut obstacles = match &self.draft {
            Some((of, draft)) if *of == id => draft.clone(),
            _ => with_doors(bake.obstacles(), &self.doors),
        };
        obstacles.retain(|obstacle| obstacle.state != ObstacleState::Open);
        let is_near = |solid: &&Solid| {
            Some(solid.entity) != map.island && solid.touches(&map.frame, carving.reach)
        };
        obstacles.extend((self.solids.iter().filter(is_near)).map(|solid| solid.on(&map.frame)));
        let links = self.links.iter().filter_map(|link| {
            let (mut link, (low, high)) = (link.clone(), carving.reach);
            let ends = [link.from, link.to].map(|end| map.frame.point(end));
            [link.from, link.to] = ends.map(|end| (end * LINK_STEPS).round() / LINK_STEPS);
            (ends.iter().all(|end| end.clamp(low, high) == *end)).then_some(link)
        });
        let links = links.collect();
        carving.order(Order { obstacles, links }, waits);
        Arc::clone(&carving.shown)
    }
}

/// A design's obstacles, as the game has opened and shut them.
fn with_doors(designed: &[Obstacle], doors: &[LevelDoor]) -> Vec<Obstacle> {
    let now = |obstacle: &Obstacle| {
        let state = match doors.iter().find(|door| door.name == obstacle.name) {
            Some(door) if door.is_open => ObstacleState::Open,
            Some(_) => ObstacleState::Shut,
            None => obstacle.state,
        };
        obstacle.clone().with_state(state)
    };
    designed.iter().map(now).collect()
}

pub(crate) fn gather_obstacles(
    mut carvings: ResMut<Carvings>,
    (solids, links): (Solids, Links),
    doors: Query<(Entity, &LevelDoor)>,
    bakes: Res<Assets<LevelBake>>,
    mut faulty: Local<EntityHashSet>,
) {
    let carvings = &mut *carvings;
    (carvings.maps).retain(|_, carving| std::mem::take(&mut carving.is_used));
    let warned = std::mem::take(&mut *faulty);
    let mut is_news = |entity| faulty.insert(entity) && !warned.contains(&entity);
    carvings.solids.clear();
    for solid in solids.iter() {
        match solid.on(&MapFrame::default()).validate() {
            Ok(()) => carvings.solids.push(solid),
            Err(error) if is_news(solid.entity) => {
                warn!("{} blocks nothing: {error}", solid.entity)
            }
            Err(_) => {}
        }
    }
    carvings.links.clear();
    for (entity, link) in links.iter() {
        if link.is_none() && is_news(entity) {
            warn!("{entity} links nothing; give both its ends a finite Transform");
        }
        carvings.links.extend(link);
    }
    carvings.doors.clear();
    for (entity, door) in &doors {
        let mut designed = bakes.iter().flat_map(|(_, bake)| bake.obstacles());
        if !bakes.is_empty() && designed.all(|own| own.name != door.name) && is_news(entity) {
            warn!(
                "no loaded bake has a door {:?}; place it in the editor and bake",
                door.name
            );
        }
        carvings.doors.push(door.clone());
    }
}
