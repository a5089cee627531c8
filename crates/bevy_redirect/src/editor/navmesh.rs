//! Keeps a navmesh and its pieces in step with the level and the design.

use std::sync::Arc;
use std::time::SystemTime;

use bevy::prelude::*;
use bevy_rerecast::prelude::Navmesh as EngineNavmesh;
use redirect_core::DVec3;
use redirect_import::{Level, from_rerecast, source_transform};
use redirect_map::{BakeSettings, DesignTarget, Hint, Pieces, RawNavmesh, Source, Variant};

use super::document::Document;
use super::job::{Job, Problem};
use super::workflow::Stage;
use crate::RedirectedUser;
use crate::bake::source::{Geometry, SourceReader};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<NavmeshState>()
        .add_systems(Update, refresh.in_set(Stage::Navmesh));
}

/// What the editor takes the navmesh from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Origin {
    /// The level's file, or the live scene if there is none.
    #[default]
    Level,
    /// The game's `bevy_rerecast` navmesh.
    Engine,
}

#[derive(Clone, PartialEq)]
struct Recipe {
    origin: Origin,
    source: Source,
    settings: BakeSettings,
    modified: Option<SystemTime>,
    revision: u32,
}

/// A navmesh, with what the editor shows of it.
pub(super) struct Navmesh {
    pub raw: RawNavmesh,
    pub pieces: Pieces,
    level: Option<Level>,
}

impl Navmesh {
    /// The navmesh of a variant. The engine's own navmesh has none.
    pub fn of_variant(&self, source: &Source, variant: &Variant) -> Result<RawNavmesh, Problem> {
        let why = "Variants hide nodes of the level, so they need a navmesh made from the level.";
        let level = self.level.as_ref().ok_or_else(|| Problem::new(why))?;
        level.navmesh(source, Some(variant)).map_err(Problem::new)
    }

    /// The least and the greatest corner of one piece, or of all.
    pub fn bounds(&self, piece: Option<usize>) -> (Vec3, Vec3) {
        let is_wanted = |(own, _): &(usize, _)| piece.is_none_or(|piece| piece == *own);
        let faces = self.faces().filter(is_wanted);
        let corners = faces.flat_map(|(_, corners)| corners.map(|corner| corner.as_vec3()));
        corners.fold((Vec3::MAX, Vec3::MIN), |(low, high), corner| {
            (low.min(corner), high.max(corner))
        })
    }

    /// Each triangle's piece and corners.
    pub fn faces(&self) -> impl Iterator<Item = (usize, [DVec3; 3])> {
        let (pieces, vertices) = (&self.pieces, self.pieces.vertices());
        (pieces.triangles().iter().enumerate()).map(|(index, corners)| {
            let corners = corners.map(|corner| vertices[corner as usize]);
            (pieces.piece_of(index), corners)
        })
    }
}

/// What is known of the level even if it gives no navmesh.
#[derive(Default)]
pub(super) struct Survey {
    pub hint: Option<Hint>,
    pub looks_like_navmesh: bool,
    pub node_names: Vec<String>,
}

#[derive(Resource, Default)]
pub(super) struct NavmeshState {
    pub origin: Origin,
    pub engine_has_one: bool,
    pub current: Option<Arc<Navmesh>>,
    pub survey: Survey,
    pub problem: Option<Problem>,
    /// Raise it to read a live scene again.
    pub revision: u32,
    /// Whether [`Self::current`] or [`Self::problem`] belongs to the present design.
    pub is_settled: bool,
    /// Whether it has settled in this frame.
    pub is_new: bool,
    /// The piece that the seed selects.
    pub chosen: Option<usize>,
    recipe: Option<Recipe>,
    job: Job<(Survey, Result<Navmesh, Problem>)>,
}

impl NavmeshState {
    /// Why nobody can walk to a target, if so.
    pub fn flaw_of(&self, target: &DesignTarget) -> Option<&'static str> {
        match self.current.as_ref()?.pieces.piece_at(target.position) {
            None => Some("off the navmesh"),
            piece if piece != self.chosen => Some("out of reach of the seed"),
            _ => None,
        }
    }
}

fn refresh(
    mut state: ResMut<NavmeshState>,
    document: Res<Document>,
    reader: SourceReader,
    engine: Option<Res<Assets<EngineNavmesh>>>,
    roots: Query<Entity, (With<Transform>, Without<ChildOf>, Without<RedirectedUser>)>,
) {
    let (state, design) = (&mut *state, document.committed());
    let engine = engine.as_ref().and_then(|all| Some(all.iter().next()?.1));
    state.engine_has_one = engine.is_some();
    if let Some(result) = state.job.finish() {
        let (survey, result) = result.unwrap_or_else(|lost| (Survey::default(), Err(lost)));
        (state.survey, state.problem) = (survey, result.as_ref().err().cloned());
        state.current = result.ok().map(Arc::new);
    }
    let (pieces, seed) = (state.current.as_ref(), document.design.seed);
    state.chosen = pieces.and_then(|of| seed.map_or(Some(0), |seed| of.pieces.piece_at(seed)));
    // Of the bake's settings, only these two decide what the pieces are.
    let mut settings = BakeSettings::default();
    settings.weld_distance = design.settings.weld_distance;
    settings.step_height = design.settings.step_height;
    let modified = std::fs::metadata(&document.level)
        .and_then(|file| file.modified())
        .ok();
    let recipe = Recipe {
        origin: state.origin,
        source: design.source.clone(),
        settings,
        modified,
        revision: state.revision,
    };
    let is_due = state.recipe.as_ref() != Some(&recipe);
    let is_settled = !is_due && !state.job.is_running();
    state.is_new = !std::mem::replace(&mut state.is_settled, is_settled) && is_settled;
    if !is_due || state.job.is_running() {
        return;
    }
    let geometry = match (state.origin, engine) {
        (Origin::Engine, Some(navmesh)) => {
            let raw = from_rerecast(&navmesh.polygon, &navmesh.detail);
            Ok(Some(Geometry::Navmesh(raw)))
        }
        _ if modified.is_some() => Ok(Some(Geometry::File(document.level.clone()))),
        _ => reader.scene(roots),
    };
    if let Some(geometry) = geometry.map_err(Problem::new).transpose() {
        state.recipe = Some(recipe.clone());
        state.job.start(move |_| {
            let mut survey = Survey::default();
            let navmesh = make(geometry?, &recipe, &mut survey);
            Ok((survey, navmesh))
        });
    }
}

fn make(geometry: Geometry, recipe: &Recipe, survey: &mut Survey) -> Result<Navmesh, Problem> {
    let divide = |raw, level| {
        let pieces = Pieces::of(&raw, &recipe.settings)?;
        Ok(Navmesh { raw, pieces, level })
    };
    let level = match geometry {
        Geometry::Navmesh(raw) => return divide(raw, None),
        Geometry::Nodes(nodes) => Level::from_nodes(nodes),
        Geometry::File(path) => Level::load(path),
    };
    let (level, source) = (level.map_err(Problem::new)?, &recipe.source);
    *survey = Survey {
        hint: level.hint(source),
        looks_like_navmesh: lacks_walls(&level, source),
        node_names: level.node_names().into_iter().map(Into::into).collect(),
    };
    let raw = level.navmesh(source, None).map_err(Problem::new)?;
    divide(raw, Some(level))
}

fn lacks_walls(level: &Level, source: &Source) -> bool {
    let (matrix, mut upright, mut all) = (source_transform(source), 0.0, 0.0);
    for node in level.nodes() {
        for corners in node.triangles() {
            let [a, b, c] = corners.map(|corner| matrix * node.vertices()[corner as usize]);
            let normal = (b - a).cross(c - a);
            all += normal.length();
            if normal.y.abs() < 0.3 * normal.length() {
                upright += normal.length();
            }
        }
    }
    upright < 0.01 * all
}
