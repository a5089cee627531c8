//! The fields of `redirect live` by which a game designs its resets.

use glam::DVec2;
use redirect_core::{NoResetZone, Pose};
use redirect_pipeline::Input;
use redirect_steer::{Goal, Redirector, ResetStyle};
use serde::{Deserialize, Deserializer, Serialize};

use crate::steering::{FARTHEST, zone};

/// What a head may ask for. A goal and zones stand until they are replaced.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Wishes {
    /// `null` takes the goal away.
    #[serde(deserialize_with = "given")]
    goal: Option<Option<GoalFields>>,
    no_reset_zones: Option<Vec<ZoneFields>>,
    free_reset: bool,
    twist: Option<f64>,
}

#[derive(Deserialize)]
struct GoalFields {
    x: f64,
    y: Option<f64>,
    z: f64,
    yaw: Option<f64>,
    /// The pose in the room that a prop's x, z and yaw are to lie at.
    real: Option<PoseFields>,
}

#[derive(Deserialize)]
struct ZoneFields {
    x: f64,
    y: Option<f64>,
    z: f64,
    radius: f64,
}

#[derive(Deserialize, Serialize)]
struct PoseFields {
    x: f64,
    z: f64,
    yaw: f64,
}

/// Tells a field that is `null` from one that is absent.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(field: D) -> Result<Option<T>, D::Error> {
    T::deserialize(field).map(Some)
}

impl Wishes {
    /// `standing` are the zones of the command line, which no frame takes away.
    pub fn apply(
        &self,
        redirector: &mut Redirector,
        input: &mut Input,
        standing: &[NoResetZone],
    ) -> Result<(), String> {
        if let Some(goal) = &self.goal {
            redirector.set_goal(goal.as_ref().map(GoalFields::goal).transpose()?);
        }
        if let Some(zones) = &self.no_reset_zones {
            let zones = zones
                .iter()
                .map(|z| zone(DVec2::new(z.x, z.z), z.y, z.radius));
            let zones = zones.chain(standing.iter().cloned().map(Ok));
            redirector.set_no_reset_zones(&zones.collect::<Result<Vec<_>, _>>()?);
        }
        if let Some(turns) = self.twist {
            redirector.set_twist(turns);
        }
        input.free_reset = self.free_reset;
        Ok(())
    }
}

impl GoalFields {
    fn goal(&self) -> Result<Goal, String> {
        let real = self.real.iter().flat_map(|real| [real.x, real.z, real.yaw]);
        let mut numbers = [self.x, self.z]
            .into_iter()
            .chain(self.y)
            .chain(self.yaw)
            .chain(real);
        if numbers.any(|number| number.abs() > FARTHEST) {
            return Err(format!(
                "a goal is beyond {FARTHEST}; give metres and radians"
            ));
        }
        let position = DVec2::new(self.x, self.z);
        let goal = match (&self.real, self.yaw) {
            (None, _) => Goal::new(position),
            (Some(real), Some(yaw)) => Goal::prop(
                Pose::new(position, yaw),
                Pose::new(DVec2::new(real.x, real.z), real.yaw),
            ),
            (Some(_), None) => {
                return Err(
                    "a goal with `real` has no `yaw`; give the way that the player faces \
                    in the virtual world as they face the real one"
                        .to_owned(),
                );
            }
        };
        Ok(goal.with_floor_y(self.y))
    }
}

/// What a user is told of these things. Each field comes only for those who asked for its subject.
#[derive(Serialize)]
pub struct News {
    #[serde(skip_serializing_if = "Option::is_none")]
    fade: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lure: Option<PoseFields>,
    #[serde(skip_serializing_if = "Option::is_none")]
    twist: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    prop: Option<Prop>,
}

#[derive(Serialize)]
struct Prop {
    state: String,
    distance: f64,
    angle: f64,
}

impl News {
    pub fn of(redirector: &Redirector, has_lure: bool) -> Self {
        let settings = redirector.settings();
        let lure = redirector.lure().filter(|_| has_lure);
        Self {
            fade: (settings.reset_style == ResetStyle::Fade).then(|| redirector.fade()),
            lure: lure.map(|Pose { position, yaw }| PoseFields {
                x: position.x,
                z: position.y,
                yaw,
            }),
            twist: settings.cable.map(|_| redirector.twist()),
            prop: redirector.prop_alignment().map(|alignment| Prop {
                state: alignment.state.to_string(),
                distance: alignment.distance,
                angle: alignment.angle,
            }),
        }
    }
}
