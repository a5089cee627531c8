//! Finds a table's header, and with it the separator.

use std::path::Path;

use crate::FileError;
use crate::error::excerpt;

const SEPARATORS: [u8; 5] = *b",;\t| ";
/// How many lines that are not blank may stand above the header.
const MAX_TITLE_LINES: usize = 100;
const MAX_HEADER_BYTES: usize = 1 << 16;

/// A title in a [`Table`](crate::Table)'s header.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Column {
    /// In lower case, with `_` between words.
    pub name: String,
    /// What stood in brackets after the name.
    pub unit: Option<String>,
}

impl Column {
    /// The column of a title such as `From X (cm)`.
    pub fn new(title: &str) -> Self {
        let title = title.to_lowercase();
        let (name, unit) = match title.split_once(['(', '[', '（']) {
            Some((name, unit)) => (
                name,
                Some(unit.trim_matches([')', ']', '）', ' ']).to_owned()),
            ),
            None => (title.as_str(), None),
        };
        let words: Vec<_> = name
            .split(|c: char| c.is_whitespace() || "_-#\"'".contains(c))
            .filter(|word| !word.is_empty())
            .collect();
        Self {
            name: words.join("_"),
            unit,
        }
    }

    /// The unit, unless it is metres, seconds or radians.
    pub fn foreign_unit(&self) -> Option<&str> {
        const OURS: [&str; 13] = [
            "", "m", "metre", "metres", "meter", "meters", "s", "sec", "second", "seconds", "rad",
            "radian", "radians",
        ];
        self.unit.as_deref().filter(|unit| !OURS.contains(unit))
    }
}

#[derive(Debug)]
pub(crate) struct Header<'a> {
    pub columns: Vec<Column>,
    pub separator: u8,
    /// Counted from 1.
    pub line: usize,
    /// The text below the header.
    pub body: &'a str,
}

impl<'a> Header<'a> {
    /// The first line from which nothing is `missing`. `needs` describes such a header.
    pub fn find(
        text: &'a str,
        file: &Path,
        needs: &str,
        missing: impl Fn(&[Column]) -> Vec<String>,
    ) -> Result<Self, FileError> {
        let mut end = 0;
        let lines = text.split_inclusive('\n').zip(1..).map(|(content, line)| {
            end += content.len();
            (content.trim_end(), line, &text[end..])
        });
        let mut closest: Option<(Vec<String>, usize, &str)> = None;
        for (content, line, body) in lines.filter(|l| !l.0.is_empty()).take(MAX_TITLE_LINES) {
            let content = &content[..content.floor_char_boundary(MAX_HEADER_BYTES)];
            for separator in SEPARATORS {
                let columns = split(content, separator);
                let missing = missing(&columns);
                if missing.is_empty() && !is_prose(separator, &columns, body) {
                    return Ok(Self {
                        columns,
                        separator,
                        line,
                        body,
                    });
                }
                let fewest = closest.as_ref().map_or(usize::MAX, |best| best.0.len());
                if (1..fewest).contains(&missing.len()) {
                    closest = Some((missing, line, content));
                }
            }
        }
        let remedy = format!("it needs a header with {needs}");
        Err(match closest {
            None => FileError::invalid(file, format!("the file is empty; {remedy}")),
            Some((missing, line, content)) => {
                let (missing, content) = (missing.join("`, `"), excerpt(content));
                let problem = format!("no column `{missing}` in `{content}`; {remedy}");
                FileError::at_line(file, line, problem)
            }
        })
    }
}

/// A title such as "x and z of the gates" names the columns too, but no row of its width follows.
fn is_prose(separator: u8, columns: &[Column], body: &str) -> bool {
    separator == b' '
        && body
            .lines()
            .find(|line| !line.trim().is_empty())
            .is_some_and(|line| line.split_whitespace().count() != columns.len())
}

fn split(line: &str, separator: u8) -> Vec<Column> {
    let record = reader(line, separator).into_records().next();
    let titles = record.and_then(Result::ok).unwrap_or_default();
    let mut columns: Vec<_> = titles.iter().map(Column::new).collect();
    if separator == b' ' {
        columns.retain(|column| !column.name.is_empty());
    }
    columns
}

pub(crate) fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}
