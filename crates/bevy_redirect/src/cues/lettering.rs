//! Sets words of any script in a font, as a texture.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::text::DEFAULT_FONT_DATA;
use parley::fontique::{Blob, FontInfoOverride};
use parley::{Alignment, FontContext, FontFamily, Layout, LayoutContext};
use parley::{OverflowWrap, PositionedLayoutItem, StyleProperty};
use swash::FontRef;
use swash::scale::{Render, ScaleContext, Source};

/// Pixels for an em, which is about what a headset gives a sign's words.
pub(super) const EM: f32 = 48.0;
/// Longer words are cut, so that their texture fits any device.
const MOST_PIXELS: u32 = 2048;

/// The size in pixels and the coverage of centred lines that are at most so many ems wide.
/// What the font lacks is taken from the default one.
pub(super) fn set(text: &str, font: Option<&Font>, ems: f32) -> (UVec2, Vec<u8>) {
    let layout = lay_out(text, font, ems);
    let (margin, inset) = (2.0, (ems * EM - layout.width()).max(0.0) / 2.0);
    let size = Vec2::new(layout.width(), layout.height()) + 2.0 * margin;
    let size = size.ceil().as_uvec2().min(UVec2::splat(MOST_PIXELS));
    let (mut bytes, mut context) = (
        vec![0; size.element_product() as usize],
        ScaleContext::new(),
    );
    for item in layout
        .lines()
        .flat_map(|line| line.items().collect::<Vec<_>>())
    {
        let PositionedLayoutItem::GlyphRun(run) = item else {
            continue;
        };
        let font = run.run().font();
        let Some(font) = FontRef::from_index(font.data.as_ref(), font.index as usize) else {
            continue;
        };
        let scaler = context.builder(font).size(EM);
        let mut scaler = scaler
            .normalized_coords(run.run().normalized_coords())
            .build();
        for glyph in run.positioned_glyphs() {
            let Some(image) = Render::new(&[Source::Outline]).render(&mut scaler, glyph.id as u16)
            else {
                continue;
            };
            let origin = (Vec2::new(glyph.x - inset, glyph.y) + margin)
                .round()
                .as_ivec2();
            let place = image.placement;
            for (i, &cover) in (0..).zip(&image.data) {
                let within = UVec2::new(i % place.width, i / place.width).as_ivec2();
                let at = (origin + IVec2::new(place.left, -place.top) + within).as_uvec2();
                if at.cmplt(size).all() {
                    let byte = &mut bytes[(at.y * size.x + at.x) as usize];
                    *byte = cover.max(*byte);
                }
            }
        }
    }
    (size, bytes)
}

fn lay_out(text: &str, font: Option<&Font>, ems: f32) -> Layout<()> {
    let mut fonts = FontContext::new();
    let fallback = Blob::new(Arc::new(DEFAULT_FONT_DATA));
    let own = font.map(|font| ("own", font.data.clone()));
    for (name, data) in own.into_iter().chain([("fallback", fallback)]) {
        let named = FontInfoOverride {
            family_name: Some(name),
            ..default()
        };
        fonts.collection.register_fonts(data, Some(named));
    }
    let mut context = LayoutContext::new();
    let mut builder = context.ranged_builder(&mut fonts, text, 1.0, true);
    builder.push_default(FontFamily::Source("own, fallback".into()));
    builder.push_default(StyleProperty::FontSize(EM));
    builder.push_default(StyleProperty::OverflowWrap(OverflowWrap::Anywhere));
    let mut layout = builder.build(text);
    layout.break_all_lines(Some(ems * EM));
    layout.align(Alignment::Center, default());
    layout
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ink(text: &str, font: Option<&Font>) -> u32 {
        set(text, font, 20.0).1.into_iter().map(u32::from).sum()
    }

    #[test]
    fn every_letter_is_set_and_long_words_wrap() {
        assert_eq!(ink("H H H", None), 3 * ink("H", None));
        assert!(ink("H", None) > 0 && ink("", None) == 0);
        let (line, wrapped) = (set("H", None, 5.0).0, set(&"H".repeat(20), None, 5.0).0);
        assert!(wrapped.x as f32 <= 5.0 * EM + 5.0 && wrapped.y > 2 * line.y);
    }

    #[test]
    fn a_broken_font_leaves_the_words_readable() {
        let broken = Font::from_bytes(b"no font".to_vec());
        assert_eq!(ink("Stop", Some(&broken)), ink("Stop", None));
    }
}
