//! Save states that are small, and those in memory.

use rigl::{Api, Checkpoint, Pictures, SnapshotError, gl};
use rigl_front::History;

use crate::{
    guest::{
        Guest, Ram,
        random::{Caller, Dice, noise},
        script::APIS,
    },
    harness::*,
    save_states::on_device,
};

const FLAT: u32 = gl::TEXTURE_2D;

fn bytes_of(checkpoint: &Checkpoint) -> Vec<u8> {
    let mut bytes = vec![0xEE; checkpoint.size()];
    checkpoint.write_to(&mut bytes).map(|()| bytes).unwrap()
}

#[test]
fn compressed_and_narrow_textures_are_saved_at_the_size_that_the_guest_gave() {
    const SIDE: i32 = 256;
    let compressed = [
        (gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG, 4, 0),
        (gl::COMPRESSED_RGB_PVRTC_2BPPV1_IMG, 2, 0),
        (gl::ETC1_RGB8_OES, 4, 0),
        (gl::ATC_RGBA_EXPLICIT_ALPHA_AMD, 8, 0),
        (gl::COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 0),
        (gl::PALETTE8_R5_G6_B5_OES, 8, 512),
    ];
    let narrow = [
        (gl::ALPHA, gl::UNSIGNED_BYTE, 1),
        (gl::LUMINANCE, gl::UNSIGNED_BYTE, 1),
        (gl::LUMINANCE_ALPHA, gl::UNSIGNED_BYTE, 2),
        (gl::RGB, gl::UNSIGNED_BYTE, 3),
        (gl::RGB, gl::UNSIGNED_SHORT_5_6_5, 2),
        (gl::RGBA, gl::UNSIGNED_SHORT_4_4_4_4, 2),
    ];
    let mut gl = Machine::new(Api::Gles1, NARROW);
    gl.bind_unfiltered(FLAT, 1);
    let empty = gl.save_state().unwrap().len();
    let check = |gl: &mut Machine, given: i32| {
        gl.show_texture(FLAT, 1.0);
        let picture = gl.pixels();
        for _ in 0..2 {
            let saved = gl.save_state().unwrap();
            assert!(
                saved.len() < empty + given as usize + 4096,
                "{} for {given}",
                saved.len() - empty
            );
            gl.restore_state(&saved).unwrap();
            gl.clear(gl::COLOR_BUFFER_BIT);
            gl.show_texture(FLAT, 1.0);
            assert_eq!(gl.pixels(), picture);
        }
    };
    for (format, bits, palette) in compressed {
        let length = palette + SIDE * SIDE * bits / 8;
        let data = noise(format.into(), length as usize);
        gl.compressed_tex_image_2d(FLAT, 0, format, SIDE, SIDE, 0, length, &data);
        check(&mut gl, length);
    }
    for (format, kind, bytes) in narrow {
        let data = noise(format.into(), (SIDE * SIDE * bytes) as usize);
        gl.tex_image_2d(FLAT, 0, format as i32, SIDE, SIDE, 0, format, kind, &data);
        check(&mut gl, SIDE * SIDE * bytes);
    }
}

#[test]
fn eight_mebibytes_of_pvrtc_make_a_state_of_under_twelve() {
    let (mut gl, data) = (Machine::new(Api::Gles1, NARROW), noise(1, 1 << 19));
    for name in 1..=16 {
        gl.bind_texture(FLAT, name);
        let format = gl::COMPRESSED_RGBA_PVRTC_4BPPV1_IMG;
        gl.compressed_tex_image_2d(FLAT, 0, format, 1024, 1024, 0, 1 << 19, &data);
    }
    assert!((8 << 20..12 << 20).contains(&gl.save_state().unwrap().len()));
}

/// A change that a checkpoint passes over would show as a difference from the whole state.
#[test]
fn after_random_calls_and_rewinds_each_checkpoint_is_the_whole_state() {
    let seeds = std::env::var("RIGL_TEST_SEEDS").map_or(1, |seeds| seeds.parse().unwrap());
    on_device(2, |device| {
        for ((api, name), seed) in APIS
            .into_iter()
            .flat_map(|it| (0..seeds).map(move |seed| (it, seed)))
        {
            let (mut guest, mut history) =
                (Guest::new(device, api, Ram::default()), History::default());
            let (mut caller, bytes, mut past) = (Caller::new(api), noise(seed, 1500), Vec::new());
            let (mut dice, mut script) = (Dice(&bytes), caller.script.calls.clone().into_iter());
            let mut copy = Guest::new(device, api, Ram::default());
            while !dice.0.is_empty() {
                for _ in 0..25 {
                    guest.call(&script.next().unwrap_or_else(|| caller.call(&mut dice)));
                }
                let contexts = &mut [&mut guest.context];
                let checkpoint =
                    rigl_front::checkpoint(contexts, &mut history, Pictures::Kept).unwrap();
                let mut bytes = vec![0; checkpoint.size()];
                checkpoint.write_to(&mut bytes).unwrap();
                copy.restore(&bytes).unwrap();
                let whole = guest.save();
                assert!(
                    copy.save() == whole,
                    "{name}, seed {seed}, step {}",
                    past.len()
                );
                past.push((checkpoint, whole));
                if script.len() == 0 && dice.below(3) == 0 {
                    let (checkpoint, whole) = &past[dice.below(past.len())];
                    rigl_front::rewind(&mut [&mut guest.context], &mut history, checkpoint)
                        .unwrap();
                    assert!(guest.save() == *whole, "{name}, seed {seed}, rewound");
                }
            }
        }
    });
}

#[test]
fn a_texture_that_stays_attached_is_saved_as_each_frame_left_it() {
    let mut gl = Machine::new(Api::Gl, NARROW);
    gl.bind_texture(FLAT, 1);
    gl.define(FLAT, [1, 1], &[]);
    gl.bind_framebuffer(gl::FRAMEBUFFER, 1);
    gl.framebuffer_texture_2d(gl::FRAMEBUFFER, gl::COLOR_ATTACHMENT0, FLAT, 1, 0);
    let past = pattern(4).into_iter().map(|color| {
        gl.color4ubv(&color);
        gl.recti(-1, -1, 1, 1);
        (gl.checkpoint(Pictures::LeftOut).unwrap(), color)
    });
    for (checkpoint, color) in Vec::from_iter(past).into_iter().rev() {
        gl.color4ubv(&WHITE);
        gl.recti(-1, -1, 1, 1);
        gl.rewind(&checkpoint).unwrap();
        assert_eq!(gl.texels(FLAT, 0, 1), [color]);
    }
}

#[test]
fn a_checkpoint_has_the_surfaces_picture_unless_that_is_left_out() {
    let mut gl = Machine::new(Api::Gl, NARROW);
    gl.recti(-1, -1, 1, 1);
    let [kept, left_out] = [Pictures::Kept, Pictures::LeftOut].map(|it| gl.checkpoint(it).unwrap());
    gl.color4ubv(&RED);
    gl.recti(-1, -1, 1, 1);
    gl.rewind(&left_out).unwrap();
    gl.is_filled_with(RED);
    gl.restore_state(&bytes_of(&left_out)).unwrap();
    gl.is_filled_with(CLEAR);
    gl.rewind(&kept).unwrap();
    gl.is_filled_with(WHITE);
}

#[test]
fn a_state_goes_into_any_buffer_that_is_large_enough() {
    let mut gl = Machine::new(Api::Gl, NARROW);
    gl.recti(-1, -1, 1, 1);
    let checkpoint = gl.checkpoint(Pictures::Kept).unwrap();
    let needed = checkpoint.size();
    let mut small = vec![7; needed - 1];
    assert_eq!(
        checkpoint.write_to(&mut small),
        Err(SnapshotError::BufferTooSmall { needed })
    );
    assert!(small.iter().all(|&it| it == 7));
    for spare in [0, 1, 5000] {
        let mut buffer = vec![7; needed + spare];
        checkpoint.write_to(&mut buffer).unwrap();
        let mut other = Machine::on(&gl.device, Api::Gl, NARROW, Default::default());
        other.restore_state(&buffer).unwrap();
        other.is_filled_with(WHITE);
    }
}
