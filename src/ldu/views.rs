//! LDU, ETD and Bruhat factors as selections of rows and columns from the same three matrices.
//!
//! The exact triangular decomposition (ETD) is that of Malaschonok 2013, section 6. The generalized Bruhat
//! decomposition is that of the same paper, and comes from the LDU of the matrix with its rows reversed.

use super::Ldu;
use crate::matrix::{Matrix, completed};
use crate::ring::{Domain, Fractions, GcdDomain, RingMatrix};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Ldu,
    Etd,
    /// Of the matrix whose rows, reversed, were factored.
    Bruhat,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Side {
    Lower,
    Middle,
    Upper,
}

/// An entry of a factor.
pub(crate) enum Entry<'a, E> {
    Zero,
    One,
    Stored(&'a E),
    /// `1/(α_k·α_(k+1))`.
    Reciprocal(usize),
}

/// Rows and columns of the full L, D or U.
pub(crate) struct Selection {
    side: Side,
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    /// The pivot in each column of L, each row of D or each row of U.
    pivot_of: Vec<Option<usize>>,
}

impl<R: Domain> Ldu<R> {
    /// L, m×m.
    pub fn lower(&self) -> RingMatrix<R> {
        self.triangle(Form::Ldu, Side::Lower, false)
    }

    /// D, m×n, over the fractions.
    pub fn middle(&self) -> RingMatrix<Fractions<R>>
    where
        R: GcdDomain,
    {
        self.reciprocals(Form::Ldu)
    }

    /// U, n×n.
    pub fn upper(&self) -> RingMatrix<R> {
        self.triangle(Form::Ldu, Side::Upper, false)
    }

    /// The same factorization, permuted so that D is diagonal.
    pub fn into_etd(self) -> Etd<R> {
        Etd(self)
    }

    /// The rows and the columns of the factored matrix, in the order in which a form has them.
    pub(crate) fn orders(&self, form: Form) -> (Vec<usize>, Vec<usize>) {
        let (m, n) = self.shape();
        match form {
            Form::Ldu => ((0..m).collect(), (0..n).collect()),
            // With the pivots first, in their order, D is diagonal.
            Form::Etd => (
                completed(m, &self.thin.pivot_rows()),
                completed(n, &self.thin.pivot_cols()),
            ),
            // Reversing rows and columns turns the lower triangular L into the upper triangular V.
            Form::Bruhat => ((0..m).rev().collect(), (0..n).collect()),
        }
    }

    pub(crate) fn selection(&self, form: Form, side: Side, thin: bool) -> Selection {
        let (m, n) = self.shape();
        let (rows, cols) = self.orders(form);
        let pivot_rows = self.thin.pivot_rows();
        let pivot_cols = self.thin.pivot_cols();
        let (lines, count) = match side {
            Side::Lower | Side::Middle => (&pivot_rows, m),
            Side::Upper => (&pivot_cols, n),
        };
        let mut pivot_of = vec![None; count];
        for (k, &line) in lines.iter().enumerate() {
            pivot_of[line] = Some(k);
        }
        // Thin factors keep, on the sides where they meet, only the lines that have a pivot.
        let inner_rows = if thin { pivot_rows } else { rows.clone() };
        let inner_cols = if thin { pivot_cols } else { cols.clone() };
        let (rows, cols) = match side {
            Side::Lower => (rows, inner_rows),
            Side::Middle => (inner_rows, inner_cols),
            Side::Upper => (inner_cols, cols),
        };
        Selection {
            side,
            rows,
            cols,
            pivot_of,
        }
    }

    /// L and U are the identity in the lines without a pivot, and D is zero there.
    pub(crate) fn entry(&self, selection: &Selection, i: usize, j: usize) -> Entry<'_, R::Elem> {
        let i = selection.rows[i];
        let j = selection.cols[j];
        let line = if selection.side == Side::Lower { j } else { i };
        match (selection.side, selection.pivot_of[line]) {
            (Side::Lower, Some(k)) => Entry::Stored(&self.thin.lower[(i, k)]),
            (Side::Upper, Some(k)) => Entry::Stored(&self.thin.upper[(k, j)]),
            (Side::Middle, Some(k)) if self.thin.pivots[k].1 == j => Entry::Reciprocal(k),
            (Side::Lower | Side::Upper, None) if i == j => Entry::One,
            _ => Entry::Zero,
        }
    }

    pub(super) fn triangle(&self, form: Form, side: Side, thin: bool) -> RingMatrix<R> {
        let ring = &self.ring;
        let selection = self.selection(form, side, thin);
        let entry = |i, j| match self.entry(&selection, i, j) {
            Entry::Stored(value) => value.clone(),
            Entry::One => ring.one(),
            Entry::Zero | Entry::Reciprocal(_) => ring.zero(),
        };
        RingMatrix::over(
            ring,
            Matrix::from_fn(selection.rows.len(), selection.cols.len(), entry),
        )
    }

    pub(super) fn reciprocals(&self, form: Form) -> RingMatrix<Fractions<R>>
    where
        R: GcdDomain,
    {
        let field = Fractions::new(self.ring.clone());
        let selection = self.selection(form, Side::Middle, false);
        let denominators = self.denominators();
        let entry = |i, j| match self.entry(&selection, i, j) {
            Entry::Reciprocal(k) => field
                .fraction(&self.ring.one(), &denominators[k])
                .expect("a pivot is not zero"),
            _ => self.ring.zero().into(),
        };
        RingMatrix::over(
            &field,
            Matrix::from_fn(selection.rows.len(), selection.cols.len(), entry),
        )
    }
}

/// `A = P·L·D·U·Q`, with permutations P and Q, triangular L and U, and diagonal D.
#[derive(Clone, Debug)]
pub struct Etd<R: Domain>(pub(crate) Ldu<R>);

impl<R: Domain> Etd<R> {
    /// The factorization that this is a view of.
    pub fn ldu(&self) -> &Ldu<R> {
        &self.0
    }

    /// Row k of `L·D·U·Q` is row `row_order()[k]` of A.
    pub fn row_order(&self) -> Vec<usize> {
        self.0.orders(Form::Etd).0
    }

    /// Column k of `P·L·D·U` is column `column_order()[k]` of A.
    pub fn column_order(&self) -> Vec<usize> {
        self.0.orders(Form::Etd).1
    }

    /// L, m×m.
    pub fn lower(&self) -> RingMatrix<R> {
        self.0.triangle(Form::Etd, Side::Lower, false)
    }

    /// D, m×n.
    pub fn middle(&self) -> RingMatrix<Fractions<R>>
    where
        R: GcdDomain,
    {
        self.0.reciprocals(Form::Etd)
    }

    /// U, n×n.
    pub fn upper(&self) -> RingMatrix<R> {
        self.0.triangle(Form::Etd, Side::Upper, false)
    }
}

/// `A = V·w·U`, with V and U upper triangular and at most one entry in each row and column of w.
#[derive(Clone, Debug)]
pub struct Bruhat<R: Domain>(pub(crate) Ldu<R>);

impl<R: Domain> Bruhat<R> {
    /// The factorization of A with its rows reversed, which this is a view of.
    pub fn ldu(&self) -> &Ldu<R> {
        &self.0
    }

    /// The positions of the nonzero entries of w, which are the reciprocals of
    /// [`Ldu::denominators`].
    pub fn pivots(&self) -> Vec<(usize, usize)> {
        self.0
            .pivots()
            .iter()
            .map(|&(i, j)| (self.0.shape().0 - 1 - i, j))
            .collect()
    }

    /// V, m×m.
    pub fn left(&self) -> RingMatrix<R> {
        self.0.triangle(Form::Bruhat, Side::Lower, false)
    }

    /// w, m×n.
    pub fn middle(&self) -> RingMatrix<Fractions<R>>
    where
        R: GcdDomain,
    {
        self.0.reciprocals(Form::Bruhat)
    }

    /// U, n×n.
    pub fn right(&self) -> RingMatrix<R> {
        self.0.triangle(Form::Bruhat, Side::Upper, false)
    }
}
