//! The processor's floating-point modes, which old programs leave changed.
//!
//! Direct3D lowers the x87's precision, Quake's descendants change its rounding, and Borland's
//! runtime unmasks exceptions. Rust and Vulkan drivers assume the defaults. So each call runs with
//! those, and gives the program its own back.

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use self::x86::*;

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub fn allow_shortcuts() -> bool {
    true
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
pub fn with_default<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86 {
    use std::arch::asm;

    /// All exceptions are masked, results round to the nearest, and denormals are kept.
    const DEFAULT_SSE: u32 = 0x1f80;
    /// The bits of MXCSR that only record what has happened.
    const SSE_FLAGS: u32 = 0x3f;
    /// Likewise, with 53 bits of precision as Windows starts a thread with.
    const DEFAULT_X87: u16 = 0x027f;
    /// The exception masks, the rounding, and the bit that gives at least that precision.
    const X87_BITS_THAT_MATTER: u16 = 0x0e3f;

    #[inline(always)]
    fn sse_modes() -> u32 {
        let mut modes = 0;
        // SAFETY: the instruction writes these four bytes.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut modes, options(nostack, preserves_flags)) };
        modes
    }

    #[inline(always)]
    fn x87_modes() -> u16 {
        let mut modes = 0;
        // SAFETY: the instruction writes these two bytes.
        unsafe { asm!("fnstcw [{}]", in(reg) &mut modes, options(nostack, preserves_flags)) };
        modes
    }

    /// # Safety
    /// Unless the modes are the defaults, no Rust code computes with floats until they are again.
    unsafe fn set_modes(sse: u32, x87: u16) {
        // SAFETY: the instructions read these bytes. The x87's flags are cleared first, or
        // unmasking an exception that has occurred would raise it.
        unsafe {
            asm!(
                "fnclex",
                "fldcw [{}]",
                "ldmxcsr [{}]",
                in(reg) &x87,
                in(reg) &sse,
                options(nostack),
            );
        }
    }

    /// A shortcut calls no function, so it never uses the x87.
    #[inline(always)]
    pub fn allow_shortcuts() -> bool {
        sse_modes() & !SSE_FLAGS == DEFAULT_SSE
    }

    /// `work` does not unwind.
    #[inline(always)]
    pub fn with_default<T>(work: impl FnOnce() -> T) -> T {
        /// Apart, so that the compiler cannot move its arithmetic past the changes of mode.
        #[inline(never)]
        fn run<T>(work: impl FnOnce() -> T) -> T {
            work()
        }

        let (sse, x87) = (sse_modes(), x87_modes());
        let x87_suits = (x87 ^ DEFAULT_X87) & X87_BITS_THAT_MATTER == 0;
        if x87_suits && sse & !SSE_FLAGS == DEFAULT_SSE {
            return run(work);
        }
        // SAFETY: these are the defaults.
        unsafe { set_modes(DEFAULT_SSE, DEFAULT_X87) };
        let result = run(work);
        // SAFETY: the caller only returns to the program, and no function of GL's gives a float.
        unsafe { set_modes(sse, x87) };
        result
    }
}
