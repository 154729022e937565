//! Large primes, number fields and GF(q), through every operation and every format.

use proptest::prelude::*;
use ringmat::{
    Algorithm, AnyMatrix, ErrorKind, Integer, Matrix, Operation, OutputFormat, Reader, Request,
    Value,
};

use crate::support::{Kind, by, outcome, parse, part, product, seeded, verified, written};

/// A modulus, if it is not empty, and relations.
#[derive(Clone, Copy, Debug)]
pub struct Over(pub &'static str, pub &'static [&'static str]);

pub const LARGE_PRIME: Over = Over("2^255 - 19", &[]);
pub const BYTES: Over = Over("2", &["a^8 + a^4 + a^3 + a + 1"]);
pub const WIDE_BINARY: Over = Over("2", &["a^128 + a^7 + a^2 + a + 1"]);
pub const LARGE_GALOIS: Over = Over("2^89 - 1", &["a^2 + 1"]);
pub const TOWER: Over = Over("", &["a^3 = 2", "b^2 = a + 1"]);

/// With what the constants are small combinations of.
const FIELDS: [(Over, &[&str]); 12] = [
    (Over("2", &["a^20 + a^3 + 1"]), &["1", "a^77", "a^200"]),
    (WIDE_BINARY, &["1", "a^777", "a^2000"]),
    (Over("2^64 - 2^32 + 1", &[]), &["1", "3^170"]),
    (LARGE_PRIME, &["1", "3^170"]),
    (BYTES, &["1", "a^77", "a^200"]),
    (Over("2", &["a^2 + a + 1"]), &["1", "a"]),
    (Over("3", &["a^2 + 1", "b^2 = a + 1"]), &["1", "a", "b"]),
    (LARGE_GALOIS, &["3^70", "a"]),
    (Over("", &["3*a^3 - 2*a + 7"]), &["1/2", "a", "a^2"]),
    (Over("", &["a^7 - a - 1"]), &["1", "a^3", "a^6"]),
    (TOWER, &["1", "a", "b"]),
    (Over("", &[]), &["2^(1/3)", "sqrt(5)", "cos(2*pi/7)"]),
];

impl Over {
    pub fn modulus(self) -> Option<Integer> {
        let value = |text| {
            parse(&format!("[[{text}]]"))
                .entry_text(0, 0)
                .unwrap()
                .parse()
                .unwrap()
        };
        (!self.0.is_empty()).then(|| value(self.0))
    }

    pub fn reader(self) -> Reader {
        let reader = self
            .modulus()
            .into_iter()
            .fold(Reader::new(), Reader::modulo);
        self.1.iter().copied().fold(reader, Reader::relation)
    }

    pub fn read(self, texts: &Matrix<String>) -> AnyMatrix {
        self.reader().read_entries(texts).unwrap()
    }

    pub fn parse(self, text: &str) -> AnyMatrix {
        self.reader().read(text.as_bytes()).unwrap().0
    }
}

/// Two factors with a middle of any size, over any field. The second may have a variable.
fn factors(side: usize) -> impl Strategy<Value = [AnyMatrix; 2]> {
    (
        prop::sample::select(&FIELDS[..]),
        1..=side,
        1..=side,
        any::<bool>(),
    )
        .prop_flat_map(|((over, parts), size, middle, has_variable)| {
            let kind = Kind(parts, None);
            (
                kind.texts(size, middle),
                kind.texts(middle, size),
                kind.texts(middle, size),
            )
                .prop_map(move |(left, low, high)| {
                    let entry = |i, j| {
                        format!(
                            "{} + ({})*z*{}",
                            low[(i, j)],
                            high[(i, j)],
                            u8::from(has_variable)
                        )
                    };
                    let right = if has_variable {
                        Matrix::from_fn(middle, size, entry)
                    } else {
                        low.clone()
                    };
                    [over.read(&left), over.read(&right)]
                })
        })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_algorithm_gives_one_verified_answer([left, right] in factors(4)) {
        let a = product(&[&left, &right]);
        for operation in [Operation::Ldu, Operation::Det, Operation::Inverse, Operation::Kernel, Operation::Charpoly] {
            let chosen = outcome(&Request::new(operation).verify(true), &a, None);
            prop_assert!(chosen.starts_with('{') || operation == Operation::Inverse && chosen.contains("singular"), "{}", chosen);
            for algorithm in [Algorithm::Bareiss, Algorithm::Recursive] {
                prop_assert_eq!(&chosen, &outcome(&by(algorithm, operation), &a, None));
            }
        }
        let Some(Value::Number(rank)) = verified(Request::new(Operation::Ldu), &a).get("rank") else { panic!("no rank") };
        prop_assert!(rank as usize <= left.shape().1);
    }

    #[test]
    fn every_format_reads_back_with_its_ring([_, a] in factors(2)) {
        use OutputFormat::*;

        let report = Request::new(Operation::Convert).run(&a, None).unwrap();
        for format in [Text, Json, Latex, Mathematica, Maple, Sympy, Sage, Pari, Matlab, Csv] {
            let text = written(&report, format);
            let back = parse(&text);
            prop_assert!(back == a && back.relations() == a.relations(), "{}", text);
        }
        let saved = written(&Request::new(Operation::Ldu).run(&a, None).unwrap(), Json);
        Reader::new().read_report(saved.as_bytes()).unwrap().verify().unwrap();
    }
}

#[test]
fn planted_indices_come_back_over_every_field() {
    for (over, parts) in FIELDS {
        let c = parts.join(" + ");
        let factors = [
            format!("[[1, 0], [({c})/z^2, 1]]"),
            "[[z^3, 0], [0, 1/z]]".into(),
            format!("[[1, 0], [({c})*z, 1]]"),
        ];
        let [minus, middle, plus] = factors.map(|text| over.parse(&text));
        let report = verified(
            Request::new(Operation::Birkhoff),
            &product(&[&minus, &middle, &plus]),
        );
        assert_eq!(
            report.get("indices"),
            Some(Value::Numbers(vec![3, -1])),
            "{over:?}"
        );
    }
}

/// Long enough for sums of limbs to be carried several times.
#[test]
fn a_large_inverse_over_a_large_prime_is_one() {
    let size = 70;
    let a = LARGE_PRIME.read(&Matrix::from_fn(size, size, |i, j| {
        format!("-1/{}", i + 71 * j + 1)
    }));
    let inverse = part(
        &Request::new(Operation::Inverse).run(&a, None).unwrap(),
        "result",
    );
    assert_eq!(
        product(&[&a, &inverse]),
        LARGE_PRIME.read(&Matrix::from_fn(size, size, |i, j| u8::from(i == j).to_string()))
    );
}

#[test]
fn the_chosen_root_decides_which_side_of_the_circle_a_zero_is_on() {
    for (relations, index) in [
        (&["a^2 = 3*a - 1 near 0.4"], 1),
        (&["a^2 = 3*a - 1 near 2.6"], 0),
    ] {
        let report = verified(
            Request::new(Operation::WienerHopf),
            &Over("", relations).parse("[[z - a]]"),
        );
        assert_eq!(report.get("indices"), Some(Value::Numbers(vec![index])));
    }
    let error = Request::new(Operation::WienerHopf)
        .run(&TOWER.parse("[[z - a]]"), None)
        .unwrap_err();
    assert!(error.to_string().contains("near"), "{error}");
}

#[test]
fn a_part_of_a_printed_result_keeps_the_ring_of_its_title() {
    for over in [Over("7", &[]), BYTES, TOWER] {
        let report = Request::new(Operation::Ldu)
            .run(&over.parse("[[a, 1], [1, a]]"), None)
            .unwrap();
        let lower = Reader::new()
            .name("L")
            .read(report.to_string().as_bytes())
            .unwrap()
            .0;
        assert!(lower == part(&report, "L") && lower.relations().len() == over.1.len());
    }
}

#[test]
fn strong_pseudoprimes_are_not_taken_for_primes() {
    for composite in [
        "318665857834031151167461",
        "3317044064679887385961981",
        "(2^61 - 1)^2",
        "2^67 - 1",
    ] {
        assert!(
            Over(composite, &[])
                .parse("[[1]]")
                .ring_name()
                .starts_with("Z/"),
            "{composite}"
        );
    }
    for prime in ["2^64 - 59", "2^64 + 13", "2^127 - 1", "2^521 - 1"] {
        assert!(
            Over(prime, &[])
                .parse("[[1]]")
                .ring_name()
                .starts_with("GF("),
            "{prime}"
        );
    }
}

#[test]
fn bad_relations_are_refused_with_their_cause() {
    let cases: [(Over, &str); 12] = [
        (Over("", &["a^4 = 4"]), "a"),
        (Over("", &["a^2 = 8"]), "a + sqrt(2)"),
        (Over("2", &["a^2 + 1"]), "a"),
        (Over("26", &["a^2 + 1"]), "a"),
        (Over("", &["a*b = 1"]), "a"),
        (Over("", &["a^2 = 2", "a^2 = 3"]), "a"),
        (Over("", &["a^2 = 2 near 0"]), "a"),
        (Over("", &["a^2 = 2 near 1", "a^2 = 2 near -1"]), "a"),
        (Over("", &["a^2 = "]), "a"),
        (Over("", &["a^2 = sin(t)"]), "a"),
        (Over("", &["a^2 = 2"]), "1/(a^2 - 2)"),
        (Over("", &["a^2 = 2"]), "sin(a)"),
    ];
    let mut messages = String::new();
    for (over, entry) in cases {
        let error = over
            .reader()
            .read(format!("[[{entry}]]").as_bytes())
            .unwrap_err();
        assert_eq!(error.kind(), ErrorKind::BadInput, "{error}");
        messages += &format!("{entry} over {over:?}\n{error}\n\n");
    }
    insta::assert_snapshot!(messages);
    for (over, entry) in [
        (Over("", &["a^1000 = 2"]), "a"),
        (Over("", &[]), "cos(pi/100003)"),
        (Over("", &[]), "2^(1/999)"),
    ] {
        assert_eq!(
            over.reader()
                .read(format!("[[{entry}]]").as_bytes())
                .unwrap_err()
                .kind(),
            ErrorKind::Limit
        );
    }
}
