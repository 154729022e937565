//! LDU, ETD and Bruhat as reports. The factors are printed straight from the thin ones.

use std::sync::Arc;

use super::carrier::Carrier;
use super::report::{Part, Table};
use super::{AnyMatrix, Operation, Report, Request, Value};
use crate::base::error::Result;
use crate::ldu::views::{Entry, Form, Selection, Side};
use crate::ldu::{self, Ldu};
use crate::linear::{last_minor, rank};
use crate::matrix::{Matrix, completed, inverted};
use crate::ring::{RingMatrix, inverse};

struct Factor<F: Carrier> {
    ldu: Arc<Ldu<F>>,
    selection: Selection,
}

impl<F: Carrier> Factor<F> {
    fn value(&self, i: usize, j: usize) -> F::Elem {
        let (field, thin) = (self.ldu.ring(), &self.ldu.thin);
        match self.ldu.entry(&self.selection, i, j) {
            Entry::Zero => field.zero(),
            Entry::One => field.one(),
            Entry::Stored(value) => value.clone(),
            Entry::Reciprocal(k) => inverse(field, &field.mul(&thin.leading(field, k), thin.minor(k))),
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
        AnyMatrix::over(self.ldu.ring(), Matrix::from_fn(self.shape().0, self.shape().1, |i, j| self.value(i, j)))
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
        AnyMatrix::over(&self.field, crate::ring::matrices::permutation(&self.field, &self.order))
    }
}

pub(super) fn run<F: Carrier>(request: &Request, a: &RingMatrix<F>, report: &mut Report) -> Result<()> {
    let (field, settings, (m, n)) = (a.ring(), &request.settings, a.shape());
    let (form, names) = match request.operation {
        Operation::Bruhat => (Form::Bruhat, ["V", "w", "U"]),
        Operation::Etd => (Form::Etd, ["L", "D", "U"]),
        _ => (Form::Ldu, ["L", "D", "U"]),
    };
    report.mark("thin", request.thin);
    match request.show.as_deref().filter(|_| !request.verify) {
        Some("rank") => return rank(field, a, settings).map(|rank| report.push("rank", Value::Number(rank as i64))),
        Some("pivots") if form != Form::Bruhat => {
            return last_minor(field, a, settings).map(|found| report.push("pivots", Value::Positions(found.0)));
        }
        _ => {}
    }
    let side =
        if request.needs(&[names[0], "P"]) { m } else { 0 }.max(if request.needs(&[names[2], "Q"]) { n } else { 0 });
    if !request.thin && side > m.min(n) {
        settings.reserve(
            (side as f64).powi(2) * size_of::<F::Elem>() as f64,
            &format!("a full {side}×{side} factor, which `thin` avoids,"),
        )?;
    }
    let ldu =
        Arc::new(if form == Form::Bruhat { ldu::bruhat(field, a, settings)?.0 } else { ldu::ldu(field, a, settings)? });
    report.push("rank", Value::Number(ldu.rank() as i64));
    report.push(
        "pivots",
        Value::Positions(
            ldu.pivots().iter().map(|&(i, j)| (if form == Form::Bruhat { m - 1 - i } else { i }, j)).collect(),
        ),
    );
    report.push("minors", Value::Elements(AnyMatrix::list(field, ldu.minors())));
    let (rows, cols) = (completed(m, &ldu.thin.pivot_rows()), completed(n, &ldu.thin.pivot_cols()));
    let permutations = form == Form::Etd && !request.thin;
    let permutation = |order| Part::Table(Arc::new(Permutation { field: field.clone(), order }));
    if form == Form::Etd {
        report.push("row_order", Value::Lines(rows.clone()));
        report.push("column_order", Value::Lines(cols.clone()));
    }
    report.parts.extend(permutations.then(|| ("P", permutation(inverted(&rows)))));
    for (name, side) in names.into_iter().zip([Side::Lower, Side::Middle, Side::Upper]) {
        report.parts.push((
            name,
            Part::Table(Arc::new(Factor { selection: ldu.selection(form, side, request.thin), ldu: Arc::clone(&ldu) })),
        ));
    }
    report.parts.extend(permutations.then(|| ("Q", permutation(cols))));
    Ok(())
}
