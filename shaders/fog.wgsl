// Fog (OpenGL 2.1, section 3.10).

// The specification allows |z| in place of the distance, and programs were tuned for it.
fn fog_distance(point: vec3f) -> vec4f {
    return vec4f(abs(point.z), 0.0, 0.0, 1.0);
}

// The other two modes of NV_fog_distance.
fn signed_fog_distance(point: vec3f) -> vec4f {
    return vec4f(point.z, 0.0, 0.0, 1.0);
}

fn radial_fog_distance(point: vec3f) -> vec4f {
    return vec4f(length(point), 0.0, 0.0, 1.0);
}

// For a general shader, so with no branch (see general.wgsl). The numbers are those of `FogCoordinate`.
fn general_fog_coord(given: vec4f, point: vec3f) -> vec4f {
    let mode = scene.modes.fog_coordinate;
    var coord = select(fog_distance(point), given, mode == 1);
    coord = select(coord, signed_fog_distance(point), mode == 2);
    return select(coord, radial_fog_distance(point), mode == 3);
}

fn linear_fog(coord: vec4f) -> f32 {
    return (fragment_state.fog_end - coord.x) * fragment_state.fog_scale;
}

fn exp_fog(coord: vec4f) -> f32 {
    return exp(-fragment_state.fog_density * coord.x);
}

fn exp2_fog(coord: vec4f) -> f32 {
    let thickness = fragment_state.fog_density * coord.x;
    return exp(-thickness * thickness);
}

fn apply_fog(color: vec4f, visibility: f32) -> vec4f {
    return vec4f(mix(fragment_state.fog_color.rgb, color.rgb, saturate(visibility)), color.a);
}
