//! Every primitive mode, from every source of vertices.

use rigl::{Address, gl};

use crate::harness::{BLUE, Canvas, GREEN, RED, Rgba, block};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Immediate,
    ArrayElement,
    ClientArrays,
    ClientIndices,
    Buffers,
    List,
    ListOfArrays,
}

impl Source {
    pub const ALL: [Self; 7] = [
        Self::Immediate,
        Self::ArrayElement,
        Self::ClientArrays,
        Self::ClientIndices,
        Self::Buffers,
        Self::List,
        Self::ListOfArrays,
    ];

    /// Copies an array to where this source reads it.
    pub fn place<T: bytemuck::Pod>(self, gl: &mut Canvas, values: &[T]) -> Address {
        if self == Self::Buffers {
            gl.buffer(gl::ARRAY_BUFFER, values);
            return Address::NULL;
        }
        gl.bind_buffer(gl::ARRAY_BUFFER, 0);
        gl.heap.put(values)
    }

    /// Draws `count` vertices, from the enabled arrays or through `vertex`.
    pub fn draw(
        self,
        gl: &mut Canvas,
        mode: u32,
        count: usize,
        vertex: impl Fn(&mut Canvas, usize),
    ) {
        let is_list = matches!(self, Self::List | Self::ListOfArrays);
        let indices: Vec<u16> = (0..count as u16).collect();
        if is_list {
            gl.new_list(1, gl::COMPILE);
        }
        match self {
            Self::Immediate | Self::List | Self::ArrayElement => {
                gl.begin(mode);
                for i in 0..count {
                    if self == Self::ArrayElement {
                        gl.array_element(i as i32)
                    } else {
                        vertex(gl, i)
                    }
                }
                gl.end();
            }
            Self::ClientArrays | Self::ListOfArrays => gl.draw_arrays(mode, 0, count as i32),
            Self::ClientIndices => {
                gl.draw_elements(
                    mode,
                    count as i32,
                    gl::UNSIGNED_SHORT,
                    bytemuck::cast_slice::<_, u8>(&indices),
                );
            }
            Self::Buffers => {
                gl.buffer(gl::ELEMENT_ARRAY_BUFFER, &indices);
                gl.draw_elements(mode, count as i32, gl::UNSIGNED_SHORT, Address::NULL);
                gl.bind_buffer(gl::ELEMENT_ARRAY_BUFFER, 0);
            }
        }
        if is_list {
            gl.end_list();
            gl.call_list(1);
        }
    }
}

fn draw(gl: &mut Canvas, source: Source, mode: u32, positions: &[[f32; 2]], colors: &[Rgba]) {
    gl.wipe();
    let pointer = source.place(gl, positions);
    gl.vertex_pointer(2, gl::FLOAT, 0, pointer);
    let pointer = source.place(gl, colors);
    gl.color_pointer(4, gl::UNSIGNED_BYTE, 0, pointer);
    gl.enable_client_state(gl::VERTEX_ARRAY);
    gl.enable_client_state(gl::COLOR_ARRAY);
    source.draw(gl, mode, positions.len(), |gl, i| {
        gl.color4ubv(&colors[i]);
        gl.vertex2fv(&positions[i]);
    });
}

const A: [f32; 2] = [4.0, 4.0];
const B: [f32; 2] = [12.0, 4.0];
const C: [f32; 2] = [12.0, 9.0];
const D: [f32; 2] = [4.0, 9.0];

/// One rectangle in each polygon mode, and the provoking vertex of its lower right corner.
const RECTANGLES: [(u32, &[[f32; 2]], usize); 6] = [
    (gl::TRIANGLES, &[A, B, C, A, C, D], 2),
    (gl::TRIANGLE_STRIP, &[D, A, C, B], 3),
    (gl::TRIANGLE_FAN, &[A, B, C, D], 2),
    (gl::QUADS, &[A, B, C, D], 3),
    (gl::QUAD_STRIP, &[D, A, C, B], 3),
    (gl::POLYGON, &[A, B, C, D], 0),
];

#[test]
fn polygons_cover_their_pixels_face_the_front_and_shade_flat_from_the_provoking_vertex() {
    let gl = &mut Canvas::new();
    gl.use_pixel_coordinates();
    gl.enable(gl::CULL_FACE);
    gl.shade_model(gl::FLAT);
    for (source, (mode, corners, provoking)) in Source::ALL
        .into_iter()
        .flat_map(|s| RECTANGLES.map(|r| (s, r)))
    {
        // The longer form is drawn straight from buffers. Its extra vertices make nothing.
        for length in [corners.len(), 300] {
            let mut positions = corners.to_vec();
            positions.resize(length, corners[corners.len() - 1]);
            let mut colors = vec![RED; length];
            colors[provoking] = GREEN;
            draw(gl, source, mode, &positions, &colors);
            assert_eq!(
                gl.drawn(),
                block(4..12, 4..9),
                "{source:?}, mode {mode}, {length} vertices"
            );
            assert_eq!(
                gl.pixel(11, 4),
                GREEN,
                "{source:?}, mode {mode}, {length} vertices"
            );
        }
    }
}

#[test]
fn points_and_lines_cover_their_pixels() {
    let gl = &mut Canvas::new();
    gl.use_pixel_coordinates();
    gl.shade_model(gl::FLAT);
    let corners = [A, B, C, D].map(|corner| corner.map(|edge| edge + 0.5));
    // The middles of the bottom, right, top and left side, and a corner that ends a segment.
    let probes = [[8, 4], [12, 6], [8, 9], [4, 6]];
    let (yellow, none) = ([255, 255, 0, 255], [0; 4]);
    for source in Source::ALL {
        let colors = [RED, GREEN, BLUE, yellow];
        draw(gl, source, gl::POINTS, &corners, &colors);
        assert_eq!(gl.drawn(), [[4, 4], [12, 4], [4, 9], [12, 9]], "{source:?}");
        for (mode, expected) in [
            (gl::LINES, [GREEN, none, yellow, none]),
            (gl::LINE_STRIP, [GREEN, BLUE, yellow, none]),
            (gl::LINE_LOOP, [GREEN, BLUE, yellow, RED]),
        ] {
            draw(gl, source, mode, &corners, &colors);
            assert_eq!(
                probes.map(|[x, y]| gl.pixel(x, y)),
                expected,
                "{source:?}, mode {mode}"
            );
        }
    }
}

/// With nine vertices the list holds a mesh, and with three it holds commands.
#[test]
fn arrays_in_a_list_leave_the_current_values_as_they_were() {
    for count in [3, 9] {
        let gl = &mut Canvas::new();
        let corners = gl.heap.put(&[[-1.0_f32, -1.0, 0.0, -1.0, -1.0, 3.0]; 3]);
        let colors = gl.heap.put(&[RED; 9]);
        gl.vertex_pointer(2, gl::FLOAT, 0, corners);
        gl.color_pointer(4, gl::UNSIGNED_BYTE, 0, colors);
        gl.enable_client_state(gl::VERTEX_ARRAY);
        gl.enable_client_state(gl::COLOR_ARRAY);
        gl.new_list(1, gl::COMPILE);
        gl.draw_arrays(gl::TRIANGLES, 0, count);
        gl.primitive(gl::TRIANGLES, &[[1.0, -1.0], [1.0, 3.0], [0.0, -1.0]]);
        gl.end_list();
        gl.color4ubv(&GREEN);
        gl.call_list(1);
        assert_eq!([gl.pixel(1, 1), gl.pixel(30, 1)], [RED, GREEN]);
        gl.fill();
        assert_eq!(gl.pixel(1, 1), GREEN);
    }
}
