//! What is to be shown in this frame, and to whom.

use bevy::ecs::system::SystemParam;
use bevy::platform::collections::HashMap;
use bevy::prelude::*;

use super::ink::{Ink, coverage};
use super::lettering::{self, EM};
use super::strokes::{PROFILE, Strokes};

/// The kinds of sheet, from the back to the front.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Layer {
    Veil,
    Mark,
    Fence,
    People,
    Sign,
    Words,
}

pub(super) struct Sheet {
    pub user: Entity,
    pub layer: Layer,
    pub place: GlobalTransform,
    pub strokes: Strokes,
    pub ink: Handle<Ink>,
}

/// Words that have been set, with their size in ems.
#[derive(Clone)]
pub(super) struct Label {
    ink: Handle<Ink>,
    pub ems: Vec2,
}

#[derive(Resource, Default)]
pub(super) struct Canvas {
    pub sheets: Vec<Sheet>,
    inks: HashMap<Layer, Handle<Ink>>,
    /// By the words, the font's data and the width.
    labels: HashMap<(String, Option<u64>, u8), Label>,
}

/// Labels that are kept, for a game whose words keep changing.
const MOST_LABELS: usize = 128;

#[derive(SystemParam)]
pub(super) struct Painter<'w, 's> {
    canvas: ResMut<'w, Canvas>,
    inks: ResMut<'w, Assets<Ink>>,
    images: ResMut<'w, Assets<Image>>,
    fonts: Option<Res<'w, Assets<Font>>>,
    hierarchy: TransformHelper<'w, 's>,
}

impl Painter<'_, '_> {
    /// Where an entity will be once this frame's transforms have been propagated.
    pub fn place_of(&self, entity: Entity) -> GlobalTransform {
        let place = self.hierarchy.compute_global_transform(entity);
        place.unwrap_or_default()
    }

    pub fn draw(&mut self, user: Entity, layer: Layer, place: GlobalTransform, strokes: Strokes) {
        let ink = self.canvas.inks.entry(layer).or_insert_with(|| {
            let profile = coverage(UVec2::new(PROFILE.len() as u32, 1), PROFILE.into());
            let (coverage, order) = (self.images.add(profile), layer as u8);
            self.inks.add(Ink { coverage, order })
        });
        let ink = ink.clone();
        self.canvas.sheets.push(Sheet {
            user,
            layer,
            place,
            strokes,
            ink,
        });
    }

    /// Sets words in lines of at most so many ems.
    pub fn label(&mut self, text: &str, font: &Handle<Font>, ems: u8) -> Label {
        let font = self.fonts.as_ref().and_then(|fonts| fonts.get(font));
        let labels = &mut self.canvas.labels;
        if labels.len() > MOST_LABELS {
            labels.clear();
        }
        let key = (text.to_owned(), font.map(|font| font.data.id()), ems);
        let label = labels.entry(key).or_insert_with(|| {
            let (size, bytes) = lettering::set(text, font, ems.into());
            let (coverage, order) = (self.images.add(coverage(size, bytes)), Layer::Words as u8);
            let (ink, ems) = (self.inks.add(Ink { coverage, order }), size.as_vec2() / EM);
            Label { ink, ems }
        });
        label.clone()
    }

    /// Shows a label so that it fills a rectangle of a place's plane z = 0.
    pub fn write(
        &mut self,
        user: Entity,
        place: GlobalTransform,
        label: Label,
        rect: Rect,
        colour: Color,
    ) {
        let mut strokes = Strokes::default();
        strokes.quad([Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|uv| {
            let corner = rect.min + rect.size() * Vec2::new(uv.x, 1.0 - uv.y);
            (corner.extend(0.0), uv, colour)
        }));
        let (layer, ink) = (Layer::Words, label.ink);
        self.canvas.sheets.push(Sheet {
            user,
            layer,
            place,
            strokes,
            ink,
        });
    }
}
