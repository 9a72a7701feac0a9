// From object space to clip space (OpenGL 2.1, sections 2.11, 2.12 and 3.3).

fn apply_modelview(position: vec4f, row: u32) -> vec4f {
    return mat4x4f(records[row], records[row + 1], records[row + 2], records[row + 3]) * position;
}

fn normal_matrix(row: u32) -> mat3x4f {
    return mat3x4f(records[row + 4], records[row + 5], records[row + 6]);
}

fn transform_normal(normal: vec4f, rows: mat3x4f) -> vec3f {
    return normal.xyz * mat3x3f(rows[0].xyz, rows[1].xyz, rows[2].xyz);
}

// Unlike `normalize`, this takes a zero vector to zero and not to NaN.
fn unit_vector(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-36));
}

fn apply_projection(eye: vec4f) -> vec4f {
    return scene.projection * eye;
}

// GL clips z to [-w, w], and Vulkan to [0, w].
fn to_vulkan_clip_space(clip: vec4f) -> vec4f {
    return vec4f(clip.xy, (clip.z + clip.w) * 0.5, clip.w);
}

// Polygon offset's constant term (3.5.5), in Vulkan's clip space. GL clamps the result, so it must
// not push a vertex out of the volume.
fn offset_depth(clip: vec4f) -> vec4f {
    let z = clip.z + scene.depth_offset * clip.w;
    let is_inside = 0.0 <= clip.z && clip.z <= clip.w;
    return vec4f(clip.xy, select(z, min(max(z, 0.0), clip.w), is_inside), clip.w);
}

// Eye w is not 1 when skinning weights do not sum to 1.
fn eye_point(eye: vec4f) -> vec3f {
    return eye.xyz / select(eye.w, 1.0, eye.w == 0.0);
}

fn clip_distance(eye: vec4f, plane: u32) -> f32 {
    return dot(scene.clip_planes[plane], eye);
}

fn fixed_point_size() -> f32 {
    return scene.point_size;
}

fn attenuate_point(size: f32, point: vec3f) -> f32 {
    let squared = dot(point, point);
    let falloff = dot(scene.point_attenuation, vec3f(1.0, sqrt(squared), squared));
    return size * inverseSqrt(max(falloff, 1e-36));
}

fn clamped_point_size(size: f32) -> f32 {
    return min(max(size, scene.point_size_range.x), scene.point_size_range.y);
}

fn sprite_point_size(size: f32) -> f32 {
    return clamped_point_size(size) * scene.scale;
}

fn aliased_point_size(size: f32) -> f32 {
    return max(floor(clamped_point_size(size) + 0.5), 1.0) * scene.scale;
}

// The square is a pixel wider than the disc, to hold the pixels that it partly covers.
fn smooth_point_size(size: f32) -> f32 {
    return max(clamped_point_size(size), 1.0) * scene.scale + 1.0;
}

// Where a vertex goes when its results are read back: to a pixel that the front end chose.
fn probe_position(pixel: vec4f) -> vec4f {
    return vec4f(pixel.xy, 0.0, 1.0);
}

fn probe_pick(so_far: vec4f, result: vec4f, number: u32, pixel: vec4f) -> vec4f {
    return select(so_far, result, u32(pixel.z) == number);
}
