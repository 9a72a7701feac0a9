//! A context with a guest's memory of any kind, which checks after itself.

use std::{
    ops::{Deref, DerefMut, Range},
    sync::{Arc, Mutex, MutexGuard},
};

use bytemuck::Pod;
use rigl::{
    Address, Api, Context, ContextOptions, Device, DeviceOptions, Heap, Input, Memory, Surface,
    SurfaceFormat, Unmapped, VertexInput, VertexSlice, gl,
};

pub type Rgba = [u8; 4];

/// The surface's width and height.
pub const SIZE: i32 = 16;
pub const CLEAR: Rgba = [0; 4];
pub const WHITE: Rgba = [255; 4];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub pointer_bytes: usize,
    pub is_big_endian: bool,
}

pub const NARROW: Kind = Kind {
    pointer_bytes: 4,
    is_big_endian: false,
};
pub const KINDS: [Kind; 4] = [
    NARROW,
    Kind {
        pointer_bytes: 4,
        is_big_endian: true,
    },
    Kind {
        pointer_bytes: 8,
        is_big_endian: false,
    },
    Kind {
        pointer_bytes: 8,
        is_big_endian: true,
    },
];

#[derive(Default)]
pub struct Pages {
    bytes: Vec<u8>,
    pub holes: Vec<Range<u64>>,
    /// What has been read with success.
    pub reads: Vec<Range<u64>>,
    pub allocations: Vec<Address>,
}

#[derive(Clone)]
pub struct Ram {
    pub kind: Kind,
    pages: Arc<Mutex<Pages>>,
}

impl Ram {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            pages: Arc::default(),
        }
    }

    pub fn pages(&self) -> MutexGuard<'_, Pages> {
        self.pages.lock().unwrap()
    }

    /// Addresses have their top bit set, and a wide one does not fit 32 bits.
    fn base(&self) -> u64 {
        1 << (8 * self.kind.pointer_bytes - 1)
    }

    /// The values as the guest stores them.
    pub fn bytes_of<T: Pod>(&self, values: &[T]) -> Vec<u8> {
        let mut bytes = bytemuck::cast_slice(values).to_vec();
        if self.kind.is_big_endian != cfg!(target_endian = "big") {
            bytes.chunks_mut(size_of::<T>()).for_each(<[u8]>::reverse);
        }
        bytes
    }

    pub fn put<T: Pod>(&self, values: &[T]) -> Address {
        let bytes = &mut self.pages().bytes;
        let start = bytes.len().next_multiple_of(8);
        bytes.resize(start, 0);
        bytes.extend(self.bytes_of(values));
        Address(self.base() + start as u64)
    }

    pub fn put_pointers(&self, pointers: &[Address]) -> Address {
        let narrow: Vec<_> = pointers.iter().map(|pointer| pointer.0 as u32).collect();
        if self.kind.pointer_bytes == 4 {
            self.put(&narrow)
        } else {
            self.put(pointers)
        }
    }

    pub fn get<T: Pod>(&self, address: Address, count: usize) -> Vec<T> {
        let mut values = vec![T::zeroed(); count];
        self.read(address, bytemuck::cast_slice_mut(&mut values))
            .unwrap();
        bytemuck::pod_collect_to_vec(&self.bytes_of(&values))
    }

    fn visit(
        &self,
        at: Address,
        length: usize,
        visit: impl FnOnce(&mut [u8]),
    ) -> Result<(), Unmapped> {
        let (mut pages, end) = (self.pages(), at.0 + length as u64);
        if pages
            .holes
            .iter()
            .any(|hole| hole.start < end && at.0 < hole.end)
        {
            return Err(Unmapped);
        }
        let start = at.0.checked_sub(self.base()).ok_or(Unmapped)? as usize;
        pages
            .bytes
            .get_mut(start..)
            .and_then(|it| it.get_mut(..length))
            .map(visit)
            .ok_or(Unmapped)
    }
}

impl Memory for Ram {
    fn read(&self, address: Address, bytes: &mut [u8]) -> Result<(), Unmapped> {
        self.visit(address, bytes.len(), |range| bytes.copy_from_slice(range))?;
        self.pages()
            .reads
            .push(address.0..address.0 + bytes.len() as u64);
        Ok(())
    }

    fn write(&self, address: Address, bytes: &[u8]) -> Result<(), Unmapped> {
        self.visit(address, bytes.len(), |range| range.copy_from_slice(bytes))
    }

    fn pointer_bytes(&self) -> usize {
        self.kind.pointer_bytes
    }

    fn is_big_endian(&self) -> bool {
        self.kind.is_big_endian
    }

    fn heap(&self) -> Option<&dyn Heap> {
        Some(self)
    }
}

impl Heap for Ram {
    fn allocate(&self, length: usize) -> Option<Address> {
        let address = self.put(&vec![0xEE_u8; length]);
        self.pages().allocations.push(address);
        Some(address)
    }

    fn free(&self, address: Address) {
        let allocations = &mut self.pages().allocations;
        allocations.remove(allocations.iter().position(|&it| it == address).unwrap());
    }
}

/// Wine offers programs no layers, so `cargo xtask wine` loads the layer on the Linux side.
pub const HAS_LAYERS: bool = !cfg!(windows);

pub fn device(scale: u32) -> Device {
    device_with(|options| options.scale(scale))
}

pub fn device_with(change: impl FnOnce(DeviceOptions) -> DeviceOptions) -> Device {
    let options = DeviceOptions::from_env().unwrap().validate(HAS_LAYERS);
    Device::new(&change(options)).unwrap_or_else(|error| panic!("{error}"))
}

/// When dropped, it asserts that no GL error is pending and that the validation layer is silent.
pub struct Machine {
    pub context: Context,
    pub device: Device,
    pub ram: Ram,
}

impl Machine {
    pub fn new(api: Api, kind: Kind) -> Self {
        Self::on(&device(1), api, kind, SurfaceFormat::default())
    }

    pub fn on(device: &Device, api: Api, kind: Kind, format: SurfaceFormat) -> Self {
        let (ram, surface) = (
            Ram::new(kind),
            Surface::offscreen(device, format, [SIZE as u32; 2]),
        );
        let options = ContextOptions::default().api(api).memory(ram.clone());
        let mut context = Context::new(device, options).unwrap();
        context.set_surface(Some(&surface.unwrap())).unwrap();
        Self {
            context,
            device: device.clone(),
            ram,
        }
    }

    /// What the guest reads, from the bottom row.
    pub fn pixels(&mut self) -> Vec<Rgba> {
        let mut pixels = vec![CLEAR; (SIZE * SIZE) as usize];
        let bytes: &mut [u8] = bytemuck::cast_slice_mut(&mut pixels);
        self.read_pixels(0, 0, SIZE, SIZE, gl::RGBA, gl::UNSIGNED_BYTE, bytes);
        pixels
    }

    /// Defines level 0 of a target as RGBA. With no texels it has no data.
    pub fn define(&mut self, target: u32, [width, height]: [i32; 2], texels: &[Rgba]) {
        let (format, kind) = (gl::RGBA, gl::UNSIGNED_BYTE);
        let data = match texels {
            [] => Address::NULL.into(),
            _ => Input::from(texels.as_flattened()),
        };
        self.tex_image_2d(
            target,
            0,
            format as i32,
            width,
            height,
            0,
            format,
            kind,
            data,
        );
    }

    /// Binds a texture, and has it give the nearest texel of its level 0.
    pub fn bind_unfiltered(&mut self, target: u32, name: u32) {
        self.bind_texture(target, name);
        for filter in [gl::TEXTURE_MIN_FILTER, gl::TEXTURE_MAG_FILTER] {
            self.tex_parameteri(target, filter, gl::NEAREST as i32);
        }
    }

    /// Covers the viewport with the bound texture. Its coordinates go from 0 to `end`.
    pub fn show_texture(&mut self, target: u32, end: f32) {
        let corners = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0_f32]];
        let positions = corners.map(|it| it.map(|it| 2.0 * it - 1.0));
        let coordinates = corners.map(|it| it.map(|it| it * end));
        let slices = [
            VertexSlice::floats(VertexInput::Position, &positions),
            VertexSlice::floats(VertexInput::TexCoord(0), &coordinates),
        ];
        self.enable(target);
        self.draw_slices(gl::TRIANGLE_STRIP, &slices, None);
        self.disable(target);
    }

    /// What the guest reads of a level that has so many texels.
    pub fn texels(&mut self, target: u32, level: i32, count: usize) -> Vec<Rgba> {
        let mut texels = vec![[9; 4]; count];
        self.get_tex_image(
            target,
            level,
            gl::RGBA,
            gl::UNSIGNED_BYTE,
            texels.as_flattened_mut(),
        );
        texels
    }

    /// Asserts that all pixels have one colour, and clears them.
    #[track_caller]
    pub fn is_filled_with(&mut self, color: Rgba) {
        assert_eq!(
            self.pixels(),
            [color; (SIZE * SIZE) as usize],
            "{:?}",
            self.ram.kind
        );
        self.clear(gl::COLOR_BUFFER_BIT);
    }
}

impl Deref for Machine {
    type Target = Context;

    fn deref(&self) -> &Context {
        &self.context
    }
}

impl DerefMut for Machine {
    fn deref_mut(&mut self) -> &mut Context {
        &mut self.context
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.finish();
            assert_eq!(self.get_error(), gl::NO_ERROR, "a GL error went unnoticed");
            assert_eq!(self.device.validation_messages(), [""; 0]);
        }
    }
}

/// Opaque colours that are all different.
pub fn pattern(count: usize) -> Vec<Rgba> {
    Vec::from_iter((0..count).map(|it| [it as u8, (it >> 8) as u8, (it * 37) as u8, 255]))
}
