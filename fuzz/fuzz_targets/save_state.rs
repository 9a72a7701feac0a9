//! Restores forged save states whose checksums are right, and uses those that are taken.

#![no_main]

use std::sync::LazyLock;

use rigl_fuzz::{
    forgery::{alter, encoded, exercise, sealed, tree},
    guest::{
        Guest, Ram,
        random::Dice,
        script::{APIS, Script, script},
    },
};

macro_rules! fixtures {
    ($($name:literal)*) => {
        [$(include_bytes!(concat!("../../crates/rigl-front/tests/fixtures/", $name, ".riglsave"))),*]
    };
}

/// Each version has one for each API.
const FIXTURES: [&[u8]; 9] = fixtures!(
    "gl-1" "gles1-1" "gles2-1" "gl-2" "gles1-2" "gles2-2" "gl-3" "gles1-3" "gles2-3"
);
static SCRIPTS: LazyLock<[Script; 3]> = LazyLock::new(|| APIS.map(|(api, _)| script(api)));

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut dice = Dice(data);
    let (which, changes) = (dice.below(FIXTURES.len()), dice.below(6));
    let forged = if changes == 0 {
        // Bytes that need not be MessagePack, over a part of the body.
        let (mut body, start) = (
            FIXTURES[which][24..].to_vec(),
            dice.below(FIXTURES[which].len()),
        );
        body.iter_mut()
            .skip(start)
            .zip(dice.0)
            .for_each(|(byte, new)| *byte = *new);
        sealed(FIXTURES[which], &body)
    } else {
        let mut forged = tree(FIXTURES[which]);
        (0..changes).for_each(|_| alter(&mut forged, &mut dice));
        encoded(FIXTURES[which], &forged)
    };
    let api = which % APIS.len();
    let mut guest =
        rigl_fuzz::with_device(|device| Guest::new(device, APIS[api].0, Ram::default()));
    if guest.restore(&forged).is_ok() {
        exercise(&mut guest, &SCRIPTS[api]);
    }
});
