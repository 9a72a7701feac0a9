//! A finished shader: its naga module, its SPIR-V and what it needs from a draw.

mod names;

use naga::{
    AddressSpace, Binding, BuiltIn, Interpolation, Module, Type, TypeInner,
    back::{spv, wgsl},
    valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
};
use rigl_hal::{MAX_UNIFORM_BLOCKS, ShaderDescription, Stage};

use crate::{
    Attributes, FragmentKey, UserShader, Varyings, VertexKey, builder::location, fragment, vertex,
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
    /// The slots of a user's samplers, which a draw binds even if the code samples only some.
    user_slots: u32,
}

impl Shader {
    pub fn vertex(key: &VertexKey) -> Result<Self, ShaderError> {
        on_fitting_stack(key.user.is_some(), || {
            let (module, attributes) = vertex::build(key);
            Ok(Self {
                attributes,
                ..Self::new(Stage::Vertex, module, key.user.as_ref())?
            })
        })
    }

    pub fn fragment(key: &FragmentKey) -> Result<Self, ShaderError> {
        on_fitting_stack(key.user.is_some(), || {
            let (module, varyings) = fragment::build(key);
            Ok(Self {
                varyings,
                ..Self::new(Stage::Fragment, module, key.user.as_ref())?
            })
        })
    }

    fn new(stage: Stage, module: Module, user: Option<&UserShader>) -> Result<Self, ShaderError> {
        // The library has no loops or divisions by a variable, and clamps its own indices.
        let options = spv::Options {
            lang_version: (1, 3),
            flags: spv::WriterFlags::CLAMP_FRAG_DEPTH,
            force_loop_bounding: user.is_some(),
            emit_int_div_checks: user.is_some(),
            ..Default::default()
        };
        let mut spirv = spv::write_vec(&module, &validate(&module)?, &options, None)?;
        if user.is_some() {
            spirv = crate::user::without_large_zero_initializers(&spirv);
        }
        Ok(Self {
            stage,
            spirv,
            module,
            user_slots: user.map_or(0, UserShader::texture_slots),
            attributes: Default::default(),
            varyings: Default::default(),
        })
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    pub fn description(&self) -> ShaderDescription<'_> {
        let (mut uniform_block_bytes, mut texture_slots) =
            ([0; MAX_UNIFORM_BLOCKS], self.user_slots);
        for (_, variable) in self.module.global_variables.iter() {
            match (variable.space, &variable.binding) {
                (AddressSpace::Uniform, Some(at)) => {
                    let size = self.module.types[variable.ty]
                        .inner
                        .size(self.module.to_ctx());
                    uniform_block_bytes[at.binding as usize] = size;
                }
                (AddressSpace::Handle, Some(at)) => texture_slots |= 1 << (at.binding / 2),
                _ => {}
            }
        }
        ShaderDescription {
            stage: self.stage,
            spirv: &self.spirv,
            uniform_block_bytes,
            texture_slots,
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
        let text = wgsl::write_string(&module, &validate(&module)?, wgsl::WriterFlags::empty())?;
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

fn validate(module: &Module) -> Result<ModuleInfo, ShaderError> {
    // GL allows derivatives anywhere, with undefined results in divergent flow.
    let flags = ValidationFlags::all() - ValidationFlags::CONTROL_FLOW_UNIFORMITY;
    Ok(Validator::new(
        flags,
        Capabilities::CLIP_DISTANCES | Capabilities::SHADER_INT64,
    )
    .validate(module)?)
}
