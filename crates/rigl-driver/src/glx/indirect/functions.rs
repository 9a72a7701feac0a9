//! GL's functions, each of which hands its arguments to the current context's encoder.

use std::{
    collections::HashMap,
    ptr,
    sync::{LazyLock, OnceLock},
};

use rigl_front::{
    Address, DebugProc, Fixed, GlString, c_parameter,
    c_types::{Parameter, Return},
};
use rigl_wire::Route;

use super::contexts::with_encoder;
use crate::ffi::Function;

/// An argument as a call by name takes it.
trait IntoWord {
    fn into_word(self) -> u64;
}

/// A result from the word that a call by name gives.
trait FromWord: Return {
    fn from_word(word: u64) -> Self::C;
}

macro_rules! words {
    (into: $(|$value:pat_param| $($type:ty),+ => $word:expr;)* from: $(|$result:pat_param| $($to:ty),+ => $c:expr;)*) => {
        $($(impl IntoWord for $type {
            fn into_word(self) -> u64 {
                let $value = self;
                $word
            }
        })+)*
        $($(impl FromWord for $to {
            fn from_word($result: u64) -> Self::C {
                $c
            }
        })+)*
    };
}

words! {
    into:
    |number| i8, u8, i16, u16, i32, u32, isize => number as u64;
    |number| u64 => number;
    |number| f32 => number.to_bits().into();
    |number| f64 => number.to_bits();
    |Fixed(bits)| Fixed => bits as u64;
    |Address(address)| Address => address;
    |_| DebugProc => 0;
    from:
    |_| () => {};
    |word| u8, i32, u32 => word as _;
    |word| Address => Address(word).into_c();
    |word| GlString => ptr::with_exposed_provenance(word as usize);
}

#[inline(never)]
fn call(route: &OnceLock<Route>, names: &[&'static str], words: &[u64]) -> u64 {
    with_encoder(|encoder| encoder.call(route.get_or_init(|| Route::of(names)), words)).unwrap_or(0)
}

macro_rules! c_functions {
    ($(
        $c_name:tt [$($alias:literal)*]
        fn $name:ident($($parameter:ident: $kind:ident($type:ty) $([$length:literal])?,)*) -> $result:ty;
    )*) => {
        $(extern "C" fn $name(
            $($parameter: <c_parameter!($kind $type) as Parameter>::C),*
        ) -> <$result as Return>::C {
            static ROUTE: OnceLock<Route> = OnceLock::new();
            let words = [$(<c_parameter!($kind $type)>::from_c($parameter).into_word()),*];
            <$result>::from_word(call(&ROUTE, &[$c_name, $($alias),*], &words))
        })*

        static ADDRESSES: LazyLock<HashMap<&str, usize>> = LazyLock::new(|| {
            crate::gl::by_name(vec![$((&[$c_name, $($alias),*], $name as Function)),*])
        });
    };
}

rigl_front::for_each_entry_point!(c_functions);

pub fn named(name: &str) -> Function {
    crate::gl::find(&ADDRESSES, name)
}
