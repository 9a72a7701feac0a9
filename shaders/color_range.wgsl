// Whether colours stay within [0, 1] (ARB_color_buffer_float).

fn clamp_color(color: vec4f) -> vec4f {
    return saturate(color);
}

// Takes the place of `clamp_color` in a stage that does not clamp.
fn keep_color(color: vec4f) -> vec4f {
    return color;
}

// Takes the place of `tested_alpha` where the colour is not about to be rounded.
fn exact_alpha(color: vec4f) -> f32 {
    return color.a;
}
