//! `redirect animate`: motion clips and a walk go in, a clip that follows the walk comes out.

use std::path::{Path, PathBuf};

use glam::{DVec3, Vec3Swizzles};
use redirect_core::Walk;
use redirect_files::write_atomic;
use redirect_people::{Clip, MotionLibrary, SynthesisSettings};

use crate::clips::ClipOptions;
use crate::walk::WalkOptions;
use crate::{Error, output};

/// Metres a second that feet slide, above the clips' own, at which it shows.
const SKATING: f64 = 0.1;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: ClipOptions,
    /// The walk, with the columns t,x,z and optionally y and track, or a head log
    #[arg(long, value_name = "CSV")]
    walk: PathBuf,
    /// Which of the file's tracks to follow [default: the first]
    #[arg(long, value_name = "NAME")]
    track: Option<String>,
    /// Follow the path alone, at the clips' own pace, from standing to standing
    #[arg(long)]
    own_pace: bool,
    /// Where to save the clip, in metres and the walk's coordinates
    #[arg(short, long, value_name = "BVH")]
    output: PathBuf,
    #[command(flatten)]
    walk_options: WalkOptions,
}

pub fn run(args: Args) -> Result<(), Error> {
    let (walk, mut clips) = (args.walk()?, args.input.load()?);
    let inputs = clips
        .iter()
        .map(|clip| Path::new(clip.name()))
        .chain([&*args.walk]);
    output::refuse_to_overwrite(&args.output, &Vec::from_iter(inputs))?;
    let library = MotionLibrary::build(&clips)?;
    if let [first, ..] = library.left_out() {
        let count = library.left_out().len();
        output::note(format_args!(
            "left out: {count} clips of other figures, such as {first}"
        ));
    }
    clips.retain(|clip| !library.left_out().iter().any(|name| name == clip.name()));

    let (clip, deviation) = if args.own_pace {
        let point = |sample: &redirect_core::WalkSample| {
            DVec3::new(
                sample.position.x,
                sample.y.unwrap_or(0.0),
                sample.position.y,
            )
        };
        let route: Vec<_> = walk.samples().iter().map(point).collect();
        let motion = library.synthesise(&route, &SynthesisSettings::default())?;
        (motion.clip, motion.mean_deviation)
    } else {
        let clip = library.follow(&walk)?;
        let deviation = mean_deviation(&clip, &walk);
        (clip, deviation)
    };
    let clip = clip.with_planted_feet();
    write_atomic(&args.output, clip.to_bvh())?;

    let seconds: f64 = clips.iter().map(Clip::duration).sum();
    let own_slide = clips
        .iter()
        .map(|clip| clip.foot_slide() * clip.duration() / seconds)
        .sum::<f64>();
    let slide = clip.foot_slide();
    output::note(format_args!(
        "saved {}: {:.1} s, {deviation:.3} m from the walk on average; the feet slide {:.1} mm/s, and in the clips {:.1} mm/s",
        args.output.display(),
        clip.duration(),
        1e3 * slide,
        1e3 * own_slide,
    ));
    if slide > own_slide + SKATING {
        output::note(
            "warning: the walk is faster or turns tighter than the clips can; add such clips, or give --own-pace",
        );
    }
    Ok(())
}

impl Args {
    fn walk(&self) -> Result<Walk, Error> {
        let (mut walks, file) = (self.walk_options.read(&self.walk)?, self.walk.display());
        let (count, first) = (walks.len(), walks[0].track().to_owned());
        if self.track.is_none() && count > 1 {
            output::note(format_args!(
                "{file} has {count} tracks; following `{first}`, as --track names no other"
            ));
        }
        let wanted = self.track.as_ref().unwrap_or(&first);
        let index = walks.iter().position(|walk| walk.track() == wanted);
        let missing = || {
            Error::new(format!(
                "{file} has no track `{wanted}`; its first is `{first}`"
            ))
        };
        Ok(walks.swap_remove(index.ok_or_else(missing)?))
    }
}

/// Metres on the plan between the root and the walker at the same moment.
fn mean_deviation(clip: &Clip, walk: &Walk) -> f64 {
    let gaps = clip.frames().iter().enumerate().map(|(frame, posture)| {
        let t = walk.start_time() + frame as f64 * clip.frame_time();
        posture.root.xz().distance(walk.at(t).position)
    });
    gaps.sum::<f64>() / clip.frames().len() as f64
}
