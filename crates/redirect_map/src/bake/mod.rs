//! The result of baking a level, with its file and its picture.

mod file;
mod fingerprint;
mod joining;
mod svg;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{DVec3, Vec3Swizzles};

use crate::design::validate_links;
use crate::outline::{Outlined, outline};
use crate::progress::Progress;
use crate::{
    Agent, BakeError, Design, DesignTarget, Link, NoResetZone, Obstacle, RawNavmesh, Repair,
    Skeleton, Stage, WalkableMesh, Warning,
};
use fingerprint::Fingerprint;
pub(crate) use joining::join_meshes;
use joining::join_skeletons;

/// Metres on the plan, and in height, that a target or a link's end is moved to reach the floor. A picture on a
/// wall is above the floor and, as a navmesh keeps its distance from walls, beside it.
const TARGET_REACH: (f64, f64) = (1.0, 2.0);

/// Everything that prediction needs to know about a level, worked out ahead of time.
#[derive(Clone, Debug)]
pub struct Bake {
    pub(crate) mesh: Arc<WalkableMesh>,
    pub(crate) skeleton: Skeleton,
    /// Set if obstacles were carved into it.
    pub(crate) uncarved: Option<Arc<Bake>>,
    pub(crate) carved: Vec<Obstacle>,
    agent: Agent,
    links: Vec<Link>,
    obstacles: Vec<Obstacle>,
    targets: Vec<DesignTarget>,
    no_reset_zones: Vec<NoResetZone>,
    repairs: Vec<Repair>,
    warnings: Vec<Warning>,
    navmesh_fingerprint: String,
    design_fingerprint: String,
}

impl Bake {
    /// Repairs a navmesh, and bakes the pieces that the design keeps.
    pub fn build(raw: &RawNavmesh, design: &Design) -> Result<Self, BakeError> {
        Self::build_with(raw, design, &mut |_| ControlFlow::Continue(()))
    }

    /// Like [`build`](Self::build), and calls `progress` as each stage starts and many
    /// times a second within it. `Break` ends the bake with [`BakeError::Cancelled`].
    pub fn build_with(
        raw: &RawNavmesh,
        design: &Design,
        progress: &mut dyn FnMut(Stage) -> ControlFlow<()>,
    ) -> Result<Self, BakeError> {
        let (settings, progress) = (
            &design.settings,
            &mut Progress::new(raw.faces.len(), progress),
        );
        let Outlined {
            pieces,
            repairs,
            hint,
        } = outline(raw, design, progress)?;

        progress.begin(Stage::Skeleton)?;
        let trace = |piece| Skeleton::trace(piece, settings, progress);
        let skeletons = pieces.iter().map(trace).collect::<Result<_, _>>()?;
        let mesh = join_meshes(&pieces)?;
        let skeleton = join_skeletons(&mesh, &pieces, skeletons)?;

        progress.begin(Stage::Targets)?;
        let mut warnings = Vec::from_iter(hint.map(Warning::Misread));
        let mut targets = Vec::new();
        for target in &design.targets {
            match on_floor(&mesh, target.position) {
                Some(position) => targets.push(DesignTarget {
                    position,
                    ..target.clone()
                }),
                None => warnings.push(Warning::UnreachableTarget(target.clone())),
            }
        }
        let mut bake = Self {
            mesh: Arc::new(mesh),
            skeleton,
            uncarved: None,
            carved: Vec::new(),
            agent: Agent {
                radius: design.source.agent.radius,
                height: design.source.agent.height,
                ..Agent::default()
            },
            links: Vec::new(),
            obstacles: design.obstacles.clone(),
            targets,
            no_reset_zones: design.no_reset_zones.clone(),
            repairs,
            warnings,
            navmesh_fingerprint: Fingerprint::of_navmesh(raw),
            design_fingerprint: Fingerprint::of_design(design),
        };
        bake.place_links(&design.links);
        Ok(bake)
    }

    /// The uncarved level with other links, for a game that makes them as it runs. One with an end
    /// off the floor is left out, with a [warning](Self::warnings). It copies the skeleton.
    ///
    /// # Errors
    /// There are more than 256 links, or a coordinate is out of range.
    pub fn with_links(&self, links: &[Link]) -> Result<Self, BakeError> {
        validate_links(links)?;
        let mut bake = self.uncarved().clone();
        bake.links.clear();
        (bake.warnings).retain(|warning| !matches!(warning, Warning::UnreachableLink(_)));
        bake.place_links(links);
        Ok(bake)
    }

    fn place_links(&mut self, links: &[Link]) {
        for link in links.iter().cloned() {
            match on_floor(&self.mesh, link.from).zip(on_floor(&self.mesh, link.to)) {
                Some((from, to)) => self.links.push(Link { from, to, ..link }),
                None => self.warnings.push(Warning::UnreachableLink(link)),
            }
        }
    }

    /// Whether the navmesh or the design differs from the one that was baked. If some pieces of a
    /// generated navmesh were baked alone, the others do not count unless they change the floor.
    pub fn is_stale(&self, raw: &RawNavmesh, design: &Design) -> bool {
        let holds_the_piece = || {
            !design.source.navmesh
                && (design.keeps_more_pieces()
                    || Fingerprint::of_parts(raw).any(|part| part == self.navmesh_fingerprint))
                && WalkableMesh::build(raw, design)
                    .is_ok_and(|m| m.vertices() == self.mesh.uncarved().vertices())
        };
        !self.has_design(design)
            || self.navmesh_fingerprint != Fingerprint::of_navmesh(raw) && !holds_the_piece()
    }

    /// Whether this design was baked. Unlike [`is_stale`](Self::is_stale), it needs no navmesh.
    pub fn has_design(&self, design: &Design) -> bool {
        self.design_fingerprint == Fingerprint::of_design(design)
    }

    /// Where a person can walk.
    pub fn mesh(&self) -> &WalkableMesh {
        &self.mesh
    }

    /// The ways that people take through the mesh.
    pub fn skeleton(&self) -> &Skeleton {
        &self.skeleton
    }

    /// The designer's targets that can be reached, each moved onto the floor of the mesh.
    pub fn targets(&self) -> &[DesignTarget] {
        &self.targets
    }

    /// The designer's links that can be reached, with their ends moved onto the floor of the mesh.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The designer's doors and other obstacles. They block nothing until they are
    /// [carved](crate::Carver).
    pub fn obstacles(&self) -> &[Obstacle] {
        &self.obstacles
    }

    /// The person whom obstacles block. Only the radius and the height are the design's, and a
    /// file from before format version 3 has the defaults.
    pub fn agent(&self) -> Agent {
        self.agent
    }

    /// The designer's places without resets.
    pub fn no_reset_zones(&self) -> &[NoResetZone] {
        &self.no_reset_zones
    }

    /// What was wrong with the navmesh, and where.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// What the designer should look at: targets and links that were left out, and doubtful units.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Where a level's bake lies: `NAME.bake.ron`, or `NAME.VARIANT.bake.ron`, beside `NAME.glb`.
    pub fn path_beside(level: impl AsRef<Path>, variant: Option<&str>) -> PathBuf {
        level.as_ref().with_extension(match variant {
            Some(variant) => format!("{variant}.bake.ron"),
            None => "bake.ron".to_owned(),
        })
    }
}

fn on_floor(mesh: &WalkableMesh, wanted: DVec3) -> Option<DVec3> {
    let position = mesh.point(mesh.locate(wanted.xz(), Some(wanted.y))?);
    let (offset, (across, up)) = (position - wanted, TARGET_REACH);
    (offset.xz().length() <= across && offset.y.abs() <= up).then_some(position)
}
