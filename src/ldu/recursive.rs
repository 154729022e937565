//! Block-recursive LDU over any domain (Malaschonok 2013, section 3; Malaschonok and Scherbinin
//! 2015, sections 4 and 5).
//!
//! A block holds the minors that border a leading minor αᵏ. Every division below is exact by
//! Sylvester's identity, and all other work is matrix products.

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, complement, sorted};
use crate::ring::Domain;
use crate::ring::internals::Internals;
use crate::ring::matrices::{divided, from_blocks, multiply, sub};

/// The pivots of a block, and three matrices of the nonsingular submatrix A = L·D·U that they span.
#[derive(Clone)]
struct Decomposition<E> {
    rows: Vec<usize>,
    cols: Vec<usize>,
    /// αˢ: the last minor, or αᵏ if there is no pivot.
    last: E,
    /// M = αᵏ·(L·D)⁻¹, so that U = M·A/αᵏ.
    m: Matrix<E>,
    /// W = αᵏ·(D·U)⁻¹, so that L = A·W/αᵏ.
    w: Matrix<E>,
    /// F = αˢ·αᵏ·A⁻¹.
    f: Matrix<E>,
}

struct Recursion<'a, R> {
    ring: &'a R,
    settings: &'a Settings,
}

/// The minors that border a decomposition, with the block's rows and columns that they belong to.
struct Bordering<E> {
    minors: Matrix<E>,
    rows: Vec<usize>,
    cols: Vec<usize>,
    /// G = F·B/αᵏ, where B is the pivot rows on `cols`.
    g: Matrix<E>,
}

/// Decomposes the minors that border a leading one.
type Continuation<'a, E> = &'a mut dyn FnMut(&Bordering<E>, &E) -> Result<Decomposition<E>>;

pub(crate) fn factor<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Thin<R::Elem>> {
    let recursion = Recursion { ring, settings };
    let mut found = recursion.decompose(a, &ring.one())?;
    let mut pivots: Vec<(usize, usize)> = found.rows.iter().copied().zip(found.cols.iter().copied()).collect();
    pivots = sorted(pivots, &|pivot| pivot.1 as i64);
    let (rows, cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    // The quadrants can meet the pivots out of order. In order, no leading minor is zero.
    if cols != found.cols {
        found = recursion.decompose(&a.select(&rows, &cols), &ring.one())?;
    }
    let (lower, upper) = parallel::join(
        || multiply(ring, &a.select_cols(&cols), &found.w),
        || multiply(ring, &found.m, &a.select_rows(&rows)),
    );
    Ok(Thin { pivots, lower, upper })
}

impl<R: Domain> Recursion<'_, R> {
    fn decompose(&self, a: &Matrix<R::Elem>, before: &R::Elem) -> Result<Decomposition<R::Elem>> {
        self.settings.checkpoint()?;
        let (ring, (rows, cols)) = (self.ring, a.shape());
        let is_zero = |entry: &R::Elem| ring.is_zero(entry);
        let Some(pivot) = (0..cols).find_map(|j| (0..rows).find(|&i| !is_zero(&a[(i, j)])).map(|i| (i, j))) else {
            let none = || Matrix::from_vec(0, 0, Vec::new());
            return Ok(Decomposition {
                rows: Vec::new(),
                cols: Vec::new(),
                last: before.clone(),
                m: none(),
                w: none(),
                f: none(),
            });
        };
        // One pivot at a time, the bordering minors are Bareiss's step.
        if rows.min(cols) <= tuning().recursion_base {
            let scalar = || Matrix::filled(1, 1, before.clone());
            let first = Decomposition {
                rows: vec![pivot.0],
                cols: vec![pivot.1],
                last: a[pivot].clone(),
                m: scalar(),
                w: scalar(),
                f: scalar(),
            };
            return self.extend(a, before, first, &mut |rest, minor| self.decompose(&rest.minors, minor));
        }
        let (top, left) = (rows / 2, cols / 2);
        let [upper_left, upper_right, lower_left, lower_right] = a.view().split(top, left);
        if upper_right.all(is_zero) && lower_left.all(is_zero) {
            let (first, second) = parallel::join(
                || self.decompose(&upper_left.to_matrix(), before),
                || self.decompose(&lower_right.to_matrix(), before),
            );
            return Ok(self.independent(first?, moved(second?, top, left), before));
        }
        let first = self.decompose(&upper_left.to_matrix(), before)?;
        let rank = first.rows.len();
        self.extend(a, before, first, &mut |rest, minor| {
            self.with_zero_corner(&rest.minors, minor, (top - rank, left - rank))
        })
    }

    /// Decomposes `[[0, B], [C, D]]`. The pivots of C and B do not affect each other, and come
    /// before those that are left in D.
    fn with_zero_corner(
        &self,
        a: &Matrix<R::Elem>,
        before: &R::Elem,
        (top, left): (usize, usize),
    ) -> Result<Decomposition<R::Elem>> {
        let [_, b, c, _] = a.view().split(top, left);
        let (in_c, in_b) =
            parallel::join(|| self.decompose(&c.to_matrix(), before), || self.decompose(&b.to_matrix(), before));
        let (in_c, in_b) = (moved(in_c?, top, 0), in_b?);
        let (top_left, left_left) = (top - in_b.rows.len(), left - in_c.rows.len());
        let in_b = moved(self.rescaled(in_b, before, &in_c.last), 0, left_left);
        self.extend(a, before, in_c, &mut |rest, minor| {
            self.extend(&rest.minors, minor, in_b.clone(), &mut |rest, minor| {
                let d = rest.minors.block(top_left..rest.rows.len(), left_left..rest.cols.len());
                Ok(moved(self.decompose(&d, minor)?, top_left, left_left))
            })
        })
    }

    /// The minors that border the eliminated block: `(αˢ·D − C·G)/αᵏ`.
    fn bordering(&self, a: &Matrix<R::Elem>, before: &R::Elem, first: &Decomposition<R::Elem>) -> Bordering<R::Elem> {
        let (ring, rows, cols) = (self.ring, complement(a.rows(), &first.rows), complement(a.cols(), &first.cols));
        let g = self.product_over(&first.f, &a.select(&first.rows, &cols), before);
        if first.rows.is_empty() {
            return Bordering { minors: a.clone(), rows, cols, g };
        }
        let (scaled, correction) = (
            a.select(&rows, &cols).map(|d| ring.mul(&first.last, d)),
            multiply(ring, &a.select(&rows, &first.cols), &g),
        );
        Bordering { minors: divided(ring, sub(ring, scaled.view(), correction.view()), before), rows, cols, g }
    }

    /// The decomposition of `a` that starts with `first` and goes on as `next` finds in the rest.
    fn extend(
        &self,
        a: &Matrix<R::Elem>,
        before: &R::Elem,
        first: Decomposition<R::Elem>,
        next: Continuation<'_, R::Elem>,
    ) -> Result<Decomposition<R::Elem>> {
        let (ring, rest) = (self.ring, self.bordering(a, before, &first));
        let second = next(&rest, &first.last)?;
        if first.rows.is_empty() || second.rows.is_empty() {
            return Ok(if first.rows.is_empty() { second } else { first });
        }
        let rows: Vec<usize> = second.rows.iter().map(|&i| rest.rows[i]).collect();
        let cols: Vec<usize> = second.cols.iter().map(|&j| rest.cols[j]).collect();
        // −G, and −H with H = C·F/αᵏ, on the new pivots.
        let g = rest.g.select_cols(&second.cols).map(|entry| ring.neg(entry));
        let h = self.product_over(&a.select(&rows, &first.cols), &first.f, before).map(|entry| ring.neg(entry));
        let over_last = |x, y| self.product_over(x, y, &first.last);
        let ((m21, f21), (w12, f12)) = parallel::join(
            || (over_last(&second.m, &h), over_last(&second.f, &h)),
            || (over_last(&g, &second.w), over_last(&g, &second.f)),
        );
        let mut f11 = multiply(ring, &g, &f21);
        f11.entries_mut().iter_mut().zip(first.f.entries()).for_each(|(sum, f)| ring.add_product(sum, &second.last, f));
        let zeros = Matrix::filled(first.rows.len(), rows.len(), ring.zero());
        Ok(Decomposition {
            m: from_blocks([&first.m, &zeros, &m21, &second.m]),
            w: from_blocks([&first.w, &w12, &zeros.transpose(), &second.w]),
            f: from_blocks([&divided(ring, f11, &first.last), &f12, &f21, &second.f]),
            rows: [first.rows, rows].concat(),
            cols: [first.cols, cols].concat(),
            last: second.last,
        })
    }

    /// Joins the decompositions of the two blocks of a block diagonal matrix.
    fn independent(
        &self,
        first: Decomposition<R::Elem>,
        second: Decomposition<R::Elem>,
        before: &R::Elem,
    ) -> Decomposition<R::Elem> {
        let second = self.rescaled(second, before, &first.last);
        let zeros = Matrix::filled(first.rows.len(), second.rows.len(), self.ring.zero());
        let diagonal = |upper: &Matrix<_>, lower: &Matrix<_>| from_blocks([upper, &zeros, &zeros.transpose(), lower]);
        Decomposition {
            m: diagonal(&first.m, &second.m),
            w: diagonal(&first.w, &second.w),
            f: diagonal(&self.scaled(&first.f, &first.last, &second.last), &second.f),
            rows: [first.rows, second.rows].concat(),
            cols: [first.cols, second.cols].concat(),
            last: second.last,
        }
    }

    /// What a decomposition becomes when pivots elsewhere take the leading minor from `old` to `new`.
    fn rescaled(&self, found: Decomposition<R::Elem>, old: &R::Elem, new: &R::Elem) -> Decomposition<R::Elem> {
        let [m, w, f, last] =
            [&found.m, &found.w, &found.f, &Matrix::filled(1, 1, found.last.clone())].map(|x| self.scaled(x, old, new));
        Decomposition { m, w, f, last: last[(0, 0)].clone(), ..found }
    }

    fn scaled(&self, x: &Matrix<R::Elem>, old: &R::Elem, new: &R::Elem) -> Matrix<R::Elem> {
        divided(self.ring, x.map(|entry| self.ring.mul(entry, new)), old)
    }

    fn product_over(&self, x: &Matrix<R::Elem>, y: &Matrix<R::Elem>, divisor: &R::Elem) -> Matrix<R::Elem> {
        divided(self.ring, multiply(self.ring, x, y), divisor)
    }
}

/// The decomposition of a block, with its positions counted in the enclosing one.
fn moved<E>(mut found: Decomposition<E>, down: usize, right: usize) -> Decomposition<E> {
    found.rows.iter_mut().for_each(|i| *i += down);
    found.cols.iter_mut().for_each(|j| *j += right);
    found
}
