//! Turns a navmesh as it really comes into a sound triangle mesh.
//!
//! Faces become loose facets, whose corners share sites on the plan but keep their own heights.
//! Seams are closed and overlaps trimmed on the plan. Only then are facets joined, wherever two
//! meet along an edge within a step, and a vertex is a fan of joined corners.

mod faces;
mod fins;
mod overlap;
mod pieces;
mod report;
mod soup;
mod stitch;

pub(crate) use pieces::Piece;
pub use pieces::{Pieces, SeedCandidate};
pub use report::{Repair, RepairKind};

use crate::progress::Progress;
use crate::{BakeError, BakeSettings, RawNavmesh};
use report::Report;

/// Closing a crack can make a thin overlap, and trimming that a thin crack. It dies down quickly.
const MOST_TRIMS: usize = 4;

pub(crate) fn repair(
    raw: &RawNavmesh,
    settings: &BakeSettings,
    progress: &mut Progress,
) -> Result<Pieces, BakeError> {
    let mut report = Report::default();
    let mut soup = faces::read(raw, settings, &mut report, progress)?;
    stitch::stitch(&mut soup, settings.weld_distance, &mut report, progress)?;
    fins::drop_fins(&mut soup, &mut report, progress)?;
    // What trimming leaves behind is no defect of the navmesh, and goes unreported.
    let mut unreported = Report::default();
    for round in 0..MOST_TRIMS {
        let report = if round == 0 {
            &mut report
        } else {
            &mut unreported
        };
        if !overlap::trim_overlaps(&mut soup, report, progress)? {
            break;
        }
        stitch::stitch(&mut soup, settings.weld_distance, &mut unreported, progress)?;
    }
    if soup.facets.is_empty() {
        return Err(BakeError::Empty);
    }
    Ok(Pieces::join(&soup, report))
}
