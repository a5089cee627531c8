//! An errand to the well. The game knows the goal, and a real table stands in for the well's rim.

use bevy::prelude::*;
use bevy_redirect::prelude::*;
use bevy_redirect::redirect_core::{DVec3, Walk, WalkSample};
use bevy_redirect::redirect_sim::Traits;
use bevy_redirect::{Destination, RealProp};

use crate::Args;
use crate::walker::Tally;

/// Where someone stands who leans on the well, facing −Z.
const WELL: Vec3 = Vec3::new(0.0, 0.0, 2.2);
/// Metres from the room's far wall at which they stand at the table.
const FROM_WALL: f64 = 1.5;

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

/// The person follows the route that is forecast, as one would a guide. It is there a frame later.
fn set_off(
    mut commands: Commands,
    user: Single<(Entity, &WantsErrand, &Steering, Has<Destination>)>,
    well: Single<Entity, With<RealProp>>,
    mut tally: ResMut<Tally>,
) {
    let (user, errand, steering, has_destination) = *user;
    let mut user = commands.entity(user);
    if !has_destination {
        user.insert(Destination(*well));
        return;
    }
    user.remove::<WantsErrand>();
    let both = along(steering.goal_route()).zip(steering.real_head());
    if let Some((walk, start)) = both.filter(|_| errand.is_walked) {
        tally.metres += walk.length();
        user.insert(SimulatedUser::person(walk, start, Traits::default()));
    }
}

/// At a metre a second.
fn along(route: &[DVec3]) -> Option<Walk> {
    let samples = route
        .iter()
        .scan((0.0, *route.first()?), |(t, last), point| {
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
