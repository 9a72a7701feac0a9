//! The server's end: runs the GL commands of a client that is not trusted.
//!
//! Commands are called by name, and their pointers lead into a small address space that holds only
//! the command's own bytes and its reply. So no length that a client states can reach other memory.

mod arrays;
mod fields;
mod large;
mod memory;
mod replies;
mod special;

use rigl_front::{CallError, Context, EntryPoint, Memory};

pub use self::large::MAX_COMMAND_BYTES;
use self::{large::LargeCommand, memory::WireMemory};
use crate::{
    bytes::{ByteOrder, Reader, TooShort},
    command::{self, Request},
    opcode::{render, request},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("a length does not fit the command")]
    Length,
    #[error("the command or its reply is too large")]
    Alloc,
    #[error("there is no such request")]
    UnknownSingle,
    #[error("there is no private request {0}")]
    UnknownPrivate(u32),
    /// With the number of commands before it.
    #[error("rendering command {0} is not valid")]
    Render(u32),
    /// With the value at fault.
    #[error("the parts of a large command do not fit together")]
    Large(u32),
}

impl From<TooShort> for DecodeError {
    fn from(_: TooShort) -> Self {
        Self::Length
    }
}

type Decoded<T = ()> = Result<T, DecodeError>;

/// What one context needs between requests.
pub struct Decoder {
    order: ByteOrder,
    memory: WireMemory,
    large: Option<LargeCommand>,
}

impl Decoder {
    pub fn new(order: ByteOrder) -> Self {
        Self {
            order,
            memory: WireMemory::new(order),
            large: None,
        }
    }

    /// The context has to be made with this.
    pub fn memory(&self) -> Box<dyn Memory> {
        Box::new(self.memory.clone())
    }

    /// The context tag of a GLX request, if it carries GL commands. `body` follows its length.
    pub fn tag_of(order: ByteOrder, minor: u8, body: &[u8]) -> Option<Result<u32, TooShort>> {
        let before = match minor {
            request::RENDER | request::RENDER_LARGE | 101.. => 0,
            request::VENDOR_PRIVATE | request::VENDOR_PRIVATE_WITH_REPLY => 4,
            _ => return None,
        };
        Some(order.reader(body).skip(before).and_then(Reader::u32))
    }

    /// Runs such a request. Its reply, if it has one, starts after the length field.
    pub fn run(&mut self, cx: &mut Context, minor: u8, body: &[u8]) -> Decoded<Option<Vec<u8>>> {
        if minor != request::RENDER_LARGE && self.large.take().is_some() {
            return Err(DecodeError::Large(minor.into()));
        }
        let mut reader = self.order.reader(body);
        let first = reader.u32()?;
        let mut call = Call {
            cx,
            memory: &self.memory,
            order: self.order,
        };
        match minor {
            request::RENDER => call.render_each(reader).map(|()| None),
            request::RENDER_LARGE => {
                if let Some(whole) = LargeCommand::add_part(&mut self.large, self.order, reader)? {
                    let known = call.render(whole.opcode, whole.payload())?;
                    known
                        .then_some(())
                        .ok_or(DecodeError::Large(whole.opcode))?;
                }
                Ok(None)
            }
            request::VENDOR_PRIVATE | request::VENDOR_PRIVATE_WITH_REPLY => {
                let unknown = DecodeError::UnknownPrivate(first);
                let (command, entry) = command::find(Request::Private(first)).ok_or(unknown)?;
                let reply = call.run(command, entry, reader.skip(4)?.rest())?;
                // Clients send some requests that have no reply in the form for those that do.
                Ok(reply.filter(|_| minor == request::VENDOR_PRIVATE_WITH_REPLY))
            }
            _ => call.single(minor, reader.rest()),
        }
    }
}

/// One request on its way into a context.
struct Call<'a> {
    cx: &'a mut Context,
    memory: &'a WireMemory,
    order: ByteOrder,
}

impl Call<'_> {
    fn render_each(&mut self, mut reader: Reader<'_>) -> Decoded {
        let mut done = 0;
        while !reader.rest().is_empty() {
            let (length, opcode) = (usize::from(reader.u16()?), reader.u16()?);
            let payload = reader.bytes(length.checked_sub(4).ok_or(TooShort)?)?;
            reader.align(4);
            if !self.render(opcode.into(), payload)? {
                return Err(DecodeError::Render(done));
            }
            done += 1;
        }
        Ok(())
    }

    /// Returns whether the opcode is known.
    #[inline]
    fn render(&mut self, opcode: u32, payload: &[u8]) -> Decoded<bool> {
        match opcode {
            render::DRAW_ARRAYS | render::DRAW_ARRAYS_EXT => self.draw_interleaved(payload)?,
            render::DRAW_ARRAYS_NEW => self.draw_arrays(payload)?,
            render::DRAW_RANGE_ELEMENTS => self.draw_range_elements(payload)?,
            render::ARRAY_POINTER => self.array_pointer(payload)?,
            render::ENABLE_ARRAY => self.switch_array(payload, true)?,
            render::DISABLE_ARRAY => self.switch_array(payload, false)?,
            render::SHADER_SOURCE => self.shader_source(payload)?,
            _ => match command::find(Request::Render(opcode)) {
                Some((command, entry)) => _ = self.run(command, entry, payload)?,
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    #[inline]
    fn call(&mut self, entry: EntryPoint, words: &[u64]) -> Decoded<u64> {
        self.cx.call(entry, words).map_err(|error| match error {
            CallError::Unmapped { fault, .. } if fault.is_write => DecodeError::Alloc,
            _ => DecodeError::Length,
        })
    }

    fn call_named(&mut self, name: &str, words: &[u64]) -> Decoded<u64> {
        let entry = EntryPoint::find(name).ok_or(DecodeError::UnknownSingle)?;
        self.call(entry, words)
    }
}
