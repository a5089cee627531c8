//! Draws handles and labels over the scene, at a steady size.

use bevy::prelude::*;
use bevy_egui::egui::{self, Color32, FontId, Painter, Pos2, Rect, Stroke};
use redirect_core::{DVec2, DVec3};

use super::pointer::{ARM, DISC, Grip, KNOB};
use super::view::View;

const INK: Color32 = Color32::from_rgb(16, 20, 28);
/// The most rows by which a label makes way for others. One that finds no room is left out.
const MOST_ROWS: u8 = 6;

struct Label {
    spot: Pos2,
    text: String,
    ink: Color32,
    drop: f32,
}

pub(super) struct Canvas<'a> {
    painter: &'a Painter,
    view: &'a View,
    labels: Vec<Label>,
    /// What the handles cover.
    taken: Vec<Rect>,
}

/// The nearest place above or below a wanted one that covers nothing.
fn free_place(wanted: Rect, taken: &[Rect]) -> Option<Rect> {
    let row = wanted.height() + 2.0;
    let rows = (0..=MOST_ROWS).flat_map(|rows| [-f32::from(rows), f32::from(rows)]);
    let mut places = rows.map(|rows| wanted.translate(egui::vec2(0.0, rows * row)));
    places.find(|place| !taken.iter().any(|other| other.intersects(*place)))
}

impl<'a> Canvas<'a> {
    pub fn new(painter: &'a Painter, view: &'a View) -> Self {
        let (labels, taken) = default();
        Self {
            painter,
            view,
            labels,
            taken,
        }
    }

    /// Asks for a label `drop` points below a place. Earlier ones get the better places.
    pub fn label(&mut self, place: DVec3, text: &str, ink: Color32, drop: f32) {
        let (spot, text) = (self.view.project(place.as_vec3()), text.into());
        let spot = spot.filter(|&spot| self.view.area.contains(spot));
        self.labels.extend(spot.map(|spot| Label {
            spot,
            text,
            ink,
            drop,
        }));
    }

    /// Draws the labels, clear of the handles and of each other.
    pub fn finish(mut self) {
        let (painter, margin) = (self.painter, egui::vec2(5.0, 1.5));
        let mut plates = Vec::new();
        for Label {
            spot,
            text,
            ink,
            drop,
        } in self.labels
        {
            let galley = painter.layout_no_wrap(text, FontId::proportional(13.0), ink);
            let centre = spot + egui::vec2(0.0, drop);
            let wanted = Rect::from_center_size(centre, galley.size() + 2.0 * margin);
            if let Some(plate) = free_place(wanted, &self.taken) {
                if plate != wanted {
                    painter.line_segment([spot, plate.center()], Stroke::new(1.0, INK));
                }
                self.taken.push(plate);
                plates.push((plate, galley, ink));
            }
        }
        for (plate, galley, ink) in plates {
            painter.rect_filled(plate, 4.0, INK.gamma_multiply(0.85));
            painter.galley(plate.min + margin, galley, ink);
        }
    }

    pub fn line(&self, ends: [DVec3; 2], ink: Color32) {
        if let [Some(a), Some(b)] = ends.map(|end| self.view.project(end.as_vec3())) {
            self.painter.line_segment([a, b], Stroke::new(4.5, INK));
            self.painter.line_segment([a, b], Stroke::new(2.5, ink));
        }
    }

    /// A convex outline on the plan, level with its centre.
    pub fn footprint(&self, centre: DVec3, outline: &[DVec2], fill: Color32, ink: Color32) {
        let rim = outline.iter().map(|&point| centre.with_xz(point).as_vec3());
        let rim: Option<Vec<_>> = rim.map(|point| self.view.project(point)).collect();
        if let Some(rim) = rim {
            (self.painter).add(egui::Shape::convex_polygon(
                rim,
                fill,
                Stroke::new(2.0, ink),
            ));
        }
    }

    pub fn dot(&mut self, place: DVec3, radius: f32, fill: Color32) {
        if let Some(spot) = self.view.project(place.as_vec3()) {
            self.painter
                .circle(spot, radius, fill, Stroke::new(2.0, INK));
            let covered = Rect::from_center_size(spot, egui::Vec2::splat(2.0 * radius));
            self.taken.push(covered);
        }
    }

    /// A disc with a nose, or with the ring and knob that turn it.
    pub fn gizmo(
        &mut self,
        place: DVec3,
        yaw: f64,
        fill: Color32,
        can_turn: bool,
        hot: Option<Grip>,
    ) {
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
    pub fn fan(&self, eye: DVec3, outline: &[Vec3], fill: Color32) {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_at_one_place_do_not_overlap() {
        let wanted = Rect::from_min_size(Pos2::ZERO, egui::vec2(40.0, 18.0));
        let mut taken: Vec<Rect> = Vec::new();
        while let Some(place) = free_place(wanted, &taken) {
            assert!(taken.iter().all(|other| !other.intersects(place)));
            taken.push(place);
        }
        assert_eq!(
            (taken[0], taken.len()),
            (wanted, 2 * usize::from(MOST_ROWS) + 1)
        );
    }
}
