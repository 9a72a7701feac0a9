// The register combiners of a general shader (see general.wgsl). rigl-shader's vendor/general.rs
// encodes them, and numbers the registers.

const CONSTANT_COLOR0 = 2;
const CONSTANT_COLOR1 = 3;
const SECONDARY_COLOR = 6;
const SPARE0 = 7;
const E_TIMES_F = 9;
const SPARE0_PLUS_SECONDARY_COLOR = 10;

var<private> combiner_registers: array<vec4f, 19>;

fn set_register(index: u32, value: vec4f) {
    combiner_registers[index] = value;
}

fn general_fog_register(coord: vec4f) -> vec4f {
    return fog_register(select(1.0, general_visibility(coord), fragment_state.modes.fog != 0));
}

fn general_variable(code: u32) -> vec4f {
    var value = combiner_registers[code & 31];
    value = select(value, alpha_of(value), has_bit(code, 5));
    value = select(value, blue_of(value), has_bit(code, 6));

    let mapping = (code >> 7) & 7;
    var mapped = select(value, unsigned_identity(value), mapping == 0);
    mapped = select(mapped, unsigned_invert(value), mapping == 1);
    mapped = select(mapped, expand_normal(value), mapping / 2 == 1);
    mapped = select(mapped, half_bias_normal(value), mapping / 2 == 2);
    return select(mapped, negated(mapped), (mapping > 1) & has_bit(mapping, 0));
}

// AB, CD and their sum.
fn general_portion(codes: vec4u) -> mat3x4f {
    let a = general_variable(codes.x);
    let b = general_variable(codes.y);
    let c = general_variable(codes.z);
    let d = general_variable(codes.w);
    let outputs = codes >> vec4u(16);
    let ab = select(combine_modulate(a, b), dot_of_colors(a, b), has_bit(outputs.x, 5));
    let cd = select(combine_modulate(c, d), dot_of_colors(c, d), has_bit(outputs.y, 5));
    let sum = select(combiner_sum(a, b, c, d), combiner_mux(a, b, c, d, combiner_registers[SPARE0]), has_bit(outputs.z, 5));

    let bias = select(0.0, -0.5, has_bit(outputs.w, 5));
    let scale = f32(outputs.w & 31) / 2.0;
    return mat3x4f(combiner_output(ab, bias, scale), combiner_output(cd, bias, scale), combiner_output(sum, bias, scale));
}

fn write_outputs(color_code: u32, color: vec4f, alpha_code: u32, alpha: vec4f) {
    let of_color = (color_code >> 16) & 31;
    combiner_registers[of_color] = join_channels(color, combiner_registers[of_color]);
    combiner_registers[(alpha_code >> 16) & 31].a = alpha.a;
}

fn general_combiner(stage: u32, color0: vec4f, color1: vec4f) {
    combiner_registers[CONSTANT_COLOR0] = color0;
    combiner_registers[CONSTANT_COLOR1] = color1;
    let rgb = fragment_state.modes.combiners[2 * stage];
    let alpha = fragment_state.modes.combiners[2 * stage + 1];
    let colors = general_portion(rgb);
    let alphas = general_portion(alpha);
    write_outputs(rgb.x, colors[0], alpha.x, alphas[0]);
    write_outputs(rgb.y, colors[1], alpha.y, alphas[1]);
    write_outputs(rgb.z, colors[2], alpha.z, alphas[2]);
}

fn general_final_combiner(color0: vec4f, color1: vec4f) -> vec4f {
    combiner_registers[CONSTANT_COLOR0] = color0;
    combiner_registers[CONSTANT_COLOR1] = color1;
    let abcd = fragment_state.modes.final_combiner[0];
    let efg = fragment_state.modes.final_combiner[1];
    combiner_registers[E_TIMES_F] = combine_modulate(general_variable(efg.x), general_variable(efg.y));
    let sum = spare0_plus_secondary(combiner_registers[SPARE0], combiner_registers[SECONDARY_COLOR]);
    combiner_registers[SPARE0_PLUS_SECONDARY_COLOR] = select(sum, clamp_color(sum), efg.w != 0);
    return final_combiner(general_variable(abcd.x), general_variable(abcd.y), general_variable(abcd.z), general_variable(abcd.w), general_variable(efg.z));
}
