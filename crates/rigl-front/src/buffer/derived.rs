//! What draws compute from a buffer's bytes, kept until the bytes change.

#[derive(Debug, Default)]
pub(crate) struct Derived {}

impl Derived {
    pub fn invalidate(&mut self) {}
}
