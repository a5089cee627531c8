//! Reads text, tables and RON as people save them, and saves files atomically.
//!
//! Every reader of the redirected walking crates goes through this one, so all of them accept
//! byte-order marks, UTF-16 and any line ending, keep to the same limits on size, and name the
//! file, the line and the remedy in a [`FileError`].
//!
//! ```
//! use redirect_files::Table;
//!
//! let text = "Survey of the square\n\n X ; Z \n1,5;-2,25\n";
//! let table = Table::parse(text, "points.csv", &["x", "z"])?;
//! let row = table.rows().next().unwrap();
//! assert_eq!((row.number("x")?, row.number("z")?), (1.5, -2.25));
//! assert_eq!(row.optional_number("y")?, None);
//! assert_eq!(row.line(), 4);
//! # Ok::<(), redirect_files::FileError>(())
//! ```

mod error;
mod header;
mod number;
mod read;
mod ron_text;
mod save;
mod table;
mod text;

pub use error::FileError;
pub use header::Column;
pub use number::parse_number;
pub use read::{MAX_BINARY_BYTES, MAX_TEXT_BYTES, read_bytes, read_bytes_within, read_text};
pub use ron_text::{check_version, parse_ron, read_ron, to_ron, to_ron_with_depth};
pub use save::{write_atomic, write_atomic_with};
pub use table::{Row, Table};
pub use text::decode_text;
