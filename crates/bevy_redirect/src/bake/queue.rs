//! Bakes and checks levels in the background.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use redirect_map::{Bake, Design, Variant};

use super::source::{BakeFailure, Geometry, SourceReader};
use super::{LevelBake, NavmeshSource};
use crate::background::{Abandoned, Background};

/// How long a source may take to arrive. `bevy_rerecast` only logs its failures.
const PATIENCE: Duration = Duration::from_secs(120);

/// Bakes levels while frames keep coming. Each job ends with a [`BakeFinished`].
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn bake(In((level, player)): In<(Entity, Entity)>, mut baker: Baker, mut commands: Commands) {
///     let request = BakeRequest::new(NavmeshSource::Scene(level), Design::default());
///     commands.entity(player).insert(ActiveBake(baker.bake(request)));
/// }
/// ```
#[derive(SystemParam)]
pub struct Baker<'w> {
    bakes: Res<'w, Assets<LevelBake>>,
    queue: ResMut<'w, BakeQueue>,
}

impl Baker<'_> {
    /// Starts a bake. The handle can go into an [`ActiveBake`](crate::ActiveBake) at once.
    pub fn bake(&mut self, request: BakeRequest) -> Handle<LevelBake> {
        let handle = self.bakes.reserve_handle();
        self.rebake(&handle, request);
        handle
    }

    /// Bakes into an existing handle. The old bake stays until the new one is ready, and stays
    /// for good if it fails.
    ///
    /// It may be called in every frame: a bake that is under way for this handle ends first, and
    /// only the latest request follows it.
    pub fn rebake(&mut self, bake: &Handle<LevelBake>, request: BakeRequest) {
        self.queue.push(bake, request, Purpose::Bake);
    }

    /// Checks a bake against the level, and marks it stale if it was made from anything else.
    ///
    /// A file or a navmesh must be the very one that was baked. A scene must have the same floor,
    /// as [`Level::has_floor_of`](redirect_import::Level::has_floor_of) judges it.
    pub fn check(&mut self, bake: &Handle<LevelBake>, request: BakeRequest) {
        self.queue.push(bake, request, Purpose::Check);
    }

    /// Drops the jobs for this handle, without a message.
    pub fn cancel(&mut self, bake: &Handle<LevelBake>) {
        self.queue.0.retain(|job| job.handle != *bake);
    }
}

/// What to bake.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BakeRequest {
    /// Where the navmesh comes from.
    pub source: NavmeshSource,
    /// The seed, the targets and the settings.
    pub design: Design,
    /// The state of the level to bake, if not the usual one.
    pub variant: Option<Variant>,
}

impl BakeRequest {
    /// The level in its usual state.
    pub fn new(source: NavmeshSource, design: Design) -> Self {
        Self {
            source,
            design,
            variant: None,
        }
    }
}

/// A job of the [`Baker`] has ended.
#[derive(Message, Debug)]
#[non_exhaustive]
pub struct BakeFinished {
    /// The bake that the job was for.
    pub bake: AssetId<LevelBake>,
    /// Why it failed, if it did. The failure is logged too.
    pub result: Result<(), BakeFailure>,
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Bake,
    Check,
}

#[derive(Resource, Default)]
pub(super) struct BakeQueue(Vec<Job>);

struct Job {
    handle: Handle<LevelBake>,
    request: BakeRequest,
    purpose: Purpose,
    waited: Duration,
    work: Option<Background<Result<Arc<Bake>, BakeFailure>>>,
}

impl BakeQueue {
    fn push(&mut self, handle: &Handle<LevelBake>, request: BakeRequest, purpose: Purpose) {
        let is_outdated = |job: &mut Job| match (job.purpose, purpose) {
            _ if job.handle != *handle => false,
            (Purpose::Check, Purpose::Bake) => true,
            (old, new) => old == new && job.work.is_none(),
        };
        let outdated = self.0.extract_if(.., is_outdated);
        let waited = outdated.map(|job| job.waited).max().unwrap_or_default();
        let handle = handle.clone();
        self.0.push(Job {
            handle,
            request,
            purpose,
            waited,
            work: None,
        });
    }
}

impl Job {
    fn is_wanted(&self) -> bool {
        !matches!(&self.handle, Handle::Strong(handle) if Arc::strong_count(handle) == 1)
    }

    fn advance(
        &mut self,
        reader: &SourceReader,
        bakes: &Assets<LevelBake>,
    ) -> Result<Option<Arc<Bake>>, BakeFailure> {
        if let Some(work) = &mut self.work {
            return work
                .poll()
                .map(|result| result.map_err(|_| BakeFailure::Lost)?)
                .transpose();
        }
        if self.waited > PATIENCE {
            return Err(BakeFailure::NeverArrived);
        }
        let checked = match (self.purpose, bakes.get(&self.handle)) {
            (Purpose::Bake, _) => None,
            (Purpose::Check, Some(bake)) => Some(Arc::clone(bake)),
            (Purpose::Check, None) => return Ok(None),
        };
        if let Some(geometry) = reader.read(&self.request.source)? {
            let (design, variant) = (self.request.design.clone(), self.request.variant.clone());
            let design = reader.complete(&self.request.source, design);
            self.work = Some(Background::spawn(move |abandoned| {
                run(geometry, &design, variant.as_ref(), checked, abandoned)
            }));
        }
        Ok(None)
    }
}

fn run(
    geometry: Geometry,
    design: &Design,
    variant: Option<&Variant>,
    checked: Option<Arc<Bake>>,
    abandoned: &Abandoned,
) -> Result<Arc<Bake>, BakeFailure> {
    let Some(bake) = checked else {
        let bake = geometry.load()?.bake(design, variant, || abandoned.flow());
        return bake.map(Arc::new);
    };
    match geometry.matches(&bake, design, variant)? {
        true => Ok(bake),
        false => Err(BakeFailure::Stale),
    }
}

pub(super) fn work(
    time: Res<Time<Real>>,
    mut queue: ResMut<BakeQueue>,
    mut bakes: ResMut<Assets<LevelBake>>,
    reader: SourceReader,
    mut finished: MessageWriter<BakeFinished>,
) {
    queue.0.retain(Job::is_wanted);
    let mut busy = HashSet::new();
    queue.0.retain_mut(|job| {
        if !busy.insert(job.handle.id()) {
            return true;
        }
        job.waited += time.delta();
        let Some(result) = job.advance(&reader, &bakes).transpose() else {
            return true;
        };
        let bake = job.handle.id();
        // The job holds the handle, so its id is valid.
        let result = result.map(|baked| _ = bakes.insert(bake, baked.into()));
        if let Err(failure) = &result {
            error!("{failure}");
            if let (BakeFailure::Stale, Some(mut stale)) = (failure, bakes.get_mut(bake)) {
                stale.set_stale(true);
            }
        }
        finished.write(BakeFinished { bake, result });
        false
    });
}
