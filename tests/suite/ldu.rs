//! LDU, ETD and Bruhat, against their definition and the papers.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use ringmat::ring::{Domain, PrimeField, Ring, ZZ};
use ringmat::{Algorithm, Integer, Matrix, Operation, Request, Settings, Value};

use crate::support::*;

pub const ALGORITHMS: [Algorithm; 4] = [
    Algorithm::Auto,
    Algorithm::Modular,
    Algorithm::Recursive,
    Algorithm::Bareiss,
];

fn assert_factors(operation: Operation, input: &str, expected: &[(&str, &str)]) {
    for algorithm in ALGORITHMS {
        let report = verified(by(algorithm, operation), &parse(input));
        for (name, factor) in expected.iter() {
            assert_eq!(
                part(&report, name),
                parse(factor),
                "{name} by {algorithm:?}"
            );
        }
    }
}

/// Malaschonok and Scherbinin 2015, section 6.
#[test]
fn the_singular_example_of_2015() {
    let a = "[3 2 3 5 1 2; 1 3 4 2 3 4; 3 2 3 5 5 6; 1 3 4 2 2 1; 2 1 3 2 2 3; 2 1 3 2 2 3]";
    let l =
        "[3 0 0 0 0 0; 1 7 0 0 0 0; 3 0 40 0 0 0; 1 7 -10 -80 0 0; 2 -1 0 0 10 0; 2 -1 0 0 10 1]";
    let u =
        "[3 2 3 5 1 2; 0 7 9 1 8 10; 0 0 10 -9 12 15; 0 0 0 1 0 0; 0 0 0 0 40 40; 0 0 0 0 0 -80]";
    assert_factors(
        Operation::Ldu,
        a,
        &[("L", l), ("U", u), ("minors", "[3 7 10 40 -80]")],
    );
    let l =
        "[3 0 0 0 0 0; 1 7 0 0 0 0; 2 -1 10 0 0 0; 3 0 0 40 0 0; 1 7 0 -10 -80 0; 2 -1 10 0 0 1]";
    let u =
        "[3 2 3 1 2 5; 0 7 9 8 10 1; 0 0 10 12 15 -9; 0 0 0 40 40 0; 0 0 0 0 -80 0; 0 0 0 0 0 1]";
    assert_factors(Operation::Etd, a, &[("L", l), ("U", u)]);
}

/// Malaschonok 2013, section 8, where entry (1, 2) is misprinted as −4.
#[test]
fn the_bruhat_example_of_2013() {
    let v = "[-24 0 12 1; 0 60 15 4; 0 0 6 1; 0 0 0 3]";
    let w = "[0 0 -1/144 0; 0 0 0 -1/1440; 0 1/18 0 0; 1/3 0 0 0]";
    let u = "[3 0 0 1; 0 6 6 5; 0 0 -24 -16; 0 0 0 60]";
    assert_factors(
        Operation::Bruhat,
        "[1 4 0 1; 4 5 5 3; 1 2 2 2; 3 0 0 1]",
        &[("V", v), ("w", w), ("U", u)],
    );
}

/// On `rows`, but for those whose bits are set in `struck`.
fn minor(a: &Matrix<i64>, rows: &[usize], struck: u32, cols: &[usize]) -> i64 {
    let Some((&j, others)) = cols.split_first() else {
        return 1;
    };
    let mut sum = 0;
    let mut sign = 1;
    for k in (0..rows.len()).filter(|k| struck >> k & 1 == 0) {
        if a[(rows[k], j)] != 0 {
            sum += sign * a[(rows[k], j)] * minor(a, rows, struck | 1 << k, others);
        }
        sign = -sign;
    }
    sum
}

/// The pivots, L and U, with every entry a minor by Laplace's expansion.
fn by_definition(a: &Matrix<i64>) -> (Vec<(usize, usize)>, [Matrix<Integer>; 2]) {
    let [mut l, mut u] =
        [a.rows(), a.cols()].map(|size| Matrix::from_fn(size, size, |i, j| i64::from(i == j)));
    let mut pivots: Vec<(usize, usize)> = Vec::new();
    for j in 0..a.cols() {
        let (rows, cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
        let bordered = |i: usize, j: usize| {
            minor(
                a,
                &[&rows[..], &[i]].concat(),
                0,
                &[&cols[..], &[j]].concat(),
            )
        };
        if let Some(i) = (0..a.rows()).find(|&i| bordered(i, j) != 0) {
            for k in 0..a.rows() {
                l[(k, i)] = bordered(k, j);
            }
            for k in 0..a.cols() {
                u[(j, k)] = bordered(i, k);
            }
            pivots.push((i, j));
        }
    }
    (
        pivots,
        [l, u].map(|factor| factor.map(|&entry| entry.into())),
    )
}

#[test]
fn every_zero_one_matrix_up_to_four_by_four() {
    for (rows, cols) in (0..=4).flat_map(|rows| (0..=4).map(move |cols| (rows, cols))) {
        for bits in 0..1i64 << (rows * cols) {
            let a = Matrix::from_fn(rows, cols, |i, j| bits >> (i * cols + j) & 1);
            let expected = by_definition(&a);
            for algorithm in &ALGORITHMS[1..] {
                let f = Settings::new()
                    .algorithm(*algorithm)
                    .ldu(&ZZ, &a.map(|&entry| entry.into()))
                    .unwrap();
                assert_eq!(
                    (
                        f.pivots().to_vec(),
                        [f.lower().into_matrix(), f.upper().into_matrix()]
                    ),
                    expected,
                    "{algorithm:?} on {a:?}"
                );
            }
        }
    }
}

/// Rooks in distinct rows and columns, by rising column.
fn rooks(rows: usize, cols: usize) -> impl Strategy<Value = Vec<(usize, usize)>> {
    let lines = |count: usize| Just((0..count).collect::<Vec<_>>()).prop_shuffle();
    (lines(rows), lines(cols), 0..=rows.min(cols)).prop_map(|(rows, mut cols, rank)| {
        cols[..rank].sort_unstable();
        rows.into_iter().zip(cols).take(rank).collect()
    })
}

fn planted(
    kinds: &'static [Kind],
    side: usize,
) -> impl Strategy<Value = (ringmat::AnyMatrix, Vec<(usize, usize)>)> {
    let parts =
        |(kind, m, n): (Kind, usize, usize)| (kind.unit_lower(m), rooks(m, n), kind.unit_lower(n));
    (prop::sample::select(kinds), 1..=side, 1..=side)
        .prop_flat_map(parts)
        .prop_map(|(l, rooks, u)| {
            let middle = Matrix::from_fn(l.shape().0, u.shape().0, |i, j| {
                u8::from(rooks.contains(&(i, j)))
            });
            (product(&[&l, &integers(&middle), &u.transpose()]), rooks)
        })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn all_algorithms_find_a_planted_rank_profile((a, pivots) in prop_oneof![3 => planted(&KINDS, 7), 1 => planted(&KINDS[..6], 44)]) {
        let report = verified(Request::new(Operation::Ldu), &a);
        prop_assert_eq!(report.get("pivots"), Some(Value::Positions(pivots)));
        for algorithm in ALGORITHMS {
            prop_assert_eq!(outcome(&by(algorithm, Operation::Ldu), &a, None), written(&report, ringmat::OutputFormat::Json));
        }
    }

    #[test]
    fn the_factors_of_every_view_multiply_back(a in any_matrix(5), thin: bool) {
        for (operation, names) in [(Operation::Ldu, "LDU"), (Operation::Bruhat, "VwU"), (Operation::Etd, "PLDUQ")] {
            let report = verified(Request::new(operation).thin(thin), &a);
            if !thin || operation != Operation::Etd {
                let factors: Vec<_> = names.chars().map(|name| part(&report, &name.to_string())).collect();
                prop_assert_eq!(&product(&factors.iter().collect::<Vec<_>>()), &a);
            }
        }
    }
}

#[test]
fn thin_factors_of_a_tall_matrix_need_little_memory() {
    let a = integers(&scrambled(100_000, 5, 1));
    let small = Settings::new().max_memory(200 << 20);
    let request = Request::new(Operation::Ldu).settings(small);
    assert_eq!(
        part(&request.clone().thin(true).run(&a, None).unwrap(), "L").shape(),
        (100_000, 5)
    );
    assert!(outcome(&request, &a, None).contains("thin"));
}

/// GF(p), counting its products.
#[derive(Clone)]
struct Counting(PrimeField, Arc<AtomicUsize>);

impl Ring for Counting {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.0.add(a, b)
    }

    fn neg(&self, a: &u64) -> u64 {
        self.0.neg(a)
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.1.fetch_add(1, Relaxed);
        self.0.mul(a, b)
    }
}

impl Domain for Counting {
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.1.fetch_add(1, Relaxed);
        self.0.divide(a, b)
    }
}

/// Doubling the side takes 7 times the products, as in Strassen's method, where Bareiss's takes 8.
#[test]
fn the_recursion_costs_a_constant_number_of_matrix_products() {
    let ring = Counting(PrimeField::new(2_147_483_647).unwrap(), Arc::default());
    let counts = [64, 128, 256].map(|side| {
        let a = scrambled(side, side, 2).map(|&entry| (entry + 129) as u64);
        ringmat::mul(&ring, &a, &a).unwrap();
        let of_product = ring.1.swap(0, Relaxed) as f64;
        assert_eq!(
            Settings::new()
                .algorithm(Algorithm::Recursive)
                .ldu(&ring, &a)
                .unwrap()
                .rank(),
            side
        );
        (of_product, ring.1.swap(0, Relaxed) as f64)
    });
    assert!((counts[2].0 / counts[1].0 - 7.0).abs() < 0.01, "{counts:?}");
    assert!(
        counts.iter().all(|(product, ldu)| *ldu < 4.0 * product),
        "{counts:?}"
    );
    assert!(counts[2].1 < 7.5 * counts[1].1, "{counts:?}");
}
