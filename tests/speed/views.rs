//! `--view` colours skinned meshes, and leaves others as they are.

use rigl_front::{Settings, View, gl};

use crate::rig::Gl;

/// A grey, textured rectangle with weights of 0.2 for bone 1 and 0.8 for bone 0.
fn color(view: View, skinned: bool) -> [u8; 4] {
    let mut gl = Gl::new(
        Settings {
            view: Some(view),
            ..Settings::default()
        },
        true,
    );
    gl.make_texture(1, 1);
    gl.set_enabled(gl::TEXTURE_2D, skinned);
    gl.set_enabled(gl::MATRIX_PALETTE_ARB, skinned);
    gl.color3ub(9, 9, 9);
    gl.normal3f(0.0, 1.2, -1.6);
    gl.weightfv_arb(2, &[0.2, 0.8]);
    gl.matrix_indexubv_arb(2, &[1, 0]);
    gl.rectf(-1.0, -1.0, 1.0, 1.0);
    gl.picture()[0]
}

#[test]
fn each_view_shows_its_quantity() {
    assert_eq!(color(View::Weights, true), [51, 204, 0, 255]);
    let [x, y, z, _] = color(View::Normals, true);
    assert!(
        x.abs_diff(128) <= 1 && y == 204 && z.abs_diff(26) <= 1,
        "{x} {y} {z}"
    );
    // Bone 0 is red, and bone 1 has the hue 137.5°, which is (0, 1, 0.29).
    assert_eq!(color(View::Bones, true), [204, 51, 15, 255]);
    assert_eq!(color(View::Bones, false), [9, 9, 9, 255]);
}
