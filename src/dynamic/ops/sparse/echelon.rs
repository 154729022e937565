//! `echelon`.

use super::compact::{
    allow_lines, compact, empty_lines, filled_in_any, hinting, shaped_part, spread, with_field,
};
use crate::base::error::Result;
use crate::base::order::Sort;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::require_in_ring;
use crate::dynamic::definition::SparseWay;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear::sparse::{self, Echelon, Effort};
use crate::matrix::sparse::{Line, renamed};
use crate::verify::require;
use crate::verify::sparse::Verifier;

pub(in crate::dynamic::ops) const ECHELON: SparseWay = SparseWay {
    samples: is_reduced_form_alone,
    ..SparseWay::new(
        with_field!(echelon, answer; options, answer, effort),
        with_field!(check, answer; answer, effort),
    )
};

/// That needs neither α_r nor the rows of the pivots.
fn is_reduced_form_alone(options: &Options) -> bool {
    options.flag("reduced") && !options.needs(&["transform"])
}

fn echelon<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    const HINT: &str =
        "`--show form` leaves out the transform, and `--reduced --show form` the minor too";
    let shape = answer.input.shape();
    let a = compact(field, &answer.input);
    let with_transform = options.needs(&["transform"]);
    let found = if is_reduced_form_alone(options) {
        let form = sparse::reduced_form(field, a.matrix, effort)?;
        form.map(|form| Echelon {
            form,
            transform: Vec::new(),
            scale: field.one(),
        })
    } else {
        hinting(
            allow_lines::<F>(
                if with_transform { shape.0 } else { 0 },
                "the transform",
                effort.settings,
            ),
            HINT,
        )?;
        hinting(
            sparse::echelon(
                field,
                &a.matrix,
                options.flag("reduced"),
                with_transform,
                effort,
            ),
            HINT,
        )?
    };
    let Some(found) = found else {
        return Ok(false);
    };
    let rank = found.form.len();
    answer.mark("reduced", options.flag("reduced"));
    answer.push(
        "form",
        Value::Matrix(spread(field, shape, found.form, 0.., &a.cols)),
    );
    if with_transform {
        let mut rows: Vec<Line<F::Elem>> = found
            .transform
            .into_iter()
            .map(|row| renamed(row, &a.rows))
            .collect();
        rows.extend(empty_lines(shape.0, &a.rows).map(|i| vec![(i, found.scale.clone())]));
        // A row without a pivot ends in its own entry.
        rows[rank..].order_by_key(|row| row.last().map(|own| own.0));
        let transform = AnyMatrix::of_rows(field, (shape.0, shape.0), rows.into_iter().enumerate());
        answer.push("transform", Value::Matrix(transform));
    }
    Ok(true)
}

fn check<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    let a = &answer.input;
    let side = a.shape().0;
    let form = shaped_part(answer, "form", a.shape())?;
    let transform = shaped_part(answer, "transform", (side, side))?;
    let is_reduced = answer.flag("reduced") == Some(true);
    if !is_reduced {
        require_in_ring(&transform.label(), &answer.label, "transform")?;
    }
    let rows = transform.filled_lines(0);
    require(rows.len() == side, "the transform is singular")?;
    let cols = filled_in_any(&[(a, 1), (&form, 1)]);
    Verifier::settles(field, effort, |verifier| {
        let [a, form] = [a, &form].map(|matrix| matrix.on_lines::<F>(&rows, &cols));
        verifier.echelon(
            &a,
            &form,
            &transform.on_lines::<F>(&rows, &rows),
            is_reduced,
        )
    })
}
