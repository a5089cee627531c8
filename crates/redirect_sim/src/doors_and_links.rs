//! A level's doors and links, as one walker meets them.

use std::sync::Arc;

use glam::Vec3Swizzles;
use redirect_core::geometry::distance_to_segment;
use redirect_core::{DVec2, DVec3};
use redirect_map::{Bake, Carver, Obstacle, ObstacleState};
use redirect_predict::Predictor;

/// Metres from a door within which a walker holds it open: an arm's length and a step.
const DOOR_REACH: f64 = 1.5;
/// Metres from a door within which a walker is in its doorway. A frame's step is far shorter.
const DOORWAY: f64 = 0.15;
/// Metres from a link's end within which a walker is there.
const AT_END: f64 = 0.8;
/// Metres in height within which a walker is on the storey of a door.
const SAME_STOREY: f64 = 1.5;

#[derive(Debug)]
struct Door {
    /// Its index among the obstacles.
    index: usize,
    outline: Vec<DVec2>,
    is_in_doorway: bool,
}

/// Opens each shut door while the walker is near it, and counts the doors and links passed.
#[derive(Debug)]
pub(crate) struct DoorsAndLinks {
    carver: Carver,
    obstacles: Vec<Obstacle>,
    doors: Vec<Door>,
    /// For each link, the end that the walker was last at, and the metres walked until then.
    visits: Vec<Option<(usize, f64)>>,
    pub doors_passed: usize,
    pub links_crossed: usize,
}

impl DoorsAndLinks {
    /// `None` if the level has no shut door and no link.
    pub fn of(bake: &Arc<Bake>) -> Option<Self> {
        let obstacles = bake.carved_obstacles().to_vec();
        let door = |(index, obstacle): (usize, &Obstacle)| {
            (obstacle.state == ObstacleState::Shut).then(|| Door {
                index,
                outline: obstacle.outline(0.0),
                is_in_doorway: false,
            })
        };
        let doors: Vec<_> = obstacles.iter().enumerate().filter_map(door).collect();
        (!doors.is_empty() || !bake.links().is_empty()).then(|| Self {
            carver: Carver::new(Arc::clone(bake)),
            obstacles,
            doors,
            visits: vec![None; bake.links().len()],
            doors_passed: 0,
            links_crossed: 0,
        })
    }

    /// Takes the walker's feet and the metres that they have walked.
    pub fn update(&mut self, feet: DVec3, walked: f64, predictor: &mut Predictor) {
        if self.move_doors(feet)
            && let Ok(carved) = self.carver.carve(&self.obstacles)
        {
            predictor.set_bake(Some(carved));
        }
        for (link, visit) in self.carver.uncarved().links().iter().zip(&mut self.visits) {
            let [from, to] = [link.from, link.to].map(|end| end.distance(feet));
            if from.min(to) <= AT_END {
                let end = usize::from(to < from);
                // Someone who went from end to end over the floor walked further.
                let came_across = |(last, then): (usize, f64)| {
                    last != end && walked - then <= link.walked() + AT_END
                };
                self.links_crossed +=
                    usize::from(visit.replace((end, walked)).is_some_and(came_across));
            }
        }
    }

    /// Says whether any opened or shut.
    fn move_doors(&mut self, feet: DVec3) -> bool {
        let mut has_moved = false;
        for door in &mut self.doors {
            let obstacle = &mut self.obstacles[door.index];
            let is_on_storey = (feet.y - obstacle.position.y).abs() < SAME_STOREY;
            let sides = door.outline.iter().zip(door.outline.iter().cycle().skip(1));
            let gaps = sides
                .filter(|_| is_on_storey)
                .map(|(&a, &b)| distance_to_segment(feet.xz(), a, b));
            let gap = gaps.fold(f64::INFINITY, f64::min);
            let state = if gap < DOOR_REACH {
                ObstacleState::Open
            } else {
                ObstacleState::Shut
            };
            has_moved |= std::mem::replace(&mut obstacle.state, state) != state;
            self.doors_passed += usize::from(gap < DOORWAY && !door.is_in_doorway);
            door.is_in_doorway = gap < DOORWAY || door.is_in_doorway && gap < DOOR_REACH / 2.0;
        }
        has_moved
    }
}
