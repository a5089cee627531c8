use std::path::Path;

use glam::{DVec2, DVec3};
use redirect_files::{
    FileError, MAX_TEXT_BYTES, check_version, decode_text, parse_ron, read_text, to_ron_with_depth,
    write_atomic,
};
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use crate::design::validate_zones;
use crate::error::Flaw;
use crate::surface::Surface;
use crate::{
    Bake, Design, DesignTarget, Location, NoResetZone, NodeId, Repair, Skeleton, TriangleId,
    VertexId, WalkableMesh, Warning,
};

/// Version 2 adds no-reset zones. A bake without any is written as version 1.
const VERSION: u32 = 2;
const HEADING: &str =
    "// Baked for redirected walking. Do not edit: change the design and bake again.\n";

/// Only what cannot be derived is stored, so there is little that could disagree.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Bake", deny_unknown_fields)]
struct BakeFile {
    version: u32,
    checksum: String,
    navmesh: String,
    design: String,
    warnings: Vec<Warning>,
    repairs: Vec<Repair>,
    targets: Vec<DesignTarget>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    no_reset_zones: Vec<NoResetZone>,
    vertices: Vec<DVec3>,
    triangles: Vec<[u32; 3]>,
    nodes: Vec<(u32, DVec2)>,
    edges: Vec<[u32; 2]>,
    surface_vertices: Vec<DVec3>,
    surface_triangles: Vec<[u32; 3]>,
    surface_under: Vec<Vec<u32>>,
}

impl Bake {
    /// Reads a `NAME.bake.ron`, and checks all of it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::parse(&read_text(&path)?, path.as_ref())
    }

    /// Reads the content of a bake's file, and checks all of it. `name` is for messages.
    pub fn from_bytes(bytes: &[u8], name: impl AsRef<Path>) -> Result<Self, FileError> {
        require_size(bytes.len(), name.as_ref())?;
        Self::parse(&decode_text(bytes, &name)?, name.as_ref())
    }

    fn parse(text: &str, name: &Path) -> Result<Self, FileError> {
        check_version(text, name, VERSION)?;
        let file: BakeFile = parse_ron(text, name).map_err(|error| {
            let problem = "this is a design; give the NAME.bake.ron that `redirect bake` writes";
            match Design::parse(text, name) {
                Ok(_) => FileError::invalid(name, problem),
                Err(_) => error,
            }
        })?;
        let is_intact = file.checksum == file.checksum();
        // A flaw says more than the checksum does, so it is looked for first.
        let problem = match file.into_bake() {
            Ok(bake) if is_intact => return Ok(bake),
            Ok(_) => "the checksum does not match".to_owned(),
            Err(problem) => problem,
        };
        let problem = format!("{problem}, so the bake was edited or damaged; bake the level again");
        Err(FileError::invalid(name, problem))
    }

    /// The text of the bake's file. Equal bakes give equal text.
    pub fn to_ron(&self) -> String {
        let text = to_ron_with_depth(&BakeFile::of(self), 2);
        HEADING.to_owned() + &text.expect("numbers, strings and lists all have a form in RON")
    }

    /// Replaces the file atomically. A bake too large to be loaded again is refused.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        let text = self.to_ron();
        require_size(text.len(), path.as_ref())?;
        write_atomic(path, text.as_bytes())
    }
}

fn require_size(bytes: usize, name: &Path) -> Result<(), FileError> {
    if bytes as u64 <= MAX_TEXT_BYTES {
        return Ok(());
    }
    Err(FileError::TooLarge {
        file: name.to_owned(),
        limit: MAX_TEXT_BYTES,
    })
}

impl BakeFile {
    fn of(bake: &Bake) -> Self {
        let (mesh, surface) = (&bake.mesh, bake.mesh.surface());
        let triangles = mesh.triangles().iter();
        let nodes = bake.skeleton.nodes().iter().map(|node| node.location);
        let edges = bake.skeleton.edges().iter();
        let mut file = Self {
            version: if bake.no_reset_zones.is_empty() {
                1
            } else {
                VERSION
            },
            checksum: String::new(),
            navmesh: bake.navmesh_fingerprint.clone(),
            design: bake.design_fingerprint.clone(),
            warnings: bake.warnings.clone(),
            repairs: bake.repairs.clone(),
            targets: bake.targets.clone(),
            no_reset_zones: bake.no_reset_zones.clone(),
            vertices: mesh.vertices().to_vec(),
            triangles: triangles.map(|t| t.map(|v| v.index() as u32)).collect(),
            nodes: nodes
                .map(|n| (n.triangle.index() as u32, n.position))
                .collect(),
            edges: edges.map(|e| e.nodes.map(|n| n.index() as u32)).collect(),
            surface_vertices: surface.vertices.clone(),
            surface_triangles: surface.triangles.clone(),
            surface_under: surface.under.clone(),
        };
        file.checksum = file.checksum();
        file
    }

    /// Covers the values and not the text, so line endings and encodings may change.
    fn checksum(&self) -> String {
        let mut sum = Fingerprint::new();
        sum.text(&self.navmesh);
        sum.text(&self.design);
        for warning in &self.warnings {
            match warning {
                Warning::Misread(hint) => sum.word(*hint as u64),
                Warning::UnreachableTarget(target) => sum.targets(std::slice::from_ref(target)),
            }
        }
        for repair in &self.repairs {
            sum.word(repair.kind as u64);
            sum.word(repair.count as u64);
            sum.points(&repair.places);
        }
        sum.targets(&self.targets);
        sum.zones(&self.no_reset_zones);
        sum.points(&self.vertices);
        sum.lists(&self.triangles);
        for &(triangle, position) in &self.nodes {
            sum.word(triangle.into());
            sum.numbers(position.to_array());
        }
        sum.lists(&self.edges);
        sum.points(&self.surface_vertices);
        sum.lists(&self.surface_triangles);
        sum.lists(&self.surface_under);
        sum.finish()
    }

    fn into_bake(self) -> Result<Bake, String> {
        let problem = |flaw: Flaw| flaw.problem;
        let surface = Surface {
            vertices: self.surface_vertices,
            triangles: self.surface_triangles,
            under: self.surface_under,
            ..Surface::default()
        };
        let triangles = self.triangles.iter();
        let triangles = triangles.map(|t| t.map(|v| VertexId::new(v as usize)));
        let mesh =
            WalkableMesh::new(self.vertices, triangles.collect(), surface).map_err(problem)?;
        let locations = self.nodes.iter().map(|&(triangle, position)| Location {
            triangle: TriangleId::new(triangle as usize),
            position,
        });
        let edges = self.edges.iter();
        let edges: Vec<_> = edges.map(|e| e.map(|n| NodeId::new(n as usize))).collect();
        let skeleton = Skeleton::new(&mesh, &Vec::from_iter(locations), &edges).map_err(problem)?;
        let mut targets = self.targets.iter();
        targets
            .try_for_each(DesignTarget::validate)
            .and_then(|()| validate_zones(&self.no_reset_zones))
            .map_err(|error| error.to_string())?;
        Ok(Bake {
            mesh,
            skeleton,
            targets: self.targets,
            no_reset_zones: self.no_reset_zones,
            repairs: self.repairs,
            warnings: self.warnings,
            navmesh_fingerprint: self.navmesh,
            design_fingerprint: self.design,
        })
    }
}
