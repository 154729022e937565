//! Every threshold changes the time and never the result. With [`Tuning::TINY`], small matrices take the branches
//! that large ones do.

use proptest::prelude::*;

use super::support::{Kind, TINY, outcome, product, read, seeded};
use crate::modular::word::scalar::Sequence;
use crate::{Algorithm, AnyMatrix, Matrix, Operation, Request, Settings};

pub(super) const NUMBERS: [Kind; 10] = [
    (&["1", "3^70"], Some(251)),
    (&["1", "3^70"], Some(4_194_301)),
    (&["1"], None),
    (&["1", "3^90"], None),
    (&["1/2", "1/3"], None),
    (&["1", "(2^49 - 81)*(2^49 - 111)"], None),
    (&["1"], Some(2)),
    (&["1", "3^70"], Some((1 << 63) - 25)),
    (&["1", "I"], None),
    (&["sqrt(2)", "sqrt(3)", "I"], None),
];

pub(super) const POLYNOMIALS: [Kind; 7] = [
    (&["1", "z^2", "z^3"], Some(3)),
    (&["1", "z", "z^4"], Some(1_000_003)),
    (&["1", "z", "z^2"], None),
    (&["1/2", "z*5^30"], None),
    (&["1", "z", "z^3"], Some(2)),
    (&["1", "z", "z^3"], Some(65521)),
    (&["1", "z*sqrt(3)"], None),
];

pub(super) const FUNCTIONS: [Kind; 4] = [
    (&["1", "x", "y"], None),
    (&["x", "y"], Some(101)),
    (&["x", "1/(y + 1)"], None),
    (&["1", "1/(z - 1)"], None),
];

fn matrix((parts, modulus): Kind, rows: usize, cols: usize) -> impl Strategy<Value = AnyMatrix> {
    let sum = move |weights: Vec<i8>| {
        let terms: Vec<String> = parts
            .iter()
            .zip(weights)
            .map(|(part, weight)| format!("({weight})*({part})"))
            .collect();
        terms.join(" + ")
    };
    let entry = prop_oneof![1 => Just("0".to_owned()), 3 => prop::collection::vec(-3i8..=3, parts.len()).prop_map(sum)];
    prop::collection::vec(entry, rows * cols)
        .prop_map(move |texts| read(&Matrix::from_vec(rows, cols, texts), modulus))
}

/// A square or nearly square matrix, often of lower rank, and a right-hand side.
pub(super) fn system(
    kinds: &'static [Kind],
    side: usize,
) -> impl Strategy<Value = (AnyMatrix, AnyMatrix)> {
    let shapes = (
        prop::sample::select(kinds),
        1..=side,
        prop::sample::select(&[0, 0, 0, 1, 2][..]),
    );
    shapes.prop_flat_map(|(kind, rows, more)| {
        let cols = rows + more;
        let narrow = (matrix(kind, rows, rows / 2 + 1), matrix(kind, rows / 2 + 1, cols));
        let a = prop_oneof![2 => matrix(kind, rows, cols), 1 => narrow.prop_map(|(a, b)| product(&a, &b))];
        (a, matrix(kind, rows, 1))
    })
}

/// A triangular loop with monomials on its diagonal, times the transpose of another.
pub(super) fn invertible_loop() -> impl Strategy<Value = AnyMatrix> {
    let triangle = |modulus, size: usize| {
        prop::collection::vec((-3i8..=3, -3i8..=3), size * size).prop_map(move |terms| {
            let entry = |i: usize, j: usize| match terms[i * size + j] {
                (_, power) if i == j => format!("z^({power})"),
                (weight, power) if i > j => format!("({weight})*z^({power}) + z"),
                _ => "0".to_owned(),
            };
            read(&Matrix::from_fn(size, size, entry), modulus)
        })
    };
    (
        prop::sample::select(&[None, Some(2), Some(65521)][..]),
        1..4usize,
    )
        .prop_flat_map(move |(modulus, size)| (triangle(modulus, size), triangle(modulus, size)))
        .prop_map(|(a, b)| product(&a, &b.transpose()))
}

/// The verified result of the measured tuning is what the tiny one gives, by each of these algorithms.
fn assert_same(operations: &[Operation], algorithms: &[Algorithm], a: &AnyMatrix, b: &AnyMatrix) {
    let transposed = a.transpose();
    for &operation in operations {
        let second = match operation {
            Operation::Mul => Some(&transposed),
            _ if operation.matrices() == 2 => Some(b),
            _ => None,
        };
        let expected = outcome(&Request::new(operation).verify(true), a, second);
        for &algorithm in algorithms {
            let request = Request::new(operation)
                .settings(Settings::new().algorithm(algorithm))
                .verify(algorithm == Algorithm::Auto);
            assert_eq!(
                TINY.install(|| outcome(&request, a, second)),
                expected,
                "{operation} by {algorithm:?}"
            );
        }
    }
}

const ELIMINATIONS: [Operation; 10] = {
    use Operation::*;
    [
        Ldu, Bruhat, Det, Rank, Charpoly, Adjugate, Inverse, Kernel, Solve, Mul,
    ]
};
const FORMS: [Operation; 3] = [Operation::Hermite, Operation::Popov, Operation::Smith];
const ALGORITHMS: [Algorithm; 3] = [Algorithm::Auto, Algorithm::Modular, Algorithm::Recursive];

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn small_numbers((a, b) in system(&NUMBERS, 5)) {
        assert_same(&ELIMINATIONS, &ALGORITHMS, &a, &b);
        assert_same(&FORMS, &ALGORITHMS[..1], &a, &b);
    }

    #[test]
    fn polynomials((a, b) in system(&POLYNOMIALS, 4)) {
        assert_same(&ELIMINATIONS, &ALGORITHMS, &a, &b);
    }

    #[test]
    fn forms_of_polynomials((a, b) in system(&POLYNOMIALS, 3)) {
        assert_same(&FORMS, &ALGORITHMS[..1], &a, &b);
    }

    #[test]
    fn several_variables_and_fractions((a, b) in system(&FUNCTIONS, 4)) {
        assert_same(&ELIMINATIONS, &ALGORITHMS[..1], &a, &b);
    }

    #[test]
    fn loops(m in invertible_loop()) {
        assert_same(&[Operation::Birkhoff], &[Algorithm::Auto, Algorithm::ClanceyGohberg], &m, &m);
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    /// Wider than a vector, so that elimination modulo a prime recurses.
    #[test]
    fn larger_numbers((a, b) in system(&NUMBERS[..8], 19)) {
        assert_same(&[Operation::Ldu, Operation::Det, Operation::Rank, Operation::Solve, Operation::Mul, Operation::Charpoly], &ALGORITHMS[..1], &a, &b);
    }
}

/// A common factor of the entries leaves much of the determinant out of a solution's denominator.
#[test]
fn a_determinant_far_beyond_its_divisor() {
    for seed in 0..6 {
        let mut random = Sequence(seed);
        let texts = Matrix::from_fn(24, 24, |_, _| {
            (64 * random.below(3) as i64 - 64).to_string()
        });
        let a = read(&texts, None);
        assert_same(&[Operation::Det, Operation::Ldu], &ALGORITHMS[..1], &a, &a);
    }
}
