//! Errors (3.1), the display (3.2), its strings (3.3), its configs (3.4), and functions' addresses
//! (3.10).

use khronos_egl::{self as egl, Error, Int};
use rigl_egl::{Config, require};
use rigl_front::Address;

use super::call::{Call, Outcome, TRUE};

/// Every native display is this one.
pub(super) const DISPLAY: u64 = 1;

impl Call<'_> {
    pub fn check_display(&self, display: u64) -> Outcome<()> {
        require(display == DISPLAY, Error::BadDisplay)?;
        require(self.objects.is_initialized, Error::NotInitialized)
    }

    pub fn get_error(&mut self, []: [u64; 0]) -> Outcome {
        Ok(self.objects.thread(self.thread).error as u64)
    }

    pub fn get_display(&mut self, [_native]: [u64; 1]) -> Outcome {
        Ok(DISPLAY)
    }

    pub fn initialize(&mut self, [display, major, minor]: [u64; 3]) -> Outcome {
        require(display == DISPLAY, Error::BadDisplay)?;
        self.write_int(major, 1)?;
        self.write_int(minor, 4)?;
        self.objects.is_initialized = true;
        Ok(TRUE)
    }

    /// What is current lives on until it is released.
    pub fn terminate(&mut self, [display]: [u64; 1]) -> Outcome {
        require(display == DISPLAY, Error::BadDisplay)?;
        self.objects.is_initialized = false;
        self.objects
            .contexts
            .values_mut()
            .for_each(|it| it.is_destroyed = true);
        self.objects
            .surfaces
            .values_mut()
            .for_each(|it| it.is_destroyed = true);
        Ok(TRUE)
    }

    pub fn query_string(&mut self, [display, name]: [u64; 2]) -> Outcome {
        self.check_display(display)?;
        let text = match name as Int {
            egl::VENDOR => c"rigl",
            egl::VERSION => c"1.4 rigl",
            egl::CLIENT_APIS => c"OpenGL OpenGL_ES",
            egl::EXTENSIONS => {
                c"EGL_KHR_create_context EGL_KHR_gl_colorspace EGL_KHR_surfaceless_context "
            }
            _ => return Err(Error::BadParameter),
        };
        if let Some(known) = self.objects.strings.get(&(name as Int)) {
            return Ok(known.0);
        }
        let address = self.memory.show(text).map_err(|_| Error::BadAlloc)?;
        // An address in the host would mean nothing to another process.
        if !self.memory.strings.is_empty() {
            self.objects.strings.insert(name as Int, address);
        }
        Ok(address.0)
    }

    pub fn get_proc_address(&mut self, [name]: [u64; 1]) -> Outcome {
        let name = self
            .memory
            .read_name(Address(name).into())
            .map_err(|_| Error::BadParameter)?;
        Ok(self.host.exports.get(&name).map_or(0, |it| it.0))
    }

    fn give_configs(&self, configs: &[Config], [array, room, count]: [u64; 3]) -> Outcome {
        require(count != 0, Error::BadParameter)?;
        if array == 0 {
            return self.write_int(count, configs.len() as Int);
        }
        let configs = &configs[..configs.len().min((room as Int).max(0) as usize)];
        self.write_handles(array, configs.iter().map(|it| it.id as u32))?;
        self.write_int(count, configs.len() as Int)
    }

    pub fn get_configs(&mut self, [display, array, room, count]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        self.give_configs(&self.host.configs.all, [array, room, count])
    }

    pub fn choose_config(
        &mut self,
        [display, attributes, array, room, count]: [u64; 5],
    ) -> Outcome {
        self.check_display(display)?;
        let pairs = self.read_attributes(attributes)?.into_iter();
        let chosen = self
            .host
            .configs
            .choose(pairs, |_| Err(Error::BadNativePixmap))?;
        self.give_configs(&chosen, [array, room, count])
    }

    pub fn get_config_attrib(&mut self, [display, config, name, value]: [u64; 4]) -> Outcome {
        self.check_display(display)?;
        let configs = &self.host.configs;
        let found = configs.attribute(configs.find(config)?, name as Int);
        self.write_int(value, found.ok_or(Error::BadAttribute)?)
    }
}
