//! The plugin in headless apps.

mod bakes;
mod bounds;
mod floors;
mod gltf;
mod islands;
mod locomotion;
mod obstacles;
#[cfg(feature = "people")]
mod people;
mod rebakes;
mod reflection;
mod resets;
mod rooms;
mod setup;
mod sharing;
mod support;
mod users;
#[cfg(feature = "simulated")]
mod village;
