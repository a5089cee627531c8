use std::path::Path;

use redirect_core::DVec2;
use redirect_files::{
    FileError, check_version, parse_ron, read_text, to_ron_with_depth, write_atomic,
};
use serde::{Deserialize, Serialize};

use super::outlines::Outlines;
use super::{Room, RoomError, chaperone, openrdw2, text};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Room", deny_unknown_fields)]
struct RoomFile {
    #[serde(default = "first_version")]
    version: u32,
    boundary: Vec<(f64, f64)>,
    #[serde(default)]
    obstacles: Vec<Vec<(f64, f64)>>,
}

fn first_version() -> u32 {
    1
}

/// A room, and what to tell the user about how its file was read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadedRoom {
    /// The room.
    pub room: Room,
    /// Which part of an OpenRDW2 or SteamVR file was taken for the room.
    pub note: Option<String>,
}

impl LoadedRoom {
    /// Like [`Room::from_spec`], with the note.
    pub fn from_spec(spec: &str) -> Result<Self, RoomError> {
        let size = spec.trim().split_once(['x', 'X', '×']);
        if let Some((Ok(x), Ok(z))) = size.map(|(x, z)| (x.trim().parse(), z.trim().parse())) {
            return Room::rectangle(x, z).map(|room| Self { room, note: None });
        }
        let (path, number) = split_spec(spec);
        match read_text(path) {
            Err(error) if error.is_not_found() => Err(RoomError::UnknownSpec(spec.into())),
            text => Self::parse(&text?, path, number),
        }
    }

    /// The file that a spec names, if it is no size: the spec without its `#N`.
    pub fn file_of(spec: &str) -> &Path {
        split_spec(spec).0
    }

    fn parse(text: &str, name: &Path, number: Option<usize>) -> Result<Self, RoomError> {
        let mut hint = "";
        let Outlines { outlines, note } = if is_ron(text) {
            Outlines::only(outlines_of_ron(text, name)?, name, number)?
        } else if chaperone::is_json(text) {
            chaperone::read(text, name, number)?
        } else {
            hint = "; a blank line starts an obstacle";
            if openrdw2::is_tracking_space(text) {
                openrdw2::read(text, name, number)?
            } else {
                Outlines::only(text::outlines(text::lines(text), name)?, name, number)?
            }
        };
        let mut outlines = outlines.into_iter();
        match Room::new(outlines.next().unwrap_or_default(), outlines.collect()) {
            Ok(room) => Ok(Self { room, note }),
            Err(problem @ RoomError::TooFewCorners { .. }) => {
                Err(FileError::invalid(name, format!("{problem}{hint}")).into())
            }
            Err(problem) => Err(FileError::invalid(name, problem).into()),
        }
    }
}

/// The file, and the number after a final `#`, unless that is part of the file's own name.
fn split_spec(spec: &str) -> (&Path, Option<usize>) {
    let numbered = spec.rsplit_once('#').filter(|_| !Path::new(spec).exists());
    match numbered.map(|(file, number)| (file, number.parse())) {
        Some((file, Ok(number))) => (Path::new(file), Some(number)),
        _ => (Path::new(spec), None),
    }
}

impl Room {
    /// A room from a size in metres such as `6x4` (x by z, centred on the origin), or a file's path.
    /// Of a file with several rooms, `lab.txt#2` is the second.
    pub fn from_spec(spec: &str) -> Result<Self, RoomError> {
        Ok(LoadedRoom::from_spec(spec)?.room)
    }

    /// Reads a room from RON, OpenRDW's text, an OpenRDW2 tracking space or SteamVR's
    /// `chaperone_info.vrchap`, whichever the file holds.
    ///
    /// Of several rooms it takes OpenRDW2's first, and the one that SteamVR set up last.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, RoomError> {
        Self::parse(&read_text(&path)?, path)
    }

    /// Like [`Self::load`], from text. `name` is for messages.
    ///
    /// OpenRDW's text has an `x,z` line for each corner: the boundary first, then each obstacle
    /// after a blank line.
    pub fn parse(text: &str, name: impl AsRef<Path>) -> Result<Self, RoomError> {
        Ok(LoadedRoom::parse(text, name.as_ref(), None)?.room)
    }

    /// The room as RON.
    pub fn to_ron(&self) -> Result<String, RoomError> {
        let pairs = |corners: &Vec<DVec2>| corners.iter().map(|&corner| corner.into()).collect();
        let file = RoomFile {
            version: VERSION,
            boundary: pairs(&self.boundary),
            obstacles: self.obstacles.iter().map(pairs).collect(),
        };
        Ok(to_ron_with_depth(&file, 2)?)
    }

    /// The room as OpenRDW's text.
    pub fn to_text(&self) -> String {
        let line = |corner: &DVec2| format!("{},{}\n", corner.x, corner.y);
        let outlines = std::iter::once(&self.boundary).chain(&self.obstacles);
        let blocks: Vec<String> = outlines.map(|o| o.iter().map(line).collect()).collect();
        blocks.join("\n")
    }

    /// Saves the room atomically: as OpenRDW's text if the name ends in `.txt`, otherwise as RON.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), RoomError> {
        let extension = path.as_ref().extension().unwrap_or_default();
        let text = if extension.eq_ignore_ascii_case("txt") {
            self.to_text()
        } else {
            self.to_ron()?
        };
        Ok(write_atomic(path, text.as_bytes())?)
    }
}

fn is_ron(text: &str) -> bool {
    let has_field = text.lines().map(text::without_comment).any(|line| {
        let field = line.split_once("boundary").or(line.split_once("version"));
        field.is_some_and(|(_, rest)| rest.trim_start().starts_with(':'))
    });
    has_field && text.contains('(')
}

fn outlines_of_ron(text: &str, name: &Path) -> Result<Vec<Vec<DVec2>>, FileError> {
    check_version(text, name, VERSION)?;
    let file: RoomFile = parse_ron(text, name)?;
    let outlines = std::iter::once(file.boundary).chain(file.obstacles);
    let points = |pairs: Vec<(f64, f64)>| pairs.into_iter().map(DVec2::from).collect();
    Ok(outlines.map(points).collect())
}
