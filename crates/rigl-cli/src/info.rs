//! `rigl info`.

use std::{
    ffi::OsStr,
    io::{self, Write},
    sync::Arc,
};

use rigl_front::{Api, Settings};
use rigl_settings::Variables;
use rigl_vk::{Adapter, Options};

use crate::{error::Error, output};

const APIS: [(Api, &str); 3] = [
    (Api::Gl, "OpenGL"),
    (Api::Gles1, "OpenGL ES"),
    (Api::Gles2, "OpenGL ES"),
];

pub fn show(variables: &Variables, program: Option<&OsStr>) -> Result<(), Error> {
    let get = |variable: &str| variables.get(variable);
    let (settings, options) = (
        Settings::from_variables(&get)?,
        Options::from_variables(&get)?,
    );
    let adapters = rigl_vk::adapters()?;
    let vulkan = rigl_vk::Device::new(&options)?;
    let chosen = vulkan.adapter().clone();
    let device = rigl_front::Device::new(
        Arc::new(vulkan),
        Settings {
            dump: None,
            ..settings
        },
    );
    output::print(|out| {
        write_devices(out, &adapters, &chosen)?;
        program.map_or(Ok(()), |name| write_switches(out, name, variables))?;
        write_extensions(out, &device)
    })
}

fn write_switches(out: &mut dyn Write, program: &OsStr, variables: &Variables) -> io::Result<()> {
    if variables.choices().is_empty() {
        return writeln!(out, "\nNo switch applies to {}.", program.display());
    }
    writeln!(out, "\nSwitches for {}:", program.display())?;
    variables.choices().iter().try_for_each(|choice| {
        let (key, value, origin) = (choice.key(), choice.value.display(), &choice.origin);
        writeln!(out, "  {key} = {value}, from {origin}")
    })
}

fn write_devices(out: &mut dyn Write, adapters: &[Adapter], chosen: &Adapter) -> io::Result<()> {
    writeln!(out, "rigl {}\n\nVulkan devices:", env!("CARGO_PKG_VERSION"))?;
    for adapter @ Adapter {
        index,
        name,
        kind,
        unusable,
        ..
    } in adapters
    {
        let verdict = match unusable {
            Some(reason) => format!(", unusable: {reason}"),
            None if adapter == chosen => ", chosen".to_owned(),
            None => String::new(),
        };
        writeln!(out, "  {index}: {name}, {kind}{verdict}")?;
    }
    #[cfg(unix)]
    match crate::linux::driver::serves_32_bits() {
        true => writeln!(out, "\nThe driver for 32-bit programs is installed."),
        false => writeln!(
            out,
            "\nThere is no driver for 32-bit programs. {}",
            crate::error::HOW_TO_GET_32_BIT
        ),
    }?;
    Ok(())
}

fn write_extensions(out: &mut dyn Write, device: &rigl_front::Device) -> io::Result<()> {
    for (api, name) in APIS {
        let Some((major, minor)) = api.version() else {
            continue;
        };
        writeln!(
            out,
            "\n{name} {major}.{minor}, with {} extensions:",
            device.extensions(api).count()
        )?;
        device
            .extensions(api)
            .try_for_each(|extension| writeln!(out, "  {extension}"))?;
    }
    Ok(())
}
