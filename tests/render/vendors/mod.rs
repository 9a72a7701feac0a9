//! NVIDIA's and ATI's pipelines.
//!
//! No other driver here has them, so each is compared on seeded random states with an evaluator that
//! is written from its extension's text. The evaluators work on GL's enums in double precision, and
//! use nothing of rigl's.

mod ati_shader;
mod combiners;
mod environments;
mod errors;

mod formats;
mod scene;
mod texture;
mod texture_shader;
mod vertex_errors;
mod vertex_program;
mod vertex_state;
