//! The built-in functions that a version lacks, but that drivers offered in it all the same.

use naga::MathFunction as Math;

use super::builtin_functions::{BuiltinFunction, Overload, overload, overloads};
use super::types::{ScalarType, Shape, Type};
use super::{Leniency, Version};
use crate::StageKind;

/// Each further overload of `name`, with the leniency that allows it.
pub(super) fn lenient_overloads(
    name: &str,
    kind: StageKind,
    version: Version,
) -> Vec<(Overload, Leniency)> {
    let of_120 = match name {
        "transpose" | "outerProduct" => overloads(name, kind, Version::V120),
        _ => Vec::new(),
    };
    let groups = [
        (
            lookups_of_other_stage(name, kind, version),
            Leniency::TextureLevel,
        ),
        (of_120, Leniency::Glsl120),
        (of_130(name, kind, version), Leniency::Glsl130),
        (of_cg(name, kind, version), Leniency::Cg),
    ];
    let labelled = |(group, leniency): (Vec<_>, _)| group.into_iter().map(move |it| (it, leniency));
    groups.into_iter().flat_map(labelled).collect()
}

/// An explicit level in a fragment shader, and a bias in a vertex shader.
fn lookups_of_other_stage(name: &str, kind: StageKind, version: Version) -> Vec<Overload> {
    // EXT_shader_texture_lod's names.
    let name = name
        .strip_suffix("EXT")
        .filter(|it| it.ends_with("Lod"))
        .unwrap_or(name);
    let other = StageKind::ALL[1 - kind as usize];
    let mut lookups = overloads(name, other, version);
    lookups.retain(|it| matches!(it.function, BuiltinFunction::Texture { .. }));
    lookups
}

fn componentwise(function: Math) -> Vec<Overload> {
    let form = |size| {
        overload(
            BuiltinFunction::Math(function),
            Type::vec(size),
            vec![Type::vec(size)],
        )
    };
    (1..=4).map(form).collect()
}

fn with_integers(floats: Overload) -> Overload {
    let integral = |ty: &Type| {
        ty.shape()
            .map_or(Type::INT, |it| Type::Numeric(it.of(ScalarType::Int)))
    };
    let parameters = floats.parameters.iter().map(integral).collect();
    overload(floats.function, integral(&floats.result), parameters)
}

fn of_130(name: &str, kind: StageKind, version: Version) -> Vec<Overload> {
    let of_matrices = |function, result: fn(Type) -> Type| {
        let matrices = (2..=4).map(|size| Type::Numeric(Shape::matrix(size, size)));
        matrices
            .map(|ty| {
                overload(
                    BuiltinFunction::Math(function),
                    result(ty.clone()),
                    vec![ty],
                )
            })
            .collect()
    };
    match name {
        "round" | "roundEven" => componentwise(Math::Round),
        "trunc" => componentwise(Math::Trunc),
        "sinh" => componentwise(Math::Sinh),
        "cosh" => componentwise(Math::Cosh),
        "tanh" => componentwise(Math::Tanh),
        "inverse" => of_matrices(Math::Inverse, |matrix| matrix),
        "determinant" => of_matrices(Math::Determinant, |_| Type::FLOAT),
        "abs" | "sign" | "min" | "max" | "clamp" => overloads(name, kind, version)
            .into_iter()
            .map(with_integers)
            .collect(),
        "texture" | "textureProj" | "textureLod" | "textureProjLod" => {
            let suffix = &name["texture".len()..];
            let names = ["1D", "2D", "3D", "Cube", "2DRect"]
                .map(|target| format!("texture{target}{suffix}"));
            names
                .iter()
                .flat_map(|name| StageKind::ALL.map(|kind| overloads(name, kind, version)))
                .flatten()
                .collect()
        }
        _ => Vec::new(),
    }
}

fn of_cg(name: &str, kind: StageKind, version: Version) -> Vec<Overload> {
    let in_glsl = match name {
        "saturate" => return componentwise(Math::Saturate),
        "lerp" => "mix",
        "frac" => "fract",
        "rsqrt" => "inversesqrt",
        "atan2" => "atan",
        "ddx" => "dFdx",
        "ddy" => "dFdy",
        "tex1D" => "texture1D",
        "tex2D" => "texture2D",
        "tex3D" => "texture3D",
        "texCUBE" => "textureCube",
        "texRECT" | "textureRect" => "texture2DRect",
        "tex1Dproj" => "texture1DProj",
        "tex2Dproj" => "texture2DProj",
        "tex3Dproj" => "texture3DProj",
        "texRECTproj" | "textureRectProj" => "texture2DRectProj",
        _ => return Vec::new(),
    };
    overloads(in_glsl, kind, version)
}
