use std::path::Path;
use std::sync::Arc;

use glam::{DVec2, DVec3};
use redirect_files::{
    FileError, MAX_TEXT_BYTES, check_version, decode_text, parse_ron, read_text, to_ron_with_depth,
    write_atomic,
};
use serde::{Deserialize, Serialize};

use super::fingerprint::Fingerprint;
use crate::design::{
    validate_agent, validate_links, validate_obstacles, validate_zones, version_for,
};
use crate::error::Flaw;
use crate::surface::Surface;
use crate::{
    Agent, Bake, Design, DesignTarget, Link, Location, NoResetZone, NodeId, Obstacle, Repair,
    Skeleton, TriangleId, VertexId, WalkableMesh, Warning,
};

/// Version 2 adds no-reset zones. Version 3 adds pieces, links, obstacles, the agent and zones that
/// are boxes. A bake is written in the lowest version that holds it.
const VERSION: u32 = 3;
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
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    links: Vec<Link>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    obstacles: Vec<Obstacle>,
    /// The radius and the height, unless they are the defaults.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    agent: Option<[f64; 2]>,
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

    /// The text of the bake's file. Equal bakes give equal text. Carved holes are not written.
    pub fn to_ron(&self) -> String {
        let text = to_ron_with_depth(&BakeFile::of(self.uncarved()), 2);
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
        let agent = Some(bake.agent).filter(|&agent| agent != Agent::default());
        let is_link = |warning: &Warning| matches!(warning, Warning::UnreachableLink(_));
        let is_static = mesh.pieces() == 1
            && bake.links.is_empty()
            && bake.obstacles.is_empty()
            && agent.is_none()
            && !bake.warnings.iter().any(is_link);
        let mut file = Self {
            version: version_for(is_static, &bake.no_reset_zones),
            checksum: String::new(),
            navmesh: bake.navmesh_fingerprint.clone(),
            design: bake.design_fingerprint.clone(),
            warnings: bake.warnings.clone(),
            repairs: bake.repairs.clone(),
            targets: bake.targets.clone(),
            no_reset_zones: bake.no_reset_zones.clone(),
            links: bake.links.clone(),
            obstacles: bake.obstacles.clone(),
            agent: agent.map(|agent| [agent.radius, agent.height]),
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
                Warning::UnreachableLink(link) => sum.links(std::slice::from_ref(link)),
            }
        }
        for repair in &self.repairs {
            sum.word(repair.kind as u64);
            sum.word(repair.count as u64);
            sum.points(&repair.places);
        }
        sum.targets(&self.targets);
        sum.zones(&self.no_reset_zones);
        sum.links(&self.links);
        sum.obstacles(&self.obstacles);
        sum.numbers(self.agent.into_iter().flatten());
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
        let mut agent = Agent::default();
        [agent.radius, agent.height] = self.agent.unwrap_or([agent.radius, agent.height]);
        let mut targets = self.targets.iter();
        targets
            .try_for_each(DesignTarget::validate)
            .and_then(|()| validate_zones(&self.no_reset_zones))
            .and_then(|()| validate_links(&self.links))
            .and_then(|()| validate_obstacles(&self.obstacles))
            .and_then(|()| validate_agent(agent))
            .map_err(|error| error.to_string())?;
        Ok(Bake {
            mesh: Arc::new(mesh),
            skeleton,
            uncarved: None,
            carved: Vec::new(),
            agent,
            links: self.links,
            obstacles: self.obstacles,
            targets: self.targets,
            no_reset_zones: self.no_reset_zones,
            repairs: self.repairs,
            warnings: self.warnings,
            navmesh_fingerprint: self.navmesh,
            design_fingerprint: self.design,
        })
    }
}
