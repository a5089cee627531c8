//! Synthetic people who share a room in the village. Name the parts to run, or none for all:
//!
//! - `safety`: does anyone touch in 50 km, over a network that is late, loses news and drops out?
//! - `rivals`: the stops of the MPC and of its rivals.
//! - `cycle`: the time of a planning cycle alone, and with seven others.

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use rayon::prelude::*;
use redirect_core::Walk;
use redirect_map::Bake;
use redirect_pipeline::{Input, Job};
use redirect_sim::{
    FRAME_TIME, Network, Person, SimError, Simulation, Traits, WalkerKind, roam, starts,
};
use redirect_steer::{Braking, ControllerKind, PlayerId, Preset, Room, Roster, Tracking};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// The players and the side of their room in metres.
const CROWDS: [(usize, f64); 4] = [(2, 6.0), (3, 8.0), (4, 10.0), (8, 15.0)];
/// The first seed of the walks. Those below it were tuned on.
const SEED: u64 = 1_000_000;

fn main() -> Outcome<()> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/village.bake.ron");
    let bake = Arc::new(Bake::load(path)?);
    let named: Vec<_> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    let is_wanted = |part: &str| named.is_empty() || named.iter().any(|name| name == part);
    if is_wanted("cycle") {
        cycle(&bake)?;
    }
    if is_wanted("rivals") {
        rivals(&bake)?;
    }
    if is_wanted("safety") {
        safety(&bake)?;
    }
    Ok(())
}

fn simulation(bake: &Arc<Bake>, side: f64, controller: ControllerKind) -> Outcome<Simulation> {
    let mut simulation =
        Simulation::new(Room::rectangle(side, side)?, controller).with_person(Preset::Standard);
    simulation.bake = Some(Arc::clone(bake));
    simulation.prepare()?;
    Ok(simulation)
}

/// Walks of so many metres in all.
fn walks(bake: &Bake, players: usize, metres: f64, group: u64) -> Result<Vec<Walk>, SimError> {
    let walk = |index| {
        roam(
            bake,
            WalkerKind::default(),
            metres / players as f64,
            SEED + 100 * group + index,
        )
    };
    (0..players as u64).map(walk).collect()
}

fn safety(bake: &Arc<Bake>) -> Outcome<()> {
    let mut cases = Vec::new();
    for (players, side) in CROWDS {
        for (people, traits) in [
            ("usual", Traits::default()),
            ("careless", Traits::careless()),
        ] {
            // The fixed delay, and what comes on top of it.
            for delays in [(0.15, 0.0), (0.02, 0.13)] {
                cases.push((players, side, people, traits, delays));
            }
        }
    }
    let runs = cases
        .par_iter()
        .enumerate()
        .map(|(index, &(players, side, _, traits, delays))| {
            let mut simulation = simulation(bake, side, ControllerKind::Mpc)?;
            simulation.person = Some(traits);
            let mut network = Network::default();
            (network.delay, network.jitter) = delays;
            (network.loss, network.seed) = (0.05, index as u64);
            (network.dropouts_a_minute, network.longest_dropout) = (0.3, 10.0);
            Ok(simulation.run_together(&walks(bake, players, 3500.0, index as u64)?, network)?)
        });
    let runs = runs.collect::<Outcome<Vec<_>>>()?;
    println!(
        "players  room  people    delay s     km  dropouts  apart m  wall m  stops/100 m  longest stop s"
    );
    let (mut metres, mut least) = (0.0, (f64::INFINITY, f64::INFINITY));
    for ((players, side, people, _, (delay, jitter)), run) in cases.iter().zip(&runs) {
        let wall = run
            .players
            .iter()
            .map(|run| run.least_clearance)
            .fold(f64::INFINITY, f64::min);
        println!(
            "{players:>7} {side:>3} m  {people:<8}  {delay:.2}-{:.2} {:>4.1} {:>9} {:>8.2} {wall:>7.2} {:>12.1} {:>15.1}",
            delay + jitter,
            run.metres() / 1e3,
            run.dropouts,
            run.least_apart,
            run.stops_per_100m(),
            run.longest_stop,
        );
        metres += run.metres();
        least = (least.0.min(run.least_apart), least.1.min(wall));
    }
    let dropouts: usize = runs.iter().map(|run| run.dropouts).sum();
    println!(
        "in {:.1} km with {dropouts} dropouts: heads {:.3} m apart, {:.3} m from a wall",
        metres / 1e3,
        least.0,
        least.1
    );
    if least.0 < Braking::CONTACT_BETWEEN_HEADS || least.1 < Braking::CONTACT {
        return Err("someone touched".into());
    }
    Ok(())
}

fn rivals(bake: &Arc<Bake>) -> Outcome<()> {
    // The rivals run as published, and with every gain that the MPC may use.
    let rivals = [ControllerKind::Messinger, ControllerKind::DynamicApf];
    let mut controllers = vec![(ControllerKind::Mpc, false)];
    controllers.extend(
        rivals
            .into_iter()
            .flat_map(|rival| [(rival, false), (rival, true)]),
    );
    println!("players  room  controller   gains   stops/100 m  seconds/100 m  apart m");
    for (players, side) in [(2, 6.0), (2, 10.0), (4, 10.0), (8, 15.0)] {
        let walks = walks(bake, players, 3000.0, 50)?;
        let runs = controllers.par_iter().map(|&(controller, full_gains)| {
            let mut simulation = simulation(bake, side, controller)?;
            simulation.settings.full_gains = full_gains;
            Ok(simulation.run_together(&walks, Network::default())?)
        });
        for ((controller, full_gains), run) in
            controllers.iter().zip(runs.collect::<Outcome<Vec<_>>>()?)
        {
            let (stops, seconds) = (run.stops_per_100m(), run.seconds_per_100m());
            let gains = if *full_gains { "full" } else { "own" };
            println!(
                "{players:>7} {side:>3} m  {controller:<11}  {gains:<5} {stops:>12.1} {seconds:>14.0} {:>8.2}",
                run.least_apart
            );
        }
    }
    Ok(())
}

fn cycle(bake: &Arc<Bake>) -> Outcome<()> {
    // Every pass does the very same work, so the least time of each frame is its time undisturbed.
    const PASSES: usize = 5;
    let (simulation, walks) = (
        simulation(bake, 15.0, ControllerKind::Mpc)?,
        walks(bake, 8, 1200.0, 60)?,
    );
    let mut medians = Vec::new();
    for players in [1, 8] {
        let mut frames = time_frames(&simulation, &walks[..players])?;
        for _ in 1..PASSES {
            for (best, again) in frames
                .iter_mut()
                .zip(time_frames(&simulation, &walks[..players])?)
            {
                best.0 = best.0.min(again.0);
            }
        }
        frames.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (cycles, others): (Vec<_>, Vec<_>) =
            frames.iter().partition(|(_, has_planned)| *has_planned);
        let at = |frames: &[(f64, bool)], percent: usize| frames[frames.len() * percent / 100].0;
        println!(
            "with {} others: cycle median {:.0} µs, 99th percentile {:.0} µs; other frames median {:.1} µs",
            players - 1,
            at(&cycles, 50),
            at(&cycles, 99),
            at(&others, 50),
        );
        medians.push(at(&cycles, 50));
    }
    println!(
        "ratio of the cycles' medians: {:.2}",
        medians[1] / medians[0]
    );
    Ok(())
}

/// The microseconds of each of the first player's frames, with hearing and telling, and whether it planned.
fn time_frames(simulation: &Simulation, walks: &[Walk]) -> Outcome<Vec<(f64, bool)>> {
    let mut players = Vec::new();
    for (walk, start) in walks.iter().zip(starts(&simulation.room, walks.len())) {
        let person = Person::new(walk.clone(), start, Traits::default());
        let mut user = simulation.pipeline(simulation.controller.build())?;
        user.redirector.set_placement(person.placement());
        players.push((person, user));
    }
    let (mut roster, mut frames) = (Roster::default(), Vec::new());
    while !players[0].0.finished() {
        roster.advance(FRAME_TIME);
        for ((person, user), id) in players.iter_mut().zip((0..).map(PlayerId)) {
            let input = Input::new(Tracking::new(
                FRAME_TIME,
                person.advance(FRAME_TIME, &user.redirector),
            ));
            let (start, mut has_planned) = (Instant::now(), false);
            user.redirector.heed(&roster, id);
            user.frame(&input, |job: Job| {
                has_planned = true;
                job.run();
            });
            roster.hear(&user.redirector.presence(id), 0.0)?;
            frames.extend((id.0 == 0).then(|| (start.elapsed().as_secs_f64() * 1e6, has_planned)));
        }
    }
    Ok(frames)
}
