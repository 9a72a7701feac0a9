//! A context on the recording back end.

use std::sync::Arc;

use parking_lot::Mutex;
use rigl_front::{
    Address, Api, Context, ContextOptions, Device, Drawable, DrawableConfig, Memory, Settings,
    Unmapped, gl,
};

use crate::recorder::{Notes, Recorder};

/// Where the program's memory starts. It holds 4 KiB.
pub const HEAP: Address = Address(0x1000);
/// The drawable's width and height.
pub const SIZE: u32 = 100;

#[derive(Clone)]
pub struct Heap(Arc<Mutex<[u8; 4096]>>);

impl Heap {
    fn visit(
        &self,
        at: Address,
        length: usize,
        visit: impl FnOnce(&mut [u8]),
    ) -> Result<(), Unmapped> {
        let (start, mut bytes) = (
            at.0.checked_sub(HEAP.0).ok_or(Unmapped)? as usize,
            self.0.lock(),
        );
        bytes
            .get_mut(start..)
            .and_then(|rest| rest.get_mut(..length))
            .map(visit)
            .ok_or(Unmapped)
    }

    /// The values at [`HEAP`].
    pub fn get<T: bytemuck::Pod>(&self, count: i32) -> Vec<T> {
        bytemuck::pod_collect_to_vec(&self.0.lock()[..count as usize * size_of::<T>()])
    }

    pub fn set<T: bytemuck::Pod>(&self, values: &[T]) {
        self.write(HEAP, bytemuck::cast_slice(values)).unwrap();
    }
}

impl Memory for Heap {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        self.visit(address, bytes.len(), |range| bytes.copy_from_slice(range))
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.visit(address, bytes.len(), |range| range.copy_from_slice(bytes))
    }
}

/// When dropped, it asserts that no GL error is pending.
pub struct Gl {
    pub front: Context,
    recorder: Arc<Recorder>,
    pub heap: Heap,
}

#[allow(dead_code)]
impl Gl {
    rigl_front::for_each_entry_point!(rigl_front::entry_point_methods);
}

impl Gl {
    pub fn new() -> Self {
        Self::with(Api::Gl, Settings::default())
    }

    pub fn strict() -> Self {
        Self::with(
            Api::Gl,
            Settings {
                strict: true,
                ..Settings::default()
            },
        )
    }

    pub fn with(api: Api, settings: Settings) -> Self {
        let (recorder, heap) = (
            Arc::new(Recorder::default()),
            Heap(Arc::new(Mutex::new([0; _]))),
        );
        let device = Device::new(recorder.clone(), settings);
        let options = ContextOptions {
            api,
            share_group: Arc::default(),
            memory: Box::new(heap.clone()),
            debug: false,
        };
        let mut front = Context::new(&device, options);
        let config = DrawableConfig {
            depth_bits: 24,
            stencil_bits: 8,
            ..DrawableConfig::default()
        };
        let drawable = Drawable::offscreen(&device, config, [SIZE; 2]).ok();
        front.set_drawables(drawable.clone(), drawable);
        Self {
            front,
            recorder,
            heap,
        }
    }

    /// What the back end has seen, after a flush.
    pub fn notes(&mut self) -> Notes {
        self.flush();
        self.recorder.notes.lock().clone()
    }

    pub fn integer(&mut self, pname: u32) -> i32 {
        let mut value = i32::MIN;
        self.get_integerv(pname, &mut value);
        value
    }

    pub fn floats<const N: usize>(&mut self, pname: u32) -> [f32; N] {
        let mut values = [f32::NAN; N];
        self.get_floatv(pname, &mut values);
        values
    }

    pub fn triangle(&mut self) {
        self.begin(gl::TRIANGLES);
        [[0.0, 0.0], [0.5, 0.0], [0.0, 0.5]]
            .iter()
            .for_each(|corner| self.vertex2fv(corner));
        self.end();
    }

    /// Asserts that the calls raise this error first.
    #[track_caller]
    pub fn raises(&mut self, error: u32, calls: impl FnOnce(&mut Self)) {
        assert_eq!(
            self.get_error(),
            gl::NO_ERROR,
            "an earlier error is pending"
        );
        calls(self);
        assert_eq!(self.get_error(), error);
    }
}

impl Drop for Gl {
    fn drop(&mut self) {
        assert!(
            std::thread::panicking() || self.get_error() == gl::NO_ERROR,
            "an error went unnoticed"
        );
    }
}

#[track_caller]
pub fn assert_near(seen: &[f32], expected: &[f32]) {
    let is_near = seen
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= 1e-4 * b.abs().max(1.0));
    assert!(
        is_near && seen.len() == expected.len(),
        "saw {seen:?}, but expected {expected:?}"
    );
}
