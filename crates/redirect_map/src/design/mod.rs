//! What a designer decides about a level.

mod file;
mod validate;

pub(crate) use file::version_for;
pub(crate) use validate::{validate_agent, validate_links, validate_obstacles, validate_zones};

use std::path::{Path, PathBuf};

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::{BakeSettings, Link, NoResetZone, Obstacle};

/// A designer's work on a level: what `NAME.redirect.ron` holds.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// A point on the piece of navmesh to bake, in metres. Without one, a generated navmesh
    /// gives the piece where people would walk, and a ready one its largest.
    pub seed: Option<DVec3>,
    /// Points on further pieces to bake, in metres.
    pub more_seeds: Vec<DVec3>,
    /// If set, every piece of at least this many square metres is baked as well.
    pub keep_area: Option<f64>,
    /// Lifts, teleporters and gangways.
    pub links: Vec<Link>,
    /// Doors and other things that are carved into the bake while the game runs.
    pub obstacles: Vec<Obstacle>,
    /// Places that the application draws its users to.
    pub targets: Vec<DesignTarget>,
    /// Places where users are not to be reset.
    pub no_reset_zones: Vec<NoResetZone>,
    /// The thresholds of the bake.
    pub settings: BakeSettings,
    /// How the level becomes a navmesh.
    pub source: Source,
    /// Other states of the level, each baked on its own.
    pub variants: Vec<Variant>,
}

impl Design {
    /// Whether it may keep other pieces than its seed's.
    pub fn keeps_more_pieces(&self) -> bool {
        !self.more_seeds.is_empty() || self.keep_area.is_some()
    }

    /// Where the design of a level lies: `NAME.redirect.ron` beside `NAME.glb`.
    pub fn path_beside(level: impl AsRef<Path>) -> PathBuf {
        level.as_ref().with_extension("redirect.ron")
    }
}

/// A place that the designer expects users to walk to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DesignTarget {
    /// What the editor and messages call it.
    #[serde(default)]
    pub name: String,
    /// A point on the floor, in metres.
    pub position: DVec3,
    /// The way that a user faces on arriving, in radians: 0 faces −Z and positive turns left.
    #[serde(default)]
    pub yaw: f64,
    /// How strongly it draws users, where a waypoint has 1.
    #[serde(default = "unit_weight")]
    pub weight: f64,
}

fn unit_weight() -> f64 {
    1.0
}

impl DesignTarget {
    /// A target of weight 1 at a point in metres, with a yaw in radians.
    pub fn new(name: impl Into<String>, position: DVec3, yaw: f64) -> Self {
        Self {
            name: name.into(),
            position,
            yaw,
            weight: unit_weight(),
        }
    }

    /// The same target with another weight.
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}

/// How a level becomes a navmesh.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Source {
    /// The level already is a navmesh, so no generator runs.
    pub navmesh: bool,
    /// Takes only the node of this name and its children.
    pub node: Option<String>,
    /// Leaves out the nodes of these names and their children. In a name, `*` stands for any text
    /// and `?` for any one character.
    pub exclude: Vec<String>,
    /// Metres for each unit of the level: 0.01 for centimetres.
    pub scale: f64,
    /// The level has Z up, and is turned so that (x, y, z) becomes (x, z, −y).
    pub z_up: bool,
    /// What turns geometry into a navmesh.
    pub generator: Generator,
    /// The person that the navmesh is generated for.
    pub agent: Agent,
}

impl Default for Source {
    fn default() -> Self {
        Self {
            navmesh: false,
            node: None,
            exclude: Vec::new(),
            scale: 1.0,
            z_up: false,
            generator: Generator::default(),
            agent: Agent::default(),
        }
    }
}

/// A navmesh generator.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Generator {
    /// The `rerecast` crate, on one grid over the whole level.
    Rerecast,
    /// The `oxidized_navigation` crate, which needs the feature of that name.
    Oxidized,
    /// Fine cells, in tiles outward from the seed.
    #[default]
    Tiled,
}

/// The size and abilities of the person that a navmesh is generated for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Agent {
    /// Metres kept from walls.
    pub radius: f64,
    /// Metres of headroom needed.
    pub height: f64,
    /// The highest step, in metres.
    pub climb: f64,
    /// The steepest slope, in radians.
    pub slope: f64,
}

impl Default for Agent {
    fn default() -> Self {
        Self {
            radius: 0.3,
            height: 1.8,
            climb: 0.4,
            slope: 0.8,
        }
    }
}

/// Another state of a level, such as one with its drawbridge up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Variant {
    /// Names the bake, `LEVEL.NAME.bake.ron`: letters, digits, `-` and `_`.
    pub name: String,
    /// Nodes of the level that this state lacks, with their children.
    #[serde(default)]
    pub hidden_nodes: Vec<String>,
}

impl Variant {
    /// A state of the level that lacks some nodes.
    pub fn new(name: impl Into<String>, hidden_nodes: Vec<String>) -> Self {
        let name = name.into();
        Self { name, hidden_nodes }
    }
}
