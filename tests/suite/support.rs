//! Random matrices over every kind of ring, and short ways to call the library.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ringmat::{
    Algorithm, AnyMatrix, Matrix, Operation, OutputFormat, Reader, Report, Request, Settings,
    Value, Writer,
};

/// The engine's first primes.
pub const PRIMES: [u64; 3] = [(1 << 49) - 81, (1 << 49) - 111, (1 << 49) - 123];

/// A fixed seed, unless `PROPTEST_RNG_SEED` gives another.
pub fn seeded(cases: u32) -> ProptestConfig {
    let config = ProptestConfig {
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::with_cases(cases)
    };
    if config.rng_seed == RngSeed::Random {
        ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            ..config
        }
    } else {
        config
    }
}

/// A ring, as what its entries are small combinations of, and a modulus.
#[derive(Clone, Copy, Debug)]
pub struct Kind(pub &'static [&'static str], pub Option<u64>);

pub const INTEGERS: Kind = Kind(&["1"], None);
pub const LONG_INTEGERS: Kind = Kind(&["1", "3^70"], None);
pub const POLYNOMIALS: Kind = Kind(&["1", "z", "z^2"], None);
pub const LAURENT: Kind = Kind(&["z^-1", "1/2", "z"], None);

pub const KINDS: [Kind; 18] = [
    INTEGERS,
    LONG_INTEGERS,
    Kind(&["1/2", "1/3"], None),
    Kind(&["1"], Some(2)),
    Kind(&["1"], Some(101)),
    Kind(&["1", "3^70"], Some((1 << 63) - 25)),
    POLYNOMIALS,
    LAURENT,
    Kind(&["1", "z"], Some(2)),
    Kind(&["z^-1", "1", "z"], Some(65521)),
    Kind(&["1", "I/2"], None),
    Kind(&["1", "sqrt(2)", "sqrt(6)", "I"], None),
    Kind(&["1", "z*sqrt(3)"], None),
    Kind(&["1", "x", "y"], None),
    Kind(&["x/y", "1"], None),
    Kind(&["1", "x", "y"], Some(3)),
    Kind(&["1", "1/(z - 1)"], None),
    Kind(&["x", "1/(x + y)"], None),
];

impl Kind {
    /// The text of an entry, which is often 0.
    pub fn entry(self) -> impl Strategy<Value = String> {
        let sum = move |weights: Vec<i8>| {
            self.0
                .iter()
                .zip(weights)
                .map(|(part, weight)| format!("({weight})*({part})"))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        prop_oneof![1 => Just("0".to_owned()), 3 => prop::collection::vec(-3i8..=3, self.0.len()).prop_map(sum)]
    }

    pub fn read(self, entries: &Matrix<String>) -> AnyMatrix {
        self.1
            .into_iter()
            .fold(Reader::new(), Reader::modulus)
            .read_entries(entries)
            .unwrap()
    }

    pub fn texts(self, rows: usize, cols: usize) -> impl Strategy<Value = Matrix<String>> {
        prop::collection::vec(self.entry(), rows * cols)
            .prop_map(move |entries| Matrix::new(rows, cols, entries).unwrap())
    }

    pub fn matrix(self, rows: usize, cols: usize) -> impl Strategy<Value = AnyMatrix> {
        self.texts(rows, cols)
            .prop_map(move |entries| self.read(&entries))
    }

    /// Half of these are products through a narrow middle.
    pub fn of_any_rank(self, rows: usize, cols: usize) -> impl Strategy<Value = AnyMatrix> {
        let narrow = (0..=rows.min(cols))
            .prop_flat_map(move |rank| (self.matrix(rows, rank), self.matrix(rank, cols)));
        prop_oneof![
            self.matrix(rows, cols),
            narrow.prop_map(|(a, b)| product(&[&a, &b]))
        ]
    }

    /// A triangular matrix with 1 on the diagonal.
    pub fn unit_lower(self, size: usize) -> impl Strategy<Value = AnyMatrix> {
        self.texts(size, size).prop_map(move |a| {
            self.read(&Matrix::from_fn(size, size, |i, j| {
                if i > j {
                    a[(i, j)].clone()
                } else {
                    u8::from(i == j).to_string()
                }
            }))
        })
    }

    pub fn unimodular(self, size: usize) -> impl Strategy<Value = AnyMatrix> {
        (self.unit_lower(size), self.unit_lower(size))
            .prop_map(|(l, u)| product(&[&l, &u.transpose()]))
    }

    pub fn diagonal(self, (rows, cols): (usize, usize), entries: &[String]) -> AnyMatrix {
        self.read(&Matrix::from_fn(rows, cols, |i, j| {
            entries
                .get(i)
                .filter(|_| i == j)
                .cloned()
                .unwrap_or_else(|| "0".into())
        }))
    }
}

pub fn any_kind() -> impl Strategy<Value = Kind> {
    prop::sample::select(&KINDS[..])
}

/// Any ring, shape and rank.
pub fn any_matrix(side: usize) -> impl Strategy<Value = AnyMatrix> {
    (any_kind(), 0..=side, 0..=side)
        .prop_flat_map(|(kind, rows, cols)| kind.of_any_rank(rows, cols))
}

pub fn parse(text: &str) -> AnyMatrix {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn by(algorithm: Algorithm, operation: Operation) -> Request {
    Request::new(operation).settings(Settings::new().algorithm(algorithm))
}

/// The result, checked against its definition.
#[track_caller]
pub fn verified(request: Request, a: &AnyMatrix) -> Report {
    request.verify(true).run(a, None).unwrap()
}

#[track_caller]
pub fn part(report: &Report, name: &str) -> AnyMatrix {
    match report.get(name) {
        Some(Value::Matrix(a) | Value::Element(a) | Value::Elements(a)) => a,
        other => panic!("`{name}` is {other:?}"),
    }
}

pub fn product(factors: &[&AnyMatrix]) -> AnyMatrix {
    let times = |a: AnyMatrix, b: &&AnyMatrix| {
        part(
            &Request::new(Operation::Mul).run(&a, Some(b)).unwrap(),
            "result",
        )
    };
    factors[1..].iter().fold(factors[0].clone(), times)
}

pub fn written(report: &Report, format: OutputFormat) -> String {
    let mut bytes = Vec::new();
    Writer::new(format).write(report, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The result as JSON, or the error's message.
pub fn outcome(request: &Request, a: &AnyMatrix, rhs: Option<&AnyMatrix>) -> String {
    request.run(a, rhs).map_or_else(
        |error| error.to_string(),
        |report| written(&report, OutputFormat::Json),
    )
}

/// What each matrix gives as text, checked against its definition, or the error's message.
pub fn transcript(request: &Request, matrices: &[&str]) -> String {
    let mut text = String::new();
    for matrix in matrices {
        text += &match request.clone().verify(true).run(&parse(matrix), None) {
            Ok(report) => format!("$ {matrix}\n{report}\n"),
            Err(error) => format!("$ {matrix}\n{:?}: {error}\n\n", error.kind()),
        };
    }
    text
}

/// The matrix with `value` in place of a variable.
pub fn substituted(a: &AnyMatrix, name: &str, value: &str) -> Option<AnyMatrix> {
    let reader = Reader::new().substitute(name, value);
    reader
        .read(a.to_string().as_bytes())
        .ok()
        .map(|read| read.0)
}

/// A large matrix of small integers that look random.
pub fn scrambled(rows: usize, cols: usize, seed: u64) -> Matrix<i64> {
    let mut state = seed;
    Matrix::from_fn(rows, cols, |_, _| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 56) as i64 - 128
    })
}

pub fn integers(a: &Matrix<impl ToString>) -> AnyMatrix {
    INTEGERS.read(&a.map(ToString::to_string))
}

/// The files of a folder of the repository, in order.
pub fn files(folder: &str) -> Vec<std::path::PathBuf> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let mut files: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    files.sort();
    files
}
