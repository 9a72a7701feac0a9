// What ends the loops of a program's own shader. user/control_flow.rs adds the calls.

// All loops of an invocation share this, or nested ones would multiply their bounds.
var<private> iterations_left: u32;

fn limit_iterations(most: u32) {
    iterations_left = most;
}

fn may_iterate() -> bool {
    let left = iterations_left;
    iterations_left = max(left, 1) - 1;
    return left != 0;
}

// The fragment goes on for its neighbours' derivatives. A loop may have counted on the discard to
// end it, so only a short way is left.
fn demote_fragment() {
    iterations_left = min(iterations_left, 256);
    discard;
}
