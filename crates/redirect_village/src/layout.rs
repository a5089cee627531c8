//! What stands where. X runs east and Z south, and the well is near the origin.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::DVec3;
use redirect_map::{Design, DesignTarget, Link, Obstacle, ObstacleState, Variant};

use crate::canvas::{Canvas, Material, Point};
use crate::palette::*;
use crate::parts::house::Kind::{Barn, Cottage, Hall, Stepped, Timbered};
use crate::parts::house::{House, Kind};
use crate::parts::{
    WATER_LEVEL, bridges, ground, harbour, landmarks, landscape, market, pavilion, trees,
};

// Which way a front looks, in degrees.
const SOUTH: f64 = 0.0;
const EAST: f64 = 90.0;
const NORTH: f64 = 180.0;
const WEST: f64 = -90.0;

const CANAL: f64 = 5.0;
const DRAWBRIDGE: &str = "Drawbridge";
const DRAWBRIDGE_HINGE: Point = [17.0, 0.0, 13.6];
const WALKWAY_Z: f64 = -12.4;
const LIFT: &str = "Lift";
const DOOR: &str = "Door";
/// The lift's lower stop, at the east end of the jetty.
const LIFT_FOOT: DVec3 = DVec3::new(8.0, 0.0, 38.0);
/// Metres from the middle of the lift to where people wait for it, on the floor that is baked.
const LIFT_STEP: f64 = 1.7;

type Line = &'static [[f64; 2]];

#[rustfmt::skip]
const MARKET_ISLAND: Line = &[
    [-17.0, -26.0], [-17.0, 21.0], [-11.0, 26.0], [12.0, 26.0], [17.0, 22.0], [17.0, -27.0], [8.0, -35.0], [-8.0, -35.0],
];

#[rustfmt::skip]
const GREEN_ISLANDS: [Line; 3] = [
    &[[-22.0, -23.0], [-32.0, -27.0], [-43.0, -21.0], [-50.0, -7.0], [-50.0, 5.0], [-43.0, 18.0], [-30.0, 23.0], [-22.0, 19.0]],
    &[[22.0, -27.0], [22.0, -5.0], [47.0, -5.0], [47.0, -21.0], [43.0, -27.5], [31.0, -30.0]],
    &[[22.0, -1.0], [22.0, 24.0], [31.0, 29.0], [37.0, 29.0], [46.0, 21.0], [46.0, 3.0], [42.0, -1.0]],
];

#[rustfmt::skip]
const LAWNS: [Line; 3] = [
    &[[-16.5, -25.0], [-5.0, -25.0], [-5.0, -34.5], [-7.9, -34.5], [-16.5, -25.8]],
    &[[5.0, -25.0], [16.5, -25.0], [16.5, -26.8], [7.9, -34.5], [5.0, -34.5]],
    &[[-5.0, -31.0], [5.0, -31.0], [5.0, -34.5], [-5.0, -34.5]],
];

#[rustfmt::skip]
const STREETS: [Line; 8] = [
    &[[-15.2, -24.0], [-15.2, 21.0], [-10.0, 23.6], [11.0, 23.6], [15.2, 21.0], [15.2, -24.0]],
    &[[0.0, -18.0], [0.0, -5.0]], &[[0.0, 5.0], [0.0, 22.0]],
    &[[-14.0, -15.7], [14.0, -15.7]], &[[-14.0, -9.2], [14.0, -9.2]],
    &[[-14.0, 1.0], [-5.0, 1.0]], &[[5.0, 4.0], [14.0, 4.0]], &[[-14.0, 11.6], [-1.0, 11.6]],
];

#[rustfmt::skip]
const LANES: [Line; 9] = [
    &[[-23.7, -21.5], [-23.7, 17.5], [-30.0, 20.5], [-34.2, 18.0], [-34.2, -19.0], [-31.0, -23.5], [-23.7, -21.5]],
    &[[-22.4, 1.0], [-42.0, 0.0]], &[[-22.4, -15.7], [-24.0, -15.7]],
    &[[22.4, -15.7], [34.0, -16.0], [44.0, -15.0]], &[[34.0, -25.0], [34.0, -5.4]],
    &[[23.7, -25.0], [23.7, -7.0]],
    &[[34.0, -0.6], [34.0, 13.6], [34.0, 22.0]], &[[22.4, 13.6], [44.0, 13.0]],
    &[[23.7, 1.0], [23.7, 22.5], [29.0, 26.0], [34.0, 22.0]],
];

/// The centre, the way it looks, the kind, width and depth, storeys, and wall, roof and paint.
type Plot = ([f64; 2], f64, Kind, [f64; 2], usize, [Colour; 3]);

#[rustfmt::skip]
const HOUSES: [Plot; 23] = [
    // Round the square.
    ([-10.3, -4.1], EAST, Timbered, [6.6, 6.2], 2, [CREAM, TILE, GREEN]),
    ([-10.3, 6.3], EAST, Cottage, [7.0, 6.0], 2, [ROSE, SLATE, GREEN]),
    ([10.3, -2.6], WEST, Hall, [9.8, 6.2], 2, [WHITE, OLD_TILE, RED]),
    ([10.4, 8.6], WEST, Stepped, [5.8, 6.0], 2, [OCHRE, SLATE, BLUE]),
    // On the harbour.
    ([-4.9, 17.0], SOUTH, Stepped, [5.8, 7.0], 2, [BRICK, SLATE, GREEN]),
    ([-10.5, 17.0], SOUTH, Timbered, [5.4, 7.0], 2, [OCHRE, TILE, BLUE]),
    ([4.7, 18.0], SOUTH, Timbered, [5.6, 6.0], 2, [WHITE, TILE, RED]),
    ([10.4, 18.0], SOUTH, Cottage, [5.8, 6.0], 1, [SKY, OLD_TILE, BLUE]),
    // Beside the church.
    ([-10.0, -20.6], SOUTH, Cottage, [6.8, 5.6], 2, [OCHRE, TILE, GREEN]),
    ([10.2, -20.8], SOUTH, Timbered, [6.0, 6.2], 3, [CREAM, SLATE, RED]),
    // The mill's island.
    ([-29.0, -16.4], EAST, Stepped, [5.8, 6.4], 2, [SKY, TILE, BLUE]),
    ([-29.0, -5.6], EAST, Hall, [8.4, 6.0], 2, [CREAM, SLATE, GREEN]),
    ([-28.8, 6.0], EAST, Timbered, [5.6, 6.2], 2, [ROSE, OLD_TILE, GREEN]),
    ([-28.8, 12.2], EAST, Cottage, [6.8, 6.0], 1, [WHITE, THATCH, BLUE]),
    ([-40.2, -13.0], 65.0, Barn, [6.0, 7.0], 1, [RED, SLATE, TIMBER]),
    ([-40.0, 10.5], 115.0, Cottage, [6.8, 5.0], 1, [CREAM, THATCH, RED]),
    // The north-east island.
    ([28.6, -21.6], WEST, Timbered, [6.0, 6.2], 2, [SAGE, TILE, RED]),
    ([28.6, -10.9], WEST, Stepped, [5.6, 6.2], 2, [BRICK, OLD_TILE, BLUE]),
    ([39.2, -21.0], -15.0, Cottage, [6.0, 5.0], 1, [WHITE, THATCH, GREEN]),
    ([40.0, -10.8], WEST, Cottage, [5.8, 6.0], 2, [ROSE, TILE, BLUE]),
    // The lighthouse's island.
    ([28.8, 6.8], WEST, Hall, [8.6, 6.0], 2, [OCHRE, TILE, GREEN]),
    ([28.4, 18.8], WEST, Cottage, [6.0, 5.2], 1, [SAGE, OLD_TILE, RED]),
    ([39.2, 8.2], WEST, Timbered, [5.6, 6.0], 2, [WHITE, SLATE, BLUE]),
];

// A tree whose foot is below the quays stands on a rock in the lake.
#[rustfmt::skip]
const LIMES: [Point; 6] = [
    [3.6, 0.0, 8.4], [40.6, 0.0, 19.4], [-36.8, 0.0, 17.0], [9.0, 0.0, -28.4], [-49.5, -0.3, 13.0], [38.0, -0.3, -31.8],
];
const CHERRIES: [Point; 2] = [[-9.0, 0.0, -28.2], [48.5, -0.3, 0.0]];
const MAPLES: [Point; 2] = [[-38.2, 0.0, -19.6], [49.8, -0.3, -10.0]];
#[rustfmt::skip]
const FIRS: [Point; 4] = [[-49.0, -0.3, -16.0], [-51.8, -0.3, -12.0], [15.5, -0.3, -32.5], [-39.5, -0.3, 23.5]];

const ARCHED_BRIDGES: [Point; 3] = [[-19.5, 0.0, -15.7], [-19.5, 0.0, 1.0], [19.5, 0.0, -15.7]];

/// These are fixed to the outside of the quay walls, and leave the way clear.
#[rustfmt::skip]
const LANTERNS: [[f64; 2]; 8] = [
    [-17.1, -6.0], [-17.1, 10.0], [17.1, -4.0], [10.0, 26.1], [-9.0, 26.1], [-21.9, 9.0], [21.9, 3.0], [21.9, -22.0],
];

/// The village's meshes.
pub fn village() -> Vec<Canvas> {
    let node = |name, material, draw: fn(&mut Canvas)| {
        let mut canvas = Canvas::new(name, material);
        draw(&mut canvas);
        canvas
    };
    let placed = |name, place: DVec3, draw| {
        let mut canvas = node(name, Material::Matte, draw);
        canvas.places = vec![(place.into(), 0.0)];
        canvas
    };
    let grove = |name, places: &[Point], draw| {
        let mut canvas = node(name, Material::Matte, draw);
        canvas.places = places
            .iter()
            .map(|&place| (place, 37.0 * place[0]))
            .collect();
        canvas
    };
    vec![
        node("Ground", Material::Matte, islands),
        node("Bridges", Material::Matte, crossings),
        node(DRAWBRIDGE, Material::Matte, |canvas| {
            canvas.places = vec![(DRAWBRIDGE_HINGE, 0.0)];
            bridges::drawbridge_leaf(canvas, CANAL);
        }),
        node("Buildings", Material::Matte, buildings),
        node("Props", Material::Matte, props),
        node("Arched bridge", Material::Matte, |canvas| {
            canvas.places = ARCHED_BRIDGES.map(|place| (place, 0.0)).into();
            bridges::arched(canvas, CANAL);
        }),
        grove("Lime", &LIMES, |canvas| trees::broadleaf(canvas, LEAF)),
        grove("Cherry", &CHERRIES, |canvas| {
            trees::broadleaf(canvas, BLOSSOM)
        }),
        grove("Maple", &MAPLES, |canvas| trees::broadleaf(canvas, AUTUMN)),
        grove("Fir", &FIRS, trees::fir),
        node("Boats", Material::Matte, boats),
        placed("Pavilion", LIFT_FOOT, pavilion::pavilion),
        placed(LIFT, LIFT_FOOT, pavilion::lift),
        placed(
            DOOR,
            doorway() - DVec3::Z * pavilion::DOOR[0] / 2.0,
            pavilion::door,
        ),
        node("Lake", Material::Water, landscape::lake),
        node("Shore", Material::Matte, landscape::shore),
    ]
}

/// The seeds, the places that draw visitors, the lift, the door, and the state with the drawbridge up.
pub fn design() -> Design {
    let target = |name, position: [f64; 3], yaw| DesignTarget::new(name, position.into(), yaw);
    let mut design = Design::default();
    design.source.exclude = vec!["Lake".into(), "Shore".into(), LIFT.into(), DOOR.into()];
    design.seed = Some(DVec3::new(0.0, 0.0, 5.0));
    design.targets = vec![
        target("Well", [0.0, 0.0, 2.2], 0.0).with_weight(2.0),
        target("Inn", [6.2, 0.0, -2.6], -FRAC_PI_2).with_weight(2.0),
        target("Church", [0.0, 0.0, -17.6], 0.0),
        target("Lookout", [0.0, bridges::WALKWAY_HEIGHT, WALKWAY_Z], PI),
        target("Jetty", [0.0, 0.0, 38.0], PI),
        target("Windmill", [-40.2, 0.0, 0.0], FRAC_PI_2),
        target("Lighthouse", [34.0, 0.0, 23.8], PI),
    ];
    let (step, rise) = (DVec3::X * LIFT_STEP, DVec3::Y * pavilion::FLOOR);
    design.more_seeds = vec![doorway() + DVec3::X];
    design.links = vec![Link::new(LIFT, LIFT_FOOT - step, LIFT_FOOT + rise + step)];
    let [width, height, thickness] = pavilion::DOOR;
    let door = Obstacle::cuboid(doorway(), DVec3::new(thickness, height, width));
    design.obstacles = vec![door.with_name(DOOR).with_state(ObstacleState::Shut)];
    design.variants = vec![Variant::new("drawbridge-up", vec![DRAWBRIDGE.to_owned()])];
    design
}

/// The middle of the pavilion's threshold.
fn doorway() -> DVec3 {
    LIFT_FOOT + DVec3::new(pavilion::DOOR_X, pavilion::FLOOR, 0.0)
}

fn islands(canvas: &mut Canvas) {
    ground::island(canvas, MARKET_ISLAND, PAVING);
    for outline in GREEN_ISLANDS {
        ground::island(canvas, outline, GRASS);
    }
    for lawn in LAWNS {
        ground::patch(canvas, lawn, GRASS);
    }
    for street in STREETS {
        ground::flagstones(canvas, street);
    }
    for lane in LANES {
        ground::lane(canvas, lane);
    }
    ground::rosette(canvas);
}

fn crossings(canvas: &mut Canvas) {
    canvas.at([34.0, 0.0, -3.0], 90.0, |canvas| {
        bridges::arched(canvas, 4.0)
    });
    canvas.at([0.0, 0.0, WALKWAY_Z], 0.0, bridges::walkway);
    canvas.at(DRAWBRIDGE_HINGE, 0.0, |canvas| {
        bridges::drawbridge_gantry(canvas, CANAL)
    });
    canvas.at([0.0, 0.0, 26.0], SOUTH, |canvas| {
        harbour::jetty(canvas, 2.8, 10.5)
    });
    canvas.at([-5.0, 0.0, 38.0], EAST, |canvas| {
        harbour::jetty(canvas, 3.0, 12.0)
    });
}

fn buildings(canvas: &mut Canvas) {
    for ([x, z], facing, kind, [width, depth], storeys, [wall, roof, paint]) in HOUSES {
        let house = House {
            kind,
            width,
            depth,
            storeys,
            wall,
            roof,
            paint,
        };
        canvas.at([x, 0.0, z], facing, |canvas| house.draw(canvas));
    }
    canvas.at([0.0, 0.0, -20.8], SOUTH, landmarks::church);
    canvas.at([-44.2, 0.0, 0.0], EAST - 45.0, landmarks::windmill);
    canvas.at([34.0, 0.0, 27.0], NORTH, landmarks::lighthouse);
}

fn props(canvas: &mut Canvas) {
    market::well(canvas);
    for (place, facing, stripe) in [
        ([-3.5, 0.0, -5.4], 35.0, RED),
        ([3.4, 0.0, -5.6], -30.0, BLUE),
        ([-3.4, 0.0, 6.4], 140.0, GREEN),
    ] {
        canvas.at(place, facing, |canvas| market::stall(canvas, stripe));
    }
    market::bunting(canvas, [-7.0, 5.3, -3.0], [7.0, 5.3, 1.5]);
    market::bunting(canvas, [-7.3, 5.2, 4.0], [7.4, 5.3, 7.0]);
    canvas.at([4.5, 0.0, 25.4], SOUTH, market::cargo);
    canvas.at([-5.5, 0.0, 25.4], NORTH, market::cargo);
    for [x, z] in LANTERNS {
        canvas.at([x, WATER_LEVEL, z], 0.0, |canvas| {
            market::lantern(canvas, 3.7)
        });
    }
    for [x, y, z] in [&LIMES[..], &CHERRIES, &MAPLES, &FIRS].concat() {
        if y < 0.0 {
            canvas.at([x, WATER_LEVEL, z], 37.0 * x, landscape::skerry);
        }
    }
}

fn boats(canvas: &mut Canvas) {
    let moored = [
        ([-2.7, 31.0], 4.0, RED),
        ([2.8, 32.5], 175.0, GREEN),
        ([-20.8, -6.0], 0.0, BLUE),
        ([20.8, 4.0], 180.0, OCHRE),
        ([-18.3, 13.0], 182.0, RED),
    ];
    for ([x, z], heading, paint) in moored {
        canvas.at([x, WATER_LEVEL, z], heading, |canvas| {
            harbour::boat(canvas, paint)
        });
    }
    for ([x, z], heading, paint) in [
        ([2.0, 41.2], 92.0, BLUE),
        ([-24.0, 38.0], -60.0, RED),
        ([30.0, -48.0], 110.0, GREEN),
    ] {
        canvas.at([x, WATER_LEVEL, z], heading, |canvas| {
            harbour::sailing_boat(canvas, paint)
        });
    }
}
