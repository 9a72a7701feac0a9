//! The names of attributes, results and GL state (ARB_vertex_program, 2.14.3).

use super::Result;
use super::cursor::Cursor;
use crate::state::{ColorTerm, Face, LightProperty, MaterialProperty, Matrix, MatrixView, State};
use crate::{Input, Output, StageKind, limits};

const COLOR_TERMS: [(&str, ColorTerm); 3] = [
    ("ambient", ColorTerm::Ambient),
    ("diffuse", ColorTerm::Diffuse),
    ("specular", ColorTerm::Specular),
];

impl<'a> Cursor<'a> {
    /// The word after a dot, and a cursor at that word for errors.
    fn dotted(&mut self) -> Result<(&'a str, Self)> {
        self.expect(".")?;
        let at = *self;
        Ok((self.next(), at))
    }

    fn face(&mut self) -> Face {
        self.optional_member(&[("front", Face::Front), ("back", Face::Back)])
            .unwrap_or(Face::Front)
    }

    fn is_secondary(&mut self) -> bool {
        self.optional_member(&[("primary", false), ("secondary", true)])
            .unwrap_or(false)
    }

    /// What follows `vertex` or `fragment`.
    pub fn attribute(&mut self, kind: StageKind) -> Result<Input> {
        let (word, at) = self.dotted()?;
        Ok(match (word, kind) {
            ("color", _) if self.is_secondary() => Input::SecondaryColor,
            ("color", _) => Input::Color,
            ("fogcoord", _) => Input::FogCoord,
            ("texcoord", _) => Input::TexCoord(self.optional_index(limits::TEXTURE_COORDS)?),
            ("position", StageKind::Fragment) => Input::FragCoord,
            ("position", StageKind::Vertex) => Input::Position,
            ("normal", StageKind::Vertex) => Input::Normal,
            // The index is that of the first of four units, and there are only four.
            ("weight", StageKind::Vertex) => self.optional_index(1).map(|_| Input::Weights)?,
            ("matrixindex", StageKind::Vertex) => {
                self.optional_index(1).map(|_| Input::MatrixIndices)?
            }
            ("attrib", StageKind::Vertex) => Input::Generic(self.index(limits::VERTEX_ATTRIBS)?),
            _ => return Err(at.unexpected("an attribute")),
        })
    }

    /// What follows `result`. `draw_buffers` is whether ARB_draw_buffers' option was given.
    pub fn result(&mut self, kind: StageKind, draw_buffers: bool) -> Result<Output> {
        let (word, at) = self.dotted()?;
        Ok(match (word, kind) {
            ("color", StageKind::Fragment) if draw_buffers => {
                Output::FragData(self.optional_index(limits::DRAW_BUFFERS)?)
            }
            ("color", StageKind::Fragment) => Output::FragColor,
            ("depth", StageKind::Fragment) => Output::FragDepth,
            ("color", StageKind::Vertex) => match (self.face(), self.is_secondary()) {
                (Face::Front, false) => Output::FrontColor,
                (Face::Front, true) => Output::FrontSecondaryColor,
                (Face::Back, false) => Output::BackColor,
                (Face::Back, true) => Output::BackSecondaryColor,
            },
            ("position", StageKind::Vertex) => Output::Position,
            ("fogcoord", StageKind::Vertex) => Output::FogCoord,
            ("pointsize", StageKind::Vertex) => Output::PointSize,
            ("texcoord", StageKind::Vertex) => {
                Output::TexCoord(self.optional_index(limits::TEXTURE_COORDS)?)
            }
            _ => return Err(at.unexpected("a result")),
        })
    }

    /// The vectors that one item of a parameter stands for. Only an array allows `several`.
    pub fn parameter(&mut self, kind: StageKind, several: bool) -> Result<Vec<State>> {
        let literal = |value: [f32; 4]| Ok(vec![State::Literal(value.map(f32::to_bits))]);
        if self.eat("state") {
            if self.optional_member(&[("matrix", ())]).is_some() {
                return self.matrix_rows(several);
            }
            Ok(vec![self.state(kind)?])
        } else if self.eat("program") {
            let bank = self.member(&[
                ("env", State::Environment as fn(u16) -> State),
                ("local", State::Local),
            ])?;
            Ok(self
                .range(limits::PROGRAM_PARAMETERS, several)?
                .map(|index| bank(index as u16))
                .collect())
        } else if self.eat("{") {
            let mut value = [self.signed_number()?, 0.0, 0.0, 1.0];
            for component in &mut value[1..] {
                if self.eat(",") {
                    *component = self.signed_number()?;
                }
            }
            self.expect("}").and_then(|()| literal(value))
        } else {
            literal([self.signed_number()?; 4])
        }
    }

    fn state(&mut self, kind: StageKind) -> Result<State> {
        let (word, at) = self.dotted()?;
        Ok(match (word, kind) {
            ("material", _) => {
                let others = [
                    ("emission", MaterialProperty::Emission),
                    ("shininess", MaterialProperty::Shininess),
                ];
                let (face, color) = (self.face(), self.optional_member(&COLOR_TERMS));
                State::Material(
                    face,
                    color.map_or_else(
                        || self.member(&others),
                        |it| Ok(MaterialProperty::Color(it)),
                    )?,
                )
            }
            ("light", _) => State::Light(self.index(limits::LIGHTS)?, self.light_property()?),
            ("lightmodel", _) if self.optional_member(&[("ambient", ())]).is_some() => {
                State::LightModelAmbient
            }
            ("lightmodel", _) => {
                let face = self.face();
                self.member(&[("scenecolor", State::SceneColor(face))])?
            }
            ("lightprod", _) => State::LightProduct(
                self.index(limits::LIGHTS)?,
                self.face(),
                self.member(&COLOR_TERMS)?,
            ),
            ("fog", _) => {
                self.member(&[("color", State::FogColor), ("params", State::FogParameters)])?
            }
            ("texgen", StageKind::Vertex) => {
                let unit = self.optional_index(limits::TEXTURE_COORDS)?;
                let plane = self.member(&[
                    ("eye", State::EyePlane as fn(u8, u8) -> State),
                    ("object", State::ObjectPlane),
                ])?;
                plane(
                    unit,
                    self.member(&[("s", 0), ("t", 1), ("r", 2), ("q", 3)])?,
                )
            }
            ("clip", StageKind::Vertex) => {
                let plane = self.index(limits::CLIP_PLANES)?;
                self.member(&[("plane", State::ClipPlane(plane))])?
            }
            ("point", StageKind::Vertex) => self.member(&[
                ("size", State::PointSize),
                ("attenuation", State::PointAttenuation),
            ])?,
            ("texenv", StageKind::Fragment) => {
                let unit = self.optional_index(limits::TEXTURE_COORDS)?;
                self.member(&[("color", State::TextureEnvColor(unit))])?
            }
            ("depth", StageKind::Fragment) => self.member(&[("range", State::DepthRange)])?,
            _ => return Err(at.unexpected("a piece of state")),
        })
    }

    fn light_property(&mut self) -> Result<LightProperty> {
        if let Some(term) = self.optional_member(&COLOR_TERMS) {
            return Ok(LightProperty::Color(term));
        }
        let property = self.member(&[
            ("position", LightProperty::Position),
            ("attenuation", LightProperty::Attenuation),
            ("half", LightProperty::HalfVector),
            ("spot", LightProperty::SpotDirection),
        ])?;
        if property == LightProperty::SpotDirection {
            self.member(&[("direction", property)])
        } else {
            Ok(property)
        }
    }

    fn matrix_rows(&mut self, several: bool) -> Result<Vec<State>> {
        let (word, at) = self.dotted()?;
        let matrix = match word {
            "modelview" => Matrix::Modelview(self.optional_index(limits::VERTEX_UNITS)?),
            "projection" => Matrix::Projection,
            "mvp" => Matrix::ModelviewProjection,
            "texture" => Matrix::Texture(self.optional_index(limits::TEXTURE_COORDS)?),
            "palette" => Matrix::Palette(self.index(limits::PALETTE_MATRICES)?),
            "program" => Matrix::Program(self.index(limits::PROGRAM_MATRICES)?),
            _ => return Err(at.unexpected("a matrix")),
        };
        let modifiers = [
            ("inverse", (true, false)),
            ("transpose", (false, true)),
            ("invtrans", (true, true)),
        ];
        let (inverse, transpose) = self.optional_member(&modifiers).unwrap_or_default();
        let rows = if several && self.peek() != "." {
            0..=3
        } else {
            self.member(&[("row", ())])?;
            self.range(4, several)?
        };
        Ok(rows
            .map(|row| {
                State::MatrixRow(
                    MatrixView {
                        matrix,
                        inverse,
                        transpose,
                    },
                    row as u8,
                )
            })
            .collect())
    }
}
