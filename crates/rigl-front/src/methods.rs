//! Turns the entry points into methods.

/// Inside the `impl` of a type with a field `front: Context`, defines a method for each entry
/// point: `for_each_entry_point!(entry_point_methods);`.
#[macro_export]
macro_rules! entry_point_methods {
    (@type value($type:ty)) => { $type };
    (@type input($type:ty)) => { impl Into<$crate::Input<'a, $type>> };
    (@type output($type:ty)) => { impl Into<$crate::Output<'a, $type>> };
    ($(
        $gl_name:literal [$($alias:literal)*]
        fn $name:ident($($parameter:ident: $kind:ident($type:ty) $([$length:literal])?,)*) -> $result:ty;
    )*) => {$(
        #[doc = concat!("`", $gl_name, "`", $(", `", $alias, "`",)* ".")]
        #[doc(alias = $gl_name)]
        #[inline]
        // One template serves every signature, so some have a lifetime or a result to spare.
        #[allow(clippy::extra_unused_lifetimes, clippy::unused_unit, clippy::useless_conversion)]
        #[allow(clippy::wrong_self_convention)]
        pub fn $name<'a>(
            &mut self,
            $($parameter: $crate::entry_point_methods!(@type $kind($type)),)*
        ) -> $result {
            $crate::entry::$name(&mut self.front, $($parameter.into()),*)
        }
    )*};
}
