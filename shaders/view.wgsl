// The colours of `rigl run --view`.

fn view_normal(normal: vec3f) -> vec4f {
    return vec4f(unit_vector(normal) * 0.5 + 0.5, 1.0);
}

fn view_unit(unit: u32, weight: f32) -> vec3f {
    return select(vec3f(vec3u(0, 1, 2) == vec3u(unit)), vec3f(0.5), unit == 3) * weight;
}

// Hues a golden angle apart, so that no two bones with near numbers look alike.
fn view_bone(index: u32, weight: f32) -> vec3f {
    let turns = fract(f32(index) * 0.381966 + vec3f(0.0, 2.0, 1.0) / 3.0);
    return saturate(abs(turns * 6.0 - 3.0) - 1.0) * weight;
}

fn opaque(color: vec3f) -> vec4f {
    return vec4f(color, 1.0);
}
