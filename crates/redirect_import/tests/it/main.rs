//! Level files in, navmeshes out.

mod choosing;
#[cfg(all(feature = "draco", feature = "meshopt"))]
mod compression;
mod corpus;
mod fuzz;
mod generate;
mod gltf;
mod hints;
mod level;
#[path = "../../../redirect_files/tests/it/mutation.rs"]
mod mutation;
mod obj;
#[cfg(feature = "oxidized_navigation")]
mod oxidized;
mod passages;
mod railings;
mod reference_encoders;
mod reversed;
mod rounding;
mod scenes;
mod seeds;
mod support;
mod tiles;
