use glam::{DVec2, UVec2};

use super::ON_LINE;
use crate::{TriangleId, WalkableMesh};

/// Square cells over the plan, each with the triangles of every storey that touch it.
#[derive(Clone, Debug)]
pub(super) struct Grid {
    origin: DVec2,
    cell_size: f64,
    size: UVec2,
    /// Where each cell's triangles start in `triangles`, and where the last cell's end.
    starts: Vec<u32>,
    triangles: Vec<TriangleId>,
}

impl Grid {
    pub fn new(mesh: &WalkableMesh) -> Self {
        let plan = mesh.walls().iter().map(|wall| mesh.position(wall.from));
        let origin = plan.clone().fold(DVec2::INFINITY, DVec2::min);
        let extent = plan.fold(origin, DVec2::max) - origin;
        // About two cells a triangle, also where the level is one long lane.
        let cells = 2.0 * mesh.triangles().len() as f64;
        let cell_size = (extent.element_product() / cells)
            .sqrt()
            .max(extent.max_element() / cells);
        let size = (extent / cell_size).as_uvec2() + 1;
        let mut grid = Self {
            origin,
            cell_size,
            size,
            starts: Vec::new(),
            triangles: Vec::new(),
        };

        let mut starts = vec![0; size.element_product() as usize + 1];
        for triangle in mesh.triangle_ids() {
            grid.cells_under(mesh.corners(triangle), |cell| starts[cell] += 1);
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut triangles = vec![TriangleId::new(0); starts[starts.len() - 1] as usize];
        for triangle in mesh.triangle_ids() {
            grid.cells_under(mesh.corners(triangle), |cell| {
                starts[cell] -= 1;
                triangles[starts[cell] as usize] = triangle;
            });
        }
        (grid.starts, grid.triangles) = (starts, triangles);
        grid
    }

    /// Every triangle that may hold a point.
    pub fn at(&self, point: DVec2) -> &[TriangleId] {
        self.triangles_in(self.cell_of(point))
    }

    /// Every triangle that may reach into a box, some of them more than once.
    pub fn within(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = TriangleId> {
        let (first, last) = (self.cell_of(low), self.cell_of(high));
        let row = move |y| (first.x..=last.x).map(move |x| UVec2::new(x, y));
        let cells = (first.y..=last.y).flat_map(row);
        cells.flat_map(|cell| self.triangles_in(cell)).copied()
    }

    /// Visits triangles from a point outward, some of them more than once. `visit` answers with
    /// the distance past which nothing matters any more.
    pub fn search(&self, point: DVec2, mut reach: f64, mut visit: impl FnMut(TriangleId) -> f64) {
        let far_corner = self.origin + self.size.as_dvec2() * self.cell_size;
        let outside = point.distance(point.clamp(self.origin, far_corner));
        let centre = self.cell_of(point);
        for ring in 0..self.size.max_element() {
            if outside.hypot(f64::from(ring.saturating_sub(1)) * self.cell_size) > reach {
                return;
            }
            let low = centre.saturating_sub(UVec2::splat(ring));
            let high = (centre + ring).min(self.size - 1);
            for y in low.y..=high.y {
                let mut visit_cell = |x| {
                    for &triangle in self.triangles_in(UVec2::new(x, y)) {
                        reach = visit(triangle);
                    }
                };
                if y.abs_diff(centre.y) == ring {
                    (low.x..=high.x).for_each(visit_cell);
                } else {
                    let on_ring = |x: &u32| x.abs_diff(centre.x) == ring;
                    [low.x, high.x]
                        .into_iter()
                        .filter(on_ring)
                        .for_each(&mut visit_cell);
                }
            }
        }
    }

    fn cell_of(&self, point: DVec2) -> UVec2 {
        ((point - self.origin) / self.cell_size)
            .as_uvec2()
            .min(self.size - 1)
    }

    fn triangles_in(&self, cell: UVec2) -> &[TriangleId] {
        let cell = (cell.y * self.size.x + cell.x) as usize;
        &self.triangles[self.starts[cell] as usize..self.starts[cell + 1] as usize]
    }

    /// Goes row by row, as the bounding box of a long diagonal triangle is mostly empty.
    fn cells_under(&self, [a, b, c]: [DVec2; 3], mut visit: impl FnMut(usize)) {
        let (first, last) = (self.cell_of(a.min(b).min(c)), self.cell_of(a.max(b).max(c)));
        for row in first.y..=last.y {
            let bottom = self.origin.y + f64::from(row) * self.cell_size - ON_LINE;
            let top = bottom + self.cell_size + 2.0 * ON_LINE;
            let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
            for (p, q) in [(a, b), (b, c), (c, a)] {
                if p.y != q.y && p.y.max(q.y) >= bottom && p.y.min(q.y) <= top {
                    for y in [bottom, top] {
                        let x = p.x + (q.x - p.x) * ((y - p.y) / (q.y - p.y)).clamp(0.0, 1.0);
                        (least, most) = (least.min(x), most.max(x));
                    }
                }
            }
            let column = |x| self.cell_of(DVec2::new(x, bottom)).x;
            for x in column(least - ON_LINE)..=column(most + ON_LINE) {
                visit((row * self.size.x + x) as usize);
            }
        }
    }
}
