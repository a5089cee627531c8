//! The warning: who must be stopped now. It knows nothing of marks, plans or controllers.
//!
//! [`Responses`] measures how a player stops, [`Stopping`] is the model that results, and the
//! [`Monitor`] says whether they could still stop. `docs/safety.md` states what that promises.

mod buffer;
mod claim;
mod margins;
mod monitor;
#[cfg(test)]
mod promise;
mod response;
mod stopping;

pub(crate) use buffer::BufferWatch;
pub(crate) use claim::{Claim, VEER};
pub(crate) use margins::{EASING, Margins};
pub(crate) use monitor::{CREEPING, Hazard, Monitor, Task};
pub(crate) use response::{HARD_BRAKING, Responses};
pub use stopping::Braking;
pub(crate) use stopping::Stopping;
