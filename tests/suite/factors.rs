//! Factors and gcds: planted ones are found, and products read back.

use proptest::prelude::*;
use ringmat::{
    AnyMatrix, Error, Limits, Matrix, Operation as O, OutputFormat, Reader, Report, Request,
    Settings,
};

use crate::support::*;

fn read(text: &str, modulus: Option<u64>) -> AnyMatrix {
    Kind(&[], modulus).read(&Matrix::from_fn(1, 1, |_, _| text.to_owned()))
}

fn factored(a: &AnyMatrix) -> Report {
    verified(Request::new(O::Convert).factor(true), a)
}

fn factored_text(text: &str, modulus: Option<u64>) -> String {
    let report = factored(&read(text, modulus));
    report.factors("result").unwrap().entry_text(0, 0).unwrap()
}

/// The number of irreducible factors, with their multiplicities.
fn count(text: &str, modulus: Option<u64>) -> i64 {
    let report = factored(&read(text, modulus));
    let powers = report.factors("result").unwrap().powers();
    powers[(0, 0)].iter().map(|power| power.1).sum()
}

const FIELDS: [Kind; 7] = [
    Kind(&["1", "x", "x^2*y", "y^3"], None),
    Kind(&["1", "x", "y", "x*y*z"], None),
    Kind(&["1", "x^2", "y", "z^2"], Some(2)),
    Kind(&["1", "x^3", "x*y", "y^2"], Some(3)),
    Kind(&["1", "x", "x*y^2"], Some((1 << 61) - 1)),
    Kind(&["I", "x", "y^2"], None),
    Kind(&["sqrt(3)", "x*sqrt(2)", "1"], None),
];

/// `w·(x·g + 1) + g`, which is linear in w and has no content.
fn irreducible(kind: Kind) -> impl Strategy<Value = String> {
    kind.entry()
        .prop_map(|g| format!("(w*(x*({g}) + 1) + {g})"))
}

fn planted(most: usize) -> impl Strategy<Value = (Kind, Vec<(String, i64)>)> {
    prop::sample::select(&FIELDS[..]).prop_flat_map(move |kind| {
        (
            Just(kind),
            prop::collection::vec((irreducible(kind), 1..3i64), 1..=most),
        )
    })
}

fn product_text(factors: &[(String, i64)]) -> String {
    let powers: Vec<String> = factors.iter().map(|(f, k)| format!("{f}^{k}")).collect();
    powers.join("*")
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn planted_factors_are_found((kind, factors) in planted(3)) {
        let expected: i64 = factors.iter().map(|factor| factor.1).sum();
        prop_assert_eq!(count(&product_text(&factors), kind.1), expected);
    }

    #[test]
    fn planted_common_factors_cancel((kind, factors) in planted(2)) {
        let common = product_text(&factors);
        let [above, below] = ["(x*y + v^2 + 1)", "(v*y + x + w)"];
        let numerator = read(&format!("{common}*{above}"), kind.1).entry_text(0, 0).unwrap();
        let denominator = read(&format!("{common}*{below}"), kind.1).entry_text(0, 0).unwrap();
        let quotient = read(&format!("({numerator})/({denominator})"), kind.1);
        prop_assert_eq!(quotient.entry_text(0, 0), read(&format!("{above}/{below}"), kind.1).entry_text(0, 0));
    }

    /// Eisenstein's criterion at 2 makes each factor irreducible.
    #[test]
    fn planted_factors_in_one_variable(lists in prop::collection::vec(prop::collection::vec(-500..500i64, 1..12), 1..5)) {
        let eisenstein = |list: &Vec<i64>| {
            let terms: Vec<String> = list.iter().enumerate().map(|(k, c)| format!("2*({c})*x^{}", k + 1)).collect();
            (format!("(15*x^{} + {} + 14)", list.len() + 1, terms.join(" + ")), 1)
        };
        let factors: Vec<(String, i64)> = lists.iter().map(eisenstein).collect();
        prop_assert_eq!(count(&product_text(&factors), None), lists.len() as i64);
    }

    #[test]
    fn factored_results_verify_and_read_back(a in any_matrix(3), operation in prop::sample::select(&[O::Ldu, O::Det, O::Charpoly, O::Inverse, O::Kernel][..])) {
        let Ok(plain) = Request::new(operation).run(&a, None) else {
            return Ok(());
        };
        let report = verified(Request::new(operation).factor(true), &a);
        let saved = Reader::new().read_report(written(&report, OutputFormat::Json).as_bytes())?;
        for name in plain.names() {
            prop_assert_eq!(saved.get(name), plain.get(name));
        }
    }
}

#[test]
fn products_are_written_as_people_write_them() {
    for (text, expected) in [
        (
            "-3*(x + 1)*(a - b)^2/(x*y - 2*y)",
            "-3*(a - b)^2*(x + 1)/(y*(x - 2))",
        ),
        ("(x^2 - 1)^3/(4*x^3 - 4*x)", "(x + 1)^2*(x - 1)^2/(4*x)"),
        ("x^2 + 1", "x^2 + 1"),
        ("1 - x", "-(x - 1)"),
        ("x/2 + 1/2", "(x + 1)/2"),
        ("-z^-2", "-1/z^2"),
        ("12 + 0*x", "12"),
        ("x - x", "0"),
        ("I*x^2 + I", "I*(x + I)*(x - I)"),
        ("(1 + sqrt(2))*x/3", "(1 + sqrt(2))*x/3"),
    ] {
        assert_eq!(factored_text(text, None), expected);
    }
    assert_eq!(factored_text("x^4 + y^4", Some(2)), "(x + y)^4");
}

#[test]
fn every_format_keeps_the_product() {
    let report = factored(&parse(
        "[[(x^2 - 1)/(2*y), 2*x + 2], [1/3, (x + y)^2/(x - y)]]",
    ));
    let formats = [
        OutputFormat::Text,
        OutputFormat::Json,
        OutputFormat::Latex,
        OutputFormat::Mathematica,
        OutputFormat::Maple,
        OutputFormat::Sympy,
        OutputFormat::Sage,
        OutputFormat::Pari,
        OutputFormat::Matlab,
        OutputFormat::Csv,
        OutputFormat::MatrixMarket,
    ];
    insta::assert_snapshot!(formats.map(|format| written(&report, format)).join("\n"));
}

/// It is irreducible, and has 16 factors or more modulo every prime.
#[test]
fn swinnerton_dyer_polynomials_need_no_search() {
    let mut f = "x".to_owned();
    for p in [2, 3, 5, 7, 11] {
        let shifted = |sign: &str| f.replace('x', &format!("(x {sign} sqrt({p}))"));
        f = read(&format!("({})*({})", shifted("+"), shifted("-")), None)
            .entry_text(0, 0)
            .unwrap();
    }
    assert_eq!(count(&f, None), 1);
    assert_eq!(
        count(&format!("({f})*({})", f.replace('x', "(x + 1)")), None),
        2
    );
}

#[test]
fn roots_of_unity_split_by_their_orders() {
    assert_eq!(count("x^210 - 1", None), 16);
    // The necklaces of lengths 1, 2, 4 and 8.
    assert_eq!(count("x^256 - x", Some(2)), 2 + 1 + 3 + 30);
}

#[test]
fn a_leading_coefficient_may_be_one_of_the_engines_primes() {
    let lead = PRIMES.map(|p| p.to_string()).join("*");
    let common = format!("({lead}*a^2*b + c^3*d + 1)");
    let [above, below] = [
        format!("({lead}*a^5*b^2 + b^3*c + 1)"),
        "(a^4*c^3 + c*d + 2)".to_owned(),
    ];
    let expanded = |rest: &str| {
        read(&format!("{common}*{rest}"), None)
            .entry_text(0, 0)
            .unwrap()
    };
    let quotient = read(
        &format!("({})/({})", expanded(&above), expanded(&below)),
        None,
    );
    assert_eq!(
        quotient.entry_text(0, 0),
        read(&format!("{above}/{below}"), None).entry_text(0, 0)
    );
}

#[test]
fn a_degree_past_the_limit_is_refused() {
    let request = Request::new(O::Convert)
        .factor(true)
        .settings(Settings::new().max_degree(50));
    let refused = request.run(&parse("[[x^60 + x + 1]]"), None);
    assert!(matches!(refused, Err(Error::Limit { .. })), "{refused:?}");
}

#[test]
fn long_products_and_quotients_are_not_taken_for_more_than_they_are() {
    let mut limits = Limits::default();
    limits.entry_bytes = 20_000;
    let fits = |entry: &str| {
        Reader::new()
            .limits(limits.clone())
            .read(format!("[[{entry}]]").as_bytes())
            .is_ok()
    };
    let differences =
        "(a - b)*(a - c)*(a - d)*(a - f)*(b - c)*(b - d)*(b - f)*(c - d)*(c - f)*(d - f)";
    assert!(fits(&format!("(a - b)*{differences}")));
    assert!(fits("(a + b + c + 1)^7/(a + d + f + 1)^7"));
    assert!(!fits("(a + b + c + 1)^7*(a + d + f + 1)^7"));
}
