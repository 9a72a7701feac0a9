//! One skinned arm, drawn with fixed function and with three kinds of shader.

use std::f32::consts::TAU;

use glam::{Mat4, Vec3};
use rigl::{Address, Api, Context, gl};

const BONES: usize = 4;
const RINGS: usize = 32;
const SIDES: usize = 16;
const LIGHT: [f32; 4] = [0.48, 0.6, 0.64, 0.0];

#[derive(Clone, Copy, Debug)]
pub enum Way {
    Palette,
    Glsl,
    Es,
    Assembly,
}

/// GLSL 1.20 and ES share everything but their first lines.
const VERTEX_SHADER: &str = "
    uniform mat4x3 bones[4];
    uniform mat4 projection;
    uniform vec3 light;
    attribute vec4 position;
    attribute vec3 normal, color;
    attribute vec2 weights, indices;
    varying vec3 lit;
    void main() {
        mat4x3 bone = weights.x * bones[int(indices.x)] + weights.y * bones[int(indices.y)];
        lit = color * (0.2 + max(dot(normalize(mat3(bone) * normal), light), 0.0));
        lit = min(lit, 1.0);
        gl_Position = projection * vec4(bone * position, 1.0);
    }";
const FRAGMENT_SHADER: &str = "varying vec3 lit; void main() { gl_FragColor = vec4(lit, 1.0); }";
const DESKTOP_HEADER: &str = "#version 120\n";
const ES_HEADER: &str = "#extension GL_NV_non_square_matrices : require\nprecision highp float;\n";

const VERTEX_PROGRAM: &str = "!!ARBvp1.0
    PARAM bones[] = { state.matrix.palette[0].row[0..2], state.matrix.palette[1].row[0..2],
                      state.matrix.palette[2].row[0..2], state.matrix.palette[3].row[0..2] };
    PARAM projection[] = { state.matrix.projection };
    ADDRESS bone;
    TEMP rows, x, y, z, eye, normal;
    MUL rows, vertex.matrixindex, 3;
    ARL bone.x, rows.x;
    MUL x, vertex.weight.x, bones[bone.x];
    MUL y, vertex.weight.x, bones[bone.x + 1];
    MUL z, vertex.weight.x, bones[bone.x + 2];
    ARL bone.x, rows.y;
    MAD x, vertex.weight.y, bones[bone.x], x;
    MAD y, vertex.weight.y, bones[bone.x + 1], y;
    MAD z, vertex.weight.y, bones[bone.x + 2], z;
    DP4 eye.x, x, vertex.position;
    DP4 eye.y, y, vertex.position;
    DP4 eye.z, z, vertex.position;
    DPH result.position.x, eye, projection[0];
    DPH result.position.y, eye, projection[1];
    DPH result.position.z, eye, projection[2];
    DPH result.position.w, eye, projection[3];
    DP3 normal.x, x, vertex.normal;
    DP3 normal.y, y, vertex.normal;
    DP3 normal.z, z, vertex.normal;
    DP3 normal.w, normal, normal;
    RSQ normal.w, normal.w;
    MUL normal, normal, normal.w;
    DP3 x, normal, state.light[0].position;
    MAX x, x, 0;
    ADD x, x, state.lightmodel.ambient;
    MUL result.color.xyz, x, vertex.color;
    MOV result.color.w, 1;
    END";

#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Vertex {
    position: [f32; 3],
    normal: [f32; 3],
    color: [f32; 3],
    weights: [f32; 2],
    indices: [u8; 4],
}

const STRIDE: i32 = size_of::<Vertex>() as i32;

macro_rules! field {
    ($name:ident) => {
        Address(std::mem::offset_of!(Vertex, $name) as u64)
    };
}

/// A point of a tapered tube along x, in which bone `i` starts at x = `i`.
fn vertex(ring: usize, side: usize) -> Vertex {
    let along = ring as f32 / RINGS as f32;
    let (x, radius) = (along * BONES as f32, 0.45 * (1.0 - along * along).sqrt());
    let (z, y) = (side as f32 * TAU / SIDES as f32).sin_cos();
    let blend = (x - 0.5).clamp(0.0, BONES as f32 - 1.0);
    Vertex {
        position: [x, radius * y, radius * z],
        normal: [0.0, y, z],
        color: [0.9, 0.3 + 0.5 * along, if ring % 8 < 4 { 0.2 } else { 0.7 }],
        weights: [1.0 - blend.fract(), blend.fract()],
        indices: [blend as u8, blend.ceil() as u8, 0, 0],
    }
}

fn mesh() -> Vec<Vertex> {
    let corners = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)];
    let quad = |n: usize| corners.map(|(ring, side)| vertex(n / SIDES + ring, n % SIDES + side));
    (0..RINGS * SIDES).flat_map(quad).collect()
}

/// Each joint bends and twists a little more than the one before.
fn pose() -> [Mat4; BONES] {
    let mut bone = Mat4::from_translation(Vec3::new(-1.5, -1.1, 0.0));
    std::array::from_fn(|index| {
        let (joint, turn) = (Mat4::from_translation(Vec3::X * index as f32), index as f32);
        bone *= joint
            * Mat4::from_rotation_z(0.35 * turn)
            * Mat4::from_rotation_x(0.2)
            * joint.inverse();
        bone
    })
}

fn projection() -> [f32; 16] {
    Mat4::from_scale(Vec3::new(0.55, 0.55, -0.25)).to_cols_array()
}

impl Way {
    pub const ALL: [Self; 4] = [Self::Palette, Self::Glsl, Self::Es, Self::Assembly];

    pub fn api(self) -> Api {
        if let Self::Es = self {
            Api::Gles2
        } else {
            Api::Gl
        }
    }

    /// Draws the arm with a new context of [`Self::api`].
    pub fn draw(self, gl: &mut Context) {
        let (mesh, mut buffer) = (mesh(), 0);
        let bytes: &[u8] = bytemuck::cast_slice(&mesh);
        gl.gen_buffers(1, &mut buffer);
        gl.bind_buffer(gl::ARRAY_BUFFER, buffer);
        gl.buffer_data(
            gl::ARRAY_BUFFER,
            bytes.len() as isize,
            bytes,
            gl::STATIC_DRAW,
        );
        match self {
            Self::Palette => use_fixed_function(gl),
            Self::Glsl => use_shaders(gl, DESKTOP_HEADER),
            Self::Es => use_shaders(gl, ES_HEADER),
            Self::Assembly => use_vertex_program(gl),
        }
        gl.enable(gl::DEPTH_TEST);
        gl.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        gl.draw_arrays(gl::TRIANGLES, 0, mesh.len() as i32);
    }
}

/// The state that fixed function and the assembly program both read.
fn load_conventional_state(gl: &mut Context) {
    gl.lightfv(gl::LIGHT0, gl::POSITION, &LIGHT);
    gl.matrix_mode(gl::PROJECTION);
    gl.load_matrixf(&projection());
    gl.matrix_mode(gl::MATRIX_PALETTE_ARB);
    for (index, bone) in (0..).zip(pose()) {
        gl.current_palette_matrix_arb(index);
        gl.load_matrixf(&bone.to_cols_array());
    }
    gl.vertex_pointer(3, gl::FLOAT, STRIDE, field!(position));
    gl.normal_pointer(gl::FLOAT, STRIDE, field!(normal));
    gl.color_pointer(3, gl::FLOAT, STRIDE, field!(color));
    gl.weight_pointer_arb(2, gl::FLOAT, STRIDE, field!(weights));
    gl.matrix_index_pointer_arb(2, gl::UNSIGNED_BYTE, STRIDE, field!(indices));
    for array in [
        gl::VERTEX_ARRAY,
        gl::NORMAL_ARRAY,
        gl::COLOR_ARRAY,
        gl::WEIGHT_ARRAY_ARB,
        gl::MATRIX_INDEX_ARRAY_ARB,
    ] {
        gl.enable_client_state(array);
    }
}

fn use_fixed_function(gl: &mut Context) {
    load_conventional_state(gl);
    gl.vertex_blend_arb(2);
    for capability in [
        gl::MATRIX_PALETTE_ARB,
        gl::VERTEX_BLEND_ARB,
        gl::LIGHTING,
        gl::LIGHT0,
        gl::COLOR_MATERIAL,
        gl::NORMALIZE,
    ] {
        gl.enable(capability);
    }
}

fn use_vertex_program(gl: &mut Context) {
    load_conventional_state(gl);
    let (target, text) = (gl::VERTEX_PROGRAM_ARB, VERTEX_PROGRAM.as_bytes());
    gl.program_string_arb(
        target,
        gl::PROGRAM_FORMAT_ASCII_ARB,
        text.len() as i32,
        text,
    );
    gl.enable(target);
}

fn use_shaders(gl: &mut Context, header: &str) {
    let program = gl.create_program();
    for (kind, body) in [
        (gl::VERTEX_SHADER, VERTEX_SHADER),
        (gl::FRAGMENT_SHADER, FRAGMENT_SHADER),
    ] {
        let shader = gl.create_shader(kind);
        gl.shader_source_text(shader, format!("{header}{body}"));
        gl.compile_shader(shader);
        gl.attach_shader(program, shader);
    }
    gl.link_program(program);
    gl.use_program(program);

    let [bones, to_clip, light] = ["bones", "projection", "light"]
        .map(|name| gl.get_uniform_location(program, name.as_bytes()));
    let packed =
        pose().map(|bone| [0, 1, 2, 3].map(|column| bone.col(column).truncate().to_array()));
    gl.uniform_matrix4x3fv(bones, BONES as i32, 0, packed.as_flattened().as_flattened());
    gl.uniform_matrix4fv(to_clip, 1, 0, &projection());
    gl.uniform3fv(light, 1, &LIGHT);
    for (name, size, kind, offset) in [
        ("position", 3, gl::FLOAT, field!(position)),
        ("normal", 3, gl::FLOAT, field!(normal)),
        ("color", 3, gl::FLOAT, field!(color)),
        ("weights", 2, gl::FLOAT, field!(weights)),
        ("indices", 2, gl::UNSIGNED_BYTE, field!(indices)),
    ] {
        let location = gl.get_attrib_location(program, name.as_bytes()) as u32;
        gl.vertex_attrib_pointer(location, size, kind, 0, STRIDE, offset);
        gl.enable_vertex_attrib_array(location);
    }
}
