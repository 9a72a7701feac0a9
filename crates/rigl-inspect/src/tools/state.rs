//! The state of a captured draw, in GL's words: what is enabled, and the values that this reads.

use glam::Vec4;
use rigl_shader::Attribute;
use rigl_state::{enables::Enables, rectangle::Rectangle, state::State};

use super::names::{list, name};
use crate::manifest;

fn vector(vector: Vec4) -> String {
    list(vector.to_array())
}

fn rectangle(
    Rectangle {
        offset: [x, y],
        size: [width, height],
    }: Rectangle,
) -> String {
    format!("{x}, {y}, {width}, {height}")
}

fn boolean(is_true: bool) -> String {
    if is_true { "GL_TRUE" } else { "GL_FALSE" }.into()
}

pub fn state_in_words(state: &State, has_fragment_program: bool) -> manifest::State {
    let mut words = manifest::State::new();
    let mut set = |name: &str, value: String| _ = words.insert(format!("GL_{name}"), value);
    for (capability, _) in state.enables.iter_names() {
        set(capability, boolean(true));
    }
    let color = &*state.color_buffer;
    let stencil = &state.stencil.sides[0];
    set("VIEWPORT", rectangle(state.viewport.rectangle));
    set("DEPTH_RANGE", list(state.viewport.depth_range));
    set("CURRENT_COLOR", vector(state.current[Attribute::COLOR]));
    set(
        "COLOR_WRITEMASK",
        list((0..4).map(|bit| color.write_masks[0] >> bit & 1)),
    );
    set("FRONT_FACE", name(state.polygon.front));
    set("POLYGON_MODE", list(state.polygon.modes.map(name)));
    if state.enabled(Enables::CULL_FACE) {
        set("CULL_FACE_MODE", name(state.polygon.culled));
    }
    if state.enabled(Enables::SCISSOR_TEST) {
        set("SCISSOR_BOX", rectangle(*state.scissor));
    }
    if state.enabled(Enables::ALPHA_TEST) {
        set("ALPHA_TEST_FUNC", name(color.alpha_compare));
        set("ALPHA_TEST_REF", color.alpha_reference.to_string());
    }
    if state.enabled(Enables::STENCIL_TEST) {
        set("STENCIL_FUNC", name(stencil.compare));
        set("STENCIL_REF", stencil.reference.to_string());
        set("STENCIL_VALUE_MASK", format!("{:#x}", stencil.compare_mask));
        let names = [
            "STENCIL_FAIL",
            "STENCIL_PASS_DEPTH_FAIL",
            "STENCIL_PASS_DEPTH_PASS",
        ];
        names
            .into_iter()
            .zip(stencil.operations)
            .for_each(|(case, it)| set(case, name(it)));
    }
    if state.enabled(Enables::DEPTH_TEST) {
        set("DEPTH_FUNC", name(state.depth.compare));
        set("DEPTH_WRITEMASK", boolean(state.depth.write));
    }
    if state.enabled(Enables::BLEND) {
        for (part, blend) in [("RGB", color.blend.color), ("ALPHA", color.blend.alpha)] {
            set(&format!("BLEND_SRC_{part}"), name(blend.source));
            set(&format!("BLEND_DST_{part}"), name(blend.target));
            set(&format!("BLEND_EQUATION_{part}"), name(blend.op));
        }
    }
    if state.enabled(Enables::COLOR_LOGIC_OP) {
        set("LOGIC_OP_MODE", name(color.logic_op));
    }
    if state.enabled(Enables::FOG) {
        set("FOG_COLOR", vector(state.fog.color));
        set("FOG_DENSITY", state.fog.density.to_string());
        set("FOG_START", state.fog.start.to_string());
        set("FOG_END", state.fog.end.to_string());
    }
    if state.enabled(Enables::LIGHTING) {
        let material = &state.materials[0];
        set("FRONT GL_AMBIENT", vector(material.ambient));
        set("FRONT GL_DIFFUSE", vector(material.diffuse));
        set("FRONT GL_SPECULAR", vector(material.specular));
        set("FRONT GL_EMISSION", vector(material.emission));
        let lights = state.lighting.lights.iter().enumerate();
        for (index, light) in lights.filter(|&(index, _)| state.enables.has_light(index)) {
            set(&format!("LIGHT{index} GL_POSITION"), vector(light.position));
            set(&format!("LIGHT{index} GL_DIFFUSE"), vector(light.diffuse));
        }
    }
    let program = state.programs.current_name();
    if program != 0 {
        set("CURRENT_PROGRAM", program.to_string());
    }
    for (unit, bound) in state.textures.bindings.iter().enumerate() {
        let enabled = state.texture_units.get(unit).and_then(|it| it.target());

        let used = bound.iter().filter(|it| match has_fragment_program {
            true => it.name != 0,
            false => Some(it.target) == enabled,
        });
        for texture in used {
            let label = String::from_utf8_lossy(&texture.label.lock()).into_owned();
            let value = format!("texture {} {label}", texture.name);
            set(
                &format!("TEXTURE{unit} {}", name(texture.target)),
                value.trim_end().into(),
            );
        }
    }
    words
}
