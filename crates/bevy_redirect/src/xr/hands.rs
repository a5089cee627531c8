//! The controllers: their triggers for the set-up, and their pulse for the warning.

use bevy::prelude::*;
use bevy_mod_openxr::action_binding::{OxrSendActionBindings, OxrSuggestActionBinding};
use bevy_mod_openxr::action_set_attaching::OxrAttachActionSet;
use bevy_mod_openxr::action_set_syncing::{OxrActionSetSyncSet, OxrSyncActionSet};
use bevy_mod_openxr::resources::OxrInstance;
use bevy_mod_openxr::session::OxrSession;
use bevy_mod_xr::session::{XrPreDestroySession, XrSessionCreated, XrTrackingRoot};
use bevy_mod_xr::spaces::XrSpace;
use openxr::{Action, ActionSet, Haptic, HapticVibration, Path, Posef, SpaceLocationFlags};

use super::headset::Runtime;
use crate::{HandInput, RedirectSystems, ResetPrompt, StopWarning};

const SIDES: [&str; 2] = ["/user/hand/left", "/user/hand/right"];
const PULSE_NANOSECONDS: i64 = 250_000_000;

/// Writes the tracking root's [`HandInput`], and pulses both controllers at a [`StopWarning`].
/// [`xr_plugins`](crate::xr_plugins) includes it.
///
/// Its actions go through `bevy_mod_openxr`'s messages, and so live beside a game's that do too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HandControllersPlugin {
    /// The interaction profiles to bind. A runtime picks among all that an app binds, so a game
    /// with actions of its own should leave only those that it binds too.
    pub profiles: Vec<&'static str>,
}

impl Default for HandControllersPlugin {
    fn default() -> Self {
        let profiles = vec![
            "/interaction_profiles/oculus/touch_controller",
            "/interaction_profiles/valve/index_controller",
            "/interaction_profiles/htc/vive_controller",
            "/interaction_profiles/microsoft/motion_controller",
            "/interaction_profiles/khr/simple_controller",
        ];
        Self { profiles }
    }
}

impl Plugin for HandControllersPlugin {
    fn build(&self, app: &mut App) {
        let profiles = self.profiles.clone();
        app.add_systems(XrSessionCreated, move |world: &mut World| match Hands::new(
            world,
            profiles.clone(),
        ) {
            Ok(hands) => {
                world.write_message(OxrAttachActionSet(hands.set.clone()));
                world.insert_resource(hands);
            }
            Err(error) => warn!("the set-up and the warning go without controllers: {error}"),
        });
        let has_hands = resource_exists::<Hands>;
        let read = read.before(RedirectSystems::Prepare);
        let pulse = pulse.after(RedirectSystems::Track);
        app.add_systems(OxrSendActionBindings, bind.run_if(has_hands))
            .add_systems(
                PreUpdate,
                sync.before(OxrActionSetSyncSet).run_if(has_hands),
            )
            .add_systems(PostUpdate, (read, pulse).run_if(has_hands))
            .add_systems(XrPreDestroySession, forget);
    }
}

#[derive(Resource)]
struct Hands {
    profiles: Vec<&'static str>,
    set: ActionSet,
    trigger: Action<bool>,
    aim: Action<Posef>,
    pulse: Action<Haptic>,
    /// The hand that pulled its trigger last comes first.
    sides: Vec<(Path, XrSpace)>,
}

impl Hands {
    fn new(world: &World, profiles: Vec<&'static str>) -> openxr::Result<Self> {
        let both = world
            .get_resource::<OxrInstance>()
            .zip(world.get_resource::<OxrSession>());
        let (instance, session) = both.ok_or(openxr::sys::Result::ERROR_SESSION_NOT_READY)?;
        let paths = [
            instance.string_to_path(SIDES[1])?,
            instance.string_to_path(SIDES[0])?,
        ];
        let set = instance.create_action_set("redirected_walking", "Redirected walking", 0)?;
        let aim = set.create_action("aim", "Point at a corner", &paths)?;
        let space = |path| {
            Ok((
                path,
                session.create_action_space(&aim, path, Isometry3d::IDENTITY)?,
            ))
        };
        Ok(Self {
            sides: paths
                .into_iter()
                .map(space)
                .collect::<openxr::Result<_>>()?,
            trigger: set.create_action("choose", "Choose or mark", &paths)?,
            pulse: set.create_action("warn", "Warning", &paths)?,
            profiles,
            set,
            aim,
        })
    }
}

fn bind(hands: Res<Hands>, mut suggestions: MessageWriter<OxrSuggestActionBinding>) {
    for &profile in &hands.profiles {
        let trigger = match profile.ends_with("/simple_controller") {
            true => "input/select/click",
            false => "input/trigger/value",
        };
        let actions = [
            (hands.trigger.as_raw(), trigger),
            (hands.aim.as_raw(), "input/aim/pose"),
            (hands.pulse.as_raw(), "output/haptic"),
        ];
        suggestions.write_batch(actions.map(|(action, part)| OxrSuggestActionBinding {
            action,
            interaction_profile: profile.into(),
            bindings: SIDES.map(|side| format!("{side}/{part}").into()).into(),
        }));
    }
}

fn sync(hands: Res<Hands>, mut syncs: MessageWriter<OxrSyncActionSet>) {
    syncs.write(OxrSyncActionSet(hands.set.clone()));
}

fn read(
    runtime: Runtime,
    mut hands: ResMut<Hands>,
    mut input: Single<&mut HandInput, With<XrTrackingRoot>>,
) {
    let (Hands { trigger, sides, .. }, Some(session)) = (&mut *hands, &runtime.session) else {
        return;
    };
    let is_held = |path| {
        trigger
            .state(session, path)
            .is_ok_and(|state| state.current_state)
    };
    sides.sort_by_key(|&(path, _)| !is_held(path));
    let tracked = SpaceLocationFlags::POSITION_VALID | SpaceLocationFlags::POSITION_TRACKED;
    let found = sides
        .iter()
        .find_map(|(path, space)| Some((*path, runtime.locate(space, tracked)?.0)));
    input.tip = found.map(|(_, tip)| tip);
    input.trigger = found.is_some_and(|(path, _)| is_held(path));
}

fn pulse(
    session: Res<OxrSession>,
    hands: Res<Hands>,
    mut warnings: MessageReader<StopWarning>,
    prompts: Query<&ResetPrompt, With<XrTrackingRoot>>,
) {
    let warned = warnings
        .read()
        .filter_map(|warning| prompts.get(warning.user).ok());
    for prompt in warned.filter(|prompt| prompt.pulse > 0.0) {
        let length = openxr::Duration::from_nanos(PULSE_NANOSECONDS);
        let vibration = HapticVibration::new()
            .amplitude(prompt.pulse.min(1.0))
            .duration(length);
        match hands.pulse.apply_feedback(&session, Path::NULL, &vibration) {
            Ok(()) => debug!("Pulsed the controllers"),
            Err(error) => warn!("the controllers did not pulse: {error}"),
        }
    }
}

/// The runtime destroys the spaces with their session.
fn forget(mut commands: Commands, mut inputs: Query<&mut HandInput, With<XrTrackingRoot>>) {
    commands.remove_resource::<Hands>();
    inputs.iter_mut().for_each(|mut input| *input = default());
}
