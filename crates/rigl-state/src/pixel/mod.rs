//! Pixels on the CPU: their formats, and the conversions between them (3.6).
//!
//! A command's data is unpacked into [`Pixels`] when the command is issued, and converted when it
//! runs. The two are apart because a display list keeps the unpacked data, but takes the transfer
//! modes that hold when it is called.

mod bitmap;
mod convert;
mod element;
mod integer;
mod internal_format;
mod layout;
mod resample;
mod transfer;
mod vendor_formats;
mod view;

use self::element::*;
pub use self::{
    bitmap::*, convert::*, internal_format::*, layout::*, resample::*, transfer::*, view::*,
};
