//! Simple jointed villagers, and a visitor who steps aside for them.

use std::path::Path;

use bevy::prelude::*;
use bevy_redirect::people::{
    AnimatedRig, Clip, MotionLibrary, PeoplePlugin, Populace, Roaming, RoamingAvatar, TrackedAvatar,
};
use bevy_redirect::redirect_core::{DVec2, Walk, WalkSample};

/// Where the villager stands whom the visitor's walk runs straight through.
pub const MEETING_PLACE: Vec3 = Vec3::new(0.0, 0.0, 6.5);

const TUNICS: [Color; 5] = [
    Color::srgb(0.7, 0.2, 0.15),
    Color::srgb(0.15, 0.4, 0.25),
    Color::srgb(0.85, 0.6, 0.15),
    Color::srgb(0.45, 0.25, 0.5),
    Color::srgb(0.8, 0.76, 0.66),
];
const SKINS: [Color; 3] = [
    Color::srgb(0.92, 0.72, 0.58),
    Color::srgb(0.7, 0.48, 0.33),
    Color::srgb(0.42, 0.28, 0.2),
];

/// Peoples the village.
#[derive(Clone)]
pub struct Villagers {
    count: usize,
    library: MotionLibrary,
}

impl Villagers {
    /// So many villagers, moved by a folder of BVH clips, or else by synthetic ones.
    pub fn new(count: usize, clips: Option<&Path>) -> Result<Self> {
        let library = match clips {
            Some(folder) => MotionLibrary::build(&Clip::load_folder(folder, None)?)?,
            None => MotionLibrary::synthetic(),
        };
        Ok(Self { count, library })
    }

    fn spawn(&self, world: &mut World) -> Result {
        let bake = world.load_asset("village.bake.ron");
        world.insert_resource(Populace::new(bake));
        let shapes = Shapes::new(world, &self.library);
        let standing = RoamingAvatar::new(Roaming::Stay).starting_at(MEETING_PLACE);
        let roaming = Roaming::KINDS
            .iter()
            .copied()
            .cycle()
            .map(RoamingAvatar::new);
        for (index, avatar) in std::iter::once(standing)
            .chain(roaming)
            .take(self.count)
            .enumerate()
        {
            self.figure(
                world,
                &shapes,
                TUNICS[index % TUNICS.len()],
                SKINS[index % SKINS.len()],
            )
            .insert(avatar);
        }
        self.figure(world, &shapes, Color::srgb(0.1, 0.45, 0.85), SKINS[1])
            .insert(visitor()?);
        Ok(())
    }

    fn figure<'w>(
        &self,
        world: &'w mut World,
        shapes: &Shapes,
        tunic: Color,
        skin: Color,
    ) -> EntityWorldMut<'w> {
        let paints: [Handle<StandardMaterial>; 3] = [tunic, skin, Color::srgb(0.24, 0.19, 0.15)]
            .map(|base_color| {
                world.add_asset(StandardMaterial {
                    base_color,
                    perceptual_roughness: 0.9,
                    ..default()
                })
            });
        let avatar = world.spawn(AnimatedRig::new(self.library.clone())).id();
        let mut joints: Vec<Entity> = Vec::new();
        for (joint, limb) in self.library.rig().joints().iter().zip(&shapes.0) {
            let parent = ChildOf(joint.parent.map_or(avatar, |parent| joints[parent]));
            if let Some((mesh, part)) = limb {
                world.spawn((
                    Mesh3d(mesh.clone()),
                    MeshMaterial3d(paints[*part as usize].clone()),
                    parent.clone(),
                ));
            }
            let place = Transform::from_translation(joint.offset.as_vec3());
            joints.push(
                world
                    .spawn((
                        Name::new(joint.name.clone()),
                        place,
                        Visibility::default(),
                        parent,
                    ))
                    .id(),
            );
        }
        world.entity_mut(avatar)
    }
}

impl Plugin for Villagers {
    fn build(&self, app: &mut App) {
        let villagers = self.clone();
        app.add_plugins(PeoplePlugin)
            .add_systems(Startup, move |world: &mut World| villagers.spawn(world))
            .add_systems(Update, replay_again);
    }
}

/// A synthetic recording of someone who crosses the square and comes back, seeing nobody.
fn visitor() -> Result<TrackedAvatar> {
    let stops = [
        (0.0, -3.5, 0.5),
        (7.0, 4.5, 0.5),
        (8.0, 4.5, 0.25),
        (9.0, 4.5, 0.0),
        (16.0, -3.5, 0.0),
        (17.0, -3.5, 0.25),
        (18.0, -3.5, 0.5),
    ];
    let samples = stops.map(|(t, z, turns)| {
        let position = MEETING_PLACE.xz().as_dvec2() + DVec2::Y * z;
        WalkSample {
            t,
            position,
            y: Some(0.0),
            yaw: turns * std::f64::consts::TAU,
        }
    });
    let mut avatar = TrackedAvatar::replaying(Walk::new(samples.to_vec())?);
    avatar.is_given_way = false;
    Ok(avatar)
}

fn replay_again(mut avatar: Single<&mut TrackedAvatar>) -> Result {
    if avatar.is_finished() {
        **avatar = visitor()?;
    }
    Ok(())
}

#[derive(Clone, Copy)]
enum Part {
    Tunic,
    Skin,
    Hose,
}

/// For each joint, the limb that leads to it from its parent.
struct Shapes(Vec<Option<(Handle<Mesh>, Part)>>);

impl Shapes {
    fn new(world: &mut World, library: &MotionLibrary) -> Self {
        let joints = library.rig().joints();
        let limbs = joints.iter().map(|joint| {
            let (name, bone) = (
                joints[joint.parent?].name.to_lowercase(),
                joint.offset.as_vec3(),
            );
            let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
            let is_sideways = bone.x.abs() > 0.3 * bone.length();
            let (radius, part) = match () {
                () if has(&["head"]) => (0.115, Part::Skin),
                () if has(&["hand", "finger", "thumb"]) => (0.035, Part::Skin),
                () if has(&["neck"]) => (0.05, Part::Skin),
                () if has(&["arm", "shoulder"]) => (0.05, Part::Tunic),
                () if has(&["upleg"]) => (0.078, Part::Hose),
                () if has(&["leg", "foot", "toe"]) => (0.052, Part::Hose),
                () if is_sideways => (0.075, Part::Tunic),
                () => (0.14, Part::Tunic),
            };
            let length = if has(&["head"]) {
                0.03
            } else {
                (bone.length() - 0.6 * radius).max(0.0)
            };
            let place = Transform::from_translation(bone / 2.0)
                .with_rotation(Quat::from_rotation_arc(Vec3::Y, bone.try_normalize()?));
            let mesh = Capsule3d::new(radius, length)
                .mesh()
                .longitudes(10)
                .latitudes(6)
                .build();
            Some((world.add_asset(mesh.transformed_by(place)), part))
        });
        Self(limbs.collect())
    }
}
