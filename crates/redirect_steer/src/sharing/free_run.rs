//! How far a player can walk before someone is in their way.

use redirect_core::{DVec2, Pose, direction_of};

use super::obstacle::RealObstacle;
use super::path::{ExpectedPath, Timing, Way};
use crate::travel::{SWAY, Travel};

/// Seconds ahead for which a walker's path is good enough for a mark: as long as a mark is shown.
const MARK_FORESIGHT: f64 = 1.8;
/// Metres between the places on a way that are compared with the others'.
const STRIDE: f64 = 0.15;
/// Metres that must be free for a player to be led to a spot: one step.
const LEADING: f64 = 0.6;

/// Metres along a yaw to where the others are now.
pub(crate) fn run_to_others(others: &[RealObstacle], from: DVec2, yaw: f64) -> f64 {
    run_to_any(others.iter(), from, yaw)
}

/// The same for those who stand, as walkers will be gone by the end of a turn.
pub(crate) fn run_past_standing(others: &[RealObstacle], from: DVec2, yaw: f64) -> f64 {
    run_to_any(others.iter().filter(|other| other.is_standing()), from, yaw)
}

/// Whether leading a player so many metres along a yaw would send them toward someone.
pub(crate) fn is_blocked(others: &[RealObstacle], from: DVec2, yaw: f64, metres: f64) -> bool {
    run_to_others(others, from, yaw) < metres.min(LEADING)
}

fn run_to_any<'a>(others: impl Iterator<Item = &'a RealObstacle>, from: DVec2, yaw: f64) -> f64 {
    let direction = direction_of(yaw);
    let runs = others.filter_map(|other| {
        let (to, berth) = (other.position - from, other.berth());
        let (ahead, aside) = (to.dot(direction), to.perp_dot(direction));
        if to.length() < berth {
            return (ahead > -other.away * to.length()).then_some(0.0);
        }
        (ahead > 0.0 && aside.abs() < berth).then(|| ahead - (berth * berth - aside * aside).sqrt())
    });
    runs.fold(f64::INFINITY, f64::min)
}

/// The metres, below `most`, after which someone who walks a way closes in to `berth` of a path.
pub(super) fn meeting(
    way: &Way,
    timing: Timing,
    most: f64,
    path: &ExpectedPath,
    berth: f64,
) -> Option<f64> {
    let (mut metres, mut last_gap) = (0.0, 0.0_f64);
    while metres < most + STRIDE {
        let seconds = timing.seconds(metres);
        if seconds > path.seconds().max(MARK_FORESIGHT) {
            break;
        }
        let to = path.at(seconds) - way.at(metres);
        let gap = to.length() - berth;
        if gap < 0.0 && to.dot(way.direction(metres)) > 0.0 {
            let past = gap / (gap - last_gap.max(0.0));
            return Some((metres - past * STRIDE).max(0.0));
        }
        (metres, last_gap) = (metres + STRIDE, gap);
    }
    None
}

/// Metres along a yaw to where the player should stop for someone, if that is within `most`. It is
/// `short` metres before they would have to.
///
/// Of two walkers whose paths meet, the one with less to lose stops short of the other's path, and
/// the other walks on.
pub(crate) fn run_to_mark(
    others: &[RealObstacle],
    travel: &Travel,
    yaw: f64,
    most: f64,
    short: f64,
) -> f64 {
    if others.is_empty() {
        return f64::INFINITY;
    }
    let way = &Way::default().placed(Pose::new(travel.head.position, yaw));
    let timing = Timing::walking(travel.velocity.length(), travel.pace());
    let runs = others.iter().filter_map(|other| {
        let berth = other.berth();
        if other.is_standing() {
            let met = meeting(way, timing, most + short, &other.path, berth)?;
            return Some(met - short);
        }
        let foreseen = most.min(timing.metres(MARK_FORESIGHT));
        let met = meeting(way, timing, foreseen, &other.path, berth)?;
        if other.gives_way {
            let stopped = ExpectedPath::new(ExpectedPath::LONGEST, |_| other.claim.likely_rest());
            meeting(way, timing, met + berth, &stopped, berth)?;
        }
        Some(short_of_path(way, timing, met, other) - short - SWAY)
    });
    runs.fold(f64::INFINITY, f64::min).max(0.0)
}

/// The last place before `met` metres that is clear of all that someone is still to walk, or `met`
/// if the player cannot stop there any more.
fn short_of_path(way: &Way, timing: Timing, met: f64, other: &RealObstacle) -> f64 {
    let is_clear = |metres: &f64| {
        let place = way.at(*metres);
        let mut ahead = (0..=8).map(|step| other.path.at(f64::from(step) * ExpectedPath::STEP));
        ahead.all(|point| point.distance(place) > other.berth())
    };
    let soonest = timing.metres(ExpectedPath::STEP);
    let places = (0..).map(|strides| met - f64::from(strides) * STRIDE);
    let mut in_reach = places.take_while(|&metres| metres > soonest);
    in_reach.find(is_clear).unwrap_or(met)
}
