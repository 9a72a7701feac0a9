// The parts of GL's rasterisation that Vulkan lacks (OpenGL 2.1, sections 3.3, 3.5 and 4.1.4).

fn by_facing(front: vec4f, back: vec4f, is_front: bool) -> vec4f {
    return select(back, front, is_front);
}

fn sprite_coord(point_coord: vec2f) -> vec4f {
    let t = fragment_state.sprite_t.x + fragment_state.sprite_t.y * point_coord.y;
    return vec4f(point_coord.x, t, 0.0, 1.0);
}

fn apply_point_coverage(color: vec4f, point_coord: vec2f, side: vec4f) -> vec4f {
    let coverage = side.x * (0.5 - length(point_coord - 0.5));
    if coverage <= 0.0 {
        discard;
    }
    return vec4f(color.rgb, color.a * min(coverage, 1.0));
}

// In the program's own pixels, whatever the resolution scale.
fn window_coord(texel: vec4f) -> vec4f {
    return vec4f(select(texel.xy / fragment_state.scale, texel.xy, fragment_state.scale == 1.0), texel.zw);
}

fn polygon_stipple(window: vec4f) {
    let pixel = vec2u(window.xy) % 32;
    if ((fragment_state.stipple[pixel.y / 4][pixel.y % 4] >> pixel.x) & 1) == 0 {
        discard;
    }
}

// A tile of a bitmap has 16 rows of 9 bits, in six floats of 24 bits. `place` has the tile's corner
// in the window, and the last two of those.
fn require_bitmap_bit(window: vec4f, place: vec4f, bits: vec4f) {
    let pixel = vec2u(clamp(window.xy - place.xy, vec2f(0.0), vec2f(8.0, 15.0)));
    let bit = pixel.y * 9 + pixel.x;
    let pair = select(select(bits.xy, bits.zw, bit >= 48), place.zw, bit >= 96);
    let word = u32(select(pair.x, pair.y, bit % 48 >= 24));
    if ((word >> (bit % 24)) & 1) == 0 {
        discard;
    }
}

// Along a hidden edge one component stays 0. On a visible edge it can be 0 only at an end.
fn hide_edges(edges: vec4f) {
    if any(abs(edges.xyz) + fwidth(edges.xyz) == vec3f(0.0)) {
        discard;
    }
}

// For a device with no clip distances.
fn discard_clipped(distances: vec4f) {
    if any(distances < vec4f(0.0)) {
        discard;
    }
}

fn require_stencil_bit(pixel: vec4f) {
    let value = u32(pixel.r * 255.0 + 0.5);
    if (value & fragment_state.stencil_bit) != fragment_state.stencil_bit {
        discard;
    }
}

// The alpha test compares at the framebuffer's precision, so that GL_EQUAL can hold.
fn tested_alpha(color: vec4f) -> f32 {
    return floor(saturate(color.a) * 255.0 + 0.5);
}

fn alpha_reference() -> f32 {
    return fragment_state.alpha_reference;
}

fn discard_unless(passed: bool) {
    if !passed {
        discard;
    }
}

// Every operation of the accumulation buffer (4.2.4). rigl's own draws have no texture environment,
// so the weights take the place of its colours.
fn weighted_sum(first: vec4f, second: vec4f) -> vec4f {
    let weights = fragment_state.env_colors[0];
    return clamp(first * weights.x + second * weights.y + weights.z, vec4f(-1.0), vec4f(1.0));
}

// A player's gamma. Its exponent is where the weights above are.
fn raised(color: vec4f) -> vec4f {
    let exponent = fragment_state.env_colors[0].x;
    return vec4f(select(pow(color.rgb, vec3f(exponent)), vec3f(0.0), color.rgb <= vec3f(0.0)), color.a);
}
