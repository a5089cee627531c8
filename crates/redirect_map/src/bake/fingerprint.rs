use glam::DVec3;

use crate::{Design, DesignTarget, Generator, Link, NoResetZone, Obstacle, RawNavmesh, Shape};

/// A 64-bit hash that is the same on every system and in every release. It notices accidents,
/// and is no defence against forgery.
pub(super) struct Fingerprint(u64);

impl Fingerprint {
    pub fn new() -> Self {
        Self(0xCBF2_9CE4_8422_2325)
    }

    pub fn of_navmesh(raw: &RawNavmesh) -> String {
        let mut print = Self::new();
        print.points(&raw.vertices);
        print.lists(&raw.faces);
        print.finish()
    }

    /// That of each navmesh that this one could have been put together from, end to end.
    pub fn of_parts(raw: &RawNavmesh) -> impl Iterator<Item = String> {
        // The least vertex that any face from each one on uses.
        let mut least = vec![u32::MAX; raw.faces.len() + 1];
        for (index, face) in raw.faces.iter().enumerate().rev() {
            least[index] = face.iter().copied().fold(least[index + 1], u32::min);
        }
        let (mut first, mut most) = (0, 0);
        (0..raw.faces.len()).filter_map(move |last| {
            most = raw.faces[last].iter().copied().fold(most, u32::max);
            let (start, is_end) = (least[first], most < least[last + 1]);
            let faces = &raw.faces[is_end.then(|| std::mem::replace(&mut first, last + 1))?..=last];
            let faces = faces
                .iter()
                .map(|face| face.iter().map(|v| v - start).collect());
            let vertices = raw.vertices.get(start as usize..=most as usize)?;
            Some(Self::of_navmesh(&RawNavmesh::new(
                vertices.to_vec(),
                faces.collect(),
            )))
        })
    }

    /// Variants are left out: what one hides shows in its navmesh.
    pub fn of_design(design: &Design) -> String {
        let (settings, source) = (&design.settings, &design.source);
        let agent = source.agent;
        let mut print = Self::new();
        print.points(design.seed.as_slice());
        print.targets(&design.targets);
        print.numbers(settings.numbers().map(|(_, value, _)| value));
        print.numbers([
            source.scale,
            agent.radius,
            agent.height,
            agent.climb,
            agent.slope,
        ]);
        print.text(source.node.as_deref().unwrap_or(""));
        for flag in [settings.exact, source.navmesh, source.z_up] {
            print.word(flag.into());
        }
        // A design that names no generator keeps its hash whichever is the default. The navmesh's
        // hash tells the two apart.
        print.word((source.generator == Generator::Oxidized).into());
        source.exclude.iter().for_each(|name| print.text(name));
        print.zones(&design.no_reset_zones);
        if design.keeps_more_pieces() {
            print.points(&design.more_seeds);
            print.numbers(design.keep_area);
        }
        print.links(&design.links);
        print.obstacles(&design.obstacles);
        print.finish()
    }

    pub fn word(&mut self, word: u64) {
        let mixed = (self.0 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 = mixed ^ (mixed >> 32);
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = f64>) {
        for number in numbers {
            // Adding zero turns −0 into 0.
            self.word((number + 0.0).to_bits());
        }
    }

    pub fn text(&mut self, text: &str) {
        self.word(text.len() as u64);
        text.bytes().for_each(|byte| self.word(byte.into()));
    }

    pub fn points(&mut self, points: &[DVec3]) {
        self.word(points.len() as u64);
        self.numbers(points.iter().flat_map(DVec3::to_array));
    }

    pub fn lists(&mut self, lists: &[impl AsRef<[u32]>]) {
        self.word(lists.len() as u64);
        for list in lists.iter().map(AsRef::as_ref) {
            self.word(list.len() as u64);
            list.iter().for_each(|&index| self.word(index.into()));
        }
    }

    pub fn targets(&mut self, targets: &[DesignTarget]) {
        self.word(targets.len() as u64);
        for target in targets {
            self.text(&target.name);
            self.points(&[target.position]);
            self.numbers([target.yaw, target.weight]);
        }
    }

    /// None leave the hash as it was in version 1.
    pub fn zones(&mut self, zones: &[NoResetZone]) {
        for zone in zones {
            self.text(&zone.name);
            self.points(&[zone.position]);
            self.numbers([zone.radius, zone.height]);
            if let Some(size) = zone.size {
                self.numbers([size.x, size.y, zone.yaw]);
            }
        }
    }

    /// None leave the hash as it was in version 2.
    pub fn links(&mut self, links: &[Link]) {
        for link in links {
            self.text(&link.name);
            self.points(&[link.from, link.to]);
            self.word(link.kind as u64);
            self.word(link.one_way.into());
        }
    }

    /// None leave the hash as it was in version 2.
    pub fn obstacles(&mut self, obstacles: &[Obstacle]) {
        for obstacle in obstacles {
            self.text(&obstacle.name);
            self.points(&[obstacle.position]);
            self.numbers([obstacle.yaw, obstacle.height]);
            match obstacle.shape {
                Shape::Box { size } => self.numbers(size.to_array()),
                Shape::Cylinder { radius } => self.numbers([radius]),
            }
            self.word(obstacle.state as u64);
        }
    }

    pub fn finish(self) -> String {
        format!("{:016x}", self.0)
    }
}
