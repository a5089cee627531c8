//! The walker of the footstep planner.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use redirect_core::Walk;
use redirect_map::{Bake, Location, Router};
use redirect_people::{FootstepPlanner, GaitModel, Stroll};

use super::{GOALS_TRIED, Passage, Places, SHORTEST_TRIP};
use crate::SimError;
use crate::teleports::is_jump;

/// The walk, and the metres along it at which each goal is reached.
pub(super) fn roam(
    bake: &Bake,
    gait: &GaitModel,
    metres: f64,
    seed: u64,
) -> Result<(Walk, Vec<f64>), SimError> {
    let (mesh, mut goals) = (bake.mesh(), Vec::new());
    let (mut places, mut rng) = (Places::new(bake, seed), Pcg64::seed_from_u64(seed));
    let mut stroll = Stroll::new(
        FootstepPlanner::new(gait.clone()),
        mesh,
        places.start(&mut rng),
        rng.random(),
    );
    while stroll.length() < metres {
        let here = mesh.point(stroll.location());
        let went = (0..GOALS_TRIED).any(|_| {
            let goal = places.goal(&mut rng);
            mesh.point(goal).distance(here) >= SHORTEST_TRIP
                && go(&mut stroll, bake, goal).is_some()
        });
        if !went {
            return Err(SimError::NowhereToGo);
        }
        goals.push(stroll.length());
    }
    Ok((cut(&stroll.into_walk()?, metres)?, goals))
}

/// Walks to a goal, over links where they help.
fn go(stroll: &mut Stroll, bake: &Bake, goal: Location) -> Option<()> {
    if !bake.links().is_empty() {
        let journey = Router::default()
            .journey(bake, stroll.location(), goal, 0.0)
            .ok()?;
        for (index, leg) in journey.legs().iter().enumerate() {
            if let Some(passage) = Passage::after(bake, &journey, index) {
                stroll.walk_to(bake.mesh(), leg.ends()[1]).ok()?;
                stroll.cross(&passage.steps, passage.exit, passage.walked);
            }
        }
    }
    stroll.walk_to(bake.mesh(), goal).ok()
}

/// The first metres of a walk that are on foot.
fn cut(walk: &Walk, mut metres: f64) -> Result<Walk, SimError> {
    let mut kept = walk.samples()[..1].to_vec();
    for pair in walk.samples().windows(2) {
        let is_on_foot = !is_jump(&pair[0], &pair[1]);
        let gap = f64::from(is_on_foot) * pair[0].position.distance(pair[1].position);
        if gap >= metres {
            let t = pair[0].t + (pair[1].t - pair[0].t) * metres / gap;
            kept.extend((t > pair[0].t).then(|| walk.at(t)));
            break;
        }
        metres -= gap;
        kept.push(pair[1]);
    }
    Ok(Walk::new(kept)?)
}
