//! The queries that the client has a part in.

use std::ffi::CString;

use rigl_front::{Api, EntryPoint, gl};

use super::{
    Encoded, Encoder,
    replies::{first, split},
};
use crate::{
    command::{Words, has_protocol},
    opcode::single,
};

/// They would need the client's buffers or indices on the server.
const SERVER_ONLY_EXTENSIONS: [&str; 3] = [
    "GL_ARB_pixel_buffer_object",
    "GL_EXT_pixel_buffer_object",
    "GL_NV_primitive_restart",
];

impl Encoder {
    pub(super) fn is_array(&self, name: u32) -> bool {
        let arrays = &self.shadow.state().vertex_arrays;
        arrays.client_array(Api::Gl, name).is_some()
    }

    pub(super) fn is_client_state(&self, pname: u32) -> bool {
        let is_storage_mode = matches!(
            pname,
            gl::UNPACK_SWAP_BYTES..=gl::UNPACK_ALIGNMENT
                | gl::PACK_SWAP_BYTES..=gl::PACK_ALIGNMENT
                | gl::PACK_SKIP_IMAGES..=gl::UNPACK_IMAGE_HEIGHT
        );
        let state = self.shadow.state();
        is_storage_mode
            || pname == gl::CLIENT_ATTRIB_STACK_DEPTH
            || self.is_array(pname)
            || state.vertex_arrays.query(Api::Gl, pname).is_some()
            || state.buffers.query(pname).is_some()
    }

    pub(super) fn get_error(&mut self, _: &Words) -> Encoded<u64> {
        match std::mem::replace(&mut self.error, gl::NO_ERROR) {
            gl::NO_ERROR => self.encode_named("glGetError", &[]),
            error => Ok(error.into()),
        }
    }

    pub(super) fn get_string(&mut self, words: &Words) -> Encoded<u64> {
        let name = words[0] as u32;
        if name == gl::PROGRAM_ERROR_STRING_ARB || !self.strings.contains_key(&name) {
            self.start().u32(name);
            let reply = self.ask(single::GET_STRING, &[])?;
            let (_, data) = split(&reply)?;
            let Some(end) = data.iter().position(|&byte| byte == 0) else {
                return Ok(0);
            };
            let text = String::from_utf8_lossy(&data[..end]);
            let text = match name {
                gl::EXTENSIONS => {
                    let works =
                        |it: &&str| has_protocol(it) && !SERVER_ONLY_EXTENSIONS.contains(it);
                    text.split_whitespace()
                        .filter(works)
                        .flat_map(|it| [it, " "])
                        .collect()
                }
                // Later versions have commands with no protocol.
                gl::VERSION if text.as_ref() >= "2" => format!("1.5 ({text})"),
                _ => text.into_owned(),
            };
            self.strings
                .insert(name, CString::new(text).unwrap_or_default());
        }
        Ok(self.strings[&name].as_ptr().expose_provenance() as u64)
    }

    /// The shadow keeps the pointer, which the server has no use for.
    fn keep_pointer(&mut self, command: &str, words: &Words) -> Encoded {
        let entry = EntryPoint::find(command).ok_or(gl::INVALID_OPERATION)?;
        self.call_shadow(entry, words).map(drop)
    }

    pub(super) fn feedback_buffer(&mut self, words: &Words) -> Encoded<u64> {
        if self.render_mode != gl::FEEDBACK {
            self.keep_pointer("glFeedbackBuffer", words)?;
        }
        self.start().u32s([words[0] as u32, words[1] as u32]);
        self.send(single::FEEDBACK_BUFFER, &[]);
        Ok(0)
    }

    pub(super) fn select_buffer(&mut self, words: &Words) -> Encoded<u64> {
        if self.render_mode != gl::SELECT {
            self.keep_pointer("glSelectBuffer", words)?;
        }
        self.start().u32(words[0] as u32);
        self.send(single::SELECT_BUFFER, &[]);
        Ok(0)
    }

    pub(super) fn render_mode(&mut self, words: &Words) -> Encoded<u64> {
        let mode = words[0] as u32;
        self.start().u32(mode);
        let reply = self.ask(single::RENDER_MODE, &[])?;
        let ([result, count, new_mode, ..], data) = split(&reply)?;
        if new_mode == mode {
            let pointer = match std::mem::replace(&mut self.render_mode, mode) {
                gl::FEEDBACK => gl::FEEDBACK_BUFFER_POINTER,
                _ => gl::SELECTION_BUFFER_POINTER,
            };
            let address = self.shadow.state().get_pointer(pointer).unwrap_or_default();
            self.write(address.0, first(data, 4 * count as usize)?)?;
        }
        Ok(result.into())
    }
}
