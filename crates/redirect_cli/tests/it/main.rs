//! Runs the built command as a user would.

mod bake;
mod footsteps;
mod live;
mod obstacles;
mod other_tools;
mod people;
mod predict;
mod queries;
mod resets;
mod simulate;
mod support;
mod together;
