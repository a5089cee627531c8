//! Finds a headset's tracking space in the room, from two marks on the floor.

use redirect_core::{DVec2, Pose, turn_left, wrap_angle, yaw_of};

use crate::tracking::is_sane;
use crate::travel::neck_under;

/// The fewest metres between the marks. Standing 5 cm off one then turns the room by 1.4°.
const LEAST_BASELINE: f64 = 2.0;
/// Metres by which the measured distance may differ from the agreed one.
const TOLERANCE: f64 = 0.1;

/// Aligns a player by where they stand on two agreed marks, one after the other.
///
/// Label the marks: a player who takes them in the wrong order is aligned half a turn round.
///
/// ```
/// use redirect_core::{DVec2, Pose};
///
/// let mut aligner = redirect_steer::Aligner::new([DVec2::new(-2.0, 0.0), DVec2::new(2.0, 0.0)])?;
/// assert_eq!(aligner.stand(Pose::new(DVec2::new(1.0, 1.0), 0.0))?, None);
/// let tracking_in_room = aligner.stand(Pose::new(DVec2::new(1.0, 5.0), 0.0))?.unwrap();
/// assert!((tracking_in_room.yaw.to_degrees() - 90.0).abs() < 1e-9);
/// # Ok::<(), redirect_steer::AlignmentError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Aligner {
    marks: [DVec2; 2],
    /// Where in the tracking space the player stood on the first.
    first: Option<DVec2>,
}

impl Aligner {
    /// The marks are (x, z) metres in the room's frame. The further apart, the better.
    pub fn new(marks: [DVec2; 2]) -> Result<Self, AlignmentError> {
        let apart = marks[0].distance(marks[1]);
        if !(apart.is_finite() && apart >= LEAST_BASELINE) {
            return Err(AlignmentError::MarksTooNear { apart });
        }
        Ok(Self { marks, first: None })
    }

    /// The marks.
    pub fn marks(&self) -> [DVec2; 2] {
        self.marks
    }

    /// The mark to stand on next: 0 or 1.
    pub fn next_mark(&self) -> usize {
        self.first.is_some().into()
    }

    /// Starts again from the first mark, as it must after a recentre between the two.
    pub fn restart(&mut self) {
        self.first = None;
    }

    /// Takes the head, in the tracking space, of a player who stands on the next mark. After the
    /// second it gives the pose for [`Redirector::align`](crate::Redirector::align), and restarts.
    pub fn stand(&mut self, head: Pose) -> Result<Option<Pose>, AlignmentError> {
        if !is_sane(head) {
            return Err(AlignmentError::NotTracked);
        }
        // The feet are under the neck, whichever way the player faces.
        let second = neck_under(head);
        let Some(first) = self.first.take() else {
            self.first = Some(second);
            return Ok(None);
        };
        let [from, to] = self.marks;
        let (measured, agreed) = (first.distance(second), from.distance(to));
        if (measured - agreed).abs() > TOLERANCE {
            return Err(AlignmentError::WrongDistance { measured, agreed });
        }
        let yaw = wrap_angle(yaw_of(to - from) - yaw_of(second - first));
        let origin = from.midpoint(to) - turn_left(first.midpoint(second), yaw);
        Ok(Some(Pose::new(origin, yaw)))
    }
}

/// Why a player could not be aligned.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AlignmentError {
    /// The agreed marks are too near each other to give a direction.
    #[error("the floor marks are {apart:.2} m apart: put them at least {LEAST_BASELINE} m apart")]
    MarksTooNear {
        /// Metres between them.
        apart: f64,
    },
    /// The head pose is NaN or nonsense.
    #[error("the head is not tracked: wait until it is, and stand on the mark again")]
    NotTracked,
    /// The player did not stand on the marks, or the tracking moved in between.
    #[error(
        "the two spots are {measured:.2} m apart, and the marks {agreed:.2} m: start again, and \
         stand upright on each mark"
    )]
    WrongDistance {
        /// Metres between the spots where they stood.
        measured: f64,
        /// Metres between the marks.
        agreed: f64,
    },
}

/// What is known of a player's tracking space against the frame that the room's players share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Alignment {
    /// They are one, as where one system tracks everybody.
    #[default]
    Assumed,
    /// They were one until a recentre of unknown size. Confirming the room restores that.
    Recentred,
    /// It has to be measured, and there is no guess.
    Awaited,
    Measured,
    /// It was measured, and has moved since. The guess is good enough for warnings.
    Lost,
}

impl Alignment {
    /// Whether steering waits for the floor marks.
    pub fn is_missing(self) -> bool {
        matches!(self, Self::Awaited | Self::Lost)
    }

    pub fn is_trusted(self) -> bool {
        matches!(self, Self::Assumed | Self::Measured)
    }

    /// The tracking space may have moved.
    pub fn doubt(&mut self) {
        self.change(Self::Measured, Self::Lost);
    }

    /// It has moved, by an unknown amount.
    pub fn recentre(&mut self) {
        self.change(Self::Assumed, Self::Recentred);
    }

    /// The game vouches for the room.
    pub fn confirm(&mut self) {
        self.change(Self::Recentred, Self::Assumed);
    }

    /// The room's frame is the tracking space again.
    pub fn change_room(&mut self) {
        self.confirm();
        self.change(Self::Measured, Self::Awaited);
        self.change(Self::Lost, Self::Awaited);
    }

    fn change(&mut self, from: Self, to: Self) {
        if *self == from {
            *self = to;
        }
    }
}
