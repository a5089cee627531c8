//! Keeps the tracking root on the virtual floor.

use std::sync::Arc;

use bevy::ecs::query::QueryFilter;
use bevy::math::{DVec2, DVec3};
use bevy::prelude::*;
use redirect_map::{Bake, Location};

use crate::root::{GameMove, RootState};
use crate::{Prediction, Steering, UserMap, UserTriangle};

/// Seconds for which a lift must stand still to have arrived. It is many steps of `FixedUpdate`.
const AT_REST: f64 = 0.5;
/// Metres from a floor within which a lift has arrived at it. A bake's heights are about this true.
const LANDED: f64 = 0.2;
/// Real metres from where they were last carried, at which a user has left any lift or cart.
const WALKED_OFF: f64 = 3.0;
/// Metres walked without any map, after which the user's height is no longer to be trusted.
const WALKED_BLIND: f64 = 1.0;
/// Metres beside a floor within which the head counts as over it.
const OVER: f64 = 0.1;

/// Makes the root follow the bake's floor up stairs and over bridges.
///
/// Once the game moves the root or its parent up or down, as a lift or a cart does, the height is
/// the game's. The floor is followed again when the ride ends level with it, when the user has
/// walked 3 m away, or after a [`Teleport`](crate::Teleport). A [`FloorHeight`] overrules the bake.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn soften_stairs(mut follow: Single<&mut FollowFloor>) {
///     follow.smoothing = 0.3;
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Reflect)]
#[reflect(Component, Default)]
#[require(Footing)]
#[non_exhaustive]
pub struct FollowFloor {
    /// Seconds over which steps are smoothed.
    pub smoothing: f32,
    /// The fastest rise or fall, in metres a second.
    pub max_speed: f32,
    /// Metres. A floor further above or below is another storey, and is not followed.
    pub reach: f32,
}

impl Default for FollowFloor {
    fn default() -> Self {
        Self {
            smoothing: 0.12,
            max_speed: 2.0,
            reach: 1.2,
        }
    }
}

impl FollowFloor {
    fn rise(&self, gap: f64, dt: f64) -> f64 {
        // A long frame must not become a visible hop.
        let dt = dt.min(0.05);
        let eased = gap.abs() * (1.0 - (-dt / f64::from(self.smoothing.max(1e-3))).exp());
        let rise = eased.min(f64::from(self.max_speed.max(0.0)) * dt);
        if dt > 0.0 && gap.abs() >= 1e-4 {
            rise.copysign(gap)
        } else {
            0.0
        }
    }
}

/// The world height of the floor under the user's head in metres, from the game's own physics.
///
/// [`FollowFloor`] goes to it however far it is, and needs no bake for that. While it is `None` or
/// not finite, the bake's floor is followed.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_redirect::prelude::*;
/// fn stand_on_hit(In(hit): In<Option<Vec3>>, mut floor: Single<&mut FloorHeight>) {
///     floor.0 = hit.map(|point| point.y);
/// }
/// ```
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Reflect)]
#[reflect(Component, Default)]
#[require(FollowFloor)]
pub struct FloorHeight(pub Option<f32>);

/// What a user stands on.
#[derive(Component, Default)]
pub(crate) struct Footing {
    ride: Option<Ride>,
    known: Option<KnownFloor>,
    island: Option<Entity>,
    /// Real metres walked without a map since the user last had a floor or was placed.
    blind: f64,
    real_head: Option<DVec2>,
}

/// The game has the user's height.
struct Ride {
    /// Seconds since it last changed it.
    rest: f64,
    /// Where in the room the user was when the game last carried them.
    from: DVec2,
}

/// The bake that last had the user's floor. It stands in while the present one is stale or lacks
/// that floor, as it does under an obstacle or behind a door that has shut.
struct KnownFloor {
    bake: Arc<Bake>,
    feet: DVec3,
    /// The feet on the bake, while it stands in.
    place: Option<Location>,
}

impl KnownFloor {
    /// The point of this floor that is nearest to the head.
    fn follow(&mut self, head: DVec2) -> Option<DVec3> {
        let mesh = self.bake.uncarved().mesh();
        let located = || mesh.locate(self.feet.xz(), Some(self.feet.y));
        let place = mesh.follow(self.place.or_else(located)?, head);
        self.place = Some(place);
        Some(mesh.point(place))
    }

    fn has(&self, floor: DVec3) -> bool {
        let mesh = self.bake.uncarved().mesh();
        let place = mesh.locate(floor.xz(), Some(floor.y));
        place.is_some_and(|place| mesh.point(place).distance(floor) < 2.0 * LANDED)
    }
}

impl Footing {
    /// Takes in what the game and the user did in this step.
    fn update(&mut self, game: GameMove, real_head: DVec2, has_map: bool, dt: f64) {
        let before = self.real_head.replace(real_head).unwrap_or(real_head);
        if !has_map {
            self.blind += before.distance(real_head);
        }
        match (game, &mut self.ride) {
            (GameMove::Teleport, _) => (self.ride, self.known, self.blind) = (None, None, 0.0),
            (GameMove::Height, ride) => {
                let (rest, from) = (0.0, real_head);
                (*ride, self.blind) = (Some(Ride { rest, from }), 0.0);
            }
            (GameMove::Parent, Some(ride)) => (ride.rest, ride.from) = (ride.rest + dt, real_head),
            (GameMove::None, Some(ride)) => ride.rest += dt,
            (_, None) => {}
        }
    }

    /// The height of the floor for `feet`, given the present map's nearest point.
    fn floor(
        &mut self,
        feet: DVec3,
        mapped: Option<DVec3>,
        prediction: &Prediction,
        reach: f64,
    ) -> Option<f64> {
        let (bake, settings) = (prediction.predictor.bake(), prediction.predictor.settings());
        let beside = |floor: DVec3| floor.xz().distance(feet.xz());
        let is_in_reach = |floor: &DVec3| {
            (floor.y - feet.y).abs() <= reach && beside(*floor) <= settings.max_off_mesh
        };
        let own = mapped.filter(is_in_reach);
        let off = own.map_or(f64::INFINITY, beside);
        let known = self.known.as_mut().filter(|_| off > OVER);
        let known = known.and_then(|known| known.follow(feet.xz()));
        let known = known.filter(|floor| is_in_reach(floor) && beside(*floor) + OVER < off);
        if let (Some(feet), None) = (own, known) {
            let (bake, place) = (bake.cloned(), None);
            self.known = bake.map(|bake| KnownFloor { bake, feet, place });
            self.blind = 0.0;
            return Some(feet.y);
        }
        // A floor that was not mapped as the user walked here may be any way off by now.
        let is_new = |floor: &DVec3| match &self.known {
            Some(known) => !known.has(*floor),
            None => self.blind > WALKED_BLIND,
        };
        let far = mapped.filter(|&floor| own.is_none() && beside(floor) <= OVER);
        far.filter(is_new).or(known).map(|floor| floor.y)
    }

    /// Ends a ride that is over, given the metres up to the floor. Says whether there is none.
    fn is_on_foot(&mut self, gap: f64, real_head: DVec2) -> bool {
        self.ride.take_if(|ride| {
            ride.rest >= AT_REST
                && (gap.abs() <= LANDED || ride.from.distance(real_head) >= WALKED_OFF)
        });
        self.ride.is_none()
    }
}

pub(crate) fn follow<F: QueryFilter>(
    mut users: Query<
        (
            (&FollowFloor, Option<&FloorHeight>, &mut Footing),
            (&Steering, &Prediction, &UserTriangle, &UserMap),
            &mut RootState,
        ),
        F,
    >,
) {
    for ((follow, given, mut footing), (steering, prediction, triangle, map), mut root) in
        &mut users
    {
        if std::mem::replace(&mut footing.island, map.island()) != map.island() {
            footing.known = None;
        }
        let real_head = steering.real_head().unwrap_or_default().position;
        let has_map = prediction.predictor.mesh().is_some();
        footing.update(root.game_move, real_head, has_map, steering.dt);
        let Some(head) = steering.virtual_head() else {
            continue;
        };
        let feet = DVec3::new(head.position.x, root.floor, head.position.y);
        let given = given.and_then(|given| given.0.filter(|height| height.is_finite()));
        let gap = match given {
            Some(height) => {
                let feet = map.in_world().transform_point(feet.as_vec3());
                Some(f64::from(height - feet.y))
            }
            None => {
                let mapped = triangle.floor.map(|floor| floor.as_dvec3());
                let floor = footing.floor(feet, mapped, prediction, follow.reach.into());
                let gap = floor.map(|floor| floor - feet.y);
                gap.filter(|&gap| footing.is_on_foot(gap, real_head))
            }
        };
        root.floor += gap.map_or(0.0, |gap| follow.rise(gap, steering.dt));
    }
}
