//! Turns any bytes into a client's requests. The fuzz target shares this.

use std::sync::Arc;

use rigl_front::{Api, Context, ContextOptions, Device, Drawable, DrawableConfig, gl};
use rigl_wire::{ByteOrder, DecodeError, Decoder};

/// A context as a server has it.
pub struct Remote {
    pub order: ByteOrder,
    decoder: Decoder,
    context: Context,
}

impl Remote {
    pub fn new(device: &Arc<Device>, order: ByteOrder) -> Self {
        let decoder = Decoder::new(order);
        let options = ContextOptions {
            api: Api::Gl,
            share_group: Arc::default(),
            memory: decoder.memory(),
            debug: false,
        };
        let mut context = Context::new(device, options);
        let drawable = Drawable::offscreen(device, DrawableConfig::default(), [16; 2]).ok();
        context.set_drawables(drawable.clone(), drawable);
        Self {
            order,
            decoder,
            context,
        }
    }

    pub fn run(&mut self, minor: u8, body: &[u8]) -> Result<Option<Vec<u8>>, DecodeError> {
        self.decoder.run(&mut self.context, minor, body)
    }

    pub fn render(&mut self, opcode: u16, payload: &[u8]) -> Result<(), DecodeError> {
        let mut body = self.order.writer();
        body.u32(1)
            .u16(4 + payload.len() as u16)
            .u16(opcode)
            .bytes(payload);
        self.run(1, &body.align(4).bytes).map(drop)
    }
}

/// The starts of the ranges that hold most of GL's enums.
const ENUM_PAGES: [u32; 16] = [
    gl::BYTE,
    gl::COLOR_INDEX,
    gl::TEXTURE_1D,
    gl::VERTEX_ARRAY,
    gl::ARRAY_BUFFER,
    gl::STREAM_DRAW,
    gl::MAP1_COLOR_4,
    gl::MAP2_COLOR_4,
    gl::RENDER,
    gl::COMPILE,
    gl::LIGHT0,
    gl::AMBIENT,
    gl::VENDOR,
    gl::FRAGMENT_SHADER,
    gl::COMPRESSED_RGB_S3TC_DXT1_EXT,
    gl::GL_2D,
];

/// These take as long as their counts say, which is the client's own business.
const SLOW_COMMANDS: [u16; 2] = [155, 157];

/// Returns how many requests were run, and how many refused.
pub fn run_requests(device: &Arc<Device>, bytes: &[u8]) -> [usize; 2] {
    let mut bytes = bytes.iter().copied();
    let order = match bytes.next().unwrap_or(0) % 2 {
        0 => ByteOrder::Little,
        _ => ByteOrder::Big,
    };
    let (mut remote, mut outcomes) = (Remote::new(device, order), [0; 2]);
    while let Some(kind) = bytes.next() {
        let mut next = || bytes.next().unwrap_or(0);
        let (choice, words) = (next(), next() % 40);
        let mut payload = order.writer();
        // Arguments that are all noise would end at the first check.
        for _ in 0..words {
            payload.u32(match next() {
                small @ ..0x90 => (small % 9).into(),
                page @ ..0xf8 => ENUM_PAGES[usize::from(page % 16)] + u32::from(next() % 12),
                0xf8 => u32::MAX,
                0xf9 => i32::MAX as u32,
                0xfa => 1 << 31,
                _ => u32::from_le_bytes([next(), next(), 0, next() & 0xc0]),
            });
        }
        let tagged = |before: &[u32]| {
            order
                .writer()
                .u32s(before.iter().copied())
                .u32(1)
                .bytes(&payload.bytes)
                .take()
        };
        let opcode = [0, 256, 2048, 4096, 4224][usize::from(kind / 8 % 5)] + u16::from(choice);
        let outcome = match kind % 8 {
            0..=3 if SLOW_COMMANDS.contains(&opcode) => continue,
            0..=3 => remote.render(opcode, &payload.bytes),
            4 | 5 => remote.run(101 + choice % 122, &tagged(&[])).map(drop),
            6 => remote
                .run(
                    17,
                    &tagged(&[[0, 1200][usize::from(kind >> 7)] + u32::from(choice)]),
                )
                .map(drop),
            _ => remote.run(1 + choice % 2, &tagged(&[])).map(drop),
        };
        outcomes[usize::from(outcome.is_err())] += 1;
    }
    outcomes
}
