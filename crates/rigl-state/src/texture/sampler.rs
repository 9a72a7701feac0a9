//! Sampler objects (ARB_sampler_objects).

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use parking_lot::Mutex;
use rigl_shader::TextureTarget;

use super::Parameters;
use crate::{
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    names::{Label, Names},
    params::Params,
    record,
    tracked::Generation,
    value::Value,
};

/// The sampler objects of a share group.
pub type SamplerNames = Mutex<Names<Arc<SamplerObject>>>;

pub const NO_SUCH_SAMPLER: GlError = GlError::operation("no such sampler");

#[derive(Debug)]
pub struct SamplerObject {
    pub name: u32,
    pub label: Label,
    /// Only those that [`Self::overriding`] takes are ever set.
    parameters: Mutex<Parameters>,
    stamp: AtomicU64,
    generation: Generation,
}

record! {
    #[object] SamplerObject { name if *name != 0, label, parameters } except |reader| {
        stamp: new_stamp().into(),
        generation: reader.provided()?,
    };
}

fn new_stamp() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

fn check_name(pname: u32) -> GlResult {
    use gl::*;
    let is_known = matches!(
        pname,
        TEXTURE_MAG_FILTER
            ..=TEXTURE_WRAP_T
                | TEXTURE_WRAP_R
                | TEXTURE_BORDER_COLOR
                | TEXTURE_MIN_LOD
                | TEXTURE_MAX_LOD
                | TEXTURE_LOD_BIAS
                | TEXTURE_COMPARE_MODE
                | TEXTURE_COMPARE_FUNC
                | TEXTURE_MAX_ANISOTROPY_EXT
                | TEXTURE_SRGB_DECODE_EXT
    );
    require(is_known, UNKNOWN_PARAMETER)
}

impl SamplerObject {
    pub fn new(name: u32, generation: &Generation) -> Self {
        Self {
            name,
            label: Label::default(),
            parameters: Mutex::new(Parameters::new(TextureTarget::D2)),
            stamp: new_stamp().into(),
            generation: generation.clone(),
        }
    }

    /// Stands for this object with its present parameters. It is never 0.
    #[inline]
    pub fn stamp(&self) -> u64 {
        self.stamp.load(Ordering::Relaxed)
    }

    /// `glSamplerParameter`.
    pub fn set_parameter(&self, pname: u32, params: Params) -> GlResult {
        check_name(pname)?;
        let mut parameters = self.parameters.lock();
        let before = *parameters;
        parameters.set(pname, &params)?;
        if *parameters != before {
            self.stamp.store(new_stamp(), Ordering::Relaxed);
            self.generation.advance();
        }
        Ok(())
    }

    pub fn parameter(&self, pname: u32) -> GlResult<Value> {
        check_name(pname)?;
        self.parameters.lock().get(pname)
    }

    /// A texture's parameters while this is bound to its unit.
    pub fn overriding(&self, texture: &Parameters) -> Parameters {
        let Parameters {
            priority,
            base_level,
            max_level,
            depth_mode,
            swizzle,
            fail_value,
            generate_mipmap,
            crop,
            ..
        } = *texture;
        Parameters {
            priority,
            base_level,
            max_level,
            depth_mode,
            swizzle,
            fail_value,
            generate_mipmap,
            crop,
            ..*self.parameters.lock()
        }
    }
}
