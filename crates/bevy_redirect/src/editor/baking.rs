//! Bakes the level and its variants in the background, and keeps the last good bakes.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use bevy::prelude::*;
use redirect_files::FileError;
use redirect_map::{Bake, Design};

use super::document::Document;
use super::job::{Job, Problem, Report};
use super::navmesh::{Navmesh, NavmeshState};
use super::workflow::{EditorPass, Stage, Step, Workflow};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Baking>()
        .add_message::<BakeOrder>()
        .add_systems(Update, (greet, advance).chain().in_set(Stage::Bake))
        .add_systems(EditorPass, obey.in_set(Stage::Act));
}

#[derive(Message, Clone, Copy, PartialEq)]
pub(super) enum BakeOrder {
    /// Supersedes a bake that is running.
    Start,
    Cancel,
}

/// The level's bake under no name, then each variant's under its own.
type Bakes = Vec<(Option<String>, Arc<Bake>)>;
type Input = (Design, Arc<Navmesh>);

#[derive(Resource, Default)]
pub(super) struct Baking {
    bakes: Bakes,
    made_from: Option<Input>,
    is_of_this_navmesh: bool,
    is_unsaved: bool,
    is_wanted: bool,
    pub job: Job<(Input, Bakes)>,
    /// The variant on show.
    pub previewed: Option<String>,
    /// What the running game's player walks.
    pub of_game: Option<Arc<Bake>>,
}

impl Baking {
    pub fn is_running(&self) -> bool {
        self.is_wanted || self.job.is_running()
    }

    /// The last good bake of the variant on show, or else the game's.
    pub fn bake(&self) -> Option<&Arc<Bake>> {
        let previewed = self.bakes.iter().find(|(name, _)| *name == self.previewed);
        let own = previewed.or(self.bakes.first()).map(|(_, bake)| bake);
        own.or(self.of_game.as_ref())
    }

    /// Whether the bake on show is the one that the game's player walks.
    pub fn shows_the_games(&self) -> bool {
        self.of_game.as_ref().is_some_and(|bake| self.shows(bake))
    }

    pub fn shows(&self, bake: &Arc<Bake>) -> bool {
        self.bake().is_some_and(|own| own.is_same_level(bake))
    }

    pub fn is_fresh(&self, design: &Design) -> bool {
        self.is_of_this_navmesh && self.made_from.iter().any(|(own, _)| own == design)
    }

    /// Whether the design, or a bake that is true to it, would be lost.
    pub fn has_unsaved_work(&self, document: &Document) -> bool {
        document.is_edited() || (self.is_unsaved && self.is_fresh(&document.design))
    }

    /// Takes the bakes that were saved before, and says whether they are fresh. One that cannot
    /// be read is simply baked again.
    fn open(&mut self, level: &Path, design: &Design, navmesh: &Arc<Navmesh>) -> bool {
        let variants = design.variants.iter();
        let names = std::iter::once(None).chain(variants.map(|own| Some(own.name.clone())));
        let load = |name: Option<String>| {
            let bake = Bake::load(Bake::path_beside(level, name.as_deref())).ok()?;
            Some((name, Arc::new(bake)))
        };
        self.bakes = names.map_while(load).collect();
        let is_whole = self.bakes.len() > design.variants.len();
        let is_fresh = is_whole && !self.bakes[0].1.is_stale(&navmesh.raw, design);
        self.made_from = is_fresh.then(|| (design.clone(), Arc::clone(navmesh)));
        is_fresh
    }

    pub fn save(&mut self, level: &Path) -> Result<(), FileError> {
        for (name, bake) in &self.bakes {
            bake.save(Bake::path_beside(level, name.as_deref()))?;
        }
        self.is_unsaved = false;
        Ok(())
    }
}

fn obey(
    mut orders: MessageReader<BakeOrder>,
    mut baking: ResMut<Baking>,
    mut document: ResMut<Document>,
    mut flow: ResMut<Workflow>,
) {
    for &order in orders.read() {
        (baking.job, baking.is_wanted) = (default(), order == BakeOrder::Start);
        if baking.is_wanted {
            document.commit();
            flow.go_to(Step::Bake);
        } else {
            flow.say("Cancelled the bake");
        }
    }
}

/// Announces a new navmesh. The first one is the time to open the saved bakes.
fn greet(
    state: Res<NavmeshState>,
    document: Res<Document>,
    mut baking: ResMut<Baking>,
    mut flow: ResMut<Workflow>,
    mut has_opened: Local<bool>,
) {
    let (level, design) = (&document.level, &document.design);
    match &state.current {
        _ if !state.is_new => {}
        None => flow.say("The level gave no navmesh"),
        Some(navmesh) => {
            if !std::mem::replace(&mut *has_opened, true) && baking.open(level, design, navmesh) {
                let targets = design.targets.len();
                flow.step = Step::Try;
                flow.say(format!("Opened a baked level; targets: {targets}"));
            } else {
                let pieces = navmesh.pieces.areas().len();
                flow.say(match (&navmesh.stray_seed, &navmesh.floor) {
                    (Some(_), _) => "The seed is off the floor".into(),
                    (_, Some(floor)) => format!("The navmesh is ready: {}", floor.chosen()),
                    _ => format!("The navmesh is ready; pieces: {pieces}"),
                });
            }
        }
    }
}

fn advance(
    state: Res<NavmeshState>,
    document: Res<Document>,
    mut baking: ResMut<Baking>,
    mut flow: ResMut<Workflow>,
) {
    let baking = &mut *baking;
    if state.is_settled && std::mem::take(&mut baking.is_wanted) {
        let (design, navmesh) = (document.committed().clone(), state.current.clone());
        baking.job.start(move |report| {
            let none = || Problem::new("There is no navmesh to bake. Step 1 says why.");
            let input = (design, navmesh.ok_or_else(none)?);
            bake_all(&input, report).map(|bakes| (input, bakes))
        });
    }
    match baking.job.finish() {
        Some(Ok((input, bakes))) => {
            (baking.made_from, baking.bakes, baking.is_unsaved) = (Some(input), bakes, true);
            flow.say("Baked");
        }
        Some(Err(_)) => flow.say("The bake failed"),
        None => {}
    }
    let both = baking.made_from.as_ref().zip(state.current.as_ref());
    baking.is_of_this_navmesh =
        both.is_some_and(|((_, own), now)| Arc::ptr_eq(own, now) || own.raw == now.raw);
}

fn bake_all((design, navmesh): &Input, report: Report) -> Result<Bakes, Problem> {
    navmesh.stray_seed.clone().map_or(Ok(()), Err)?;
    let count = design.variants.len() as f64 + 1.0;
    let variants = std::iter::once(None).chain(design.variants.iter().map(Some));
    let bakes = variants.enumerate().map(|(index, variant)| {
        let prefix = variant.map_or(String::new(), |variant| format!("{}: ", variant.name));
        let show = |fraction: f64, words: &dyn Display| {
            let fraction = (index as f64 + fraction) / count;
            report(fraction, &format!("{prefix}{words}"))
        };
        let bake = || -> Result<_, Problem> {
            _ = show(0.0, &"making the navmesh");
            let finding = |_: f64, words: &dyn Display| show(0.0, words);
            let own = variant.map(|variant| navmesh.of_variant(design, variant, &finding));
            let own = own.transpose()?;
            let raw = own.as_ref().unwrap_or(&navmesh.raw);
            let bake = Bake::build_with(raw, design, &mut |stage| show(stage.fraction(), &stage))?;
            Ok((variant.map(|variant| variant.name.clone()), Arc::new(bake)))
        };
        bake().map_err(|mut problem| {
            problem.text.insert_str(0, &prefix);
            problem
        })
    });
    bakes.collect()
}
