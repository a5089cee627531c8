//! The real play area.

mod chaperone;
mod error;
mod file;
mod marking;
mod openrdw2;
mod outlines;
mod ring;
mod text;
mod wall;

use geo::{Area, BooleanOps, MultiPolygon};
use redirect_core::{DVec2, direction_of};

pub use error::{Outline, RoomError};
pub use file::LoadedRoom;
pub use marking::RoomMarker;
pub(crate) use wall::Wall;

const MAX_CORNERS: usize = 4096;

/// The real play area: a polygon with obstacles, in metres on the plan (x, z).
///
/// Polygons may be concave and wound either way. Obstacles may overlap each other and the boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct Room {
    boundary: Vec<DVec2>,
    obstacles: Vec<Vec<DVec2>>,
    /// The boundary's edges, then each obstacle's.
    walls: Vec<Wall>,
    centre: DVec2,
    max_clearance: f64,
}

impl Room {
    /// An empty room of `x` by `z` metres, centred on the origin.
    pub fn rectangle(x: f64, z: f64) -> Result<Self, RoomError> {
        let sides = 0.01..=2.0 * ring::MAX_COORDINATE;
        if !(sides.contains(&x) && sides.contains(&z)) {
            return Err(RoomError::BadSize { x, z });
        }
        let corners = [(-x, -z), (x, -z), (x, z), (-x, z)];
        Self::new(corners.map(|c| DVec2::from(c) / 2.0).into(), Vec::new())
    }

    /// A room from the corners of its boundary and of each obstacle, each in order.
    pub fn new(boundary: Vec<DVec2>, obstacles: Vec<Vec<DVec2>>) -> Result<Self, RoomError> {
        let count = boundary.len() + obstacles.iter().map(Vec::len).sum::<usize>();
        if count > MAX_CORNERS {
            let max = MAX_CORNERS;
            return Err(RoomError::TooManyCorners { count, max });
        }
        let boundary = ring::validate(boundary, Outline::Boundary)?;
        let obstacles: Vec<_> = (obstacles.into_iter().enumerate())
            .map(|(index, corners)| ring::validate(corners, Outline::Obstacle(index)))
            .collect::<Result<_, _>>()?;
        let rings = std::iter::once(&boundary).chain(&obstacles);
        let mut room = Self {
            walls: rings.flat_map(|corners| Wall::ring(corners)).collect(),
            boundary,
            obstacles,
            centre: DVec2::ZERO,
            max_clearance: 0.0,
        };
        room.centre = room.clearest_spot();
        room.max_clearance = room.clearance(room.centre);
        if room.max_clearance <= 0.0 {
            return Err(RoomError::NoFloor);
        }
        Ok(room)
    }

    /// The corners of the outer boundary.
    pub fn boundary(&self) -> &[DVec2] {
        &self.boundary
    }

    /// The corners of each obstacle.
    pub fn obstacles(&self) -> &[Vec<DVec2>] {
        &self.obstacles
    }

    /// The least and the greatest (x, z) of the boundary.
    pub fn bounds(&self) -> (DVec2, DVec2) {
        let widen = |(min, max): (DVec2, DVec2), &corner| (min.min(corner), max.max(corner));
        let nothing = (DVec2::INFINITY, DVec2::NEG_INFINITY);
        self.boundary.iter().fold(nothing, widen)
    }

    /// The spot farthest from all walls and obstacles; of several, the one nearest the middle.
    pub fn centre(&self) -> DVec2 {
        self.centre
    }

    /// The clearance at the [`centre`](Self::centre), in metres.
    pub fn max_clearance(&self) -> f64 {
        self.max_clearance
    }

    /// Square metres inside the boundary and outside every obstacle.
    pub fn floor_area(&self) -> f64 {
        let whole = MultiPolygon::from(ring::polygon(&self.boundary));
        let without =
            |floor: MultiPolygon, corners: &Vec<_>| floor.difference(&ring::polygon(corners));
        self.obstacles.iter().fold(whole, without).unsigned_area()
    }

    /// Whether a point is inside the boundary and outside every obstacle.
    pub fn contains(&self, point: DVec2) -> bool {
        ring::contains(&self.boundary, point)
            && !(self.obstacles.iter()).any(|corners| ring::contains(corners, point))
    }

    /// Metres to the nearest wall or obstacle; negative off the free floor.
    pub fn clearance(&self, point: DVec2) -> f64 {
        let distance = self.nearest_wall(point).distance(point);
        if self.contains(point) {
            distance
        } else {
            -distance
        }
    }

    /// The nearest point on any wall or obstacle.
    pub fn nearest_wall(&self, point: DVec2) -> DVec2 {
        nearest_on(&self.walls, point)
    }

    /// Metres from a point to the first wall or obstacle along a yaw; infinite if there is none.
    pub fn distance_along(&self, point: DVec2, yaw: f64) -> f64 {
        let direction = direction_of(yaw);
        let hits = self.walls.iter().filter_map(|w| w.hit(point, direction));
        hits.fold(f64::INFINITY, f64::min)
    }

    /// Metres that can be walked along a yaw before closing in on a wall within `buffer` of it.
    pub fn free_run(&self, point: DVec2, yaw: f64, buffer: f64) -> f64 {
        let direction = direction_of(yaw);
        let hits = (self.walls.iter()).filter_map(|w| w.hit_buffer(point, direction, buffer));
        hits.fold(f64::INFINITY, f64::min)
    }

    pub(crate) fn walls(&self) -> &[Wall] {
        &self.walls
    }

    /// The boundary's walls, then each obstacle's.
    pub(crate) fn outlines(&self) -> impl Iterator<Item = &[Wall]> {
        let rings = std::iter::once(&self.boundary).chain(&self.obstacles);
        rings.scan(0, |end, corners| {
            *end += corners.len();
            Some(&self.walls[*end - corners.len()..*end])
        })
    }

    /// Searches a grid, then ever finer grids round the best spot.
    fn clearest_spot(&self) -> DVec2 {
        let (min, max) = self.bounds();
        let middle = min.midpoint(max);
        let score = |spot: DVec2| self.clearance(spot) - 1e-3 * spot.distance(middle);
        let mut best = (middle, score(middle));
        let mut cell = (max - min) / 48.0;
        for reach in std::iter::once(24).chain([2; 10]) {
            let origin = best.0;
            for (i, j) in (-reach..=reach).flat_map(|i| (-reach..=reach).map(move |j| (i, j))) {
                let spot = origin + cell * DVec2::new(i.into(), j.into());
                let score = score(spot);
                if score > best.1 {
                    best = (spot, score);
                }
            }
            cell /= 2.0;
        }
        best.0
    }
}

/// The point of some walls that is nearest to another.
pub(crate) fn nearest_on(walls: &[Wall], point: DVec2) -> DVec2 {
    let mut best = (point, f64::INFINITY);
    for wall in walls {
        let nearest = wall.nearest(point);
        let squared = nearest.distance_squared(point);
        if squared < best.1 {
            best = (nearest, squared);
        }
    }
    best.0
}
