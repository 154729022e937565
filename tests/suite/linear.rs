//! Linear algebra over every ring: each result meets its definition, by every algorithm.

use proptest::prelude::*;
use ringmat::ring::{QQ, Rationals};
use ringmat::{
    Algorithm, AnyMatrix, Error, Matrix, Operation as O, OutputFormat, Request, RingMatrix, Value,
};

use crate::ldu::ALGORITHMS;
use crate::support::*;

fn square(side: usize) -> impl Strategy<Value = AnyMatrix> {
    (any_kind(), 0..=side).prop_flat_map(|(kind, size)| kind.of_any_rank(size, size))
}

/// Checks the result unless it does not exist, and that all algorithms say the same.
fn check(operation: O, a: &AnyMatrix, rhs: Option<&AnyMatrix>) -> Result<(), Error> {
    let found = Request::new(operation).verify(true).run(a, rhs);
    let text = found.as_ref().map_or_else(ToString::to_string, |report| {
        written(report, OutputFormat::Json)
    });
    for &algorithm in ALGORITHMS[1..].iter() {
        assert_eq!(
            outcome(&by(algorithm, operation), a, rhs),
            text,
            "{operation} by {algorithm:?}"
        );
    }
    found.map(|_| ())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn square_matrices(a in square(4)) {
        [O::Det, O::Adjugate, O::Charpoly].into_iter().try_for_each(|operation| check(operation, &a, None))?;
        let is_singular = part(&verified(Request::new(O::Det), &a), "value").entry_text(0, 0).unwrap() == "0";
        match check(O::Inverse, &a, None) {
            Err(Error::Singular { .. }) => prop_assert!(is_singular),
            other => other?,
        }
    }

    #[test]
    fn any_shape(a in any_matrix(5)) {
        [O::Rank, O::Kernel, O::Echelon, O::Lup].into_iter().try_for_each(|operation| check(operation, &a, None))?;
        verified(Request::new(O::Kernel).left(true), &a);
        verified(Request::new(O::Rank).show("minor"), &a);
    }

    #[test]
    fn systems_and_products((a, x, b) in (any_kind(), 0..5usize, 0..5usize, 0..3usize).prop_flat_map(|(kind, m, n, k)| (kind.of_any_rank(m, n), kind.matrix(n, k), kind.matrix(m, k)))) {
        check(O::Mul, &a, Some(&x))?;
        Request::new(O::Mul).boolean(true).verify(true).run(&a, Some(&x))?;
        check(O::Solve, &a, Some(&product(&[&a, &x])))?;
        if let Err(error) = check(O::Solve, &a, Some(&b)) {
            prop_assert!(matches!(error, Error::Inconsistent { .. }), "{error}");
        }
    }

    #[test]
    fn least_squares((a, b) in (any_kind(), 0..4usize, 0..4usize).prop_flat_map(|(kind, m, n)| (kind.of_any_rank(m, n), kind.matrix(m, 1)))) {
        match check(O::Pinv, &a, None) {
            Err(Error::NoPseudoinverse) => prop_assert!(a.modulus().is_some()),
            other => other.and_then(|()| check(O::Lstsq, &a, Some(&b)))?,
        }
    }

    #[test]
    fn a_planted_ldlt_is_found((l, signs) in (1..6usize).prop_flat_map(|n| (Kind(&["1/2", "sqrt(2)"], None).unit_lower(n), prop::collection::vec(-1i8..5, n)))) {
        let d = INTEGERS.diagonal(l.shape(), &signs.iter().map(|sign| format!("({sign})*(3 - 2*sqrt(2))")).collect::<Vec<_>>());
        let report = verified(Request::new(O::Ldlt), &product(&[&l, &d, &l.transpose()]));
        prop_assert_eq!(part(&report, "D"), d);
        prop_assert_eq!(report.get("positive_definite"), Some(Value::Flag(Some(signs.iter().all(|&sign| sign > 0)))));
    }

    #[test]
    fn a_unimodular_laurent_matrix_has_a_laurent_inverse(a in LAURENT.unimodular(5)) {
        prop_assert!(!part(&verified(Request::new(O::Inverse), &a), "result").ring_name().contains('('));
    }

    #[test]
    fn structure_does_not_change_a_symbolic_result(a in prop_oneof![Kind(&["x", "y", "w"], None).texts(6, 6), Kind(&["x", "1/(y + 1)"], None).texts(6, 6)], singular: bool, kept in prop::collection::vec(prop::bool::weighted(0.4), 36)) {
        let a = INTEGERS.read(&Matrix::from_fn(6, 6, |i, j| if kept[6 * i + j] || i == 5 - j && !singular { a[(i, j)].clone() } else { "0".into() }));
        for operation in [O::Det, O::Rank, O::Inverse, O::Charpoly, O::Ldu, O::Kernel, O::Echelon, O::Adjugate] {
            prop_assert_eq!(outcome(&Request::new(operation), &a, None), outcome(&by(Algorithm::Bareiss, operation), &a, None));
        }
    }

    #[test]
    fn cofactors_in_many_variables(a in Kind(&["a + b", "c*d", "e/f"], None).of_any_rank(3, 3)) {
        check(O::Adjugate, &a, None)?;
        prop_assert_eq!(outcome(&Request::new(O::Inverse), &a, None), outcome(&by(Algorithm::Bareiss, O::Inverse), &a, None));
    }

    #[test]
    fn one_ldu_answers_det_solve_and_kernel((a, x) in (1..6usize).prop_flat_map(|n| (INTEGERS.of_any_rank(n, n), INTEGERS.matrix(n, 2)))) {
        let a = a.to_ring(&QQ)?;
        let x = x.to_ring(&QQ)?;
        let f = a.ldu()?;
        let b = a.mul(&x)?;
        prop_assert_eq!((f.det()?, f.rank()), (a.det()?, a.rank()?));
        prop_assert_eq!(f.solve(&b)?, a.solve(&b)?.particular().clone());
        prop_assert_eq!((a.mul(&f.kernel())?.rank()?, f.kernel().rank()?), (0, a.cols() - f.rank()));
    }
}

#[test]
fn strassen_products_of_odd_shapes() {
    let a = integers(&scrambled(67, 71, 1));
    let b = integers(&scrambled(71, 65, 2));
    assert!(check(O::Mul, &a, Some(&b)).is_ok());
}

#[test]
fn fifty_variables() {
    let a = integers(&Matrix::from_fn(50, 50, |i, j| {
        if i == j {
            format!("x{i}")
        } else {
            u8::from((i + 1) % 50 == j).to_string()
        }
    }));
    let expected = (0..50)
        .map(|i| format!("x{i}"))
        .collect::<Vec<_>>()
        .join("*")
        + " - 1";
    assert_eq!(
        part(&Request::new(O::Det).run(&a, None).unwrap(), "value").entry_text(0, 0),
        Some(expected)
    );
}

#[test]
fn an_inconsistent_system_names_the_equation() {
    let [a, b]: [RingMatrix<Rationals>; 2] =
        ["[1 2; 2 4; 3 6]", "[1 1; 2 2; 3 4]"].map(|text| text.parse().unwrap());
    assert!(matches!(
        a.solve(&b),
        Err(Error::Inconsistent {
            equation: 2,
            column: 1,
            ..
        })
    ));
}
