//! Products and ranks of sparse matrices, for the checks.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::sparse::Effort;
use crate::matrix::layout::cells;
use crate::matrix::sparse::{Line, Sparse};
use crate::matrix::{Matrix, is_odd};
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::{Domain, Field, PrimeField, Ring, product_by_halves};
use crate::verify::arithmetic::require;
use crate::verify::residues;

pub(crate) enum Stop {
    Failed(Error),
    /// The fill makes it a case for the dense checks.
    Declined,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(crate) type Checked<T = ()> = Result<T, Stop>;

pub(crate) struct Verifier<'a, F> {
    pub field: &'a F,
    pub(super) effort: Effort<'a>,
}

/// The canonical pivots, from the left, and their values in the field.
pub(crate) struct Profile<E> {
    pub pivots: Vec<(usize, usize)>,
    values: Vec<E>,
}

impl<E> Profile<E> {
    pub fn minor<R: Ring<Elem = E>>(&self, ring: &R) -> E {
        product_by_halves(ring, &self.values)
    }
}

/// Counts the work and the memory of an elimination.
pub(super) struct Meter<'a> {
    settings: &'a Settings,
    work_left: f64,
    stored_words: usize,
}

impl<'a> Meter<'a> {
    pub fn new<E>(a: &Sparse<E>, effort: Effort<'a>) -> Self {
        let dense_work = cells(a.shape()) * a.shorter_side() as f64;
        let work_left = if effort.may_decline {
            dense_work * tuning().sparse_work_share
        } else {
            f64::INFINITY
        };
        Self {
            settings: effort.settings,
            work_left,
            stored_words: 0,
        }
    }

    /// Subtracts the multiple of `pivot_row` that clears the column of its first entry, where `row` has `value`.
    pub fn subtract<R: Domain>(
        &mut self,
        ring: &R,
        row: &mut BTreeMap<usize, R::Elem>,
        value: &R::Elem,
        pivot_row: &Line<R::Elem>,
    ) -> Checked {
        self.settings.check_cancelled()?;
        let factor = ring.neg(&exact(ring, value, &pivot_row[0].1));
        self.work_left -= (pivot_row.len() * (4 + ring.weight(&factor))) as f64;
        if self.work_left < 0.0 {
            return Err(Stop::Declined);
        }
        for (j, above) in &pivot_row[1..] {
            ring.add_product(row.entry(*j).or_insert_with(|| ring.zero()), &factor, above);
        }
        Ok(())
    }

    pub fn store<R: Ring>(&mut self, ring: &R, line: &mut Line<R::Elem>) -> Result<()> {
        line.retain(|(_, value)| !ring.is_zero(value));
        self.stored_words += line
            .iter()
            .map(|(_, value)| 2 + ring.weight(value))
            .sum::<usize>();
        self.settings
            .reserve(8.0 * self.stored_words as f64, "the check")
    }
}

/// The same matrix with its columns from the right.
pub(super) fn mirrored<E: Clone>(a: &Sparse<E>) -> Sparse<E> {
    let rows: Vec<usize> = (0..a.rows.len()).collect();
    a.select(&rows, &(0..a.cols).rev().collect::<Vec<usize>>())
}

impl<'a, F: Field> Verifier<'a, F> {
    /// Runs a check, and says whether it came to its end.
    pub fn settles(
        field: &'a F,
        effort: Effort<'a>,
        check: impl FnOnce(&Self) -> Checked,
    ) -> Result<bool> {
        match check(&Self { field, effort }) {
            Ok(()) => Ok(true),
            Err(Stop::Declined) => Ok(false),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    /// Each row loses multiples of those above it, until it starts in a column where none of them does.
    pub fn profile(&self, a: &Sparse<F::Elem>) -> Checked<Profile<F::Elem>> {
        let field = self.field;
        let mut meter = Meter::new(a, self.effort);
        let mut by_column: BTreeMap<usize, (usize, Line<F::Elem>)> = BTreeMap::new();
        for (i, line) in a.rows.iter().enumerate() {
            self.effort.settings.report("check", i, a.rows.len())?;
            let mut row: BTreeMap<usize, F::Elem> = line.iter().cloned().collect();
            while let Some((j, value)) = row.pop_first() {
                if field.is_zero(&value) {
                    continue;
                }
                let Some((_, above)) = by_column.get(&j) else {
                    let mut reduced = [(j, value)].into_iter().chain(row).collect();
                    meter.store(field, &mut reduced)?;
                    by_column.insert(j, (i, reduced));
                    break;
                };
                meter.subtract(field, &mut row, &value, above)?;
            }
        }
        let (pivots, values) = by_column
            .into_iter()
            .map(|(j, (i, mut row))| ((i, j), row.swap_remove(0).1))
            .unzip();
        Ok(Profile { pivots, values })
    }

    /// From the right, since the last face of a simplex is the one that causes the least fill.
    fn exact_rank(&self, a: &Sparse<F::Elem>) -> Checked<usize> {
        Ok(self.profile(&mirrored(a))?.pivots.len())
    }

    /// At most the rank.
    fn rank_of_image(&self, a: &Sparse<F::Elem>) -> Checked<usize> {
        let values = Matrix::from_vec(1, a.count(), a.values().cloned().collect());
        let Some((modulus, residues)) = residues::image(self.field, &values) else {
            return Ok(0);
        };
        let mut residues = residues.into_entries().into_iter();
        let image = a.map(|_| residues.next().filter(|&residue| residue != 0));
        Verifier {
            field: &PrimeField::of(modulus),
            effort: self.effort,
        }
        .exact_rank(&image)
    }

    pub fn has_rank_at_least(&self, a: &Sparse<F::Elem>, least: usize) -> Checked<bool> {
        Ok(self.rank_of_image(a)? >= least || self.exact_rank(a)? >= least)
    }

    pub fn rank(&self, a: &Sparse<F::Elem>) -> Checked<usize> {
        let structure = self.field.structure().unwrap_or_default();
        let is_own_image =
            structure.variables.is_empty() && structure.coefficients.word_modulus().is_some();
        if !is_own_image && self.rank_of_image(a)? == a.shorter_side() {
            return Ok(a.shorter_side());
        }
        self.exact_rank(a)
    }

    /// Of a square.
    pub fn det(&self, a: &Sparse<F::Elem>) -> Checked<F::Elem> {
        let profile = self.profile(a)?;
        let rows: Vec<usize> = profile.pivots.iter().map(|pivot| pivot.0).collect();
        if rows.len() < a.cols {
            return Ok(self.field.zero());
        }
        let minor = profile.minor(self.field);
        Ok(if is_odd(&rows) {
            self.field.neg(&minor)
        } else {
            minor
        })
    }

    /// Requires `a·b = expected`.
    pub fn product(
        &self,
        a: &Sparse<F::Elem>,
        b: &Sparse<F::Elem>,
        expected: &Sparse<F::Elem>,
        complaint: &str,
    ) -> Checked {
        let field = self.field;
        let minus_one = field.neg(&field.one());
        parallel::try_map(a.rows.len(), true, &|i| {
            self.effort.settings.check_cancelled()?;
            let mut pairs: BTreeMap<usize, Vec<_>> = BTreeMap::new();
            for (k, left) in &a.rows[i] {
                for (j, right) in &b.rows[*k] {
                    pairs.entry(*j).or_default().push((left, right));
                }
            }
            for (j, value) in &expected.rows[i] {
                pairs.entry(*j).or_default().push((&minus_one, value));
            }
            require(
                pairs.values().all(|pairs| field.is_zero(&field.dot(pairs))),
                complaint,
            )
        })?;
        Ok(())
    }
}
