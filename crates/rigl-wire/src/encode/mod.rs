//! The client's end: turns a program's GL calls into requests.
//!
//! Vertex arrays, buffer objects and pixel storage modes stay with the client. A *shadow* context,
//! which has no device, keeps them, and so checks and answers for them just as any context does.

mod conversions;
mod draws;
mod fields;
mod no_device;
mod queries;
mod replies;
mod route;
mod vertices;

use std::{collections::HashMap, ffi::CString, sync::Arc};

use rigl_front::{Address, Api, Context, ContextOptions, Device, Memory, ShareGroup, gl};

use self::no_device::NoDevice;
pub use self::route::Route;
use crate::{
    bytes::{ByteOrder, Writer},
    opcode::request,
};

/// The connection to the X server. `body` follows a GLX request's length field.
pub trait Link: Send {
    fn send(&self, minor: u8, body: &[u8]);

    /// The reply after its length field. `None` after an X error.
    fn ask(&self, minor: u8, body: &[u8]) -> Option<Vec<u8>>;
}

pub struct Server {
    pub link: Box<dyn Link>,
    /// It knows the draws of `GLX_ARB_vertex_buffer_object`, which can bring any array.
    pub takes_all_arrays: bool,
}

/// Commands are sent once they fill this much. It is also the most that a length of 16 bits says.
const BUFFER_BYTES: usize = 0xfffc;
/// Any X server takes a request of 256 KiB.
const PART_BYTES: usize = 250 << 10;

/// The GL error that a call raises before it is sent.
type Refused = u32;
type Encoded<T = ()> = Result<T, Refused>;

/// One indirect context.
pub struct Encoder {
    server: Server,
    /// The server's name for the context while it is current.
    pub tag: u32,
    memory: Box<dyn Memory>,
    shadow: Context,
    /// Rendering commands that have not been sent.
    commands: Writer,
    /// The arguments of the command that is being encoded.
    payload: Writer,
    error: u32,
    /// A program keeps these pointers.
    strings: HashMap<u32, CString>,
    render_mode: u32,
    /// The server's buffer that indices are sent to.
    index_buffer: Option<u32>,
}

impl Encoder {
    /// `memory` makes a way into the program's. The group is that of the contexts that share objects.
    pub fn new(
        server: Server,
        memory: impl Fn() -> Box<dyn Memory>,
        group: Arc<ShareGroup>,
    ) -> Self {
        let device = Device::new(Arc::new(NoDevice::default()), Default::default());
        let options = ContextOptions {
            api: Api::Gl,
            share_group: group,
            memory: memory(),
            debug: false,
        };
        Self {
            server,
            tag: 0,
            memory: memory(),
            shadow: Context::new(&device, options),
            commands: ByteOrder::NATIVE.writer(),
            payload: ByteOrder::NATIVE.writer(),
            error: gl::NO_ERROR,
            strings: HashMap::new(),
            render_mode: gl::RENDER,
            index_buffer: None,
        }
    }

    /// Sends the rendering commands that have gathered. Any other request has to come after this.
    pub fn flush(&mut self) {
        if !self.commands.bytes.is_empty() {
            self.server.link.send(request::RENDER, &self.commands.bytes);
            self.commands.bytes.clear();
        }
    }

    /// Starts a command's arguments.
    fn start(&mut self) -> &mut Writer {
        self.payload.bytes.clear();
        &mut self.payload
    }

    /// Sends the arguments as a rendering command.
    fn render(&mut self, opcode: u32) -> Encoded {
        let length = 4 + self.payload.align(4).bytes.len();
        if self.commands.bytes.len() + length > BUFFER_BYTES {
            self.flush();
        }
        if length > BUFFER_BYTES {
            return self.render_large(opcode);
        }
        if self.commands.bytes.is_empty() {
            self.commands.u32(self.tag);
        }
        let header = self.commands.u16(length as u16).u16(opcode as u16);
        header.bytes(&self.payload.bytes);
        Ok(())
    }

    fn render_large(&mut self, opcode: u32) -> Encoded {
        let payload = self.payload.take();
        let length = u32::try_from(payload.len() + 8).map_err(|_| gl::OUT_OF_MEMORY)?;
        let parts = payload.len().div_ceil(PART_BYTES) as u16;
        for (number, part) in (1..).zip(payload.chunks(PART_BYTES)) {
            let header: &[u32] = if number == 1 { &[length, opcode] } else { &[] };
            let mut body = ByteOrder::NATIVE.writer();
            body.u32(self.tag).u16(number).u16(parts);
            body.u32((size_of_val(header) + part.len()) as u32);
            body.u32s(header.iter().copied()).bytes(part);
            self.server.link.send(request::RENDER_LARGE, &body.bytes);
        }
        Ok(())
    }

    /// The body of a request that has these numbers before its tag, and the arguments after it.
    fn body(&mut self, before: &[u32]) -> Vec<u8> {
        self.flush();
        let mut body = ByteOrder::NATIVE.writer();
        body.u32s(before.iter().copied()).u32(self.tag);
        body.bytes(&self.payload.bytes).align(4).take()
    }

    fn send(&mut self, minor: u8, before: &[u32]) {
        let body = self.body(before);
        self.server.link.send(minor, &body);
    }

    fn ask(&mut self, minor: u8, before: &[u32]) -> Encoded<Vec<u8>> {
        let body = self.body(before);
        let reply = self.server.link.ask(minor, &body);
        reply.ok_or(gl::INVALID_OPERATION)
    }

    /// Appends some of the program's bytes to the arguments.
    fn append(&mut self, address: u64, length: usize) -> Encoded {
        let start = self.payload.bytes.len();
        self.payload
            .bytes
            .try_reserve(length)
            .map_err(|_| gl::OUT_OF_MEMORY)?;
        read(
            &*self.memory,
            address,
            &mut self.payload.zeros(length).bytes[start..],
        )
    }

    fn read<T: bytemuck::Pod>(&self, address: u64) -> Encoded<T> {
        let mut value = T::zeroed();
        read(&*self.memory, address, bytemuck::bytes_of_mut(&mut value))?;
        Ok(value)
    }

    /// A null pointer gets nothing.
    fn write(&self, address: u64, bytes: &[u8]) -> Encoded {
        if address == 0 || bytes.is_empty() {
            return Ok(());
        }
        let written = self.memory.write(Address(address), bytes);
        written.map_err(|_| gl::INVALID_OPERATION)
    }
}

fn read(memory: &dyn Memory, address: u64, bytes: &mut [u8]) -> Encoded {
    let is_read = bytes.is_empty() || address != 0 && memory.read(Address(address), bytes).is_ok();
    is_read.then_some(()).ok_or(gl::INVALID_OPERATION)
}
