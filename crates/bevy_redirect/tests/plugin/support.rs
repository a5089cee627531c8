//! A headless game with one user, whose head the test moves.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use bevy::ecs::schedule::SingleThreadedExecutor;
use bevy::prelude::*;
use bevy::time::TimeUpdateStrategy;
use bevy_redirect::prelude::*;
use redirect_core::{DVec2, DVec3, direction_of, wrap_angle};
use redirect_map::{Bake, RawNavmesh};
use redirect_steer::{Limits, yaw_of_rotation};

pub fn assets() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../assets")
}

pub fn assets_in(folder: &std::path::Path) -> AssetPlugin {
    AssetPlugin {
        file_path: folder.to_string_lossy().into(),
        ..default()
    }
}

pub static VILLAGE: LazyLock<Arc<Bake>> =
    LazyLock::new(|| Arc::new(Bake::load(assets().join("village.bake.ron")).unwrap()));

/// A corridor 4 m wide that runs from z = 5 to z = −`length`, rising by `rise` metres.
pub fn corridor(length: f64, rise: f64) -> RawNavmesh {
    let corners = [
        (-2.0, 0.0, 5.0),
        (2.0, 0.0, 5.0),
        (2.0, rise, -length),
        (-2.0, rise, -length),
    ];
    RawNavmesh::new(
        corners.map(DVec3::from).to_vec(),
        vec![vec![0, 1, 2], vec![0, 2, 3]],
    )
}

pub fn room(side: f64) -> PlayArea {
    Room::rectangle(side, side).unwrap().into()
}

#[derive(Resource)]
struct Heard<M>(Vec<M>);

pub struct Game {
    pub app: App,
    pub user: Entity,
    pub head: Pose,
    pub dt: f64,
}

impl Game {
    pub fn new(user: impl Bundle) -> Self {
        Self::with((), 90.0, user)
    }

    pub fn with<M>(plugins: impl bevy::app::Plugins<M>, hertz: f64, user: impl Bundle) -> Self {
        let mut app = App::new();
        let dt = 1.0 / hertz;
        app.add_plugins((MinimalPlugins, TransformPlugin))
            .add_plugins(plugins)
            .add_plugins(RedirectPlugin);
        app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f64(
            dt,
        )));
        app.finish();
        // Handing so little work to other threads takes longer than doing it.
        for (_, schedule) in app.world_mut().resource_mut::<Schedules>().iter_mut() {
            schedule.set_executor(SingleThreadedExecutor::new());
        }
        let user = app
            .world_mut()
            .spawn(Steering::from(ControllerKind::S2c))
            .insert(user)
            .insert_if_new(RedirectedUser::default())
            .id();
        Self {
            app,
            user,
            head: Pose::default(),
            dt,
        }
    }

    pub fn get<C: Component>(&self) -> &C {
        self.app.world().get(self.user).unwrap()
    }

    pub fn get_mut<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
    ) -> Mut<'_, C> {
        self.app.world_mut().get_mut(self.user).unwrap()
    }

    pub fn insert(&mut self, bundle: impl Bundle) {
        self.app.world_mut().entity_mut(self.user).insert(bundle);
    }

    pub fn use_bake(&mut self, bake: impl Into<LevelBake>) -> Handle<LevelBake> {
        let handle = self
            .app
            .world_mut()
            .resource_mut::<Assets<LevelBake>>()
            .add(bake);
        self.insert(ActiveBake(handle.clone()));
        handle
    }

    /// Keeps what `note` makes of every message from now on, for [`Self::heard`].
    pub fn listen<M: Message, T: Send + Sync + 'static>(&mut self, note: fn(&M) -> T) {
        self.app.insert_resource(Heard::<T>(Vec::new()));
        self.app.add_systems(
            First,
            move |mut messages: MessageReader<M>, mut heard: ResMut<Heard<T>>| {
                heard.0.extend(messages.read().map(note));
            },
        );
    }

    pub fn heard<T: Send + Sync + 'static>(&self) -> &[T] {
        &self.app.world().resource::<Heard<T>>().0
    }

    pub fn frame(&mut self) {
        let head = self.head;
        self.get_mut::<HeadPose>().set_pose(head, 1.7);
        self.app.update();
    }

    pub fn stand(&mut self, seconds: f64) {
        (0..(seconds / self.dt) as u32).for_each(|_| self.frame());
    }

    /// Runs frames until another thread's work shows.
    pub fn wait_for(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..6000 {
            self.frame();
            if is_done(self) {
                return;
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        panic!("it never happened");
    }

    /// The head in the world, from the root's transform alone.
    pub fn shown(&self) -> Pose {
        let root = self.get::<GlobalTransform>();
        Pose::new(
            root.translation().xz().as_dvec2(),
            yaw_of_rotation(root.rotation().as_dquat()),
        )
        .transform(self.head)
    }

    /// Walks straight on in the room for a frame, or obeys a reset, and holds the root to the limits.
    pub fn step(&mut self) {
        let (before, real, was_resetting) = (
            self.shown(),
            self.head,
            self.get::<Steering>().is_resetting(),
        );
        match self.get::<Steering>().guidance() {
            Guidance::None | Guidance::GoOn => self.head.position += self.head.forward() * self.dt,
            Guidance::Turn { remaining, .. } => self.head.yaw += remaining.signum() * 2.0 * self.dt,
            Guidance::WalkBack { bearing, .. } => {
                self.head.position += direction_of(self.head.yaw + bearing) * self.dt / 2.0;
            }
            _ => {}
        }
        self.frame();
        let (limits, after) = (Limits::default(), self.shown());
        let (moved, slid) = (
            real.position.distance(self.head.position),
            before.position.distance(after.position),
        );
        assert!(
            (moved * limits.translation.min - 5e-5..=moved * limits.translation.max + 5e-5)
                .contains(&slid),
            "{moved} m shown as {slid} m"
        );
        let injected = wrap_angle(after.yaw - before.yaw - (self.head.yaw - real.yaw));
        assert!(
            was_resetting || injected.abs() <= moved / limits.radius + 1e-5,
            "{injected} rad over {moved} m"
        );
    }

    pub fn walk(&mut self, seconds: f64) {
        (0..(seconds / self.dt) as u32).for_each(|_| self.step());
    }

    /// Moves the head in a straight line at a walking pace, whatever it is told.
    pub fn go_to(&mut self, x: f64, z: f64) {
        while self.head.position != DVec2::new(x, z) {
            self.head.position = self.head.position.move_towards(DVec2::new(x, z), self.dt);
            self.frame();
        }
    }

    /// Moves the origin of the tracking space, and says by how much.
    pub fn recentre(&mut self, origin: Pose) {
        self.head = origin.inverse().transform(self.head);
        self.get_mut::<HeadPose>().recentre(Some(origin));
        self.stand(0.1);
    }

    /// The runtime reads a rectangle about the origin, or fails to.
    pub fn read_bounds(&mut self, size: Option<(f64, f64)>) {
        let bounds = size.map(|(x, z)| Room::rectangle(x, z).unwrap());
        self.get_mut::<HeadPose>().report_bounds(bounds);
        self.stand(0.1);
    }

    pub fn is_in_doubt(&self) -> bool {
        self.get::<Steering>().is_room_in_doubt()
    }

    /// Metres from the head to the nearest wall of the room in use.
    pub fn clearance(&self) -> f64 {
        let frame = self.get::<Steering>().last_frame();
        frame.unwrap().clearance.unwrap()
    }

    /// Ends the app, as the player would.
    pub fn quit(mut self) {
        self.app.world_mut().write_message(AppExit::Success);
        self.frame();
    }

    pub fn start_at(&mut self, x: f64, z: f64) {
        self.head.position = DVec2::new(x, z);
        self.stand(0.1);
    }
}

pub fn assert_near(a: Pose, b: Pose) {
    assert!(
        a.position.distance(b.position) < 1e-3 && wrap_angle(a.yaw - b.yaw).abs() < 1e-3,
        "{a:?} is not {b:?}"
    );
}
