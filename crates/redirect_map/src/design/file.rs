use std::path::Path;

use glam::DVec3;
use redirect_files::{
    FileError, check_version, decode_text, parse_ron, read_bytes_within, to_ron_with_depth,
    write_atomic,
};
use serde::{Deserialize, Serialize};

use crate::{BakeSettings, Design, DesignTarget, Link, NoResetZone, Obstacle, Source, Variant};

/// Version 2 adds no-reset zones. Version 3 adds pieces, links, obstacles and zones that are boxes.
/// A design is written in the lowest version that holds it.
const VERSION: u32 = 3;
const MAX_BYTES: u64 = 16 << 20;
const HEADING: &str =
    "// A level's design for redirected walking. Metres and radians; Y is up; yaw 0 faces -Z.\n";

#[derive(Default, Deserialize)]
#[serde(rename = "Design", default, deny_unknown_fields)]
struct DesignFile {
    #[serde(rename = "version")]
    _version: u32,
    seed: Option<DVec3>,
    more_seeds: Vec<DVec3>,
    keep_area: Option<f64>,
    links: Vec<Link>,
    obstacles: Vec<Obstacle>,
    targets: Vec<DesignTarget>,
    no_reset_zones: Vec<NoResetZone>,
    settings: BakeSettings,
    source: Source,
    variants: Vec<Variant>,
}

impl Design {
    /// Reads a `NAME.redirect.ron` of up to 16 MiB.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let text = decode_text(&read_bytes_within(&path, MAX_BYTES)?, &path)?;
        Self::parse(&text, path)
    }

    /// Reads the text of a design. `name` is its file's, for messages.
    pub fn parse(text: &str, name: impl AsRef<Path>) -> Result<Self, FileError> {
        let text = text.trim_start_matches('\u{feff}');
        check_version(text, &name, VERSION)?;
        let file: DesignFile = parse_ron(text, &name)?;
        let design = Self {
            seed: file.seed,
            more_seeds: file.more_seeds,
            keep_area: file.keep_area,
            links: file.links,
            obstacles: file.obstacles,
            targets: file.targets,
            no_reset_zones: file.no_reset_zones,
            settings: file.settings,
            source: file.source,
            variants: file.variants,
        };
        let checked = design.validate();
        checked.map_err(|error| FileError::invalid(name, error))?;
        Ok(design)
    }

    /// The text of the design's file: a line for each target, and no line for a default.
    pub fn to_ron(&self) -> String {
        let is_static =
            !self.keeps_more_pieces() && self.links.is_empty() && self.obstacles.is_empty();
        let version = version_for(is_static, &self.no_reset_zones);
        let mut text = format!("{HEADING}(\n    version: {version},\n");
        if let Some(seed) = &self.seed {
            text += &format!("    seed: {},\n", ron_text(seed, 0).trim_end());
        }
        text += &section("more_seeds", ['[', ']'], items(&self.more_seeds));
        if let Some(area) = self.keep_area {
            text += &format!("    keep_area: {area:?},\n");
        }
        text += &section("source", ['(', ')'], changed_fields(&self.source));
        text += &section("settings", ['(', ')'], changed_fields(&self.settings));
        text += &section("targets", ['[', ']'], items(&self.targets));
        text += &section("no_reset_zones", ['[', ']'], items(&self.no_reset_zones));
        text += &section("links", ['[', ']'], items(&self.links));
        text += &section("obstacles", ['[', ']'], items(&self.obstacles));
        text += &section("variants", ['[', ']'], items(&self.variants));
        text + ")\n"
    }

    /// Replaces the file atomically. A design that could not be loaded again is refused.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        let checked = self.validate();
        checked.map_err(|error| FileError::invalid(&path, error))?;
        write_atomic(path, self.to_ron().as_bytes())
    }
}

/// The lowest version, of a design or a bake, that holds these zones. `is_static` says that
/// nothing else needs version 3.
pub(crate) fn version_for(is_static: bool, zones: &[NoResetZone]) -> u32 {
    if !is_static
        || zones
            .iter()
            .any(|zone| zone.size.is_some() || zone.yaw != 0.0)
    {
        VERSION
    } else if zones.is_empty() {
        1
    } else {
        2
    }
}

fn ron_text(value: &impl Serialize, depth: usize) -> String {
    to_ron_with_depth(value, depth).expect("numbers, strings and lists all have a form in RON")
}

fn changed_fields<T: Serialize + Default>(value: &T) -> Vec<String> {
    let (text, default) = (ron_text(value, 1), ron_text(&T::default(), 1));
    let lines = text.lines().zip(default.lines());
    let changed = lines.filter(|(line, default)| line != default);
    changed.map(|(line, _)| line.trim().to_owned()).collect()
}

fn items(list: &[impl Serialize]) -> Vec<String> {
    let line = |item| format!("{},", ron_text(item, 0).trim_end());
    list.iter().map(line).collect()
}

fn section(name: &str, [open, close]: [char; 2], lines: Vec<String>) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let lines = lines.join("\n        ");
    format!("    {name}: {open}\n        {lines}\n    {close},\n")
}
