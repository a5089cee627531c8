//! Animates an avatar that something else moves, frame by frame.

use glam::{DVec2, DVec3, Vec3Swizzles};
use redirect_core::geometry::Polyline;
use redirect_core::{Pose, direction_of, turn_left, wrap_angle};
use redirect_map::Location;

use super::MotionLibrary;
use super::frame::{FRAME_TIME, is_stop};
use super::playback::Playback;
use super::search::{SPACING, Stretch, Track};
use crate::clip::Posture;
use crate::crowd::Avatar;
use crate::signal::smoothstep;

/// Metres a second above which a standing avatar sets off, and below which a walking one stands.
const SETTING_OFF: f64 = 0.1;
const HALTING: f64 = 0.05;
/// A faster move is a teleport.
const FASTEST: f64 = 8.0;
/// Seconds to fade between walking and standing.
const FADE: f64 = 0.3;
/// Seconds over which the speed and the turning of the lead are smoothed.
const SMOOTHING: f64 = 0.12;
/// Metres that the hips may stray from the lead, which leaves room for sway and for each step's
/// surge, and the radians that they may be turned from it.
const LEASH: f64 = 0.12;
const YAW_LEASH: f64 = 0.6;
/// Seconds in which playing faster or slower makes up a lag.
const CATCHING_UP: f64 = 0.35;
const FASTEST_PLAYBACK: f64 = 2.5;
const LOOK_AHEAD: f64 = 0.8;
/// Metres before its goal at which an avatar of a crowd comes to rest.
const STOPPING_SHORT: f64 = 0.1;
/// Frames that one search may try, which keeps a crowd cheap.
const BUDGET: usize = 1500;

/// Plays the motion of one avatar so that it keeps up with a position that the game, or a crowd,
/// moves. It walks when that position moves and stands when it stands.
///
/// ```
/// use glam::DVec3;
/// use redirect_people::{MotionLibrary, Player};
///
/// let library = MotionLibrary::synthetic();
/// let mut player = Player::new(&library, DVec3::ZERO, 0.0);
/// for frame in 1..=120 {
///     let position = DVec3::NEG_Z * f64::from(frame) / 60.0;
///     let posture = player.follow(1.0 / 60.0, position, 0.0);
///     assert_eq!(posture.rotations.len(), library.rig().joints().len());
/// }
/// assert!(!player.is_standing());
/// ```
#[derive(Clone, Debug)]
pub struct Player {
    library: MotionLibrary,
    playback: Playback,
    /// How far it is from the playback's current blend to its next, from 0 to 1.
    between: f64,
    /// 1 when standing and 0 when walking.
    standing: f64,
    lead: Lead,
    /// Where the lead will go from its next position, as far as that is known.
    way: Polyline,
    track: Track,
    posture: Posture,
    scratch: Posture,
}

/// What the avatar follows.
#[derive(Clone, Copy, Debug, Default)]
struct Lead {
    position: DVec3,
    yaw: f64,
    velocity: DVec2,
    /// Radians a second.
    turning: f64,
    /// Metres to its next stop, if known.
    stop: Option<f64>,
}

impl Player {
    /// An avatar that stands at a point on the floor, in metres, with a yaw in radians.
    pub fn new(library: &MotionLibrary, position: DVec3, yaw: f64) -> Self {
        let usable = position.is_finite() && yaw.is_finite();
        let lead = if usable {
            Lead {
                position,
                yaw,
                ..Lead::default()
            }
        } else {
            Lead::default()
        };
        let mut player = Self {
            library: library.clone(),
            playback: Playback::new(library.starts[0], Pose::new(lead.position.xz(), lead.yaw)),
            between: 0.0,
            standing: 1.0,
            lead,
            way: Polyline::default(),
            track: Track::default(),
            posture: Posture::default(),
            scratch: Posture::default(),
        };
        player.pose_body();
        player
    }

    /// The body as of the last frame. The root's position and rotation are in the world.
    pub fn posture(&self) -> &Posture {
        &self.posture
    }

    /// Whether the avatar has come to rest.
    pub fn is_standing(&self) -> bool {
        self.standing == 1.0
    }

    /// Says how many metres are left until the avatar will stand, so that it can take its last
    /// steps as the clips do. Without this it fades into standing once it has stopped.
    pub fn expect_stop(&mut self, metres: Option<f64>) {
        self.lead.stop = metres.filter(|metres| (0.0..10.0).contains(metres));
    }

    pub(super) fn expect_way(&mut self, way: Polyline) {
        self.way = way;
    }

    /// Plays `dt` seconds, at whose end the avatar is at a point on the floor with a yaw. The
    /// hips stay within 0.12 m of that point on the plan. Input that is not finite is ignored.
    pub fn follow(&mut self, dt: f64, position: DVec3, yaw: f64) -> &Posture {
        if !(dt > 0.0 && dt.is_finite() && position.is_finite() && yaw.is_finite()) {
            return &self.posture;
        }
        let velocity = (position - self.lead.position).xz() / dt;
        if velocity.length() > FASTEST {
            *self = Self::new(&self.library, position, yaw);
            return &self.posture;
        }
        let (lead, share) = (&mut self.lead, 1.0 - (-dt / SMOOTHING).exp());
        lead.velocity = lead.velocity.lerp(velocity, share);
        lead.turning += (wrap_angle(yaw - lead.yaw) / dt - lead.turning) * share;
        (lead.position, lead.yaw) = (position, yaw);

        let dt = dt.min(0.25);
        let speed = lead.velocity.length();
        if self.is_standing() && speed > SETTING_OFF {
            self.set_off();
        }
        let finished = is_stop(&self.library.frames, self.playback.current.frame);
        let halts = finished
            || speed
                < if self.is_standing() {
                    SETTING_OFF
                } else {
                    HALTING
                };
        self.standing = (self.standing + if halts { dt } else { -dt } / FADE).clamp(0.0, 1.0);
        if !self.is_standing() {
            self.play(dt);
        }
        self.pull_to_lead(dt);
        self.pose_body();
        &self.posture
    }

    /// Follows an avatar of a [`Crowd`](crate::Crowd) that has just taken a step of `dt` seconds.
    pub fn follow_avatar(&mut self, dt: f64, avatar: &Avatar) -> &Posture {
        let onward = |(from, metres): (DVec2, f64), to: Location| {
            (to.position, metres + from.distance(to.position))
        };
        let way = avatar.way_ahead();
        // A long way needs no measuring.
        let metres = (1..=8)
            .contains(&way.len())
            .then(|| way.fold((avatar.point().xz(), 0.0), onward).1);
        self.expect_stop(metres.map(|metres| (metres - STOPPING_SHORT).max(0.0)));
        self.follow(dt, avatar.point(), avatar.yaw())
    }

    fn set_off(&mut self) {
        self.lay_track();
        let pose = self.body_pose();
        self.playback = Playback::new(self.library.best_start(&self.stretch(), pose), pose);
        self.between = 0.0;
    }

    /// Plays at the rate that keeps up with the lead, so that the feet need not slide to do so.
    fn play(&mut self, dt: f64) {
        /// Lets the frames of a start or a stop pass although they cover no ground.
        const CRAWL: f64 = 0.15;
        let (body, lead) = (self.body_pose(), self.lead);
        let lag = (lead.position.xz() - lead.velocity * dt - body.position).dot(body.forward());
        let wanted = (lead.velocity.length() + lag / CATCHING_UP).max(0.0);
        let rate =
            (wanted + CRAWL) / (self.library.frames[self.playback.current.frame].speed + CRAWL);
        self.between += rate.min(FASTEST_PLAYBACK) * dt / FRAME_TIME;
        loop {
            self.fill_playback();
            if self.between < 1.0 {
                return;
            }
            self.between -= 1.0;
            self.playback.advance(&self.library.frames);
        }
    }

    fn fill_playback(&mut self) {
        while !self.playback.next_is_settled()
            && !is_stop(&self.library.frames, self.playback.head())
        {
            self.lay_track();
            let frames = &self.library.frames;
            let head = self.playback.head_pose(frames);
            let progress = self.track.progress(0.0, head.position, 1.0);
            let found = self
                .stretch()
                .search(frames, self.playback.head(), head, progress);
            found.queue(frames, &mut self.playback);
        }
    }

    fn stretch(&self) -> Stretch<'_> {
        Stretch {
            track: &self.track,
            length: LOOK_AHEAD,
            use_rate: 0.3,
            // Someone who has only just set off is still speeding up.
            pace: Some(self.lead.velocity.length().max(self.standing)),
            classes: Some(&self.library.classes),
            budget: BUDGET,
        }
    }

    /// The way ahead as far as it is known, and else a guess: the lead's present turn, dying away.
    fn lay_track(&mut self) {
        let lead = self.lead;
        let mut point = lead.position.xz();
        let mut direction =
            (lead.velocity + 0.1 * direction_of(lead.yaw)).normalize_or(DVec2::NEG_Y);
        let mut curvature = (lead.turning / lead.velocity.length().max(0.3)).clamp(-2.0, 2.0);
        self.track.end = lead.stop.unwrap_or(f64::INFINITY);
        self.track.marks.clear();
        for mark in 0..(1.5 * LOOK_AHEAD / SPACING) as usize {
            let metres = mark as f64 * SPACING;
            if metres + SPACING < self.way.length() {
                (point, direction) = (self.way.at(metres).xz(), self.way.direction(metres, 0.2));
                curvature = 0.0;
            }
            self.track.marks.push((point, direction));
            point += direction * SPACING;
            direction = turn_left(direction, curvature * SPACING);
            curvature *= 0.95;
        }
    }

    /// Takes up what the motion could not follow: gently while walking, and wholly at the leash.
    fn pull_to_lead(&mut self, dt: f64) {
        let body = self.body_pose();
        let pull = |seconds: f64| 1.0 - (-dt / seconds).exp();
        let astray = wrap_angle(self.lead.yaw - body.yaw);
        let turn = astray - (astray * (1.0 - pull(0.5))).clamp(-YAW_LEASH, YAW_LEASH);
        let gap = self.lead.position.xz() - body.position;
        let moved = body.position + gap - (gap * (1.0 - pull(2.0))).clamp_length_max(LEASH);
        let correction = Pose::new(moved, body.yaw + turn).transform(body.inverse());
        self.playback.pose = correction.transform(self.playback.pose);
    }

    fn body_pose(&self) -> Pose {
        let now = self.playback.pose;
        let next = self
            .playback
            .next(&self.library.frames)
            .map_or(now, |(_, pose)| pose);
        Pose::new(
            now.position.lerp(next.position, self.between),
            now.yaw + wrap_angle(next.yaw - now.yaw) * self.between,
        )
    }

    fn pose_body(&mut self) {
        let frames = &self.library.frames;
        self.playback.current.posture(frames, &mut self.posture);
        if let Some((next, _)) = self.playback.next(frames) {
            next.posture(frames, &mut self.scratch);
            self.posture.mix(&self.scratch, self.between);
        }
        if self.standing > 0.0 {
            self.posture.mix(
                &frames[self.library.rest].posture,
                smoothstep(self.standing),
            );
        }
        let Pose { position, yaw } = self.body_pose();
        self.posture.place(
            yaw,
            DVec3::new(position.x, self.lead.position.y, position.y),
        );
    }
}
