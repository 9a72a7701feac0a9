//! The macros with which types say how they are saved.

/// Saves structs as maps. A field's name is its key, and so is part of the format.
///
/// Every field has to be named. `as` gives a wrapper through which it is saved, and `if` what must
/// hold of it, with all fields in scope as references. Those after `except` are not saved,
/// and get the given values when loading. With `except |reader|` these can use the
/// [`Reader`](crate::persist::Reader).
#[macro_export]
macro_rules! record {
    (@save $writer:ident, $field:ident) => { $crate::persist::Persist::save($field, $writer) };
    (@save $writer:ident, $field:ident, $wrapper:ident) => {
        $crate::persist::Persist::save(&$wrapper($field.clone()), $writer)
    };
    (@load $reader:ident, $node:ident, $field:ident) => { $reader.field($node, stringify!($field))? };
    (@load $reader:ident, $node:ident, $field:ident, $wrapper:ident) => {
        $reader.field::<$wrapper>($node, stringify!($field))?.0
    };
    (@mark object) => { const IS_OBJECT: bool = true; };
    ($(
        $(#[$mark:ident])? $type:ty {
            $($field:ident $(as $wrapper:ident)? $(if $check:expr)?),* $(,)?
        } $(except $(|$surroundings:ident|)? { $($derived:ident: $value:expr),* $(,)? })?;
    )*) => {$(
        impl $crate::persist::Persist for $type {
            $($crate::record!(@mark $mark);)?

            fn save(&self, writer: &mut $crate::persist::Writer) -> $crate::persist::Node {
                let Self { $($field,)* $($($derived: _,)*)? } = self;
                $crate::persist::fields([$((
                    stringify!($field),
                    $crate::record!(@save writer, $field $(, $wrapper)?),
                )),*])
            }

            fn load(
                node: &$crate::persist::Node,
                reader: &mut $crate::persist::Reader<'_>,
            ) -> $crate::persist::Loaded<Self> {
                $(let $field = $crate::record!(@load reader, node, $field $(, $wrapper)?);)*
                $($(let $surroundings = &*reader;)?)?
                let loaded = Self {
                    $($field,)*
                    $($($derived: $value,)*)?
                };
                #[allow(unused_variables)]
                let Self { $($field,)* .. } = &loaded;
                $($($crate::persist::ensure($check, stringify!($field))?;)?)*
                Ok(loaded)
            }
        }
    )*};
}

/// Saves an enum whose variants have named fields, as a map that has the variant under `is`.
#[macro_export]
macro_rules! variants {
    ($type:ty { $($variant:ident $key:literal { $($field:ident),* $(,)? })* }) => {
        impl $crate::persist::Persist for $type {
            fn save(&self, writer: &mut $crate::persist::Writer) -> $crate::persist::Node {
                match self {$(
                    Self::$variant { $($field),* } => $crate::persist::fields([
                        ("is", $key.into()),
                        $((stringify!($field), $crate::persist::Persist::save($field, writer)),)*
                    ]),
                )*}
            }

            fn load(
                node: &$crate::persist::Node,
                reader: &mut $crate::persist::Reader<'_>,
            ) -> $crate::persist::Loaded<Self> {
                match reader.field::<String>(node, "is")?.as_str() {
                    $($key => Ok(Self::$variant {
                        $($field: reader.field(node, stringify!($field))?),*
                    }),)*
                    _ => Err($crate::persist::SnapshotError::Invalid("is".into())),
                }
            }
        }
    };
}

/// Saves a type as another. The second closure gives `None` for a value that is not allowed.
#[macro_export]
macro_rules! persist_as {
    ($($type:ty as $saved:ty: |$this:ident| $save:expr, |$value:pat_param| $load:expr;)*) => {$(
        impl $crate::persist::Persist for $type {
            fn save(&self, writer: &mut $crate::persist::Writer) -> $crate::persist::Node {
                let $this = self;
                <$saved as $crate::persist::Persist>::save(&$save, writer)
            }

            fn load(
                node: &$crate::persist::Node,
                reader: &mut $crate::persist::Reader<'_>,
            ) -> $crate::persist::Loaded<Self> {
                let convert = |$value: $saved| -> Option<Self> { $load };
                let loaded = convert($crate::persist::Persist::load(node, reader)?);
                loaded.ok_or_else(|| $crate::persist::SnapshotError::Invalid("its value".into()))
            }
        }
    )*};
}
