//! The turn on the spot of a reset.

use std::f64::consts::{PI, TAU};

use super::ResetStyle;
use crate::{Guidance, Limits};

/// The gain of a 2:1 turn, and the greatest of any reset.
const MAX_GAIN: f64 = 2.0;
/// Radians the wrong way at which the prompt gives in, and at which it turns back.
const GIVE_IN: f64 = 1.2;
const TURN_BACK: f64 = 0.3;

/// A real turn that leaves the virtual heading as it was.
///
/// What is shown is a function of the real turn, so wavering adds up to nothing.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    /// 1 if the user is asked to turn left, −1 if right.
    side: f64,
    view: View,
}

#[derive(Clone, Copy, Debug)]
enum View {
    Spinning(Spinning),
    Frozen(Frozen),
}

/// Whole virtual turns are shown. If the user goes the other way, it becomes a 2:1 turn, which
/// sends them back the way they came.
#[derive(Clone, Copy, Debug)]
struct Spinning {
    /// The virtual radians to be shown.
    whole: f64,
    gain: f64,
    /// Virtual radians turned to the side that was asked for.
    shown: f64,
    /// Whether the prompt has followed the user to the other side.
    reversed: bool,
    /// The virtual radians the wrong way at which it would.
    give_in: f64,
}

/// None of the turn is shown, so either way round leads to the same heading.
#[derive(Clone, Copy, Debug)]
struct Frozen {
    /// The real radians at which it ends: to the side that was asked for, and to the other.
    ahead: f64,
    behind: f64,
    turned: f64,
}

impl Turn {
    /// A real turn of so many radians to the left. Unless it fades, that is half a turn or more.
    pub fn new(real: f64, style: ResetStyle, limits: &Limits) -> Self {
        let size = real.abs();
        let view = match style {
            ResetStyle::Turn => {
                // Only a turn that unwinds a cable is longer than a whole one.
                let is_too_slow = TAU / size < limits.rotation.min;
                let whole = if is_too_slow { 2.0 * TAU } else { TAU };
                View::Spinning(Spinning {
                    whole,
                    gain: whole / size,
                    shown: 0.0,
                    reversed: false,
                    give_in: GIVE_IN,
                })
            }
            ResetStyle::Fade => View::Frozen(Frozen {
                ahead: size,
                behind: size - TAU * ((size + PI) / TAU).ceil(),
                turned: 0.0,
            }),
        };
        let side = real.signum();
        Self { side, view }
    }

    pub fn is_frozen(&self) -> bool {
        matches!(self.view, View::Frozen(_))
    }

    /// Takes a real turn, and gives the radians to inject.
    pub fn advance(&mut self, turned: f64) -> f64 {
        self.side
            * match &mut self.view {
                View::Spinning(view) => view.advance(turned * self.side),
                View::Frozen(view) => view.advance(turned * self.side),
            }
    }

    /// Takes a real turn that was shown as it is.
    pub fn skip(&mut self, turned: f64) {
        if let View::Spinning(view) = &mut self.view {
            view.show((view.shown + turned * self.side).clamp(-TAU, view.whole));
        }
    }

    /// Radians until the user will walk on as intended.
    pub fn shortfall(&self) -> f64 {
        match self.view {
            View::Spinning(view) => view.shortfall(),
            View::Frozen(view) => (view.end() - view.turned).abs(),
        }
    }

    /// Radians to the left from the gaze to the place in the view at which the turn ends.
    pub fn bearing_of_end(&self) -> f64 {
        self.side
            * match self.view {
                View::Spinning(view) if view.reversed => -view.shortfall(),
                View::Spinning(view) => view.whole - view.shown,
                View::Frozen(view) => view.end() - view.turned,
            }
    }

    /// The radians that are still to be injected.
    pub fn left_to_inject(&self) -> f64 {
        let shown = if self.is_frozen() {
            0.0
        } else {
            self.bearing_of_end()
        };
        shown - self.remaining().0
    }

    pub fn guidance(&self) -> Guidance {
        let (remaining, progress) = self.remaining();
        Guidance::Turn {
            remaining,
            progress,
        }
    }

    /// The real radians to the left that are still to be turned, and the share that is done.
    fn remaining(&self) -> (f64, f64) {
        let (remaining, progress) = match self.view {
            View::Spinning(view) => view.remaining(),
            View::Frozen(view) => {
                let end = view.end();
                let progress = if end == 0.0 { 1.0 } else { view.turned / end };
                (end - view.turned, progress)
            }
        };
        (remaining * self.side, progress.clamp(0.0, 1.0))
    }
}

impl Spinning {
    fn advance(&mut self, turned: f64) -> f64 {
        let gain_at = |angle: f64| if angle > 0.0 { self.gain } else { MAX_GAIN };
        let before = self.shown / gain_at(self.shown);
        let after = (before + turned).clamp(-TAU / MAX_GAIN, self.whole / self.gain);
        let shown = after * gain_at(after);
        let injected = (shown - self.shown) - (after - before);
        self.show(shown);
        injected
    }

    fn show(&mut self, shown: f64) {
        self.shown = shown;
        let reversed = shown
            < -if self.reversed {
                TURN_BACK
            } else {
                self.give_in
            };
        if self.reversed && !reversed {
            // Someone who follows each change late would else be sent to and fro for ever.
            self.give_in *= 2.0;
        }
        self.reversed = reversed;
    }

    fn shortfall(&self) -> f64 {
        (if self.shown < 0.0 { TAU } else { self.whole }) - self.shown.abs()
    }

    /// The real radians that are left, and the share that is done.
    fn remaining(&self) -> (f64, f64) {
        if self.reversed {
            return (-self.shortfall() / MAX_GAIN, -self.shown / TAU);
        }
        let (ahead, behind) = (self.shown.max(0.0), self.shown.min(0.0));
        let real = (self.whole - ahead) / self.gain - behind / MAX_GAIN;
        (real, ahead / self.whole)
    }
}

impl Frozen {
    fn advance(&mut self, turned: f64) -> f64 {
        let before = self.turned;
        self.turned = (before + turned).clamp(self.behind, self.ahead);
        before - self.turned
    }

    /// The end that the prompt points to.
    fn end(&self) -> f64 {
        if self.turned < self.ahead.midpoint(self.behind).min(-GIVE_IN) {
            self.behind
        } else {
            self.ahead
        }
    }
}
