//! Wiener–Hopf factorization, exact and approximate.

use proptest::prelude::*;
use ringmat::{AnyMatrix, Error, Operation, Order, Report, Request, Value};

use crate::birkhoff::{indices, planted};
use crate::support::*;

const RATIONAL: [Kind; 2] = [Kind(&["1", "z^-1"], None), Kind(&["1", "z"], None)];
const GAUSSIAN: [Kind; 2] = [Kind(&["I", "z^-1"], None), Kind(&["1", "z"], None)];

fn request() -> Request {
    Request::new(Operation::WienerHopf)
}

fn flags(report: &Report) -> [bool; 2] {
    ["exact", "proved"].map(|name| report.get(name) == Some(Value::Flag(Some(true))))
}

fn corner(size: usize, entry: &str) -> AnyMatrix {
    INTEGERS.diagonal(
        (size, size),
        &(0..size)
            .map(|k| if k == 0 { entry } else { "1" }.to_owned())
            .collect::<Vec<_>>(),
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn zeros_and_poles_that_split_give_exact_factors(
        (m, expected) in (any::<bool>(), 1..4usize).prop_flat_map(|(real, size)| planted(if real { RATIONAL } else { GAUSSIAN }, size)),
        inside in prop::sample::select(&["1 - z^-1/2", "(1 + z^-1/3)^3", "1 + z^-1/2 + z^-2/3", "z/(z - 1/5)", "1 - sqrt(2)/2*z^-1"][..]),
        outside in prop::sample::select(&["z - 3", "(z^2 - 5)^2", "(z + 2)/(z^2 + z + 7)", "z - 1 - I"][..]),
    ) {
        let size = expected.len();
        let m = product(&[&corner(size, inside), &m, &corner(size, outside)]);
        let report = verified(request().inverses(true), &m);
        prop_assert_eq!((indices(&report), flags(&report)), (expected.clone(), [true, true]));
        prop_assert_eq!(indices(&verified(request().order(Order::PlusMinus), &m.transpose())), expected);
    }

    /// z² − 3z + 1 has one zero on each side and no rational factor. It adds 1 to every index.
    #[test]
    fn planted_indices_survive_a_determinant_that_does_not_split((m, expected) in (1..4usize).prop_flat_map(|size| planted(RATIONAL, size))) {
        let scalar = INTEGERS.diagonal(m.shape(), &vec!["z^2 - 3*z + 1".to_owned(); expected.len()]);
        let report = verified(request(), &product(&[&m, &scalar]));
        prop_assert_eq!(indices(&report), expected.iter().map(|k| k + 1).collect::<Vec<_>>());
        prop_assert_eq!(flags(&report), [false, true]);
    }

    /// Too many choices of zeros for a separation bound, and no zero block in sight.
    #[test]
    fn hidden_blocks_are_proved(
        left in RATIONAL[0].unimodular(3),
        right in RATIONAL[1].unimodular(3),
        blocks in prop::collection::vec((1..8i64, -2..3i64), 3),
    ) {
        // By Rouché's theorem, the large term tells the number of zeros inside.
        let entry = |&(inside, power): &(i64, i64)| format!("(z^8 + 9*z^{inside} + z^3 - 2*z + 3)*z^({power})");
        let middle = INTEGERS.diagonal((3, 3), &blocks.iter().map(entry).collect::<Vec<_>>());
        let mut expected: Vec<i64> = blocks.iter().map(|(inside, power)| inside + power).collect();
        expected.sort_unstable_by(|a, b| b.cmp(a));
        let report = verified(request(), &product(&[&left, &middle, &right]));
        prop_assert_eq!((indices(&report), flags(&report)[1]), (expected, true));
    }

    #[test]
    fn random_symbols_on_any_circle(m in prop_oneof![LAURENT.matrix(3, 3), Kind(&["I*z^-1", "1", "sqrt(2)*z"], None).matrix(2, 2)], radius in prop::sample::select(&["0", "1/3", "1", "5/2", "inf"][..])) {
        match request().radius(radius.parse()?).verify(true).run(&m, None) {
            Ok(report) => prop_assert!(flags(&report)[1]),
            Err(error) => prop_assert!(matches!(error, Error::Singular { .. } | Error::OnCircle { .. }), "{error}"),
        }
    }
}

#[test]
fn zeros_very_near_the_circle_fall_on_their_own_side() {
    for (sign, inside) in [("-", 1), ("+", 0)] {
        let near = format!("(1 {sign} 10^-30)");
        for (entry, count, exact) in [
            (format!("z - {near}"), 1, true),
            (format!("z^2 + z/3 + {near}"), 2, true),
            (format!("(z - {near})*(z^2 - 5) {sign} 10^-70"), 1, false),
        ] {
            let report = verified(request(), &parse(&format!("[[{entry}, 1], [0, 1]]")));
            assert_eq!(
                (report.get("total_index"), flags(&report)),
                (
                    Some(Value::Number(inside * count)),
                    [exact || inside == 0, true]
                ),
                "{entry}"
            );
        }
    }
}

#[test]
fn a_tiny_entry_decides_unstable_indices() {
    for (entry, expected) in [("0", [2, 0]), ("10^-80", [1, 1])] {
        let m = product(&[
            &parse(&format!("[[z, {entry}], [0, z^-1]]")),
            &parse("[[z^2 - 3*z + 1, 0], [0, z^2 - 3*z + 1]]"),
        ]);
        let report = verified(request(), &m);
        assert_eq!(
            (indices(&report), flags(&report)),
            (expected.to_vec(), [false, true])
        );
    }
}

/// The inner zero of z² − 3z + 1 is (3 − √5)/2.
#[test]
fn the_digits_are_right() {
    let text = verified(request().digits(50), &parse("[[z^2 - 3*z + 1]]")).to_string();
    assert!(
        text.contains("1 - 0.38196601125010515179541316563436188227969082019424*z^-1"),
        "{text}"
    );
}

#[test]
fn points_on_the_circle_are_found_exactly() {
    let cases = [
        ("(z^2 + z + 1)*(z - 3)", "1", "z^2 + z + 1"),
        ("1/(z - 3/5 - 4/5*I)", "1", "pole"),
        ("(z^2 - 4)^2", "2", "z^2 - 4"),
        ("z^4 - z^3 - z^2 - z + 1", "1", "z^4 - z^3"),
    ];
    for (entry, radius, culprit) in cases {
        let error = request()
            .radius(radius.parse().unwrap())
            .run(&parse(&format!("[[{entry}]]")), None)
            .unwrap_err();
        assert!(
            matches!(error, Error::OnCircle { .. }) && error.to_string().contains(culprit),
            "{error}"
        );
    }
}

#[test]
fn tiny_and_huge_circles_work_over_any_field() {
    for text in [
        "# ring: GF(5)[z]\n[[z + 1, z], [2, z^2]]",
        "[[z + c, z], [2, z^2]]",
    ] {
        let total = |radius: &str| {
            verified(request().radius(radius.parse().unwrap()), &parse(text)).get("total_index")
        };
        assert_eq!(
            [total("0"), total("inf")],
            [1, 3].map(|k| Some(Value::Number(k)))
        );
        assert!(matches!(
            request().run(&parse(text), None),
            Err(Error::Unsupported(_))
        ));
    }
}

#[test]
fn a_tiny_entry_decides_the_normal_form() {
    let report = verified(request(), &parse("[[z^2 - 3*z + 1, 10^-2000], [0, 1]]"));
    assert_eq!(flags(&report), [false, true]);
    assert_eq!(part(&report, "minus").entry_text(0, 0).unwrap(), "0");
}

#[test]
fn clustered_zeros_stay_on_their_sides() {
    let spectrum = "((1 + z)^16 + 50^16*(1 - z)^16)/z^8";
    for entry in [spectrum.to_owned(), format!("1/({spectrum})")] {
        let report = verified(request().digits(5), &parse(&format!("[[{entry}]]")));
        assert_eq!(indices(&report), [0]);
    }
}

#[test]
fn the_inside_splits_off_over_the_field_of_the_matrix() {
    for (corner, exact) in [
        ("sqrt(2) + sqrt(3) + sqrt(5) + I", true),
        ("sqrt(2)", false),
    ] {
        let report = verified(
            request(),
            &parse(&format!("[[z^2 - 3*z + 1, {corner}], [0, 1]]")),
        );
        assert_eq!(flags(&report), [exact, true]);
    }
}

#[test]
fn counts_need_no_factors() {
    for (entry, index) in [
        ("z^300 - 2", 0),
        ("z^300 + 3*z^77 + 1", 77),
        ("1/(z^300 + 3*z^77 + 1)", -77),
    ] {
        let report = request()
            .show("indices")
            .run(&parse(&format!("[[{entry}]]")), None)
            .unwrap();
        assert_eq!(indices(&report), [index]);
    }
}

#[test]
fn digits_are_checked_where_a_pole_cancels_at_some_roundings_only() {
    let m = parse("[[1/(z^2 - 3*z + 1), 0], [0, 7]]");
    for digits in 1..20 {
        assert_eq!(indices(&verified(request().digits(digits), &m)), [0, -1]);
    }
}
