//! Compiles assembly programs.

#![no_main]

use rigl_lang::{StageKind, assembly::compile};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for kind in StageKind::ALL {
        match compile(kind, data) {
            Ok(program) => rigl_fuzz::build(program.stage),
            Err(error) => assert!(error.position <= data.len()),
        }
    }
});
