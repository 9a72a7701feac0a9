//! Calls past the limits of `docs/limits.md`, in a process whose memory and time are capped.

use std::{process::Command, sync::Arc};

use rigl_front::{Api, Device, Settings, gl::*};

use crate::{
    guest::{Call, Guest, Ram, SCRATCH, script::calls},
    recorder::Recorder,
};

const MOST: i32 = i32::MAX;
/// Readable memory.
const DATA: u32 = 0x1000;

/// The last call raises the error, and those before it none.
#[track_caller]
fn raises(error: u32, mut calls: Vec<Call>) {
    let device = Device::new(Arc::new(Recorder::default()), Settings::default());
    let (mut guest, last) = (
        Guest::new(&device, Api::Gl, Ram::default()),
        calls.pop().unwrap(),
    );
    guest.run(&calls);
    assert_eq!(guest.call(&last), error, "{last:x?}");
    guest.run(&calls! { Clear(COLOR_BUFFER_BIT); Flush(); });
}

fn sizes() {
    raises(
        OUT_OF_MEMORY,
        calls! { BindBuffer(ARRAY_BUFFER, 1); BufferData(ARRAY_BUFFER, (2000 << 20) + 1, 0, STATIC_DRAW); },
    );
    raises(
        INVALID_VALUE,
        calls! { TexImage2D(TEXTURE_2D, 0, RGBA, MOST, 1, 0, RGBA, UNSIGNED_BYTE, 0); },
    );
    raises(
        INVALID_VALUE,
        calls! { BindRenderbuffer(RENDERBUFFER, 1); RenderbufferStorage(RENDERBUFFER, RGBA8, MOST, MOST); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { DrawPixels(MOST, MOST, RGBA, FLOAT, DATA); },
    );
    raises(
        NO_ERROR,
        calls! { DrawPixels(0, MOST, RGBA, FLOAT, DATA); CopyPixels(0, 0, MOST, MOST, COLOR); },
    );
    raises(
        NO_ERROR,
        calls! { BlitFramebuffer(0, 0, 1, 1, -MOST, -MOST, MOST, MOST, COLOR_BUFFER_BIT, LINEAR); },
    );
    raises(
        INVALID_VALUE,
        calls! { CompressedTexImage2D(TEXTURE_2D, 0, COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, MOST, DATA); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { ProgramStringARB(VERTEX_PROGRAM_ARB, PROGRAM_FORMAT_ASCII_ARB, MOST, DATA); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { CreateShader(VERTEX_SHADER); ShaderSource(1, MOST, DATA, 0); },
    );
}

/// Each command that takes pixels from the program has one limit on their number.
fn pixels_that_are_unpacked() {
    const SIDE: i32 = 1 << 16;
    raises(
        OUT_OF_MEMORY,
        calls! { DrawPixels(SIDE, SIDE, ALPHA, UNSIGNED_BYTE, DATA); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { Bitmap(SIDE, SIDE, 0, 0, 0, 0, DATA); },
    );
    // A texture's own size comes first, but a list does not know which texture it will write to.
    let part =
        calls! { TexSubImage2D(TEXTURE_2D, 0, 0, 0, SIDE, SIDE, ALPHA, UNSIGNED_BYTE, DATA); };
    let texture = calls! { TexImage2D(TEXTURE_2D, 0, ALPHA, 1, 1, 0, ALPHA, UNSIGNED_BYTE, 0); };
    raises(INVALID_VALUE, [texture, part.clone()].concat());
    raises(
        OUT_OF_MEMORY,
        [
            calls! { NewList(1, COMPILE); },
            part,
            calls! { EndList(); CallList(1); },
        ]
        .concat(),
    );
    raises(
        OUT_OF_MEMORY,
        calls! {
            NewList(1, COMPILE); DrawPixels(SIDE, SIDE, ALPHA, UNSIGNED_BYTE, DATA); EndList(); CallList(1);
        },
    );
}

/// `glReadPixels` has no such limit: only the part that lies in the framebuffer is touched.
fn pixels_that_are_read() {
    const SIDE: i32 = 1 << 15;
    let rows_that_fit = calls! { PixelStorei(PACK_ROW_LENGTH, 32); };
    let read = calls! { ReadPixels(0, 0, SIDE, SIDE, ALPHA, UNSIGNED_BYTE, SCRATCH); };
    raises(NO_ERROR, [rows_that_fit, read].concat());
    // The memory for the rows of that part is not there.
    raises(
        INVALID_OPERATION,
        calls! { ReadPixels(0, 0, MOST, MOST, RGBA, FLOAT, SCRATCH); },
    );
    // A buffer has to have room for the whole rectangle.
    raises(
        INVALID_OPERATION,
        calls! {
            BindBuffer(PIXEL_PACK_BUFFER, 1); BufferData(PIXEL_PACK_BUFFER, 1 << 20, 0, STREAM_READ);
            ReadPixels(0, 0, SIDE, SIDE, ALPHA, UNSIGNED_BYTE, 0);
        },
    );
}

fn counts() {
    raises(
        OUT_OF_MEMORY,
        calls! { GenTextures((1 << 24) + 1, SCRATCH); },
    );
    raises(OUT_OF_MEMORY, calls! { GenLists(MOST); });
    raises(NO_ERROR, calls! { GenLists(2); DeleteLists(1, MOST); });
    raises(
        OUT_OF_MEMORY,
        calls! { DeleteBuffers((1 << 24) + 1, DATA); },
    );
    raises(OUT_OF_MEMORY, calls! { CallLists(MOST, FLOAT, DATA); });
    raises(
        OUT_OF_MEMORY,
        calls! { DrawArrays(POINTS, 0, (1 << 28) + 1); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { DrawElements(POINTS, MOST, UNSIGNED_INT, DATA); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { MultiDrawArrays(POINTS, DATA, DATA, MOST); },
    );
    raises(OUT_OF_MEMORY, calls! { EvalMesh2(FILL, 0, 4096, 0, 4096); });
    raises(
        OUT_OF_MEMORY,
        calls! { DebugMessageControl(DEBUG_SOURCE_API, DEBUG_TYPE_ERROR, DONT_CARE, 4096, DATA, 0); },
    );
    let wide = calls! { EnableClientState(VERTEX_ARRAY); VertexPointer(4, DOUBLE, MOST, DATA); };
    raises(
        INVALID_OPERATION,
        [wide, calls! { DrawArrays(POINTS, MOST, 1 << 16); }].concat(),
    );
}

fn nesting() {
    raises(
        NO_ERROR,
        calls! { NewList(1, COMPILE); CallList(1); EndList(); CallList(1); },
    );
    raises(
        OUT_OF_MEMORY,
        calls! { NewList(1, COMPILE); CallList(1); CallList(1); EndList(); CallList(1); },
    );
    let doubling = |list: u32| calls! { NewList(list, COMPILE); CallList(list + 1); CallList(list + 1); EndList(); };
    raises(
        OUT_OF_MEMORY,
        (1..60)
            .flat_map(doubling)
            .chain(calls! { CallList(1); })
            .collect(),
    );
    raises(
        STACK_OVERFLOW,
        (0..32).flat_map(|_| calls! { PushMatrix(); }).collect(),
    );
    raises(
        STACK_OVERFLOW,
        (0..17)
            .flat_map(|_| calls! { PushAttrib(ALL_ATTRIB_BITS); })
            .collect(),
    );
}

#[test]
fn calls_past_the_limits_get_a_quick_error() {
    const INNER: &str = "RIGL_TEST_IS_CAPPED";
    if std::env::var_os(INNER).is_some() {
        return [
            sizes,
            pixels_that_are_unpacked,
            pixels_that_are_read,
            counts,
            nesting,
        ]
        .into_iter()
        .for_each(|calls| calls());
    }
    // The time is the CPU's, so a busy machine does not use it up.
    let output = Command::new("sh")
        .args([
            "-c",
            "ulimit -v 524288 && ulimit -t 30 && exec \"$0\" limits::calls_past_the_limits",
        ])
        .arg(std::env::current_exe().unwrap())
        .env(INNER, "1")
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && text.contains("1 passed"),
        "{}\n{text}",
        output.status
    );
}
