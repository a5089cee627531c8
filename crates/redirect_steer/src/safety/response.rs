//! Measures how a player stops after a warning, and keeps their stopping model.

use std::f64::consts::{FRAC_PI_4, FRAC_PI_8};

use redirect_core::{DVec2, wrap_angle};

use super::Stopping;
use super::margins::EASING;
use crate::SteerSettings;
use crate::travel::{Gait, STANDING, SURGE, SWAY, Travel};

/// The seconds between the speeds that are noted of a stop, and their number. The slowest stop that
/// is believed fits in them.
const INTERVAL: f64 = 0.04;
const SAMPLES: usize = 64;
/// The slowest stop that is believed: about twice a stranger's. Anyone slower chose not to stop.
const SLOWEST: Stopping = Stopping {
    reaction: 1.5,
    deceleration: 0.8,
};
/// Seconds within which nobody reacts, so that braking which starts sooner was planned.
const QUICKEST: f64 = 0.2;
/// Metres a second below which braking lasts too few samples to be measured. A slower stop shows
/// only the reaction.
const SLOWEST_WALK: f64 = 0.4;
/// Metres a second squared beyond which a stop was not planned: nearly twice an easy one.
pub(crate) const HARD_BRAKING: f64 = 1.8;
/// The share of the caution about a stranger that is left after each answer: 3% after three.
const CAUTION_KEPT: f64 = 0.3;
/// The share of a slow stop that each quicker one makes up for. Half is left after 14.
const FORGETTING: f64 = 0.05;

/// What is known of one player's stops.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Responses {
    /// Their mean braking, with the slowest of their reactions.
    measured: Option<Stopping>,
    /// The sum of the weights in that mean.
    weight: f64,
    /// How many of their stops were answers to a warning.
    answers: i32,
    current: Option<Response>,
}

/// What a player has done since a warning.
#[derive(Clone, Copy, Debug)]
struct Response {
    /// Whether resets keep getting them nowhere, so that a quick stop can be no coincidence.
    is_stuck: bool,
    /// Where their mark was in the room, and their yaw, as the warning came.
    mark: Option<DVec2>,
    yaw: f64,
    neck: DVec2,
    seconds: f64,
    /// Metres a second along the way, in each interval.
    speeds: [f64; SAMPLES],
}

impl Responses {
    /// The model that the warning goes by.
    pub fn cautious(&self, settings: &SteerSettings, travel: &Travel) -> Stopping {
        let Some(braking) = settings.braking() else {
            return settings.stopping();
        };
        let caution = CAUTION_KEPT.powi(self.answers * i32::from(braking.adapts));
        let measured = self.measured(settings);
        let blend = measured.toward(Stopping::STRANGER, caution);
        (blend.or_slower(settings.stopping())).covering(measured, travel.pace())
    }

    /// The model that marks go by. It leaves out the caution about a stranger, so that the warning
    /// comes before their first marks, and their stops can be measured.
    pub fn likely(&self, settings: &SteerSettings, travel: &Travel) -> Stopping {
        match settings.braking() {
            Some(braking) if braking.adapts => self.measured(settings),
            _ => self.cautious(settings, travel),
        }
    }

    fn measured(&self, settings: &SteerSettings) -> Stopping {
        let floor = settings.stopping();
        floor.or_slower(self.measured.unwrap_or(floor))
    }

    /// A walker has been warned.
    pub fn warn(&mut self, travel: &Travel, mark: Option<DVec2>, is_stuck: bool) {
        self.current = Some(Response {
            is_stuck,
            mark,
            yaw: travel.head.yaw,
            neck: travel.neck(),
            seconds: 0.0,
            speeds: [0.0; SAMPLES],
        });
    }

    /// The stop under way will show nothing, as it was not tracked throughout or is not needed.
    pub fn discard(&mut self) {
        self.current = None;
    }

    /// Takes a frame of `dt` > 0 seconds.
    pub fn update(&mut self, travel: &Travel, dt: f64, settings: &SteerSettings) {
        let Some(response) = &mut self.current else {
            return;
        };
        response.note(travel, dt);
        let stands = travel.speed() < SLOWEST_WALK / 2.0 && travel.gait() != Gait::Walking;
        let is_over = (stands && response.seconds > QUICKEST)
            || response.seconds >= INTERVAL * SAMPLES as f64;
        let Some(response) = self.current.take_if(|_| is_over) else {
            return;
        };
        let at_once = (
            Stopping::STRANGER.after(-Stopping::STRANGER.reaction),
            STANDING,
        );
        if let Some((stop, speed)) = response.fit().or(response.is_stuck.then_some(at_once)) {
            self.learn(stop, speed, response.is_answer(stop, travel), settings);
        }
    }

    /// Any stop can lose floor, and only an answer can earn it.
    fn learn(&mut self, stop: Stopping, speed: f64, is_answer: bool, settings: &SteerSettings) {
        let before = self.measured(settings);
        let mut model = before;
        if is_answer {
            // Braking shows best from a high speed, and a gentle stop may be partly for a mark.
            let hardest = settings.stopping().deceleration;
            let weight = (speed * stop.deceleration.min(hardest)).powi(2);
            self.weight = self.weight * (1.0 - FORGETTING) + weight;
            self.answers = self.answers.saturating_add(1);
            model = Stopping {
                reaction: before.toward(stop, FORGETTING).reaction.max(stop.reaction),
                deceleration: before.toward(stop, weight / self.weight).deceleration,
            };
        }
        model = model.or_slower(settings.stopping()).covering(stop, speed);
        // One lapse makes them as late as a stranger. It takes more to show that they are later.
        let latest = (before.reaction + QUICKEST).max(Stopping::STRANGER.reaction + INTERVAL);
        model.reaction = model.reaction.min(latest).min(SLOWEST.reaction);
        self.measured = Some(model);
    }
}

impl Response {
    fn note(&mut self, travel: &Travel, dt: f64) {
        let step = travel.neck() - std::mem::replace(&mut self.neck, travel.neck());
        let speed = step.dot(travel.velocity.normalize_or_zero()) / dt;
        let (from, to) = (self.seconds / INTERVAL, (self.seconds + dt) / INTERVAL);
        for (index, noted) in self.speeds.iter_mut().enumerate().skip(from as usize) {
            let overlap = to.min(index as f64 + 1.0) - from.max(index as f64);
            *noted += speed * overlap.max(0.0);
        }
        self.seconds += dt;
    }

    /// Whether only the warning explains a stop, and no mark or corner does. One that is about as
    /// gentle as a planned stop must be further from both.
    fn is_answer(&self, stop: Stopping, travel: &Travel) -> bool {
        let to_mark = self.mark.map(|mark| mark.distance(travel.head.position));
        let turned = wrap_angle(travel.head.yaw - self.yaw).abs();
        let is_explained = if stop.deceleration > HARD_BRAKING {
            turned > FRAC_PI_4 || to_mark.is_some_and(|metres| metres < SWAY)
        } else {
            // Easing from a usual pace takes this far.
            let easing = travel.pace().powi(2) / (2.0 * EASING);
            turned > FRAC_PI_8 || to_mark.is_none_or(|metres| metres < easing)
        };
        if stop.reaction < QUICKEST {
            self.is_stuck
        } else {
            !is_explained
        }
    }

    /// Fits a line to the end of their braking. An earlier part may have been for a mark or a
    /// corner, and has the surge of their steps in it. They reacted where their speed joins that
    /// line. Gives the stop, and the speed from which they braked.
    fn fit(&self) -> Option<(Stopping, f64)> {
        let speeds = &self.speeds[..((self.seconds / INTERVAL) as usize).min(SAMPLES)];
        let smooth = |index: usize| {
            let near = &speeds[index.saturating_sub(1)..speeds.len().min(index + 2)];
            near.iter().sum::<f64>() / near.len() as f64
        };
        let last_above = |speed: f64| (0..speeds.len()).rfind(|&index| smooth(index) > speed);
        let levels = [1.5, 1.0, 0.5].map(|share| last_above(share * SLOWEST_WALK));
        let first = levels.into_iter().flatten().next()?;
        let last = last_above(STANDING)?.max(first + 2).min(speeds.len() - 1);
        let (tail, middle) = (&speeds[first..=last], (last - first) as f64 / 2.0);
        let offsets = (0..tail.len()).map(|index| index as f64 - middle);
        let moment: f64 = offsets
            .clone()
            .zip(tail)
            .map(|(at, speed)| at * speed)
            .sum();
        let slope = moment / offsets.map(|at| at * at).sum::<f64>() / INTERVAL;
        let hardest = levels[1].map_or(Stopping::STRANGER.deceleration, |_| f64::INFINITY);
        let deceleration = (-slope).max(SLOWEST.deceleration).min(hardest);
        let time = |index: f64| (index + 0.5) * INTERVAL;
        let mean = tail.iter().sum::<f64>() / tail.len() as f64;
        let end = time(first as f64 + middle) + mean / deceleration;
        let on_line = |index: usize| deceleration * (end - time(index as f64));
        let joins = (0..first).find(|&index| smooth(index) > (1.0 - SURGE) * on_line(index));
        let speed = smooth(joins.unwrap_or(first));
        let stop = Stopping {
            reaction: (end - speed / deceleration).min(SLOWEST.reaction),
            deceleration,
        };
        Some((stop, speed))
    }
}
