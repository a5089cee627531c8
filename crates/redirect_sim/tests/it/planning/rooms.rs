use std::f64::consts::{FRAC_PI_4, PI};
use std::sync::Arc;

use redirect_core::{DVec2, Pose};
use redirect_sim::wander;
use redirect_steer::{ControllerKind, GainRange, Room};

use super::{SIX_BY_SIX, Trial, square, truth};

#[test]
fn the_table_prefers_the_long_diagonal_to_a_wall() {
    let (table, corner) = (SIX_BY_SIX.table(), DVec2::splat(2.4));
    let across = table.cost(Pose::new(corner, FRAC_PI_4));
    let into_the_corner = table.cost(Pose::new(corner, FRAC_PI_4 + PI));
    assert!(across < 0.0);
    assert!((into_the_corner - across - 1.0).abs() < 0.1);
    let mirrored = table.cost(Pose::new(corner * DVec2::new(-1.0, 1.0), -FRAC_PI_4));
    assert!((mirrored - across).abs() < 0.01);
    assert!((10.0..14.0).contains(&table.resets_per_100m()));
}

#[test]
fn tables_stay_within_50_megabytes() {
    for (x, z) in [(10.0, 10.0), (900.0, 900.0), (900.0, 1.5)] {
        let trial = Trial {
            room: Arc::new(Room::rectangle(x, z).unwrap()),
            ..Trial::new(ControllerKind::Mpc)
        };
        let memory = allocation_counter::measure(|| drop(trial.redirector()));
        assert!(memory.bytes_max < 50_000_000, "{x} x {z}: {memory:?}");
    }
}

#[test]
fn the_mpc_leads_among_furniture() {
    let path = "/../../assets/rooms/l-shaped-with-table.txt";
    let room = Arc::new(Room::load(env!("CARGO_MANIFEST_DIR").to_owned() + path).unwrap());
    let walk = wander(400.0, 2).unwrap();
    let [mpc, apf] = [ControllerKind::Mpc, ControllerKind::Apf].map(|controller| {
        let trial = Trial {
            room: Arc::clone(&room),
            ..Trial::new(controller)
        };
        trial.run_blind(&walk).resets
    });
    assert!(mpc < apf, "{mpc} and {apf}");
}

#[test]
fn odd_limits_and_tiny_rooms_are_planned_for() {
    let walk = wander(40.0, 8).unwrap();
    let (none, wild) = (GainRange::new(1.0, 1.0), GainRange::new(0.1, 10.0));
    for (side, gains, radius, buffer) in [
        (4.0, none, f64::INFINITY, 0.5),
        (4.0, wild, 0.5, 0.5),
        (3.0, none, 7.5, 0.1),
        (3.0, none, 7.5, 0.0),
        (1.6, none, 7.5, 0.5),
    ] {
        let [mpc, unsteered] = [ControllerKind::Mpc, ControllerKind::None].map(|controller| {
            let mut trial = Trial {
                room: square(side),
                ..Trial::new(controller)
            };
            let limits = &mut trial.settings.limits;
            (limits.translation, limits.rotation) = (gains, gains);
            (limits.radius, limits.buffer) = (radius, buffer);
            trial.run(&walk, |t| truth(&walk, t)).resets
        });
        // Without a buffer the walker ends up outside, and any reset only sends them back in.
        assert!(
            mpc < unsteered || (buffer == 0.0 && mpc == unsteered),
            "{side} m, {gains:?}: {mpc} and {unsteered}"
        );
    }
}

#[test]
fn the_mpc_keeps_up_in_a_small_room_for_someone_who_is_warned_early() {
    let walk = wander(400.0, 3).unwrap();
    let [mpc, arc] = [ControllerKind::Mpc, ControllerKind::Arc].map(|controller| {
        let mut trial = Trial {
            room: square(4.0),
            ..Trial::new(controller)
        };
        trial.settings.reaction_time = 0.9;
        trial.run_blind(&walk).resets
    });
    // Its lead here is about 2%, which is less than chance on a walk of this length.
    assert!(mpc * 100 < arc * 105, "{mpc} and {arc}");
}
