//! Base vertices, restarts, the provoking vertex, depth clamping and the newer types of array.

use rigl::{Address, gl};

use crate::harness::*;

impl Canvas {
    pub fn offers(&mut self, extension: &str) -> bool {
        let all = self.get_string(gl::EXTENSIONS).unwrap().to_str().unwrap();
        all.split(' ').any(|name| name == extension)
    }
}

/// The corners of a square of 2 by 2 pixels, as a strip.
fn square(x: i32, y: i32) -> [[f32; 2]; 4] {
    [[0, 0], [2, 0], [0, 2], [2, 2]].map(|[dx, dy]| [(x + dx) as f32, (y + dy) as f32])
}

/// Squares 0 to 3 lie side by side, 4 pixels apart.
fn canvas_with_squares(is_stored: bool) -> Canvas {
    let mut canvas = Canvas::new();
    canvas.use_pixel_coordinates();
    let corners = [0, 4, 8, 12].map(|x| square(x, 0));
    let pointer = match is_stored {
        true => {
            canvas.buffer(gl::ARRAY_BUFFER, &corners);
            Address::NULL
        }
        false => canvas.heap.put(&corners),
    };
    canvas.vertex_pointer(2, gl::FLOAT, 0, pointer);
    canvas.enable_client_state(gl::VERTEX_ARRAY);
    canvas
}

fn squares(numbers: &[i32]) -> Vec<[i32; 2]> {
    let is_covered = |[x, _]: &[i32; 2]| x % 4 < 2 && numbers.contains(&(x / 4));
    block(0..SIZE, 0..2)
        .into_iter()
        .filter(is_covered)
        .collect()
}

/// Puts indices where the canvas's arrays are, and returns the pointer to them.
fn place_indices(canvas: &mut Canvas, is_stored: bool, indices: &[u16]) -> Address {
    if !is_stored {
        return canvas.heap.put(indices);
    }
    canvas.buffer(gl::ELEMENT_ARRAY_BUFFER, indices);
    Address::NULL
}

#[test]
fn a_base_vertex_is_added_to_each_index() {
    for is_stored in [false, true] {
        let canvas = &mut canvas_with_squares(is_stored);
        // Enough of them for the device to fetch the arrays.
        let indices = place_indices(canvas, is_stored, &[4, 5, 6, 6, 5, 7].repeat(50));
        for count in [6, 300] {
            for (base, square) in [(0, 1), (8, 3), (-4, 0)] {
                canvas.wipe();
                canvas.draw_elements_base_vertex(
                    gl::TRIANGLES,
                    count,
                    gl::UNSIGNED_SHORT,
                    indices,
                    base,
                );
                assert_eq!(
                    canvas.drawn(),
                    squares(&[square]),
                    "{is_stored}, {count}, {base}"
                );
            }
        }
    }
}

#[test]
fn an_index_restarts_the_primitive_before_the_base_is_added() {
    for is_stored in [false, true] {
        let canvas = &mut canvas_with_squares(is_stored);
        let indices = place_indices(canvas, is_stored, &[0, 1, 2, 3, 4, 8, 9, 10, 11]);
        canvas.enable_client_state(gl::PRIMITIVE_RESTART_NV);
        canvas.primitive_restart_index_nv(4);
        let draw = |canvas: &mut Canvas| {
            canvas.draw_elements_base_vertex(gl::TRIANGLE_STRIP, 9, gl::UNSIGNED_SHORT, indices, 4);
        };
        draw(canvas);
        assert_eq!(canvas.drawn(), squares(&[1, 3]));

        canvas.new_list(1, gl::COMPILE);
        draw(canvas);
        canvas.end_list();
        canvas.disable_client_state(gl::PRIMITIVE_RESTART_NV);
        canvas.wipe();
        canvas.call_list(1);
        assert_eq!(canvas.drawn(), squares(&[1, 3]));
    }
}

#[test]
fn a_primitive_restarts_between_begin_and_end() {
    let canvas = &mut canvas_with_squares(false);
    canvas.enable_client_state(gl::PRIMITIVE_RESTART_NV);
    canvas.primitive_restart_index_nv(99);
    canvas.begin(gl::TRIANGLE_STRIP);
    for element in [0, 1, 2, 3, 99, 4, 5, 6, 7] {
        canvas.array_element(element);
    }
    canvas.primitive_restart_nv();
    (12..16).for_each(|element| canvas.array_element(element));
    canvas.end();
    assert_eq!(canvas.drawn(), squares(&[0, 1, 3]));
    canvas.primitive_restart_nv();
    canvas.raised(gl::INVALID_OPERATION);
}

/// Table 2.15 of ARB_provoking_vertex, with quads that do not follow the convention.
#[test]
fn flat_colours_come_from_the_vertex_that_the_convention_names() {
    const ZIGZAG: [[f32; 2]; 4] = [[0.5, 0.5], [30.5, 0.5], [0.5, 30.5], [30.5, 30.5]];
    const ROUND: [[f32; 2]; 4] = [ZIGZAG[0], ZIGZAG[1], ZIGZAG[3], ZIGZAG[2]];
    // A pixel of the last primitive, and its vertex by the first and by the last convention.
    let cases = [
        (gl::TRIANGLES, ZIGZAG, [4, 4], [0, 2]),
        (gl::TRIANGLE_STRIP, ZIGZAG, [26, 26], [1, 3]),
        (gl::TRIANGLE_FAN, ROUND, [4, 26], [2, 3]),
        (gl::QUADS, ROUND, [4, 4], [3, 3]),
        (gl::QUAD_STRIP, ZIGZAG, [4, 4], [3, 3]),
        (gl::POLYGON, ROUND, [4, 26], [0, 0]),
        (gl::LINES, ZIGZAG, [15, 30], [2, 3]),
        (gl::LINE_STRIP, ROUND, [15, 30], [2, 3]),
        (gl::LINE_LOOP, ROUND, [0, 15], [3, 0]),
    ];
    let colors = [RED, GREEN, BLUE, WHITE];
    let canvas = &mut Canvas::new();
    canvas.use_pixel_coordinates();
    canvas.shade_model(gl::FLAT);
    for (mode, corners, [x, y], provoking) in cases {
        // A list of so many vertices becomes a mesh.
        canvas.new_list(1, gl::COMPILE);
        for _ in 0..2 {
            canvas.begin(mode);
            for (corner, color) in corners.iter().zip(&colors) {
                canvas.color4ubv(color);
                canvas.vertex2fv(corner);
            }
            canvas.end();
        }
        canvas.end_list();
        let conventions = [gl::FIRST_VERTEX_CONVENTION, gl::LAST_VERTEX_CONVENTION];
        for (convention, vertex) in conventions.into_iter().zip(provoking) {
            canvas.provoking_vertex(convention);
            canvas.wipe();
            canvas.call_list(1);
            assert_eq!(
                canvas.pixel(x, y),
                colors[vertex],
                "{mode}, {convention:#x}"
            );
        }
    }
}

#[test]
fn the_outline_of_a_strip_has_the_colours_of_the_first_vertices() {
    let canvas = &mut Canvas::new();
    canvas.use_pixel_coordinates();
    canvas.shade_model(gl::FLAT);
    canvas.provoking_vertex(gl::FIRST_VERTEX_CONVENTION);
    canvas.polygon_mode(gl::FRONT_AND_BACK, gl::LINE);
    canvas.begin(gl::TRIANGLE_STRIP);
    let corners = [[0.5, 0.5], [30.5, 0.5], [0.5, 30.5], [30.5, 30.5]];
    for (corner, color) in corners.iter().zip(&[RED, GREEN, BLUE, WHITE]) {
        canvas.color4ubv(color);
        canvas.vertex2fv(corner);
    }
    canvas.end();
    assert_eq!([canvas.pixel(15, 0), canvas.pixel(15, 30)], [RED, GREEN]);
}

#[test]
fn halves_and_bgra_colours_are_read_by_the_cpu_and_by_the_device() {
    const ONE: u16 = 0x3C00;
    const MINUS_ONE: u16 = 0xBC00;
    const THREE: u16 = 0x4200;
    let canvas = &mut Canvas::new();
    let corners = [
        [MINUS_ONE, MINUS_ONE],
        [THREE, MINUS_ONE],
        [MINUS_ONE, THREE],
    ];
    canvas.buffer(gl::ARRAY_BUFFER, &corners.repeat(100));
    canvas.vertex_pointer(2, gl::HALF_FLOAT, 0, Address::NULL);
    canvas.enable_client_state(gl::VERTEX_ARRAY);
    canvas.enable_client_state(gl::COLOR_ARRAY);
    for count in [3, 300] {
        canvas.buffer(gl::ARRAY_BUFFER, &[[10_u8, 20, 30, 40]; 300]);
        canvas.color_pointer(gl::BGRA as i32, gl::UNSIGNED_BYTE, 0, Address::NULL);
        canvas.draw_arrays(gl::TRIANGLES, 0, count);
        assert_eq!(canvas.centre(), [30, 20, 10, 40]);

        canvas.buffer(gl::ARRAY_BUFFER, &[[0, ONE, 0, ONE]; 300]);
        canvas.color_pointer(4, gl::HALF_FLOAT, 0, Address::NULL);
        canvas.draw_arrays(gl::TRIANGLES, 0, count);
        assert_eq!(canvas.centre(), GREEN);
    }
}

fn stored_depth(canvas: &mut Canvas) -> f32 {
    let mut depth = [0.0_f32];
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut depth);
    canvas.read_pixels(1, 1, 1, 1, gl::DEPTH_COMPONENT, gl::FLOAT, bytes);
    depth[0]
}

/// A device without a feature does not offer its extension.
#[test]
fn depth_is_clamped_and_bounded_where_that_is_offered() {
    let canvas = &mut Canvas::new();
    assert_eq!(
        canvas.offers("GL_ARB_depth_clamp"),
        !is_disabled("depth-clamp")
    );
    assert!(!(canvas.offers("GL_EXT_depth_bounds_test") && is_disabled("depth-bounds")));
    canvas.enable(gl::DEPTH_TEST);
    canvas.depth_func(gl::ALWAYS);
    canvas.depth_range(0.25, 0.75);
    canvas.translatef(0.0, 0.0, 3.0);
    canvas.fill();
    assert_eq!(canvas.centre(), CLEAR);
    if canvas.offers("GL_ARB_depth_clamp") {
        canvas.enable(gl::DEPTH_CLAMP);
        canvas.fill();
        assert_eq!(canvas.centre(), WHITE);
        assert!((stored_depth(canvas) - 0.75).abs() < 1e-4);

        let mut raster = [0.0; 4];
        canvas.raster_pos2f(0.0, 0.0);
        canvas.get_floatv(gl::CURRENT_RASTER_POSITION, &mut raster);
        assert_eq!(raster, [16.0, 16.0, 0.75, 1.0]);
    }
    if canvas.offers("GL_EXT_depth_bounds_test") {
        canvas.load_identity();
        canvas.clear_depth(0.3);
        canvas.enable(gl::DEPTH_BOUNDS_TEST_EXT);
        for ([least, most], expected) in [([0.4, 0.6], CLEAR), ([0.2, 0.4], WHITE)] {
            canvas.wipe();
            canvas.depth_bounds_ext(least, most);
            canvas.fill();
            assert_eq!(canvas.centre(), expected);
        }
    }
}

#[test]
fn each_draw_buffer_has_its_own_mask_and_blending() {
    let canvas = &mut Canvas::new();
    let attachments = [gl::COLOR_ATTACHMENT0, gl::COLOR_ATTACHMENT1];
    canvas.bind_framebuffer(gl::FRAMEBUFFER, 1);
    for (name, attachment) in (1..).zip(attachments) {
        canvas.bind_renderbuffer(gl::RENDERBUFFER, name);
        canvas.renderbuffer_storage(gl::RENDERBUFFER, gl::RGBA8, SIZE, SIZE);
        canvas.framebuffer_renderbuffer(gl::FRAMEBUFFER, attachment, gl::RENDERBUFFER, name);
    }
    canvas.draw_buffers(2, &attachments);
    let both = |canvas: &mut Canvas| {
        attachments.map(|attachment| {
            canvas.read_buffer(attachment);
            canvas.centre()
        })
    };
    canvas.clear_color(1.0, 0.0, 1.0, 1.0);
    canvas.wipe();
    if !canvas.offers("GL_EXT_draw_buffers2") {
        assert!(is_disabled("independent-blend"));
        return;
    }
    canvas.color_mask_indexed_ext(0, 1, 0, 0, 0);
    canvas.color_mask_indexed_ext(1, 0, 0, 1, 0);
    canvas.clear_color(0.0, 0.0, 0.0, 0.0);
    canvas.wipe();
    assert_eq!(both(canvas), [BLUE, RED]);

    canvas.color_mask(1, 1, 1, 1);
    canvas.blend_func(gl::ONE, gl::ONE);
    canvas.enable(gl::BLEND);
    canvas.disable_indexed_ext(gl::BLEND, 0);
    canvas.push_attrib(gl::ENABLE_BIT);
    canvas.disable(gl::BLEND);
    assert_eq!(canvas.is_enabled_indexed_ext(gl::BLEND, 1), 0);
    canvas.pop_attrib();
    canvas.color4ubv(&GREEN);
    canvas.fill();
    assert_eq!(both(canvas), [GREEN, [255, 255, 0, 255]]);
}

#[test]
fn the_quake_era_multitexture_names_select_the_same_units() {
    let canvas = &mut Canvas::new();
    canvas.select_texture_sgis(gl::TEXTURE1_SGIS);
    let texels: &[u8] = &[RED, GREEN].concat();
    canvas.tex_image_2d(
        gl::TEXTURE_2D,
        0,
        4,
        2,
        1,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        texels,
    );
    canvas.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
    canvas.enable(gl::TEXTURE_2D);
    canvas.tex_coord2f(0.25, 0.5);
    canvas.multi_tex_coord2f_sgis(gl::TEXTURE1_SGIS, 0.75, 0.5);
    canvas.fill();
    assert_eq!(canvas.centre(), GREEN);
}

#[test]
fn separate_stencil_functions_apply_by_facing() {
    let canvas = &mut Canvas::new();
    canvas.enable(gl::STENCIL_TEST);
    canvas.stencil_func_separate_ati(gl::NEVER, gl::EQUAL, 0, 0xFF);
    canvas.fill();
    assert_eq!(canvas.centre(), CLEAR);
    canvas.front_face(gl::CW);
    canvas.fill();
    assert_eq!(canvas.centre(), WHITE);
}
