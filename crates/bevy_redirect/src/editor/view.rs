//! The editor's camera: an orbit, a top view and a height cut.

use bevy::camera::SubCameraView;
use bevy::prelude::*;
use bevy::window::PrimaryWindow;
use bevy_egui::egui::{self, Pos2, Rect};
use redirect_core::{DVec3, direction_of};

use super::navmesh::NavmeshState;
use super::workflow::{EditorOwned, Stage};

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<View>()
        .add_message::<Look>()
        .add_systems(Update, (obey, aim_camera).chain().in_set(Stage::Show));
}

#[derive(Message, Clone, Copy)]
pub(super) enum Look {
    /// Comes close to a place.
    At(Vec3),
    /// Comes close enough to a walker to see their room and their mark.
    Follow(Vec3),
    /// Shows the chosen piece.
    Fit,
    ToggleTop,
}

/// Radians, from top to bottom. A long lens keeps the top view close to a plan.
const FIELD_OF_VIEW: f32 = 0.6;
/// Not quite straight down, where Bevy would ignore the clip plane.
const STEEPEST: f32 = 1.568;

#[derive(Resource, Clone, Debug)]
pub(super) struct View {
    pub focus: Vec3,
    distance: f32,
    yaw: f32,
    pitch: f32,
    pub is_top: bool,
    /// The height in metres above which everything is hidden.
    pub cut: Option<f32>,
    /// The corners of the navmesh.
    pub extent: (Vec3, Vec3),
    /// The part of the window that no panel covers, in points.
    pub area: Rect,
}

impl Default for View {
    fn default() -> Self {
        Self {
            focus: Vec3::ZERO,
            distance: 40.0,
            yaw: 0.35,
            pitch: 0.95,
            is_top: false,
            cut: None,
            extent: (Vec3::ZERO, Vec3::ZERO),
            area: Rect::from_min_size(Pos2::ZERO, egui::vec2(900.0, 720.0)),
        }
    }
}

impl View {
    fn frame(&mut self, (low, high): (Vec3, Vec3)) {
        if low.cmple(high).all() {
            self.focus = low.midpoint(high);
            let pixels = self.area.size().min_elem().max(100.0);
            self.distance = (0.8 * low.distance(high) * self.focal_length() / pixels).max(6.0);
        }
    }

    pub fn orbit(&mut self, drag: egui::Vec2) {
        if std::mem::take(&mut self.is_top) {
            (self.yaw, self.pitch) = (0.0, STEEPEST);
        }
        self.yaw -= drag.x * 0.006;
        self.pitch = (self.pitch + drag.y * 0.006).clamp(0.05, STEEPEST);
    }

    pub fn pan(&mut self, drag: egui::Vec2) {
        let (yaw, pitch) = self.angles();
        let along = Vec3::new(-drag.x, 0.0, -drag.y / pitch.sin().max(0.3));
        self.focus += Quat::from_rotation_y(yaw) * along * self.distance / self.focal_length();
    }

    /// Zooms by a scroll in points, keeping what is under the pointer there.
    pub fn zoom(&mut self, scroll: f32, pointer: Pos2) {
        let distance = (self.distance * (-scroll * 0.003).exp()).clamp(2.0, 20_000.0);
        let anchor = self
            .point_at_height(pointer, self.focus.y)
            .unwrap_or(self.focus);
        let toward = (anchor - self.focus).clamp_length_max(self.distance);
        self.focus += toward * (1.0 - distance / self.distance);
        self.distance = distance;
    }

    fn angles(&self) -> (f32, f32) {
        if self.is_top {
            (0.0, STEEPEST)
        } else {
            (self.yaw, self.pitch)
        }
    }

    fn transform(&self) -> Transform {
        let (yaw, pitch) = self.angles();
        let rotation = Quat::from_euler(EulerRot::YXZ, yaw, -pitch, 0.0);
        Transform::from_translation(self.focus + rotation * Vec3::Z * self.distance)
            .with_rotation(rotation)
    }

    fn focal_length(&self) -> f32 {
        self.area.height().max(1.0) / 2.0 / (FIELD_OF_VIEW / 2.0).tan()
    }

    pub fn ray(&self, pointer: Pos2) -> Ray3d {
        let (eye, offset) = (self.transform(), pointer - self.area.center());
        let direction = eye.rotation * Vec3::new(offset.x, -offset.y, -self.focal_length());
        Ray3d::new(eye.translation, Dir3::new(direction).unwrap_or(Dir3::NEG_Y))
    }

    pub fn point_at_height(&self, pointer: Pos2, height: f32) -> Option<Vec3> {
        self.ray(pointer)
            .plane_intersection_point(Vec3::Y * height, InfinitePlane3d::new(Dir3::Y))
    }

    /// Where a point shows in the window, unless it is behind the camera or above the cut.
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        let eye = self.transform();
        let seen = eye.rotation.inverse() * (point - eye.translation);
        let offset = egui::vec2(seen.x, -seen.y) * self.focal_length() / -seen.z;
        (seen.z < -0.1 && self.shows(point)).then(|| self.area.center() + offset)
    }

    pub fn shows(&self, point: Vec3) -> bool {
        self.cut.is_none_or(|cut| point.y <= cut)
    }

    /// Where a point of the floor shows that lies some screen points away along a yaw.
    pub fn toward(&self, place: DVec3, yaw: f64, points: f32) -> Option<Pos2> {
        let (place, ahead) = (place.as_vec3(), direction_of(yaw).as_vec2());
        let metres = points * self.transform().translation.distance(place) / self.focal_length();
        self.project(place + Vec3::new(ahead.x, 0.0, ahead.y) * metres)
    }
}

fn obey(
    mut orders: MessageReader<Look>,
    mut view: ResMut<View>,
    state: Res<NavmeshState>,
    mut fitted: Local<(Vec3, Vec3)>,
) {
    let mut has_moved = false;
    if let Some(navmesh) = state.current.as_ref().filter(|_| state.is_new) {
        view.extent = navmesh.bounds(None);
        // A lake or a backdrop would dwarf the level.
        let (low, high) = navmesh.bounds(state.chosen);
        let old = std::mem::replace(&mut *fitted, (low, high));
        has_moved = old.0.distance(low) + old.1.distance(high) > 0.3 * low.distance(high);
    }
    for &order in has_moved
        .then_some(&Look::Fit)
        .into_iter()
        .chain(orders.read())
    {
        match (order, &state.current) {
            (Look::At(place), _) => (view.focus, view.distance) = (place, view.distance.min(45.0)),
            (Look::Follow(place), _) => {
                (view.focus, view.distance) = (place, view.distance.min(20.0))
            }
            (Look::Fit, Some(navmesh)) => view.frame(navmesh.bounds(state.chosen)),
            (Look::Fit, None) => {}
            (Look::ToggleTop, _) => {
                view.is_top ^= true;
                debug!("Top view: {}", view.is_top);
            }
        }
    }
}

fn aim_camera(
    view: Res<View>,
    window: Single<&Window, With<PrimaryWindow>>,
    camera: Single<(&mut Camera, &mut Transform, &mut Projection), With<EditorOwned>>,
) {
    let (mut camera, mut transform, mut projection) = camera.into_inner();
    *transform = view.transform();
    let near = (view.distance * 0.01).max(0.05);
    let mut lens = PerspectiveProjection {
        fov: FIELD_OF_VIEW,
        near,
        far: view.distance * 10.0 + 1000.0,
        ..default()
    };
    lens.aspect_ratio = window.width().max(1.0) / window.height().max(1.0);
    if let Some(cut) = view.cut.filter(|cut| transform.translation.y > cut + near) {
        let down = transform.rotation.inverse() * Vec3::NEG_Y;
        lens.near_clip_plane = down.extend(cut - transform.translation.y);
    }
    *projection = lens.into();
    // The picture is centred on the part of the window that the panels leave free.
    let (size, centre) = (window.size().max(Vec2::ONE), view.area.center().x);
    let half = centre.max(size.x - centre).round();
    camera.sub_camera_view = Some(SubCameraView {
        full_size: Vec2::new(2.0 * half, size.y).as_uvec2(),
        offset: Vec2::new(half - centre, 0.0),
        size: size.as_uvec2(),
    });
}
