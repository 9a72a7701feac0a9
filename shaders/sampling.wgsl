// Texture lookups (OpenGL 2.1, sections 3.8.8 and 3.8.14). A 1D texture is an image of height 1.

fn divide_by_q(coord: vec4f) -> vec3f {
    return coord.xyz / coord.w;
}

fn cube_direction(coord: vec4f) -> vec3f {
    return coord.xyz;
}

fn along_one_row(coord: vec3f) -> vec3f {
    return vec3f(coord.x, 0.5, coord.z);
}

fn from_texels(coord: vec3f, size: vec2u) -> vec3f {
    return vec3f(coord.xy / vec2f(size), coord.z);
}

// With a sampler that clamps to the border, this makes GL_CLAMP.
fn clamp_coordinates(coord: vec3f, s: bool, t: bool, r: bool) -> vec3f {
    return select(coord, saturate(coord), vec3(s, t, r));
}

fn in_plane(coord: vec3f) -> vec2f {
    return coord.xy;
}

fn shadow_reference(coord: vec3f) -> f32 {
    return saturate(coord.z);
}

fn as_luminance(value: f32) -> vec4f {
    return vec4f(vec3f(value), 1.0);
}

fn as_intensity(value: f32) -> vec4f {
    return vec4f(value);
}

fn as_alpha(value: f32) -> vec4f {
    return vec4f(vec3f(0.0), value);
}

// The pixel of glDrawPixels or glCopyPixels that a fragment shows.
fn load_pixel(image: texture_2d<f32>, filtering: sampler, coord: vec4f) -> vec4f {
    let last = vec2i(textureDimensions(image)) - 1;
    return textureLoad(image, clamp(vec2i(floor(coord.xy)), vec2i(0), last), 0);
}
