//! From a level's geometry to its navmesh, through a generator.

mod output;
mod tiled;
mod whole;

use std::ops::{ControlFlow, RangeInclusive};

use glam::DVec3;
use redirect_map::{Agent, Design, Generator, Hint, Pieces, RawNavmesh, Source};

pub(crate) use self::output::{Generated, GeneratedPiece, SEED_REACH};
pub(crate) use self::tiled::TileCache;
use crate::ImportError;
use crate::geometry::Geometry;
use crate::progress::Report;

/// Metres. A level this wide that looks like centimetres is not worth the wait, unless it is seeded.
const WIDEST_DOUBTFUL: f64 = 1200.0;

/// All pieces in one navmesh.
pub(crate) fn navmesh(geometry: &Geometry, source: &Source) -> Result<RawNavmesh, ImportError> {
    check(geometry, None)?;
    if source.generator != Generator::Tiled {
        return whole::navmesh(geometry, source.generator);
    }
    let (cache, report) = (
        &mut TileCache::default(),
        &mut |_| ControlFlow::Continue(()),
    );
    let generated = tiled::generate(&geometry.triangles, source.agent, &[], 0, cache, report)?;
    let navmesh = Some(generated.navmesh()).filter(|navmesh| !navmesh.faces.is_empty());
    navmesh.ok_or_else(|| geometry.nothing_walkable())
}

/// The pieces of the seeds and some round them, or all pieces if the design needs those.
pub(crate) fn pieces(
    geometry: &Geometry,
    design: &Design,
    seeds: &[DVec3],
    spare_tiles: usize,
    cache: &mut TileCache,
    report: &mut Report,
) -> Result<Generated, ImportError> {
    let (source, seed) = (&design.source, design.seed);
    check(geometry, seed)?;
    if source.generator == Generator::Tiled {
        let needs_all = seed.is_none() || design.keep_area.is_some();
        return tiled::generate(
            &geometry.triangles,
            source.agent,
            if needs_all { &[] } else { seeds },
            spare_tiles,
            cache,
            report,
        );
    }
    let navmesh = whole::navmesh(geometry, source.generator)?;
    Ok(Generated::from(&Pieces::of(&navmesh, &design.settings)?))
}

fn check(geometry: &Geometry, seed: Option<DVec3>) -> Result<(), ImportError> {
    check_agent(geometry.agent)?;
    let size = geometry.size();
    let is_giant = || {
        matches!(
            geometry.hint(),
            Some(
                Hint::Centimetres | Hint::ZUpCentimetres | Hint::Millimetres | Hint::ZUpMillimetres
            )
        )
    };
    if seed.is_none() && size.max_element() > WIDEST_DOUBTFUL && is_giant() {
        return Err(ImportError::TooLarge { size });
    }
    Ok(())
}

fn check_agent(agent: Agent) -> Result<(), ImportError> {
    check_range("the agent's radius, in metres,", agent.radius, 0.0..=5.0)?;
    check_range("the agent's height, in metres,", agent.height, 0.2..=10.0)?;
    check_range(
        "the agent's climb, in metres,",
        agent.climb,
        0.0..=agent.height,
    )?;
    check_range("the agent's slope, in radians,", agent.slope, 0.01..=1.55)
}

pub(crate) fn check_range(
    setting: &'static str,
    value: f64,
    range: RangeInclusive<f64>,
) -> Result<(), ImportError> {
    if range.contains(&value) {
        return Ok(());
    }
    let (least, most) = range.into_inner();
    Err(ImportError::BadSetting {
        setting,
        value,
        least,
        most,
    })
}
