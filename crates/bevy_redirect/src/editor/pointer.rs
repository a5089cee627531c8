//! What the mouse does in the scene. It only hears what egui leaves over from the panels.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy_egui::egui::{self, PointerButton, Pos2};
use redirect_core::{DVec3, yaw_of};
use redirect_map::{DesignTarget, NoResetZone};

use super::document::{Document, Edit, Placed};
use super::navmesh::{Navmesh, NavmeshState};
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

#[derive(Resource, Default)]
pub(super) struct Pointer {
    pub hover: Option<Pick>,
    pub grip: Option<(Item, Grip)>,
    /// Whether a click in step 1 leaves a node out of the level.
    pub is_excluding: bool,
    /// Whether a click in step 3 places a no-reset zone, and not a target.
    pub is_placing_zones: bool,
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

/// To a centimetre, which keeps the design's file readable.
fn rounded(point: DVec3) -> DVec3 {
    (point * 100.0).round() / 100.0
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
        let design = &self.document.design;
        let targets = design
            .targets
            .iter()
            .enumerate()
            .filter_map(|(index, target)| {
                let placed = Placed::Target(index);
                let can_turn = self.document.selected == Some(placed);
                grab(Item::Placed(placed), target.position, target.yaw, can_turn)
            });
        let zones = design
            .no_reset_zones
            .iter()
            .enumerate()
            .filter_map(|(index, zone)| {
                grab(Item::Placed(Placed::Zone(index)), zone.position, 0.0, false)
            });
        match (self.flow.step, self.trial.mode, self.trial.probe) {
            (Step::Targets, ..) => zones.chain(targets).next_back(),
            (Step::Try, Mode::Probe, Some((place, yaw))) => grab(Item::Probe, place, yaw, true),
            _ => None,
        }
    }

    fn drag_to(&mut self, drag: Drag, pointer: Pos2) -> Option<()> {
        let floor = self.pick(pointer + drag.offset).map(|pick| pick.point);
        let (place, yaw) = match drag.item {
            Item::Placed(Placed::Zone(index)) => {
                self.document.design.no_reset_zones.get_mut(index)?.position = rounded(floor?);
                return Some(());
            }
            Item::Placed(Placed::Target(index)) => {
                let target = self.document.design.targets.get_mut(index)?;
                (&mut target.position, &mut target.yaw)
            }
            Item::Probe => self.trial.probe.as_mut().map(|(place, yaw)| (place, yaw))?,
        };
        let level_with = |at| Some(self.view.point_at_height(at, place.y as f32)?.as_dvec3());
        match drag.grip {
            Grip::Move => *place = rounded(floor.or(level_with(pointer + drag.offset))?),
            Grip::Turn => {
                *yaw = (yaw_of((level_with(pointer)? - *place).xz()) * 100.0).round() / 100.0
            }
        }
        Some(())
    }

    fn select(&mut self, item: Item) {
        if let Item::Placed(placed) = item {
            self.document.selected = Some(placed);
        }
    }

    fn exclude(&mut self, pointer: Pos2) -> Option<String> {
        let ray = self.view.ray(pointer);
        let above_cut = self.view.cut.filter(|&cut| ray.origin.y > cut);
        let origin = above_cut.map_or(Some(ray.origin), |cut| {
            self.view.point_at_height(pointer, cut)
        })?;
        let (level, source) = (
            self.navmesh.survey.level()?,
            &mut self.document.design.source,
        );
        let node = level.node_hit(source, origin.as_dvec3(), ray.direction.as_dvec3())?;
        Some(match node.name() {
            "" => "That node has no name to leave it out by".into(),
            name => format!("Left out {}", source.exclude.push_mut(name.into())),
        })
    }

    fn click(&mut self, pointer: Pos2, places_zone: bool) {
        match (self.grab(pointer), self.pick(pointer), self.flow.step) {
            (Some(drag), ..) => self.select(drag.item),
            (None, Some(Pick { vertex, piece, .. }), Step::Seed) => {
                self.document.design.seed = Some(vertex);
                let (number, DVec3 { x, y, z }) = (piece + 1, vertex);
                let notice = format!("Seeded piece {number} at {x:.2}, {y:.2}, {z:.2}");
                self.flow.say(notice);
            }
            (None, Some(pick), Step::Targets) if places_zone => {
                let radius = crate::NoResetZone::default().radius;
                let zone = NoResetZone::new(rounded(pick.point), radius);
                self.edits.write(Edit::AddZone(zone.with_name("Zone")));
            }
            (None, Some(pick), Step::Targets) => {
                let target = DesignTarget::new("Target", rounded(pick.point), 0.0);
                self.edits.write(Edit::AddTarget(target));
            }
            (None, Some(pick), Step::Try) if self.trial.mode == Mode::Probe => {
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
        (None, Some(pointer)) if response.clicked() => reach.click(pointer, own.is_placing_zones),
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
