//! How people move: footstep planning, motion graphs, crowds and stepping aside.
//!
//! | to get | use |
//! |---|---|
//! | motion capture from BVH files, or synthetic clips | [`Clip`] |
//! | paths that sway, cut corners and never repeat | [`FootstepPlanner`], with a [`GaitModel`] |
//! | a whole simulated walk, with pauses and a head that looks around | [`Stroll`] |
//! | a jointed body that walks along a route, or a walk | [`MotionLibrary::synthesise`], [`MotionLibrary::follow`] |
//! | avatars that roam a level and give way | [`Crowd`], and a [`Player`] to animate each |
//! | a tracked person's avatar that avoids those whom they cannot see | [`StepAside`] |
//!
//! Units are metres, seconds and radians, with Y up. A yaw of 0 faces −Z and positive turns left.
//!
//! ```
//! use glam::{DVec2, DVec3};
//! use redirect_map::{Bake, Design, RawNavmesh};
//! use redirect_people::{FootstepPlanner, MotionLibrary, SynthesisSettings};
//!
//! let corners = [(0.0, 0.0), (0.0, 4.0), (10.0, 4.0), (10.0, 0.0)];
//! let floor = corners.map(|(x, z)| DVec3::new(x, 0.0, z));
//! let bake = Bake::build(&RawNavmesh::new(floor.into(), vec![vec![0, 1, 2, 3]]), &Design::default())?;
//! let place = |x, z| bake.mesh().locate(DVec2::new(x, z), None).unwrap();
//!
//! let path = FootstepPlanner::default().plan(bake.mesh(), place(1.0, 2.0), place(9.0, 2.0), 7)?;
//! assert!((path.length() - 8.0).abs() < 0.4);
//!
//! let motion = MotionLibrary::synthetic().synthesise(&path.points(), &SynthesisSettings::default())?;
//! assert!(motion.mean_deviation < 0.1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Automatic registration for reflection expands to a target name that Rust 1.95 does not know.
#![cfg_attr(feature = "reflect", allow(unexpected_cfgs))]

mod bystander;
mod clip;
mod crowd;
mod footsteps;
mod gait;
mod graph;
mod setting_error;
mod signal;
mod step_aside;
mod synthetic;

pub use bystander::Bystander;
pub use clip::{Clip, ClipError, ClipNote, Contact, Joint, Posture, Rig, Side};
pub use crowd::{Avatar, AvatarId, Crowd, CrowdError, CrowdSettings, Roaming};
pub use footsteps::{
    Corridor, Departure, Footstep, FootstepError, FootstepPath, FootstepPlanner, FootstepSettings,
    PathSample, Stroll,
};
pub use gait::{GaitError, GaitModel, RecordedStep};
pub use graph::{GraphError, MotionClass, MotionLibrary, Player, Synthesis, SynthesisSettings};
pub use setting_error::SettingError;
pub use signal::Spread;
pub use step_aside::{
    Bump, ControlFunction, Gaussian, Shift, Shown, StepAside, StepAsideSettings, Tracked,
};
