//! The design being edited, with its history and its file.

use std::path::PathBuf;

use bevy::prelude::*;
use redirect_core::DVec3;
use redirect_files::{FileError, read_bytes};
use redirect_map::{Design, DesignTarget, Link, NoResetZone, Obstacle};

use super::job::Problem;
use super::placed::Placed;
use super::workflow::{EditorPass, Stage, Workflow};

pub(super) fn plugin(app: &mut App) {
    app.add_message::<Edit>()
        .add_systems(EditorPass, edit.in_set(Stage::Edit));
}

#[derive(Message, Clone)]
pub(super) enum Edit {
    Undo,
    Redo,
    Reload,
    AddTarget(DesignTarget),
    AddZone(NoResetZone),
    AddObstacle(Obstacle),
    AddLink(Link),
    AddSeed(DVec3),
    Duplicate,
    Delete,
}

#[derive(Resource, Default)]
pub(super) struct Document {
    pub level: PathBuf,
    pub selected: Option<Placed>,
    /// Why the last reading or saving failed.
    pub problem: Option<Problem>,
    /// Widgets edit this directly, and [`Self::commit`] makes a step of history out of it.
    pub design: Design,
    committed: Design,
    undone: Vec<Design>,
    done: Vec<Design>,
    path: PathBuf,
    saved: Design,
    /// The file as it was last read or written.
    on_disk: Option<Vec<u8>>,
}

impl Document {
    /// Reads the level's design, if there is one, and starts the history there.
    pub fn open(level: PathBuf) -> Self {
        let mut document = Self::default();
        (document.path, document.level) = (Design::path_beside(&level), level);
        if document.path.exists() {
            document.problem = document.reload().err().map(Problem::new);
            document.done.clear();
        }
        document
    }

    pub fn name(&self) -> String {
        let name = self.level.file_name().unwrap_or_default();
        name.display().to_string()
    }

    /// Takes the file's design as an edit that can be undone.
    fn reload(&mut self) -> Result<(), FileError> {
        let bytes = read_bytes(&self.path)?;
        self.commit();
        self.design = Design::load(&self.path)?;
        self.commit();
        self.saved = self.design.clone();
        self.on_disk = Some(bytes);
        Ok(())
    }

    /// Whether saving would overwrite something that the designer has not seen.
    pub fn has_changed_on_disk(&self) -> bool {
        self.path.exists() && read_bytes(&self.path).ok() != self.on_disk
    }

    pub fn save(&mut self) -> Result<(), FileError> {
        self.design.save(&self.path)?;
        self.saved = self.design.clone();
        self.on_disk = read_bytes(&self.path).ok();
        Ok(())
    }

    pub fn is_edited(&self) -> bool {
        self.design != self.saved
    }

    /// The design as it was when the last gesture ended.
    pub fn committed(&self) -> &Design {
        &self.committed
    }

    /// Ends a gesture: all that changed since the last one is undone together.
    pub fn commit(&mut self) {
        if self.design != self.committed {
            self.done
                .push(std::mem::replace(&mut self.committed, self.design.clone()));
            self.undone.clear();
        }
    }

    pub fn can_undo(&self) -> bool {
        !self.done.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    fn undo(&mut self) -> bool {
        self.travel(|document| (&mut document.done, &mut document.undone))
    }

    fn redo(&mut self) -> bool {
        self.travel(|document| (&mut document.undone, &mut document.done))
    }

    /// Takes the design off one stack of the history, and puts the present one on the other.
    fn travel(&mut self, stacks: fn(&mut Self) -> (&mut Vec<Design>, &mut Vec<Design>)) -> bool {
        self.commit();
        let present = self.design.clone();
        let (from, to) = stacks(self);
        let Some(design) = from.pop() else {
            return false;
        };
        to.push(present);
        (self.design, self.committed) = (design.clone(), design);
        true
    }

    /// Selects what has just been added.
    fn select_new(&mut self, placed: Placed) -> Option<String> {
        self.selected = Some(placed);
        Some(format!("Placed {}", placed.name(&self.design)?))
    }

    /// The edit that adds a copy of the selection, a little to its side.
    fn copy(&self) -> Option<Edit> {
        let (design, aside) = (&self.design, DVec3::X * 0.5);
        Some(match self.selected? {
            Placed::Target(index) => {
                let mut copy = design.targets.get(index)?.clone();
                copy.position += aside;
                Edit::AddTarget(copy)
            }
            Placed::Zone(index) => {
                let mut copy = design.no_reset_zones.get(index)?.clone();
                copy.position += aside;
                Edit::AddZone(copy)
            }
            Placed::Obstacle(index) => {
                let mut copy = design.obstacles.get(index)?.clone();
                copy.position += aside;
                Edit::AddObstacle(copy)
            }
            Placed::LinkStart(index) | Placed::LinkEnd(index) => {
                let mut copy = design.links.get(index)?.clone();
                (copy.from, copy.to) = (copy.from + aside, copy.to + aside);
                Edit::AddLink(copy)
            }
            seed => Edit::AddSeed(seed.pose(design)?.0 + aside),
        })
    }

    /// Makes an edit, and says what came of it.
    fn apply(&mut self, edit: Edit) -> Option<String> {
        match edit {
            Edit::Undo => self.undo().then(|| "Undone".into()),
            Edit::Redo => self.redo().then(|| "Redone".into()),
            Edit::Reload => {
                self.problem = self.reload().err().map(Problem::new);
                let notice = "Loaded the design from disk; Undo brings yours back";
                self.problem.is_none().then(|| notice.into())
            }
            Edit::AddTarget(target) => {
                let index = push_named(&mut self.design.targets, target, |own| &mut own.name)?;
                self.select_new(Placed::Target(index))
            }
            Edit::AddZone(zone) => {
                let index = push_named(&mut self.design.no_reset_zones, zone, |own| &mut own.name)?;
                self.select_new(Placed::Zone(index))
            }
            Edit::AddObstacle(obstacle) => {
                let index = push_named(&mut self.design.obstacles, obstacle, |own| &mut own.name)?;
                self.select_new(Placed::Obstacle(index))
            }
            Edit::AddLink(link) => {
                let index = push_named(&mut self.design.links, link, |own| &mut own.name)?;
                self.select_new(Placed::LinkStart(index))
            }
            Edit::AddSeed(seed) => {
                self.design.more_seeds.push(seed);
                self.select_new(Placed::FurtherSeed(self.design.more_seeds.len() - 1))
            }
            Edit::Duplicate => self.apply(self.copy()?),
            Edit::Delete => {
                let name = self.selected.take()?.remove(&mut self.design)?;
                Some(format!("Deleted {name}"))
            }
        }
    }
}

/// Adds a thing under its name with the lowest number that is not taken, and gives its index.
fn push_named<T>(all: &mut Vec<T>, mut new: T, name: fn(&mut T) -> &mut String) -> Option<usize> {
    let stem = name(&mut new).trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let mut names = (1..).map(|number| format!("{stem} {number}"));
    *name(&mut new) = names.find(|free| all.iter_mut().all(|other| name(other) != free))?;
    all.push(new);
    Some(all.len() - 1)
}

fn edit(
    mut edits: MessageReader<Edit>,
    mut document: ResMut<Document>,
    mut flow: ResMut<Workflow>,
) {
    for notice in edits.read().filter_map(|edit| document.apply(edit.clone())) {
        flow.say(notice);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn document(folder: &tempfile::TempDir) -> Document {
        Document::open(folder.path().join("level.glb"))
    }

    #[test]
    fn a_gesture_is_undone_as_one_and_a_new_edit_ends_redo() {
        let mut document = document(&tempfile::tempdir().unwrap());
        document.design.seed = Some(DVec3::X);
        document.design.seed = Some(DVec3::Z);
        assert!(document.undo());
        assert_eq!(document.design.seed, None);
        assert!(!document.is_edited() && !document.undo());
        assert!(document.redo());
        assert_eq!(document.design.seed, Some(DVec3::Z));
        document.undo();
        document.design.seed = Some(DVec3::Y);
        assert!(!document.redo());
    }

    #[test]
    fn a_file_saved_by_someone_else_is_noticed_and_loading_it_can_be_undone() {
        let folder = tempfile::tempdir().unwrap();
        let (mut mine, mut theirs) = (document(&folder), document(&folder));
        mine.design.seed = Some(DVec3::X);
        mine.save().unwrap();
        assert!(!mine.has_changed_on_disk());
        theirs.design.seed = Some(DVec3::Z);
        theirs.save().unwrap();
        assert!(mine.has_changed_on_disk());
        mine.reload().unwrap();
        assert_eq!(mine.design.seed, Some(DVec3::Z));
        mine.undo();
        assert_eq!(mine.design.seed, Some(DVec3::X));
    }

    #[test]
    fn a_broken_file_is_not_overwritten_unasked() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(document(&folder).path, "(version: 1, seed: oops").unwrap();
        let document = document(&folder);
        assert!(document.problem.is_some());
        assert!(document.has_changed_on_disk());
    }
}
