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

struct Material {
    emission: vec4<f32>,
    ambient: vec4<f32>,
    diffuse: vec4<f32>,
    specular: vec4<f32>,
    shininess: f32,
}

struct Incidence {
    to_light: vec3<f32>,
    strength: f32,
}

struct Outputs {
    @builtin(position) @invariant position: vec4<f32>,
    @location(0) color: vec4<f32>,
}

@group(0) @binding(0)
var<uniform> scene: Scene;
@group(0) @binding(1)
var<uniform> records: array<vec4<f32>, 1024>;
@group(0) @binding(2)
var<uniform> bones: array<mat3x4<f32>, 256>;

fn transform_normal(normal: vec4<f32>, rows: mat3x4<f32>) -> vec3<f32> {
    return (normal.xyz * mat3x3<f32>(rows[0].xyz, rows[1].xyz, rows[2].xyz));
}

fn apply_projection(eye: vec4<f32>) -> vec4<f32> {
    let projection_1 = scene.projection;
    return (projection_1 * eye);
}

fn to_vulkan_clip_space(clip: vec4<f32>) -> vec4<f32> {
    return vec4<f32>(clip.xy, ((clip.z + clip.w) * 0.5f), clip.w);
}

fn modelview_indices() -> vec4<u32> {
    return vec4<u32>(0u, 1u, 2u, 3u);
}

fn weighted_bone(index: u32, weight: f32) -> mat3x4<f32> {
    let bones_1 = bones[index];
    return (bones_1 * weight);
}

fn affine_w(position: vec4<f32>, index_1: u32, weight_1: f32) -> f32 {
    return (position.w * weight_1);
}

fn skin_position(position_1: vec4<f32>, blended: mat3x4<f32>, w: f32) -> vec4<f32> {
    return vec4<f32>((position_1 * blended), w);
}

fn front_material(row: u32) -> Material {
    let records_1 = records[row];
    let records_2 = records[(row + 1u)];
    let records_3 = records[(row + 2u)];
    let records_4 = records[(row + 3u)];
    let records_5 = records[(row + 3u)].w;
    return Material(records_1, records_2, records_3, records_4, records_5);
}

fn directional_light(light: u32) -> Incidence {
    let position_2 = scene.lights[light].position;
    return Incidence(position_2.xyz, 1f);
}

fn unlit_color(material: Material) -> vec3<f32> {
    let ambient_1 = scene.ambient;
    return (material.emission.xyz + (material.ambient.xyz * ambient_1.xyz));
}

fn ambient_and_diffuse(light_1: u32, incidence: Incidence, material_1: Material, normal_1: vec3<f32>) -> vec3<f32> {
    let ambient_1 = scene.lights[light_1].ambient;
    let ambient = (material_1.ambient.xyz * ambient_1.xyz);
    let diffuse_1 = scene.lights[light_1].diffuse;
    let diffuse = (material_1.diffuse.xyz * diffuse_1.xyz);
    return ((ambient + (diffuse * max(dot(normal_1, incidence.to_light), 0f))) * incidence.strength);
}

fn primary_color(color: vec3<f32>, material_2: Material) -> vec4<f32> {
    return vec4<f32>(color, material_2.diffuse.w);
}

fn clamp_color(color_1: vec4<f32>) -> vec4<f32> {
    return saturate(color_1);
}

@vertex
fn main(@location(0) in_position: vec4<f32>, @location(1) in_weights: vec4<f32>, @location(2) in_normal: vec4<f32>) -> Outputs {
    let indices = modelview_indices();
    let weighted_bone_1 = weighted_bone(indices.x, in_weights.x);
    let weighted_bone_2 = weighted_bone(indices.y, in_weights.y);
    let blended_bone = (weighted_bone_1 + weighted_bone_2);
    let affine_w_1 = affine_w(in_position, indices.x, in_weights.x);
    let affine_w_2 = affine_w(in_position, indices.y, in_weights.y);
    let eye_position = skin_position(in_position, blended_bone, (affine_w_1 + affine_w_2));
    let clip_position = apply_projection(eye_position);
    let to_vulkan_clip_space_1 = to_vulkan_clip_space(clip_position);
    let front = front_material(7u);
    let unlit_color_1 = unlit_color(front);
    let light0_incidence = directional_light(0u);
    let eye_normal = transform_normal(in_normal, blended_bone);
    let ambient_and_diffuse_1 = ambient_and_diffuse(0u, light0_incidence, front, eye_normal);
    let primary_color_1 = primary_color((unlit_color_1 + ambient_and_diffuse_1), front);
    let front_color = clamp_color(primary_color_1);
    return Outputs(to_vulkan_clip_space_1, front_color);
}
