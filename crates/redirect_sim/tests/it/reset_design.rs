//! What a game may ask of resets, in closed loop in the village.

use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};

use redirect_core::{DVec2, DVec3, NoResetZone, Pose, Walk};
use redirect_pipeline::{Input, Job};
use redirect_sim::{
    Body, FRAME_TIME, Foresight, ResetPlace, Run, SimError, Simulation, WalkerKind, roam,
};
use redirect_steer::{ControllerKind, Goal, Preset, PropState, ResetStyle, Room, Tracking};

static WALKER: LazyLock<Simulation> = LazyLock::new(|| prepared(|simulation| simulation));
static PERSON: LazyLock<Simulation> =
    LazyLock::new(|| prepared(|s| s.with_person(Preset::Standard)));

fn prepared(change: impl FnOnce(Simulation) -> Simulation) -> Simulation {
    let room = Room::rectangle(6.0, 6.0).unwrap();
    let mut simulation = change(Simulation::new(room, ControllerKind::Mpc));
    simulation.bake = Some(Arc::new(crate::village()));
    simulation.prepare().unwrap();
    simulation
}

fn walk(metres: f64, seed: u64) -> Walk {
    roam(
        WALKER.bake.as_ref().unwrap(),
        WalkerKind::Footsteps,
        metres,
        seed,
    )
    .unwrap()
}

fn run(simulation: &Simulation, walk: &Walk, change: impl FnOnce(&mut Simulation)) -> Run {
    let mut simulation = simulation.clone();
    change(&mut simulation);
    let run = simulation.run(walk).unwrap();
    assert!(run.least_clearance > 0.2, "{}", run.least_clearance);
    run
}

#[test]
fn fading_is_quicker_for_as_many_stops() {
    let walk = walk(1000.0, 1);
    let turned = run(&PERSON, &walk, |_| ());
    let faded = run(&PERSON, &walk, |s| {
        s.settings.reset_style = ResetStyle::Fade
    });
    assert!(faded.stops * 100 < turned.stops * 115);
    let [turned, faded] = [ResetStyle::Turn, ResetStyle::Fade]
        .map(|style| run(&WALKER, &walk, |s| s.settings.reset_style = style));
    assert!(faded.seconds < turned.seconds - 0.1 * turned.resets as f64);
}

#[test]
fn a_cable_stays_within_its_limit() {
    let walk = walk(600.0, 2);
    let free = run(&PERSON, &walk, |_| ());
    assert!(free.most_twist > 2.25);
    for &style in ResetStyle::ALL {
        let tethered = run(&PERSON, &walk, |s| {
            (s.settings.reset_style, s.settings.cable) = (style, Some(2.0))
        });
        assert!(tethered.most_twist <= 2.25 && tethered.stops * 100 < free.stops * 115);
    }
}

#[test]
fn zones_are_mostly_spared() {
    for simulation in [&*WALKER, &*PERSON] {
        let (mut inside, mut stops) = ([0; 2], [0; 2]);
        for walk in (0..3).map(|seed| walk(300.0, seed)) {
            let free = run(simulation, &walk, |_| ());
            let places = free.path.iter().skip(50).step_by(100);
            let zones: Vec<_> = places
                .map(|at| NoResetZone::new(at.position, 1.25))
                .collect();
            let is_inside = |at: &&ResetPlace| zones.iter().any(|zone| zone.contains(at.position));
            let zoned = run(simulation, &walk, |s| s.no_reset_zones = zones.clone());
            inside[0] += free.reset_places.iter().filter(is_inside).count();
            inside[1] += zoned.stops_in_zones;
            stops = [stops[0] + free.stops, stops[1] + zoned.stops];
        }
        assert!(inside[0] > 8 && inside[1] * 5 < inside[0] * 2, "{inside:?}");
        assert!(stops[1] * 100 < stops[0] * 125, "{stops:?}");
    }
}

#[test]
fn a_zone_on_another_storey_changes_nothing() {
    let walk = walk(100.0, 3);
    let free = run(&WALKER, &walk, |_| ());
    let over = |at: &ResetPlace| NoResetZone::new(at.position + DVec3::Y * 4.0, 1.25);
    let zones = free.reset_places.iter().map(over).collect();
    assert_eq!(run(&WALKER, &walk, |s| s.no_reset_zones = zones), free);
}

#[test]
fn goals_save_resets_and_a_false_one_does_little_harm() {
    let walk = walk(1200.0, 4);
    let [plain, goals] = [Foresight::None, Foresight::Goals]
        .map(|told| run(&WALKER, &walk, |s| s.foresight = told).resets);
    assert!(goals < plain, "{goals} and {plain}");

    let mut user = WALKER.pipeline(ControllerKind::Mpc.build()).unwrap();
    let mut body = Body::new(walk.clone(), Pose::default());
    user.redirector.set_placement(body.placement());
    user.redirector
        .set_goal(Some(Goal::new(walk.at(walk.start_time()).position)));
    let mut misled = 0;
    while !body.finished() {
        let was_resetting = user.redirector.is_resetting();
        let head = body.advance(FRAME_TIME, &user.redirector);
        let input = Input::new(Tracking::new(FRAME_TIME, head));
        user.frame(&input, Job::run);
        misled += usize::from(user.redirector.is_resetting() && !was_resetting);
    }
    assert!(misled * 100 < plain * 110, "{misled} and {plain}");
}

#[test]
fn a_free_reset_at_a_teleport_lengthens_the_first_run() {
    let metres = |free_reset: bool, seed: u64| {
        let walk = walk(20.0, 200 + seed);
        let mut user = WALKER.pipeline(ControllerKind::Mpc.build()).unwrap();
        let start = Pose::new(DVec2::new(2.0, 1.5), seed as f64);
        let mut input = Input::new(Tracking::new(0.0, start));
        (input.teleport, input.free_reset) = (Some(walk.at(0.0).pose()), free_reset);
        user.frame(&input, Job::run);
        // They turn to their way before they set off.
        let yaw = walk.at(0.0).yaw - user.redirector.placement().yaw;
        let mut body = Body::new(walk, Pose::new(start.position, yaw));
        user.frame(&Input::new(Tracking::new(1.0, body.head())), Job::run);
        while !user.redirector.is_resetting() && !body.finished() {
            let head = body.advance(FRAME_TIME, &user.redirector);
            user.frame(&Input::new(Tracking::new(FRAME_TIME, head)), Job::run);
        }
        body.head().position.distance(start.position)
    };
    let [plain, free] =
        [false, true].map(|is_free| (0..8).map(|seed| metres(is_free, seed)).sum::<f64>());
    assert!(free > 1.5 * plain && free > 8.0 * 4.0, "{free} and {plain}");
}

fn table() -> Pose {
    Pose::new(DVec2::new(1.8, -0.6), -1.4)
}

#[test]
fn most_approaches_end_at_the_prop_and_few_do_under_the_rival() {
    let (mut aligned, mut by_rival) = (0, 0);
    for seed in 0..20 {
        let walk = walk(25.0, 100 + seed);
        let (mut simulation, mut end) = (WALKER.clone(), Pose::default());
        simulation.end_at = Some(table());
        let steered = simulation.run_with(&walk, ControllerKind::Mpc.build(), |row| {
            end = row.real_head;
            ControlFlow::Continue(())
        });
        let steered = steered.unwrap();
        let is_there =
            end.position.distance(table().position) < 0.15 && (end.yaw - table().yaw).abs() < 0.175;
        assert!(is_there || steered.prop.unwrap().state == PropState::OutOfReach);
        assert!(steered.least_clearance > 0.43);
        aligned +=
            usize::from(is_there && steered.resets <= run(&WALKER, &walk, |_| ()).resets + 2);
        let rival = run(&simulation, &walk, |s| {
            s.controller = ControllerKind::ReactiveAlignment
        });
        by_rival += usize::from(rival.prop.unwrap().state == PropState::Aligned);
    }
    assert!(aligned >= 17 && by_rival < 5, "{aligned} and {by_rival}");
}

#[test]
fn an_end_within_the_buffer_is_refused() {
    for x in [2.9, 4.0, f64::NAN] {
        let mut simulation = WALKER.clone();
        simulation.end_at = Some(Pose::new(DVec2::new(x, 0.0), 0.0));
        assert!(matches!(
            simulation.validate(),
            Err(SimError::EndOffFloor { .. })
        ));
    }
}

#[test]
fn frames_with_zones_a_cable_and_a_prop_allocate_nothing() {
    let walk = redirect_sim::wander(14.0, 1).unwrap();
    let mut redirector = WALKER
        .pipeline(ControllerKind::Apf.build())
        .unwrap()
        .redirector;
    let mut body = Body::new(walk.clone(), Pose::default());
    let end = walk.at(walk.end_time()).pose();
    let on_floor = |at: DVec2| DVec3::new(at.x, 0.0, at.y);
    redirector.set_placement(body.placement());
    redirector.set_goal(Some(Goal::prop(end, table())));
    redirector.set_no_reset_zones(&[NoResetZone::new(on_floor(walk.at(3.0).position), 1.0)]);
    while !body.finished() {
        let tracking = Tracking::new(FRAME_TIME, body.advance(FRAME_TIME, &redirector));
        let step = allocation_counter::measure(|| _ = redirector.step(&tracking, &()));
        assert_eq!(step.count_total, 0);
        if redirector.wants_goal_route() {
            redirector.set_goal_route([body.sample().position, end.position].map(on_floor).into());
        }
    }
    assert_eq!(
        redirector.prop_alignment().unwrap().state,
        PropState::Aligned
    );
}
