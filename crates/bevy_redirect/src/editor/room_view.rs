//! Shows the real room from above, with the trail, the plan, the resets and a plot of the gains.

use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;
use bevy_egui::egui::{self, Align2, Color32, FontId, Pos2, Sense, Shape, Stroke};
use bevy_egui::{EguiContext, EguiSchedule};
use redirect_core::{DVec2, turn_left};
use redirect_steer::{Contact, GainRange, Gains, Guidance, Limits, Room};

use super::style::{apply_style, colour};
use super::trail::{CAPACITY, Trail};
use crate::Steering;
use crate::draw::{palette, room::outlines};

pub(super) const WIDTH: f32 = 250.0;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
struct InsetPass;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(InsetPass, show_inset);
}

/// Shows a user's real room in a corner of this camera's picture. One camera can have it, and
/// that one must not hold another egui context.
#[derive(Component, Clone, Debug, Reflect)]
#[reflect(Component)]
#[require(EguiSchedule::new(InsetPass))]
#[non_exhaustive]
pub struct RoomInset {
    /// The user's entity.
    pub user: Entity,
    /// A line of the game's own under the inset, such as its keys.
    pub caption: String,
}

impl RoomInset {
    /// An inset without a caption.
    pub fn new(user: Entity) -> Self {
        Self {
            user,
            caption: String::new(),
        }
    }
}

fn show_inset(
    mut commands: Commands,
    inset: Single<(&RoomInset, &Camera, &mut EguiContext)>,
    users: Query<(&Steering, Option<&Trail>)>,
) {
    let (inset, camera, mut context) = inset.into_inner();
    match users.get(inset.user) {
        Ok((_, None)) => _ = commands.entity(inset.user).insert(Trail::default()),
        Ok((steering, Some(trail))) if camera.is_active => {
            let area = egui::Area::new("room inset".into()).interactable(false);
            let area = area.anchor(Align2::RIGHT_TOP, [-12.0, 12.0]).fade_in(false);
            area.show(context.get_mut(), |ui| {
                apply_style(ui);
                let frame = egui::Frame::popup(ui.style()).inner_margin(10.0);
                frame.show(ui, |ui| {
                    ui.set_width(WIDTH);
                    show(ui, steering, trail);
                    if !inset.caption.is_empty() {
                        ui.separator();
                        ui.small(&inset.caption);
                    }
                });
            });
        }
        _ => {}
    }
}

pub(super) fn show(ui: &mut egui::Ui, steering: &Steering, trail: &Trail) {
    ui.strong("The real room");
    if let Some(room) = steering.room() {
        plan_view(ui, room, steering, trail);
    }
    let resets = if trail.resets == 1 { "reset" } else { "resets" };
    ui.label(format!(
        "{} {resets} in {:.0} m",
        trail.resets, trail.metres
    ));
    let state = match steering.guidance() {
        Guidance::Stop { .. } if steering.is_waiting() => "Waiting for someone".into(),
        Guidance::Stop { .. } => "Reset: stop".into(),
        Guidance::Turn { remaining, .. } => {
            let side = if remaining > 0.0 { "left" } else { "right" };
            format!("Reset: turn {:.0}° {side}", remaining.abs().to_degrees())
        }
        _ => match steering.settings().preset() {
            Some(preset) => format!("{}; preset: {preset}", steering.status()),
            None => steering.status().to_string(),
        },
    };
    ui.weak(state);
    if steering.settings().cable.is_some() {
        ui.weak(format!("cable: {:.1} turns", steering.twist()));
    }
    if let Some(prop) = steering.prop_alignment() {
        let (metres, degrees) = (prop.distance, prop.angle.abs().to_degrees());
        ui.weak(format!(
            "prop: {}, {metres:.2} m and {degrees:.0}° off",
            prop.state
        ));
    }
    gain_plots(ui, &steering.settings().limits, trail);
}

fn plan_view(ui: &mut egui::Ui, room: &Room, steering: &Steering, trail: &Trail) {
    let (low, high) = room.bounds();
    let scale = f64::from(WIDTH - 12.0) / (high - low).max_element();
    let height = ((high.y - low.y) * scale) as f32 + 12.0;
    let (response, painter) = ui.allocate_painter(egui::vec2(WIDTH, height), Sense::hover());
    let at = |point: DVec2| {
        let offset = ((point - low.midpoint(high)) * scale).as_vec2();
        response.rect.center() + egui::vec2(offset.x, offset.y)
    };
    painter.rect_filled(response.rect, 4.0, ui.visuals().extreme_bg_color);
    for outline in outlines(room) {
        let corners = outline.iter().copied().map(at).collect();
        painter.add(Shape::closed_line(corners, (2.0, colour(palette::ROOM))));
    }
    let steps = trail.samples.iter().zip(trail.samples.iter().skip(1));
    for (index, (from, to)) in steps.enumerate() {
        let freshness = 1.0 - 0.85 * (trail.samples.len() - index) as f32 / CAPACITY as f32;
        let ink = colour(palette::SKY.with_alpha(freshness));
        painter.line_segment([at(from.position), at(to.position)], (1.8, ink));
        if to.is_resetting && !from.is_resetting {
            painter.circle_filled(at(to.position), 4.5, colour(palette::VERMILION));
        }
    }
    if let Some(plan) = steering.plan() {
        let stroke = Stroke::new(1.8, colour(palette::PLAN));
        let path: Vec<_> = plan.path.iter().copied().map(at).collect();
        painter.extend(Shape::dashed_line(&path, stroke, 5.0, 3.0));
        for &reset in &plan.resets {
            painter.circle_stroke(at(reset), 4.5, stroke);
        }
    }
    if let Some((mark, head)) = steering.stop_mark().zip(steering.real_head()) {
        let spot = steering
            .room_placement()
            .inverse()
            .transform_point(mark.position);
        let spot = head
            .position
            .lerp(spot, steering.gains().translation.recip());
        painter.circle_stroke(at(spot), 9.0, (2.5, Color32::WHITE));
    }
    for other in steering.others() {
        let ink = match other.contact {
            Contact::Present => colour(palette::PURPLE),
            _ => colour(palette::YELLOW),
        };
        let [body, reach] = [0.0, other.doubt].map(|more| ((other.radius + more) * scale) as f32);
        painter.circle_filled(at(other.position), body, ink);
        painter.circle_stroke(at(other.position), reach, (1.0, ink));
    }
    if let Some(head) = steering.real_head() {
        let corner = |angle, points: f64| {
            at(head.position + turn_left(head.forward(), angle) * points / scale)
        };
        let wedge = vec![corner(0.0, 11.0), corner(-2.5, 8.0), corner(2.5, 8.0)];
        painter.add(Shape::convex_polygon(wedge, Color32::WHITE, Stroke::NONE));
    }
    let size = format!("{:.1} × {:.1} m", high.x - low.x, high.y - low.y);
    ui.horizontal(|ui| {
        for (text, ink) in [
            ("trail", palette::SKY),
            ("plan", palette::PLAN),
            ("mark", Color::WHITE),
            ("reset", palette::VERMILION),
        ] {
            ui.label(egui::RichText::new(text).small().color(colour(ink)));
        }
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            ui.small(size)
        });
    });
}

fn gain_plots(ui: &mut egui::Ui, limits: &Limits, trail: &Trail) {
    let curvature = GainRange::new(-limits.max_curvature(), limits.max_curvature());
    let mut plot = |name, range, neutral, series: &[fn(&Gains) -> f64]| {
        gain_plot(ui, name, range, neutral, trail, series)
    };
    plot(
        "Translation",
        limits.translation,
        1.0,
        &[|of| of.translation],
    );
    let sides: [fn(&Gains) -> f64; 2] = [|of| of.rotation_left, |of| of.rotation_right];
    plot("Rotation, left and right", limits.rotation, 1.0, &sides);
    plot("Curvature, rad/m", curvature, 0.0, &[|of| of.curvature]);
}

fn gain_plot(
    ui: &mut egui::Ui,
    name: &str,
    GainRange { min, max, .. }: GainRange,
    neutral: f64,
    trail: &Trail,
    series: &[fn(&Gains) -> f64],
) {
    let (response, painter) = ui.allocate_painter(egui::vec2(WIDTH, 50.0), Sense::hover());
    let (rect, ink) = (response.rect, ui.visuals().weak_text_color());
    let plot = rect.with_min_y(rect.top() + 14.0);
    let share = |gain: f64| ((gain - min) / (max - min).max(1e-9)) as f32;
    let y = |gain| plot.bottom() - 2.0 - (plot.height() - 4.0) * share(gain);
    let (font, range) = (FontId::proportional(11.0), format!("{min:.2} to {max:.2}"));
    painter.text(rect.left_top(), Align2::LEFT_TOP, name, font.clone(), ink);
    painter.text(rect.right_top(), Align2::RIGHT_TOP, range, font, ink);
    painter.rect_filled(plot, 3.0, ui.visuals().extreme_bg_color);
    painter.hline(plot.x_range(), y(neutral), (1.0, Color32::from_gray(70)));
    for (gain, ink) in series.iter().zip([palette::SKY, palette::ORANGE]) {
        let points = trail.samples.iter().rev().enumerate().map(|(age, sample)| {
            let x = plot.right() - plot.width() * age as f32 / CAPACITY as f32;
            Pos2::new(x, y(gain(&sample.gains)))
        });
        painter.add(Shape::line(points.collect(), Stroke::new(1.4, colour(ink))));
    }
}
