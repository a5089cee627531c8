//! Turns level files and generated navmeshes into raw navmeshes for redirected walking.
//!
//! A [`Level`] is named triangles, from a glTF, GLB or OBJ file or from a live scene.
//! [`Level::floor`] takes them as a ready navmesh or generates one from them, as the design's
//! [`Source`](redirect_map::Source) says, and chooses the piece to bake. A navmesh that the engine
//! has generated already goes through
//! [`from_rerecast`] or, with the `oxidized_navigation` feature, `from_oxidized`.
//!
//! The default features `draco` and `meshopt` read glTF that is compressed in those ways.
//!
//! ```
//! use redirect_import::Level;
//! use redirect_map::{Bake, Design};
//!
//! let floor = "v 0 0 0\nv 0 0 6\nv 10 0 6\nv 10 0 0\nf 1 2 3 4\n";
//! let level = Level::from_bytes(floor.as_bytes(), "floor.obj")?;
//! let design = Design::default();
//! let bake = Bake::build(level.floor(&design, None)?.navmesh(), &design)?;
//! // The navmesh keeps a person's radius from the edge.
//! assert!((45.0..55.0).contains(&bake.mesh().area()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod convex;
mod error;
mod floor;
mod generate;
mod geometry;
mod gltf;
mod level;
mod mesh;
mod node;
mod obj;
#[cfg(feature = "oxidized_navigation")]
mod oxidized_tiles;
mod polygon;
mod progress;
mod rerecast_mesh;
mod triangle;

pub use error::ImportError;
pub use floor::{Floor, FloorFinder, Gap, GapKind, Piece, PieceKind};
pub use gltf::BevyDifference;
pub use level::Level;
pub use node::{Node, source_transform};
#[cfg(feature = "oxidized_navigation")]
pub use oxidized_tiles::from_oxidized;
pub use progress::FloorProgress;
pub use rerecast_mesh::from_rerecast;
