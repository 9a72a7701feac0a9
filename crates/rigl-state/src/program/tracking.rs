//! Matrices that parameter registers follow (NV_vertex_program, 2.14.5).

use glam::Mat4;
use rigl_lang::assembly::NV_PARAMETERS;

use super::ProgramParameters;
use crate::{
    decode::{GlEnum, numbered},
    error::{GlError, GlResult, UNKNOWN_PARAMETER, require},
    gl, gl_enum,
    limits::{MAX_PROGRAM_MATRICES, MAX_TEXTURE_UNITS},
    matrices::{Matrices, inverse},
    persist_as, record,
    value::Value,
};

const ROWS: usize = 4;

gl_enum!(pub enum TrackTransform "matrix transform" {
    Identity = IDENTITY_NV, Inverse = INVERSE_NV,
    Transpose = TRANSPOSE_NV, InverseTranspose = INVERSE_TRANSPOSE_NV,
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TrackedMatrix {
    None,
    Modelview,
    Projection,
    ModelviewProjection,
    Color,
    Texture(u8),
    Program(u8),
}

impl GlEnum for TrackedMatrix {
    const UNKNOWN: GlError = GlError::enumerant("no such matrix");

    fn from_gl(raw: u32) -> Option<Self> {
        let index = |first, count| numbered(raw, first, count).map(|index| index as u8);
        match raw {
            gl::NONE => Some(Self::None),
            gl::MODELVIEW => Some(Self::Modelview),
            gl::PROJECTION => Some(Self::Projection),
            gl::MODELVIEW_PROJECTION_NV => Some(Self::ModelviewProjection),
            gl::COLOR => Some(Self::Color),
            _ => (index(gl::TEXTURE0, MAX_TEXTURE_UNITS).map(Self::Texture)).or(index(
                gl::MATRIX0_NV,
                MAX_PROGRAM_MATRICES,
            )
            .map(Self::Program)),
        }
    }

    fn to_gl(self) -> u32 {
        match self {
            Self::None => gl::NONE,
            Self::Modelview => gl::MODELVIEW,
            Self::Projection => gl::PROJECTION,
            Self::ModelviewProjection => gl::MODELVIEW_PROJECTION_NV,
            Self::Color => gl::COLOR,
            Self::Texture(unit) => gl::TEXTURE0 + u32::from(unit),
            Self::Program(index) => gl::MATRIX0_NV + u32::from(index),
        }
    }
}

/// What four registers follow.
#[derive(Clone, Copy, Debug)]
struct Track {
    address: usize,
    matrix: TrackedMatrix,
    transform: TrackTransform,
}

impl Track {
    /// Its columns are the registers' values.
    fn rows(self, matrices: &Matrices) -> Option<Mat4> {
        let matrix = match self.matrix {
            TrackedMatrix::None => return None,
            TrackedMatrix::Modelview => matrices.main_modelview(),
            TrackedMatrix::Projection => matrices.projection.top,
            TrackedMatrix::ModelviewProjection => {
                matrices.projection.top * matrices.main_modelview()
            }
            TrackedMatrix::Color => matrices.color.top,
            TrackedMatrix::Texture(unit) => matrices.texture[usize::from(unit)].top,
            TrackedMatrix::Program(index) => matrices.program[usize::from(index)].top,
        };
        Some(match self.transform {
            TrackTransform::Identity => matrix.transpose(),
            TrackTransform::Inverse => inverse(matrix).transpose(),
            TrackTransform::Transpose => matrix,
            TrackTransform::InverseTranspose => inverse(matrix),
        })
    }
}

/// The registers are not written when a matrix changes, which would cost every program something.
/// Whatever reads them calls [`Self::apply`] first.
#[derive(Default)]
pub struct Tracking(Vec<Track>);

fn is_address(address: usize) -> bool {
    address < NV_PARAMETERS && address.is_multiple_of(ROWS)
}

fn decode_address(address: u32) -> GlResult<usize> {
    require(
        is_address(address as usize),
        GlError::value("an address is a multiple of 4 below 96"),
    )?;
    Ok(address as usize)
}

impl Tracking {
    #[inline]
    pub fn is_unused(&self) -> bool {
        self.0.is_empty()
    }

    fn track_of(&self, register: usize) -> Option<&Track> {
        self.0
            .iter()
            .find(|it| it.address / ROWS == register / ROWS)
    }

    pub fn holds(&self, register: usize) -> bool {
        self.track_of(register)
            .is_some_and(|it| it.matrix != TrackedMatrix::None)
    }

    pub fn apply(&self, matrices: &Matrices, parameters: &mut ProgramParameters) {
        for track in &self.0 {
            if let Some(rows) = track.rows(matrices) {
                (0..ROWS).for_each(|row| parameters.set(track.address + row, rows.col(row)));
            }
        }
    }

    pub fn set(
        &mut self,
        address: u32,
        matrix: TrackedMatrix,
        transform: TrackTransform,
    ) -> GlResult {
        let address = decode_address(address)?;
        self.0.retain(|it| it.address != address);
        if (matrix, transform) != (TrackedMatrix::None, TrackTransform::Identity) {
            self.0.push(Track {
                address,
                matrix,
                transform,
            });
        }
        Ok(())
    }

    pub fn get(&self, address: u32, pname: u32) -> GlResult<Value> {
        let track = self.track_of(decode_address(address)?);
        Ok(match pname {
            gl::TRACK_MATRIX_NV => track.map_or(TrackedMatrix::None, |it| it.matrix).into(),
            gl::TRACK_MATRIX_TRANSFORM_NV => track
                .map_or(TrackTransform::Identity, |it| it.transform)
                .into(),
            _ => return Err(UNKNOWN_PARAMETER),
        })
    }
}

record! {
    Track { address if is_address(*address), matrix, transform };
}

persist_as! {
    Tracking as Vec<Track>:
        |it| it.0.clone(),
        |tracks| (tracks.len() <= NV_PARAMETERS / ROWS).then_some(Self(tracks));
}
