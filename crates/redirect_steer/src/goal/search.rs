//! The search for an approach to a prop, with up to two resets.
//!
//! A reset can take out any offset, but moves nobody. So the last one has to come at a *gate*: a
//! point of the route at which the user stands where the aligned route would have them. An earlier
//! reset sends them to a gate, from where it is as far in the room as in the virtual world. Gains
//! make up the differences, and are priced so that some are left for what was not foreseen.

use std::cell::Cell;

use redirect_core::{DVec2, turn_left};

use super::PropAlignment;
use super::leg::{Course, Leg};
use super::tuning::*;

/// Real metres by which a leg may miss its gate, for the last leg to make up.
const GATE_SLACK: f64 = 0.4;
/// The shares of the greatest curvature and translation gain that are tried before two resets.
const BENDS: [f64; 3] = [0.0, 0.7, -0.7];
const STRETCHES: [f64; 2] = [0.0, 0.8];

/// How to get to the prop.
#[derive(Clone, Copy, Debug)]
pub(super) struct Itinerary {
    /// The leg to walk now.
    pub leg: Leg,
    /// Whether that leg is aimed at a point, and so has use for more steering than it plans on.
    pub is_aimed: bool,
    /// The virtual metres before the prop at which the leg ends in a reset.
    pub reset: Option<f64>,
    /// The error at the end, as a share of the tolerance.
    pub miss: f64,
    pub cost: f64,
}

pub(super) struct Search<'a> {
    course: &'a Course<'a>,
    /// The costs of a reset at each point: of any, of the next to come besides that, and of the
    /// last together with the leg that follows it from the gate.
    resets: [f64; PLACES],
    next: [f64; PLACES],
    gates: [f64; PLACES],
    legs_left: Cell<u32>,
}

impl<'a> Search<'a> {
    /// `reset` gives the cost of a reset at a point's index, and `next` what is added if it is the
    /// next to come.
    pub fn new(
        course: &'a Course,
        reset: impl Fn(usize) -> f64,
        next: impl Fn(usize) -> f64,
    ) -> Self {
        let mut search = Self {
            course,
            resets: [f64::INFINITY; _],
            next: [f64::INFINITY; _],
            gates: [f64::INFINITY; _],
            legs_left: Cell::new(MOST_LEGS),
        };
        let goal = course.points[course.last];
        let (ends, mut walls) = ([(goal, course.margin(goal)); 2], 0.0_f64);
        for index in (0..course.last).rev() {
            walls = walls.max(course.wall_cost(course.points[index], ends));
            (search.resets[index], search.next[index]) = (reset(index), next(index));
            search.gates[index] = search.last_reset(index) + walls;
        }
        search
    }

    /// The cheapest itinerary below a cost, for a user at a real place who walks on with an offset.
    pub fn walking(&self, from: DVec2, offset: f64, worst: f64) -> Option<Itinerary> {
        let mut best = Best::below(worst);
        best.offer(self.finish(0, from, Some(offset)));
        self.by_gate(from, Some(offset), &mut best);
        let at_once = self.finish(0, from, None);
        best.offer(self.after(Leg::unsteered(offset), 0, self.last_reset(0), at_once));
        self.by_two_resets(from, offset, &mut best);
        best.itinerary
    }

    /// The same for one who is being reset, and will walk on with the itinerary's offset.
    pub fn resetting(&self, from: DVec2, worst: f64) -> Option<Itinerary> {
        let mut best = Best::below(worst);
        best.offer(self.finish(0, from, None));
        self.by_gate(from, None, &mut best);
        best.itinerary
    }

    /// The last leg, from a point's index.
    pub fn finish(&self, index: usize, from: DVec2, offset: Option<f64>) -> Itinerary {
        let course = self.course;
        let leg = self.leg(index, course.last, from, offset);
        let distance = leg.end.distance(course.points[course.last]);
        let miss =
            (distance / PropAlignment::DISTANCE).max(leg.end_offset.abs() / PropAlignment::ANGLE);
        Itinerary {
            leg,
            is_aimed: true,
            reset: None,
            miss,
            cost: leg.cost + miss * miss + MISS * (miss - NEAR_MISS).max(0.0).powi(2),
        }
    }

    fn last_reset(&self, index: usize) -> f64 {
        let is_person = self.course.situation.settings.stopping().is_person();
        let short = if is_person {
            PERSON_SHORT_FINISH
        } else {
            SHORT_FINISH
        };
        self.resets[index] + short * (1.0 + STEP) / (self.course.left[index] + STEP) / 2.0
    }

    fn leg(&self, start: usize, end: usize, from: DVec2, offset: Option<f64>) -> Leg {
        self.legs_left.set(self.legs_left.get().saturating_sub(1));
        self.course.aim(start..end, from, offset)
    }

    /// A leg that ends in a reset at a point's index, and the rest.
    fn after(&self, leg: Leg, index: usize, reset: f64, rest: Itinerary) -> Itinerary {
        Itinerary {
            leg,
            reset: Some(self.course.left[index]),
            cost: leg.cost + reset + self.next[index] + rest.cost,
            ..rest
        }
    }

    /// Offers each itinerary with one more reset.
    fn by_gate(&self, from: DVec2, offset: Option<f64>, best: &mut Best) {
        let course = self.course;
        for gate in 1..course.last {
            let (span, wanted) = (0..gate, course.points[gate] - from);
            let (chord, length) = (course.chord(&span), course.length(&span));
            let stretch = course.allowed(wanted.length() / chord.length().max(1e-9));
            let (error, bending) = match offset {
                Some(offset) => (
                    wanted.distance(turn_left(chord, offset) * stretch),
                    length * length * course.limits().max_curvature() / 2.0,
                ),
                None => ((wanted.length() - chord.length() * stretch).abs(), 0.0),
            };
            let least = self.gates[gate] + self.next[gate];
            if error < GATE_SLACK + bending && least < best.cost {
                let leg = self.leg(0, gate, from, offset);
                if leg.cost + least < best.cost {
                    let rest = self.finish(gate, leg.end, None);
                    best.offer(self.after(leg, gate, self.last_reset(gate), rest));
                }
            }
        }
    }

    /// Offers each itinerary with a reset that sends the user to a gate.
    fn by_two_resets(&self, from: DVec2, offset: f64, best: &mut Best) {
        let course = self.course;
        let shortest = course.allowed(0.0);
        let ends = [(from, course.margin(from)); 2];
        for (share, bend) in STRETCHES
            .into_iter()
            .flat_map(|share| BENDS.map(|bend| (share, bend)))
        {
            let mut leg = Leg {
                stretch: 1.0 + (shortest - 1.0) * share,
                bends: [bend; 2],
                end: from,
                ..Leg::unsteered(offset)
            };
            // Nothing is aimed at yet, so there is little to correct.
            let effort = EFFORT * (bend * bend + share * share) / 4.0;
            let steps = course.steps(0..course.last, offset, leg.bends);
            for (index, step) in steps.enumerate() {
                let reached = Leg {
                    cost: leg.cost + effort,
                    ..leg
                };
                self.to_gate(reached, index, best);
                leg.end += step * leg.stretch;
                leg.cost = leg.cost.max(course.wall_cost(leg.end, ends));
                if leg.cost >= best.cost {
                    break;
                }
            }
        }
    }

    /// Offers a reset at the end of a leg, with each gate that can be reached from there.
    fn to_gate(&self, leg: Leg, index: usize, best: &mut Best) {
        let course = self.course;
        let spent = leg.cost + self.resets[index] + self.next[index];
        for gate in (index + 2..course.last).filter(|&gate| self.gates[gate].is_finite()) {
            let chord = course.chord(&(index..gate)).length().max(1e-9);
            let stretch = course.points[gate].distance(leg.end) / chord;
            let least = spent + self.gates[gate] + course.effort(stretch);
            let is_allowed = (course.allowed(stretch) - stretch).abs() * chord < 0.02;
            if is_allowed && least < best.cost && self.legs_left.get() > 0 {
                let cost = self.leg(index, gate, leg.end, None).cost + self.gates[gate];
                let rest = Itinerary {
                    leg,
                    is_aimed: false,
                    reset: None,
                    miss: 0.0,
                    cost,
                };
                best.offer(self.after(leg, index, self.resets[index], rest));
            }
        }
    }
}

impl Leg {
    fn unsteered(offset: f64) -> Self {
        Self {
            offset,
            stretch: 1.0,
            ..Self::default()
        }
    }
}

struct Best {
    itinerary: Option<Itinerary>,
    cost: f64,
}

impl Best {
    fn below(cost: f64) -> Self {
        let itinerary = None;
        Self { itinerary, cost }
    }

    fn offer(&mut self, itinerary: Itinerary) {
        if itinerary.cost < self.cost {
            (self.itinerary, self.cost) = (Some(itinerary), itinerary.cost);
        }
    }
}
