//! A function for each GL command that rigl lacks, which says so the first time that it is called.

use std::sync::Once;

use rigl_front::{UNIMPLEMENTED_ENTRY_POINTS as NAMES, UNIMPLEMENTED_ORIGINS, advice};

use crate::ffi::{Function, guard};

/// It stands in for any signature: the caller removes the arguments, and gets 0 or null.
type Stub = extern "C" fn() -> usize;

#[inline(never)]
fn tell(index: usize) -> usize {
    static TOLD: [Once; NAMES.len()] = [const { Once::new() }; _];
    let tell = || {
        log::error!("{} is not implemented", NAMES[index]);
        advice::missing_extension(UNIMPLEMENTED_ORIGINS[index], NAMES[index]);
    };
    guard(|| TOLD[index].call_once(tell));
    0
}

extern "C" fn stub<const ROW: usize, const COLUMN: usize>() -> usize {
    tell(ROW * SIDE + COLUMN)
}

/// Makes a square table of distinct functions from the numbers along one side.
macro_rules! stubs {
    ($($number:literal)*) => {
        const SIDE: usize = [$($number),*].len();

        const fn row<const ROW: usize>() -> [Stub; SIDE] {
            [$(stub::<ROW, $number>),*]
        }

        static STUBS: [[Stub; SIDE]; SIDE] = [$(row::<$number>()),*];
    };
}

stubs!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23
    24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47);

const _: () = assert!(NAMES.len() <= SIDE * SIDE);

/// Null for a name that `gl.xml` does not know.
pub fn function(name: &str) -> Function {
    let stub = NAMES
        .binary_search(&name)
        .map(|index| STUBS[index / SIDE][index % SIDE]);
    stub.map_or(std::ptr::null(), |stub| stub as Function)
}
