use std::fmt;
use std::sync::Arc;

use redirect_core::{Forecast, Pose, Surroundings, wrap_angle};

use crate::safety::Margins;
use crate::{Gains, Goal, Plan, PlanJob, RealObstacle, ResetKind, Room, RoomTable, SteerSettings};

/// Chooses gains. Only [`name`](Self::name) and [`steer`](Self::steer) are required; the other
/// methods are for planners.
///
/// A controller cannot endanger the user: the [`Redirector`](crate::Redirector) clamps and ramps
/// its gains, vets its reset directions and applies the safety rule whatever it says.
pub trait Controller: fmt::Debug + Send + Sync {
    /// A short name for reports.
    fn name(&self) -> &str;

    /// The gains wanted for the next frame. Called once a frame, except during resets.
    fn steer(&mut self, situation: &Situation) -> Gains;

    /// The reset to use when the settings name none.
    fn usual_reset(&self) -> ResetKind {
        ResetKind::TwoToOne
    }

    /// Whether to reset now, before the safety rule does. Called after [`steer`](Self::steer).
    fn wants_reset(&mut self, _situation: &Situation) -> bool {
        false
    }

    /// For a [`ResetKind::Planned`] reset, the yaw in the room along which the user should travel
    /// on. With `None` the room's table decides.
    fn reset_direction(&mut self, _situation: &Situation) -> Option<f64> {
        None
    }

    /// Whether the redirector may take over for the last metres to a [prop](Goal::prop).
    fn yields_to_props(&self) -> bool {
        true
    }

    /// For a [`ResetKind::Gradient`] reset, the yaw in the room that leads down this controller's own
    /// field. With `None` the walls' field decides.
    fn downhill(&self, _situation: &Situation) -> Option<f64> {
        None
    }

    /// Whether this controller reads [`Situation::table`], which is only built on demand.
    fn needs_table(&self) -> bool {
        false
    }

    /// Whether this controller makes plans from forecasts.
    fn plans(&self) -> bool {
        false
    }

    /// Whether a new plan is due. Called after [`steer`](Self::steer), unless one is under way.
    ///
    /// Whatever this says, a controller that [`plans`](Self::plans) is asked for a plan after each
    /// [`restart`](Self::restart), and as the user is stopped for a planned reset.
    fn wants_plan(&mut self, _situation: &Situation) -> bool {
        false
    }

    /// Work to be done off the frame, on a fresh [`Situation::forecast`]. Its result appears as
    /// [`Situation::plan`], a frame later at the earliest.
    fn plan_job(&mut self, _situation: &Situation) -> Option<PlanJob> {
        None
    }

    /// A plan has arrived.
    fn accept(&mut self, _plan: &Plan) {}

    /// What came before no longer holds, and the plan is gone: a reset has ended, the user was
    /// teleported, or the room or the settings have changed.
    fn restart(&mut self) {}
}

/// What a controller knows. Poses and yaws are in the room's frame unless they say otherwise.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Situation<'a> {
    /// The real room.
    pub room: &'a Arc<Room>,
    /// The user's settings.
    pub settings: &'a SteerSettings,
    /// The room's table of cost-to-go, once it has been built.
    pub table: Option<&'a Arc<RoomTable>>,
    /// The controller's latest plan.
    pub plan: Option<&'a Plan>,
    /// The forecast, in the virtual world, that came with the latest request for a plan.
    pub forecast: &'a Arc<Forecast>,
    /// The virtual walls round the user. Unknown in [`Controller::plan_job`].
    pub surroundings: &'a dyn Surroundings,
    /// Where the game expects the user to go.
    pub goal: Option<Goal>,
    /// The other people and tracked things in the room.
    pub others: &'a [RealObstacle],
    /// The real head.
    pub head: Pose,
    /// The yaw of the filtered direction of travel; the facing of a user who stands.
    pub travel: f64,
    /// The filtered real speed in metres a second.
    pub speed: f64,
    /// The real metres a second at which the user usually walks.
    pub pace: f64,
    /// The filtered real rate of turn of the head in radians a second, positive to the left.
    pub turn_rate: f64,
    /// The room's frame in the virtual world.
    pub placement: Pose,
    /// The gains in force.
    pub gains: Gains,
    /// Seconds that the last frame took.
    pub dt: f64,
    /// Seconds since the first frame.
    pub time: f64,
    /// Virtual metres walked since the first frame.
    pub walked: f64,
    /// Whether the user is being stopped for a reset whose direction is still to be chosen.
    pub resetting: bool,
    /// Metres from the walls at which this user's ways end: more than the limits' for a slow one.
    pub(crate) margins: Margins,
}

impl Situation<'_> {
    /// The user's real position with their direction of travel.
    pub fn body(&self) -> Pose {
        Pose::new(self.head.position, self.travel)
    }

    /// The user's virtual position with their virtual direction of travel.
    pub fn virtual_body(&self) -> Pose {
        self.placement.transform(self.body())
    }

    /// Radians from the direction of travel to a yaw in the room, positive to the left.
    pub fn bearing(&self, yaw: f64) -> f64 {
        wrap_angle(yaw - self.travel)
    }
}

impl fmt::Debug for Situation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Situation")
            .field("head", &self.head)
            .field("travel", &self.travel)
            .field("speed", &self.speed)
            .field("placement", &self.placement)
            .finish_non_exhaustive()
    }
}
