//! The lines that `redirect live` reads and writes.

use glam::DVec2;
use redirect_core::Pose;
use redirect_steer::{Guidance, Redirector};
use serde::{Deserialize, Serialize};

use super::game::{News, Wishes};
use super::sharing::Other;

/// One frame. Unknown fields are ignored, so that a tracker may send more than is needed.
#[derive(Deserialize)]
pub struct Request {
    pub dt: f64,
    pub heads: Vec<Option<Head>>,
    pub others: Option<Vec<Option<Other>>>,
}

/// A real head.
#[derive(Deserialize)]
pub struct Head {
    x: f64,
    z: f64,
    yaw: f64,
    pub teleport: Option<Teleport>,
    #[serde(flatten)]
    pub wishes: Wishes,
}

/// Where the virtual head is to be.
#[derive(Deserialize)]
pub struct Teleport {
    x: f64,
    pub y: Option<f64>,
    z: f64,
    yaw: f64,
}

impl Head {
    pub fn pose(&self) -> Pose {
        Pose::new(DVec2::new(self.x, self.z), self.yaw)
    }
}

impl Teleport {
    pub fn pose(&self) -> Pose {
        Pose::new(DVec2::new(self.x, self.z), self.yaw)
    }
}

#[derive(Serialize)]
pub struct Reply {
    pub users: Vec<User>,
}

/// A virtual head, as last tracked, and what its player is to do.
#[derive(Serialize)]
pub struct User {
    x: f64,
    z: f64,
    yaw: f64,
    cue: Cue,
    #[serde(flatten)]
    news: News,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Cue {
    None,
    Go,
    Mark { x: f64, z: f64 },
    Stop,
    Turn { remaining: f64 },
    Walk { bearing: f64, distance: f64 },
}

impl User {
    pub fn of(redirector: &Redirector, has_lure: bool) -> Self {
        let Pose { position, yaw } = redirector.virtual_head().unwrap_or_default();
        let cue = match (redirector.guidance(), redirector.stop_mark()) {
            (Guidance::None | Guidance::GoOn, Some(mark)) => Cue::Mark {
                x: mark.position.x,
                z: mark.position.y,
            },
            (Guidance::None, None) => Cue::None,
            (Guidance::GoOn, None) => Cue::Go,
            (Guidance::Turn { remaining, .. }, _) => Cue::Turn { remaining },
            (Guidance::WalkBack { bearing, distance }, _) => Cue::Walk { bearing, distance },
            _ => Cue::Stop,
        };
        Self {
            x: position.x,
            z: position.y,
            yaw,
            cue,
            news: News::of(redirector, has_lure),
        }
    }
}
