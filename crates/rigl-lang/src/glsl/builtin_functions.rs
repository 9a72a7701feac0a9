//! The signatures of the built-in functions (GLSL 1.20, chapter 8).

use naga::{BinaryOperator, DerivativeAxis, MathFunction as Math, RelationalFunction};

use super::Version;
use super::preprocess::Extension;
use super::types::{ScalarType, Shape, Type};
use crate::{SamplerType, StageKind, TextureTarget};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum BuiltinFunction {
    Math(Math),
    Mod,
    MatrixCompMult,
    Compare(BinaryOperator),
    Reduce(RelationalFunction),
    Not,
    Derivative(DerivativeAxis),
    Noise,
    Ftransform,
    Texture {
        projective: bool,
        level: LevelSource,
    },
}

/// What the arguments after a lookup's coordinates are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LevelSource {
    /// A bias, or nothing.
    Implicit,
    Explicit,
    Gradients,
}

pub(super) struct Overload {
    pub function: BuiltinFunction,
    pub parameters: Vec<Type>,
    pub result: Type,
    pub extension: Extension,
}

pub(super) fn overload(function: BuiltinFunction, result: Type, parameters: Vec<Type>) -> Overload {
    Overload {
        function,
        parameters,
        result,
        extension: Extension::empty(),
    }
}

/// Every overload of `name`, including those that need an extension.
pub(super) fn overloads(name: &str, kind: StageKind, version: Version) -> Vec<Overload> {
    let mut all: Vec<_> = (1..=4).flat_map(|size| generic(name, size)).collect();
    all.extend((2..=4).flat_map(|size| relational(name, size)));
    all.extend(matrix(name, version));
    all.extend(texture(name, kind, version).into_iter().flatten());
    if name == "ftransform" {
        all.push(overload(
            BuiltinFunction::Ftransform,
            Type::vec(4),
            Vec::new(),
        ));
    }
    let es = version == Version::Es100;
    // These came with GLSL 1.30, but desktop drivers have always had them.
    if let Some(function) = [("min", Math::Min), ("max", Math::Max)]
        .iter()
        .find(|it| it.0 == name && !es)
    {
        all.push(overload(
            BuiltinFunction::Math(function.1),
            Type::INT,
            vec![Type::INT; 2],
        ));
    }
    all.retain_mut(|overload| match overload.function {
        BuiltinFunction::Ftransform => !es && kind == StageKind::Vertex,
        BuiltinFunction::Noise => !es,
        BuiltinFunction::Derivative(_) => {
            overload
                .extension
                .set(Extension::GL_OES_standard_derivatives, es);
            kind == StageKind::Fragment
        }
        _ => true,
    });
    all
}

fn of_one_argument(name: &str) -> Option<BuiltinFunction> {
    Some(BuiltinFunction::Math(match name {
        "radians" => Math::Radians,
        "degrees" => Math::Degrees,
        "sin" => Math::Sin,
        "cos" => Math::Cos,
        "tan" => Math::Tan,
        "asin" => Math::Asin,
        "acos" => Math::Acos,
        "exp" => Math::Exp,
        "log" => Math::Log,
        "exp2" => Math::Exp2,
        "log2" => Math::Log2,
        "sqrt" => Math::Sqrt,
        "inversesqrt" => Math::InverseSqrt,
        "abs" => Math::Abs,
        "sign" => Math::Sign,
        "floor" => Math::Floor,
        "ceil" => Math::Ceil,
        "fract" => Math::Fract,
        "normalize" => Math::Normalize,
        "dFdx" => return Some(BuiltinFunction::Derivative(DerivativeAxis::X)),
        "dFdy" => return Some(BuiltinFunction::Derivative(DerivativeAxis::Y)),
        "fwidth" => return Some(BuiltinFunction::Derivative(DerivativeAxis::Width)),
        _ => return None,
    }))
}

/// The overloads whose `genType` has `n` components. Types are given by their sizes.
fn generic(name: &str, n: u8) -> Vec<Overload> {
    let forms = |function, result: u8, lists: &[&[u8]]| -> Vec<Overload> {
        // For a `float`, the forms with scalar arguments repeat the first.
        let distinct = lists.iter().take(if n == 1 { 1 } else { lists.len() });
        let types = |sizes: &[u8]| sizes.iter().map(|&size| Type::vec(size)).collect();
        distinct
            .map(|sizes| overload(function, Type::vec(result), types(sizes)))
            .collect()
    };
    let math = |function, result, lists| forms(BuiltinFunction::Math(function), result, lists);
    let (one, two, three): (&[u8], &[u8], &[u8]) = (&[n], &[n, n], &[n, n, n]);
    match name {
        "atan" => math(Math::Atan, n, &[one])
            .into_iter()
            .chain(math(Math::Atan2, n, &[two]))
            .collect(),
        "pow" => math(Math::Pow, n, &[two]),
        "mod" => forms(BuiltinFunction::Mod, n, &[two, &[n, 1]]),
        "min" => math(Math::Min, n, &[two, &[n, 1]]),
        "max" => math(Math::Max, n, &[two, &[n, 1]]),
        "clamp" => math(Math::Clamp, n, &[three, &[n, 1, 1]]),
        "mix" => math(Math::Mix, n, &[three, &[n, n, 1]]),
        "step" => math(Math::Step, n, &[two, &[1, n]]),
        "smoothstep" => math(Math::SmoothStep, n, &[three, &[1, 1, n]]),
        "length" => math(Math::Length, 1, &[one]),
        "distance" => math(Math::Distance, 1, &[two]),
        "dot" => math(Math::Dot, 1, &[two]),
        "cross" if n == 3 => math(Math::Cross, n, &[two]),
        "faceforward" => math(Math::FaceForward, n, &[three]),
        "reflect" => math(Math::Reflect, n, &[two]),
        "refract" => math(Math::Refract, n, &[&[n, n, 1]]),
        "noise1" | "noise2" | "noise3" | "noise4" => {
            forms(BuiltinFunction::Noise, name.as_bytes()[5] - b'0', &[one])
        }
        _ => of_one_argument(name).map_or(Vec::new(), |function| forms(function, n, &[one])),
    }
}

fn relational(name: &str, size: u8) -> Vec<Overload> {
    let vector = |scalar| Type::Numeric(Shape::vector(scalar, size));
    let bvec = || vector(ScalarType::Bool);
    let compare = |operator, scalars: &[ScalarType]| {
        let function = BuiltinFunction::Compare(operator);
        scalars
            .iter()
            .map(|&scalar| overload(function, bvec(), vec![vector(scalar); 2]))
            .collect()
    };
    let reduce = |how| {
        vec![overload(
            BuiltinFunction::Reduce(how),
            Type::BOOL,
            vec![bvec()],
        )]
    };
    let scalars = [ScalarType::Float, ScalarType::Int, ScalarType::Bool];
    match name {
        "lessThan" => compare(BinaryOperator::Less, &scalars[..2]),
        "lessThanEqual" => compare(BinaryOperator::LessEqual, &scalars[..2]),
        "greaterThan" => compare(BinaryOperator::Greater, &scalars[..2]),
        "greaterThanEqual" => compare(BinaryOperator::GreaterEqual, &scalars[..2]),
        "equal" => compare(BinaryOperator::Equal, &scalars),
        "notEqual" => compare(BinaryOperator::NotEqual, &scalars),
        "any" => reduce(RelationalFunction::Any),
        "all" => reduce(RelationalFunction::All),
        "not" => vec![overload(BuiltinFunction::Not, bvec(), vec![bvec()])],
        _ => Vec::new(),
    }
}

fn matrix(name: &str, version: Version) -> impl Iterator<Item = Overload> {
    let sizes = (2..=4).flat_map(|columns| (2..=4).map(move |rows| (columns, rows)));
    sizes.filter_map(move |(columns, rows)| {
        let mat = |columns, rows| Type::Numeric(Shape::matrix(columns, rows));
        let (function, parameters) = match (name, version) {
            ("matrixCompMult", _) => (BuiltinFunction::MatrixCompMult, vec![mat(columns, rows); 2]),
            ("transpose", Version::V120) => (
                BuiltinFunction::Math(Math::Transpose),
                vec![mat(rows, columns)],
            ),
            ("outerProduct", Version::V120) => (
                BuiltinFunction::Math(Math::Outer),
                vec![Type::vec(rows), Type::vec(columns)],
            ),
            _ => return None,
        };
        Some(overload(function, mat(columns, rows), parameters))
    })
}

/// Takes the end that says where the level comes from off a lookup's name. Also returns the
/// extension that has the lookup in this stage.
fn level_suffix(name: &str, kind: StageKind, es: bool) -> (&str, LevelSource, Extension) {
    let [arb, ext] = [
        Extension::GL_ARB_shader_texture_lod,
        Extension::GL_EXT_shader_texture_lod,
    ];
    let suffixes = [
        (
            "Lod",
            LevelSource::Explicit,
            Extension::empty(),
            kind == StageKind::Vertex,
        ),
        ("Lod", LevelSource::Explicit, arb, !es),
        ("GradARB", LevelSource::Gradients, arb, !es),
        ("LodEXT", LevelSource::Explicit, ext, es),
        ("GradEXT", LevelSource::Gradients, ext, es),
    ];
    let mut offered = suffixes.into_iter().filter(|it| it.3);
    offered
        .find_map(|(suffix, level, extension, _)| {
            Some((name.strip_suffix(suffix)?, level, extension))
        })
        .unwrap_or((name, LevelSource::Implicit, Extension::empty()))
}

/// A lookup's name is `texture` or `shadow`, a target, then perhaps `Proj`, and `Lod` or `Grad`.
fn texture(name: &str, kind: StageKind, version: Version) -> Option<Vec<Overload>> {
    let es = version == Version::Es100;
    let is_es_shadow = es && matches!(name, "shadow2DEXT" | "shadow2DProjEXT");
    let (name, level, mut extension) = match is_es_shadow {
        true => (
            name.strip_suffix("EXT")?,
            LevelSource::Implicit,
            Extension::GL_EXT_shadow_samplers,
        ),
        false => level_suffix(name, kind, es),
    };
    let (name, projective) = name
        .strip_suffix("Proj")
        .map_or((name, false), |it| (it, true));
    let (target, shadow) = match name {
        "texture2D" => (TextureTarget::D2, false),
        "textureCube" if !projective => (TextureTarget::Cube, false),
        "texture3D" if es && extension.is_empty() => {
            extension |= Extension::GL_OES_texture_3D;
            (TextureTarget::D3, false)
        }
        _ if es && !is_es_shadow => return None,
        "texture1D" | "shadow1D" => (TextureTarget::D1, name == "shadow1D"),
        "shadow2D" => (TextureTarget::D2, true),
        "texture3D" => (TextureTarget::D3, false),
        "texture2DRect" | "shadow2DRect" => (TextureTarget::Rectangle, name == "shadow2DRect"),
        _ => return None,
    };
    let is_rectangle = target == TextureTarget::Rectangle;
    extension.set(Extension::GL_ARB_texture_rectangle, is_rectangle);
    let axes = target.axes() as u8;
    // What may follow the coordinates.
    let forms = match level {
        LevelSource::Explicit if is_rectangle => return None,
        LevelSource::Explicit => vec![vec![Type::FLOAT]],
        LevelSource::Gradients => vec![vec![Type::vec(axes); 2]],
        LevelSource::Implicit if is_rectangle || is_es_shadow || kind == StageKind::Vertex => {
            vec![vec![]]
        }
        LevelSource::Implicit => vec![vec![], vec![Type::FLOAT]],
    };
    let least = if shadow { 3 } else { axes } + u8::from(projective);
    let sizes = (1..=4).filter(|&size| size == least || (projective && size == 4));
    let form = |size, further: &Vec<Type>| {
        let first = [
            Type::Sampler(SamplerType { target, shadow }),
            Type::vec(size),
        ];
        Overload {
            function: BuiltinFunction::Texture { projective, level },
            parameters: [&first[..], further].concat(),
            result: Type::vec(if is_es_shadow { 1 } else { 4 }),
            extension,
        }
    };
    Some(
        sizes
            .flat_map(|size| forms.iter().map(move |it| form(size, it)))
            .collect(),
    )
}
