//! OpenRDW2's tracking space: the number of users, the virtual space, `//`, and then for each real
//! space its outlines, `/`, its users' starting poses and `//`.

use std::path::Path;

use redirect_files::{FileError, parse_number};

use super::outlines::Outlines;
use super::text::{self, Line, fields, without_comment};

const END_OF_SPACE: &str = "//";
const END_OF_OUTLINES: &str = "/";

/// A bare `//` is a comment in OpenRDW's plain text, so that alone does not tell.
pub(super) fn is_tracking_space(text: &str) -> bool {
    let has = |marker| text.lines().any(|line| is_marker(line, marker));
    let mut rows = text.lines().map(|line| fields(without_comment(line)));
    let first = rows.find(|row| row.iter().any(|field| parse_number(field).is_some()));
    has(END_OF_SPACE) && (has(END_OF_OUTLINES) || first.is_some_and(|row| row.len() == 1))
}

/// Reads real space `number`, counted from 1; without one, the first.
pub(super) fn read(text: &str, name: &Path, number: Option<usize>) -> Result<Outlines, FileError> {
    let lines: Vec<_> = text::lines(text).collect();
    let has_content = |line: &Line| !fields(without_comment(line.text)).is_empty();
    let spaces: Vec<_> = (lines.split_inclusive(|line| is_marker(line.text, END_OF_SPACE)))
        .skip(1)
        .filter(|space| space.iter().any(has_content))
        .collect();
    if spaces.is_empty() {
        let problem = "it has only OpenRDW2's virtual space; add the real space after the `//`";
        return Err(FileError::invalid(name, problem));
    }
    let (space, choice) = Outlines::choose(&spaces, number.unwrap_or(1), name)?;
    let is_end = |line: &Line| {
        [END_OF_OUTLINES, END_OF_SPACE]
            .iter()
            .any(|m| is_marker(line.text, m))
    };
    let end = space.iter().position(is_end).ok_or_else(|| {
        let problem = "the real space has no end, so the file may be cut short; put a `/` after \
                       its last obstacle";
        FileError::invalid(name, problem)
    })?;
    Ok(Outlines {
        outlines: text::outlines(space[..end].iter().copied(), name)?,
        note: Some(format!(
            "read OpenRDW2's real space{choice}; its virtual space and starting poses are not used"
        )),
    })
}

fn is_marker(line: &str, marker: &str) -> bool {
    line.contains(marker) && fields(line) == [marker]
}
