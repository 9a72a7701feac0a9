//! Plays a skinned glTF through fixed-function palette calls, in a window or to a PNG.

#![forbid(unsafe_code)]

mod model;
mod renderer;
mod scene;
mod skeleton;
#[cfg(test)]
mod tests;

use std::{path::PathBuf, sync::Arc, time::Instant};

use anyhow::{Context, Result};
use clap::Parser;
use rigl::Surface;
use winit::{
    application::ApplicationHandler,
    dpi::PhysicalSize,
    event::WindowEvent,
    event_loop::{ActiveEventLoop, EventLoop},
    keyboard::NamedKey,
    window::{Window, WindowId},
};

use crate::{model::Model, renderer::Renderer};

/// Plays a skinned glTF's first animation.
#[derive(Parser)]
struct Arguments {
    /// A .glb or .gltf file
    file: PathBuf,
    /// The moment to save, or to start playing from
    #[arg(long, default_value_t = 0.0, value_name = "SECONDS")]
    time: f64,
    /// Save one frame here instead of opening a window
    #[arg(long, value_name = "OUT")]
    png: Option<PathBuf>,
}

struct Player<'a> {
    model: &'a Model,
    clock: Box<dyn Fn() -> f64>,
    view: Option<(Arc<Window>, Renderer<'a>)>,
    outcome: Result<()>,
}

impl Player<'_> {
    fn open(&mut self, events: &ActiveEventLoop) -> Result<()> {
        let size = PhysicalSize::<u32>::from(scene::SIZE);
        let window = Arc::new(
            events.create_window(
                Window::default_attributes()
                    .with_title("glTF on rigl")
                    .with_inner_size(size),
            )?,
        );
        let size = window.inner_size().into();
        let renderer = Renderer::new(self.model, |device, format| {
            Surface::window(device, format, Arc::clone(&window), size)
        })?;
        self.view = Some((window, renderer));
        Ok(())
    }

    fn handle(&mut self, events: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let Some((window, renderer)) = &mut self.view else {
            return Ok(());
        };
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::KeyboardInput { event, .. } if event.logical_key == NamedKey::Escape => {
                events.exit()
            }
            WindowEvent::Resized(size) => renderer.surface.window_resized(size.into())?,
            WindowEvent::RedrawRequested => {
                renderer.draw((self.clock)())?;
                renderer.gl.swap_buffers()?;
                window.request_redraw();
            }
            _ => {}
        }
        Ok(())
    }

    fn stop_on_error(&mut self, events: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.outcome = result;
            events.exit();
        }
    }
}

impl ApplicationHandler for Player<'_> {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let result = self.open(events);
        self.stop_on_error(events, result);
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let result = self.handle(events, event);
        self.stop_on_error(events, result);
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.view = None;
    }
}

fn main() -> Result<()> {
    let Arguments { file, time, png } = Arguments::parse();
    let model = Model::load(&file)?;
    if let Some(path) = png {
        return scene::save_png(&path, &Renderer::offscreen(&model)?.picture(time)?);
    }
    let events = EventLoop::new().context("cannot open a window; set DISPLAY, or use --png")?;
    let start = Instant::now();
    let clock = Box::new(move || time + start.elapsed().as_secs_f64());
    let mut player = Player {
        model: &model,
        clock,
        view: None,
        outcome: Ok(()),
    };
    events.run_app(&mut player)?;
    player.outcome
}
