//! The walker of the footstep planner.

use rand::RngExt;
use rand_pcg::Pcg64;
use redirect_core::Walk;
use redirect_map::WalkableMesh;
use redirect_people::{FootstepPlanner, GaitModel, Stroll};

use super::{GOALS_TRIED, SHORTEST_TRIP, random_place};
use crate::SimError;

/// The walk, and the metres along it at which each goal is reached.
pub(super) fn roam(
    mesh: &WalkableMesh,
    gait: &GaitModel,
    metres: f64,
    rng: &mut Pcg64,
) -> Result<(Walk, Vec<f64>), SimError> {
    let mut goals = Vec::new();
    let mut stroll = Stroll::new(
        FootstepPlanner::new(gait.clone()),
        mesh,
        random_place(mesh, rng),
        rng.random(),
    );
    while stroll.length() < metres {
        let here = mesh.point(stroll.location());
        let went = (0..GOALS_TRIED).any(|_| {
            let goal = random_place(mesh, rng);
            mesh.point(goal).distance(here) >= SHORTEST_TRIP && stroll.walk_to(mesh, goal).is_ok()
        });
        if !went {
            return Err(SimError::NowhereToGo);
        }
        goals.push(stroll.length());
    }
    Ok((cut(&stroll.into_walk()?, metres)?, goals))
}

/// The first metres of a walk.
fn cut(walk: &Walk, mut metres: f64) -> Result<Walk, SimError> {
    let mut kept = walk.samples()[..1].to_vec();
    for pair in walk.samples().windows(2) {
        let gap = pair[0].position.distance(pair[1].position);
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
