//! The `four_ways` example gives one picture.

#[path = "../../../examples/four_ways/rig.rs"]
mod rig;

use rig::Way;

use crate::harness::{CLEAR, Canvas};

#[test]
fn the_palette_and_three_kinds_of_shader_draw_the_same_rig() {
    let [fixed, shaded @ ..] = Way::ALL.map(|way| {
        let mut gl = Canvas::with(way.api(), Default::default(), |options| options);
        way.draw(&mut gl);
        (way, gl.picture())
    });
    assert!(fixed.1.iter().filter(|&&pixel| pixel != CLEAR).count() > 100);
    for (way, picture) in shaded {
        let channels = picture.as_flattened().iter().zip(fixed.1.as_flattened());
        let largest = channels.map(|(a, b)| a.abs_diff(*b)).max();
        assert!(largest <= Some(1), "{way:?} differs by {largest:?} levels");
    }
}
