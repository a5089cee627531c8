//! Does a hasty person who takes 0.4 s to react ever touch a wall in 100 km?

#[path = "../tests/it/hasty.rs"]
mod hasty;

use std::process::ExitCode;

use hasty::{FRAME_RATES, furnished, hasty_user, hasty_walk, walk_out};
use redirect_steer::{Braking, ControllerKind, Room};

const CONTROLLERS: [ControllerKind; 4] = [
    ControllerKind::S2c,
    ControllerKind::Apf,
    ControllerKind::Arc,
    ControllerKind::Mpc,
];
/// Metres for each room, controller and frame rate.
const METRES: f64 = 2800.0;

fn main() -> ExitCode {
    let square = |side| Room::rectangle(side, side).unwrap();
    let rooms = [
        ("4 x 4 m", square(4.0)),
        ("6 x 6 m", square(6.0)),
        ("L with a table", furnished()),
    ];
    let (mut seed, mut overall) = (0, f64::INFINITY);
    println!("room            controller  least clearance  resets per 100 m");
    for (name, room) in rooms {
        for kind in CONTROLLERS {
            let (mut least, mut resets) = (f64::INFINITY, 0);
            for frame_rate in FRAME_RATES {
                seed += 1;
                let (body, redirector) = hasty_user(room.clone(), kind, hasty_walk(METRES, seed));
                let outcome = walk_out(body, redirector, frame_rate);
                least = least.min(outcome.0);
                resets += outcome.1;
            }
            let rate = 100.0 * resets as f64 / (METRES * FRAME_RATES.len() as f64);
            println!("{name:<15} {kind:<11} {least:>13.3} m {rate:>17.1}");
            overall = overall.min(least);
        }
    }
    let kilometres = seed as f64 * METRES / 1000.0;
    println!("least clearance in {kilometres:.1} km: {overall:.3} m");
    ExitCode::from(u8::from(overall < Braking::CONTACT))
}
