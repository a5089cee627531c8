use std::any::Any;
use std::fmt;
use std::sync::Arc;

use redirect_core::DVec2;

use crate::{Room, RoomTable, SteerSettings};

/// What a planner intends. The public fields are for drawing; the rest is the planner's own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Plan {
    /// The real path expected, in metres in the room's frame.
    pub path: Vec<DVec2>,
    /// Where in the room resets are expected.
    pub resets: Vec<DVec2>,
    /// The expected cost, in the planner's own units.
    pub cost: f64,
    detail: Option<Arc<dyn Any + Send + Sync>>,
    pub(crate) ticket: Ticket,
}

/// Tells the answer to the latest request for a plan from those that were overtaken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ticket(pub u64);

impl Plan {
    /// A plan that carries a planner's own data.
    pub fn new(detail: impl Any + Send + Sync) -> Self {
        Self {
            detail: Some(Arc::new(detail)),
            ..Self::default()
        }
    }

    /// The data given to [`Self::new`], if it has this type.
    pub fn detail<T: Any>(&self) -> Option<&T> {
        self.detail.as_deref()?.downcast_ref()
    }
}

/// Planning that can run on any thread. Give its result to [`Redirector::accept`](crate::Redirector::accept).
pub struct PlanJob {
    work: Box<dyn FnOnce() -> Plan + Send + Sync>,
    pub(crate) ticket: Ticket,
}

impl PlanJob {
    /// A job that calls `work`.
    pub fn new(work: impl FnOnce() -> Plan + Send + Sync + 'static) -> Self {
        Self {
            work: Box::new(work),
            ticket: Ticket::default(),
        }
    }

    /// Does the planning.
    pub fn run(self) -> Plan {
        Plan {
            ticket: self.ticket,
            ..(self.work)()
        }
    }
}

impl fmt::Debug for PlanJob {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("PlanJob").finish_non_exhaustive()
    }
}

/// The precomputation for a room, which can run on any thread and may take a second or two.
#[derive(Clone, Debug)]
pub struct RoomJob {
    room: Arc<Room>,
    settings: SteerSettings,
}

impl RoomJob {
    /// The precomputation for a room under valid settings.
    pub(crate) fn new(room: Arc<Room>, settings: SteerSettings) -> Self {
        Self { room, settings }
    }

    /// Builds the room's table. Give it to [`Redirector::accept_room`](crate::Redirector::accept_room).
    pub fn run(self) -> PreparedRoom {
        PreparedRoom {
            table: Arc::new(RoomTable::build(&self.room, &self.settings)),
            job: self,
        }
    }
}

/// The result of a [`RoomJob`]. Cheap to clone, and good for every user with that room and those
/// settings.
#[derive(Clone, Debug)]
pub struct PreparedRoom {
    job: RoomJob,
    table: Arc<RoomTable>,
}

impl PreparedRoom {
    /// The room's table of cost-to-go.
    pub fn table(&self) -> &Arc<RoomTable> {
        &self.table
    }

    /// Whether this was prepared for that room and for settings that give the same table.
    pub fn suits(&self, room: &Room, settings: &SteerSettings) -> bool {
        let own = &self.job.settings;
        *self.job.room == *room
            && own.limits == settings.limits
            && own.stopping() == settings.stopping()
    }
}
