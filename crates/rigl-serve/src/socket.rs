//! Blocking reads and writes that carry file descriptors along with the bytes.

use std::{
    io::{self, ErrorKind},
    os::fd::OwnedFd,
    sync::Arc,
};

use x11rb::rust_connection::{DefaultStream, PollMode, Stream};

use crate::error::broken;

/// No request or reply has nearly so many.
const MAX_HELD_DESCRIPTORS: usize = 64;
const READ_BYTES: usize = 64 << 10;

pub type Socket = Arc<DefaultStream>;

/// Repeats a call until it need not wait.
fn blocking(
    socket: &Socket,
    mode: PollMode,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Err(error) if error.kind() == ErrorKind::WouldBlock => socket.poll(mode)?,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}

/// Also ends the waits of other threads.
pub fn hang_up(socket: &Socket) {
    _ = rustix::net::shutdown(socket, rustix::net::Shutdown::Both);
}

pub fn is_local(socket: &Socket) -> bool {
    rustix::net::sockopt::socket_domain(socket) == Ok(rustix::net::AddressFamily::UNIX)
}

fn check_descriptors(held: &[OwnedFd]) -> io::Result<()> {
    match held.len() {
        ..=MAX_HELD_DESCRIPTORS => Ok(()),
        _ => Err(broken("too many file descriptors")),
    }
}

pub struct Incoming {
    socket: Socket,
    buffer: Vec<u8>,
    /// The part of the buffer that has arrived and has not been taken.
    start: usize,
    end: usize,
    pub descriptors: Vec<OwnedFd>,
}

impl Incoming {
    pub fn new(socket: &Socket) -> Self {
        Self {
            socket: Arc::clone(socket),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            descriptors: Vec::new(),
        }
    }

    pub fn arrived(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Waits for more. The buffer grows with what arrives, and not with what a length promises.
    pub fn wait(&mut self) -> io::Result<()> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.buffer
            .resize(self.buffer.len().max(self.end + READ_BYTES), 0);
        let (socket, room) = (&self.socket, &mut self.buffer[self.end..]);
        self.end += blocking(socket, PollMode::Readable, || {
            socket.read(room, &mut self.descriptors)
        })?;
        check_descriptors(&self.descriptors)
    }

    /// Waits for this many bytes if need be.
    pub fn take(&mut self, count: usize) -> io::Result<&mut [u8]> {
        while self.arrived().len() < count {
            self.wait()?;
        }
        self.start += count;
        Ok(&mut self.buffer[self.start - count..self.start])
    }
}

pub struct Outgoing {
    socket: Socket,
    pub bytes: Vec<u8>,
    /// X pairs them with messages by their order alone, so they may go early.
    descriptors: Vec<OwnedFd>,
}

impl Outgoing {
    pub fn new(socket: &Socket) -> Self {
        Self {
            socket: Arc::clone(socket),
            bytes: Vec::new(),
            descriptors: Vec::new(),
        }
    }

    pub fn take_descriptors(&mut self, from: &mut Vec<OwnedFd>) -> io::Result<()> {
        self.descriptors.append(from);
        check_descriptors(&self.descriptors)
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let (socket, mut rest) = (&self.socket, &self.bytes[..]);
        while !rest.is_empty() {
            let write = || socket.write(rest, &mut self.descriptors);
            rest = &rest[blocking(socket, PollMode::Writable, write)?..];
        }
        self.bytes.clear();
        Ok(())
    }

    pub fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bytes.extend_from_slice(bytes);
        self.flush()
    }
}
