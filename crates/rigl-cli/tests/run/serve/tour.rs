//! One tour of the kinds of request, between each of rigl's ends and an end that is not rigl's.

use std::{ffi::c_char, process::Command};

use rigl_front::gl;
use x11_dl::glx::{GLX_HEIGHT, GLX_WIDTH};

use super::{
    Served,
    programs::{MESAS_CLIENT, RIGLS_CLIENT},
};
use crate::{
    c_api::*,
    harness::{reenter, rigl},
    x11::{SIDE, X},
};

/// Calls a function of GL's, with the types that its arguments have here.
macro_rules! call {
    ($name:literal ($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {
        function!($name, fn($($type),*) $(-> $result)?)($($argument),*)
    };
}

const WHITE: u32 = 0xff_ff_ff;

fn state_and_queries() {
    let mut values = [0.0_f32; 16];
    let direction = [0.0, 1.0, 0.5];
    call!(c"glLightfv"(gl::LIGHT2 => u32, gl::SPOT_DIRECTION => u32, direction.as_ptr() => *const f32));
    call!(c"glGetLightfv"(gl::LIGHT2 => u32, gl::SPOT_DIRECTION => u32, values.as_mut_ptr() => *mut f32));
    assert_eq!(values[..4], [0.0, 1.0, 0.5, 0.0]);

    let rows: [f32; 16] = std::array::from_fn(|it| it as f32);
    call!(c"glLoadTransposeMatrixf"(rows.as_ptr() => *const f32));
    call!(c"glGetFloatv"(gl::MODELVIEW_MATRIX => u32, values.as_mut_ptr() => *mut f32));
    assert_eq!(values[..5], [0.0, 4.0, 8.0, 12.0, 1.0]);
    call!(c"glLoadIdentity"());

    // Every second point of these is skipped.
    let points = [1.0_f64, 2.0, 3.0, 9.0, 9.0, 9.0, 4.0, 5.0, 6.0];
    call!(c"glMap1d"(gl::MAP1_VERTEX_3 => u32, 0.0 => f64, 1.0 => f64, 6 => i32, 2 => i32, points.as_ptr() => *const f64));
    call!(c"glGetMapfv"(gl::MAP1_VERTEX_3 => u32, gl::COEFF => u32, values.as_mut_ptr() => *mut f32));
    assert_eq!(values[..6], [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);

    glPixelStorei(gl::PACK_ALIGNMENT, 2);
    assert_eq!(integers(gl::PACK_ALIGNMENT)[0], 2);
    glPixelStorei(gl::PACK_ALIGNMENT, 3);
    assert_eq!(glGetError(), gl::INVALID_VALUE);
    glEnable(0xdead);
    assert_eq!(
        [glGetError(), glGetError()],
        [gl::INVALID_ENUM, gl::NO_ERROR]
    );
}

fn textures_and_bitmaps() {
    // It is too large for one request, and is a part of a wider image.
    let texels = Vec::from_iter((0..520 * 256 * 3).map(|it| (it % 251) as u8));
    let (mut name, mut read) = (0, vec![0_u8; 512 * 256 * 3]);
    call!(c"glGenTextures"(1 => i32, &mut name => *mut u32));
    call!(c"glBindTexture"(gl::TEXTURE_2D => u32, name => u32));
    glPixelStorei(gl::UNPACK_ROW_LENGTH, 520);
    glPixelStorei(gl::UNPACK_SKIP_PIXELS, 3);
    call!(c"glTexImage2D"(gl::TEXTURE_2D => u32, 0 => i32, gl::RGB8 => u32, 512 => i32, 256 => i32, 0 => i32,
        gl::RGB => u32, gl::UNSIGNED_BYTE => u32, texels.as_ptr() => *const u8));
    call!(c"glGetTexImage"(gl::TEXTURE_2D => u32, 0 => i32, gl::RGB => u32, gl::UNSIGNED_BYTE => u32, read.as_mut_ptr() => *mut u8));
    assert!(
        read.chunks(512 * 3)
            .eq(texels.chunks(520 * 3).map(|row| &row[9..][..512 * 3]))
    );

    clear(0);
    glPixelStorei(gl::UNPACK_ROW_LENGTH, 0);
    glWindowPos2i(5, 6);
    let bits = [0b0001_0100_u8, 0, 0, 0];
    call!(c"glBitmap"(4 => i32, 1 => i32, 0.0 => f32, 0.0 => f32, 0.0 => f32, 0.0 => f32, bits.as_ptr() => *const u8));
    assert_eq!([5, 6, 7, 8].map(|x| gl_pixel(x, 6)), [WHITE, 0, WHITE, 0]);
    glPixelStorei(gl::UNPACK_SKIP_PIXELS, 0);
}

fn arrays_lists_and_selection() {
    let corners = [[-1.0_f32, -1.0], [0.0, -1.0], [0.0, 1.0], [-1.0, 1.0]];
    let (colors, indices) = ([[0_u8, 255, 0]; 4], [0_u16, 1, 2, 2, 3, 0]);
    call!(c"glVertexPointer"(2 => i32, gl::FLOAT => u32, 0 => i32, corners.as_ptr() => *const [f32; 2]));
    call!(c"glColorPointer"(3 => i32, gl::UNSIGNED_BYTE => u32, 0 => i32, colors.as_ptr() => *const [u8; 3]));
    for array in [gl::VERTEX_ARRAY, gl::COLOR_ARRAY] {
        call!(c"glEnableClientState"(array => u32));
    }
    let list = call!(c"glGenLists"(1 => i32) -> u32);
    call!(c"glNewList"(list => u32, gl::COMPILE => u32));
    call!(c"glDrawElements"(gl::TRIANGLES => u32, 6 => i32, gl::UNSIGNED_SHORT => u32, indices.as_ptr() => *const u16));
    call!(c"glEndList"());
    let draws: [&dyn Fn(); 3] = [
        &|| call!(c"glCallLists"(1 => i32, gl::UNSIGNED_INT => u32, &list => *const u32)),
        &|| call!(c"glDrawArrays"(gl::QUADS => u32, 0 => i32, 4 => i32)),
        &|| {
            call!(c"glBegin"(gl::QUADS => u32));
            (0..4).for_each(|index| call!(c"glArrayElement"(index => i32)));
            call!(c"glEnd"());
        },
    ];
    for draw in draws {
        clear(BLUE);
        draw();
        assert_eq!([1, 15, 16].map(|x| gl_pixel(x, 9)), [GREEN, GREEN, BLUE]);
    }

    let mut hits = [0; 8];
    call!(c"glSelectBuffer"(8 => i32, hits.as_mut_ptr() => *mut u32));
    call!(c"glRenderMode"(gl::SELECT => u32) -> i32);
    call!(c"glPushName"(77 => u32));
    glCallList(list);
    assert_eq!(call!(c"glRenderMode"(gl::RENDER => u32) -> i32), 1);
    assert_eq!([hits[0], hits[3]], [1, 77]);
}

fn drawables(x: X, window: Xid) {
    draw_red_floor();
    glXSwapBuffers(x.0, window);
    glXWaitGL();
    x.assert_red_floor(window, [SIDE; 2]);

    let (pbuffer, context) = (x.pbuffer(), x.context(x.config(), 0));
    assert_eq!(
        [GLX_WIDTH, GLX_HEIGHT].map(|it| x.query(pbuffer, it)),
        [SIDE; 2]
    );
    assert_eq!(glXMakeContextCurrent(x.0, pbuffer, pbuffer, context), 1);
    clear(GREEN);
    assert_eq!(gl_pixel(3, 3), GREEN);
}

fn tour() -> X {
    let x = X::open();
    let window = x.window(x.config());
    assert_eq!(glXMakeCurrent(x.0, window, x.context(x.config(), 0)), 1);
    assert!(string(gl::VERSION).starts_with("1."), "it is not indirect");
    state_and_queries();
    textures_and_bitmaps();
    arrays_lists_and_selection();
    drawables(x, window);
    assert_eq!(x.errors(), [0; 0]);
    x
}

fn pixmaps_and_sharing(x: X) {
    let ((pixmap, pen), first) = (x.pixmap(GREEN), x.context(x.config(), 0));
    let drawable = glXCreatePixmap(x.0, x.config(), pixmap, 0);
    x.bind(drawable, first);
    call!(c"glBindTexture"(gl::TEXTURE_2D => u32, 5 => u32));
    draw_red_floor();
    glXWaitGL();
    x.assert_red_floor(pixmap, [SIDE; 2]);
    XFillRectangle(x.0, pixmap, pen, 0, 0, 1, 1);
    glXWaitX();
    assert_eq!(
        [0, 1, SIDE as i32 - 1].map(|y| gl_pixel(0, y)),
        [RED, BLUE, GREEN]
    );
    x.bind(drawable, x.context(x.config(), first));
    assert_eq!(call!(c"glIsTexture"(5 => u32) -> u8), 1);
}

/// Only rigl's client sends these.
fn shaders_and_buffers() {
    let [program, shader] = [
        call!(c"glCreateProgramObjectARB"() -> u32),
        call!(c"glCreateShaderObjectARB"(gl::FRAGMENT_SHADER => u32) -> u32),
    ];
    let source = [
        c"uniform mat2 tint;".as_ptr(),
        c"void main() { gl_FragColor = vec4(tint[0], tint[1]); }".as_ptr(),
    ];
    call!(c"glShaderSourceARB"(shader => u32, 2 => i32, source.as_ptr() => *const *const c_char, 0 => usize));
    call!(c"glCompileShaderARB"(shader => u32));
    call!(c"glAttachObjectARB"(program => u32, shader => u32));
    call!(c"glLinkProgramARB"(program => u32));
    call!(c"glUseProgramObjectARB"(program => u32));
    let ([mut length, mut size, mut kind], mut name) = ([0; 3], [b'?'; 6]);
    call!(c"glGetActiveUniformARB"(program => u32, 0 => u32, 6 => i32, &mut length => *mut u32, &mut size => *mut u32,
        &mut kind => *mut u32, name.as_mut_ptr() => *mut u8));
    assert_eq!(
        ([length, size, kind], &name),
        ([4, 1, gl::FLOAT_MAT2], b"tint\0?")
    );
    let location =
        call!(c"glGetUniformLocationARB"(program => u32, name.as_ptr() => *const u8) -> i32);
    let rows = [0.0, 0.0, 1.0, 1.0];
    call!(c"glUniformMatrix2fvARB"(location => i32, 1 => i32, 1 => u8, rows.as_ptr() => *const f32));

    glBindBuffer(gl::ARRAY_BUFFER, 1);
    call!(c"glBufferData"(gl::ARRAY_BUFFER => u32, 24 => isize, 0 => usize, gl::STATIC_DRAW => u32));
    let mapped =
        call!(c"glMapBuffer"(gl::ARRAY_BUFFER => u32, gl::WRITE_ONLY => u32) -> *mut [f32; 6]);
    // SAFETY: the mapping has 24 bytes.
    unsafe { mapped.write_unaligned([-1.0, -1.0, 3.0, -1.0, -1.0, 3.0]) };
    assert_eq!(call!(c"glUnmapBuffer"(gl::ARRAY_BUFFER => u32) -> u8), 1);
    call!(c"glVertexPointer"(2 => i32, gl::FLOAT => u32, 0 => i32, 0 => usize));
    call!(c"glEnableClientState"(gl::VERTEX_ARRAY => u32));
    call!(c"glDrawArrays"(gl::TRIANGLES => u32, 0 => i32, 3 => i32));
    assert_eq!(gl_pixel(9, 9), GREEN);
}

fn on_rigls_server(client: &[&str], body: impl FnOnce()) {
    reenter(body, |inner| {
        let served = Served::start();
        // For its folders, which a client that is `rigl run` needs.
        let usual = rigl(&[]);
        let mut command = Command::new(client[0]);
        command.envs(
            usual
                .get_envs()
                .filter_map(|(name, value)| Some((name, value?))),
        );
        let output = served
            .admit(command.args(&client[1..]).args(inner))
            .output()
            .unwrap();
        assert_eq!(served.errors(), "");
        output
    });
}

#[test]
fn mesas_client_on_rigls_server() {
    on_rigls_server(&MESAS_CLIENT, || pixmaps_and_sharing(tour()));
}

#[test]
fn rigls_client_on_rigls_server() {
    on_rigls_server(&RIGLS_CLIENT, || {
        pixmaps_and_sharing(tour());
        shaders_and_buffers();
    });
}
