//! `verify` rejects a result in which anything was changed.

use proptest::prelude::*;
use ringmat::{Error, Operation as O, OutputFormat, Reader, Request};
use serde_json::{Value, json};

use crate::support::*;

fn saved(request: &Request, matrix: &str) -> Value {
    serde_json::to_value(verified(request.clone(), &parse(matrix))).unwrap()
}

fn verdict(document: &Value) -> Result<(), Error> {
    Reader::new()
        .read_report(document.to_string().as_bytes())?
        .verify()
}

fn complaint(mut document: Value, changes: Value) -> String {
    for (pointer, value) in changes.as_object().unwrap() {
        match document.pointer_mut(pointer) {
            Some(old) => *old = value.clone(),
            None => document[&pointer[1..]] = value.clone(),
        }
    }
    match verdict(&document) {
        Err(Error::Wrong(complaint)) => complaint,
        other => panic!("{changes}: {other:?}"),
    }
}

/// The JSON pointers of all numbers, strings and flags.
fn leaves(value: &Value, pointer: String, out: &mut Vec<String>) {
    match value {
        Value::Object(members) => {
            for (key, member) in members {
                leaves(member, format!("{pointer}/{key}"), out);
            }
        }
        Value::Array(items) => {
            for (k, item) in items.iter().enumerate() {
                leaves(item, format!("{pointer}/{k}"), out);
            }
        }
        _ => out.push(pointer),
    }
}

fn changed(value: &Value) -> Value {
    match value {
        Value::String(text) => format!("{text} + 1").into(),
        Value::Number(number) => (number.as_i64().unwrap() + 1).into(),
        Value::Bool(flag) => (!flag).into(),
        _ => true.into(),
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// The matrices are regular and all options are off, so that nearly every value is the only right one.
    #[test]
    fn any_changed_value_is_rejected(
        operation in prop::sample::select(O::all()),
        a in prop::sample::select(vec![INTEGERS, POLYNOMIALS, Kind(&["1"], Some(101)), Kind(&["1/2", "I"], None)]).prop_flat_map(|kind| kind.unimodular(2)),
        choice in any::<prop::sample::Index>(),
    ) {
        let rhs = (operation.matrices() == 2).then_some(&a);
        let Ok(report) = Request::new(operation).run(&a, rhs) else {
            return Ok(());
        };
        let mut document: Value = serde_json::from_str(&written(&report, OutputFormat::Json))?;
        verdict(&document)?;
        let mut pointers = Vec::new();
        leaves(&document, String::new(), &mut pointers);
        // Another input may have the same result, more digits may be right, and a chain may start elsewhere.
        let mut free = vec!["/input/entries", "/rhs/entries", "/digits"];
        free.extend((operation == O::Jordan).then_some("/transform/entries"));
        pointers.retain(|pointer| !free.iter().any(|key| pointer.starts_with(key)));
        let pointer = choice.get(&pointers);
        let value = document.pointer_mut(pointer).unwrap();
        *value = changed(value);
        prop_assert!(verdict(&document).is_err(), "{pointer} of {document}");
    }
}

#[test]
fn forgeries_are_named() {
    let approximate = saved(
        &Request::new(O::WienerHopf),
        "[[z^2 - 3*z + 1, 0], [0, z^-1]]",
    );
    let kernel = saved(&Request::new(O::Kernel), "[[x, 1]]");
    let steps = saved(
        &Request::new(O::Birkhoff).steps(true),
        "[[z + 1, 2 + z^-1], [z, 2]]",
    );
    let ldlt = saved(&Request::new(O::Ldlt), "[[1]]");
    let echelon = saved(&Request::new(O::Echelon), "[[1], [0]]");
    let complaints = [
        complaint(approximate.clone(), json!({"/input/entries/0/1": "10^-40"})),
        complaint(approximate.clone(), json!({"/digits": 1_000_000})),
        complaint(approximate.clone(), json!({"/residual": "1e-40"})),
        complaint(
            approximate.clone(),
            json!({"/zeros_inside": 2, "/zeros_outside": 0}),
        ),
        complaint(approximate, json!({"/plus/entries/0/1": "(z^4 - 1)/10^20"})),
        complaint(
            kernel.clone(),
            json!({"/result/entries": [["-2"], ["2*x"]]}),
        ),
        complaint(
            kernel.clone(),
            json!({"/result/entries": [["-x - 1"], ["x^2 + x"]]}),
        ),
        complaint(
            kernel.clone(),
            json!({"/result/entries": [["-1/x"], ["1"]]}),
        ),
        complaint(kernel.clone(), json!({"/comment": "trust me"})),
        complaint(kernel, json!({"/ring": "Z"})),
        complaint(steps.clone(), json!({"/steps": "Step 1."})),
        complaint(steps, json!({"/raw_minus/entries/0/0": "5"})),
        complaint(
            ldlt,
            json!({"/ring": "Z[I]", "/input/entries/0/0": "I", "/D/entries/0/0": "I", "/positive_definite": null}),
        ),
        complaint(echelon, json!({"/transform/entries/1/1": "1/2"})),
    ];
    insta::assert_snapshot!(complaints.join("\n"));
}

#[test]
fn checks_modulo_primes_see_what_their_first_primes_miss() {
    let a = integers(&scrambled(14, 14, 1)).to_string();
    // The largest primes below 2⁵⁹.
    let hidden = "(2^59 - 55)*(2^59 - 99)";
    for (operation, pointer) in [
        (O::Det, "/value"),
        (O::Ldu, "/L/entries/13/12"),
        (O::Ldu, "/U/entries/0/5"),
    ] {
        let document = saved(&Request::new(operation), &a);
        for addition in ["1", "2^59 - 55", hidden] {
            let value = format!(
                "{} + {addition}",
                document.pointer(pointer).unwrap().as_str().unwrap()
            );
            complaint(document.clone(), json!({pointer: value}));
        }
    }
    let a = scrambled(7, 7, 2).map(|c| format!("x^2 + ({c})*x + ({c})^2"));
    for (operation, pointer) in [(O::Det, "/value"), (O::Ldu, "/L/entries/6/5")] {
        let document = saved(&Request::new(operation), &integers(&a).to_string());
        for addition in ["x*(x - 1)*(x - 2)", "x^40", "1/2", hidden] {
            let value = format!(
                "{} + {addition}",
                document.pointer(pointer).unwrap().as_str().unwrap()
            );
            complaint(document.clone(), json!({pointer: value}));
        }
    }
    let mut diagonal = vec!["1".to_owned(); 14];
    diagonal[3] = hidden.to_owned();
    let document = saved(
        &Request::new(O::Rank),
        &INTEGERS.diagonal((14, 14), &diagonal).to_string(),
    );
    assert_eq!(
        complaint(document, json!({"/value": 13})),
        "`value` is wrong"
    );
}
