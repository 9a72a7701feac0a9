//! The vendors' pipelines in a fragment key, in the words of their extensions.

use rigl_shader::{
    AtiArgument, AtiCoordinates, AtiInstruction, AtiRoute, AtiShader, AtiSource, Coloring,
    CombinerInput, CombinerPortion, CombinerProgram, CombinerRegister, ComponentUsage,
    InputMapping, Lookups, OutputBias, OutputScale, ShaderOperation, TexelType, TextureShaderStage,
    VendorStages,
};

use super::state::{Words, token};

impl Words {
    pub(super) fn vendor_stages(&mut self, stages: &VendorStages) {
        let (lookups, texels, coloring) = match stages {
            VendorStages::AtiShader(shader) => return self.ati_shader(shader),
            VendorStages::Units {
                lookups,
                texels,
                coloring,
            } => (lookups, texels, coloring),
        };
        for (unit, &texel_type) in texels.iter().enumerate() {
            let name = format!("GL_TEXTURE{unit}");
            if texel_type != TexelType::Unsigned {
                self.set(format!("{name} texels"), format!("{texel_type:?}"));
            }
            match lookups {
                Lookups::TextureShader(stages) => self.texture_shader_stage(&name, stages[unit]),
                Lookups::Conventional { bump_targets } => {
                    if let Some(target) = bump_targets[unit] {
                        let target = format!("GL_TEXTURE{target}");
                        self.note(format!("{name} GL_BUMP_TARGET_ATI"), target, "bump map");
                    }
                }
            }
            if let Coloring::Environments { units, .. } = coloring
                && let Some(env) = &units[unit]
            {
                self.environment(&name, env);
            }
        }
        if let Coloring::Combiners(program) = coloring {
            self.combiners(program);
        }
    }

    fn texture_shader_stage(&mut self, unit: &str, stage: TextureShaderStage) {
        self.switch("GL_TEXTURE_SHADER_NV", true, "texture shader");
        if stage.operation == ShaderOperation::None {
            return;
        }
        // `Texture2d` has no capital letter at which `token` would split it.
        let operation = token(stage.operation).replace("TEXTURE", "TEXTURE_");
        self.set(
            format!("{unit} GL_SHADER_OPERATION_NV"),
            operation.replace("__", "_"),
        );
        if stage.operation.has_input() {
            let input = format!("GL_TEXTURE{}", stage.input);
            self.set(format!("{unit} GL_PREVIOUS_TEXTURE_INPUT_NV"), input);
        }
        if stage.expands {
            let name = format!("{unit} GL_RGBA_UNSIGNED_DOT_PRODUCT_MAPPING_NV");
            self.set(name, "GL_EXPAND_NORMAL_NV");
        }
        if stage.operation == ShaderOperation::CullFragment {
            let mode =
                |axis: u8| ["GL_GEQUAL", "GL_LESS"][usize::from(stage.cull_less >> axis & 1)];
            self.set(
                format!("{unit} GL_CULL_MODES_NV"),
                [0, 1, 2, 3].map(mode).join(", "),
            );
        }
    }

    fn combiners(&mut self, program: &CombinerProgram) {
        self.switch("GL_REGISTER_COMBINERS_NV", true, "register combiners");
        for (stage, portions) in program.stages.iter().enumerate() {
            for (name, portion) in ["GL_RGB", "GL_ALPHA"].iter().zip(portions) {
                self.set(
                    format!("GL_COMBINER{stage}_NV {name}"),
                    assignments(portion),
                );
            }
        }
        for (variable, &input) in ('A'..).zip(&program.final_inputs) {
            let name = format!("final combiner GL_VARIABLE_{variable}_NV");
            self.set(name, combiner_input(input));
        }
        if !program.clamps_color_sum {
            self.set("GL_COLOR_SUM_CLAMP_NV", "GL_FALSE");
        }
    }

    fn ati_shader(&mut self, shader: &AtiShader) {
        self.switch("GL_FRAGMENT_SHADER_ATI", true, "ATI shader");
        for (number, pass) in (1..).zip(&shader.passes) {
            for (register, &route) in pass.routes.iter().enumerate() {
                if let Some(route) = route {
                    self.set(format!("pass {number} REG_{register}"), ati_route(route));
                }
            }
            for (place, pair) in (1..).zip(&pass.pairs) {
                let both = pair.color.iter().chain(&pair.alpha);
                let both: Vec<_> = both.map(ati_instruction).collect();
                self.set(format!("pass {number} pair {place}"), both.join("; "));
            }
        }
    }
}

fn register_name(register: CombinerRegister) -> String {
    match register {
        CombinerRegister::Texture(unit) => format!("GL_TEXTURE{unit}"),
        _ => token(register),
    }
}

/// Such as `expand_normal(GL_TEXTURE0)`.
fn combiner_input(input: CombinerInput) -> String {
    let components = match input.usage {
        ComponentUsage::Rgb => "",
        ComponentUsage::Alpha => ".a",
        ComponentUsage::Blue => ".b",
    };
    let value = register_name(input.register) + components;
    match input.mapping {
        InputMapping::UnsignedIdentity => value,
        mapping => format!("{}({value})", token(mapping)["GL_".len()..].to_lowercase()),
    }
}

/// Such as `GL_SPARE0 = 2 × (GL_TEXTURE0 · GL_PRIMARY_COLOR)`.
fn assignments(CombinerPortion { inputs, output }: &CombinerPortion) -> String {
    let [a, b, c, d] = inputs.map(combiner_input);
    let [first, second] = output.dot_products.map(|dot| if dot { "·" } else { "×" });
    let third = if output.mux { "mux" } else { "+" };
    let results = [
        format!("{a} {first} {b}"),
        format!("{c} {second} {d}"),
        format!("{a} × {b} {third} {c} × {d}"),
    ];
    let bias = if output.bias == OutputBias::None {
        ""
    } else {
        " - 0.5"
    };
    let assignment = |(register, result)| match output.scale {
        OutputScale::None => format!("{} = {result}{bias}", register_name(register)),
        scale => format!(
            "{} = {} × ({result}{bias})",
            register_name(register),
            scale.factor()
        ),
    };
    let kept = output.registers.into_iter().zip(results);
    let kept = kept.filter(|(register, _)| *register != CombinerRegister::Discard);
    let all: Vec<_> = kept.map(assignment).collect();
    if all.is_empty() {
        "GL_DISCARD_NV".into()
    } else {
        all.join("; ")
    }
}

fn ati_route(route: AtiRoute) -> String {
    let command = if route.samples {
        "SampleMap"
    } else {
        "PassTexCoord"
    };
    let coordinates = match route.coordinates {
        AtiCoordinates::Unit(unit) => format!("GL_TEXTURE{unit}"),
        AtiCoordinates::Register(register) => format!("REG_{register}"),
    };
    let third = if route.takes_q { 'q' } else { 'r' };
    let division = route.projects.then(|| format!(" / {third}"));
    format!(
        "{command}({coordinates}.st{third}{})",
        division.unwrap_or_default()
    )
}

/// Such as `REG_0.rgb = saturate(DOT3(2x(bias(REG_1)), CON_0))`.
fn ati_instruction(instruction: &AtiInstruction) -> String {
    let wrap = |value, (applies, name): (bool, &str)| match applies {
        true => format!("{name}({value})"),
        false => value,
    };
    let argument = |argument: &AtiArgument| {
        let mut value = match argument.source {
            AtiSource::Register(register) => format!("REG_{register}"),
            AtiSource::Constant(constant) => format!("CON_{constant}"),
            other => token(other),
        };
        value.extend(
            argument
                .replicated
                .map(|it| [".r", ".g", ".b", ".a"][usize::from(it)]),
        );
        let modifiers = [
            (argument.complement, "comp"),
            (argument.bias, "bias"),
            (argument.double, "2x"),
            (argument.negate, "negate"),
        ];
        modifiers.into_iter().fold(value, wrap)
    };
    let arguments: Vec<_> = instruction.arguments.iter().map(argument).collect();
    let operation = &token(instruction.operation)["GL_".len()..];
    let scale = format!("{}x", f32::from(instruction.shift).exp2());
    let result = [
        (instruction.shift != 0, &*scale),
        (instruction.saturates, "saturate"),
    ]
    .into_iter()
    .fold(format!("{operation}({})", arguments.join(", ")), wrap);
    let written = "rgba".chars().zip(instruction.mask);
    let mask: String = written
        .filter_map(|(letter, on)| on.then_some(letter))
        .collect();
    format!("REG_{}.{mask} = {result}", instruction.register)
}
