//! Gives the library the name under which it is installed.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // Android's libraries have no versions, and the linkers of other systems no such flag.
    if env::var("CARGO_CFG_TARGET_OS").is_ok_and(|system| system == "linux") {
        println!("cargo::rustc-cdylib-link-arg=-Wl,-soname,librigl.so.0");
    }
}
