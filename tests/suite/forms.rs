//! The normal forms: each meets its definition, and depends only on the equivalence class.

use proptest::prelude::*;
use ringmat::ring::{Integers, Polynomials, Rationals, ZZ};
use ringmat::{
    Algorithm, AnyMatrix, Operation as O, Request, RingMatrix, is_hermite, is_popov, is_smith,
};

use crate::support::*;

const OVER_FIELDS: [Kind; 5] = [
    Kind(&["1", "z"], None),
    Kind(&["1/2", "z^2"], None),
    Kind(&["I", "z"], None),
    Kind(&["1", "z", "z^2"], Some(2)),
    Kind(&["1", "z"], Some(65521)),
];

fn with_a_variable(a: &AnyMatrix) -> bool {
    !a.variables().is_empty()
}

/// A matrix, and unimodular ones for its left and its right.
fn class(
    kinds: &'static [Kind],
    side: usize,
) -> impl Strategy<Value = (AnyMatrix, AnyMatrix, AnyMatrix)> {
    (prop::sample::select(kinds), 0..=side, 0..=side).prop_flat_map(|(kind, m, n)| {
        (
            kind.of_any_rank(m, n),
            kind.unimodular(m),
            kind.unimodular(n),
        )
    })
}

/// The form with its transforms, which must also be the form without them.
fn form(request: &Request, a: &AnyMatrix) -> AnyMatrix {
    let form = part(&verified(request.clone(), a), "form");
    assert_eq!(
        part(&request.clone().show("form").run(a, None).unwrap(), "form"),
        form
    );
    form
}

#[test]
fn gaussian_pivots_and_invariants_lie_in_the_first_quadrant() {
    for text in [
        "[[0, 0, 0, 1 + I], [3 + 3*I, 1 - 2*I, -2*I, 3*I], [0, 3*I, 2 + 3*I, 3 - 2*I], [3 + 2*I, 1 + 2*I, -3 - 3*I, -2*I]]",
        "[[1 + 2*I, 0], [0, 1 + 4*I]]",
    ] {
        for operation in [ringmat::Operation::Hermite, ringmat::Operation::Smith] {
            verified(Request::new(operation), &parse(text));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn over_the_integers((a, left, right) in class(&[INTEGERS, LONG_INTEGERS, Kind(&["6", "4"], None)], 7)) {
        let hermite = Request::new(O::Hermite);
        let smith = Request::new(O::Smith);
        prop_assert_eq!(form(&hermite, &a), form(&hermite, &product(&[&left, &a])));
        prop_assert_eq!(form(&smith, &a), form(&smith, &product(&[&left, &a, &right])));
        verified(Request::new(O::Kernel).minimal(true), &a);
    }

    #[test]
    fn over_polynomials((a, left, right) in class(&OVER_FIELDS, 3).prop_filter("constants are integers", |class| with_a_variable(&class.0)), shift in prop::collection::vec(-4i64..5, 3)) {
        let shifted = Request::new(O::Popov).shift(shift[..a.shape().1].to_vec());
        for request in [Request::new(O::Hermite), Request::new(O::Popov), shifted] {
            prop_assert_eq!(form(&request, &a), form(&request, &product(&[&left, &a])));
        }
        prop_assert_eq!(form(&Request::new(O::Smith), &a), form(&Request::new(O::Smith), &product(&[&left, &a, &right])));
        verified(Request::new(O::Kernel).minimal(true), &a);
        for operation in [O::Hermite, O::Popov, O::Smith] {
            prop_assert_eq!(outcome(&Request::new(operation), &a, None), outcome(&by(Algorithm::Bareiss, operation), &a, None));
        }
    }

    #[test]
    fn planted_invariant_factors(left in INTEGERS.unimodular(9), right in INTEGERS.unimodular(8), steps in prop::collection::vec(1u64..4, 0..=8)) {
        let chain: Vec<String> = (1..=steps.len()).map(|k| steps[..k].iter().product::<u64>().to_string()).collect();
        let expected = INTEGERS.diagonal((9, 8), &chain);
        prop_assert_eq!(form(&Request::new(O::Smith), &product(&[&left, &expected, &right])), expected);
    }

    #[test]
    fn powers_of_z_are_units_among_laurent_polynomials(left in LAURENT.unimodular(3), right in LAURENT.unimodular(3)) {
        let a = product(&[&left, &parse("[[z^-9, 0, 0], [0, z^2 - z, 0], [0, 0, z^-1 - z]]"), &right]);
        prop_assert_eq!(form(&Request::new(O::Smith), &a), parse("[[1, 0, 0], [0, z - 1, 0], [0, 0, z^2 - 1]]"));
    }
}

#[test]
fn transforms_stay_near_the_size_of_the_determinant() {
    let a = scrambled(40, 38, 1).map(|&entry| entry.into());
    let bits = |m: &RingMatrix<Integers>| {
        m.entries()
            .iter()
            .map(ringmat::Integer::bits)
            .max()
            .unwrap()
    };
    let hermite = ringmat::hermite_with_transform(&ZZ, &a).unwrap();
    let smith = ringmat::smith_with_transform(&ZZ, &a).unwrap();
    let hadamard = 38 * 10;
    assert!(
        [hermite.transform(), smith.left(), smith.right()]
            .into_iter()
            .all(|transform| bits(transform) <= 2 * hadamard)
    );
}

#[test]
fn the_predicates_reject_near_misses() {
    let z = |text: &str| text.parse::<RingMatrix<Integers>>().unwrap();
    assert_eq!(
        [
            "[2 1; 0 3]",
            "[2 3; 0 3]",
            "[2 -1; 0 3]",
            "[-2 1; 0 3]",
            "[0 0; 0 3]"
        ]
        .map(|text| is_hermite(&ZZ, &z(text))),
        [true, false, false, false, false]
    );
    assert_eq!(
        ["[2 0; 0 6]", "[2 0; 0 3]", "[0 0; 0 1]", "[1 1; 0 1]"]
            .map(|text| is_smith(&ZZ, &z(text))),
        [true, false, false, false]
    );
    let popov = |text: &str| {
        text.parse::<RingMatrix<Polynomials<Rationals>>>()
            .map(|a| is_popov(a.ring(), &a, &[]))
            .unwrap()
    };
    assert_eq!(
        ["[x 1; 1 x]", "[2x 1; 1 x]", "[x 1; x x]", "[1 x; x 1]"].map(popov),
        [true, false, false, false]
    );
}
