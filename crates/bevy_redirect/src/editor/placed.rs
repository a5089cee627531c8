//! The things that a designer places in the level, and what they have in common.

use redirect_core::DVec3;
use redirect_map::Design;

use super::workflow::Step;

/// What a designer has placed, by its index in the design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Placed {
    Seed,
    FurtherSeed(usize),
    Target(usize),
    Zone(usize),
    Obstacle(usize),
    LinkStart(usize),
    LinkEnd(usize),
}

impl Placed {
    /// Everything in a design. Later things are drawn over earlier ones, and grabbed before them.
    pub fn all(design: &Design) -> impl DoubleEndedIterator<Item = Self> + use<> {
        let links = 0..design.links.len();
        (design.seed.map(|_| Self::Seed).into_iter())
            .chain((0..design.more_seeds.len()).map(Self::FurtherSeed))
            .chain((0..design.no_reset_zones.len()).map(Self::Zone))
            .chain((0..design.obstacles.len()).map(Self::Obstacle))
            .chain(links.flat_map(|link| [Self::LinkStart(link), Self::LinkEnd(link)]))
            .chain((0..design.targets.len()).map(Self::Target))
    }

    /// The step in which it is edited.
    pub fn step(self) -> Step {
        match self {
            Self::Seed | Self::FurtherSeed(_) => Step::Seed,
            _ => Step::Targets,
        }
    }

    /// Whether it is of no use off the floor that gets baked.
    pub fn needs_floor(self) -> bool {
        !matches!(self, Self::Obstacle(_))
    }

    pub fn name(self, design: &Design) -> Option<String> {
        Some(match self {
            Self::Seed => design.seed.map(|_| "Seed".into())?,
            Self::FurtherSeed(i) => design
                .more_seeds
                .get(i)
                .map(|_| format!("Seed {}", i + 2))?,
            Self::Target(i) => design.targets.get(i)?.name.clone(),
            Self::Zone(i) => design.no_reset_zones.get(i)?.name.clone(),
            Self::Obstacle(i) => design.obstacles.get(i)?.name.clone(),
            Self::LinkStart(i) => design.links.get(i)?.name.clone(),
            Self::LinkEnd(i) => format!("{}, far end", design.links.get(i)?.name),
        })
    }

    /// Its position, and its yaw if it can be turned.
    pub fn pose(self, design: &Design) -> Option<(DVec3, Option<f64>)> {
        Some(match self {
            Self::Seed => (design.seed?, None),
            Self::FurtherSeed(i) => (*design.more_seeds.get(i)?, None),
            Self::Target(i) => design
                .targets
                .get(i)
                .map(|own| (own.position, Some(own.yaw)))?,
            Self::Zone(i) => {
                let zone = design.no_reset_zones.get(i)?;
                (zone.position, zone.size.map(|_| zone.yaw))
            }
            Self::Obstacle(i) => design
                .obstacles
                .get(i)
                .map(|own| (own.position, Some(own.yaw)))?,
            Self::LinkStart(i) => (design.links.get(i)?.from, None),
            Self::LinkEnd(i) => (design.links.get(i)?.to, None),
        })
    }

    pub fn pose_mut(self, design: &mut Design) -> Option<(&mut DVec3, Option<&mut f64>)> {
        Some(match self {
            Self::Seed => (design.seed.as_mut()?, None),
            Self::FurtherSeed(i) => (design.more_seeds.get_mut(i)?, None),
            Self::Target(i) => {
                let target = design.targets.get_mut(i)?;
                (&mut target.position, Some(&mut target.yaw))
            }
            Self::Zone(i) => {
                let zone = design.no_reset_zones.get_mut(i)?;
                (&mut zone.position, zone.size.and(Some(&mut zone.yaw)))
            }
            Self::Obstacle(i) => {
                let obstacle = design.obstacles.get_mut(i)?;
                (&mut obstacle.position, Some(&mut obstacle.yaw))
            }
            Self::LinkStart(i) => (&mut design.links.get_mut(i)?.from, None),
            Self::LinkEnd(i) => (&mut design.links.get_mut(i)?.to, None),
        })
    }

    /// Takes it out of the design, and gives its name. Either end of a link takes the whole.
    pub fn remove(self, design: &mut Design) -> Option<String> {
        let name = self.name(design)?;
        match self {
            // Further seeds are of no use without a first.
            Self::Seed if !design.more_seeds.is_empty() => {
                design.seed = Some(design.more_seeds.remove(0));
            }
            Self::Seed => design.seed = None,
            Self::FurtherSeed(i) => _ = design.more_seeds.remove(i),
            Self::Target(i) => _ = design.targets.remove(i),
            Self::Zone(i) => _ = design.no_reset_zones.remove(i),
            Self::Obstacle(i) => _ = design.obstacles.remove(i),
            Self::LinkStart(i) | Self::LinkEnd(i) => return Some(design.links.remove(i).name),
        }
        Some(name)
    }
}
