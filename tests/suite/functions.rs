//! Exponential, circular and hyperbolic functions, and roots of polynomials.

use proptest::prelude::*;
use ringmat::{AnyMatrix, ErrorKind, Matrix, Operation, OutputFormat, Reader, Request, Value};

use crate::support::{Kind, parse, part, seeded, verified, written};

const ZEROS: [&str; 9] = [
    "sin(2*x) - 2*sin(x)*cos(x)",
    "cos(x + y) - cos(x)*cos(y) + sin(x)*sin(y)",
    "tan(x/2)*(1 + cos(x)) - sin(x)",
    "cosh(y)^2 - sinh(y)^2 - 1",
    "tanh(y)*(exp(2*y) + 1) - e^(2*y) + 1",
    "exp(I*x) - cos(x) - I*sin(x)",
    "2*sin(x + pi/3) - sin(x) - sqrt(3)*cos(x)",
    "8*cos(pi/7)*cos(2*pi/7)*cos(3*pi/7) - 1",
    "sqrt(4*x^2 + 4)*sqrt(x^2 + 1) - 2*x^2 - 2",
];

const FUNCTIONS: Kind = Kind(&["1", "sin(x)", "x*cos(x - y)", "exp(y)"], None);

proptest! {
    #![proptest_config(seeded(25))]

    #[test]
    fn a_drop_of_rank_is_found_behind_any_identity(lines in FUNCTIONS.texts(2, 2), zeros in prop::collection::vec(prop::sample::select(&ZEROS[..]), 2)) {
        let entry = |i: usize, j: usize| format!("({} + x^2)*({} + y^2) + {}*({})", lines[(0, i)], lines[(1, j)], i + j, zeros[j]);
        let a = Reader::new().read_entries(&Matrix::from_fn(2, 2, entry)).unwrap();
        prop_assert_eq!(verified(Request::new(Operation::Ldu), &a).get("rank"), Some(Value::Number(1)));
    }

    #[test]
    fn results_read_back_from_every_format(a in Kind(&["tan(x)", "cos(x)*2^(1/3)", "sqrt(y + 1)", "sinh(y)"], None).matrix(2, 2)) {
        use OutputFormat::*;

        let report = verified(Request::new(Operation::Adjugate), &a);
        for format in [Text, Latex, Mathematica, Maple, Sympy, Sage, Pari, Matlab, Csv] {
            let text = written(&report, format);
            prop_assert!(parse(&text) == part(&report, "result"), "{}", text);
        }
        prop_assert!(!report.to_string().contains('I'), "real input prints without I");
        Reader::new().read_report(written(&report, Json).as_bytes()).unwrap().verify().unwrap();
    }
}

#[test]
fn determinants_are_written_as_a_person_would() {
    let cases = [
        (
            "[[-a*sin(p) - b*sin(p + q), -b*sin(p + q)], [a*cos(p) + b*cos(p + q), b*cos(p + q)]]",
            "a*b*sin(q)",
        ),
        ("[[cos(t), -r*sin(t)], [sin(t), r*cos(t)]]", "r"),
        ("[[cosh(u), sinh(u)], [sinh(u), cosh(u)]]", "1"),
        ("[[cos(a), sin(a)], [cos(b), sin(b)]]", "-sin(a - b)"),
    ];
    for (text, expected) in cases {
        assert_eq!(
            verified(Request::new(Operation::Det), &parse(text))
                .to_string()
                .trim_end(),
            expected
        );
    }
}

#[test]
fn what_cannot_be_decided_is_refused_with_a_hint() {
    let mut messages = String::new();
    for row in [
        "log(x)",
        "sin(sin(x))",
        "sin(1)",
        "sin(x), sin(x + 1)",
        "sqrt(x^2)",
        "sqrt(x), sqrt(y), sqrt(x*y)",
        "sqrt(1 + sqrt(2))",
        "exp(1/(x + 1))",
        "e^x, e",
    ] {
        let error = format!("[[{row}]]").parse::<AnyMatrix>().unwrap_err();
        assert!(
            error.kind() == ErrorKind::BadInput && error.to_string().contains("hint: "),
            "{error}"
        );
        messages += &format!("{row}\n{error}\n\n");
    }
    insta::assert_snapshot!(messages);
}
