//! Draws the seed, the targets, the probe and their labels over the scene, at a steady size.

use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Painter, Stroke};
use redirect_core::DVec3;
use redirect_import::{Floor, GapKind};

use super::baking::Baking;
use super::document::{Document, Placed};
use super::navmesh::NavmeshState;
use super::pointer::{ARM, DISC, Grip, Item, KNOB, Pointer};
use super::style::colour;
use super::trial::{Mode, Trial, WatchedData};
use super::view::View;
use super::workflow::{Step, Workflow};
use crate::RedirectGizmos;
use crate::draw::{overlay::Preview, palette};

/// A wash of the visibility polygon's yellow that lightens the floor.
const SIGHT: Color32 = Color32::from_rgba_premultiplied(125, 115, 10, 40);
const INK: Color32 = Color32::from_rgb(16, 20, 28);

struct Canvas<'a> {
    painter: &'a Painter,
    view: &'a View,
}

impl Canvas<'_> {
    fn label(&self, place: DVec3, text: &str, ink: Color32, drop: f32) {
        let Some(spot) = self.view.project(place.as_vec3()) else {
            return;
        };
        let font = FontId::proportional(13.0);
        let galley = self.painter.layout_no_wrap(text.into(), font, ink);
        let rect = Align2::CENTER_CENTER.anchor_size(spot + egui::vec2(0.0, drop), galley.size());
        let (plate, fill) = (rect.expand2(egui::vec2(5.0, 1.5)), INK.gamma_multiply(0.85));
        self.painter.rect_filled(plate, 4.0, fill);
        self.painter.galley(rect.min, galley, ink);
    }

    fn dot(&self, place: DVec3, radius: f32, fill: Color32) {
        if let Some(spot) = self.view.project(place.as_vec3()) {
            self.painter
                .circle(spot, radius, fill, Stroke::new(2.0, INK));
        }
    }

    /// A disc with a nose, or with the ring and knob that turn it.
    fn gizmo(&self, place: DVec3, yaw: f64, fill: Color32, can_turn: bool, hot: Option<Grip>) {
        let (painter, view) = (self.painter, self.view);
        let reach = if can_turn { ARM } else { 2.2 * DISC };
        let (centre, tip) = (
            view.project(place.as_vec3()),
            view.toward(place, yaw, reach),
        );
        let Some((centre, tip)) = centre.zip(tip) else {
            return;
        };
        let growth = |grip| if hot == Some(grip) { 2.5 } else { 0.0 };
        painter.line_segment([centre, tip], Stroke::new(6.0, INK));
        painter.line_segment([centre, tip], Stroke::new(3.0, fill));
        if can_turn {
            let yaws = (0..32).map(|i| f64::from(i) * std::f64::consts::TAU / 32.0);
            let ring = yaws.filter_map(|yaw| view.toward(place, yaw, ARM));
            let (white, knob) = (Color32::WHITE, KNOB + growth(Grip::Turn));
            painter.add(egui::Shape::closed_line(ring.collect(), (1.5, white)));
            painter.circle(tip, knob, white, Stroke::new(2.0, INK));
        }
        let radius = if can_turn { DISC } else { DISC - 2.0 };
        self.dot(place, radius + growth(Grip::Move), fill);
    }

    /// Fills a polygon that is star-shaped about an eye.
    fn fan(&self, eye: DVec3, outline: &[Vec3], fill: Color32) {
        let mut mesh = egui::Mesh::default();
        for (&a, &b) in outline.iter().zip(outline.iter().cycle().skip(1)) {
            if let [Some(eye), Some(a), Some(b)] =
                [eye.as_vec3(), a, b].map(|point| self.view.project(point))
            {
                let first = mesh.vertices.len() as u32;
                [eye, a, b]
                    .into_iter()
                    .for_each(|corner| mesh.colored_vertex(corner, fill));
                mesh.add_triangle(first, first + 1, first + 2);
            }
        }
        self.painter.add(mesh);
    }
}

pub(super) fn draw(
    In(painter): In<Painter>,
    (view, pointer, flow): (Res<View>, Res<Pointer>, Res<Workflow>),
    (document, state, baking): (Res<Document>, Res<NavmeshState>, Res<Baking>),
    (trial, preview, gizmos): (Res<Trial>, Res<Preview>, Res<GizmoConfigStore>),
    users: Query<WatchedData>,
) {
    let (painter, view, design, step) = (&painter, &*view, &document.design, flow.step);
    let (canvas, layers) = (
        Canvas { painter, view },
        gizmos.config::<RedirectGizmos>().1,
    );
    let watched = preview.user.and_then(|user| users.get(user).ok());
    let hot = |item| Some(pointer.grip.filter(|(held, _)| *held == item)?.1);
    let (white, yellow) = (Color32::WHITE, colour(palette::YELLOW));
    let probe = trial.probe.filter(|_| trial.mode == Mode::Probe);
    if let (Some((place, _)), Some(watched), true) = (probe, &watched, layers.visibility) {
        canvas.fan(place, watched.polygon, SIGHT);
    }
    if let Some(seed) = design.seed.filter(|_| step != Step::Try) {
        canvas.dot(seed, 7.0, yellow);
        canvas.label(seed, "Seed", white, -20.0);
    }
    let zones = design.no_reset_zones.iter().enumerate();
    for (index, zone) in zones.filter(|_| layers.zones) {
        let rim = Vec::from_iter((0..32).map(|i| {
            let out = Rot2::turn_fraction(i as f32 / 32.0) * Vec2::X * zone.radius as f32;
            zone.position.as_vec3() + Vec3::new(out.x, 0.0, out.y)
        }));
        let is_selected = step == Step::Targets && document.selected == Some(Placed::Zone(index));
        canvas.fan(zone.position, &rim, colour(Color::WHITE.with_alpha(0.45)));
        canvas.dot(
            zone.position,
            if is_selected { 7.0 } else { 5.0 },
            colour(palette::ZONE),
        );
        canvas.label(zone.position, &zone.name, white, 24.0);
    }
    for (index, target) in design.targets.iter().enumerate().filter(|_| layers.targets) {
        let is_selected = step == Step::Targets && document.selected == Some(Placed::Target(index));
        let (text, fill, ink) = match state.flaw_at(target.position) {
            Some(flaw) => (format!("⚠ {}: {flaw}", target.name), Color32::GRAY, yellow),
            None => (target.name.clone(), colour(palette::TARGET), white),
        };
        let hot = hot(Item::Placed(Placed::Target(index)));
        canvas.gizmo(target.position, target.yaw, fill, is_selected, hot);
        let drop = if is_selected { ARM + 16.0 } else { 21.0 };
        canvas.label(target.position, &text, ink, drop);
    }
    match (pointer.hover, &state.current) {
        (Some(pick), Some(navmesh)) if step == Step::Seed => {
            let area = navmesh.pieces.areas().get(pick.piece).unwrap_or(&0.0);
            let (number, height) = (pick.piece + 1, pick.vertex.y);
            let text = format!("Piece {number}, {area:.0} m², at height {height:.1} m");
            canvas.dot(pick.vertex, 6.0, white);
            canvas.label(pick.vertex, &text, white, 22.0);
        }
        (Some(pick), _) => canvas.dot(pick.point, 5.0, colour(palette::TARGET.with_alpha(0.6))),
        _ => {}
    }
    if let Some(watched) = watched {
        let targets = watched.targets.iter();
        for target in targets.filter(|target| layers.paths && target.probability >= 0.02) {
            let text = format!("{:.0}%", target.probability * 100.0);
            let ink = colour(palette::PURPLE.lighter(0.25));
            canvas.label(target.position, &text, ink, -18.0);
        }
        if let Some((place, yaw)) = probe.or(watched.stance()) {
            canvas.gizmo(place, yaw, white, probe.is_some(), hot(Item::Probe));
        }
    }
    let gaps = state.floor().into_iter().flat_map(Floor::gaps);
    for gap in gaps.filter(|_| matches!(step, Step::Navmesh | Step::Seed)) {
        let what = if gap.kind == GapKind::Step {
            "step"
        } else {
            "gap"
        };
        canvas.dot(gap.place, 6.0, colour(palette::VERMILION));
        canvas.label(
            gap.place,
            &format!("{:.2} m {what}", gap.size),
            yellow,
            -18.0,
        );
    }
    let problems = state.problem.iter().chain(&baking.job.problem);
    for place in problems.filter_map(|problem| problem.place) {
        canvas.dot(place, 11.0, colour(palette::VERMILION));
        canvas.label(place, "⚠ The problem is here", yellow, -26.0);
    }
}
