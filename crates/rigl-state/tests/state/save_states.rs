//! Saving and loading a state that has nothing on a device.

use std::sync::Arc;

use rigl_state::{
    error::GlResult,
    gl,
    opaque::Opaque,
    persist::{
        DeviceContents, Loaded, Persist, Reader, RenderbufferContents, Writer, fields, list,
        member, unwrap, wrap,
    },
    pixel::ImageInfo,
    shared::SharedObjects,
    state::State,
    texture::LevelTexels,
};

use crate::harness::{get, new_state, scalar};

struct NoDevice;

impl DeviceContents for NoDevice {
    fn texture_image(&self, _: &Opaque, _: u32, _: u32) -> GlResult<LevelTexels> {
        unreachable!("the state has no texture image")
    }

    fn renderbuffer_contents(
        &self,
        _: &Opaque,
        _: rigl_state::persist::Pictures,
    ) -> GlResult<RenderbufferContents> {
        unreachable!("the state has no renderbuffer")
    }

    fn restore_renderbuffer(&self, _: ImageInfo, _: RenderbufferContents) -> Loaded<Opaque> {
        unreachable!("the state has no renderbuffer")
    }

    fn counted(&self, _: &Opaque) -> GlResult<u64> {
        unreachable!("the state has no query")
    }
}

fn saved_and_loaded(state: &State) -> Loaded<State> {
    let mut writer = Writer::new(Arc::new(NoDevice));
    let bytes = wrap(&fields([
        ("shared", SharedObjects::save(&state.shared, &mut writer)),
        ("state", state.save(&mut writer)),
        ("objects", writer.finish()?),
    ]))?;

    let root = unwrap(&bytes)?;
    let objects = list(member(&root, "objects")?)?;
    let mut reader = Reader::new(
        Arc::clone(&state.implementation),
        Arc::new(NoDevice),
        objects,
    );
    SharedObjects::restore(member(&root, "shared")?, &mut reader)?;
    reader.provide(state.api);
    reader.field(&root, "state")
}

#[test]
fn values_and_stacks_come_back() {
    let mut state = new_state();
    state.fog.set(gl::FOG_END, scalar(5.0)).unwrap();
    state.push_attrib(gl::FOG_BIT).unwrap();
    state.fog.set(gl::FOG_END, scalar(7.0)).unwrap();

    let mut loaded = saved_and_loaded(&state).unwrap();
    assert_eq!(get(&loaded, gl::FOG_END), 7.0);
    loaded.pop_attrib().unwrap();
    assert_eq!(get(&loaded, gl::FOG_END), 5.0);
}

#[test]
fn a_value_that_no_command_would_take_is_refused_by_its_name() {
    let mut state = new_state();
    state.fog.density = -1.0;
    let error = saved_and_loaded(&state).err().unwrap().to_string();
    assert!(error.ends_with("state: fog: density"), "{error}");
}
