//! What does not change while a device is open: its limits, and the user's settings.

use std::{fmt, sync::atomic::AtomicBool};

use parking_lot::Mutex;
use rigl_hal::Capabilities;
use rigl_lang::limits::{SAMPLERS, VARYING_COMPONENTS};
use rustc_hash::FxHashSet;

use crate::{
    error::{GlError, GlResult, require},
    gl,
    limits::{
        MAX_ATTRIB_STACK_DEPTH, MAX_CLIP_PLANES, MAX_DRAW_ELEMENTS, MAX_EVAL_ORDER, MAX_LIGHTS,
        MAX_LIST_NESTING, MAX_MATRIX_STACK_DEPTH, MAX_NAME_STACK_DEPTH, MAX_PALETTE_MATRICES,
        MAX_PALETTE_STACK_DEPTH, MAX_TEXTURE_UNITS, MAX_VERTEX_UNITS,
    },
    settings::Settings,
    value::Value,
};

/// Of a device's varyings: three for the position, the point size and clip distances, two for the
/// back's colours, two for rigl's own rasterisation, and one that packing may waste.
const RESERVED_VARYINGS: u32 = 8;

/// All contexts on a device share one.
#[derive(Debug)]
pub struct Implementation {
    /// As GL reports them. The renderer emulates some of what the device lacks.
    pub limits: Capabilities,
    pub settings: Settings,
    /// The program has asked for GL 3, and a toolkit may have fallen back without telling it.
    pub expects_gl_3: AtomicBool,
    /// The call and the reason of each warning that has been logged.
    warnings: Mutex<FxHashSet<(&'static str, &'static str)>>,
}

impl Implementation {
    pub fn new(limits: Capabilities, settings: Settings) -> Self {
        Self {
            limits,
            settings,
            expects_gl_3: false.into(),
            warnings: Mutex::default(),
        }
    }

    /// `MAX_VARYING_FLOATS`. At Vulkan's minimum it is GL's, 32.
    pub fn varying_components(&self) -> u32 {
        let free = self.limits.max_varyings.saturating_sub(RESERVED_VARYINGS);
        VARYING_COMPONENTS.min(4 * free)
    }

    /// `MAX_TEXTURE_IMAGE_UNITS`. At Vulkan's minimum it is 16.
    pub fn fragment_samplers(&self) -> u32 {
        SAMPLERS.min(self.limits.max_stage_textures)
    }

    /// The smallest sample count of the device that is at least `wanted`, or else its largest.
    pub fn sample_count(&self, wanted: u32) -> u32 {
        let counts = self.limits.sample_counts | 1;
        let mut available = (0..u32::BITS)
            .map(|bit| 1 << bit)
            .filter(|count| counts & count != 0);
        available
            .find(|&count| count >= wanted)
            .unwrap_or(1 << counts.ilog2())
    }

    pub fn max_samples(&self) -> u32 {
        self.sample_count(u32::MAX)
    }

    /// Logs something that a program may do in every frame, the first time that it does.
    #[cold]
    pub fn warn(&self, message: &'static str) {
        self.warn_once("", message, format_args!("{message}"));
    }

    /// A call breaks a rule that drivers did not enforce. Only strict mode raises the error.
    /// `docs/leniency.md` lists each leniency by its name.
    #[cold]
    pub fn tolerate(&self, leniency: &'static str, error: GlError) -> GlResult {
        require(!self.settings.strict, error)?;
        self.note_leniency(leniency, error.reason);
        Ok(())
    }

    #[cold]
    pub fn note_leniency(&self, leniency: &'static str, problem: &str) {
        self.warn_once(
            "",
            leniency,
            format_args!("{problem}; accepted by the leniency `{leniency}`"),
        );
    }

    pub fn warn_once(&self, call: &'static str, reason: &'static str, text: fmt::Arguments<'_>) {
        if self.warnings.lock().insert((call, reason)) {
            log::warn!("{text}");
        }
    }

    /// The implementation-dependent values (tables 6.32 to 6.36) of vertices and rasterisation.
    pub fn query(&self, pname: u32) -> Option<Value> {
        let device = &self.limits;
        Some(match pname {
            gl::MAX_LIGHTS => MAX_LIGHTS.into(),
            gl::MAX_CLIP_PLANES => MAX_CLIP_PLANES.into(),
            gl::MAX_MODELVIEW_STACK_DEPTH
            | gl::MAX_PROJECTION_STACK_DEPTH
            | gl::MAX_TEXTURE_STACK_DEPTH
            | gl::MAX_COLOR_MATRIX_STACK_DEPTH_SGI => MAX_MATRIX_STACK_DEPTH.into(),
            gl::MAX_VERTEX_UNITS_ARB => MAX_VERTEX_UNITS.into(),
            gl::MAX_PALETTE_MATRICES_ARB => MAX_PALETTE_MATRICES.into(),
            gl::MAX_MATRIX_PALETTE_STACK_DEPTH_ARB => MAX_PALETTE_STACK_DEPTH.into(),
            gl::MAX_ATTRIB_STACK_DEPTH | gl::MAX_CLIENT_ATTRIB_STACK_DEPTH => {
                MAX_ATTRIB_STACK_DEPTH.into()
            }
            gl::MAX_NAME_STACK_DEPTH => MAX_NAME_STACK_DEPTH.into(),
            gl::MAX_LIST_NESTING => MAX_LIST_NESTING.into(),
            gl::MAX_EVAL_ORDER => MAX_EVAL_ORDER.into(),
            gl::MAX_TEXTURE_UNITS | gl::MAX_TEXTURE_COORDS | gl::MAX_TEXTURES_SGIS => {
                MAX_TEXTURE_UNITS.into()
            }
            // `glWaitSync` never has to wait.
            gl::MAX_SERVER_WAIT_TIMEOUT => 0.into(),
            gl::MAX_ELEMENTS_VERTICES | gl::MAX_ELEMENTS_INDICES => MAX_DRAW_ELEMENTS.into(),
            gl::MAX_VIEWPORT_DIMS => Value::numbers([device.max_viewport_size; 2]),
            gl::SUBPIXEL_BITS => device.subpixel_bits.into(),
            gl::ALIASED_POINT_SIZE_RANGE => Value::numbers([1.0, device.max_point_size]),
            // A smooth point's square is a pixel wider than its disc.
            gl::SMOOTH_POINT_SIZE_RANGE => {
                Value::numbers([1.0, (device.max_point_size - 1.0).max(1.0)])
            }
            gl::ALIASED_LINE_WIDTH_RANGE | gl::SMOOTH_LINE_WIDTH_RANGE => {
                Value::numbers([1.0, device.max_line_width])
            }
            gl::SMOOTH_POINT_SIZE_GRANULARITY | gl::SMOOTH_LINE_WIDTH_GRANULARITY => 0.125.into(),
            _ => return None,
        })
    }
}
