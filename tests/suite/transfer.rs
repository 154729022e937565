//! Planted transfer matrices and pencils, equations in the ring, and parameters.

use proptest::prelude::*;
use ringmat::ring::{Fractions, Integers, Polynomials, Rationals};
use ringmat::{AnyMatrix, Error, Matrix, Operation as O, Report, Request, RingMatrix, Value};

use crate::support::*;

const LINEAR: [Kind; 3] = [
    Kind(&["1", "z"], None),
    Kind(&["1", "z"], Some(7)),
    Kind(&["sqrt(2)", "z"], None),
];

fn in_z(operation: O) -> Request {
    Request::new(operation).set("var", "z").unwrap()
}

fn numbers(report: &Report, name: &str) -> Vec<i64> {
    match report.get(name) {
        Some(Value::Numbers(numbers)) => numbers,
        other => panic!("`{name}` is {other:?}"),
    }
}

fn det(a: &AnyMatrix) -> AnyMatrix {
    part(&Request::new(O::Det).run(a, None).unwrap(), "value")
}

/// A Smith–McMillan form, and a matrix that has it.
fn planted() -> impl Strategy<Value = (AnyMatrix, AnyMatrix)> {
    let above = prop::sample::select(vec!["1", "1", "z", "(z - 1)", "(z^2 + 1)"]);
    let below = prop::sample::select(vec!["1", "(z + 1)", "(z + 2)", "(z + 1)^2"]);
    let factors = prop::collection::vec((above, below), 0..=3);
    (
        prop::sample::select(&LINEAR[..]),
        factors,
        0..=1usize,
        0..=1usize,
    )
        .prop_flat_map(|(kind, factors, more_rows, more_cols)| {
            let (above, below): (Vec<_>, Vec<_>) = factors.into_iter().unzip();
            let entry = |k: usize| format!("{}/({})", above[..=k].join("*"), below[k..].join("*"));
            let entries: Vec<String> = (0..above.len()).map(entry).collect();
            let (rows, cols) = (above.len() + more_rows, above.len() + more_cols);
            let form = kind.diagonal((rows, cols), &entries);
            (kind.unimodular(rows), kind.unimodular(cols))
                .prop_map(move |(left, right)| (form.clone(), product(&[&left, &form, &right])))
        })
}

/// Kronecker's canonical pencil, with the eigenvalue 2 in its finite blocks.
fn pencil([right, left, finite, infinite]: &[Vec<i64>; 4]) -> AnyMatrix {
    let mut entries = Vec::new();
    let (mut rows, mut cols) = (0, 0);
    let kinds = [
        (right, 0, 1, "z", "1"),
        (left, 1, 0, "z", "1"),
        (finite, 0, 0, "z - 2", "1"),
        (infinite, 0, 0, "1", "z"),
    ];
    for (sizes, more_rows, more_cols, diagonal, beside) in kinds {
        for &size in sizes {
            for k in 0..size as usize {
                entries.push((rows + k, cols + k, diagonal));
                if k + 1 < size as usize + more_rows + more_cols {
                    entries.push((rows + k + more_rows, cols + k + 1 - more_rows, beside));
                }
            }
            rows += size as usize + more_rows;
            cols += size as usize + more_cols;
        }
    }
    let entry = |i, j| {
        entries
            .iter()
            .find(|own| (own.0, own.1) == (i, j))
            .map_or("0", |own| own.2)
    };
    integers(&Matrix::from_fn(rows, cols, entry))
}

fn sizes(least: i64) -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(least..=3, 0..=2).prop_map(|mut sizes| {
        sizes.sort_unstable();
        sizes
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_planted_form_comes_back_and_each_part_alone_agrees((form, a) in planted()) {
        let found = verified(in_z(O::SmithMcMillan), &a);
        prop_assert_eq!(part(&found, "form"), form);
        for name in ["form", "poles", "degree", "orders_at_infinity", "right_indices", "left_indices"] {
            let alone = in_z(O::SmithMcMillan).show(name).run(&a, None).unwrap();
            prop_assert_eq!(alone.get(name), found.get(name));
        }
        for left in [false, true] {
            let fraction = verified(in_z(O::Coprime).left(left), &a);
            prop_assert_eq!(det(&part(&fraction, "D")), part(&found, "poles"));
        }
    }

    #[test]
    fn a_pencil_shows_its_kronecker_structure(
        (blocks, a) in [sizes(0), sizes(0), sizes(1), sizes(1)].prop_flat_map(|blocks| {
            let k = pencil(&blocks);
            let (rows, cols) = k.shape();
            let hidden = (INTEGERS.unimodular(rows), INTEGERS.unimodular(cols));
            (Just(blocks), hidden.prop_map(move |(p, q)| product(&[&p, &k, &q])))
        }),
    ) {
        let [right, left, finite, infinite] = blocks;
        let found = verified(in_z(O::SmithMcMillan), &a);
        prop_assert_eq!([numbers(&found, "right_indices"), numbers(&found, "left_indices")], [right, left]);
        let orders = numbers(&found, "orders_at_infinity");
        prop_assert_eq!(orders.iter().filter(|&&order| order >= 0).map(|order| order + 1).collect::<Vec<_>>(), infinite);
        prop_assert_eq!(part(&found, "zeros"), parse(&format!("[[(z - 2)^{}]]", finite.iter().sum::<i64>())));
    }

    #[test]
    fn a_planted_system_has_a_reduced_solution_in_the_ring(
        (a, x) in (prop::sample::select(vec![INTEGERS, Kind(&["1", "I"], None), POLYNOMIALS, LINEAR[1]]), 1..=3usize, 1..=4usize)
            .prop_flat_map(|(kind, rows, cols)| (kind.of_any_rank(rows, cols), kind.matrix(cols, 2))),
    ) {
        let b = product(&[&a, &x]);
        prop_assume!(a.variables().is_empty() == x.variables().is_empty());
        let found = Request::new(O::Solve).in_ring(true).verify(true).run(&a, Some(&b)).unwrap();
        prop_assert_eq!(product(&[&a, &part(&found, "result")]), b);
    }

    /// At a value where nothing that is assumed vanishes, the generic result is the special one.
    #[test]
    fn a_result_with_parameters_holds_where_it_assumes(
        (operation, name) in prop::sample::select(vec![
            (O::Hermite, "form"), (O::Popov, "form"), (O::Smith, "form"), (O::SmithMcMillan, "form"), (O::Coprime, "D"),
        ]),
        a in Kind(&["1", "z", "a", "a*z"], None).matrix(2, 2),
        value in -2..=2i32,
    ) {
        prop_assume!(a.variables().len() == 2);
        let is_rational = [O::SmithMcMillan, O::Coprime].contains(&operation);
        let a = if is_rational { product(&[&a, &parse("[[1/(z + a), 0], [0, 1/(z + 1)]]")]) } else { a };
        let generic = verified(in_z(operation), &a);
        let at = |a: &AnyMatrix| substituted(a, "a", &value.to_string()).unwrap();
        let assumed = part(&generic, "assumes");
        if (0..assumed.shape().1).all(|j| at(&assumed).entry_text(0, j).unwrap() != "0") {
            let special = verified(in_z(operation), &at(&a));
            prop_assert_eq!(at(&part(&generic, name)), part(&special, name));
            for key in ["orders_at_infinity", "right_indices", "left_indices", "degree"] {
                prop_assert_eq!(generic.get(key), special.get(key));
            }
        }
    }
}

#[test]
fn a_system_without_a_solution_in_the_ring_names_the_least_multiplier() {
    let request = Request::new(O::Solve).in_ring(true);
    let failure = |a: &str, b: &str| request.run(&parse(a), Some(&parse(b))).unwrap_err();
    for (a, b, expected) in [
        ("[[6, 10, 14], [1, 1, 3]]", "[[0, 1], [0, 2]]", (1, "4")),
        ("[[2]]", "[[3]]", (0, "2")),
        ("[[s^2 - 1, 2*s + 2]]", "[[1]]", (0, "s + 1")),
        ("[[2, 2*I]]", "[[1 + I]]", (0, "1 + I")),
    ] {
        let Error::NoSolutionInRing {
            column, multiplier, ..
        } = failure(a, b)
        else {
            panic!("{a} fails otherwise");
        };
        assert_eq!((column, &*multiplier), expected);
    }
    assert!(matches!(
        failure("[[1], [1]]", "[[1], [2]]"),
        Error::Inconsistent { .. }
    ));
    assert!(matches!(failure("[[1/2]]", "[[1]]"), Error::Unsupported(_)));
}

#[test]
fn structures() {
    let matrices = [
        "[[s^40, 0], [0, 1]]",
        "[[0, 0]]",
        "[[(s - a)/(s + 1), 1/(b*s + 1)]]",
        "[[x, y]]",
        "[[sin(s)]]",
    ];
    insta::assert_snapshot!(transcript(&Request::new(O::SmithMcMillan), &matrices));
}

#[test]
fn forms_with_parameters() {
    let matrices = [
        "[[s - a, 1], [0, b*s - a]]",
        "[[s - a/s]]",
        "[[1/(s + a)]]",
        "[[s*sin(t), 1]]",
        "[[2]]",
        "[[a]]",
    ];
    insta::assert_snapshot!(transcript(
        &Request::new(O::Smith).set("var", "s").unwrap(),
        &matrices
    ));
}

#[test]
fn a_variable_that_is_named_for_every_operation_leaves_a_normal_form_in_its_ring() {
    let request = Request::new(O::Smith).variable("z");
    for (matrix, ring) in [("[[2]]", "Z"), ("[[x]]", "Q[x]"), ("[[a*z]]", "Q(a)[z]")] {
        assert_eq!(verified(request.clone(), &parse(matrix)).ring_name(), ring);
    }
}

#[test]
fn typed_calls() {
    let a: RingMatrix<Fractions<Polynomials<Rationals>>> =
        include_str!("../../examples/plant.txt").parse().unwrap();
    let found = a.smith_mcmillan().unwrap();
    assert_eq!(
        (
            found.degree(),
            found.zeros().degree(),
            found.orders_at_infinity()
        ),
        (3, Some(1), &[1, 1][..])
    );
    for fraction in [a.right_coprime().unwrap(), a.left_coprime().unwrap()] {
        assert_eq!(&fraction.denominator().det().unwrap(), found.poles());
    }
    let [a, b] =
        ["[[6, 10, 15]]", "[[1]]"].map(|text| text.parse::<RingMatrix<Integers>>().unwrap());
    assert_eq!(a.mul(a.hermite_solve(&b).unwrap().particular()).unwrap(), b);
    let [a, b] = ["[[s + 1, s + 2]]", "[[1]]"]
        .map(|text| text.parse::<RingMatrix<Polynomials<Rationals>>>().unwrap());
    assert_eq!(
        a.popov_solve(&b).unwrap().particular().to_string(),
        "[[-1],\n [ 1]]"
    );
}
