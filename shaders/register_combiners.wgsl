// NV_register_combiners. Colour and alpha use the same functions, each on whole vectors.

fn blue_of(color: vec4f) -> vec4f {
    return color.bbbb;
}

// The mappings of an input (table NV_register_combiners.4).
fn unsigned_identity(input: vec4f) -> vec4f {
    return max(input, vec4f(0.0));
}

fn unsigned_invert(input: vec4f) -> vec4f {
    return 1.0 - saturate(input);
}

fn expand_normal(input: vec4f) -> vec4f {
    return 2.0 * unsigned_identity(input) - 1.0;
}

fn half_bias_normal(input: vec4f) -> vec4f {
    return unsigned_identity(input) - 0.5;
}

fn negated(input: vec4f) -> vec4f {
    return -input;
}

fn dot_of_colors(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(dot(a.rgb, b.rgb));
}

fn combiner_sum(a: vec4f, b: vec4f, c: vec4f, d: vec4f) -> vec4f {
    return a * b + c * d;
}

fn combiner_mux(a: vec4f, b: vec4f, c: vec4f, d: vec4f, spare0: vec4f) -> vec4f {
    return select(c * d, a * b, spare0.a < 0.5);
}

fn combiner_output(result: vec4f, bias: f32, scale: f32) -> vec4f {
    return clamp((result + bias) * scale, vec4f(-1.0), vec4f(1.0));
}

fn fog_register(visibility: f32) -> vec4f {
    return vec4f(fragment_state.fog_color.rgb, saturate(visibility));
}

fn spare0_plus_secondary(spare0: vec4f, secondary: vec4f) -> vec4f {
    return unsigned_identity(spare0) + unsigned_identity(secondary);
}

fn final_combiner(a: vec4f, b: vec4f, c: vec4f, d: vec4f, g: vec4f) -> vec4f {
    return saturate(vec4f(mix(c.rgb, b.rgb, a.rgb) + d.rgb, g.a));
}
