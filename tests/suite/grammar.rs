//! The examples in `grammar/`.

use ringmat::{AnyMatrix, ErrorKind, InputFormat as F, Matrix, Reader, Result};

use crate::support::files;

/// The grammars that no `--from` names.
const SHARED: [&str; 4] = ["common", "entry", "files", "python"];

pub struct Example {
    pub grammar: String,
    pub text: String,
    expected: String,
    pub format: F,
}

impl Example {
    pub fn is_refused(&self) -> bool {
        self.expected.starts_with("refused")
    }

    pub fn read(&self, text: &str) -> Result<(AnyMatrix, Vec<String>)> {
        if self.grammar == "entry" {
            return Reader::new().read_entries_with_notes(&Matrix::from_rows([[text]]).unwrap());
        }
        Reader::new().format(self.format).read(text.as_bytes())
    }

    fn check(&self) {
        let context = format!("{}, as {:?}: {}", self.grammar, self.format, self.text);
        let found = self.read(&self.text);
        if let Some(words) = self.expected.strip_prefix("refused") {
            let error = found.expect_err(&context);
            assert_eq!(error.kind(), ErrorKind::BadInput, "{context}");
            assert!(
                error.to_string().contains(words.trim_start_matches(": ")),
                "{context}\n{error}"
            );
            return;
        }
        let (matrix, _) = found.unwrap_or_else(|error| panic!("{context}\n{error}"));
        if self.grammar == "entry" {
            return assert_eq!(matrix.entry_text(0, 0).unwrap(), self.expected, "{context}");
        }
        let mut reader = Reader::new();
        let mut rows = self.expected.as_str();
        if let Some((before, relation)) = rows.split_once(" where ") {
            (rows, reader) = (before, reader.relation(relation));
        }
        if let Some((before, modulus)) = rows.split_once(" mod ") {
            (rows, reader) = (before, reader.modulo(modulus.parse().unwrap()));
        }
        let expected = reader.read(rows.as_bytes()).unwrap().0;
        assert_eq!(matrix.relations(), expected.relations(), "{context}");
        assert_eq!(matrix, expected, "{context}");
    }
}

/// `grammar/README.md` explains the notation.
pub fn examples() -> Vec<Example> {
    let mut examples = Vec::new();
    for path in files("grammar")
        .into_iter()
        .filter(|path| path.extension().is_some_and(|end| end == "ebnf"))
    {
        let grammar = path.file_stem().unwrap().to_str().unwrap();
        let named: Option<F> = match grammar {
            "tables" => Some(F::Csv),
            _ if SHARED.contains(&grammar) => None,
            _ => Some(grammar.parse().unwrap()),
        };
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let Some((kind, example)) = line.trim_start_matches(['(', '*', ' ']).split_once(": ")
            else {
                continue;
            };
            let Some((text, expected)) = example.trim_end_matches(" *)").rsplit_once(" => ") else {
                continue;
            };
            let formats = match kind {
                "named" => vec![named.unwrap()],
                _ if expected.starts_with("refused") || grammar == "tables" => vec![F::Auto],
                _ => [F::Auto].into_iter().chain(named).collect(),
            };
            for format in formats {
                let text = text.replace('⏎', "\n");
                examples.push(Example {
                    grammar: grammar.to_owned(),
                    text,
                    expected: expected.to_owned(),
                    format,
                });
            }
        }
    }
    examples
}

#[test]
fn the_examples_of_each_grammar() {
    let examples = examples();
    for grammar in F::names()
        .filter(|name| !["auto", "csv", "tsv", "mtx", "sms", "json", "octave"].contains(name))
    {
        assert!(
            examples.iter().any(|example| example.grammar == grammar),
            "{grammar}"
        );
    }
    for example in examples {
        example.check();
    }
}
