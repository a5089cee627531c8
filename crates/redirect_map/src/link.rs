//! Ways from one place to another that are not floor: lifts, teleporters and gangways.

use glam::{DVec3, Vec3Swizzles};
use serde::{Deserialize, Serialize};

use crate::{Bake, Location};

/// Metres that people would rather walk than step onto a lift or a teleporter and wait.
const BOARDING: f64 = 3.0;
/// Metres by which an obstacle may reach over a link's end before it closes the link.
const COVERED: f64 = 0.05;

/// Joins two places for routes and forecasts, on one piece of floor or on two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Link {
    /// What the editor and messages call it.
    #[serde(default)]
    pub name: String,
    /// A point on the floor at one end, in metres.
    pub from: DVec3,
    /// A point on the floor at the other end.
    pub to: DVec3,
    /// How a person gets across.
    #[serde(default)]
    pub kind: LinkKind,
    /// Whether it leads only from `from` to `to`.
    #[serde(default)]
    pub one_way: bool,
}

/// How a person gets across a [`Link`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LinkKind {
    /// They walk to the middle between the ends, go up or down, and walk off: a lift or a ladder.
    #[default]
    Lift,
    /// The game moves them to the other end, and they walk none of the way: a portal or a ferry.
    Teleporter,
    /// They walk straight across.
    Gangway,
}

impl Link {
    /// A lift that goes both ways between two points, in metres.
    pub fn new(name: impl Into<String>, from: DVec3, to: DVec3) -> Self {
        Self {
            name: name.into(),
            from,
            to,
            kind: LinkKind::default(),
            one_way: false,
        }
    }

    /// The same link of another kind.
    #[must_use]
    pub fn with_kind(self, kind: LinkKind) -> Self {
        Self { kind, ..self }
    }

    /// The same link, which leads only from `from` to `to`.
    #[must_use]
    pub fn one_way(mut self) -> Self {
        self.one_way = true;
        self
    }

    /// Metres on the plan that a person walks to get across.
    pub fn walked(&self) -> f64 {
        match self.kind {
            LinkKind::Gangway | LinkKind::Lift => self.from.xz().distance(self.to.xz()),
            LinkKind::Teleporter => 0.0,
        }
    }

    /// The metres of walking that it counts for when routes are compared.
    pub(crate) fn cost(&self) -> f64 {
        match self.kind {
            LinkKind::Gangway => self.walked(),
            LinkKind::Lift => BOARDING + self.from.distance(self.to),
            LinkKind::Teleporter => BOARDING,
        }
    }
}

/// One way across a [`Link`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The link's index in [`Bake::links`].
    pub link: usize,
    /// Where a person steps onto it.
    pub entrance: Location,
    /// Where they step off.
    pub exit: Location,
}

impl Bake {
    /// Each way across each link. A link with an obstacle on either end has none.
    pub fn crossings(&self) -> impl Iterator<Item = Crossing> {
        let free = |end: DVec3| {
            let uncarved = self.uncarved().mesh();
            let place = uncarved.locate(end.xz(), Some(end.y))?;
            let carried = self.mesh().carry(uncarved, place);
            (carried.position.distance(place.position) <= COVERED).then_some(carried)
        };
        let links = self.links().iter().enumerate();
        let open = links.filter_map(move |(index, link)| {
            let (from, to) = (free(link.from)?, free(link.to)?);
            let ways = [(from, to), (to, from)].map(|(entrance, exit)| Crossing {
                link: index,
                entrance,
                exit,
            });
            Some(ways.into_iter().take(if link.one_way { 1 } else { 2 }))
        });
        open.flatten()
    }
}
