//! The GL implementations that are compared.

use std::{ffi::OsStr, path::Path, process::Command};

use crate::process::{Error, command};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Driver {
    Rigl,
    Zink,
    Llvmpipe,
    /// Whatever GL the environment gives a program.
    Native,
}

impl Driver {
    /// These are compared on the system's GPU.
    pub const ON_A_CARD: [Self; 3] = [Self::Rigl, Self::Zink, Self::Native];

    /// These are compared on the CPU.
    pub const ALL: [Self; 3] = [Self::Rigl, Self::Zink, Self::Llvmpipe];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rigl => "rigl",
            Self::Zink => "Zink",
            Self::Llvmpipe => "llvmpipe",
            Self::Native => "native",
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

    /// A command that runs `program` on this driver, on the device that it chooses itself.
    pub fn command_on_card(self, rigl: &Path, program: impl AsRef<OsStr>) -> Command {
        if self == Self::Rigl {
            let mut run = command(rigl);
            run.args(["run", "--"]).arg(program);
            return run;
        }
        let mut run = command(program);
        if self == Self::Zink {
            run.env("MESA_LOADER_DRIVER_OVERRIDE", "zink");
        }
        run
    }

    /// libglvnd and Mesa both fall back to another driver in silence.
    pub fn check_renderer(self, renderer: &str) -> Result<(), Error> {
        let is_of = |driver: Self| {
            renderer
                .to_lowercase()
                .starts_with(&driver.name().to_lowercase())
        };
        if is_of(self) || (self == Self::Native && !Self::ALL.into_iter().any(is_of)) {
            return Ok(());
        }
        Err(Error::Check(format!(
            "asked for {}, but the renderer is `{renderer}`",
            self.name()
        )))
    }
}
