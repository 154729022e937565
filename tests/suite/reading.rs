//! Reading: the grammar's examples, what other systems print, bad input and the limits.

use std::fmt::Write;

use proptest::prelude::*;
use ringmat::{AnyMatrix, Error, ErrorKind, InputFormat, Limits, Matrix, Reader};

use crate::support::{files, integers, parse, seeded};

/// Each file of `tests/printed` is the output of the system in its name.
#[test]
fn what_other_systems_print() {
    for file in files("tests/printed") {
        let expected = match file
            .file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .split('.')
            .next()
            .unwrap()
        {
            "integer" => Some(parse("[[1, -20, 3], [400, 0, -6]]")),
            "symbolic" => Some(parse(
                "[[x^2 + 1, -1/2, 0], [-1/x, 3*x*y, (x - y)/(x + 1)]]",
            )),
            _ => None,
        };
        assert_eq!(
            Reader::new()
                .read(&std::fs::read(&file).unwrap())
                .ok()
                .map(|read| read.0),
            expected,
            "{file:?}"
        );
    }
}

fn encoded(text: &str, encoding: usize) -> Vec<u8> {
    let marked = format!("\u{feff}{text}");
    match encoding {
        0 => text.into(),
        1 => marked.into(),
        2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.chars().map(|c| c as u8).collect(),
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn a_sheet_saved_another_way_is_the_same_matrix(
        entries in prop::collection::vec(prop_oneof![-99i64..99, any::<i64>(), (0..63u32, any::<i64>()).prop_map(|(shift, n)| n >> shift)], 6),
        separator in prop::sample::select(&[",", ", ", ";", "\t"][..]),
        line_end in prop::sample::select(&["\n", "\r\n", "\r", "\n\n"][..]),
        encoding in 0..5usize,
        [title, header, labels, quotes] in any::<[bool; 4]>(),
    ) {
        let a = Matrix::new(2, 3, entries).unwrap();
        let line = |label: &str, cells: Vec<String>| {
            let cells = labels.then(|| label.to_owned()).into_iter().chain(cells);
            cells.map(|cell| if quotes { format!("\"{cell}\"") } else { cell }).collect::<Vec<_>>().join(separator)
        };
        let mut lines = Vec::from_iter(title.then(|| "Größen 2026".to_owned()));
        lines.extend(header.then(|| line("name", ["a", "b", "c"].map(String::from).into())));
        lines.extend((0..2).map(|i| line(["first", "second"][i], a.row(i).iter().map(i64::to_string).collect())));
        let (found, notes) = Reader::new().format(InputFormat::Spreadsheet).read(&encoded(&lines.join(line_end), encoding))?;
        prop_assert_eq!(found, integers(&a.map(|entry| format!("({entry})"))));
        prop_assert_eq!(notes.len(), [title, header, labels].into_iter().filter(|&skipped| skipped).count());
    }

    #[test]
    fn scraps_of_syntax_never_panic(pieces in prop::collection::vec(prop::sample::select(SCRAPS.split(' ').chain([" ", "\n", "\t"]).collect::<Vec<_>>()), 0..14)) {
        if let Ok(a) = pieces.concat().parse::<AnyMatrix>() {
            prop_assert_eq!(parse(&a.to_string()), a);
        }
    }
}

const SCRAPS: &str = "[ ] [[ ]] { } ( ) < > | , ; 0 1 23 . x I α ^ - + * / ² \" # % \\ & \\\\ sqrt( Matrix( \\frac = M";

#[test]
fn bad_input_names_its_place_and_cause() {
    let inputs = [
        "",
        "[[1, 2], [3]]",
        "[[1, 2],\n [3, 4 +]]",
        "[[1, 2], [3, 4]",
        "[[1/2z]]",
        "[[log(x), 1]]",
        "[[1/(x - x)]]",
        "[[1, , 2]]",
        "[[α, β^γ]]",
        "[[1, 2, ..., 9]]",
        "[1 -2, 3]",
        "1;#DIV/0!\n3;4",
        "1,500;2\n3;4",
        "[[(1 + x)^(1/3)]]",
        "%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 5",
        "{\"shape\": [1, 1], \"entries\": [[\"1 +\"]]}",
        "{\"shape\": [1, 1],",
        "\x1f\u{8b}\0",
    ];
    let mut messages = String::new();
    for input in inputs {
        let error = input.parse::<AnyMatrix>().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadInput);
        writeln!(messages, "{input:?}\n{error}\n").unwrap();
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn each_limit_is_named_before_the_work() {
    let deep = format!("[[{}1{}]]", "(".repeat(201), ")".repeat(201));
    let cases = [
        (deep.as_str(), "nesting"),
        ("[[z^1000001]]", "exponent"),
        ("[[(z^1000)^1001]]", "exponent"),
        ("[[(1 + z^1000)^-1001]]", "exponent"),
        ("[[1/(y + z^200000)]]", "quadratic"),
        ("[[9^9^9]]", "64 MiB"),
        ("[[1e999999999]]", "64 MiB"),
        ("[[(1 + x + y)^100000]]", "64 MiB"),
        (
            "%%MatrixMarket matrix array integer general\n20000 20000",
            "entries",
        ),
        ("Matrix(99999999999, 99999999999)", "entries"),
    ];
    for (input, name) in cases {
        assert!(
            matches!(input.parse::<AnyMatrix>(), Err(Error::Limit(limit)) if limit.message().contains(name)),
            "{input}"
        );
    }
    assert_eq!(
        parse(&format!("[[{}1{}]]", "(".repeat(199), ")".repeat(199))),
        parse("[[1]]")
    );
    let mut limits = Limits::default();
    limits.input_bytes = 15;
    limits.exponent = 2_000_000;
    let reader = Reader::new().limits(limits);
    assert!(
        reader.read(b"[[z^2000000]]").is_ok()
            && matches!(reader.read(b"[[1, 2], [3, 44]]"), Err(Error::Limit(_)))
    );
}

#[test]
fn substitutions_are_made_at_once_and_symbols_stay_variables() {
    let read = |reader: Reader| {
        reader
            .read(b"[[x/y, i^2]]")
            .map(|(a, notes)| (a.to_string(), notes.len()))
    };
    assert_eq!(
        read(Reader::new().substitute("x", "y").substitute("y", "x + 1")).unwrap(),
        ("[[y/(x + 1), -1]]".into(), 1)
    );
    assert_eq!(read(Reader::new().symbol("i")).unwrap().1, 0);
    assert!(read(Reader::new().substitute("y", "0")).is_err());
}

/// Each sum starts with terms whose spelling a later one shares, though not its meaning.
#[test]
fn the_shortcut_for_long_sums_changes_no_meaning() {
    for (text, value) in [
        (
            "[[1 + 2*x^3 + 5*x^2 - 7*x^-1 + 3*x^2/x]]",
            "2*x^3 + 5*x^2 + 3*x + 1 - 7/x",
        ),
        (
            "[[1 + 2*x^1 + 3*x^2*y + 4*x^3 + 5*y^3]]",
            "1 + 2*x + 3*y*x*x + 4*x*x*x + 5*y*y*y",
        ),
        ("[[1 + 2*I^1 + 3*I^2 + 5*I^3]]", "-2 - 3*I"),
        (
            "x = -x;\nA = {{1 + 2*x^2 + 3*x^4 + 5*x^3}}",
            "1 + 2*x*x + 3*x*x*x*x - 5*x*x*x",
        ),
    ] {
        let (found, _) = Reader::new().read(text.as_bytes()).unwrap();
        assert_eq!(found, parse(&format!("[[{value}]]")), "{text}");
    }
    let too_high = "[[1 + 2*x^1 + 3*x^1000001]]".parse::<AnyMatrix>();
    assert_eq!(too_high.unwrap_err().kind(), ErrorKind::Limit);
}
