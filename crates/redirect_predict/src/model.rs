use std::f64::consts::{FRAC_PI_2, TAU};
use std::fmt::Debug;

use glam::DVec2;
use redirect_core::{direction_of, wrap_angle, yaw_of};
use redirect_map::{Location, WalkableMesh};

/// A stretch that a [`PathModel`] is asked to walk. Its end is in sight of its start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leg<'a> {
    /// The floor to stay on.
    pub mesh: &'a WalkableMesh,
    /// Where it starts.
    pub from: Location,
    /// The direction of travel at the start, in radians.
    pub yaw: f64,
    /// Metres a second at the start; 0 for someone who stands.
    pub speed: f64,
    /// Where it ends.
    pub to: Location,
    /// The direction to arrive in, in radians.
    pub arrival_yaw: f64,
}

impl<'a> Leg<'a> {
    /// A leg from one place and yaw to another, begun at a speed in metres a second.
    pub fn new(
        mesh: &'a WalkableMesh,
        from: Location,
        yaw: f64,
        speed: f64,
        to: Location,
        arrival_yaw: f64,
    ) -> Self {
        Self {
            mesh,
            from,
            yaw,
            speed,
            to,
            arrival_yaw,
        }
    }
}

/// How a person walks to a place in sight.
pub trait PathModel: Debug + Send + Sync {
    /// Appends the points (x, z) that follow the leg's start, ending at its end.
    ///
    /// If it appends none, or they leave the mesh, the predictor takes the straight line.
    fn path(&self, leg: &Leg, points: &mut Vec<DVec2>);
}

/// The default [`PathModel`]: a walker who turns at a rate that grows with the error of their
/// heading, and slows down to turn. Slight corrections are drawn out, and sharp turns are tight.
///
/// The defaults are fitted to recorded walks, by the `path_models` benchmark of `redirect_people`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SteeringModel {
    /// Seconds in which a small error of heading falls to a third.
    pub turn_time: f64,
    /// The error of heading, in radians, at which the walker has slowed to half their speed.
    pub slowing_angle: f64,
    /// Metres from the end at which the walker swings round to arrive in its direction.
    pub approach: f64,
    /// The tightest turn in the open, as a radius in metres.
    pub least_radius: f64,
    /// The share of the way that is left within which an error of heading falls to a third at the
    /// latest, however fast the walker is.
    pub settling: f64,
}

impl Default for SteeringModel {
    fn default() -> Self {
        Self {
            turn_time: 2.83,
            slowing_angle: 0.8,
            approach: 0.85,
            least_radius: 0.35,
            settling: 0.15,
        }
    }
}

/// The sizes at which the turns are tried, until they fit between the walls.
const SCALES: [f64; 4] = [1.0, 0.4, 0.15, 0.05];
/// Metres a second that even someone who stands has reached while they turn.
const LEAST_SPEED: f64 = 0.3;
/// The most radians and metres between two points.
const TURN_PER_POINT: f64 = 0.25;
const LONGEST_STEP: f64 = 1.0;
const MOST_POINTS: usize = 400;
/// Metres and radians that count as none.
const ARRIVED: f64 = 0.05;
const ALIGNED: f64 = 0.015;

impl PathModel for SteeringModel {
    fn path(&self, leg: &Leg, points: &mut Vec<DVec2>) {
        let start = points.len();
        let skew = wrap_angle(yaw_of(leg.to.position - leg.from.position) - leg.arrival_yaw);
        // An end that faces the walker can be got round on either side.
        let sides = [
            Some(skew),
            (skew.abs() > FRAC_PI_2).then(|| skew - TAU.copysign(skew)),
        ];
        let attempts = SCALES
            .into_iter()
            .flat_map(|scale| sides.into_iter().flatten().map(move |skew| (scale, skew)));
        for (scale, skew) in attempts {
            if self.steer(leg, scale, skew, points).is_some() {
                break;
            }
            points.truncate(start);
        }
        points.push(leg.to.position);
    }
}

impl SteeringModel {
    /// Appends all but the last point, or gives `None` on meeting a wall. `skew` is the bearing of
    /// the end less its direction, and its sign chooses the side to come round by.
    fn steer(&self, leg: &Leg, scale: f64, mut skew: f64, points: &mut Vec<DVec2>) -> Option<()> {
        let (mut at, mut yaw) = (leg.from, leg.yaw);
        for _ in 0..MOST_POINTS {
            let offset = leg.to.position - at.position;
            let (distance, bearing) = (offset.length(), yaw_of(offset));
            // Aiming wide of the end, on the side away from its direction, lines the walker up.
            skew += wrap_angle(bearing - leg.arrival_yaw - skew);
            let nearness = 1.0 / (1.0 + (distance / (self.approach * scale)).powi(2));
            let error = wrap_angle(bearing + (2.0 * nearness * skew).atan() - yaw);
            if distance < ARRIVED * scale || error.abs().max(skew.abs() / 4.0) < ALIGNED {
                return leg.mesh.sees(at, leg.to).then_some(());
            }
            let speed = leg.speed.max(LEAST_SPEED) / (1.0 + (error / self.slowing_angle).powi(2));
            let unhurried = (speed * self.turn_time).max(self.least_radius * error.abs());
            let settling = (unhurried * scale).min(distance * self.settling);
            let step = (TURN_PER_POINT * settling / error.abs())
                .min(distance / 4.0)
                .min(LONGEST_STEP);
            yaw += error * (1.0 - (-step / settling).exp());
            at = leg
                .mesh
                .walk_to(at, at.position + direction_of(yaw) * step)
                .ok()?;
            points.push(at.position);
        }
        None
    }
}
