//! A glTF's nodes, and their first animation.

use anyhow::{Context, Result, ensure};
use glam::{DMat4, DQuat, DVec4, Vec3, Vec4};
use gltf::animation::{Interpolation, util::ReadOutputs};

const TRANSLATION: usize = 0;
const ROTATION: usize = 1;
const SCALE: usize = 2;

struct Channel {
    node: usize,
    property: usize,
    interpolation: Interpolation,
    times: Vec<f64>,
    /// A cubic spline has an in-tangent, a value and an out-tangent for each time.
    values: Vec<DVec4>,
}

impl Channel {
    fn read(
        channel: &gltf::animation::Channel<'_>,
        buffers: &[gltf::buffer::Data],
    ) -> Result<Option<Self>> {
        let reader = channel.reader(|buffer| Some(&buffers[buffer.index()]));
        let widen = |vector| Vec3::from(vector).extend(0.0).as_dvec4();
        let (property, values): (_, Vec<_>) =
            match reader.read_outputs().context("a channel has no values")? {
                ReadOutputs::Translations(values) => (TRANSLATION, values.map(widen).collect()),
                ReadOutputs::Scales(values) => (SCALE, values.map(widen).collect()),
                ReadOutputs::Rotations(values) => (
                    ROTATION,
                    values
                        .into_f32()
                        .map(|it| Vec4::from(it).as_dvec4())
                        .collect(),
                ),
                ReadOutputs::MorphTargetWeights(_) => return Ok(None),
            };
        let times: Vec<_> = reader
            .read_inputs()
            .context("a channel has no times")?
            .map(f64::from)
            .collect();
        let interpolation = channel.sampler().interpolation();
        let per_time = if interpolation == Interpolation::CubicSpline {
            3
        } else {
            1
        };
        ensure!(
            !times.is_empty() && values.len() == per_time * times.len(),
            "a channel's values do not fit its times"
        );
        Ok(Some(Self {
            node: channel.target().node().index(),
            property,
            interpolation,
            times,
            values,
        }))
    }

    /// Appendix C of glTF 2.0.
    fn sample(&self, time: f64) -> DVec4 {
        let after = self.times.partition_point(|&key| key <= time);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        let span = self.times[to] - self.times[from];
        let (t, values) = (
            if span > 0.0 {
                (time - self.times[from]) / span
            } else {
                0.0
            },
            &self.values,
        );
        match self.interpolation {
            Interpolation::Step => values[from],
            Interpolation::Linear if self.property == ROTATION => {
                let [from, to] = [from, to].map(|key| DQuat::from_vec4(values[key]).normalize());
                from.slerp(to, t).into()
            }
            Interpolation::Linear => values[from].lerp(values[to], t),
            Interpolation::CubicSpline => {
                let tangents = values[3 * from + 2] * (1.0 - t) - values[3 * to] * t;
                values[3 * from + 1].lerp(values[3 * to + 1], t * t * (3.0 - 2.0 * t))
                    + tangents * span * t * (1.0 - t)
            }
        }
    }
}

pub struct Skeleton {
    /// Each node's translation, rotation and scale at rest.
    rest: Vec<[DVec4; 3]>,
    /// The scene's nodes and their parents. A parent comes before its children.
    pub order: Vec<(usize, Option<usize>)>,
    channels: Vec<Channel>,
    pub duration: f64,
}

impl Skeleton {
    pub fn read(document: &gltf::Document, buffers: &[gltf::buffer::Data]) -> Result<Self> {
        let rest = document.nodes().map(|node| {
            let (translation, rotation, scale) = node.transform().decomposed();
            [
                Vec3::from(translation).extend(0.0),
                rotation.into(),
                Vec3::from(scale).extend(0.0),
            ]
            .map(|it| it.as_dvec4())
        });
        let scene = document
            .default_scene()
            .or(document.scenes().next())
            .context("the file has no scene")?;
        let (mut order, mut pending) = (
            Vec::new(),
            Vec::from_iter(scene.nodes().map(|root| (root, None))),
        );
        while let Some((node, parent)) = pending.pop() {
            ensure!(
                order.len() < document.nodes().len(),
                "the nodes do not form a tree"
            );
            order.push((node.index(), parent));
            pending.extend(node.children().map(|child| (child, Some(node.index()))));
        }
        let channels = document
            .animations()
            .take(1)
            .flat_map(|animation| animation.channels());
        let channels = channels
            .filter_map(|it| Channel::read(&it, buffers).transpose())
            .collect::<Result<Vec<_>>>()?;
        let duration = channels
            .iter()
            .flat_map(|channel| &channel.times)
            .copied()
            .fold(0.0, f64::max);
        Ok(Self {
            rest: rest.collect(),
            order,
            channels,
            duration,
        })
    }

    /// Each node's world matrix. The animation loops.
    pub fn pose(&self, time: f64) -> Vec<DMat4> {
        let time = if self.duration > 0.0 {
            time.rem_euclid(self.duration)
        } else {
            0.0
        };
        let mut local = self.rest.clone();
        self.channels
            .iter()
            .for_each(|channel| local[channel.node][channel.property] = channel.sample(time));
        let mut world = vec![DMat4::IDENTITY; local.len()];
        for &(node, parent) in &self.order {
            let [translation, rotation, scale] = local[node];
            let rotation = DQuat::from_vec4(rotation).normalize();
            let local = DMat4::from_scale_rotation_translation(
                scale.truncate(),
                rotation,
                translation.truncate(),
            );
            world[node] = parent.map_or(local, |parent| world[parent] * local);
        }
        world
    }
}
