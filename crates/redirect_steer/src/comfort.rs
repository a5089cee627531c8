use crate::travel::{Travel, fade};
use crate::{GainRange, Gains, SteerSettings};

/// Metres a second between which a gain along the way fades in.
const STRIDING: (f64, f64) = (0.1, 0.3);

/// Leads the gains toward those that the controller wants, gently enough not to be felt.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Ramp(Gains);

impl Ramp {
    /// The gains of someone who walks and turns.
    pub fn unfaded(&self) -> Gains {
        self.0
    }

    /// The gains for the next frame: within the limits, ramped, and neutral for a still user.
    pub fn advance(
        &mut self,
        wanted: Gains,
        travel: &Travel,
        settings: &SteerSettings,
        dt: f64,
    ) -> Gains {
        let limits = &settings.limits;
        let wanted = wanted.clamped(limits);
        let (walking, turning) = (travel.walking(), travel.turning());
        let share = dt / settings.ramp_time.max(1e-9);
        // A gain that acts on no motion can change at once, as nobody can feel it.
        let lead = |gain: &mut f64, wanted: f64, reach: f64, in_use: bool| {
            let step = if in_use { reach * share } else { f64::INFINITY };
            *gain += (wanted - *gain).clamp(-step, step);
        };
        let reach = |range: GainRange| (range.max - 1.0).max(1.0 - range.min);
        let (stretch, spin) = (reach(limits.translation), reach(limits.rotation));
        let (walks, bend) = (walking > 0.0, limits.max_curvature());
        let turns_left = turning > 0.0 && travel.turn_rate > 0.0;
        let turns_right = turning > 0.0 && travel.turn_rate < 0.0;

        let gains = &mut self.0;
        lead(&mut gains.translation, wanted.translation, stretch, walks);
        lead(&mut gains.curvature, wanted.curvature, bend, walks);
        lead(
            &mut gains.rotation_left,
            wanted.rotation_left,
            spin,
            turns_left,
        );
        lead(
            &mut gains.rotation_right,
            wanted.rotation_right,
            spin,
            turns_right,
        );
        let striding = if limits.along_travel {
            fade(travel.velocity.length(), STRIDING)
        } else {
            walking
        };
        Gains {
            translation: 1.0 + (gains.translation - 1.0) * striding,
            rotation_left: 1.0 + (gains.rotation_left - 1.0) * turning,
            rotation_right: 1.0 + (gains.rotation_right - 1.0) * turning,
            curvature: gains.curvature * walking,
        }
        .clamped(limits)
    }
}
