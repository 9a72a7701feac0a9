struct Light {
    ambient: vec4<f32>,
    diffuse: vec4<f32>,
    specular: vec4<f32>,
    position: vec4<f32>,
    spot_direction: vec3<f32>,
    spot_cos_cutoff: f32,
    attenuation: vec3<f32>,
    spot_exponent: f32,
}

struct TexCoordState {
    matrix: mat4x4<f32>,
    object_planes: mat4x4<f32>,
    eye_planes: mat4x4<f32>,
}

struct VertexModes {
    lighting: u32,
    lights: u32,
    positional_lights: u32,
    spot_lights: u32,
    specular_lights: u32,
    local_viewer: u32,
    separate_specular: u32,
    normalize: u32,
    follows_color: vec2<u32>,
    texture_matrices: u32,
    fog_coordinate: u32,
    generation: array<vec4<u32>, 8>,
}

struct Scene {
    projection: mat4x4<f32>,
    ambient: vec4<f32>,
    point_attenuation: vec3<f32>,
    point_size: f32,
    point_size_range: vec2<f32>,
    last_bone: u32,
    scale: f32,
    clip_planes: array<vec4<f32>, 6>,
    lights: array<Light, 8>,
    tex_coords: array<TexCoordState, 8>,
    modes: VertexModes,
}

struct Outputs {
    @builtin(position) @invariant position: vec4<f32>,
    @location(0) color: vec4<f32>,
    @location(1) tex_coord0_: vec4<f32>,
}

@group(0) @binding(0)
var<uniform> scene: Scene;
@group(0) @binding(1)
var<uniform> records: array<vec4<f32>, 1024>;

fn apply_modelview(position: vec4<f32>, row: u32) -> vec4<f32> {
    let records_1 = records[row];
    let records_2 = records[(row + 1u)];
    let records_3 = records[(row + 2u)];
    let records_4 = records[(row + 3u)];
    return (mat4x4<f32>(records_1, records_2, records_3, records_4) * position);
}

fn apply_projection(eye: vec4<f32>) -> vec4<f32> {
    let projection_1 = scene.projection;
    return (projection_1 * eye);
}

fn to_vulkan_clip_space(clip: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(clip.xy, ((clip.z + clip.w) * 0.5f), clip.w);
}

fn clamp_color(color: vec4<f32>) -> vec4<f32> {
    return saturate(color);
}

@vertex
fn main(@location(0) in_position: vec4<f32>, @location(1) in_color: vec4<f32>, @location(2) in_tex_coord0_: vec4<f32>) -> Outputs {
    let eye_position = apply_modelview(in_position, 0u);
    let clip_position = apply_projection(eye_position);
    let to_vulkan_clip_space_1 = to_vulkan_clip_space(clip_position);
    let front_color = clamp_color(in_color);
    return Outputs(to_vulkan_clip_space_1, front_color, in_tex_coord0_);
}
