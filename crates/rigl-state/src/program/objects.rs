//! The one namespace of shader and program objects, and their lifetimes (2.15.1, 2.15.2).

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use rigl_lang::{StageKind, glsl};

use super::Linked;
use crate::{
    api::Api,
    error::{GlError, GlResult, require},
    names::{Label, Names},
};

pub struct Shader {
    pub kind: StageKind,
    pub source: Option<Arc<[u8]>>,
    pub compiled: Option<glsl::Shader>,
}

#[derive(Default)]
pub struct Program {
    pub attached: Vec<u32>,
    pub attribute_locations: Vec<(String, u32)>,
    pub separable: bool,
    /// The result of the last link, if it succeeded.
    pub linked: Option<Arc<Linked>>,
    pub validated: bool,
}

pub enum Body {
    Shader(Shader),
    Program(Program),
}

pub struct Object {
    pub body: Body,
    pub log: String,
    pub label: Label,
    /// It goes when its last user does.
    pub deleted: bool,
    /// The programs that a shader is attached to, or the places where a program is in use.
    pub users: usize,
}

#[derive(Default)]
pub struct Objects(pub Names<Object>);

impl Objects {
    pub fn find(&mut self, name: u32) -> Option<&mut Object> {
        self.0.get_mut(name)
    }

    pub fn object(&mut self, name: u32) -> GlResult<&mut Object> {
        self.find(name)
            .ok_or(GlError::value("no shader or program has this name"))
    }

    pub fn shader(&mut self, name: u32) -> GlResult<&mut Shader> {
        match &mut self.object(name)?.body {
            Body::Shader(shader) => Ok(shader),
            Body::Program(_) => Err(GlError::operation(
                "the name is a program's, not a shader's",
            )),
        }
    }

    pub fn program(&mut self, name: u32) -> GlResult<&mut Program> {
        match &mut self.object(name)?.body {
            Body::Program(program) => Ok(program),
            Body::Shader(_) => Err(GlError::operation(
                "the name is a shader's, not a program's",
            )),
        }
    }

    /// The object, which must be of the kind that the command names, if it names one.
    pub fn of_kind(&mut self, name: u32, kind: Option<ObjectKind>) -> GlResult<&mut Object> {
        match kind {
            Some(ObjectKind::Shader) => _ = self.shader(name)?,
            Some(ObjectKind::Program) => _ = self.program(name)?,
            None => {}
        }
        self.object(name)
    }

    pub fn linked(&mut self, name: u32) -> GlResult<Arc<Linked>> {
        self.program(name)?
            .linked
            .clone()
            .ok_or(GlError::operation("the program is not linked"))
    }

    fn create(&mut self, body: Body) -> GlResult<u32> {
        let name = self.0.generate_range(1)?;
        let object = Object {
            body,
            log: String::new(),
            label: Label::default(),
            deleted: false,
            users: 0,
        };
        self.0.insert(name, object);
        Ok(name)
    }

    fn release(&mut self, name: u32) {
        if let Some(object) = self.find(name) {
            object.users -= 1;
            self.collect(name);
        }
    }

    fn collect(&mut self, name: u32) {
        if self
            .find(name)
            .is_some_and(|object| object.deleted && object.users == 0)
            && let Some(Object {
                body: Body::Program(program),
                ..
            }) = self.0.remove(name)
        {
            program
                .attached
                .into_iter()
                .for_each(|shader| self.release(shader));
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum ObjectKind {
    Shader,
    Program,
}

/// Keeps a program alive while it is current or in a pipeline. Dropping it locks the namespace.
pub struct InUse {
    pub(super) objects: ShaderObjects,
    pub name: u32,
    /// It outlasts a link that fails.
    pub linked: Arc<Linked>,
}

impl Drop for InUse {
    fn drop(&mut self) {
        self.objects.lock().release(self.name);
    }
}

/// The shaders and programs of a share group. A clone is another handle to the same objects.
#[derive(Clone, Default)]
pub struct ShaderObjects(pub(super) Arc<Mutex<Objects>>);

impl ShaderObjects {
    pub fn lock(&self) -> MutexGuard<'_, Objects> {
        self.0.lock()
    }

    /// `None` for the name 0.
    pub fn take_into_use(&self, name: u32) -> GlResult<Option<InUse>> {
        if name == 0 {
            return Ok(None);
        }
        let mut objects = self.lock();
        let linked = objects.linked(name)?;
        objects.object(name)?.users += 1;
        Ok(Some(InUse {
            objects: self.clone(),
            name,
            linked,
        }))
    }

    pub fn create_shader(&self, kind: StageKind) -> GlResult<u32> {
        self.lock().create(Body::Shader(Shader {
            kind,
            source: None,
            compiled: None,
        }))
    }

    pub fn create_program(&self) -> GlResult<u32> {
        self.lock().create(Body::Program(Program::default()))
    }

    pub fn is_object(&self, name: u32, kind: ObjectKind) -> bool {
        self.lock().of_kind(name, Some(kind)).is_ok()
    }

    pub fn delete_object(&self, name: u32, kind: Option<ObjectKind>) -> GlResult {
        if name != 0 {
            let mut objects = self.lock();
            objects.of_kind(name, kind)?.deleted = true;
            objects.collect(name);
        }
        Ok(())
    }

    pub fn attach_shader(&self, api: Api, program: u32, shader: u32) -> GlResult {
        let mut objects = self.lock();
        let attached = objects.program(program)?.attached.clone();
        let kind = objects.shader(shader)?.kind;
        require(
            !attached.contains(&shader),
            GlError::operation("the shader is already attached"),
        )?;
        let has_stage = attached
            .iter()
            .any(|&other| objects.shader(other).is_ok_and(|it| it.kind == kind));
        require(
            api == Api::Gl || !has_stage,
            GlError::operation("ES allows one shader for each stage"),
        )?;
        objects.program(program)?.attached.push(shader);
        objects.object(shader)?.users += 1;
        Ok(())
    }

    pub fn detach_shader(&self, program: u32, shader: u32) -> GlResult {
        let mut objects = self.lock();
        objects.program(program)?;
        objects.shader(shader)?;
        let attached = &mut objects.program(program)?.attached;
        let position = attached.iter().position(|&name| name == shader);
        attached.remove(position.ok_or(GlError::operation("the shader is not attached"))?);
        objects.release(shader);
        Ok(())
    }
}
