use std::sync::Arc;

use redirect_core::{Forecast, Surroundings};

use super::Redirector;
use crate::plan::Ticket;
use crate::planning::reset_job;
use crate::safety::Margins;
use crate::travel::LAG;
use crate::{Controller, Plan, PlanJob, PreparedRoom, ResetKind, RoomJob, Situation};

/// Seconds after which a plan that has not come back is given up.
const PLAN_TIMEOUT: f64 = 1.0;
/// Seconds that a stopped user is kept waiting for the plan of their reset.
const RESET_PLAN_TIMEOUT: f64 = 0.25;

/// The work that is done off the frame, and its results.
#[derive(Debug, Default)]
pub(super) struct Jobs {
    plan: Option<Plan>,
    request: Request,
    last_ticket: Ticket,
    forecast: Arc<Forecast>,
    /// Kept at hand, so that forgetting a forecast allocates nothing.
    no_forecast: Arc<Forecast>,
    prepared: Option<PreparedRoom>,
    table_ordered: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Request {
    #[default]
    Due,
    Running {
        since: f64,
    },
    Answered,
}

impl Jobs {
    /// Drops the plan and any that is under way, and asks for a new one.
    pub fn void_plan(&mut self) {
        self.plan = None;
        self.ask_afresh();
    }

    /// Asks for a new plan even if one is under way.
    pub fn ask_afresh(&mut self) {
        self.request = Request::Due;
    }

    pub fn set_forecast(&mut self, forecast: Forecast) {
        self.forecast = Arc::new(forecast);
    }

    pub fn forget_forecast(&mut self) {
        self.forecast = Arc::clone(&self.no_forecast);
    }

    /// Whether the plan for a reset is worth waiting for.
    pub fn is_planning_reset(&self, time: f64) -> bool {
        matches!(self.request, Request::Running { since } if time - since < RESET_PLAN_TIMEOUT)
    }

    /// Whether the controller may ask for another plan.
    pub fn is_idle(&self, time: f64) -> bool {
        match self.request {
            Request::Due => false,
            Request::Running { since } => time - since > PLAN_TIMEOUT,
            Request::Answered => true,
        }
    }
}

impl Redirector {
    /// Whether forecasts are of any use to this controller and reset.
    pub fn uses_forecast(&self) -> bool {
        self.controller.plans() || self.reset_kind() == ResetKind::Planned
    }

    /// Whether to call [`plan_job`](Self::plan_job) now, with a fresh forecast.
    pub fn wants_plan(&self) -> bool {
        let is_of_use = if self.guide.is_stopping_for_reset() {
            self.reset_kind() == ResetKind::Planned
        } else {
            self.guide.is_walking() && self.controller.plans()
        };
        self.jobs.request == Request::Due && is_of_use && self.off_reason().is_none()
    }

    /// The planning for a forecast in the virtual world, which may be empty. Run it anywhere, and
    /// hand its result to [`accept`](Self::accept).
    pub fn plan_job(&mut self, forecast: Forecast) -> PlanJob {
        self.jobs.set_forecast(self.with_goal(forecast));
        let job = self.consult(&(), |controller, situation| {
            (controller.plan_job(situation)).or_else(|| reset_job(situation))
        });
        self.jobs.last_ticket.0 += 1;
        let Some(mut job) = job.flatten() else {
            self.jobs.request = Request::Answered;
            return PlanJob::new(Plan::default);
        };
        let since = self.odometer.time;
        self.jobs.request = Request::Running { since };
        job.ticket = self.jobs.last_ticket;
        job
    }

    /// Takes a plan, and says whether it is used. One that events have overtaken is not.
    pub fn accept(&mut self, plan: Plan) -> bool {
        let is_awaited = matches!(self.jobs.request, Request::Running { .. })
            && plan.ticket == self.jobs.last_ticket;
        if is_awaited {
            self.controller.accept(&plan);
            self.jobs.plan = Some(plan);
            self.jobs.request = Request::Answered;
        }
        is_awaited
    }

    /// The plan in force, for drawing.
    pub fn plan(&self) -> Option<&Plan> {
        self.jobs.plan.as_ref()
    }

    /// The precomputation that the room needs, handed out once for each room and settings.
    /// Steering goes on without it until [`accept_room`](Self::accept_room).
    pub fn room_job(&mut self) -> Option<RoomJob> {
        let room = self.room.as_ref().filter(|room| self.settings.fits(room))?;
        let is_needed = self.controller.needs_table() || self.reset_kind() == ResetKind::Planned;
        if !is_needed || self.jobs.prepared.is_some() || self.jobs.table_ordered {
            return None;
        }
        self.jobs.table_ordered = true;
        Some(RoomJob::new(Arc::clone(room), self.settings.clone()))
    }

    /// Takes a precomputation, and says whether it suits the present room and settings.
    pub fn accept_room(&mut self, prepared: PreparedRoom) -> bool {
        let suits = self.suits(&prepared);
        if suits {
            self.jobs.prepared = Some(prepared);
            self.jobs.ask_afresh();
        }
        suits
    }

    /// The room's precomputation, once it has been accepted.
    pub fn prepared_room(&self) -> Option<&PreparedRoom> {
        self.jobs.prepared.as_ref()
    }

    fn suits(&self, prepared: &PreparedRoom) -> bool {
        (self.room.as_ref()).is_some_and(|room| prepared.suits(room, &self.settings))
    }

    pub(super) fn recheck_table(&mut self) {
        self.jobs.prepared = self.jobs.prepared.take().filter(|old| self.suits(old));
        self.jobs.table_ordered = false;
    }

    /// Puts a question to the controller, if there is a room to ask it about.
    pub(super) fn consult<T>(
        &mut self,
        surroundings: &dyn Surroundings,
        question: impl FnOnce(&mut dyn Controller, &Situation) -> T,
    ) -> Option<T> {
        let course = (self.guide.is_stopping_for_reset()).then(|| self.guide.course());
        let room = self.room.as_ref()?;
        let mut head = self.travel.head;
        if course.is_some() && self.settings.stopping().brakes() {
            // A person turns about their neck, so that is where the new way starts.
            head.position = self.travel.neck() + self.travel.velocity * LAG;
        }
        let situation = Situation {
            room,
            margins: Margins {
                buffer: self.likely_margins(room).buffer,
                ..self.margins(room)
            },
            settings: &self.settings,
            table: self.jobs.prepared.as_ref().map(PreparedRoom::table),
            plan: self.jobs.plan.as_ref(),
            forecast: &self.jobs.forecast,
            surroundings,
            others: &self.sharing.others,
            goal: self.goal(),
            head,
            travel: course.unwrap_or(self.travel.yaw),
            speed: self.travel.speed(),
            pace: self.travel.pace(),
            turn_rate: self.travel.turn_rate,
            placement: self.room_placement(),
            gains: self.gains,
            dt: self.odometer.dt,
            time: self.odometer.time,
            walked: self.odometer.walked,
            resetting: course.is_some(),
        };
        Some(question(self.controller.as_mut(), &situation))
    }
}
