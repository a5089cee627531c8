//! `redirect learn`: the habits of a level's users, from their recorded walks.

use std::path::PathBuf;

use redirect_core::Walk;
use redirect_predict::Learned;

use crate::level::LevelOptions;
use crate::walk::WalkOptions;
use crate::{Error, output};

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved, or a level
    bake: PathBuf,
    /// Walks, with the columns t,x,z and optionally y and track, or head logs
    #[arg(required = true, value_name = "WALK")]
    walks: Vec<PathBuf>,
    /// Where to save what was learned, usually NAME.learned.ron
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    level: LevelOptions,
    #[command(flatten)]
    walk_options: WalkOptions,
}

pub fn run(args: Args) -> Result<(), Error> {
    let inputs: Vec<_> = args
        .walks
        .iter()
        .chain([&args.bake])
        .map(PathBuf::as_path)
        .collect();
    output::refuse_to_overwrite(&args.output, &inputs)?;
    let bake = args.level.open(&args.bake)?;
    let mut walks = Vec::new();
    for path in &args.walks {
        walks.extend(args.walk_options.read(path)?);
    }
    let learned = Learned::from_walks(&bake, &walks);
    if learned.metres() == 0.0 {
        return Err(Error::new(format!(
            "no walk goes 2 m on the mesh of {}; check that the walks belong to this level, and are in metres",
            args.bake.display(),
        )));
    }
    learned.save(&args.output)?;
    output::note(format_args!(
        "learned from {:.0} m of the {:.0} m in {} walks, and saved {}",
        learned.metres(),
        walks.iter().map(Walk::length).sum::<f64>(),
        walks.len(),
        args.output.display(),
    ));
    for (name, visits) in learned.visits() {
        output::note(format_args!("visits to {name}: {visits}"));
    }
    Ok(())
}
