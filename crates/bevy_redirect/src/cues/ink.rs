//! The material of all cues. Neither light, fog nor the level's own walls can hide it.

use bevy::asset::embedded_asset;
use bevy::image::ImageSampler;
use bevy::mesh::MeshVertexBufferLayoutRef;
use bevy::pbr::{MaterialPipeline, MaterialPipelineKey};
use bevy::prelude::*;
use bevy::render::render_resource::{
    AsBindGroup, CompareFunction, Extent3d, RenderPipelineDescriptor, SpecializedMeshPipelineError,
    TextureDimension, TextureFormat,
};
use bevy::shader::ShaderRef;

pub(super) fn plugin(app: &mut App) {
    embedded_asset!(app, "ink.wgsl");
    app.add_plugins(MaterialPlugin::<Ink>::default());
}

/// The mesh's own colours, where a texture covers them.
#[derive(Asset, AsBindGroup, Clone, TypePath)]
pub(super) struct Ink {
    #[texture(0)]
    #[sampler(1)]
    pub coverage: Handle<Image>,
    /// A higher one is drawn later.
    pub order: u8,
}

/// A texture of one byte a pixel.
pub(super) fn coverage(size: UVec2, bytes: Vec<u8>) -> Image {
    let size = Extent3d {
        width: size.x,
        height: size.y,
        depth_or_array_layers: 1,
    };
    let format = TextureFormat::R8Unorm;
    let mut image = Image::new(size, TextureDimension::D2, bytes, format, default());
    image.sampler = ImageSampler::linear();
    image
}

impl Material for Ink {
    fn fragment_shader() -> ShaderRef {
        "embedded://bevy_redirect/cues/ink.wgsl".into()
    }

    fn alpha_mode(&self) -> AlphaMode {
        AlphaMode::Blend
    }

    /// Sorts it after the game's own glass, smoke and water.
    fn depth_bias(&self) -> f32 {
        1e7 * f32::from(self.order + 1)
    }

    fn enable_prepass() -> bool {
        false
    }

    fn enable_shadows() -> bool {
        false
    }

    fn specialize(
        _: &MaterialPipeline,
        descriptor: &mut RenderPipelineDescriptor,
        _: &MeshVertexBufferLayoutRef,
        _: MaterialPipelineKey<Self>,
    ) -> Result<(), SpecializedMeshPipelineError> {
        descriptor.primitive.cull_mode = None;
        if let Some(depth) = &mut descriptor.depth_stencil {
            depth.depth_compare = Some(CompareFunction::Always);
        }
        Ok(())
    }
}
