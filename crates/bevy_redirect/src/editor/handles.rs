//! Shows what the designer has placed, the probe and the flaws of the floor.

use bevy::prelude::*;
use bevy_egui::egui::{Color32, Painter};
use redirect_import::{Floor, GapKind};
use redirect_map::{Design, ObstacleState};

use super::baking::Baking;
use super::canvas::Canvas;
use super::document::Document;
use super::navmesh::NavmeshState;
use super::placed::Placed;
use super::pointer::{ARM, Item, Pointer};
use super::style::colour;
use super::trial::{Mode, Trial, WatchedData};
use super::view::View;
use super::workflow::{Step, Workflow};
use crate::RedirectGizmos;
use crate::draw::{overlay::Preview, palette};

/// A wash of the visibility polygon's yellow that lightens the floor.
const SIGHT: Color32 = Color32::from_rgba_premultiplied(125, 115, 10, 40);

/// Draws the extent of a thing, and gives the colour of its handle and any word for its state.
fn draw_extent(
    canvas: &Canvas,
    placed: Placed,
    design: &Design,
    trial: Option<&Trial>,
) -> (Color, &'static str) {
    match placed {
        Placed::Seed | Placed::FurtherSeed(_) => (palette::YELLOW, ""),
        Placed::Target(_) => (palette::TARGET, ""),
        Placed::Zone(index) => {
            let (zone, wash) = (&design.no_reset_zones[index], Color::WHITE.with_alpha(0.45));
            canvas.footprint(
                zone.position,
                &zone.outline(),
                colour(wash),
                colour(palette::ZONE),
            );
            (palette::ZONE, "")
        }
        Placed::Obstacle(index) => {
            let own = &design.obstacles[index];
            let is_open =
                trial.map_or(own.state == ObstacleState::Open, |trial| trial.is_open(own));
            let (ink, opacity, word) = match own.state {
                ObstacleState::Solid => (palette::ORANGE, 0.7, ""),
                _ if is_open => (palette::GREEN, 0.0, ": open"),
                _ => (palette::VERMILION, 0.7, ": shut"),
            };
            let fill = colour(ink.with_alpha(opacity));
            canvas.footprint(own.position, &own.outline(0.0), fill, colour(ink));
            (ink, word)
        }
        Placed::LinkStart(index) => {
            let link = &design.links[index];
            canvas.line([link.from, link.to], colour(palette::LINK));
            (palette::LINK, "")
        }
        Placed::LinkEnd(_) => (palette::LINK, ""),
    }
}

pub(super) fn draw(
    In(painter): In<Painter>,
    (view, pointer, flow): (Res<View>, Res<Pointer>, Res<Workflow>),
    (document, state, baking): (Res<Document>, Res<NavmeshState>, Res<Baking>),
    (trial, preview, gizmos): (Res<Trial>, Res<Preview>, Res<GizmoConfigStore>),
    users: Query<WatchedData>,
) {
    let (design, step) = (&document.design, flow.step);
    let mut canvas = Canvas::new(&painter, &view);
    let layers = gizmos.config::<RedirectGizmos>().1;
    let watched = preview.user.and_then(|user| users.get(user).ok());
    let hot = |item| Some(pointer.grip.filter(|(held, _)| *held == item)?.1);
    let (white, yellow) = (Color32::WHITE, colour(palette::YELLOW));
    let probe = trial.probe.filter(|_| trial.mode == Mode::Probe);
    if let (Some((place, _)), Some(watched), true) = (probe, &watched, layers.visibility) {
        let outline = watched
            .polygon
            .iter()
            .map(|&point| watched.map.in_world() * point);
        canvas.fan(place, &Vec::from_iter(outline), SIGHT);
    }
    let is_shown = |placed: &Placed| match placed {
        Placed::Seed | Placed::FurtherSeed(_) => step != Step::Try,
        Placed::Target(_) => layers.targets,
        Placed::Zone(_) => layers.zones,
        // The game has its own doors open and shut, and the outline shows which.
        Placed::Obstacle(_) => (step, trial.mode) != (Step::Try, Mode::Player),
        Placed::LinkStart(_) | Placed::LinkEnd(_) => true,
    };
    for placed in Placed::all(design).filter(is_shown) {
        let Some(((place, yaw), name)) = placed.pose(design).zip(placed.name(design)) else {
            continue;
        };
        let (fill, word) = draw_extent(
            &canvas,
            placed,
            design,
            (step == Step::Try).then_some(&trial),
        );
        let flaw = state.flaw_at(place).filter(|_| placed.needs_floor());
        let (text, fill, ink) = match flaw {
            Some(flaw) => (format!("⚠ {name}: {flaw}"), Color32::GRAY, yellow),
            None => (name + word, colour(fill), white),
        };
        let is_selected = step == placed.step() && document.selected == Some(placed);
        let can_turn = is_selected && yaw.is_some();
        match yaw.filter(|_| can_turn || matches!(placed, Placed::Target(_))) {
            Some(yaw) => canvas.gizmo(place, yaw, fill, can_turn, hot(Item::Placed(placed))),
            None => canvas.dot(place, if is_selected { 9.0 } else { 6.0 }, fill),
        }
        canvas.label(place, &text, ink, if can_turn { ARM + 16.0 } else { 21.0 });
    }
    if let Some(start) = pointer.link_start {
        let end = pointer.hover.map_or(start, |pick| pick.point);
        canvas.line([start, end], colour(palette::LINK));
        canvas.dot(start, 6.0, colour(palette::LINK));
        canvas.label(start, "Now click its far end", white, -20.0);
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
            let place = watched.map.in_world() * target.position.as_vec3();
            canvas.label(place.as_dvec3(), &text, ink, -18.0);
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
    canvas.finish();
}
