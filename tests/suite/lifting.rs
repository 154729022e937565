//! Planted and published lifting steps.

use proptest::prelude::*;
use ringmat::ring::{QQ, Rationals};
use ringmat::{
    AnyMatrix, Integer, LaurentMatrix, Matrix, Operation as O, OutputFormat as F, Reader, Report,
    Request, Value,
};

use crate::support::*;
use crate::writing::LANGUAGES;

const LE_GALL: &str = "[[-z/8 + 3/4 - 1/(8*z), -1/2 - 1/(2*z)], [1/4 + z/4, 1]]";

fn lifting() -> Request {
    Request::new(O::Lifting).variable("z")
}

fn factors(report: &Report) -> Vec<AnyMatrix> {
    match report.get("factors") {
        Some(Value::Matrices(factors)) => factors,
        other => panic!("`factors` is {other:?}"),
    }
}

fn step(kind: Kind, size: usize, place: (usize, usize), filter: &str) -> AnyMatrix {
    let entry = |i, j| {
        if (i, j) == place {
            filter.to_owned()
        } else {
            u8::from(i == j).to_string()
        }
    };
    kind.read(&Matrix::from_fn(size, size, entry))
}

/// Steps that predict and update in turn, with `filter` of a weight and the place in the order.
fn alternating(weights: &[String], filter: impl Fn(&str, usize) -> String) -> Vec<AnyMatrix> {
    let own =
        |(k, weight): (usize, &String)| step(INTEGERS, 2, (k % 2, 1 - k % 2), &filter(weight, k));
    weights.iter().enumerate().map(own).collect()
}

fn symmetric(weight: &str, k: usize) -> String {
    format!("({weight})*(1 + z^({}))", [1, -1][k % 2])
}

fn weights(range: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<String>> {
    let weight = (prop::sample::select(vec![-5, -3, -2, 1, 2, 4]), 3..=7)
        .prop_map(|(a, b)| format!("{a}/{b}"));
    prop::collection::vec(weight, range)
}

fn multiplied(steps: &[AnyMatrix]) -> AnyMatrix {
    product(&steps.iter().collect::<Vec<_>>())
}

/// With the coefficients cut to so many significant digits.
fn rounded(a: &AnyMatrix, digits: usize) -> AnyMatrix {
    let double = |integer: &Integer| integer.to_string().parse::<f64>().unwrap();
    let term = |term: &ringmat::Term| {
        let value = double(term.coefficient.numerator())
            / term.coefficient.denominator().map_or(1.0, double);
        format!(" + ({value:.0$e})*z^({1})", digits - 1, term.exponents[0])
    };
    INTEGERS.read(
        &a.to_entries()
            .map(|entry| "0".to_owned() + &entry.numerator.iter().map(term).collect::<String>()),
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn planted_symmetric_steps_come_back(weights in weights(1..=6)) {
        let steps = alternating(&weights, symmetric);
        let mut found = factors(&verified(lifting(), &multiplied(&steps)));
        prop_assert_eq!(found.pop(), Some(parse("[[1, 0], [0, 1]]")));
        prop_assert_eq!(found, steps);
    }

    #[test]
    fn rounded_ones_come_back_in_their_places(weights in weights(2..=5)) {
        let steps = alternating(&weights, symmetric);
        let request = lifting().set("tolerance", "1e-8").unwrap();
        let found = factors(&verified(request, &rounded(&multiplied(&steps), 13)));
        prop_assert_eq!(found.len(), steps.len() + 1);
        for (found, planted) in found.iter().zip(&steps) {
            let terms = |a: &AnyMatrix| a.to_entries().map(|entry| entry.numerator.len());
            prop_assert_eq!(terms(found), terms(planted));
        }
    }

    #[test]
    fn no_more_steps_are_found_than_were_planted(
        (kind, filters) in prop::sample::select(vec![LAURENT, Kind(&["z^-1", "1", "z"], Some(5)), Kind(&["sqrt(2)", "z"], None), Kind(&["a", "z"], None)])
            .prop_flat_map(|kind| (Just(kind), prop::collection::vec(kind.entry(), 1..=4))),
    ) {
        let steps: Vec<_> = filters.iter().enumerate().map(|(k, filter)| step(kind, 2, (k % 2, 1 - k % 2), filter)).collect();
        let a = multiplied(&steps);
        prop_assume!(a.variables() != ["a"]);
        prop_assert!(factors(&verified(lifting(), &a)).len() <= steps.len() + 1);
    }

    #[test]
    fn any_size_is_factored(a in (0..=6usize).prop_flat_map(|size| LAURENT.unimodular(size))) {
        prop_assert_eq!(multiplied(&factors(&verified(lifting(), &a))), a);
    }
}

/// The 5/3, D4, 2/6 and 9/7 wavelets, and matrices that are no filter banks.
#[test]
fn published_wavelets() {
    let exact = [
        LE_GALL,
        include_str!("../../examples/wavelet.txt"),
        "[[1/2, 1/2], [-z/8 + 1 + 1/(8*z), -z/8 - 1 + 1/(8*z)]]",
        "[[a, z], [0, 1/z]]",
        "[[1 + z, 1], [1, 2]]",
        "[[1/(1 + z)]]",
        "[[z, z], [1, 1]]",
    ];
    let nine_seven = [include_str!("../../examples/cdf97.txt")];
    let within =
        |tolerance| transcript(&lifting().set("tolerance", tolerance).unwrap(), &nine_seven);
    insta::assert_snapshot!(transcript(&lifting(), &exact) + &within("0.001") + &within("1e-9"));
}

/// A lattice of rotations is orthogonal, as Daubechies' filters are, and its outer coefficients are tiny.
#[test]
fn a_long_rounded_filter_bank_is_repaired_first() {
    let rotation = |k: i64| {
        let t = format!("({}/{})", 1 - 2 * (k % 2), 2 + k);
        let (cos, sin) = (
            format!("(1 - {t}^2)/(1 + {t}^2)"),
            format!("2*{t}/(1 + {t}^2)"),
        );
        parse(&format!("[[{cos}, -{sin}*z], [{sin}, {cos}*z]]"))
    };
    let a = rounded(&multiplied(&(0..12).map(rotation).collect::<Vec<_>>()), 10);
    assert!(factors(&verified(lifting().set("tolerance", "3e-10").unwrap(), &a)).len() <= 14);
}

#[test]
fn a_long_step_is_found_whole() {
    let steps = [
        step(INTEGERS, 2, (0, 1), "1 + z^3000"),
        step(INTEGERS, 2, (1, 0), "2 + z"),
    ];
    assert_eq!(
        factors(&verified(lifting(), &multiplied(&steps)))[..2],
        steps
    );
}

#[test]
fn every_format_holds_the_list() {
    let report = verified(lifting(), &parse(LE_GALL));
    let languages = LANGUAGES.map(|format| written(&report, format)).join("\n");
    insta::assert_snapshot!(written(&report, F::Json) + "\n" + &languages);
    let (second, _) = Reader::new()
        .name("factor_2")
        .read(report.to_string().as_bytes())
        .unwrap();
    assert_eq!(second, factors(&report)[1]);
}

#[test]
fn a_tolerance_is_a_positive_number() {
    for text in ["0", "-1e-3", "1e", "inf", "1e99999999", "tiny"] {
        assert!(lifting().set("tolerance", text).is_err(), "{text}");
    }
    let a: LaurentMatrix<Rationals> = LE_GALL.parse().unwrap();
    let within =
        |numerator: i64| a.lifting_within(&QQ.fraction(&numerator.into(), &1000.into()).unwrap());
    assert!(within(0).is_err());
    assert!(within(1).unwrap().is_exact());
    assert_eq!(a.lifting().unwrap().factors().len(), 3);
}
