//! What the reader of each kind of room file gives.

use std::path::Path;

use redirect_core::DVec2;
use redirect_files::FileError;

pub(super) struct Outlines {
    /// The boundary, then each obstacle.
    pub outlines: Vec<Vec<DVec2>>,
    /// Which part of the file they are.
    pub note: Option<String>,
}

impl Outlines {
    /// The outlines of a kind of file that holds one room, so that `number` can only be 1.
    pub fn only(
        outlines: Vec<Vec<DVec2>>,
        name: &Path,
        number: Option<usize>,
    ) -> Result<Self, FileError> {
        Self::choose(&[()], number.unwrap_or(1), name)?;
        Ok(Self {
            outlines,
            note: None,
        })
    }

    /// Room `number`, counted from 1, and for a note the words that say which of several it is.
    pub fn choose<'a, T>(
        rooms: &'a [T],
        number: usize,
        name: &Path,
    ) -> Result<(&'a T, String), FileError> {
        let count = rooms.len();
        let room = rooms.get(number.wrapping_sub(1)).ok_or_else(|| {
            let problem = format!("there is no room {number} among its {count}; count from #1");
            FileError::invalid(name, problem)
        })?;
        let choice = format!(" (room {number} of {count}; add #N to the file's name for another)");
        Ok((room, if count > 1 { choice } else { String::new() }))
    }
}
