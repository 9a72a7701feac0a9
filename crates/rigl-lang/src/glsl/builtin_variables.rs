//! The built-in variables, constants and state uniforms (GLSL 1.20, chapter 7).

use std::ops::Range;
use std::sync::{Arc, LazyLock};

use super::Version;
use super::preprocess::Extension;
use super::tree::{Initializer, Storage, Variable};
use super::types::{Scalar, Shape, Type};
use crate::state::{ColorTerm, Face, LightProperty, MaterialProperty, Matrix, MatrixView, State};
use crate::{Input, Output, StageKind, limits};

pub(super) fn find(
    name: &str,
    kind: StageKind,
    version: Version,
    varying_components: u32,
    fragment_samplers: u32,
    enabled: Extension,
) -> Option<Variable> {
    let short = name.strip_prefix("gl_")?;
    let es = version == Version::Es100;
    let knows_several = Extension::GL_EXT_draw_buffers | Extension::GL_EXT_shader_framebuffer_fetch;
    let draw_buffers = match es && !enabled.intersects(knows_several) {
        true => 1,
        false => limits::DRAW_BUFFERS,
    };
    let value = match (short, es) {
        ("MaxVaryingFloats", false) => Some(varying_components),
        ("MaxVaryingVectors", true) => Some(varying_components / 4),
        ("MaxTextureImageUnits", _) => Some(fragment_samplers),
        ("MaxDrawBuffers", _) => Some(draw_buffers),
        _ => constant(short, es),
    };
    if let Some(value) = value {
        let initializer = Some(Initializer::Constant([Scalar::Int(value as i32)].into()));
        let variable = Variable::new(name, Type::INT, Storage::Global);
        return Some(Variable {
            is_const: true,
            initializer,
            ..variable
        });
    }
    if let Some(uniform) = state_uniform(name).filter(|_| !es || short == "DepthRange") {
        return Some(Variable::new(name, uniform.ty.clone(), Storage::State));
    }
    let (ty, storage) = match kind {
        StageKind::Vertex => vertex_variable(short, es, enabled)?,
        StageKind::Fragment => fragment_variable(short, es, enabled, draw_buffers)?,
    };
    Some(Variable::new(name, ty, storage))
}

fn constant(name: &str, es: bool) -> Option<u32> {
    Some(match (name, es) {
        ("MaxVertexAttribs", _) => limits::VERTEX_ATTRIBS,
        ("MaxVertexTextureImageUnits", _) => limits::VERTEX_SAMPLERS,
        ("MaxCombinedTextureImageUnits", _) => limits::COMBINED_SAMPLERS,
        ("MaxLights", false) => limits::LIGHTS,
        ("MaxClipPlanes", false) => limits::CLIP_PLANES,
        ("MaxTextureUnits" | "MaxTextureCoords", false) => limits::TEXTURE_COORDS,
        ("MaxVertexUniformComponents" | "MaxFragmentUniformComponents", false) => {
            limits::UNIFORM_COMPONENTS
        }
        ("MaxVertexUniformVectors" | "MaxFragmentUniformVectors", true) => {
            limits::UNIFORM_COMPONENTS / 4
        }
        _ => return None,
    })
}

fn vec4_array(length: u32) -> Type {
    Type::Array(Arc::new(Type::vec(4)), length)
}

fn vertex_variable(name: &str, es: bool, enabled: Extension) -> Option<(Type, Storage)> {
    let input = |rows, input| Some((Type::vec(rows), Storage::Input(input)));
    let output = |rows, output| Some((Type::vec(rows), Storage::Output(output)));
    match name {
        "Position" => output(4, Output::Position),
        "PointSize" => output(1, Output::PointSize),
        _ if es => None,
        "ClipVertex" => output(4, Output::ClipVertex),
        "FrontColor" => output(4, Output::FrontColor),
        "BackColor" => output(4, Output::BackColor),
        "FrontSecondaryColor" => output(4, Output::FrontSecondaryColor),
        "BackSecondaryColor" => output(4, Output::BackSecondaryColor),
        "FogFragCoord" => output(1, Output::FogCoord),
        "TexCoord" => Some((vec4_array(0), Storage::Output(Output::TexCoord(0)))),
        "InstanceIDARB" | "InstanceID" if enabled.contains(Extension::GL_ARB_draw_instanced) => {
            Some((Type::INT, Storage::Input(Input::InstanceId)))
        }
        "Vertex" => input(4, Input::Position),
        "Normal" => input(3, Input::Normal),
        "Color" => input(4, Input::Color),
        "SecondaryColor" => input(4, Input::SecondaryColor),
        "FogCoord" => input(1, Input::FogCoord),
        _ => match name.strip_prefix("MultiTexCoord")?.as_bytes() {
            [unit @ b'0'..=b'7'] => input(4, Input::TexCoord(unit - b'0')),
            _ => None,
        },
    }
}

fn fragment_variable(
    name: &str,
    es: bool,
    enabled: Extension,
    draw_buffers: u32,
) -> Option<(Type, Storage)> {
    let input = |ty, input| Some((ty, Storage::Input(input)));
    let output = |ty, output| Some((ty, Storage::Output(output)));
    match name {
        "FragCoord" => input(Type::vec(4), Input::FragCoord),
        "FrontFacing" => input(Type::BOOL, Input::FrontFacing),
        // GLSL 1.10 forgot it, though GL 2.0 has point sprites; drivers offer it there too.
        "PointCoord" => input(Type::vec(2), Input::PointCoord),
        "FragColor" => output(Type::vec(4), Output::FragColor),
        "FragData" => output(vec4_array(draw_buffers), Output::FragData(0)),
        "LastFragData" if enabled.contains(Extension::GL_EXT_shader_framebuffer_fetch) => {
            input(vec4_array(draw_buffers), Input::LastFragData(0))
        }
        "FragDepthEXT" if enabled.contains(Extension::GL_EXT_frag_depth) => {
            output(Type::FLOAT, Output::FragDepth)
        }
        _ if es => None,
        "FragDepth" => output(Type::FLOAT, Output::FragDepth),
        "Color" => input(Type::vec(4), Input::Color),
        "SecondaryColor" => input(Type::vec(4), Input::SecondaryColor),
        "FogFragCoord" => input(Type::FLOAT, Input::FogCoord),
        "TexCoord" => input(vec4_array(0), Input::TexCoord(0)),
        _ => None,
    }
}

/// The type of a built-in uniform, and the state that fills its components in order.
pub(super) struct StateUniform {
    pub ty: Type,
    pub pieces: Vec<(State, Range<usize>)>,
}

pub(super) fn state_uniform(name: &str) -> Option<&'static StateUniform> {
    static ALL: LazyLock<Vec<(String, StateUniform)>> = LazyLock::new(state_uniforms);
    ALL.iter()
        .find(|entry| entry.0 == name)
        .map(|entry| &entry.1)
}

/// The built-in structure type of this name.
pub(super) fn state_type(name: &str) -> Option<Type> {
    const ONE_OF_EACH: [&str; 8] = [
        "gl_DepthRange",
        "gl_Point",
        "gl_FrontMaterial",
        "gl_LightSource",
        "gl_LightModel",
        "gl_FrontLightModelProduct",
        "gl_FrontLightProduct",
        "gl_Fog",
    ];
    let uniforms = ONE_OF_EACH
        .iter()
        .filter_map(|uniform| state_uniform(uniform));
    let mut types = uniforms.map(|uniform| uniform.ty.without_array());
    types
        .find(|ty| matches!(ty, Type::Struct(definition) if definition.name == name))
        .cloned()
}

fn lanes(state: State, lanes: Range<usize>) -> StateUniform {
    StateUniform {
        ty: Type::vec(lanes.len() as u8),
        pieces: vec![(state, lanes)],
    }
}

fn vec4(state: State) -> StateUniform {
    lanes(state, 0..4)
}

fn float(state: State, lane: usize) -> StateUniform {
    lanes(state, lane..lane + 1)
}

fn matrix(size: u8, column: impl Fn(u8) -> State) -> StateUniform {
    let pieces = (0..size)
        .map(|index| (column(index), 0..size.into()))
        .collect();
    StateUniform {
        ty: Type::Numeric(Shape::matrix(size, size)),
        pieces,
    }
}

fn array(length: u32, element: impl Fn(u8) -> StateUniform) -> StateUniform {
    let pieces = (0..length as u8)
        .flat_map(|index| element(index).pieces)
        .collect();
    StateUniform {
        ty: Type::Array(Arc::new(element(0).ty), length),
        pieces,
    }
}

fn structure<const N: usize>(name: &str, members: [(&str, StateUniform); N]) -> StateUniform {
    let types = members
        .iter()
        .map(|(name, member)| (name.to_string(), member.ty.clone()));
    let ty = Type::structure(name, types.collect()).expect("built-in structures are small");
    StateUniform {
        ty,
        pieces: members
            .into_iter()
            .flat_map(|member| member.1.pieces)
            .collect(),
    }
}

fn state_uniforms() -> Vec<(String, StateUniform)> {
    let mut all = Vec::new();
    let mut add = |name: &str, uniform| all.push((format!("gl_{name}"), uniform));
    for (suffix, inverse, transpose) in [
        ("", false, false),
        ("Inverse", true, false),
        ("Transpose", false, true),
        ("InverseTranspose", true, true),
    ] {
        // A column is a row of the transpose.
        let view = |matrix| MatrixView {
            matrix,
            inverse,
            transpose: !transpose,
        };
        let mat4 = |source| matrix(4, |column| State::MatrixRow(view(source), column));
        add(
            &format!("ModelViewMatrix{suffix}"),
            mat4(Matrix::Modelview(0)),
        );
        add(
            &format!("ProjectionMatrix{suffix}"),
            mat4(Matrix::Projection),
        );
        add(
            &format!("ModelViewProjectionMatrix{suffix}"),
            mat4(Matrix::ModelviewProjection),
        );
        let textures = array(limits::TEXTURE_COORDS, |unit| mat4(Matrix::Texture(unit)));
        add(&format!("TextureMatrix{suffix}"), textures);
    }
    let per_unit = |state: &dyn Fn(u8) -> State| array(limits::TEXTURE_COORDS, |n| vec4(state(n)));
    for (axis, letter) in (0..).zip(["S", "T", "R", "Q"]) {
        add(
            &format!("EyePlane{letter}"),
            per_unit(&|unit| State::EyePlane(unit, axis)),
        );
        add(
            &format!("ObjectPlane{letter}"),
            per_unit(&|unit| State::ObjectPlane(unit, axis)),
        );
    }
    let [front, back] = [Face::Front, Face::Back].map(face_uniforms);
    for ((name, front), (_, mut back)) in front.into_iter().zip(back) {
        back.ty = front.ty.clone();
        add(&format!("Front{name}"), front);
        add(&format!("Back{name}"), back);
    }
    add("NormalMatrix", matrix(3, State::NormalMatrixColumn));
    add("NormalScale", float(State::NormalScale, 0));
    add("TextureEnvColor", per_unit(&State::TextureEnvColor));
    add(
        "ClipPlane",
        array(limits::CLIP_PLANES, |plane| vec4(State::ClipPlane(plane))),
    );
    add("LightSource", array(limits::LIGHTS, light_source));
    let ambient = ("ambient", vec4(State::LightModelAmbient));
    add(
        "LightModel",
        structure("gl_LightModelParameters", [ambient]),
    );
    let [near, far, diff] = [0, 1, 2].map(|lane| float(State::DepthRange, lane));
    let range = [("near", near), ("far", far), ("diff", diff)];
    add("DepthRange", structure("gl_DepthRangeParameters", range));
    add("Point", point());
    add("Fog", fog());
    all
}

fn face_uniforms(face: Face) -> [(&'static str, StateUniform); 3] {
    let color = |term| vec4(State::Material(face, MaterialProperty::Color(term)));
    let material = [
        (
            "emission",
            vec4(State::Material(face, MaterialProperty::Emission)),
        ),
        ("ambient", color(ColorTerm::Ambient)),
        ("diffuse", color(ColorTerm::Diffuse)),
        ("specular", color(ColorTerm::Specular)),
        (
            "shininess",
            float(State::Material(face, MaterialProperty::Shininess), 0),
        ),
    ];
    let products = |light| {
        let product = |term| vec4(State::LightProduct(light, face, term));
        let members = [
            ("ambient", product(ColorTerm::Ambient)),
            ("diffuse", product(ColorTerm::Diffuse)),
            ("specular", product(ColorTerm::Specular)),
        ];
        structure("gl_LightProducts", members)
    };
    let scene = [("sceneColor", vec4(State::SceneColor(face)))];
    [
        ("Material", structure("gl_MaterialParameters", material)),
        (
            "LightModelProduct",
            structure("gl_LightModelProducts", scene),
        ),
        ("LightProduct", array(limits::LIGHTS, products)),
    ]
}

fn light_source(index: u8) -> StateUniform {
    use LightProperty::{Attenuation, Color, HalfVector, Position, SpotCutoff, SpotDirection};
    let light = |property| State::Light(index, property);
    let members = [
        ("ambient", vec4(light(Color(ColorTerm::Ambient)))),
        ("diffuse", vec4(light(Color(ColorTerm::Diffuse)))),
        ("specular", vec4(light(Color(ColorTerm::Specular)))),
        ("position", vec4(light(Position))),
        ("halfVector", vec4(light(HalfVector))),
        ("spotDirection", lanes(light(SpotDirection), 0..3)),
        ("spotExponent", float(light(Attenuation), 3)),
        ("spotCutoff", float(light(SpotCutoff), 0)),
        ("spotCosCutoff", float(light(SpotDirection), 3)),
        ("constantAttenuation", float(light(Attenuation), 0)),
        ("linearAttenuation", float(light(Attenuation), 1)),
        ("quadraticAttenuation", float(light(Attenuation), 2)),
    ];
    structure("gl_LightSourceParameters", members)
}

fn point() -> StateUniform {
    let members = [
        ("size", float(State::PointSize, 0)),
        ("sizeMin", float(State::PointSize, 1)),
        ("sizeMax", float(State::PointSize, 2)),
        ("fadeThresholdSize", float(State::PointSize, 3)),
        (
            "distanceConstantAttenuation",
            float(State::PointAttenuation, 0),
        ),
        (
            "distanceLinearAttenuation",
            float(State::PointAttenuation, 1),
        ),
        (
            "distanceQuadraticAttenuation",
            float(State::PointAttenuation, 2),
        ),
    ];
    structure("gl_PointParameters", members)
}

fn fog() -> StateUniform {
    let [density, start, end, scale] = [0, 1, 2, 3].map(|lane| float(State::FogParameters, lane));
    let color = vec4(State::FogColor);
    let members = [
        ("color", color),
        ("density", density),
        ("start", start),
        ("end", end),
        ("scale", scale),
    ];
    structure("gl_FogParameters", members)
}
