//! Block-recursive LDU over any domain (Malaschonok 2013, section 3; Malaschonok and Scherbinin 2015, sections 4
//! and 5). Sections and equations below are those of the 2015 paper.
//!
//! A block 𝒜ᵏ holds the minors that border a leading minor αᵏ. Every division is exact by Sylvester's identity, and
//! all other work is matrix products.

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, View, complement, sorted};
use crate::ring::Domain;
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{divided, from_blocks, is_heavy, multiply, sub};

/// The pivots of a block 𝒜ᵏ, and three matrices of the nonsingular submatrix A = L·D·U that they span.
struct Decomposition<E> {
    rows: Vec<usize>,
    cols: Vec<usize>,
    /// αʳ: the last minor, or αᵏ if there is no pivot.
    alpha_r: E,
    /// M = αᵏ·(L·D)⁻¹, so that U = M·A/αᵏ.
    m: Matrix<E>,
    /// W = αᵏ·(D·U)⁻¹, so that L = A·W/αᵏ.
    w: Matrix<E>,
    /// F = αʳ·αᵏ·A⁻¹. With it, the paper's products through D need no fractions.
    f: Matrix<E>,
}

/// A block 𝒜ᵏ = [[A, B], [C, D]] after A is eliminated (section 4.1, step 2.2).
struct Eliminated<'a, E> {
    block: &'a Matrix<E>,
    alpha_k: &'a E,
    /// Of A.
    first: Decomposition<E>,
    /// The rows and the columns of the block that D lies on.
    rows: Vec<usize>,
    cols: Vec<usize>,
    /// G = F·B/αᵏ.
    g: Matrix<E>,
    /// 𝒜ʳ: the minors that border αʳ.
    rest: Matrix<E>,
}

struct Recursion<'a, R> {
    ring: &'a R,
    settings: &'a Settings,
}

pub(crate) fn factor<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Thin<R::Elem>> {
    let recursion = Recursion { ring, settings };
    let mut found = recursion.decompose(a, &ring.one())?;
    let positions = found.rows.iter().copied().zip(found.cols.iter().copied());
    let pivots = sorted(positions, &|&(_, column)| column as i64);
    let (rows, cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    // The quadrants can meet the pivots out of order. In order, no leading minor is zero.
    if cols != found.cols {
        found = recursion.decompose(&a.select(&rows, &cols), &ring.one())?;
    }
    // Equation 12, with α⁰ = 1.
    let (lower, upper) = parallel::join_if(
        recursion.is_heavy(a.rows().max(a.cols()), &found.alpha_r),
        || multiply(ring, &a.select_cols(&cols), &found.w),
        || multiply(ring, &found.m, &a.select_rows(&rows)),
    );
    Ok(Thin {
        pivots,
        lower,
        upper,
    })
}

impl<R: Domain> Recursion<'_, R> {
    /// LDU(𝒜ᵏ, αᵏ) of section 4.1.
    fn decompose(
        &self,
        block: &Matrix<R::Elem>,
        alpha_k: &R::Elem,
    ) -> Result<Decomposition<R::Elem>> {
        self.settings.check_cancelled()?;
        let Some(pivot) = self.first_pivot(block) else {
            return Ok(Decomposition::empty(alpha_k));
        };
        if block.rows().min(block.cols()) <= tuning().recursion_base {
            return self.one_pivot(block, alpha_k, pivot);
        }
        let top = block.rows() / 2;
        let left = block.cols() / 2;
        let [a, b, c, _] = block.view().split(top, left);
        if self.is_zero(b) && self.is_zero(c) {
            return self.block_diagonal(block, alpha_k, top, left);
        }
        let first = self.decompose(&a.to_matrix(), alpha_k)?;
        let rank = first.rank();
        let step = self.eliminate(block, alpha_k, first);
        // What is left of A is zero.
        let second = self.zero_corner(&step.rest, &step.first.alpha_r, top - rank, left - rank)?;
        Ok(self.join(step, second))
    }

    /// Step 1 of section 4.1. With one pivot, the bordering minors are Bareiss's step.
    fn one_pivot(
        &self,
        block: &Matrix<R::Elem>,
        alpha_k: &R::Elem,
        (i, j): (usize, usize),
    ) -> Result<Decomposition<R::Elem>> {
        let scalar = Matrix::filled(1, 1, alpha_k.clone());
        let first = Decomposition {
            rows: vec![i],
            cols: vec![j],
            alpha_r: block[(i, j)].clone(),
            m: scalar.clone(),
            w: scalar.clone(),
            f: scalar,
        };
        let step = self.eliminate(block, alpha_k, first);
        let second = self.decompose(&step.rest, &step.first.alpha_r)?;
        Ok(self.join(step, second))
    }

    /// Sections 4.2 and 4.3: [[A, 0], [0, D]]. The two are decomposed at once, and D's result is scaled by αʳ/αᵏ.
    fn block_diagonal(
        &self,
        block: &Matrix<R::Elem>,
        alpha_k: &R::Elem,
        top: usize,
        left: usize,
    ) -> Result<Decomposition<R::Elem>> {
        let [a, _, _, d] = block.view().split(top, left);
        let (first, second) = self.decompose_both(a, d, alpha_k)?;
        let second = self
            .rescaled(second, alpha_k, &first.alpha_r)
            .moved(top, left);
        let zeros = Matrix::filled(first.rank(), second.rank(), self.ring.zero());
        let diagonal = |upper: &Matrix<_>, lower: &Matrix<_>| {
            from_blocks([upper, &zeros, &zeros.transpose(), lower])
        };
        let f11 = self.scaled(&first.f, &first.alpha_r, &second.alpha_r);
        Ok(Decomposition {
            m: diagonal(&first.m, &second.m),
            w: diagonal(&first.w, &second.w),
            f: diagonal(&f11, &second.f),
            rows: [first.rows, second.rows].concat(),
            cols: [first.cols, second.cols].concat(),
            alpha_r: second.alpha_r,
        })
    }

    /// Section 5: [[0, B], [C, D]]. The pivots of C and of B do not affect each other. L stays triangular only if
    /// both come before those that are left in D.
    fn zero_corner(
        &self,
        block: &Matrix<R::Elem>,
        alpha_k: &R::Elem,
        top: usize,
        left: usize,
    ) -> Result<Decomposition<R::Elem>> {
        let [_, b, c, _] = block.view().split(top, left);
        let (in_c, in_b) = self.decompose_both(c, b, alpha_k)?;
        let zero_rows = top - in_b.rank();
        let zero_cols = left - in_c.rank();

        let after_c = self.eliminate(block, alpha_k, in_c.moved(top, 0));
        let in_b = self
            .rescaled(in_b, alpha_k, &after_c.first.alpha_r)
            .moved(0, zero_cols);
        let after_b = self.eliminate(&after_c.rest, &after_c.first.alpha_r, in_b);
        let [_, _, _, d] = after_b.rest.view().split(zero_rows, zero_cols);
        let in_d = self.decompose(&d.to_matrix(), &after_b.first.alpha_r)?;

        let in_b_and_d = self.join(after_b, in_d.moved(zero_rows, zero_cols));
        Ok(self.join(after_c, in_b_and_d))
    }

    /// Equation 13, as 𝒜ʳ = (αʳ·D − C·G)/αᵏ.
    fn eliminate<'a>(
        &self,
        block: &'a Matrix<R::Elem>,
        alpha_k: &'a R::Elem,
        first: Decomposition<R::Elem>,
    ) -> Eliminated<'a, R::Elem> {
        let ring = self.ring;
        let rows = complement(block.rows(), &first.rows);
        let cols = complement(block.cols(), &first.cols);
        let b = block.select(&first.rows, &cols);
        let c = block.select(&rows, &first.cols);
        let g = self.product_over(&first.f, &b, alpha_k);
        let mut rest = block.select(&rows, &cols);
        if first.rank() > 0 {
            let scaled = rest.map(|d| ring.mul(&first.alpha_r, d));
            let correction = multiply(ring, &c, &g);
            rest = divided(ring, sub(ring, scaled.view(), correction.view()), alpha_k);
        }
        Eliminated {
            block,
            alpha_k,
            first,
            rows,
            cols,
            g,
            rest,
        }
    }

    /// Step 2.4 of section 4.1: the decomposition of the block, from those of A and of 𝒜ʳ.
    fn join(
        &self,
        step: Eliminated<'_, R::Elem>,
        second: Decomposition<R::Elem>,
    ) -> Decomposition<R::Elem> {
        let ring = self.ring;
        let first = step.first;
        if first.rank() == 0 {
            return second;
        }
        if second.rank() == 0 {
            return first;
        }
        let rows: Vec<usize> = second.rows.iter().map(|&i| step.rows[i]).collect();
        let cols: Vec<usize> = second.cols.iter().map(|&j| step.cols[j]).collect();
        // G, and H = C·F/αᵏ, on the new pivots.
        let c = step.block.select(&rows, &first.cols);
        let minus_h = self
            .product_over(&c, &first.f, step.alpha_k)
            .map(|entry| ring.neg(entry));
        let minus_g = step
            .g
            .select_cols(&second.cols)
            .map(|entry| ring.neg(entry));

        // Equations 15 and 16, and the inverse of a block matrix.
        let over_alpha_r = |x, y| self.product_over(x, y, &first.alpha_r);
        let ([m21, f21], [w12, f12]) = parallel::join_if(
            self.is_heavy(first.rank() + second.rank(), &second.alpha_r),
            || {
                [
                    over_alpha_r(&second.m, &minus_h),
                    over_alpha_r(&second.f, &minus_h),
                ]
            },
            || {
                [
                    over_alpha_r(&minus_g, &second.w),
                    over_alpha_r(&minus_g, &second.f),
                ]
            },
        );
        let mut f11 = multiply(ring, &minus_g, &f21);
        for (sum, f) in f11.entries_mut().iter_mut().zip(first.f.entries()) {
            ring.add_product(sum, &second.alpha_r, f);
        }
        let f11 = divided(ring, f11, &first.alpha_r);

        let zeros = Matrix::filled(first.rank(), second.rank(), ring.zero());
        Decomposition {
            m: from_blocks([&first.m, &zeros, &m21, &second.m]),
            w: from_blocks([&first.w, &w12, &zeros.transpose(), &second.w]),
            f: from_blocks([&f11, &f12, &f21, &second.f]),
            rows: [first.rows, rows].concat(),
            cols: [first.cols, cols].concat(),
            alpha_r: second.alpha_r,
        }
    }

    /// Two blocks that border the same minor, side by side.
    fn decompose_both(
        &self,
        x: View<'_, R::Elem>,
        y: View<'_, R::Elem>,
        alpha_k: &R::Elem,
    ) -> Result<Pair<R::Elem>> {
        let wide = self.is_heavy(
            x.rows.max(x.cols),
            if x.rows * x.cols > 0 {
                x.at(0, 0)
            } else {
                alpha_k
            },
        );
        let (in_x, in_y) = parallel::join_if(
            wide,
            || self.decompose(&x.to_matrix(), alpha_k),
            || self.decompose(&y.to_matrix(), alpha_k),
        );
        Ok((in_x?, in_y?))
    }

    /// The factor λ of section 4.2: pivots elsewhere have taken the leading minor from `old` to `new`.
    fn rescaled(
        &self,
        found: Decomposition<R::Elem>,
        old: &R::Elem,
        new: &R::Elem,
    ) -> Decomposition<R::Elem> {
        Decomposition {
            alpha_r: exact(self.ring, &self.ring.mul(&found.alpha_r, new), old),
            m: self.scaled(&found.m, old, new),
            w: self.scaled(&found.w, old, new),
            f: self.scaled(&found.f, old, new),
            ..found
        }
    }

    /// `x·new/old`.
    fn scaled(&self, x: &Matrix<R::Elem>, old: &R::Elem, new: &R::Elem) -> Matrix<R::Elem> {
        divided(self.ring, x.map(|entry| self.ring.mul(entry, new)), old)
    }

    /// `x·y/divisor`.
    fn product_over(
        &self,
        x: &Matrix<R::Elem>,
        y: &Matrix<R::Elem>,
        divisor: &R::Elem,
    ) -> Matrix<R::Elem> {
        divided(self.ring, multiply(self.ring, x, y), divisor)
    }

    /// Whether products of this side, with entries like this one, are worth two threads.
    fn is_heavy(&self, side: usize, entry: &R::Elem) -> bool {
        is_heavy(side.pow(3), self.ring.weight(entry))
    }

    fn is_zero(&self, block: View<'_, R::Elem>) -> bool {
        block.all(|entry| self.ring.is_zero(entry))
    }

    /// The topmost nonzero entry of the first column that has one.
    fn first_pivot(&self, block: &Matrix<R::Elem>) -> Option<(usize, usize)> {
        for j in 0..block.cols() {
            for i in 0..block.rows() {
                if !self.ring.is_zero(&block[(i, j)]) {
                    return Some((i, j));
                }
            }
        }
        None
    }
}

type Pair<E> = (Decomposition<E>, Decomposition<E>);

impl<E: Clone> Decomposition<E> {
    /// Of a zero block.
    fn empty(alpha_k: &E) -> Self {
        let none = Matrix::from_vec(0, 0, Vec::new());
        Self {
            rows: Vec::new(),
            cols: Vec::new(),
            alpha_r: alpha_k.clone(),
            m: none.clone(),
            w: none.clone(),
            f: none,
        }
    }

    fn rank(&self) -> usize {
        self.rows.len()
    }

    /// With its positions counted in an enclosing block.
    fn moved(mut self, down: usize, right: usize) -> Self {
        for i in &mut self.rows {
            *i += down;
        }
        for j in &mut self.cols {
            *j += right;
        }
        self
    }
}
