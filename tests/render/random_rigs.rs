//! Draws random rigs, and checks each vertex against the extensions' equations in double precision.

use std::{array, cell::RefCell};

use fastrand::Rng;
use glam::{DMat3, DMat4, DVec3, DVec4};
use proptest::{
    prelude::*,
    sample::select,
    test_runner::{RngSeed, TestError, TestRunner},
};
use rigl::{Api, Normals, SurfaceFormat, gl};

use crate::{
    harness::{CLEAR, Canvas, SIZE},
    primitives::Source,
};

/// One point on every second pixel. That many are drawn straight from their buffers.
const VERTICES: usize = (SIZE * SIZE / 4) as usize;
const SUN: DVec3 = DVec3::new(0.48, -0.6, 0.64);
const LAMP: DVec3 = DVec3::new(-1.5, 2.0, 0.5);
/// How much of red, green and blue is the sun's diffuse light, the lamp's, and the sun's highlight.
const STRENGTH: f64 = 0.5;
const SHININESS: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Extension {
    MatrixPalette,
    VertexBlend,
    VertexWeighting,
}

#[derive(Clone, Debug)]
struct Case {
    extension: Extension,
    units: usize,
    bones: usize,
    weight_type: u32,
    index_type: u32,
    /// Bytes between one element's end and the next one's start.
    padding: usize,
    source: Source,
    rigid: bool,
    sum_unity: bool,
    normalize: bool,
    rescale: bool,
    seed: u64,
}

prop_compose! {
    fn case()(
        extension in prop_oneof![
            4 => Just(Extension::MatrixPalette),
            1 => Just(Extension::VertexBlend),
            1 => Just(Extension::VertexWeighting),
        ],
        units in 1..=4usize,
        bones in prop_oneof![1..=256usize, Just(256)],
        weight_type in select(vec![
            gl::BYTE, gl::UNSIGNED_BYTE, gl::SHORT, gl::UNSIGNED_SHORT,
            gl::INT, gl::UNSIGNED_INT, gl::FLOAT, gl::DOUBLE,
        ]),
        index_type in select(vec![gl::UNSIGNED_BYTE, gl::UNSIGNED_SHORT, gl::UNSIGNED_INT]),
        padding in select(vec![0, 0, 1, 4]),
        source in prop_oneof![2 => select(Source::ALL.to_vec()), 1 => Just(Source::Buffers)],
        rigid in prop::bool::weighted(0.2),
        [sum_unity, normalize, rescale] in any::<[bool; 3]>(),
        seed: u64,
    ) -> Case {
        let (units, bones, weight_type, sum_unity) = match extension {
            Extension::MatrixPalette => (units, bones, weight_type, sum_unity && units > 1),
            Extension::VertexBlend => (units, units, weight_type, sum_unity && units > 1),
            Extension::VertexWeighting => (2, 2, gl::FLOAT, true),
        };
        Case { extension, units, bones, weight_type, index_type, padding, source, rigid, sum_unity, normalize, rescale, seed }
    }
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn vector(rng: &mut Rng, low: f64, high: f64) -> DVec3 {
    array::from_fn(|_| between(rng, low, high)).into()
}

/// Rotation, translation and perhaps a mirror. Unless it is rigid, also scale and shear.
fn bone(rng: &mut Rng, rigid: bool) -> DMat4 {
    let turn = DMat4::from_axis_angle(vector(rng, -1.0, 1.0).normalize(), between(rng, -1.5, 1.5));
    let mirror = DVec3::new(if rng.u8(..4) == 0 { -1.0 } else { 1.0 }, 1.0, 1.0);
    let mut shape = DMat4::from_scale(
        mirror
            * if rigid {
                DVec3::ONE
            } else {
                vector(rng, 0.5, 2.0)
            },
    );
    if !rigid {
        (shape.y_axis.x, shape.z_axis.y) = (between(rng, -0.8, 0.8), between(rng, -0.8, 0.8));
    }
    (DMat4::from_translation(vector(rng, -1.0, 1.0)) * turn * shape)
        .as_mat4()
        .as_dmat4()
}

/// A weight's bytes in a type, and the value that table 2.9 gives them.
fn encode_weight(kind: u32, weight: f64) -> (Vec<u8>, f64) {
    let (bytes, is_signed) = match kind {
        gl::FLOAT => return ((weight as f32).to_le_bytes().into(), (weight as f32).into()),
        gl::DOUBLE => return (weight.to_le_bytes().into(), weight),
        gl::BYTE | gl::UNSIGNED_BYTE => (1, kind == gl::BYTE),
        gl::SHORT | gl::UNSIGNED_SHORT => (2, kind == gl::SHORT),
        _ => (4, kind == gl::INT),
    };
    let range = 256f64.powi(bytes) - 1.0;
    let code = if is_signed {
        (weight * range / 2.0).floor()
    } else {
        (weight.abs() * range).floor()
    };
    let value = if is_signed {
        (2.0 * code + 1.0) / range
    } else {
        code / range
    };
    ((code as i64).to_le_bytes()[..bytes as usize].into(), value)
}

struct Vertex {
    position: DVec3,
    normal: DVec3,
    weight_bytes: Vec<u8>,
    /// The bone and the weight of each unit.
    influences: Vec<(usize, f64)>,
    /// Where the equations put it, after the division by w.
    eye: DVec3,
}

struct Rig {
    case: Case,
    bones: Vec<DMat4>,
    /// Turns the eye's axes, so that each in turn is checked at the depth buffer's precision.
    projection: DMat4,
    vertices: Vec<Vertex>,
}

impl Rig {
    fn new(case: Case) -> Self {
        let rng = &mut Rng::with_seed(case.seed);
        let bones = (0..case.bones).map(|_| bone(rng, case.rigid)).collect();
        let mut axes = [DVec4::X, DVec4::Y, DVec4::Z];
        axes.rotate_left(rng.usize(..3));
        let projection = DMat4::from_cols(axes[0], axes[1], axes[2], DVec4::W);
        let mut rig = Self {
            case,
            bones,
            projection,
            vertices: Vec::new(),
        };
        for i in 0..VERTICES {
            let [x, y] = pixel_of(i).map(|at| (f64::from(at) + 0.5) / f64::from(SIZE) * 2.0 - 1.0);
            let eye =
                projection
                    .transpose()
                    .transform_point3(DVec3::new(x, y, between(rng, -0.9, 0.9)));
            let vertex = std::iter::repeat_with(|| rig.vertex_at(rng, eye))
                .flatten()
                .next()
                .unwrap();
            rig.vertices.push(vertex);
        }
        rig
    }

    fn given_weights(&self) -> usize {
        self.case.units - usize::from(self.case.sum_unity)
    }

    /// Picks influences, and the position that they take to `eye`. `None` if they nearly collapse.
    fn vertex_at(&self, rng: &mut Rng, eye: DVec3) -> Option<Vertex> {
        let encode = |_| encode_weight(self.case.weight_type, between(rng, -0.1, 0.9));
        let (bytes, mut weights): (Vec<_>, Vec<_>) = (0..self.given_weights()).map(encode).unzip();
        weights.extend(
            self.case
                .sum_unity
                .then(|| 1.0 - weights.iter().sum::<f64>()),
        );
        let is_indexed = self.case.extension == Extension::MatrixPalette;
        let indices = (0..).map(|unit| {
            if is_indexed {
                rng.usize(..self.bones.len())
            } else {
                unit
            }
        });
        let influences: Vec<_> = indices.zip(weights).collect();
        let blended: DMat4 = influences
            .iter()
            .map(|&(bone, weight)| self.bones[bone] * weight)
            .sum();
        let (position, normal) = (
            blended.inverse().project_point3(eye),
            vector(rng, -1.0, 1.0).normalize(),
        );
        let is_sound =
            blended.w_axis.w > 0.3 && DMat3::from_mat4(blended).determinant().abs() > 0.02;
        is_sound.then(|| Vertex {
            position,
            normal,
            weight_bytes: bytes.concat(),
            influences,
            eye,
        })
    }

    /// ARB_vertex_blend, 2.10.3, with `matrix` in place of the inverse transpose.
    fn eye_normal(&self, vertex: &Vertex, normals: Normals, matrix: fn(DMat3) -> DMat3) -> DVec3 {
        let transform = |bone: DMat4| {
            let matrix = matrix(DMat3::from_mat4(bone));
            matrix * vertex.normal
                / if self.case.rescale {
                    matrix.z_axis.length()
                } else {
                    1.0
                }
        };
        let influences = vertex
            .influences
            .iter()
            .map(|&(bone, weight)| (self.bones[bone], weight));
        let normal = match normals {
            Normals::Exact => transform(influences.map(|(bone, weight)| bone * weight).sum()),
            _ => influences
                .map(|(bone, weight)| transform(bone) * weight)
                .sum(),
        };
        if self.case.normalize {
            normal.normalize()
        } else {
            normal
        }
    }

    fn load(&self, gl: &mut Canvas) {
        gl.matrix_mode(gl::PROJECTION);
        gl.load_matrixd(&self.projection.to_cols_array());
        for (index, bone) in self.bones.iter().enumerate() {
            gl.current_palette_matrix_arb(index as i32);
            gl.matrix_mode(match self.case.extension {
                Extension::MatrixPalette => gl::MATRIX_PALETTE_ARB,
                _ => [
                    gl::MODELVIEW,
                    gl::MODELVIEW1_ARB,
                    gl::MODELVIEW2_ARB,
                    gl::MODELVIEW3_ARB,
                ][index],
            });
            gl.load_transpose_matrixd(&bone.transpose().to_cols_array());
        }
        let (case, is) = (&self.case, |extension| self.case.extension == extension);
        gl.vertex_blend_arb(case.units as i32);
        for (capability, on) in [
            (gl::MATRIX_PALETTE_ARB, is(Extension::MatrixPalette)),
            (gl::VERTEX_BLEND_ARB, !is(Extension::VertexWeighting)),
            (gl::VERTEX_WEIGHTING_EXT, is(Extension::VertexWeighting)),
            (gl::WEIGHT_SUM_UNITY_ARB, case.sum_unity),
            (gl::NORMALIZE, case.normalize),
            (gl::RESCALE_NORMAL, case.rescale),
        ] {
            if on {
                gl.enable(capability)
            } else {
                gl.disable(capability)
            }
        }
    }

    fn index_bytes(&self, vertex: &Vertex) -> Vec<u8> {
        let width = 1 << ((self.case.index_type - gl::UNSIGNED_BYTE) / 2);
        vertex
            .influences
            .iter()
            .flat_map(|(bone, _)| bone.to_le_bytes().into_iter().take(width))
            .collect()
    }

    /// Places an array, and returns its stride and pointer.
    fn array(&self, gl: &mut Canvas, element: impl Fn(&Vertex) -> Vec<u8>) -> (i32, rigl::Address) {
        let padded = |vertex| [element(vertex), vec![0xEE; self.case.padding]].concat();
        let bytes: Vec<u8> = self.vertices.iter().flat_map(padded).collect();
        (
            (bytes.len() / VERTICES) as i32,
            self.case.source.place(gl, &bytes),
        )
    }

    fn draw(&self, gl: &mut Canvas) {
        let (case, weights, units) = (
            &self.case,
            self.given_weights() as i32,
            self.case.units as i32,
        );
        let floats = |vector: DVec3| bytemuck::bytes_of(&vector.as_vec3()).to_vec();
        gl.push_client_attrib(gl::CLIENT_VERTEX_ARRAY_BIT);
        let (stride, pointer) = self.array(gl, |vertex| floats(vertex.position));
        gl.vertex_pointer(3, gl::FLOAT, stride, pointer);
        let (stride, pointer) = self.array(gl, |vertex| floats(vertex.normal));
        gl.normal_pointer(gl::FLOAT, stride, pointer);
        let (stride, pointer) = self.array(gl, |vertex| self.index_bytes(vertex));
        gl.matrix_index_pointer_arb(units, case.index_type, stride, pointer);
        let (stride, pointer) = self.array(gl, |vertex| vertex.weight_bytes.clone());
        let weight_array = if case.extension == Extension::VertexWeighting {
            gl.vertex_weight_pointer_ext(1, gl::FLOAT, stride, pointer);
            gl::VERTEX_WEIGHT_ARRAY_EXT
        } else {
            gl.weight_pointer_arb(weights, case.weight_type, stride, pointer);
            gl::WEIGHT_ARRAY_ARB
        };
        for array in [
            gl::VERTEX_ARRAY,
            gl::NORMAL_ARRAY,
            gl::MATRIX_INDEX_ARRAY_ARB,
            weight_array,
        ] {
            gl.enable_client_state(array);
        }
        case.source.draw(gl, gl::POINTS, VERTICES, |gl, i| {
            self.send_vertex(gl, &self.vertices[i])
        });
        gl.pop_client_attrib();
    }

    fn send_vertex(&self, gl: &mut Canvas, vertex: &Vertex) {
        let (weights, units) = (gl.heap.put(&vertex.weight_bytes), self.case.units as i32);
        let (indices, count) = (
            gl.heap.put(&self.index_bytes(vertex)),
            self.given_weights() as i32,
        );
        match self.case.weight_type {
            _ if self.case.extension == Extension::VertexWeighting => {
                gl.vertex_weightfv_ext(weights)
            }
            gl::BYTE => gl.weightbv_arb(count, weights),
            gl::UNSIGNED_BYTE => gl.weightubv_arb(count, weights),
            gl::SHORT => gl.weightsv_arb(count, weights),
            gl::UNSIGNED_SHORT => gl.weightusv_arb(count, weights),
            gl::INT => gl.weightiv_arb(count, weights),
            gl::UNSIGNED_INT => gl.weightuiv_arb(count, weights),
            gl::FLOAT => gl.weightfv_arb(count, weights),
            _ => gl.weightdv_arb(count, weights),
        }
        match self.case.index_type {
            gl::UNSIGNED_BYTE => gl.matrix_indexubv_arb(units, indices),
            gl::UNSIGNED_SHORT => gl.matrix_indexusv_arb(units, indices),
            _ => gl.matrix_indexuiv_arb(units, indices),
        }
        gl.normal3dv(&vertex.normal.to_array());
        gl.vertex3dv(&vertex.position.to_array());
    }
}

fn pixel_of(vertex: usize) -> [i32; 2] {
    [vertex as i32 * 2 % SIZE, vertex as i32 * 2 / SIZE * 2]
}

/// Section 2.14.1 for the lights of [`lit_canvas`]. `None` where the highlight switches on.
fn lit_color(eye: DVec3, normal: DVec3) -> Option<DVec3> {
    let (sun, lamp) = (normal.dot(SUN), normal.dot((LAMP - eye).normalize()));
    let highlight = if sun > 0.0 {
        normal
            .dot((SUN + DVec3::Z).normalize())
            .max(0.0)
            .powf(SHININESS)
    } else {
        0.0
    };
    let color = DVec3::new(sun, lamp / (0.5 + 0.25 * eye.distance(LAMP)), highlight) * STRENGTH;
    (sun.abs() > 1e-3).then_some(color.clamp(DVec3::ZERO, DVec3::ONE))
}

fn lit_canvas(normals: Normals) -> Canvas {
    let mut gl = Canvas::with(Api::Gl, SurfaceFormat::default(), |options| {
        options.normals(normals)
    });
    let strength = STRENGTH as f32;
    gl.light_modelfv(gl::LIGHT_MODEL_AMBIENT, &[0.0; 4]);
    gl.lightfv(
        gl::LIGHT0,
        gl::POSITION,
        &SUN.extend(0.0).as_vec4().to_array(),
    );
    gl.lightfv(gl::LIGHT0, gl::DIFFUSE, &[strength, 0.0, 0.0, 1.0]);
    gl.lightfv(gl::LIGHT0, gl::SPECULAR, &[0.0, 0.0, strength, 1.0]);
    gl.lightfv(
        gl::LIGHT7,
        gl::POSITION,
        &LAMP.extend(1.0).as_vec4().to_array(),
    );
    gl.lightfv(gl::LIGHT7, gl::DIFFUSE, &[0.0, strength, 0.0, 1.0]);
    gl.lightf(gl::LIGHT7, gl::CONSTANT_ATTENUATION, 0.5);
    gl.lightf(gl::LIGHT7, gl::LINEAR_ATTENUATION, 0.25);
    gl.materialfv(gl::FRONT, gl::DIFFUSE, &[1.0; 4]);
    gl.materialfv(gl::FRONT, gl::SPECULAR, &[1.0; 4]);
    gl.materialf(gl::FRONT, gl::SHININESS, SHININESS as f32);
    [gl::LIGHTING, gl::LIGHT0, gl::LIGHT7, gl::DEPTH_TEST]
        .into_iter()
        .for_each(|it| gl.enable(it));
    gl
}

fn check(
    gl: &mut Canvas,
    rig: &Rig,
    normals: Normals,
    matrix: fn(DMat3) -> DMat3,
) -> Result<(), TestCaseError> {
    gl.wipe();
    rig.load(gl);
    rig.draw(gl);
    let (picture, mut depths) = (gl.picture(), vec![0.0f32; (SIZE * SIZE) as usize]);
    gl.read_pixels(
        0,
        0,
        SIZE,
        SIZE,
        gl::DEPTH_COMPONENT,
        gl::FLOAT,
        bytemuck::cast_slice_mut::<_, u8>(&mut depths),
    );
    prop_assert_eq!(
        picture.iter().filter(|&&pixel| pixel != CLEAR).count(),
        VERTICES
    );
    for (i, vertex) in rig.vertices.iter().enumerate() {
        let [x, y] = pixel_of(i);
        let (pixel, depth) = (
            picture[(y * SIZE + x) as usize],
            f64::from(depths[(y * SIZE + x) as usize]),
        );
        let expected = rig.projection.transform_point3(vertex.eye).z * 0.5 + 0.5;
        prop_assert!(
            (depth - expected).abs() < 1e-4,
            "vertex {i} has depth {depth}, not {expected}"
        );
        if let Some(color) = lit_color(vertex.eye, rig.eye_normal(vertex, normals, matrix)) {
            let seen = DVec3::from(array::from_fn(|channel| f64::from(pixel[channel])));
            prop_assert!(
                seen.abs_diff_eq(color * 255.0, 1.5),
                "vertex {i} has colour {seen}, not {}",
                color * 255.0
            );
        }
    }
    Ok(())
}

fn run(
    cases: u32,
    normals: Normals,
    matrix: fn(DMat3) -> DMat3,
) -> Result<(), Box<TestError<Case>>> {
    let seeded = ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let gl = RefCell::new(lit_canvas(normals));
    let mut runner = TestRunner::new(ProptestConfig {
        cases,
        max_shrink_iters: 0,
        ..seeded
    });
    Ok(runner.run(&case(), |case| {
        check(&mut gl.borrow_mut(), &Rig::new(case), normals, matrix)
    })?)
}

fn inverse_transpose(matrix: DMat3) -> DMat3 {
    matrix.inverse().transpose()
}

#[test]
fn random_rigs_follow_the_equations() {
    run(256, Normals::Blended, inverse_transpose).unwrap();
}

#[test]
fn random_rigs_follow_the_equations_with_exact_normals() {
    run(48, Normals::Exact, inverse_transpose).unwrap();
}

#[test]
fn the_check_notices_when_the_inverse_transpose_is_dropped() {
    let failure = run(8, Normals::Blended, |matrix| matrix).unwrap_err();
    assert!(failure.to_string().contains("has colour"), "{failure}");
}
