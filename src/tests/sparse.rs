//! The sparse methods give what the dense ones give. With [`Tuning::TINY`], small matrices take every branch of theirs.

use proptest::prelude::*;
use proptest::sample::select;

use super::support::{Kind, TINY, outcome, product, read, seeded};
use crate::{Algorithm, AnyMatrix, Matrix, Operation, Request, Settings, Value};

/// Here an entry is one of the parts, or its negative.
const NUMBERS: [Kind; 10] = [
    (&["1"], None),
    (&["1", "1", "2", "3"], None),
    (&["2", "3", "4", "6"], None),
    (&["1", "2^40", "3^70"], None),
    (&["1", "1/2", "2/3"], None),
    (&["1", "2^49 - 81", "2^49 - 80", "1/(2^49 - 111)"], None),
    (&["1"], Some(2)),
    (&["1", "2", "3"], Some(7)),
    (&["1", "3^70"], Some((1 << 63) - 25)),
    (&["1", "I", "sqrt(2)"], None),
];

const PARAMETERS: [Kind; 7] = [
    (&["1", "z", "z + 2"], None),
    (&["1", "x", "y", "x + y"], None),
    (&["2", "x/y", "1/(x + 1)", "w"], None),
    (&["1", "x", "I*y"], None),
    (&["1", "x", "y + 1"], Some(65521)),
    (&["1", "x", "y + 1"], Some((1 << 63) - 25)),
    (&["1", "z"], Some(3)),
];

/// Some entries anywhere, and perhaps a diagonal, so that every rank occurs.
fn matrix(
    (parts, modulus): Kind,
    (rows, cols): (usize, usize),
) -> impl Strategy<Value = AnyMatrix> {
    let entry = || {
        (select(parts), any::<bool>()).prop_map(|(part, is_negative)| {
            format!("{}({part})", if is_negative { "-" } else { "" })
        })
    };
    let scattered = prop::collection::vec((0..rows, 0..cols, entry()), 0..=3 * rows.max(cols));
    let diagonal = prop::option::of(prop::collection::vec(entry(), rows.min(cols)));
    (scattered, diagonal).prop_map(move |(scattered, diagonal)| {
        let mut texts = Matrix::filled(rows, cols, "0".to_owned());
        for (k, entry) in diagonal.into_iter().flatten().enumerate() {
            texts[(k, k)] = entry;
        }
        for (i, j, entry) in scattered {
            texts[(i, j)] = entry;
        }
        read(&texts, modulus)
    })
}

/// A matrix, often a product, and right-hand sides that mostly have a solution.
fn system(kinds: &'static [Kind], side: usize) -> impl Strategy<Value = (AnyMatrix, AnyMatrix)> {
    let shape = prop_oneof![
        (2..=side).prop_map(|side| (side, side)),
        (2..=side, 2..=side)
    ];
    (select(kinds), shape, 1..=side).prop_flat_map(|(kind, (rows, cols), middle)| {
        let narrow = (matrix(kind, (rows, middle)), matrix(kind, (middle, cols)));
        let a = prop_oneof![3 => matrix(kind, (rows, cols)), 1 => narrow.prop_map(|(a, b)| product(&a, &b))];
        (a, matrix(kind, (cols, 2)), prop::option::weighted(0.4, matrix(kind, (rows, 2)))).prop_map(|(a, x, b)| {
            let b = b.unwrap_or_else(|| product(&a, &x));
            (a.with_zeros(), b.with_zeros())
        })
    })
}

/// Every operation that has a sparse way, with each option that changes that.
fn requests() -> Vec<(Operation, Request)> {
    use Operation::*;
    type Choice = fn(Request) -> Request;
    let choices: [(Operation, Choice); 19] = [
        (Convert, |request| request),
        (Rank, |request| request),
        (Rank, |request| request.show("minor")),
        (Det, |request| request),
        (Mul, |request| request),
        (Mul, |request| request.boolean(true)),
        (Kernel, |request| request),
        (Kernel, |request| request.left(true)),
        (Solve, |request| request),
        (Solve, |request| request.show("result")),
        (Echelon, |request| request),
        (Echelon, |request| request.show("form")),
        (Echelon, |request| request.reduced(true)),
        (Echelon, |request| request.reduced(true).show("form")),
        (Ldu, |request| request),
        (Ldu, |request| request.thin(true)),
        (Ldu, |request| request.show("rank")),
        (Smith, |request| request.show("invariants")),
        (Smith, |request| request.show("form")),
    ];
    choices
        .map(|(operation, choose)| (operation, choose(Request::new(operation))))
        .into()
}

fn assert_agreement(requests: Vec<(Operation, Request)>, a: &AnyMatrix, b: &AnyMatrix) {
    let transposed = a.transpose();
    for (operation, request) in requests {
        let second = match operation {
            Operation::Mul => Some(&transposed),
            _ if operation.matrices() == 2 => Some(b),
            _ => None,
        };
        let expected = outcome(
            &request
                .clone()
                .settings(Settings::new().algorithm(Algorithm::Modular)),
            a,
            second,
        );
        let second = second.map(AnyMatrix::without_zeros);
        for (a, verify) in [
            (a.without_zeros(), false),
            (a.without_zeros(), true),
            (a.clone(), false),
        ] {
            let found =
                TINY.install(|| outcome(&request.clone().verify(verify), &a, second.as_ref()));
            assert_eq!(found, expected, "{request:?}");
        }
    }
}

/// A complex's torsion hides in a product with sparse unimodular matrices.
fn planted_smith_form() -> impl Strategy<Value = (AnyMatrix, Vec<i64>)> {
    let factors = prop::collection::vec(select(&[1i64, 1, 1, 2, 3, 4, 65537][..]), 1..7);
    let steps = prop::collection::vec((any::<bool>(), 0..40usize, 1..40usize, -2i64..=2), 0..60);
    (factors, 7..14usize, 7..40usize, steps).prop_map(|(factors, rows, cols, steps)| {
        let chain: Vec<i64> = factors
            .iter()
            .scan(1i64, |product, factor| {
                *product = product
                    .checked_mul(*factor)
                    .filter(|next| *next < 1 << 40)
                    .unwrap_or(*product);
                Some(*product)
            })
            .collect();
        let mut a = Matrix::from_fn(rows, cols, |i, j| {
            chain
                .get(i)
                .filter(|_| i == j)
                .map_or(0, |&entry| i128::from(entry))
        });
        for (on_columns, from, offset, factor) in steps {
            if on_columns {
                a = a.transpose();
            }
            let source = from % a.rows();
            let target = (source + 1 + offset % (a.rows() - 1)) % a.rows();
            for j in 0..a.cols() {
                a[(target, j)] += i128::from(factor) * a[(source, j)];
            }
            if on_columns {
                a = a.transpose();
            }
        }
        (read(&a.map(i128::to_string), None), chain)
    })
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn of_numbers((a, b) in system(&NUMBERS, 14)) {
        assert_agreement(requests(), &a, &b);
    }

    #[test]
    fn planted_invariants_come_back((a, chain) in planted_smith_form()) {
        let runs: Vec<&[i64]> = chain.chunk_by(i64::eq).collect();
        let values = read(&Matrix::from_fn(1, runs.len(), |_, k| runs[k][0].to_string()), None);
        let expected = Value::Counted(values, runs.iter().map(|run| run.len()).collect());
        let request = Request::new(Operation::Smith).show("invariants").verify(true);
        let found = TINY.install(|| request.run(&a.without_zeros(), None))?;
        prop_assert_eq!(found.get("invariants"), Some(expected));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn with_parameters((a, b) in system(&PARAMETERS, 6)) {
        assert_agreement(requests(), &a, &b);
    }

    #[test]
    fn every_other_operation_gives_the_same_from_either_storage((a, b) in system(&NUMBERS, 3)) {
        assert_agreement(Operation::all().iter().map(|&operation| (operation, Request::new(operation))).collect(), &a, &b);
    }
}
