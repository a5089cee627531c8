//! What a game may ask of resets, and what it is told of them.

use redirect_core::{DVec3, Forecast, NoResetZone, Pose, wrap_angle};

use super::Redirector;
use crate::goal::{Approach, Pursuit};
use crate::reset::{Cable, ZoneWatch, longest_run, lure};
use crate::{Event, Goal, Guidance, OffReason, PropAlignment, PropState, Situation};

/// What the game has asked for, and how that stands.
#[derive(Debug, Default)]
pub(super) struct Game {
    pub zones: Vec<NoResetZone>,
    pub zone_watch: ZoneWatch,
    pub pursuit: Option<Pursuit>,
    pub approach: Approach,
    pub cable: Cable,
    pub fade: f64,
}

impl Game {
    pub fn restart(&mut self) {
        self.zone_watch.restart();
        self.approach.restart();
    }

    /// The radians by which a reset should change the real heading, if a prop has a say.
    pub fn aim_at_prop(&mut self, situation: &Situation) -> Option<f64> {
        (self.approach).aim(self.pursuit.as_ref()?, &self.zones, situation)
    }
}

impl Redirector {
    /// How far to hide the virtual world, from 0 to 1, in a reset of [`ResetStyle::Fade`]. Show
    /// the room's outline and the guidance in front of whatever hides it.
    ///
    /// [`ResetStyle::Fade`]: crate::ResetStyle::Fade
    pub fn fade(&self) -> f64 {
        self.game.fade
    }

    /// Where in the virtual world the user should look next, while they are to turn or to walk
    /// back: a place for a bird that leads the way. Its yaw is the way that the bird flies.
    pub fn lure(&self) -> Option<Pose> {
        let bearing = match self.guidance() {
            Guidance::Turn { .. } => self.guide.turn()?.bearing_of_end(),
            Guidance::WalkBack { bearing, .. } => bearing,
            _ => return None,
        };
        Some(lure(self.virtual_head()?, bearing))
    }

    /// The game's own no-reset zones.
    pub fn no_reset_zones(&self) -> &[NoResetZone] {
        &self.game.zones
    }

    /// Replaces the game's own no-reset zones, which count besides the level's. It may be called
    /// every frame. A zone without a finite centre and a radius above 0 holds nothing.
    pub fn set_no_reset_zones(&mut self, zones: &[NoResetZone]) {
        if self.game.zones != zones {
            zones.clone_into(&mut self.game.zones);
        }
    }

    /// Where the game expects the user to go.
    pub fn goal(&self) -> Option<Goal> {
        self.game.pursuit.as_ref().map(|pursuit| pursuit.goal)
    }

    /// Says where the user is expected to go. It may be called every frame, for a goal that moves.
    /// One that holds NaN counts as none.
    pub fn set_goal(&mut self, goal: Option<Goal>) {
        let goal = goal.filter(Goal::is_sane);
        let is_new = match (&mut self.game.pursuit, goal) {
            (Some(pursuit), Some(goal)) => pursuit.set_goal(goal),
            (pursuit, goal) => std::mem::replace(pursuit, goal.map(Pursuit::new)).is_some(),
        };
        if is_new {
            let was = std::mem::take(&mut self.game.approach).state;
            if was != PropState::Approaching && self.prop_alignment().is_some() {
                self.events.push(Event::Prop(PropState::Approaching));
            }
        }
    }

    /// How well the user has lately followed the route to the goal, from 0 to 1. Plans lean on the
    /// route only that far.
    pub fn goal_trust(&self) -> f64 {
        (self.game.pursuit.as_ref()).map_or(0.0, |pursuit| pursuit.trust)
    }

    /// The route to the goal on the virtual floor, for drawing. It is empty without one.
    pub fn goal_route(&self) -> &[DVec3] {
        self.game.pursuit.as_ref().map_or(&[], Pursuit::route)
    }

    /// Whether to call [`set_goal_route`](Self::set_goal_route) now. The pipeline does both.
    pub fn wants_goal_route(&self) -> bool {
        let pursuit = self.game.pursuit.as_ref().zip(self.virtual_head());
        pursuit.is_some_and(|(pursuit, head)| pursuit.wants_route(head.position))
    }

    /// Takes the route from the user to the goal, or an empty one if there is none.
    pub fn set_goal_route(&mut self, route: Vec<DVec3>) {
        let head = self.virtual_head();
        if let Some((pursuit, head)) = self.game.pursuit.as_mut().zip(head) {
            let is_first = pursuit.route().is_empty() && !route.is_empty();
            pursuit.set_route(head.position, route);
            if is_first && self.guide.is_walking() {
                self.jobs.ask_afresh();
            }
        }
    }

    /// How the goal's [prop](Goal::prop) lies, if it has one. [`Event::Prop`]
    /// tells of each change of its state.
    pub fn prop_alignment(&self) -> Option<PropAlignment> {
        let (shown, real) = self.goal()?.prop_poses()?;
        let mut alignment = PropAlignment::new(
            self.game.approach.state,
            shown,
            self.room_placement().transform(real),
        );
        // The game may have moved the user or the prop since the last frame.
        if alignment.state == PropState::Aligned && alignment.miss() > 1.0 {
            alignment.state = PropState::Approaching;
        }
        Some(alignment)
    }

    /// The turns to the left that the head has made in the room, and so the twist in its cable.
    pub fn twist(&self) -> f64 {
        self.game.cable.twist
    }

    /// Corrects the [`twist`](Self::twist), as when the cable has been straightened. NaN is ignored.
    pub fn set_twist(&mut self, turns: f64) {
        if turns.is_finite() {
            self.game.cable.twist = turns;
        }
    }

    /// Turns the world about the head at once, so that the forecast's ways, or else the way ahead,
    /// have the longest run in the room. The view jumps, so call it only at a cut.
    ///
    /// It ends the turn of a reset. It says whether it turned the world: not while steering is off,
    /// nor while the user is being stopped or led back.
    pub fn free_reset(&mut self, forecast: Forecast) -> bool {
        let is_free = self.guide.is_walking() || self.guide.turn().is_some();
        let is_on = matches!(self.off_reason(), None | Some(OffReason::Unfocused));
        let Some(head) = self.virtual_head().filter(|_| is_free && is_on) else {
            return false;
        };
        self.guide.waive_turn(&mut self.events);
        self.jobs.set_forecast(self.with_goal(forecast));
        let change = self.consult_game(&(), |game, _, situation| {
            (game.aim_at_prop(situation)).unwrap_or_else(|| longest_run(situation))
        });
        let turned = Pose::new(head.position, wrap_angle(head.yaw - change.unwrap_or(0.0)));
        self.placement = turned.transform(head.inverse()).transform(self.placement);
        self.restart();
        true
    }

    /// A forecast with the route to the goal in it.
    pub(super) fn with_goal(&self, forecast: Forecast) -> Forecast {
        match self.game.pursuit.as_ref().zip(self.virtual_head()) {
            Some((pursuit, head)) => pursuit.foretell(head.position, forecast),
            None => forecast,
        }
    }
}
