//! The HUD and the overrides of the picture, by their pixels.

use std::collections::BTreeSet;

use rigl_front::gl;
use x11_dl::glx::{GLX_DOUBLEBUFFER, GLX_SAMPLES};

use crate::{
    c_api::*,
    harness::with_switches,
    x11::{SIDE, X},
};

const LAST: i32 = SIDE as i32 - 1;

fn show(x: X, window: Xid) {
    glXSwapBuffers(x.0, window);
    glXWaitGL();
}

fn colors(pixel: impl Fn(i32, i32) -> u32, [width, height]: [i32; 2]) -> BTreeSet<u32> {
    let row = |y| (0..width).map(move |x| (x, y));
    (0..height)
        .flat_map(row)
        .map(|(x, y)| pixel(x, y))
        .collect()
}

fn lightness(color: u32) -> u32 {
    color.to_be_bytes().map(u32::from).iter().sum::<u32>() / 3
}

#[test]
fn the_hud_is_in_the_window_and_not_in_the_programs_buffers() {
    with_switches(&["--hud"], || {
        let x = X::open();
        let window = x.current_window(x.config());
        XResizeWindow(x.0, window, 300, 200);
        glXWaitX();
        glEnable(gl::SCISSOR_TEST);
        glScissor(0, 0, 300, 200);
        for _ in 0..3 {
            clear(RED);
            show(x, window);
        }
        let panel = colors(
            |across, down| x.pixel(window, 6 + across, 6 + down),
            [60, 16],
        );
        let shades = Vec::from_iter(panel.into_iter().map(lightness));
        assert!(matches!(shades[..], [0..40, (200..)]), "{shades:?}");
        assert_eq!([x.pixel(window, 299, 0), x.pixel(window, 0, 199)], [RED; 2]);

        assert_eq!(integers(gl::SCISSOR_BOX), [0, 0, 300, 200]);
        for buffer in [gl::BACK, gl::FRONT] {
            function!(c"glReadBuffer", fn(u32))(buffer);
            let read = colors(|across, down| gl_pixel(6 + across, 193 - down), [8, 8]);
            assert_eq!(read, [RED].into());
        }

        // A window that is smaller than the panel shows a part of it.
        XResizeWindow(x.0, window, 7, 7);
        glXWaitX();
        show(x, window);
        assert!(lightness(x.pixel(window, 6, 6)) < 40);
    });
}

#[test]
fn gamma_changes_the_window_alone() {
    with_switches(&["--gamma", "2"], || {
        let x = X::open();
        let window = x.current_window(x.config());
        clear(0x40_00_ff);
        show(x, window);
        // 255 × √(64 / 255) is 127.75.
        assert_eq!(
            [x.pixel(window, 5, 5), gl_pixel(5, 5)],
            [0x80_00_ff, 0x40_00_ff]
        );

        let (pixmap, _) = x.pixmap(0);
        let drawable = glXCreatePixmap(x.0, x.config(), pixmap, 0);
        x.bind(drawable, x.context(x.config(), 0));
        clear(0x40_00_ff);
        glXWaitGL();
        assert_eq!(x.pixel(pixmap, 5, 5), 0x40_00_ff);
    });
}

/// White on blue, with edges that run through pixels.
fn draw_tilted_square() {
    clear(BLUE);
    function!(c"glLoadIdentity", fn())();
    function!(c"glRotatef", fn(f32, f32, f32, f32))(8.0, 0.0, 0.0, 1.0);
    glRectf(-0.5, -0.5, 0.5, 0.5);
}

#[test]
fn forced_samples_smooth_the_window_and_leave_picking_and_queries_alone() {
    with_switches(&["--multisample", "4"], || {
        let x = X::open();
        let window = x.current_window(x.config());
        assert_eq!(
            [gl::SAMPLES, gl::SAMPLE_BUFFERS].map(|it| integers(it)[0]),
            [0; 2]
        );

        function!(c"glBeginQuery", fn(u32, u32))(gl::SAMPLES_PASSED, 1);
        glRectf(-1.0, -1.0, 1.0, 1.0);
        function!(c"glEndQuery", fn(u32))(gl::SAMPLES_PASSED);
        let mut count = 0;
        function!(c"glGetQueryObjectuiv", fn(u32, u32, *mut u32))(1, gl::QUERY_RESULT, &mut count);
        assert_eq!(count, SIDE * SIDE);

        draw_tilted_square();
        let whole = [SIDE as i32; 2];
        assert_eq!(colors(gl_pixel, whole), [BLUE, 0xff_ff_ff].into());
        show(x, window);
        // Of four samples, none to all are covered.
        assert_eq!(
            colors(|across, down| x.pixel(window, across, down), whole).len(),
            5
        );

        // A program that draws to the front alone may erase by drawing again.
        let window = x.current_window(x.try_config(&[GLX_DOUBLEBUFFER, 0]).unwrap());
        draw_tilted_square();
        glXWaitGL();
        assert_eq!(
            colors(|across, down| x.pixel(window, across, down), whole).len(),
            2
        );

        x.current_window(
            x.try_config(&[GLX_DOUBLEBUFFER, 1, GLX_SAMPLES, 4])
                .unwrap(),
        );
        draw_tilted_square();
        assert_eq!(colors(gl_pixel, whole).len(), 5);
    });
}

#[test]
fn a_window_with_forced_samples_takes_a_stretched_blit() {
    with_switches(&["--multisample", "4"], || {
        let x = X::open();
        let window = x.current_window(x.config());
        let bind = function!(c"glBindFramebuffer", fn(u32, u32));
        define_levels(&[RED]);
        bind(gl::READ_FRAMEBUFFER, 1);
        function!(c"glFramebufferTexture2D", fn(u32, u32, u32, u32, i32))(
            gl::READ_FRAMEBUFFER,
            gl::COLOR_ATTACHMENT0,
            gl::TEXTURE_2D,
            1,
            0,
        );
        clear(BLUE);
        let blit = function!(
            c"glBlitFramebuffer",
            fn(i32, i32, i32, i32, i32, i32, i32, i32, u32, u32)
        );
        blit(
            0,
            0,
            1,
            1,
            -9,
            -9,
            16,
            16,
            gl::COLOR_BUFFER_BIT,
            gl::NEAREST,
        );
        assert_eq!(glGetError(), gl::NO_ERROR);
        show(x, window);
        assert_eq!(
            [15, 16].map(|at| x.pixel(window, at, LAST - at)),
            [RED, BLUE]
        );
    });
}

/// Binds a square texture whose levels each have one colour. The last has one texel.
fn define_levels(colors: &[u32]) {
    function!(c"glBindTexture", fn(u32, u32))(gl::TEXTURE_2D, 1);
    let define = function!(
        c"glTexImage2D",
        fn(u32, i32, u32, i32, i32, i32, u32, u32, *const u32)
    );
    for (level, color) in (0..).zip(colors) {
        let side = 1 << (colors.len() as i32 - 1 - level);
        let texels = vec![color << 8 | 0xff; (side * side) as usize];
        let (format, kind) = (gl::RGBA, gl::UNSIGNED_INT_8_8_8_8);
        define(
            gl::TEXTURE_2D,
            level,
            format,
            side,
            side,
            0,
            format,
            kind,
            texels.as_ptr(),
        );
    }
}

/// The colour of a texture whose levels 0 to 3 are red, green, blue and black, with this many texels
/// to a pixel each way.
fn sampled(filters: [u32; 2], [across, up]: [f32; 2]) -> u32 {
    define_levels(&[RED, GREEN, BLUE, 0]);
    glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, filters[0]);
    glTexParameteri(gl::TEXTURE_2D, gl::TEXTURE_MAG_FILTER, filters[1]);
    glEnable(gl::TEXTURE_2D);
    function!(c"glBegin", fn(u32))(gl::QUADS);
    for [s, t] in [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]] {
        let repeats = SIDE as f32 / 8.0;
        glTexCoord2f(s * across * repeats, t * up * repeats);
        function!(c"glVertex2f", fn(f32, f32))(2.0 * s - 1.0, 2.0 * t - 1.0);
    }
    function!(c"glEnd", fn())();
    gl_pixel(9, 9)
}

const SMOOTH: [u32; 2] = [gl::LINEAR_MIPMAP_NEAREST, gl::LINEAR];
const BLOCKY: [u32; 2] = [gl::NEAREST_MIPMAP_NEAREST, gl::NEAREST];

#[test]
fn the_bias_shifts_the_level_of_smooth_textures_alone() {
    with_switches(&["--lod-bias", "-1"], || {
        let x = X::open();
        x.current_window(x.config());
        // Four texels to a pixel are level 2 (3.8.8).
        assert_eq!(
            [SMOOTH, BLOCKY].map(|it| sampled(it, [4.0; 2])),
            [GREEN, BLUE]
        );
    });
}

#[test]
fn anisotropy_keeps_the_detail_of_smooth_textures_alone() {
    with_switches(&["--anisotropy", "16"], || {
        let x = X::open();
        x.current_window(x.config());
        // EXT_texture_filter_anisotropic chooses the level by the shorter axis.
        let [smooth, blocky] = [SMOOTH, BLOCKY].map(|it| sampled(it, [1.0, 4.0]));
        assert!(
            smooth >> 16 >= 0xf0 && blocky == BLUE,
            "{smooth:06x} {blocky:06x}"
        );
    });
}
