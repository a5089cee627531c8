//! glTF and GLB. The `gltf` crate gives the container and the schema. Its accessor readers panic
//! on damaged files and know no quantised positions, so the data is read here.

mod accessor;
mod buffers;
mod document;
mod draco;
mod mesh;
mod meshopt;
mod problem;
mod scene;

use std::path::Path;

use redirect_files::{FileError, MAX_TEXT_BYTES, decode_text};

use self::buffers::Buffers;
use self::document::Document;
use self::problem::{Problem, damaged, item};
use crate::Node;

/// A node for each instance of a mesh in the default scene.
pub(crate) fn parse(bytes: &[u8], file: &Path) -> Result<Vec<Node>, FileError> {
    let invalid = |problem: Problem| FileError::invalid(file, problem);
    let glb = bytes.starts_with(b"glTF").then(|| container(bytes));
    let glb = glb.transpose().map_err(invalid)?;
    let (json, blob) = match &glb {
        Some(glb) => (&*glb.json, glb.bin.as_deref()),
        None => (bytes, None),
    };
    if json.len() as u64 > MAX_TEXT_BYTES {
        let limit = MAX_TEXT_BYTES >> 20;
        return Err(invalid(format!(
            "its JSON is past the limit of {limit} MiB; export it as GLB"
        )));
    }
    let document = Document::parse(&decode_text(json, file)?, file)?;
    let buffers = Buffers::new(&document, blob, file);
    scene::nodes(&document, &buffers).map_err(invalid)
}

fn container(bytes: &[u8]) -> Result<::gltf::Glb<'_>, Problem> {
    const HEADER_BYTES: usize = 12;
    let stated = bytes.get(8..).and_then(<[u8]>::first_chunk);
    let stated = stated.map_or(0, |&length| u32::from_le_bytes(length) as usize);
    let Some(whole) = bytes.get(..stated).filter(|_| stated >= HEADER_BYTES) else {
        let length = bytes.len();
        return Err(format!(
            "the file is cut short or damaged: it has {length} bytes and its header says {stated}; copy or export it again"
        ));
    };
    ::gltf::Glb::from_slice(whole).map_err(|error| format!("{error}; export it again as glTF 2.0"))
}
