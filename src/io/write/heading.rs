//! What is said above a result.

use crate::dynamic::definition::Family;
use crate::dynamic::value::Part;
use crate::dynamic::{AnyMatrix, Operation, Report, Value};

/// The line that a lone matrix needs above it, if its entries do not tell its ring.
pub(in crate::io) fn ring_declaration(report: &Report) -> Option<String> {
    let structure = &report.answer.label.structure;
    let has_special_name = structure.plain_variables().iter().any(|name| {
        format!("[[{name}]]")
            .parse::<AnyMatrix>()
            .map_or(true, |a| a.variables() != [name.as_str()])
    });
    let has_relations = !structure.coefficients.conditions().is_empty();
    (structure.coefficients.is_finite() || has_relations || has_special_name)
        .then(|| format!("ring: {}", report.answer.label))
}

/// What a reader of a lone part must still be told.
pub(in crate::io) fn caveats(report: &Report) -> Vec<String> {
    let mut lines = Vec::new();
    let answer = &report.answer;
    let contour = answer.contour().unwrap_or_default().description();
    if let Some(bound) = answer.text("residual").or_else(|| answer.text("tolerance")) {
        lines.push(format!(
            "The factors are approximate: on {contour}, their product is within {bound} of the matrix."
        ));
    } else if let (Some(false), Some(Value::Number(digits))) =
        (answer.flag("exact"), answer.get("digits"))
    {
        lines.push(format!(
            "The factors are approximate: their coefficients are right to {digits} places."
        ));
    }
    if answer.flag("proved") == Some(false) {
        lines.push(match report.operation {
            Operation::Spectral if answer.flag("exact") == Some(true) => "That W has the least degree is NOT PROVED.".into(),
            Operation::Spectral => "The normal form is NOT PROVED: it rests on a coefficient that high precision shows as 0.".into(),
            _ => "The indices are NOT PROVED: they are what high precision shows.".into(),
        });
    }
    if let Some(Value::Elements(list)) = report
        .answer
        .context
        .iter()
        .find(|part| part.0 == "assumes")
        .map(|part| &part.1)
    {
        lines.extend(
            (0..list.shape().1)
                .filter_map(|j| list.entry_text(0, j))
                .map(|factor| format!("Assumes that {factor} is not 0.")),
        );
    }
    lines
}

/// The comment lines above a result.
pub(in crate::io) fn heading(report: &Report) -> Vec<String> {
    let traits = &report.operation.definition().traits;
    let is_loop = traits.family != Family::Elimination;
    let circle = match (
        report.answer.text("radius"),
        report.answer.get("contour"),
        report.answer.contour(),
    ) {
        (Some(radius), ..) => format!(", radius {radius}"),
        (_, Some(_), Ok(contour)) => format!(", on {}", contour.description()),
        _ => String::new(),
    };
    let has_several =
        report.answer.parts.len() > 1 || matches!(report.answer.parts[..], [(_, Part::Tables(_))]);
    let title = (traits.meaning)(&report.answer)
        .filter(|_| has_several || is_loop)
        .map(|meaning| {
            format!(
                "{} over {}{circle}: {meaning}",
                report.operation, report.answer.label
            )
        });
    let is_matrix = matches!(report.answer.parts[..], [(_, Part::Table(_))]);
    ring_declaration(report)
        .filter(|_| is_matrix)
        .into_iter()
        .chain(title)
        .chain(caveats(report))
        .collect()
}
