use glam::DVec3;
use redirect_files::FileError;
use redirect_map::BakeError;

pub(crate) const MAX_TRIANGLES: usize = 10_000_000;
pub(crate) const MAX_VERTICES: usize = 30_000_000;

/// Why a level could not be read, or gave no navmesh.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ImportError {
    /// The file could not be read, or its content is wrong.
    #[error(transparent)]
    File(#[from] FileError),
    /// A node has a vertex that is not finite, or an index past its vertices.
    #[error("node `{name}` has {problem}; repair or remove it")]
    BrokenNode {
        /// The node.
        name: String,
        /// What it has.
        problem: &'static str,
    },
    /// The level is past [`Level::MAX_TRIANGLES`](crate::Level::MAX_TRIANGLES) or
    /// [`Level::MAX_VERTICES`](crate::Level::MAX_VERTICES).
    #[error(
        "the level is past the limit of {} triangles or {} vertices; export its collision \
        geometry or its navmesh alone",
        MAX_TRIANGLES,
        MAX_VERTICES
    )]
    TooManyTriangles,
    /// The design names a node that the level lacks.
    #[error("the level has no node `{name}` with faces in it; {}", choices(known))]
    UnknownNode {
        /// The name asked for.
        name: String,
        /// The names that the level has.
        known: Vec<String>,
    },
    /// No face is left to make a navmesh of.
    #[error(
        "no faces are left; check the chosen node, the excluded ones, and those that the file or the variant hides"
    )]
    Empty,
    /// The scale or the agent's size makes no sense.
    #[error("{setting} is {value}; it must be from {least} to {most}")]
    BadSetting {
        /// Which setting.
        setting: &'static str,
        /// Its value.
        value: f64,
        /// The least that it may be.
        least: f64,
        /// The most that it may be.
        most: f64,
    },
    /// The geometry is more than a generator takes.
    #[error("the geometry spans {:.0} × {:.0} × {:.0} m, too much to generate a navmesh for; if it \
        is in centimetres use `--scale 0.01` (0.0254 for inches, 0.001 for millimetres), if it is a \
        navmesh use `--navmesh`, or else give a `--seed`, \
        and leave the backdrop out with `--exclude`", size.x, size.y, size.z)]
    TooLarge {
        /// Its extent in metres.
        size: DVec3,
    },
    /// The generator found no floor that a person fits on.
    #[error("the geometry, {:.2} × {:.2} × {:.2} m, has no floor that a person fits on; check \
        `--scale`, `--z-up` and the agent's size, or use `--navmesh` if it is a navmesh",
        size.x, size.y, size.z)]
    NothingWalkable {
        /// Its extent in metres.
        size: DVec3,
    },
    /// The generator gave up.
    #[error("the navmesh generator failed ({reason}); try another agent radius or generator")]
    GeneratorFailed {
        /// What the generator said.
        reason: String,
    },
    /// The generator was not compiled in.
    #[error(
        "this build lacks that generator; build with `--features oxidized_navigation`, or \
        use the default one"
    )]
    GeneratorMissing,
    /// The seed is nowhere near a floor.
    #[error("the seed at {} is {:.1} m from any floor; put it on one, for example with `--seed {}`",
        point(*seed), seed.distance(*nearest), point(*nearest))]
    SeedOffFloor {
        /// The seed, in metres.
        seed: DVec3,
        /// The nearest point of a floor.
        nearest: DVec3,
    },
    /// The design or a ready navmesh is one that a bake refuses.
    #[error(transparent)]
    Bake(#[from] BakeError),
    /// The progress callback asked to stop.
    #[error("finding the floor was cancelled")]
    Cancelled,
}

impl ImportError {
    /// The point of the level that the error is about, in metres, if it has one.
    pub fn place(&self) -> Option<DVec3> {
        match self {
            Self::SeedOffFloor { seed, .. } => Some(*seed),
            Self::Bake(error) => error.place(),
            _ => None,
        }
    }
}

fn point(DVec3 { x, y, z }: DVec3) -> String {
    format!("{x:.2},{y:.2},{z:.2}")
}

fn choices(known: &[String]) -> String {
    const MOST: usize = 12;
    match known.len() {
        0 => "none of its nodes has a name".to_owned(),
        1..=MOST => format!("choose from: {}", known.join(", ")),
        all => format!(
            "choose from: {} and {} more",
            known[..MOST].join(", "),
            all - MOST
        ),
    }
}
