//! Walks as CSV: `t,x,z`, and optionally `y`, `yaw` and `track`.

use std::io::{self, Write};
use std::path::Path;

use redirect_files::{FileError, read_text, write_atomic_with};

use super::log::{WalkFormat, WalkLog};
use super::{Walk, WalkSample};

impl Walk {
    /// Reads a CSV file with the columns `t,x,z`, and optionally `y`, `yaw` and `track`.
    ///
    /// It gives at least one walk: one for each track, in the order of their first rows.
    /// It reads other tools' head logs too; use [`WalkLog`] to learn what was assumed of one.
    pub fn read(path: impl AsRef<Path>) -> Result<Vec<Self>, FileError> {
        Self::parse(&read_text(&path)?, path)
    }

    /// Like [`Walk::read`], from text. `name` is for messages.
    pub fn parse(text: &str, name: impl AsRef<Path>) -> Result<Vec<Self>, FileError> {
        Ok(WalkLog::parse(text, name, &WalkFormat::default())?.walks)
    }

    /// Saves the walk as CSV, with its yaw and without rounding.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_atomic_with(path, |file| self.write_csv(file))
    }

    fn write_csv(&self, file: &mut dyn Write) -> io::Result<()> {
        let has_height = self.samples.iter().any(|sample| sample.y.is_some());
        let is_plain = |c: char| c.is_alphanumeric() || "_-.".contains(c);
        let track = if self.track.chars().all(is_plain) {
            self.track.clone()
        } else {
            format!("\"{}\"", self.track.replace('"', "\"\""))
        };
        writeln!(
            file,
            "t,x,z,yaw,track{}",
            if has_height { ",y" } else { "" }
        )?;
        for WalkSample {
            t,
            position,
            y,
            yaw,
        } in &self.samples
        {
            write!(file, "{t},{},{},{yaw},{track}", position.x, position.y)?;
            match y {
                Some(y) => writeln!(file, ",{y}")?,
                None if has_height => writeln!(file, ",")?,
                None => writeln!(file)?,
            }
        }
        Ok(())
    }
}
