//! How a document describes compressed data, whether or not this build can unpack it.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Compression {
    Draco,
    Meshopt,
}

impl Compression {
    pub fn of(extension: &str) -> Option<Self> {
        match extension {
            "KHR_draco_mesh_compression" => Some(Self::Draco),
            "EXT_meshopt_compression" | "KHR_meshopt_compression" => Some(Self::Meshopt),
            _ => None,
        }
    }

    /// What to tell the user, if this build lacks the decoder.
    pub fn missing(self) -> Option<Problem> {
        let (name, feature, is_built) = match self {
            Self::Draco => ("Draco", "draco", cfg!(feature = "draco")),
            Self::Meshopt => ("meshopt", "meshopt", cfg!(feature = "meshopt")),
        };
        (!is_built).then(|| {
            format!(
                "it is compressed with {name}, and this build lacks that decoder; turn on the \
                 `{feature}` feature, or export it without compression"
            )
        })
    }
}

/// A primitive that `KHR_draco_mesh_compression` has packed.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Draco {
    pub buffer_view: usize,
    #[cfg_attr(not(feature = "draco"), expect(dead_code))]
    pub attributes: BTreeMap<String, u32>,
}

#[cfg(not(feature = "draco"))]
impl Draco {
    pub fn unpack(
        &self,
        _: &[u8],
        _: (usize, usize),
        _: bool,
    ) -> Result<crate::mesh::Mesh, Problem> {
        Err(Compression::Draco.missing().unwrap_or_default())
    }
}

/// A buffer view that `EXT_meshopt_compression` or `KHR_meshopt_compression` has packed.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
#[cfg_attr(not(feature = "meshopt"), expect(dead_code))]
pub(super) struct Meshopt {
    pub buffer: usize,
    #[serde(default)]
    pub byte_offset: usize,
    pub byte_length: usize,
    pub byte_stride: usize,
    pub count: usize,
    pub mode: String,
    pub filter: Option<String>,
}

impl Meshopt {
    /// The bytes that it says it unpacks to.
    pub fn size(&self) -> usize {
        self.count.saturating_mul(self.byte_stride)
    }

    #[cfg(not(feature = "meshopt"))]
    pub fn unpack(&self, _: &[u8]) -> Result<Vec<u8>, Problem> {
        Err(Compression::Meshopt.missing().unwrap_or_default())
    }
}
