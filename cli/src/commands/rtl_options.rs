//! The options that describe RTL, shared by `run`, `verify` and `mutate`.

use std::path::PathBuf;

use regtwin_output::Files;
use regtwin_verilator::Design;

/// Which RTL to simulate, and how it connects.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Your RTL")]
pub struct RtlOptions {
    /// Verilog or SystemVerilog files of the slave.
    #[arg(long, value_name = "FILE", num_args = 1..)]
    rtl: Vec<PathBuf>,
    /// A list of files, +incdir+ and +define+, as simulators take.
    #[arg(short = 'f', long = "file-list", value_name = "FILE")]
    lists: Vec<PathBuf>,
    /// The top module, if several could be.
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// A folder to search for includes and modules.
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    include_dirs: Vec<PathBuf>,
    /// Define a macro.
    #[arg(short = 'D', long = "define", value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Set a parameter of the top module.
    #[arg(short = 'G', long = "parameter", value_name = "NAME=VALUE", value_parser = pair)]
    parameters: Vec<(String, String)>,
    /// Say which port plays a role, where its name does not.
    ///
    /// ROLE is clk, rst_n, rst (active high), tick, scl, sda (an inout), sda_i, sda_oe (1 pulls
    /// low), sda_oe_n (0 pulls low), sda_o, scl_oe, scl_oe_n, scl_o, or the port name of a field.
    /// NAME may be `none`, or bits of a vector, such as `uio_in[2]`.
    #[arg(long = "port", value_name = "ROLE=NAME", value_parser = pair, value_delimiter = ',')]
    ports: Vec<(String, String)>,
    /// Hold an input that the map does not know at a value, in place of 0.
    #[arg(long = "tie", value_name = "PORT=VALUE", value_parser = tie, value_delimiter = ',')]
    ties: Vec<(String, u64)>,
    /// The rate of the RTL's clock, such as 12MHz [default: 8MHz].
    #[arg(long, value_name = "RATE", value_parser = hertz)]
    clock: Option<u64>,
    /// Simulate every clock edge and output, even where that provably changes nothing.
    #[arg(long)]
    no_skip: bool,
}

impl RtlOptions {
    /// Whether the user named any RTL.
    pub fn given(&self) -> bool {
        !(self.rtl.is_empty() && self.lists.is_empty())
    }

    /// Adds all that the user's RTL reads to the inputs of a command.
    pub fn add_inputs(&self, files: &mut Files) -> crate::output::Result<()> {
        files.inputs("the RTL", &self.rtl);
        files.inputs("the file list", &self.lists);
        if self.given() {
            files.inputs("a file that the RTL uses", self.design().source_files()?);
        }
        Ok(())
    }

    /// The design that the options describe. It has no sources unless [`given`](Self::given).
    pub fn design(&self) -> Design {
        let mut design = Design::new().skip_rest(!self.no_skip);
        // Lists come first, since they hold the packages that other files import.
        design = self.lists.iter().fold(design, Design::file_list);
        design = self.rtl.iter().fold(design, Design::file);
        design = self.top.iter().fold(design, Design::top);
        design = self.include_dirs.iter().fold(design, Design::include_dir);
        design = self.clock.into_iter().fold(design, Design::clock_hz);
        for define in &self.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, ""));
            design = design.define(name, value);
        }
        for (name, value) in &self.parameters {
            design = design.parameter(name, value);
        }
        for (role, name) in &self.ports {
            design = design.port(role, name);
        }
        for (port, value) in &self.ties {
            design = design.tie(port, *value);
        }
        design
    }
}

fn pair(text: &str) -> Result<(String, String), String> {
    match text.split_once('=') {
        Some((name, value)) if !name.is_empty() && !value.is_empty() => {
            Ok((name.into(), value.into()))
        }
        _ => Err("expected two parts joined by `=`".into()),
    }
}

fn tie(text: &str) -> Result<(String, u64), String> {
    let (port, value) = pair(text)?;
    let number = match value.split_at_checked(2) {
        Some(("0x", digits)) => u64::from_str_radix(digits, 16),
        Some(("0b", digits)) => u64::from_str_radix(digits, 2),
        _ => value.parse(),
    };
    Ok((
        port,
        number.map_err(|_| "expected a number such as 1, 0x2A or 0b101")?,
    ))
}

fn hertz(text: &str) -> Result<u64, String> {
    match regtwin_map::unit_text::real(text, "Hz") {
        Some(hz) if (1e3..=500e6).contains(&hz) => Ok(hz.round() as u64),
        _ => Err("expected a rate from 1kHz to 500MHz, such as 12MHz".into()),
    }
}
