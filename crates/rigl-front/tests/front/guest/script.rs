//! A program for each API, which draws a frame and moves most state off its initial value.
//!
//! The fixtures are save states of these programs at their [`Script::middle`], so a change here
//! has to come after that.

use rigl_front::{Api, EntryPoint, Type, gl::*};

use super::{Call, SCRATCH};

const MATRIX: u32 = 0x100;
/// 64 numbers between 0 and 1.
const FLOATS: u32 = 0x200;
const FIXEDS: u32 = 0x300;
/// 1, 2, 3 and so on.
const NAMES: u32 = 0x400;
const INDICES: u32 = 0x480;
const BONES: u32 = 0x490;
const QUAD: u32 = 0x500;
const WEIGHTS: u32 = 0x540;
const ATTACHMENTS: u32 = 0x580;
/// Pointers to the vertex shader's text and to the fragment shader's.
const SOURCES: u32 = 0x590;
const ATTRIBUTE_NAME: u32 = 0x5A0;
const VERTEX_TEXT: u32 = 0x600;
const FRAGMENT_TEXT: u32 = 0x800;
const VERTEX_ASSEMBLY: u32 = 0xA00;
const FRAGMENT_ASSEMBLY: u32 = 0xB00;
/// 4 KiB of noise.
const BYTES: u32 = 0x1000;

pub const POINTERS: [u32; 11] = [
    MATRIX,
    FLOATS,
    FIXEDS,
    NAMES,
    INDICES,
    QUAD,
    SOURCES,
    VERTEX_TEXT,
    BYTES,
    SCRATCH,
    SCRATCH + 2,
];

const VERTEX_SOURCE: &str = "attribute vec2 corner; uniform mat4 place; varying vec2 at;
    void main() { at = corner; gl_Position = place * vec4(corner, corner.x, 1.0); }";
const FRAGMENT_SOURCE: &str = "#ifdef GL_ES\nprecision highp float;\n#endif
    uniform vec4 tints[2]; uniform sampler2D image; varying vec2 at;
    void main() { gl_FragColor = tints[0] * texture2D(image, at) + tints[1] * 0.25; }";
const VERTEX_PROGRAM: &str =
    "!!ARBvp1.0 MOV result.position, vertex.position; MOV result.color, program.env[1]; END";
const FRAGMENT_PROGRAM: &str = "!!ARBfp1.0 MUL result.color, fragment.color, program.local[2]; END";

pub(super) fn constants() -> Vec<(u32, Vec<u8>)> {
    let floats = |values: &[f32]| values.iter().flat_map(|it| it.to_le_bytes()).collect();
    let words = |values: &[u32]| values.iter().flat_map(|it| it.to_le_bytes()).collect();
    let fractions: Vec<f32> = (1..=64)
        .map(|i| (i * 37 % 90 + 10) as f32 / 100.0)
        .collect();
    let matrix = [
        [0.8, 0.3, 0.0, 0.0],
        [-0.3, 0.8, 0.0, 0.0],
        [0.0, 0.0, 1.0, 0.0],
        [0.1, 0.0, 0.0, 1.0],
    ];
    vec![
        (MATRIX, floats(matrix.as_flattened())),
        (FLOATS, floats(&fractions)),
        (
            FIXEDS,
            words(&Vec::from_iter(
                fractions.iter().map(|it| (it * 65536.0) as u32),
            )),
        ),
        (NAMES, words(&Vec::from_iter(1..=16))),
        (INDICES, vec![0, 1, 2, 2, 1, 3]),
        (BONES, vec![0, 1, 1, 2, 2, 0, 1, 0]),
        (QUAD, floats(&[-0.7, -0.7, 0.7, -0.7, -0.7, 0.7, 0.7, 0.7])),
        (
            WEIGHTS,
            floats(&[0.5, 0.5, 0.25, 0.75, 1.0, 0.0, 0.75, 0.25]),
        ),
        (ATTACHMENTS, words(&[COLOR_ATTACHMENT0])),
        (SOURCES, words(&[VERTEX_TEXT, FRAGMENT_TEXT])),
        (ATTRIBUTE_NAME, b"corner".into()),
        (VERTEX_TEXT, VERTEX_SOURCE.into()),
        (FRAGMENT_TEXT, FRAGMENT_SOURCE.into()),
        (VERTEX_ASSEMBLY, VERTEX_PROGRAM.into()),
        (FRAGMENT_ASSEMBLY, FRAGMENT_PROGRAM.into()),
        (
            BYTES,
            (0..4096_u32)
                .map(|i| (i.wrapping_mul(2_654_435_761) >> 13) as u8)
                .collect(),
        ),
    ]
}

pub fn word(kind: Type, value: f64) -> u64 {
    match kind {
        Type::F32 => (value as f32).to_bits().into(),
        Type::F64 => value.to_bits(),
        Type::Fixed => (value * 65536.0) as i64 as u64,
        _ => value as i64 as u64,
    }
}

pub fn call(name: &str, values: &[f64]) -> Call {
    let entry = EntryPoint::find(name).unwrap_or_else(|| panic!("there is no {name}"));
    assert_eq!(entry.parameters().len(), values.len(), "{name}");
    let words = entry
        .parameters()
        .iter()
        .zip(values)
        .map(|(&kind, &value)| word(kind, value));
    Call {
        entry,
        words: words.collect(),
    }
}

/// Calls as in C, without the `gl`.
macro_rules! calls {
    ($($name:ident($($value:expr),*);)*) => {
        Vec::from([$($crate::guest::script::call(concat!("gl", stringify!($name)), &[$($value as f64),*])),*])
    };
}
#[allow(unused_imports)]
pub(crate) use calls;

fn objects() -> Vec<Call> {
    calls! {
        GetString(VENDOR);
        GenTextures(5, SCRATCH); GenBuffers(3, SCRATCH); GenFramebuffers(2, SCRATCH); GenRenderbuffers(4, SCRATCH);
        BindTexture(TEXTURE_CUBE_MAP, 4);
        TexImage2D(TEXTURE_CUBE_MAP_NEGATIVE_Y, 1, ALPHA, 2, 2, 0, ALPHA, UNSIGNED_BYTE, BYTES);
        BindTexture(TEXTURE_2D, 2); TexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, LINEAR);
        TexImage2D(TEXTURE_2D, 0, RGBA, 8, 8, 0, RGBA, UNSIGNED_BYTE, 0);
        BindTexture(TEXTURE_2D, 1); PixelStorei(UNPACK_ALIGNMENT, 2);
        TexImage2D(TEXTURE_2D, 0, RGB, 4, 4, 0, RGB, UNSIGNED_SHORT_5_6_5, BYTES);
        TexSubImage2D(TEXTURE_2D, 0, 1, 1, 2, 2, RGB, UNSIGNED_BYTE, BYTES);
        GenerateMipmap(TEXTURE_2D); TexParameteri(TEXTURE_2D, TEXTURE_WRAP_S, MIRRORED_REPEAT);
        ObjectLabel(TEXTURE, 1, -1, ATTRIBUTE_NAME);
        BindBuffer(ARRAY_BUFFER, 1); BufferData(ARRAY_BUFFER, 32, 0, DYNAMIC_DRAW); BufferSubData(ARRAY_BUFFER, 0, 32, QUAD);
        BindBuffer(ELEMENT_ARRAY_BUFFER, 2); BufferData(ELEMENT_ARRAY_BUFFER, 6, INDICES, STATIC_DRAW);
        BindBuffer(ARRAY_BUFFER, 3); BufferData(ARRAY_BUFFER, 16, BYTES, STATIC_DRAW); MapBuffer(ARRAY_BUFFER, WRITE_ONLY);
        BindRenderbuffer(RENDERBUFFER, 3); RenderbufferStorageMultisample(RENDERBUFFER, 4, RGBA8, 4, 4);
        BindFramebuffer(FRAMEBUFFER, 2); FramebufferRenderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT0, RENDERBUFFER, 3);
        ClearColor(0.2, 0.4, 0.6, 1.0); Clear(COLOR_BUFFER_BIT);
        BindRenderbuffer(RENDERBUFFER, 1); RenderbufferStorage(RENDERBUFFER, DEPTH_COMPONENT16, 8, 8);
        BindRenderbuffer(RENDERBUFFER, 2); RenderbufferStorage(RENDERBUFFER, STENCIL_INDEX8, 8, 8);
        BindFramebuffer(FRAMEBUFFER, 1); FramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 2, 0);
        FramebufferRenderbuffer(FRAMEBUFFER, DEPTH_ATTACHMENT, RENDERBUFFER, 1);
        FramebufferRenderbuffer(FRAMEBUFFER, STENCIL_ATTACHMENT, RENDERBUFFER, 2);
        CheckFramebufferStatus(FRAMEBUFFER);
        ClearColor(0.9, 0.6, 0.1, 1.0); ClearStencil(3); Clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
        BindFramebuffer(FRAMEBUFFER, 0); Viewport(1, 0, 30, 32);
        ClearColor(0.0, 0.1, 0.3, 1.0); Clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT);
        Enable(DEPTH_TEST); DepthFunc(LEQUAL); DepthMask(1); Enable(SCISSOR_TEST); Scissor(0, 1, 31, 30);
        Enable(STENCIL_TEST); StencilFunc(GEQUAL, 9, 0x7F); StencilOp(KEEP, INCR, INCR); StencilMask(0x3F);
        Enable(BLEND); BlendFuncSeparate(SRC_ALPHA, ONE_MINUS_SRC_ALPHA, ONE, ONE); BlendEquation(FUNC_ADD);
        CullFace(FRONT); FrontFace(CW); PolygonOffset(1, 2); LineWidth(1); SampleCoverage(0.5, 1); ColorMask(1, 1, 1, 0);
        Hint(GENERATE_MIPMAP_HINT, NICEST);
        Enable(DEBUG_OUTPUT); DebugMessageControl(DEBUG_SOURCE_API, DONT_CARE, DONT_CARE, 0, 0, 0);
        PushDebugGroup(DEBUG_SOURCE_APPLICATION, 7, -1, ATTRIBUTE_NAME);
        BindBuffer(ARRAY_BUFFER, 1);
    }
}

fn fixed_function() -> Vec<Call> {
    calls! {
        VertexPointer(2, FLOAT, 0, 0); EnableClientState(VERTEX_ARRAY); BindBuffer(ARRAY_BUFFER, 0);
        TexCoordPointer(2, FLOAT, 12, FLOATS); EnableClientState(TEXTURE_COORD_ARRAY); Enable(TEXTURE_2D);
        ColorPointer(4, UNSIGNED_BYTE, 0, BYTES); NormalPointer(BYTE, 4, BYTES);
        MatrixMode(PROJECTION); Scalef(1.1, 1.0, 0.5); MatrixMode(TEXTURE); Translatef(0.1, 0, 0);
        MatrixMode(MODELVIEW); PushMatrix(); MultMatrixf(MATRIX);
        Enable(LIGHTING); Enable(LIGHT0); Enable(LIGHT3); Enable(NORMALIZE); Normal3f(0, 0.6, 0.8);
        Lightfv(LIGHT3, DIFFUSE, FLOATS); Lightfv(LIGHT3, POSITION, FLOATS); Lightf(LIGHT3, SPOT_EXPONENT, 2);
        LightModelfv(LIGHT_MODEL_AMBIENT, FLOATS); Materialf(FRONT_AND_BACK, SHININESS, 5);
        Enable(FOG); Fogfv(FOG_COLOR, FLOATS); Fogf(FOG_DENSITY, 0.5);
        Enable(ALPHA_TEST); AlphaFunc(GREATER, 0.1); LogicOp(XOR); ShadeModel(SMOOTH);
        PointSize(3); PointParameterf(POINT_SIZE_MAX, 32);
        ActiveTexture(TEXTURE1); BindTexture(TEXTURE_2D, 2); Enable(TEXTURE_2D);
        TexEnvi(TEXTURE_ENV, TEXTURE_ENV_MODE, COMBINE); TexEnvi(TEXTURE_ENV, RGB_SCALE, 2);
        TexEnvfv(TEXTURE_ENV, TEXTURE_ENV_COLOR, FLOATS); ActiveTexture(TEXTURE0);
        Enable(MATRIX_PALETTE_ARB);
    }
}

fn shaders() -> Vec<Call> {
    calls! {
        CreateShader(VERTEX_SHADER); CreateShader(FRAGMENT_SHADER); CreateProgram();
        ShaderSource(1, 1, SOURCES, 0); ShaderSource(2, 1, SOURCES + 4, 0); CompileShader(1); CompileShader(2);
        AttachShader(3, 1); AttachShader(3, 2); BindAttribLocation(3, 0, ATTRIBUTE_NAME); LinkProgram(3);
        DeleteShader(1); ShaderSource(2, 1, SOURCES, 0); ValidateProgram(3); UseProgram(3);
        GetUniformLocation(3, ATTRIBUTE_NAME); GetActiveUniform(3, 0, 16, SCRATCH, SCRATCH + 4, SCRATCH + 8, SCRATCH + 12);
        UniformMatrix4fv(0, 1, 0, MATRIX); Uniform4fv(1, 2, FLOATS); Uniform1i(3, 0); VertexAttrib3f(5, 1, 2, 3);
        BindBuffer(ARRAY_BUFFER, 1); VertexAttribPointer(0, 2, FLOAT, 0, 0, 0); EnableVertexAttribArray(0);
        DrawElements(TRIANGLES, 6, UNSIGNED_BYTE, 0);
    }
}

/// One of each command that holds more than numbers.
fn desktop_list() -> Vec<Call> {
    calls! {
        GenLists(3); NewList(1, COMPILE);
        PushAttrib(ALL_ATTRIB_BITS); PushMatrix(); Rotated(20, 0, 0, 1); ActiveTexture(TEXTURE0); BindTexture(TEXTURE_2D, 3);
        TexImage2D(TEXTURE_2D, 0, RGBA16, 4, 4, 1, BGRA, UNSIGNED_SHORT, BYTES);
        TexSubImage2D(TEXTURE_2D, 0, 0, 0, 1, 1, RED, FLOAT, FLOATS);
        CopyTexImage2D(TEXTURE_2D, 1, LUMINANCE, 8, 8, 2, 2, 0); CopyTexSubImage2D(TEXTURE_2D, 1, 0, 0, 16, 16, 1, 1);
        CompressedTexImage2D(TEXTURE_2D, 0, COMPRESSED_RGBA_S3TC_DXT5_EXT, 8, 4, 0, 32, BYTES);
        CompressedTexSubImage2D(TEXTURE_2D, 0, 4, 0, 4, 4, COMPRESSED_RGBA_S3TC_DXT5_EXT, 16, BYTES + 64);
        TexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST); PrioritizeTextures(2, NAMES, FLOATS);
        ColorTableEXT(TEXTURE_2D, RGB, 4, RGB, UNSIGNED_BYTE, BYTES); CopyColorSubTableEXT(TEXTURE_2D, 1, 0, 0, 2);
        PixelMapfv(PIXEL_MAP_G_TO_G, 3, FLOATS); PolygonStipple(BYTES); ClipPlane(CLIP_PLANE2, MATRIX);
        Map2f(MAP2_VERTEX_3, 0, 1, 3, 2, 0, 1, 6, 2, FLOATS); MapGrid2f(2, 0, 1, 2, 0, 1); Enable(MAP2_VERTEX_3);
        EvalMesh2(FILL, 0, 2, 0, 2); Lightf(LIGHT1, SPOT_CUTOFF, 45); ProgramEnvParameter4fvARB(VERTEX_PROGRAM_ARB, 1, FLOATS);
        Begin(TRIANGLES); WeightfvARB(2, WEIGHTS); MatrixIndexubvARB(2, BONES);
        TexCoord2f(0, 0); Vertex2f(-0.9, -0.9); TexCoord2f(1, 0); Vertex2f(0, -0.9); TexCoord2f(0, 1); Vertex2f(-0.9, 0); End();
        WindowPos2i(2, 24); DrawPixels(4, 4, RGBA, UNSIGNED_BYTE, BYTES); Bitmap(8, 2, -6, 0, 16, 0, BYTES);
        CopyPixels(8, 8, 4, 4, COLOR); CallLists(1, UNSIGNED_INT, NAMES + 4);
        PopMatrix(); PopAttrib(); EndList();
        NewList(3, COMPILE); Uniform2f(1, 2, 3); Uniform4fv(1, 2, FLOATS); Begin(0x99); EndList();
    }
}

fn desktop() -> [Vec<Call>; 2] {
    let setup = calls! {
        UseProgram(0); DisableVertexAttribArray(0);
        BindProgramARB(VERTEX_PROGRAM_ARB, 1); BindProgramARB(FRAGMENT_PROGRAM_ARB, 2);
        ProgramStringARB(VERTEX_PROGRAM_ARB, PROGRAM_FORMAT_ASCII_ARB, VERTEX_PROGRAM.len(), VERTEX_ASSEMBLY);
        ProgramStringARB(FRAGMENT_PROGRAM_ARB, PROGRAM_FORMAT_ASCII_ARB, FRAGMENT_PROGRAM.len(), FRAGMENT_ASSEMBLY);
        ProgramLocalParameter4fvARB(FRAGMENT_PROGRAM_ARB, 2, FLOATS);
        BindTexture(TEXTURE_3D, 5); TexImage3D(TEXTURE_3D, 0, COLOR_INDEX8_EXT, 2, 2, 2, 0, COLOR_INDEX, UNSIGNED_BYTE, BYTES);
        TexImage1D(TEXTURE_1D, 0, DEPTH_COMPONENT, 4, 0, DEPTH_COMPONENT, FLOAT, FLOATS);
        TexImage2D(TEXTURE_RECTANGLE_ARB, 0, SRGB8, 3, 2, 0, RGB, UNSIGNED_BYTE, BYTES);
        TexImage2D(PROXY_TEXTURE_2D, 0, RGB, 64, 64, 0, RGB, UNSIGNED_BYTE, 0);
        GetTexImage(TEXTURE_2D, 0, RGBA, FLOAT, SCRATCH); GetFloatv(MODELVIEW_MATRIX, SCRATCH);
        TexGeni(S, TEXTURE_GEN_MODE, SPHERE_MAP); LineStipple(2, 0x0F0F); PolygonMode(BACK, FILL); PixelZoom(1, 1.5);
        PixelTransferf(RED_SCALE, 0.75); ColorMaterial(FRONT, EMISSION); LockArraysEXT(0, 4);
        SelectBuffer(16, SCRATCH); FeedbackBuffer(64, GL_3D_COLOR, SCRATCH);
        RenderMode(SELECT); InitNames(); PushName(4); Rectf(0, 0, 1, 1); LoadName(5); PopName(); RenderMode(RENDER);
        RenderMode(FEEDBACK); PassThrough(1); Rectf(0, 0, 1, 1); RenderMode(RENDER);
    };
    let first = calls! {
        VertexBlendARB(2); WeightPointerARB(2, FLOAT, 0, WEIGHTS); MatrixIndexPointerARB(2, UNSIGNED_BYTE, 0, BONES);
        EnableClientState(WEIGHT_ARRAY_ARB); EnableClientState(MATRIX_INDEX_ARRAY_ARB);
        MatrixMode(MATRIX_PALETTE_ARB); CurrentPaletteMatrixARB(1); LoadTransposeMatrixf(MATRIX); LoadMatrixf(MATRIX);
        CurrentPaletteMatrixARB(2); PushMatrix(); Translatef(0.2, 0.2, -0.2);
        BeginQuery(SAMPLES_PASSED, 1); DrawElements(TRIANGLES, 6, UNSIGNED_BYTE, 0); CallList(1); Accum(LOAD, 0.5);
        PushAttrib(ALL_ATTRIB_BITS); PushClientAttrib(CLIENT_ALL_ATTRIB_BITS); Disable(TEXTURE_2D); DeleteTextures(1, NAMES + 4);
        NewList(2, COMPILE_AND_EXECUTE); Begin(TRIANGLE_STRIP); Vertex2f(0.2, 0.2); Materialfv(FRONT_AND_BACK, DIFFUSE, FLOATS);
        Vertex2f(0.9, 0.2); Normal3f(0.6, 0, 0.8);
    };
    let second = calls! {
        Vertex2f(0.2, 0.9); ArrayElement(3); End(); EndList(); PopClientAttrib(); PopAttrib(); PopMatrix();
        EndQuery(SAMPLES_PASSED); GetQueryObjectiv(1, QUERY_RESULT, SCRATCH); Accum(ACCUM, 0.4); Accum(RETURN, 1);
        Translatef(-0.3, 0, 0); CallList(1); DrawArrays(POINTS, 0, 4); MultiDrawArrays(LINES, NAMES, NAMES, 2);
        BindFramebuffer(READ_FRAMEBUFFER, 1); ReadBuffer(COLOR_ATTACHMENT0);
        BlitFramebuffer(0, 0, 8, 8, 26, 2, 30, 6, COLOR_BUFFER_BIT, LINEAR); BindFramebuffer(FRAMEBUFFER, 1);
        DrawBuffers(1, ATTACHMENTS); BindFramebuffer(FRAMEBUFFER, 0);
        Enable(VERTEX_PROGRAM_ARB); Enable(FRAGMENT_PROGRAM_ARB); Rectf(-1, -1, -0.6, -0.6);
        UseProgram(3); EnableVertexAttribArray(0); DrawArrays(TRIANGLES, 1, 3);
    };
    [
        [
            objects(),
            shaders(),
            setup,
            fixed_function(),
            desktop_list(),
            first,
        ]
        .concat(),
        second,
    ]
}

fn es1() -> [Vec<Call>; 2] {
    let first = calls! {
        BindTexture(TEXTURE_2D, 5); CompressedTexImage2D(TEXTURE_2D, 0, COMPRESSED_RGBA_PVRTC_4BPPV1_IMG, 8, 8, 0, 32, BYTES);
        BindTexture(TEXTURE_2D, 3); CompressedTexImage2D(TEXTURE_2D, -2, PALETTE4_R5_G6_B5_OES, 4, 4, 0, 43, BYTES);
        TexParameteriv(TEXTURE_2D, TEXTURE_CROP_RECT_OES, NAMES); ClipPlanex(CLIP_PLANE0, FIXEDS);
        WeightPointerOES(2, FLOAT, 0, WEIGHTS); MatrixIndexPointerOES(2, UNSIGNED_BYTE, 0, BONES); PointSizePointerOES(FIXED, 0, FIXEDS);
        EnableClientState(WEIGHT_ARRAY_OES); EnableClientState(MATRIX_INDEX_ARRAY_OES);
        MatrixMode(MATRIX_PALETTE_OES); CurrentPaletteMatrixOES(1); LoadPaletteFromModelViewMatrixOES();
        CurrentPaletteMatrixOES(2); Translatex(0.2, 0.2, -0.2);
        DrawElements(TRIANGLES, 6, UNSIGNED_BYTE, 0); GenVertexArraysOES(2, SCRATCH); BindVertexArrayOES(1);
    };
    let second = calls! {
        VertexPointer(2, FIXED, 0, FIXEDS); BindVertexArrayOES(0); Rotatex(40, 0, 0, 1); BindTexture(TEXTURE_2D, 1);
        DrawElements(TRIANGLES, 6, UNSIGNED_BYTE, 0); DrawArrays(POINTS, 0, 4); QueryMatrixxOES(SCRATCH, SCRATCH + 64);
        BindTexture(TEXTURE_2D, 3); DrawTexiOES(2, 2, 0, 8, 8);
    };
    [[objects(), fixed_function(), first].concat(), second]
}

fn es2() -> [Vec<Call>; 2] {
    let first = calls! {
        BindTexture(TEXTURE_2D, 3); CompressedTexImage2D(TEXTURE_2D, 0, ETC1_RGB8_OES, 4, 4, 0, 8, BYTES);
        TexParameteri(TEXTURE_2D, TEXTURE_MIN_FILTER, NEAREST); BlendColor(0.1, 0.2, 0.3, 0.4); StencilMaskSeparate(BACK, 1);
        CreateShaderProgramvEXT(VERTEX_SHADER, 1, SOURCES); GenProgramPipelinesEXT(1, SCRATCH);
        UseProgramStagesEXT(1, VERTEX_SHADER_BIT_EXT, 5); ProgramUniformMatrix4fvEXT(5, 0, 1, 0, MATRIX); DeleteProgram(3);
    };
    let second = calls! {
        DrawArrays(TRIANGLES, 0, 3); BindTexture(TEXTURE_2D, 2); Uniform4f(2, 0, 2, 0, 1); Viewport(8, 8, 24, 24);
        DrawArrays(TRIANGLES, 1, 3); GetUniformfv(3, 1, SCRATCH); UseProgram(0); IsProgram(3);
    };
    [[objects(), shaders(), first].concat(), second]
}

pub struct Script {
    pub calls: Vec<Call>,
    /// A place with as much under way as the API allows.
    pub middle: usize,
}

pub fn script(api: Api) -> Script {
    let [first, second] = match api {
        Api::Gl => desktop(),
        Api::Gles1 => es1(),
        Api::Gles2 => es2(),
    };
    let last = calls! {
        BindBuffer(ARRAY_BUFFER, 3); UnmapBuffer(ARRAY_BUFFER); PopDebugGroup(); GetString(VENDOR);
        ReadPixels(0, 0, 8, 8, RGBA, UNSIGNED_BYTE, SCRATCH); Flush();
    };
    Script {
        middle: first.len(),
        calls: [first, second, last].concat(),
    }
}

pub const APIS: [(Api, &str); 3] = [
    (Api::Gl, "gl"),
    (Api::Gles1, "gles1"),
    (Api::Gles2, "gles2"),
];
