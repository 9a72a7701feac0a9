//! The GL implementations that are compared.

use std::{ffi::OsStr, path::Path, process::Command};

use crate::process::{Error, command};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    Rigl,
    Zink,
    Llvmpipe,
}

impl Driver {
    pub const ALL: [Self; 3] = [Self::Rigl, Self::Zink, Self::Llvmpipe];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rigl => "rigl",
            Self::Zink => "Zink",
            Self::Llvmpipe => "llvmpipe",
        }
    }

    /// A command that runs `program` on this driver. Both layers get lavapipe as their device.
    pub fn command(self, rigl: &Path, program: impl AsRef<OsStr>) -> Command {
        if self == Self::Rigl {
            let mut run = command(rigl);
            run.env("RIGL_DEVICE", "llvmpipe")
                .args(["run", "--"])
                .arg(program);
            return run;
        }
        let mut run = command(program);
        run.env("LIBGL_ALWAYS_SOFTWARE", "1")
            .env("GALLIUM_DRIVER", self.name().to_lowercase());
        run
    }

    /// libglvnd and Mesa both fall back to another driver in silence.
    pub fn check_renderer(self, renderer: &str) -> Result<(), Error> {
        if renderer
            .to_lowercase()
            .starts_with(&self.name().to_lowercase())
        {
            return Ok(());
        }
        Err(Error::Check(format!(
            "asked for {}, but the renderer is `{renderer}`",
            self.name()
        )))
    }
}
