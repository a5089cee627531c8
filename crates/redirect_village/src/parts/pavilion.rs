//! A pavilion on stilts in the lake, with the lift that leads up to it and its door.
//!
//! The origin is the middle of the lift's shaft. A landing and then the room lie along +X.

use super::{WATER_LEVEL, roof};
use crate::canvas::{Canvas, centred, divide};
use crate::palette::*;

/// The height of its floor.
pub const FLOOR: f64 = 4.5;
/// Metres along X to the door, and the door's width, height and thickness.
pub const DOOR_X: f64 = 4.0;
pub const DOOR: [f64; 3] = [1.6, 2.2, 0.1];

const SHAFT: f64 = 2.0;
const ROOM: [f64; 2] = [DOOR_X, DOOR_X + 7.0];
const WIDTH: f64 = 5.0;
const EAVES: f64 = FLOOR + 2.7;
const RAIL: f64 = FLOOR + 1.0;
const WALL: f64 = 0.16;

/// Everything that stands still.
pub fn pavilion(canvas: &mut Canvas) {
    let landing = [SHAFT / 2.0, DOOR_X];
    deck(canvas, landing, SHAFT + 2.0 * WALL);
    deck(canvas, ROOM, WIDTH);
    for side in [-1.0, 1.0] {
        let across = |inner: f64, outer: f64| {
            let (a, b) = (side * inner, side * outer);
            [a.min(b), a.max(b)]
        };
        canvas.block(
            landing,
            [FLOOR, RAIL],
            across(SHAFT / 2.0, SHAFT / 2.0 + WALL),
            WHITE,
        );
        canvas.block(
            ROOM,
            [FLOOR, RAIL],
            across(WIDTH / 2.0 - WALL, WIDTH / 2.0),
            CREAM,
        );
        canvas.block(
            front(),
            [FLOOR, EAVES],
            across(DOOR[0] / 2.0, WIDTH / 2.0),
            CREAM,
        );
        let z = side * (WIDTH - WALL) / 2.0;
        for x in divide(ROOM, 3)
            .map(|[_, far]| far - WALL)
            .chain([ROOM[0] + WALL])
        {
            canvas.beam([x, WATER_LEVEL, z], [x, EAVES, z], 0.24, TIMBER);
        }
        let z = side * (SHAFT / 2.0 + WALL);
        canvas.beam([0.5, WATER_LEVEL, z], [0.5, EAVES + 0.4, z], 0.24, TIMBER);
    }
    let [near, far] = centred(SHAFT + 3.0 * WALL);
    canvas.beam([0.5, EAVES + 0.3, near], [0.5, EAVES + 0.3, far], 0.24, RED);
    canvas.block(front(), [FLOOR + DOOR[1], EAVES], centred(DOOR[0]), CREAM);
    canvas.ceiling(front(), FLOOR + DOOR[1], centred(DOOR[0]), TIMBER);
    canvas.block(
        [ROOM[1] - WALL, ROOM[1]],
        [FLOOR, RAIL],
        centred(WIDTH),
        CREAM,
    );
    canvas.ceiling(ROOM, EAVES, centred(WIDTH), PLANK);
    let length = ROOM[1] - ROOM[0];
    canvas.at([ROOM[0] + length / 2.0, EAVES, 0.0], 90.0, |canvas| {
        roof::slopes(canvas, WIDTH, length + 0.6, COPPER);
        canvas.both_ways(|canvas| {
            canvas.at([0.0, 0.0, length / 2.0], 0.0, |canvas| {
                roof::gable(canvas, WIDTH, CREAM)
            });
        });
    });
}

/// From one face of the wall that holds the door to the other.
fn front() -> [f64; 2] {
    centred(WALL).map(|x| DOOR_X + x)
}

fn deck(canvas: &mut Canvas, length: [f64; 2], width: f64) {
    for plank in divide(length, ((length[1] - length[0]) / 0.5) as usize) {
        let colour = PLANK.shade(canvas.between(0.86, 1.12));
        canvas.floor(plank, FLOOR, centred(width), colour);
    }
    canvas.walls(length, [FLOOR - 0.25, FLOOR], centred(width), TIMBER);
    canvas.ceiling(length, FLOOR - 0.25, centred(width), TIMBER);
}

/// The lift's platform, with the origin in the middle of its floor. It is open toward ±X.
pub fn lift(canvas: &mut Canvas) {
    canvas.block(centred(SHAFT), [-0.2, 0.0], centred(SHAFT), PLANK);
    canvas.ceiling(centred(SHAFT), -0.2, centred(SHAFT), TIMBER);
    let [left, right] = centred(SHAFT - 0.1);
    for z in [left, right] {
        canvas.beam([left, 1.0, z], [right, 1.0, z], 0.08, RED);
        for x in [left, right] {
            canvas.beam([x, 0.0, z], [x, 1.0, z], 0.08, RED);
        }
    }
}

/// The door's leaf. Its hinge is the Y axis, and it reaches along +Z.
pub fn door(canvas: &mut Canvas) {
    let [width, height, thickness] = DOOR;
    for plank in divide([0.0, width], 6) {
        let colour = canvas.vary(GREEN);
        canvas.block(centred(thickness), [0.0, height], plank, colour);
    }
    canvas.block(
        centred(0.22),
        [1.0, 1.08],
        [width - 0.25, width - 0.12],
        GOLD,
    );
}
