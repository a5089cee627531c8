//! Whether the editor is open, which step it is at, and the order of its frame.

use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;

pub(super) fn plugin(app: &mut App) {
    use Stage::*;
    let stages = (Navmesh, Bake, Try, Show).chain().run_if(is_open);
    app.init_resource::<Workflow>()
        .configure_sets(Update, stages)
        .configure_sets(EditorPass, (Panels, Edit, Act).chain());
}

/// The first four run in `Update` while the editor is open, and the rest in [`EditorPass`].
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    Navmesh,
    Bake,
    Try,
    Show,
    Panels,
    Edit,
    Act,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Step {
    #[default]
    Navmesh,
    Seed,
    Targets,
    Bake,
    Try,
}

#[derive(Resource, Default)]
pub(super) struct Workflow {
    pub step: Step,
    /// The last thing that happened.
    pub notice: String,
}

impl Workflow {
    /// Shows and logs what has just happened.
    pub fn say(&mut self, notice: impl Into<String>) {
        self.notice = notice.into();
        info!("{}", self.notice);
    }

    pub fn go_to(&mut self, step: Step) {
        if std::mem::replace(&mut self.step, step) != step {
            debug!("Step: {step:?}");
        }
    }
}

/// Whether the editor is open. A game may pause its own input meanwhile, or open it from a menu.
#[derive(Resource, Clone, Debug, Reflect)]
#[reflect(Resource)]
#[type_path = "bevy_redirect::editor"]
#[non_exhaustive]
pub struct Editor {
    /// Whether it is open.
    pub is_open: bool,
    /// The key that opens and closes it.
    pub key: KeyCode,
}

/// Marks the entity that shows the level file as it was saved. The editor scales and turns it as
/// the design says, so that it lies on its navmesh.
#[derive(Component, Clone, Copy, Debug, Default, Reflect)]
#[reflect(Component, Default)]
#[type_path = "bevy_redirect::editor"]
#[require(Transform, Visibility)]
pub struct EditedScene;

/// Marks what the editor spawns, and despawns as it closes.
#[derive(Component, Default)]
#[require(crate::ExcludeMeshFromNavmesh)]
pub(super) struct EditorOwned;

/// The render layer that only the editor's camera sees.
pub(super) const LAYER: usize = 29;

#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct EditorPass;

pub(super) fn is_open(editor: Res<Editor>) -> bool {
    editor.is_open
}
