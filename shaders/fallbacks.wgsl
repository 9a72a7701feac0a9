// What stands in for the features that a device lacks. The renderer's `emulation.rs` makes
// the extra attributes.

// `corner` has the way to it in units of the size, and the size of a pixel in clip space.
fn spread_point(clip: vec4f, size: f32, corner: vec4f) -> vec4f {
    return vec4f(clip.xy + corner.xy * size * corner.zw * clip.w, clip.zw);
}

fn spread_point_coord(corner: vec4f) -> vec2f {
    return corner.xy + 0.5;
}

fn shift_line(clip: vec4f, with_x: vec4f, with_y: vec4f) -> vec4f {
    return vec4f(clip.xy + vec2f(with_x.w, with_y.w) * clip.w, clip.zw);
}

// `position` is the plane that gives each texel its place in the pattern.
fn line_stipple(texel: vec4f, position: vec4f) {
    let bit = u32(i32(floor(dot(position.xyz, vec3f(texel.xy, 1.0))))) % 16;
    discard_unless(has_bit(fragment_state.line_pattern, bit));
}

// `across` is the plane that gives the distance from the middle of the line.
fn apply_line_coverage(color: vec4f, texel: vec4f, across: vec4f) -> vec4f {
    let coverage = 0.5 * (fragment_state.line_width + 1.0) - abs(dot(across.xyz, vec3f(texel.xy, 1.0)));
    discard_unless(coverage > 0.0);
    return vec4f(color.rgb, color.a * min(coverage, 1.0));
}

// The number of an operation is its truth table (OpenGL 2.1, table 4.3).
fn apply_logic_op(color: vec4f, destination: vec4f) -> vec4f {
    let s = vec4u(saturate(color) * 255.0 + 0.5);
    let d = vec4u(destination * 255.0 + 0.5);
    let rows = ((vec4u(fragment_state.logic_op) >> vec4u(0, 1, 2, 3)) & vec4u(1)) * 255;
    return vec4f((s & d & rows.xxxx) | (s & ~d & rows.yyyy) | (~s & d & rows.zzzz) | (~s & ~d & rows.wwww)) / 255.0;
}
