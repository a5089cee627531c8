//! Tries the bake with a probe or a walker, who are users like any other.

use std::collections::HashSet;
use std::error::Error;
use std::sync::Arc;

use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use redirect_core::{DVec3, Pose, Walk};
use redirect_map::{Bake, LinkKind, Obstacle, ObstacleState, SkeletonNode};
use redirect_predict::ForecastSource;
use redirect_sim::{Traits, WalkerKind, roam};
use redirect_steer::{ControllerKind, Preset, Room};

use super::baking::Baking;
use super::document::Document;
use super::input::Keys;
use super::trail::Trail;
use super::view::Look;
use super::workflow::{EditorOwned, Stage, Step, Workflow};
use crate::draw::overlay::Preview;
use crate::draw::room::plan_to_world;
use crate::head::raised;
use crate::level::Carvings;
use crate::level::frame::on_plan;
use crate::{
    ActiveBake, FollowFloor, HeadPose, LevelBake, PlayArea, Prediction, PromptViewer,
    RedirectedUser, ResetPrompt, SimulatedUser, Steering, Teleport, UserMap, VisibilityPolygon,
    VisibleTargets,
};

const WALK_METRES: f64 = 300.0;
/// Metres from a door's middle within which the autopilot holds it open.
const DOOR_REACH: f64 = 2.0;
/// What the room's field says while the room is that of the game's player.
pub(super) const PLAYERS_ROOM: &str = "the player's";

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Trial>()
        .add_systems(Update, (stage, try_obstacles).chain().in_set(Stage::Try));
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
    /// The game's own user, and where they stand.
    pub player: Option<Entity>,
    pub player_feet: Option<DVec3>,
    /// The names of the doors that are tried the other way than they are designed.
    pub flipped: HashSet<String>,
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
            player: None,
            player_feet: None,
            flipped: default(),
            problem: None,
        }
    }
}

impl Trial {
    /// Whether a door of the design is open in the trial.
    pub fn is_open(&self, door: &Obstacle) -> bool {
        let is_flipped = door.state != ObstacleState::Solid && self.flipped.contains(&door.name);
        (door.state == ObstacleState::Open) != is_flipped
    }

    /// Opens a door that is shut in the trial, or shuts an open one, and says which.
    pub fn flip(&mut self, door: &Obstacle) -> String {
        if !self.flipped.remove(&door.name) {
            self.flipped.insert(door.name.clone());
        }
        let verb = if self.is_open(door) { "Opened" } else { "Shut" };
        format!("{verb} {}", door.name)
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
    pub map: &'static UserMap,
    root: &'static GlobalTransform,
}

pub(super) type Watched<'w, 's> = WatchedDataItem<'w, 's>;

impl Watched<'_, '_> {
    /// Where the user stands in the level, and their yaw.
    pub fn stance(&self) -> Option<(DVec3, f64)> {
        let head = self.steering.virtual_head()?;
        let feet = plan_to_world(self.steering, self.root, head, 0.0);
        let feet = feet.affine().as_daffine3();
        Some((feet.translation, on_plan(feet).yaw))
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
        obstacles: &[Obstacle],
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
            let walk = walk_through(&self.bake, obstacles, self.seed)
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

/// A synthetic walk round the obstacles. A simulated user cannot take a teleporter.
fn walk_through(bake: &Bake, obstacles: &[Obstacle], seed: u64) -> Result<Walk, Box<dyn Error>> {
    let mut links = bake.links().to_vec();
    links.retain(|link| link.kind != LinkKind::Teleporter);
    let bake = Arc::new(bake.with_links(&links)?).with_obstacles(obstacles)?;
    Ok(roam(&bake, WalkerKind::default(), WALK_METRES, seed)?)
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
    keys: Res<Keys>,
    mut own: Query<(
        Entity,
        &mut Staged,
        &mut Transform,
        &mut Prediction,
        &mut RedirectedUser,
        Option<&mut SimulatedUser>,
    )>,
    watched: Query<WatchedData>,
    camera: Single<Entity, (With<Camera>, With<EditorOwned>)>,
) {
    let (trial, step) = (&mut *trial, flow.step);
    let is_shown = matches!(step, Step::Bake | Step::Try);
    preview.bake = baking.bake().filter(|_| is_shown).cloned();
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
            simulated.drive_by_keys(&keys.held);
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
        let spawned = wanted.spawn(
            &mut commands,
            &mut bakes,
            trial.probe.unwrap_or_default(),
            &document.design.obstacles,
        );
        trial.problem = spawned.err();
    }
    if let (Step::Try, Mode::Player, Some(player)) = (step, trial.mode, trial.player) {
        commands.entity(player).insert_if_new(Trail::default());
        preview.user = Some(player);
    }
    let shown = preview.user.unwrap_or(Entity::PLACEHOLDER);
    commands.entity(*camera).insert(PromptViewer::new(shown));
}

/// Gives the editor's user the design's obstacles as they are now, baked or not, and shows the map
/// that the watched user walks.
fn try_obstacles(
    (document, trial, flow): (Res<Document>, Res<Trial>, Res<Workflow>),
    (mut preview, mut carvings): (ResMut<Preview>, ResMut<Carvings>),
    own: Query<(&ActiveBake, WatchedData), With<Staged>>,
    users: Query<&Prediction>,
) {
    carvings.draft = own.iter().next().map(|(bake, walker)| {
        let feet = walker.stance().filter(|_| trial.mode == Mode::Autopilot);
        let is_held_open = |door: &Obstacle| {
            let is_near = |(feet, _): (DVec3, f64)| feet.distance(door.position) < DOOR_REACH;
            door.state != ObstacleState::Solid && feet.is_some_and(is_near)
        };
        let blocking = (document.design.obstacles.iter())
            .filter(|door| !trial.is_open(door) && !is_held_open(door));
        let blocking = blocking.map(|door| door.clone().with_state(ObstacleState::Shut));
        (bake.id(), blocking.collect())
    });
    let watched = preview.user.and_then(|user| users.get(user).ok());
    if let (Step::Try, Some(watched)) = (flow.step, watched) {
        preview.bake = watched.predictor.bake().cloned();
    }
}
