//! Tests of the crate's public interface.

#[path = "../support/census.rs"]
mod census;
#[path = "../support/encounters.rs"]
mod encounters;
#[path = "../../../redirect_map/tests/support/levels.rs"]
mod levels;

mod avatars;
mod clips;
mod crowds;
mod following;
mod footsteps;
mod gait;
mod stepping_aside;
mod support;
