//! A level's walkable mesh, skeleton, visibility and routes, baked for redirected walking.
//!
//! A [`RawNavmesh`], however it was made, and a designer's [`Design`] go in. The [`Bake`] that
//! comes out holds a [`WalkableMesh`], which says where a person can walk, and a [`Skeleton`],
//! which says which ways they take. Units are metres and radians, Y is up, and a point on the plan
//! is (x, z). A [`Location`] is such a point together with its triangle, which tells storeys apart.
//! A [`Carver`] cuts [`Obstacle`]s into a bake while a game runs, and [`Link`]s join its pieces.
//!
//! ```
//! use glam::DVec3;
//! use redirect_map::{Bake, Design, RawNavmesh};
//!
//! // Two slabs that overlap in an L.
//! let mut navmesh = RawNavmesh::default();
//! for (x, z) in [(10.0, 2.0), (2.0, 8.0)] {
//!     let corners = [(0.0, 0.0), (x, 0.0), (x, z), (0.0, z)];
//!     navmesh.push_face(corners.map(|(x, z)| DVec3::new(x, 0.0, z)));
//! }
//! let design = Design::default();
//! let bake = Bake::build(&navmesh, &design)?;
//! assert_eq!(bake.mesh().vertices().len(), 6);
//! assert_eq!(bake.skeleton().edges().len(), 2);
//!
//! let loaded = Bake::from_bytes(bake.to_ron().as_bytes(), "corner.bake.ron")?;
//! assert!(!loaded.is_stale(&navmesh, &design));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bake;
mod boxes;
mod carve;
mod design;
mod error;
mod groups;
mod half_edge;
mod hint;
mod ids;
mod link;
mod mesh;
mod net;
mod obstacle;
mod outline;
mod plane;
mod point;
mod progress;
mod query;
mod queue;
mod raw;
mod repair;
mod route;
mod settings;
mod skeleton;
mod surface;
mod trace;
mod warning;

pub use bake::Bake;
pub use carve::Carver;
pub use design::{Agent, Design, DesignTarget, Generator, Source, Variant};
pub use error::BakeError;
pub use hint::Hint;
pub use ids::{EdgeId, NodeId, TriangleId, VertexId};
pub use link::{Crossing, Link, LinkKind};
pub use mesh::{Location, WalkableMesh, Wall};
pub use obstacle::{Obstacle, ObstacleError, ObstacleState, Shape};
pub use progress::Stage;
pub use query::{Hit, View, Visibility};
pub use raw::RawNavmesh;
pub use redirect_core::NoResetZone;
pub use repair::{Pieces, Repair, RepairKind, SeedCandidate};
pub use route::{DistanceField, Journey, Route, RouteError, Router};
pub use settings::BakeSettings;
pub use skeleton::{CornerArc, Skeleton, SkeletonEdge, SkeletonNode};
pub use warning::Warning;
