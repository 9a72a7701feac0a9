//! Hand-made requests, in each byte order.

use rigl_front::gl;

use super::{Served, client::*};

fn in_each_order(test: impl Fn(&mut Client)) {
    let served = Served::start();
    for is_big_endian in [false, true] {
        test(&mut Client::connect(&served, is_big_endian));
    }
    assert_eq!(served.errors(), "");
}

#[test]
fn the_palettes_four_opcodes_skin_a_quad() {
    in_each_order(|client| {
        let (window, tag) = client.current_window();
        let mut run = |opcode, fields: &[Field<'_>]| client.render(tag, &[(opcode, fields)]);
        run(127, &[Long(gl::COLOR_BUFFER_BIT)]);
        run(139, &[Long(gl::MATRIX_PALETTE_ARB)]);
        run(139, &[Long(gl::VERTEX_BLEND_ARB)]);
        run(226, &[Long(2)]);
        run(179, &[Long(gl::MATRIX_PALETTE_ARB)]);
        for (bone, [x, y]) in [(1, [1.0, 0.0]), (2, [0.0, 1.0]), (3, [2.0, 0.0])] {
            run(4329, &[Long(bone)]);
            run(190, &[x, y, 0.0].map(Float));
        }
        // Each vertex gets half of each of its two bones' moves, which makes this a square from
        // -0.5 to 0.5. Without them it would have no area.
        let corners: [(u16, &[Field<'_>], [f32; 2]); 4] = [
            (4326, &[Long(2), Bytes(&[0, 1])], [-1.0, -0.5]),
            (4327, &[Long(2), Short(1), Short(3)], [-1.0, -0.5]),
            (4328, &[Long(2), Long(3), Long(2)], [-0.5, 0.0]),
            (4327, &[Long(2), Short(2), Short(2)], [-0.5, -0.5]),
        ];
        run(4, &[Long(gl::QUADS)]);
        for (opcode, indices, position) in corners {
            run(227, &[Long(2), Float(0.5), Float(0.5)]);
            run(opcode, indices);
            run(66, &position.map(Float));
        }
        run(23, &[]);
        client.send([client.glx, 11], &[tag, window].map(Long));

        for at in [7, 8, 23, 24] {
            let expected = if (8..24).contains(&at) { 0xff_ff_ff } else { 0 };
            let found =
                [[at, 9], [at, 22], [9, at], [22, at]].map(|[x, y]| client.pixel(window, x, y));
            assert_eq!(found, [expected; 4], "{at}");
        }
        let error = client.ask([client.glx, 115], &[Long(tag)]);
        assert_eq!(client.long(&error[8..]), gl::NO_ERROR);
    });
}

#[test]
fn pixels_keep_their_values_through_a_big_request_and_a_large_command() {
    in_each_order(|client| {
        let (_, tag) = client.current_window();
        let [big_requests, ..] = client.extension("BIG-REQUESTS");
        client.ask([big_requests, 0], &[]);
        let texels = Vec::from_iter((0..512 * 512_u32).map(|it| Short((it % 65521) as u16)));
        let modes = [0, 0, 0, 0, 2];
        let image = [
            gl::TEXTURE_2D,
            0,
            gl::LUMINANCE16,
            512,
            512,
            0,
            gl::LUMINANCE,
            gl::UNSIGNED_SHORT,
        ];
        let header = client.encode(&Vec::from_iter(
            [&[60 + 512 * 512 * 2, 110], &modes[..], &image]
                .concat()
                .into_iter()
                .map(Long),
        ));
        for (number, part) in [(1, header), (2, client.encode(&texels))] {
            let start = [Long(tag), Short(number), Short(2), Long(part.len() as u32)];
            client.send([client.glx, 2], &[&start[..], &[Bytes(&part)]].concat());
        }
        let query = [tag, gl::TEXTURE_2D, 0, gl::LUMINANCE, gl::UNSIGNED_SHORT, 0];
        let reply = client.ask([client.glx, 135], &query.map(Long));
        assert_eq!(
            [16, 20, 24].map(|at| client.long(&reply[at..])),
            [512, 512, 1]
        );
        assert!(reply[32..] == client.encode(&texels));
    });
}

#[test]
fn events_and_errors_keep_their_numbers_among_glx_requests_and_across_a_wrap() {
    in_each_order(|client| {
        let current @ (window, tag) = client.current_window();
        for filler in [[127, 0], [client.glx, 142]] {
            (0..40_000).for_each(|_| client.send(filler, &[Long(tag)]));
            client.clear_and_show(current, [1.0, 0.0, 0.0, 1.0]);
            // A property changes, a window that does not exist is mapped, and GL is asked.
            client.send(
                [18, 0],
                &[window, 39, 31]
                    .map(Long)
                    .into_iter()
                    .chain([Bytes(&[8, 0, 0, 0]), Long(0)])
                    .collect::<Vec<_>>(),
            );
            client.send([8, 0], &[Long(0)]);
            client.send([client.glx, 115], &[Long(tag)]);
            let last = client.sequence;
            let messages = [(); 3].map(|()| client.receive());
            let found = messages.map(|it| (it[0], last.wrapping_sub(client.short(&it[2..]))));
            assert_eq!(found, [(28, 2), (0, 1), (1, 0)]);
            assert_eq!(client.pixel(window, 3, 3), 0xff_00_00);
        }
    });
}

#[test]
fn a_client_that_has_grabbed_the_server_still_gets_its_frames() {
    in_each_order(|client| {
        client.send([36, 0], &[]);
        let current = client.current_window();
        client.clear_and_show(current, [0.0, 1.0, 0.0, 1.0]);
        assert_eq!(client.pixel(current.0, 3, 3), 0x00_ff_00);
        client.send([37, 0], &[]);
    });
}

#[test]
fn an_x_font_becomes_the_bitmaps_that_the_server_draws() {
    in_each_order(|client| {
        let ((window, tag), [font, pen]) =
            (client.current_window(), [(); 2].map(|()| client.new_id()));
        client.send([45, 0], &[Long(font), Short(5), Short(0), Bytes(b"fixed")]);
        client.send([client.glx, 12], &[tag, font, b'R'.into(), 1, 9].map(Long));
        let position = [4.0, 12.0, 0.0].map(Float);
        client.render(
            tag,
            &[
                (127, &[Long(gl::COLOR_BUFFER_BIT)]),
                (230, &position),
                (1, &[Long(9)]),
            ],
        );
        client.send([client.glx, 11], &[tag, window].map(Long));
        client.send(
            [55, 0],
            &[pen, window, 0x400c, 0xff_ff_ff, 0, font].map(Long),
        );
        client.send(
            [76, 1],
            &[Long(window), Long(pen), Short(20), Short(20), Bytes(b"R")],
        );
        let mut letter = |left: u16| {
            Vec::from_iter((0..96).map(|it| client.pixel(window, left + it % 8, 10 + it / 8)))
        };
        let (of_gl, of_x) = (letter(4), letter(20));
        assert!(of_gl == of_x && of_x.contains(&0xff_ff_ff));
    });
}

#[test]
fn a_bad_request_gets_its_error_and_the_connection_goes_on() {
    in_each_order(|client| {
        let ((window, tag), first) = (client.current_window(), client.first_error);
        let (current, other, unused, visual) =
            (window + 1, client.context(), client.new_id(), client.visual);
        let mistakes: [(u8, &[u32], (u8, u32)); 14] = [
            (99, &[], (1, 0)),
            (3, &[unused], (16, 0)),
            (3, &[other, visual, 0, 0, 0], (14, other)),
            (3, &[7, visual, 0, 0, 0], (14, 7)),
            (3, &[unused, visual, 5, 0, 0], (2, 0)),
            (4, &[unused], (first, unused)),
            (5, &[window, current, 0], (10, 0)),
            (5, &[0, other, 0], (8, 0)),
            (5, &[unused, other, tag], (first + 2, unused)),
            (1, &[tag + 1], (first + 4, tag + 1)),
            (17, &[3, tag], (first + 8, 3)),
            (27, &[0, 9999, unused, 0], (first + 9, 9999)),
            (28, &[window], (first + 10, window)),
            (12, &[tag, unused, 0, 1, 1], (7, unused)),
        ];
        for (minor, numbers, expected) in mistakes {
            let fields = Vec::from_iter(numbers.iter().copied().map(Long));
            assert_eq!(
                client.fail(minor, &fields),
                expected,
                "{minor}: {numbers:?}"
            );
        }
        assert_eq!(
            client.fail(1, &[Long(tag), Short(4), Short(9999)]),
            (first + 6, 0)
        );
        assert_eq!(
            client.fail(2, &[Long(tag), Short(2), Short(2), Long(0)]),
            (first + 7, 2)
        );
        client.clear_and_show((window, tag), [0.0, 0.0, 1.0, 1.0]);
        assert_eq!(client.pixel(window, 3, 3), 0xff);
    });
}

#[test]
fn random_glx_requests_leave_the_connection_working() {
    in_each_order(|client| {
        let mut random = fastrand::Rng::with_seed(17);
        let (window, tag) = client.current_window();
        let ids = [(); 6].map(|()| client.new_id());
        let values = [
            &ids[..],
            &[
                0,
                0,
                0,
                0,
                1,
                2,
                window,
                window + 1,
                tag,
                client.visual,
                0x8014,
                0x8041,
                !0,
            ],
        ]
        .concat();
        for _ in 0..4000 {
            let fields = Vec::from_iter(
                (0..random.usize(..9)).map(|_| Long(values[random.usize(..values.len())])),
            );
            client.send([client.glx, random.u8(3..37)], &fields);
            client.send([43, 0], &[]);
            loop {
                let message = client.receive();
                assert_ne!(message[..2], [0, 17], "the server has failed");
                if client.short(&message[2..]) == client.sequence {
                    break;
                }
            }
        }
        let current = client.current_window();
        client.clear_and_show(current, [1.0; 4]);
        assert_eq!(client.pixel(current.0, 3, 3), 0xff_ff_ff);
    });
}
