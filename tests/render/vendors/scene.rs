//! Draws random fragments through a pipeline, and compares them with what an evaluator expects.

use std::{array, cell::Cell};

use fastrand::Rng;
use glam::DVec4;
use rigl::{Api, DeviceOptions, SurfaceFormat, gl};

use crate::harness::{Canvas, HAS_TOOLS, SIZE};

pub const UNITS: usize = 8;
const FRAGMENTS: i32 = SIZE;
const BACKGROUND: DVec4 = DVec4::new(0.2, 0.4, 0.6, 0.8);

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// It is a float too, so that GL and the evaluator start from the same number.
pub fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    (low + (high - low) * rng.f64()) as f32 as f64
}

pub fn vector(rng: &mut Rng, low: f64, high: f64) -> DVec4 {
    array::from_fn(|_| between(rng, low, high)).into()
}

pub fn floats(vector: DVec4) -> [f32; 4] {
    vector.as_vec4().into()
}

pub fn saturate(color: DVec4) -> DVec4 {
    color.map(|it| it.clamp(0.0, 1.0))
}

/// Makes an evaluator's decisions, and notes those that rounding could turn.
#[derive(Default)]
pub struct Judge {
    is_in_doubt: Cell<bool>,
}

impl Judge {
    pub fn doubt_if(&self, condition: bool) {
        self.is_in_doubt.set(self.is_in_doubt.get() || condition);
    }

    pub fn is_sure(&self) -> bool {
        !self.is_in_doubt.get()
    }

    pub fn is_less(&self, value: f64, bound: f64) -> bool {
        self.doubt_if((value - bound).abs() < 0.005);
        value < bound
    }

    pub fn floor(&self, value: f64) -> f64 {
        self.doubt_if((value - value.round()).abs() < 0.01);
        value.floor()
    }

    pub fn divide(&self, value: f64, divisor: f64) -> f64 {
        self.doubt_if(divisor.abs() < 0.05);
        value / divisor
    }
}

/// What reaches the texturing stage.
pub struct Fragment {
    pub primary: DVec4,
    pub secondary: DVec4,
    pub coords: [DVec4; UNITS],
    pub fog_coord: f64,
}

impl Fragment {
    fn random(rng: &mut Rng) -> Self {
        let coord = |rng: &mut Rng| {
            let q = between(rng, 0.4, 1.6) * pick(rng, &[1.0, 1.0, 1.0, -1.0]);
            vector(rng, -1.0, 1.5).with_w(q)
        };
        Self {
            primary: vector(rng, 0.0, 1.0),
            secondary: vector(rng, 0.0, 0.5).with_w(1.0),
            coords: array::from_fn(|_| coord(rng)),
            fog_coord: between(rng, 0.0, 1.0),
        }
    }

    fn draw_at(&self, gl: &mut Canvas, x: i32) {
        gl.color4fv(&floats(self.primary));
        gl.secondary_color3fv(&self.secondary.truncate().as_vec3().to_array());
        gl.fog_coordf(self.fog_coord as f32);
        for (unit, &coord) in (gl::TEXTURE0..).zip(&self.coords) {
            gl.multi_tex_coord4fv(unit, &floats(coord));
        }
        gl.vertex2f(x as f32 + 0.5, 0.5);
    }
}

/// The colour sum and fog (OpenGL 2.1, sections 3.9 and 3.10).
pub struct SumAndFog {
    sums: bool,
    fogs: bool,
    pub fog_color: DVec4,
}

impl SumAndFog {
    pub fn random(rng: &mut Rng, gl: &mut Canvas) -> Self {
        let (sums, fogs, fog_color) = (rng.u8(..4) == 0, rng.u8(..3) == 0, vector(rng, 0.0, 1.0));
        for (capability, _) in [(gl::COLOR_SUM, sums), (gl::FOG, fogs)]
            .iter()
            .filter(|it| it.1)
        {
            gl.enable(*capability);
        }
        gl.fogi(gl::FOG_COORD_SRC, gl::FOG_COORD as i32);
        gl.fogfv(gl::FOG_COLOR, &floats(fog_color));
        Self {
            sums,
            fogs,
            fog_color,
        }
    }

    /// By the initial mode and density.
    pub fn fog_factor(&self, fragment: &Fragment) -> f64 {
        if self.fogs {
            (-fragment.fog_coord).exp()
        } else {
            1.0
        }
    }

    pub fn apply(&self, fragment: &Fragment, color: DVec4) -> DVec4 {
        let mut color = saturate(color);
        if self.sums {
            color = saturate(color + fragment.secondary.with_w(0.0));
        }
        let factor = self.fog_factor(fragment);
        (color * factor + self.fog_color * (1.0 - factor)).with_w(color.w)
    }
}

/// A component that the text leaves undefined is NaN.
pub struct Outcome {
    pub color: DVec4,
    pub depth: f64,
}

impl From<DVec4> for Outcome {
    fn from(color: DVec4) -> Self {
        Self { color, depth: 0.5 }
    }
}

/// Counts what has been compared, so that a test cannot pass for want of defined results.
pub struct Trial {
    pub gl: Canvas,
    pub rng: Rng,
    seed: u64,
    drawn: usize,
    /// The components that were defined, beyond doubt, and neither 0 nor 1.
    telling: usize,
}

impl Trial {
    pub fn run(states: u64, try_state: impl FnMut(&mut Self)) {
        Self::run_on(Canvas::new(), states, try_state);
    }

    /// With no dump, a general shader draws all but the first few states of each family.
    pub fn run_generally(states: u64, try_state: impl FnMut(&mut Self)) {
        let without_dump = |_| DeviceOptions::from_env().unwrap().validate(HAS_TOOLS);
        Self::run_on(
            Canvas::with(Api::Gl, SurfaceFormat::default(), without_dump),
            states,
            try_state,
        );
    }

    /// Each state starts from the initial one, which `glPopAttrib` has to bring back.
    fn run_on(gl: Canvas, states: u64, mut try_state: impl FnMut(&mut Self)) {
        let mut trial = Self {
            gl,
            rng: Rng::new(),
            seed: 0,
            drawn: 0,
            telling: 0,
        };
        let [red, green, blue, alpha] = floats(BACKGROUND);
        trial.gl.clear_color(red, green, blue, alpha);
        trial.gl.use_pixel_coordinates();
        trial.gl.enable(gl::DEPTH_TEST);
        for seed in 0..states {
            (trial.seed, trial.rng) = (seed, Rng::with_seed(seed));
            trial.gl.push_attrib(gl::ALL_ATTRIB_BITS);
            try_state(&mut trial);
            trial.gl.pop_attrib();
        }
        let Self { drawn, telling, .. } = trial;
        assert!(
            telling > drawn / 4,
            "only {telling} of {drawn} components tell anything"
        );
    }

    /// Every other state is set through a display list, and every third goes through a save state.
    pub fn set_up<T>(&mut self, commands: impl FnOnce(&mut Rng, &mut Canvas) -> T) -> T {
        let is_listed = self.seed % 2 == 1;
        if is_listed {
            self.gl.new_list(1, gl::COMPILE);
        }
        let state = commands(&mut self.rng, &mut self.gl);
        if is_listed {
            self.gl.end_list();
            self.save_and_restore();
            self.gl.call_list(1);
        }
        self.save_and_restore();
        state
    }

    fn save_and_restore(&mut self) {
        if self.seed % 3 == 2 {
            let saved = self.gl.save_state().unwrap();
            self.gl.restore_state(&saved).unwrap();
        }
    }

    /// The evaluator gives `None` for a fragment that is discarded.
    pub fn compare(&mut self, evaluate: impl Fn(&Fragment, &Judge) -> Option<Outcome>) {
        let fragments: Vec<_> = (0..FRAGMENTS)
            .map(|_| Fragment::random(&mut self.rng))
            .collect();
        let (gl, seed) = (&mut self.gl, self.seed);
        assert_eq!(gl.get_error(), gl::NO_ERROR, "seed {seed}");
        gl.wipe();
        gl.begin(gl::POINTS);
        (0..)
            .zip(&fragments)
            .for_each(|(x, fragment)| fragment.draw_at(gl, x));
        gl.end();
        assert_eq!(gl.get_error(), gl::NO_ERROR, "seed {seed}");
        let mut depths = [0f32; FRAGMENTS as usize];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut depths);
        gl.read_pixels(0, 0, FRAGMENTS, 1, gl::DEPTH_COMPONENT, gl::FLOAT, bytes);

        for (x, (fragment, seen)) in fragments.iter().zip(gl.picture()).enumerate() {
            let judge = Judge::default();
            let outcome = evaluate(fragment, &judge);
            self.drawn += seen.len();
            if !judge.is_sure() {
                continue;
            }
            let is_kept = outcome.is_some();
            let Outcome { color, depth } = outcome.unwrap_or(Outcome {
                color: BACKGROUND,
                depth: 1.0,
            });
            let expected = (saturate(color) * 255.0).to_array();
            let differs = |i: usize| (f64::from(seen[i]) - expected[i]).abs() > 2.0;
            assert!(
                !(0..4).any(differs) && (f64::from(depths[x]) - depth).abs() < 0.01,
                "seed {seed}, fragment {x}: saw {seen:?} at {}, but expected {expected:.1?} at {depth}",
                depths[x],
            );
            self.telling += expected
                .iter()
                .filter(|it| is_kept && (1.0..254.0).contains(*it))
                .count();
        }
    }
}
