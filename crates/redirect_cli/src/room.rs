//! Reads the room that a command is given.

use redirect_steer::{LoadedRoom, Room};

use crate::{Error, output};

/// The room of a size or a file. What was assumed of a file goes to stderr.
pub fn open(spec: &str) -> Result<Room, Error> {
    let loaded = LoadedRoom::from_spec(spec)?;
    if let Some(note) = &loaded.note {
        let (min, max) = loaded.room.bounds();
        let size = max - min;
        output::note(format_args!(
            "{spec}: {note}\n{spec}: {:.2} × {:.2} m, {} corners, {:.1} m² free",
            size.x,
            size.y,
            loaded.room.boundary().len(),
            loaded.room.floor_area(),
        ));
    }
    Ok(loaded.room)
}
