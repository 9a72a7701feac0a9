//! The manual page and the shells' completions, both made from the flags.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::{error::Error, output};

const END: &str = r".SH FILES
.TP
~/.config/rigl/settings.toml
Switches under [all], or under [program.\(dqNAME\(dq] for one program.
Flags beat variables, which beat this file.
.TP
~/.cache/rigl
Links to the driver, and compiled pipelines. It can be deleted while no program runs on rigl.
.SH EXIT STATUS
That of the program, or 2 for a bad flag, 125 if rigl cannot work, 126 if the program cannot be run
and 127 if there is none. The other commands give 1 for a bad dump or shader.
.SH SEE ALSO
The manual in share/doc/rigl, under the folder that holds bin/rigl.
";

pub fn print_completions(mut command: Command, shell: Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rigl", &mut script);
    output::print(|out| out.write_all(&script))
}

/// One page, with a section for each subcommand.
pub fn print_page(command: Command) -> Result<(), Error> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    output::print(|out| {
        let page = Man::new(command.clone());
        page.render_title(out)?;
        page.render_name_section(out)?;
        page.render_synopsis_section(out)?;
        for subcommand in command.get_subcommands() {
            let (page, mut text) = (Man::new(subcommand.clone()), Vec::new());
            page.render_synopsis_section(&mut text)?;
            page.render_description_section(&mut text)?;
            page.render_options_section(&mut text)?;
            let text = String::from_utf8_lossy(&text).replace(".SH ", ".SS ");
            writeln!(
                out,
                ".SH RIGL {}\n{}",
                subcommand.get_name().to_uppercase(),
                text.trim_end()
            )?;
        }
        out.write_all(END.as_bytes())
    })
}
