//! Tries the bake with a probe or a walker, who are users like any other.

use std::sync::Arc;

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use redirect_core::{DVec3, Pose};
use redirect_map::{Bake, SkeletonNode};
use redirect_predict::ForecastSource;
use redirect_sim::{Traits, WalkerKind, roam};
use redirect_steer::{ControllerKind, Preset, Room};

use super::baking::Baking;
use super::document::Document;
use super::trail::Trail;
use super::view::Look;
use super::workflow::{EditorOwned, Stage, Step, Workflow};
use crate::draw::overlay::Preview;
use crate::head::raised;
use crate::{
    ActiveBake, FollowFloor, HeadPose, LevelBake, PlayArea, Prediction, PromptViewer,
    RedirectedUser, ResetPrompt, SimulatedUser, Steering, Teleport, VisibilityPolygon,
    VisibleTargets,
};

const WALK_METRES: f64 = 300.0;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Trial>()
        .add_systems(Update, stage.in_set(Stage::Try));
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mode {
    Probe,
    Autopilot,
    Keyboard,
    /// Watches the game's own user.
    Player,
}

#[derive(Resource)]
pub(super) struct Trial {
    pub mode: Mode,
    /// The probe's place and yaw, where the keyboard walker starts too.
    pub probe: Option<(DVec3, f64)>,
    pub room_spec: String,
    pub room: Result<Arc<Room>, String>,
    pub controller: ControllerKind,
    pub preset: Preset,
    pub source: ForecastSource,
    pub speed: f64,
    pub is_followed: bool,
    pub seed: u64,
    pub has_player: bool,
    pub problem: Option<String>,
}

impl Default for Trial {
    fn default() -> Self {
        Self {
            mode: Mode::Probe,
            probe: None,
            room_spec: "3x3".into(),
            room: read_room("3x3"),
            controller: ControllerKind::Mpc,
            preset: default(),
            source: default(),
            speed: 2.0,
            is_followed: true,
            seed: 1,
            has_player: false,
            problem: None,
        }
    }
}

pub(super) fn read_room(spec: &str) -> Result<Arc<Room>, String> {
    let room = Room::from_spec(spec.trim());
    room.map(Arc::new).map_err(|error| error.to_string())
}

/// The user that the editor shows.
#[derive(QueryData)]
pub(super) struct WatchedData {
    pub steering: &'static Steering,
    pub polygon: &'static VisibilityPolygon,
    pub targets: &'static VisibleTargets,
    pub trail: Option<&'static Trail>,
    root: &'static GlobalTransform,
}

pub(super) type Watched<'w, 's> = WatchedDataItem<'w, 's>;

impl Watched<'_, '_> {
    /// Where the user stands in the level, and their yaw.
    pub fn stance(&self) -> Option<(DVec3, f64)> {
        let Pose { position, yaw } = self.steering.virtual_head()?;
        let height = self.root.translation().y.into();
        Some((DVec3::new(position.x, height, position.y), yaw))
    }
}

/// What the editor's own user was spawned for. When any of it changes, they start again.
#[derive(Component, Clone)]
struct Staged {
    bake: Arc<Bake>,
    mode: Mode,
    room: Option<Arc<Room>>,
    controller: ControllerKind,
    seed: u64,
    placed: Option<(DVec3, f64)>,
}

impl Staged {
    fn is_like(&self, other: &Self) -> bool {
        let parts = |of: &Self| (Arc::as_ptr(&of.bake), of.mode, of.controller, of.seed);
        parts(self) == parts(other) && self.room == other.room
    }

    fn spawn(
        self,
        commands: &mut Commands,
        bakes: &mut Assets<LevelBake>,
        probe: (DVec3, f64),
    ) -> Result<Entity, String> {
        let bake = ActiveBake(bakes.add(Arc::clone(&self.bake)));
        let prompt = ResetPrompt {
            sign: false,
            walls: false,
            fade: false,
            ..default()
        };
        let mut user = commands.spawn((EditorOwned, bake, prompt, self.clone()));
        let Some(room) = self.room.filter(|_| self.mode != Mode::Probe) else {
            let mut head = HeadPose::default();
            head.set_pose(Pose::default(), 0.0);
            return Ok(user.insert((head, Steering::roomless())).id());
        };
        let start = Pose::new(room.centre(), 0.0);
        if self.mode == Mode::Autopilot {
            let walk = roam(&self.bake, WalkerKind::default(), WALK_METRES, self.seed)
                .map_err(|error| error.to_string())?;
            user.insert(SimulatedUser::person(walk, start, Traits::default()));
        } else {
            let teleport = Teleport {
                position: probe.0.as_vec3(),
                yaw: probe.1 as f32,
            };
            let walker = SimulatedUser::driven(start);
            user.insert((walker, teleport, FollowFloor::default()));
        }
        let steering = Steering::from(self.controller);
        user.insert((PlayArea(room), steering, Trail::default()));
        Ok(user.id())
    }
}

/// The node of the skeleton that is nearest to the seed, or else the roomiest.
fn first_probe(bake: &Bake, seed: Option<DVec3>) -> Option<(DVec3, f64)> {
    let badness =
        |node: &SkeletonNode| seed.map_or(-node.clearance, |seed| node.point.distance(seed));
    let nodes = bake.skeleton().nodes().iter();
    nodes
        .min_by(|a, b| badness(a).total_cmp(&badness(b)))
        .map(|node| (node.point, 0.0))
}

fn stage(
    mut commands: Commands,
    mut trial: ResMut<Trial>,
    (document, baking, flow): (Res<Document>, Res<Baking>, Res<Workflow>),
    mut preview: ResMut<Preview>,
    mut bakes: ResMut<Assets<LevelBake>>,
    keys: Res<ButtonInput<KeyCode>>,
    mut own: Query<(
        Entity,
        &mut Staged,
        &mut Transform,
        &mut Prediction,
        &mut RedirectedUser,
        Option<&mut SimulatedUser>,
    )>,
    players: Query<Entity, (With<RedirectedUser>, Without<EditorOwned>)>,
    watched: Query<WatchedData>,
    camera: Single<Entity, (With<Camera>, With<EditorOwned>)>,
) {
    let (trial, step) = (&mut *trial, flow.step);
    let is_shown = matches!(step, Step::Bake | Step::Try);
    preview.bake = baking.bake().filter(|_| is_shown).cloned();
    trial.has_player = !players.is_empty();
    let is_walking = step == Step::Try && trial.mode != Mode::Probe;
    let watched = preview.user.and_then(|user| watched.get(user).ok());
    let stance = watched.and_then(|watched| watched.stance());
    if let (true, Some((place, _))) = (is_walking && trial.is_followed, stance) {
        commands.write_message(Look::Follow(place.as_vec3()));
    }
    let is_staged = step == Step::Try && trial.mode != Mode::Player;
    let bake = preview.bake.clone().filter(|_| is_staged);
    let wanted = bake.map(|bake| Staged {
        bake,
        mode: trial.mode,
        room: trial.room.clone().ok(),
        controller: trial.controller,
        seed: trial.seed,
        placed: None,
    });
    preview.user = None;
    for (user, mut staged, mut transform, mut prediction, mut settings, simulated) in &mut own {
        if !wanted.iter().any(|wanted| wanted.is_like(&staged)) {
            commands.entity(user).despawn();
            continue;
        }
        preview.user = Some(user);
        if settings.prediction.source != trial.source {
            settings.prediction.source = trial.source;
        }
        if let Some(mut simulated) = simulated {
            if settings.steering.preset() != Some(trial.preset) {
                settings.set_preset(trial.preset);
            }
            let is_autopilot = trial.mode == Mode::Autopilot;
            simulated.speed = if is_autopilot { trial.speed } else { 1.0 };
            simulated.drive_by_keys(&keys);
            trial.seed += u64::from(simulated.is_finished());
        } else if let Some((place, yaw)) = trial.probe
            && staged.placed.replace((place, yaw)) != trial.probe
        {
            *transform = raised(Pose::new(place.xz(), yaw), place.y as f32);
            // A dragged probe is placed, and does not walk there.
            *prediction = Prediction::default();
        }
    }
    if let (None, Some(wanted)) = (preview.user, wanted) {
        let is_on_floor = |&(place, _): &(DVec3, f64)| {
            let mesh = wanted.bake.mesh();
            mesh.locate(place.xz(), Some(place.y))
                .is_some_and(|at| mesh.point(at).distance(place) < 1.0)
        };
        if !trial.probe.as_ref().is_some_and(is_on_floor) {
            trial.probe = first_probe(&wanted.bake, document.design.seed);
            if let Some((place, _)) = trial.probe {
                commands.write_message(Look::At(place.as_vec3()));
            }
        }
        let spawned = wanted.spawn(&mut commands, &mut bakes, trial.probe.unwrap_or_default());
        trial.problem = spawned.err();
    }
    if let (Step::Try, Mode::Player, Some(player)) = (step, trial.mode, players.iter().next()) {
        commands.entity(player).insert_if_new(Trail::default());
        preview.user = Some(player);
    }
    let shown = preview.user.unwrap_or(Entity::PLACEHOLDER);
    commands.entity(*camera).insert(PromptViewer::new(shown));
}
