// The uniform blocks. crates/rigl-shader/src/uniforms.rs declares the same layouts.

struct Light {
    ambient: vec4f,
    diffuse: vec4f,
    specular: vec4f,
    position: vec4f,
    spot_direction: vec3f,
    spot_cos_cutoff: f32,
    attenuation: vec3f,
    spot_exponent: f32,
}

struct TexCoordState {
    matrix: mat4x4f,
    object_planes: mat4x4f,
    eye_planes: mat4x4f,
}

// What a general vertex shader does. Each is 0 or 1, or has a bit for each light or unit.
struct VertexModes {
    lighting: u32,
    lights: u32,
    positional_lights: u32,
    spot_lights: u32,
    specular_lights: u32,
    local_viewer: u32,
    separate_specular: u32,
    normalize: u32,
    follows_color: vec2u,
    texture_matrices: u32,
    fog_coordinate: u32,
    generation: array<vec4u, 8>,
}

// What a general fragment shader does.
struct FragmentModes {
    color_sum: u32,
    fog: u32,
    alpha_test: u32,
    combiners: array<vec4u, 16>,
    final_combiner: array<vec4u, 2>,
}

struct Scene {
    projection: mat4x4f,
    ambient: vec4f,
    point_attenuation: vec3f,
    point_size: f32,
    point_size_range: vec2f,
    last_bone: u32,
    scale: f32,
    depth_offset: f32,
    clip_planes: array<vec4f, 6>,
    lights: array<Light, 8>,
    tex_coords: array<TexCoordState, 8>,
    modes: VertexModes,
}

struct Fragment {
    fog_color: vec4f,
    fog_density: f32,
    fog_end: f32,
    fog_scale: f32,
    alpha_reference: f32,
    sprite_t: vec2f,
    stencil_bit: u32,
    scale: f32,
    line_pattern: u32,
    line_width: f32,
    logic_op: u32,
    env_colors: array<vec4f, 8>,
    stipple: array<vec4u, 8>,
    modes: FragmentModes,
}

@group(0) @binding(0) var<uniform> scene: Scene;
// Modelview matrices and materials. Each vertex of a merged draw names its own.
@group(0) @binding(1) var<uniform> records: array<vec4f, 1024>;
// The top three rows of each bone, as columns, so that `position * bone` transforms.
@group(0) @binding(2) var<uniform> bones: array<mat3x4f, 256>;
// The same bytes, for devices that load each lane's scalars one by one: these are twice as wide.
@group(0) @binding(2) var<uniform> bone_pairs: array<vec2<u64>, 768>;
// Each bone's inverse transpose, stored likewise, and rescaled under GL_RESCALE_NORMAL.
@group(0) @binding(3) var<uniform> bone_normals: array<mat3x4f, 256>;
@group(0) @binding(4) var<uniform> fragment_state: Fragment;
@group(0) @binding(7) var<uniform> bone_bottom_rows: array<vec4f, 256>;
