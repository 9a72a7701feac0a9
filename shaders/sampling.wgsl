// Texture lookups (OpenGL 2.1, sections 3.8.8 and 3.8.14). A 1D texture is an image of height 1.

fn divide_by_q(coord: vec4f) -> vec3f {
    return coord.xyz / coord.w;
}

fn without_q(coord: vec4f) -> vec3f {
    return coord.xyz;
}

fn along_one_row(coord: vec3f) -> vec3f {
    return vec3f(coord.x, 0.5, coord.z);
}

fn from_texels(coord: vec3f, size: vec2u) -> vec3f {
    return vec3f(coord.xy / vec2f(size), coord.z);
}

// The same where the image is scaled or replaced, so that its size is not the program's.
fn from_pixels(coord: vec3f, size: vec4f) -> vec3f {
    return coord / size.xyz;
}

// With a sampler that clamps to the border, this makes GL_CLAMP.
fn clamp_coordinates(coord: vec3f, s: bool, t: bool, r: bool) -> vec3f {
    return select(coord, saturate(coord), vec3(s, t, r));
}

// With a sampler that repeats mirrored, this makes MIRROR_CLAMP_TO_EDGE.
fn clamp_mirrored_coordinates(coord: vec3f, s: bool, t: bool, r: bool) -> vec3f {
    return select(coord, clamp(coord, vec3f(-1.0), vec3f(1.0)), vec3(s, t, r));
}

// Mirrors once for a sampler that clamps to the border, which must not show at the mirror.
fn fold_coordinates(coord: vec3f, s: bool, t: bool, r: bool, size: vec3u) -> vec3f {
    return select(coord, max(abs(coord), 0.5 / vec3f(size)), vec3(s, t, r));
}

fn fold_flat_coordinates(coord: vec3f, s: bool, t: bool, r: bool, size: vec2u) -> vec3f {
    return fold_coordinates(coord, s, t, r, vec3u(size, 1));
}

fn in_plane(coord: vec3f) -> vec2f {
    return coord.xy;
}

fn shadow_reference(coord: vec3f) -> f32 {
    return saturate(coord.z);
}

// ARB_shadow_ambient.
fn with_fail_value(share_passed: f32, fail_value: f32) -> f32 {
    return mix(fail_value, 1.0, share_passed);
}

// The pixel of glDrawPixels or glCopyPixels that a fragment shows.
fn load_pixel(image: texture_2d<f32>, filtering: sampler, coord: vec4f) -> vec4f {
    let last = vec2i(textureDimensions(image)) - 1;
    return textureLoad(image, clamp(vec2i(floor(coord.xy)), vec2i(0), last), 0);
}
