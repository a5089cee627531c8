//! Motion graphs: clips joined at their similar frames, so that a few seconds of walking go on
//! for ever and in any direction.

mod classes;
mod following;
mod frame;
mod playback;
mod player;
mod prune;
mod search;
mod synthesis;
mod transitions;

use std::fmt;
use std::sync::{Arc, OnceLock};

use glam::DVec3;

pub use frame::MotionClass;
pub use player::Player;
pub use synthesis::{Synthesis, SynthesisSettings};

use crate::clip::{Clip, Rig};
use crate::signal::lowest;
use classes::Classes;
use frame::Frame;

/// Every frame is compared with every other, so more would take minutes.
const MOST_SECONDS: f64 = 600.0;
/// How far apart two frames may be to be blended, as a share of a leg's length. A looser limit is
/// only used if the tighter one leaves the graph without a start, a cycle or a stop.
const LIMITS: [f64; 3] = [0.06, 0.09, 0.13];

/// Why a motion graph could not be built or followed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// No clips were given.
    #[error("there are no clips; give a start, a stop and some walking")]
    NoClips,
    /// The clips are too long to compare.
    #[error(
        "the clips last {seconds:.0} s, and a motion graph takes {MOST_SECONDS} s at most; leave some out"
    )]
    TooLong {
        /// Their total length.
        seconds: f64,
    },
    /// No walking leads back to itself.
    #[error(
        "no two steps of the clips are alike enough to repeat; add a clip with at least four even steps"
    )]
    NoCycle,
    /// No clip sets off into the walking.
    #[error(
        "no clip sets off from standing into the others' walk; add one that begins standing still"
    )]
    NoStart,
    /// No clip comes to a stand from the walking.
    #[error("no clip comes to a stand from the others' walk; add one that ends standing still")]
    NoStop,
    /// A setting is out of its range.
    #[error(transparent)]
    Setting(#[from] crate::SettingError),
    /// The route has no length, is too long, or is not finite.
    #[error("a route needs finite points and a length from 0.05 to {longest} m")]
    Route {
        /// The limit in metres.
        longest: f64,
    },
    /// The clips cannot follow the route.
    #[error(
        "the clips cannot follow the route near {at:.2}; round its corners, or add clips that turn"
    )]
    Lost {
        /// How far they got.
        at: DVec3,
    },
    /// The walk is too short or too long to make a clip of.
    #[error(
        "the walk lasts {seconds:.1} s, and a clip may last from 0.1 to {longest} s; cut it, or give `t` in seconds"
    )]
    WalkDuration {
        /// Its length.
        seconds: f64,
        /// The limit.
        longest: f64,
    },
}

/// Clips of one figure, sorted into classes and joined into a motion graph. Clones share the data.
#[derive(Clone)]
pub struct MotionLibrary {
    rig: Arc<Rig>,
    frames: Arc<[Frame]>,
    /// The standing frames that walking begins with. There is at least one.
    starts: Arc<[usize]>,
    /// The most upright of the standing frames.
    rest: usize,
    classes: Arc<Classes>,
    left_out: Arc<[String]>,
}

impl MotionLibrary {
    /// Builds the graph. The clips need a start, a stop, and walking that turns both ways.
    ///
    /// Clips of different figures do not blend, so it takes the figure with the most clips;
    /// [`MotionLibrary::left_out`] names the others.
    pub fn build(clips: &[Clip]) -> Result<Self, GraphError> {
        let company = |clip: &&Clip| {
            clips
                .iter()
                .filter(|other| other.rig.matches(&clip.rig))
                .count()
        };
        let rig = &clips
            .iter()
            .rev()
            .max_by_key(company)
            .ok_or(GraphError::NoClips)?
            .rig;
        let (used, left_out): (Vec<&Clip>, Vec<&Clip>) =
            clips.iter().partition(|clip| clip.rig.matches(rig));
        let seconds = used.iter().map(|clip| clip.duration()).sum();
        if seconds > MOST_SECONDS {
            return Err(GraphError::TooLong { seconds });
        }
        let mut frames = Vec::new();
        used.iter()
            .for_each(|clip| frame::append(clip, &mut frames));
        let classes = Classes::sort(&mut frames);
        let mut starts = Err(GraphError::NoCycle);
        for limit in LIMITS {
            let matches = transitions::matches(rig, &frames, limit);
            transitions::link(&mut frames, &matches);
            starts = prune::prune(&mut frames);
            if starts.is_ok() {
                break;
            }
        }
        let standing = (0..frames.len())
            .filter(|&i| frame::is_start(&frames, i) || frame::is_stop(&frames, i));
        Ok(Self {
            rest: lowest(standing, |&i| -frames[i].posture.root.y).unwrap_or(0),
            rig: Arc::new(rig.clone()),
            frames: frames.into(),
            starts: starts?.into(),
            classes: Arc::new(classes),
            left_out: left_out.iter().map(|clip| clip.name.clone()).collect(),
        })
    }

    /// The graph of [`Clip::synthetic`], which needs no files. It is built on first use.
    pub fn synthetic() -> Self {
        static LIBRARY: OnceLock<MotionLibrary> = OnceLock::new();
        let build =
            || Self::build(&Clip::synthetic()).expect("the synthetic clips start, repeat and stop");
        LIBRARY.get_or_init(build).clone()
    }

    /// The joints that its motions move.
    pub fn rig(&self) -> &Rig {
        &self.rig
    }

    /// The names of the clips that were of another figure.
    pub fn left_out(&self) -> &[String] {
        &self.left_out
    }

    /// The classes that have frames, each with its seconds of motion that are no dead end.
    pub fn classes(&self) -> Vec<(MotionClass, f64)> {
        let seconds = |class| {
            let frames = self
                .frames
                .iter()
                .filter(|frame| frame.class == class && frame.to_stop.is_finite());
            (class, frames.count() as f64 * frame::FRAME_TIME)
        };
        MotionClass::ALL
            .into_iter()
            .map(seconds)
            .filter(|&(_, seconds)| seconds > 0.0)
            .collect()
    }

    /// How alike the gaits of two classes are: 1 for equal, and 0 if one has no clip.
    pub fn similarity(&self, a: MotionClass, b: MotionClass) -> f64 {
        self.classes.similarity(a, b)
    }

    /// How many transitions join the clips.
    pub fn transition_count(&self) -> usize {
        self.frames
            .iter()
            .map(|frame| frame.transitions.len())
            .sum()
    }
}

impl fmt::Debug for MotionLibrary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MotionLibrary")
            .field("joints", &self.rig.joints.len())
            .field("classes", &self.classes())
            .field("transitions", &self.transition_count())
            .finish_non_exhaustive()
    }
}
