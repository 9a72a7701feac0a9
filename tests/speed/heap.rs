//! What the calling thread takes from the heap.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use rigl_front::{Address, Settings, gl};

use crate::rig::{FLOATS, Gl, HEAP};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
    static HELD_BYTES: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        HELD_BYTES.set(HELD_BYTES.get() + layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD_BYTES.set(HELD_BYTES.get() - layout.size() as isize);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The validation layer would take most of the time.
fn scene(without: &str) -> Gl {
    let no_fast_paths = without.parse().unwrap();
    let mut gl = Gl::new(
        Settings {
            no_fast_paths,
            ..Settings::default()
        },
        false,
    );
    (1..=2).for_each(|name| gl.make_texture(name, name.into()));
    let bytes: &[u8] = bytemuck::cast_slice(&FLOATS);
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.buffer_data(
        gl::ARRAY_BUFFER,
        bytes.len() as isize,
        bytes,
        gl::STATIC_DRAW,
    );
    gl.new_list(1, gl::COMPILE);
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    gl.end_list();
    [gl::TEXTURE_2D, gl::LIGHTING, gl::LIGHT0]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.viewport(0, 0, 4, 4);
    gl
}

/// Every way of drawing, between changes of matrices, bones, textures and shaders.
fn draw(gl: &mut Gl, i: u32) {
    gl.bind_texture(gl::TEXTURE_2D, 1 + i % 2);
    gl.set_enabled(gl::MATRIX_PALETTE_ARB, i.is_multiple_of(3));
    for mode in [gl::MATRIX_PALETTE_ARB, gl::MODELVIEW] {
        gl.matrix_mode(mode);
        gl.load_identity();
        gl.rotatef(i as f32, 0.0, 0.0, 1.0);
    }
    gl.push_matrix();
    gl.rectf(0.0, 0.0, 1.0, 1.0);
    gl.translatef(0.5, 0.0, 0.0);
    gl.call_list(1);
    gl.pop_matrix();
    gl.bind_buffer(gl::ARRAY_BUFFER, 0);
    gl.vertex_pointer(2, gl::FLOAT, 0, HEAP);
    gl.draw_elements(gl::TRIANGLES, 3, gl::UNSIGNED_BYTE, &[0, 1, 2]);
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.vertex_pointer(2, gl::FLOAT, 0, Address::NULL);
    gl.draw_arrays(gl::TRIANGLES, 0, if i.is_multiple_of(16) { 300 } else { 3 });
}

#[test]
fn a_steady_frame_allocates_nothing() {
    for without in ["", "recording-thread"] {
        let mut gl = scene(without);
        let frame = |_| {
            let before = ALLOCATIONS.get();
            gl.clear(gl::COLOR_BUFFER_BIT);
            (0..200).for_each(|i| draw(&mut gl, i));
            gl.finish();
            ALLOCATIONS.get() - before
        };
        // Chunks and submissions take turns, and each has to grow to the most that it gets.
        let counts: [_; 40] = std::array::from_fn(frame);
        assert!(
            counts[0] > 0 && counts[30..] == [0; 10],
            "without `{without}`: {counts:?}"
        );
    }
}

#[test]
fn memory_is_flat_for_a_program_that_never_swaps_or_flushes() {
    // With no second thread, this one sees all that is freed.
    let mut gl = scene("recording-thread");
    let mut held_after = |frames| {
        for frame in 0..frames {
            gl.make_texture(1, frame.into());
            draw(&mut gl, frame);
        }
        HELD_BYTES.get()
    };
    let (early, late) = (held_after(1000), held_after(9000));
    assert!(late - early < 64 << 10, "from {early} to {late} bytes");
}

#[test]
fn textures_that_are_not_drawn_yet_do_not_pile_up_on_the_heap() {
    const SIDE: i32 = 512;
    let mut gl = scene("recording-thread");
    let (format, kind) = (gl::RGBA, gl::UNSIGNED_BYTE);
    let mut texels = vec![0; (4 * SIDE * SIDE) as usize];
    let before = HELD_BYTES.get();
    for name in 1..=60 {
        gl.bind_texture(gl::TEXTURE_2D, name.into());
        texels.fill(name);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            format as i32,
            SIDE,
            SIDE,
            0,
            format,
            kind,
            &texels,
        );
    }
    let held = HELD_BYTES.get() - before;
    assert!(held < 10 << 20, "{held} bytes for 60 MiB of textures");
    for name in [1, 30, 60] {
        gl.bind_texture(gl::TEXTURE_2D, name.into());
        gl.get_tex_image(gl::TEXTURE_2D, 0, format, kind, &mut texels);
        assert_eq!([texels[0], texels[texels.len() - 1]], [name; 2]);
    }
}
