//! Fraction-free elimination, one pivot at a time (Bareiss 1968).

use smallvec::SmallVec;

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Domain;
use crate::ring::internals::Internals;
use crate::ring::matrices::{is_heavy, total_weight};

/// `row ← (pivot·row − row[j]·pivot_row)/previous`, right of column j. Sylvester's identity makes
/// the division exact. Without `divide`, the previous pivot is 1.
#[inline]
pub(crate) fn step<R: Domain>(
    ring: &R,
    row: &mut [R::Elem],
    pivot_row: &[R::Elem],
    j: usize,
    divide: Option<&impl Fn(&R::Elem) -> Option<R::Elem>>,
) {
    let pivot = &pivot_row[j];
    let factor = ring.neg(&row[j]);
    for (entry, above) in row.iter_mut().zip(pivot_row).skip(j + 1) {
        let stays_zero = ring.is_zero(entry) && (ring.is_zero(above) || ring.is_zero(&factor));
        if !stays_zero {
            let cross = ring.dot(&[(pivot, entry), (&factor, above)]);
            *entry = match divide {
                Some(divide) => divide(&cross).expect("a minor lies in the ring"),
                None => cross,
            };
        }
    }
}

pub(crate) fn factor<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Thin<R::Elem>> {
    let mut state = Elimination::new(ring, a);
    for j in 0..a.cols() {
        let Some(i) = state.first_nonzero_in_column(j) else {
            continue;
        };
        state.move_row_to_upper(i);
        state.eliminate_column(j, settings)?;
        state.move_column_to_lower(i, j);
    }
    Ok(state.into_factors())
}

struct Elimination<'a, R: Domain> {
    ring: &'a R,
    /// After k pivots, the minors that border α_k. A pivot row leaves zeros behind.
    work: Matrix<R::Elem>,
    /// Whether each row is still without a pivot.
    waiting: SmallVec<[bool; 32]>,
    /// α_k.
    previous: R::Elem,
    pivots: Vec<(usize, usize)>,
    lower: Matrix<R::Elem>,
    /// Row after row.
    upper: Vec<R::Elem>,
}

impl<'a, R: Domain> Elimination<'a, R> {
    fn new(ring: &'a R, a: &Matrix<R::Elem>) -> Self {
        let most = a.rows().min(a.cols());
        Self {
            ring,
            work: a.clone(),
            waiting: SmallVec::from_elem(true, a.rows()),
            previous: ring.one(),
            pivots: Vec::with_capacity(most),
            lower: Matrix::filled(a.rows(), most, ring.zero()),
            upper: Vec::with_capacity(most * a.cols()),
        }
    }

    fn first_nonzero_in_column(&self, j: usize) -> Option<usize> {
        (0..self.work.rows()).find(|&i| !self.ring.is_zero(&self.work[(i, j)]))
    }

    fn move_row_to_upper(&mut self, i: usize) {
        for entry in self.work.row_mut(i) {
            self.upper.push(std::mem::replace(entry, self.ring.zero()));
        }
        self.waiting[i] = false;
    }

    /// Applies the last row of `upper` to all waiting rows.
    fn eliminate_column(&mut self, j: usize, settings: &Settings) -> Result<()> {
        let ring = self.ring;
        let (rows, cols) = self.work.shape();
        let k = self.pivots.len();
        let pivot_row = &self.upper[k * cols..];
        settings.report("elimination", k, self.lower.cols())?;

        let heavy = is_heavy((rows - k - 1) * (cols - j - 1), ring.weight(&pivot_row[j]));
        if heavy {
            settings.reserve(
                16.0 * total_weight(ring, self.work.entries()) as f64,
                "elimination",
            )?;
        }
        if k + 1 == rows || j + 1 == cols {
            return Ok(());
        }
        let divide = (k > 0).then(|| ring.divider(&self.previous));
        parallel::chunks(self.work.entries_mut(), cols, heavy, &|i, row| {
            if self.waiting[i] && settings.check_cancelled().is_ok() {
                step(ring, row, pivot_row, j, divide.as_ref());
            }
        });
        settings.check_cancelled()
    }

    fn move_column_to_lower(&mut self, i: usize, j: usize) {
        let k = self.pivots.len();
        for row in 0..self.work.rows() {
            std::mem::swap(&mut self.lower[(row, k)], &mut self.work[(row, j)]);
        }
        self.previous = self.upper[k * self.work.cols() + j].clone();
        self.lower[(i, k)] = self.previous.clone();
        self.pivots.push((i, j));
    }

    fn into_factors(self) -> Thin<R::Elem> {
        let (rows, cols) = self.work.shape();
        let rank = self.pivots.len();
        let mut lower = self.lower;
        if rank < lower.cols() {
            lower = lower.block(0..rows, 0..rank);
        }
        Thin {
            pivots: self.pivots,
            lower,
            upper: Matrix::from_vec(rank, cols, self.upper),
        }
    }
}
