//! Encodes S3TC blocks, fast enough for programs that have the driver compress all their textures.
//!
//! A block's colours lie on a line between two ends. The line starts as the direction in which the
//! texels vary most. Each texel then takes the nearest point, and the ends move once to where the
//! squared error of those points is least.

use glam::{Mat3A, Vec3A};

/// The RGBA texels of a block, row by row.
pub type Texels = [[u8; 4]; 16];

/// The largest value of each channel of an end.
const RGB565: Vec3A = Vec3A::new(31.0, 63.0, 31.0);

/// DXT1 makes a texel transparent if its alpha is less.
pub const LEAST_OPAQUE_ALPHA: u8 = 128;

/// An end as a block holds it, and as the colour that this decodes to.
#[derive(Clone, Copy)]
struct End {
    packed: u16,
    color: Vec3A,
}

impl End {
    fn nearest(color: Vec3A) -> Self {
        let scaled = (color * (RGB565 / 255.0)).clamp(Vec3A::ZERO, RGB565) + 0.5;
        let [red, green, blue] = scaled.to_array().map(|it| it as u16);
        let widened = [
            red << 3 | red >> 2,
            green << 2 | green >> 4,
            blue << 3 | blue >> 2,
        ];
        Self {
            packed: red << 11 | green << 5 | blue,
            color: widened.map(f32::from).into(),
        }
    }
}

/// The points that colours have taken on a line, which has `steps` from its first end to the other.
struct Fit {
    ends: [End; 2],
    points: [u8; 16],
    error: f32,
}

impl Fit {
    fn new(colors: &[Vec3A], ends: [Vec3A; 2], steps: f32) -> Self {
        let ends = ends.map(End::nearest);
        let step = (ends[1].color - ends[0].color) / steps;
        let projector = step / step.length_squared().max(f32::MIN_POSITIVE);
        let mut points = [0; 16];
        let mut error = 0.0;
        for (point, &color) in points.iter_mut().zip(colors) {
            let offset = color - ends[0].color;
            *point = (offset.dot(projector).clamp(0.0, steps) + 0.5) as u8;
            error += (offset - step * f32::from(*point)).length_squared();
        }
        Self {
            ends,
            points,
            error,
        }
    }

    /// The ends that suit these points best, unless all colours have the same point.
    fn least_squares_ends(&self, colors: &[Vec3A], steps: f32) -> Option<[Vec3A; 2]> {
        let (mut near_squared, mut far_squared, mut mixed) = (0.0, 0.0, 0.0);
        let (mut near_sum, mut far_sum) = (Vec3A::ZERO, Vec3A::ZERO);
        for (&point, &color) in self.points.iter().zip(colors) {
            let far = f32::from(point) * steps.recip();
            let near = 1.0 - far;
            near_squared += near * near;
            far_squared += far * far;
            mixed += near * far;
            near_sum += color * near;
            far_sum += color * far;
        }
        let determinant = near_squared * far_squared - mixed * mixed;
        (determinant > 0.01).then(|| {
            [
                (near_sum * far_squared - far_sum * mixed) / determinant,
                (far_sum * near_squared - near_sum * mixed) / determinant,
            ]
        })
    }
}

/// The ends of the colours' extent along the direction in which they vary most.
fn principal_ends(colors: &[Vec3A]) -> [Vec3A; 2] {
    let mean = colors.iter().sum::<Vec3A>() / colors.len().max(1) as f32;
    let mut covariance = Mat3A::ZERO;
    for offset in colors.iter().map(|&color| color - mean) {
        covariance += Mat3A::from_cols(offset * offset.x, offset * offset.y, offset * offset.z);
    }
    // Multiplying by the covariance turns a vector towards that direction.
    let variances = Vec3A::new(
        covariance.x_axis.x,
        covariance.y_axis.y,
        covariance.z_axis.z,
    );
    let start = covariance.col(variances.max_position()).normalize_or_zero();
    let axis = (covariance * (covariance * start)).normalize_or_zero();
    let distances = colors.iter().map(|&color| (color - mean).dot(axis));
    let (low, high) = distances.fold((0.0_f32, 0.0_f32), |(low, high), it| {
        (low.min(it), high.max(it))
    });
    [mean + axis * low, mean + axis * high]
}

/// The colour half of any block. With `has_cutouts`, texels of low alpha become transparent.
pub fn color_block(texels: &Texels, has_cutouts: bool) -> [u8; 8] {
    let is_opaque = |texel: &[u8; 4]| !has_cutouts || texel[3] >= LEAST_OPAQUE_ALPHA;
    let colors: arrayvec::ArrayVec<Vec3A, 16> = (texels.iter().filter(|it| is_opaque(it)))
        .map(|&[red, green, blue, _]| [red, green, blue].map(f32::from).into())
        .collect();
    // The codes of the line's points, in order. Transparency takes the place of one.
    let codes: &[u32] = if colors.is_full() {
        &[0, 2, 3, 1]
    } else {
        &[0, 2, 1]
    };
    let last = codes.len() - 1;
    let steps = last as f32;

    let first_fit = Fit::new(&colors, principal_ends(&colors), steps);
    let refined = first_fit.least_squares_ends(&colors, steps);
    let refined = refined.map(|ends| Fit::new(&colors, ends, steps));
    let fit = refined
        .filter(|it| it.error < first_fit.error)
        .unwrap_or(first_fit);

    // The order of the ends tells the decoder how many points there are. Between equal ends, all
    // colours have taken the first point.
    let [first, second] = fit.ends.map(|end| end.packed);
    let is_reversed = if colors.is_full() {
        first < second
    } else {
        first > second
    };
    let mut points = fit.points.into_iter().map(usize::from);
    let mut indices = 0;
    for (place, texel) in texels.iter().enumerate() {
        let point = is_opaque(texel).then(|| points.next()).flatten();
        let code = point.map_or(3, |it| codes[if is_reversed { last - it } else { it }]);
        indices |= code << (2 * place);
    }
    let [first, second] = if is_reversed {
        [second, first]
    } else {
        [first, second]
    };
    (u64::from(first) | u64::from(second) << 16 | u64::from(indices) << 32).to_le_bytes()
}

/// DXT3's alpha: four bits for each texel.
pub fn explicit_alpha_block(texels: &Texels) -> [u8; 8] {
    let alphas = texels.iter().map(|texel| (u64::from(texel[3]) + 8) / 17);
    alphas
        .rfold(0, |bits, alpha| bits << 4 | alpha)
        .to_le_bytes()
}

/// DXT5's alpha, which is a channel of RGTC.
pub fn interpolated_alpha_block(texels: &Texels) -> [u8; 8] {
    super::rgtc::encode_channel(&texels.map(|texel| f32::from(texel[3]) / 255.0), false)
}
