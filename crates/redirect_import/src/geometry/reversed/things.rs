//! A level's separate shapes, such as its furniture. They show which side of a face is lived on.

use glam::{DVec3, Vec3Swizzles};

use super::patch::{HOVERING, INSET, LOWEST_THING, Patch, SUNK, stands_at};
use super::view::{COPLANAR, View};
use crate::geometry::Hit;
use crate::triangle::{bounds, shapes};

/// Metres of [`Things::thickness`]. A corridor that a person fits in has more.
const THICKEST_PROP: f64 = 0.55;
/// The things by which a whole level is judged, at most.
const MOST_VOTES: usize = 256;
/// The things over a patch that are looked at, at most.
const MOST_THINGS: usize = 64;

pub(super) struct Things<'a> {
    view: &'a View<'a>,
    all: Vec<Thing>,
}

struct Thing {
    /// Its triangles' places in the geometry, in order.
    indices: Vec<usize>,
    low: DVec3,
    high: DVec3,
}

impl Thing {
    fn has(&self, triangle: usize) -> bool {
        self.indices.binary_search(&triangle).is_ok()
    }

    fn middle(&self) -> DVec3 {
        self.low.midpoint(self.high)
    }

    fn stands_at(&self, height: f64) -> bool {
        stands_at((self.low, self.high), height)
    }
}

impl<'a> Things<'a> {
    pub fn of(view: &'a View<'a>) -> Self {
        let all = &view.geometry.triangles;
        let level = (0..all.len()).filter(|&index| !view.geometry.is_sky(index));
        let thing = |mut indices: Vec<usize>| {
            indices.sort_unstable();
            let (low, high) = bounds(indices.iter().map(|&n| all[n])).unwrap_or_default();
            Thing { indices, low, high }
        };
        let all = shapes(all, level.collect())
            .into_iter()
            .map(thing)
            .collect();
        Self { view, all }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn any_stands_on(&self, patch: &Patch) -> bool {
        let is_level_with = |thing: &Thing| thing.low.y <= patch.high.y + HOVERING;
        (self.over(patch, is_level_with)).any(|(thing, height)| thing.stands_at(height))
    }

    /// Whether the whole level is inside out: its solids face inward, and stand on faces that look down.
    pub fn are_inside_out(&self) -> bool {
        let solids = self.all.iter().filter(|thing| {
            let size = thing.high - thing.low;
            size.y >= LOWEST_THING && size.min_element() > COPLANAR
        });
        let stride = solids.clone().count().div_ceil(MOST_VOTES).max(1);
        let (mut ayes, mut noes) = (0, 0);
        for thing in solids.step_by(stride) {
            let thickness = self.thickness(thing);
            if !(COPLANAR..THICKEST_PROP).contains(&thickness.abs()) {
                continue;
            }
            match self.support(thing) {
                Some(support) if support.is_back && thickness < 0.0 => ayes += 1,
                Some(_) => noes += 1,
                None => {}
            }
        }
        ayes > 2 * noes
    }

    /// The face that a thing stands on, as met from above. Of two in one plane it is the one that
    /// looks up.
    fn support(&self, thing: &Thing) -> Option<Hit> {
        let foot = thing.middle().with_y(thing.low.y);
        let hits = (self.view).between(foot + DVec3::Y * HOVERING, foot - DVec3::Y * HOVERING);
        let others = hits.into_iter().filter(|hit| !thing.has(hit.index));
        others.min_by_key(|hit| ((hit.point.distance(foot) / COPLANAR) as u32, hit.is_back))
    }

    /// Whether more things are wholly inside the box above a patch than are on top of it, or are
    /// blocks that run into it. The box is `height` metres high.
    pub fn furnish(&self, patch: &Patch, height: f64) -> bool {
        let (low, high) = (patch.low, patch.high + DVec3::Y * height);
        let fits = |thing: &Thing| {
            [thing.low, thing.high]
                .iter()
                .all(|c| patch.spans(c.xz(), INSET))
        };
        let is_block = |thing: &Thing| self.thickness(thing) > THICKEST_PROP;
        let runs_into_it = |thing: &&Thing| {
            let overlap = thing.high.min(high) - thing.low.max(low);
            overlap.min_element() > INSET
                && !fits(thing)
                && !thing.has(patch.indices[0])
                && is_block(thing)
        };
        let (mut inside, mut against) = (0, self.all.iter().filter(runs_into_it).count());
        for (thing, floor) in self.over(patch, |thing| thing.high.y > patch.low.y + HOVERING) {
            let top = thing.middle().with_y(thing.high.y - COPLANAR);
            let mut above = self.view.along(top, DVec3::Y);
            above.retain(|hit| !thing.has(hit.index));
            let is_covered = Hit::depth(&above) > 0
                || !above.is_empty() && self.view.is_in_a_solid(top + DVec3::Y * HOVERING);
            let is_buried_block =
                thing.high.y - thing.low.y > self.view.agent.height && is_block(thing);
            if !is_covered {
                against += usize::from(thing.high.y - thing.low.y > COPLANAR);
            } else if fits(thing) && thing.low.y >= floor - SUNK && !is_buried_block {
                inside += 1;
            }
        }
        inside > against
    }

    /// The triangles of the shape whose top a patch is, if that is thick ground and inside out:
    /// nothing is in it, and what stands on it is inside out too.
    pub fn inside_out_ground(&self, patch: &Patch) -> Option<Vec<usize>> {
        let own = self.all.iter().find(|thing| thing.has(patch.indices[0]))?;
        let mut carries_any = false;
        for (thing, height) in self.over(patch, |thing| thing.high.y > own.low.y) {
            if thing.high.y <= height + COPLANAR {
                return None;
            }
            carries_any |= thing.stands_at(height) && self.is_inside_out(thing);
        }
        (carries_any && self.thickness(own) < 0.0).then(|| own.indices.clone())
    }

    /// A shape that faces inward may be a room, unless it is too thin for one.
    fn is_inside_out(&self, thing: &Thing) -> bool {
        (-THICKEST_PROP..0.0).contains(&self.thickness(thing))
    }

    /// Twice its volume over its area, which is a slab's thickness in metres. It is negative if
    /// the thing faces inward.
    fn thickness(&self, thing: &Thing) -> f64 {
        let (mut volume, mut area) = (0.0, 0.0);
        for face in thing
            .indices
            .iter()
            .map(|&n| self.view.geometry.triangles[n])
        {
            volume += face.normal().dot(face.0[0] - thing.middle()) / 3.0;
            area += face.normal().length();
        }
        2.0 * volume / area
    }

    /// Other things of some kind whose middles lie over or under a patch, with its height there.
    fn over(
        &self,
        patch: &Patch,
        is_wanted: impl Fn(&Thing) -> bool,
    ) -> impl Iterator<Item = (&Thing, f64)> {
        let near = self.all.iter().filter(move |thing| {
            patch.spans(thing.middle().xz(), 0.0)
                && is_wanted(thing)
                && !thing.has(patch.indices[0])
        });
        let with_height = |thing| Some((thing, patch.inner_height_at(Thing::middle(thing).xz())?));
        near.take(MOST_THINGS).filter_map(with_height)
    }
}
