//! The Jordan form: planted blocks are found, and every result meets its definition.

use proptest::prelude::*;
use ringmat::{AnyMatrix, Error, Matrix, Operation as O, OutputFormat, Reader, Request, Value};

use crate::support::*;

fn jordan() -> Request {
    Request::new(O::Jordan)
}

/// Monic and irreducible over Q and GF(3), by their lower coefficients, in the order of a result over both.
const POLYNOMIALS: [&[i64]; 4] = [&[0], &[1], &[1, 0], &[1, 2, 0]];

/// Blocks in which identity matrices join the companion matrices, unlike those of the result.
fn with_blocks(blocks: &[Vec<usize>]) -> Matrix<String> {
    let mut entries = std::collections::HashMap::new();
    let mut first = 0;
    for (lower, lengths) in POLYNOMIALS.iter().zip(blocks) {
        let degree = lower.len();
        for link in lengths.iter().flat_map(|&length| 0..length) {
            for (i, coefficient) in lower.iter().enumerate() {
                entries.insert((first + i, first + degree - 1), -coefficient);
                if i > 0 {
                    entries.insert((first + i, first + i - 1), 1);
                }
                if link > 0 {
                    entries.insert((first + i - degree, first + i), 1);
                }
            }
            first += degree;
        }
    }
    Matrix::from_fn(first, first, |i, j| {
        entries.get(&(i, j)).unwrap_or(&0).to_string()
    })
}

fn planted() -> impl Strategy<Value = (Vec<Vec<usize>>, AnyMatrix)> {
    let lengths = |most: usize| prop::collection::vec(1..=most, 0..3);
    let kinds = prop::sample::select(vec![
        INTEGERS,
        Kind(&["1/2", "1/3"], None),
        Kind(&["1"], Some(3)),
    ]);
    (kinds, [lengths(3), lengths(3), lengths(2), lengths(2)]).prop_flat_map(|(kind, blocks)| {
        let form = kind.read(&with_blocks(&blocks));
        kind.unimodular(form.shape().0).prop_map(move |basis| {
            let inverse = part(
                &Request::new(O::Inverse).run(&basis, None).unwrap(),
                "result",
            );
            (blocks.to_vec(), product(&[&basis, &form, &inverse]))
        })
    })
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn planted_blocks_are_found((blocks, a) in planted()) {
        let mut expected = Vec::new();
        for mut lengths in blocks.into_iter().filter(|lengths| !lengths.is_empty()) {
            lengths.sort_unstable();
            expected.push(lengths.into_iter().rev().map(|length| length as i64).collect());
        }
        let expected = Some(Value::Lists(expected));
        prop_assert_eq!(&verified(jordan(), &a).get("blocks"), &expected);
        prop_assert_eq!(&jordan().show("blocks").run(&a, None)?.get("blocks"), &expected);
    }

    #[test]
    fn every_ring_has_a_form(a in (any_kind(), 0..=3usize).prop_flat_map(|(kind, size)| kind.of_any_rank(size, size))) {
        let saved = written(&jordan().run(&a, None)?, OutputFormat::Json);
        let again = Reader::new().read_report(saved.as_bytes())?;
        again.verify()?;
        prop_assert_eq!(written(&again, OutputFormat::Json), saved);
    }
}

fn eigenvalues(matrix: &str, digits: usize) -> String {
    let request = jordan().show("eigenvalues").digits(digits);
    request.run(&parse(matrix), None).unwrap().to_string()
}

#[test]
fn eigenvalues_are_rounded_in_order_and_told_apart() {
    assert_eq!(
        eigenvalues("[[0, 2], [1, 0]]", 20),
        "[-1.4142135623730950488, 1.4142135623730950488]\n"
    );
    assert_eq!(
        eigenvalues("[[1/3, -1, 0], [1, 1/3, 0], [0, 0, 0]]", 3),
        "[0, 0.333 - I, 0.333 + I]\n"
    );
    assert_eq!(
        eigenvalues("[[10^-8/3, 0], [0, 2]]", 2),
        "[0.0000000033, 2]\n"
    );
    assert_eq!(
        eigenvalues("[[1, 10^-7], [10^-7, 1]]", 2),
        "[0.9999999, 1.0000001]\n"
    );
}

#[test]
fn splitting_adjoins_square_roots() {
    let mut texts = Vec::new();
    for matrix in [
        "[[1, 1], [1, 0]]",
        "[[a, -b], [b, a]]",
        "[[0, a], [1, 0]]",
        "[[0, sqrt(2)], [1, 0]]",
    ] {
        texts.push(
            match jordan().split(true).digits(5).run(&parse(matrix), None) {
                Ok(report) => {
                    let again = Reader::new()
                        .read_report(written(&report, OutputFormat::Json).as_bytes())
                        .unwrap();
                    again.verify().unwrap();
                    assert_eq!(again.to_string(), report.to_string());
                    report.to_string()
                }
                Err(error) => format!("{error}\n"),
            },
        );
    }
    insta::assert_snapshot!(texts.join("\n"));
}

#[test]
fn assumptions_name_where_the_blocks_change() {
    let assumes = |matrix: &str| part(&verified(jordan(), &parse(matrix)), "assumes");
    assert_eq!(assumes("[[1, c], [0, 1]]"), parse("[[c]]"));
    assert_eq!(assumes("[[a, 1], [0, b]]"), parse("[[a - b]]"));
    assert_eq!(assumes("[[0, 1], [-k, -c]]"), parse("[[k, c^2 - 4*k]]"));
}

#[test]
fn every_format_holds_lists_and_decimals() {
    let report = verified(
        jordan().digits(4),
        &parse("[[0, 2, 0, 0], [1, 0, 0, 0], [0, 0, 3, 0], [0, 0, 0, 3]]"),
    );
    let formats = [
        OutputFormat::Latex,
        OutputFormat::Mathematica,
        OutputFormat::Sympy,
        OutputFormat::Sage,
        OutputFormat::Matlab,
        OutputFormat::Svg,
    ];
    insta::assert_snapshot!(formats.map(|format| written(&report, format)).join("\n"));
}

#[test]
fn what_has_no_form_or_no_decimals_is_refused() {
    assert!(matches!(
        jordan().run(&parse("[[1, 2]]"), None),
        Err(Error::Shape { .. })
    ));
    assert!(matches!(
        jordan().show("eigenvalues").run(&parse("[[x]]"), None),
        Err(Error::Unsupported(_))
    ));
}
