//! The back end's use of the heap.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use rigl_hal::Gpu;

use crate::fixture::*;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: the system's allocator does the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[test]
fn a_steady_frame_allocates_nothing() {
    on_each_device(|f| {
        let textures = [RED, GREEN].map(|color| texture(f.solid_image(color)));
        let frame = || {
            let before = ALLOCATIONS.get();
            f.gpu.clear(&clear(f.state.targets, NOTHING)).unwrap();
            for index in 0..100 {
                f.fill(&f.state, BLUE);
                f.sample(WHOLE, textures[index % 2], [0.5; 2]);
            }
            f.gpu.flush().unwrap();
            let count = ALLOCATIONS.get() - before;
            // This waits. A device that falls behind would take a new submission in any frame.
            assert_eq!(f.pixels(), [GREEN; 16]);
            count
        };
        let counts: [_; 16] = std::array::from_fn(|_| frame());
        // Each of the submissions that take turns has to grow once.
        assert!(counts[0] > 0 && counts[4..] == [0; 12], "{counts:?}");
    });
}

#[test]
fn a_steady_export_allocates_nothing() {
    on_each_device(|f| {
        let frame = || {
            let before = ALLOCATIONS.get();
            f.fill(&f.state, BLUE);
            f.gpu.export(f.color, false).unwrap();
            let count = ALLOCATIONS.get() - before;
            assert_eq!(f.pixels(), [BLUE; 16]);
            count
        };
        let counts: [_; 8] = std::array::from_fn(|_| frame());
        assert!(counts[0] > 0 && counts[4..] == [0; 4], "{counts:?}");
    });
}
