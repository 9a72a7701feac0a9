//! A swapchain on an Xlib window, and the results that lavapipe never gives.

use std::{
    cell::Cell,
    ffi::{CString, c_char, c_ulong, c_void},
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
    ptr::NonNull,
    sync::Arc,
};

use rigl::raw_window_handle::{XlibDisplayHandle, XlibWindowHandle};
use rigl_hal::*;
use rigl_vk::{Features, Swapchain, ash::vk};

use crate::{
    failing::{Failing, fail, first_failure, heal},
    interposer::{Driver, on_device, options, replacements},
};

type Display = NonNull<c_void>;

#[link(name = "libX11.so.6", modifiers = "+verbatim")]
// SAFETY: the signatures are those of Xlib.h, and the tests answer for their handles.
unsafe extern "C" {
    safe fn XOpenDisplay(name: *const c_char) -> Option<Display>;
    safe fn XCloseDisplay(display: Display);
    safe fn XSetErrorHandler(handler: extern "C" fn(Display, *mut c_void) -> i32);
    safe fn XDefaultRootWindow(display: Display) -> c_ulong;
    safe fn XGetImage(
        display: Display,
        window: c_ulong,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        planes: c_ulong,
        format: i32,
    ) -> *mut c_void;
    safe fn XGetPixel(image: *mut c_void, x: i32, y: i32) -> c_ulong;
}

const SIDE: u32 = 2;
const Z_PIXMAP: i32 = 2;

/// An X server, whose root window the tests draw in.
struct Screen {
    server: Child,
    display: Display,
}

impl Screen {
    fn open() -> Self {
        // On SwiftShader, a chain that is destroyed before it presents gives an error of MIT-SHM.
        extern "C" fn ignore(_: Display, _: *mut c_void) -> i32 {
            0
        }
        XSetErrorHandler(ignore);
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-terminate",
                "-nolisten",
                "tcp",
                "-screen",
                "0",
            ])
            .arg(format!("{SIDE}x{SIDE}x24"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is missing; install it (Debian: xvfb)");
        let number = BufReader::new(server.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        let name = CString::new(format!(":{number}")).unwrap();
        Self {
            server,
            display: XOpenDisplay(name.as_ptr()).unwrap(),
        }
    }

    fn swapchain(&self, gpu: &Arc<rigl_vk::Device>) -> Swapchain {
        let display = XlibDisplayHandle::new(Some(self.display), 0).into();
        let window = XlibWindowHandle::new(XDefaultRootWindow(self.display)).into();
        // SAFETY: each test drops its swapchain before its screen.
        unsafe { Swapchain::new(gpu, display, window, [SIDE; 2]) }.unwrap()
    }

    /// The level of blue in the bottom row, if the top row is black.
    fn floor(&self) -> Option<c_ulong> {
        let root = XDefaultRootWindow(self.display);
        let image = XGetImage(self.display, root, 0, 0, SIDE, SIDE, !0, Z_PIXMAP);
        let [top, bottom] = [0, 1].map(|y| XGetPixel(image, 0, y) & 0xff_ffff);
        (top == 0).then_some(bottom)
    }

    /// A Vulkan driver may present on a thread of its own, so the picture can be late.
    fn comes_to_show(&self, blue: u8) -> bool {
        (0..200).any(|_| {
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.floor() == Some(blue.into())
        })
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // The server ends with its last client.
        XCloseDisplay(self.display);
        self.server.wait().unwrap();
    }
}

/// Presents a picture with this level of blue in row 0.
fn show(gpu: &rigl_vk::Device, swapchain: &mut Swapchain, blue: u8) -> GpuResult {
    let (shape, format, size) = (Shape::Flat, Format::Rgba8, [SIDE, SIDE, 1]);
    let image = gpu.create_image(&ImageDescription {
        shape,
        format,
        size,
        levels: 1,
        samples: 1,
    })?;
    let row = ImageRegion {
        image,
        level: 0,
        offset: [0; 3],
        size: [SIDE, 1, 1],
    };
    let shown = (gpu.write_image(
        &row,
        Aspect::Color,
        &[0, 0, blue, 255].repeat(SIDE as usize),
    ))
    .and_then(|()| swapchain.size())
    .and_then(|_| swapchain.present(image));
    gpu.destroy(image.into());
    shown
}

/// What the window system does now. All is well by default.
#[derive(Clone, Copy, Default)]
struct Mood {
    /// Only the next acquisition gives this.
    acquire: vk::Result,
    present: vk::Result,
    is_minimised: bool,
}

thread_local! {
    static MOOD: Cell<Mood> = Cell::default();
    static CHAINS: Cell<usize> = const { Cell::new(0) };
}

struct Moody;

impl Driver for Moody {
    replacements! {
        fn vkCreateSwapchainKHR(
            device: vk::Device,
            info: *const c_void,
            allocator: *const c_void,
            chain: *mut c_void,
        ) -> vk::Result {
            CHAINS.set(CHAINS.get() + 1);
            vkCreateSwapchainKHR(device, info, allocator, chain)
        }

        fn vkAcquireNextImageKHR(
            device: vk::Device,
            chain: u64,
            timeout: u64,
            semaphore: u64,
            fence: u64,
            index: *mut u32,
        ) -> vk::Result {
            match MOOD.replace(Mood { acquire: vk::Result::SUCCESS, ..MOOD.get() }).acquire {
                vk::Result::SUCCESS => vkAcquireNextImageKHR(device, chain, timeout, semaphore, fence, index),
                failure => failure,
            }
        }

        fn vkQueuePresentKHR(queue: vk::Queue, info: *const c_void) -> vk::Result {
            vkQueuePresentKHR(queue, info).result().err().unwrap_or(MOOD.get().present)
        }

        fn vkGetPhysicalDeviceSurfaceCapabilitiesKHR(
            device: vk::PhysicalDevice,
            surface: u64,
            capabilities: &mut vk::SurfaceCapabilitiesKHR,
        ) -> vk::Result {
            let outcome = vkGetPhysicalDeviceSurfaceCapabilitiesKHR(device, surface, capabilities);
            if MOOD.get().is_minimised {
                capabilities.current_extent = Default::default();
                capabilities.min_image_extent = Default::default();
                capabilities.max_image_extent = Default::default();
            }
            outcome
        }
    }
}

#[test]
fn each_result_of_a_swapchain_drops_a_frame_or_renews_the_chain_only_if_it_must() {
    use vk::Result as R;
    let screen = Screen::open();
    on_device::<Moody, _>(&options(Features::empty()), |gpu| {
        let gpu = gpu.unwrap();
        let (mut swapchain, mut blue) = (screen.swapchain(&gpu), 0);
        // Gives the outcome, whether the frame was shown, and how many chains have been made.
        let mut frame = |mood| {
            MOOD.set(mood);
            blue += 1;
            let outcome = show(&gpu, &mut swapchain, blue);
            (outcome, screen.comes_to_show(blue), CHAINS.get())
        };
        let well = Mood::default();
        let (acquire, present) = (
            |acquire| Mood { acquire, ..well },
            |present| Mood { present, ..well },
        );
        // A chain that was never better is kept, and its semaphores go round several times.
        for _ in 0..12 {
            assert_eq!(frame(present(R::SUBOPTIMAL_KHR)), (Ok(()), true, 1));
        }
        let script = [
            (well, (Ok(()), true, 1)),
            (present(R::SUBOPTIMAL_KHR), (Ok(()), true, 1)),
            (well, (Ok(()), true, 2)),
            (acquire(R::TIMEOUT), (Ok(()), false, 2)),
            (acquire(R::ERROR_OUT_OF_DATE_KHR), (Ok(()), true, 3)),
            (present(R::ERROR_OUT_OF_DATE_KHR), (Ok(()), true, 3)),
            (well, (Ok(()), true, 4)),
            (
                Mood {
                    is_minimised: true,
                    ..well
                },
                (Ok(()), false, 4),
            ),
            (well, (Ok(()), true, 5)),
            (
                acquire(R::ERROR_SURFACE_LOST_KHR),
                (Err(GpuError::SurfaceLost), false, 5),
            ),
            (
                acquire(R::ERROR_DEVICE_LOST),
                (Err(GpuError::DeviceLost), false, 6),
            ),
            (well, (Err(GpuError::DeviceLost), false, 6)),
        ];
        for (index, (mood, expected)) in script.into_iter().enumerate() {
            assert_eq!(frame(mood), expected, "in frame {index}");
        }
    });
}

#[test]
fn a_window_shows_frames_again_after_memory_ran_out_at_any_call() {
    let screen = Screen::open();
    let run = |first: u8| {
        on_device::<Failing, _>(&options(Features::empty()), |gpu| {
            let gpu = gpu.unwrap();
            let mut swapchain = screen.swapchain(&gpu);
            fail(
                first.into()..usize::MAX,
                vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
            );
            let outcome = show(&gpu, &mut swapchain, 0);
            heal();
            let call = first_failure()?;
            assert_eq!(outcome, Err(GpuError::OutOfMemory), "after {call}");
            show(&gpu, &mut swapchain, first + 1).unwrap();
            assert!(screen.comes_to_show(first + 1), "after {call}");
            Some(call)
        })
    };
    let failed: Vec<_> = (0..).map_while(run).collect();
    let count = |name| failed.iter().filter(|&&call| call == name).count();
    assert_eq!(["vkCreateSwapchainKHR", "vkQueueSubmit"].map(count), [1, 2]);
}
