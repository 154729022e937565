//! What is said above a result.

use crate::dynamic::definition::Family;
use crate::dynamic::value::Part;
use crate::dynamic::{AnyMatrix, Report};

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
    if let Some(residual) = report.answer.text("residual") {
        lines.push(format!(
            "The factors are approximate: on the circle, their product is within {residual} of the matrix."
        ));
    }
    if report.answer.flag("proved") == Some(false) {
        lines.push("The indices are NOT PROVED: they are what high precision shows.".into());
    }
    if let Some(crate::Value::Elements(list)) = report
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
    let circle = report
        .answer
        .text("radius")
        .map_or_else(String::new, |radius| format!(", radius {radius}"));
    let title = (traits.meaning)(&report.answer)
        .filter(|_| report.answer.parts.len() > 1 || is_loop)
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
