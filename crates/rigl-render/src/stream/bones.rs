//! Bones as the shader reads them. Work is done once for each bone that changes, and inverse
//! transposes only while something reads the normal.

use glam::{Mat4, Vec3, Vec3A, Vec3Swizzles, Vec4};
use rigl_hal::{UniformBlock, Version};
use rigl_shader::{BoneSource, SkinnedNormals, uniforms::Rows3};
use rigl_state::{limits::MAX_PALETTE_MATRICES, settings::Normals};

/// The inverse transpose of a matrix's upper 3×3, rescaled if asked (2.11.3).
///
/// A singular matrix has no inverse, but its cofactors still give the flattened shape's normal.
#[inline]
pub fn normal_matrix(matrix: &Rows3, rescale: bool) -> Rows3 {
    let [x, y, z] = matrix.0.map(Vec3A::from_vec4);
    let cofactors = [y.cross(z), z.cross(x), x.cross(y)];
    let volume = x.dot(cofactors[0]);
    let largest = cofactors[0]
        .abs()
        .max(cofactors[1].abs())
        .max(cofactors[2].abs())
        .max_element();
    let mut scale = if volume.abs() > 1e-15 * largest.max(1e-20) {
        volume.recip()
    } else {
        1.0
    };
    if rescale {
        let third_row = Vec3::from(cofactors.map(|row| row.z * scale));
        scale *= if third_row.length_squared() >= 1e-30 {
            third_row.length_recip()
        } else {
            1.0
        };
    }
    Rows3(cofactors.map(|row| (row * scale).extend(0.0)))
}

/// Whether the upper 3×3 is its own inverse transpose, to well within a level of colour.
#[inline]
fn is_rigid(matrix: &Mat4) -> bool {
    // Lane i works on row i, so no sum has to cross lanes.
    let [x, y, z] = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(Vec3A::from_vec4);
    let lengths = x * x + y * y + z * z - 1.0;
    let angles = x * x.yzx() + y * y.yzx() + z * z.yzx();
    lengths
        .abs()
        .max(angles.abs())
        .cmplt(Vec3A::splat(2e-4))
        .all()
}

bitflags::bitflags! {
    /// The identity has none of these.
    #[derive(Clone, Copy, Default)]
    struct Flags: u8 {
        const PROJECTIVE = 1;
        const NOT_RIGID = 2;
        const LACKS_NORMALS = 4;
    }
}

/// The entries up to the last that was ever set, and one identity that stands for all after it.
pub struct Bones {
    rows: Vec<Rows3>,
    bottom_rows: Vec<Vec4>,
    normals: Vec<Rows3>,
    flags: Vec<Flags>,
    /// The union of the flags, as of the last change.
    of_any: Flags,
    /// Whether the inverse transposes include `RESCALE_NORMAL`'s factor.
    pub rescaled: bool,
    version: Version,
}

impl Default for Bones {
    fn default() -> Self {
        let (rows, bottom_rows, normals, flags) = Default::default();
        let mut bones = Self {
            rows,
            bottom_rows,
            normals,
            flags,
            of_any: Flags::empty(),
            rescaled: false,
            version: Version::fresh(),
        };
        bones.grow(1);
        bones
    }
}

impl Bones {
    fn grow(&mut self, length: usize) {
        self.rows.resize(length, Mat4::IDENTITY.into());
        self.bottom_rows.resize(length, Vec4::W);
        self.normals.resize(length, Mat4::IDENTITY.into());
        self.flags.resize(length, Flags::default());
    }

    #[inline]
    pub fn set(&mut self, index: usize, matrix: &Mat4) {
        if index + 2 > self.rows.len() {
            self.grow(MAX_PALETTE_MATRICES.min(index + 2));
        }
        let rows = matrix.transpose();
        self.rows[index] = Rows3([rows.x_axis, rows.y_axis, rows.z_axis]);
        self.bottom_rows[index] = rows.w_axis;
        let mut flags = Flags::LACKS_NORMALS;
        flags.set(Flags::PROJECTIVE, rows.w_axis != Vec4::W);
        flags.set(Flags::NOT_RIGID, !is_rigid(matrix));
        self.flags[index] = flags;
    }

    fn update_normals(&mut self) {
        for ((flags, rows), normals) in self.flags.iter_mut().zip(&self.rows).zip(&mut self.normals)
        {
            if flags.contains(Flags::LACKS_NORMALS) {
                flags.remove(Flags::LACKS_NORMALS);
                *normals = if flags.contains(Flags::NOT_RIGID) {
                    normal_matrix(rows, self.rescaled)
                } else {
                    *rows
                };
            }
        }
    }

    /// Comes after some bones have been set. Returns whether [`Self::prepare`] has to come again.
    #[inline]
    pub fn finish_changes(&mut self) -> bool {
        self.version = Version::fresh();
        let any = self.flags.iter().fold(0, |any, flags| any | flags.bits());
        let earlier = std::mem::replace(&mut self.of_any, Flags::from_bits_retain(any));
        self.of_any.contains(Flags::NOT_RIGID) || earlier.bits() != any
    }

    /// Finds what the shader key depends on, and computes the inverse transposes if a shader will
    /// read them. `normals` is `None` if nothing reads the normal.
    pub fn prepare(&mut self, normals: Option<Normals>, rescale: bool) -> BoneShapes {
        let normals = match normals {
            None => SkinnedNormals::Rigid,
            Some(Normals::Exact) => SkinnedNormals::Exact { rescale },
            Some(Normals::Blended) if !self.of_any.contains(Flags::NOT_RIGID) => {
                SkinnedNormals::Rigid
            }
            Some(Normals::Blended) => SkinnedNormals::Blended,
        };
        if std::mem::replace(&mut self.rescaled, rescale) != rescale {
            self.flags
                .iter_mut()
                .for_each(|flags| flags.insert(Flags::LACKS_NORMALS));
        }
        if normals == SkinnedNormals::Blended {
            self.update_normals();
        }
        BoneShapes {
            projective: self.of_any.contains(Flags::PROJECTIVE),
            normals,
        }
    }

    pub fn last_index(&self) -> u32 {
        self.rows.len() as u32 - 1
    }

    /// The matrices, their inverse transposes and their bottom rows.
    #[inline]
    pub fn blocks(&self) -> [UniformBlock<'_>; 3] {
        let version = self.version;
        let block = |bytes| UniformBlock { bytes, version };
        [
            block(bytemuck::cast_slice(&self.rows)),
            block(bytemuck::cast_slice(&self.normals)),
            block(bytemuck::cast_slice(&self.bottom_rows)),
        ]
    }
}

/// What a shader key has to know of the bones.
#[derive(Clone, Copy)]
pub struct BoneShapes {
    /// Some bone's bottom row is not (0, 0, 0, 1).
    pub projective: bool,
    pub normals: SkinnedNormals,
}

#[derive(Default)]
pub struct BoneSets {
    pub palette: Bones,
    pub modelviews: Bones,
}

impl BoneSets {
    pub fn get(&self, source: BoneSource) -> &Bones {
        if source == BoneSource::Palette {
            &self.palette
        } else {
            &self.modelviews
        }
    }

    pub fn get_mut(&mut self, source: BoneSource) -> &mut Bones {
        if source == BoneSource::Palette {
            &mut self.palette
        } else {
            &mut self.modelviews
        }
    }
}
