//! Takes the head, the bounds and recentres from an OpenXR runtime, through `bevy_mod_openxr`.

use bevy::prelude::*;
use bevy_mod_openxr::helper_traits::{ToQuat, ToVec3};
use bevy_mod_openxr::poll_events::{OxrEventHandlerExt, OxrEventIn};
use bevy_mod_openxr::reference_space::OxrReferenceSpacePlugin;
use bevy_mod_openxr::render::update_views;
use bevy_mod_openxr::resources::{OxrFrameState, Pipelined};
use bevy_mod_openxr::session::OxrSession;
use bevy_mod_xr::session::{XrPreDestroySession, XrSessionCreated, XrTrackingRoot};
use bevy_mod_xr::spaces::{XrPrimaryReferenceSpace, XrReferenceSpace, XrSpace};
use openxr::{ReferenceSpaceType, SessionState, SpaceLocationFlags};
use redirect_steer::Room;

use super::recentre::{BoundsWatch, Recentres};
use crate::bounds::moved;
use crate::frame::ReadTracking;
use crate::head::{plan_pose, read_tracked_heads};
use crate::{HeadPose, RedirectSystems, RoomSetup, Steering};

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Headset>()
        .add_oxr_event_handler(listen)
        .add_systems(XrSessionCreated, create_spaces)
        .add_systems(XrPreDestroySession, forget_session)
        .add_systems(PreUpdate, adopt_root)
        .configure_sets(PostUpdate, RedirectSystems::Prepare.after(update_views))
        .add_systems(
            PostUpdate,
            (locate_head, read_bounds)
                .chain()
                .in_set(ReadTracking)
                .after(read_tracked_heads),
        );
}

/// Learns which space the game tracks in, once all plugins are there.
pub(crate) fn finish(app: &mut App) {
    if app.world().contains_resource::<Pipelined>() {
        warn!(
            "pipelined rendering shows each head pose a frame late: use bevy_redirect::xr_plugins"
        );
    }
    let plugins = app.get_added_plugins::<OxrReferenceSpacePlugin>();
    if let Some(space) = plugins
        .first()
        .map(|plugin| plugin.default_primary_ref_space)
    {
        app.world_mut().resource_mut::<Headset>().tracking_space = space;
    }
}

/// What the OpenXR runtime says about the headset.
#[derive(Resource, Debug)]
pub struct Headset {
    tracking_space: ReferenceSpaceType,
    is_focused: bool,
    view: Option<XrReferenceSpace>,
    stage: Option<XrReferenceSpace>,
    /// The time of the last pose, in the runtime's nanoseconds.
    time: Option<i64>,
    recentres: Recentres,
    bounds: BoundsWatch,
}

impl Default for Headset {
    fn default() -> Self {
        Self {
            tracking_space: ReferenceSpaceType::STAGE,
            is_focused: false,
            view: None,
            stage: None,
            time: None,
            recentres: default(),
            bounds: default(),
        }
    }
}

impl Headset {
    /// Whether the session has focus. It has none under a system menu or while the headset is
    /// off, and nothing is injected then. The head is still followed and warned.
    pub fn is_focused(&self) -> bool {
        self.is_focused
    }
}

fn adopt_root(mut commands: Commands, roots: Query<Entity, Added<XrTrackingRoot>>) {
    for root in &roots {
        commands.entity(root).insert_if_new(RoomSetup::default());
    }
}

fn create_spaces(session: Res<OxrSession>, mut headset: ResMut<Headset>) {
    let create = |kind| session.create_reference_space(kind, Isometry3d::IDENTITY);
    headset.view = create(ReferenceSpaceType::VIEW)
        .inspect_err(|error| {
            error!("redirection is off, as the runtime gives no view space: {error}")
        })
        .ok();
    headset.stage = create(ReferenceSpaceType::STAGE).ok();
}

/// The runtime destroys the spaces with their session, and the next one may lie elsewhere.
fn forget_session(
    mut headset: ResMut<Headset>,
    mut roots: Query<&mut HeadPose, With<XrTrackingRoot>>,
) {
    *headset = Headset {
        tracking_space: headset.tracking_space,
        ..default()
    };
    for mut head in &mut roots {
        head.recentre(None);
    }
}

fn listen(event: OxrEventIn, mut headset: ResMut<Headset>) {
    match *event {
        openxr::Event::SessionStateChanged(change) => {
            headset.is_focused = change.state() == SessionState::FOCUSED;
        }
        openxr::Event::ReferenceSpaceChangePending(change)
            if change.reference_space_type() == headset.tracking_space =>
        {
            let pose = change.pose_in_previous_space();
            let origin = plan_pose(pose.position.to_vec3(), pose.orientation.to_quat());
            headset.recentres.announce(
                change.change_time().as_nanos(),
                change.pose_valid().then_some(origin),
            );
        }
        _ => {}
    }
}

#[derive(bevy::ecs::system::SystemParam)]
pub(super) struct Runtime<'w> {
    pub session: Option<Res<'w, OxrSession>>,
    base: Option<Res<'w, XrPrimaryReferenceSpace>>,
    frame: Option<Res<'w, OxrFrameState>>,
    pipelined: Option<Res<'w, Pipelined>>,
}

impl Runtime<'_> {
    /// When this frame will be shown: the time that the eyes are located for.
    fn time(&self) -> Option<i64> {
        let frame = self.frame.as_ref()?;
        let ahead = self
            .pipelined
            .as_ref()
            .map_or(0, |_| frame.predicted_display_period.as_nanos());
        Some(
            frame
                .predicted_display_time
                .as_nanos()
                .saturating_add(ahead),
        )
    }

    pub fn locate(&self, space: &XrSpace, needed: SpaceLocationFlags) -> Option<(Vec3, Quat)> {
        let time = openxr::Time::from_nanos(self.time()?);
        let found = self
            .session
            .as_ref()?
            .locate_space(space, self.base.as_ref()?, time)
            .ok()?;
        let pose = (
            found.pose.position.to_vec3(),
            found.pose.orientation.to_quat(),
        );
        found.location_flags.contains(needed).then_some(pose)
    }

    /// The stage's rectangle in the tracking space. Runtimes may give none, or one of no size.
    fn bounds(&self, stage: &XrSpace) -> Option<Room> {
        let size = self
            .session
            .as_ref()?
            .reference_space_bounds_rect(ReferenceSpaceType::STAGE)
            .ok()??;
        let room = Room::rectangle(size.width.into(), size.height.into()).ok()?;
        let valid = SpaceLocationFlags::POSITION_VALID | SpaceLocationFlags::ORIENTATION_VALID;
        let (translation, rotation) = self.locate(stage, valid)?;

        moved(&room, plan_pose(translation, rotation)).ok()
    }
}

fn locate_head(
    runtime: Runtime,
    mut headset: ResMut<Headset>,
    mut roots: Query<&mut HeadPose, With<XrTrackingRoot>>,
) {
    let Ok(mut head) = roots.single_mut() else {
        return;
    };
    head.set_untracked();
    let (Some(view), Some(time)) = (headset.view, runtime.time()) else {
        return;
    };
    for origin in headset.recentres.take_due(time) {
        debug!("A recentre takes effect, to {origin:?}");
        head.recentre(origin);
        headset.bounds.disturb(time);
    }
    if let Some(last) = headset.time.replace(time) {
        head.set_interval(time.saturating_sub(last) as f64 * 1e-9);
    }
    let tracked = SpaceLocationFlags::POSITION_VALID
        | SpaceLocationFlags::ORIENTATION_VALID
        | SpaceLocationFlags::POSITION_TRACKED
        | SpaceLocationFlags::ORIENTATION_TRACKED;
    head.set_focused(headset.is_focused);
    let found = runtime
        .locate(&view, tracked)
        .filter(|&(translation, rotation)| {
            let pose = plan_pose(translation, rotation);
            let is_held = headset.recentres.may_be_unannounced(time, pose);
            is_held.then(|| debug!("The head has jumped")).is_none()
        });
    match found {
        Some((translation, rotation)) => head.set(translation, rotation),
        None => headset.bounds.disturb(time),
    }
}

fn read_bounds(
    runtime: Runtime,
    mut headset: ResMut<Headset>,
    root: Single<(&Steering, &mut HeadPose), With<XrTrackingRoot>>,
) {
    let (steering, mut head) = root.into_inner();
    let (is_in_doubt, has_room) = (steering.is_room_in_doubt(), steering.room().is_some());
    if let (Some(stage), Some(time)) = (headset.stage, headset.time)
        && headset.bounds.is_due(time, is_in_doubt, has_room)
    {
        head.report_bounds(runtime.bounds(&stage));
    }
}
