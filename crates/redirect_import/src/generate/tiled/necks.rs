//! The narrowest place on the widest way between patches that the agent cannot pass between: a
//! watershed, widest first, over the footholds that have at least half the room needed.

use disjoint::DisjointSet;
use glam::{DVec3, I64Vec2, IVec2};
use rustc_hash::FxHashSet;

use super::clearance::Clearance;
use super::footholds::Footholds;
use super::lattice::Lattice;

/// What a [`Neck`] leads to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum End {
    /// A patch of the same tile.
    Patch(u32),
    /// A foothold on the tile's border, named as the next tile names it too.
    Border(I64Vec2, i64),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Neck {
    pub ends: [End; 2],
    /// Cells from its middle to the nearer side.
    pub clearance: f64,
    /// Its two sides on the floor, in metres.
    pub sides: [DVec3; 2],
}

pub(super) fn find(
    footholds: &Footholds,
    clearance: &Clearance,
    patch_of: &[Option<u32>],
    lattice: Lattice,
) -> Vec<Neck> {
    let margin = lattice.margin() as i32;
    let [low, high] = [margin, footholds.field.width as i32 - 1 - margin].map(IVec2::splat);
    let least = (lattice.radius() / 2.0).powi(2) as i32;
    let room = |foothold: usize| clearance.to_edge(foothold).length_squared();
    let is_tight = |&foothold: &usize| {
        let at = footholds.all[foothold].at;
        !clearance.is_enough(foothold) && room(foothold) >= least && at.clamp(low, high) == at
    };
    let mut tight: Vec<usize> = (0..footholds.all.len()).filter(is_tight).collect();
    tight.sort_by_key(|&foothold| -room(foothold));

    // The sets are the patches, and then the tight footholds in order.
    let patches = patch_of.iter().flatten().max().map_or(0, |last| last + 1);
    let mut ends: Vec<_> = (0..patches).map(|patch| Some(End::Patch(patch))).collect();
    let (mut sets, mut set_of) = (DisjointSet::with_len(ends.len()), patch_of.to_vec());
    let (mut necks, mut met) = (Vec::new(), FxHashSet::default());
    for foothold in tight {
        let (at, y) = (footholds.all[foothold].at, footholds.all[foothold].y);
        let is_on_border = (at.cmpeq(low) | at.cmpeq(high)).any();
        let storey = (y / 0.0137).round() as i64;
        let own = sets.add_singleton();
        ends.push(
            is_on_border.then(|| End::Border(footholds.field.origin + at.as_i64vec2(), storey)),
        );
        set_of[foothold] = Some(own as u32);
        for other in (0..4).filter_map(|direction| set_of[footholds.link(foothold, direction)?]) {
            match [own, other as usize].map(|set| ends[sets.root_of(set)]) {
                [Some(a), Some(b)] if a == b || !met.insert([a, b]) => {}
                [Some(a), Some(b)] => necks.push(Neck {
                    ends: [a, b],
                    clearance: clearance.distance(foothold),
                    sides: sides(footholds, clearance, foothold, lattice),
                }),
                [a, b] => {
                    sets.join(own, other as usize);
                    ends[sets.root_of(own)] = a.or(b);
                }
            }
        }
    }
    necks
}

/// The edge that is nearest to a foothold, and the furthest from that of those nearest to others
/// close by.
fn sides(
    footholds: &Footholds,
    clearance: &Clearance,
    foothold: usize,
    lattice: Lattice,
) -> [DVec3; 2] {
    let edge = |of: usize| footholds.all[of].at + clearance.to_edge(of);
    let near = edge(foothold);
    let close_by = (0..4).flat_map(|direction| footholds.line(foothold, direction).take(2));
    let far = close_by
        .map(edge)
        .max_by_key(|far| far.distance_squared(near));
    [near, far.unwrap_or(near)].map(|side| {
        let plan = lattice.to_metres(footholds.field.origin.as_dvec2() + side.as_dvec2());
        DVec3::new(plan.x, footholds.all[foothold].y, plan.y)
    })
}
