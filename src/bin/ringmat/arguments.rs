//! The command line, as types.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use ringmat::{InputFormat, Operation, Radius, Request};

#[derive(Parser)]
#[command(name = "ringmat", version, max_term_width = 110)]
#[command(about = "Exact factorizations of matrices of integers, polynomials and Laurent polynomials")]
#[command(after_help = "Example:\n  echo '[[0, 2], [3, 1]]' | ringmat ldu -\n\n\
    Exit codes: 0 done, 1 no such result exists, 2 bad usage or input, 3 past a limit.")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

macro_rules! example {
    ($line:literal) => {
        concat!("Example:\n  ringmat ", $line)
    };
}

#[derive(Subcommand)]
pub enum Command {
    /// Factor A = L*D*U, with L and U in the ring of A
    #[command(after_help = example!("ldu a.txt --show U"))]
    Ldu(Factor),
    /// Factor A = P*L*D*U*Q, with D diagonal
    #[command(after_help = example!("etd a.txt --plot factors.svg"))]
    Etd(Factor),
    /// Factor A = V*w*U, with V and U upper triangular
    #[command(after_help = example!("bruhat a.txt --format latex"))]
    Bruhat(Factor),
    /// Factor a loop whose determinant is a monomial as minus*diag(z^k)*plus
    #[command(after_help = example!("birkhoff loop.txt --show indices"))]
    Birkhoff {
        #[command(flatten)]
        common: Loop,
        /// Show each Clancey-Gohberg step and the raw factors
        #[arg(long)]
        steps: bool,
    },
    /// Factor a rational matrix on a circle as minus*diag(z^k)*plus
    #[command(after_help = example!("wiener-hopf symbol.txt --radius 3/2 --digits 50"))]
    WienerHopf {
        #[command(flatten)]
        common: Loop,
        /// The circle's radius: a rational number, 0 or inf
        #[arg(long, default_value = "1", value_name = "R", allow_hyphen_values = true)]
        radius: Radius,
        /// Digits of factors that cannot be exact
        #[arg(long, default_value_t = 30, value_name = "N")]
        digits: usize,
        /// Also draw the zeros and the circle
        #[arg(long, value_name = "FILE.svg")]
        plot: Option<PathBuf>,
    },
    /// The determinant
    #[command(after_help = example!("det a.txt --at x=1/2"))]
    Det(One),
    /// The rank; with `--show minor`, a minor that must not vanish for it
    #[command(after_help = example!("rank a.sms --mod 65521"))]
    Rank(One),
    /// The characteristic polynomial det(t*I - A)
    #[command(after_help = example!("charpoly a.txt --var s"))]
    Charpoly {
        #[command(flatten)]
        common: One,
        /// The new variable [default: t]
        #[arg(long, value_name = "NAME")]
        var: Option<String>,
    },
    /// The adjugate, also of a singular matrix
    #[command(after_help = example!("adjugate a.txt"))]
    Adjugate(One),
    /// The inverse, in lowest terms
    #[command(after_help = example!("inverse a.txt --format sympy"))]
    Inverse(One),
    /// The fraction-free reduced row echelon form, and its transform
    #[command(after_help = example!("echelon a.txt --show form"))]
    Echelon(One),
    /// A basis of the kernel, as columns
    #[command(after_help = example!("kernel a.txt --left"))]
    Kernel {
        #[command(flatten)]
        common: One,
        /// The left kernel
        #[arg(long)]
        left: bool,
        /// A basis as a module over Z or K[x], of least degree over K[x]
        #[arg(long)]
        minimal: bool,
    },
    /// Solve A*X = B
    #[command(after_help = example!("solve a.txt b.txt"))]
    Solve(Two),
    /// Factor P*A = L*U, with L unit lower triangular
    #[command(after_help = example!("lup a.csv"))]
    Lup(One),
    /// Factor A = L*D*L^T, and decide if A is positive definite
    #[command(after_help = example!("ldlt a.txt --show positive_definite"))]
    Ldlt(One),
    /// The Moore-Penrose inverse
    #[command(after_help = example!("pinv a.txt"))]
    Pinv(One),
    /// The least-squares solution of A*X = B with the least norm
    #[command(after_help = example!("lstsq a.csv b.csv"))]
    Lstsq(Two),
    /// The product A*B
    #[command(after_help = example!("mul a.txt b.txt"))]
    Mul {
        #[command(flatten)]
        common: Two,
        /// The Boolean product
        #[arg(long)]
        boolean: bool,
    },
    /// The matrix itself, in another format
    #[command(after_help = example!("convert a.mtx --format mathematica"))]
    Convert(One),
    /// The Hermite form over Z or K[x]
    #[command(after_help = example!("hermite a.txt --show form"))]
    Hermite(One),
    /// The Popov form over K[x]
    #[command(after_help = example!("popov a.txt --shift 0,2,-1"))]
    Popov {
        #[command(flatten)]
        common: One,
        /// What is added to the degrees in each column
        #[arg(long, value_delimiter = ',', allow_hyphen_values = true, value_name = "S1,S2,...")]
        shift: Vec<i64>,
    },
    /// The Smith form over Z, K[x] or K[z, z^-1]
    #[command(after_help = example!("smith boundary.mtx --show form"))]
    Smith(One),
    /// Check a saved JSON result against its definition
    #[command(after_help = example!("verify result.json"))]
    Verify {
        /// The result, or - for standard input
        file: PathBuf,
        #[command(flatten)]
        resources: Resources,
    },
    /// Print a completion script for a shell
    #[command(after_help = example!("completions bash > ~/.local/share/bash-completion/completions/ringmat"))]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct One {
    /// The matrix, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Args)]
pub struct Two {
    #[command(flatten)]
    first: One,
    /// The second matrix
    second: PathBuf,
}

#[derive(Args)]
pub struct Factor {
    #[command(flatten)]
    common: One,
    /// Factors of m x r, r x r and r x n, for rank r
    #[arg(long)]
    thin: bool,
    /// Also draw the factors' patterns and entry sizes
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

#[derive(Args)]
pub struct Loop {
    #[command(flatten)]
    common: One,
    /// Which factor comes first
    #[arg(long, value_enum, default_value_t = Order::MinusPlus)]
    order: Order,
    /// The loop's variable; any others are parameters [default: the only one, or z]
    #[arg(long, value_name = "NAME")]
    var: Option<String>,
    /// Also give the inverses of the factors
    #[arg(long)]
    inverses: bool,
}

#[derive(Args)]
pub struct Options {
    /// Take the coefficients in GF(P)
    #[arg(long = "mod", value_name = "P", help_heading = "Input", value_parser = modulus)]
    pub modulus: Option<u64>,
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
    /// Write to this file, replacing it only by a complete result
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// The method; all give the same result
    #[arg(long, value_enum, default_value_t = Algorithm::Auto, help_heading = "Computation")]
    pub algorithm: Algorithm,
    /// Check the result against its definition before printing it
    #[arg(long, help_heading = "Computation")]
    pub verify: bool,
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
    /// Threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Stop with exit code 3 past this much, such as 500M or 4G [default: 3/4 of what is available]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_memory: Option<u64>,
    /// Print the time of each phase on stderr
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
choices!(Order for ringmat::Order { MinusPlus => MinusPlus, PlusMinus => PlusMinus });
choices!(Algorithm for ringmat::Algorithm {
    Auto => Auto, Modular => Modular, Recursive => Recursive, Bareiss => Bareiss, ClanceyGohberg => ClanceyGohberg
});
choices!(Format for ringmat::OutputFormat {
    Text => Text, Json => Json, Latex => Latex, Mathematica => Mathematica, Maple => Maple, Sympy => Sympy,
    Sage => Sage, Pari => Pari, Matlab => Matlab, Csv => Csv, Mtx => MatrixMarket
});

fn input_format() -> impl TypedValueParser<Value = InputFormat> {
    PossibleValuesParser::new(InputFormat::names()).try_map(|name| name.parse())
}

fn modulus(text: &str) -> Result<u64, String> {
    let p = text.parse().map_err(|_| "the modulus must be a prime below 2^63, in digits")?;
    ringmat::ring::PrimeField::new(p).map(|_| p).map_err(|error| error.to_string())
}

fn substitution(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=')
        .map(|(name, value)| (name.trim().to_owned(), value.to_owned()))
        .ok_or("write NAME=VALUE, such as x=1/2")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|name| *name == unit.to_ascii_lowercase().trim_end_matches('b').trim_end_matches('i'));
    let bytes = number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes.filter(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("write a size such as 500M or 4G")
}

/// What a command asks the library for.
pub struct Job {
    pub operation: Operation,
    pub request: Request,
    pub first: One,
    pub second: Option<PathBuf>,
    pub plot: Option<PathBuf>,
}

impl Job {
    fn new(operation: Operation, first: One) -> Self {
        Self { operation, request: Request::new(operation), first, second: None, plot: None }
    }

    fn with(self, change: impl FnOnce(Request) -> Request) -> Self {
        Self { request: change(self.request), ..self }
    }

    fn with_variable(self, name: Option<String>) -> Self {
        self.with(|request| name.iter().fold(request, |request, name| request.variable(name)))
    }

    fn of_two(operation: Operation, two: Two) -> Self {
        Self { second: Some(two.second), ..Self::new(operation, two.first) }
    }

    fn of_factor(operation: Operation, factor: Factor) -> Self {
        Self { plot: factor.plot, ..Self::new(operation, factor.common).with(|request| request.thin(factor.thin)) }
    }

    fn of_loop(operation: Operation, Loop { common, order, var, inverses }: Loop) -> Self {
        Self::new(operation, common).with_variable(var).with(|request| request.order(order.get()).inverses(inverses))
    }
}

pub enum Action {
    Compute(Box<Job>),
    Verify(PathBuf, Resources),
    Completions(clap_complete::Shell),
}

impl Command {
    pub fn into_action(self) -> Action {
        use Operation as O;
        Action::Compute(Box::new(match self {
            Self::Verify { file, resources } => return Action::Verify(file, resources),
            Self::Completions { shell } => return Action::Completions(shell),
            Self::Ldu(factor) => Job::of_factor(O::Ldu, factor),
            Self::Etd(factor) => Job::of_factor(O::Etd, factor),
            Self::Bruhat(factor) => Job::of_factor(O::Bruhat, factor),
            Self::Birkhoff { common, steps } => Job::of_loop(O::Birkhoff, common).with(|request| request.steps(steps)),
            Self::WienerHopf { common, radius, digits, plot } => Job {
                plot,
                ..Job::of_loop(O::WienerHopf, common).with(|request| request.radius(radius).digits(digits))
            },
            Self::Det(one) => Job::new(O::Det, one),
            Self::Rank(one) => Job::new(O::Rank, one),
            Self::Charpoly { common, var } => Job::new(O::Charpoly, common).with_variable(var),
            Self::Adjugate(one) => Job::new(O::Adjugate, one),
            Self::Inverse(one) => Job::new(O::Inverse, one),
            Self::Echelon(one) => Job::new(O::Echelon, one),
            Self::Kernel { common, left, minimal } => {
                Job::new(O::Kernel, common).with(|request| request.left(left).minimal(minimal))
            }
            Self::Solve(two) => Job::of_two(O::Solve, two),
            Self::Lup(one) => Job::new(O::Lup, one),
            Self::Ldlt(one) => Job::new(O::Ldlt, one),
            Self::Pinv(one) => Job::new(O::Pinv, one),
            Self::Lstsq(two) => Job::of_two(O::Lstsq, two),
            Self::Mul { common, boolean } => Job::of_two(O::Mul, common).with(|request| request.boolean(boolean)),
            Self::Convert(one) => Job::new(O::Convert, one),
            Self::Hermite(one) => Job::new(O::Hermite, one),
            Self::Popov { common, shift } => Job::new(O::Popov, common).with(|request| request.shift(shift)),
            Self::Smith(one) => Job::new(O::Smith, one),
        }))
    }
}
