//! Connected faces that look down, and what someone who stood on them would find.

use glam::{DVec2, DVec3, Vec3Swizzles};
use rustc_hash::FxHashSet;

use super::Reversal;
use super::view::{COPLANAR, View};
use crate::geometry::{Geometry, Hit};
use crate::triangle::{Triangle, bounds, key_of};

/// The places that are looked from on a patch: one for each square metre, within this range.
const PLACES: [f64; 2] = [2.0, 16.0];
/// Metres. A floor this close serves in a patch's place, as it does under a rug or a decal.
const CLOSE_FLOOR: f64 = 0.1;
/// Square metres, and metres of breadth. What is smaller is a plank, a cupboard or a wall.
pub(super) const SMALLEST_ROOM: f64 = 4.0;
const NARROWEST_ROOM: f64 = 1.0;
/// Metres. A lower space under a patch is no room, so the patch is no ceiling.
const LOWEST_ROOM: f64 = 1.5;
/// Metres beyond a patch's edge within which a wall belongs to it.
const WALL_REACH: f64 = 1.0;
/// Metres of a step in a walk off a patch, and the steps that it takes. They outlast a wall's top.
const STRIDE: f64 = 0.2;
const STRIDES: u32 = 5;
/// Metres between the places on an edge where that walk is tried, which is less than a door's width.
const EDGE_SPACING: f64 = 0.4;
/// The most places on an outline where it is tried.
const MOST_EXITS: usize = 400;
/// Metres by which a thing may be sunk into what it stands on, and may hover over it.
pub(super) const SUNK: f64 = 0.5;
pub(super) const HOVERING: f64 = 0.15;
/// Metres. What is lower may be a part of the surface, such as a decal.
pub(super) const LOWEST_THING: f64 = 0.3;
/// Metres within a patch's edge that a thing's middle must lie. A box's own walls do not.
pub(super) const INSET: f64 = 0.1;
/// The upright faces that are tried for whether they stand on a patch, at most.
const MOST_WALLS: usize = 64;

/// Whether something between two corners stands on a floor of some height.
pub(super) fn stands_at((low, high): (DVec3, DVec3), height: f64) -> bool {
    (-SUNK..=HOVERING).contains(&(low.y - height)) && high.y >= height + LOWEST_THING
}

pub(super) struct Patch {
    /// Its triangles' places in the geometry, in order.
    pub indices: Vec<usize>,
    /// The same triangles, turned to look up.
    pub faces: Vec<Triangle>,
    /// Square metres on the plan.
    pub area: f64,
    pub low: DVec3,
    pub high: DVec3,
}

/// What surrounds a place on a patch that has headroom, and no floor yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// It is inside a solid, or under a surface with no walls that hold it up.
    UnderALid,
    /// It is a ceiling, or the floor of an upper storey.
    OverARoom,
    /// It is the top of a box that faces inward, and is too low for a room.
    InsideOutSlab,
    /// The same, but too slight to matter as a floor of its own.
    InsideOutPlank,
    /// Walls stand round it.
    Walled,
    /// None of these.
    Bare,
}

pub(super) struct Survey {
    pub patch: Patch,
    pub setting: Setting,
    /// Metres up to the highest ceiling; infinite if any place has none.
    pub headroom: f64,
    is_outdoors: bool,
    /// Whether most of it has headroom, and no floor yet.
    is_mostly_free: bool,
}

impl Patch {
    pub fn new(all: &[Triangle], mut indices: Vec<usize>) -> Self {
        indices.sort_unstable();
        let faces: Vec<_> = indices.iter().map(|&index| all[index].flipped()).collect();
        let (low, high) = bounds(faces.iter().copied()).unwrap_or_default();
        Self {
            area: faces.iter().map(|face| face.normal().y).sum(),
            indices,
            faces,
            low,
            high,
        }
    }

    /// Whether a place lies within the rectangle round it, grown by a margin in metres.
    pub fn spans(&self, place: DVec2, margin: f64) -> bool {
        (place.cmpge(self.low.xz() - margin) & place.cmple(self.high.xz() + margin)).all()
    }

    pub fn height_at(&self, place: DVec2) -> Option<f64> {
        let mut faces = self.spans(place, 0.0).then(|| self.faces.iter())?;
        faces.find_map(|face| face.height_at(place))
    }

    /// Its height at a place that lies well within its edge.
    pub fn inner_height_at(&self, place: DVec2) -> Option<f64> {
        let mut round = Geometry::SIDES
            .into_iter()
            .map(|side| place + side.xz() * INSET);
        let is_inset = round.all(|place| self.height_at(place).is_some());
        self.height_at(place).filter(|_| is_inset)
    }

    /// Whether an upright face stands on it, which may be of one shape with it.
    pub fn carries_a_wall(&self, view: &View) -> bool {
        let mut walls = view
            .near(self.low, self.high + DVec3::Y * HOVERING)
            .filter(|face| face.is_upright() && face.bounds().0.y >= self.low.y - SUNK)
            .take(MOST_WALLS);
        walls.any(|wall| {
            (self.inner_height_at(wall.centre().xz())).is_some_and(|y| stands_at(wall.bounds(), y))
        })
    }

    /// Whether a walk off one patch can end on the other.
    pub fn is_near(&self, other: &Self) -> bool {
        let gap = (self.low - other.high).max(other.low - self.high);
        gap.max_element() <= 2.0 * STRIDE * f64::from(STRIDES)
    }

    /// Points spread evenly over its area, and within a large face by the R2 sequence (Roberts).
    fn places(&self, count: usize) -> Vec<DVec3> {
        const R2: DVec2 = DVec2::new(0.754_877_666, 0.569_840_291);
        let (mut places, mut passed) = (Vec::new(), 0.0);
        for &Triangle([a, b, c]) in &self.faces {
            passed += Triangle([a, b, c]).normal().y / self.area * count as f64;
            while places.len() < count && places.len() as f64 + 0.5 < passed {
                let shares = (R2 * (places.len() + 1) as f64 + 0.5).fract();
                places.push(a.lerp(b.lerp(c, shares.y), shares.x.sqrt()));
            }
        }
        places
    }

    /// `None` if nobody could stand on it, or if it has a floor already.
    pub fn survey(self, view: &View) -> Option<Survey> {
        let count = self.area.ceil().clamp(PLACES[0], PLACES[1]) as usize;
        let (mut settings, mut headroom, mut outdoors) = (Vec::new(), 0.0_f64, 0);
        for place in self.places(count) {
            let above = view.along(place + DVec3::Y * COPLANAR, DVec3::Y);
            // What lies lower than a step is walked over.
            let is_in_the_way =
                |hit: &&Hit| hit.is_back || hit.point.y > place.y + view.agent.climb;
            let ceiling = above.iter().find(is_in_the_way);
            let clear = ceiling.map_or(f64::INFINITY, |ceiling| ceiling.point.y - place.y);
            if clear >= view.agent.height {
                outdoors += usize::from(ceiling.is_none());
                headroom = headroom.max(clear);
                settings.extend(self.setting_at(place, ceiling, view));
            }
        }
        let share = |setting| {
            settings.iter().filter(|&&own| own == setting).count() as f64 / settings.len() as f64
        };
        // A ceiling may reach well beyond its room, and solids may stand on most of a ground.
        let setting = match () {
            () if settings.is_empty() => return None,
            () if share(Setting::OverARoom) >= 0.25 => Setting::OverARoom,
            () if share(Setting::InsideOutSlab) >= 0.5 => Setting::InsideOutSlab,
            () if share(Setting::InsideOutPlank) > 0.0 => Setting::InsideOutPlank,
            () if share(Setting::UnderALid) > 0.8 => Setting::UnderALid,
            () if share(Setting::Walled) >= 0.25 => Setting::Walled,
            () => Setting::Bare,
        };
        Some(Survey {
            patch: self,
            setting,
            headroom,
            is_mostly_free: 2 * settings.len() >= count,
            is_outdoors: 5 * outdoors >= count,
        })
    }

    fn setting_at(&self, place: DVec3, ceiling: Option<&Hit>, view: &View) -> Option<Setting> {
        let below = view.along(place + DVec3::Y * COPLANAR, DVec3::NEG_Y);
        let drop = |hit: &Hit| place.y - hit.point.y;
        let floor = below
            .iter()
            .find(|hit| hit.triangle.is_floor(view.agent.slope));
        let gap = floor.map_or(f64::INFINITY, drop);
        // A slab's own sides end at its top, unlike the walls round a carpet.
        let is_own_side = |hit: &Hit| hit.triangle.bounds().1.y <= self.high.y + COPLANAR;
        let faces_inward =
            |hits: &[Hit]| hits.first().is_some_and(|h| !h.is_back && is_own_side(h));
        let has_sides =
            || self.sides_with(place - DVec3::Y * gap / 2.0, COPLANAR, view, faces_inward) >= 3;
        let is_slab = (COPLANAR..LOWEST_ROOM).contains(&gap)
            && (floor.is_some_and(|floor| self.slopes_with(floor.triangle)) || has_sides());
        let eye = place + DVec3::Y * view.agent.height * 0.6;
        if gap < CLOSE_FLOOR && !is_slab {
            return None;
        } else if ceiling.is_some() && view.is_in_a_solid(eye) {
            return Some(Setting::UnderALid);
        } else if is_slab && self.is_plank(gap, view) {
            return Some(Setting::InsideOutPlank);
        } else if is_slab {
            return Some(Setting::InsideOutSlab);
        }
        let has_wall = |hits: &[Hit]| hits.iter().any(|hit| hit.triangle.is_upright());
        let walls = |eye| self.sides_with(eye, WALL_REACH, view, has_wall);
        let storey = below.iter().find(|hit| drop(hit) >= COPLANAR);
        if storey.is_some_and(|storey| drop(storey) >= LOWEST_ROOM)
            && walls(place - DVec3::Y * LOWEST_ROOM / 2.0) >= 2
        {
            return Some(Setting::OverARoom);
        }
        Some(match (walls(eye) >= 3, ceiling) {
            (true, _) => Setting::Walled,
            (false, Some(ceiling)) if ceiling.is_back => Setting::UnderALid,
            (false, _) => Setting::Bare,
        })
    }

    /// Whether it slopes, and a face lies parallel to it, as the two sides of a leaning board do.
    fn slopes_with(&self, face: Triangle) -> bool {
        /// Radians within which two faces are parallel.
        const PARALLEL: f64 = 0.1;
        let normal: DVec3 = self.faces.iter().map(|own| own.normal()).sum();
        let tilt = normal.angle_between(DVec3::Y);
        tilt > 2.0 * PARALLEL && normal.angle_between(face.normal()) < PARALLEL
    }

    /// Whether a slab of some thickness is small, and either stepped over or a sloping beam. A
    /// tread is as narrow as a beam, but level.
    fn is_plank(&self, thickness: f64, view: &View) -> bool {
        let is_beam = || {
            self.high.y - self.low.y > CLOSE_FLOOR
                && self.breadth(&self.outline()) < 2.0 * view.agent.radius
        };
        self.area < SMALLEST_ROOM && (thickness <= view.agent.climb || is_beam())
    }

    /// On how many of four sides the faces, on the patch or within a margin of it, pass a test.
    fn sides_with(
        &self,
        eye: DVec3,
        margin: f64,
        view: &View,
        test: impl Fn(&[Hit]) -> bool,
    ) -> usize {
        let has_one = |&side: &DVec3| {
            let edge = (self.high - eye).dot(side).max((self.low - eye).dot(side));
            test(&view.between(eye, eye + side * (edge + margin)))
        };
        Geometry::SIDES.into_iter().filter(has_one).count()
    }

    /// Metres across a long strip, and half as many across a square.
    fn breadth(&self, outline: &[[DVec3; 2]]) -> f64 {
        2.0 * self.area / outline.iter().map(|[a, b]| a.distance(*b)).sum::<f64>()
    }

    /// The edges that only one face has, with the patch on their left as seen from above.
    fn outline(&self) -> Vec<[DVec3; 2]> {
        let edges =
            || (self.faces.iter()).flat_map(|&Triangle([a, b, c])| [[a, b], [b, c], [c, a]]);
        let all: FxHashSet<_> = edges().map(|edge| edge.map(key_of)).collect();
        (edges().filter(|&[a, b]| !all.contains(&[b, a].map(key_of)))).collect()
    }
}

impl Survey {
    pub fn reversal(&self) -> Reversal {
        match self.setting {
            Setting::OverARoom => Reversal::UpperStorey,
            _ if self.is_outdoors => Reversal::Ground,
            _ => Reversal::Indoors,
        }
    }

    /// Whether it is the bottom of something hollow that has space for a room.
    pub fn is_box(&self) -> bool {
        self.setting == Setting::UnderALid
            && self.is_mostly_free
            && self.patch.area >= SMALLEST_ROOM
            && self.patch.breadth(&self.patch.outline()) >= NARROWEST_ROOM
    }

    /// Whether someone could walk off the patch onto a floor, or onto triangles that are `turned`.
    pub fn leads_to_a_floor(&self, view: &View, turned: &FxHashSet<usize>) -> bool {
        let outline = self.patch.outline();
        let length: f64 = outline.iter().map(|[a, b]| a.distance(*b)).sum();
        if self.setting == Setting::UnderALid && self.patch.breadth(&outline) < view.agent.radius {
            return false; // The underside of a wall.
        }
        // A plank is turned only with the rest of a model, as the lowest step of its stairs.
        let takes_any_floor = self.setting != Setting::InsideOutPlank;
        let is_floor = |hit: &Hit| {
            takes_any_floor && hit.triangle.is_floor(view.agent.slope)
                || turned.contains(&hit.index)
        };
        let spacing = EDGE_SPACING.max(length / MOST_EXITS as f64);
        let stride = outline.len().div_ceil(MOST_EXITS).max(1);
        outline.into_iter().step_by(stride).any(|[a, b]| {
            let outward = (b - a).cross(DVec3::Y).normalize_or_zero();
            let parts = (a.distance(b) / spacing).ceil();
            let mut exits = (0..parts as usize).map(|n| a.lerp(b, (n as f64 + 0.5) / parts));
            exits.any(|exit| walk_off(&self.patch, exit, outward, view, is_floor).is_some())
        })
    }
}

/// Where a few steps from a patch's edge end, if that is on a floor with room for a person.
fn walk_off(
    patch: &Patch,
    exit: DVec3,
    outward: DVec3,
    view: &View,
    is_floor: impl Fn(&Hit) -> bool + Copy,
) -> Option<DVec3> {
    let step = |from: DVec3, way: DVec3| {
        let footing = view.footing(from + way, is_floor)?;
        view.is_passable(from, footing.point).then_some(footing)
    };
    let start = exit - outward * STRIDE / 4.0;
    let mut footing = step(start, outward * STRIDE)?;
    let is_own = |hit: &Hit| patch.indices.binary_search(&hit.index).is_ok();
    view.footing(start, is_own).filter(is_own)?;
    for _ in 1..STRIDES {
        footing = step(footing.point, outward * STRIDE)?;
    }
    // The top of a wall is too narrow, though a stair may be little wider.
    let (end, aside) = (
        footing.point,
        outward.cross(DVec3::Y) * view.agent.radius / 2.0,
    );
    let sidesteps = |way| std::iter::successors(step(end, way), move |last| step(last.point, way));
    sidesteps(aside).chain(sidesteps(-aside)).nth(2)?;
    let eye = end + DVec3::Y * view.agent.height / 2.0;
    (is_floor(&footing) && !view.is_in_a_solid(eye)).then_some(end)
}
