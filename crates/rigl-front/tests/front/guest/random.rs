//! Random calls, of which about half are valid, and the property that a failed one changes nothing.

use std::sync::Arc;

use rigl_front::{Api, Device, EntryPoint, Type, gl};

use super::{
    Call, END, Guest, Ram,
    script::{POINTERS, Script, script, word},
};

/// Makes choices from bytes, so that a fuzzer can steer them. When they run out it gives zeros.
pub struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    pub fn below(&mut self, count: usize) -> usize {
        let taken = self
            .0
            .split_off(..self.0.len().min(if count > 256 { 3 } else { 1 }));
        taken
            .unwrap_or_default()
            .iter()
            .fold(0, |sum, &byte| sum << 8 | usize::from(byte))
            % count
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub fn number(&mut self) -> f64 {
        let extremes = [
            -1.0,
            0.5,
            64.0,
            255.0,
            256.0,
            5000.0,
            2147483647.0,
            -2147483648.0,
            1e30,
            f64::NAN,
        ];
        if self.below(3) == 0 {
            self.pick(&extremes)
        } else {
            self.below(9) as f64
        }
    }
}

/// Bytes for [`Dice`], from SplitMix64.
pub fn noise(seed: u64, length: usize) -> Vec<u8> {
    let mix = |state: u64| {
        let state = (state ^ state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        ((state ^ state >> 27).wrapping_mul(0x94D0_49BB_1331_11EB) >> 40) as u8
    };
    (1..=length as u64)
        .map(|i| mix((seed << 32 | i).wrapping_mul(0x9E37_79B9_7F4A_7C15)))
        .collect()
}

pub struct Caller {
    pub script: Script,
    entries: Vec<EntryPoint>,
    enums: Vec<u64>,
    /// The script's next call, so that runs of calls that belong together come up.
    next: usize,
}

impl Caller {
    pub fn new(api: Api) -> Self {
        let all = [Api::Gl, api].into_iter().flat_map(|api| script(api).calls);
        let arguments = all.flat_map(|call| call.entry.parameters().iter().zip(call.words));
        let enums = arguments
            .filter(|it| *it.0 == Type::Enum)
            .map(|it| it.1)
            .collect();
        let entries = EntryPoint::all().filter(|entry| entry.is_in(api)).collect();
        Self {
            script: script(api),
            entries,
            enums,
            next: 0,
        }
    }

    fn argument(&self, kind: Type, dice: &mut Dice<'_>) -> u64 {
        match (kind, dice.below(4)) {
            // Enums that are alike have neighbouring values.
            (Type::Enum, 0) => dice.pick(&self.enums) + dice.below(8) as u64,
            (Type::Enum, _) => dice.pick(&self.enums),
            (Type::Pointer, 0) => dice.pick(&[0, 1, 8, END - 2, END, u32::MAX - 1]).into(),
            (Type::Pointer, _) => dice.pick(&POINTERS).into(),
            _ => word(kind, dice.number()),
        }
    }

    pub fn call(&mut self, dice: &mut Dice<'_>) -> Call {
        let calls = &self.script.calls;
        let choice = dice.below(16);
        self.next = if choice < 3 {
            dice.below(calls.len())
        } else {
            self.next % calls.len()
        };
        if choice >= 12 {
            let entry = dice.pick(&self.entries);
            let words = entry
                .parameters()
                .iter()
                .map(|&kind| self.argument(kind, dice))
                .collect();
            return Call { entry, words };
        }
        let mut call = calls[self.next].clone();
        if choice >= 7 && !call.words.is_empty() {
            let index = dice.below(call.words.len());
            call.words[index] = self.argument(call.entry.parameters()[index], dice);
        } else {
            self.next += 1;
        }
        call
    }
}

/// Whether GL lets the call have an effect although it has raised this error.
fn may_fail_halfway(call: &Call, error: u32) -> bool {
    let name = call.entry.name();
    error == gl::OUT_OF_MEMORY
        || name.starts_with("glCallList")
        || name.starts_with("glMultiDraw")
        || name == "glProgramStringARB"
}

/// Makes the calls on one guest, and only those that succeed on another, which is also replaced
/// with a restored copy now and then. Their states must stay equal. Counts those that succeed, and
/// fail.
pub fn check_calls(
    device: &Arc<Device>,
    api: Api,
    bytes: &[u8],
    calls_per_check: usize,
    compared: fn(&[u8]) -> Vec<u8>,
) -> [usize; 2] {
    let (mut dice, mut caller) = (Dice(bytes), Caller::new(api));
    let [mut all, mut valid] = [(); 2].map(|()| Guest::new(device, api, Ram::default()));
    // Errors stay muted, or they would leave a trace in the log. A list records calls that fail.
    let is_left_out = |call: &Call| call.entry.name().starts_with("glDebugMessageControl");
    let (mut counts, mut in_list) = ([0; 2], false);
    let mut prefix = caller.script.calls.clone();
    prefix.truncate(caller.script.middle * dice.below(5) / 4);
    let mut prefix = prefix.into_iter();
    for guest in [&mut all, &mut valid] {
        guest.run(&[mute_errors()]);
    }
    while !dice.0.is_empty() {
        let mut failed = Vec::new();
        for _ in 0..calls_per_check + prefix.len() {
            let call = prefix.next().unwrap_or_else(|| caller.call(&mut dice));
            if is_left_out(&call) {
                continue;
            }
            let error = all.call(&call);
            counts[usize::from(error != gl::NO_ERROR)] += 1;
            if error == gl::NO_ERROR || in_list || may_fail_halfway(&call, error) {
                assert_eq!(valid.call(&call), error, "{call:x?} after {failed:x?}");
            } else {
                valid
                    .ram
                    .0
                    .lock()
                    .unwrap()
                    .clone_from(&all.ram.0.lock().unwrap());
                failed.push(call.clone());
            }
            match (call.entry.name(), error) {
                ("glNewList", gl::NO_ERROR) => in_list = true,
                ("glEndList", gl::NO_ERROR) => in_list = false,
                _ => {}
            }
        }
        let whole = valid.save();
        let (other, saved) = (compared(&all.save()), compared(&whole));
        // The body follows a header of 24 bytes, and has the names of its fields.
        if let Some(at) = (24..saved.len()).find(|&at| other.get(at) != saved.get(at)) {
            let near = saved[at.saturating_sub(60)..=at].escape_ascii();
            panic!("the states differ at `{near}` after {failed:x?}");
        }
        valid = Guest::new(device, api, valid.ram.clone());
        valid.restore(&whole).unwrap();
    }
    counts
}

fn mute_errors() -> Call {
    let values = [gl::DEBUG_SOURCE_API, gl::DONT_CARE, gl::DONT_CARE, 0, 0, 0];
    super::script::call("glDebugMessageControl", &values.map(f64::from))
}
