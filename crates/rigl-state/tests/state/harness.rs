//! A state for a device that does not exist.

use std::sync::Arc;

use rigl_hal::Capabilities;
use rigl_state::{
    api::Api,
    implementation::Implementation,
    memory::{AddressSpace, NoMemory},
    params::Params,
    settings::Settings,
    state::State,
};

pub fn new_state() -> State {
    let implementation = Implementation::new(Capabilities::least("no device"), Settings::default());
    State::new(Api::Gl, Arc::new(implementation), Arc::default(), false)
}

pub fn no_memory() -> AddressSpace {
    AddressSpace::new(Box::new(NoMemory))
}

/// The argument of a command such as `glFogf`.
pub fn scalar(value: f32) -> Params {
    no_memory().read_params(0, value).unwrap()
}

/// `glGetFloatv` of a name that has one value.
pub fn get(state: &State, pname: u32) -> f32 {
    let mut result = [f32::NAN];
    let value = state.get(pname).unwrap();
    no_memory()
        .write_value::<f32>((&mut result).into(), value)
        .unwrap();
    result[0]
}
