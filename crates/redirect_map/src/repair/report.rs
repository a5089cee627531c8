use std::collections::BTreeMap;
use std::fmt;

use glam::DVec3;
use serde::{Deserialize, Serialize};

use crate::point::Place;

const PLACES_KEPT: usize = 100;

/// A kind of defect that the bake found in the navmesh and repaired.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Repair {
    /// What was wrong.
    pub kind: RepairKind,
    /// How often it was found.
    pub count: usize,
    /// Where, in metres: the first hundred places, to the millimetre.
    pub places: Vec<DVec3>,
}

impl fmt::Display for Repair {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.kind, self.count)?;
        match (self.places.first(), self.count) {
            (None, _) => Ok(()),
            (Some(&place), 1) => write!(f, ", at {}", Place(place)),
            (Some(&place), _) => write!(f, ", the first at {}", Place(place)),
        }
    }
}

/// The kinds of defect that a bake repairs.
// A bake's checksum holds the discriminants, so new kinds go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum RepairKind {
    /// Several vertices at one place were joined.
    Unwelded,
    /// A second copy of a face, or its back, was dropped.
    Duplicate,
    /// A face wound against the others was turned.
    Reversed,
    /// A concave face was triangulated.
    Concave,
    /// A face without area was dropped.
    ZeroArea,
    /// An upright face, such as a stair's riser, was dropped.
    Upright,
    /// A third face that stuck out from an edge was dropped.
    Fin,
    /// An edge was split at a vertex that lay on it.
    TJunction,
    /// A gap narrower than the weld distance was closed.
    Crack,
    /// The part of a face that lay just under another was cut away.
    Overlap,
    /// Floors that meet at different heights were joined.
    Step,
    /// Outlines that touch at a point were each given their own vertex.
    Pinch,
    /// A piece that cannot be reached was left out.
    Island,
}

impl fmt::Display for RepairKind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Unwelded => "unwelded vertices joined",
            Self::Duplicate => "duplicate or double-sided faces dropped",
            Self::Reversed => "reversed faces turned",
            Self::Concave => "concave faces triangulated",
            Self::ZeroArea => "zero-area faces dropped",
            Self::Upright => "upright faces dropped",
            Self::Fin => "third faces on an edge dropped",
            Self::TJunction => "T-junctions stitched",
            Self::Crack => "cracks closed",
            Self::Overlap => "overlapping faces trimmed",
            Self::Step => "steps joined",
            Self::Pinch => "touching outlines parted",
            Self::Island => "unreachable islands left out",
        })
    }
}

/// The repairs made so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Report(BTreeMap<RepairKind, Repair>);

impl Report {
    pub fn note(&mut self, kind: RepairKind, place: DVec3) {
        let repair = self.0.entry(kind).or_insert(Repair {
            kind,
            count: 0,
            places: Vec::new(),
        });
        repair.count += 1;
        if repair.places.len() < PLACES_KEPT {
            repair.places.push((place * 1e3).round() / 1e3 + 0.0);
        }
    }

    pub fn into_repairs(self) -> Vec<Repair> {
        self.0.into_values().collect()
    }
}
