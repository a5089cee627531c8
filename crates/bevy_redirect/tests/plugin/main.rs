//! The plugin in headless apps.

mod bakes;
mod bounds;
mod locomotion;
#[cfg(feature = "people")]
mod people;
mod reflection;
mod resets;
mod rooms;
mod setup;
mod sharing;
mod support;
mod users;
#[cfg(feature = "simulated")]
mod village;
