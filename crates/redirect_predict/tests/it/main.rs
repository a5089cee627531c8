//! Tests of prediction through its public interface.

mod changing;
mod forecasts;
mod graph;
mod learning;
#[path = "../../../redirect_map/tests/support/levels.rs"]
mod levels;
mod model;
mod support;
mod targets;
mod tracking;
