//! A game in a real OpenXR session, run frame by frame.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::winit::WinitPlugin;
use bevy_mod_openxr::exts::OxrExtensions;
use bevy_mod_openxr::init::OxrInitPlugin;
use bevy_mod_openxr::reference_space::OxrReferenceSpacePlugin;
use bevy_mod_xr::camera::XrCamera;
use bevy_mod_xr::session::XrTrackingRoot;
use bevy_redirect::prelude::*;
use openxr::ReferenceSpaceType;

use crate::puppet::Puppet;

const PATIENCE: Duration = Duration::from_secs(120);

pub fn app(space: ReferenceSpaceType) -> App {
    let mut exts = OxrExtensions::default();
    exts.ext_local_floor = true;
    let plugins = bevy_redirect::xr_plugins(DefaultPlugins)
        .disable::<WinitPlugin>()
        .set(OxrInitPlugin { exts, ..default() })
        .set(OxrReferenceSpacePlugin {
            default_primary_ref_space: space,
        });
    let mut app = App::new();
    app.add_plugins(plugins)
        .add_systems(Last, (close_eyes, crate::judge::judge));
    app.finish();
    app.cleanup();
    app
}

/// Drawing two eyes in software would leave few frames to judge.
fn close_eyes(mut eyes: Query<&mut Camera, With<XrCamera>>) {
    eyes.iter_mut()
        .for_each(|mut camera| camera.is_active = false);
}

pub struct Session {
    pub app: App,
    pub puppet: Puppet,
    pub root: Entity,
    /// How many warnings the game has heard of.
    pub warnings: usize,
    /// How often the player has been told to stop.
    pub stops: usize,
}

impl Session {
    pub fn start(space: ReferenceSpaceType) -> Result<Self> {
        let mut app = app(space);
        let world = app.world_mut();
        let root = world
            .query_filtered::<Entity, With<XrTrackingRoot>>()
            .single(world)?;
        let mut user = RedirectedUser::default();
        // A software renderer is slower than any headset.
        user.steering.max_frame_time = 0.5;
        world.entity_mut(root).insert(user);
        let mut session = Self {
            app,
            puppet: Puppet::connect()?,
            root,
            warnings: 0,
            stops: 0,
        };
        let is_ready =
            |session: &Self| session.is_focused() && session.get::<HeadPose>().pose().is_some();
        session.until(
            "the session is focused, and head poses arrive",
            is_ready,
            Self::stand,
        )?;
        Ok(session)
    }

    pub fn get<C: Component>(&self) -> &C {
        self.app.world().get(self.root).expect("the root has it")
    }

    pub fn is_focused(&self) -> bool {
        self.app
            .world()
            .resource::<bevy_redirect::Headset>()
            .is_focused()
    }

    pub fn is_warned(&self) -> bool {
        matches!(self.get::<Steering>().guidance(), Guidance::Stop { .. })
    }

    pub fn frame(&mut self) -> Result {
        self.puppet.send()?;
        let was_warned = self.is_warned();
        self.app.update();
        self.stops += usize::from(self.is_warned() && !was_warned);
        let warnings = self.app.world().resource::<Messages<StopWarning>>();
        self.warnings += warnings.iter_current_update_messages().count();
        Ok(())
    }

    pub fn wait(&mut self, seconds: f32) -> Result {
        let (start, mut frames) = (Instant::now(), 0..4);
        while frames.next().is_some() || start.elapsed().as_secs_f32() < seconds {
            self.frame()?;
        }
        Ok(())
    }

    /// Acts in every frame until a claim holds.
    pub fn until(
        &mut self,
        claim: &str,
        holds: impl Fn(&Self) -> bool,
        act: impl Fn(&mut Self),
    ) -> Result {
        let start = Instant::now();
        while !holds(self) && start.elapsed() < PATIENCE {
            act(self);
            self.frame()?;
        }
        self.require(claim, holds(self))
    }

    pub fn require(&self, claim: &str, holds: bool) -> Result {
        if !holds {
            let steering = self.get::<Steering>();
            Err(format!(
                "FAILED: {claim} ({}, {:?})",
                steering.status(),
                steering.guidance()
            ))?;
        }
        println!("ok: {claim}");
        Ok(())
    }

    pub fn stand(&mut self) {}

    /// Walks straight on, past every mark, and obeys the signs.
    pub fn walk(&mut self) {
        let dt = self
            .app
            .world()
            .resource::<Time<Real>>()
            .delta_secs()
            .min(0.05);
        let (guidance, head) = (self.get::<Steering>().guidance(), &mut self.puppet.head);
        let ahead = head.forward().with_y(0.0).normalize() * 0.8 * dt;
        match guidance {
            Guidance::None | Guidance::GoOn => head.translation += ahead,
            Guidance::WalkBack { bearing, .. } => {
                head.translation += ahead.rotate_y(bearing as f32)
            }
            Guidance::Turn { remaining, .. } => head.rotate_y(remaining.signum() as f32 * 1.5 * dt),
            _ => {}
        }
    }
}
