//! Texture lookups, with the parts of GL's sampling that Vulkan lacks.

use naga::{
    AddressSpace, BinaryOperator, Expression, GlobalVariable, Handle, ImageClass, ImageDimension,
    ImageQuery, MathFunction, ResourceBinding, SampleLevel, Scalar, ScalarKind, Statement,
    SwitchCase, SwitchValue, TypeInner,
};

use super::{Builder, Value};
use crate::{
    CoordClamp, SamplerType, Sampling, ShadowResult, Spread, StageKind, TextureTarget,
    sample_bilinear,
};

#[derive(Clone, Copy)]
pub(super) struct Texture {
    ty: SamplerType,
    options: Sampling,
    image: Handle<GlobalVariable>,
    sampler: Handle<GlobalVariable>,
}

#[derive(Clone, Copy)]
pub(crate) enum Level {
    Automatic,
    Bias(Value),
    Exact(Value),
    /// The derivatives of the coordinates by the window's x and y.
    Gradients([Value; 2]),
}

#[derive(Clone, Copy)]
pub(crate) struct Lookup {
    /// A float or a vector. A shadow lookup has its reference in z.
    pub coordinates: Value,
    pub size: usize,
    /// Whether to divide by the last component.
    pub projective: bool,
    pub level: Level,
}

impl TextureTarget {
    /// How many coordinates select a texel.
    pub(crate) fn axes(self) -> usize {
        match self {
            Self::D1 => 1,
            Self::D2 | Self::Rectangle => 2,
            Self::D3 | Self::Cube => 3,
        }
    }

    /// Whether its images are pictures, which gain from a resolution scale.
    pub fn can_be_scaled(self) -> bool {
        matches!(self, Self::D2 | Self::Rectangle | Self::Cube)
    }
}

impl Builder<'_> {
    pub(super) fn declare_textures(&mut self, types: &[SamplerType], options: &[Sampling]) {
        for (index, &ty) in types.iter().enumerate() {
            let plain = Sampling::plain(ty.target);
            let mut options = options.get(index).copied().unwrap_or(plain);
            options.shadow = options.shadow.filter(|_| ty.shadow);
            let comparison = options.shadow.is_some();
            let dim = match ty.target {
                TextureTarget::D3 => ImageDimension::D3,
                TextureTarget::Cube => ImageDimension::Cube,
                _ => ImageDimension::D2,
            };
            let class = match comparison {
                true => ImageClass::Depth { multi: false },
                false => ImageClass::Sampled {
                    kind: ScalarKind::Float,
                    multi: false,
                },
            };
            let slot = self.kind.first_texture_slot(types.len()) + index as u32;
            let mut declare = |name, inner, binding| {
                let (ty, binding) = (self.ty(inner), Some(ResourceBinding { group: 1, binding }));
                self.declare(format!("{name}_{slot}"), ty, AddressSpace::Handle, binding)
            };
            let image = declare(
                "image",
                TypeInner::Image {
                    dim,
                    arrayed: false,
                    class,
                },
                2 * slot,
            );
            let sampler = declare("sampler", TypeInner::Sampler { comparison }, 2 * slot + 1);
            self.textures.push(Texture {
                ty,
                options,
                image,
                sampler,
            });
        }
    }

    /// Samples with the stage's sampler number `index`.
    pub fn sample(&mut self, index: usize, lookup: Lookup) -> Value {
        let texture = self.textures[index];
        let mut resources = [texture.image, texture.sampler].map(|it| self.global(it));
        if let Some(entry) = self.indices.as_ref().map(|it| it.textures[index]) {
            let index = self.load_global(entry);
            resources = resources.map(|base| self.add(Expression::Access { base, index }));
        }
        let [image, sampler] = resources;
        let coordinates = self.project(lookup);
        let coordinate = self.normalized(texture, image, &coordinates);
        if texture.options.filters_in_shader {
            let vec2 = self.vector_type(Scalar::F32, 2);
            return sample_bilinear(|it| self.add(it), vec2, resources, coordinate);
        }
        let depth_ref = texture
            .options
            .shadow
            .map(|_| self.math(MathFunction::Saturate, &[coordinates[2]]));
        let level = match (lookup.level, self.kind) {
            (Level::Exact(level), _) if depth_ref.is_some() => {
                self.gradients_of_level(image, level)
            }
            (Level::Exact(level), _) => SampleLevel::Exact(level),
            (Level::Gradients(gradients), _) => {
                let [x, y] = gradients.map(|it| self.normalized_gradient(texture, image, it));
                SampleLevel::Gradient { x, y }
            }
            (Level::Bias(bias), StageKind::Fragment) => SampleLevel::Bias(bias),
            (_, StageKind::Fragment) => SampleLevel::Auto,
            (_, StageKind::Vertex) => SampleLevel::Zero,
        };
        let texel = self.add(Expression::ImageSample {
            image,
            sampler,
            gather: None,
            coordinate,
            array_index: None,
            offset: None,
            level,
            depth_ref,
            clamp_to_edge: false,
        });
        texture
            .options
            .shadow
            .map_or(texel, |mode| self.spread_depth(texel, mode))
    }

    /// Samples with a sampler whose number is known only at run time. Drivers reduce the switch
    /// to one case when they inline a function or unroll a loop.
    pub fn sample_any(&mut self, selector: Value, ty: SamplerType, lookup: Lookup) -> Value {
        let mut candidates: Vec<usize> = (0..self.textures.len()).collect();
        candidates.retain(|&index| self.textures[index].ty == ty);
        if let [only] = candidates[..] {
            return self.sample(only, lookup);
        }
        let vec4 = self.vector_type(Scalar::F32, 4);
        let result = self.local("texel", vec4);
        let mut cases = Vec::new();
        for index in candidates {
            let outer = self.open_block();
            let texel = self.sample(index, lookup);
            self.store(result, texel);
            let (value, body) = (SwitchValue::I32(index as i32), self.close_block(outer));
            cases.push(SwitchCase {
                value,
                body,
                fall_through: false,
            });
        }
        if let Some(last) = cases.last_mut() {
            last.value = SwitchValue::Default;
            self.push(Statement::Switch { selector, cases });
        }
        self.load(result)
    }

    fn image_size(&mut self, image: Value) -> Value {
        let query = ImageQuery::Size { level: None };
        let size = self.add(Expression::ImageQuery { image, query });
        self.convert(size, Scalar::F32)
    }

    fn rectangle_size(&mut self, texture: Texture, image: Value) -> Value {
        let Some(size) = texture.options.rectangle_size else {
            return self.image_size(image);
        };
        let sides = size.map(|side| self.float(side.into()));
        self.vector(Scalar::F32, sides.into())
    }

    fn normalized_gradient(&mut self, texture: Texture, image: Value, gradient: Value) -> Value {
        match texture.ty.target {
            TextureTarget::D1 => {
                let zero = self.float(0.0);
                self.vector(Scalar::F32, vec![gradient, zero])
            }
            TextureTarget::Rectangle => {
                let size = self.rectangle_size(texture, image);
                self.binary(BinaryOperator::Divide, gradient, size)
            }
            _ => gradient,
        }
    }

    /// naga takes only whole levels of a depth image, so this steps over 2^level texels instead.
    fn gradients_of_level(&mut self, image: Value, level: Value) -> SampleLevel {
        let (size, zero) = (self.image_size(image), self.float(0.0));
        let texels = self.math(MathFunction::Exp2, &[level]);
        let [x, y] = [0, 1].map(|axis| {
            let mut components = vec![zero; 2];
            let length = self.part(size, axis);
            components[axis] = self.binary(BinaryOperator::Divide, texels, length);
            self.vector(Scalar::F32, components)
        });
        SampleLevel::Gradient { x, y }
    }

    fn project(&mut self, lookup: Lookup) -> Vec<Value> {
        if lookup.size == 1 {
            return vec![lookup.coordinates];
        }
        let mut coordinates = lookup.coordinates;
        if lookup.projective {
            let last = self.part(coordinates, lookup.size - 1);
            let divisor = self.splat(last, lookup.size);
            coordinates = self.binary(BinaryOperator::Divide, coordinates, divisor);
        }
        (0..lookup.size)
            .map(|index| self.part(coordinates, index))
            .collect()
    }

    fn normalized(&mut self, texture: Texture, image: Value, coordinates: &[Value]) -> Value {
        let target = texture.ty.target;
        let mut axes = coordinates[..target.axes()].to_vec();
        if target == TextureTarget::Rectangle {
            let size = self.rectangle_size(texture, image);
            for (index, axis) in axes.iter_mut().enumerate() {
                let length = self.part(size, index);
                *axis = self.binary(BinaryOperator::Divide, *axis, length);
            }
        }
        if target != TextureTarget::Cube {
            for (index, (axis, clamp)) in axes.iter_mut().zip(texture.options.clamp).enumerate() {
                *axis = self.clamped(*axis, clamp, image, index);
            }
        }
        if target == TextureTarget::D1 {
            axes.push(self.float(0.5));
        }
        self.vector(Scalar::F32, axes)
    }

    /// The coordinate along one of an image's axes.
    fn clamped(
        &mut self,
        mut coordinate: Value,
        clamp: CoordClamp,
        image: Value,
        axis: usize,
    ) -> Value {
        if clamp.folds() {
            let query = ImageQuery::Size { level: None };
            let size = self.add(Expression::ImageQuery { image, query });
            let size = self.convert(size, Scalar::F32);
            let (half, length) = (self.float(0.5), self.part(size, axis));
            let half_texel = self.binary(BinaryOperator::Divide, half, length);
            let magnitude = self.math(MathFunction::Abs, &[coordinate]);
            coordinate = self.math(MathFunction::Max, &[magnitude, half_texel]);
        }
        if clamp == CoordClamp::Signed {
            let [least, most] = [-1.0, 1.0].map(|it| self.float(it));
            self.math(MathFunction::Clamp, &[coordinate, least, most])
        } else if clamp.saturates() {
            self.math(MathFunction::Saturate, &[coordinate])
        } else {
            coordinate
        }
    }

    fn spread_depth(&mut self, mut result: Value, shadow: ShadowResult) -> Value {
        if let Some(value) = shadow.fail_value() {
            let [failed, passed] = [value, 1.0].map(|it| self.float(it));
            result = self.math(MathFunction::Mix, &[failed, passed, result]);
        }
        let channels = shadow.channels.map(|channel| match channel {
            Spread::Result => result,
            Spread::Zero => self.float(0.0),
            Spread::One => self.float(1.0),
        });
        self.vector(Scalar::F32, channels.into())
    }
}
