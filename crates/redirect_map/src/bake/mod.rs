//! The result of baking a level, with its file and its picture.

mod file;
mod fingerprint;
mod svg;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use glam::Vec3Swizzles;

use crate::outline::{Outlined, outline};
use crate::progress::Progress;
use crate::{
    BakeError, Design, DesignTarget, NoResetZone, RawNavmesh, Repair, Skeleton, Stage,
    WalkableMesh, Warning,
};
use fingerprint::Fingerprint;

/// Metres on the plan, and in height, that a target is moved to reach the floor. A picture on a
/// wall is above the floor and, as a navmesh keeps its distance from walls, beside it.
const TARGET_REACH: (f64, f64) = (1.0, 2.0);

/// Everything that prediction needs to know about a level, worked out ahead of time.
#[derive(Clone, Debug)]
pub struct Bake {
    mesh: WalkableMesh,
    skeleton: Skeleton,
    targets: Vec<DesignTarget>,
    no_reset_zones: Vec<NoResetZone>,
    repairs: Vec<Repair>,
    warnings: Vec<Warning>,
    navmesh_fingerprint: String,
    design_fingerprint: String,
}

impl Bake {
    /// Repairs a navmesh, and bakes the piece that holds the design's seed.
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
            mesh,
            repairs,
            hint,
        } = outline(raw, design, progress)?;

        progress.begin(Stage::Skeleton)?;
        let skeleton = Skeleton::trace(&mesh, settings, progress)?;

        progress.begin(Stage::Targets)?;
        let mut warnings = Vec::from_iter(hint.map(Warning::Misread));
        let mut targets = Vec::new();
        for target in &design.targets {
            match on_floor(&mesh, target) {
                Some(target) => targets.push(target),
                None => warnings.push(Warning::UnreachableTarget(target.clone())),
            }
        }
        Ok(Self {
            mesh,
            skeleton,
            targets,
            no_reset_zones: design.no_reset_zones.clone(),
            repairs,
            warnings,
            navmesh_fingerprint: Fingerprint::of_navmesh(raw),
            design_fingerprint: Fingerprint::of_design(design),
        })
    }

    /// Whether the navmesh or the design differs from the one that was baked. If one piece of a
    /// generated navmesh was baked alone, the others do not count unless they change the floor.
    pub fn is_stale(&self, raw: &RawNavmesh, design: &Design) -> bool {
        let holds_the_piece = || {
            !design.source.navmesh
                && Fingerprint::of_parts(raw).any(|part| part == self.navmesh_fingerprint)
                && WalkableMesh::build(raw, design)
                    .is_ok_and(|m| m.vertices() == self.mesh.vertices())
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

    /// The designer's places without resets.
    pub fn no_reset_zones(&self) -> &[NoResetZone] {
        &self.no_reset_zones
    }

    /// What was wrong with the navmesh, and where.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// What the designer should look at: targets that were left out, and doubtful units.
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

fn on_floor(mesh: &WalkableMesh, target: &DesignTarget) -> Option<DesignTarget> {
    let wanted = target.position;
    let position = mesh.point(mesh.locate(wanted.xz(), Some(wanted.y))?);
    let (offset, (across, up)) = (position - wanted, TARGET_REACH);
    (offset.xz().length() <= across && offset.y.abs() <= up).then(|| DesignTarget {
        position,
        ..target.clone()
    })
}
