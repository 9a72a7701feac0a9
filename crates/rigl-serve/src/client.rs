//! One client's requests: GLX's are answered here, and all others go to the real server.

use std::{
    io,
    os::{fd::AsFd, unix::net::UnixStream},
    sync::Arc,
};

use rigl_platform::System;
use rigl_wire::ByteOrder;
use rustix::process::{self, Resource, Rlimit, Signal};
use x11rb::{protocol::xproto, rust_connection::DefaultStream};

use crate::{
    core::{Extension, OwnIds, Server},
    error::{Error, broken, too_short},
    glx::Glx,
    proxy::Proxy,
    setup::{self, ID_MASK_OFFSET, Opened, SUCCESS},
    socket::{Incoming, Outgoing, Socket, hang_up},
};

/// Past this a client's process fails to allocate, and at worst ends.
const MAX_MEMORY_BYTES: u64 = 8 << 30;
/// As in the X.Org server.
const MAX_REQUEST_WORDS: usize = 1 << 22;

/// For a server that has no GLX. Servers count up from 128 and 64, and end far below these.
const UNUSED_NUMBERS: Extension = Extension {
    opcode: 255,
    first_event: 111,
    first_error: 240,
};

/// Serves a client whose cookie has been checked, until either end hangs up. The process is the
/// client's own. `open` is called at its first use of GLX.
pub fn serve_client(
    client: UnixStream,
    is_big_endian: bool,
    open: impl Fn() -> Option<System> + 'static,
) -> Result<(), Error> {
    confine_process()?;
    let order = if is_big_endian {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    };
    let client = Arc::new(DefaultStream::from_unix_stream(client)?.0);
    let Opened {
        socket,
        incoming,
        mut answer,
    } = setup::connect(order)?;
    if answer[0] != SUCCESS {
        return Ok(Outgoing::new(&client).send(&answer)?);
    }

    // The client gets the lower half of the connection's IDs, and rigl the upper.
    let mut setup = setup::parse(order, &answer).map_err(too_short)?;
    let upper_half = 1 << setup.resource_id_mask.max(1).ilog2();
    setup.resource_id_mask &= !upper_half;
    answer[ID_MASK_OFFSET..][..4]
        .copy_from_slice(&order.writer().u32(setup.resource_id_mask).bytes);
    Outgoing::new(&client).send(&answer)?;
    let server = Arc::new(Server {
        proxy: Proxy::start(order, &client, &socket, incoming)?,
        own_ids: OwnIds::ending_at(setup.resource_id_base | upper_half | setup.resource_id_mask),
        setup,
        segment: Default::default(),
    });

    let mut requests = Requests {
        glx: Glx::new(&server, Box::new(open)),
        glx_numbers: server.extension("GLX").unwrap_or(UNUSED_NUMBERS),
        big_requests: server.extension("BIG-REQUESTS").map(|it| it.opcode),
        takes_big_requests: false,
        server,
    };
    let Err(ending) = requests.serve(&client);
    hang_up(&socket);
    match ending.kind() {
        io::ErrorKind::InvalidData => Err(ending.into()),
        _ => Ok(()),
    }
}

fn confine_process() -> io::Result<()> {
    let Rlimit { current, maximum } = process::getrlimit(Resource::Data);
    let current = Some(current.unwrap_or(u64::MAX).min(MAX_MEMORY_BYTES));
    process::setrlimit(Resource::Data, Rlimit { current, maximum })?;
    Ok(process::set_parent_process_death_signal(Some(
        Signal::KILL,
    ))?)
}

struct Requests {
    server: Arc<Server>,
    glx: Glx,
    glx_numbers: Extension,
    /// The opcode of that extension, and whether the client has turned it on.
    big_requests: Option<u8>,
    takes_big_requests: bool,
}

/// Where a request's body starts, and where it ends. It is not valid if that is 0.
struct Frame {
    header: usize,
    length: usize,
}

impl Requests {
    fn serve(&mut self, socket: &Socket) -> io::Result<std::convert::Infallible> {
        let mut client = Incoming::new(socket);
        loop {
            while let Some(frame) = self.next_frame(client.arrived())? {
                self.server.proxy.count_request();
                self.handle(client.take(frame.length.max(frame.header))?, &frame)?;
            }
            self.server.proxy.flush()?;
            rigl_threads::watch_briefly(socket.as_fd());
            client.wait()?;
            self.server.proxy.forward_descriptors(&mut client)?;
        }
    }

    /// `None` until all of the request has arrived.
    fn next_frame(&self, arrived: &[u8]) -> io::Result<Option<Frame>> {
        let mut reader = self.server.proxy.order.reader(arrived);
        let (header, words) = match reader.skip(2).and_then(|it| it.u16()) {
            Ok(0) if self.takes_big_requests => match reader.u32().map(|it| it as usize) {
                Ok(words @ 2..MAX_REQUEST_WORDS) => (8, words),
                Ok(_) => return Err(broken("a big request has a length that cannot be")),
                Err(_) => return Ok(None),
            },
            Ok(words) => (4, words.into()),
            Err(_) => return Ok(None),
        };
        let length = 4 * words;
        Ok((length <= arrived.len()).then_some(Frame { header, length }))
    }

    fn handle(&mut self, request: &[u8], frame: &Frame) -> io::Result<()> {
        let (proxy, glx) = (&self.server.proxy, self.glx_numbers);
        let (opcodes @ [major, minor], body) = ([request[0], request[1]], &request[frame.header..]);
        match major {
            _ if frame.length == 0 => proxy.refuse(xproto::LENGTH_ERROR, 0, opcodes),
            _ if major == glx.opcode => match self.glx.handle(minor, body) {
                Ok(None) => Ok(()),
                Ok(Some(fields)) => proxy.reply(0, &fields),
                Err(error) => {
                    log::warn!("GLX request {minor} failed with the error {error:?}");
                    let (code, value) = error.code_and_value(glx.first_error);
                    proxy.refuse(code, value as u32, opcodes)
                }
            },
            xproto::QUERY_EXTENSION_REQUEST if self.names_glx(body) => {
                proxy.reply(0, &[1, glx.opcode, glx.first_event, glx.first_error])
            }
            xproto::LIST_EXTENSIONS_REQUEST if body.is_empty() => self.list_extensions(),
            _ => {
                self.takes_big_requests |=
                    Some(major) == self.big_requests && minor == 0 && body.is_empty();
                proxy.forward(request)
            }
        }
    }

    fn names_glx(&self, body: &[u8]) -> bool {
        self.server.proxy.order.reader(body).u16() == Ok(3)
            && body.len() == 8
            && &body[4..7] == b"GLX"
    }

    fn list_extensions(&self) -> io::Result<()> {
        let mut names = self.server.extension_names().unwrap_or_default();
        names.retain(|name| name != b"GLX");
        names.push(b"GLX".into());
        let mut fields = vec![0; 24];
        for name in &names {
            fields.push(name.len() as u8);
            fields.extend(name);
        }
        self.server.proxy.reply(names.len() as u8, &fields)
    }
}
