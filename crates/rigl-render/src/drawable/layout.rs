//! Where a picture of a fixed size goes in a window.

/// A turn of the picture, clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rotation {
    /// As the guest drew it.
    #[default]
    None,
    /// Its top is at the window's right.
    Quarter,
    /// It is upside down.
    Half,
    /// Its top is at the window's left.
    ThreeQuarters,
}

/// How a picture's size follows its window's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fit {
    /// It covers the window, whatever its shape.
    #[default]
    Stretch,
    /// It keeps its shape, and is as large as fits, between black bars.
    Letterbox,
    /// As `Letterbox`, but each of the guest's pixels covers a whole number of the window's. In a
    /// window that is too small for that, it is `Letterbox`.
    WholeNumber,
}

/// How a picture's texels are spread over a window's pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ScalingFilter {
    /// Neighbours are blended.
    #[default]
    Linear,
    /// Each pixel takes one texel.
    Nearest,
}

/// How a picture is shown in a window. The default stretches it, unturned and filtered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct Layout {
    pub(super) rotation: Rotation,
    fit: Fit,
    pub(super) filter: ScalingFilter,
}

impl Layout {
    /// Turns the picture.
    pub fn rotation(self, rotation: Rotation) -> Self {
        Self { rotation, ..self }
    }

    /// Chooses its size.
    pub fn fit(self, fit: Fit) -> Self {
        Self { fit, ..self }
    }

    /// Chooses its filter.
    pub fn filter(self, filter: ScalingFilter) -> Self {
        Self { filter, ..self }
    }

    pub(super) fn is_sideways(self) -> bool {
        matches!(self.rotation, Rotation::Quarter | Rotation::ThreeQuarters)
    }

    pub(super) fn turned(self, [width, height]: [u32; 2]) -> [u32; 2] {
        match self.is_sideways() {
            true => [height, width],
            false => [width, height],
        }
    }

    /// The left, top, width and height that a picture has in a window.
    pub fn place(self, picture: [u32; 2], window: [u32; 2]) -> [u32; 4] {
        let picture = self.turned(picture).map(|side| f64::from(side.max(1)));
        let [across, down] = [0, 1].map(|axis| f64::from(window[axis]) / picture[axis]);
        let largest = across.min(down);
        let zoom = match self.fit {
            Fit::Stretch => [across, down],
            Fit::WholeNumber if largest >= 1.0 => [largest.floor(); 2],
            Fit::WholeNumber | Fit::Letterbox => [largest; 2],
        };
        let side = |axis: usize| {
            ((picture[axis] * zoom[axis]).round() as u32)
                .max(1)
                .min(window[axis])
        };
        let [width, height] = [0, 1].map(side);
        [
            (window[0] - width) / 2,
            (window[1] - height) / 2,
            width,
            height,
        ]
    }

    /// The point of the picture that shows at a point of the window, or `None` on a bar. Both count
    /// from the top left, and a pixel's centre is at a half.
    pub fn guest_point(
        self,
        picture: [u32; 2],
        window: [u32; 2],
        [x, y]: [f32; 2],
    ) -> Option<[f32; 2]> {
        let [left, top, width, height] = self.place(picture, window).map(|it| it as f32);
        let [across, down] = [(x - left) / width, (y - top) / height];
        let shares = match self.rotation {
            Rotation::None => [across, down],
            Rotation::Quarter => [down, 1.0 - across],
            Rotation::Half => [1.0 - across, 1.0 - down],
            Rotation::ThreeQuarters => [1.0 - down, across],
        };
        let is_inside = [across, down].iter().all(|it| (0.0..1.0).contains(it));
        // A turn puts the near edge on the far one, which is outside the last pixel.
        let point = |axis: usize| {
            let side = picture[axis] as f32;
            (shares[axis] * side).min(side.next_down())
        };
        is_inside.then(|| [0, 1].map(point))
    }
}
