//! GLX.

use rigl_front::gl;
use x11_dl::{
    glx::{arb::*, ext::*, *},
    xlib::{BadAlloc, BadMatch, BadPixmap, BadValue, BadWindow},
};

use crate::{
    c_api::*,
    harness::{with_display, with_each_presenter, with_screen},
    x11::{SIDE, X},
};

const GLX_BAD_DRAWABLE: u8 = 2;
const GLX_BAD_FB_CONFIG: u8 = 9;
const GLX_BAD_PROFILE: u8 = 13;

fn show_red_floor(x: X, drawable: Xid) {
    draw_red_floor();
    glXSwapBuffers(x.0, drawable);
    glXWaitGL();
}

#[test]
fn a_window_shows_the_back_buffer_upright_and_only_after_a_swap() {
    with_each_presenter(|| {
        let x = X::open();
        for samples in [0, 4] {
            let window = x.current_window(
                x.try_config(&[GLX_DOUBLEBUFFER, 1, GLX_SAMPLES, samples])
                    .unwrap(),
            );
            assert_eq!(integers(gl::SAMPLES)[0], samples);
            (0..10).for_each(|_| show_red_floor(x, window));
            clear(GREEN);
            glXWaitGL();
            x.assert_red_floor(window, [SIDE; 2]);
        }
        assert_eq!(x.errors(), [0; 0]);
    });
}

#[test]
fn the_last_frame_of_an_animation_is_shown() {
    with_each_presenter(|| {
        let x = X::open();
        let window = x.current_window(x.config());
        for last in [20, 50] {
            for frame in 0..=last {
                clear(frame);
                glXSwapBuffers(x.0, window);
            }
            glXWaitGL();
            assert_eq!(x.pixel(window, 0, 0), last);
        }
        XDestroyWindow(x.0, window);
        (0..20).for_each(|_| glXSwapBuffers(x.0, window));
        assert_eq!(x.errors(), [0; 0]);
    });
}

#[test]
fn a_server_with_sixteen_bits_and_no_shared_memory_shows_frames() {
    with_screen("320x240x16 -extension MIT-SHM", || {
        let x = X::open();
        let window = x.current_window(x.config());
        show_red_floor(x, window);
        assert_eq!(
            [0, SIDE as i32 - 1].map(|y| x.pixel(window, 0, y)),
            [0x001f, 0xf800]
        );
    });
}

#[test]
fn a_single_buffered_window_shows_what_is_flushed() {
    with_each_presenter(|| {
        let x = X::open();
        let window = x.current_window(x.try_config(&[GLX_DOUBLEBUFFER, 0]).unwrap());
        draw_red_floor();
        glXWaitGL();
        x.assert_red_floor(window, [SIDE; 2]);
    });
}

#[test]
fn a_window_survives_resizing_and_destruction() {
    with_each_presenter(|| {
        let x = X::open();
        let window = x.window(x.config());
        let drawable = glXCreateWindow(x.0, x.config(), window, 0);
        x.bind(drawable, x.context(x.config(), 0));
        for size @ [width, height] in [[SIDE, SIDE], [100, 50], [7, 90]] {
            XResizeWindow(x.0, window, width, height);
            assert_eq!(
                [GLX_WIDTH, GLX_HEIGHT].map(|name| x.query(drawable, name)),
                size
            );
            glViewport(0, 0, width as i32, height as i32);
            show_red_floor(x, drawable);
            x.assert_red_floor(window, size);
        }
        XDestroyWindow(x.0, window);
        (0..5).for_each(|_| show_red_floor(x, drawable));
        clear(GREEN);
        assert_eq!((gl_pixel(0, 0), x.errors()), (GREEN, vec![]));
    });
}

#[test]
fn a_display_can_be_closed_with_a_window_current_and_opened_again() {
    with_each_presenter(|| {
        for _ in 0..3 {
            let x = X::open();
            let window = x.current_window(x.config());
            show_red_floor(x, window);
            x.assert_red_floor(window, [SIDE; 2]);
            XCloseDisplay(x.0);
        }
    });
}

#[test]
fn x_and_gl_take_turns_on_a_pixmap() {
    with_display(|| {
        let x = X::open();
        let (pixmap, gc) = x.pixmap(GREEN);
        x.bind(
            glXCreatePixmap(x.0, x.config(), pixmap, 0),
            x.context(x.config(), 0),
        );
        assert_eq!(gl_pixel(3, 3), GREEN);
        draw_red_floor();
        glXWaitGL();
        x.assert_red_floor(pixmap, [SIDE; 2]);
        XFillRectangle(x.0, pixmap, gc, 0, 0, 1, 1);
        glXWaitX();
        assert_eq!(
            [0, 1, SIDE as i32 - 1].map(|y| gl_pixel(0, y)),
            [RED, BLUE, GREEN]
        );
    });
}

#[test]
fn a_context_reads_one_pbuffer_while_it_draws_to_another() {
    with_display(|| {
        let x = X::open();
        let (first, second, context) = (x.pbuffer(), x.pbuffer(), x.context(x.config(), 0));
        x.bind(first, context);
        clear(RED);
        assert_eq!(glXMakeContextCurrent(x.0, second, first, context), 1);
        clear(GREEN);
        // Both go on working for as long as they are current.
        glXDestroyPbuffer(x.0, first);
        glXDestroyContext(x.0, context);
        assert_eq!(gl_pixel(0, 0), RED);
        x.bind(second, x.context(x.config(), 0));
        assert_eq!((gl_pixel(0, 0), x.errors()), (GREEN, vec![]));
    });
}

#[test]
fn only_contexts_of_one_share_list_share_objects() {
    with_display(|| {
        let x = X::open();
        let (pbuffer, first) = (x.pbuffer(), x.context(x.config(), 0));
        x.bind(pbuffer, first);
        glBindBuffer(gl::ARRAY_BUFFER, 5);
        for (share, is_shared) in [(first, 1), (0, 0)] {
            x.bind(pbuffer, x.context(x.config(), share));
            assert_eq!(glIsBuffer(5), is_shared);
        }
    });
}

#[test]
fn configs_and_visuals_are_chosen_by_the_rules() {
    with_display(|| {
        let x = X::open();
        let names = [
            GLX_DOUBLEBUFFER,
            GLX_ALPHA_SIZE,
            GLX_DEPTH_SIZE,
            GLX_ACCUM_RED_SIZE,
            GLX_SAMPLES,
        ];
        let chosen = |attributes: &[i32]| {
            let config = x.try_config(attributes)?;
            let mut values = [[-1; 5]; 2];
            for (index, name) in names.into_iter().enumerate() {
                glXGetFBConfigAttrib(x.0, config, name, &mut values[0][index]);
                glXGetConfig(
                    x.0,
                    glXGetVisualFromFBConfig(x.0, config),
                    name,
                    &mut values[1][index],
                );
            }
            assert_eq!(values[0], values[1], "the config differs from its visual");
            Some(values[0])
        };
        assert_eq!(chosen(&[]), Some([0, 0, 0, 0, 0]));
        assert_eq!(
            chosen(&[GLX_ALPHA_SIZE, 1, GLX_DEPTH_SIZE, 1]),
            Some([0, 8, 24, 0, 0])
        );
        assert_eq!(
            chosen(&[GLX_DOUBLEBUFFER, 1, GLX_ACCUM_RED_SIZE, 1]),
            Some([1, 0, 0, 16, 0])
        );
        assert_eq!(chosen(&[GLX_STEREO, 1]), None);
        assert_eq!(chosen(&[GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT]), None);

        let visual = |list: &[i32]| glXChooseVisual(x.0, 0, [list, &[0]].concat().as_ptr());
        let mut stencil = 0;
        let found = visual(&[GLX_DOUBLEBUFFER, GLX_RGBA, GLX_STENCIL_SIZE, 1]).unwrap();
        glXGetConfig(x.0, found, GLX_STENCIL_SIZE, &mut stencil);
        assert_eq!(stencil, 8);
        assert!(
            visual(&[GLX_DOUBLEBUFFER]).is_none(),
            "there are no colour-index visuals"
        );
    });
}

#[test]
fn a_context_that_rigl_lacks_fails_so_that_the_program_can_fall_back() {
    with_display(|| {
        let x = X::open();
        let create = |[major, minor]: [i32; 2], more: &[i32]| {
            let version = [
                GLX_CONTEXT_MAJOR_VERSION_ARB,
                major,
                GLX_CONTEXT_MINOR_VERSION_ARB,
                minor,
            ];
            let list = [&version, more, &[0]].concat();
            (
                glXCreateContextAttribsARB(x.0, x.config(), 0, 1, list.as_ptr()) != 0,
                x.errors(),
            )
        };
        assert_eq!(
            create([3, 2], &[]),
            (false, vec![x.glx_error(GLX_BAD_FB_CONFIG)])
        );
        assert_eq!(create([1, 6], &[]), (false, vec![BadMatch]));
        assert_eq!(
            create([1, 0], &[GLX_CONTEXT_FLAGS_ARB, 2]),
            (false, vec![BadMatch])
        );
        assert_eq!(
            create([1, 0], &[GLX_DEPTH_SIZE, 1]),
            (false, vec![BadValue])
        );
        let bad_profile = vec![x.glx_error(GLX_BAD_PROFILE)];
        assert_eq!(
            create([1, 0], &[GLX_CONTEXT_PROFILE_MASK_ARB, 3]),
            (false, bad_profile)
        );
        assert_eq!(create([1, 5], &[GLX_CONTEXT_FLAGS_ARB, 1]), (true, vec![]));
    });
}

#[test]
fn bad_drawables_raise_their_errors_and_change_nothing() {
    with_display(|| {
        let x = X::open();
        let (window, (pixmap, _)) = (x.window(x.config()), x.pixmap(RED));
        x.bind(
            glXCreateWindow(x.0, x.config(), window, 0),
            x.context(x.config(), 0),
        );
        clear(GREEN);
        assert_eq!(glXCreateWindow(x.0, x.config(), window, 0), 0);
        assert_eq!(glXCreateWindow(x.0, x.config(), pixmap, 0), 0);
        assert_eq!(glXCreatePixmap(x.0, x.config(), window, 0), 0);
        assert_eq!(
            glXCreatePbuffer(x.0, x.config(), [GLX_PBUFFER_WIDTH, i32::MAX, 0].as_ptr()),
            0
        );
        assert_eq!(glXMakeCurrent(x.0, pixmap, x.context(x.config(), 0)), 0);
        assert_eq!(
            x.errors(),
            [
                BadAlloc,
                BadWindow,
                BadPixmap,
                BadAlloc,
                x.glx_error(GLX_BAD_DRAWABLE)
            ]
        );
        assert_eq!(gl_pixel(0, 0), GREEN);
    });
}

#[test]
fn the_swap_interval_belongs_to_the_window() {
    with_each_presenter(|| {
        let x = X::open();
        let (other, window) = (x.window(x.config()), x.current_window(x.config()));
        show_red_floor(x, window);
        glXGetProcAddress(c"glXSwapIntervalEXT".as_ptr()).unwrap()(x.0, window, 0);
        show_red_floor(x, window);
        assert_eq!(
            [window, other].map(|it| x.query(it, GLX_SWAP_INTERVAL_EXT)),
            [0, 1]
        );
        assert_eq!(
            [glXSwapIntervalSGI(0), glXSwapIntervalSGI(1)],
            [GLX_BAD_VALUE, 0]
        );
        assert_eq!(
            (x.query(window, GLX_SWAP_INTERVAL_EXT), x.errors()),
            (1, vec![])
        );
    });
}

#[test]
fn copying_a_context_copies_the_groups_that_are_named() {
    with_display(|| {
        let x = X::open();
        let (pbuffer, [source, target]) = (x.pbuffer(), [(); 2].map(|()| x.context(x.config(), 0)));
        x.bind(pbuffer, target);
        x.bind(pbuffer, source);
        glScissor(1, 2, 3, 4);
        glViewport(5, 6, 7, 8);
        glXCopyContext(x.0, source, target, gl::SCISSOR_BIT.into());
        glXCopyContext(x.0, target, source, gl::VIEWPORT_BIT.into());
        assert_eq!(
            x.errors(),
            [x11_dl::xlib::BadAccess],
            "the target must not be current"
        );
        x.bind(pbuffer, target);
        assert_eq!(
            [gl::SCISSOR_BOX, gl::VIEWPORT].map(integers),
            [[1, 2, 3, 4], [0, 0, 32, 32]]
        );
    });
}

#[test]
fn a_fonts_lists_draw_what_x_draws() {
    with_display(|| {
        let x = X::open();
        let (font, text) = (XLoadFont(x.0, c"fixed".as_ptr()), b"gJ _!");
        let (pixmap, gc) = x.pixmap(BLUE);
        XSetFont(x.0, gc, font);
        XSetForeground(x.0, gc, 0xffffff);
        XDrawString(x.0, pixmap, gc, 1, 20, text.as_ptr(), text.len() as i32);

        x.current_window(x.config());
        glPixelStorei(gl::UNPACK_ROW_LENGTH, 77);
        glXUseXFont(font, 32, 96, 1032);
        assert_eq!(integers(gl::UNPACK_ROW_LENGTH)[0], 77);
        clear(BLUE);
        glWindowPos2i(1, SIDE as i32 - 20);
        text.iter()
            .for_each(|&character| glCallList(1000 + u32::from(character)));
        let pixels =
            || (0..SIDE as i32).flat_map(|row| (0..SIDE as i32).map(move |column| (column, row)));
        let expected: Vec<_> = pixels()
            .map(|(column, row)| x.pixel(pixmap, column, row))
            .collect();
        let drawn: Vec<_> = pixels()
            .map(|(column, row)| gl_pixel(column, SIDE as i32 - 1 - row))
            .collect();
        assert!(expected.contains(&0xffffff) && drawn == expected);
    });
}

#[test]
fn a_window_can_be_drawn_to_as_srgb() {
    const SRGB_CAPABLE: i32 = 0x20B2;
    with_display(|| {
        let x = X::open();
        let (config, mut is_capable) = (x.try_config(&[SRGB_CAPABLE, 1]).unwrap(), 0);
        glXGetFBConfigAttrib(x.0, config, SRGB_CAPABLE, &mut is_capable);
        assert_eq!(is_capable, 1);
        x.current_window(config);
        assert!(red_of_srgb_clear(0.2).abs_diff(124) <= 1);
    });
}

#[test]
fn every_visual_has_a_double_buffered_config_and_those_of_depth_32_show_alpha() {
    with_display(|| {
        let x = X::open();
        let value = |config, name| {
            let mut value = -1;
            glXGetFBConfigAttrib(x.0, config, name, &mut value);
            value
        };
        let configs = x.configs();
        let mut translucent = None;
        for visual in x
            .visuals()
            .iter()
            .filter(|it| it.class == x11_dl::xlib::TrueColor)
        {
            let suits = |&&config: &&Handle| {
                value(config, GLX_VISUAL_ID) == visual.visualid as i32
                    && value(config, GLX_DOUBLEBUFFER) == 1
            };
            let config = *configs.iter().find(suits).expect("a visual has no config");
            if visual.depth == 32 {
                assert_eq!(value(config, GLX_ALPHA_SIZE), 8);
                translucent.get_or_insert(config);
            }
        }
        let window = x.current_window(translucent.expect("Xvfb has visuals of depth 32"));
        glClearColor(0.2, 0.0, 0.0, 0.4);
        glClear(gl::COLOR_BUFFER_BIT);
        glXSwapBuffers(x.0, window);
        glXWaitGL();
        assert_eq!(x.pixel_with_alpha(window, 0, 0), 0x6633_0000);
    });
}
