use glam::{DVec2, DVec3, Vec3Swizzles};

use super::{Edge, Grid, ON_LINE, holds, nearest_on, side_of};
use crate::plane::nearest_on_triangle;
use crate::{Location, TriangleId, WalkableMesh};

/// Metres by which a given height may miss its floor at no cost.
const HEIGHT_SLACK: f64 = 0.5;
/// The most that a wrong height counts for, in metres on the plan.
const HEIGHT_COST_LIMIT: f64 = 1.5;
/// Makes the better height win between places that cost the same.
const TIE_BREAK: f64 = 1e-6;
/// A floor is the follower's own while its height differs by this many metres, plus the slope.
const OWN_FLOOR_STEP: f64 = 0.1;
const OWN_FLOOR_SLOPE: f64 = 0.5;
/// Metres on the plan that one metre of leaving the own floor counts for.
const OTHER_FLOOR_COST: f64 = 4.0;
/// Metres from the origin past which a coordinate is a mistake, and its square may overflow.
const FARTHEST: f64 = 1e12;

pub(super) fn is_sane(position: DVec2) -> bool {
    position.abs().cmple(DVec2::splat(FARTHEST)).all()
}

impl WalkableMesh {
    /// Finds (x, z) on the mesh, or the nearest point of the mesh if it lies outside.
    ///
    /// `y` is the height of the feet, and chooses between storeys. Without it the lowest floor
    /// there is taken. The answer is `None` only for NaN and for absurdly large coordinates:
    /// compare its position with yours to learn how far outside you were.
    pub fn locate(&self, position: DVec2, y: Option<f64>) -> Option<Location> {
        if !is_sane(position) || y.is_some_and(|y| !y.is_finite()) {
            return None;
        }
        let Some(y) = y else {
            let height = |place: &Location| self.height_at(*place);
            let lowest = self
                .floors_at(position)
                .min_by(|a, b| height(a).total_cmp(&height(b)));
            return lowest.or_else(|| {
                self.cheapest_near(position, |place| {
                    TIE_BREAK * (1.0 + 1e-3 * height(&place)).max(0.0)
                })
            });
        };
        self.cheapest_near(position, |place| {
            // People stand above their floor, so one overhead is the less likely.
            let above = y - self.height_at(place);
            let miss = above.max(-2.0 * above).min(FARTHEST);
            (miss - HEIGHT_SLACK).clamp(0.0, HEIGHT_COST_LIMIT) + TIE_BREAK * miss
        })
    }

    /// Tracks someone who was at `from` and is now at (x, z), searching from the last triangle.
    ///
    /// A head outside the mesh snaps to the nearest point of its own floor: leaning over a
    /// parapet does not drop it into the street. A head that has gone through a wall is found on
    /// the far side. To be stopped by walls, use [`walk_to`](Self::walk_to).
    pub fn follow(&self, from: Location, to: DVec2) -> Location {
        let exit = match self.walk_to(from, to) {
            Ok(location) => return location,
            Err(hit) if !is_sane(to) => return hit.location,
            Err(hit) => hit.location,
        };
        self.nearest_on_floor(to, self.point(exit)).unwrap_or(exit)
    }

    /// Finds a place of another mesh on this one, such as after an obstacle has moved or the level
    /// was baked again. If it is no longer floor, the answer is the nearest point of its storey.
    pub fn carry(&self, from: &WalkableMesh, place: Location) -> Location {
        let anchored = from.anchor(place);
        // Anchoring moves a place on an edge by no more than rounding.
        let is_sound = anchored.position.distance(place.position) <= ON_LINE;
        let position = if is_sound { place } else { anchored }.position;
        if std::ptr::eq(self.uncarved(), from.uncarved()) {
            let parent = from.parent(anchored.triangle);
            let parts = self.parts_of(&parent).iter().copied();
            let holds_it = |&part: &TriangleId| holds(self.corners(part), position);
            let touches_it = |&part: &TriangleId| {
                nearest_on_triangle(position, self.corners(part)).distance(position) <= ON_LINE
            };
            if let Some(triangle) =
                (parts.clone().find(holds_it)).or_else(|| parts.clone().find(touches_it))
            {
                return Location { triangle, position };
            }
        }
        let nearest = self.nearest_on_floor(position, from.point(anchored));
        nearest.unwrap_or_else(|| self.sample([0.0; 3]))
    }

    /// The place nearest to a position, on the storey of a point if that comes near.
    fn nearest_on_floor(&self, position: DVec2, floor: DVec3) -> Option<Location> {
        self.cheapest_near(position, |place| {
            let allowed = OWN_FLOOR_STEP + OWN_FLOOR_SLOPE * place.position.distance(floor.xz());
            OTHER_FLOOR_COST * ((self.height_at(place) - floor.y).abs() - allowed).max(0.0)
        })
    }

    /// Turns three uniform numbers from 0 to 1 into a place that is uniform by area.
    pub fn sample(&self, uniform: [f64; 3]) -> Location {
        let running_area = self.index.running_area.get_or_init(|| {
            let corners = self.triangle_ids().map(|triangle| self.corners(triangle));
            let add = |sum: &mut f64, [a, b, c]: [DVec2; 3]| {
                *sum += (b - a).perp_dot(c - a).max(0.0);
                Some(*sum)
            };
            corners.scan(0.0, add).collect()
        });
        let [pick, u, v] = uniform.map(|u| if u > 0.0 { u.min(1.0) } else { 0.0 });
        let last = running_area.len() - 1;
        let index = running_area[..last].partition_point(|&area| area <= pick * running_area[last]);
        let triangle = TriangleId::new(index);
        let [a, b, c] = self.corners(triangle);
        let (u, v) = if u + v > 1.0 {
            (1.0 - u, 1.0 - v)
        } else {
            (u, v)
        };
        Location {
            triangle,
            position: a + (b - a) * u + (c - a) * v,
        }
    }

    /// Mends a location whose position is not in its triangle, or that is from another mesh.
    #[inline]
    pub(crate) fn anchor(&self, location: Location) -> Location {
        let known = location.triangle.index() < self.triangles().len();
        if known && holds(self.corners(location.triangle), location.position) {
            return location;
        }
        self.mend(location, known)
    }

    #[cold]
    fn mend(&self, Location { triangle, position }: Location, known: bool) -> Location {
        if !known {
            return self
                .locate(position, None)
                .unwrap_or_else(|| self.sample([0.0; 3]));
        }
        if !is_sane(position) {
            let position = self.corners(triangle).iter().sum::<DVec2>() / 3.0;
            return Location { triangle, position };
        }
        let [a, b, c] = Edge::all_of(triangle).map(|edge| nearest_on(position, edge.ends(self)));
        let nearer = |p: DVec2, q: DVec2| {
            if q.distance_squared(position) < p.distance_squared(position) {
                q
            } else {
                p
            }
        };
        Location {
            triangle,
            position: nearer(nearer(a, b), c),
        }
    }

    /// The uncarved triangles that may reach into a box on the plan, sorted.
    pub(crate) fn triangles_near(&self, low: DVec2, high: DVec2) -> Vec<TriangleId> {
        let mut near: Vec<_> = self.grid().within(low, high).collect();
        near.sort_unstable();
        near.dedup();
        near
    }

    /// It lists the uncarved triangles.
    fn grid(&self) -> &Grid {
        let uncarved = self.uncarved();
        uncarved.index.grid.get_or_init(|| Grid::new(uncarved))
    }

    fn floors_at(&self, position: DVec2) -> impl Iterator<Item = Location> {
        let parents = self.grid().at(position).iter();
        let nearby = parents.flat_map(|parent| self.parts_of(parent));
        let holding = nearby.filter(move |&&triangle| holds(self.corners(triangle), position));
        holding.map(move |&triangle| Location { triangle, position })
    }

    /// Of the floors at a position and the walls that it lies behind, the place with the least
    /// distance plus `penalty`, which must not be negative.
    fn cheapest_near(
        &self,
        position: DVec2,
        penalty: impl Fn(Location) -> f64,
    ) -> Option<Location> {
        let (mut best, mut least) = (None, f64::INFINITY);
        let mut consider = |place: Location| {
            let distance = place.position.distance(position);
            if distance < least {
                let cost = distance + penalty(place);
                if cost < least {
                    (best, least) = (Some(place), cost);
                }
            }
            least
        };
        let reach = self
            .floors_at(position)
            .fold(f64::INFINITY, |_, place| consider(place));
        if reach > HEIGHT_SLACK * TIE_BREAK {
            let mut so_far = reach;
            self.grid().search(position, reach, |parent| {
                for edge in self
                    .parts_of(&parent)
                    .iter()
                    .copied()
                    .flat_map(Edge::all_of)
                {
                    let ends = edge.ends(self);
                    if edge.is_wall(self) && side_of(position, ends) < 0.0 {
                        so_far = consider(Location {
                            triangle: edge.triangle,
                            position: nearest_on(position, ends),
                        });
                    }
                }
                so_far
            });
        }
        best
    }
}
