//! Turns the canvas into meshes, and shows each to its own player's cameras alone.

use std::any::TypeId;

use bevy::camera::visibility::{
    NoFrustumCulling, RenderLayers, SetViewVisibility, VisibleEntities,
};
use bevy::prelude::*;

use super::canvas::{Canvas, Layer};
use super::ink::Ink;
use super::strokes::Strokes;
use crate::{ExcludeMeshFromNavmesh, PromptViewer, Steering};

/// The entity of a sheet. It is on no render layer, so Bevy itself shows it to no camera.
#[derive(Component)]
#[require(RenderLayers::none(), NoFrustumCulling, ExcludeMeshFromNavmesh)]
#[require(Name::new("Redirection cue"))]
pub(super) struct Cue {
    user: Entity,
    layer: Layer,
    strokes: Strokes,
    ink: AssetId<Ink>,
}

pub(super) fn present(
    mut commands: Commands,
    mut canvas: ResMut<Canvas>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut cues: Query<(Entity, &mut Cue, &Mesh3d, &mut Transform)>,
) {
    let sheets = &mut canvas.sheets;
    sheets.retain(|sheet| sheet.place.affine().is_finite());
    for (entity, mut cue, mesh, mut transform) in &mut cues {
        let key = (cue.user, cue.layer, cue.ink);
        let own = sheets
            .iter()
            .position(|sheet| (sheet.user, sheet.layer, sheet.ink.id()) == key);
        let Some(sheet) = own.map(|index| sheets.remove(index)) else {
            commands.entity(entity).despawn();
            continue;
        };
        transform.set_if_neq(sheet.place.compute_transform());
        if cue.strokes != sheet.strokes {
            _ = meshes.insert(mesh, sheet.strokes.to_mesh());
            cue.strokes = sheet.strokes;
        }
    }
    for sheet in sheets.drain(..) {
        let mesh = Mesh3d(meshes.add(sheet.strokes.to_mesh()));
        let cue = Cue {
            user: sheet.user,
            layer: sheet.layer,
            strokes: sheet.strokes,
            ink: sheet.ink.id(),
        };
        let transform = sheet.place.compute_transform();
        commands.spawn((cue, mesh, MeshMaterial3d(sheet.ink), transform));
    }
}

pub(super) fn reveal(
    mut cameras: Query<
        (Entity, &Camera, Option<&PromptViewer>, &mut VisibleEntities),
        With<Camera3d>,
    >,
    mut cues: Query<(Entity, &Cue, &mut ViewVisibility)>,
    users: Query<Entity, With<Steering>>,
    parents: Query<&ChildOf>,
) {
    let owner = |camera| {
        let mut line = std::iter::once(camera).chain(parents.iter_ancestors(camera));
        line.find(|&entity| users.contains(entity))
    };
    // A game with one user may move its camera by itself.
    let is_unseen = |&user: &Entity| {
        cameras
            .iter()
            .all(|(camera, ..)| owner(camera) != Some(user))
    };
    let sole = users.single().ok().filter(is_unseen);
    for (entity, camera, viewer, mut visible) in &mut cameras {
        let user = viewer.map(|viewer| viewer.user).or(owner(entity)).or(sole);
        let meshes = visible.get_mut(TypeId::of::<Mesh3d>());
        for (sheet, cue, mut visibility) in &mut cues {
            if camera.is_active && user == Some(cue.user) {
                visibility.set_visible();
                // Bevy compares this list with the last frame's, and needs it sorted.
                if let Err(index) = meshes.binary_search(&sheet) {
                    meshes.insert(index, sheet);
                }
            }
        }
    }
}
