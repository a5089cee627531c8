//! Turns a door that is modelled shut into one that can open.

use std::f64::consts::FRAC_PI_2;
use std::ops::RangeInclusive;

use bevy::math::{DQuat, DVec3};
use redirect_import::{Level, Node, source_transform};
use redirect_map::{Obstacle, ObstacleState, Shape, Source};

/// Metres that a door's leaf may measure, from a hatch to a barn's gate.
const WIDTHS: RangeInclusive<f64> = 0.4..=6.0;
const HEIGHTS: RangeInclusive<f64> = 1.4..=6.0;
const THICKEST: f64 = 0.6;
/// Metres from a leaf within which a click on the floor means it: just past the navmesh's edge.
const BESIDE: f64 = 0.5;
/// The size of a door that is placed on the floor, in metres.
const USUAL: DVec3 = DVec3::new(1.2, 2.1, 0.1);

/// A shut door with its foot at a place.
pub(super) fn door_at(foot: DVec3) -> Obstacle {
    shut(Obstacle::cuboid(foot, USUAL))
}

fn shut(leaf: Obstacle) -> Obstacle {
    leaf.with_name("Door").with_state(ObstacleState::Shut)
}

/// A shut door in the place of a node, if that is shaped like a door's leaf.
pub(super) fn door_for(node: &Node, source: &Source) -> Option<Obstacle> {
    let matrix = source_transform(source);
    let bounds = |yaw: f64| {
        let back = DQuat::from_rotation_y(-yaw);
        let corners = node.vertices().iter().map(|&own| back * (matrix * own));
        let (low, high) = corners.fold((DVec3::MAX, DVec3::MIN), |(low, high), corner| {
            (low.min(corner), high.max(corner))
        });
        (yaw, low, high - low)
    };
    let is_door_high = HEIGHTS.contains(&bounds(0.0).2.y);
    // The leaf lies along the yaw at which it is thinnest, to a degree.
    let yaws = (0..180).map(|degrees| f64::from(degrees).to_radians() - FRAC_PI_2);
    let boxes = yaws.filter(|_| is_door_high).map(bounds);
    let (yaw, low, size) = boxes.min_by(|a, b| a.2.z.total_cmp(&b.2.z))?;
    let foot = DQuat::from_rotation_y(yaw) * (low + size.with_y(0.0) / 2.0);
    let [foot, size] = [foot, size.with_z(size.z.max(USUAL.z))].map(rounded);
    (WIDTHS.contains(&size.x) && size.z <= THICKEST)
        .then(|| shut(Obstacle::cuboid(foot, size).with_yaw(yaw)))
}

/// The leaf whose foot is nearest to a point of the floor, if one stands there. From above, a leaf is
/// too thin to click, or is cut open.
pub(super) fn leaf_near<'a>(level: &'a Level, source: &Source, point: DVec3) -> Option<&'a Node> {
    let matrix = source_transform(source);
    let is_near = |node: &&Node| {
        let is_close = |&corner: &DVec3| (matrix * corner).distance(point) < 2.0 * WIDTHS.end();
        node.vertices().iter().all(is_close)
    };
    let leaves = level.nodes().iter().filter(is_near).filter_map(|node| {
        let door = door_for(node, source)?;
        let Shape::Box { size } = door.shape else {
            return None;
        };
        let own = DQuat::from_rotation_y(-door.yaw) * (point - door.position);
        let outside = (own.abs() - DVec3::new(size.x, 0.0, size.y) / 2.0).max(DVec3::ZERO);
        (outside.length() < BESIDE).then_some((outside.length(), node))
    });
    Some(leaves.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
}

/// To a centimetre, which keeps the design's file readable.
pub(super) fn rounded(point: DVec3) -> DVec3 {
    (point * 100.0).round() / 100.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn card(width: f64, height: f64) -> Node {
        let corners = [(-0.5, 0.0), (0.5, 0.0), (0.5, 1.0), (-0.5, 1.0)].map(|(x, y)| {
            let turned = DQuat::from_rotation_y(0.5) * DVec3::new(x * width, y * height, 0.0);
            turned + DVec3::new(4.0, 3.0, -2.0)
        });
        Node::new("Leaf", corners.to_vec(), vec![[0, 1, 2], [0, 2, 3]])
    }

    #[test]
    fn a_click_on_the_floor_beside_a_leaf_finds_it() {
        let level = Level::from_nodes(vec![card(0.9, 2.0)]).unwrap();
        let finds = |z| leaf_near(&level, &Source::default(), DVec3::new(4.0, 3.0, z)).is_some();
        assert!(finds(-2.3) && !finds(-3.0));
    }

    #[test]
    fn a_turned_leaf_becomes_a_door_and_a_wall_does_not() {
        let door = door_for(&card(0.9, 2.0), &Source::default()).unwrap();
        assert!(door.position.distance(DVec3::new(4.0, 3.0, -2.0)) < 0.02);
        assert!((door.yaw - 0.5).abs() < 0.02 && door.state == ObstacleState::Shut);
        assert!(matches!(door.shape, Shape::Box { size } if (size.x - 0.9).abs() < 0.02));
        assert_eq!(door_for(&card(12.0, 3.0), &Source::default()), None);
    }
}
