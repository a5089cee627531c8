//! SteamVR's `chaperone_info.vrchap`: JSON with a room for each tracking setup, or universe.

use std::path::Path;

use geo::Area;
use redirect_core::DVec2;
use redirect_files::FileError;
use serde::Deserialize;

use super::outlines::Outlines;
use super::{MAX_CORNERS, ring};

/// Metres between the ends of two walls within which they meet. SteamVR's meet exactly, and a gap
/// of this size lets nobody through.
const WIDEST_GAP: f64 = 0.1;

#[derive(Deserialize)]
struct Chaperone {
    universes: Vec<Universe>,
}

#[derive(Deserialize)]
struct Universe {
    /// An upright quad for each wall. They are in standing space, as games see the head, so the
    /// universe's `standing` transform must not be applied to them.
    collision_bounds: Option<Vec<Vec<[f64; 3]>>>,
    /// Metres along x and z of a rectangle round the origin, inside the walls.
    play_area: Option<[f64; 2]>,
    /// When the room was set up, such as `Mon Oct 19 10:00:00 2026`.
    time: Option<String>,
}

pub(super) fn is_json(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().starts_with('{')) && text.contains('"')
}

/// Reads universe `number`, counted from 1; without one, the latest that has walls.
pub(super) fn read(text: &str, name: &Path, number: Option<usize>) -> Result<Outlines, FileError> {
    let Chaperone { universes } = serde_json::from_str(text).map_err(|error| {
        let problem = format!("{error}; JSON must be a whole chaperone_info.vrchap of SteamVR");
        FileError::invalid(name, problem)
    })?;
    let no_room = || FileError::invalid(name, "it has no walls; run SteamVR's room setup");
    let latest = (1..=universes.len()).rev().max_by_key(|number| {
        let universe = &universes[number - 1];
        (
            !universe.quads().is_empty(),
            universe.play_area.is_some(),
            universe.date(),
        )
    });
    let number = number.or(latest).ok_or_else(no_room)?;
    let (universe, choice) = Outlines::choose(&universes, number, name)?;
    let (outlines, what) = match (universe.quads(), universe.play_area) {
        ([], None) => return Err(no_room()),
        ([], Some([x, z])) => {
            let corners = [(-x, -z), (x, -z), (x, z), (-x, z)].map(|c| DVec2::from(c) / 2.0);
            (vec![corners.into()], "play area, as it has no walls")
        }
        (quads, _) => (
            join(quads).map_err(|problem| FileError::invalid(name, problem))?,
            "walls, in its standing space",
        ),
    };
    let note = Some(format!("read SteamVR's {what}{choice}"));
    Ok(Outlines { outlines, note })
}

impl Universe {
    fn quads(&self) -> &[Vec<[f64; 3]>] {
        self.collision_bounds.as_deref().unwrap_or_default()
    }

    /// The year, month, day and time of day, which sort in this order.
    fn date(&self) -> Option<(u32, usize, u32, &str)> {
        let words: Vec<_> = self.time.as_deref()?.split_whitespace().collect();
        let &[_, month, day, time, year] = words.as_slice() else {
            return None;
        };
        let month = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".find(month)?;
        Some((year.parse().ok()?, month, day.parse().ok()?, time))
    }
}

/// Joins walls in any order and direction into outlines, the largest first.
fn join(quads: &[Vec<[f64; 3]>]) -> Result<Vec<Vec<DVec2>>, String> {
    if quads.len() > MAX_CORNERS {
        let count = quads.len();
        return Err(format!(
            "the room has {count} walls: simplify it to {MAX_CORNERS} or fewer"
        ));
    }
    let mut walls: Vec<_> = quads.iter().filter_map(|quad| ends(quad)).collect();
    let mut outlines = Vec::new();
    while !walls.is_empty() {
        let [start, mut end] = walls.remove(0);
        let mut corners = vec![start];
        loop {
            let candidates = (0..walls.len()).flat_map(|wall| [(wall, 0), (wall, 1)]);
            let gaps = candidates.map(|(wall, side)| (walls[wall][side].distance(end), wall, side));
            let nearest = gaps.min_by(|a, b| a.0.total_cmp(&b.0));
            match nearest.filter(|&(gap, ..)| gap <= WIDEST_GAP.min(end.distance(start))) {
                Some((_, wall, side)) => {
                    corners.push(end);
                    end = walls.remove(wall)[1 - side];
                }
                None if end.distance(start) <= WIDEST_GAP => break,
                None => {
                    return Err(format!(
                        "the walls do not meet at {end:.2}; run SteamVR's room setup again"
                    ));
                }
            }
        }
        outlines.push(corners);
    }
    let area = |corners: &Vec<DVec2>| ring::polygon(corners).unsigned_area();
    outlines.sort_by(|a, b| area(b).total_cmp(&area(a)));
    Ok(outlines)
}

/// A quad's two ends on the plan, unless it has no width.
fn ends(quad: &[[f64; 3]]) -> Option<[DVec2; 2]> {
    let mut corners = quad.iter().map(|&[x, _, z]| DVec2::new(x, z));
    let start = corners.next()?;
    let end = corners.max_by(|a, b| a.distance(start).total_cmp(&b.distance(start)))?;
    (end != start).then_some([start, end])
}
