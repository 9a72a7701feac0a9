//! The host's window, and its keyboard.

use anyhow::Result;
use minifb::{Key, KeyRepeat, Window, WindowOptions};

use super::{compositor::WINDOW, player::Player};

const CHARACTERS: [(Key, char); 6] = [
    (Key::R, 'r'),
    (Key::Equal, '+'),
    (Key::Minus, '-'),
    (Key::N, 'n'),
    (Key::T, 't'),
    (Key::Period, '.'),
];

/// Runs until the window is closed. `show` gives its RGBA pixels.
pub fn play(player: &mut Player, show: impl Fn(&mut Player) -> Result<Vec<u8>>) -> Result<()> {
    let [width, height] = WINDOW.map(|side| side as usize);
    let mut window = Window::new("emulator", width, height, WindowOptions::default())?;
    window.set_target_fps(60);
    let mut is_paused = false;
    while window.is_open() && !window.is_key_down(Key::Escape) {
        is_paused ^= window.is_key_pressed(Key::Space, KeyRepeat::No);
        for (key, character) in CHARACTERS {
            // A held switch would flicker, so only stepping repeats.
            let repeat = match key {
                Key::Period => KeyRepeat::Yes,
                _ => KeyRepeat::No,
            };
            if window.is_key_pressed(key, repeat) {
                player.press(character)?;
            }
        }
        if window.is_key_down(Key::Z) {
            player.press('z')?;
        } else if !is_paused {
            player.advance()?;
        }
        let rgba = show(player)?;
        let word = |&[red, green, blue, _]: &[u8; 4]| u32::from_be_bytes([0, red, green, blue]);
        let words = Vec::from_iter(rgba.as_chunks().0.iter().map(word));
        window.update_with_buffer(&words, width, height)?;
    }
    Ok(())
}
