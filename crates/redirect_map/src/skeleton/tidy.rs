//! Turns the pruned Voronoi diagram into few, long edges that bend only where people turn.

use glam::DVec2;
use redirect_core::geometry::{distance_to_segment, nearest_on_segment};

use super::graph::Graph;
use crate::BakeError;
use crate::plane::meeting;
use crate::progress::Progress;
use crate::queue::Queue;
use crate::trace::walk;

/// Nodes closer than this share of their clearance stand for one place, however wide it is.
const SAME_PLACE: f64 = 0.8;

/// A bend that strays less than this share of its clearance from a straight line is no turn.
const WIGGLE: f64 = 0.5;

/// Nor is a swerve into a bay, if going straight keeps this share of the way's least clearance.
const AS_ROOMY: f64 = 0.85;

/// A way through a junction is straightened if the dot product of its directions exceeds this.
const THROUGH_DOT: f64 = 0.85;

/// An edit is a few searches of the mesh.
const STEPS_PER_EDIT: usize = 20;

pub(super) fn tidy(graph: &mut Graph, progress: &mut Progress) -> Result<(), BakeError> {
    // The triangles of a rectangle or a round room share one circumcentre.
    merge_close(graph, progress, |room| 0.02 * room, true)?;
    smooth(graph, progress)?;
    remove_flat(graph, progress)?;
    let merge_distance = graph.settings.merge_distance;
    for _ in 0..2 {
        merge_close(
            graph,
            progress,
            |room| merge_distance.max(SAME_PLACE * room),
            false,
        )?;
        remove_flat(graph, progress)?;
        sharpen_corners(graph, progress)?;
        straighten_junctions(graph, progress)?;
    }
    remove_flat(graph, progress)?;
    if (0..graph.slots()).all(|node| graph.links(node).is_empty()) {
        cross_lone_room(graph);
    }
    Ok(())
}

fn spend(graph: &Graph, node: usize, progress: &mut Progress) -> Result<(), BakeError> {
    let corner = graph.mesh.triangles()[graph.location(node).triangle.index()][0];
    progress.spend(STEPS_PER_EDIT, graph.mesh.vertices()[corner.index()])
}

/// Moves each node between junctions onto the Bézier curve of two neighbours on either side.
fn smooth(graph: &mut Graph, progress: &mut Progress) -> Result<(), BakeError> {
    let smoothed = |node| {
        let [before, after] = graph.between(node)?;
        let (first, last) = (graph.onward(node, before), graph.onward(node, after));
        let support = [first, Some(before), Some(node), Some(after), last];
        let mut points: Vec<_> = support
            .iter()
            .flatten()
            .map(|&n| graph.position(n))
            .collect();
        let along = (1 + usize::from(first.is_some())) as f64 / (points.len() - 1) as f64;
        for end in (1..points.len()).rev() {
            for index in 0..end {
                points[index] = points[index] + (points[index + 1] - points[index]) * along;
            }
        }
        Some((node, points[0]))
    };
    let moves: Vec<_> = (0..graph.slots()).filter_map(smoothed).collect();
    for (node, position) in moves {
        spend(graph, node, progress)?;
        graph.shift(node, position);
    }
    Ok(())
}

/// Removes the nodes where nobody would turn, least noticeable first.
fn remove_flat(graph: &mut Graph, progress: &mut Progress) -> Result<(), BakeError> {
    let cost = |graph: &Graph, node| {
        let [before, after] = graph.between(node)?;
        let [a, b, c] = [before, node, after].map(|n| graph.position(n));
        let (stray, room) = (distance_to_segment(b, a, c), graph.room(node));
        let is_detour = || {
            let least = graph
                .links(node)
                .iter()
                .fold(room, |least, l| least.min(l.room));
            stray < room
                && graph
                    .mesh
                    .passes(graph.location(before), c, AS_ROOMY * least)
        };
        let is_flat = bend(a, b, c) > graph.settings.skeleton_dot;
        (is_flat || stray < WIGGLE * room || is_detour()).then(|| (stray + 1e-3) * a.distance(c))
    };
    let mut queue = Queue::new(graph.slots());
    for last in 0..graph.slots() {
        queue.offer(last, cost(graph, last));
        // Chains do not affect each other, and finishing each in turn keeps the queue short.
        let ends_chain = !matches!(graph.links(last).len(), 0 | 2) || last + 1 == graph.slots();
        while ends_chain && let Some(node) = queue.pop() {
            spend(graph, node, progress)?;
            if let Some([before, after]) = graph.between(node)
                && graph.merge(node, after, graph.position(after))
            {
                queue.offer(before, cost(graph, before));
                queue.offer(after, cost(graph, after));
            }
        }
    }
    Ok(())
}

/// The dot product of the directions into `b` and out of it.
fn bend(a: DVec2, b: DVec2, c: DVec2) -> f64 {
    (b - a).normalize_or_zero().dot((c - b).normalize_or_zero())
}

/// Merges neighbours that are closer than `reach` makes of their clearance, closest first.
/// An end stays apart from a junction or another end, unless `ends_too`.
fn merge_close(
    graph: &mut Graph,
    progress: &mut Progress,
    reach: impl Fn(f64) -> f64,
    ends_too: bool,
) -> Result<(), BakeError> {
    let close_to = |graph: &Graph, node: usize| {
        let others = graph.links(node).iter().map(|link| link.to);
        let apart =
            others.map(|other| (graph.position(node).distance(graph.position(other)), other));
        let close = apart.filter(|&(distance, other)| {
            let degrees = [node, other].map(|n| graph.links(n).len());
            let loses_end = degrees.contains(&1) && !degrees.contains(&2);
            let room = graph.room(node).min(graph.room(other));
            distance <= reach(room) && (ends_too || !loses_end)
        });
        let mut close: Vec<_> = close.collect();
        close.sort_by(|a, b| a.0.total_cmp(&b.0));
        close
    };
    let cost = |graph: &Graph, node| close_to(graph, node).first().map(|&(distance, _)| distance);
    let mut queue = Queue::new(graph.slots());
    for node in 0..graph.slots() {
        queue.offer(node, cost(graph, node));
    }
    while let Some(node) = queue.pop() {
        spend(graph, node, progress)?;
        for (_, other) in close_to(graph, node) {
            let mut places = meeting_places(graph, node, other).into_iter().flatten();
            if places.any(|place| graph.merge(node, other, place)) {
                for changed in graph.links(other).iter().map(|link| link.to).chain([other]) {
                    queue.offer(changed, cost(graph, changed));
                }
                break;
            }
        }
    }
    Ok(())
}

/// Where two neighbours might merge, best first. Ends and junctions hold their ground.
fn meeting_places(graph: &Graph, a: usize, b: usize) -> [Option<DVec2>; 4] {
    let (p, q) = (graph.position(a), graph.position(b));
    let middle = p.midpoint(q);
    match (graph.onward(b, a), graph.onward(a, b)) {
        (Some(_), Some(_)) => [corner_of(graph, a, b), Some(middle), Some(q), Some(p)],
        (Some(_), None) => [
            Some(q),
            (graph.links(b).len() > 2).then_some(middle),
            None,
            None,
        ],
        (None, Some(_)) => [
            Some(p),
            (graph.links(a).len() > 2).then_some(middle),
            None,
            None,
        ],
        (None, None) => [Some(middle), Some(q), Some(p), None],
    }
}

/// The corner that two neighbouring bends cut, if they turn the same way and do not turn back.
fn corner_of(graph: &Graph, a: usize, b: usize) -> Option<DVec2> {
    let (p, q) = (graph.position(a), graph.position(b));
    let before = graph.position(graph.onward(b, a)?);
    let after = graph.position(graph.onward(a, b)?);
    let corner = meeting(p, p - before, q, q - after)?;
    let is_between = (corner - p).dot(p - before) >= 0.0 && (corner - q).dot(q - after) >= 0.0;
    (is_between && corner.distance(p.midpoint(q)) < 0.7 * p.distance(q)).then_some(corner)
}

/// Makes one bend of the two with which the Voronoi diagram rounds a corner.
fn sharpen_corners(graph: &mut Graph, progress: &mut Progress) -> Result<(), BakeError> {
    for node in 0..graph.slots() {
        for other in graph.between(node).into_iter().flatten() {
            spend(graph, node, progress)?;
            let (p, q) = (graph.position(node), graph.position(other));
            let reach = SAME_PLACE * graph.room(node).min(graph.room(other));
            let corner = corner_of(graph, node, other);
            let near = corner.filter(|&corner| distance_to_segment(corner, p, q) <= reach);
            if near.is_some_and(|corner| graph.merge(node, other, corner)) {
                break;
            }
        }
    }
    Ok(())
}

/// A side street pulls its junction out of the main street's middle. This puts it back.
fn straighten_junctions(graph: &mut Graph, progress: &mut Progress) -> Result<(), BakeError> {
    const PASSES: usize = 4;
    let junctions = (0..graph.slots()).filter(|&node| graph.links(node).len() > 2);
    let junctions: Vec<_> = junctions.collect();
    for &node in junctions.iter().cycle().take(PASSES * junctions.len()) {
        spend(graph, node, progress)?;
        let here = graph.position(node);
        let mut ends: Vec<_> = graph
            .links(node)
            .iter()
            .map(|l| graph.position(l.to))
            .collect();
        let Some((a, b)) = take_through_way(&mut ends, here) else {
            continue;
        };
        // The junction slides along the other way, so that stays straight too.
        let other_way = take_through_way(&mut ends, here).or_else(|| Some((*ends.first()?, here)));
        let crossing = other_way.and_then(|(c, d)| meeting(a, b - a, c, d - c));
        let reach = WIGGLE * graph.room(node);
        let mut places = crossing.into_iter().chain([nearest_on_segment(here, a, b)]);
        places.any(|place| place.distance(here) <= reach && graph.shift(node, place));
    }
    Ok(())
}

/// Takes out the two ends that are most nearly in line through a junction, if they are enough so.
fn take_through_way(ends: &mut Vec<DVec2>, junction: DVec2) -> Option<(DVec2, DVec2)> {
    let pairs = (0..ends.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let scored = pairs.map(|(a, b)| (bend(ends[a], junction, ends[b]), a, b));
    let (dot, first, second) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (dot > THROUGH_DOT).then(|| (ends.remove(second), ends.remove(first)))
}

/// A square or round room shrinks to its centre. It gets one edge, along its longest wall.
fn cross_lone_room(graph: &mut Graph) {
    let mesh = graph.mesh;
    let centre = (0..graph.slots()).max_by(|&a, &b| graph.room(a).total_cmp(&graph.room(b)));
    let walls = mesh.walls().iter();
    let spans = walls.map(|wall| mesh.position(wall.to) - mesh.position(wall.from));
    let longest = spans.max_by(|a, b| a.length().total_cmp(&b.length()));
    let (Some(centre), Some(longest)) = (centre, longest) else {
        return;
    };
    let (from, half) = (
        graph.location(centre),
        longest.normalize() * graph.room(centre) / 2.0,
    );
    let ends = [-half, half].map(|offset| walk(mesh, from, from.position + offset, |_, _| ()));
    if let [Ok(a), Ok(b)] = ends {
        let (a, b) = (graph.add(a), graph.add(b));
        graph.link(a, b, f64::INFINITY);
    }
}
