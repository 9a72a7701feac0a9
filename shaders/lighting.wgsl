// Per-vertex lighting (OpenGL 2.1, section 2.14.1). Everything is in eye space.

struct Material {
    emission: vec4f,
    ambient: vec4f,
    diffuse: vec4f,
    specular: vec4f,
    shininess: f32,
}

// How one light reaches a vertex.
struct Incidence {
    to_light: vec3f,
    strength: f32,
}

fn front_material(row: u32) -> Material {
    return Material(records[row], records[row + 1], records[row + 2], records[row + 3], records[row + 3].w);
}

fn back_material(row: u32) -> Material {
    return front_material(row + 4);
}

fn with_emission(old: Material, color: vec4f) -> Material {
    return Material(color, old.ambient, old.diffuse, old.specular, old.shininess);
}

fn with_ambient(old: Material, color: vec4f) -> Material {
    return Material(old.emission, color, old.diffuse, old.specular, old.shininess);
}

fn with_diffuse(old: Material, color: vec4f) -> Material {
    return Material(old.emission, old.ambient, color, old.specular, old.shininess);
}

fn with_specular(old: Material, color: vec4f) -> Material {
    return Material(old.emission, old.ambient, old.diffuse, color, old.shininess);
}

fn with_ambient_and_diffuse(old: Material, color: vec4f) -> Material {
    return Material(old.emission, color, color, old.specular, old.shininess);
}

fn directional_light(light: u32) -> Incidence {
    return Incidence(scene.lights[light].position.xyz, 1.0);
}

fn positional_light(light: u32, point: vec3f) -> Incidence {
    let offset = scene.lights[light].position.xyz - point;
    let squared = dot(offset, offset);
    let falloff = dot(scene.lights[light].attenuation, vec3f(1.0, sqrt(squared), squared));
    return Incidence(unit_vector(offset), 1.0 / max(falloff, 1e-18));
}

// GL defines 0 to the power 0 as 1. The upper bound keeps a huge normal from making infinity.
fn bounded_power(base: f32, exponent: f32) -> f32 {
    return min(pow(max(base, 1e-36), exponent), 1e18);
}

fn spot_light(light: u32, incidence: Incidence) -> Incidence {
    let cosine = dot(-incidence.to_light, scene.lights[light].spot_direction);
    let inside = cosine >= scene.lights[light].spot_cos_cutoff;
    let spot = select(0.0, bounded_power(cosine, scene.lights[light].spot_exponent), inside);
    return Incidence(incidence.to_light, incidence.strength * spot);
}

fn infinite_viewer() -> vec3f {
    return vec3f(0.0, 0.0, 1.0);
}

fn local_viewer(point: vec3f) -> vec3f {
    return unit_vector(-point);
}

fn reversed(normal: vec3f) -> vec3f {
    return -normal;
}

fn unlit_color(material: Material) -> vec3f {
    return material.emission.rgb + material.ambient.rgb * scene.ambient.rgb;
}

fn ambient_and_diffuse(light: u32, incidence: Incidence, material: Material, normal: vec3f) -> vec3f {
    let ambient = material.ambient.rgb * scene.lights[light].ambient.rgb;
    let diffuse = material.diffuse.rgb * scene.lights[light].diffuse.rgb;
    return (ambient + diffuse * max(dot(normal, incidence.to_light), 0.0)) * incidence.strength;
}

fn highlight(light: u32, incidence: Incidence, material: Material, normal: vec3f, to_viewer: vec3f) -> vec3f {
    let halfway = unit_vector(incidence.to_light + to_viewer);
    let shine = bounded_power(dot(normal, halfway), material.shininess) * incidence.strength;
    let lit = dot(normal, incidence.to_light) > 0.0;
    return material.specular.rgb * scene.lights[light].specular.rgb * select(0.0, shine, lit);
}

fn primary_color(color: vec3f, material: Material) -> vec4f {
    return vec4f(color, material.diffuse.a);
}

fn secondary_color(color: vec3f) -> vec4f {
    return vec4f(color, 1.0);
}

