// The general shaders, which read from uniforms what others have built in. They call the same
// functions in the same order, so they give the same picture. general.rs encodes the modes.
//
// No branch depends on uniforms alone: lavapipe would compile the shader again for each value.

fn has_bit(bits: u32, number: u32) -> bool {
    return ((bits >> number) & 1) != 0;
}

fn general_normal(normal: vec3f) -> vec3f {
    return select(normal, unit_vector(normal), scene.modes.normalize != 0);
}

fn general_material(given: Material, color: vec4f, follows: u32) -> Material {
    return Material(
        select(given.emission, color, has_bit(follows, 0)),
        select(given.ambient, color, has_bit(follows, 1)),
        select(given.diffuse, color, has_bit(follows, 2)),
        select(given.specular, color, has_bit(follows, 3)),
        given.shininess,
    );
}

fn general_incidence(light: u32, point: vec3f) -> Incidence {
    var incidence = directional_light(light);
    if has_bit(scene.modes.positional_lights, light) {
        incidence = positional_light(light, point);
    }
    if has_bit(scene.modes.spot_lights, light) {
        incidence = spot_light(light, incidence);
    }
    return incidence;
}

// The primary and the secondary colour of a side.
fn general_colors(side: u32, given: Material, color: vec4f, secondary: vec4f, point: vec3f, front_normal: vec3f) -> mat2x4f {
    let material = general_material(given, color, scene.modes.follows_color[side]);
    let normal = select(front_normal, reversed(front_normal), side == 1);
    let to_viewer = select(infinite_viewer(), local_viewer(point), scene.modes.local_viewer != 0);
    var lit = unlit_color(material);
    var highlights = vec3f();
    for (var left = scene.modes.lights; left != 0; left &= left - 1) {
        let light = firstTrailingBit(left);
        let incidence = general_incidence(light, point);
        lit += ambient_and_diffuse(light, incidence, material, normal);
        if has_bit(scene.modes.specular_lights, light) {
            highlights += highlight(light, incidence, material, normal, to_viewer);
        }
    }
    let is_separate = scene.modes.separate_specular != 0;
    let lit_primary = primary_color(select(highlights + lit, lit, is_separate), material);
    let lit_secondary = secondary_color(select(vec3f(), highlights, is_separate));
    let is_lit = scene.modes.lighting != 0;
    return mat2x4f(select(color, lit_primary, is_lit), select(secondary, lit_secondary, is_lit));
}

fn general_tex_coord(unit: u32, given: vec4f, position: vec4f, eye: vec4f, point: vec3f, normal: vec3f) -> vec4f {
    let modes = scene.modes.generation[unit];
    var coord = select(given, object_linear(unit, position), modes == vec4u(1));
    coord = select(coord, eye_linear(unit, eye), modes == vec4u(2));
    coord = select(coord, sphere_map(point, normal), modes == vec4u(3));
    coord = select(coord, normal_map(normal), modes == vec4u(4));
    coord = select(coord, reflection_map(point, normal), modes == vec4u(5));
    return select(coord, apply_texture_matrix(unit, coord), has_bit(scene.modes.texture_matrices, unit));
}

// `sources` has the texel, the constant, the primary colour and the previous result.
fn general_argument(code: u32, sources: mat4x4f) -> vec4f {
    let is_odd = has_bit(code, 2);
    var value = select(select(sources[0], sources[1], is_odd), select(sources[2], sources[3], is_odd), has_bit(code, 3));
    value = select(value, vec4f(0.0), has_bit(code, 4));
    value = select(value, alpha_of(value), has_bit(code, 1));
    return select(value, one_minus(value), has_bit(code, 0));
}

fn general_combine(combiner: vec4u, sources: mat4x4f) -> vec4f {
    let first = general_argument(combiner.x, sources);
    let second = general_argument(combiner.y, sources);
    let c = general_argument(combiner.z, sources);
    let d = general_argument(combiner.z >> 8, sources);
    let multiplies_pairs = has_bit(combiner.x, 8);
    let factor = select(select(vec4f(1.0), c, has_bit(combiner.y, 8)), second, multiplies_pairs);
    let a = combine_modulate(first, factor);
    let b = select(second, combine_modulate(c, d), multiplies_pairs);
    let operation = combiner.w % 8;
    var color = select(a, combine_modulate(a, b), operation == 1);
    color = select(color, combine_add(a, b), operation == 2);
    color = select(color, combine_add_signed(a, b), operation == 3);
    color = select(color, combine_interpolate(a, b, c), operation == 4);
    color = select(color, combine_subtract(a, b), operation == 5);
    color = select(color, combine_dot3(a, b), operation >= 6);
    let scale = combiner.w / 8;
    return select(color, scale_color(color, f32(scale)), scale != 1);
}

fn general_env(unit: u32, texel: vec4f, primary: vec4f, previous: vec4f) -> vec4f {
    let sources = mat4x4f(texel, env_color(unit), primary, previous);
    let color = general_combine(fragment_state.modes.combiners[2 * unit], sources);
    return join_channels(color, general_combine(fragment_state.modes.combiners[2 * unit + 1], sources));
}

fn general_color_sum(color: vec4f, secondary: vec4f) -> vec4f {
    return select(color, add_secondary_color(color, secondary), fragment_state.modes.color_sum != 0);
}

fn general_visibility(coord: vec4f) -> f32 {
    let mode = fragment_state.modes.fog;
    return select(select(exp2_fog(coord), exp_fog(coord), mode == 2), linear_fog(coord), mode == 1);
}

fn general_fog(color: vec4f, coord: vec4f) -> vec4f {
    return select(color, apply_fog(color, general_visibility(coord)), fragment_state.modes.fog != 0);
}

// The mode has a bit each for less, equal and greater.
fn general_alpha_test(color: vec4f) -> bool {
    let difference = tested_alpha(color) - alpha_reference();
    return has_bit(fragment_state.modes.alpha_test, u32(difference >= 0.0) + u32(difference > 0.0));
}
