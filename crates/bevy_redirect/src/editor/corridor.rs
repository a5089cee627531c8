//! The corridor of many sampled footstep paths between two targets.

use std::sync::Arc;

use bevy::prelude::*;
use redirect_map::Bake;
use redirect_people::FootstepPlanner;

use super::baking::Baking;
use super::job::{Job, Problem};
use super::workflow::{EditorPass, Stage, Step, Workflow};
use crate::RedirectGizmos;
use crate::draw::palette;

const PATHS: usize = 40;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Corridor>()
        .add_message::<SamplePaths>()
        .add_systems(Update, draw.in_set(Stage::Show))
        .add_systems(EditorPass, start.in_set(Stage::Act));
}

/// Holds the indices of two of the bake's targets.
#[derive(Message)]
pub(super) struct SamplePaths(pub [usize; 2]);

#[derive(Resource, Default)]
pub(super) struct Corridor {
    pub job: Job<(Vec<Vec<Vec3>>, String)>,
    /// The paths' lengths.
    pub words: String,
    paths: Vec<Vec<Vec3>>,
    bake: Option<Arc<Bake>>,
}

fn start(mut orders: MessageReader<SamplePaths>, mut own: ResMut<Corridor>, baking: Res<Baking>) {
    if let (Some(&SamplePaths(ends)), Some(bake)) = (orders.read().last(), baking.bake().cloned()) {
        (own.words, own.paths, own.bake) = ("Sampling…".into(), Vec::new(), Some(bake.clone()));
        own.job.start(move |_| sample(&bake, ends));
    }
}

fn sample(bake: &Bake, ends: [usize; 2]) -> Result<(Vec<Vec<Vec3>>, String), Problem> {
    let locate = |end: usize| {
        let place = bake.targets().get(end).map(|target| target.position);
        place
            .and_then(|place| bake.mesh().locate(place.xz(), Some(place.y)))
            .ok_or(Problem::new("The target is not in the bake."))
    };
    let corridor = FootstepPlanner::default()
        .corridor(bake.mesh(), locate(ends[0])?, locate(ends[1])?, PATHS, 1)
        .map_err(Problem::new)?;
    let paths = corridor.paths.iter().map(|path| {
        let samples = path.samples().iter().step_by(3);
        let points = samples.map(|sample| sample.point().as_vec3() + Vec3::Y * 0.1);
        points.collect()
    });
    let (median, spread) = (corridor.length.median, corridor.length.interquartile_range);
    let words =
        format!("{PATHS} paths: median {median:.1} m, the middle half within {spread:.2} m");
    Ok((paths.collect(), words))
}

/// Paths on another bake than the one on show are dropped.
fn draw(
    mut own: ResMut<Corridor>,
    baking: Res<Baking>,
    mut flow: ResMut<Workflow>,
    mut gizmos: Gizmos<RedirectGizmos>,
) {
    if own.bake.iter().any(|bake| !baking.shows(bake)) {
        *own = default();
    }
    if let Some(result) = own.job.finish() {
        (own.paths, own.words) = result
            .inspect(|_| flow.say("Sampled the paths"))
            .unwrap_or_default();
    }
    for path in own.paths.iter().filter(|_| flow.step == Step::Try) {
        gizmos.linestrip(path.iter().copied(), palette::GREEN.with_alpha(0.35));
    }
}
