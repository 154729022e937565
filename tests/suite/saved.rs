//! Results in the format `ringmat/1`, which every later release must read. Never edit `tests/saved`.

use std::collections::BTreeSet;

use ringmat::{Error, Reader};
use serde_json::Value;

use crate::support::files;

fn documents() -> impl Iterator<Item = (std::path::PathBuf, Value)> {
    files("tests/saved").into_iter().map(|file| {
        (
            file.clone(),
            serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap(),
        )
    })
}

#[test]
fn saved_results_of_every_operation_open_whole_and_verify() {
    let mut operations = BTreeSet::new();
    for (file, saved) in documents() {
        let report = Reader::new()
            .read_report(&std::fs::read(&file).unwrap())
            .unwrap();
        report.verify().unwrap();
        let again = serde_json::to_value(&report).unwrap();
        for (key, value) in saved.as_object().unwrap().iter() {
            assert_eq!(&again[key], value, "`{key}` of {file:?}");
        }
        operations.insert(report.operation().name());
    }
    assert_eq!(operations.len(), 27);
}

/// The entry or number at the end of each list in `value`, changed.
fn tampered(value: &Value) -> Option<Value> {
    let mut changed = value.clone();
    let mut last = &mut changed;
    while last.is_array() || last.is_object() {
        last = match last {
            Value::Array(items) => items.last_mut()?,
            matrix if matrix.get("nonzero").is_some() => &mut matrix["nonzero"],
            matrix => &mut matrix["entries"],
        };
    }
    *last = match &*last {
        Value::String(entry) => format!("{entry} + 1").into(),
        Value::Number(number) => (number.as_i64()? + 1).into(),
        Value::Bool(flag) => (!flag).into(),
        _ => return None,
    };
    Some(changed)
}

#[test]
fn verify_rejects_a_change_to_any_part() {
    for (file, saved) in documents() {
        let operation: ringmat::Operation = saved["operation"].as_str().unwrap().parse().unwrap();
        for (part, changed) in operation
            .parts()
            .iter()
            .filter_map(|part| Some((part, tampered(saved.get(part)?)?)))
        {
            let mut wrong = saved.clone();
            wrong[part] = changed;
            let verdict = Reader::new()
                .read_report(wrong.to_string().as_bytes())
                .unwrap()
                .verify();
            assert!(
                matches!(verdict, Err(Error::Wrong(_))),
                "`{part}` of {file:?}: {verdict:?}"
            );
        }
    }
}
