//! Level files in, navmeshes out.

mod choosing;
mod compression;
mod corpus;
mod fuzz;
mod generate;
mod gltf;
mod level;
#[path = "../../../redirect_files/tests/it/mutation.rs"]
mod mutation;
mod obj;
#[cfg(feature = "oxidized_navigation")]
mod oxidized;
mod passages;
mod scenes;
mod support;
mod tiles;
