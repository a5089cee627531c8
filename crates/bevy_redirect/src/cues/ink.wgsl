#import bevy_pbr::forward_io::VertexOutput

@group(#{MATERIAL_BIND_GROUP}) @binding(0) var coverage: texture_2d<f32>;
@group(#{MATERIAL_BIND_GROUP}) @binding(1) var coverage_sampler: sampler;

@fragment
fn fragment(in: VertexOutput) -> @location(0) vec4<f32> {
    return vec4(in.color.rgb, in.color.a * textureSample(coverage, coverage_sampler, in.uv).r);
}
