//! A frame as data: an [`Input`] goes in, and an [`Output`] comes out.

use redirect_core::Pose;
use redirect_predict::Predictor;
use redirect_steer::{Frame, Guidance, PlayerId, Presence, Redirector, Roster, Status, StopMark};
use serde::{Deserialize, Serialize};

use crate::{Input, Stages};

/// A user's place among the people in a shared room.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Seat<'a> {
    /// The latest news of everyone in the room.
    pub roster: &'a Roster,
    /// The user's id in it.
    pub player: PlayerId,
}

impl<'a> Seat<'a> {
    /// The seat of a player who hears of the others through a roster.
    pub fn new(roster: &'a Roster, player: PlayerId) -> Self {
        Self { roster, player }
    }
}

/// All that a frame gives: where the view is, what to show, and what to tell the others.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Output {
    /// The virtual head, the gains that were applied, the clearance and the events.
    pub frame: Frame,
    /// Where to put the tracking root.
    pub placement: Pose,
    /// The prompt to show.
    pub guidance: Guidance,
    /// The stop mark to draw.
    pub mark: Option<StopMark>,
    /// How far to hide the virtual world, from 0 to 1.
    pub fade: f64,
    /// What the redirector is doing, or why it is off.
    pub status: Status,
    /// For a user with a [`Seat`]: the news for every roster in the room, their own included.
    pub presence: Option<Presence>,
}

impl Stages {
    /// Heeds the others, steers, and says what to show and to tell them. Without a seat, the user
    /// heeds whomever they were last told of.
    pub fn advance(
        redirector: &mut Redirector,
        predictor: &mut Predictor,
        input: &Input,
        seat: Option<Seat>,
    ) -> Output {
        if let Some(Seat { roster, player }) = seat {
            redirector.heed(roster, player);
        }
        Output {
            frame: Self::step(redirector, predictor, input),
            placement: redirector.placement(),
            guidance: redirector.guidance(),
            mark: redirector.stop_mark(),
            fade: redirector.fade(),
            status: redirector.status(),
            presence: seat.map(|seat| redirector.presence(seat.player)),
        }
    }
}
