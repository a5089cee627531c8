//! The options of every command that reads walks.

use std::path::Path;

use redirect_core::{Assumption, Axes, Axis, Unit, Walk, WalkColumn, WalkFormat, WalkLog};

use crate::{Error, output, values};

const HEADING: &str = "Layout of a walk's file (inferred unless given)";

#[derive(clap::Args)]
pub struct WalkOptions {
    /// The columns that hold t, x, y, z, yaw, qx, qy, qz, qw or track, such as t=Clock,x=East;
    /// yaw=-TITLE turns the other way
    #[arg(long, value_name = "NAME=TITLE,...", value_delimiter = ',', value_parser = column, help_heading = HEADING)]
    walk_columns: Vec<(WalkColumn, String)>,
    /// Any of s, ms, us, ticks or ns; m, cm, mm, ft or in; rad or deg, such as ms,cm
    #[arg(long, value_name = "UNITS", value_delimiter = ',', help_heading = HEADING)]
    walk_units: Vec<Unit>,
    /// openxr, webxr, unity, blender, unreal, or the file's axes as RIGHT,UP,FORWARD, such as x,y,-z
    #[arg(long, value_name = "AXES", help_heading = HEADING)]
    walk_axes: Option<Axes>,
    /// The file's axis along which a head without rotation looks, such as -z
    #[arg(long, value_name = "AXIS", help_heading = HEADING)]
    walk_facing: Option<Axis>,
    /// How far the file's heights lie above the floor; 0 if they are the floor's
    #[arg(long, value_name = "M", value_parser = values::finite, help_heading = HEADING)]
    walk_eye_height: Option<f64>,
    /// Do not smooth positions that are coarsely rounded
    #[arg(long, help_heading = HEADING)]
    walk_unsmoothed: bool,
}

impl WalkOptions {
    /// The file's walks. What was assumed goes to stderr, with the option that overrides it.
    pub fn read(&self, path: &Path) -> Result<Vec<Walk>, Error> {
        let log = WalkLog::read(path, &self.format())?;
        for assumption in &log.assumptions {
            output::note(format_args!(
                "{}{}: {assumption}{}",
                if assumption.is_doubtful() {
                    "warning: "
                } else {
                    ""
                },
                path.display(),
                overriding(assumption).map_or(String::new(), |option| format!(" (see {option})")),
            ));
        }
        Ok(log.walks)
    }

    fn format(&self) -> WalkFormat {
        let mut format = WalkFormat::default();
        for (column, title) in &self.walk_columns {
            format = format.with_column(*column, title);
        }
        format = self
            .walk_units
            .iter()
            .copied()
            .fold(format, WalkFormat::with_unit);
        format = self
            .walk_axes
            .into_iter()
            .fold(format, WalkFormat::with_axes);
        format = self
            .walk_facing
            .into_iter()
            .fold(format, WalkFormat::with_facing);
        format = self
            .walk_eye_height
            .into_iter()
            .fold(format, WalkFormat::with_eye_height);
        if self.walk_unsmoothed {
            format = format.without_smoothing();
        }
        format
    }
}

fn column(text: &str) -> Result<(WalkColumn, String), String> {
    let pair = text
        .split_once('=')
        .filter(|(_, title)| !title.trim().is_empty());
    let (name, title) = pair.ok_or("write NAME=TITLE, such as t=Clock")?;
    let column = name
        .parse::<WalkColumn>()
        .map_err(|error| error.to_string())?;
    Ok((column, title.trim().to_owned()))
}

fn overriding(assumption: &Assumption) -> Option<&'static str> {
    Some(match assumption {
        Assumption::Columns { .. } | Assumption::EulerOrderXyz => "--walk-columns",
        Assumption::Unit(_) | Assumption::DoubtfulSeconds => "--walk-units",
        Assumption::Axes(_) | Assumption::DoubtfulUp => "--walk-axes",
        Assumption::Facing { .. } => "--walk-facing",
        Assumption::FloorAtZero | Assumption::EyeHeight(_) => "--walk-eye-height",
        Assumption::Rounded(_) => "--walk-unsmoothed",
        _ => return None,
    })
}
