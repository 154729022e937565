//! The Smith invariants of a sparse matrix of integers, for the check: unit pivots, and a checked form of the rest.

use std::collections::BTreeMap;

use super::verifier::{Checked, Meter, Verifier, mirrored};
use crate::base::integer::Integer;
use crate::forms::smith;
use crate::linear::sparse::dense;
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::{Field, ZZ};
use crate::verify::arithmetic::require;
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

        // The transforms come from the usual algorithm, and are checked as any others.
        let (rows, cols) = rest.shape();
        settings.allow_entries((rows.max(cols) as f64).powi(2), "a transform for the check")?;
        let rest = dense(&ZZ, rest, "the check", settings)?;
        let found = smith(&ZZ, &rest, true, &settings.inner())?;
        require(is_smith(&ZZ, &found.form), "the form is not in normal form")?;
        equivalent(
            &ZZ,
            &rest,
            &found.form,
            &found.left,
            Some(&found.right),
            settings,
        )?;
        let mut diagonal = vec![Integer::ONE; ones];
        diagonal.extend(
            (0..rows.min(cols))
                .map(|k| found.form[(k, k)].clone())
                .filter(|entry| !entry.is_zero()),
        );
        Ok(diagonal
            .chunk_by(Integer::eq)
            .map(|run| (run[0].clone(), run.len()))
            .collect())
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
