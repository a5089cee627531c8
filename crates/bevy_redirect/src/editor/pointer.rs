//! What the mouse does in the scene. It only hears what egui leaves over from the panels.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, PointerButton, Pos2};
use redirect_core::{DVec3, yaw_of};
use redirect_import::Node;
use redirect_map::{DesignTarget, Link, NoResetZone, Obstacle, ObstacleState};

use super::document::{Document, Edit};
use super::doorway::{door_at, door_for, leaf_near, rounded};
use super::navmesh::{Navmesh, NavmeshState};
use super::placed::Placed;
use super::trial::{Mode, Trial};
use super::view::View;
use super::workflow::{Step, Workflow};

/// Sizes on the screen, in points.
pub(super) const DISC: f32 = 9.0;
pub(super) const KNOB: f32 = 6.0;
pub(super) const ARM: f32 = 42.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Pointer>();
}

/// The two parts of the gizmo: the disc moves its item over the floor, and the knob turns it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Grip {
    Move,
    Turn,
}

/// The floor under the pointer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pick {
    pub point: DVec3,
    /// The nearest vertex of the same piece and storey.
    pub vertex: DVec3,
    pub piece: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Item {
    Placed(Placed),
    Probe,
}

#[derive(Clone, Copy, Debug)]
struct Drag {
    item: Item,
    grip: Grip,
    /// From the pointer to the item on the screen, so that the item does not hop when grabbed.
    offset: egui::Vec2,
}

/// What a click places in step 3.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Tool {
    #[default]
    Target,
    Zone,
    Obstacle,
    Door,
    Link,
}

#[derive(Resource, Default)]
pub(super) struct Pointer {
    pub hover: Option<Pick>,
    pub grip: Option<(Item, Grip)>,
    /// Whether a click in step 1 leaves a node out of the level.
    pub is_excluding: bool,
    /// Whether a click in step 2 adds a seed, and does not move the first.
    pub is_adding_seeds: bool,
    pub tool: Tool,
    /// Where the link starts whose far end the next click places.
    pub link_start: Option<DVec3>,
    drag: Option<Drag>,
}

/// The first floor that a ray through the pointer meets below the cut.
fn pick(navmesh: &Navmesh, view: &View, pointer: Pos2) -> Option<Pick> {
    let ray = view.ray(pointer);
    let (origin, direction) = (ray.origin.as_dvec3(), ray.direction.as_dvec3());
    let hits = navmesh.faces().filter_map(|(piece, [a, b, c])| {
        let normal = (b - a).cross(c - a);
        let distance = (a - origin).dot(normal) / direction.dot(normal);
        let point = origin + direction * distance;
        let is_inside = |from: DVec3, to: DVec3| (to - from).cross(point - from).dot(normal) >= 0.0;
        let is_hit = distance > 0.0 && is_inside(a, b) && is_inside(b, c) && is_inside(c, a);
        (is_hit && view.shows(point.as_vec3())).then_some((distance, point, piece))
    });
    let (_, point, piece) = hits.min_by(|a, b| a.0.total_cmp(&b.0))?;
    // Heights count heavily, so that a vertex of the storey above is never the nearest.
    let gap = |vertex: &DVec3| ((*vertex - point) * DVec3::new(1.0, 8.0, 1.0)).length_squared();
    let faces = navmesh.faces().filter(|(own, _)| *own == piece);
    let vertices = faces.flat_map(|(_, corners)| corners);
    let vertex = vertices.min_by(|a, b| gap(a).total_cmp(&gap(b)))?;
    Some(Pick {
        point,
        vertex,
        piece,
    })
}

/// What the pointer can pick and move.
#[derive(SystemParam)]
pub(super) struct Reach<'w> {
    view: ResMut<'w, View>,
    navmesh: Res<'w, NavmeshState>,
    document: ResMut<'w, Document>,
    trial: ResMut<'w, Trial>,
    flow: ResMut<'w, Workflow>,
    edits: MessageWriter<'w, Edit>,
}

impl Reach<'_> {
    fn pick(&self, pointer: Pos2) -> Option<Pick> {
        pick(self.navmesh.current.as_ref()?, &self.view, pointer)
    }

    fn grab(&self, pointer: Pos2) -> Option<Drag> {
        let grab = |item, place: DVec3, yaw, can_turn| {
            let offset = self.view.project(place.as_vec3())? - pointer;
            let knob = self.view.toward(place, yaw, ARM).filter(|_| can_turn);
            let grip = match knob {
                Some(knob) if knob.distance(pointer) < KNOB + 5.0 => Grip::Turn,
                _ => (offset.length() < DISC + 5.0).then_some(Grip::Move)?,
            };
            Some(Drag { item, grip, offset })
        };
        let (design, step) = (&self.document.design, self.flow.step);
        let placed = Placed::all(design).filter(|placed| placed.step() == step);
        let mut placed = placed.filter_map(|placed| {
            let (place, yaw) = placed.pose(design)?;
            let can_turn = yaw.is_some() && self.document.selected == Some(placed);
            grab(Item::Placed(placed), place, yaw.unwrap_or(0.0), can_turn)
        });
        match (step, self.trial.mode, self.trial.probe) {
            (Step::Try, Mode::Probe, Some((place, yaw))) => grab(Item::Probe, place, yaw, true),
            _ => placed.next_back(),
        }
    }

    fn drag_to(&mut self, drag: Drag, pointer: Pos2) -> Option<()> {
        let floor = self.pick(pointer + drag.offset).map(|pick| pick.point);
        let (place, yaw) = match drag.item {
            Item::Placed(placed) => placed.pose_mut(&mut self.document.design)?,
            Item::Probe => (self.trial.probe.as_mut()).map(|(place, yaw)| (place, Some(yaw)))?,
        };
        let level_with = |at| Some(self.view.point_at_height(at, place.y as f32)?.as_dvec3());
        match drag.grip {
            Grip::Move => *place = rounded(floor.or(level_with(pointer + drag.offset))?),
            Grip::Turn => {
                *yaw? = (yaw_of((level_with(pointer)? - *place).xz()) * 100.0).round() / 100.0
            }
        }
        Some(())
    }

    fn select(&mut self, item: Item) {
        if let Item::Placed(placed) = item {
            self.document.selected = Some(placed);
        }
    }

    /// The node of the level that shows under the pointer.
    fn node(&self, pointer: Pos2) -> Option<&Node> {
        let ray = self.view.ray(pointer);
        let above_cut = self.view.cut.filter(|&cut| ray.origin.y > cut);
        let origin = above_cut.map_or(Some(ray.origin), |cut| {
            self.view.point_at_height(pointer, cut)
        })?;
        let (level, source) = (self.navmesh.survey.level()?, &self.document.design.source);
        level.node_hit(source, origin.as_dvec3(), ray.direction.as_dvec3())
    }

    fn exclude(&mut self, pointer: Pos2) -> Option<String> {
        let name = self.node(pointer)?.name().to_owned();
        let excluded = &mut self.document.design.source.exclude;
        Some(match name.is_empty() {
            true => "That node has no name to leave it out by".into(),
            false => format!("Left out {}", excluded.push_mut(name)),
        })
    }

    /// Takes a door's leaf under the pointer out of the navmesh, and gives a door for its place.
    fn lift_leaf(&mut self, pointer: Pos2) -> Option<Obstacle> {
        let design = &self.document.design;
        let source = &design.source;
        let beside = || {
            let height = self.navmesh.seed(design)?.y as f32;
            let level_with_seed = || Some(self.view.point_at_height(pointer, height)?.as_dvec3());
            let point = self.pick(pointer).map(|pick| pick.point);
            leaf_near(
                self.navmesh.survey.level()?,
                source,
                point.or_else(level_with_seed)?,
            )
        };
        let is_leaf = |node: &&Node| door_for(node, source).is_some();
        let node = self.node(pointer).filter(is_leaf).or_else(beside)?;
        let (door, name) = (door_for(node, source)?, node.name().to_owned());
        if name.is_empty() || source.exclude.contains(&name) {
            return Some(door);
        }
        self.document.design.source.exclude.push(name);
        Some(door)
    }

    /// The door that a click in step 5 opens or shuts.
    fn door(&self, pointer: Pos2) -> Option<Obstacle> {
        let doors = self.document.design.obstacles.iter();
        let mut doors = doors.filter(|door| door.state != ObstacleState::Solid);
        let is_hit = |door: &&Obstacle| {
            let spot = self.view.project(door.position.as_vec3());
            spot.is_some_and(|spot| spot.distance(pointer) < DISC + 5.0)
        };
        doors.find(is_hit).cloned()
    }

    /// What a click in step 3 adds.
    fn place(&mut self, pointer: Pos2, own: &mut Pointer) -> Option<Edit> {
        let point = self.pick(pointer).map(|pick| rounded(pick.point));
        Some(match own.tool {
            Tool::Target => Edit::AddTarget(DesignTarget::new("Target", point?, 0.0)),
            Tool::Zone => {
                let radius = crate::NoResetZone::default().radius;
                Edit::AddZone(NoResetZone::new(point?, radius).with_name("Zone"))
            }
            Tool::Obstacle => {
                Edit::AddObstacle(Obstacle::cuboid(point?, DVec3::ONE).with_name("Obstacle"))
            }
            Tool::Door => Edit::AddObstacle(self.lift_leaf(pointer).or(point.map(door_at))?),
            Tool::Link => {
                let start = own.link_start.replace(point?)?;
                Edit::AddLink(Link::new("Link", start, own.link_start.take()?))
            }
        })
    }

    fn seed(
        &mut self,
        Pick {
            point,
            vertex,
            piece,
        }: Pick,
        is_further: bool,
    ) {
        let design = &mut self.document.design;
        if is_further {
            design.seed = self.navmesh.seed(design);
            self.edits.write(Edit::AddSeed(rounded(point)));
        } else {
            design.seed = Some(vertex);
            self.document.selected = Some(Placed::Seed);
            let (number, DVec3 { x, y, z }) = (piece + 1, vertex);
            let notice = format!("Seeded piece {number} at {x:.2}, {y:.2}, {z:.2}");
            self.flow.say(notice);
        }
    }

    fn click(&mut self, pointer: Pos2, own: &mut Pointer) {
        let grabbed = self.grab(pointer).filter(|_| own.link_start.is_none());
        let door = self
            .door(pointer)
            .filter(|_| self.trial.mode != Mode::Player);
        match (grabbed, self.flow.step, self.pick(pointer), door) {
            (Some(drag), ..) => self.select(drag.item),
            (_, Step::Seed, Some(pick), _) => self.seed(pick, own.is_adding_seeds),
            (_, Step::Targets, ..) => match self.place(pointer, own) {
                Some(edit) => _ = self.edits.write(edit),
                None => self.document.selected = None,
            },
            (_, Step::Try, _, Some(door)) => self.flow.say(self.trial.flip(&door)),
            (_, Step::Try, Some(pick), _) if self.trial.mode == Mode::Probe => {
                self.trial.probe = Some((pick.point, self.trial.probe.map_or(0.0, |(_, yaw)| yaw)));
                debug!("Placed the probe");
            }
            _ => self.document.selected = None,
        }
    }
}

pub(super) fn handle(In(response): In<egui::Response>, mut own: ResMut<Pointer>, mut reach: Reach) {
    let (hover, context) = (response.hover_pos(), &response.ctx);
    reach.view.area = response.rect;
    own.is_excluding &= reach.flow.step == Step::Navmesh;
    own.is_adding_seeds &= reach.flow.step == Step::Seed;
    if (reach.flow.step, own.tool) != (Step::Targets, Tool::Link) {
        own.link_start = None;
    }
    let (scroll, press) =
        context.input(|input| (input.smooth_scroll_delta.y, input.pointer.press_origin()));
    if let Some(pointer) = hover.filter(|_| scroll != 0.0) {
        reach.view.zoom(scroll, pointer);
    }
    if response.drag_started_by(PointerButton::Primary) {
        own.drag = press.and_then(|press| reach.grab(press));
        if let Some(drag) = own.drag {
            reach.select(drag.item);
            debug!("Dragging {:?}", drag.item);
        }
    }
    let moved = response.drag_delta();
    match (own.drag, response.interact_pointer_pos()) {
        (Some(drag), Some(pointer)) => _ = reach.drag_to(drag, pointer),
        (None, Some(pointer)) if response.clicked() && own.is_excluding => {
            let notice = reach.exclude(pointer);
            reach
                .flow
                .say(notice.unwrap_or("There is no node there".into()));
        }
        (None, Some(pointer)) if response.clicked() => reach.click(pointer, &mut own),
        _ if response.dragged_by(PointerButton::Secondary) => reach.view.orbit(moved),
        _ if response.dragged() => reach.view.pan(moved),
        _ => {}
    }
    if let Some(drag) = own.drag.take_if(|_| !response.dragged()) {
        debug!("Dropped {:?}", drag.item);
    }
    let held = own.drag.or_else(|| reach.grab(hover?));
    own.grip = held.map(|drag| (drag.item, drag.grip));
    let is_picking = held.is_none() && matches!(reach.flow.step, Step::Seed | Step::Targets);
    own.hover = hover.filter(|_| is_picking).and_then(|at| reach.pick(at));
    if held.is_some() {
        context.set_cursor_icon(egui::CursorIcon::Grab);
    } else if own.is_excluding && hover.is_some() {
        context.set_cursor_icon(egui::CursorIcon::Crosshair);
    }
}
