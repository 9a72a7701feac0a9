//! Compiling, linking and validating programs (2.15.1, 2.15.2).

use std::sync::Arc;

use rigl_lang::{
    StageKind, glsl,
    glsl::{CompileOptions, Dialect, LinkOptions, Tolerated},
};

use super::{ArraySizes, Linked, Programs, ShaderObjects};
use crate::{
    api::Api,
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl,
    implementation::Implementation,
};

impl Implementation {
    pub(super) fn compile_options(&self) -> CompileOptions {
        CompileOptions {
            varying_components: self.varying_components(),
            fragment_samplers: self.fragment_samplers(),
            strict: self.settings.strict,
            later_versions: self.expects_gl_3.load(std::sync::atomic::Ordering::Relaxed),
        }
    }

    pub(super) fn array_sizes(&self) -> ArraySizes {
        if self.settings.strict {
            ArraySizes::Used
        } else {
            ArraySizes::Declared
        }
    }

    /// Once for each leniency: a program that needs one tends to need it in every shader.
    fn log_tolerated(&self, call: &str, tolerated: &[Tolerated]) {
        for Tolerated { leniency, warning } in tolerated {
            self.warn_once("", leniency.name(), format_args!("{call}: {warning}"));
        }
    }
}

/// All that a program is linked from.
pub(super) struct LinkInputs {
    pub shaders: Vec<glsl::Shader>,
    pub attribute_locations: Vec<(String, u32)>,
    pub separable: bool,
}

impl LinkInputs {
    /// The error is for the log.
    pub fn link(self, implementation: &Implementation) -> Result<Linked, String> {
        let options = LinkOptions {
            attribute_locations: &self.attribute_locations,
            separable: self.separable,
            varying_components: implementation.varying_components(),
            fragment_samplers: implementation.fragment_samplers(),
            strict: implementation.settings.strict,
        };
        let program = glsl::link(&Vec::from_iter(&self.shaders), options);
        let program = program.map_err(|error| error.to_string())?;
        let sizes = implementation.array_sizes();
        Ok(Linked::new(program, self.shaders, self.separable, sizes))
    }
}

impl ShaderObjects {
    pub fn check_shader(&self, name: u32) -> GlResult {
        self.lock().shader(name).map(drop)
    }

    pub fn shader_source(&self, name: u32, source: &[u8]) -> GlResult {
        self.lock().shader(name)?.source = Some(source.into());
        Ok(())
    }

    /// The namespace is not locked during the work, so that threads can compile side by side.
    pub fn compile_shader(&self, api: Api, implementation: &Implementation, name: u32) -> GlResult {
        let (kind, source) = self
            .lock()
            .shader(name)
            .map(|it| (it.kind, it.source.clone()))?;
        let dialect = if api == Api::Gl {
            Dialect::Desktop
        } else {
            Dialect::Es
        };
        let result = match source {
            Some(source) => {
                glsl::compile_with(implementation.compile_options(), kind, dialect, &source)
                    .inspect_err(advise_of_extension)
                    .map_err(|error| error.to_string())
            }
            None => Err("error: the shader has no source".into()),
        };
        if let Ok(shader) = &result {
            implementation.log_tolerated("glCompileShader", &shader.tolerated);
        }
        let log = result.as_ref().map_or_else(
            |error| failure("glCompileShader", error),
            |it| it.warnings.clone(),
        );
        let mut objects = self.lock();
        objects.shader(name)?.compiled = result.ok();
        objects.object(name)?.log = log;
        Ok(())
    }

    pub fn bind_attrib_location(&self, name: u32, index: usize, attribute: String) -> GlResult {
        let mut objects = self.lock();
        let locations = &mut objects.program(name)?.attribute_locations;
        require(
            !attribute.starts_with("gl_"),
            GlError::operation("the name is reserved"),
        )?;
        locations.retain(|binding| binding.0 != attribute);
        locations.push((attribute, index as u32));
        Ok(())
    }

    pub fn link_program(
        &self,
        api: Api,
        implementation: &Implementation,
        in_use: &mut Programs,
        name: u32,
    ) -> GlResult {
        let result = self.link(api, implementation, name)?;
        self.finish_link(implementation, in_use, name, result)
    }

    /// The error is for the log.
    pub(super) fn finish_link(
        &self,
        implementation: &Implementation,
        in_use: &mut Programs,
        name: u32,
        result: Result<Linked, String>,
    ) -> GlResult {
        let result = result.map(Arc::new);
        if let Ok(linked) = &result {
            implementation.log_tolerated("glLinkProgram", &linked.tolerated);
            in_use.replace_executable(name, linked);
        }
        let mut objects = self.lock();
        objects.object(name)?.log = match &result {
            Ok(linked) => linked
                .tolerated
                .iter()
                .flat_map(|it| [&it.warning, "\n"])
                .collect(),
            Err(error) => failure("glLinkProgram", error),
        };
        let program = objects.program(name)?;
        program.linked = result.ok();
        program.validated = false;
        Ok(())
    }

    /// The inner error is for the log.
    fn link(
        &self,
        api: Api,
        implementation: &Implementation,
        name: u32,
    ) -> GlResult<Result<Linked, String>> {
        let mut objects = self.lock();
        let program = objects.program(name)?;
        let attached = program.attached.clone();
        let separable = program.separable;
        let attribute_locations = program.attribute_locations.clone();
        let compiled = |&shader: &u32| objects.shader(shader).ok()?.compiled.clone();
        let shaders: Option<Vec<_>> = attached.iter().map(compiled).collect();
        drop(objects);
        Ok(match shaders {
            None => Err("error: an attached shader is not compiled".into()),
            Some(none) if none.is_empty() && api != Api::Gl => {
                Err("error: no shader is attached".into())
            }
            Some(shaders) => LinkInputs {
                shaders,
                attribute_locations,
                separable,
            }
            .link(implementation),
        })
    }

    pub fn validate_program(&self, name: u32) -> GlResult {
        let mut objects = self.lock();
        let program = objects.program(name)?;
        let result = match &program.linked {
            Some(linked) => super::check_samplers([Some(linked); 2]),
            None => Err(GlError::operation("the program is not linked")),
        };
        program.validated = result.is_ok();
        objects.object(name)?.log = super::validation_log(result);
        Ok(())
    }

    pub fn program_parameter(&self, name: u32, pname: u32, value: i32) -> GlResult {
        let mut objects = self.lock();
        let program = objects.program(name)?;
        require(pname == gl::PROGRAM_SEPARABLE_EXT, UNKNOWN_PARAMETER)?;
        require(
            matches!(value, 0 | 1),
            GlError::value("the value is neither true nor false"),
        )?;
        program.separable = value == 1;
        Ok(())
    }

    /// The sequence of commands that the extension defines `glCreateShaderProgramvEXT` to be.
    pub fn create_shader_program(
        &self,
        api: Api,
        implementation: &Implementation,
        in_use: &mut Programs,
        kind: StageKind,
        source: Vec<u8>,
    ) -> GlResult<u32> {
        let shader = self.create_shader(kind)?;
        let program = self.create_program()?;
        self.shader_source(shader, &source)?;
        self.compile_shader(api, implementation, shader)?;
        self.program_parameter(program, gl::PROGRAM_SEPARABLE_EXT, 1)?;
        self.attach_shader(api, program, shader)?;
        self.link_program(api, implementation, in_use, program)?;
        let mut objects = self.lock();
        let log = std::mem::take(&mut objects.object(shader)?.log);
        objects.object(program)?.log.insert_str(0, &log);
        drop(objects);
        self.detach_shader(program, shader)?;
        self.delete_object(shader, None).map(|()| program)
    }
}

/// The info log of a failure. Many programs never show it, so it goes to rigl's log too.
fn failure(call: &str, error: &str) -> String {
    log::warn!("{call}: {error}");
    format!("{error}\n")
}

fn advise_of_extension(error: &glsl::CompileError) {
    if let Some(name) = error.missing_extension() {
        crate::advice::missing_extension(name, "a shader");
    }
}
