//! `exit` with live contexts, threads that end, and `dlclose`.

use crate::{
    harness::{Xvfb, rigl, text},
    program::Program,
};

fn ends_with_its_own_status(ending: &str) {
    let (program, server) = (Program::build("endings", &["-lX11"]), Xvfb::start());
    // Without the validation layer, whose own destructors do not expect a thread to be drawing.
    let mut run = rigl(&["run", "--"]);
    let output = run
        .arg(&program.path)
        .arg(ending)
        .env("DISPLAY", &server.display)
        .output()
        .unwrap();
    assert_eq!(
        (output.status.code(), text(&output.stderr)),
        (Some(42), String::new())
    );
}

#[test]
fn a_program_can_exit_while_another_thread_draws() {
    ends_with_its_own_status("exit");
}

#[test]
fn a_thread_that_never_used_gl_can_exit_while_another_draws() {
    ends_with_its_own_status("exit-elsewhere");
    ends_with_its_own_status("return-unbound");
}

#[test]
fn threads_can_end_with_draws_pending() {
    ends_with_its_own_status("threads");
}

#[test]
fn libglvnd_can_be_unloaded_with_a_context_current_and_loaded_again() {
    ends_with_its_own_status("unload");
}
