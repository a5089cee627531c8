use redirect_core::DVec2;
use redirect_core::geometry::nearest_on_segment;

/// One edge of the boundary or of an obstacle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wall {
    pub start: DVec2,
    /// A unit vector.
    pub along: DVec2,
    pub length: f64,
}

impl Wall {
    /// The edges of a ring of distinct corners.
    pub fn ring(corners: &[DVec2]) -> impl Iterator<Item = Self> {
        let next = corners.iter().cycle().skip(1);
        corners.iter().zip(next).map(|(&start, &end)| Self {
            start,
            along: (end - start).normalize_or_zero(),
            length: start.distance(end),
        })
    }

    pub fn end(&self) -> DVec2 {
        self.start + self.along * self.length
    }

    pub fn nearest(&self, point: DVec2) -> DVec2 {
        nearest_on_segment(point, self.start, self.end())
    }

    /// Metres along a ray with a unit direction to this wall.
    pub fn hit(&self, origin: DVec2, direction: DVec2) -> Option<f64> {
        // Without a little overlap a ray can slip between two walls at their corner.
        const OVERLAP: f64 = 1e-9;
        let to_start = self.start - origin;
        let sine = direction.perp_dot(self.along);
        let distance = to_start.perp_dot(self.along) / sine;
        let reach = to_start.perp_dot(direction) / sine;
        (distance >= 0.0 && (-OVERLAP..=self.length + OVERLAP).contains(&reach)).then_some(distance)
    }

    /// Metres along a ray until it is within `buffer` of this wall and closing in.
    pub fn hit_buffer(&self, origin: DVec2, direction: DVec2, buffer: f64) -> Option<f64> {
        let to_wall = self.nearest(origin) - origin;
        if to_wall.dot(direction) <= 0.0 {
            // The distance to a segment is convex along a ray: once growing, it keeps growing.
            return None;
        }
        if to_wall.length_squared() <= buffer * buffer {
            return Some(0.0);
        }
        let normal = self.along.perp();
        let face = Self {
            start: self.start - normal * buffer.copysign(normal.dot(to_wall)),
            ..*self
        };
        let cap = |corner: DVec2| {
            let ahead = (corner - origin).dot(direction);
            let aside = (corner - origin).perp_dot(direction);
            (ahead > 0.0 && aside.abs() <= buffer)
                .then(|| ahead - (buffer * buffer - aside * aside).sqrt())
        };
        [
            face.hit(origin, direction),
            cap(self.start),
            cap(self.end()),
        ]
        .into_iter()
        .flatten()
        .reduce(f64::min)
    }
}
