//! What a host does beside its guest: personas, lent memory, its own arrays, and layouts.

use rigl::{
    Api, Context, ContextOptions, Fit, Layout, Persona, Rotation, Surface, SurfaceFormat,
    VertexInput, VertexSlice, gl,
};

use crate::harness::*;

#[test]
fn each_context_has_its_own_persona() {
    let device = device(1);
    let phone = Persona::default()
        .string(gl::VENDOR, "Imagination Technologies")
        .extensions([
            "GL_OES_matrix_palette",
            "GL_OES_draw_texture",
            "GL_no_such_thing",
        ])
        .hide_extension("GL_OES_draw_texture")
        .limit(gl::MAX_PALETTE_MATRICES_OES, 11)
        .limit(gl::MAX_LIGHTS, 1000)
        .strict(true);
    let seen = [phone, Persona::default()].map(|persona| {
        let options = ContextOptions::default().api(Api::Gles1).persona(persona);
        let mut gl = Context::new(&device, options).unwrap();
        let mut limits = [0; 2];
        gl.get_integerv(gl::MAX_PALETTE_MATRICES_OES, &mut limits[0]);
        gl.get_integerv(gl::MAX_LIGHTS, &mut limits[1]);
        gl.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            gl::RGB as i32,
            1,
            1,
            0,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            &RED,
        );
        let strings = [gl::VENDOR, gl::EXTENSIONS].map(|it| {
            gl.get_string(it)
                .unwrap()
                .to_str()
                .unwrap()
                .trim()
                .to_owned()
        });
        (strings, limits, gl.get_error())
    });
    let [phone, plain] = seen;
    assert_eq!(
        phone.0,
        ["Imagination Technologies", "GL_OES_matrix_palette"]
    );
    assert_eq!((phone.1, phone.2), ([11, 8], gl::INVALID_OPERATION));
    assert!(plain.0[0] == "rigl" && plain.0[1].contains("GL_OES_draw_texture") && plain.1[0] > 11);
    assert_eq!(plain.2, gl::NO_ERROR);

    let bad = Persona::default().string(gl::EXTENSIONS, "GL_anything");
    assert!(Context::new(&device, ContextOptions::default().persona(bad)).is_err());
}

#[test]
fn a_memory_is_lent_only_for_the_call() {
    let (device, kind) = (device(1), KINDS[1]);
    let options = ContextOptions::default().lent_memory(kind.pointer_bytes, kind.is_big_endian);
    let (mut gl, ram) = (Context::new(&device, options).unwrap(), Ram::new(kind));
    let color = ram.put(&[0.25_f32, 0.5, 0.75, 1.0]);
    gl.with_memory(&ram, |gl| gl.color4fv(color)).unwrap();
    let mut current = [0.0; 4];
    gl.get_floatv(gl::CURRENT_COLOR, &mut current);
    assert_eq!((current, gl.take_fault()), ([0.25, 0.5, 0.75, 1.0], None));
    gl.color4fv(color);
    assert!(gl.take_fault().is_some());
    assert!(gl.with_memory(&Ram::new(NARROW), |_| ()).is_err());
}

#[test]
fn the_hosts_slices_leave_the_guests_arrays_alone() {
    let mut gl = Machine::new(Api::Gles1, KINDS[1]);
    let corners = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0_f32]];
    let of_guest = gl.ram.put(corners.as_flattened());
    gl.vertex_pointer(2, gl::FLOAT, 0, of_guest);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.bind_buffer(gl::ARRAY_BUFFER, 1);
    gl.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, 1);
    let slices = [
        VertexSlice::floats(VertexInput::Position, &corners),
        VertexSlice::bytes(VertexInput::Color, &[GREEN; 3]),
    ];
    gl.draw_slices(gl::TRIANGLES, &slices, Some(&[2, 1, 0]));
    gl.is_filled_with(GREEN);
    gl.draw_slices(gl::TRIANGLES, &slices, Some(&[0, 1, 3]));
    assert_ne!(gl.get_error(), gl::NO_ERROR);
    gl.is_filled_with(CLEAR);
    gl.color4ub(255, 0, 0, 255);
    gl.draw_arrays(gl::TRIANGLES, 0, 3);
    gl.is_filled_with(RED);
}

#[test]
fn a_point_of_the_window_leads_back_to_the_guests() {
    let device = device(1);
    let screen = Surface::exported(&device, SurfaceFormat::default(), [40, 20]).unwrap();
    screen.window_resized([100, 100]).unwrap();
    // Turned, the screen is 20 by 40. It fits two and a half times, or twice if that is to be whole.
    for (fit, [left, top], zoom) in [
        (Fit::Letterbox, [25.0, 0.0], 2.5),
        (Fit::WholeNumber, [30.0, 10.0], 2.0),
    ] {
        screen
            .set_layout(Layout::default().rotation(Rotation::Quarter).fit(fit))
            .unwrap();
        let point = screen.guest_point([left + 5.0 * zoom, top + 10.0 * zoom]);
        assert_eq!(point, Some([10.0, 15.0]));
        assert_eq!(screen.guest_point([left - 0.5, 50.0]), None);
    }
    let offscreen = Surface::offscreen(&device, SurfaceFormat::default(), [1, 1]).unwrap();
    assert!(offscreen.set_layout(Layout::default()).is_err());
}
