//! What the person at the emulator does: stepping, rewinding, and choosing how the game looks.

use std::{collections::VecDeque, path::PathBuf};

use anyhow::{Context as _, Result};
use rigl::{
    Checkpoint, Device, Fit, Layout, Pictures, Rotation, ScalingFilter, Surface, SurfaceFormat,
    vulkan::Frame,
};

use super::{
    game::{self, Game},
    machine::{Machine, Ram},
};

pub const KEYS: &str = "Keys:
  r      turn the screen
  + -    change the scale by a half
  n      switch between smooth and sharp pixels
  t      switch the texture pack off and on
  z .    go back and on by one frame
  space  pause, in a window";

/// The part of the host's window that shows the guest's screen.
const VIEW: [u32; 2] = [640, 480];
const FRAMES_KEPT: usize = 600;

/// All of the guest, before one of its frames.
struct Moment {
    graphics: Checkpoint,
    ram: Ram,
    game: Game,
}

pub struct Player {
    device: Device,
    screen: Surface,
    machine: Machine,
    game: Game,
    /// The last is before the frame that is shown.
    past: VecDeque<Moment>,
    quarter_turns: usize,
    is_sharp: bool,
    pack: Option<PathBuf>,
    uses_pack: bool,
}

impl Player {
    pub fn start(device: &Device, quarter_turns: usize, pack: Option<PathBuf>) -> Result<Self> {
        device.set_texture_pack(pack.as_deref())?;
        let screen = Surface::exported(device, SurfaceFormat::default(), game::SCREEN)?;
        screen.window_resized(VIEW)?;
        let mut machine = Machine::new(device)?;
        machine.egl.set_window(game::WINDOW.into(), Some(&screen))?;
        Ok(Self {
            device: device.clone(),
            screen,
            game: Game::start(&mut machine)?,
            machine,
            past: VecDeque::new(),
            quarter_turns,
            is_sharp: false,
            pack,
            uses_pack: true,
        })
    }

    fn layout(&self) -> Layout {
        use Rotation::*;
        let filter = match self.is_sharp {
            true => ScalingFilter::Nearest,
            false => ScalingFilter::Linear,
        };
        let rotation = [None, Quarter, Half, ThreeQuarters][self.quarter_turns % 4];
        Layout::default()
            .fit(Fit::Letterbox)
            .rotation(rotation)
            .filter(filter)
    }

    pub fn advance(&mut self) -> Result<()> {
        if self.past.len() == FRAMES_KEPT {
            self.past.pop_front();
        }
        self.past.push_back(Moment {
            // The game clears its screen in each frame.
            graphics: self.machine.egl.checkpoint(Pictures::LeftOut)?,
            ram: self.machine.ram.clone(),
            game: self.game,
        });
        self.draw()
    }

    fn draw(&mut self) -> Result<()> {
        self.screen.set_layout(self.layout())?;
        self.game.frame(&mut self.machine)
    }

    /// Shows the frame that came so many before this one, or the oldest.
    pub fn go_back(&mut self, frames: usize) -> Result<()> {
        self.past
            .truncate(self.past.len().saturating_sub(frames).max(1));
        let moment = self.past.back().context("the game has not run")?;
        self.machine.egl.rewind(&moment.graphics)?;
        (self.machine.ram, self.game) = (moment.ram.clone(), moment.game);
        self.draw()
    }

    pub fn press(&mut self, key: char) -> Result<()> {
        let scale_by = |step: f32| {
            self.device
                .set_scale((self.device.scale() + step).clamp(1.0, 8.0))
        };
        match key {
            '.' => return self.advance(),
            'z' => return self.go_back(1),
            'r' => self.quarter_turns = self.quarter_turns % 4 + 1,
            '+' | '=' => scale_by(0.5)?,
            '-' => scale_by(-0.5)?,
            'n' => self.is_sharp ^= true,
            't' => {
                self.uses_pack ^= true;
                let pack = self.pack.as_deref().filter(|_| self.uses_pack);
                self.device.set_texture_pack(pack)?;
            }
            _ => return Ok(()),
        }
        self.go_back(0)
    }

    pub fn picture(&mut self) -> Result<Frame> {
        if let Some(frame) = self.screen.take_frame() {
            return Ok(frame);
        }
        self.go_back(0)?;
        self.screen.take_frame().context("the swap made no frame")
    }
}
