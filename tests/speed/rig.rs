//! A context put together as the driver does it, with the recording thread.

use std::sync::{Arc, LazyLock, Mutex};

use rigl_front::{
    Address, Api, Context, ContextOptions, Device, Drawable, DrawableConfig, Memory, Settings,
    Unmapped, gl,
};
use rigl_hal::Gpu;
use rigl_relay::Relay;
use rigl_render::{Counts, Listener, Tool};
use rigl_vk::{Features, Options, ValidationLog};

/// Low, so that the tests have frames of both kinds.
const LIGHT_FRAME: usize = 20;
pub const SIZE: usize = 64;
/// The program's memory holds [`FLOATS`] here, and nothing else.
pub const HEAP: Address = Address(0x1000);

/// Noise from -1 to 1, for arrays of any kind.
pub static FLOATS: LazyLock<Vec<f32>> = LazyLock::new(|| {
    let mut random = fastrand::Rng::with_seed(1);
    (0..4096).map(|_| random.f32() * 2.0 - 1.0).collect()
});

struct Floats;

impl Memory for Floats {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        self.borrow(address, bytes.len())
            .map(|it| bytes.copy_from_slice(it))
            .ok_or(Unmapped)
    }

    fn write(&self, _: Address, _: &[u8]) -> Result<(), Unmapped> {
        Err(Unmapped)
    }

    fn borrow(&self, address: Address, length: usize) -> Option<&[u8]> {
        let start = usize::try_from(address.0.checked_sub(HEAP.0)?).ok()?;
        bytemuck::cast_slice(&FLOATS).get(start..)?.get(..length)
    }
}

/// Keeps a context's counts as of its last frame.
#[derive(Clone, Default)]
struct Counter(Arc<Mutex<Counts>>);

impl Tool for Counter {
    fn listen(&self) -> Box<dyn Listener> {
        Box::new(self.clone())
    }
}

impl Listener for Counter {
    fn frame_ended(&mut self, counts: &Counts) {
        *self.0.lock().unwrap() = *counts;
    }
}

/// What shows which ways the calls so far have taken.
#[derive(Clone, Copy, Debug)]
pub struct Traces {
    pub counts: Counts,
    pub chunks_relayed: u64,
    pub shortcuts: u64,
    pub pipelines_built: u64,
}

/// When dropped, it asserts that no GL error is pending and that validation has been silent.
pub struct Gl {
    front: Context,
    pub gpu: Arc<dyn Gpu>,
    relay: Option<Arc<Relay>>,
    counter: Counter,
    shortcuts: u64,
    validation: Option<ValidationLog>,
}

#[allow(dead_code)]
impl Gl {
    rigl_front::for_each_entry_point!(rigl_front::entry_point_methods);
}

impl Gl {
    pub fn without(fast_paths: &str) -> Self {
        let no_fast_paths = fast_paths.parse().unwrap();
        Self::new(
            Settings {
                no_fast_paths,
                ..Settings::default()
            },
            true,
        )
    }

    pub fn new(settings: Settings, validate: bool) -> Self {
        Self::disabling(Features::empty(), settings, validate)
    }

    pub fn disabling(features: Features, settings: Settings, validate: bool) -> Self {
        let mut options = Options::from_env().unwrap();
        options.disabled |= features;
        options.validation = validate.then(ValidationLog::default);
        let mut gpu: Arc<dyn Gpu> = Arc::new(rigl_vk::Device::new(&options).unwrap());
        let start_relay = || Arc::new(Relay::new(Arc::clone(&gpu), LIGHT_FRAME).unwrap());
        let relay = settings.records_on_a_thread().then(start_relay);
        if let Some(relay) = &relay {
            gpu = relay.clone();
        }
        let counter = Counter::default();
        let tools: Vec<Box<dyn Tool>> = vec![Box::new(counter.clone())];
        let device = Device::with_tools(Arc::clone(&gpu), settings, tools);
        let memory = Box::new(Floats);
        let share_group = Arc::default();
        let mut front = Context::new(
            &device,
            ContextOptions {
                api: Api::Gl,
                share_group,
                memory,
                debug: false,
            },
        );
        let config = DrawableConfig {
            depth_bits: 24,
            stencil_bits: 8,
            ..Default::default()
        };
        let drawable = Drawable::offscreen(&device, config, [SIZE as u32; 2]).ok();
        front.set_drawables(drawable.clone(), drawable);
        Self {
            front,
            gpu,
            relay,
            counter,
            shortcuts: 0,
            validation: options.validation,
        }
    }

    pub fn traces(&mut self) -> Traces {
        self.finish();
        self.front.end_frame();
        Traces {
            counts: *self.counter.0.lock().unwrap(),
            chunks_relayed: self.relay.as_ref().map_or(0, |it| it.chunks_relayed()),
            shortcuts: self.shortcuts,
            pipelines_built: self.gpu.counters().pipelines_built,
        }
    }

    /// Gives a vertex as the driver does: by the shortcuts, and by the entry points where they
    /// refuse.
    pub fn vertex_by_shortcuts(&mut self, [normal, tex_coord, position]: &[[f32; 3]; 3]) {
        macro_rules! call {
            ($name:ident($values:expr)) => {
                if rigl_front::entry::shortcut::$name(&mut self.front, $values.into()) {
                    self.shortcuts += 1;
                } else {
                    self.$name($values);
                }
            };
        }
        call!(normal3fv(normal));
        call!(tex_coord2fv(tex_coord));
        call!(vertex3fv(position));
    }

    pub fn picture(&mut self) -> Vec<[u8; 4]> {
        let (mut pixels, side) = (vec![[0; 4]; SIZE * SIZE], SIZE as i32);
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut pixels);
        self.read_pixels(0, 0, side, side, gl::RGBA, gl::UNSIGNED_BYTE, bytes);
        pixels
    }

    pub fn set_enabled(&mut self, capability: u32, on: bool) {
        if on {
            self.enable(capability)
        } else {
            self.disable(capability)
        }
    }

    /// Binds a texture of 4×4 texels from this seed.
    pub fn make_texture(&mut self, name: u32, seed: u64) {
        let mut texels = [0; 64];
        fastrand::Rng::with_seed(seed).fill(&mut texels);
        self.bind_texture(gl::TEXTURE_2D, name);
        self.tex_parameteri(gl::TEXTURE_2D, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
        let (format, kind) = (gl::RGBA, gl::UNSIGNED_BYTE);
        self.tex_image_2d(
            gl::TEXTURE_2D,
            0,
            format as i32,
            4,
            4,
            0,
            format,
            kind,
            &texels,
        );
    }
}

impl Drop for Gl {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.finish();
            assert_eq!(self.get_error(), gl::NO_ERROR);
            assert_eq!(
                self.validation.iter().flat_map(|it| it.messages()).next(),
                None
            );
        }
    }
}
