//! Birkhoff factorization of loops with planted indices.

use proptest::prelude::*;
use ringmat::{
    Algorithm, AnyMatrix, Operation, Order, OutputFormat, Reader, Report, Request, Value,
};

use crate::support::*;

/// Kinds of entries for M₋ and for M₊.
const FIELDS: [[Kind; 2]; 6] = [
    [Kind(&["1", "z^-1"], None), Kind(&["1/2", "z", "z^2"], None)],
    [
        Kind(&["1", "z^-1", "z^-2"], Some(2)),
        Kind(&["1", "z"], Some(2)),
    ],
    [
        Kind(&["1", "z^-1"], Some(2_147_483_647)),
        Kind(&["1", "z^3"], Some(2_147_483_647)),
    ],
    [Kind(&["1", "I*z^-1"], None), Kind(&["I", "z"], None)],
    [
        Kind(&["sqrt(3)", "z^-1"], None),
        Kind(&["1", "sqrt(2)*z"], None),
    ],
    [Kind(&["1", "z^-1"], None), Kind(&["c", "z"], None)],
];

pub fn indices(report: &Report) -> Vec<i64> {
    let Some(Value::Numbers(indices)) = report.get("indices") else {
        panic!("no indices")
    };
    indices
}

/// `M₋·diag(z^k)·M₊`, and the k in falling order.
pub fn planted(
    [minus, plus]: [Kind; 2],
    size: usize,
) -> impl Strategy<Value = (AnyMatrix, Vec<i64>)> {
    (
        minus.unimodular(size),
        prop::collection::vec(-2i64..=3, size),
        plus.unimodular(size),
    )
        .prop_map(move |(left, mut indices, right)| {
            let middle = plus.diagonal(
                (size, size),
                &indices
                    .iter()
                    .map(|k| format!("z^({k})"))
                    .collect::<Vec<_>>(),
            );
            indices.sort_by_key(|k| -k);
            (product(&[&left, &middle, &right]), indices)
        })
}

fn request() -> Request {
    Request::new(Operation::Birkhoff)
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn both_algorithms_find_planted_indices((m, expected) in (prop::sample::select(&FIELDS[..]), 1..5usize).prop_flat_map(|(kinds, size)| planted(kinds, size))) {
        let report = verified(request().inverses(true), &m);
        prop_assert_eq!(&indices(&report), &expected);
        prop_assert_eq!(&indices(&request().show("indices").run(&m, None)?), &expected);
        let classical = by(Algorithm::ClanceyGohberg, Operation::Birkhoff).inverses(true);
        prop_assert_eq!(outcome(&classical, &m, None), written(&report, OutputFormat::Json));
        let other = verified(request().order(Order::PlusMinus), &m.transpose());
        prop_assert_eq!(indices(&other), expected);
        prop_assert_eq!(part(&other, "minus").transpose(), part(&report, "minus"));
    }

    /// Modulo the first primes the indices are (1, −1), or the normal form has another shape.
    #[test]
    fn primes_at_which_the_indices_jump(count in 1..=3usize, left in FIELDS[0][0].unimodular(2), right in FIELDS[0][1].unimodular(2), invert: bool) {
        let c = PRIMES[..count].iter().map(u64::to_string).collect::<Vec<_>>().join("*");
        let m = product(&[&left, &parse(&format!("[[z, ({c})^({})], [0, z^-1]]", if invert { -1 } else { 1 })), &right]);
        prop_assert_eq!(indices(&verified(request(), &m)), [0, 0]);
        prop_assert_eq!(indices(&request().show("indices").run(&m, None)?), [0, 0]);
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn loops_of_high_degree((m, expected) in prop::sample::select(&[2, 65521, 2_147_483_647][..]).prop_flat_map(|p| {
        planted([Kind(&["1", "z^-9000*(1 + z^-1)^300"], Some(p)), Kind(&["z", "z^11000*(z + 2)^100"], Some(p))], 2)
    })) {
        prop_assert_eq!(indices(&verified(request(), &m)), expected);
    }
}

/// The worked example of the Wikipedia article on Birkhoff factorization.
#[test]
fn the_steps_give_the_articles_raw_factors() {
    let report = verified(request().steps(true), &parse("[[1 + z, z^-1 + 2], [z, 2]]"));
    assert_eq!(part(&report, "raw_minus"), parse("[[z^-1/2, 1], [1, 0]]"));
    assert_eq!(part(&report, "raw_plus"), parse("[[z, 2], [1/2 + z, 2]]"));
    assert_eq!(part(&report, "minus"), parse("[[1, z^-1/2], [0, 1]]"));
    insta::assert_snapshot!(report);
}

#[test]
fn parameters_come_with_their_assumptions() {
    let text = "[[z, c], [0, z^-1]]";
    let generic = verified(request(), &parse(text));
    assert_eq!(
        (indices(&generic), part(&generic, "assumes")),
        (vec![0, 0], parse("[[c]]"))
    );
    let (special, _) = Reader::new()
        .substitute("c", "0")
        .read(text.as_bytes())
        .unwrap();
    assert_eq!(indices(&verified(request(), &special)), [1, -1]);
    let two = verified(request(), &parse("[[z, (a - b)^2*a], [0, z^-1]]"));
    assert_eq!(part(&two, "assumes"), parse("[[a, a - b]]"));
}

#[test]
fn empty_and_constant_loops() {
    assert_eq!(
        indices(&verified(request(), &parse("Matrix(0, 0, [])"))),
        [0; 0]
    );
    assert_eq!(
        indices(&verified(request(), &parse("[[0, 2], [3, 1]]"))),
        [0, 0]
    );
}
