//! A guest that has only its EGL, random calls of that, and forged states. The fuzzer uses this too.

use khronos_egl as egl;
use rigl::{
    Api, Device, Egl, EglFunction, EntryPoint, Persona, Pictures, Surface, SurfaceFormat, Type,
};

use crate::guest::{
    END, Ram, SCRATCH,
    random::{Caller, Dice},
};

pub const DISPLAY: u64 = 1;
pub const WINDOW: u64 = 7;
pub const WINDOW_SIZE: [u32; 2] = [8, 4];
/// Where attribute lists go, and where results do.
const LIST: u64 = SCRATCH as u64 + 0x1800;
pub const OUT: u64 = LIST + 0x100;

pub struct EglGuest {
    pub egl: Egl,
    pub ram: Ram,
    pub window: Surface,
}

impl EglGuest {
    pub fn new(device: &Device) -> Self {
        let window = Surface::exported(device, SurfaceFormat::default(), WINDOW_SIZE).unwrap();
        let mut egl = Egl::new(device, 4, false, Persona::default()).unwrap();
        egl.set_window(WINDOW, Some(&window)).unwrap();
        let ram = Ram::default();
        Self { egl, ram, window }
    }

    /// A function of EGL or a command of GL.
    #[track_caller]
    pub fn call(&mut self, thread: u64, name: &str, words: &[u64]) -> u64 {
        match EglFunction::find(name) {
            Some(function) => self.egl.call(thread, &self.ram, function, words),
            None => self
                .egl
                .call_gl(thread, &self.ram, EntryPoint::find(name).unwrap(), words),
        }
        .unwrap()
    }

    /// Puts an attribute list in memory, in place of the last.
    pub fn list(&self, numbers: &[i32]) -> u64 {
        let bytes = numbers
            .iter()
            .chain([&egl::NONE])
            .flat_map(|it| it.to_le_bytes());
        let memory = &mut self.ram.0.lock().unwrap()[LIST as usize..];
        memory
            .iter_mut()
            .zip(bytes)
            .for_each(|(old, new)| *old = new);
        LIST
    }

    pub fn result(&self) -> u32 {
        let memory = self.ram.0.lock().unwrap();
        u32::from_le_bytes(*memory[OUT as usize..].first_chunk().unwrap())
    }

    /// Gives thread 1 an ES 1.1 context on the window. Returns the config, the surface and that.
    pub fn start(&mut self) -> [u64; 3] {
        self.call(1, "eglInitialize", &[DISPLAY, 0, 0]);
        let wanted = self.list(&[egl::RED_SIZE, 8, egl::ALPHA_SIZE, 8, egl::DEPTH_SIZE, 24]);
        self.call(1, "eglChooseConfig", &[DISPLAY, wanted, OUT, 1, OUT + 4]);
        let config = self.result().into();
        let surface = self.call(1, "eglCreateWindowSurface", &[DISPLAY, config, WINDOW, 0]);
        let context = self.call(1, "eglCreateContext", &[DISPLAY, config, 0, 0]);
        assert_eq!(
            self.call(1, "eglMakeCurrent", &[DISPLAY, surface, surface, context]),
            1
        );
        [config, surface, context]
    }

    fn random_list(&self, dice: &mut Dice<'_>) -> u64 {
        let pairs = [
            [egl::WIDTH, 4],
            [egl::HEIGHT, 4],
            [egl::WIDTH, dice.pick(&[-1, 0, 5000, i32::MAX])],
            [egl::CONTEXT_CLIENT_VERSION, dice.below(4) as i32],
            [egl::TEXTURE_FORMAT, egl::TEXTURE_RGBA],
            [egl::TEXTURE_TARGET, egl::TEXTURE_2D],
            [
                egl::BUFFER_SIZE + dice.below(128) as i32,
                dice.number() as i32,
            ],
        ];
        let chosen = dice.below(128);
        let pairs = (0..).zip(pairs).filter(|it| chosen >> it.0 & 1 != 0);
        self.list(&Vec::from_iter(pairs.flat_map(|it| it.1)))
    }

    /// Makes calls from several threads, and saves, restores and rewinds between them. None may
    /// panic, and a restored state has to be the same. Counts the calls of EGL that work, and fail.
    pub fn check_random_calls(&mut self, bytes: &[u8]) -> [usize; 2] {
        let (mut dice, mut gl) = (Dice(bytes), Caller::new(Api::Gles1));
        let (functions, mut handles) = (Vec::from_iter(EglFunction::all()), self.start().to_vec());
        let (mut counts, mut past) = ([0; 2], Vec::new());
        while !dice.0.is_empty() {
            let thread = dice.below(3) as u64;
            match dice.below(64) {
                0 => {
                    let saved = self.egl.save_state().unwrap();
                    self.egl.restore_state(&saved).unwrap();
                    assert!(self.egl.save_state().unwrap() == saved);
                }
                1 => past.push(
                    self.egl
                        .checkpoint(dice.pick(&[Pictures::Kept, Pictures::LeftOut]))
                        .unwrap(),
                ),
                2 if !past.is_empty() => self.egl.rewind(&dice.pick(&past)).unwrap(),
                3..8 => _ = self.call(thread, "eglInitialize", &[DISPLAY, 0, 0]),
                8..24 => {
                    let call = gl.call(&mut dice);
                    _ = self.egl.call_gl(thread, &self.ram, call.entry, &call.words);
                }
                _ => {
                    let (function, list) = (dice.pick(&functions), self.random_list(&mut dice));
                    let word = |(index, kind): (usize, &Type)| match (kind, dice.below(8)) {
                        (Type::Pointer, roll) if index == 0 && roll > 0 => DISPLAY,
                        (Type::Pointer, 0..4) => dice.pick(&handles),
                        (Type::Pointer, 4) => dice.pick(&[1, END - 2, END, u32::MAX]).into(),
                        (Type::Pointer, _) => dice.pick(&[0, 0, list, list, OUT, WINDOW]),
                        (_, 0..2) => dice.number() as i64 as u64,
                        _ => egl::BUFFER_SIZE as u64 + dice.below(0x84) as u64,
                    };
                    let words = Vec::from_iter(function.parameters().iter().enumerate().map(word));
                    let result = self.egl.call(thread, &self.ram, function, &words);
                    handles.extend(
                        result
                            .ok()
                            .filter(|_| function.name().starts_with("eglCreate")),
                    );
                    let has_failed = self.call(thread, "eglGetError", &[]) != egl::SUCCESS as u64;
                    counts[usize::from(has_failed)] += 1;
                }
            }
        }
        counts
    }

    /// Changes a digit of a state's tables, and mends the checksum. The state has to be refused
    /// with no trace, or else work. Returns which.
    pub fn check_forgery(&mut self, state: &[u8], dice: &mut Dice<'_>) -> bool {
        let (mut forged, before) = (state.to_vec(), self.egl.save_state().unwrap());
        let length = u64::from_le_bytes(*state[24..].first_chunk().unwrap()) as usize;
        let digits = Vec::from_iter((32..32 + length).filter(|&at| state[at].is_ascii_digit()));
        forged[dice.pick(&digits)] = b'0' + dice.below(10) as u8;
        let checksum = crc32fast::hash(&forged[24..]);
        forged[12..16].copy_from_slice(&checksum.to_le_bytes());
        let is_taken = self.egl.restore_state(&forged).is_ok();
        assert!(is_taken || self.egl.save_state().unwrap() == before);
        for thread in 0..3 {
            let surface = self.call(thread, "eglGetCurrentSurface", &[egl::DRAW as u64]);
            self.call(thread, "glClear", &[rigl::gl::COLOR_BUFFER_BIT.into()]);
            self.call(thread, "eglSwapBuffers", &[DISPLAY, surface]);
        }
        is_taken
    }
}
