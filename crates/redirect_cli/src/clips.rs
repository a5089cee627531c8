//! Motion clips and gaits, as the commands take them.

use std::path::{Path, PathBuf};

use redirect_people::{Clip, GaitModel};

use crate::{Error, values};

#[derive(clap::Args)]
pub struct ClipOptions {
    /// BVH files of people walking, or folders of them
    #[arg(required = true, value_name = "BVH")]
    pub clips: Vec<PathBuf>,
    /// Metres that one unit of the clips stands for [default: going by the length of the legs]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    scale: Option<f64>,
}

impl ClipOptions {
    pub fn load(&self) -> Result<Vec<Clip>, Error> {
        let mut clips = Vec::new();
        for path in &self.clips {
            if path.is_dir() {
                clips.extend(Clip::load_folder(path, self.scale)?);
            } else {
                clips.push(Clip::load(path, self.scale)?);
            }
        }
        Ok(clips)
    }
}

/// The gait of a file, or without one the gait that is built in.
pub fn load_gait(path: Option<&Path>) -> Result<GaitModel, Error> {
    Ok(path.map_or(Ok(GaitModel::shipped()), GaitModel::load)?)
}
