use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use csv::StringRecord;

use crate::error::excerpt;
use crate::header::{Column, Header, reader};
use crate::number::{could_be_thousands, proves_decimal_mark};
use crate::text::NOT_UNICODE;
use crate::{FileError, parse_number, read_text};

/// A CSV file whose columns are found by name.
///
/// Commas, semicolons, tabs, bars or spaces may separate the values. Lines above the header, blank
/// rows, `#` comments and repeats of the header are passed over. Ask for columns in lower case with
/// underscores: `from_x` also finds `From X` and `from-x (m)`.
#[derive(Clone, Debug)]
pub struct Table {
    file: PathBuf,
    columns: Vec<Column>,
    /// The cells of all rows, end to end.
    cells: StringRecord,
    rows: Vec<(usize, Range<usize>)>,
    /// The mark that, in a number like `1,234`, this file gives no reason to take as decimal.
    doubtful_mark: char,
}

impl Table {
    /// The most lines that a table may have.
    pub const MAX_LINES: usize = 5_000_000;
    /// The most cells that a table may have.
    pub const MAX_CELLS: usize = 50_000_000;

    /// Reads a file that must have the `required` columns.
    pub fn read(path: impl AsRef<Path>, required: &[&str]) -> Result<Self, FileError> {
        Self::parse(&read_text(&path)?, path, required)
    }

    /// Parses decoded text that must have the `required` columns. `name` is for messages.
    pub fn parse(text: &str, name: impl AsRef<Path>, required: &[&str]) -> Result<Self, FileError> {
        let needs = format!("the columns {}", required.join(","));
        Self::parse_by(text, name, &needs, |columns| {
            let is_absent = |name: &&&str| columns.iter().all(|column| column.name != **name);
            required
                .iter()
                .filter(is_absent)
                .map(|&name| name.to_owned())
                .collect()
        })
    }

    /// Like [`Table::parse`], for columns that go by several names.
    ///
    /// The header is the first line for which `missing` names no column. If there is none, the
    /// error ends in "it needs a header with" and `needs`.
    pub fn parse_by(
        text: &str,
        name: impl AsRef<Path>,
        needs: &str,
        missing: impl Fn(&[Column]) -> Vec<String>,
    ) -> Result<Self, FileError> {
        let file = name.as_ref();
        let header = Header::find(text, file, needs, missing)?;
        let count = |mark: u8| header.body.bytes().filter(|&byte| byte == mark).count();
        if count(b'\n') > Self::MAX_LINES || count(header.separator) > Self::MAX_CELLS {
            let (lines, cells) = (Self::MAX_LINES, Self::MAX_CELLS);
            let problem = format!("past the limit of {lines} lines or {cells} cells; split it");
            return Err(FileError::invalid(file, problem));
        }
        let mut table = Self {
            file: file.to_owned(),
            columns: header.columns.clone(),
            cells: StringRecord::new(),
            rows: Vec::new(),
            doubtful_mark: ',',
        };
        table.read_rows(&header)?;
        let proven = |mark| {
            table
                .cells
                .iter()
                .any(|cell| proves_decimal_mark(cell, mark))
        };
        let uses_commas = || table.cells.as_slice().contains(',');
        if !proven('.') && (proven(',') || header.separator == b';' && uses_commas()) {
            table.doubtful_mark = '.';
        }
        Ok(table)
    }

    fn read_rows(&mut self, header: &Header) -> Result<(), FileError> {
        let mut reader = reader(header.body, header.separator);
        let mut record = StringRecord::new();
        let (mut offset, mut next_line) = (0, header.line + 1);
        while (reader.read_record(&mut record))
            .map_err(|error| FileError::at_line(&self.file, next_line, error))?
        {
            let end = reader.position().byte() as usize;
            let raw = header.body.get(offset..end).unwrap_or_default();
            let blank = &raw[..raw.len() - raw.trim_start_matches(['\n', '\r']).len()];
            let line = next_line + blank.matches('\n').count();
            (offset, next_line) = (end, next_line + raw.matches('\n').count());

            let raw = raw.trim();
            if raw.contains('\n') && raw.matches('"').count() % 2 == 1 {
                let problem = "a quotation mark is never closed; close or remove it";
                return Err(FileError::at_line(&self.file, line, problem));
            }
            let is_comment = raw.starts_with("# ") || raw.starts_with('#') && record.len() == 1;
            if !is_comment {
                let cells = record.iter().map(str::trim);
                let cells = cells.filter(|cell| header.separator != b' ' || !cell.is_empty());
                self.push_row(line, cells.collect())?;
            }
        }
        Ok(())
    }

    fn push_row(&mut self, line: usize, mut cells: Vec<&str>) -> Result<(), FileError> {
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let repeats_header = (cells.iter().zip(&self.columns))
            .all(|(cell, column)| cell.parse::<f64>().is_err() && Column::new(cell) == *column);
        if repeats_header {
            return Ok(());
        }
        if cells.len() > self.columns.len() {
            let (values, columns) = (cells.len(), self.columns.len());
            let problem = format!(
                "{values} values under {columns} columns; name every column, and separate \
                 numbers that have decimal commas with semicolons"
            );
            return Err(FileError::at_line(&self.file, line, problem));
        }
        let start = self.cells.len();
        self.cells.extend(cells);
        self.rows.push((line, start..self.cells.len()));
        Ok(())
    }

    /// The header's columns, in the file's order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Whether the header names this column.
    pub fn has_column(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.name == name)
    }

    /// The rows that hold data, in the file's order. There may be none.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|(line, cells)| Row {
            table: self,
            line: *line,
            cells: cells.clone(),
        })
    }
}

/// One row of a [`Table`].
#[derive(Clone, Debug)]
pub struct Row<'a> {
    table: &'a Table,
    line: usize,
    cells: Range<usize>,
}

impl<'a> Row<'a> {
    /// The row's line in the file, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// An error that names this row's file and line.
    pub fn error(&self, problem: impl Display) -> FileError {
        FileError::at_line(&self.table.file, self.line, problem)
    }

    /// The trimmed text in a column; `None` if the cell is empty or there is no such column.
    pub fn text(&self, column: &str) -> Result<Option<&'a str>, FileError> {
        Ok(self.cell(column)?.map(|(text, _)| text))
    }

    /// The finite number in a column.
    pub fn number(&self, column: &str) -> Result<f64, FileError> {
        self.optional_number(column)?.ok_or_else(|| {
            self.error(format!(
                "`{column}` has no value; fill it in or remove the row"
            ))
        })
    }

    /// The finite number in a column; `None` if the cell is empty or there is no such column.
    pub fn optional_number(&self, name: &str) -> Result<Option<f64>, FileError> {
        let Some((text, column)) = self.cell(name)? else {
            return Ok(None);
        };
        if let Some(unit) = column.foreign_unit().map(excerpt) {
            let problem =
                format!("`{name}` is in `{unit}`; convert it to metres, seconds or radians");
            return Err(self.error(problem));
        }
        self.number_in(text, name).map(Some)
    }

    /// Like [`Row::optional_number`], whatever unit the header states. The caller converts it.
    pub fn unconverted_number(&self, name: &str) -> Result<Option<f64>, FileError> {
        let text = self.text(name)?;
        text.map(|text| self.number_in(text, name)).transpose()
    }

    fn number_in(&self, text: &str, name: &str) -> Result<f64, FileError> {
        let problem = if could_be_thousands(text, self.table.doubtful_mark) {
            format!(
                "`{name}` is `{text}`, where the mark could be decimal or separate thousands; \
                 use one decimal mark throughout, and none between thousands"
            )
        } else if let Some(number) = parse_number(text) {
            return Ok(number);
        } else {
            let text = excerpt(text);
            format!("`{name}` is `{text}`, which is no finite number; correct or remove the row")
        };
        Err(self.error(problem))
    }

    fn cell(&self, name: &str) -> Result<Option<(&'a str, &'a Column)>, FileError> {
        let columns = self.table.columns.iter().enumerate();
        let mut named = columns.filter(|(_, column)| column.name == name);
        let Some((index, column)) = named.next() else {
            return Ok(None);
        };
        if named.next().is_some() {
            let problem = format!("two columns are called `{name}`; rename one");
            return Err(FileError::invalid(&self.table.file, problem));
        }
        let text = self
            .cells
            .clone()
            .nth(index)
            .map_or("", |cell| &self.table.cells[cell]);
        if text.contains(char::REPLACEMENT_CHARACTER) {
            return Err(self.error(NOT_UNICODE));
        }
        Ok((!text.is_empty()).then_some((text, column)))
    }
}
