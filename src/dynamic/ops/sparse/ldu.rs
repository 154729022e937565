//! `ldu`.

use super::compact::{
    allow_lines, compact, empty_lines, filled_in_any, hinting, shaped_part, spread, with_field,
};
use crate::base::error::Result;
use crate::base::parallel;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::missing;
use crate::dynamic::definition::SparseWay;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear::sparse::{Effort, Factors, Wanted};
use crate::matrix::layout::Position;
use crate::matrix::sparse::renamed;
use crate::ring::inverse;
use crate::verify::ldu::Profile;
use crate::verify::require;
use crate::verify::sparse::Verifier;

pub(in crate::dynamic::ops) const LDU: SparseWay = SparseWay::new(
    with_field!(ldu, answer; options, answer, effort),
    with_field!(check, answer; answer, effort),
);

fn ldu<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    let (m, n) = answer.input.shape();
    let thin = options.flag("thin");
    let a = compact(field, &answer.input);
    if options.shows("rank") && !options.verify {
        let Some(rank) = field.sparse_rank(a.matrix, effort)? else {
            return Ok(false);
        };
        answer.mark("thin", thin);
        answer.push("rank", Value::Number(rank as i64));
        return Ok(true);
    }
    let [with_lower, with_upper] = ["L", "U"].map(|name| options.needs(&[name]));
    for (name, side, is_needed) in [("the full L", m, with_lower), ("the full U", n, with_upper)] {
        if is_needed && !thin {
            hinting(
                allow_lines::<F>(side, name, effort.settings),
                "`--thin` has a line only for each pivot",
            )?;
        }
    }
    let found = hinting(
        field.factors(&a.matrix, Wanted::Everything, effort),
        "`--show rank` needs no factors",
    )?;
    let Some(Factors {
        pivots,
        minors,
        lower,
        upper,
    }) = found
    else {
        return Ok(false);
    };

    let rank = pivots.len();
    let pivots: Vec<Position> = pivots
        .into_iter()
        .map(|(i, j)| (a.rows[i], a.cols[j]))
        .collect();
    let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    let reciprocals = parallel::map(rank, true, &|k| match k {
        0 => inverse(field, &minors[0]),
        _ => inverse(field, &field.mul(&minors[k - 1], &minors[k])),
    });
    answer.mark("thin", thin);
    answer.push("rank", Value::Number(rank as i64));
    answer.push("pivots", Value::Positions(pivots.clone()));
    answer.push("minors", Value::Elements(AnyMatrix::list(field, minors)));
    if thin {
        let diagonal = reciprocals
            .into_iter()
            .enumerate()
            .map(|(k, value)| ((k, k), value));
        answer.push(
            "L",
            Value::Matrix(AnyMatrix::of_rows(
                field,
                (m, rank),
                a.rows.into_iter().zip(lower),
            )),
        );
        answer.push(
            "D",
            Value::Matrix(AnyMatrix::scattered(field, (rank, rank), diagonal)),
        );
        answer.push(
            "U",
            Value::Matrix(spread(field, (rank, n), upper, 0.., &a.cols)),
        );
        return Ok(true);
    }

    if with_lower {
        let entries = a.rows.iter().zip(lower).flat_map(|(&i, row)| {
            renamed(row, &pivot_rows)
                .into_iter()
                .map(move |(j, value)| ((i, j), value))
        });
        answer.push("L", full_triangle(field, m, entries.collect(), &pivot_rows));
    }
    answer.push(
        "D",
        sorted_matrix(field, (m, n), pivots.into_iter().zip(reciprocals).collect()),
    );
    if with_upper {
        let entries = pivot_cols.iter().zip(upper).flat_map(|(&i, row)| {
            renamed(row, &a.cols)
                .into_iter()
                .map(move |(j, value)| ((i, j), value))
        });
        answer.push("U", full_triangle(field, n, entries.collect(), &pivot_cols));
    }
    Ok(true)
}

fn sorted_matrix<F: Carrier>(
    field: &F,
    shape: (usize, usize),
    mut entries: Vec<(Position, F::Elem)>,
) -> Value {
    entries.sort_by_key(|entry| entry.0);
    Value::Matrix(AnyMatrix::scattered(field, shape, entries.into_iter()))
}

/// The identity, but for the lines of the pivots.
fn full_triangle<F: Carrier>(
    field: &F,
    side: usize,
    mut entries: Vec<(Position, F::Elem)>,
    pivot_lines: &[usize],
) -> Value {
    let mut filled = pivot_lines.to_vec();
    filled.sort_unstable();
    entries.extend(empty_lines(side, &filled).map(|k| ((k, k), field.one())));
    sorted_matrix(field, (side, side), entries)
}

fn check<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    let a = &answer.input;
    let (m, n) = a.shape();
    let Some(Value::Positions(pivots)) = answer.get("pivots") else {
        return Err(missing("pivots"));
    };
    let rank = pivots.len();
    require(
        answer
            .get("rank")
            .is_none_or(|own| own == Value::Number(rank as i64)),
        "`rank` is wrong",
    )?;
    let minors = shaped_part(answer, "minors", (1, rank))?.with_zeros();
    let thin = answer.flag("thin") == Some(true);
    let (left, right) = if thin { (rank, rank) } else { (m, n) };
    let l = shaped_part(answer, "L", (m, left))?;
    let d = shaped_part(answer, "D", (left, right))?;
    let u = shaped_part(answer, "U", (right, n))?;

    let rows = filled_in_any(&[(a, 0), (&l, 0)]);
    let cols = filled_in_any(&[(a, 1), (&u, 1)]);
    let place = |&(i, j): &Position| rows.binary_search(&i).ok().zip(cols.binary_search(&j).ok());
    let pivots: Option<Vec<Position>> = pivots.iter().map(place).collect();
    require(pivots.is_some(), "the pivots are no rank profile")?;
    require(
        thin || (rows.len(), cols.len()) == (m, n),
        "a line without a pivot is not the identity's",
    )?;
    let left: Vec<usize> = (0..left).collect();
    let right: Vec<usize> = (0..right).collect();
    let factors = [
        l.on_lines::<F>(&rows, &left),
        d.on_lines::<F>(&left, &right),
        u.on_lines::<F>(&right, &cols),
    ];
    Verifier::settles(field, effort, |verifier| {
        let profile = Profile {
            pivots: &pivots.unwrap_or_default(),
            minors: minors.typed::<F>().entries(),
        };
        verifier.ldu(&a.on_lines::<F>(&rows, &cols), &profile, factors, thin)
    })
}
