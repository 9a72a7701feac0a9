//! When a window is shown and asked for its size. The public API hides this, so these tests
//! drive the front end with a window that only counts.

use std::sync::{Arc, Mutex};

use rigl::gl;
use rigl_front::{
    Api, Context, ContextOptions, Device, Drawable, DrawableConfig, NoMemory, Settings, entry,
};
use rigl_hal::{GpuResult, ImageId, Presenter};

#[derive(Default)]
struct Record {
    size: [u32; 2],
    questions: u32,
    frames: u32,
}

struct Window(Arc<Mutex<Record>>);

impl Presenter for Window {
    fn size(&mut self) -> GpuResult<[u32; 2]> {
        let mut record = self.0.lock().unwrap();
        record.questions += 1;
        Ok(record.size)
    }

    fn present(&mut self, _: ImageId) -> GpuResult {
        self.0.lock().unwrap().frames += 1;
        Ok(())
    }

    fn set_vsync(&mut self, _: bool) {}
}

type Opened = (Context, Arc<Drawable>, Arc<Mutex<Record>>);

fn open(double_buffered: bool, settings: Settings) -> Opened {
    open_with(
        DrawableConfig {
            double_buffered,
            ..DrawableConfig::default()
        },
        settings,
    )
}

fn open_with(config: DrawableConfig, settings: Settings) -> Opened {
    let gpu = rigl_vk::Device::new(&rigl_vk::Options::from_env().unwrap()).unwrap();
    let device = Device::new(Arc::new(gpu), settings);
    let record = Arc::new(Mutex::new(Record {
        size: [8, 8],
        ..Record::default()
    }));
    let drawable = Drawable::window(&device, config, Box::new(Window(record.clone()))).unwrap();
    let (share_group, memory) = (Arc::default(), Box::new(NoMemory));
    let mut cx = Context::new(
        &device,
        ContextOptions {
            api: Api::Gl,
            share_group,
            memory,
            debug: false,
        },
    );
    cx.set_drawables(Some(drawable.clone()), Some(drawable.clone()));
    (cx, drawable, record)
}

#[test]
fn a_flush_shows_the_front_buffer_only_after_drawing_to_it() {
    for double_buffered in [false, true] {
        let (mut cx, _, record) = open(double_buffered, Settings::default());
        let mut frames_after = |buffer, draws| {
            entry::draw_buffer(&mut cx, buffer);
            for _ in 0..draws {
                entry::rectf(&mut cx, 0.0, 0.0, 1.0, 1.0);
                entry::flush(&mut cx);
                entry::finish(&mut cx);
            }
            record.lock().unwrap().frames
        };
        assert_eq!(frames_after(gl::NONE, 1), 0);
        assert_eq!(frames_after(gl::FRONT, 2), 2);
    }
}

#[test]
fn a_viewport_finds_a_resize_without_asking_in_every_frame() {
    let (mut cx, drawable, record) = open(true, Settings::default());
    record.lock().unwrap().questions = 0;
    for [x, side] in [[0, 8], [0, 4], [4, 2]].repeat(5) {
        entry::viewport(&mut cx, x, 0, side, side);
    }
    assert_eq!(record.lock().unwrap().questions, 1);
    record.lock().unwrap().size = [12, 10];
    entry::viewport(&mut cx, 0, 0, 12, 10);
    entry::rectf(&mut cx, -1.0, -1.0, 1.0, 1.0);
    record.lock().unwrap().size = [0, 0];
    entry::flush(&mut cx);
    assert_eq!(
        drawable.read_color().unwrap(),
        (vec![255; 12 * 10 * 4], [12, 10])
    );
    cx.swap_buffers(&drawable).unwrap();
    entry::clear(&mut cx, gl::COLOR_BUFFER_BIT);
    assert_eq!(
        (drawable.size(), entry::get_error(&mut cx)),
        ([0, 0], gl::NO_ERROR)
    );
}

#[test]
fn the_clamp_switch_keeps_the_border_out() {
    let (mut cx, drawable, _) = open(
        true,
        Settings {
            clamp_to_edge: true,
            ..Settings::default()
        },
    );
    let (cx, target, white) = (&mut cx, gl::TEXTURE_2D, (&[255; 4]).into());
    entry::tex_image_2d(
        cx,
        target,
        0,
        3,
        1,
        1,
        0,
        gl::RGBA,
        gl::UNSIGNED_BYTE,
        white,
    );
    entry::tex_parameteri(cx, target, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
    entry::tex_parameteri(cx, target, gl::TEXTURE_WRAP_S, gl::CLAMP as i32);
    entry::enable(cx, target);
    entry::rectf(cx, -1.0, -1.0, 1.0, 1.0);
    entry::flush(cx);
    assert_eq!(drawable.read_color().unwrap().0[..4], [255; 4]);
}

#[test]
fn the_front_buffer_holds_the_last_swap_while_the_next_frame_is_drawn() {
    let by_clearing: fn(&mut Context, f32) = |cx, red| {
        entry::clear_color(cx, red, 0.0, 0.0, 1.0);
        entry::clear(cx, gl::COLOR_BUFFER_BIT);
    };
    let by_drawing: fn(&mut Context, f32) = |cx, red| {
        entry::color3f(cx, red, 0.0, 0.0);
        entry::rectf(cx, -1.0, -1.0, 1.0, 1.0);
    };
    let red_of = |cx: &mut Context, buffer| {
        let mut red = [0_u8];
        entry::read_buffer(cx, buffer);
        entry::read_pixels(
            cx,
            4,
            4,
            1,
            1,
            gl::RED,
            gl::UNSIGNED_BYTE,
            (&mut red).into(),
        );
        red[0]
    };
    for samples in [1, 4] {
        let config = DrawableConfig {
            double_buffered: true,
            samples,
            ..DrawableConfig::default()
        };
        let (mut cx, drawable, _) = open_with(config, Settings::default());
        let cx = &mut cx;
        by_clearing(cx, 0.0);
        for (frame, fill) in (1..).zip([by_clearing, by_drawing, by_drawing, by_clearing]) {
            cx.swap_buffers(&drawable).unwrap();
            assert_eq!(
                red_of(cx, gl::BACK),
                51 * (frame - 1),
                "a swap keeps the back"
            );
            fill(cx, 0.2 * f32::from(frame));
            assert_eq!(
                [gl::FRONT, gl::BACK].map(|buffer| red_of(cx, buffer)),
                [51 * (frame - 1), 51 * frame]
            );
        }
    }
}
