//! Writing: what is printed reads back, and each format stays as it is.

use std::fmt::Write;

use proptest::prelude::*;
use ringmat::{Operation, OutputFormat as F, Reader, Request};

use crate::support::*;

pub const LANGUAGES: [F; 7] = [
    F::Latex,
    F::Mathematica,
    F::Maple,
    F::Sympy,
    F::Sage,
    F::Pari,
    F::Matlab,
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_printed_matrix_reads_back(a in any_matrix(3)) {
        let report = Request::new(Operation::Convert).run(&a, None)?;
        let is_empty = a.shape().0 * a.shape().1 == 0;
        for format in [F::Text, F::Json, F::MatrixMarket, F::Maple, F::Sympy].into_iter().chain([F::Csv, F::Latex, F::Mathematica].into_iter().filter(|_| !is_empty)) {
            let text = written(&report, format);
            prop_assert_eq!(&parse(&text), &a, "{}", text);
        }
    }

    #[test]
    fn a_saved_result_reads_back_and_verifies(a in any_matrix(3), operation in prop::sample::select(&[Operation::Etd, Operation::Kernel, Operation::Lup][..])) {
        let report = Request::new(operation).run(&a, None)?;
        let text = written(&report, F::Json);
        prop_assert_eq!(serde_json::from_str::<serde_json::Value>(&text)?, serde_json::to_value(&report)?);
        let loaded = Reader::new().read_report(text.as_bytes())?;
        loaded.verify()?;
        prop_assert!(report.names().iter().all(|name| loaded.get(name) == report.get(name)));
    }
}

#[test]
fn every_format() {
    let report = verified(
        Request::new(Operation::Ldu),
        &parse("[[0, z^-1/2], [sqrt(2) + I, 1/(z + 1)]]"),
    );
    let mut all = String::new();
    for format in [F::Text, F::Json].into_iter().chain(LANGUAGES) {
        writeln!(all, "== {format:?}\n{}", written(&report, format)).unwrap();
    }
    insta::assert_snapshot!(all);
}

#[test]
fn names_stay_names_and_cells_are_no_formulas() {
    let report = verified(
        Request::new(Operation::Convert),
        &parse("[[lambda, E, N], [x_1, α, -D]]"),
    );
    let mut all = String::new();
    for format in LANGUAGES.into_iter().chain([F::Csv, F::MatrixMarket]) {
        writeln!(all, "== {format:?}\n{}", written(&report, format)).unwrap();
    }
    insta::assert_snapshot!(all);
}

#[test]
fn indexed_and_primed_names_load_everywhere() {
    let reader = Reader::new().symbol("m");
    let (a, _) = reader
        .read("[[g[0,1], a[n-1], m(t)], [y'', x_α, g_0*g[0]]]".as_bytes())
        .unwrap();
    let report = verified(Request::new(Operation::Convert), &a);
    let mut all = String::new();
    for format in LANGUAGES {
        writeln!(all, "== {format:?}\n{}", written(&report, format)).unwrap();
    }
    insta::assert_snapshot!(all);
    for format in [
        F::Text,
        F::Json,
        F::Csv,
        F::MatrixMarket,
        F::Latex,
        F::Sympy,
    ] {
        assert_eq!(parse(&written(&report, format)), a, "{format:?}");
    }
}

/// Python and PARI nest a sum as deeply as it is long, and have limits on that.
#[test]
fn long_sums_are_grouped() {
    let a = parse("[[(1 + x + y + z)^20/(x - 2*y)]]");
    let report = Request::new(Operation::Convert).run(&a, None).unwrap();
    for format in [F::Sympy, F::Sage, F::Pari] {
        let text = written(&report, format);
        let mut terms = vec![0];
        for c in text.chars() {
            match c {
                '(' => terms.push(0),
                ')' => assert!(terms.pop().unwrap() <= 100, "{format:?}"),
                '+' => *terms.last_mut().unwrap() += 1,
                _ => {}
            }
        }
        assert_eq!(parse(&text), a, "{format:?}");
    }
}

#[test]
fn tables_keep_what_a_spreadsheet_would_lose() {
    let mut all = String::new();
    for text in [
        "[[12345678901234567890, -1/2], [999999999999999, x]]",
        "# ring: GF(7)[x, y]\n[[3, x*y]]",
        "[[1/4, I]]",
        "[[1/4, 1]]",
    ] {
        let report = Request::new(Operation::Convert)
            .run(&parse(text), None)
            .unwrap();
        for format in [F::Csv, F::MatrixMarket] {
            writeln!(all, "{}", written(&report, format)).unwrap();
        }
    }
    insta::assert_snapshot!(all);
}

#[test]
fn approximate_factors_say_so_in_every_format() {
    let report = verified(
        Request::new(Operation::WienerHopf).show("plus"),
        &parse("[[z^2 - 3*z + 1]]"),
    );
    assert!(
        LANGUAGES
            .into_iter()
            .chain([F::Text, F::Csv, F::MatrixMarket])
            .all(|format| written(&report, format).contains("approximate"))
    );
}

#[test]
fn only_an_abridging_writer_leaves_anything_out() {
    let a = integers(&scrambled(600, 600, 1));
    let report = Request::new(Operation::Convert).run(&a, None).unwrap();
    let mut short = Vec::new();
    ringmat::Writer::new(F::Text)
        .abridged(true)
        .write(&report, &mut short)
        .unwrap();
    assert!(short.len() < 4000 && String::from_utf8(short).unwrap().contains("Abridged"));
    assert_eq!(parse(&report.to_string()), a);
}

#[test]
fn pictures_mark_each_pivot_and_zero() {
    let circles = |operation, text| {
        written(&verified(Request::new(operation), &parse(text)), F::Svg)
            .matches("<circle cx")
            .count()
    };
    assert_eq!(circles(Operation::Ldu, "[0 2 1; 3 1 1]"), 4 * 2);
    assert_eq!(circles(Operation::WienerHopf, "[[z^3 - 3*z + 1]]"), 3);
}
