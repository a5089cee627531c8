//! Traces where the agent fits in a voxelised tile, and makes a patch of each connected part.

use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::clearance::Clearance;
use super::footholds::{DIRECTIONS, Footholds};
use super::lattice::Lattice;
use super::outline::{self, OutlinePoint};
use super::patch::Patch;
use super::tin;

/// The share of a cell, from a foothold that is clear, within which the outline lies. The least
/// leaves every passage some width.
const CROSSING: [f64; 2] = [0.4, 0.95];
/// Cells of floor that simplifying may cut away: where it is wide, and where it is narrow.
const SLACK: [f64; 2] = [0.8, 0.15];
/// Cells between the heights that a patch is held to.
const SAMPLE_SPACING: i32 = 3;

/// The least and the greatest column of a part of a tile.
type Rectangle = [IVec2; 2];

pub(super) struct Tracer<'a> {
    footholds: &'a Footholds,
    clearance: &'a Clearance,
    lattice: Lattice,
    heights: Vec<f64>,
    /// The last part that each foothold was put in, counting from 1.
    part_of: Vec<u32>,
    parts: u32,
    pub patches: Vec<Patch>,
    /// A patch that each foothold lies on.
    pub patch_of: Vec<Option<u32>>,
}

impl<'a> Tracer<'a> {
    pub fn trace(footholds: &'a Footholds, clearance: &'a Clearance, lattice: Lattice) -> Self {
        let count = footholds.all.len();
        let mut tracer = Self {
            footholds,
            clearance,
            lattice,
            heights: footholds.smooth_heights(lattice),
            part_of: vec![0; count],
            parts: 0,
            patches: Vec::new(),
            patch_of: vec![None; count],
        };
        let margin = lattice.margin() as i32;
        let tile = [margin, footholds.field.width as i32 - 1 - margin].map(IVec2::splat);
        tracer.add_parts(&(0..count).collect::<Vec<_>>(), tile);
        tracer
    }

    #[inline]
    fn is_in(&self, foothold: usize, [low, high]: Rectangle) -> bool {
        let at = self.footholds.all[foothold].at;
        self.clearance.is_enough(foothold) && at.cmpge(low).all() && at.cmple(high).all()
    }

    #[inline]
    fn next(&self, from: usize, direction: usize, within: Rectangle) -> Option<usize> {
        (self.footholds.link(from, direction)).filter(|&next| self.is_in(next, within))
    }

    /// A part that winds over itself, as a spiral stair does, is halved until it does not.
    fn add_parts(&mut self, footholds: &[usize], within: Rectangle) {
        let (earlier, mut winding) = (self.parts, Vec::new());
        for &start in footholds {
            if self.part_of[start] > earlier || !self.is_in(start, within) {
                continue;
            }
            let part = self.flood(start, within);
            if self.lies_over_itself(&part) {
                winding.extend(part);
            } else if let Some(patch) = self.patch(&part, within) {
                let index = Some(self.patches.len() as u32);
                part.iter()
                    .for_each(|&member| self.patch_of[member] = index);
                self.patches.push(patch);
            }
        }
        let size = within[1] - within[0];
        if !winding.is_empty() && size.max_element() > 1 {
            let half = DIRECTIONS[size.max_position()] * (size / 2);
            self.add_parts(&winding, [within[0], within[1] - half]);
            let rest = DIRECTIONS[size.max_position()] * size - half;
            self.add_parts(&winding, [within[0] + rest, within[1]]);
        }
    }

    fn flood(&mut self, start: usize, within: Rectangle) -> Vec<usize> {
        self.parts += 1;
        self.part_of[start] = self.parts;
        let (mut part, mut done) = (vec![start], 0);
        while let Some(&from) = part.get(done) {
            for direction in 0..4 {
                if let Some(next) = self.footholds.link(from, direction)
                    && self.part_of[next] != self.parts
                    && self.is_in(next, within)
                {
                    self.part_of[next] = self.parts;
                    part.push(next);
                }
            }
            done += 1;
        }
        part.sort_unstable();
        part
    }

    /// Whether the part that was flooded last has two storeys in a column, or in neighbouring ones.
    fn lies_over_itself(&self, part: &[usize]) -> bool {
        part.iter().any(|&member| {
            let at = self.footholds.all[member].at;
            let has_other = |at: IVec2, own: Option<usize>| {
                let mut column = self.footholds.in_column(at);
                column.any(|other| self.part_of[other] == self.parts && Some(other) != own)
            };
            let beside = |axis| has_other(at + DIRECTIONS[axis], self.footholds.link(member, axis));
            self.footholds.in_column(at).len() > 1
                && (has_other(at, Some(member)) || beside(0) || beside(1))
        })
    }

    fn patch(&self, part: &[usize], within: Rectangle) -> Option<Patch> {
        let (rings, bounds) = (self.rings(part, within), within.map(|c| c.as_dvec2()));
        let is_sample = |&member: &usize| {
            let at = self.footholds.all[member].at;
            at % SAMPLE_SPACING == IVec2::ZERO
                && self.is_in(member, [within[0] + 1, within[1] - 1])
                && self.clearance.distance(member) > self.lattice.radius() + 1.5
        };
        let samples = part.iter().copied().filter(is_sample);
        let samples: Vec<_> = samples.map(|member| self.point(member)).collect();
        let simple = rings.iter().map(|ring| outline::simplified(ring, bounds));
        let whole = || {
            rings
                .iter()
                .map(|ring| ring.iter().map(|p| p.point).collect())
        };
        let mut mesh = tin::triangulate(&simple.collect::<Vec<_>>(), &samples)
            .or_else(|| tin::triangulate(&whole().collect::<Vec<_>>(), &samples))?;
        let origin = self.footholds.field.origin.as_dvec2();
        let to_metres = |columns: DVec2| self.lattice.to_metres(origin + columns);
        for vertex in &mut mesh.vertices {
            let plan = to_metres(vertex.xz());
            (vertex.x, vertex.z) = (plan.x, plan.y);
        }
        Some(Patch::new(mesh, bounds.map(to_metres)))
    }

    /// The part's outlines, by marching squares along its edge.
    fn rings(&self, part: &[usize], within: Rectangle) -> Vec<Vec<OutlinePoint>> {
        let (mut rings, mut passed) = (Vec::new(), vec![false; self.heights.len()]);
        // Every loop has a side that faces the first direction.
        for &start in part {
            if passed[start] || self.next(start, 0, within).is_some() {
                continue;
            }
            let (mut ring, mut at, mut direction) = (Vec::new(), start, 0);
            while ring.is_empty() || (at, direction) != (start, 0) {
                if let Some(next) = self.next(at, direction, within) {
                    (at, direction) = (next, (direction + 3) % 4);
                } else {
                    passed[at] |= direction == 0;
                    ring.push(self.crossing(at, direction, within));
                    direction = (direction + 1) % 4;
                }
            }
            ring.dedup_by_key(|crossing| crossing.point);
            if ring.len() > 1 && ring[0].point == ring[ring.len() - 1].point {
                ring.pop();
            }
            rings.push(ring);
        }
        rings
    }

    /// Where the outline crosses the link that leaves a part.
    fn crossing(&self, from: usize, direction: usize, [low, high]: Rectangle) -> OutlinePoint {
        let mut point = self.point(from);
        let beyond = self.footholds.all[from].at + DIRECTIONS[direction];
        if let Some(to) = self.footholds.link(from, direction)
            && beyond.clamp(low, high) == beyond
        {
            let [near, far] = [from, to].map(|end| self.clearance.distance(end));
            let share = (near - self.lattice.radius()) / (near - far);
            point += (self.point(to) - point) * share.clamp(CROSSING[0], CROSSING[1]);
        }
        let behind = self.footholds.line(from, (direction + 2) % 4).take(3);
        let is_wide = behind.filter(|&back| self.is_in(back, [low, high])).count() == 3;
        let slack = SLACK[usize::from(!is_wide)];
        OutlinePoint { point, slack }
    }

    /// In columns on the plan, and in metres of height.
    fn point(&self, foothold: usize) -> DVec3 {
        let at = self.footholds.all[foothold].at.as_dvec2();
        DVec3::new(at.x, self.heights[foothold], at.y)
    }
}
