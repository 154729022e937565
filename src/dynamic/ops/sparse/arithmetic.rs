//! `rank`, `det`, `mul` and `convert`.

use super::compact::{compact, filled_in_any, part, second, shaped_part, spread, with_field};
use crate::base::error::Result;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::missing;
use crate::dynamic::definition::SparseWay;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear::check_product_shapes;
use crate::linear::sparse::{self, Effort, Wanted};
use crate::matrix::square_side;
use crate::verify::require;
use crate::verify::sparse::Verifier;

pub(in crate::dynamic::ops) const RANK: SparseWay = SparseWay {
    samples: |options| !options.shows("minor"),
    ..SparseWay::new(
        with_field!(rank, answer; options, answer, effort),
        with_field!(check_rank, answer; answer, effort),
    )
};

pub(in crate::dynamic::ops) const DET: SparseWay = SparseWay::new(
    with_field!(det, answer; options, answer, effort),
    with_field!(check_det, answer; answer, effort),
);

pub(in crate::dynamic::ops) const MUL: SparseWay = SparseWay::new(
    with_field!(mul, answer; options, answer, effort),
    with_field!(check_mul, answer; answer, effort),
);

pub(in crate::dynamic::ops) const CONVERT: SparseWay = SparseWay {
    keeps_storage: true,
    ..SparseWay::new(convert, check_convert)
};

fn rank<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    let a = compact(field, &answer.input).matrix;
    if options.shows("minor") {
        let Some(mut found) = field.factors(&a, Wanted::LastMinor, effort)? else {
            return Ok(false);
        };
        answer.push("value", Value::Number(found.pivots.len() as i64));
        answer.push("minor", Value::element(field, found.minors.remove(0)));
        return Ok(true);
    }
    let Some(rank) = field.sparse_rank(a, effort)? else {
        return Ok(false);
    };
    answer.push("value", Value::Number(rank as i64));
    Ok(true)
}

fn check_rank<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    let a = compact(field, &answer.input).matrix;
    Verifier::settles(field, effort, |verifier| {
        let value = answer.get("value");
        if answer.get("minor").is_some() {
            let profile = verifier.profile(&a)?;
            let rank = Value::Number(profile.pivots.len() as i64);
            require(value.is_none_or(|value| value == rank), "`value` is wrong")?;
            let minor = AnyMatrix::list(field, vec![profile.minor(field)]);
            return Ok(require(
                part(answer, "minor")? == minor,
                "`minor` is wrong",
            )?);
        }
        let value = value.ok_or_else(|| missing("value"))?;
        Ok(require(
            value == Value::Number(verifier.rank(&a)? as i64),
            "`value` is wrong",
        )?)
    })
}

fn det<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    let side = square_side(answer.input.shape(), "det")?;
    // The dense way factors each block by itself.
    if options.factor && effort.may_decline {
        return Ok(false);
    }
    let a = compact(field, &answer.input).matrix;
    let value = if a.shorter_side() < side {
        field.zero()
    } else {
        sparse::det(field, a, effort.settings)?
    };
    answer.push("value", Value::element(field, value));
    Ok(true)
}

fn check_det<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    let (side, cols) = answer.input.shape();
    require(side == cols, "a matrix that should be square is not")?;
    let a = compact(field, &answer.input).matrix;
    Verifier::settles(field, effort, |verifier| {
        let value = if a.shorter_side() < side {
            field.zero()
        } else {
            verifier.det(&a)?
        };
        Ok(require(
            part(answer, "value")? == AnyMatrix::list(field, vec![value]),
            "`value` is wrong",
        )?)
    })
}

fn mul<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    let b = second(answer)?;
    check_product_shapes(answer.input.shape(), b.shape())?;
    let shape = (answer.input.shape().0, b.shape().1);
    let a = compact(field, &answer.input);
    let cols = b.filled_lines(1);
    let b = b.on_lines::<F>(&a.cols, &cols);
    if effort.may_decline && sparse::suits_the_engine(field, &a.matrix, &b) {
        return Ok(false);
    }
    let multiply = if options.flag("boolean") {
        sparse::boolean_product
    } else {
        sparse::mul
    };
    let product = multiply(field, &a.matrix, &b, effort.settings)?;
    answer.mark("boolean", options.flag("boolean"));
    answer.push(
        "result",
        Value::Matrix(spread(field, shape, product, a.rows, &cols)),
    );
    Ok(true)
}

fn check_mul<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    let a = &answer.input;
    let b = second(answer)?;
    require(
        a.shape().1 == b.shape().0,
        "the shapes of the factors do not fit together",
    )?;
    let product = shaped_part(answer, "result", (a.shape().0, b.shape().1))?;
    let rows = filled_in_any(&[(a, 0), (&product, 0)]);
    let inner = a.filled_lines(1);
    let cols = filled_in_any(&[(b, 1), (&product, 1)]);
    let factors = [
        a.on_lines::<F>(&rows, &inner),
        b.on_lines::<F>(&inner, &cols),
    ];
    let product = product.on_lines::<F>(&rows, &cols);
    Verifier::settles(field, effort, |verifier| {
        if answer.flag("boolean") == Some(true) {
            return verifier.boolean_product(&factors[0], &factors[1], &product);
        }
        verifier.product(&factors[0], &factors[1], &product, "the product is wrong")
    })
}

fn convert(_: &Options, answer: &mut Answer, _: Effort<'_>) -> Result<bool> {
    answer.push("result", Value::Matrix(answer.input.clone()));
    Ok(true)
}

fn check_convert(answer: &Answer, _: Effort<'_>) -> Result<bool> {
    require(
        part(answer, "result")? == answer.input,
        "the result is not the input",
    )?;
    Ok(true)
}
