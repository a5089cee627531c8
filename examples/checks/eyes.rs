//! Renders what a player's eye sees of the mark, each sign and the set-up, and checks that they show.
//!
//! The app has no editor and draws no gizmos. A stranger's eye looks from the same place, so what differs
//! between the two pictures is what the player alone is shown.
//!
//! `eyes_check FONT [FOLDER]`: a font with Cyrillic and Arabic, and where to save the pictures.

use std::path::PathBuf;
use std::time::Duration;

use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::gizmos_render::GizmoRenderPlugin;
use bevy::prelude::*;
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::TextureFormat;
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use bevy::time::TimeUpdateStrategy;
use bevy::winit::WinitPlugin;
use bevy_redirect::prelude::*;
use bevy_redirect::{
    HandInput, InRoom, Lure, RealObstacle, RoomSetup, SetupChoice, SetupStep, SharedRoom,
};

const DT: f32 = 0.08;
const SIDE: u32 = 900;

#[derive(Component)]
struct Picture(Image);

struct Scene {
    app: App,
    /// The player and the stranger, each with their camera.
    users: [(Entity, Entity); 2],
    head: Transform,
    is_tracked: bool,
    folder: Option<PathBuf>,
    signs: Vec<Vec<usize>>,
}

fn main() -> Result {
    let font = std::fs::read(std::env::args().nth(1).ok_or("name a font")?)?;
    let mut scene = Scene::new();
    scene
        .get::<HeadPose>()
        .report_bounds(Some(Room::rectangle(3.0, 3.0)?));
    scene.wait(7.0);
    assert_eq!(scene.cues(None)?.len(), 0, "something shows at rest");

    scene.walk_until(|steering| steering.stop_mark().is_some_and(|mark| mark.distance < 2.1));
    scene.shows("mark", |prompt| prompt.mark = true)?;
    scene.walk_until(|steering| matches!(steering.guidance(), Guidance::Stop { .. }));
    scene.shows("fence", |prompt| prompt.walls = true)?;
    scene.sign("stop")?;
    scene.behind_obstacles()?;
    scene.other_language(font)?;
    scene.wait(1.5);
    scene.turn_until(
        |guidance| matches!(guidance, Guidance::Turn { progress, .. } if progress > 0.3),
    );
    scene.sign("turn")?;
    scene.turn_until(|guidance| !matches!(guidance, Guidance::Turn { .. }));
    scene.walk_until(|steering| steering.guidance() == Guidance::GoOn);
    scene.sign("walk-on")?;

    scene.other_styles()?;

    scene.is_tracked = false;
    scene.head.rotate_y(2.0);
    scene.wait(0.5);
    scene.sign("tracking-lost")?;
    scene.head.rotate_y(-2.0);
    scene.is_tracked = true;
    scene.get::<RedirectedUser>().paused = true;
    scene.go_to(Vec2::new(0.0, -1.7));
    scene.sign("lead-in")?;
    scene
        .app
        .world_mut()
        .entity_mut(scene.users[0].0)
        .insert(PlayArea::from(Room::rectangle(3.0, 3.0)?));
    scene.wait(0.3);
    scene.sign("step-back")?;
    scene.go_to(Vec2::ZERO);
    scene.get::<RedirectedUser>().paused = false;
    scene.get::<HeadPose>().recentre(None);
    scene.wait(2.0);
    scene.sign("doubt")?;
    scene.set_up()?;
    scene.shared_room()
}

impl Scene {
    fn new() -> Self {
        let plugins = redirect_examples::windowed("")
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>()
            .disable::<GizmoRenderPlugin>();
        let mut app = App::new();
        app.add_plugins((plugins, RedirectPlugin, redirect_examples::plain_rendering));
        // The village is most of the work, and only the pictures need it.
        let folder = std::env::args().nth(2).map(PathBuf::from);
        match folder {
            Some(_) => app.add_plugins(redirect_examples::village),
            None => app.add_plugins(redirect_examples::daylight),
        };
        app.finish();
        app.cleanup();
        let world = app.world_mut();
        let users = [(); 2].map(|()| {
            let target = Image::new_target_texture(SIDE, SIDE, TextureFormat::Rgba8UnormSrgb, None);
            let target = RenderTarget::from(world.add_asset(target));
            // About as wide as a headset's.
            let lens = Projection::from(PerspectiveProjection {
                fov: 1.6,
                ..default()
            });
            let place = Transform::from_xyz(0.0, 0.0, 12.0);
            let user = world
                .spawn((RedirectedUser::default(), Visibility::default(), place))
                .id();
            (
                user,
                world
                    .spawn((Camera3d::default(), target, lens, ChildOf(user)))
                    .id(),
            )
        });
        let head = Transform::from_xyz(0.0, 1.65, 0.9);
        let mut scene = Self {
            app,
            users,
            head,
            is_tracked: true,
            folder,
            signs: Vec::new(),
        };
        scene.get::<RedirectedUser>().repeatable = true;
        let village: Handle<WorldAsset> = scene.app.world().load_asset("village.glb#Scene0");
        while !scene
            .app
            .world()
            .resource::<AssetServer>()
            .is_loaded_with_dependencies(&village)
        {
            scene.frame(DT, false);
        }
        scene
    }

    fn get<C: Component<Mutability = bevy::ecs::component::Mutable>>(&mut self) -> Mut<'_, C> {
        self.app
            .world_mut()
            .get_mut(self.users[0].0)
            .expect("the player has it")
    }

    fn frame(&mut self, dt: f32, is_drawn: bool) {
        let (head, root) = (self.head, *self.get::<Transform>());
        match self.is_tracked {
            true => self.get::<HeadPose>().set(head.translation, head.rotation),
            false => self.get::<HeadPose>().set_untracked(),
        }
        let world = self.app.world_mut();
        world.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_secs_f32(
            dt,
        )));
        world.entity_mut(self.users[1].0).insert(root);
        for (_, camera) in self.users {
            world.entity_mut(camera).insert(head);
            world
                .get_mut::<Camera>(camera)
                .expect("it is a camera")
                .is_active = is_drawn;
        }
        self.app.update();
    }

    fn wait(&mut self, seconds: f32) {
        (0..(seconds / DT) as u32).for_each(|_| self.frame(DT, false));
    }

    fn until(
        &mut self,
        is_done: impl Fn(&Steering) -> bool,
        act: impl Fn(&mut Transform, Guidance),
    ) {
        for _ in 0..300 {
            if is_done(&self.get::<Steering>()) {
                return;
            }
            let guidance = self.get::<Steering>().guidance();
            act(&mut self.head, guidance);
            self.frame(DT, false);
        }
        panic!("stuck at {:?}", self.get::<Steering>().guidance());
    }

    fn walk_until(&mut self, is_done: impl Fn(&Steering) -> bool) {
        self.until(is_done, |head, guidance| {
            let step = head.forward() * 0.8 * DT;
            match guidance {
                Guidance::None | Guidance::GoOn => head.translation += step,
                Guidance::WalkBack { bearing, .. } => {
                    head.translation += step.rotate_y(bearing as f32) / 2.0;
                }
                Guidance::Turn { remaining, .. } => {
                    head.rotate_y(remaining.signum() as f32 * 1.5 * DT);
                }
                _ => {}
            }
        });
    }

    fn turn_until(&mut self, is_done: impl Fn(Guidance) -> bool) {
        self.until(
            |steering| is_done(steering.guidance()),
            |head, guidance| {
                if let Guidance::Turn { remaining, .. } = guidance {
                    head.rotate_y(remaining.signum() as f32 * 1.5 * DT);
                }
            },
        );
    }

    fn go_to(&mut self, spot: Vec2) {
        let goal = Vec3::new(spot.x, self.head.translation.y, spot.y);
        while self.head.translation != goal {
            self.head.translation = self.head.translation.move_towards(goal, 0.8 * DT);
            self.frame(DT, false);
        }
        self.wait(1.0);
    }

    /// The pixels in which the two eyes differ, while time stands still.
    fn cues(&mut self, name: Option<&str>) -> Result<Vec<usize>> {
        (0..3).for_each(|_| self.frame(0.0, true));
        for (_, camera) in self.users {
            let world = self.app.world_mut();
            let target = world
                .get::<RenderTarget>(camera)
                .ok_or("no target")?
                .clone();
            let keep = move |shot: On<ScreenshotCaptured>, mut commands: Commands| {
                commands.entity(camera).insert(Picture(shot.image.clone()));
            };
            world.spawn(Screenshot(target)).observe(keep);
        }
        self.frame(0.0, true);
        let [own, strangers] = self.users.map(|(_, camera)| {
            loop {
                match self.app.world_mut().entity_mut(camera).take::<Picture>() {
                    Some(Picture(image)) => break image,
                    None => self.frame(0.0, false),
                }
            }
        });
        let [own, strangers] = [
            own.try_into_dynamic()?.to_rgb8(),
            strangers.try_into_dynamic()?.to_rgb8(),
        ];
        if let Some((folder, name)) = self.folder.as_ref().zip(name) {
            own.save(folder.join(format!("eye-{name}.png")))?;
        }
        let pairs = own.pixels().zip(strangers.pixels()).enumerate();
        let differing = pairs.filter(|(_, (a, b))| (0..3).any(|i| a[i].abs_diff(b[i]) > 24));
        Ok(differing.map(|(index, _)| index).collect())
    }

    /// Checks that one part of the prompt shows by itself, and saves a picture with all of them.
    fn shows(&mut self, name: &str, part: fn(&mut ResetPrompt)) -> Result<Vec<usize>> {
        if self.folder.is_some() {
            self.cues(Some(name))?;
        }
        let whole = self.get::<ResetPrompt>().clone();
        let mut prompt = self.get::<ResetPrompt>();
        (prompt.sign, prompt.walls, prompt.mark) = (false, false, false);
        (prompt.fade, prompt.people) = (false, false);
        part(&mut prompt);
        let cues = self.cues(None)?;
        *self.get::<ResetPrompt>() = whole;
        assert!(cues.len() > 2000, "{name} covers {} pixels", cues.len());
        println!(
            "ok: {name} covers {} pixels, for its own player alone",
            cues.len()
        );
        Ok(cues)
    }

    /// Checks that a sign shows before the eyes, and is unlike every other.
    fn sign(&mut self, name: &str) -> Result {
        let cues = self.shows(name, |prompt| prompt.sign = true)?;
        let column = cues
            .iter()
            .map(|index| index % SIDE as usize)
            .sum::<usize>()
            / cues.len();
        assert!(
            column.abs_diff(SIDE as usize / 2) < 60,
            "{name} is off to the side"
        );
        assert!(
            !self.signs.contains(&cues),
            "{name} looks like another sign"
        );
        self.signs.push(cues);
        Ok(())
    }

    /// Walks on to the next reset, stops, and begins its turn.
    fn start_turn(&mut self) {
        self.walk_until(|steering| matches!(steering.guidance(), Guidance::Stop { .. }));
        self.turn_until(|guidance| matches!(guidance, Guidance::Turn { .. }));
        self.wait(0.8);
    }

    /// A lure takes the arrow's place. A fade hides the world, and leaves the room and the arrow.
    fn other_styles(&mut self) -> Result {
        let world = self.app.world_mut();
        let lure = world.spawn(Lure::new(self.users[0].0)).id();
        self.start_turn();
        assert_eq!(self.cues(None)?.len(), 0, "the arrow shows beside a lure");
        self.turn_until(|guidance| !matches!(guidance, Guidance::Turn { .. }));
        self.get::<RedirectedUser>().steering.reset_style = ResetStyle::Fade;
        self.start_turn();
        let hidden = self.shows("fade", |prompt| prompt.fade = true)?.len();
        assert!(hidden > (SIDE * SIDE) as usize * 9 / 10, "the world shows");
        self.shows("fence-in-a-fade", |prompt| prompt.walls = true)?;
        self.shows("arrow-in-a-fade", |prompt| prompt.sign = true)?;
        self.turn_until(|guidance| !matches!(guidance, Guidance::Turn { .. }));
        self.app.world_mut().despawn(lure);
        self.get::<RedirectedUser>().steering.reset_style = ResetStyle::Turn;
        self.wait(1.0);
        Ok(())
    }

    /// The eyes are on a layer of the game's own, and close to a wall and a pane of dark glass.
    fn behind_obstacles(&mut self) -> Result {
        let (world, layer) = (self.app.world_mut(), RenderLayers::layer(5));
        let pane = world.add_asset(Mesh::from(Rectangle::new(4.0, 4.0)));
        let panes = [(0.4, 1.0), (0.3, 0.95)].map(|(distance, alpha)| {
            let material: Handle<StandardMaterial> =
                world.add_asset(Color::srgba(0.5, 0.5, 0.5, alpha));
            let place = (
                Transform::from_xyz(0.0, 0.0, -distance),
                ChildOf(self.users[0].1),
            );
            world
                .spawn((
                    Mesh3d(pane.clone()),
                    MeshMaterial3d(material),
                    place,
                    layer.clone(),
                ))
                .id()
        });
        for (_, camera) in self.users {
            world.entity_mut(camera).insert(layer.clone());
        }
        self.shows("behind-a-wall", |prompt| prompt.sign = true)?;
        for ((_, camera), pane) in self.users.into_iter().zip(panes) {
            self.app
                .world_mut()
                .entity_mut(camera)
                .remove::<RenderLayers>();
            self.app.world_mut().despawn(pane);
        }
        Ok(())
    }

    fn other_language(&mut self, font: Vec<u8>) -> Result {
        self.get::<ResetPrompt>().stop = "Остановитесь\nتوقف من فضلك".into();
        self.sign("stop-without-its-font")?;
        self.get::<ResetPrompt>().font = self.app.world_mut().add_asset(Font::from_bytes(font));
        self.sign("stop-in-its-font")?;
        *self.get::<ResetPrompt>() = default();
        Ok(())
    }

    /// Checks that a step's menu shows, and then answers it.
    fn answer(&mut self, step: SetupStep, choice: SetupChoice) -> Result {
        self.wait(1.0);
        // A reset's sign takes the menu's place.
        if self.get::<Steering>().is_resetting() {
            println!("note: a reset came before {step:?}");
            self.turn_until(|guidance| !matches!(guidance, Guidance::Turn { .. }));
            self.wait(1.0);
        }
        assert_eq!(self.get::<RoomSetup>().step(), Some(step));
        self.shows(&format!("setup-{step:?}").to_lowercase(), |_| {})?;
        self.get::<RoomSetup>().choose(choice);
        self.wait(0.3);
        Ok(())
    }

    /// The player aligns their headset, and walks toward a real person, who then drops out.
    fn shared_room(&mut self) -> Result {
        let marks = [Vec2::new(-1.5, 0.6), Vec2::new(0.6, 0.6)];
        let room = SharedRoom::new(Room::rectangle(10.0, 10.0)?).with_marks(marks)?;
        let world = self.app.world_mut();
        let room = world.spawn(room).id();
        world.entity_mut(self.users[0].0).insert((
            InRoom::new(room),
            PlayArea::from(Room::rectangle(8.0, 8.0)?),
        ));
        self.head.rotation = Quat::IDENTITY;
        for mark in marks {
            self.go_to(mark);
            self.wait(1.0);
            self.answer(SetupStep::Align, SetupChoice::OnMark)?;
        }
        self.wait(7.0);
        let person = (
            RealObstacle::new(room, 0.3),
            Transform::from_xyz(0.8, 0.0, -3.0),
        );
        let person = self.app.world_mut().spawn(person).id();
        self.walk_until(|steering| steering.stopped_for().is_some());
        self.shows("person", |prompt| prompt.people = true)?;
        self.sign("stop-for-a-person")?;
        self.turn_until(|guidance| matches!(guidance, Guidance::Turn { .. }));
        self.turn_until(|guidance| !matches!(guidance, Guidance::Turn { .. }));
        self.walk_until(|steering| steering.guidance() == Guidance::None);
        let mut obstacle = self.app.world_mut().get_mut::<RealObstacle>(person);
        obstacle.as_mut().ok_or("the person is gone")?.is_tracked = false;
        self.wait(3.0);
        self.sign("person-lost")
    }

    fn set_up(&mut self) -> Result {
        self.app
            .world_mut()
            .write_message(StartSetup::new(self.users[0].0));
        self.answer(SetupStep::Check, SetupChoice::Mark)?;
        for corner in [(1.4, 1.4), (1.4, -1.4), (-1.4, -1.4), (-1.4, 1.4)] {
            for is_held in [true, false] {
                let mut hand = self.get::<HandInput>();
                (hand.tip, hand.trigger) = (Some(Vec3::new(corner.0, 1.0, corner.1)), is_held);
                self.wait(0.2);
            }
        }
        self.answer(SetupStep::Marking, SetupChoice::Done)?;
        self.get::<HandInput>().tip = None;
        let (_, button) = self
            .get::<RoomSetup>()
            .choices()
            .nth(2)
            .ok_or("no presets")?;
        // A head that snapped round would seem to lunge, and be warned.
        let looking = self.head.looking_at(button, Vec3::Y).rotation;
        for _ in 0..10 {
            self.head.rotation = self.head.rotation.rotate_towards(looking, DT);
            self.frame(DT, false);
        }
        self.answer(SetupStep::Preset, SetupChoice::Preset(Preset::Home))?;
        self.answer(SetupStep::Practice, SetupChoice::Skip)
    }
}
