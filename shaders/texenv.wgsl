// The texture environment (OpenGL 2.1, section 3.8.13). Colour and alpha use the same functions,
// each on whole vectors, and `join_channels` takes from each result what it needs.

fn env_color(unit: u32) -> vec4f {
    return fragment_state.env_colors[unit];
}

fn one_minus(color: vec4f) -> vec4f {
    return 1.0 - color;
}

fn alpha_of(color: vec4f) -> vec4f {
    return color.aaaa;
}

fn combine_modulate(a: vec4f, b: vec4f) -> vec4f {
    return a * b;
}

fn combine_add(a: vec4f, b: vec4f) -> vec4f {
    return clamp_color(a + b);
}

// Two 8-bit values less one half lie exactly between two levels. The order in which a compiler adds
// would then decide how they round, so the half is short by less than GL's precision of 1 in 10⁵.
fn combine_add_signed(a: vec4f, b: vec4f) -> vec4f {
    let almost_half = 0.499996;
    return clamp_color(a + b - almost_half);
}

fn combine_interpolate(a: vec4f, b: vec4f, share_of_a: vec4f) -> vec4f {
    return mix(b, a, share_of_a);
}

fn combine_subtract(a: vec4f, b: vec4f) -> vec4f {
    return clamp_color(a - b);
}

fn combine_dot3(a: vec4f, b: vec4f) -> vec4f {
    return clamp_color(vec4f(4.0 * dot(a.rgb - 0.5, b.rgb - 0.5)));
}

fn scale_color(color: vec4f, scale: f32) -> vec4f {
    return clamp_color(color * scale);
}

fn join_channels(color: vec4f, alpha: vec4f) -> vec4f {
    return vec4f(color.rgb, alpha.a);
}

fn add_secondary_color(primary: vec4f, secondary: vec4f) -> vec4f {
    return vec4f(clamp_color(primary + secondary).rgb, primary.a);
}
