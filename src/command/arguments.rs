//! The options that every operation has.

use std::path::PathBuf;

use crate::InputFormat;
use crate::Integer;
use clap::builder::{NonEmptyStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

#[derive(Args)]
pub struct Options {
    /// Take the coefficients in GF(N), or in Z/N if N is not prime
    #[arg(long = "mod", value_name = "N", help_heading = "Input")]
    pub modulus: Option<String>,
    /// Make a name algebraic, as in 'a^3 = 2' or 'a^3 = 2 near 1.26'; may be repeated
    #[arg(
        long = "where",
        value_name = "RELATION",
        help_heading = "Input",
        allow_hyphen_values = true
    )]
    pub relations: Vec<String>,
    /// Substitute first; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Input", value_parser = substitution)]
    pub at: Vec<(String, String)>,
    /// Read these names, such as i, as variables
    #[arg(long, value_name = "NAMES", help_heading = "Input")]
    symbols: Vec<String>,
    /// The input's dialect or format [default: recognised from the content]
    #[arg(long, value_name = "FORMAT", help_heading = "Input", value_parser = input_format())]
    pub from: Option<InputFormat>,
    /// The variable or sheet to read, where a file has several; give it twice for two files
    #[arg(long, value_name = "NAME", help_heading = "Input")]
    pub name: Vec<String>,
    /// Read a spreadsheet's first row and column as entries
    #[arg(long, help_heading = "Input")]
    pub no_header: bool,
    /// The output's format
    #[arg(long, value_enum, default_value_t = Format::Text, help_heading = "Output")]
    pub format: Format,
    /// Only this part, such as L, indices or form
    #[arg(long, value_name = "PART", help_heading = "Output")]
    pub show: Option<String>,
    /// Write matrices as their nonzero entries; implied past 10^8 cells
    #[arg(long, help_heading = "Output")]
    pub sparse: bool,
    /// Write entries as products of irreducible polynomials
    #[arg(long, help_heading = "Output")]
    pub factor: bool,
    /// Write to this file, replacing it only by a complete result
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// The method; all give the same result
    #[arg(long, value_enum, default_value_t = Algorithm::Auto, help_heading = "Computation")]
    pub algorithm: Algorithm,
    /// Check the result against its definition before printing it
    #[arg(long, help_heading = "Computation")]
    pub verify: bool,
    /// Compute images on the workers of this Dask scheduler, or `mpi`, or `none` [default: mpi under mpiexec]
    #[arg(long, value_name = "ADDRESS", help_heading = "Computation", value_parser = NonEmptyStringValueParser::new())]
    pub cluster: Option<String>,
    /// Keep finished images in this folder, and resume from those that are there
    #[arg(long, value_name = "DIR", help_heading = "Computation")]
    pub checkpoint: Option<PathBuf>,
    #[command(flatten)]
    pub resources: Resources,
}

impl Options {
    /// The names of `--symbols`. The comma in `g[0,1]` parts none.
    pub fn symbols(&self) -> Vec<&str> {
        let mut depth = 0;
        let mut parts_names = |c: char| {
            depth += i32::from("[(".contains(c)) - i32::from("])".contains(c));
            c == ',' && depth == 0
        };
        let mut names = Vec::new();
        for list in &self.symbols {
            names.extend(list.split(&mut parts_names));
        }
        names
    }
}

#[derive(Args)]
#[command(next_help_heading = "Computation")]
pub struct Resources {
    /// Threads to use, in a cluster on each worker [default: all, or 1 on a worker]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stop with exit code 3 past this much, such as 500M or 4G [default: 3/4 of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Print the methods used and the time of each phase on stderr
    #[arg(long)]
    pub timings: bool,
}

/// A `ValueEnum` whose variants stand for those of a library type.
macro_rules! choices {
    ($Name:ident for $Target:ty { $($Variant:ident => $target:ident),* }) => {
        #[derive(Clone, Copy, PartialEq, ValueEnum)]
        pub enum $Name { $($Variant),* }

        impl $Name {
            pub fn get(self) -> $Target {
                match self { $(Self::$Variant => <$Target>::$target),* }
            }
        }
    };
}
choices!(Algorithm for crate::Algorithm {
    Auto => Auto, Modular => Modular, Recursive => Recursive, Bareiss => Bareiss, ClanceyGohberg => ClanceyGohberg
});
choices!(Format for crate::OutputFormat {
    Text => Text, Json => Json, Latex => Latex, Mathematica => Mathematica, Maple => Maple, Sympy => Sympy,
    Sage => Sage, Pari => Pari, Matlab => Matlab, Csv => Csv, Mtx => MatrixMarket
});

fn input_format() -> impl TypedValueParser<Value = InputFormat> {
    PossibleValuesParser::new(InputFormat::names()).try_map(|name| name.parse())
}

/// Digits, or a formula such as `2^255 - 19`.
pub fn modulus(text: &str) -> crate::Result<Integer> {
    let formula = || {
        let entry = crate::Matrix::from_rows([[text]]).ok()?;
        crate::Reader::new()
            .read_entries(&entry)
            .ok()?
            .entry_text(0, 0)?
            .parse()
            .ok()
    };
    let value = text.parse::<Integer>().ok().or_else(formula);
    value.filter(|value| *value > Integer::ONE).ok_or_else(|| {
        crate::Error::Invalid(
            "the modulus is a whole number from 2 up, such as 26 or 2^255-19".into(),
        )
    })
}

fn substitution(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .ok_or("write NAME=VALUE, such as x=1/2")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"].iter().position(|name| {
        *name
            == unit
                .to_ascii_lowercase()
                .trim_end_matches('b')
                .trim_end_matches('i')
    });
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("write a size such as 500M or 4G")
}
