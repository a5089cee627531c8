//! Cuts the view of a roofed level, so that it opens on the floor that gets baked.

use bevy::prelude::*;
use redirect_core::DVec3;
use redirect_import::Level;
use redirect_map::Source;

use super::document::Document;
use super::job::Job;
use super::navmesh::{Navmesh, NavmeshState};
use super::view::View;
use super::workflow::Stage;

/// The places on the floor that look up. Each takes a pass over the level, and an odd number has a
/// majority.
const SAMPLES: usize = 7;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(Update, cut_roof.in_set(Stage::Try));
}

#[derive(Default)]
struct Roof {
    /// The corners of the piece that was last looked at.
    piece: Option<(Vec3, Vec3)>,
    job: Job<bool>,
    /// The cut that was made here. Any other is the designer's.
    cut: Option<f32>,
}

/// Points of a piece that are spread evenly over its area.
fn samples(navmesh: &Navmesh, piece: usize) -> Vec<DVec3> {
    let share = navmesh.pieces.areas().get(piece).unwrap_or(&0.0) / SAMPLES as f64;
    let (mut points, mut passed) = (Vec::new(), 0.0);
    for (_, [a, b, c]) in navmesh.faces().filter(|(own, _)| *own == piece) {
        passed += (b - a).cross(c - a).y.abs() / 2.0;
        while points.len() < SAMPLES && passed > (points.len() as f64 + 0.5) * share {
            points.push((a + b + c) / 3.0);
        }
    }
    points
}

/// Whether most of these points of the floor have something over their heads.
fn is_roofed(level: &Level, source: &Source, points: &[DVec3]) -> bool {
    let waist = DVec3::Y * source.agent.height / 2.0;
    let is_covered = |point: &&DVec3| level.node_hit(source, **point + waist, DVec3::Y).is_some();
    2 * points.iter().filter(is_covered).count() > points.len()
}

fn cut_roof(
    (state, document): (Res<NavmeshState>, Res<Document>),
    mut view: ResMut<View>,
    mut roof: Local<Roof>,
) {
    let design = document.committed();
    if let (true, Some(navmesh), Some(piece)) = (state.is_new, &state.current, state.chosen)
        && let (Some(level), bounds) = (navmesh.level().cloned(), navmesh.bounds(Some(piece)))
        && roof.piece.replace(bounds) != Some(bounds)
    {
        let (points, source) = (samples(navmesh, piece), design.source.clone());
        (roof.job).start(move |_| Ok(is_roofed(&level, &source, &points)));
    }
    if let Some(Ok(is_roofed)) = roof.job.finish()
        && view
            .cut
            .is_none_or(|cut| roof.cut.is_some_and(|own| (own - cut).abs() < 0.01))
    {
        roof.cut = state.cut_height(design).filter(|_| is_roofed);
        view.cut = roof.cut;
        debug!("Roofed: {is_roofed}");
    }
}
