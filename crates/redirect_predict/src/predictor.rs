use std::sync::Arc;

use glam::DVec2;
use redirect_core::{Forecast, NoResetZone, Surroundings, direction_of};
use redirect_map::{Bake, DesignTarget, Location, Visibility, WalkableMesh};

use crate::drawing::Scene;
use crate::motion::Motion;
use crate::target::{Sighted, application_target, link_targets, skeleton_targets};
use crate::ways::{CycleInput, Ways};
use crate::{
    ForecastSource, Learned, Observation, PathModel, PredictSettings, SteeringModel, Target,
};

/// A step of more than these metres, plus these metres a second, is a teleport.
const LONGEST_STEP: f64 = 1.0;
const FASTEST_WALK: f64 = 6.0;
/// Metres between the given floor and the followed one at which the storey is sought again.
const OTHER_STOREY: f64 = 1.5;
/// Metres that an application target may move before it starts a new cycle.
const TARGET_DRIFT: f64 = 0.25;
/// Seconds in which every way is reweighed once, a few in each frame.
const WEIGHING_PERIOD: f64 = 0.1;
/// Seconds between cycles for obstacles that keep moving, unless a plan needs one sooner.
const CARVING_PERIOD: f64 = 0.5;
/// Seconds that count as none, so that rounding in a sum of frames delays no cycle.
const NO_TIME: f64 = 1e-6;
/// Metres by which the user is moved toward the middle of their triangle, off any wall or vertex.
const NUDGE: f64 = 1e-5;

/// The next thing that a cycle has to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Look,
    ChooseTargets,
    Predict,
    Observe,
}

/// The levels that a predictor has been given.
#[derive(Clone, Debug, Default)]
struct Level {
    source: ForecastSource,
    bake: Option<Arc<Bake>>,
    navmesh: Option<Arc<WalkableMesh>>,
}

impl Level {
    /// The bake, if the user is followed on its mesh.
    fn bake(&self) -> Option<&Bake> {
        let is_overruled = self.source == ForecastSource::NavGraph && self.navmesh.is_some();
        self.bake.as_deref().filter(|_| !is_overruled)
    }

    /// The bake, if the ways follow its skeleton.
    fn skeleton_bake(&self) -> Option<&Bake> {
        self.bake()
            .filter(|_| self.source == ForecastSource::Targets)
    }

    fn mesh(&self) -> Option<&WalkableMesh> {
        self.bake().map(Bake::mesh).or(self.navmesh.as_deref())
    }
}

/// Follows one user through a level and forecasts their path.
///
/// Call [`update`](Self::update) each frame, and [`refresh`](Self::refresh) before planning. Any
/// setter may be called at any time.
#[derive(Clone, Debug)]
pub struct Predictor {
    settings: PredictSettings,
    level: Level,
    /// A carving of the level that is not in use yet, and the seconds until it may be.
    next_carving: Option<Arc<Bake>>,
    carving_wait: f64,
    is_level_changed: bool,
    learned: Option<Arc<Learned>>,
    model: Arc<dyn PathModel>,
    application_targets: Vec<DesignTarget>,

    head: Option<DVec2>,
    floor_y: Option<f64>,
    location: Option<Location>,
    motion: Motion,

    stage: Stage,
    cycles: u64,
    since_cycle: f64,
    since_weighing: f64,
    visibility: Visibility,
    sighted: Vec<Sighted>,
    targets: Vec<Target>,
    ways: Ways,
    forecast: Forecast,
    is_fresh: bool,
}

impl Default for Predictor {
    fn default() -> Self {
        Self::new(PredictSettings::default())
    }
}

impl Predictor {
    /// A predictor without a level. Its forecast is empty until it has one.
    pub fn new(settings: PredictSettings) -> Self {
        Self {
            settings: settings.within_ranges(),
            level: Level {
                source: settings.source,
                ..Level::default()
            },
            next_carving: None,
            carving_wait: 0.0,
            is_level_changed: false,
            learned: None,
            model: Arc::new(SteeringModel::default()),
            application_targets: Vec::new(),
            head: None,
            floor_y: None,
            location: None,
            motion: Motion::default(),
            stage: Stage::Look,
            cycles: 0,
            since_cycle: 0.0,
            since_weighing: 0.0,
            visibility: Visibility::default(),
            sighted: Vec::new(),
            targets: Vec::new(),
            ways: Ways::default(),
            forecast: Forecast::default(),
            is_fresh: false,
        }
    }

    /// The settings in use, each within its range.
    pub fn settings(&self) -> &PredictSettings {
        &self.settings
    }

    /// Changes the settings. If they differ, a new cycle starts.
    pub fn set_settings(&mut self, settings: PredictSettings) {
        if settings.within_ranges() != self.settings {
            self.settings = settings.within_ranges();
            self.change_level(|level| level.source = settings.source);
        }
    }

    /// Sets or swaps the level. The user keeps their storey, and a new cycle starts.
    ///
    /// Another [carving](redirect_map::Carver) of the same level may be set in every frame. It
    /// keeps what is believed of the user's goal. It is taken up in the next frame, but at most
    /// twice a second, and always by the next [`refresh`](Self::refresh).
    pub fn set_bake(&mut self, bake: Option<Arc<Bake>>) {
        self.next_carving = None;
        if is_same(&self.level.bake, &bake) {
            return;
        }
        let both = self.level.bake().zip(bake.as_deref());
        if self.location.is_some() && both.is_some_and(|(old, new)| old.is_same_level(new)) {
            self.next_carving = bake;
        } else {
            self.change_level(|level| level.bake = bake);
        }
    }

    /// Whether routes through the level may have changed since this was last asked. For the
    /// pipeline, which says whether a plan is about to need the latest carving.
    #[doc(hidden)]
    pub fn take_level_change(&mut self, is_plan_due: bool) -> bool {
        if is_plan_due {
            self.take_up_carving();
        }
        std::mem::take(&mut self.is_level_changed)
    }

    /// Sets or swaps a level that has no bake, for the [`PredictionGraph`](crate::PredictionGraph).
    /// If there is a bake as well, [`PredictSettings::source`] chooses between them.
    pub fn set_navmesh(&mut self, navmesh: Option<Arc<WalkableMesh>>) {
        if !is_same(&self.level.navmesh, &navmesh) {
            self.change_level(|level| level.navmesh = navmesh);
        }
    }

    /// Sets what earlier users did in this level.
    pub fn set_learned(&mut self, learned: Option<Arc<Learned>>) {
        if !is_same(&self.learned, &learned) {
            self.learned = learned;
            self.request_cycle();
        }
    }

    /// Replaces the [`SteeringModel`].
    pub fn set_path_model(&mut self, model: Arc<dyn PathModel>) {
        (self.model, self.is_fresh) = (model, false);
    }

    /// Sets the game's own application targets. It may be called every frame: they are taken up,
    /// in a new cycle, only when one comes, goes, changes its weight, or has moved or turned by a
    /// quarter of a metre or radian.
    pub fn set_targets(&mut self, targets: &[DesignTarget]) {
        let has_changed = |(old, new): (&DesignTarget, &DesignTarget)| {
            let drift = old.position.distance(new.position)
                + direction_of(old.yaw).distance(direction_of(new.yaw));
            let is_finite =
                |target: &DesignTarget| target.position.is_finite() && target.yaw.is_finite();
            drift > TARGET_DRIFT
                || is_finite(old) != is_finite(new)
                || old.weight.to_bits() != new.weight.to_bits()
                || old.name != new.name
        };
        let old = &self.application_targets;
        if old.len() != targets.len() || old.iter().zip(targets).any(has_changed) {
            self.application_targets = targets.to_vec();
            self.request_cycle();
        }
    }

    /// Starts a new cycle at the next [`look`](Self::look), without waiting for its time.
    pub fn request_cycle(&mut self) {
        (self.stage, self.since_cycle) = (Stage::Look, 0.0);
    }

    /// One frame: [`track`](Self::track), [`look`](Self::look),
    /// [`choose_targets`](Self::choose_targets) and [`predict`](Self::predict).
    pub fn update(&mut self, observation: &Observation) {
        self.track(observation);
        self.look();
        self.choose_targets();
        self.predict();
    }

    /// Finds the user's triangle, and notes their motion. A position that is not finite is ignored.
    pub fn track(&mut self, observation: &Observation) {
        let position = observation.position;
        if !position.length_squared().is_finite() {
            return;
        }
        let dt = if observation.dt > 0.0 {
            observation.dt.min(3600.0)
        } else {
            0.0
        };
        let step = self
            .head
            .replace(position)
            .map(|before| before.distance(position));
        if step.is_some_and(|step| step > LONGEST_STEP + FASTEST_WALK * dt) {
            self.motion.forget();
            self.lose_user();
        }
        self.motion.observe(&Observation { dt, ..*observation });
        self.is_fresh = false;
        self.since_weighing += dt;
        self.since_cycle += dt;
        if self.since_cycle + NO_TIME >= self.settings.cycle {
            self.since_cycle = (self.since_cycle + NO_TIME) % self.settings.cycle - NO_TIME;
            self.stage = Stage::Look;
        }
        self.follow(position, observation.floor_y.filter(|y| y.is_finite()));
        self.carving_wait -= dt;
        if self.carving_wait <= 0.0 || self.stage == Stage::Look {
            self.take_up_carving();
        }
    }

    /// At the start of a cycle, finds the visibility polygon. Otherwise it does nothing.
    pub fn look(&mut self) {
        if let Some((mesh, eye)) = self
            .level
            .mesh()
            .zip(self.location)
            .filter(|_| self.stage == Stage::Look)
        {
            self.visibility
                .compute_within(mesh, eye, self.settings.sight);
            self.stage = Stage::ChooseTargets;
        }
    }

    /// After a [`look`](Self::look), fixes the cycle's targets. Otherwise it does nothing.
    pub fn choose_targets(&mut self) {
        let Some(mesh) = self
            .level
            .mesh()
            .filter(|_| self.stage == Stage::ChooseTargets)
        else {
            return;
        };
        let bake = self.level.skeleton_bake();
        self.sighted = bake.map_or_else(Vec::new, |bake| skeleton_targets(bake, &self.visibility));
        let baked = self
            .level
            .bake
            .as_deref()
            .filter(|_| self.settings.baked_targets);
        for design in baked
            .map_or(&[][..], Bake::targets)
            .iter()
            .chain(&self.application_targets)
        {
            if let Some(seen) = application_target(mesh, &self.visibility, design) {
                let popularity = self
                    .learned
                    .as_ref()
                    .map_or(1.0, |learned| learned.popularity(&design.name));
                self.sighted.push(Sighted {
                    weight: seen.weight * popularity,
                    ..seen
                });
            }
        }
        if let Some(bake) = self.level.bake() {
            self.sighted.extend(link_targets(bake, &self.visibility));
        }
        self.targets = self.sighted.iter().map(|seen| seen.target).collect();
        self.stage = Stage::Predict;
    }

    /// After [`choose_targets`](Self::choose_targets), finds the ways and draws the forecast. For
    /// the rest of the cycle it only updates the targets' probabilities, and does not allocate.
    pub fn predict(&mut self) {
        let Some((mesh, eye)) = self.level.mesh().zip(self.location) else {
            return;
        };
        if self.stage == Stage::Predict {
            let bake = self.level.skeleton_bake();
            let input = CycleInput {
                mesh,
                bake,
                eye,
                visibility: &self.visibility,
                targets: &self.sighted,
            };
            self.ways
                .renew(&input, self.motion.cues(), self.settings.horizon);
            (self.stage, self.since_weighing, self.is_fresh) =
                (Stage::Observe, WEIGHING_PERIOD, false);
            self.cycles += 1;
            self.refresh();
        }
        if self.stage == Stage::Observe {
            let share = std::mem::take(&mut self.since_weighing) / WEIGHING_PERIOD;
            self.ways
                .weigh_targets(share, eye, self.motion.cues(), &mut self.targets);
        }
    }

    /// Redraws and reweighs the forecast from the user's present place, with the cycle's targets.
    /// Unless obstacles have changed, calling it or not makes no difference to later forecasts.
    pub fn refresh(&mut self) {
        self.take_up_carving();
        let is_due = !self.is_fresh && self.ways.origin().is_some();
        if let Some((mesh, user)) = self.level.mesh().zip(self.location).filter(|_| is_due) {
            let scene = Scene {
                mesh,
                bake: self.level.skeleton_bake(),
                user,
                motion: &self.motion,
                ways: &self.ways,
                targets: &self.sighted,
                learned: self.learned.as_deref(),
                model: &*self.model,
                settings: &self.settings,
            };
            (self.forecast, self.is_fresh) = (scene.forecast(), true);
        }
    }

    /// How many cycles have begun.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// The bake in use: the one last set, unless that is a carving that is still to be taken up.
    pub fn bake(&self) -> Option<&Arc<Bake>> {
        self.level.bake.as_ref()
    }

    /// The mesh that the user is followed on.
    pub fn mesh(&self) -> Option<&WalkableMesh> {
        self.level.mesh()
    }

    /// The user's place on the [`mesh`](Self::mesh), or `None` if they are far off it.
    pub fn location(&self) -> Option<Location> {
        self.location
    }

    /// What was in sight at the start of the cycle. It has no eye while the user is off the mesh.
    pub fn visibility(&self) -> &Visibility {
        &self.visibility
    }

    /// The cycle's targets, with their present probabilities.
    pub fn targets(&self) -> &[Target] {
        &self.targets
    }

    /// The paths, likeliest first, as of the cycle's start or the last [`refresh`](Self::refresh).
    /// There are none without a level, or far off it.
    pub fn forecast(&self) -> &Forecast {
        &self.forecast
    }

    fn change_level(&mut self, change: impl FnOnce(&mut Level)) {
        self.lose_user();
        self.level.bake = self.next_carving.take().or(self.level.bake.take());
        change(&mut self.level);
        self.is_level_changed = true;
        self.request_cycle();
    }

    /// Moves the user onto the carving that was last set, and redoes a cycle that is under way.
    fn take_up_carving(&mut self) {
        let Some(bake) = self.next_carving.take() else {
            return;
        };
        let carry = |(old, place)| nudged(bake.mesh(), bake.mesh().carry(old, place));
        self.location = self.level.mesh().zip(self.location).map(carry);
        self.level.bake = Some(bake);
        (self.carving_wait, self.is_level_changed) = (CARVING_PERIOD, true);
        let is_under_way = self.visibility.eye().is_some();
        self.stage = Stage::Look;
        if is_under_way {
            self.look();
            self.choose_targets();
            self.predict();
        }
    }

    /// Forgets all that rests on the user's place, but for the height of their floor.
    fn lose_user(&mut self) {
        if let Some((mesh, location)) = self.level.mesh().zip(self.location.take()) {
            self.floor_y = Some(mesh.height_at(location));
            self.visibility = Visibility::default();
            self.sighted.clear();
            self.targets.clear();
            self.ways.forget();
            self.forecast.paths.clear();
        }
    }

    fn follow(&mut self, head: DVec2, floor_y: Option<f64>) {
        let Some(mesh) = self.level.mesh() else {
            return;
        };
        let is_near =
            |place: &Location| place.position.distance(head) <= self.settings.max_off_mesh;
        let followed = self
            .location
            .map(|from| mesh.follow(from, head))
            .filter(is_near);
        let is_on_storey = |&place: &Location| {
            floor_y.is_none_or(|y| (y - mesh.height_at(place)).abs() < OTHER_STOREY)
        };
        let located = || mesh.locate(head, floor_y.or(self.floor_y)).filter(is_near);
        let found = followed
            .filter(is_on_storey)
            .or_else(located)
            .map(|place| nudged(mesh, place));
        let is_walked = self
            .location
            .zip(found)
            .is_some_and(|(from, to)| self.ways.step(mesh, from, to));
        if !is_walked {
            self.lose_user();
            self.request_cycle();
        }
        self.location = found;
    }
}

impl Surroundings for Predictor {
    fn distance_along(&self, yaw: f64) -> Option<f64> {
        let hit = self
            .level
            .mesh()?
            .raycast(self.location?, direction_of(yaw), f64::INFINITY)?;
        Some(hit.distance)
    }

    fn floor_y(&self) -> Option<f64> {
        Some(self.level.mesh()?.height_at(self.location?))
    }

    fn no_reset_zones(&self) -> &[NoResetZone] {
        self.level.bake.as_deref().map_or(&[], Bake::no_reset_zones)
    }
}

fn is_same<T>(a: &Option<Arc<T>>, b: &Option<Arc<T>>) -> bool {
    a.as_ref().map(Arc::as_ptr) == b.as_ref().map(Arc::as_ptr)
}

fn nudged(mesh: &WalkableMesh, place: Location) -> Location {
    let centroid = mesh.corners(place.triangle).into_iter().sum::<DVec2>() / 3.0;
    Location {
        position: place.position.move_towards(centroid, NUDGE),
        ..place
    }
}
