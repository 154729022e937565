//! Large sparse matrices, with answers that are known. `src/tests/sparse.rs` compares small ones with the dense methods.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use proptest::prelude::*;
use ringmat::{
    AnyMatrix, Error, ErrorKind, Limits, Matrix, Operation as O, OutputFormat as F, Reader, Report,
    Request, Settings, Value, Writer,
};
use serde_json::json;

use crate::support::{
    any_matrix, integers, parse, part, product, scrambled, seeded, verified, written,
};

const TRILLION: usize = 1_000_000_000_000;

fn sms<T: ToString>(
    (rows, cols): (usize, usize),
    entries: impl IntoIterator<Item = (usize, usize, T)>,
) -> String {
    let mut text = format!("{rows} {cols} M\n");
    for (i, j, value) in entries {
        text += &format!("{} {} {}\n", i + 1, j + 1, value.to_string());
    }
    text + "0 0 0\n"
}

fn tridiagonal(side: usize, [below, on, above]: [&str; 3]) -> AnyMatrix {
    let neighbours = (1..side).flat_map(|i| [(i, i - 1, below), (i - 1, i, above)]);
    parse(&sms(
        (side, side),
        (0..side).map(|i| (i, i, on)).chain(neighbours),
    ))
}

/// The boundary map from the matchings of `size` edges on so many points to those of one edge less.
fn matchings(points: usize, size: usize) -> AnyMatrix {
    let edges: Vec<[usize; 2]> = (0..points)
        .flat_map(|a| (a + 1..points).map(move |b| [a, b]))
        .collect();
    let mut faces: Vec<Vec<[usize; 2]>> = vec![Vec::new()];
    let mut below = HashMap::new();
    for _ in 0..size {
        below = faces.iter().cloned().zip(0..).collect();
        let fits = |face: &[[usize; 2]], edge: &[usize; 2]| {
            face.iter()
                .all(|own| own < edge && !own.iter().any(|end| edge.contains(end)))
        };
        let larger = faces.iter().flat_map(|face| {
            edges
                .iter()
                .filter(|edge| fits(face, edge))
                .map(|edge| [&face[..], &[*edge]].concat())
        });
        faces = larger.collect();
    }
    let mut entries = Vec::new();
    for (i, face) in faces.iter().enumerate() {
        for k in 0..size {
            entries.push((
                i,
                below[&[&face[..k], &face[k + 1..]].concat()],
                if k % 2 == 0 { 1 } else { -1 },
            ));
        }
    }
    parse(&sms((faces.len(), below.len()), entries))
}

fn huge() -> AnyMatrix {
    parse(&sms(
        (TRILLION, TRILLION),
        [(0, 4, 2), (TRILLION - 1, 6, 3), (7, 4, 4)],
    ))
}

fn listed(report: &Report, format: F) -> Result<String, Error> {
    let mut bytes = Vec::new();
    let written = Writer::new(format).sparse(true).write(report, &mut bytes);
    assert!(written.is_ok() || bytes.is_empty());
    written.map(|()| String::from_utf8(bytes).unwrap())
}

fn shown(request: Request, a: &AnyMatrix) -> String {
    verified(request, a).to_string().trim_end().to_owned()
}

/// The result, and the methods that have found it.
fn with_methods(request: Request, a: &AnyMatrix, b: Option<&AnyMatrix>) -> (Report, String) {
    let methods = Arc::new(Mutex::new(String::new()));
    let heard = methods.clone();
    let settings = Settings::new().on_method(move |method| heard.lock().unwrap().push_str(method));
    let report = request.settings(settings).run(a, b).unwrap();
    (report, methods.lock().unwrap().clone())
}

#[test]
fn the_matching_complex_on_nine_points_has_its_published_torsion() {
    let boundary = matchings(9, 4);
    assert_eq!(boundary.shape(), (945, 1260));
    for a in [boundary.transpose(), boundary.clone()] {
        assert_eq!(
            shown(Request::new(O::Smith).show("invariants"), &a),
            "[(1, 867), (3, 8)]"
        );
        assert_eq!(shown(Request::new(O::Rank), &a), "875");
    }
    let (modulo_three, _) = Reader::new()
        .modulus(3)
        .read(
            listed(&verified(Request::new(O::Convert), &boundary), F::Text)
                .unwrap()
                .as_bytes(),
        )
        .unwrap();
    assert_eq!(shown(Request::new(O::Rank), &modulo_three), "867");
    assert!(
        product(&[&boundary, &matchings(9, 3)])
            .nonzero()
            .0
            .is_empty()
    );
    let cycles = part(
        &verified(Request::new(O::Kernel).left(true), &boundary),
        "result",
    );
    assert_eq!(cycles.shape(), (945, 70));
}

#[test]
fn bands_too_large_to_be_dense_have_their_known_determinants() {
    let side = 12_000;
    assert_eq!(
        shown(Request::new(O::Det), &tridiagonal(side, ["-1", "2", "-1"])),
        "12001"
    );
    let halved = verified(
        Request::new(O::Det),
        &tridiagonal(side, ["-1/2", "1", "-1/2"]),
    );
    assert_eq!(part(&halved, "value"), parse("[[12001/2^12000]]"));
    let growing = Request::new(O::Det)
        .run(&tridiagonal(2000, ["2", "5", "3"]), None)
        .unwrap();
    assert_eq!(part(&growing, "value"), parse("[[3^2001 - 2^2001]]"));
    let factors = verified(
        Request::new(O::Ldu).thin(true),
        &tridiagonal(side, ["-1", "2", "-1"]),
    );
    assert_eq!(part(&factors, "U").nonzero().0.len(), 2 * side - 1);
}

#[test]
fn invariants_come_without_a_unit_entry() {
    let bidiagonal = tridiagonal(300, ["0", "2", "3"]);
    let expected = Value::Counted(parse("[[1, 2^300]]"), vec![299, 1]);
    let invariants = |a: &AnyMatrix| {
        Request::new(O::Smith)
            .show("invariants")
            .run(a, None)
            .unwrap()
            .get("invariants")
    };
    assert_eq!(invariants(&bidiagonal), Some(expected));
    let diagonal = parse(&sms(
        (20_000, 20_000),
        (0..20_000).map(|k| (k, k, [4, 6][k % 2])),
    ));
    assert_eq!(
        invariants(&diagonal),
        Some(Value::Counted(parse("[[2, 12]]"), vec![10_000, 10_000]))
    );
}

#[test]
fn a_small_answer_is_found_without_the_determinant() {
    let side = 150;
    let random = scrambled(side, 12, 5);
    let linear = |i: usize, k: usize| {
        format!(
            "({} + ({})*d + 1000003*s)",
            random[(i, k)],
            random[(i, k + 1)]
        )
    };
    let entries = (0..side).flat_map(|i| {
        [
            (i, i, linear(i, 0)),
            (i, (i + 1) % side, linear(i, 2)),
            (i, (7 * i + 3) % side, linear(i, 4)),
        ]
    });
    let entries: HashMap<(usize, usize), String> =
        entries.map(|(i, j, entry)| ((i, j), entry)).collect();
    let a = parse(&sms(
        (side, side),
        entries.into_iter().map(|((i, j), entry)| (i, j, entry)),
    ));
    let unknown = |i: usize, _| format!("{}*{}/(s*(d - {})^2)", linear(i, 6), linear(i, 8), i % 40);
    let x = Reader::new()
        .read_entries(&Matrix::from_fn(side, 1, unknown))
        .unwrap();
    let (report, methods) = with_methods(Request::new(O::Solve), &a, Some(&product(&[&a, &x])));
    assert_eq!(part(&report, "result"), x);
    assert!(methods.contains("samples"), "{methods}");
}

#[test]
fn a_dense_matrix_that_is_mostly_zero_takes_the_sparse_methods() {
    let a = tridiagonal(200, ["-1", "2", "-1"])
        .to_dense(&Settings::new())
        .unwrap();
    let (report, methods) = with_methods(Request::new(O::Det), &a, None);
    assert!(
        !a.is_sparse() && methods.contains("sparse elimination"),
        "{methods}"
    );
    assert_eq!(report.to_string(), "201\n");
}

#[test]
fn a_shape_costs_nothing() {
    let a = huge();
    assert_eq!(shown(Request::new(O::Rank), &a), "2");
    assert_eq!(shown(Request::new(O::Det), &a), "0");
    assert_eq!(
        shown(Request::new(O::Smith).show("invariants"), &a),
        "[(1, 1), (6, 1)]"
    );
    assert_eq!(
        product(&[&a.transpose(), &a]).nonzero(),
        (vec![(4, 4), (6, 6)], parse("[[20, 9]]"))
    );
    let b = parse(&sms((TRILLION, 1), [(TRILLION - 1, 0, 1)]));
    let solved = Request::new(O::Solve)
        .show("result")
        .run(&a, Some(&b))
        .unwrap();
    assert_eq!(solved.to_string(), "1000000000000 1 M\n7 1 1/3\n0 0 0\n");
    let factors = written(&verified(Request::new(O::Ldu).thin(true), &a), F::Json);
    Reader::new()
        .read_report(factors.as_bytes())
        .unwrap()
        .verify()
        .unwrap();
    assert_eq!(parse(&a.to_string()), a);
    assert_eq!(
        serde_json::from_str::<AnyMatrix>(&serde_json::to_string(&a).unwrap()).unwrap(),
        a
    );
    assert_eq!(
        a.entry_text(TRILLION - 1, 6).zip(a.entry_text(5, 5)),
        Some(("3".into(), "0".into()))
    );
}

#[test]
fn what_would_be_dense_is_refused_with_what_would_fit() {
    let a = huge();
    let mut messages = String::new();
    for &operation in O::all() {
        let second = (operation.matrices() == 2).then_some(&a);
        if let Err(error) = Request::new(operation).run(&a, second) {
            assert_eq!(error.kind(), ErrorKind::Limit, "{operation}");
            messages += &format!("{operation}: {error}\n");
        }
    }
    for format in [F::Csv, F::Latex, F::Pari] {
        let error = Writer::new(format)
            .write(&verified(Request::new(O::Convert), &a), Vec::new())
            .unwrap_err();
        messages += &format!("{:?}: {error}\n", error.kind());
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn fill_past_the_memory_limit_says_how_far_it_got() {
    let request = Request::new(O::Rank).settings(Settings::new().max_memory(200_000));
    let error = request.run(&matchings(9, 4), None).unwrap_err();
    assert!(
        matches!(&error, Error::Limit(limit) if limit.message().contains("of at most 945 pivots")),
        "{error}"
    );
}

#[test]
fn the_limit_on_entries_counts_those_that_are_stored() {
    let with_limit = |entries: usize, text: &str| {
        let mut limits = Limits::default();
        limits.entries = entries;
        Reader::new()
            .limits(limits)
            .read(text.as_bytes())
            .map(|read| read.0)
    };
    let text = sms((5, 5), (0..5).map(|k| (k, k, k + 1)));
    assert!(matches!(with_limit(4, &text), Err(Error::Limit(_))));
    let a = with_limit(5, &text).unwrap();
    assert_eq!(shown(Request::new(O::Det), &a), "120");
    assert!(matches!(
        Request::new(O::Inverse).run(&a, None),
        Err(Error::Limit(_))
    ));
    assert!(
        Request::new(O::Inverse)
            .run(&with_limit(25, &text).unwrap(), None)
            .is_ok()
    );
}

#[test]
fn every_format_lists_the_entries_or_says_that_it_cannot() {
    let mut text = String::new();
    for (operation, matrix) in [
        (O::Convert, "[[0, -2], [3, 0]]"),
        (O::Convert, "[[0, x/2], [0, 0]]"),
        (O::Ldu, "[[0, 2]]"),
    ] {
        let report = verified(Request::new(operation), &parse(matrix));
        for format in [
            F::Text,
            F::Json,
            F::MatrixMarket,
            F::Mathematica,
            F::Maple,
            F::Sympy,
            F::Sage,
            F::Matlab,
            F::Pari,
            F::Latex,
            F::Csv,
        ] {
            if operation == O::Convert || format == F::Text {
                text += &format!(
                    "--- {format:?}\n{}\n",
                    listed(&report, format).unwrap_or_else(|error| error.to_string())
                );
            }
        }
    }
    let invariants = verified(
        Request::new(O::Smith).show("invariants"),
        &parse("[[x, 0, 0], [0, x, 0], [0, 0, 2]]"),
    );
    for format in [
        F::Text,
        F::Mathematica,
        F::Maple,
        F::Sympy,
        F::Sage,
        F::Matlab,
        F::Pari,
        F::Latex,
    ] {
        text += &format!("--- {format:?}\n{}", written(&invariants, format));
    }
    insta::assert_snapshot!(text);
}

#[test]
fn faults_in_lists_of_entries_are_named() {
    let documents = [
        json!({"shape": [2, 2], "nonzero": [[0, 1, "1"], [0, 1, "2"]]}).to_string(),
        json!({"shape": [2, 2], "nonzero": [[2, 0, "1"]]}).to_string(),
        json!({"shape": [200, 200], "nonzero": [[0, 0, "1"], [70, 8, "1/0"]]}).to_string(),
        json!({"shape": [1, 1], "nonzero": [], "entries": [["1"]]}).to_string(),
        json!({"shape": [1, 1], "nonzero": [[-1, 0, "1"]]}).to_string(),
        "20000 20000 M\n5 7 1\n9 9 1\n5 7 2\n0 0 0".to_owned(),
        "99999999999999999999 2 M\n0 0 0".to_owned(),
        "L =\n1 1 M\n0 0 0\nU =\n1 1 M\n1 1 2\n0 0 0".to_owned(),
        "L =\n1 1 M\n0 0 0\n1 1 2\n".to_owned(),
        "[sparse([1], [1], [5], 20000, 20000), sparse([1], [1], [5], 20000, 20000)]".to_owned(),
    ];
    let mut messages = documents
        .map(|text| format!("{}\n", text.parse::<AnyMatrix>().unwrap_err()))
        .concat();
    let halves = sms((200, 200), [(0, 0, "1"), (70, 8, "1/2")]);
    messages += &Reader::new()
        .modulus(6)
        .read(halves.as_bytes())
        .unwrap_err()
        .to_string();
    insta::assert_snapshot!(messages);
}

#[test]
fn entries_that_become_zero_are_not_stored() {
    let text = sms(
        (200, 200),
        [(0, 0, "7"), (1, 1, "x - 2"), (2, 2, "0"), (3, 3, "x")],
    );
    let (a, _) = Reader::new()
        .modulus(7)
        .substitute("x", "2")
        .read(text.as_bytes())
        .unwrap();
    assert_eq!(a.nonzero().0, [(3, 3)]);
    assert_eq!(shown(Request::new(O::Rank), &a), "1");
}

#[test]
fn a_change_to_a_large_sparse_result_is_rejected() {
    let side = 1100;
    // Singular, and with short minors and a sparse transform.
    let a = parse(&sms(
        (side, side),
        (0..side - 1).flat_map(|k| [(k, k, 1), (k, side - 1, -2)]),
    ));
    let requests = [
        O::Rank,
        O::Det,
        O::Mul,
        O::Convert,
        O::Kernel,
        O::Solve,
        O::Ldu,
    ]
    .map(Request::new);
    let others = [
        Request::new(O::Ldu).thin(true),
        Request::new(O::Smith).show("invariants"),
        Request::new(O::Echelon),
    ];
    for request in requests.into_iter().chain(others) {
        let report = request.run(&a, None).or_else(|_| {
            request.run(
                &a,
                Some(&product(&[&a, &parse(&sms((side, 2), [(5, 1, 3)]))])),
            )
        });
        let report = report.unwrap();
        let saved: serde_json::Value =
            serde_json::from_str(&listed(&report, F::Json).unwrap()).unwrap();
        let verdict = |document: &serde_json::Value| {
            Reader::new()
                .read_report(document.to_string().as_bytes())?
                .verify()
        };
        verdict(&saved).unwrap();
        for name in report
            .operation()
            .parts()
            .iter()
            .filter(|name| saved.get(name).is_some())
        {
            let mut wrong = saved.clone();
            let mut changed = &mut wrong[name];
            if changed.is_object() {
                changed = &mut changed["nonzero"][0];
            }
            while changed.is_array() {
                changed = changed.as_array_mut().unwrap().last_mut().unwrap();
            }
            *changed = match changed.as_str() {
                Some(entry) => json!(format!("{entry} + 1")),
                None => json!(changed.as_u64().unwrap() - 1),
            };
            assert!(
                matches!(verdict(&wrong), Err(Error::Wrong(_))),
                "`{name}` of {}",
                report.operation()
            );
        }
    }
}

#[test]
fn the_picture_shows_every_entry_of_a_huge_matrix() {
    let svg = written(&verified(Request::new(O::Rank), &huge()), F::Svg);
    assert_eq!(svg.matches("crispEdges").count(), 2, "{svg}");
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn listed_matrices_read_back(a in any_matrix(4)) {
        let report = verified(Request::new(O::Convert), &a);
        let has_plain_numbers = a.variables().is_empty() && a.characteristic().is_zero();
        let languages = [F::Mathematica, F::Maple, F::Sympy, F::Sage, F::Matlab].into_iter().filter(|_| has_plain_numbers);
        for format in [F::Text, F::Json, F::MatrixMarket].into_iter().chain(languages) {
            match listed(&report, format) {
                Ok(text) => prop_assert_eq!(&parse(&text), &a, "{}", text),
                Err(error) => prop_assert!(format == F::Matlab, "{error}"),
            }
        }
        let (positions, values) = a.nonzero();
        prop_assert_eq!(AnyMatrix::from_nonzero(a.shape(), &positions, &values)?, a);
    }

    #[test]
    fn listed_parts_read_back_by_name(a in any_matrix(3)) {
        let report = verified(Request::new(O::Ldu), &a);
        for format in [F::Text, F::Json] {
            let text = listed(&report, format)?;
            for name in ["L", "D", "U"] {
                prop_assert_eq!(Reader::new().name(name).read(text.as_bytes())?.0, part(&report, name), "{}", text);
            }
        }
    }
}

#[test]
fn work_that_fills_every_cell_is_left_to_the_engine() {
    let a = tridiagonal(150, ["2", "5", "3"]);
    let band = product(&[&a, &a]);
    let full = integers(&scrambled(150, 150, 1));
    for (operation, second) in [(O::Mul, Some(&full)), (O::Echelon, None)] {
        let (_, methods) = with_methods(Request::new(operation).verify(true), &band, second);
        assert!(
            band.is_sparse() && !methods.contains("sparse product"),
            "{methods}"
        );
    }
}

#[test]
fn few_rows_do_not_make_a_long_matrix_dense() {
    let long = parse(&sms((3, 400_000), [(0, 5, 1), (1, 5, 2), (2, 399_999, 7)]));
    let (report, methods) = with_methods(Request::new(O::Kernel), &long, None);
    assert!(methods.contains("sparse elimination"), "{methods}");
    assert_eq!(part(&report, "result").shape(), (400_000, 399_998));
    let (report, methods) = with_methods(Request::new(O::Mul), &parse("[[1, 1, 1]]"), Some(&long));
    assert!(methods.contains("sparse product"), "{methods}");
    assert_eq!(part(&report, "result").nonzero().1, parse("[[3, 7]]"));
}
