use std::collections::HashSet;
use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use crate::point::MAX_COORDINATE;
use crate::settings::require_within;
use crate::{Agent, BakeError, Design, DesignTarget, Link, NoResetZone, Obstacle, Source, Variant};

const MAX_TARGETS: usize = 10_000;
const MAX_ZONES: usize = 1_000;
const MAX_SEEDS: usize = 256;
const MAX_LINKS: usize = 256;
const MAX_EXCLUDED: usize = 1_000;
const MAX_VARIANTS: usize = 1_000;

impl Design {
    /// Checks that every value is in its range. Loading, saving and baking all do so.
    pub fn validate(&self) -> Result<(), BakeError> {
        for (what, count, limit) in [
            ("the number of targets", self.targets.len(), MAX_TARGETS),
            (
                "the number of excluded names",
                self.source.exclude.len(),
                MAX_EXCLUDED,
            ),
            ("the number of seeds", self.more_seeds.len(), MAX_SEEDS),
            ("the number of variants", self.variants.len(), MAX_VARIANTS),
        ] {
            require_within(what, count as f64, 0.0..=limit as f64)?;
        }
        if let Some(seed) = self.seed {
            require_point("the seed", seed)?;
        }
        let mut seeds = self.more_seeds.iter();
        seeds.try_for_each(|&seed| require_point("a further seed", seed))?;
        if let Some(area) = self.keep_area {
            require_within("keep_area", area, 0.1..=1e12)?;
        }
        validate_links(&self.links)?;
        validate_obstacles(&self.obstacles)?;
        self.targets.iter().try_for_each(DesignTarget::validate)?;
        validate_zones(&self.no_reset_zones)?;
        self.settings.validate()?;
        validate_source(&self.source)?;
        validate_variants(&self.variants)
    }
}

impl DesignTarget {
    pub(crate) fn validate(&self) -> Result<(), BakeError> {
        let target = format!("target {:?}", self.name);
        require_point(&target, self.position)?;
        require_within(&format!("the yaw of {target}"), self.yaw, -1e6..=1e6)?;
        require_within(&format!("the weight of {target}"), self.weight, 0.0..=1e6)
    }
}

pub(crate) fn validate_zones(zones: &[NoResetZone]) -> Result<(), BakeError> {
    let count = zones.len() as f64;
    require_within(
        "the number of no-reset zones",
        count,
        0.0..=MAX_ZONES as f64,
    )?;
    zones.iter().try_for_each(|zone| {
        let name = format!("no-reset zone {:?}", zone.name);
        require_point(&name, zone.position)?;
        match zone.size {
            None => require_within(&format!("the radius of {name}"), zone.radius, 0.01..=1e6)?,
            Some(size) => {
                require_within(&format!("the radius of {name}"), zone.radius, 0.0..=1e6)?;
                for side in size.to_array() {
                    require_within(&format!("the size of {name}"), side, 0.01..=1e6)?;
                }
            }
        }
        require_within(&format!("the yaw of {name}"), zone.yaw, -1e6..=1e6)?;
        // An infinite height is allowed.
        let height = zone.height;
        require_within(
            &format!("the height of {name}"),
            height.clamp(-1e6, 1e6),
            0.0..=1e6,
        )
    })
}

pub(crate) fn validate_links(links: &[Link]) -> Result<(), BakeError> {
    let count = links.len() as f64;
    require_within("the number of links", count, 0.0..=MAX_LINKS as f64)?;
    links.iter().try_for_each(|link| {
        let name = format!("link {:?}", link.name);
        require_point(&name, link.from).and_then(|()| require_point(&name, link.to))
    })
}

pub(crate) fn validate_obstacles(obstacles: &[Obstacle]) -> Result<(), BakeError> {
    let (count, limit) = (obstacles.len() as f64, Obstacle::MAX_COUNT as f64);
    require_within("the number of obstacles", count, 0.0..=limit)?;
    Ok(obstacles.iter().try_for_each(Obstacle::validate)?)
}

fn require_point(name: &str, point: DVec3) -> Result<(), BakeError> {
    let field = format!("a coordinate of {name}");
    let mut coordinates = point.to_array().into_iter();
    coordinates.try_for_each(|c| require_within(&field, c, -MAX_COORDINATE..=MAX_COORDINATE))
}

fn validate_source(Source { scale, agent, .. }: &Source) -> Result<(), BakeError> {
    require_within("scale", *scale, 1e-6..=1e6)?;
    validate_agent(*agent)
}

pub(crate) fn validate_agent(agent: Agent) -> Result<(), BakeError> {
    require_within("the agent's radius", agent.radius, 0.0..=10.0)?;
    require_within("the agent's height", agent.height, 0.1..=20.0)?;
    require_within("the agent's climb", agent.climb, 0.0..=10.0)?;
    require_within("the agent's slope in radians", agent.slope, 0.0..=FRAC_PI_2)
}

/// A variant's name becomes part of a file's, on systems that may ignore case.
fn validate_variants(variants: &[Variant]) -> Result<(), BakeError> {
    let mut taken = HashSet::new();
    for Variant { name, .. } in variants {
        let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
        let allowed = if name.is_empty() || name.len() > 100 || !name.chars().all(is_plain) {
            "1 to 100 letters, digits, `-` and `_`"
        } else if !taken.insert(name.to_lowercase()) {
            "unlike every other variant's"
        } else {
            continue;
        };
        return Err(BakeError::InvalidDesign {
            field: "a variant's name".to_owned(),
            found: format!("{:?}", name.chars().take(100).collect::<String>()),
            allowed: allowed.to_owned(),
        });
    }
    Ok(())
}
