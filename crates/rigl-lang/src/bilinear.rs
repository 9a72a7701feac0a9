//! Linear filtering in the shader, for the formats that a device does not filter.

use naga::{
    BinaryOperator, Expression, Handle, ImageQuery, Literal, MathFunction, SampleLevel, Scalar,
    SwizzleComponent, Type, VectorSize,
};

type Value = Handle<Expression>;

/// Looks up the first level of a flat image as `GL_LINEAR` does (3.8.8). The sampler takes the
/// nearest texel, and wraps each of the four as usual.
///
/// `add` appends an expression to the function, and `vec2` is its module's type of two floats.
pub fn sample_bilinear(
    add: impl FnMut(Expression) -> Value,
    vec2: Handle<Type>,
    [image, sampler]: [Value; 2],
    coordinate: Value,
) -> Value {
    use BinaryOperator::{Add, Divide, Multiply, Subtract};
    let mut code = Code { add, vec2 };
    let (size, half) = (code.size_of(image), code.pair([0.5; 2]));
    let in_texels = code.binary(Multiply, coordinate, size);
    let from_centres = code.binary(Subtract, in_texels, half);
    let first_texel = code.floor(from_centres);
    let shares = code.binary(Subtract, from_centres, first_texel);

    let [lower_row, upper_row] = [0.5, 1.5].map(|t| {
        let [left, right] = [0.5, 1.5].map(|s| {
            let to_centre = code.pair([s, t]);
            let centre = code.binary(Add, first_texel, to_centre);
            let coordinate = code.binary(Divide, centre, size);
            (code.add)(Expression::ImageSample {
                image,
                sampler,
                gather: None,
                coordinate,
                array_index: None,
                offset: None,
                level: SampleLevel::Zero,
                depth_ref: None,
                clamp_to_edge: false,
            })
        });
        code.mix(left, right, shares, SwizzleComponent::X)
    });
    code.mix(lower_row, upper_row, shares, SwizzleComponent::Y)
}

struct Code<Add> {
    add: Add,
    vec2: Handle<Type>,
}

impl<Add: FnMut(Expression) -> Value> Code<Add> {
    fn size_of(&mut self, image: Value) -> Value {
        let query = ImageQuery::Size { level: None };
        let size = (self.add)(Expression::ImageQuery { image, query });
        (self.add)(Expression::As {
            expr: size,
            target: Scalar::F32,
        })
    }

    fn pair(&mut self, numbers: [f32; 2]) -> Value {
        let components = numbers.map(|it| (self.add)(Expression::Literal(Literal::F32(it))));
        (self.add)(Expression::Compose {
            ty: self.vec2,
            components: components.into(),
        })
    }

    fn binary(&mut self, op: BinaryOperator, left: Value, right: Value) -> Value {
        (self.add)(Expression::Binary { op, left, right })
    }

    fn floor(&mut self, value: Value) -> Value {
        (self.add)(Expression::Math {
            fun: MathFunction::Floor,
            arg: value,
            arg1: None,
            arg2: None,
            arg3: None,
        })
    }

    /// Goes from one texel to another by the share along an axis.
    fn mix(&mut self, from: Value, to: Value, shares: Value, axis: SwizzleComponent) -> Value {
        let share = (self.add)(Expression::Swizzle {
            size: VectorSize::Quad,
            vector: shares,
            pattern: [axis; 4],
        });
        (self.add)(Expression::Math {
            fun: MathFunction::Mix,
            arg: from,
            arg1: Some(to),
            arg2: Some(share),
            arg3: None,
        })
    }
}
