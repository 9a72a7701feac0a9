//! The commands on objects that reach several of a context's bindings.

use bytemuck::Pod;
use rigl_shader::TextureTarget;

use super::State;
use crate::{
    error::{GlError, GlResult, require},
    framebuffer::SharedImages,
    gl,
    limits::MAX_TEXTURE_IMAGE_UNITS,
    memory::{AddressSpace, Input},
    names::Label,
    program::{ObjectKind, Upload},
};

impl State {
    pub fn delete_buffers(&mut self, memory: &AddressSpace, names: &[u32]) {
        for &name in names {
            let Some(deleted) = self.shared.buffers.lock().remove(name) else {
                continue;
            };
            deleted.abandon_mapping(memory);
            self.buffers.unbind(&deleted);
            self.vertex_arrays.arrays.unbind(&deleted);
        }
    }

    pub fn bind_texture(&mut self, target: TextureTarget, name: u32) -> GlResult {
        let SharedImages {
            textures,
            generation,
            ..
        } = &self.shared.images;
        self.textures
            .bind(textures, generation, self.active_texture, target, name)
    }

    pub fn delete_textures(&mut self, names: &[u32]) {
        for &name in names {
            let Some(deleted) = self.shared.images.textures.lock().remove(name) else {
                continue;
            };
            self.textures.unbind(&deleted);
            self.framebuffers
                .detach_everywhere(|attached| attached.is_texture(&deleted));
        }
    }

    pub fn bind_sampler(&mut self, unit: u32, name: u32) -> GlResult {
        let unit = unit as usize;
        require(
            unit < MAX_TEXTURE_IMAGE_UNITS,
            GlError::value("no such texture unit"),
        )?;
        let sampler = (name != 0).then(|| self.shared.images.sampler(name));
        self.textures.bind_sampler(unit, sampler.transpose()?);
        Ok(())
    }

    pub fn delete_samplers(&mut self, names: &[u32]) {
        for &name in names {
            if let Some(deleted) = self.shared.images.samplers.lock().remove(name) {
                self.textures.unbind_sampler(&deleted);
            }
        }
    }

    /// `glUniform`, or with a program's name `glProgramUniform`.
    pub fn set_uniform<T: Pod>(
        &mut self,
        memory: &AddressSpace,
        program: Option<u32>,
        location: i32,
        upload: Upload,
        values: Input<'_, T>,
    ) -> GlResult {
        let named = program
            .map(|name| self.shared.programs.lock().linked(name))
            .transpose()?;
        let linked = named
            .as_deref()
            .or(self.programs.active().map(|it| &*it.linked));
        let linked = linked.ok_or(GlError::operation("no program is in use"))?;
        if location == -1 {
            return Ok(());
        }
        let is_sampler = linked.upload(memory, location, upload, values)?;
        // A sampler's unit selects textures, and through them the shader.
        if is_sampler {
            self.programs.touch();
        }
        self.program_values.touch();
        Ok(())
    }

    /// Visits the label of an object. Display lists are not among this crate's objects.
    pub fn with_label<T>(
        &self,
        namespace: u32,
        name: u32,
        visit: impl FnOnce(&Label) -> T,
    ) -> GlResult<T> {
        let images = &self.shared.images;
        let visited = match namespace {
            gl::BUFFER => self
                .shared
                .buffers
                .lock()
                .get(name)
                .map(|buffer| visit(&buffer.label)),
            gl::QUERY => self
                .queries
                .objects
                .get(name)
                .map(|query| visit(&query.label)),
            gl::VERTEX_ARRAY => {
                let objects = &self.vertex_arrays.array_objects.objects;
                let object = objects.get(name).filter(|_| name != 0);
                object.map(|it| visit(&it.label))
            }
            gl::TEXTURE => images.textures.lock().get(name).map(|it| visit(&it.label)),
            gl::SAMPLER => images.sampler(name).ok().map(|it| visit(&it.label)),
            gl::RENDERBUFFER => images
                .renderbuffers
                .lock()
                .get(name)
                .map(|it| visit(&it.label)),
            gl::FRAMEBUFFER => images
                .framebuffers
                .lock()
                .get(name)
                .map(|it| visit(&it.label)),
            gl::SHADER | gl::PROGRAM => {
                let kind = if namespace == gl::SHADER {
                    ObjectKind::Shader
                } else {
                    ObjectKind::Program
                };
                self.shared
                    .programs
                    .lock()
                    .of_kind(name, Some(kind))
                    .ok()
                    .map(|object| visit(&object.label))
            }
            gl::PROGRAM_PIPELINE => self.programs.pipelines.get(name).map(|it| visit(&it.label)),
            _ => return Err(GlError::enumerant("no such kind of object")),
        };
        visited.ok_or(NO_SUCH_OBJECT)
    }
}

pub const NO_SUCH_OBJECT: GlError = GlError::value("no such object");
