//! An errand to the well. The game knows the goal, and a real table stands in for the well's rim.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_core::{DVec3, Walk, WalkSample};
use bevy_redirect::redirect_map::{Bake, Router};
use bevy_redirect::redirect_sim::Traits;
use bevy_redirect::{Destination, RealProp, UserTriangle};

use crate::Args;
use crate::walker::Tally;

/// Where someone stands who leans on the well, facing −Z.
const WELL: Vec3 = Vec3::new(0.0, 0.0, 2.2);
/// Metres from the room's far wall at which they stand at the table.
const FROM_WALL: f64 = 0.9;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, pair)
        .add_systems(PreUpdate, (after_walk, set_off).chain());
}

/// Sends the user to the well: the synthetic person, or whoever is at the keyboard.
#[derive(Component)]
pub struct WantsErrand {
    pub is_walked: bool,
}

fn pair(mut commands: Commands, args: Res<Args>, user: Single<Entity, With<RedirectedUser>>) {
    let centre = args.room.centre();
    let ahead = args.room.free_run(centre, 0.0, FROM_WALL) as f32;
    let real = RealProp::new(*user, centre.as_vec2() - Vec2::Y * ahead, 0.0);
    commands.spawn((
        Transform::from_translation(WELL),
        Visibility::default(),
        real,
    ));
}

fn after_walk(
    mut commands: Commands,
    args: Res<Args>,
    user: Single<(Entity, &SimulatedUser), Without<Destination>>,
) {
    if args.errand && user.1.is_finished() {
        commands
            .entity(user.0)
            .insert(WantsErrand { is_walked: true });
    }
}

fn set_off(
    mut commands: Commands,
    user: Single<(Entity, &WantsErrand, &ActiveBake, &Steering, &UserTriangle)>,
    well: Single<Entity, With<RealProp>>,
    bakes: Res<Assets<LevelBake>>,
    mut tally: ResMut<Tally>,
) {
    let (user, errand, bake, steering, place) = *user;
    let mut user = commands.entity(user);
    user.remove::<WantsErrand>().insert(Destination(*well));
    let walk = bakes.get(&bake.0).and_then(|bake| to_well(bake, place));
    if let (true, Some(walk), Some(start)) = (errand.is_walked, walk, steering.real_head()) {
        tally.metres += walk.length();
        user.insert(SimulatedUser::person(walk, start, Traits::default()));
    }
}

/// Down the middle of the streets, and straight up to the well for the last metres.
fn to_well(bake: &Bake, from: &UserTriangle) -> Option<Walk> {
    let (well, before) = (WELL.as_dvec3(), WELL.as_dvec3() + DVec3::Z * 2.0);
    let to = bake.mesh().locate(before.xz(), Some(before.y))?;
    let route = Router::default().skeleton(bake, from.location?, to).ok()?;
    let points = route.points().iter().chain([&well]);
    let samples = points.scan((0.0, *route.points().first()?), |(t, last), point| {
        *t += std::mem::replace(last, *point).distance(*point).max(0.01);
        Some(WalkSample {
            t: *t,
            position: point.xz(),
            y: Some(point.y),
            yaw: 0.0,
        })
    });
    Some(Walk::new(samples.collect()).ok()?.with_derived_yaw())
}
