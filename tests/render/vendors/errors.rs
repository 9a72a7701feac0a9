//! The errors and the queries of the fragment pipelines.

use rigl::{Api, SurfaceFormat, gl::*};

use crate::harness::{Canvas, WHITE};

pub type Case = (u32, fn(&mut Canvas));

pub fn check(gl: &mut Canvas, cases: &[Case]) {
    for (number, (error, commands)) in cases.iter().enumerate() {
        commands(gl);
        assert_eq!(gl.get_error(), *error, "case {number}");
    }
}

#[test]
fn register_combiners_refuse_what_their_text_forbids() {
    fn input(gl: &mut Canvas, portion: u32, register: u32, usage: u32) {
        gl.combiner_input_nv(
            COMBINER0_NV,
            portion,
            VARIABLE_A_NV,
            register,
            SIGNED_NEGATE_NV,
            usage,
        );
    }
    fn output(gl: &mut Canvas, portion: u32, [ab, cd]: [u32; 2], scale: u32, dot: u8) {
        gl.combiner_output_nv(
            COMBINER0_NV,
            portion,
            ab,
            cd,
            DISCARD_NV,
            scale,
            BIAS_BY_NEGATIVE_ONE_HALF_NV,
            dot,
            0,
            0,
        );
    }
    fn last(gl: &mut Canvas, variable: u32, register: u32, usage: u32) {
        gl.final_combiner_input_nv(variable, register, UNSIGNED_INVERT_NV, usage);
    }
    let mut gl = Canvas::new();
    check(
        &mut gl,
        &[
            (INVALID_VALUE, |gl| {
                gl.combiner_parameteri_nv(NUM_GENERAL_COMBINERS_NV, 0)
            }),
            (INVALID_VALUE, |gl| {
                gl.combiner_parameteri_nv(NUM_GENERAL_COMBINERS_NV, 9)
            }),
            (INVALID_ENUM, |gl| {
                gl.combiner_parameterf_nv(CONSTANT_COLOR0_NV, 1.0)
            }),
            (INVALID_ENUM, |gl| {
                gl.combiner_stage_parameterfv_nv(COMBINER7_NV + 1, CONSTANT_COLOR0_NV, &[1.0; 4])
            }),
            (INVALID_OPERATION, |gl| input(gl, ALPHA, SPARE0_NV, RGB)),
            (INVALID_OPERATION, |gl| input(gl, RGB, SPARE0_NV, BLUE)),
            (INVALID_OPERATION, |gl| input(gl, RGB, FOG, ALPHA)),
            (INVALID_ENUM, |gl| input(gl, RGB, E_TIMES_F_NV, RGB)),
            (INVALID_VALUE, |gl| {
                output(gl, ALPHA, [SPARE0_NV, SPARE1_NV], NONE, 1)
            }),
            (INVALID_OPERATION, |gl| {
                output(gl, RGB, [SPARE0_NV, SPARE1_NV], SCALE_BY_FOUR_NV, 0)
            }),
            (INVALID_OPERATION, |gl| {
                output(gl, RGB, [SPARE1_NV, SPARE1_NV], NONE, 0)
            }),
            (INVALID_ENUM, |gl| {
                output(gl, RGB, [FOG, SPARE1_NV], NONE, 0)
            }),
            (INVALID_OPERATION, |gl| {
                last(gl, VARIABLE_E_NV, E_TIMES_F_NV, RGB)
            }),
            (INVALID_OPERATION, |gl| {
                last(gl, VARIABLE_A_NV, SPARE0_PLUS_SECONDARY_COLOR_NV, RGB)
            }),
            (INVALID_OPERATION, |gl| {
                last(gl, VARIABLE_B_NV, E_TIMES_F_NV, ALPHA)
            }),
            (INVALID_OPERATION, |gl| {
                last(gl, VARIABLE_G_NV, SPARE0_NV, RGB)
            }),
            (INVALID_OPERATION, |gl| {
                last(gl, VARIABLE_D_NV, SPARE0_NV, BLUE)
            }),
        ],
    );
    // Nothing has changed.
    gl.enable(REGISTER_COMBINERS_NV);
    gl.fill();
    assert_eq!(gl.centre(), WHITE);

    input(&mut gl, ALPHA, TEXTURE3, BLUE);
    output(&mut gl, RGB, [SPARE1_NV, TEXTURE1], SCALE_BY_TWO_NV, 1);
    last(&mut gl, VARIABLE_C_NV, E_TIMES_F_NV, RGB);
    let mut values = [0; 6];
    gl.get_combiner_input_parameteriv_nv(
        COMBINER0_NV,
        ALPHA,
        VARIABLE_A_NV,
        COMBINER_INPUT_NV,
        &mut values[0],
    );
    gl.get_combiner_input_parameteriv_nv(
        COMBINER0_NV,
        ALPHA,
        VARIABLE_A_NV,
        COMBINER_COMPONENT_USAGE_NV,
        &mut values[1],
    );
    gl.get_combiner_output_parameteriv_nv(COMBINER0_NV, RGB, COMBINER_CD_OUTPUT_NV, &mut values[2]);
    gl.get_combiner_output_parameteriv_nv(
        COMBINER0_NV,
        RGB,
        COMBINER_AB_DOT_PRODUCT_NV,
        &mut values[3],
    );
    gl.get_final_combiner_input_parameteriv_nv(VARIABLE_C_NV, COMBINER_MAPPING_NV, &mut values[4]);
    gl.get_integerv(MAX_GENERAL_COMBINERS_NV, &mut values[5]);
    assert_eq!(
        values.map(|it| it as u32),
        [TEXTURE3, BLUE, TEXTURE1, 1, UNSIGNED_INVERT_NV, 8]
    );
}

#[test]
fn an_ati_shader_is_checked_as_it_is_defined() {
    fn color(gl: &mut Canvas, source: u32) {
        gl.color_fragment_op1_ati(MOV_ATI, REG_0_ATI, NONE, NONE, source, NONE, NONE);
    }
    fn sample(gl: &mut Canvas, register: u32, source: u32) {
        gl.sample_map_ati(register, source, SWIZZLE_STR_ATI);
    }
    let mut gl = Canvas::new();
    gl.enable(FRAGMENT_SHADER_ATI);
    check(
        &mut gl,
        &[
            (INVALID_VALUE, |gl| _ = gl.gen_fragment_shaders_ati(0)),
            (INVALID_OPERATION, |gl| gl.fill()),
            (INVALID_OPERATION, |gl| color(gl, ONE)),
            (INVALID_OPERATION, |gl| gl.end_fragment_shader_ati()),
            (NO_ERROR, |gl| gl.begin_fragment_shader_ati()),
            (INVALID_OPERATION, |gl| gl.begin_fragment_shader_ati()),
            (INVALID_OPERATION, |gl| gl.bind_fragment_shader_ati(1)),
            (INVALID_OPERATION, |gl| sample(gl, REG_0_ATI, REG_1_ATI)),
            (INVALID_ENUM, |gl| sample(gl, REG_6_ATI, TEXTURE0)),
            (NO_ERROR, |gl| sample(gl, REG_0_ATI, TEXTURE0)),
            (INVALID_OPERATION, |gl| sample(gl, REG_0_ATI, TEXTURE1)),
            (INVALID_OPERATION, |gl| {
                gl.pass_tex_coord_ati(REG_1_ATI, TEXTURE0, SWIZZLE_STQ_ATI)
            }),
            (INVALID_ENUM, |gl| color(gl, CON_8_ATI)),
            (INVALID_OPERATION, |gl| {
                gl.alpha_fragment_op2_ati(
                    DOT3_ATI, REG_0_ATI, NONE, ONE, NONE, NONE, ONE, NONE, NONE,
                )
            }),
            (NO_ERROR, |gl| (0..8).for_each(|_| color(gl, PRIMARY_COLOR))),
            (INVALID_OPERATION, |gl| color(gl, ONE)),
            (NO_ERROR, |gl| sample(gl, REG_0_ATI, REG_0_ATI)),
            (NO_ERROR, |gl| color(gl, ONE)),
            (INVALID_OPERATION, |gl| sample(gl, REG_1_ATI, REG_0_ATI)),
            // The first of two passes has read a colour.
            (INVALID_OPERATION, |gl| gl.end_fragment_shader_ati()),
            (INVALID_OPERATION, |gl| gl.fill()),
        ],
    );
}

#[test]
fn a_texture_shader_stage_needs_room_and_an_earlier_input() {
    fn set(gl: &mut Canvas, unit: u32, name: u32, value: u32) {
        gl.active_texture(TEXTURE0 + unit);
        gl.tex_envi(TEXTURE_SHADER_NV, name, value as i32);
    }
    let mut gl = Canvas::new();
    check(
        &mut gl,
        &[
            (INVALID_OPERATION, |gl| {
                set(gl, 0, SHADER_OPERATION_NV, OFFSET_TEXTURE_2D_NV)
            }),
            (INVALID_OPERATION, |gl| {
                set(gl, 1, SHADER_OPERATION_NV, DOT_PRODUCT_TEXTURE_2D_NV)
            }),
            (INVALID_OPERATION, |gl| {
                set(gl, 2, SHADER_OPERATION_NV, DOT_PRODUCT_REFLECT_CUBE_MAP_NV)
            }),
            (INVALID_OPERATION, |gl| {
                set(gl, 7, SHADER_OPERATION_NV, DOT_PRODUCT_NV)
            }),
            (INVALID_OPERATION, |gl| {
                set(gl, 2, PREVIOUS_TEXTURE_INPUT_NV, TEXTURE2)
            }),
            (INVALID_ENUM, |gl| set(gl, 2, SHADER_OPERATION_NV, MODULATE)),
            (INVALID_ENUM, |gl| set(gl, 2, SHADER_CONSISTENT_NV, 1)),
            (INVALID_ENUM, |gl| {
                gl.tex_bump_parameteriv_ati(BUMP_NUM_TEX_UNITS_ATI, &[1; 4])
            }),
        ],
    );
    let (mut operation, mut eye) = (-1, [0.0; 3]);
    gl.get_tex_enviv(TEXTURE_SHADER_NV, SHADER_OPERATION_NV, &mut operation);
    gl.get_tex_envfv(TEXTURE_SHADER_NV, CONST_EYE_NV, &mut eye);
    assert_eq!((operation as u32, eye), (NONE, [0.0, 0.0, -1.0]));
}

#[test]
fn es_has_none_of_the_vendors_environments() {
    let mut gl = Canvas::with(Api::Gles1, SurfaceFormat::default(), |options| options);
    for (name, value) in [
        (TEXTURE_ENV_MODE, COMBINE4_NV),
        (COMBINE_RGB, MODULATE_ADD_ATI),
        (SRC0_RGB, ONE),
        (SOURCE3_RGB_NV, TEXTURE),
    ] {
        gl.tex_envi(TEXTURE_ENV, name, value as i32);
        gl.raised(INVALID_ENUM);
    }
}
