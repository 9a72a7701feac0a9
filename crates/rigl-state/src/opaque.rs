//! Lets a higher layer keep a value with an object, without the object knowing its type.

use std::any::Any;

/// A value that belongs to another layer, or nothing.
///
/// The renderer keeps a texture's device image in the texture itself. A table on the side would
/// cost a lookup at each bind, and would have to learn when the last reference to a deleted
/// texture has gone.
#[derive(Debug, Default)]
pub struct Opaque(Option<Box<dyn Any + Send + Sync>>);

impl Opaque {
    pub fn new(value: impl Any + Send + Sync) -> Self {
        Self(Some(Box::new(value)))
    }

    #[inline]
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_ref()?.downcast_ref()
    }

    pub fn get_mut<T: Any>(&mut self) -> Option<&mut T> {
        self.0.as_mut()?.downcast_mut()
    }

    /// The value, which is made first if there is none. All callers must ask for the same type.
    #[inline]
    pub fn get_or_default<T: Any + Send + Sync + Default>(&mut self) -> &mut T {
        let value = self.0.get_or_insert_with(|| Box::new(T::default()));
        value
            .downcast_mut()
            .expect("only one layer uses each opaque value")
    }
}
