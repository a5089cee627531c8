//! From a path on the command line to a bake.

use std::ops::ControlFlow;
use std::path::Path;

use glam::DVec3;
use indicatif::ProgressBar;
use redirect_import::{Floor, FloorFinder, Level};
use redirect_map::{Bake, Design, Generator, Warning};

use crate::{Error, output, values};

/// How to read a level. Each option overrides the `.redirect.ron` beside it.
#[derive(Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Level")]
pub struct LevelOptions {
    /// The level already is a navmesh
    #[arg(long)]
    navmesh: bool,
    /// Take only this node (an OBJ object or group) and its children
    #[arg(long, value_name = "NAME")]
    node: Option<String>,
    /// Leave out the nodes of this name, in which * and ? are wildcards; may be repeated
    #[arg(long, value_name = "NAME")]
    exclude: Vec<String>,
    /// What turns geometry into a navmesh [default: tiled]
    #[arg(long, value_enum, conflicts_with = "navmesh")]
    generator: Option<GeneratorName>,
    /// A point, in metres after scaling, on the piece to bake [default: where people would walk]
    #[arg(long, value_name = "X,Y,Z", value_parser = values::numbers::<3>)]
    seed: Option<[f64; 3]>,
    /// Metres for each unit of the level: 0.01 for centimetres, 0.0254 for inches [default: 1]
    #[arg(long, value_name = "S", value_parser = values::positive)]
    scale: Option<f64>,
    /// The level has Z up
    #[arg(long)]
    z_up: bool,
    /// Do not simplify the outline
    #[arg(long)]
    exact: bool,
    /// Take this variant of the level's design
    #[arg(long, value_name = "NAME")]
    pub variant: Option<String>,
    /// Metres that a generated navmesh keeps from walls [default: 0.3]
    #[arg(long, value_name = "M", value_parser = values::positive, conflicts_with = "navmesh")]
    agent_radius: Option<f64>,
    /// Metres of headroom that a person needs [default: 1.8]
    #[arg(long, value_name = "M", value_parser = values::positive, conflicts_with = "navmesh")]
    agent_height: Option<f64>,
    /// The highest step, in metres [default: 0.4]
    #[arg(long, value_name = "M", value_parser = values::finite, conflicts_with = "navmesh")]
    agent_climb: Option<f64>,
    /// The steepest slope, in radians [default: 0.8]
    #[arg(long, value_name = "RAD", value_parser = values::positive, conflicts_with = "navmesh")]
    agent_slope: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum GeneratorName {
    Tiled,
    Rerecast,
    Oxidized,
}

impl LevelOptions {
    /// Loads a bake, or bakes a level in memory, whichever the path's extension names.
    pub fn open(&self, path: &Path) -> Result<Bake, Error> {
        if Level::has_known_extension(path) {
            self.bake(path)
        } else if *self == Self::default() {
            load_bake(path)
        } else {
            let path = path.display();
            Err(Error::new(format!(
                "{path} is no glTF, GLB or OBJ level, so the level options would have no \
                 effect; name the level, or leave them out"
            )))
        }
    }

    /// Bakes a level with the design beside it, and prints what was chosen and any warnings.
    pub fn bake(&self, path: &Path) -> Result<Bake, Error> {
        let level = Level::load(path)?;
        let design = self.design(path)?;
        let variant = self.variant.as_ref().map(|name| {
            let found = design.variants.iter().find(|variant| variant.name == *name);
            found.ok_or_else(|| unknown_variant(name, path, &design))
        });
        let in_level =
            |error: &dyn std::fmt::Display| Error::new(format!("{}: {error}", path.display()));
        for difference in level.bevy_differences() {
            output::note(format_args!("warning: {difference}"));
        }
        // The bake judges a ready navmesh itself, but never sees the geometry of a generated one.
        let hint = (!design.source.navmesh)
            .then(|| level.hint(&design.source))
            .flatten();
        if let Some(hint) = hint {
            output::note(format_args!("warning: {hint}"));
        }
        // It draws only on a terminal, and clears itself when dropped.
        let spinner = ProgressBar::new_spinner();
        let show = |step: &dyn std::fmt::Display| {
            spinner.set_message(step.to_string());
            ControlFlow::Continue(())
        };
        let floor =
            FloorFinder::default().find(&level, &design, variant.transpose()?, &mut |step| {
                show(&step)
            });
        let floor = floor.map_err(|error| in_level(&error))?;
        spinner.suspend(|| describe(&floor));
        let bake = Bake::build_with(floor.navmesh(), &design, &mut |stage| show(&stage));
        let bake = bake.map_err(|error| in_level(&error))?;
        drop(spinner);
        let is_news =
            |warning: &&Warning| !(hint.is_some() && matches!(warning, Warning::Misread(_)));
        for warning in bake.warnings().iter().filter(is_news) {
            output::note(format_args!("warning: {warning}"));
        }
        Ok(bake)
    }

    fn design(&self, level: &Path) -> Result<Design, Error> {
        let mut design = match Design::load(Design::path_beside(level)) {
            Err(error) if error.is_not_found() => Design::default(),
            loaded => loaded?,
        };
        design.seed = self.seed.map(DVec3::from).or(design.seed);
        design.settings.exact |= self.exact;
        let source = &mut design.source;
        source.navmesh |= self.navmesh;
        source.z_up |= self.z_up;
        source.node = self.node.clone().or(source.node.take());
        for name in &self.exclude {
            if !source.exclude.contains(name) {
                source.exclude.push(name.clone());
            }
        }
        source.scale = self.scale.unwrap_or(source.scale);
        if let Some(generator) = self.generator {
            source.navmesh = false;
            source.generator = match generator {
                GeneratorName::Tiled => Generator::Tiled,
                GeneratorName::Rerecast => Generator::Rerecast,
                GeneratorName::Oxidized => Generator::Oxidized,
            };
        }
        let agent = &mut source.agent;
        agent.radius = self.agent_radius.unwrap_or(agent.radius);
        agent.height = self.agent_height.unwrap_or(agent.height);
        agent.climb = self.agent_climb.unwrap_or(agent.climb);
        agent.slope = self.agent_slope.unwrap_or(agent.slope);
        Ok(design)
    }
}

fn describe(floor: &Floor) {
    output::note(format_args!("floor: {}", floor.chosen()));
    for piece in floor.runners_up() {
        let DVec3 { x, y, z } = piece.seed;
        output::note(format_args!(
            "left out: {piece}; bake it with --seed {x},{y},{z}"
        ));
    }
    for gap in floor.gaps() {
        output::note(format_args!("gap: {gap}"));
    }
    for warning in floor.warnings() {
        output::note(format_args!("warning: {warning}"));
    }
}

/// Loads a `BAKE` argument.
pub fn load_bake(path: &Path) -> Result<Bake, Error> {
    if Level::has_known_extension(path) {
        let path = path.display();
        let message = format!("{path} is a level, not a bake; run `redirect bake {path}` first");
        return Err(Error::new(message));
    }
    Ok(Bake::load(path)?)
}

fn unknown_variant(name: &str, level: &Path, design: &Design) -> Error {
    let names: Vec<_> = design.variants.iter().map(|v| v.name.as_str()).collect();
    let remedy = match names.as_slice() {
        [] => "add it to `variants` there".to_owned(),
        names => format!("choose from: {}", names.join(", ")),
    };
    let file = Design::path_beside(level);
    Error::new(format!(
        "{} has no variant `{name}`; {remedy}",
        file.display()
    ))
}
