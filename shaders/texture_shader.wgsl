// NV_texture_shader (its section 3.8.13.1), and ATI_envmap_bumpmap.

// What all the vendors' stages read. rigl-shader's vendor/constants.rs has the layout.
@group(0) @binding(6) var<uniform> vendor_constants: array<vec4f, 42>;

fn vendor_constant(row: u32) -> vec4f {
    return vendor_constants[row];
}

// `matrix` has two columns of two.
fn offset_coord(coord: vec3f, offsets: vec4f, matrix: vec4f) -> vec3f {
    return vec3f(coord.xy + matrix.xy * offsets.x + matrix.zw * offsets.y, coord.z);
}

fn scale_by_magnitude(texel: vec4f, offsets: vec4f, scale_and_bias: vec4f) -> vec4f {
    return vec4f(texel.rgb * saturate(scale_and_bias.x * offsets.z + scale_and_bias.y), texel.a);
}

fn alpha_and_red(color: vec4f) -> vec3f {
    return vec3f(color.ar, 0.0);
}

fn green_and_blue(color: vec4f) -> vec3f {
    return vec3f(color.gb, 0.0);
}

fn as_intensity(value: f32) -> vec4f {
    return vec4f(value);
}

fn as_alpha(value: f32) -> vec4f {
    return vec4f(vec3f(0.0), value);
}

// Table 3.E: unlike a texture environment, a texture shader sees an alpha texture as white.
fn white_with_alpha(texel: vec4f) -> vec4f {
    return vec4f(1.0, 1.0, 1.0, texel.a);
}

fn unsigned_hilo_vector(texel: vec4f) -> vec4f {
    return vec4f(texel.xy, 1.0, 0.0);
}

fn signed_hilo_vector(texel: vec4f) -> vec4f {
    return vec4f(texel.xy, sqrt(max(1.0 - dot(texel.xy, texel.xy), 0.0)), 0.0);
}

fn dot_product(coord: vec4f, vector: vec4f) -> f32 {
    return dot(coord.xyz, vector.xyz);
}

fn coord_of_products(s: f32, t: f32, r: f32) -> vec3f {
    return vec3f(s, t, r);
}

fn eye_of_q(first: vec4f, second: vec4f, third: vec4f) -> vec4f {
    return vec4f(first.w, second.w, third.w, 0.0);
}

fn reflect_eye(normal: vec3f, eye: vec4f) -> vec3f {
    return 2.0 * dot(normal, eye.xyz) / max(dot(normal, normal), 1e-36) * normal - eye.xyz;
}

// `less` has a bit for each coordinate whose mode is GL_LESS.
fn cull_fragment(coord: vec4f, less: u32) {
    let wanted = (vec4u(less) & vec4u(1, 2, 4, 8)) != vec4u(0);
    discard_unless(all((coord < vec4f(0.0)) == wanted));
}

// The z and w of `range` are the least and the greatest depth.
fn replaced_depth(z: f32, w: f32, range: vec4f) -> f32 {
    let depth = z / w;
    discard_unless(range.z <= depth && depth <= range.w);
    return depth;
}

// GL_ADD keeps the sign of a signed texture.
fn combine_add_keeping_sign(a: vec4f, b: vec4f) -> vec4f {
    return clamp(a + b, vec4f(-1.0), vec4f(1.0));
}
