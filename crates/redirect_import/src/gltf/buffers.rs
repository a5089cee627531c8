//! A glTF's binary data. A buffer is fetched only once geometry needs it.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;
use redirect_files::read_bytes;

use super::packed::{Compression, Meshopt};
use super::{Document, Problem, damaged, item};

/// The bytes that all packed views of a level may unpack to.
const MOST_UNPACKED: usize = 1 << 30;

type Fetched<'a> = Result<Cow<'a, [u8]>, Problem>;

pub(super) struct Buffers<'a> {
    pub document: &'a Document,
    /// A GLB's binary chunk.
    blob: Option<&'a [u8]>,
    file: &'a Path,
    fetched: Vec<OnceCell<Fetched<'a>>>,
    /// For each view.
    unpacked: Vec<OnceCell<Result<Vec<u8>, Problem>>>,
    unpacked_bytes: Cell<usize>,
}

impl<'a> Buffers<'a> {
    pub fn new(document: &'a Document, blob: Option<&'a [u8]>, file: &'a Path) -> Self {
        Self {
            document,
            blob,
            file,
            fetched: vec![OnceCell::new(); document.buffers.len()],
            unpacked: vec![OnceCell::new(); document.buffer_views.len()],
            unpacked_bytes: Cell::new(0),
        }
    }

    /// The bytes of a buffer view, and its stride if it states one.
    pub fn view(&self, index: usize) -> Result<(&[u8], Option<usize>), Problem> {
        let view = item(&self.document.buffer_views, index, "buffer view")?;
        let bytes = match (&view.extensions.meshopt, Compression::Meshopt.missing()) {
            // A file that does not require the extension has the same data unpacked as well.
            (Some(_), Some(missing)) if !self.document.has_data(view.buffer) => {
                return Err(missing);
            }
            (Some(packed), None) => {
                let unpacked = self.unpacked[index].get_or_init(|| self.unpack(index, packed));
                unpacked.as_deref().map_err(Clone::clone)?
            }
            _ => self.slice(index, view.buffer, view.byte_offset, view.byte_length)?,
        };
        Ok((bytes, view.byte_stride.filter(|&stride| stride > 0)))
    }

    fn slice(
        &self,
        view: usize,
        buffer: usize,
        start: usize,
        length: usize,
    ) -> Result<&[u8], Problem> {
        let bytes = item(&self.fetched, buffer, "buffer")?.get_or_init(|| self.fetch(buffer));
        let bytes = bytes.as_ref().map_err(Clone::clone)?;
        let bytes = bytes.get(start..).and_then(|rest| rest.get(..length));
        bytes.ok_or_else(|| {
            damaged(format!(
                "buffer view {view} runs past the end of its buffer"
            ))
        })
    }

    fn unpack(&self, view: usize, packed: &Meshopt) -> Result<Vec<u8>, Problem> {
        self.unpacked_bytes
            .update(|sum| sum.saturating_add(packed.size()));
        if self.unpacked_bytes.get() > MOST_UNPACKED {
            let limit = MOST_UNPACKED >> 20;
            return Err(format!(
                "its geometry unpacks to more than the limit of {limit} MiB; export its collision geometry alone"
            ));
        }
        let bytes = self.slice(view, packed.buffer, packed.byte_offset, packed.byte_length)?;
        let fault = |error| damaged(format!("buffer view {view} cannot be unpacked ({error})"));
        packed.unpack(bytes).map_err(fault)
    }

    fn fetch(&self, buffer: usize) -> Fetched<'a> {
        let Some(uri) = &self.document.buffers[buffer].uri else {
            let missing = || damaged(format!("buffer {buffer} has no data"));
            return self.blob.map(Cow::Borrowed).ok_or_else(missing);
        };
        let bytes = if uri.starts_with("data:") {
            let encoded = uri
                .split_once(";base64,")
                .map(|(_, data)| data.trim_end_matches('='));
            let decoded = encoded.and_then(|data| STANDARD_NO_PAD.decode(data).ok());
            decoded.ok_or_else(|| damaged(format!("buffer {buffer} is no valid Base64")))?
        } else if uri.contains("://") {
            return Err(format!(
                "its buffer {uri:.200} is not fetched; put it beside the level and name it by a relative path"
            ));
        } else {
            read_bytes(self.file.with_file_name(relative_path(uri)))
                .map_err(|error| format!("its buffer must lie beside it: {error}"))?
        };
        Ok(Cow::Owned(bytes))
    }
}

/// Undoes percent-encoding, and turns Windows' backslashes round.
fn relative_path(uri: &str) -> String {
    let mut bytes = Vec::with_capacity(uri.len());
    let mut rest = uri.as_bytes();
    while let [first, tail @ ..] = rest {
        let digits = tail.get(..2).filter(|_| *first == b'%');
        let escaped =
            digits.and_then(|digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok());
        bytes.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &tail[2..] } else { tail };
    }
    String::from_utf8_lossy(&bytes).replace('\\', "/")
}
