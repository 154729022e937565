//! Planted spectral factors, and Wiener–Hopf factorization on straight contours.

use proptest::prelude::*;
use ringmat::ring::{Fractions, Polynomials, Rationals};
use ringmat::{
    AnyMatrix, Contour, Operation as O, Order, OutputFormat, Report, Request, RingMatrix, Value,
};

use crate::support::*;

/// Each is 1 at ∞. The last four have zeros or poles on the circle.
const IN_THE_DISK: [&str; 9] = [
    "1",
    "1",
    "1 - 1/(2*z)",
    "1 + 1/(3*z) + 1/(2*z^2)",
    "z/(z + 2/3)",
    "1 + 1/z",
    "1 + 1/z + 1/z^2",
    "1 - 2/(3*z) + 1/z^2",
    "z/(z - 1)",
];
const IN_THE_HALF_PLANE: [&str; 9] = [
    "1",
    "1",
    "z + 1",
    "z^2 + z/3 + 2",
    "1/(z + 3)",
    "z",
    "z^2 + 1",
    "z^2 + 3",
    "1/z",
];

fn on(contour: Contour) -> Request {
    Request::new(O::Spectral).contour(contour)
}

fn inverse(a: &AnyMatrix) -> AnyMatrix {
    part(&Request::new(O::Inverse).run(a, None).unwrap(), "result")
}

/// For real coefficients.
fn mirrored(w: &AnyMatrix, contour: Contour) -> AnyMatrix {
    let point = if contour == Contour::Circle {
        "1/z"
    } else {
        "-z"
    };
    substituted(&w.transpose(), "z", point).unwrap()
}

fn spectrum(w: &AnyMatrix, middle: &AnyMatrix, contour: Contour) -> AnyMatrix {
    // A constant matrix would get another variable.
    let s = product(&[w, middle, &mirrored(w, contour)]);
    parse(&format!("# ring: Q(z)\n{s}"))
}

/// A product of diagonal matrices, each in a basis of its own. Only the first `kinds` of entries occur.
fn factor(size: usize, contour: Contour, kinds: usize) -> impl Strategy<Value = AnyMatrix> {
    let entries = if contour == Contour::Circle {
        &IN_THE_DISK
    } else {
        &IN_THE_HALF_PLANE
    };
    let diagonal = prop::collection::vec(
        prop::sample::select(&entries[..kinds]).prop_map(String::from),
        size,
    );
    let stage = (INTEGERS.unimodular(size), diagonal).prop_map(move |(basis, diagonal)| {
        product(&[
            &basis,
            &INTEGERS.diagonal((size, size), &diagonal),
            &inverse(&basis),
        ])
    });
    prop::collection::vec(stage, 1..=2)
        .prop_map(|stages| product(&stages.iter().collect::<Vec<_>>()))
}

fn middle(size: usize, entries: &'static [&'static str]) -> impl Strategy<Value = AnyMatrix> {
    let diagonal =
        prop::collection::vec(prop::sample::select(entries).prop_map(String::from), size);
    (INTEGERS.unimodular(size), diagonal).prop_map(move |(basis, diagonal)| {
        product(&[
            &basis,
            &INTEGERS.diagonal((size, size), &diagonal),
            &basis.transpose(),
        ])
    })
}

fn planted(
    contour: Contour,
    kinds: usize,
    entries: &'static [&'static str],
) -> impl Strategy<Value = (AnyMatrix, AnyMatrix)> {
    (1..=3usize).prop_flat_map(move |size| (factor(size, contour, kinds), middle(size, entries)))
}

fn has(report: &Report, flag: &str) -> bool {
    report.get(flag) == Some(Value::Flag(Some(true)))
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_definite_spectrum_gives_its_factor_back(
        (w, sigma) in planted(Contour::Circle, 9, &["1", "2", "1/3"]),
    ) {
        let found = verified(on(Contour::Circle), &spectrum(&w, &sigma, Contour::Circle));
        prop_assert_eq!([part(&found, "W"), part(&found, "Sigma")], [w, sigma]);
    }

    #[test]
    fn so_does_an_indefinite_one_without_zeros_on_the_circle(
        (w, sigma) in planted(Contour::Circle, 5, &["1", "-2", "-1"]),
    ) {
        let found = verified(on(Contour::Circle), &spectrum(&w, &sigma, Contour::Circle));
        prop_assert_eq!([part(&found, "W"), part(&found, "Sigma")], [w, sigma]);
    }

    #[test]
    fn on_the_axis_the_factor_comes_back_up_to_a_constant(
        (w, sigma) in planted(Contour::Axis, 9, &["1", "2", "1/3"]),
    ) {
        let found = verified(on(Contour::Axis), &spectrum(&w, &sigma, Contour::Axis));
        prop_assert!(has(&found, "exact") && has(&found, "proved"));
        let change = product(&[&inverse(&w), &part(&found, "W")]);
        prop_assert_eq!(substituted(&change, "z", "5"), Some(change));
    }

    /// Over Q(sqrt(2)) the same spectrum has exact factors.
    #[test]
    fn decimal_factors_are_near_the_exact_ones_of_a_larger_field(
        (contour, (w, middle)) in prop_oneof![
            (Just(Contour::Circle), planted(Contour::Circle, 9, &["z + 6 + 1/z", "1", "1/(6 - z - 1/z)"])),
            (Just(Contour::Axis), planted(Contour::Axis, 9, &["2 - z^2", "1", "1/(z^4 + 1)"])),
        ],
    ) {
        let s = spectrum(&w, &middle, contour);
        let found = verified(on(contour).digits(20), &s);
        let size = s.shape().0;
        let root = INTEGERS.diagonal((size, size), &vec!["1 + sqrt(2)".to_owned(); size]);
        let exact = verified(on(contour), &product(&[&root, &s]));
        prop_assert!(has(&exact, "exact"));
        let [rounded, exact] = [found, exact].map(|report| values_at_two(&part(&report, "W")));
        for (x, y) in rounded.iter().zip(exact) {
            prop_assert!((x - y).abs() < 1e-9 * (1.0 + y.abs()), "{x} is not {y}");
        }
    }

    #[test]
    fn a_straight_contour_is_the_circle_in_another_variable(
        (contour, variable) in prop::sample::select(vec![(Contour::Axis, "(z - 1)/(z + 1)"), (Contour::Line, "(z - I)/(z + I)")]),
        a in Kind(&["1", "z", "1/(z - 3)"], None).matrix(2, 2),
    ) {
        let request = Request::new(O::WienerHopf).variable("z").digits(10);
        let bent = parse(&format!("# ring: Q(z)\n{}", substituted(&a, "z", variable).unwrap()));
        let straight = request.clone().contour(contour).verify(true).run(&bent, None);
        let Ok(on_circle) = request.run(&a, None) else {
            prop_assert_eq!(straight.unwrap_err().kind(), ringmat::ErrorKind::NoResult);
            return Ok(());
        };
        let straight = straight.unwrap();
        prop_assert_eq!(straight.get("indices"), on_circle.get("indices"));
        if has(&on_circle, "exact") {
            prop_assert_eq!(Some(part(&straight, "minus")), substituted(&part(&on_circle, "minus"), "z", variable));
        }
    }
}

fn values_at_two(a: &AnyMatrix) -> Vec<f64> {
    let double = |integer: &ringmat::Integer| integer.to_string().parse::<f64>().unwrap();
    let value = |term: &ringmat::Term| {
        let denominator = term.coefficient.denominator().map_or(1.0, double);
        double(term.coefficient.numerator()) / denominator * (term.radicand as f64).sqrt()
    };
    let entries = substituted(a, "z", "2")
        .unwrap()
        .to_entries()
        .into_entries();
    entries
        .iter()
        .map(|entry| entry.numerator.iter().map(value).sum())
        .collect()
}

/// W is the filter of six taps, divided by its first.
#[test]
fn the_zeros_of_a_daubechies_filter_stay_on_the_circle() {
    let s = parse(include_str!("../../examples/half-band.txt"));
    let w = part(&verified(on(Contour::Circle), &s), "W");
    let rest = product(&[&w, &parse("[[1/(1 + z)^3]]")]);
    assert_eq!(rest.ring_name(), "Q[z, z^-1]");
    let taps = [
        0.3326705529500825,
        0.8068915093110924,
        0.4598775021184914,
        -0.1350110200102546,
        -0.0854412738820267,
        0.0352262918857095,
    ];
    let at_two = taps
        .iter()
        .rev()
        .fold(0.0, |sum, tap| sum / 2.0 + tap / taps[0]);
    assert!((values_at_two(&w)[0] - at_two).abs() < 1e-14);
}

#[test]
fn spectra_on_the_circle() {
    insta::assert_snapshot!(transcript(
        &on(Contour::Circle).digits(8),
        &[
            "[[2/z + 6 + 2*z, 11/z + 22 + 7*z], [7/z + 22 + 11*z, 38/z + 84 + 38*z]]",
            "[[2, I*z], [-I/z, z + 4 + 1/z]]",
            "[[1/(z + 3 + 1/z), 0], [0, 1/(z + 4 + 1/z)]]",
            "[[(z^2 - z - 1 - 1/z + 1/z^2)^2]]",
            "[[z + 1 + 1/z, 0], [0, -7*(z + 1 + 1/z)]]",
            "[[z + 1 + 1/z, 0], [0, -2*(z + 1 + 1/z)]]",
            "[[z + 1 + 1/z, 0], [0, z + 1 + 1/z]]",
            "[[z + 1 + 1/z]]",
            "[[0, z], [1/z, 0]]",
            "[[0, z^2 + 3*z + 1], [1 + 3/z + 1/z^2, 0]]",
            "[[1, z], [z, 1]]",
            "[[4 - s^2]]",
            "[[z + a + 1/z]]",
            "[[1, 1], [1, 1]]",
            "[[1, 2]]",
        ]
    ));
}

#[test]
fn spectra_on_the_axis() {
    insta::assert_snapshot!(transcript(
        &on(Contour::Axis).digits(8),
        &[
            "[[4 - 4*s^2, 2 + 2*s], [2 - 2*s, 2]]",
            "[[(s^4 - 2)^2]]",
            "[[s^4 + 1 - 1/s^2]]",
            "[[1 + 1/(1 - s^2), 1/(s + 2)], [1/(2 - s), 3]]",
            "[[s^4 + 1, s^4 + 1], [s^4 + 1, s^4 + 2]]",
            "[[(2 - s^2)*(1 - s^2)*(4 - s^2), 0], [0, 2 - s^2]]",
            "[[0, s + 1], [1 - s, 0]]",
            "[[0, 1], [1, s^2]]",
            "[[0, 1], [1, s^4]]",
            "[[0, 2 - s^2], [2 - s^2, s^8]]",
            "[[I*s, 0], [0, -3*I*s]]",
            "[[1 + s^2]]",
        ]
    ));
}

#[test]
fn straight_contours() {
    let request = Request::new(O::WienerHopf).digits(8);
    let on_axis = [
        "[[(s^2 + s - 1)/(s^2 + 3*s + 2)]]",
        "[[(s + 1)/(s + 2)]]",
        "[[s + 1]]",
        "[[1/(s + 1)]]",
        "[[(s^2 + 1)/(s + 1)^2]]",
        "[[(s + a)/(s + 1)]]",
    ];
    let on_line = [
        "[[(x^2 + 4)/(x^2 + 1)]]",
        "[[(x^2 + 2^(1/3))/(x^2 + 1)]]",
        "[[x/(x - 1)]]",
    ];
    insta::assert_snapshot!(
        transcript(&request.clone().contour(Contour::Axis), &on_axis)
            + &transcript(&request.contour(Contour::Line), &on_line)
    );
}

#[test]
fn typed_calls_agree_with_requests() {
    let s: RingMatrix<Fractions<Polynomials<Rationals>>> =
        "[[(2 - s^2)/(1 - s^2)]]".parse().unwrap();
    let any = AnyMatrix::from_ring(&s).unwrap();
    let found = s.spectral(Contour::Axis, 30).unwrap();
    let report = verified(on(Contour::Axis), &any);
    assert_eq!(
        AnyMatrix::from_ring(found.factor()).unwrap(),
        part(&report, "W")
    );
    assert!(!found.is_exact() && found.is_proved() && found.residual_exponent() < Some(-26));
    assert_eq!(
        written(&report, OutputFormat::Svg)
            .matches("r=\"4\"")
            .count(),
        2
    );
    assert_eq!(
        s.wiener_hopf_on(Contour::Axis, Order::MinusPlus, 5)
            .unwrap()
            .zero_counts(),
        (1, 1)
    );
    assert!(
        s.wiener_hopf_on(Contour::Line, Order::MinusPlus, 5)
            .is_err()
    );
}
