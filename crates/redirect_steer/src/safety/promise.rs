//! Tests the promise of `docs/safety.md` against walkers who use all that it assumes.

use std::f64::consts::{PI, TAU};

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use redirect_core::{DVec2, Pose, direction_of, wrap_angle, yaw_of};

use super::{BufferWatch, Claim, Margins, Monitor, Stopping, Task};
use crate::sharing::Whereabouts;
use crate::travel::{NECK, SWAY, Travel};
use crate::{
    Activity, Braking, ExpectedPath, PlayerId, Presence, Preset, RealObstacle, Room, Roster,
    SteerSettings,
};

/// What the promise assumes of anyone: metres a second, and metres a second squared.
const TOP_SPEED: f64 = 1.12;
const ACCELERATION: f64 = 1.0;

/// How a walker picks their acceleration.
#[derive(Clone, Copy, Debug)]
enum Strategy {
    /// Any move, kept for a random while.
    Random,
    /// In each frame, the most dangerous move that draws no warning yet.
    Worst,
}

#[derive(Clone)]
struct Walker {
    settings: SteerSettings,
    /// What the monitor believes of their stops, and how they do stop.
    model: Stopping,
    actual: Stopping,
    /// Metres that are taken off every claim, to show that the test can fail.
    missing_margin: f64,
    /// The standard deviation of the tracking noise in metres, and the seconds of a frame.
    noise: f64,
    dt: f64,
    neck: DVec2,
    velocity: DVec2,
    yaw: f64,
    travel: Travel,
    watch: BufferWatch,
    /// Seconds since the warning came.
    warned_for: Option<f64>,
}

impl Walker {
    /// A stranger from either edge of the envelope, or someone whose stops are known.
    fn drawn(neck: DVec2, dt: f64, rng: &mut Pcg64) -> Self {
        let stopping = |reaction, deceleration| Stopping {
            reaction,
            deceleration,
        };
        let known = stopping(rng.random_range(0.46..1.0), rng.random_range(1.0..2.8));
        let (model, actual) = match rng.random_range(0..5) {
            0 => (Stopping::STRANGER, stopping(0.8, 1.5)),
            1 => (Stopping::STRANGER, stopping(0.55, 1.0)),
            2 => (stopping(0.46, 2.8), stopping(0.46, 2.8)),
            _ => (known, known),
        };
        let yaw = rng.random_range(-PI..PI);
        Self {
            settings: Preset::default().settings(),
            model,
            actual,
            missing_margin: 0.0,
            noise: rng.random_range(0.0..0.002),
            dt,
            neck,
            velocity: DVec2::ZERO,
            yaw,
            travel: Travel::standing(Pose::new(neck + direction_of(yaw) * NECK, yaw)),
            watch: BufferWatch::default(),
            warned_for: None,
        }
    }

    fn head(&self) -> DVec2 {
        self.neck + direction_of(self.yaw) * NECK
    }

    fn margins(&self, room: &Room) -> Margins {
        let margins = Margins::new(&self.settings, self.model, &self.travel, room);
        Margins {
            least: margins.least - self.missing_margin,
            ..margins
        }
    }

    /// The clearance from which the promise holds.
    fn open_floor(&self, room: &Room) -> f64 {
        let margins = self.margins(room);
        margins.least + margins.setting_off + SWAY
    }

    fn monitor(&mut self, room: &Room) -> Monitor<'_> {
        Monitor {
            has_come_nearer: (self.watch).has_come_nearer(room.clearance(self.travel.neck())),
            travel: &self.travel,
            margins: self.margins(room),
            task: Task::Walk,
        }
    }

    fn is_braking(&self) -> bool {
        (self.warned_for).is_some_and(|seconds| seconds + self.dt > self.actual.reaction)
    }

    fn has_stopped(&self) -> bool {
        self.is_braking() && self.velocity == DVec2::ZERO
    }

    /// One frame. Once they brake they look toward the danger, which brings the head nearest.
    fn advance(
        &mut self,
        push: DVec2,
        danger: DVec2,
        noise: DVec2,
        scene: (&Room, &[RealObstacle]),
    ) {
        let (dt, before) = (self.dt, self.velocity);
        if self.is_braking() {
            self.velocity = before.move_towards(DVec2::ZERO, self.actual.deceleration * dt);
            let look = wrap_angle(yaw_of(danger - self.neck) - self.yaw);
            self.yaw += look.clamp(-12.0 * dt, 12.0 * dt);
        } else {
            self.velocity = (before + push * ACCELERATION * dt).clamp_length_max(TOP_SPEED);
        }
        self.neck += before.midpoint(self.velocity) * dt;
        let tracked = Pose::new(self.head() + noise * self.noise, self.yaw);
        self.travel.update(tracked, None, dt, &self.settings);
        let is_warned = self.monitor(scene.0).hazard(scene.0, scene.1).is_some();
        let seconds = self.warned_for.map(|seconds| seconds + dt);
        self.warned_for = seconds.or(is_warned.then_some(0.0));
    }

    /// The metres that would be left to a place if they made for it until they reacted.
    fn slack(&self, danger: DVec2) -> f64 {
        let (toward, distance) = (danger - self.neck).normalize_and_length();
        let claim = Claim {
            top_speed: TOP_SPEED,
            acceleration: ACCELERATION,
            ..Claim::steady(self.neck, self.velocity, self.actual)
        };
        distance - claim.reach(toward)
    }

    fn worst_push(&self, danger: DVec2, scene: (&Room, &[RealObstacle])) -> DVec2 {
        let straight = (danger - self.neck).normalize_or_zero();
        let pushes = (0..8)
            .map(|eighths| straight.rotate(DVec2::from_angle(f64::from(eighths) * TAU / 8.0)));
        let unwarned = pushes.chain([DVec2::ZERO]).filter_map(|push| {
            let mut tried = self.clone();
            tried.advance(push, danger, DVec2::ZERO, scene);
            tried
                .warned_for
                .is_none()
                .then(|| (tried.slack(danger), push))
        });
        let worst = unwarned.min_by(|a, b| a.0.total_cmp(&b.0));
        worst.map_or(straight, |(_, push)| push)
    }

    fn presence(&mut self, player: u64, time: f64, room: &Room) -> Presence {
        let (head, velocity) = (self.travel.head, self.travel.velocity);
        Presence {
            player: PlayerId(player),
            time,
            activity: Activity::Walking,
            radius: Presence::PLAYER_RADIUS,
            whereabouts: Some(Whereabouts {
                age: 0.0,
                head,
                velocity,
                claim: self.monitor(room).claim(),
                path: ExpectedPath::new(1.0, |_| head.position),
                stake: 0.0,
            }),
        }
    }
}

fn gaussian(rng: &mut Pcg64) -> DVec2 {
    DVec2::new(rng.sample(StandardNormal), rng.sample(StandardNormal))
}

fn frame_time(rng: &mut Pcg64) -> f64 {
    rng.random_range(45.0_f64..144.0).recip()
}

/// A star-shaped room of 6 to 10 m with up to three pieces of furniture, from a pole to a table.
fn random_room(rng: &mut Pcg64) -> Room {
    let ring = |centre: DVec2, radius: f64, rng: &mut Pcg64| {
        let (corners, first) = (rng.random_range(4..9), rng.random_range(0.0..TAU));
        let yaws = (0..corners).map(|corner| first + f64::from(corner) * TAU / f64::from(corners));
        let corner = |yaw| centre + direction_of(yaw) * radius * rng.random_range(0.6..1.0);
        yaws.map(corner).collect::<Vec<_>>()
    };
    loop {
        let boundary = ring(DVec2::ZERO, rng.random_range(4.0..6.0), rng);
        let pieces = 0..rng.random_range(0..4);
        let furniture = pieces.map(|_| ring(gaussian(rng) * 1.5, rng.random_range(0.05..0.8), rng));
        if let Ok(room) = Room::new(boundary, furniture.collect()) {
            return room;
        }
    }
}

/// The least clearance of a head in one walk, if the walker started on open floor and was stopped.
fn least_clearance(seed: u64, strategy: Strategy, missing_margin: f64) -> Option<f64> {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let room = random_room(rng);
    let mut walker = Walker::drawn(room.centre() + gaussian(rng) * 0.3, frame_time(rng), rng);
    if room.clearance(walker.neck) < walker.open_floor(&room) {
        return None;
    }
    walker.missing_margin = missing_margin;
    let (mut least, mut push) = (f64::INFINITY, DVec2::ZERO);
    for frame in 0..(12.0 / walker.dt) as u32 {
        let danger = room.nearest_wall(walker.neck + walker.velocity * 0.5);
        // A run-up brings them to the wall at every speed and angle.
        let is_running_up = f64::from(frame) * walker.dt < (seed % 4) as f64 / 2.0;
        if walker.warned_for.is_some() {
            push = (danger - walker.neck).normalize_or_zero();
        } else if matches!(strategy, Strategy::Worst) && !is_running_up {
            push = walker.worst_push(danger, (&room, &[]));
        } else if frame == 0 || rng.random_bool(walker.dt) {
            push = gaussian(rng).clamp_length_max(1.0);
        }
        // Whoever has crept as near as they may without a warning then lunges.
        if f64::from(frame) * walker.dt > 8.0 {
            push = (danger - walker.neck).normalize_or_zero();
        }
        walker.advance(push, danger, gaussian(rng), (&room, &[]));
        least = least.min(room.clearance(walker.head()));
        if walker.has_stopped() {
            return Some(least);
        }
    }
    (least < Braking::CONTACT).then_some(least)
}

/// The least metres between the heads of two walkers who make for each other over a network.
fn least_apart(seed: u64, missing_margin: f64) -> f64 {
    let rng = &mut Pcg64::seed_from_u64(seed);
    let (room, dt) = (Room::rectangle(40.0, 40.0).unwrap(), frame_time(rng));
    let mut walkers = [-2.5, 2.5].map(|x| Walker::drawn(DVec2::X * x, dt, rng));
    let run_ups = [(); 2].map(|()| {
        (
            rng.random_range(0.0..3.0),
            gaussian(rng).clamp_length_max(1.0),
        )
    });
    let delay = (rng.random_range(0.0..0.15) / dt) as usize;
    let (mut roster, mut news, mut least) = (Roster::default(), Vec::new(), f64::INFINITY);
    for frame in 0..(12.0 / dt) as usize {
        let time = frame as f64 * dt;
        roster.advance(dt);
        for presence in frame
            .checked_sub(delay + 1)
            .iter()
            .flat_map(|&sent| &news[sent])
        {
            roster.hear(presence, (delay + 1) as f64 * dt).unwrap();
        }
        let necks = [walkers[1].neck, walkers[0].neck];
        news.push([0, 1].map(|own| {
            let (walker, danger, (seconds, run_up)) = (&mut walkers[own], necks[own], run_ups[own]);
            let others = roster.obstacles(PlayerId(own as u64), 0.5, 0.0);
            let mut others: Vec<_> = others.collect();
            others
                .iter_mut()
                .for_each(|other| other.apart -= missing_margin);
            let push = if time < seconds && walker.warned_for.is_none() {
                run_up
            } else if time < 6.0 {
                walker.worst_push(danger, (&room, &others))
            } else {
                (danger - walker.neck).normalize_or_zero()
            };
            walker.advance(push, danger, gaussian(rng), (&room, &others));
            walker.presence(own as u64, time, &room)
        }));
        least = least.min(walkers[0].head().distance(walkers[1].head()));
    }
    least
}

fn least_of(strategy: Strategy, missing_margin: f64) -> (usize, f64) {
    let walks = (0..400).filter_map(|seed| least_clearance(seed, strategy, missing_margin));
    walks.fold((0, f64::INFINITY), |(count, least), walk| {
        (count + 1, least.min(walk))
    })
}

#[test]
fn no_walker_within_the_assumptions_touches_a_wall() {
    for strategy in [Strategy::Random, Strategy::Worst] {
        let (walks, least) = least_of(strategy, 0.0);
        assert!(
            walks > 200 && least >= Braking::CONTACT,
            "{strategy:?}: {walks} walks, {least} m"
        );
    }
}

#[test]
fn the_worst_walker_touches_a_wall_once_some_of_the_margin_is_taken_away() {
    let (_, least) = least_of(Strategy::Worst, 0.06);
    assert!(least < Braking::CONTACT, "{least} m");
}

#[test]
fn two_of_the_worst_walkers_touch_only_once_their_margin_is_taken_away() {
    let least = |missing| {
        (0..100)
            .map(|seed| least_apart(seed, missing))
            .fold(f64::INFINITY, f64::min)
    };
    let (with, without) = (least(0.0), least(0.3));
    assert!(with >= Braking::CONTACT_BETWEEN_HEADS, "{with} m");
    assert!(without < Braking::CONTACT_BETWEEN_HEADS, "{without} m");
}
