//! The lines that `redirect live` reads and writes.

use glam::DVec2;
use redirect_core::Pose;
use redirect_pipeline::Output;
use redirect_steer::{Guidance, Redirector};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::game::{News, Wishes};
use super::sharing::Other;
use crate::steering::FARTHEST;

/// The most bytes in a line, and the most heads.
pub const LONGEST_LINE: u64 = 65_536;
const MOST_HEADS: usize = 64;

/// One frame. Unknown fields are ignored, so that a tracker may send more than is needed.
#[derive(Deserialize)]
pub struct Request {
    #[serde(default)]
    dt: Value,
    heads: Vec<Value>,
    #[serde(default)]
    others: Value,
}

/// Each part is read by itself, so that a fault in one spares the rest.
impl Request {
    pub fn parse(line: &[u8]) -> Result<Self, String> {
        if line.len() as u64 > LONGEST_LINE {
            return Err(format!(
                "it is longer than {LONGEST_LINE} bytes; send one frame on each line"
            ));
        }
        let request: Self = serde_json::from_slice(line).or_else(|error| {
            // Python and JavaScript write these for numbers that JSON cannot hold.
            let text = (String::from_utf8_lossy(line).replace("-Infinity", "Infinity"))
                .replace("Infinity", r#""Infinity""#)
                .replace("NaN", r#""NaN""#);
            serde_json::from_str(&text).map_err(|_| {
                let problem = error.to_string().replace(" at line 1 column", " at column");
                format!(r#"{problem}; a frame is UTF-8 such as {{"dt":0.014,"heads":[{{"x":0,"z":0,"yaw":0}}]}}"#)
            })
        })?;
        if request.heads.len() > MOST_HEADS {
            return Err(format!(
                "it has {} heads; at most {MOST_HEADS} share a room",
                request.heads.len()
            ));
        }
        Ok(request)
    }

    pub fn dt(&self) -> Option<f64> {
        self.dt.as_f64()
    }

    pub fn head_count(&self) -> usize {
        self.heads.len()
    }

    /// `None` for a head that is not tracked.
    pub fn head(&self, index: usize) -> Result<Option<Head>, String> {
        let remedy = "send null for a head that is not tracked";
        let head = (self.heads.get(index)).ok_or_else(|| format!("it is missing; {remedy}"))?;
        let head = Option::<Head>::deserialize(head)
            .map_err(|error| format!("{error}; give numbers for x, z and yaw, or {remedy}"))?;
        match head.as_ref().map(Head::pose) {
            Some(pose) if is_too_far(pose) => {
                Err(format!("it is beyond {FARTHEST}; give metres and radians"))
            }
            _ => Ok(head),
        }
    }

    pub fn others(&self) -> Result<Vec<Option<Other>>, String> {
        let others = Option::deserialize(&self.others).map_err(|error| {
            format!(
                "others: {error}; give numbers for x and z, or null for one that is not tracked"
            )
        });
        others.map(Option::unwrap_or_default)
    }
}

fn is_too_far(pose: Pose) -> bool {
    pose.position.abs().max_element().max(pose.yaw.abs()) >= FARTHEST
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
    pub fn pose(&self) -> Result<Pose, String> {
        let pose = Pose::new(DVec2::new(self.x, self.z), self.yaw);
        if is_too_far(pose) {
            return Err(format!(
                "its teleport is beyond {FARTHEST}; give metres and radians"
            ));
        }
        Ok(pose)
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
    /// Without an output that can be trusted, the player is told to stop.
    pub fn of(redirector: &Redirector, output: Option<&Output>, has_lure: bool) -> Self {
        let Pose { position, yaw } = redirector.virtual_head().unwrap_or_default();
        let cue = output.map_or(Cue::Stop, |output| match (output.guidance, output.mark) {
            (Guidance::None | Guidance::GoOn, Some(mark)) => Cue::Mark {
                x: mark.position.x,
                z: mark.position.y,
            },
            (Guidance::None, None) => Cue::None,
            (Guidance::GoOn, None) => Cue::Go,
            (Guidance::Turn { remaining, .. }, _) => Cue::Turn { remaining },
            (Guidance::WalkBack { bearing, distance }, _) => Cue::Walk { bearing, distance },
            _ => Cue::Stop,
        });
        Self {
            x: position.x,
            z: position.y,
            yaw,
            cue,
            news: News::of(redirector, has_lure),
        }
    }
}
