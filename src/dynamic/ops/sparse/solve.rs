//! `kernel` and `solve`.

use super::compact::{
    allow_lines, compact, empty_lines, filled_in_any, hinting, part, second, shaped_part, spread,
    with_field,
};
use crate::base::error::{Error, Result};
use crate::base::order::Sort;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::require_primitive;
use crate::dynamic::definition::SparseWay;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear::check_heights;
use crate::linear::sparse::{self, Effort};
use crate::matrix::sparse::{Line, renamed};
use crate::verify::require;
use crate::verify::sparse::{Checked, Verifier};

pub(in crate::dynamic::ops) const KERNEL: SparseWay = SparseWay {
    samples: |_| true,
    ..SparseWay::new(
        with_field!(kernel, answer; options, answer, effort),
        with_field!(check_kernel, answer; answer, effort),
    )
};

pub(in crate::dynamic::ops) const SOLVE: SparseWay = SparseWay {
    samples: |_| true,
    ..SparseWay::new(
        with_field!(solve, answer; options, answer, effort),
        with_field!(check_solve, answer; answer, effort),
    )
};

/// The basis as columns, from its vectors on the columns `filled`. Each empty column adds a unit vector.
fn whole_kernel<F: Carrier>(
    field: &F,
    unknowns: usize,
    vectors: Vec<Line<F::Elem>>,
    filled: &[usize],
) -> AnyMatrix {
    let mut vectors: Vec<Line<F::Elem>> = vectors
        .into_iter()
        .map(|vector| renamed(vector, filled))
        .collect();
    vectors.extend(empty_lines(unknowns, filled).map(|j| vec![(j, field.one())]));
    vectors.order_by_key(|vector| vector.last().map(|own| own.0));
    AnyMatrix::of_rows(
        field,
        (vectors.len(), unknowns),
        vectors.into_iter().enumerate(),
    )
    .transpose()
}

fn kernel<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    const HINT: &str = "`rank` gives its dimension";
    if options.flag("minimal") {
        return Ok(false);
    }
    let input = if options.flag("left") {
        answer.input.transpose()
    } else {
        answer.input.clone()
    };
    let unknowns = input.shape().1;
    let a = compact(field, &input);
    hinting(
        allow_lines::<F>(
            unknowns - a.matrix.shorter_side(),
            "the kernel",
            effort.settings,
        ),
        HINT,
    )?;
    let Some(vectors) = hinting(sparse::kernel(field, a.matrix, effort), HINT)? else {
        return Ok(false);
    };
    answer.mark("left_kernel", options.flag("left"));
    answer.push(
        "result",
        Value::Matrix(whole_kernel(field, unknowns, vectors, &a.cols)),
    );
    Ok(true)
}

fn solve<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    if options.flag("in-ring") {
        return Ok(false);
    }
    let a = &answer.input.without_zeros();
    let b = &second(answer)?.without_zeros();
    check_heights("solve", a.shape(), b.shape())?;
    let unknowns = a.shape().1;
    let rows = filled_in_any(&[(a, 0), (b, 0)]);
    let cols = a.filled_lines(1);
    let sides = b.filled_lines(1);
    let with_kernel = options.needs(&["kernel"]);
    if with_kernel {
        let fewest = unknowns - cols.len().min(rows.len());
        hinting(
            allow_lines::<F>(fewest, "the kernel", effort.settings),
            "`--show result` leaves it out",
        )?;
    }
    let found = match sparse::solve(
        field,
        a.on_lines::<F>(&rows, &cols),
        b.on_lines::<F>(&rows, &sides),
        effort,
    ) {
        Err(Error::Inconsistent { equation, column }) => {
            return Err(Error::Inconsistent {
                equation: rows[equation],
                column: sides[column],
            });
        }
        other => other?,
    };
    let Some(found) = found else {
        return Ok(false);
    };
    let by_columns = spread(
        field,
        (b.shape().1, unknowns),
        found.particular,
        sides,
        &cols,
    );
    answer.push("result", Value::Matrix(by_columns.transpose()));
    if with_kernel {
        answer.push(
            "kernel",
            Value::Matrix(whole_kernel(field, unknowns, found.kernel, &cols)),
        );
    }
    Ok(true)
}

/// Requires that a part is a primitive basis of the kernel of `a`. Gives the columns of `a` that have no pivot.
fn check_basis<F: Carrier>(
    verifier: &Verifier<'_, F>,
    a: &AnyMatrix,
    answer: &Answer,
    name: &str,
) -> Checked<Vec<usize>> {
    let field = verifier.field;
    let basis = part(answer, name)?;
    let (unknowns, count) = basis.shape();
    let cols = filled_in_any(&[(a, 1), (&basis, 0)]);
    let vectors = basis.filled_lines(1);
    let is_whole = unknowns == a.shape().1 && cols.len() == unknowns && vectors.len() == count;
    require(is_whole, "the vectors are no basis of the kernel")?;
    let by_columns = basis.on_lines::<F>(&cols, &vectors).into_transpose();
    let free = verifier.kernel(&a.on_lines::<F>(&a.filled_lines(0), &cols), &by_columns)?;
    let mut values = by_columns
        .rows
        .into_iter()
        .map(|vector| vector.into_iter().map(|entry| entry.1).collect());
    require_primitive(field, &basis.label(), name, &mut values)?;
    Ok(free)
}

fn check_kernel<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    if answer.flag("minimal") == Some(true) {
        return Ok(false);
    }
    let is_left = answer.flag("left_kernel") == Some(true);
    let a = if is_left {
        answer.input.transpose()
    } else {
        answer.input.clone()
    };
    Verifier::settles(field, effort, |verifier| {
        check_basis(verifier, &a, answer, "result").map(|_| ())
    })
}

fn check_solve<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    if answer.flag("in_ring") == Some(true)
        || answer.get("variable").or(answer.get("assumes")).is_some()
    {
        return Ok(false);
    }
    let a = &answer.input;
    let b = second(answer)?;
    require(
        a.shape().0 == b.shape().0,
        "the shapes of the factors do not fit together",
    )?;
    let x = shaped_part(answer, "result", (a.shape().1, b.shape().1))?;
    let rows = filled_in_any(&[(a, 0), (b, 0)]);
    let unknowns = x.filled_lines(0);
    let sides = filled_in_any(&[(&x, 1), (b, 1)]);
    Verifier::settles(field, effort, |verifier| {
        let factors = [
            a.on_lines::<F>(&rows, &unknowns),
            x.on_lines::<F>(&unknowns, &sides),
        ];
        verifier.product(
            &factors[0],
            &factors[1],
            &b.on_lines::<F>(&rows, &sides),
            "A·result is not the right-hand side",
        )?;
        let free = check_basis(verifier, a, answer, "kernel")?;
        Ok(require(
            free.iter().all(|j| unknowns.binary_search(j).is_err()),
            "a free unknown is not 0",
        )?)
    })
}
