//! The modular engine on input that is built to mislead it, and at sizes that reach its other methods.

use proptest::prelude::*;
use ringmat::ring::{PrimeField, Ring, ZZ};
use ringmat::{
    Algorithm, AnyMatrix, Integer, Matrix, Operation as O, OutputFormat, Reader, Request, Settings,
    Value,
};

use crate::support::*;

const OPERATIONS: [O; 8] = [
    O::Ldu,
    O::Det,
    O::Rank,
    O::Kernel,
    O::Inverse,
    O::Adjugate,
    O::Echelon,
    O::Charpoly,
];

fn assert_engine_agrees(a: &AnyMatrix, operations: &[O]) {
    for &operation in operations {
        let expected = outcome(&by(Algorithm::Bareiss, operation), a, None);
        for algorithm in [Algorithm::Auto, Algorithm::Modular] {
            assert!(
                outcome(&by(algorithm, operation), a, None) == expected,
                "{operation} by {algorithm:?}"
            );
        }
    }
}

const MULTIPLES: Kind = Kind(
    &["(2^49 - 81)*(2^49 - 111)", "(2^49 - 81)*(2^49 - 123)"],
    None,
);
const MULTIPLES_WITH_A_VARIABLE: Kind = Kind(&["2^49 - 81", "(2^49 - 111)*z"], None);
/// Over GF(7) these vanish at every point, so at all that the engine can pick.
const VANISHING: Kind = Kind(&["z^7 - z", "z^8 - z^2"], Some(7));

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn entries_and_minors_that_vanish_in_the_first_images(
        (left, middle, right) in (prop::sample::select(&[MULTIPLES, MULTIPLES_WITH_A_VARIABLE, VANISHING][..]), 2..7usize)
            .prop_flat_map(|(kind, n)| (INTEGERS.unimodular(n), kind.texts(n, n).prop_map(move |mut a| { a[(n - 1, 0)] = "1".into(); kind.read(&a) }), INTEGERS.unimodular(n))),
    ) {
        assert_engine_agrees(&middle, &OPERATIONS);
        assert_engine_agrees(&product(&[&left, &middle, &right]), &OPERATIONS);
    }

    #[test]
    fn pivots_that_vanish_at_many_points(a in Kind(&["z^50 - 1", "z^25 - 1"], Some(1201)).matrix(4, 4), b in Kind(&["z^5 - 1"], Some(101)).matrix(5, 5)) {
        assert_engine_agrees(&a, &OPERATIONS);
        assert_engine_agrees(&b, &OPERATIONS);
    }
}

#[test]
fn lifting_survives_a_determinant_that_its_prime_divides() {
    let triangle = |seed| scrambled(150, 150, seed);
    let [l, u] = [1, 2].map(triangle).map(|a| {
        integers(&Matrix::from_fn(150, 150, |i, j| {
            if i > j {
                a[(i, j)] % 2
            } else {
                i64::from(i == j)
            }
        }))
    });
    for factor in [PRIMES[0], PRIMES[1], 6] {
        let middle = Matrix::from_fn(150, 150, |i, j| {
            if i != j {
                0
            } else if i % 100 == 7 {
                factor
            } else {
                1
            }
        });
        let a = product(&[&l, &integers(&middle), &u.transpose()]);
        assert_eq!(
            part(&Request::new(O::Det).run(&a, None).unwrap(), "value"),
            parse(&format!("[[{factor}^2]]"))
        );
        assert_eq!(
            Request::new(O::Rank).run(&a, None).unwrap().get("value"),
            Some(Value::Number(150))
        );
        let x = integers(&scrambled(150, 2, 3));
        assert_eq!(
            part(
                &Request::new(O::Solve)
                    .run(&a, Some(&product(&[&a, &x])))
                    .unwrap(),
                "result"
            ),
            x
        );
    }
}

#[test]
fn large_matrices_of_full_and_nearly_full_rank() {
    for (rows, rank, cols) in [
        (101, 101, 101),
        (101, 99, 101),
        (60, 60, 62),
        (170, 20, 165),
    ] {
        let a = product(&[
            &integers(&scrambled(rows, rank, 4).map(|entry| entry % 2)),
            &integers(&scrambled(rank, cols, 5).map(|entry| entry % 2)),
        ]);
        assert_engine_agrees(&a, &OPERATIONS[..4]);
    }
    for p in [2, 65521, PRIMES[0], (1 << 63) - 25] {
        let a = Kind(&[], Some(p)).read(&scrambled(131, 131, p).map(i64::to_string));
        assert_engine_agrees(&a, &OPERATIONS[..7]);
    }
}

#[test]
fn long_entries_and_high_degrees() {
    let long = integers(&scrambled(5, 5, 6).map(|entry| format!("({entry})^701 + 1")));
    assert_engine_agrees(&long, &OPERATIONS);
    let high = integers(
        &scrambled(4, 4, 7).map(|entry| format!("(z + ({}))^{} + z", entry % 3, 40 + entry % 40)),
    );
    assert_engine_agrees(&high, &OPERATIONS[..3]);
    let wide = integers(&scrambled(30, 31, 8).map(|entry| format!("({entry})^15 + 1")));
    assert_engine_agrees(&wide, &[O::Kernel]);
}

/// Too large for Bareiss over Z, but its residues must be what Bareiss finds modulo another prime.
#[test]
fn results_reduce_to_those_of_the_reduced_matrix() {
    const P: u64 = 1_000_000_007;
    let field = PrimeField::new(P).unwrap();
    let plain = Settings::new().algorithm(Algorithm::Bareiss);
    let residues = |a: &Matrix<Integer>| a.map(|entry| field.integer(entry.clone()));
    for (size, power) in [(25, 300), (26, 3), (45, 20), (9, 3000), (165, 1)] {
        let a = scrambled(size, size, 9)
            .map(|&entry| Integer::from(entry).pow(power) + Integer::from(entry % 5));
        let r = residues(&a);
        let f = ringmat::ldu(&ZZ, &a).unwrap();
        let g = plain.ldu(&field, &residues(&a)).unwrap();
        assert!(
            residues(f.thin_lower()) == *g.thin_lower()
                && residues(f.thin_upper()) == *g.thin_upper(),
            "{size}"
        );
        assert_eq!(
            field.integer(ringmat::det(&ZZ, &a).unwrap()),
            g.det().unwrap()
        );
        assert!(
            residues(&ringmat::mul(&ZZ, &a, &a).unwrap()) == *plain.mul(&field, &r, &r).unwrap(),
            "{size}"
        );
        assert!(
            residues(&ringmat::adjugate(&ZZ, &a).unwrap()) == *plain.adjugate(&field, &r).unwrap(),
            "{size}"
        );
    }
}

/// Wider than a word and than a strip of packed bits, and with pivots in scattered rows and columns.
#[test]
fn packed_bits_agree_with_elimination_in_the_field() {
    let bits = |rows, cols, seed| {
        Kind(&[], Some(2)).read(&scrambled(rows, cols, seed).map(i64::to_string))
    };
    for (rows, rank, cols) in [(64, 64, 64), (70, 65, 600), (530, 40, 129), (129, 200, 129)] {
        let (left, right) = (bits(rows, rank, 1), bits(rank, cols, 2));
        let plain = outcome(&by(Algorithm::Bareiss, O::Mul), &left, Some(&right));
        assert!(outcome(&Request::new(O::Mul), &left, Some(&right)) == plain);
        let a = product(&[&left, &right]);
        assert_engine_agrees(&a, &[O::Det, O::Rank, O::Kernel, O::Inverse]);
        for b in [bits(rows, 2, 3), product(&[&a, &bits(cols, 65, 4)])] {
            let plain = outcome(&by(Algorithm::Bareiss, O::Solve), &a, Some(&b));
            assert!(outcome(&Request::new(O::Solve), &a, Some(&b)) == plain);
        }
    }
}

/// Neither one vector nor a block of them spans the space of a matrix with many equal blocks.
#[test]
fn characteristic_polynomials_of_cyclic_and_derogatory_matrices() {
    for p in [2, 3, 251, (1 << 61) - 1] {
        let field = Kind(&[], Some(p));
        let random = scrambled(100, 100, p);
        let of_rank_two = Matrix::from_fn(100, 100, |i, j| {
            random[(i, 0)] * random[(0, j)] + random[(i, 1)] * random[(1, j)] + i64::from(i == j)
        });
        for a in [random, of_rank_two] {
            assert_engine_agrees(&field.read(&a.map(i64::to_string)), &[O::Charpoly]);
        }
    }
}

/// The engine's first primes, from the largest down.
fn product_of_first_primes(count: usize) -> Integer {
    let primes = (1..1u64 << 49)
        .rev()
        .filter(|&p| PrimeField::new(p).is_ok());
    primes
        .take(count)
        .fold(Integer::ONE, |product, p| product * Integer::from(p))
}

/// Each matrix agrees, modulo the first primes, with one whose answer is small.
#[test]
fn early_stops_are_not_fooled() {
    const SIDE: usize = 24;
    let noise = scrambled(SIDE, SIDE, 11);
    let hilbert = |i: usize, j: usize| format!("1/{}", i + j + 1);
    for count in [1, 4, 16, 17] {
        let hidden = product_of_first_primes(count);
        let with_hidden = |entry: &dyn Fn(usize, usize) -> String, at: (usize, usize)| {
            integers(&Matrix::from_fn(SIDE, SIDE, |i, j| {
                format!("{} + {hidden}*{}", entry(i, j), u8::from((i, j) == at))
            }))
        };
        let repeating = |i: usize, j: usize| noise[(i % (SIDE - 2), j)].to_string();
        let operations = [O::Det, O::Rank, O::Kernel, O::Inverse];
        assert_engine_agrees(&with_hidden(&hilbert, (SIDE - 1, SIDE - 1)), &operations);
        assert_engine_agrees(&with_hidden(&repeating, (SIDE - 1, 3)), &operations);

        // The solution looks like a vector of ones.
        let a = integers(&noise);
        let near_sums = integers(&Matrix::from_fn(SIDE, 1, |i, _| {
            let sum: i64 = noise.row(i).iter().sum();
            format!("{sum} + {}^{count}*{}", PRIMES[0], u8::from(i == 5))
        }));
        let plain = outcome(&by(Algorithm::Bareiss, O::Solve), &a, Some(&near_sums));
        assert!(outcome(&Request::new(O::Solve), &a, Some(&near_sums)) == plain);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    /// Rows and columns are given common factors, which only some entries of the inverse keep.
    #[test]
    fn inverses_are_in_lowest_terms(
        (kind, a, rows, cols) in prop::sample::select(&[INTEGERS, POLYNOMIALS, Kind(&["1", "x", "y"], None), Kind(&["1", "z"], Some(5)), Kind(&["1", "x", "y"], Some(65521))][..])
            .prop_flat_map(|kind| (Just(kind), kind.matrix(4, 4), kind.texts(1, 2), kind.texts(1, 2))),
    ) {
        let scaling = |factors: &Matrix<String>| {
            let [f, g] = [0, 1].map(|k| format!("({}) + 7", factors[(0, k)]));
            kind.diagonal((4, 4), &["2".into(), f.clone(), format!("({f})*({g})"), "1".into()])
        };
        let a = product(&[&scaling(&rows), &a, &scaling(&cols)]);
        if let Ok(report) = Request::new(O::Inverse).verify(true).run(&a, None) {
            // Reading cancels each fraction by itself.
            let json = written(&report, OutputFormat::Json);
            let saved = Reader::new().read_report(json.as_bytes())?;
            prop_assert_eq!(written(&saved, OutputFormat::Json), json);
        } else {
            prop_assert_ne!(Request::new(O::Rank).run(&a, None)?.get("value"), Some(Value::Number(4)));
        }
    }
}

/// Sums of products in 16 and 32 bits, in words and modulo one prime are all at their largest.
#[test]
fn integers_at_the_ends_of_the_short_kernels() {
    for bits in [1, 11, 12, 13, 20, 21, 22, 28, 29, 31, 62] {
        let largest = (1i64 << bits) - 1;
        let noise = scrambled(70, 70, bits);
        let a = integers(&Matrix::from_fn(70, 70, |i, j| {
            let is_flipped = i == j || i > 35 && noise[(i, j)] > 0;
            if is_flipped { -largest } else { largest }
        }));
        let b = integers(&Matrix::from_fn(70, 1, |i, _| {
            i64::MAX - noise[(i, 0)].abs()
        }));
        let plain = outcome(&by(Algorithm::Bareiss, O::Mul), &a, Some(&a.transpose()));
        assert!(outcome(&Request::new(O::Mul), &a, Some(&a.transpose())) == plain);
        Request::new(O::Solve)
            .verify(true)
            .run(&a, Some(&b))
            .unwrap();
    }
}

/// The first unknowns are small, so they understate both the denominator and the numerators.
#[test]
fn a_solution_that_starts_small() {
    let noise = scrambled(40, 40, 5);
    let a = integers(&Matrix::from_fn(40, 40, |i, j| {
        if i < 10 {
            i64::from(i == j)
        } else {
            noise[(i, j)]
        }
    }));
    let b = integers(&scrambled(40, 1, 6));
    let plain = outcome(&by(Algorithm::Bareiss, O::Solve), &a, Some(&b));
    assert!(outcome(&Request::new(O::Solve), &a, Some(&b)) == plain);
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn minors_in_many_variables_equal_elimination(
        a in (3..5usize, 3..6usize).prop_flat_map(|(rows, cols)| Kind(&["a*b", "c - d", "e*f"], None).matrix(rows, cols)),
    ) {
        assert_engine_agrees(&a, &[O::Ldu, O::Bruhat, O::Inverse]);
    }
}
