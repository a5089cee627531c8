use redirect_core::{DVec2, Pose, yaw_of};
use redirect_steer::Room;

use crate::{SimError, Simulation};

/// The places that are tried along each side of the room.
const GRID: u32 = 47;
/// The fewest metres between two walkers at the start.
const LEAST_APART: f64 = 1.1;

/// Poses for so many players to start from: clear of the walls, far from each other, and facing
/// the room's centre. In a room that is too small for them they are as far apart as it allows.
pub fn starts(room: &Room, players: usize) -> Vec<Pose> {
    spread(room, None, players)
}

/// The same in a simulation, or an error if they would start too near.
pub(crate) fn starts_apart(simulation: &Simulation, players: usize) -> Result<Vec<Pose>, SimError> {
    let starts = spread(&simulation.room, simulation.start, players);
    let is_clear = |(index, start): (usize, &Pose)| {
        let mut earlier = starts[..index].iter();
        earlier.all(|other| other.position.distance(start.position) >= LEAST_APART)
    };
    let fit = starts
        .iter()
        .enumerate()
        .take_while(|&start| is_clear(start))
        .count();
    if fit < players {
        return Err(SimError::TooCrowded { players, fit });
    }
    Ok(starts)
}

/// Each in turn takes the middle of the largest free circle, a person counting half as far as a wall.
fn spread(room: &Room, first: Option<Pose>, players: usize) -> Vec<Pose> {
    let (low, high) = room.bounds();
    let share = |index: u32| (f64::from(index) + 0.5) / f64::from(GRID);
    let grid = (0..GRID * GRID)
        .map(|index| low + (high - low) * DVec2::new(share(index % GRID), share(index / GRID)));
    let mut places: Vec<_> = (grid.chain([room.centre()]))
        .map(|place| (place, room.clearance(place)))
        .collect();
    let next = |index: usize| {
        let best = places.iter().max_by(|a, b| a.1.total_cmp(&b.1));
        let best = best.map_or(room.centre(), |(place, _)| *place);
        let inward = (room.centre() - best).normalize_or(DVec2::NEG_Y);
        let start = first
            .filter(|_| index == 0)
            .unwrap_or(Pose::new(best, yaw_of(inward)));
        for (place, free) in &mut places {
            *free = free.min(place.distance(start.position) / 2.0);
        }
        start
    };
    (0..players).map(next).collect()
}
