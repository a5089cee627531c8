//! Paints the navmesh's pieces and the heat map on the floor.

use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::light::{NotShadowCaster, NotShadowReceiver};
use bevy::mesh::PrimitiveTopology;
use bevy::prelude::*;

use super::baking::Baking;
use super::check::{Check, Findings};
use super::navmesh::{Navmesh, NavmeshState};
use super::pointer::Pointer;
use super::view::View;
use super::workflow::{EditorOwned, LAYER, Stage, Step, Workflow};
use crate::draw::palette;

pub(super) fn plugin(app: &mut App) {
    let (pieces, heat) = (true, true);
    app.insert_resource(FloorLayers { pieces, heat })
        .add_systems(Update, choose.pipe(paint).in_set(Stage::Show));
}

const PIECE_COLOURS: [Color; 7] = [
    palette::PURPLE,
    palette::ORANGE,
    palette::GREEN,
    palette::SKY,
    palette::YELLOW,
    palette::BLUE,
    palette::VERMILION,
];

pub(super) fn piece_colour(piece: usize) -> Color {
    // The largest piece shares its colour with no other.
    PIECE_COLOURS[piece
        .checked_sub(1)
        .map_or(0, |rest| 1 + rest % (PIECE_COLOURS.len() - 1))]
}

#[derive(Resource)]
pub(super) struct FloorLayers {
    pub pieces: bool,
    pub heat: bool,
}

/// Equal only to itself, which is quick to tell.
struct ByAddress<T>(Arc<T>);

impl<T> PartialEq for ByAddress<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// What is painted.
#[derive(Component, PartialEq)]
struct Painting {
    navmesh: Option<ByAddress<Navmesh>>,
    /// The pieces that get baked, or none to show all alike.
    kept: Vec<usize>,
    hovered: Option<usize>,
    is_faint: bool,
    heat: Option<ByAddress<Findings>>,
}

fn choose(
    (flow, layers, pointer): (Res<Workflow>, Res<FloorLayers>, Res<Pointer>),
    (state, baking, check): (Res<NavmeshState>, Res<Baking>, Res<Check>),
) -> Painting {
    let step = flow.step;
    let heat = (check.findings.clone()).filter(|_| layers.heat && step == Step::Try);
    let navmesh = (state.current.clone()).filter(|_| layers.pieces && heat.is_none());
    let hover = pointer.hover.filter(|_| step == Step::Seed);
    Painting {
        navmesh: navmesh.map(ByAddress),
        kept: match step {
            Step::Navmesh => Vec::new(),
            _ => state.kept.clone(),
        },
        hovered: hover.map(|pick| pick.piece),
        is_faint: matches!(step, Step::Bake | Step::Try) && baking.bake().is_some(),
        heat: heat.map(ByAddress),
    }
}

impl Painting {
    fn opacity(&self, piece: usize) -> f32 {
        let is_chosen = self.kept.is_empty() || self.kept.contains(&piece);
        match (self.is_faint, is_chosen) {
            _ if self.hovered == Some(piece) => 0.95,
            (true, true) => 0.08,
            (true, false) => 0.0,
            (false, true) => 0.8,
            (false, false) => 0.3,
        }
    }
}

fn paint(
    In(wanted): In<Painting>,
    mut commands: Commands,
    view: Res<View>,
    painted: Query<(Entity, &Painting)>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut material: Local<Option<Handle<StandardMaterial>>>,
) {
    match painted.single() {
        Ok((_, painting)) if *painting == wanted => return,
        Ok((old, _)) => commands.entity(old).despawn(),
        Err(_) => {}
    }
    let (low, high) = view.extent;
    let mut corners: Vec<(Vec3, Color)> = Vec::new();
    for (piece, face) in wanted.navmesh.iter().flat_map(|navmesh| navmesh.0.faces()) {
        let colour = piece_colour(piece).with_alpha(wanted.opacity(piece));
        corners.extend(face.map(|corner| {
            // Lower floors are darker, which tells storeys apart.
            let depth = (high.y - corner.y as f32) / (high.y - low.y).max(6.0);
            let shaded = colour.mix(&Color::BLACK.with_alpha(colour.alpha()), 0.5 * depth);
            (corner.as_vec3() + Vec3::Y * 0.04, shaded)
        }));
    }
    for tile in wanted.heat.iter().flat_map(|findings| &findings.0.tiles) {
        let (centre, half) = (tile.centre + Vec3::Y * 0.12, tile.size / 2.0);
        let square = [(-1, -1), (-1, 1), (1, 1), (-1, -1), (1, 1), (1, -1)];
        let square = square.map(|(x, z)| centre + IVec3::new(x, 0, z).as_vec3() * half);
        corners.extend(square.map(|corner| (corner, tile.colour.with_alpha(0.85))));
    }
    let mut painting = commands.spawn((EditorOwned, wanted));
    if corners.is_empty() {
        return;
    }
    let (positions, colours): (Vec<_>, Vec<_>) = corners
        .into_iter()
        .map(|(corner, colour)| (corner, colour.to_linear().to_f32_array()))
        .unzip();
    let mesh = Mesh::new(PrimitiveTopology::TriangleList, default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, vec![Vec3::Y; positions.len()])
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colours);
    let material = material.get_or_insert_with(|| {
        materials.add(StandardMaterial {
            unlit: true,
            alpha_mode: AlphaMode::Blend,
            cull_mode: None,
            fog_enabled: false,
            ..default()
        })
    });
    let shape = (Mesh3d(meshes.add(mesh)), MeshMaterial3d(material.clone()));
    let layer = RenderLayers::layer(LAYER);
    painting.insert((shape, layer, NotShadowCaster, NotShadowReceiver));
}
