//! EGL 1.4 for an emulator's guest. The comments cite its specification.

mod call;
mod contexts;
mod display;
mod function;
mod objects;
mod save_state;
mod surfaces;

use std::collections::BTreeMap;

use khronos_egl as egl;
use rigl_egl::{Configs, Visuals};
use rigl_front::{Address, CallError, EntryPoint, History, Memory, Type};
use rigl_platform::PixelFormat;
use rigl_state::memory::AddressSpace;

pub use self::function::EglFunction;
pub(crate) use self::save_state::{SavedTables, container};
use self::{call::Call, objects::Objects};
use crate::{
    Context, Device, Error, Persona, Surface,
    lending::{Architecture, lend},
};

/// Every Vulkan device has these. So a config's handle, which a guest keeps in its memory, means the
/// same wherever a save state is restored.
const SAMPLE_COUNT: u32 = 4;
const MAX_PBUFFER_SIZE: i32 = 4096;

/// A guest's EGL, with one display and all the contexts and surfaces that the guest makes on it.
///
/// The host passes each of the guest's EGL calls to [`call`](Self::call), and its GL calls to
/// [`call_gl`](Self::call_gl). `examples/emulator` shows both.
pub struct Egl {
    host: Host,
    objects: Objects,
    /// One for all share groups, as rewinding makes those anew.
    history: History,
}

/// What a save state leaves to the host.
struct Host {
    device: Device,
    architecture: Architecture,
    persona: Persona,
    configs: Configs,
    /// By the guest's `EGLNativeWindowType`.
    windows: BTreeMap<u64, Surface>,
    exports: BTreeMap<String, Address>,
}

impl Egl {
    /// For a guest whose pointers have 4 or 8 bytes. Its contexts will have this persona.
    pub fn new(
        device: &Device,
        pointer_bytes: usize,
        is_big_endian: bool,
        persona: Persona,
    ) -> Result<Self, Error> {
        persona.applied_to(device.settings())?;
        let formats = PixelFormat::all(SAMPLE_COUNT);
        Ok(Self {
            host: Host {
                device: device.clone(),
                architecture: Architecture {
                    pointer_bytes,
                    is_big_endian,
                }
                .check()?,
                persona,
                configs: Configs::new(
                    &formats,
                    Visuals::default(),
                    egl::WINDOW_BIT,
                    MAX_PBUFFER_SIZE,
                ),
                windows: BTreeMap::new(),
                exports: BTreeMap::new(),
            },
            objects: Objects::default(),
            history: History::default(),
        })
    }

    /// Says what the guest's `EGLNativeWindowType` with this value stands for, or with `None` that
    /// the window is gone. The value may be 0.
    ///
    /// The guest's surface gets the buffers of its own config. It has this surface's size and
    /// [layout](Surface::set_layout), and its frames go where this surface's would.
    pub fn set_window(&mut self, native: u64, window: Option<&Surface>) -> Result<(), Error> {
        match window {
            Some(window) => {
                self.host.device.must_be(&window.device)?;
                self.host.windows.insert(native, window.clone())
            }
            None => self.host.windows.remove(&native),
        };
        Ok(())
    }

    /// Says where the guest can call a function, for `eglGetProcAddress`. Any other name gives NULL.
    pub fn set_proc_address(&mut self, name: &str, address: Address) {
        self.host.exports.insert(name.to_owned(), address);
    }

    /// The context that is current on one of the guest's threads. It has no memory but what
    /// [`Context::with_memory`] lends it.
    pub fn current(&mut self, thread: u64) -> Option<&mut Context> {
        self.objects.current_context(thread)
    }

    /// Calls a function as [`Context::call`] does, for the guest's thread with this number, which
    /// the host chooses. EGL's own errors are for the guest's `eglGetError`; an unmapped pointer is
    /// `EGL_BAD_PARAMETER` there.
    pub fn call(
        &mut self,
        thread: u64,
        memory: &dyn Memory,
        function: EglFunction,
        words: &[u64],
    ) -> Result<u64, CallError> {
        let (command, types) = (function.name(), function.parameters());
        let too_few = CallError::TooFewWords {
            command,
            needed: types.len(),
            given: words.len(),
        };
        let words = words.get(..types.len()).ok_or(too_few)?;
        if Architecture::of(memory) != self.host.architecture {
            return Err(CallError::WrongMemory);
        }
        let is_wide = |kind| kind == Type::Pointer && self.host.architecture.pointer_bytes == 8;
        let trim = |(&word, &kind)| {
            if is_wide(kind) {
                word
            } else {
                word & u64::from(u32::MAX)
            }
        };
        let words = Vec::from_iter(words.iter().zip(types).map(trim));
        lend(memory, |memory| {
            let mut call = Call {
                host: &self.host,
                objects: &mut self.objects,
                thread,
                memory: AddressSpace::new(memory),
            };
            let outcome = (function.0.body)(&mut call, &words);
            let fault = call.memory.fault.take();
            self.objects.end_call(thread, outcome.err());
            match fault {
                Some(fault) => Err(CallError::Unmapped { command, fault }),
                None => Ok(outcome.unwrap_or(0)),
            }
        })
    }

    /// As [`call`](Self::call), for a 32-bit guest.
    pub fn call_32(
        &mut self,
        thread: u64,
        memory: &dyn Memory,
        function: EglFunction,
        words: &[u32],
    ) -> Result<u32, CallError> {
        let words = words.iter().take(function.parameters().len());
        let words = Vec::from_iter(words.map(|&word| u64::from(word)));
        Ok(self.call(thread, memory, function, &words)? as u32)
    }

    /// [`Context::call`] on the thread's current context, with the memory lent to it. With no such
    /// context a command does nothing, and gives 0.
    pub fn call_gl(
        &mut self,
        thread: u64,
        memory: &dyn Memory,
        entry: EntryPoint,
        words: &[u64],
    ) -> Result<u64, CallError> {
        self.current(thread).map_or(Ok(0), |context| {
            context.with_memory(memory, |it| it.call(entry, words))?
        })
    }

    /// As [`call_gl`](Self::call_gl), with the words of [`Context::call_32`].
    pub fn call_gl_32(
        &mut self,
        thread: u64,
        memory: &dyn Memory,
        entry: EntryPoint,
        words: &[u32],
    ) -> Result<u32, CallError> {
        self.current(thread).map_or(Ok(0), |context| {
            context.with_memory(memory, |it| it.call_32(entry, words))?
        })
    }
}
