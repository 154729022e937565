//! The Smith–McMillan form, and the rest of a rational matrix's structure.
//!
//! With `A = N/q`, the form is the Smith form of N divided by q.

use super::coprime::right_coprime;
use super::infinity::{self, Infinity};
use super::reduced_smith::Reduction;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::popov_kernel;
use crate::linear::rank;
use crate::matrix::Matrix;
use crate::ring::matrices::diagonal;
use crate::ring::transfer::{
    Function, Functions, Poly, column_degrees, degree, over_one_denominator, quotient,
};
use crate::ring::{Field, Fraction, Fractions, Polynomial, Polynomials, RingMatrix, product};

/// `left·A·right = form`, with the poles and zeros of A, finite and infinite, and its minimal indices.
///
/// For a pencil, these are its Kronecker structure.
#[derive(Clone, Debug)]
pub struct SmithMcMillan<K: Field> {
    form: RingMatrix<Functions<K>>,
    left: RingMatrix<Polynomials<K>>,
    right: RingMatrix<Polynomials<K>>,
    poles: Poly<K>,
    zeros: Poly<K>,
    orders_at_infinity: Vec<i64>,
    right_indices: Vec<usize>,
    left_indices: Vec<usize>,
}

impl<K: Field> SmithMcMillan<K> {
    /// The diagonal of monic, coprime `ε_i/ψ_i`, where each ε divides the next, and each ψ the one before.
    pub fn form(&self) -> &RingMatrix<Fractions<Polynomials<K>>> {
        &self.form
    }

    /// Unimodular. Its rows past the rank are a minimal basis of the left kernel.
    pub fn left(&self) -> &RingMatrix<Polynomials<K>> {
        &self.left
    }

    /// Unimodular. Its columns past the rank are a minimal basis of the right kernel.
    pub fn right(&self) -> &RingMatrix<Polynomials<K>> {
        &self.right
    }

    /// The product of the ψ.
    pub fn poles(&self) -> &Polynomial<K::Elem> {
        &self.poles
    }

    /// The product of the ε.
    pub fn zeros(&self) -> &Polynomial<K::Elem> {
        &self.zeros
    }

    /// As many as the rank, ascending, and negative for poles.
    pub fn orders_at_infinity(&self) -> &[i64] {
        &self.orders_at_infinity
    }

    /// The degrees of a minimal basis of the right kernel, ascending.
    pub fn right_indices(&self) -> &[usize] {
        &self.right_indices
    }

    /// The same for the left kernel.
    pub fn left_indices(&self) -> &[usize] {
        &self.left_indices
    }

    /// The McMillan degree: the number of poles, those at infinity included.
    pub fn degree(&self) -> usize {
        let infinite: i64 = self
            .orders_at_infinity
            .iter()
            .map(|order| -order.min(&0))
            .sum();
        degree(&self.poles) + infinite as usize
    }
}

/// `A = N/q`.
pub(crate) struct Transfer<'a, K: Field> {
    field: &'a Functions<K>,
    a: &'a Matrix<Function<K>>,
    n: Matrix<Poly<K>>,
    q: Poly<K>,
    rank: usize,
    settings: &'a Settings,
}

impl<'a, K: Field> Transfer<'a, K> {
    pub fn new(
        field: &'a Functions<K>,
        a: &'a Matrix<Function<K>>,
        settings: &'a Settings,
    ) -> Result<Self> {
        let (n, q) = over_one_denominator(field, a);
        Ok(Self {
            rank: rank(field.base(), &n, &settings.inner())?,
            field,
            a,
            n,
            q,
            settings,
        })
    }

    pub fn at_infinity(&self) -> Result<Infinity<K>> {
        infinity::structure(
            self.field.base(),
            (&self.n, &self.q),
            self.rank,
            self.settings,
        )
    }

    pub fn right_indices(&self) -> Result<Vec<usize>> {
        self.indices_of(&self.n)
    }

    pub fn left_indices(&self) -> Result<Vec<usize>> {
        self.indices_of(&self.n.transpose())
    }

    fn indices_of(&self, n: &Matrix<Poly<K>>) -> Result<Vec<usize>> {
        if n.cols() == self.rank {
            return Ok(Vec::new());
        }
        let kernel = popov_kernel(self.field.base(), n, self.settings)?;
        Ok(ascending(column_degrees(&kernel)))
    }

    fn reduction(&self, with_transforms: bool) -> Reduction<'_, K> {
        Reduction {
            ring: self.field.base(),
            with_transforms,
            settings: self.settings,
        }
    }

    /// The numerator of a coprime fraction has the ε as its invariants, and the denominator the ψ. Both are of far lower
    /// degree than N.
    fn diagonal_from_fraction(&self) -> Result<Vec<Function<K>>> {
        let fraction = right_coprime(self.field, self.a, false, self.settings)?;
        let reduction = self.reduction(false);
        let zeros = reduction
            .diagonal(fraction.numerator(), self.rank)?
            .invariants;
        let poles = reduction
            .diagonal(fraction.denominator(), self.n.cols())?
            .invariants;
        let pairs = zeros.iter().zip(poles.iter().rev());
        Ok(pairs
            .map(|(above, below)| quotient(self.field, above, below))
            .collect())
    }

    /// Without transforms, there are no minimal indices either.
    pub fn smith_mcmillan(&self, with_transforms: bool) -> Result<SmithMcMillan<K>> {
        let field = self.field;
        let ring = field.base();
        let (entries, sides) = if with_transforms || degree(&self.q) == 0 {
            let found = self
                .reduction(with_transforms)
                .diagonal(&self.n, self.rank)?;
            let entries = found
                .invariants
                .iter()
                .map(|invariant| quotient(field, invariant, &self.q));
            (entries.collect(), found.sides)
        } else {
            (self.diagonal_from_fraction()?, None)
        };
        let none = || [0; 2].map(|_| Matrix::from_vec(0, 0, Vec::new()));
        let [left, right] = sides.unwrap_or_else(none);
        let indices = |side: &Matrix<Poly<K>>| {
            let kernel = side.block(self.rank.min(side.rows())..side.rows(), 0..side.cols());
            ascending(column_degrees(&kernel.transpose()))
        };
        Ok(SmithMcMillan {
            form: RingMatrix::over(field, diagonal(field, self.n.shape(), &entries)),
            poles: product(ring, entries.iter().filter_map(Fraction::denominator)),
            zeros: product(ring, entries.iter().map(Fraction::numerator)),
            orders_at_infinity: self.at_infinity()?.orders,
            right_indices: indices(&right),
            left_indices: indices(&left),
            left: RingMatrix::over(ring, left),
            right: RingMatrix::over(ring, right.transpose()),
        })
    }
}

fn ascending(mut numbers: Vec<usize>) -> Vec<usize> {
    numbers.sort_unstable();
    numbers
}
