//! The pavilion at the jetty's end: a lift that carries a player up, and a door that opens for them.

use std::f32::consts::{FRAC_PI_2, PI};

use bevy::prelude::*;
use bevy_redirect::prelude::*;

/// On the jetty, facing the lift.
pub const BEFORE_LIFT: Teleport = Teleport {
    position: Vec3::new(6.0, 0.0, 38.0),
    yaw: -FRAC_PI_2,
};
/// The middle of the lift's shaft, half its width, and the height of its upper stop, in metres.
const SHAFT: Vec2 = Vec2::new(8.0, 38.0);
const HALF_SHAFT: f32 = 1.0;
const TOP: f32 = 4.5;
/// Metres a second with a rider, who must not feel it, and without.
const SPEED: f32 = 0.8;
const EMPTY_SPEED: f32 = 4.0;
/// Seconds that the lift waits for a rider to step in fully.
const BOARDING: f32 = 1.5;
/// Metres from the shaft within which a player calls the lift.
const CALLING: f32 = 6.0;
/// The middle of the doorway, and the metres from it within which the door opens.
const DOORWAY: Vec3 = Vec3::new(12.0, TOP, 38.0);
const DOOR_REACH: f32 = 2.2;

/// Works the lift and the door for every player.
pub fn plugin(app: &mut App) {
    // The design has an obstacle of this name, and a link for the lift.
    app.world_mut().spawn(LevelDoor::new("Door", false));
    app.init_resource::<Lift>()
        .add_systems(Update, (run_lift, open_door, show).chain());
}

#[derive(Resource, Default)]
struct Lift {
    height: f32,
    /// The stop that the present rider is taken to, and the seconds for which they have been in.
    trip: Option<(f32, f32)>,
}

fn feet(steering: &Steering, root: &Transform) -> Option<Vec3> {
    let head = steering.virtual_head()?.position.as_vec2();
    Some(Vec3::new(head.x, root.translation.y, head.y))
}

fn run_lift(
    time: Res<Time>,
    mut lift: ResMut<Lift>,
    mut users: Query<(&Steering, &mut Transform)>,
) {
    let dt = time.delta_secs();
    let users = users.iter_mut().filter_map(|(steering, root)| {
        let feet = feet(steering, &root)?;
        Some(((feet.xz() - SHAFT).abs().max_element(), root))
    });
    let nearest = users.min_by(|a, b| a.0.total_cmp(&b.0));
    let Some((distance, mut root)) = nearest.filter(|(distance, _)| *distance < CALLING) else {
        lift.trip = None;
        return;
    };
    let height = &mut root.translation.y;
    let near_stop = if *height < TOP / 2.0 { 0.0 } else { TOP };
    if distance > HALF_SHAFT {
        lift.height += (near_stop - lift.height).clamp(-EMPTY_SPEED * dt, EMPTY_SPEED * dt);
        lift.trip = None;
        return;
    }
    let (stop, waited) = lift.trip.get_or_insert((TOP - near_stop, 0.0));
    *waited += dt;
    // Moving the root is all that a ride takes: `FollowFloor` gives way until it has ended. A
    // synthetic person keeps the height of their walk, and the platform goes with them.
    lift.height = match *waited > BOARDING {
        true => {
            let rise = (*stop - *height).clamp(-SPEED * dt, SPEED * dt);
            std::mem::replace(height, *height + rise)
        }
        false => *height,
    };
}

fn open_door(users: Query<(&Steering, &Transform)>, mut door: Single<&mut LevelDoor>) {
    let mut players = users
        .iter()
        .filter_map(|(steering, root)| feet(steering, root));
    door.is_open = players.any(|feet| feet.distance(DOORWAY) < DOOR_REACH);
}

fn show(
    time: Res<Time>,
    (lift, door): (Res<Lift>, Single<&LevelDoor>),
    mut nodes: Query<(&Name, &mut Transform), Without<Mesh3d>>,
) {
    let swung = Quat::from_rotation_y(if door.is_open { FRAC_PI_2 } else { 0.0 });
    for (name, mut node) in &mut nodes {
        match name.as_str() {
            "Lift" => node.translation.y = lift.height,
            "Door" => node.rotation = node.rotation.rotate_towards(swung, PI * time.delta_secs()),
            _ => {}
        }
    }
}

#[cfg(all(test, feature = "editor"))]
mod tests {
    use std::time::Duration;

    use bevy::time::TimeUpdateStrategy;
    use bevy_redirect::redirect_map::Bake;

    use super::*;

    #[test]
    fn a_player_rides_the_lift_and_walks_through_the_door() -> Result {
        let mut app = App::new();
        let frame = TimeUpdateStrategy::ManualDuration(Duration::from_millis(50));
        app.add_plugins((MinimalPlugins, TransformPlugin, RedirectPlugin, plugin))
            .insert_resource(frame);
        let bake = Bake::load(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/../assets/village.bake.ron"
        ))?;
        let bake = app
            .world_mut()
            .resource_mut::<Assets<LevelBake>>()
            .add(bake);
        let user = app.world_mut().spawn((
            SimulatedUser::driven(Pose::default()),
            Steering::from(ControllerKind::None),
            PlayArea::from(Room::rectangle(40.0, 40.0)?),
            (ActiveBake(bake), FollowFloor::default(), BEFORE_LIFT),
        ));
        let user = user.id();
        let mut walk = |speed: f32, seconds: u32| {
            let mut walker = app.world_mut().get_mut::<SimulatedUser>(user).unwrap();
            walker.drive(Vec2::Y * speed, 0.0);
            (0..20 * seconds).for_each(|_| app.update());
            let user = app.world().entity(user);
            let sight = user.get::<VisibilityPolygon>().unwrap().iter();
            let feet = feet(user.get().unwrap(), user.get().unwrap()).unwrap();
            (feet, sight.map(|point| point.x).fold(0.0, f32::max))
        };
        walk(1.0, 2);
        let (feet, sight) = walk(0.0, 9);
        assert!((feet.y - TOP).abs() < 0.1, "{feet}");
        assert!((SHAFT.x..DOORWAY.x).contains(&sight), "{sight}");
        let (feet, _) = walk(1.0, 6);
        assert!(
            feet.x > DOORWAY.x + 1.0 && (feet.y - TOP).abs() < 0.1,
            "{feet}"
        );
        Ok(())
    }
}
