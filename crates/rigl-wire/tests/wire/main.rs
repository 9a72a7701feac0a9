//! The decoder, on a back end that only takes notes.

mod exercise;
#[allow(dead_code)]
#[path = "../../../rigl-front/tests/front/recorder.rs"]
mod recorder;

use std::sync::Arc;

use rigl_front::{Device, gl};
use rigl_wire::{ByteOrder, DecodeError, Writer, commands_without_a_layout, has_protocol};

use self::{exercise::Remote, recorder::Recorder};

const ORDERS: [ByteOrder; 2] = [ByteOrder::Little, ByteOrder::Big];

fn device() -> Arc<Device> {
    Device::new(Arc::new(Recorder::default()), Default::default())
}

impl Remote {
    fn body(&self) -> Writer {
        self.order.writer()
    }

    fn single(&mut self, opcode: u8, arguments: &mut Writer) -> Vec<u8> {
        let body = self.body().u32(1).bytes(&arguments.bytes).align(4).take();
        self.run(opcode, &body).unwrap().unwrap_or_default()
    }

    fn error(&mut self) -> u32 {
        let reply = self.single(115, &mut self.body());
        self.order.reader(&reply).u32().unwrap()
    }

    /// As `GetFloatv`, `GetDoublev` and their kin reply.
    fn values(&mut self, opcode: u8, arguments: &[u32], bytes: usize) -> Vec<u64> {
        let reply = self.single(opcode, self.body().u32s(arguments.iter().copied()));
        let mut reader = self.order.reader(&reply);
        let [_, count] = reader.u32s().unwrap();
        reader.skip(if count == 1 { 0 } else { 16 }).unwrap();
        (0..count).map(|_| reader.number(bytes).unwrap()).collect()
    }
}

#[test]
fn every_command_with_an_opcode_has_a_layout() {
    assert_eq!(Vec::from_iter(commands_without_a_layout()), [""; 0]);
    let sendable = [
        "GL_ARB_matrix_palette",
        "GL_ARB_vertex_blend",
        "GL_EXT_vertex_weighting",
        "GL_ARB_transpose_matrix",
        "GL_ARB_vertex_program",
        "GL_ARB_shader_objects",
        "GL_ARB_vertex_shader",
        "GL_ARB_vertex_buffer_object",
        "GL_ARB_framebuffer_object",
        "GL_ARB_window_pos",
        "GL_ARB_imaging",
        "GL_NV_register_combiners",
        "GL_NV_vertex_program",
    ];
    assert_eq!(
        Vec::from_iter(sendable.into_iter().filter(|it| !has_protocol(it))),
        [""; 0]
    );
    assert!(!has_protocol("GL_ARB_sync") && !has_protocol("GL_ATI_fragment_shader"));
}

#[test]
fn doubles_come_first_in_old_commands_and_in_order_in_later_ones() {
    for order in ORDERS {
        let mut remote = Remote::new(&device(), order);
        let plane = [1.0_f64, -2.0, 0.5, 8.0].map(f64::to_bits);
        let doubles = |writer: &mut Writer| plane.iter().for_each(|&it| _ = writer.number(8, it));

        let mut clip_plane = order.writer();
        doubles(&mut clip_plane);
        remote
            .render(77, &clip_plane.u32(gl::CLIP_PLANE1).bytes)
            .unwrap();
        assert_eq!(remote.values(113, &[gl::CLIP_PLANE1], 8), plane);

        let mut attribute = order.writer();
        doubles(attribute.u32(3));
        remote.render(4200, &attribute.bytes).unwrap();
        assert_eq!(
            remote.values(181, &[3, gl::CURRENT_VERTEX_ATTRIB], 8),
            plane
        );

        remote
            .render(95, &order.writer().u32(2.5_f32.to_bits()).bytes)
            .unwrap();
        assert_eq!(
            remote.values(116, &[gl::LINE_WIDTH], 4),
            [2.5_f32.to_bits().into()]
        );
        assert_eq!(remote.values(116, &[0xdead], 4), []);
        assert_eq!(
            [remote.error(), remote.error()],
            [gl::INVALID_ENUM, gl::NO_ERROR]
        );
    }
}

#[test]
fn a_buffer_keeps_its_clients_byte_order_and_its_address_stays_secret() {
    for order in ORDERS {
        let (mut remote, target) = (Remote::new(&device(), order), gl::ELEMENT_ARRAY_BUFFER);
        remote
            .render(290, &order.writer().u32s([target, 5]).bytes)
            .unwrap();
        let mut data = order.writer();
        data.number(8, 6)
            .u32s([target, gl::STATIC_DRAW, 0])
            .u16(0x102)
            .u16(7)
            .u16(0x300);
        remote.render(298, &data.bytes).unwrap();
        let range = remote.single(
            191,
            order.writer().number(8, 0).u32s([gl::UNSIGNED_SHORT, 3]),
        );
        assert_eq!(order.reader(&range[8..]).u32s(), Ok([7, 0x300]));
        let mapped = remote.single(193, order.writer().u32s([target, gl::READ_ONLY]));
        assert_eq!(order.reader(&mapped[8..]).number(8), Ok(1));
        assert_eq!(
            remote.values(192, &[target, gl::BUFFER_MAP_POINTER], 8),
            [1]
        );
        assert_eq!(remote.error(), gl::NO_ERROR);
    }
}

#[test]
fn a_length_that_lies_is_refused_before_anything_is_allocated() {
    let mut remote = Remote::new(&device(), ByteOrder::Big);
    let words = |words: &[u32]| ByteOrder::Big.writer().u32s(words.iter().copied()).take();
    let (image, huge) = ([0, 0, 0, 0, 4], 1 << 30);
    let lies = [
        (70, words(&[0, 0])),
        (2, words(&[huge, gl::UNSIGNED_INT, 0])),
        (4326, words(&[5, 0])),
        (87, words(&[gl::LIGHT0, gl::POSITION, 0])),
        (
            173,
            words(&[&image[..], &[30_000, 30_000, gl::RGBA, gl::FLOAT, 0]].concat()),
        ),
        (
            173,
            words(&[0, 0, 0, 0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, 0]),
        ),
        (
            193,
            words(&[huge, 1, gl::POINTS, gl::FLOAT, 4, gl::VERTEX_ARRAY]),
        ),
        (193, words(&[1, huge, gl::POINTS])),
        (253, words(&[1, 2, u32::MAX, u32::MAX])),
        (298, words(&[0, huge, gl::ARRAY_BUFFER, gl::STATIC_DRAW, 0])),
    ];
    for (opcode, payload) in lies {
        assert_eq!(
            remote.render(opcode, &payload),
            Err(DecodeError::Length),
            "{opcode}"
        );
    }
    let read = words(&[1, 0, 0, 30_000, 30_000, gl::RGBA, gl::FLOAT, 0]);
    assert_eq!(remote.run(111, &read), Err(DecodeError::Alloc));
    assert_eq!(
        remote.run(1, &words(&[1, 4 << 16 | 176, 4 << 16 | 9999])),
        Err(DecodeError::Render(1))
    );
    assert_eq!(remote.run(1, &words(&[1, 176])), Err(DecodeError::Length));
    assert_eq!(
        remote.run(17, &words(&[77, 1])),
        Err(DecodeError::UnknownPrivate(77))
    );
    assert_eq!(
        remote.run(250, &words(&[1])),
        Err(DecodeError::UnknownSingle)
    );
}

#[test]
fn the_parts_of_a_large_command_have_to_fit_together() {
    let mut remote = Remote::new(&device(), ByteOrder::Little);
    let part = |number, parts, words: &[u32]| {
        let mut body = ByteOrder::Little.writer();
        body.u32(1)
            .u16(number)
            .u16(parts)
            .u32(4 * words.len() as u32);
        body.u32s(words.iter().copied()).take()
    };
    let (header, width) = ([12, 95], [3_f32.to_bits()]);
    assert_eq!(
        remote.run(2, &part(2, 2, &width)),
        Err(DecodeError::Large(2))
    );
    assert_eq!(
        remote.run(2, &part(1, 2, &[u32::MAX, 95])),
        Err(DecodeError::Alloc)
    );
    for wrong in [
        part(2, 3, &width),
        part(2, 2, &[0, 0]),
        part(2, 2, &[]),
        part(1, 2, &header),
    ] {
        assert_eq!(remote.run(2, &part(1, 2, &header)), Ok(None));
        assert!(matches!(remote.run(2, &wrong), Err(DecodeError::Large(_))));
    }
    assert_eq!(remote.values(117, &[gl::LINE_WIDTH], 4), [1]);
    for right in [part(1, 2, &header), part(2, 2, &width)] {
        assert_eq!(remote.run(2, &right), Ok(None));
    }
    assert_eq!(remote.values(117, &[gl::LINE_WIDTH], 4), [3]);
}

#[test]
fn random_requests_are_run_or_refused() {
    let (device, mut outcomes) = (device(), [0; 2]);
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let bytes = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
        let [run, refused] = exercise::run_requests(&device, &bytes);
        outcomes = [outcomes[0] + run, outcomes[1] + refused];
    }
    assert!(outcomes.iter().all(|&count| count > 2000), "{outcomes:?}");
}
