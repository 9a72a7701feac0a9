//! What the renderer is told between two draws.

use rigl_state::{gl, state::Changed};

use crate::harness::{new_state, scalar};

#[test]
fn a_change_is_reported_once_and_only_for_its_group() {
    let mut state = new_state();
    let at_first = state.take_changes().groups;
    assert!(at_first.contains(Changed::FOG | Changed::MODELVIEW | Changed::ENABLES));
    assert_eq!(state.take_changes().groups, Changed::empty());

    state.fog.set(gl::FOG_END, scalar(2.0)).unwrap();
    assert_eq!(state.take_changes().groups, Changed::FOG);
    assert_eq!(state.take_changes().groups, Changed::empty());
}

#[test]
fn capabilities_that_reach_no_shader_have_a_change_of_their_own() {
    let mut state = new_state();
    state.take_changes();
    for (capability, change) in [
        (gl::BLEND, Changed::OUTPUT_ENABLES),
        (gl::ALPHA_TEST, Changed::ALPHA_TEST),
        (gl::LIGHTING, Changed::ENABLES),
    ] {
        state.set_enabled(capability, true).unwrap();
        assert_eq!(state.take_changes().groups, change);
        state.set_enabled(capability, true).unwrap();
        assert_eq!(state.take_changes().groups, Changed::empty());
    }
}
