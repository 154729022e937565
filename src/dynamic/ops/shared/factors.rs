//! What LDU, ETD and Bruhat share. The factors are printed straight from the thin ones.

use std::sync::Arc;

use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{Gcds, Picture, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::value::{Part, Table, Value};
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::ldu::views::{Entry, Form, Selection, Side};
use crate::ldu::{self, Ldu};
use crate::linear::{last_minor, rank};
use crate::matrix::{Matrix, completed, inverted};
use crate::ring::matrices::permutation;
use crate::ring::{RingMatrix, inverse};
use crate::verify::{self, require};

pub(crate) const THIN: OptionInfo =
    OptionInfo::flag("thin", "Factors of m x r, r x r and r x n, for rank r");

pub(crate) const FACTOR_TRAITS: Traits = Traits {
    picture: Some(Picture::Factors),
    gcds: Gcds::OfFractions,
    ..Traits::USUAL
};

fn names(form: Form) -> [&'static str; 3] {
    if form == Form::Bruhat {
        ["V", "w", "U"]
    } else {
        ["L", "D", "U"]
    }
}

struct Factor<F: Carrier> {
    ldu: Arc<Ldu<F>>,
    selection: Selection,
}

impl<F: Carrier> Factor<F> {
    fn value(&self, i: usize, j: usize) -> F::Elem {
        let field = self.ldu.ring();
        let thin = &self.ldu.thin;
        match self.ldu.entry(&self.selection, i, j) {
            Entry::Zero => field.zero(),
            Entry::One => field.one(),
            Entry::Stored(value) => value.clone(),
            Entry::Reciprocal(k) => {
                inverse(field, &field.mul(&thin.leading(field, k), thin.minor(k)))
            }
        }
    }
}

impl<F: Carrier> Table for Factor<F> {
    fn shape(&self) -> (usize, usize) {
        (self.selection.rows.len(), self.selection.cols.len())
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        match self.ldu.entry(&self.selection, i, j) {
            Entry::Zero => out.push('0'),
            Entry::Stored(value) if self.ldu.ring().is_zero(value) => out.push('0'),
            Entry::Stored(value) => self.ldu.ring().write(value, out),
            _ => self.ldu.ring().write(&self.value(i, j), out),
        }
    }

    fn to_matrix(&self) -> AnyMatrix {
        AnyMatrix::over(
            self.ldu.ring(),
            Matrix::from_fn(self.shape().0, self.shape().1, |i, j| self.value(i, j)),
        )
    }
}

/// The matrix with a 1 in column `order[i]` of each row i.
struct Permutation<F> {
    field: F,
    order: Vec<usize>,
}

impl<F: Carrier> Table for Permutation<F> {
    fn shape(&self) -> (usize, usize) {
        (self.order.len(), self.order.len())
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        out.push(if self.order[i] == j { '1' } else { '0' });
    }

    fn to_matrix(&self) -> AnyMatrix {
        AnyMatrix::over(&self.field, permutation(&self.field, &self.order))
    }
}

pub(crate) fn run_factors<F: Carrier>(
    a: &RingMatrix<F>,
    options: &Options,
    answer: &mut Answer,
    form: Form,
) -> Result<()> {
    let field = a.ring();
    let settings = &options.settings;
    let thin = options.flag("thin");
    answer.mark("thin", thin);
    if options.shows("rank") && !options.verify {
        answer.push("rank", Value::Number(rank(field, a, settings)? as i64));
        return Ok(());
    }
    if options.shows("pivots") && !options.verify && form != Form::Bruhat {
        let (pivots, _) = last_minor(field, a, settings)?;
        answer.push("pivots", Value::Positions(pivots));
        return Ok(());
    }
    if !thin {
        reserve_full_factors(a, options, form)?;
    }
    let (ldu, pivots) = if form == Form::Bruhat {
        let bruhat = ldu::bruhat(field, a, settings)?;
        let pivots = bruhat.pivots();
        (bruhat.0, pivots)
    } else {
        let ldu = ldu::ldu(field, a, settings)?;
        let pivots = ldu.pivots().to_vec();
        (ldu, pivots)
    };
    answer.push("rank", Value::Number(ldu.rank() as i64));
    answer.push("pivots", Value::Positions(pivots));
    answer.push(
        "minors",
        Value::Elements(AnyMatrix::list(field, ldu.minors())),
    );
    push_factors(&Arc::new(ldu), form, thin, answer);
    Ok(())
}

/// A long matrix has a square factor that is far larger than itself.
fn reserve_full_factors<F: Carrier>(
    a: &RingMatrix<F>,
    options: &Options,
    form: Form,
) -> Result<()> {
    let [left, _, right] = names(form);
    let left_side = if options.needs(&[left, "P"]) {
        a.rows()
    } else {
        0
    };
    let right_side = if options.needs(&[right, "Q"]) {
        a.cols()
    } else {
        0
    };
    let side = left_side.max(right_side);
    if side <= a.rows().min(a.cols()) {
        return Ok(());
    }
    let bytes = (side as f64).powi(2) * size_of::<F::Elem>() as f64;
    options.settings.reserve(
        bytes,
        &format!("a full {side}×{side} factor, which `thin` avoids,"),
    )
}

fn push_factors<F: Carrier>(ldu: &Arc<Ldu<F>>, form: Form, thin: bool, answer: &mut Answer) {
    let (rows, cols) = ldu.orders(form);
    let has_permutations = form == Form::Etd && !thin;
    let permutation = |order| {
        Part::Table(Arc::new(Permutation {
            field: ldu.ring().clone(),
            order,
        }))
    };
    if form == Form::Etd {
        answer.push("row_order", Value::Lines(rows.clone()));
        answer.push("column_order", Value::Lines(cols.clone()));
    }
    if has_permutations {
        answer.parts.push(("P", permutation(inverted(&rows))));
    }
    for (name, side) in names(form)
        .into_iter()
        .zip([Side::Lower, Side::Middle, Side::Upper])
    {
        let factor = Factor {
            selection: ldu.selection(form, side, thin),
            ldu: Arc::clone(ldu),
        };
        answer.parts.push((name, Part::Table(Arc::new(factor))));
    }
    if has_permutations {
        answer.parts.push(("Q", permutation(cols)));
    }
}

/// Undoes the permutations of ETD and Bruhat, and checks the LDU that is left.
pub(crate) fn check_factors<F: Carrier>(
    a: &RingMatrix<F>,
    result: &Check<'_>,
    form: Form,
) -> Result<()> {
    let field = a.ring();
    let (m, n) = a.shape();
    let thin = result.has("thin");
    let Some(Value::Positions(mut pivots)) = result.answer.get("pivots") else {
        return Err(missing("pivots"));
    };
    let [left, middle, right] = names(form);
    let l = result.part::<F>(left)?;
    let d = result.part::<F>(middle)?;
    let u = result.part::<F>(right)?;
    let minors = result.part::<F>("minors")?;
    result.agrees("rank", &Value::Number(pivots.len() as i64))?;
    if form == Form::Bruhat {
        // A row beyond the matrix stays beyond it.
        for (row, _) in &mut pivots {
            *row = m.wrapping_sub(1).wrapping_sub(*row);
        }
    }
    let profile = verify::ldu::Profile {
        pivots: &pivots,
        minors: minors.entries(),
    };
    let (pivot_rows, pivot_cols) = profile.lines((m, n))?;
    let (row_order, column_order): (Vec<usize>, Vec<usize>) = match form {
        Form::Ldu => ((0..m).collect(), (0..n).collect()),
        Form::Etd => (completed(m, &pivot_rows), completed(n, &pivot_cols)),
        Form::Bruhat => ((0..m).rev().collect(), (0..n).collect()),
    };
    result.agrees("row_order", &Value::Lines(row_order.clone()))?;
    result.agrees("column_order", &Value::Lines(column_order.clone()))?;
    let rows = inverted(&row_order);
    let cols = inverted(&column_order);
    if form == Form::Etd && !thin {
        let p = verify::permutation(field, &result.part::<F>("P")?)?;
        let q = verify::permutation(field, &result.part::<F>("Q")?)?;
        require(
            p == rows && q == column_order,
            "P or Q does not follow the pivots",
        )?;
    }

    let fits_inside = thin || [l.cols(), d.rows(), d.cols(), u.rows()] == [m, m, n, n];
    require(
        l.rows() == m && u.cols() == n && fits_inside,
        "a factor has the wrong shape",
    )?;
    let a = if form == Form::Bruhat {
        a.select_rows(&rows)
    } else {
        Matrix::clone(a)
    };
    if thin {
        let factors = [&l.select_rows(&rows), &d, &u.select_cols(&cols)];
        return verify::ldu::thin(field, &a, &profile, factors, result.settings);
    }
    let factors = [
        &l.select(&rows, &rows),
        &d.select(&rows, &cols),
        &u.select(&cols, &cols),
    ];
    verify::ldu::full(field, &a, &profile, factors, result.settings)
}
