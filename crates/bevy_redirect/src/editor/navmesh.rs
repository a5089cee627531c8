//! Keeps a navmesh and its pieces in step with the level and the design.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use bevy::prelude::*;
use bevy_rerecast::prelude::Navmesh as EngineNavmesh;
use redirect_core::DVec3;
use redirect_import::{
    Floor, FloorFinder, FloorProgress, ImportError, Level, from_rerecast, source_transform,
};
use redirect_map::{BakeSettings, Design, Hint, Pieces, RawNavmesh, Source, Variant};

use super::document::Document;
use super::job::{Job, Problem, Report};
use super::workflow::Stage;
use crate::RedirectedUser;
use crate::bake::source::{Content, Geometry, SourceReader};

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

/// Tells one reading of the level from another.
#[derive(Clone, Copy, PartialEq)]
struct Reading {
    origin: Origin,
    modified: Option<SystemTime>,
    revision: u32,
}

/// Keeps its tiles from one edit to the next.
#[derive(Clone)]
struct Finder(Arc<Mutex<FloorFinder>>);

impl Default for Finder {
    fn default() -> Self {
        Self(Arc::new(FloorFinder::default().with_all_pieces().into()))
    }
}

impl Finder {
    fn find(
        &self,
        level: &Level,
        design: &Design,
        variant: Option<&Variant>,
        report: Report,
    ) -> Result<Floor, ImportError> {
        let mut finder = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut last = FloorProgress::default();
        let floor = finder.find(level, design, variant, &mut |progress| {
            last = progress;
            report(progress.fraction(), &progress)
        })?;
        debug!("Tiles: {} made, {} kept", last.built, last.reused);
        Ok(floor)
    }
}

/// A navmesh, with what the editor shows of it.
pub(super) struct Navmesh {
    /// What gets baked.
    pub raw: RawNavmesh,
    /// That and all else that can be picked.
    pub pieces: Arc<Pieces>,
    /// What decided the pieces.
    settings: BakeSettings,
    /// What was chosen and why. The engine's own navmesh has none.
    pub floor: Option<Floor>,
    /// Why the seed picks nothing. The pieces are then found without it, for a better click.
    pub stray_seed: Option<Problem>,
    level: Option<(Arc<Level>, Finder)>,
}

impl Navmesh {
    /// The navmesh of a variant. The engine's own navmesh has none.
    pub fn of_variant(
        &self,
        design: &Design,
        variant: &Variant,
        report: Report,
    ) -> Result<RawNavmesh, Problem> {
        let why = "Variants hide nodes of the level, so they need a navmesh made from the level.";
        let (level, finder) = self.level.as_ref().ok_or_else(|| Problem::new(why))?;
        let floor = finder.find(level, design, Some(variant), report)?;
        Ok(floor.navmesh().clone())
    }

    /// The piece that gets baked, with this seed or none.
    fn piece_for(&self, seed: Option<DVec3>) -> Option<usize> {
        let seed = seed.or(self.floor.as_ref().map(|floor| floor.chosen().seed));
        seed.map_or(Some(0), |seed| self.pieces.piece_at(seed))
    }

    /// The pieces that a design keeps beside its seed's.
    fn further_pieces(&self, design: &Design) -> Vec<usize> {
        let seeded = (design.more_seeds.iter()).filter_map(|&seed| self.pieces.piece_at(seed));
        let is_large = |area: &&f64| design.keep_area.is_some_and(|least| **area >= least);
        let large = self.pieces.areas().iter().take_while(is_large).count();
        seeded.chain(0..large).collect()
    }

    /// The level that it was made from, unless it is the engine's own.
    pub fn level(&self) -> Option<&Arc<Level>> {
        self.level.as_ref().map(|(level, _)| level)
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
    content: Option<(Reading, Content)>,
}

impl Survey {
    pub fn level(&self) -> Option<&Level> {
        match &self.content {
            Some((_, Content::Level(level))) => Some(level),
            _ => None,
        }
    }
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
    /// All the pieces that get baked.
    pub kept: Vec<usize>,
    recipe: Option<(Reading, Design)>,
    finder: Finder,
    job: Job<(Survey, Result<Navmesh, Problem>)>,
}

impl NavmeshState {
    /// Why nobody can walk to a place, if so.
    pub fn flaw_at(&self, place: DVec3) -> Option<&'static str> {
        match self.current.as_ref()?.pieces.piece_at(place) {
            None => Some("off the navmesh"),
            Some(piece) if !self.kept.contains(&piece) => Some("on a piece without a seed"),
            _ => None,
        }
    }

    /// The seed, or else a point on the piece that gets baked.
    pub fn seed(&self, design: &Design) -> Option<DVec3> {
        let navmesh = self.current.as_ref()?;
        let chosen = navmesh.floor.as_ref().map(|floor| floor.chosen().seed);
        let own = |(piece, [a, b, c]): (usize, [DVec3; 3])| {
            (Some(piece) == self.chosen).then(|| (a + b + c) / 3.0)
        };
        (design.seed.or(chosen)).or_else(|| navmesh.faces().find_map(own))
    }

    /// The height in metres of a cut that shows the seed's floor: just under its lowest ceiling.
    pub fn cut_height(&self, design: &Design) -> Option<f32> {
        let height = self.seed(design)?.y + 0.9 * design.source.agent.height;
        // To a decimetre, as its slider has it.
        Some((height * 10.0).round() as f32 / 10.0)
    }

    /// What was found, once it is true to the design.
    pub fn floor(&self) -> Option<&Floor> {
        let navmesh = self.current.as_ref().filter(|_| self.is_settled)?;
        navmesh
            .floor
            .as_ref()
            .filter(|_| navmesh.stray_seed.is_none())
    }

    pub fn progress(&self) -> Option<(f32, String)> {
        self.job.progress()
    }

    /// Leaves no navmesh until the next edit, as the last one is no longer true.
    pub fn cancel(&mut self) {
        let text = "Cancelled. Change a setting, or read the level again.";
        (self.job, self.current, self.problem) = (default(), None, Some(Problem::new(text)));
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
    let navmesh = state.current.as_ref();
    state.chosen = navmesh.and_then(|navmesh| navmesh.piece_for(document.design.seed));
    let further = navmesh.map(|navmesh| navmesh.further_pieces(&document.design));
    state.kept = Vec::from_iter(
        state
            .chosen
            .into_iter()
            .chain(further.into_iter().flatten()),
    );
    let file = std::fs::metadata(&document.level);
    let reading = Reading {
        origin: state.origin,
        modified: file.and_then(|file| file.modified()).ok(),
        revision: state.revision,
    };
    let recipe = (reading, deciding_parts(design));
    let is_due = state.recipe.as_ref() != Some(&recipe);
    let is_settled = !is_due && !state.job.is_running();
    state.is_new = !std::mem::replace(&mut state.is_settled, is_settled) && is_settled;
    if !is_due {
        return;
    }
    let known = state.survey.content.iter().find(|(own, _)| *own == reading);
    let input = match (known, state.origin, engine) {
        (Some((_, content)), ..) => Some(Input::Known(content.clone())),
        (_, Origin::Engine, Some(navmesh)) => {
            let raw = from_rerecast(&navmesh.polygon, &navmesh.detail);
            Some(Input::Known(Content::Navmesh(raw)))
        }
        _ if reading.modified.is_some() => {
            Some(Input::Unread(Ok(Geometry::File(document.level.clone()))))
        }
        _ => (reader.scene(roots).map_err(Problem::new).transpose()).map(Input::Unread),
    };
    if let Some(input) = input {
        let (design, finder) = (state.recipe.insert(recipe).1.clone(), state.finder.clone());
        let last = state.current.clone();
        state.job.start(move |report| {
            _ = report(0.0, &"reading the level");
            let content = match input {
                Input::Known(content) => content,
                Input::Unread(geometry) => geometry?.load()?,
            };
            let survey = survey(reading, content.clone(), &design.source);
            Ok((survey, make(content, design, finder, last, report)))
        });
    }
}

enum Input {
    Known(Content),
    Unread(Result<Geometry, Problem>),
}

/// The design without what has no say in the pieces, so that a target's move redoes nothing.
fn deciding_parts(design: &Design) -> Design {
    let mut parts = Design::default();
    (parts.source, parts.seed) = (design.source.clone(), design.seed);
    (parts.more_seeds, parts.keep_area) = (design.more_seeds.clone(), design.keep_area);
    parts.settings.weld_distance = design.settings.weld_distance;
    parts.settings.step_height = design.settings.step_height;
    parts
}

fn survey(reading: Reading, content: Content, source: &Source) -> Survey {
    let mut survey = Survey::default();
    if let Content::Level(level) = &content {
        survey.hint = level.hint(source);
        survey.looks_like_navmesh = lacks_walls(level, source);
        survey.node_names = level.node_names().into_iter().map(Into::into).collect();
    }
    survey.content = Some((reading, content));
    survey
}

fn make(
    content: Content,
    mut design: Design,
    finder: Finder,
    last: Option<Arc<Navmesh>>,
    report: Report,
) -> Result<Navmesh, Problem> {
    let (raw, floor, stray_seed, level) = match content {
        Content::Navmesh(raw) => (raw, None, None, None),
        Content::Level(level) => {
            let (floor, stray_seed) = match finder.find(&level, &design, None, report) {
                Err(error @ ImportError::SeedOffFloor { .. }) => {
                    (design.seed, design.more_seeds) = (None, Vec::new());
                    (
                        finder.find(&level, &design, None, report)?,
                        Some(error.into()),
                    )
                }
                found => (found?, None),
            };
            let raw = floor.navmesh().clone();
            (raw, Some(floor), stray_seed, Some((level, finder)))
        }
    };
    let all = floor.as_ref().map_or(&raw, Floor::all_pieces);
    // Another seed seldom changes them.
    let last = last.filter(|last| {
        let old = last.floor.as_ref().map_or(&last.raw, Floor::all_pieces);
        last.settings == design.settings && old == all
    });
    _ = report(1.0, &"telling the pieces apart");
    Ok(Navmesh {
        pieces: match last {
            Some(last) => Arc::clone(&last.pieces),
            None => Arc::new(Pieces::of(all, &design.settings)?),
        },
        settings: design.settings,
        raw,
        floor,
        stray_seed,
        level,
    })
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
