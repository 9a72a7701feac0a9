//! Blocking reads and writes that carry file descriptors along with the bytes.

use std::{
    io::{self, ErrorKind},
    os::fd::OwnedFd,
    sync::{Arc, mpsc},
};

use x11rb::rust_connection::{DefaultStream, PollMode, Stream};

use crate::error::broken;

/// No request or reply has nearly so many.
const MAX_HELD_DESCRIPTORS: usize = 64;
const READ_BYTES: usize = 64 << 10;
/// A thread that reads ahead waits once it is so many reads ahead.
const MAX_READS_AHEAD: usize = 256;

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

/// The result of one read. Its buffer goes back to be used again.
struct Read {
    buffer: Vec<u8>,
    length: usize,
    descriptors: Vec<OwnedFd>,
}

fn read(socket: &Socket, mut buffer: Vec<u8>) -> io::Result<Read> {
    let mut descriptors = Vec::new();
    buffer.resize(READ_BYTES, 0);
    let length = blocking(socket, PollMode::Readable, || {
        socket.read(&mut buffer, &mut descriptors)
    })?;
    check_descriptors(&descriptors)?;
    Ok(Read {
        buffer,
        length,
        descriptors,
    })
}

enum Source {
    /// With the buffer of the last read.
    Socket(Socket, Vec<u8>),
    Thread(mpsc::Receiver<io::Result<Read>>, mpsc::Sender<Vec<u8>>),
}

pub struct Incoming {
    source: Source,
    buffer: Vec<u8>,
    /// What comes before this in the buffer has been taken.
    start: usize,
    pub descriptors: Vec<OwnedFd>,
}

impl Incoming {
    pub fn new(socket: &Socket) -> Self {
        Self::from(Source::Socket(Arc::clone(socket), Vec::new()))
    }

    /// A frame's vertices are more than a socket holds. With this, a client can send those of its
    /// next frame while the last is being drawn.
    pub fn reading_ahead(socket: &Socket) -> io::Result<Self> {
        let (sender, reads) = mpsc::sync_channel(MAX_READS_AHEAD);
        let ((recycler, spares), socket) = (mpsc::channel(), Arc::clone(socket));
        rigl_threads::spawn("rigl-requests", move || {
            loop {
                let read = read(&socket, spares.try_recv().unwrap_or_default());
                let is_last = read.is_err();
                if sender.send(read).is_err() || is_last {
                    return;
                }
            }
        })?;
        Ok(Self::from(Source::Thread(reads, recycler)))
    }

    fn from(source: Source) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            start: 0,
            descriptors: Vec::new(),
        }
    }

    pub fn arrived(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Waits for more. The buffer grows with what arrives, and not with what a length promises.
    pub fn wait(&mut self) -> io::Result<()> {
        let mut new = match &mut self.source {
            Source::Socket(socket, spare) => read(socket, std::mem::take(spare)),
            Source::Thread(reads, _) => reads.recv().map_err(|_| ErrorKind::UnexpectedEof)?,
        }?;
        self.buffer.drain(..std::mem::take(&mut self.start));
        self.buffer.extend_from_slice(&new.buffer[..new.length]);
        self.descriptors.append(&mut new.descriptors);
        match &mut self.source {
            Source::Socket(_, spare) => *spare = new.buffer,
            Source::Thread(_, recycler) => _ = recycler.send(new.buffer),
        }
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
