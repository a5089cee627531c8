//! glTF and GLB. The `gltf` crate gives the container and the schema. Its accessor readers panic
//! on damaged files and know no quantised positions, so the data is read here.

mod accessor;
mod bevy;
mod buffers;
mod document;
#[cfg(feature = "draco")]
mod draco;
mod mesh;
#[cfg(feature = "meshopt")]
mod meshopt;
mod packed;
mod problem;
mod scene;

use std::path::Path;

use redirect_files::{FileError, MAX_TEXT_BYTES, decode_text};

pub use self::bevy::BevyDifference;
use self::buffers::Buffers;
use self::document::Document;
use self::problem::{Problem, damaged, item};
use self::scene::Nodes;

/// A node for each instance of a mesh in the default scene, and what Bevy would make otherwise of it.
pub(crate) fn parse(bytes: &[u8], file: &Path) -> Result<(Nodes, Vec<BevyDifference>), FileError> {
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
    let text = decode_text(json, file)?;
    let document = Document::parse(&text, file)?;
    let buffers = Buffers::new(&document, blob, file);
    let placed = scene::place(&document).map_err(invalid)?;
    let is_plain_utf8 = str::from_utf8(json).is_ok_and(|json| json.trim_start().starts_with('{'));
    let differences = bevy::differences(&document, &placed, is_plain_utf8);
    Ok((
        scene::nodes(placed, &buffers).map_err(invalid)?,
        differences,
    ))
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
