//! Texture images that come from the framebuffer (3.8.2).

use rigl_hal::{Aspect, Rect};

use super::{
    ImageName,
    format::{Base, InternalFormat},
    levels::Level,
    specify::Interior,
};
use crate::{
    Context,
    error::{GlError, GlResult, require},
    framebuffer::{Area, Buffers},
    state::fragment_ops::Rectangle,
};

fn check_source(source: &Buffers, format: InternalFormat) -> GlResult {
    let is_indexed = matches!(format.base, Base::Index(_));
    require(
        !is_indexed,
        GlError::operation("the framebuffer holds no colour indices"),
    )?;
    source.require(format.aspects())
}

impl Context {
    pub(crate) fn copy_tex_image(
        &mut self,
        name: ImageName,
        internal_format: u32,
        area: Rectangle,
        border: i32,
    ) -> GlResult {
        let format = InternalFormat::from_gl(internal_format);
        let format = format.filter(|it| it.base != Base::Stencil && internal_format > 4);
        let format = format.ok_or(GlError::enumerant("no such internal format"))?;
        let size = [area.size[0] as i32, area.size[1] as i32, 1];
        let shape = self.level_shape(name.without_proxies()?, format, size, border)?;
        let Some(shape) = shape else { return Ok(()) };
        let source = self.read_source()?;
        check_source(&source, format)?;
        // Programs copy a whole frame in this way again and again.
        if self.existing_shape(name) != Ok(shape) {
            self.define_level(name, Some(Level::new(shape, Vec::new())));
        }
        self.copy_from(
            &source,
            name,
            shape.border.map(|border| -(border as i32)),
            area,
        )
    }

    pub(crate) fn copy_tex_sub_image(
        &mut self,
        name: ImageName,
        offset: [i32; 3],
        area: Rectangle,
    ) -> GlResult {
        let name = name.without_proxies()?;
        let source = self.read_source()?;
        self.copy_from(&source, name, offset, area)
    }

    fn copy_from(
        &mut self,
        source: &Buffers,
        name: ImageName,
        offset: [i32; 3],
        area: Rectangle,
    ) -> GlResult {
        let shape = self.existing_shape(name)?;
        let interior = shape.interior(offset, [area.size[0], area.size[1], 1])?;
        check_source(source, shape.format)?;
        let Some(Interior { skip, offset, size }) = interior else {
            return Ok(());
        };
        let start = [0, 1].map(|axis| area.offset[axis].saturating_add_unsigned(skip[axis]));
        let area = Rectangle {
            offset: start,
            size: [size[0], size[1]],
        };
        if let Some(rect) = area.within(source.size) {
            let [x, y] = area.offset_of(rect);
            let offset = [offset[0] + x, offset[1] + y, offset[2]];
            for &aspect in shape.format.aspects() {
                self.copy_aspect(
                    Area {
                        surface: source.surface(aspect)?,
                        rect,
                    },
                    name,
                    offset,
                    aspect,
                )?;
            }
        }
        self.texels_changed(name)
    }

    fn copy_aspect(
        &mut self,
        from: Area<'_>,
        name: ImageName,
        [x, y, z]: [u32; 3],
        aspect: Aspect,
    ) -> GlResult {
        let gpu = self.gpu()?;
        let (texture, transfer) = (self.texture_of(name.target), self.transfer());
        if transfer.keeps(aspect) && !self.existing_shape(name)?.format.has_cutouts() {
            let surface = &texture.surface(&gpu, name.level, name.target.face, z)?;
            let rect = Rect {
                offset: [x, y],
                size: from.rect.size,
            };
            self.copy_area(from, Area { surface, rect }, aspect)
        } else {
            let pixels = from.surface.read(&*gpu, from.rect, aspect)?;
            texture
                .contents
                .lock()
                .write(&gpu, name, [x, y, z], &pixels, &transfer)
        }
    }
}
