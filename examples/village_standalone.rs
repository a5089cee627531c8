//! The village on a standalone headset, as an Android library. See `docs/headsets.md`.
//!
//! `cargo run --example village_xr -- --standalone` runs the same app on a computer.

use bevy::prelude::*;

#[bevy_main]
fn main() {
    match redirect_examples::headset::standalone() {
        Ok(mut app) => _ = app.run(),
        Err(error) => error!("{error}"),
    }
}
