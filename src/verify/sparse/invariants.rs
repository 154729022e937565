//! The Smith invariants of a sparse matrix of integers, for the check: unit pivots, and a checked form of the rest.

use std::collections::BTreeMap;

use super::verifier::{Checked, Meter, Verifier, mirrored};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::forms::smith;
use crate::linear::sparse::dense;
use crate::matrix::Matrix;
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::{Field, ZZ};
use crate::verify::arithmetic::{require, times};
use crate::verify::forms::{equivalent, is_smith};

impl<F: Field> Verifier<'_, F> {
    /// Each with its count.
    pub fn invariants(&self, a: &Sparse<Integer>) -> Checked<Vec<(Integer, usize)>> {
        let settings = self.effort.settings;
        let mut meter = Meter::new(a, self.effort);
        let mut rest = mirrored(a);
        let mut ones = 0;
        loop {
            let found = take_unit_pivots(&mut rest, &mut meter)?;
            if found == 0 {
                break;
            }
            ones += found;
        }

        let rest = dense(&ZZ, rest.into_wide(), "the check", settings)?;
        let mut diagonal = vec![Integer::ONE; ones];
        diagonal.extend(of_dense(&rest, settings)?);
        Ok(diagonal
            .chunk_by(Integer::eq)
            .map(|run| (run[0].clone(), run.len()))
            .collect())
    }
}

/// The nonzero invariants of some columns, once those are seen to generate all. Their form and its transforms come from the
/// usual algorithm, and are checked as any others.
fn of_dense(a: &Matrix<Integer>, settings: &Settings) -> Result<Vec<Integer>> {
    let (rows, cols) = a.shape();
    let mut chosen: Vec<usize> = (0..cols).step_by((cols / rows.max(1)).max(1)).collect();
    loop {
        let some = a.select_cols(&chosen);
        let found = smith(&ZZ, &some, true, &settings.inner())?;
        require(is_smith(&ZZ, &found.form), "the form is not in normal form")?;
        equivalent(
            &ZZ,
            &some,
            &found.form,
            &found.left,
            Some(&found.right),
            settings,
        )?;
        let diagonal = (0..rows.min(chosen.len())).map(|k| found.form[(k, k)].clone());
        let invariants: Vec<Integer> = diagonal.filter(|entry| !entry.is_zero()).collect();

        let moved = times(&ZZ, &found.left, a, settings)?;
        let fits = |i: usize, j: usize| match invariants.get(i) {
            Some(invariant) => moved[(i, j)].div_exact(invariant).is_some(),
            None => moved[(i, j)].is_zero(),
        };
        let outside: Vec<usize> = (0..cols)
            .filter(|&j| !(0..rows).all(|i| fits(i, j)))
            .collect();
        if outside.is_empty() {
            return Ok(invariants);
        }
        chosen.extend(outside.iter().step_by(outside.len().div_ceil(rows)));
    }
}

/// Each row loses its entries under the pivots so far, and becomes a pivot if it has a unit. Leaves the other rows, on the
/// other columns, and gives the number of pivots.
fn take_unit_pivots(a: &mut Sparse<Integer>, meter: &mut Meter<'_>) -> Checked<usize> {
    let mut pivots = Pivots {
        rows: Vec::new(),
        numbers: vec![None; a.cols],
    };
    let mut others = Vec::new();
    for row in &a.rows {
        let mut reduced = pivots.reduced(row, meter)?;
        match reduced.iter().position(|(_, value)| value.bits() == 1) {
            Some(unit) => {
                reduced.swap(0, unit);
                pivots.numbers[reduced[0].0] = Some(pivots.rows.len());
                pivots.rows.push(reduced);
            }
            None => others.push(reduced),
        }
    }
    a.rows = others
        .iter()
        .map(|row| pivots.reduced(row, meter))
        .collect::<Checked<_>>()?;
    a.drop_empty_lines();
    Ok(pivots.rows.len())
}

struct Pivots {
    /// Each starts with its unit, and has no entry under an earlier one.
    rows: Vec<Line<Integer>>,
    /// For each column, which of the rows has its unit there.
    numbers: Vec<Option<usize>>,
}

impl Pivots {
    fn reduced(&self, line: &Line<Integer>, meter: &mut Meter<'_>) -> Checked<Line<Integer>> {
        let mut row: BTreeMap<usize, Integer> = line.iter().cloned().collect();
        let pivot_over = |&(j, _): &(usize, Integer)| Some((self.numbers[j]?, j));
        let mut due: BTreeMap<usize, usize> = line.iter().filter_map(pivot_over).collect();
        while let Some((k, j)) = due.pop_first() {
            if let Some(value) = row.remove(&j).filter(|value| !value.is_zero()) {
                meter.subtract(&ZZ, &mut row, &value, &self.rows[k])?;
                due.extend(self.rows[k][1..].iter().filter_map(pivot_over));
            }
        }
        let mut reduced = row.into_iter().collect();
        meter.store(&ZZ, &mut reduced)?;
        Ok(reduced)
    }
}
