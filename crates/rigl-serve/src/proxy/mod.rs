//! One client's connection to the real server, which also carries rigl's own requests.
//!
//! With one connection, what rigl draws is in order with the client's other requests, and is not
//! held up if the client grabs the server.

mod downstream;
mod sequence;

use std::{
    io,
    os::fd::OwnedFd,
    sync::{Arc, mpsc},
};

use parking_lot::Mutex;
use rigl_wire::{ByteOrder, Writer};

use self::{
    downstream::{ERROR, MESSAGE_BYTES, REPLY, ToClient},
    sequence::{Sender, Sequences},
};
use crate::socket::{Incoming, Outgoing, Socket, hang_up, is_local};

const GET_INPUT_FOCUS: u8 = 43;
/// The server has to send something this often, or its numbers of 16 bits would be ambiguous.
const MAX_UNANSWERED: u32 = 0x7000;
const FLUSH_BYTES: usize = 256 << 10;

struct ToServer {
    outgoing: Outgoing,
    /// Of the client's request that is being handled.
    number: u64,
    /// The requests since rigl's last one with a reply, and whether any was the client's.
    unanswered: u32,
    may_owe_client: bool,
    answers: mpsc::Receiver<Vec<u8>>,
    /// The server is local, and the client has passed none. One of those may be ahead of its
    /// request, and the server would take it for rigl's.
    takes_own_descriptors: bool,
}

pub struct Proxy {
    pub order: ByteOrder,
    server: Mutex<ToServer>,
    client: Arc<Mutex<ToClient>>,
    sequences: Arc<Mutex<Sequences>>,
}

impl Proxy {
    /// Starts the thread that passes the server's messages on. It hangs up on the client at its end.
    pub fn start(
        order: ByteOrder,
        client: &Socket,
        server: &Socket,
        from_server: Incoming,
    ) -> io::Result<Self> {
        let (answerer, answers) = mpsc::channel();
        let proxy = Self {
            order,
            server: Mutex::new(ToServer {
                outgoing: Outgoing::new(server),
                number: 0,
                unanswered: 0,
                may_owe_client: false,
                answers,
                takes_own_descriptors: is_local(server),
            }),
            client: Arc::new(Mutex::new(ToClient::new(Outgoing::new(client), order))),
            sequences: Arc::default(),
        };
        let (socket, client, sequences) = (
            client.clone(),
            proxy.client.clone(),
            proxy.sequences.clone(),
        );
        rigl_threads::spawn("rigl-events", move || {
            _ = downstream::pass_on(order, from_server, &client, &sequences, &answerer);
            hang_up(&socket);
        })?;
        Ok(proxy)
    }

    /// Comes before each of the client's requests is handled.
    pub fn count_request(&self) {
        self.server.lock().number += 1;
    }

    pub fn forward(&self, request: &[u8]) -> io::Result<()> {
        let mut server = self.server.lock();
        server.may_owe_client = true;
        self.enqueue(&mut server, request, Sender::Client)
    }

    pub fn forward_descriptors(&self, client: &mut Incoming) -> io::Result<()> {
        let mut server = self.server.lock();
        server.takes_own_descriptors &= client.descriptors.is_empty();
        server.outgoing.take_descriptors(&mut client.descriptors)
    }

    /// Queues a descriptor for rigl's next request, if it is sure to get there.
    pub fn pass_descriptor(&self, descriptor: OwnedFd) -> Option<()> {
        let mut server = self.server.lock();
        server.takes_own_descriptors.then_some(())?;
        server.outgoing.take_descriptors(&mut vec![descriptor]).ok()
    }

    pub fn flush(&self) -> io::Result<()> {
        self.server.lock().outgoing.flush()
    }

    fn enqueue(&self, server: &mut ToServer, request: &[u8], sender: Sender) -> io::Result<()> {
        self.sequences.lock().count(server.number, sender);
        server.outgoing.bytes.extend_from_slice(request);
        server.unanswered += 1;
        if server.unanswered > MAX_UNANSWERED {
            server.unanswered = 0;
            let request = self.request([GET_INPUT_FOCUS, 0], &mut self.order.writer());
            self.enqueue(server, &request, Sender::Rigl { is_awaited: false })?;
        }
        if server.outgoing.bytes.len() >= FLUSH_BYTES {
            server.outgoing.flush()?;
        }
        Ok(())
    }

    fn request(&self, start: [u8; 2], body: &mut Writer) -> Vec<u8> {
        let words = 1 + body.align(4).bytes.len() / 4;
        self.order
            .writer()
            .bytes(&start)
            .u16(words as u16)
            .bytes(&body.bytes)
            .take()
    }

    /// Sends a request of rigl's own, and ignores its error. `start` is its first two bytes.
    pub fn tell(&self, start: [u8; 2], body: &mut Writer) -> io::Result<()> {
        let sender = Sender::Rigl { is_awaited: false };
        self.enqueue(&mut self.server.lock(), &self.request(start, body), sender)
    }

    /// The whole reply to a request of rigl's own, or `None` for an error.
    pub fn ask(&self, start: [u8; 2], body: &mut Writer) -> io::Result<Option<Vec<u8>>> {
        let mut server = self.server.lock();
        self.enqueue(
            &mut server,
            &self.request(start, body),
            Sender::Rigl { is_awaited: true },
        )?;
        server.outgoing.flush()?;
        let answer = server
            .answers
            .recv()
            .map_err(|_| io::ErrorKind::UnexpectedEof)?;
        (server.unanswered, server.may_owe_client) = (0, false);
        Ok(Some(answer).filter(|it| it[0] == REPLY))
    }

    /// Waits until the server has carried out all requests so far.
    pub fn sync(&self) -> io::Result<()> {
        self.ask([GET_INPUT_FOCUS, 0], &mut self.order.writer())
            .map(drop)
    }

    /// Answers the client's request, after all that the server still owes it.
    fn answer(&self, message: &mut Writer) -> io::Result<()> {
        if self.server.lock().may_owe_client {
            self.sync()?;
        }
        let (number, mut client) = (self.server.lock().number, self.client.lock());
        client.add(&mut message.fill_to(MESSAGE_BYTES).bytes, number);
        client.outgoing.flush()
    }

    /// `fields` are all after the length. `detail` is the byte before the sequence number.
    pub fn reply(&self, detail: u8, fields: &[u8]) -> io::Result<()> {
        let words = (8 + fields.len()).saturating_sub(MESSAGE_BYTES).div_ceil(4);
        let mut message = self.order.writer();
        self.answer(
            message
                .u8(REPLY)
                .u8(detail)
                .zeros(2)
                .u32(words as u32)
                .bytes(fields)
                .align(4),
        )
    }

    pub fn refuse(&self, code: u8, value: u32, [major, minor]: [u8; 2]) -> io::Result<()> {
        let mut message = self.order.writer();
        self.answer(
            message
                .u8(ERROR)
                .u8(code)
                .zeros(2)
                .u32(value)
                .u16(minor.into())
                .u8(major),
        )
    }
}
