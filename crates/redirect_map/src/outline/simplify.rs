//! Removes the outline's vertices that are close together or nearly in line, where that is safe.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3Swizzles};
use redirect_core::geometry::{distance_to_segment, fraction_along, fraction_along_3d};

use crate::boxes::Boxes;
use crate::net::Net;
use crate::plane::{contains, loop_area, loop_sides, orient};
use crate::progress::Progress;
use crate::queue::Queue;
use crate::{BakeError, BakeSettings};

/// Metres. Adding floor never thins a wall to less than this.
const THINNEST_WALL: f64 = 0.05;

/// The dot product of the directions at a needle's tip: about 15° between its sides.
const NEEDLE_DOT: f64 = -0.965;

/// A pillar, or a whole level, keeps at least this much of its area.
const AREA_KEPT: f64 = 0.7;

pub(super) fn simplify(
    net: &mut Net,
    settings: &BakeSettings,
    progress: &mut Progress,
) -> Result<(), BakeError> {
    let mut outline = Outline::new(net, settings);
    outline.fill_specks(progress)?;
    let mut queue = Queue::new(outline.net.points.len());
    for &vertex in &outline.vertices {
        queue.offer(vertex, outline.cost(vertex));
    }
    while let Some(vertex) = queue.pop() {
        let [before, _, after] = outline.corner(vertex);
        if outline.may_remove(vertex, progress)? && outline.remove(vertex) {
            outline.net.make_delaunay(progress)?;
            queue.offer(before, outline.cost(before));
            queue.offer(after, outline.cost(after));
        }
    }
    Ok(())
}

struct Loop {
    vertices: Vec<usize>,
    remaining: usize,
    /// Square metres, negative for a hole.
    area: f64,
    original_area: f64,
}

struct Outline<'a> {
    net: &'a mut Net,
    settings: &'a BakeSettings,
    /// Every vertex of the original outline, and their places.
    vertices: Vec<usize>,
    boxes: Boxes,
    loops: Vec<Loop>,
    loop_of: Vec<usize>,
    /// The vertex before each on the outline as it is, and the one after on the original.
    before: Vec<usize>,
    originally_after: Vec<usize>,
}

impl<'a> Outline<'a> {
    fn new(net: &'a mut Net, settings: &'a BakeSettings) -> Self {
        let [mut loop_of, mut before, mut after] = [(); 3].map(|()| vec![0; net.points.len()]);
        let (mut loops, mut all) = (Vec::new(), Vec::new());
        for vertices in net.loops() {
            for (from, to) in loop_sides(&vertices) {
                (loop_of[from], after[from], before[to]) = (loops.len(), to, from);
            }
            all.extend(&vertices);
            let plan: Vec<_> = vertices.iter().map(|&v| net.position(v)).collect();
            let area = loop_area(&plan);
            loops.push(Loop {
                remaining: vertices.len(),
                vertices,
                area,
                original_area: area,
            });
        }
        Self {
            boxes: Boxes::new(all.iter().map(|&vertex| [net.points[vertex]])),
            vertices: all,
            net,
            settings,
            loops,
            loop_of,
            before,
            originally_after: after,
        }
    }

    fn corner(&self, vertex: usize) -> [usize; 3] {
        [self.before[vertex], vertex, self.net.after(vertex)]
    }

    fn points(&self, vertex: usize) -> [DVec3; 3] {
        self.corner(vertex).map(|v| self.net.points[v])
    }

    /// How much removing a vertex changes the outline, or `None` if it is to stay.
    fn cost(&self, vertex: usize) -> Option<f64> {
        self.net.wall_from(vertex)?;
        let [a, b, c] = self.points(vertex);
        let (into, out) = ((b - a).xz(), (c - b).xz());
        let is_close = into.length().min(out.length()) < self.settings.collapse_distance;
        let is_flat = into.normalize().dot(out.normalize()) > self.settings.outline_dot;
        // Along a straight wall the shortest go first, so that no chord is measured often.
        let cost = (b - a).cross(c - b).length() + 1e-6 * a.distance(c);
        (is_close || is_flat).then_some(cost)
    }

    fn may_remove(&self, vertex: usize, progress: &mut Progress) -> Result<bool, BakeError> {
        let ring = &self.loops[self.loop_of[vertex]];
        let [a, b, c] = self.points(vertex).map(|point| point.xz());
        let area = ring.area - orient(a, b, c) / 2.0;
        let is_slit = ring.original_area.abs() < 1e-9;
        Ok(ring.remaining > 3
            && (is_slit || area / ring.original_area >= AREA_KEPT)
            && self.net.angle_at(vertex) < TAU - 1e-6
            && !self.tapers_a_wall(vertex)
            && self.stays_near_original(vertex, progress)?
            && self.leaves_others_alone(vertex, progress)?)
    }

    /// Whether the square end of a thin wall would become a needle.
    fn tapers_a_wall(&self, vertex: usize) -> bool {
        let is_needle = |corner: [usize; 3]| {
            let [a, b, c] = corner.map(|v| self.net.position(v));
            orient(a, b, c) <= 0.0 && (b - a).normalize().dot((c - b).normalize()) < NEEDLE_DOT
        };
        let [before, _, after] = self.corner(vertex);
        let (first, last) = (self.before[before], self.net.after(after));
        (is_needle([first, before, after]) && !is_needle([first, before, vertex]))
            || (is_needle([before, after, last]) && !is_needle([vertex, after, last]))
    }

    /// Measures the new wall against every vertex that it stands for, so errors never add up.
    fn stays_near_original(
        &self,
        vertex: usize,
        progress: &mut Progress,
    ) -> Result<bool, BakeError> {
        let ([first, _, last], [a, b, c]) = (self.corner(vertex), self.points(vertex));
        let mut original = self.originally_after[first];
        while original != last {
            progress.spend(1, b)?;
            let point = self.net.points[original];
            let foot = a.lerp(c, fraction_along_3d(point, a, c));
            if point.distance(foot) > self.settings.outline_tolerance {
                return Ok(false);
            }
            original = self.originally_after[original];
        }
        Ok(true)
    }

    /// Whether the new wall keeps clear of the other outlines of its storey.
    ///
    /// Looking at vertices is enough: the old walls cross no others, so a wall that crosses the
    /// new one ends between them.
    fn leaves_others_alone(
        &self,
        vertex: usize,
        progress: &mut Progress,
    ) -> Result<bool, BakeError> {
        let (corner, points) = (self.corner(vertex), self.points(vertex));
        let [a, b, c] = points.map(|point| point.xz());
        let turn = orient(a, b, c);
        let (swept, least) = match turn < 0.0 {
            true => ([c, b, a], THINNEST_WALL),
            false => ([a, b, c], self.settings.passage_width),
        };
        let storey = self.settings.storey_height;
        for other in self.boxes.near(&points, least, storey) {
            progress.spend(1, points[1])?;
            let other = self.vertices[other];
            if corner.contains(&other) || !self.net.has(other) {
                continue;
            }
            let (point, p) = (self.net.points[other], self.net.position(other));
            let height = points[0].lerp(points[2], fraction_along(p, a, c)).y;
            let was = distance_to_segment(p, a, b).min(distance_to_segment(p, b, c));
            let crowded = distance_to_segment(p, a, c) < least.min(was - 1e-9);
            let swallowed = turn < 0.0 && p != a && p != c && contains(swept, p);
            if (crowded || swallowed) && (point.y - height).abs() <= storey {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn remove(&mut self, vertex: usize) -> bool {
        let [before, _, after] = self.corner(vertex);
        let [a, b, c] = self.points(vertex).map(|point| point.xz());
        let removed = self.net.remove(vertex);
        if removed {
            let ring = &mut self.loops[self.loop_of[vertex]];
            ring.area -= orient(a, b, c) / 2.0;
            ring.remaining -= 1;
            self.before[after] = before;
        }
        removed
    }

    /// Floors the holes whose vertices would all collapse into one.
    fn fill_specks(&mut self, progress: &mut Progress) -> Result<(), BakeError> {
        for number in 0..self.loops.len() {
            if !self.is_speck(&self.loops[number], progress)? {
                continue;
            }
            let mut left = self.loops[number].vertices.clone();
            loop {
                let count = left.len();
                for vertex in std::mem::take(&mut left) {
                    let [a, b, c] = self.points(vertex).map(|point| point.xz());
                    let is_ear = self.loops[number].remaining > 3
                        && orient(a, b, c) <= 0.0
                        && self.swallows_nothing(vertex);
                    if !(is_ear && self.remove(vertex)) {
                        left.push(vertex);
                    }
                }
                if left.len() == count {
                    break;
                }
            }
            if let [a, b, c] = left[..]
                && orient(
                    self.net.position(a),
                    self.net.position(b),
                    self.net.position(c),
                ) < 0.0
            {
                self.net.fill_hole(a);
                if let Some(stuck) = [a, b, c].into_iter().find(|&v| !self.net.remove(v)) {
                    let place = self.net.points[stuck];
                    return Err(BakeError::Tangled { place });
                }
            }
            self.net.make_delaunay(progress)?;
        }
        Ok(())
    }

    fn is_speck(&self, ring: &Loop, progress: &mut Progress) -> Result<bool, BakeError> {
        let size = (self.settings.collapse_distance).min(self.settings.outline_tolerance);
        let points = || ring.vertices.iter().map(|&vertex| self.net.points[vertex]);
        for point in points() {
            if points().any(|other| other.distance(point) >= size) {
                return Ok(false);
            }
            progress.spend(ring.vertices.len(), point)?;
        }
        Ok(ring.area < 0.0)
    }

    /// Whether no vertex of its own loop lies between a vertex and the chord across it.
    fn swallows_nothing(&self, vertex: usize) -> bool {
        let corner = self.corner(vertex);
        let [a, b, c] = corner.map(|v| self.net.position(v));
        let ring = self.loops[self.loop_of[vertex]].vertices.iter();
        let mut others = ring.filter(|&v| !corner.contains(v) && self.net.has(*v));
        orient(a, b, c) == 0.0 || !others.any(|&v| contains([c, b, a], self.net.position(v)))
    }
}
