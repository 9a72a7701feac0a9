//! A context on a small offscreen surface, which checks after itself.

use std::{
    ops::{Deref, DerefMut},
    process::Command,
    sync::{Arc, Mutex},
};

use bytemuck::Pod;
use rigl::{
    Address, Api, Context, ContextOptions, Device, DeviceOptions, Memory, Surface, SurfaceFormat,
    Unmapped, gl,
};
use tempfile::TempDir;

pub type Rgba = [u8; 4];

/// The width and height of a canvas.
pub const SIZE: i32 = 32;
pub const CLEAR: Rgba = [0, 0, 0, 0];
pub const WHITE: Rgba = [255; 4];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];

/// The program's memory, for client arrays and other pointers that GL keeps.
#[derive(Clone)]
pub struct Heap(Arc<Mutex<Vec<u8>>>);

impl Heap {
    pub fn put<T: Pod>(&self, values: &[T]) -> Address {
        let mut bytes = self.0.lock().unwrap();
        let start = bytes.len().next_multiple_of(8);
        bytes.resize(start, 0);
        bytes.extend_from_slice(bytemuck::cast_slice(values));
        Address(start as u64)
    }

    pub fn get<T: Pod>(&self, address: Address, count: usize) -> Vec<T> {
        let mut values = vec![T::zeroed(); count];
        self.read(address, bytemuck::cast_slice_mut(&mut values))
            .unwrap();
        values
    }

    fn with_range(
        &self,
        at: Address,
        length: usize,
        visit: impl FnOnce(&mut [u8]),
    ) -> Result<(), Unmapped> {
        let mut bytes = self.0.lock().unwrap();
        bytes
            .get_mut(at.0 as usize..)
            .and_then(|rest| rest.get_mut(..length))
            .map(visit)
            .ok_or(Unmapped)
    }
}

impl Memory for Heap {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        self.with_range(address, bytes.len(), |range| bytes.copy_from_slice(range))
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.with_range(address, bytes.len(), |range| range.copy_from_slice(bytes))
    }
}

/// Under Wine there is no `spirv-val`, and `cargo xtask wine` loads the layer on the Linux side.
pub const HAS_TOOLS: bool = !cfg!(windows);

/// When dropped, it asserts that no GL error is pending, that the validation layer has been silent
/// and that `spirv-val` accepts every shader.
pub struct Canvas {
    context: Context,
    pub device: Device,
    pub surface: Surface,
    pub heap: Heap,
    dump: TempDir,
}

impl Canvas {
    pub fn new() -> Self {
        Self::with(Api::Gl, SurfaceFormat::default(), |options| options)
    }

    /// The environment's switches apply too, so that the tests can run on every device and path.
    pub fn with(
        api: Api,
        format: SurfaceFormat,
        adjust: impl FnOnce(DeviceOptions) -> DeviceOptions,
    ) -> Self {
        let dump = TempDir::new().unwrap();
        let options = adjust(
            DeviceOptions::from_env()
                .unwrap()
                .validate(HAS_TOOLS)
                .dump(dump.path()),
        );
        let device = Device::new(&options).unwrap_or_else(|error| panic!("{error}"));
        let surface = Surface::offscreen(&device, format, [SIZE as u32; 2]).unwrap();
        let heap = Heap(Arc::new(Mutex::new(vec![0; 8])));
        let options = ContextOptions::default().api(api).memory(heap.clone());
        let mut context = Context::new(&device, options).unwrap();
        context.set_surface(Some(&surface)).unwrap();
        assert!(
            context
                .get_string(gl::RENDERER)
                .unwrap()
                .to_bytes()
                .starts_with(b"rigl")
        );
        Self {
            context,
            device,
            surface,
            heap,
            dump,
        }
    }

    /// Makes eye x and y count pixels, and eye z run from 1 at the front to -1 at the back.
    pub fn use_pixel_coordinates(&mut self) {
        self.matrix_mode(gl::PROJECTION);
        self.load_identity();
        self.ortho(0.0, SIZE.into(), 0.0, SIZE.into(), -1.0, 1.0);
        self.matrix_mode(gl::MODELVIEW);
    }

    pub fn pixel(&mut self, x: i32, y: i32) -> Rgba {
        let mut pixel = [0; 4];
        self.read_pixels(x, y, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, &mut pixel);
        pixel
    }

    pub fn centre(&mut self) -> Rgba {
        self.pixel(SIZE / 2, SIZE / 2)
    }

    /// All pixels, from the bottom row.
    pub fn picture(&mut self) -> Vec<Rgba> {
        let mut pixels = vec![CLEAR; (SIZE * SIZE) as usize];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut pixels);
        self.read_pixels(0, 0, SIZE, SIZE, gl::RGBA, gl::UNSIGNED_BYTE, bytes);
        pixels
    }

    /// The positions of the pixels that are not [`CLEAR`], row by row.
    pub fn drawn(&mut self) -> Vec<[i32; 2]> {
        let pixels = (0..)
            .zip(self.picture())
            .filter(|&(_, pixel)| pixel != CLEAR);
        pixels.map(|(i, _)| [i % SIZE, i / SIZE]).collect()
    }

    pub fn wipe(&mut self) {
        self.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT);
    }

    /// Covers the canvas, if the matrices are the identity.
    pub fn fill(&mut self) {
        self.rectf(-1.0, -1.0, 1.0, 1.0);
    }

    pub fn primitive(&mut self, mode: u32, vertices: &[[f32; 2]]) {
        self.begin(mode);
        vertices.iter().for_each(|vertex| self.vertex2fv(vertex));
        self.end();
    }

    /// Makes and binds a buffer with these contents.
    pub fn buffer<T: Pod>(&mut self, target: u32, values: &[T]) -> u32 {
        let (mut name, bytes) = (0, bytemuck::cast_slice::<T, u8>(values));
        self.gen_buffers(1, &mut name);
        self.bind_buffer(target, name);
        self.buffer_data(target, bytes.len() as isize, bytes, gl::STATIC_DRAW);
        name
    }

    /// Asserts the pending error, and clears it.
    #[track_caller]
    pub fn raised(&mut self, error: u32) {
        assert_eq!(self.get_error(), error);
    }

    fn check_shaders(&self) {
        let paths = self
            .dump
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension().is_some_and(|it| it == "spv")) {
            let status = Command::new("spirv-val")
                .args(["--target-env", "vulkan1.1"])
                .arg(&path)
                .status();
            assert!(
                status.expect("spirv-val is installed").success(),
                "{}",
                path.display()
            );
        }
    }
}

impl Deref for Canvas {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

impl DerefMut for Canvas {
    fn deref_mut(&mut self) -> &mut Context {
        &mut self.context
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.finish();
            assert_eq!(self.get_error(), gl::NO_ERROR, "a GL error went unnoticed");
            assert_eq!(self.device.validation_messages(), [""; 0]);
            if HAS_TOOLS {
                self.check_shaders();
            }
        }
    }
}

/// Asserts a colour, given from 0 to 1, to within two levels.
#[track_caller]
pub fn assert_color(seen: Rgba, expected: [f64; 4]) {
    let expected = expected.map(|channel| channel.clamp(0.0, 1.0) * 255.0);
    let is_near = seen
        .iter()
        .zip(expected)
        .all(|(&seen, expected)| (f64::from(seen) - expected).abs() <= 2.0);
    assert!(is_near, "saw {seen:?}, but expected {expected:.1?}");
}

/// The pixels of a rectangle, in the order of [`Canvas::drawn`].
pub fn block(x: std::ops::Range<i32>, y: std::ops::Range<i32>) -> Vec<[i32; 2]> {
    y.flat_map(|y| x.clone().map(move |x| [x, y])).collect()
}

/// Whether the tests are run as on a device that lacks this feature.
pub fn is_disabled(feature: &str) -> bool {
    let disabled = std::env::var("RIGL_DISABLE").unwrap_or_default();
    disabled.split(',').any(|it| it == "all" || it == feature)
}
