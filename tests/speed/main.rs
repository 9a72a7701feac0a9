//! The fast paths change no pixel, and frames cost memory only in proportion. Nothing is timed.

mod compact_textures;
mod fast_paths;
mod heap;
mod parts;
mod random_calls;
mod rig;
mod vendors;
mod views;
