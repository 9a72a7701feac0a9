//! The register combiners take the fast paths of fixed function.

use rigl_front::gl::*;

use crate::rig::Gl;

#[test]
fn many_states_of_the_combiners_share_a_general_shader() {
    let [(general, few), (own, many)] = ["", "general-shaders"].map(|without| {
        let mut gl = Gl::without(without);
        gl.enable(REGISTER_COMBINERS_NV);
        gl.color4f(0.9, 0.6, 0.3, 0.7);
        let states = (UNSIGNED_IDENTITY_NV..=SIGNED_NEGATE_NV).flat_map(|mapping| {
            [
                NONE,
                SCALE_BY_TWO_NV,
                SCALE_BY_FOUR_NV,
                SCALE_BY_ONE_HALF_NV,
            ]
            .map(|scale| (mapping, scale))
        });
        let pictures = states.map(|(mapping, scale)| {
            gl.combiner_input_nv(
                COMBINER0_NV,
                RGB,
                VARIABLE_A_NV,
                PRIMARY_COLOR_NV,
                mapping,
                RGB,
            );
            gl.combiner_output_nv(
                COMBINER0_NV,
                RGB,
                SPARE0_NV,
                DISCARD_NV,
                DISCARD_NV,
                scale,
                NONE,
                0,
                0,
                0,
            );
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
            gl.picture()[0]
        });
        (Vec::from_iter(pictures), gl.gpu.counters().pipelines_built)
    });
    assert_eq!(general, own);
    assert!(few * 2 < many, "{few} pipelines against {many}");
}

#[test]
fn draws_that_differ_in_a_constant_color_keep_their_own() {
    let mut gl = Gl::without("");
    gl.enable(REGISTER_COMBINERS_NV);
    gl.final_combiner_input_nv(VARIABLE_B_NV, CONSTANT_COLOR1_NV, UNSIGNED_IDENTITY_NV, RGB);
    gl.enable(BLEND);
    gl.blend_func(ONE, ONE);
    for _ in 0..3 {
        gl.clear(COLOR_BUFFER_BIT);
        for draw in 0..600 {
            let mut color = [0.0; 4];
            color[draw % 3] = f32::from(draw % 6 <= 2 || draw % 3 == 1) / 255.0;
            gl.combiner_parameterfv_nv(CONSTANT_COLOR1_NV, &color);
            gl.rectf(-1.0, -1.0, 1.0, 1.0);
        }
        assert_eq!(gl.picture()[0], [100, 200, 100, 255]);
    }
}
