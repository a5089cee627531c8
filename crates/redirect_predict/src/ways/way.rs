use glam::DVec2;
use redirect_core::geometry::point_along;
use redirect_map::NodeId;

use super::{Beyond, Corner, Mass, Strip};
use crate::motion::{Cues, bell};

/// The least and the most metres at which most people pass a corner that they mean to go round.
const TIGHT_PASS: [f64; 2] = [0.1, 0.6];
/// The share of people who take it wider: up to this share of the passage, and these metres.
const WIDE_SHARE: f64 = 0.25;
const WIDE_PASS: f64 = 0.75;
const WIDEST_PASS: f64 = 3.0;
/// Metres to either side of its end that a way stands for.
const END_RADIUS: f64 = 0.5;
/// Metres along their way at which people look.
const LOOK_AHEAD: f64 = 6.0;

/// One way through the level, from where the cycle began.
#[derive(Clone, Debug)]
pub(crate) struct Way {
    pub strip: Strip,
    pub end: DVec2,
    pub mass: Mass,
    /// The index of the target that it leads to or past.
    pub target: Option<usize>,
    /// The yaw at the end, if the user is expected to stop there.
    pub arrival: Option<f64>,
    /// The nodes of the skeleton that it follows beyond its target.
    pub nodes: Vec<NodeId>,
    /// Where it goes on, if it ends at a link.
    pub beyond: Option<Beyond>,
    /// The taut path from the origin, and its metres.
    pub corners: Vec<Corner>,
    pub length: f64,
    /// How many of the corners the user has passed, and the weight when they were last judged.
    pub passed: usize,
    pub weight: f64,
}

/// How the user is getting on along a way.
pub(crate) struct Progress {
    /// Proportional to the probability that they are taking it.
    pub weight: f64,
    /// The metres at which they are set to pass the next corner, and the trust in that, 0 to 1.
    pub pass: f64,
    pub trust: f64,
}

impl Way {
    pub fn new(strip: Strip, end: DVec2, mass: Mass) -> Self {
        Self {
            strip,
            end,
            mass,
            target: None,
            arrival: None,
            nodes: Vec::new(),
            beyond: None,
            corners: Vec::new(),
            length: 0.0,
            passed: 0,
            weight: 0.0,
        }
    }

    pub fn corners_ahead(&self) -> &[Corner] {
        &self.corners[self.passed..]
    }

    /// Drops the corners that no longer hide what follows them.
    pub fn pass_corners(&mut self, user: DVec2) {
        while let Some(corner) = self.corners.get(self.passed) {
            let next = self
                .corners
                .get(self.passed + 1)
                .map_or(self.end, |next| next.position);
            if corner.side * (corner.position - user).perp_dot(next - corner.position) > 0.0 {
                break;
            }
            self.passed += 1;
        }
    }

    /// Judges a user who has come from `origin`, and still has `corners` to go round.
    pub fn weigh(&self, corners: &[Corner], origin: DVec2, user: DVec2, cues: &Cues) -> Progress {
        let points = || {
            corners
                .iter()
                .map(|corner| corner.position)
                .chain([self.end])
        };
        let (remaining, _) = points().fold((0.0, user), |(sum, at), next| {
            (sum + at.distance(next), next)
        });
        let detour = origin.distance(user) + remaining - self.length;
        let prior = self.mass.prior(detour, cues);

        // Any heading through a gate beside the next corner agrees with the way.
        let (aim, side, tight, wide) = match corners.first() {
            Some(corner) => {
                let tight = TIGHT_PASS.map(|metres| metres.min(corner.width / 2.0));
                (
                    corner.position,
                    corner.side,
                    tight,
                    [0.0, (WIDE_PASS * corner.width).min(WIDEST_PASS)],
                )
            }
            None => (
                self.end,
                1.0,
                [-END_RADIUS, END_RADIUS],
                [-WIDEST_PASS / 2.0, WIDEST_PASS / 2.0],
            ),
        };
        let offset = aim - user;
        let distance = offset.length().max(f64::MIN_POSITIVE);
        let heading = cues.heading.unwrap_or(offset);
        let angle = side * heading.perp_dot(offset).atan2(heading.dot(offset));
        let through = |gate: [f64; 2]| {
            let [near, far] = gate.map(|metres| (metres / distance).clamp(-1.0, 1.0).asin());
            let nearest = angle.max(near).min(far);
            (nearest, cues.heading_density(angle - nearest, far - near))
        };
        let ((_, if_tight), (nearest, if_wide)) = (through(tight), through(wide));
        let likelihood = (if_tight + WIDE_SHARE * (if_wide - if_tight))
            * cues.attention(point_along(user, points(), LOOK_AHEAD) - user);
        Progress {
            weight: prior * likelihood,
            pass: (distance * nearest.sin())
                .max(tight[0])
                .min(wide[1] / 2.0 / WIDE_PASS),
            trust: bell((angle - nearest) / cues.spread)
                * bell(cues.spread * distance / TIGHT_PASS[1]),
        }
    }
}
