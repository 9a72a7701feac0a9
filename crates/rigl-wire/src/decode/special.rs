//! The commands whose requests or replies follow no pattern.

use rigl_front::{entry, gl};
use rigl_state::{decode::decode, vertex::IndexType};

use super::{Call, DecodeError, Decoded, MAX_COMMAND_BYTES, memory::Region};
use crate::{
    bytes::TooShort,
    command::{self, Request, has_protocol},
    lengths::count,
    opcode::single,
};

/// Some commands of GL 2.0 have no protocol. Its shaders are there as extensions.
const VERSION: &str = "1.5";

impl Call<'_> {
    pub(super) fn single(&mut self, opcode: u8, payload: &[u8]) -> Decoded<Option<Vec<u8>>> {
        let mut reader = self.order.reader(payload);
        let reply = match opcode {
            single::FEEDBACK_BUFFER => {
                let [size, kind] = reader.u32s()?.map(u64::from);
                self.call_named(
                    "glFeedbackBuffer",
                    &[size, kind, Region::Feedback.address(0)],
                )?;
                return Ok(None);
            }
            single::SELECT_BUFFER => {
                let size = reader.u32()?.into();
                self.call_named("glSelectBuffer", &[size, Region::Selection.address(0)])?;
                return Ok(None);
            }
            single::RENDER_MODE => self.render_mode(reader.u32()?)?,
            single::GET_STRING => self.get_string(reader.u32()?),
            single::GET_ELEMENT_RANGE => self.element_range(reader.number(8)?, reader.u32s()?)?,
            _ => {
                let found = command::find(Request::Single(opcode));
                let (command, entry) = found.ok_or(DecodeError::UnknownSingle)?;
                return self.run(command, entry, payload);
            }
        };
        Ok(Some(reply))
    }

    /// The encoding has no reply on leaving `GL_RENDER`, but every client waits for one.
    fn render_mode(&mut self, mode: u32) -> Decoded<Vec<u8>> {
        let result = self.call_named("glRenderMode", &[mode.into()])?;
        let new = self.ask("glGetIntegerv", &[gl::RENDER_MODE.into()])?;
        let values = match new == mode {
            true => [Region::Feedback, Region::Selection]
                .map(|it| self.memory.take(it))
                .concat(),
            false => Vec::new(),
        };
        Ok(self.reply_of([result as u32, values.len() as u32 / 4, new], &values))
    }

    fn get_string(&mut self, name: u32) -> Vec<u8> {
        let text = entry::get_string(self.cx, name).map(|it| it.to_string_lossy());
        let text = text.map(|text| match name {
            gl::EXTENSIONS => {
                let names = text.split_whitespace().filter(|it| has_protocol(it));
                names.flat_map(|name| [name, " "]).collect()
            }
            gl::VERSION if text.as_ref() > VERSION => {
                let rest = text.find(' ').map_or("", |at| &text[at..]);
                format!("{VERSION}{rest}")
            }
            _ => text.into_owned(),
        });
        let bytes = text.map_or(Vec::new(), |text| [text.as_bytes(), &[0]].concat());
        self.reply_of([0, bytes.len() as u32], &bytes)
    }

    /// The lowest and the highest of some indices in the element buffer.
    fn element_range(&mut self, offset: u64, [kind, indices]: [u32; 2]) -> Decoded<Vec<u8>> {
        let width = decode(kind).map_or(0, IndexType::bytes);
        let length = count(indices.into()).checked_mul(width);
        let length = length
            .filter(|&it| it <= MAX_COMMAND_BYTES)
            .ok_or(DecodeError::Alloc)?;
        let (target, output) = (gl::ELEMENT_ARRAY_BUFFER.into(), Region::Output(0));
        self.memory.clear_outputs();
        self.call_named(
            "glGetBufferSubData",
            &[target, offset, length as u64, output.address(0)],
        )?;
        let bytes = self.memory.take(output);
        let index = |bytes| self.order.reader(bytes).number(width).unwrap_or(0) as u32;
        let indices = bytes.chunks_exact(width.max(1)).map(index);
        let range = [indices.clone().min(), indices.max()].map(Option::unwrap_or_default);
        Ok(self.reply_of([0, 0].into_iter().chain(range), &[]))
    }

    /// The strings follow each other, so together they are one.
    pub(super) fn shader_source(&mut self, payload: &[u8]) -> Decoded {
        let mut reader = self.order.reader(payload);
        let [shader, strings] = reader.u32s()?;
        let mut total: usize = 0;
        for _ in 0..count(strings.into()) {
            total = total.checked_add(reader.u32()? as usize).ok_or(TooShort)?;
        }
        let text = reader.bytes(total)?;
        let mut request = self.order.writer();
        request
            .number(8, Region::Request.address(12))
            .u32(total as u32);
        self.memory.load_request(&request.bytes(text).bytes);
        let [pointer, length] = [0, 8].map(|offset| Region::Request.address(offset));
        let strings = i64::from((strings as i32).min(1)) as u64;
        self.call_named("glShaderSource", &[shader.into(), strings, pointer, length])
            .map(drop)
    }
}
