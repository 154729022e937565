//! What the tests of the tuning share.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rayon::ThreadPool;

use crate::base::tuning::Tuning;
use crate::{AnyMatrix, Matrix, Operation, Reader, Request, Value};

/// What the entries are made of, and a modulus.
pub type Kind = (&'static [&'static str], Option<u64>);

pub static TINY: LazyLock<ThreadPool> = LazyLock::new(|| Tuning::TINY.threads(2));

pub fn read(texts: &Matrix<String>, modulus: Option<u64>) -> AnyMatrix {
    modulus
        .into_iter()
        .fold(Reader::new(), Reader::modulus)
        .read_entries(texts)
        .unwrap()
}

pub fn product(a: &AnyMatrix, b: &AnyMatrix) -> AnyMatrix {
    match Request::new(Operation::Mul)
        .run(a, Some(b))
        .unwrap()
        .get("result")
    {
        Some(Value::Matrix(product)) => product,
        other => panic!("the product is {other:?}"),
    }
}

pub fn outcome(request: &Request, a: &AnyMatrix, b: Option<&AnyMatrix>) -> String {
    request.run(a, b).map_or_else(
        |error| error.to_string(),
        |report| serde_json::to_string(&report).unwrap(),
    )
}

/// A fixed seed, unless `PROPTEST_RNG_SEED` gives another.
pub fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig::with_cases(cases);
    config.failure_persistence = None;
    config.max_shrink_iters = 50;
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}
