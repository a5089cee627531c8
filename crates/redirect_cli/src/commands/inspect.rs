//! `redirect inspect`: what a bake holds.

use std::path::PathBuf;

use glam::DVec3;
use redirect_map::{Bake, SkeletonNode};
use serde_json::json;

use crate::level::load_bake;
use crate::{Error, output};

#[derive(clap::Args)]
pub struct Args {
    /// A file that `redirect bake` saved
    bake: PathBuf,
    /// Print the mesh and the skeleton as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Result<(), Error> {
    let bake = load_bake(&args.bake)?;
    if args.json {
        return output::json_line(&as_json(&bake));
    }
    output::line(summary(&bake))?;
    for target in bake.targets() {
        let (name, position, weight) = (&target.name, target.position, target.weight);
        output::line(format_args!(
            "target: {name} at {position:.2}, weight {weight}"
        ))?;
    }
    for link in bake.links() {
        let (name, from, to) = (&link.name, link.from, link.to);
        let kind = format!("{:?}", link.kind).to_lowercase();
        let way = if link.one_way { ", one way" } else { "" };
        output::line(format_args!(
            "link: {name} from {from:.2} to {to:.2}, {kind}{way}"
        ))?;
    }
    for obstacle in bake.obstacles() {
        let (name, position) = (&obstacle.name, obstacle.position);
        let state = format!("{:?}", obstacle.state).to_lowercase();
        output::line(format_args!("obstacle: {name} at {position:.2}, {state}"))?;
    }
    for repair in bake.repairs() {
        output::line(format_args!("repaired: {repair}"))?;
    }
    for warning in bake.warnings() {
        output::line(format_args!("warning: {warning}"))?;
    }
    Ok(())
}

/// A bake's size in one line.
pub fn summary(bake: &Bake) -> String {
    let mesh = bake.mesh();
    let pieces = match mesh.pieces() {
        1 => String::new(),
        count => format!(" in {count} pieces"),
    };
    format!(
        "area {:.1} m²{pieces}, vertices {}, triangles {}, holes {}, skeleton edges {}, targets {}",
        mesh.area(),
        mesh.vertices().len(),
        mesh.triangles().len(),
        mesh.holes(),
        bake.skeleton().edges().len(),
        bake.targets().len(),
    )
}

fn as_json(bake: &Bake) -> serde_json::Value {
    let (mesh, skeleton) = (bake.mesh(), bake.skeleton());
    let on_triangle = |node: &SkeletonNode| -> DVec3 {
        node.point.with_y(mesh.triangle_height_at(node.location))
    };
    let nodes: Vec<_> = skeleton.nodes().iter().map(on_triangle).collect();
    let edges: Vec<_> = skeleton.edges().iter().map(|edge| edge.nodes).collect();
    json!({
        "vertices": mesh.vertices(),
        "triangles": mesh.triangles(),
        "skeleton": { "nodes": nodes, "edges": edges },
        "targets": bake.targets(),
        "links": bake.links(),
        "obstacles": bake.obstacles(),
        "repairs": bake.repairs(),
    })
}
