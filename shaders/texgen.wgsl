// Texture coordinate generation and the texture matrix (OpenGL 2.1, sections 2.11.2 and 2.11.4).

fn object_linear(unit: u32, position: vec4f) -> vec4f {
    return position * scene.tex_coords[unit].object_planes;
}

fn eye_linear(unit: u32, eye: vec4f) -> vec4f {
    return eye * scene.tex_coords[unit].eye_planes;
}

fn normal_map(normal: vec3f) -> vec4f {
    return vec4f(normal, 1.0);
}

fn reflection_map(point: vec3f, normal: vec3f) -> vec4f {
    return vec4f(reflect(unit_vector(point), normal), 1.0);
}

fn sphere_map(point: vec3f, normal: vec3f) -> vec4f {
    let halfway = unit_vector(reflection_map(point, normal).xyz + vec3f(0.0, 0.0, 1.0));
    return vec4f(halfway.xy * 0.5 + 0.5, 0.0, 1.0);
}

fn apply_texture_matrix(unit: u32, coord: vec4f) -> vec4f {
    return scene.tex_coords[unit].matrix * coord;
}
