//! Users without a headset: an autopilot, or a walker driven by the game's input.

use bevy::ecs::schedule::{ScheduleLabel, SingleThreadedExecutor};
use bevy::prelude::*;
use redirect_core::geometry::distance_to_segment;
use redirect_core::{DVec2, Pose, Walk, turn_left, wrap_angle};
use redirect_map::{Link, LinkKind};
use redirect_sim::{Body, FRAME_TIME, Person, Traits};

use crate::frame::{ReadTracking, ShowCues, add_step};
use crate::head::raised;
use crate::root::RootState;
use crate::{
    HeadPose, Prediction, RedirectSystems, RedirectedUser, Steering, TrackedHead, UserMap,
};

const EYE_HEIGHT: f32 = 1.65;
/// More steps a frame would slow the frames that they are to make up for.
const MAX_STEPS: f64 = 64.0;
/// Seconds over which a driven walker picks up speed.
const INERTIA: f64 = 0.15;
/// Metres from a link's line within which a driven walker may leave the mesh: half a small lift.
const LINK_REACH: f64 = 0.7;

/// The further steps of simulated users in a frame that is longer than a headset's.
#[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct CatchUp;

pub(crate) fn plugin(app: &mut App) {
    app.init_resource::<Steps>();
    add_step::<With<SimulatedUser>>(app, CatchUp);
    app.edit_schedule(CatchUp, |schedule| {
        _ = schedule.set_executor(SingleThreadedExecutor::new())
    });
    app.add_systems(CatchUp, walk.in_set(RedirectSystems::Sense));
    app.add_systems(
        PostUpdate,
        (
            pin_maps.before(RedirectSystems::Prepare),
            (divide_frame, walk)
                .chain()
                .in_set(RedirectSystems::Sense)
                .after(ReadTracking),
            (catch_up, show_heads)
                .chain()
                .after(RedirectSystems::MoveRoot)
                .before(ShowCues),
        ),
    );
}

/// Supplies a user's real head without a headset, and moves their [`TrackedHead`].
///
/// A slow frame is taken in several steps of at most 1/90 s, so the walk does not depend on the
/// frame rate. It follows Bevy's virtual clock.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn drive(keys: Res<ButtonInput<KeyCode>>, mut user: Single<&mut SimulatedUser>) {
///     user.drive_by_keys(&keys);
/// }
/// ```
#[derive(Component, Debug, Reflect)]
#[reflect(Component, from_reflect = false)]
#[require(RedirectedUser = RedirectedUser::simulated())]
pub struct SimulatedUser {
    /// Simulated seconds for each second.
    pub speed: f64,
    #[reflect(ignore)]
    driver: Driver,
    has_started: bool,
}

#[derive(Debug)]
enum Driver {
    Autopilot(Box<Body>),
    Person(Box<Person>),
    Input {
        head: Pose,
        wanted: Stride,
        stride: Stride,
    },
}

#[derive(Clone, Copy, Debug, Default)]
struct Stride {
    velocity: DVec2,
    turn_rate: f64,
}

impl SimulatedUser {
    /// Someone who follows a virtual walk and obeys resets, from a real pose in the room. This is
    /// the simulator's own walker. The user is moved to the start of the walk, which lies on
    /// their [`ActiveBake`](crate::ActiveBake) and on no island.
    pub fn autopilot(walk: Walk, start: Pose) -> Self {
        Self::new(Driver::Autopilot(Box::new(Body::new(walk, start))))
    }

    /// Like the [`autopilot`](Self::autopilot), but the simulator's synthetic person, who reacts late
    /// and stops at marks. Give them a person's [`RedirectedUser`], such as the default one.
    pub fn person(walk: Walk, start: Pose, traits: Traits) -> Self {
        Self::new(Driver::Person(Box::new(Person::new(walk, start, traits))))
    }

    /// Someone who stands at a real pose in the room until [`drive`](Self::drive) moves them.
    pub fn driven(start: Pose) -> Self {
        let (wanted, stride) = default();
        Self::new(Driver::Input {
            head: start,
            wanted,
            stride,
        })
    }

    fn new(driver: Driver) -> Self {
        Self {
            speed: 1.0,
            driver,
            has_started: false,
        }
    }

    /// Sets a driven user's real velocity (right, ahead) in metres a second, and their rate of
    /// turn in radians a second, positive to the left. Virtual walls stop them; real ones do not.
    pub fn drive(&mut self, velocity: Vec2, turn_rate: f32) {
        if let (Driver::Input { wanted, .. }, true) = (
            &mut self.driver,
            velocity.is_finite() && turn_rate.is_finite(),
        ) {
            let velocity = DVec2::new(velocity.x.into(), (-velocity.y).into());
            *wanted = Stride {
                velocity,
                turn_rate: turn_rate.into(),
            };
        }
    }

    /// [`drive`](Self::drive)s at a walking pace: W and S or the arrows walk, A and D or the
    /// arrows turn, and Q and E step sideways.
    pub fn drive_by_keys(&mut self, keys: &ButtonInput<KeyCode>) {
        use KeyCode::*;
        let axis = |plus: &[KeyCode], minus: &[KeyCode]| {
            let held = |codes: &[KeyCode]| f32::from(keys.any_pressed(codes.iter().copied()));
            held(plus) - held(minus)
        };
        let ahead = axis(&[KeyW, ArrowUp], &[KeyS, ArrowDown]);
        let velocity = Vec2::new(0.6 * axis(&[KeyE], &[KeyQ]), ahead).clamp_length_max(1.0);
        self.drive(
            velocity * 1.1,
            1.6 * axis(&[KeyA, ArrowLeft], &[KeyD, ArrowRight]),
        );
    }

    /// Whether an autopilot or a person has come to the end of their walk.
    pub fn is_finished(&self) -> bool {
        match &self.driver {
            Driver::Autopilot(body) => body.finished(),
            Driver::Person(person) => person.finished(),
            Driver::Input { .. } => false,
        }
    }
}

/// How this frame is divided.
#[derive(Resource, Default)]
struct Steps {
    count: u32,
    seconds: f64,
}

fn divide_frame(time: Res<Time<Virtual>>, users: Query<&SimulatedUser>, mut steps: ResMut<Steps>) {
    let fastest = users.iter().map(|user| user.speed).fold(0.0, f64::max);
    let needed = time.delta_secs_f64() * fastest / FRAME_TIME;
    let count = (needed - 1e-3).ceil().clamp(1.0, MAX_STEPS);
    *steps = Steps {
        count: count as u32,
        seconds: time.delta_secs_f64() / count,
    };
}

/// A given walk lies on the fixed level.
fn pin_maps(mut users: Query<(Option<&SimulatedUser>, &mut UserMap)>) {
    for (user, mut map) in &mut users {
        map.is_pinned = user.is_some_and(|user| !matches!(user.driver, Driver::Input { .. }));
    }
}

fn catch_up(world: &mut World) {
    for _ in 1..world.resource::<Steps>().count {
        world.run_schedule(CatchUp);
    }
}

fn walk(
    steps: Res<Steps>,
    mut users: Query<(
        &mut SimulatedUser,
        &mut HeadPose,
        &mut Steering,
        &mut RootState,
        (&Prediction, &UserMap),
    )>,
) {
    for (mut user, mut tracked, mut steering, mut root, (prediction, map)) in &mut users {
        let is_first = !std::mem::replace(&mut user.has_started, true);
        let dt = match steps.seconds * user.speed {
            dt if is_first || dt.is_nan() || dt <= 0.0 => 0.0,
            // Bevy's clock counts whole nanoseconds, which cannot hold 1/90 s.
            dt if dt > FRAME_TIME - 1e-6 => FRAME_TIME,
            dt => dt,
        };
        let head = match &mut user.driver {
            Driver::Autopilot(body) => {
                if is_first {
                    steering.redirector.set_placement(body.placement());
                }
                let head = if dt > 0.0 {
                    body.advance(dt, &steering)
                } else {
                    body.head()
                };
                root.floor = body.sample().y.unwrap_or(root.floor);
                head
            }
            Driver::Person(person) => {
                if is_first {
                    steering.redirector.set_placement(person.placement());
                } else if dt > 0.0 {
                    person.advance(dt, &steering);
                }
                root.floor = person.sample().y.unwrap_or(root.floor);
                person.head()
            }
            Driver::Input {
                head,
                wanted,
                stride,
            } => {
                let share = 1.0 - (-dt / INERTIA).exp();
                stride.velocity = stride.velocity.lerp(wanted.velocity, share);
                stride.turn_rate += (wanted.turn_rate - stride.turn_rate) * share;
                let step = turn_left(stride.velocity * dt, head.yaw);
                let may_leave =
                    map.is_at_other_map || is_on_link(&steering, prediction, root.floor);
                head.position += match may_leave {
                    true => step,
                    false => kept_on_mesh(step, &steering, prediction),
                };
                head.yaw = wrap_angle(head.yaw + stride.turn_rate * dt);
                *head
            }
        };
        tracked.set_pose(head, EYE_HEIGHT);
        tracked.set_interval(dt);
    }
}

/// Whether a user stands on a lift or a gangway, where the map has no floor.
fn is_on_link(steering: &Steering, prediction: &Prediction, floor: f64) -> bool {
    let Some((head, bake)) = steering.virtual_head().zip(prediction.predictor.bake()) else {
        return false;
    };
    bake.links().iter().any(|Link { from, to, kind, .. }| {
        let beside = distance_to_segment(head.position, from.xz(), to.xz());
        let beyond = floor - floor.clamp(from.y.min(to.y), from.y.max(to.y));
        *kind != LinkKind::Teleporter && beside.hypot(beyond) < LINK_REACH
    })
}

/// A real step, shortened to slide along a virtual wall.
fn kept_on_mesh(step: DVec2, steering: &Steering, prediction: &Prediction) -> DVec2 {
    let predictor = &prediction.predictor;
    let (Some(mesh), Some(from), false) = (
        predictor.mesh(),
        predictor.location(),
        steering.is_resetting(),
    ) else {
        return step;
    };
    let yaw = steering.placement().yaw;
    let to = mesh.follow(from, from.position + turn_left(step, yaw));
    turn_left(to.position - from.position, -yaw).clamp_length_max(step.length())
}

fn show_heads(
    users: Query<&HeadPose, With<SimulatedUser>>,
    mut heads: Query<(&mut Transform, &ChildOf), With<TrackedHead>>,
) {
    for (mut transform, child_of) in &mut heads {
        if let Ok(&HeadPose {
            pose: Some(pose),
            height,
            ..
        }) = users.get(child_of.parent())
        {
            *transform = raised(pose, height);
        }
    }
}
