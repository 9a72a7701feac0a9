//! A finished shader: its naga module, its SPIR-V and what it needs from a draw.

mod names;

use naga::{
    AddressSpace, Binding, BuiltIn, Expression, Interpolation, Module, SampleLevel, Type,
    TypeInner,
    back::{spv, wgsl},
    valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
};
use rigl_hal::{MAX_UNIFORM_BLOCKS, ShaderDescription, Stage};

use crate::{
    Attributes, BuildOptions, FragmentKey, Resources, ShaderKey, UserShader, Varyings, VertexKey,
    builder::location, fragment, parts, user::spirv, vertex,
};

/// Always a fault of rigl's, since every key has a shader.
#[derive(Debug, thiserror::Error)]
pub enum ShaderError {
    #[error("naga rejects a generated module: {0:?}")]
    Invalid(#[from] Box<naga::WithSpan<naga::valid::ValidationError>>),
    #[error("cannot write SPIR-V: {0}")]
    Spirv(#[from] spv::Error),
    #[error("cannot write WGSL: {0}")]
    Wgsl(#[from] wgsl::Error),
    #[error(transparent)]
    Thread(#[from] rigl_lang::NoThread),
}

pub struct Shader {
    pub stage: Stage,
    pub spirv: Vec<u32>,
    /// What a vertex shader reads.
    pub attributes: Attributes,
    /// What a fragment shader reads.
    pub varyings: Varyings,
    module: Module,
    texture_slots: u32,
    resources: Resources,
}

impl Shader {
    pub fn vertex(key: &VertexKey) -> Result<Self, ShaderError> {
        Self::build(ShaderKey::Vertex(key), BuildOptions::default())
    }

    pub fn fragment(key: &FragmentKey) -> Result<Self, ShaderError> {
        Self::build(ShaderKey::Fragment(key), BuildOptions::default())
    }

    pub fn build(key: ShaderKey<'_>, options: BuildOptions) -> Result<Self, ShaderError> {
        match key {
            ShaderKey::Vertex(key) => on_fitting_stack(key.user.is_some(), || {
                let (module, attributes) = vertex::build(key, options);
                Ok(Self {
                    attributes,
                    ..Self::new(Stage::Vertex, module, key.user.as_ref(), options)?
                })
            }),
            ShaderKey::Fragment(key) => on_fitting_stack(key.user.is_some(), || {
                let (module, varyings) = fragment::build(key, options);
                Ok(Self {
                    varyings,
                    ..Self::new(Stage::Fragment, module, key.user.as_ref(), options)?
                })
            }),
        }
    }

    fn new(
        stage: Stage,
        mut module: Module,
        user: Option<&UserShader>,
        options: BuildOptions,
    ) -> Result<Self, ShaderError> {
        let resources = options.resources;
        // A draw binds all of a user's samplers, even if the code samples only some.
        let texture_slots = user.map_or(0, UserShader::texture_slots) | sampled_slots(&module);
        if resources == Resources::OfPart {
            parts::move_resources(&mut module);
        }
        // The library has no divisions by a variable, and clamps its own indices. naga's bound on
        // loops is 2^64 iterations, so `user/control_flow.rs` has one that ends a hang.
        let writer = spv::Options {
            lang_version: (1, 3),
            flags: spv::WriterFlags::CLAMP_FRAG_DEPTH,
            force_loop_bounding: false,
            emit_int_div_checks: user.is_some(),
            ..Default::default()
        };
        let mut spirv = spv::write_vec(&module, &validate(&module, resources)?, &writer, None)?;
        if user.is_some() {
            spirv = spirv::without_large_zero_initializers(&spirv);
            if options.demotes {
                spirv = spirv::with_kills_demoted(spirv);
            }
        }
        Ok(Self {
            stage,
            spirv,
            module,
            texture_slots,
            resources,
            attributes: Default::default(),
            varyings: Default::default(),
        })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn description(&self) -> ShaderDescription<'_> {
        let mut uniform_block_bytes = [0; MAX_UNIFORM_BLOCKS];
        for (_, variable) in self.module.global_variables.iter() {
            if let (AddressSpace::Uniform, Some(at)) = (variable.space, &variable.binding) {
                let ty = &self.module.types[variable.ty];
                uniform_block_bytes[at.binding as usize] = ty.inner.size(self.module.to_ctx());
            }
        }
        ShaderDescription {
            stage: self.stage,
            spirv: &self.spirv,
            uniform_block_bytes,
            texture_slots: self.texture_slots,
            reads_part: self.resources == Resources::OfPart,
        }
    }

    /// The shader as text. WGSL has no point size or point coordinate, so they show as location 99.
    pub fn wgsl(&self) -> Result<String, ShaderError> {
        rigl_lang::with_deep_stack(|| self.write_wgsl())?
    }

    fn write_wgsl(&self) -> Result<String, ShaderError> {
        let mut module = self.module.clone();
        let substitute = |binding: &mut Option<Binding>| {
            if let Some(Binding::BuiltIn(BuiltIn::PointSize | BuiltIn::PointCoord)) = binding {
                *binding = Some(location(99, Some(Interpolation::Perspective)));
            }
        };
        let function = &mut module.entry_points[0].function;
        function
            .arguments
            .iter_mut()
            .for_each(|argument| substitute(&mut argument.binding));
        if let Some(result) = &function.result
            && let Type {
                name,
                inner: TypeInner::Struct { mut members, span },
            } = module.types[result.ty].clone()
        {
            members
                .iter_mut()
                .for_each(|member| substitute(&mut member.binding));
            let outputs = Type {
                name,
                inner: TypeInner::Struct { members, span },
            };
            if module.types.get(&outputs).is_none() {
                module.types.replace(result.ty, outputs);
            }
        }
        let info = validate(&module, self.resources)?;
        let text = wgsl::write_string(&module, &info, wgsl::WriterFlags::empty())?;
        Ok(names::with_values_named(
            &text,
            &module.entry_points[0].function,
        ))
    }
}

/// A user's shader may nest more deeply than the stack of the program's thread allows.
fn on_fitting_stack(
    has_user_code: bool,
    build: impl FnOnce() -> Result<Shader, ShaderError> + Send,
) -> Result<Shader, ShaderError> {
    if has_user_code {
        rigl_lang::with_deep_stack(build)?
    } else {
        build()
    }
}

fn sampled_slots(module: &Module) -> u32 {
    let variables = module.global_variables.iter().map(|(_, variable)| variable);
    variables
        .filter(|variable| variable.space == AddressSpace::Handle)
        .filter_map(|variable| variable.binding)
        .fold(0, |slots, at| slots | 1 << (at.binding / 2))
}

/// Whether a depth comparison has a bias or gradients.
fn compares_at_chosen_level(module: &Module) -> bool {
    let mut expressions = module
        .functions
        .iter()
        .flat_map(|(_, it)| it.expressions.iter());
    expressions.any(|(_, expression)| {
        matches!(
            expression,
            Expression::ImageSample {
                depth_ref: Some(_),
                level: SampleLevel::Bias(_) | SampleLevel::Gradient { .. },
                ..
            }
        )
    })
}

fn validate(module: &Module, resources: Resources) -> Result<ModuleInfo, ShaderError> {
    // GL allows derivatives anywhere, with undefined results in divergent flow.
    let mut flags = ValidationFlags::all() - ValidationFlags::CONTROL_FLOW_UNIFORMITY;
    let mut capabilities = Capabilities::CLIP_DISTANCES | Capabilities::SHADER_INT64;
    if resources == Resources::OfPart {
        // One binding is seen as several types, which Vulkan allows and WGSL does not.
        flags -= ValidationFlags::BINDINGS;
        capabilities |= Capabilities::TEXTURE_AND_SAMPLER_BINDING_ARRAY
            | Capabilities::TEXTURE_AND_SAMPLER_BINDING_ARRAY_NON_UNIFORM_INDEXING;
    }
    if compares_at_chosen_level(module) {
        // WGSL has no such lookup, so naga's checks refuse it. It writes the right SPIR-V for it.
        flags -= ValidationFlags::EXPRESSIONS | ValidationFlags::BLOCKS;
    }
    Ok(Validator::new(flags, capabilities).validate(module)?)
}
