use crate::SettingError;

/// The kind of route that an avatar takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub enum Roaming {
    /// The shortest way from goal to goal.
    #[default]
    Shortest,
    /// Down the middle of the streets.
    Skeleton,
    /// Along the walls.
    Offset,
    /// Here and there, with no goal.
    Wander,
    /// It stays where it is until it is [sent](crate::Crowd::send), but makes way for others.
    Stay,
    /// From goal to goal by the steps of the crowd's [gait](crate::Crowd::set_gait), and at its
    /// pace, so that no two trips are the same.
    Footsteps,
}

impl Roaming {
    /// Every kind that moves of its own accord.
    pub const KINDS: &[Self] = &[
        Self::Shortest,
        Self::Skeleton,
        Self::Offset,
        Self::Wander,
        Self::Footsteps,
    ];
    /// The [`KINDS`](Self::KINDS) that need no gait.
    pub const MOVING: [Self; 4] = [Self::Shortest, Self::Skeleton, Self::Offset, Self::Wander];
}

/// What the avatars of a [`Crowd`](crate::Crowd) are like.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub struct CrowdSettings {
    /// An avatar's radius in metres. Default 0.25.
    pub radius: f64,
    /// Metres that an avatar's centre keeps from the mesh's outline. The default of 0.05 suits a
    /// navmesh that is already shrunk by an agent's radius; for a bare floor plan give `radius`.
    pub wall_clearance: f64,
    /// The mean walking speed in metres a second. Default 1.2.
    pub speed: f64,
    /// The share by which one avatar's speed may differ from the mean. Default 0.2.
    pub speed_spread: f64,
    /// The longest pause at a goal, in seconds. Default 4.
    pub longest_pause: f64,
    /// Metres within which the next goal is sought. Default 40.
    pub trip_range: f64,
    /// Metres from the walls at which [`Roaming::Offset`] walks. Default 0.8.
    pub tour_distance: f64,
}

impl Default for CrowdSettings {
    fn default() -> Self {
        Self {
            radius: 0.25,
            wall_clearance: 0.05,
            speed: 1.2,
            speed_spread: 0.2,
            longest_pause: 4.0,
            trip_range: 40.0,
            tour_distance: 0.8,
        }
    }
}

impl CrowdSettings {
    pub(super) fn check(&self) -> Result<(), SettingError> {
        SettingError::check("radius", self.radius, [0.05, 2.0])?;
        SettingError::check("wall_clearance", self.wall_clearance, [0.0, 2.0])?;
        SettingError::check("speed", self.speed, [0.1, 5.0])?;
        SettingError::check("speed_spread", self.speed_spread, [0.0, 0.5])?;
        SettingError::check("longest_pause", self.longest_pause, [0.0, 3600.0])?;
        SettingError::check("trip_range", self.trip_range, [1.0, 10_000.0])?;
        SettingError::check("tour_distance", self.tour_distance, [0.05, 100.0])
    }

    /// Metres a second that no avatar exceeds.
    pub(super) fn top_speed(&self) -> f64 {
        self.speed * (1.0 + self.speed_spread)
    }
}
