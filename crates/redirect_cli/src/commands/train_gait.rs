//! `redirect train-gait`: motion clips go in, a model of their steps comes out.

use std::path::PathBuf;

use redirect_people::GaitModel;

use crate::clips::ClipOptions;
use crate::{Error, output};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: ClipOptions,
    /// Where to save the model, such as NAME.gait.ron
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Where the clips are from, to be kept in the model's file
    #[arg(long, value_name = "TEXT", default_value = "")]
    credit: String,
}

pub fn run(args: Args) -> Result<(), Error> {
    let destination = args.output.display();
    let is_clip = args
        .output
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("bvh"));
    if is_clip || args.input.clips.contains(&args.output) {
        return Err(Error::new(format!(
            "{destination} is the name of a clip; save the model under another, such as NAME.gait.ron"
        )));
    }
    let clips = args.input.load()?;
    for clip in &clips {
        let notes: String = clip
            .notes()
            .iter()
            .map(|note| format!("; {note}"))
            .collect();
        output::note(format_args!(
            "{}: {} steps{notes}",
            clip.name(),
            clip.steps().len()
        ));
    }
    let model = GaitModel::fit(&clips, &args.credit)?;
    model.save(&args.output)?;
    output::note(format_args!(
        "saved {destination}: {} steps at a median {:.2} m/s; {} components explain {:.1}% of their variance",
        model.step_count(),
        model.pace().median,
        model.component_count(),
        100.0 * model.explained_variance()
    ));
    Ok(())
}
