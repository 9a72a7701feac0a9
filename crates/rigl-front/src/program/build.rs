//! Compiling, linking, validating and using programs (2.15.1, 2.15.2).

use std::sync::Arc;

use rigl_lang::glsl::{self, Dialect, LinkOptions};

use super::linked::Linked;
use crate::{
    Address, Api, Context, Input,
    error::{GlError, GlResult, require},
    limits::MAX_STRING_BYTES,
    memory::LONG_STRING,
};

impl Context {
    /// Joins the strings of `glShaderSource`.
    pub(crate) fn read_shader_source(
        &self,
        count: i32,
        strings: Input<'_, Address>,
        lengths: Input<'_, i32>,
    ) -> GlResult<Vec<u8>> {
        require(
            !strings.is_null(),
            GlError::value("the array of strings is null"),
        )?;
        let strings = self.read_addresses(strings, count)?;
        let lengths = if lengths.is_null() {
            Vec::new()
        } else {
            self.read_vec(lengths, count)?
        };
        let mut source = Vec::new();
        for (index, string) in strings.into_iter().enumerate() {
            let text =
                self.read_string(string.into(), lengths.get(index).copied().unwrap_or(-1))?;
            require(source.len() + text.len() <= MAX_STRING_BYTES, LONG_STRING)?;
            source.extend(text);
        }
        Ok(source)
    }

    pub(crate) fn check_shader(&self, name: u32) -> GlResult {
        self.shared.programs.lock().shader(name).map(drop)
    }

    pub(crate) fn shader_source(&self, name: u32, source: &[u8]) -> GlResult {
        self.shared.programs.lock().shader(name)?.source = Some(source.into());
        Ok(())
    }

    /// The namespace is not locked during the work, so that threads can compile side by side.
    pub(crate) fn compile_shader(&self, name: u32) -> GlResult {
        let (kind, source) = self
            .shared
            .programs
            .lock()
            .shader(name)
            .map(|it| (it.kind, it.source.clone()))?;
        let dialect = if self.api == Api::Gl {
            Dialect::Desktop
        } else {
            Dialect::Es
        };
        let result = match source {
            Some(source) => {
                glsl::compile_within(self.device.varying_components(), kind, dialect, &source)
                    .map_err(|error| error.to_string())
            }
            None => Err("error: the shader has no source".into()),
        };
        let log = result.as_ref().map_or_else(
            |error| failure("glCompileShader", error),
            |it| it.warnings.clone(),
        );
        let mut objects = self.shared.programs.lock();
        objects.shader(name)?.compiled = result.ok();
        objects.object(name)?.log = log;
        Ok(())
    }

    pub(crate) fn bind_attrib_location(
        &self,
        name: u32,
        index: usize,
        attribute: String,
    ) -> GlResult {
        let mut objects = self.shared.programs.lock();
        let locations = &mut objects.program(name)?.attribute_locations;
        require(
            !attribute.starts_with("gl_"),
            GlError::operation("the name is reserved"),
        )?;
        locations.retain(|binding| binding.0 != attribute);
        locations.push((attribute, index as u32));
        Ok(())
    }

    pub(crate) fn link_program(&mut self, name: u32) -> GlResult {
        let result = self.link(name)?.map(Arc::new);
        if let Ok(linked) = &result {
            self.state.programs.replace_executable(name, linked);
        }
        let mut objects = self.shared.programs.lock();
        objects.object(name)?.log = result
            .as_ref()
            .err()
            .map(|error| failure("glLinkProgram", error))
            .unwrap_or_default();
        let program = objects.program(name)?;
        (program.linked, program.validated) = (result.ok(), false);
        Ok(())
    }

    /// The inner error is for the log.
    fn link(&self, name: u32) -> GlResult<Result<Linked, String>> {
        let mut objects = self.shared.programs.lock();
        let program = objects.program(name)?;
        let (attached, separable) = (program.attached.clone(), program.separable);
        let locations = program.attribute_locations.clone();
        let compiled = |&shader: &u32| objects.shader(shader).ok()?.compiled.clone();
        let shaders: Option<Vec<_>> = attached.iter().map(compiled).collect();
        drop(objects);
        Ok(match shaders {
            None => Err("error: an attached shader is not compiled".into()),
            Some(none) if none.is_empty() && self.api != Api::Gl => {
                Err("error: no shader is attached".into())
            }
            Some(shaders) => {
                let options = LinkOptions {
                    attribute_locations: &locations,
                    separable,
                    varying_components: self.device.varying_components(),
                };
                let program = glsl::link(&Vec::from_iter(&shaders), options);
                program
                    .map(|program| Linked::new(program, shaders, separable))
                    .map_err(|error| error.to_string())
            }
        })
    }

    pub(crate) fn validate_program(&self, name: u32) -> GlResult {
        let mut objects = self.shared.programs.lock();
        let program = objects.program(name)?;
        let result = match &program.linked {
            Some(linked) => super::check_samplers([Some(linked); 2]),
            None => Err(GlError::operation("the program is not linked")),
        };
        program.validated = result.is_ok();
        objects.object(name)?.log = super::validation_log(result);
        Ok(())
    }

    pub(crate) fn use_program(&mut self, name: u32) -> GlResult {
        self.state.programs.current = self.take_into_use(name)?;
        Ok(())
    }
}

/// The info log of a failure. Many programs never show it, so it goes to rigl's log too.
pub(super) fn failure(call: &str, error: &str) -> String {
    log::warn!("{call}: {error}");
    format!("{error}\n")
}
