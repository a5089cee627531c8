//! Walks a whole route, from standing to standing.

use glam::{DVec3, Vec3Swizzles};
use redirect_core::geometry::Polyline;
use redirect_core::{Pose, yaw_of};

use super::frame::{FRAME_TIME, is_stop};
use super::playback::Playback;
use super::search::{SPACING, Stretch, Track};
use super::{GraphError, MotionLibrary};
use crate::SettingError;
use crate::clip::{Clip, Posture};
use crate::signal::{lowest, mean};

const LONGEST_ROUTE: f64 = 5000.0;
/// A motion that stands more metres before the end has not followed the route.
const FALLING_SHORT: f64 = 1.5;
/// Frames that one increment may try.
const BUDGET: usize = 100_000;

/// How a motion is searched for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SynthesisSettings {
    /// Metres that each increment looks ahead, from 0.2 to 5. More follows the route better and
    /// takes longer.
    pub step_length: f64,
    /// The share of each increment that is kept, from 0.05 to 1. Less follows the route better
    /// and takes longer.
    pub use_rate: f64,
    /// Metres a second to prefer, or `None` for whatever follows the route best.
    pub pace: Option<f64>,
    /// Where the avatar stands at first, or `None` for the route's start, facing along it.
    pub start: Option<Pose>,
    /// Whether only the classes that suit the route ahead are searched.
    pub use_classes: bool,
}

impl Default for SynthesisSettings {
    fn default() -> Self {
        Self {
            step_length: 1.5,
            use_rate: 0.3,
            pace: None,
            start: None,
            use_classes: true,
        }
    }
}

impl SynthesisSettings {
    fn check(&self) -> Result<(), SettingError> {
        let Pose { position, yaw } = self.start.unwrap_or_default();
        SettingError::check("step_length", self.step_length, [0.2, 5.0])?;
        SettingError::check("use_rate", self.use_rate, [0.05, 1.0])?;
        SettingError::check("pace", self.pace.unwrap_or(0.0), [0.0, 10.0])?;
        [position.x, position.y, yaw]
            .into_iter()
            .try_for_each(|value| SettingError::check("start", value, [-1e9, 1e9]))
    }
}

/// A motion along a route.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Synthesis {
    /// The motion, in the route's coordinates and at its heights.
    pub clip: Clip,
    /// The root's mean distance from the route on the plan, in metres.
    pub mean_deviation: f64,
    /// Metres from where the avatar comes to stand to the route's end.
    pub end_miss: f64,
    /// How many frames the search tried.
    pub frames_tried: usize,
}

impl MotionLibrary {
    /// Finds a motion that follows a route of points in metres, from standing to standing.
    ///
    /// It knows no walls, so give the route some clearance. A route that is shorter than the
    /// clips' shortest start and stop is overshot.
    pub fn synthesise(
        &self,
        route: &[DVec3],
        settings: &SynthesisSettings,
    ) -> Result<Synthesis, GraphError> {
        settings.check()?;
        let line = Polyline::new(route.iter().copied());
        if !route.iter().all(|point| point.is_finite())
            || !(SPACING..=LONGEST_ROUTE).contains(&line.length())
        {
            return Err(GraphError::Route {
                longest: LONGEST_ROUTE,
            });
        }
        let mark = |i: usize| {
            (
                line.at(i as f64 * SPACING).xz(),
                line.direction(i as f64 * SPACING, 0.3),
            )
        };
        let track = Track {
            marks: (0..=(line.length() / SPACING) as usize).map(mark).collect(),
            end: line.length(),
        };
        let stretch = Stretch {
            track: &track,
            length: settings.step_length,
            use_rate: settings.use_rate,
            pace: settings.pace,
            classes: settings.use_classes.then_some(&*self.classes),
            budget: BUDGET,
        };
        let frames = &self.frames[..];
        let pose = settings
            .start
            .unwrap_or(Pose::new(track.marks[0].0, yaw_of(track.marks[0].1)));
        let start = self.best_start(&stretch, pose);
        let mut recording = Recording {
            library: self,
            line: &line,
            track: &track,
            progress: 0.0,
            postures: Vec::new(),
            deviations: Vec::new(),
        };
        let mut playback = Playback::new(start, pose);
        recording.take(&playback);

        let mut frames_tried = 0;
        // Even the slowest walk gets there in this many frames.
        let most_frames = ((line.length() / 0.1 + 30.0) / FRAME_TIME) as usize;
        while !is_stop(frames, playback.head()) && recording.postures.len() < most_frames {
            let head = playback.head_pose(frames);
            let ahead = head.position.distance(playback.pose.position);
            let found = stretch.search(
                frames,
                playback.head(),
                head,
                track.progress(recording.progress, head.position, ahead),
            );
            frames_tried += found.tried;
            found.queue(frames, &mut playback);
            while (playback.next_is_settled() || is_stop(frames, playback.head()))
                && playback.advance(frames)
            {
                recording.take(&playback);
            }
        }
        if !is_stop(frames, playback.head()) || recording.progress < line.length() - FALLING_SHORT {
            return Err(GraphError::Lost {
                at: line.at(recording.progress),
            });
        }
        Ok(Synthesis {
            mean_deviation: mean(recording.deviations),
            end_miss: playback.pose.position.distance(line.at(line.length()).xz()),
            frames_tried,
            clip: Clip {
                name: "synthesised walk".to_owned(),
                rig: self.rig().clone(),
                frame_time: FRAME_TIME,
                frames: recording.postures,
                notes: Vec::new(),
            },
        })
    }

    /// The standing frame from which a stretch is best begun.
    pub(super) fn best_start(&self, stretch: &Stretch, pose: Pose) -> usize {
        let cost = |&start: &usize| stretch.search(&self.frames, start, pose, 0.0).cost;
        lowest(self.starts.iter().copied(), cost).unwrap_or(self.starts[0])
    }
}

/// The frames that have been played.
struct Recording<'a> {
    library: &'a MotionLibrary,
    line: &'a Polyline,
    track: &'a Track,
    progress: f64,
    postures: Vec<Posture>,
    deviations: Vec<f64>,
}

impl Recording<'_> {
    fn take(&mut self, playback: &Playback) {
        let position = playback.pose.position;
        let moved = self
            .postures
            .last()
            .map_or(0.0, |last| last.root.xz().distance(position));
        self.progress = self.track.progress(self.progress, position, moved);
        let on_route = self.line.at(self.progress);
        let mut posture = Posture::default();
        playback.current.posture(&self.library.frames, &mut posture);
        posture.place(
            playback.pose.yaw,
            DVec3::new(position.x, on_route.y, position.y),
        );
        self.postures.push(posture);
        self.deviations.push(position.distance(on_route.xz()));
    }
}
