//! An X client that is written from the protocols' texts, and shares no code with the server.

use std::{
    io::{Read, Write},
    os::unix::net::UnixStream,
    time::Duration,
};

use super::Served;

/// A field of a request, by its size.
#[derive(Clone, Copy)]
pub enum Field<'a> {
    Short(u16),
    Long(u32),
    Float(f32),
    Bytes(&'a [u8]),
}

pub use Field::*;

pub struct Client {
    pub socket: UnixStream,
    is_big_endian: bool,
    /// Of the last request.
    pub sequence: u16,
    last_id: u32,
    pub root: u32,
    pub visual: u32,
    pub glx: u8,
    pub first_error: u8,
}

impl Client {
    /// The server's answer starts with 1 if it takes the client.
    pub fn greet(served: &Served, is_big_endian: bool, cookie: &[u8]) -> (Self, Vec<u8>) {
        let socket = UnixStream::connect(served.socket()).unwrap();
        // A fault should fail the test, and not hang it.
        socket
            .set_read_timeout(Some(Duration::from_secs(120)))
            .unwrap();
        let mut client = Self {
            socket,
            is_big_endian,
            sequence: 0,
            last_id: 0,
            root: 0,
            visual: 0,
            glx: 0,
            first_error: 0,
        };
        let order = if is_big_endian { b"B\0" } else { b"l\0" };
        let lengths = [11, 0, 18, cookie.len() as u16, 0].map(Short);
        let fields = [
            &[Bytes(order)],
            &lengths[..],
            &[Bytes(b"MIT-MAGIC-COOKIE-1\0\0"), Bytes(cookie)],
        ];
        client.write(&client.encode(&fields.concat()));
        let mut answer = client.read(8);
        let rest = client.read(4 * usize::from(client.short(&answer[6..])));
        answer.extend(rest);
        (client, answer)
    }

    pub fn connect(served: &Served, is_big_endian: bool) -> Self {
        let file = std::fs::read(served.authority()).unwrap();
        let (mut client, setup) = Self::greet(served, is_big_endian, &file[file.len() - 16..]);
        assert_eq!(setup[0], 1);
        let screen = 40
            + usize::from(client.short(&setup[24..])).next_multiple_of(4)
            + 8 * usize::from(setup[29]);
        client.last_id = client.long(&setup[12..]);
        (client.root, client.visual) = (
            client.long(&setup[screen..]),
            client.long(&setup[screen + 32..]),
        );
        [client.glx, _, client.first_error] = client.extension("GLX");
        client
    }

    /// Its opcode, its first event and its first error.
    pub fn extension(&mut self, name: &str) -> [u8; 3] {
        let reply = self.ask(
            [98, 0],
            &[Short(name.len() as u16), Short(0), Bytes(name.as_bytes())],
        );
        assert_eq!(reply[8], 1, "{name}");
        [reply[9], reply[10], reply[11]]
    }

    pub fn new_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    pub fn short(&self, bytes: &[u8]) -> u16 {
        let number = u16::from_le_bytes([bytes[0], bytes[1]]);
        if self.is_big_endian {
            number.swap_bytes()
        } else {
            number
        }
    }

    pub fn long(&self, bytes: &[u8]) -> u32 {
        let number = u32::from_le_bytes(*bytes.first_chunk().unwrap());
        if self.is_big_endian {
            number.swap_bytes()
        } else {
            number
        }
    }

    /// Padded to four bytes.
    pub fn encode(&self, fields: &[Field<'_>]) -> Vec<u8> {
        let mut all = Vec::new();
        for field in fields {
            let mut bytes = match *field {
                Short(number) => number.to_le_bytes().to_vec(),
                Long(number) => number.to_le_bytes().to_vec(),
                Float(number) => number.to_le_bytes().to_vec(),
                Bytes(bytes) => bytes.to_vec(),
            };
            if self.is_big_endian && !matches!(field, Bytes(_)) {
                bytes.reverse();
            }
            all.extend(bytes);
        }
        all.resize(all.len().next_multiple_of(4), 0);
        all
    }

    pub fn write(&self, bytes: &[u8]) {
        (&self.socket).write_all(bytes).unwrap();
    }

    fn read(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.socket.read_exact(&mut bytes).unwrap();
        bytes
    }

    pub fn send(&mut self, opcodes: [u8; 2], fields: &[Field<'_>]) {
        let body = self.encode(fields);
        let words = 1 + body.len() as u32 / 4;
        let header = match u16::try_from(words) {
            Ok(words) => vec![Bytes(&opcodes), Short(words)],
            Err(_) => vec![Bytes(&opcodes), Short(0), Long(words + 1)],
        };
        self.write(&[self.encode(&header), body].concat());
        self.sequence = self.sequence.wrapping_add(1);
    }

    /// The next reply, event or error.
    pub fn receive(&mut self) -> Vec<u8> {
        let mut message = self.read(32);
        if message[0] == 1 {
            let rest = self.read(4 * self.long(&message[4..]) as usize);
            message.extend(rest);
        }
        message
    }

    #[track_caller]
    pub fn ask(&mut self, opcodes: [u8; 2], fields: &[Field<'_>]) -> Vec<u8> {
        self.send(opcodes, fields);
        let reply = self.receive();
        assert_eq!(
            (reply[0], self.short(&reply[2..])),
            (1, self.sequence),
            "{reply:?}"
        );
        reply
    }

    /// The error's code and its value.
    #[track_caller]
    pub fn fail(&mut self, minor: u8, fields: &[Field<'_>]) -> (u8, u32) {
        self.send([self.glx, minor], fields);
        let error = self.receive();
        let found = (
            error[0],
            self.short(&error[2..]),
            self.short(&error[8..]),
            error[10],
        );
        assert_eq!(found, (0, self.sequence, minor.into(), self.glx));
        (error[1], self.long(&error[4..]))
    }

    /// A mapped window of 32 by 32 pixels, which tells of changes of its properties.
    pub fn window(&mut self) -> u32 {
        let (window, place) = (self.new_id(), [0, 0, 32, 32, 0, 1].map(Short));
        let events = [0, 0x800, 0x40_0000].map(Long);
        self.send(
            [1, 0],
            &[&[Long(window), Long(self.root)], &place[..], &events].concat(),
        );
        self.send([8, 0], &[Long(window)]);
        window
    }

    pub fn context(&mut self) -> u32 {
        let context = self.new_id();
        self.send([self.glx, 3], &[context, self.visual, 0, 0, 0].map(Long));
        context
    }

    /// A window, and the tag of a context that is current in it.
    pub fn current_window(&mut self) -> (u32, u32) {
        let (window, context) = (self.window(), self.context());
        let reply = self.ask([self.glx, 5], &[window, context, 0].map(Long));
        (window, self.long(&reply[8..]))
    }

    /// Each is an opcode and its arguments.
    pub fn render(&mut self, tag: u32, commands: &[(u16, &[Field<'_>])]) {
        let mut all = Vec::new();
        for (opcode, fields) in commands {
            let payload = self.encode(fields);
            all.extend(self.encode(&[
                Short(4 + payload.len() as u16),
                Short(*opcode),
                Bytes(&payload),
            ]));
        }
        self.send([self.glx, 1], &[Long(tag), Bytes(&all)]);
    }

    /// As 0xRRGGBB, with rows from the top. The real server's images are little-endian.
    pub fn pixel(&mut self, drawable: u32, x: u16, y: u16) -> u32 {
        let reply = self.ask(
            [73, 2],
            &[
                Long(drawable),
                Short(x),
                Short(y),
                Short(1),
                Short(1),
                Long(!0),
            ],
        );
        u32::from_le_bytes([reply[32], reply[33], reply[34], 0])
    }

    pub fn clear_and_show(&mut self, (window, tag): (u32, u32), color: [f32; 4]) {
        self.render(tag, &[(130, &color.map(Float)), (127, &[Long(0x4000)])]);
        self.send([self.glx, 11], &[tag, window].map(Long));
    }
}
