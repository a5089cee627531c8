//! Generates the sample village, its design and its bakes: `cargo run -p redirect_village`.
//!
//! The village is ordinary geometry, and its navmesh is generated like any other level's. `layout`
//! says what stands where, `parts` how each thing looks, and `glb` writes the file.

mod canvas;
mod glb;
mod layout;
mod palette;
mod parts;

use std::error::Error;
use std::path::{Path, PathBuf};

use redirect_import::Level;
use redirect_map::{Bake, Design};

const LEVEL: &str = "village.glb";

/// The repository's `assets` folder.
pub fn assets_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../assets")
}

/// A file's name and content.
pub type File = (PathBuf, Vec<u8>);

/// The level, its design, and a bake for each of its states. They are the same on every run.
pub fn files() -> Result<Vec<File>, Box<dyn Error>> {
    let glb = glb::write("Village", &layout::village());
    let level = Level::from_bytes(&glb, LEVEL)?;
    let design = layout::design();
    let mut files = vec![
        (LEVEL.into(), glb),
        (Design::path_beside(LEVEL), design.to_ron().into_bytes()),
    ];
    for variant in [None].into_iter().chain(design.variants.iter().map(Some)) {
        let bake = Bake::build(level.floor(&design, variant)?.navmesh(), &design)?;
        let name = Bake::path_beside(LEVEL, variant.map(|variant| variant.name.as_str()));
        files.push((name, bake.to_ron().into_bytes()));
    }
    Ok(files)
}
