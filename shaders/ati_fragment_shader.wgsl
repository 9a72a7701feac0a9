// ATI_fragment_shader. Colour and alpha instructions use the same functions, each on whole vectors.

// Only three coordinates are routed (table 3.20). The fourth is undefined, and is left as it was.
fn swizzle_stq(coord: vec4f) -> vec4f {
    return coord.xyww;
}

fn divide_by_third(coord: vec4f) -> vec4f {
    return vec4f(vec3f(coord.xy, 1.0) / coord.z, coord.w);
}

fn replicated(value: vec4f, component: u32) -> vec4f {
    return vec4f(value[component]);
}

fn biased(value: vec4f) -> vec4f {
    return value - 0.5;
}

fn doubled(value: vec4f) -> vec4f {
    return 2.0 * value;
}

fn ati_add(a: vec4f, b: vec4f) -> vec4f {
    return a + b;
}

fn ati_sub(a: vec4f, b: vec4f) -> vec4f {
    return a - b;
}

fn ati_mad(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    return a * b + c;
}

fn ati_lerp(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    return mix(c, b, a);
}

fn ati_cnd(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    return select(b, a, c > vec4f(0.5));
}

fn ati_cnd0(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    return select(b, a, c >= vec4f(0.0));
}

fn ati_dot2_add(a: vec4f, b: vec4f, c: vec4f) -> vec4f {
    return vec4f(dot(a.rg, b.rg) + c.b);
}

fn ati_dot4(a: vec4f, b: vec4f) -> vec4f {
    return vec4f(dot(a, b));
}

// A register holds values from -8 to 8.
fn ati_result(value: vec4f, scale: f32) -> vec4f {
    return clamp(value * scale, vec4f(-8.0), vec4f(8.0));
}

fn write_masked(before: vec4f, value: vec4f, r: bool, g: bool, b: bool, a: bool) -> vec4f {
    return select(before, value, vec4(r, g, b, a));
}
