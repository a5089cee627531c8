//! Motion clips, and reading them from BVH.

mod anatomy;
mod bvh;
mod contacts;
mod error;
mod mend;
mod planting;
mod rig;

use std::path::{Path, PathBuf};

use glam::Vec3Swizzles;
use redirect_core::Pose;

pub use contacts::Contact;
pub use error::{ClipError, ClipNote};
pub(crate) use rig::Leg;
pub use rig::{Joint, Posture, Rig, Side};

use crate::signal::{blur, quantile, unwrap_angles};
use anatomy::Anatomy;
use bvh::Bvh;

/// Metres from hip to ankle that a given scale may lead to.
const POSSIBLE_LEGS: std::ops::Range<f64> = 0.25..2.0;

/// A body's motion at a steady frame rate, in metres, with Y up and the floor at 0.
/// It has at least two frames.
#[derive(Clone, Debug, PartialEq)]
pub struct Clip {
    pub(crate) name: String,
    pub(crate) rig: Rig,
    pub(crate) frame_time: f64,
    pub(crate) frames: Vec<Posture>,
    pub(crate) notes: Vec<ClipNote>,
}

impl Clip {
    /// Reads a BVH file. `scale` is the metres that one of its units stands for; without it, the
    /// length of the legs decides.
    pub fn load(path: impl AsRef<Path>, scale: Option<f64>) -> Result<Self, ClipError> {
        let path = path.as_ref();
        Self::parse(
            &redirect_files::read_text(path)?,
            &path.display().to_string(),
            scale,
        )
    }

    /// Reads every `.bvh` file of a folder, in order of name.
    pub fn load_folder(
        folder: impl AsRef<Path>,
        scale: Option<f64>,
    ) -> Result<Vec<Self>, ClipError> {
        let folder = folder.as_ref();
        let error = |problem: String| ClipError::Folder {
            name: folder.display().to_string(),
            problem,
        };
        let listed = std::fs::read_dir(folder)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut paths: Vec<PathBuf> = listed.map_err(|cause| error(cause.to_string()))?;
        paths.retain(|path| {
            // macOS leaves a hidden twin of each file on foreign disks.
            let hidden = path
                .file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
            !hidden
                && path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("bvh"))
        });
        if paths.is_empty() {
            return Err(error("it holds no clips".to_owned()));
        }
        paths.sort();
        paths.iter().map(|path| Self::load(path, scale)).collect()
    }

    /// Reads the text of a BVH file, as [`Clip::load`] does. `name` is used in messages.
    pub fn parse(text: &str, name: &str, scale: Option<f64>) -> Result<Self, ClipError> {
        let bvh = Bvh::parse(text, name)?;
        let name = name.to_owned();
        let Some(anatomy) = Anatomy::of(&bvh) else {
            return Err(ClipError::NoLegs { name });
        };
        let mut notes = Vec::new();
        let scale = scale.unwrap_or_else(|| {
            let (scale, note) = anatomy.guess_scale();
            notes.push(note);
            scale
        });
        let leg_length = anatomy.leg_length() * scale;
        if !POSSIBLE_LEGS.contains(&leg_length) {
            return Err(ClipError::Scale {
                name,
                scale,
                leg_length,
            });
        }
        let (declared, found) = (bvh.declared_frames, bvh.rows.len());
        notes.extend((declared != found).then_some(ClipNote::FrameCount { declared, found }));

        let rig = anatomy.rig(scale);
        let postures = bvh
            .rows
            .iter()
            .map(|row| Some(anatomy.posture(&bvh, row.as_ref()?, scale)));
        let frames = match mend::mend(&rig, postures.collect(), bvh.frame_time, &mut notes) {
            Ok(frames) => frames,
            Err(broken) => {
                return Err(ClipError::Broken {
                    name,
                    broken,
                    frames: found,
                });
            }
        };
        let mut clip = Self {
            name,
            rig,
            frame_time: bvh.frame_time,
            frames,
            notes,
        };
        clip.stand_on_floor();
        Ok(clip)
    }

    /// The clip as the text of a BVH file, in metres.
    pub fn to_bvh(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = bvh::write(self, &mut text);
        text
    }

    /// The file's name, or a description that begins with "synthetic" for a generated clip.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The joints that move.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// Seconds from one frame to the next.
    pub fn frame_time(&self) -> f64 {
        self.frame_time
    }

    /// The body in each frame.
    pub fn frames(&self) -> &[Posture] {
        &self.frames
    }

    /// What was mended or assumed in reading it.
    pub fn notes(&self) -> &[ClipNote] {
        &self.notes
    }

    /// Seconds from the first frame to the last.
    pub fn duration(&self) -> f64 {
        (self.frames.len() - 1) as f64 * self.frame_time
    }

    /// The body at a time in seconds, between frames too. Times outside give the nearest end.
    pub fn posture_at(&self, seconds: f64) -> Posture {
        let last = self.frames.len() - 1;
        let at = (seconds / self.frame_time).max(0.0).min(last as f64);
        self.frames[at as usize].mixed(&self.frames[(at as usize + 1).min(last)], at.fract())
    }

    /// The root's place on the floor and the way that the hips face, in each frame. The yaw is
    /// continuous, and smoothed so that the hips' swing with each step is mostly left out.
    pub fn track(&self) -> Vec<Pose> {
        let heading = |frame| self.rig.heading(&self.rig.positions(frame));
        let mut yaws: Vec<f64> = self.frames.iter().map(heading).collect();
        unwrap_angles(&mut yaws);
        let yaws = blur(&yaws, 0.15 / self.frame_time);
        self.frames
            .iter()
            .zip(yaws)
            .map(|(frame, yaw)| Pose::new(frame.root.xz(), yaw))
            .collect()
    }

    pub(crate) fn resampled(&self, frame_time: f64) -> Self {
        let intervals = ((self.duration() / frame_time + 1e-3) as usize).max(1);
        Self {
            name: self.name.clone(),
            rig: self.rig.clone(),
            frame_time,
            frames: (0..=intervals)
                .map(|i| self.posture_at(i as f64 * frame_time))
                .collect(),
            notes: self.notes.clone(),
        }
    }

    /// Capture floors lie a few centimetres off, so each clip's own toes say where it is.
    fn stand_on_floor(&mut self) {
        /// Metres from the floor up to the joint of a planted toe.
        const TOE_HEIGHT: f64 = 0.02;
        let soles = self.sole_tracks();
        let lowest = |i: usize| {
            soles
                .iter()
                .map(|track| track[i].y)
                .fold(f64::INFINITY, f64::min)
        };
        let floor = quantile((0..self.frames.len()).map(lowest), 0.3) - TOE_HEIGHT;
        for frame in &mut self.frames {
            frame.root.y -= floor;
        }
    }
}
