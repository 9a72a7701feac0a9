//! Objects' labels and markers (KHR_debug, EXT_debug_label, EXT_debug_marker).

use rigl_state::{
    debug::{Message, MessageKind, set_label},
    decode::size,
    error::{GlError, GlResult},
    gl,
    memory::Input,
    names::Label,
    state::NO_SUCH_OBJECT,
};

use super::Context;

impl Context {
    pub(crate) fn with_label(
        &self,
        namespace: u32,
        name: u32,
        visit: impl FnOnce(&Label) -> GlResult,
    ) -> GlResult {
        match namespace {
            gl::DISPLAY_LIST => visit(&self.shared.lists.get(name).ok_or(NO_SUCH_OBJECT)?.label),
            _ => self.state.with_label(namespace, name, visit)?,
        }
    }

    /// EXT_debug_label has other names for the kinds of object, and another error.
    pub(crate) fn with_ext_label(
        &self,
        kind: u32,
        name: u32,
        visit: impl FnOnce(&Label) -> GlResult,
    ) -> GlResult {
        let namespace = match kind {
            gl::TEXTURE | gl::FRAMEBUFFER | gl::RENDERBUFFER | gl::SAMPLER => kind,
            gl::BUFFER_OBJECT_EXT => gl::BUFFER,
            gl::SHADER_OBJECT_EXT => gl::SHADER,
            gl::PROGRAM_OBJECT_EXT => gl::PROGRAM,
            gl::VERTEX_ARRAY_OBJECT_EXT => gl::VERTEX_ARRAY,
            gl::QUERY_OBJECT_EXT => gl::QUERY,
            gl::PROGRAM_PIPELINE_OBJECT_EXT => gl::PROGRAM_PIPELINE,
            _ => return Err(GlError::enumerant("no such kind of object")),
        };
        self.with_label(namespace, name, visit)
            .map_err(|error| match error {
                NO_SUCH_OBJECT => GlError::operation("no such object of this kind"),
                other => other,
            })
    }

    /// `glLabelObjectEXT`, in which a length of 0 means that the text ends with a NUL.
    pub(crate) fn label_object(
        &self,
        kind: u32,
        name: u32,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult {
        let length = if size(length)? == 0 { -1 } else { length };
        self.with_ext_label(kind, name, |label| {
            set_label(label, &self.memory, length, text)
        })
    }

    /// Markers are KHR_debug's messages and groups, so a dump shows them. They raise no errors.
    pub(crate) fn marker(
        &mut self,
        kind: MessageKind,
        length: i32,
        text: Input<'_, u8>,
    ) -> GlResult {
        let message = Message::read_marker(&self.memory, kind, length, text)?;
        let (debug, enables) = (&mut self.state.debug, *self.state.enables);
        match kind {
            MessageKind::PushGroup => _ = debug.push_group(enables, message),
            _ => debug.emit(enables, message),
        }
        Ok(())
    }
}
