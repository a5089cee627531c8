//! What the editor borrows from the game while it is open, and gives back.

use bevy::camera::RenderTarget;
use bevy::camera::visibility::RenderLayers;
use bevy::picking::PickingSettings;
use bevy::prelude::*;
use bevy::window::{CursorGrabMode, CursorOptions, PrimaryWindow, WindowRef};
use bevy_egui::{EguiGlobalSettings, EguiPlugin, EguiSchedule};
use redirect_import::source_transform;

use super::baking::Baking;
use super::document::Document;
use super::workflow::{EditedScene, Editor, EditorOwned, EditorPass, LAYER, Stage};
use crate::RedirectGizmos;
use crate::draw::overlay::Preview;

pub(super) fn plugin(app: &mut App) {
    if !app.is_plugin_added::<EguiPlugin>() {
        app.add_plugins(EguiPlugin::default());
        // The first camera may be an eye.
        let mut settings = app.world_mut().resource_mut::<EguiGlobalSettings>();
        settings.auto_create_primary_context = false;
    }
    app.add_systems(Update, take_over_or_hand_back.before(Stage::Navmesh))
        .add_systems(Update, show_level.in_set(Stage::Show));
}

/// The game's settings from before the editor opened.
struct Borrowed {
    overlay: (GizmoConfig, RedirectGizmos),
    cursor: Option<CursorOptions>,
    picking: Option<bool>,
}

/// Marks a game's camera that the editor has switched off.
#[derive(Component)]
struct Dormant;

/// Holds the visibility of a node that the variant on show hides.
#[derive(Component)]
struct HiddenByVariant(Visibility);

fn take_over_or_hand_back(
    mut commands: Commands,
    editor: Res<Editor>,
    mut borrowed: Local<Option<Borrowed>>,
    mut cameras: Query<(Entity, &mut Camera, &RenderTarget, Has<Dormant>), Without<EditorOwned>>,
    mut cursor: Option<Single<&mut CursorOptions, With<PrimaryWindow>>>,
    mut picking: Option<ResMut<PickingSettings>>,
    mut gizmos: ResMut<GizmoConfigStore>,
    owned: Query<Entity, With<EditorOwned>>,
    mut hidden: Query<(Entity, &HiddenByVariant, &mut Visibility)>,
) {
    if !editor.is_open && borrowed.is_none() {
        return;
    }
    for (entity, mut camera, target, is_dormant) in &mut cameras {
        let is_on_screen = matches!(target, RenderTarget::Window(WindowRef::Primary));
        if editor.is_open && camera.is_active && is_on_screen {
            camera.is_active = false;
            commands.entity(entity).insert(Dormant);
        } else if !editor.is_open && is_dormant {
            camera.is_active = true;
            commands.entity(entity).remove::<Dormant>();
        }
    }
    let (config, layers) = gizmos.config_mut::<RedirectGizmos>();
    if editor.is_open && borrowed.is_none() {
        *borrowed = Some(Borrowed {
            overlay: (config.clone(), layers.clone()),
            cursor: cursor.as_deref().map(|cursor| (**cursor).clone()),
            picking: picking
                .as_mut()
                .map(|picking| std::mem::take(&mut picking.is_enabled)),
        });
        (config.enabled, config.render_layers) = (true, RenderLayers::layer(LAYER));
        if let Some(cursor) = &mut cursor {
            (cursor.visible, cursor.grab_mode) = (true, CursorGrabMode::None);
        }
        commands.init_resource::<Preview>();
        let camera = Camera {
            order: 1000,
            ..default()
        };
        let layers = RenderLayers::from_layers(&[0, LAYER]);
        let pass = EguiSchedule::new(EditorPass);
        commands.spawn((EditorOwned, Camera3d::default(), camera, layers, pass));
    } else if let Some(old) = borrowed.take_if(|_| !editor.is_open) {
        (*config, *layers) = old.overlay;
        if let (Some(cursor), Some(old)) = (&mut cursor, old.cursor) {
            ***cursor = old;
        }
        if let (Some(picking), Some(old)) = (&mut picking, old.picking) {
            picking.is_enabled = old;
        }
        for (entity, HiddenByVariant(old), mut visibility) in &mut hidden {
            *visibility = *old;
            commands.entity(entity).remove::<HiddenByVariant>();
        }
        commands.remove_resource::<Preview>();
        for entity in &owned {
            commands.entity(entity).despawn();
        }
    }
}

/// Shows the level at the design's scale, without the nodes that the previewed variant lacks.
fn show_level(
    mut commands: Commands,
    document: Res<Document>,
    baking: Res<Baking>,
    mut scenes: Query<&mut Transform, With<EditedScene>>,
    mut nodes: Query<(Entity, &Name, &mut Visibility, Option<&HiddenByVariant>)>,
) {
    let design = document.committed();
    let placed =
        Transform::from_matrix(Mat4::from_mat3(source_transform(&design.source).as_mat3()));
    for mut transform in scenes.iter_mut().filter(|_| placed.is_finite()) {
        transform.set_if_neq(placed);
    }
    let mut variants = design.variants.iter();
    let variant = variants.find(|variant| Some(&variant.name) == baking.previewed.as_ref());
    let lacking = variant.map_or(&[][..], |variant| &variant.hidden_nodes);
    for (entity, name, mut visibility, hidden) in &mut nodes {
        let is_lacking = lacking.iter().any(|node| node == name.as_str());
        match hidden {
            None if is_lacking => {
                let old = std::mem::replace(&mut *visibility, Visibility::Hidden);
                commands.entity(entity).insert(HiddenByVariant(old));
            }
            Some(HiddenByVariant(old)) if !is_lacking => {
                *visibility = *old;
                commands.entity(entity).remove::<HiddenByVariant>();
            }
            _ => {}
        }
    }
}
