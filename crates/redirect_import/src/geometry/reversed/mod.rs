//! Finds the faces that look down although they are seen, and walked on, as floor.
//!
//! Most faces that look down are ceilings, or the undersides of solids. So a [`Patch`] of them is
//! turned over only on evidence: it has headroom, and a floor leads onto it or something stands on it.

mod patch;
mod things;
mod view;

use std::cell::LazyCell;

use glam::{DVec3, Vec3Swizzles};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::patch::{Patch, SMALLEST_ROOM, Setting, Survey};
use self::things::Things;
use self::view::{COPLANAR, View};
use super::sky::TALLEST_ROOM;
use super::{Geometry, Probe};
use crate::triangle::{Triangle, key_of, shapes};

/// Square metres. A smaller patch matters only as a hole in a floor. A stair's tread is larger.
const SMALLEST_PATCH: f64 = 0.1;
/// Metres from floor to ceiling of an ordinary room.
const ROOM_HEIGHTS: std::ops::RangeInclusive<f64> = 2.2..=6.0;
/// An empty box that is more than this many times as wide as it is high is a slab of ground.
const FLATTEST_ROOM: f64 = 4.0;

/// Why a face was turned over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reversal {
    /// It is ground, of which much is open to the sky.
    Ground,
    /// It is a floor under a roof.
    Indoors,
    /// It covers a room, but a floor leads onto it.
    UpperStorey,
    /// It is the bottom of a box that was modelled as a solid and is meant as a room.
    BoxRoom,
}

/// Some triangles to turn over, by their indices.
pub(super) type Reversed = (Vec<usize>, Reversal);

/// Whether the whole level is inside out, to judge by the things that stand in it.
pub(super) fn is_inside_out(geometry: &Geometry) -> bool {
    let (mut up, mut down) = (0.0, 0.0);
    for rise in geometry.without_sky().map(|face| face.normal().y) {
        *(if rise > 0.0 { &mut up } else { &mut down }) += rise.abs();
    }
    // Every floor would look down, and only ceilings and undersides up.
    if down <= up / 2.0 {
        return false;
    }
    let probe = Probe::new(&geometry.triangles);
    let view = View::new(geometry, &probe);
    // The first test is far the quicker, and rules out nearly every sound level.
    faces_look_at_each_other(&view) && Things::of(&view).are_inside_out()
}

/// Whether more faces have another's front close before them, as in a solid that is inside out,
/// than have another's back close behind them, as in a sound one.
fn faces_look_at_each_other(view: &View) -> bool {
    const SAMPLES: usize = 64;
    /// Metres. Few pieces of furniture are wider.
    const REACH: f64 = 2.0;
    let all = &view.geometry.triangles;
    let vote = |face: &Triangle| {
        let (centre, normal) = (face.centre(), face.normal().normalize_or_zero());
        let first = |way: DVec3| {
            let hits = view.between(centre + way * COPLANAR, centre + way * REACH);
            hits.first().map(|hit| hit.is_back)
        };
        i32::from(first(normal) == Some(false)) - i32::from(first(-normal) == Some(true))
    };
    let stride = (all.len() / SAMPLES) | 1;
    all.iter().step_by(stride).map(vote).sum::<i32>() > 0
}

/// Turns over the floors that look down.
pub(super) fn turn_up(geometry: &mut Geometry) {
    let patches = patches(geometry);
    if patches.is_empty() {
        return;
    }
    let reversed = find(
        &View::new(geometry, &Probe::new(&geometry.triangles)),
        patches,
    );
    for (triangles, reversal) in reversed {
        for index in triangles {
            if geometry.owners[index].reversal.replace(reversal).is_none() {
                geometry.triangles[index] = geometry.triangles[index].flipped();
            }
        }
    }
}

fn patches(geometry: &Geometry) -> Vec<Patch> {
    let (all, slope) = (&geometry.triangles, geometry.agent.slope);
    let looks_down = |&n: &usize| all[n].flipped().is_floor(slope) && !geometry.is_sky(n);
    let shapes = shapes(all, (0..all.len()).filter(looks_down).collect());
    let (mut patches, small): (Vec<_>, Vec<_>) = (shapes.into_iter())
        .map(|indices| Patch::new(all, indices))
        .partition(|patch| patch.area >= SMALLEST_PATCH);
    if !small.is_empty() {
        let corners = |patch: &Patch| Vec::from_iter(patch.faces.iter().flat_map(|face| face.0));
        let mut apart: FxHashSet<_> = small.iter().flat_map(corners).map(key_of).collect();
        for corner in geometry.floors().flat_map(|floor| floor.0) {
            apart.remove(&key_of(corner));
        }
        let joins_a_floor =
            |patch: &Patch| !corners(patch).iter().any(|&c| apart.contains(&key_of(c)));
        patches.extend(small.into_iter().filter(joins_a_floor));
    }
    patches
}

fn find(view: &View, patches: Vec<Patch>) -> Vec<Reversed> {
    let surveyed = patches
        .into_par_iter()
        .filter_map(|patch| patch.survey(view));
    let surveyed: Vec<_> = surveyed.collect();
    let things = LazyCell::new(|| Things::of(view));
    let (mut reversed, mut doubtful) = (Vec::new(), Vec::new());
    for survey in surveyed {
        let patch = &survey.patch;
        let is_floor = match survey.setting {
            Setting::Walled | Setting::InsideOutSlab => true,
            Setting::Bare => patch.carries_a_wall(view) || things.any_stands_on(patch),
            Setting::OverARoom | Setting::UnderALid | Setting::InsideOutPlank => false,
        };
        if is_floor {
            reversed.push((patch.indices.clone(), survey.reversal()));
        } else if survey.setting == Setting::OverARoom
            && patch.area >= SMALLEST_ROOM
            && let Some(ground) = things.inside_out_ground(patch)
        {
            reversed.push((ground, Reversal::Ground));
        } else {
            doubtful.push(survey);
        }
    }
    let boxes: Vec<_> = doubtful.iter().filter(|survey| survey.is_box()).collect();
    if !boxes.is_empty() {
        reversed.extend(box_rooms(view, &things, boxes));
    }
    follow_floors(view, doubtful, &mut reversed);
    reversed
}

/// The boxes that are rooms: those that are furnished, or a level's only shape if that has a room's
/// proportions and shows from inside. In a level with floor elsewhere, every box is a solid.
fn box_rooms(view: &View, things: &Things, mut boxes: Vec<&Survey>) -> Vec<Reversed> {
    let lowest = boxes
        .iter()
        .fold(f64::MAX, |y, survey| y.min(survey.patch.low.y));
    // What lies far above the boxes may be clouds.
    let floors = || {
        let near = view
            .floors()
            .filter(|floor| floor.centre().y <= lowest + TALLEST_ROOM);
        near.map(|floor| (floor.centre().xz(), floor.normal().y))
    };
    let all_floor: f64 = floors().map(|(_, area)| area).sum();
    let box_floor: f64 = boxes.iter().map(|survey| survey.patch.area).sum();
    boxes.retain(
        |&Survey {
             patch, headroom, ..
         }| {
            let is_lone_room = things.count() == 1
                && view.geometry.node_of(patch.indices[0]).is_double_sided()
                && ROOM_HEIGHTS.contains(headroom)
                && patch.area.sqrt() <= FLATTEST_ROOM * headroom;
            is_lone_room || things.furnish(patch, *headroom)
        },
    );
    if boxes.is_empty() {
        return Vec::new();
    }
    let is_within = |place| {
        boxes
            .iter()
            .any(|survey| survey.patch.height_at(place).is_some())
    };
    let within: f64 = floors().filter(|f| is_within(f.0)).map(|f| f.1).sum();
    let rooms: f64 = boxes.iter().map(|survey| survey.patch.area).sum();
    // The lids of the other boxes are no more a floor than those of the rooms.
    let elsewhere = all_floor - within - (box_floor - rooms).min(rooms);
    if elsewhere > rooms / 2.0 {
        return Vec::new();
    }
    let room = |survey: &Survey| (survey.patch.indices.clone(), Reversal::BoxRoom);
    boxes.into_iter().map(room).collect()
}

/// Adds each patch that a floor leads onto. That makes it a floor for the next, as on stairs.
fn follow_floors(view: &View, mut doubtful: Vec<Survey>, reversed: &mut Vec<Reversed>) {
    let mut turned: FxHashSet<_> = reversed.iter().flat_map(|r| r.0.iter().copied()).collect();
    doubtful.retain(|survey| !turned.contains(&survey.patch.indices[0]));
    let mut resting = Vec::new();
    while !doubtful.is_empty() {
        let (reached, others): (Vec<_>, Vec<_>) =
            (doubtful.into_par_iter()).partition(|survey| survey.leads_to_a_floor(view, &turned));
        resting.extend(others);
        let is_near = |other: &Survey| reached.iter().any(|own| own.patch.is_near(&other.patch));
        (doubtful, resting) = resting.into_iter().partition(is_near);
        for survey in reached {
            turned.extend(&survey.patch.indices);
            reversed.push((survey.patch.indices.clone(), survey.reversal()));
        }
    }
}
