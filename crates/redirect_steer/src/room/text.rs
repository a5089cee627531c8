//! OpenRDW's text: an `x,z` line for each corner, and a blank line before each obstacle.

use std::path::Path;

use redirect_core::DVec2;
use redirect_files::{FileError, parse_number};

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1.
    pub number: usize,
    pub text: &'a str,
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines()
        .zip(1..)
        .map(|(text, number)| Line { number, text })
}

pub(super) fn outlines<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    name: &Path,
) -> Result<Vec<Vec<DVec2>>, FileError> {
    let mut outlines: Vec<Vec<DVec2>> = Vec::new();
    let mut starts_outline = true;
    for Line { number, text: line } in lines {
        let fields = fields(without_comment(line));
        if fields.is_empty() {
            // A comment between two corners does not part them.
            starts_outline |= without_comment(line).len() == line.len();
            continue;
        }
        let numbers: Option<Vec<f64>> = fields.iter().map(|field| parse_number(field)).collect();
        if let Some(&[x, z]) = numbers.as_deref() {
            if std::mem::take(&mut starts_outline) {
                outlines.push(Vec::new());
            }
            if let Some(outline) = outlines.last_mut() {
                outline.push(DVec2::new(x, z));
            }
        } else if !(outlines.is_empty() && is_heading(&fields)) {
            let shown: String = line.trim().chars().take(60).collect();
            let problem = format!(
                "`{}` is not a corner; write x,z in metres, such as -2.5,3",
                shown.escape_debug()
            );
            return Err(FileError::at_line(name, number, problem));
        }
    }
    if outlines.is_empty() {
        let problem = "there are no corners in it; write an x,z line for each corner of the room";
        return Err(FileError::invalid(name, problem));
    }
    Ok(outlines)
}

pub(super) fn without_comment(line: &str) -> &str {
    // A spreadsheet's #N/A or #DIV/0! stands where a corner should be, and must not be passed over.
    let is_error_cell = |rest: &str| {
        let cell = rest.split([',', ';', '\t']).next().unwrap_or_default();
        let is_shouted = !cell.contains(|c: char| c.is_lowercase() || c == ' ');
        is_shouted && cell.contains(['/', '!', '?'])
    };
    let comment = line
        .split_once('#')
        .filter(|(_, rest)| !is_error_cell(rest));
    let line = comment.map_or(line, |(before, _)| before);
    line.split_once("//").map_or(line, |(before, _)| before)
}

/// Splits at semicolons or tabs, which leave the comma free to be a decimal mark; else at commas;
/// else at spaces. Empty cells at the ends are a spreadsheet's padding.
pub(super) fn fields(line: &str) -> Vec<&str> {
    let line = line.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    let separator = [';', '\t', ','].into_iter().find(|&c| line.contains(c));
    let cells = line.split(separator.unwrap_or(' '));
    let is_padding = |c: char| c.is_whitespace() || c == '"' || c == ',';
    let cells = cells.map(|cell| cell.trim_matches(is_padding));
    cells.filter(|cell| !cell.is_empty()).collect()
}

/// Whether a line above the first corner is a title or a header, and not a mistyped corner.
fn is_heading(fields: &[&str]) -> bool {
    let is_words =
        |field: &&str| field.starts_with(char::is_alphabetic) && field.parse::<f64>().is_err();
    fields.iter().all(is_words)
}
