// Copies sample 0 of each texel to a buffer, packed as a copy to an image reads it.

@group(0) @binding(0) var<storage, read_write> words: array<u32>;
@group(0) @binding(1) var depths: texture_depth_multisampled_2d;
@group(0) @binding(2) var stencils: texture_multisampled_2d<u32>;
@group(0) @binding(3) var colors: texture_multisampled_2d<f32>;

const GROUP_SIZE: u32 = 64;

// The last word may reach past the last texel.
fn texel(index: u32, size: vec2u) -> vec2u {
    return vec2u(index % size.x, min(index / size.x, size.y - 1));
}

fn depth(index: u32) -> f32 {
    return textureLoad(depths, texel(index, textureDimensions(depths)), 0);
}

fn stencil(index: u32) -> u32 {
    return textureLoad(stencils, texel(index, textureDimensions(stencils)), 0).r;
}

// The groups form rows, since one row of them would be too short for a large image.
fn word_index(invocation: vec3u, groups: vec3u) -> u32 {
    return min(invocation.y * groups.x * GROUP_SIZE + invocation.x, arrayLength(&words) - 1);
}

@compute @workgroup_size(GROUP_SIZE)
fn depth_16(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let at: u32 = word_index(id, groups);
    words[at] = pack2x16unorm(vec2f(depth(2 * at), depth(2 * at + 1)));
}

@compute @workgroup_size(GROUP_SIZE)
fn depth_24(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let at: u32 = word_index(id, groups);
    words[at] = u32(round(depth(at) * 16777215.0));
}

@compute @workgroup_size(GROUP_SIZE)
fn depth_float(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let at: u32 = word_index(id, groups);
    words[at] = bitcast<u32>(depth(at));
}

@compute @workgroup_size(GROUP_SIZE)
fn stencil_8(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let at: u32 = word_index(id, groups);
    let first: u32 = 4 * at;
    words[at] = stencil(first) | (stencil(first + 1) << 8) | (stencil(first + 2) << 16)
        | (stencil(first + 3) << 24);
}

@compute @workgroup_size(GROUP_SIZE)
fn color_8(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let at: u32 = word_index(id, groups);
    words[at] = pack4x8unorm(textureLoad(colors, texel(at, textureDimensions(colors)), 0));
}
