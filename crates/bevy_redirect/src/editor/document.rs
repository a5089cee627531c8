//! The design being edited, with its history and its file.

use std::path::PathBuf;

use bevy::prelude::*;
use redirect_files::{FileError, read_bytes};
use redirect_map::{Design, DesignTarget, NoResetZone};

use super::job::Problem;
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
    Duplicate,
    Delete,
}

/// What a designer has placed, by its index in the design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Placed {
    Target(usize),
    Zone(usize),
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

    /// Adds and selects a target, under a name that no other has.
    fn add_target(&mut self, mut target: DesignTarget) -> Option<String> {
        let targets = &mut self.design.targets;
        target.name = unused_name(&target.name, targets.iter().map(|other| &other.name))?;
        self.selected = Some(Placed::Target(targets.len()));
        Some(format!("Placed {}", targets.push_mut(target).name))
    }

    fn add_zone(&mut self, mut zone: NoResetZone) -> Option<String> {
        let zones = &mut self.design.no_reset_zones;
        zone.name = unused_name(&zone.name, zones.iter().map(|other| &other.name))?;
        self.selected = Some(Placed::Zone(zones.len()));
        Some(format!("Placed {}", zones.push_mut(zone).name))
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
            Edit::AddTarget(target) => self.add_target(target),
            Edit::AddZone(zone) => self.add_zone(zone),
            Edit::Duplicate => match self.selected? {
                Placed::Target(index) => {
                    let mut copy = self.design.targets.get(index)?.clone();
                    copy.position.x += 0.5;
                    self.add_target(copy)
                }
                Placed::Zone(index) => {
                    let mut copy = self.design.no_reset_zones.get(index)?.clone();
                    copy.position.x += 0.5;
                    self.add_zone(copy)
                }
            },
            Edit::Delete => {
                let (targets, zones) = (&mut self.design.targets, &mut self.design.no_reset_zones);
                let name = match self.selected.take()? {
                    Placed::Target(index) if index < targets.len() => targets.remove(index).name,
                    Placed::Zone(index) if index < zones.len() => zones.remove(index).name,
                    _ => return None,
                };
                Some(format!("Deleted {name}"))
            }
        }
    }
}

/// A name with the lowest number that is not taken.
fn unused_name<'a>(like: &str, taken: impl Iterator<Item = &'a String> + Clone) -> Option<String> {
    let stem = like.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let mut names = (1..).map(|number| format!("{stem} {number}"));
    names.find(|name| taken.clone().all(|other| other != name))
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
    use redirect_core::DVec3;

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
