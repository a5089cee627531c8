//! The plugin and the simulator are one and the same redirection.

use std::sync::Arc;

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use redirect_sim::{Simulation, Traits, WalkerKind, roam};
use redirect_steer::ResetCause;

use crate::support::{Game, VILLAGE, room};

/// The resets on a walk through the village: the plugin's, then the simulator's.
fn resets(controller: ControllerKind, hertz: f64) -> (usize, usize) {
    let walk = roam(&VILLAGE, WalkerKind::default(), 100.0, 7).unwrap();
    let mut simulation = Simulation::new(room(6.0).0, controller);
    simulation.bake = Some(Arc::clone(&VILLAGE));
    let run = simulation.run(&walk).unwrap();

    let end = walk.at(walk.end_time());
    let walker = SimulatedUser::autopilot(walk, simulation.start_pose());
    let mut game = Game::with((), hertz, (walker, room(6.0), Steering::from(controller)));
    game.use_bake(Arc::clone(&VILLAGE));
    game.listen(|_: &ResetStarted| ());
    let head = game
        .app
        .world_mut()
        .spawn((TrackedHead, ChildOf(game.user)))
        .id();
    while !game.get::<SimulatedUser>().is_finished() {
        game.app.update();
    }
    let real = game.get::<HeadPose>().pose().unwrap().position;
    assert!(
        real.distance(run.path.last().unwrap().room) < 1e-3,
        "the real paths part"
    );
    let shown = game
        .app
        .world()
        .get::<GlobalTransform>(head)
        .unwrap()
        .translation();
    assert!(
        shown.xz().as_dvec2().distance(end.position) < 0.01,
        "the head is off its walk"
    );
    game.app.update();
    (game.heard::<()>().len(), run.resets)
}

#[test]
fn the_plugin_resets_exactly_as_the_simulator_does() {
    let (mpc, s2c) = (
        resets(ControllerKind::Mpc, 90.0),
        resets(ControllerKind::S2c, 30.0),
    );
    assert_eq!((mpc.0, s2c.0), (mpc.1, s2c.1));
    assert!(0 < mpc.0 && mpc.0 < s2c.0, "{mpc:?} against {s2c:?}");
}

#[test]
fn a_slow_frame_rate_does_not_change_a_simulated_walk() {
    let (plugin, simulator) = resets(ControllerKind::Mpc, 6.0);
    assert_eq!(plugin, simulator);
}

#[test]
fn by_default_a_person_is_shown_marks_resets_as_in_the_simulator_and_can_change_presets() {
    let walk = roam(&VILLAGE, WalkerKind::default(), 40.0, 7).unwrap();
    let mut simulation =
        Simulation::new(room(3.0).0, ControllerKind::Mpc).with_person(Preset::default());
    simulation.bake = Some(Arc::clone(&VILLAGE));
    let causes = |change: Option<Preset>| {
        let mut user = RedirectedUser::default();
        user.repeatable = true;
        let person =
            SimulatedUser::person(walk.clone(), simulation.start_pose(), Traits::default());
        let mut game = Game::with((), 30.0, (user, person, room(3.0), Steering::default()));
        game.use_bake(Arc::clone(&VILLAGE));
        game.listen(|reset: &ResetStarted| reset.cause);
        let mut has_seen_mark = false;
        while !game.get::<SimulatedUser>().is_finished() {
            game.app.update();
            has_seen_mark |= game.get::<Steering>().stop_mark().is_some();
            if let (Some(preset), 2) = (change, game.heard::<ResetCause>().len()) {
                game.get_mut::<RedirectedUser>().set_preset(preset);
            }
        }
        assert!(has_seen_mark);
        game.app.update();
        game.heard::<ResetCause>().to_vec()
    };
    let (standard, home) = (causes(None), causes(Some(Preset::Home)));
    assert_eq!(standard.len(), simulation.run(&walk).unwrap().resets);
    assert!(home.len() < standard.len(), "{home:?}");
}
