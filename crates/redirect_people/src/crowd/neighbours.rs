//! Who is near whom. The mesh's triangles are the regions: an avatar looks only into those that
//! it could reach without leaving its range, so never through a wall or onto another storey.

use redirect_core::geometry::distance_to_segment;
use redirect_map::{Location, TriangleId, WalkableMesh};

use super::avatar::Neighbour;
use super::{Avatar, Crowd, LONGEST_MOVE, LOOK_PERIOD};
use crate::bystander::OTHER_STOREY;

/// Metres beyond touching distance within which others are noticed.
const NOTICE: f64 = 2.0;
/// How many of those in sight an avatar heeds, besides all that it could touch.
const MOST_HEEDED: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Resident {
    triangle: TriangleId,
    x: f64,
    index: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Regions {
    /// Whether avatars came or went, so that the lists of neighbours are void.
    pub is_stale: bool,
    /// Sorted by triangle, and by x within it, as a square may be a few large triangles.
    residents: Vec<Resident>,
    reached: Vec<TriangleId>,
    found: Vec<(f64, usize)>,
}

impl Regions {
    pub fn sort(&mut self, avatars: &[Avatar]) {
        let resident = |index: usize| {
            let Location { triangle, position } = avatars[index].location;
            Resident {
                triangle,
                x: position.x,
                index,
            }
        };
        if self.residents.len() == avatars.len() {
            // Last frame's order is nearly right, which the sort is quick to see.
            self.residents
                .iter_mut()
                .for_each(|old| *old = resident(old.index));
        } else {
            self.residents = (0..avatars.len()).map(resident).collect();
        }
        self.residents
            .sort_by(|a, b| a.triangle.cmp(&b.triangle).then(a.x.total_cmp(&b.x)));
    }

    /// Collects the triangles that are joined to a place within a circle round it.
    fn spread(&mut self, mesh: &WalkableMesh, from: Location, range: f64) {
        self.reached.clear();
        self.reached.push(from.triangle);
        let mut done = 0;
        while let Some(&triangle) = self.reached.get(done) {
            done += 1;
            let corners = mesh.corners(triangle);
            for (side, next) in mesh.neighbours(triangle).into_iter().enumerate() {
                let is_near = || {
                    distance_to_segment(from.position, corners[side], corners[(side + 1) % 3])
                        < range
                };
                if let Some(next) = next.filter(|next| !self.reached.contains(next) && is_near()) {
                    self.reached.push(next);
                }
            }
        }
    }

    /// Fills `found` with the others within range of an avatar, nearest first.
    fn search(&mut self, mesh: &WalkableMesh, avatars: &[Avatar], index: usize, range: f64) {
        let (here, y) = (avatars[index].location.position, avatars[index].point.y);
        self.spread(mesh, avatars[index].location, range);
        self.found.clear();
        for &triangle in &self.reached {
            let start = self
                .residents
                .partition_point(|other| (other.triangle, other.x) < (triangle, here.x - range));
            let strip = self.residents[start..]
                .iter()
                .take_while(|other| other.triangle == triangle && other.x <= here.x + range);
            for other in strip.filter(|other| other.index != index) {
                let avatar = &avatars[other.index];
                let distance = avatar.location.position.distance(here);
                if distance < range && (avatar.point.y - y).abs() < 2.0 * OTHER_STOREY {
                    self.found.push((distance, other.index));
                }
            }
        }
        self.found.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
}

impl Crowd {
    pub(super) fn find_neighbours(&mut self, index: usize) {
        let mesh = self.bake.mesh();
        // Nobody farther than this can be touched before the next look.
        let touchable = 2.0
            * (self.settings.radius
                + self.settings.top_speed() * (LOOK_PERIOD + 2.0 * LONGEST_MOVE));
        self.regions.search(
            mesh,
            &self.avatars,
            index,
            touchable.max(2.0 * self.settings.radius + NOTICE),
        );

        let mut neighbours = std::mem::take(&mut self.avatars[index].neighbours);
        neighbours.clear();
        for &(distance, other) in &self.regions.found {
            if distance > touchable && neighbours.len() >= MOST_HEEDED {
                break;
            }
            let in_sight = mesh.sees(self.avatars[index].location, self.avatars[other].location);
            if in_sight || distance <= touchable {
                neighbours.push(Neighbour {
                    index: other,
                    in_sight,
                });
            }
        }
        self.avatars[index].neighbours = neighbours;
    }
}
