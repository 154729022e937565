//! A matrix together with its ring.

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use unicode_width::UnicodeWidthStr;

use super::admission::admitted;
use super::internals::Internals;
use super::{Fraction, Fractions, GcdDomain, Laurent, Ring, matrices, text};
use crate::matrix::{Matrix, Origin};

/// A [`Matrix`] that knows its ring, so that it can be parsed, printed and factored.
///
/// It dereferences to its `Matrix`, and has every operation of the crate as a method.
///
/// `+`, `-` and `*` take references and give a `Result`, since shapes and rings can differ. A second matrix is brought
/// into the ring of the first, with variables matched by name. If it has another modulus, or a variable that the ring
/// lacks, that is [`Error::Invalid`](crate::Error::Invalid). Two rings of your own cannot be told apart.
///
/// ```
/// use ringmat::{RingMatrix, ring::Rationals};
///
/// let a: RingMatrix<Rationals> = "[[1, 4], [4, 5]]".parse()?;
/// assert_eq!(a.inverse()?.to_string(), "[[-5/11,  4/11],\n [ 4/11, -1/11]]");
/// assert_eq!((&a * &a.inverse()?)?, RingMatrix::identity(*a.ring(), 2));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone)]
pub struct RingMatrix<R: Ring> {
    ring: R,
    matrix: Matrix<R::Elem>,
}

/// A matrix of Laurent polynomials with coefficients in `C`.
pub type LaurentMatrix<C> = RingMatrix<Laurent<C>>;

impl<R: Ring> RingMatrix<R> {
    /// Joins a ring and a matrix of its elements. Residues are reduced. If an entry cannot be an element, such as a
    /// polynomial in another number of variables, every operation gives [`Error::Invalid`](crate::Error::Invalid).
    pub fn new(ring: R, mut matrix: Matrix<R::Elem>) -> Self {
        matrix.origin = Origin::NONE;
        if let Ok(Cow::Owned(reduced)) = admitted(&ring, &matrix) {
            matrix = reduced;
        }
        Self::over(&ring, matrix)
    }

    /// The identity matrix.
    pub fn identity(ring: R, size: usize) -> Self {
        Self::over(&ring, matrices::identity(&ring, size))
    }

    /// The ring.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The entries without their ring.
    pub fn into_matrix(mut self) -> Matrix<R::Elem> {
        self.matrix.origin = Origin::NONE;
        self.matrix
    }

    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        Self::over(&self.ring, self.matrix.transpose())
    }

    /// The same matrix over the field of fractions, where inverses and solutions live.
    pub fn over_fractions(&self) -> RingMatrix<Fractions<R>>
    where
        R: GcdDomain,
    {
        RingMatrix::new(
            Fractions::new(self.ring.clone()),
            self.matrix.map(|entry| Fraction::from(entry.clone())),
        )
    }

    /// For entries that the ring has made.
    pub(crate) fn over(ring: &R, mut matrix: Matrix<R::Elem>) -> Self {
        matrix.origin = ring.structure().map_or(Origin::NONE, Origin::new);
        Self {
            ring: ring.clone(),
            matrix,
        }
    }
}

impl<R: Ring> Deref for RingMatrix<R> {
    type Target = Matrix<R::Elem>;

    fn deref(&self) -> &Matrix<R::Elem> {
        &self.matrix
    }
}

impl<R: Ring> PartialEq for RingMatrix<R> {
    fn eq(&self, other: &Self) -> bool {
        self.ring.structure() == other.ring.structure()
            && matrices::equal(&self.ring, &self.matrix, &other.matrix)
    }
}

impl<R: Ring> Eq for RingMatrix<R> {}

/// Appends row `i` of `rows` in the native syntax, with each cell right-aligned to its column's width.
pub(crate) fn push_row<'a>(
    out: &mut String,
    place: (usize, usize),
    mut cells: impl Iterator<Item = &'a str>,
    widths: &[usize],
) {
    push_row_with(out, place, widths.len(), |j, out| {
        let cell = cells.next().unwrap_or_default();
        if widths[j] > 0 {
            out.extend(std::iter::repeat_n(
                ' ',
                widths[j].saturating_sub(cell.width()),
            ));
        }
        out.push_str(cell);
    });
}

/// The same for entries that `push_entry` appends.
pub(crate) fn push_row_with(
    out: &mut String,
    (i, rows): (usize, usize),
    cols: usize,
    mut push_entry: impl FnMut(usize, &mut String),
) {
    out.push_str(if i == 0 { "[[" } else { " [" });
    for j in 0..cols {
        if j > 0 {
            out.push_str(", ");
        }
        push_entry(j, out);
    }
    out.push_str(if i + 1 == rows { "]]" } else { "],\n" });
}

impl<R: Ring> fmt::Display for RingMatrix<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = self.matrix.map(|entry| text(&self.ring, entry));
        let (rows, cols) = self.shape();
        if rows == 0 || cols == 0 {
            return write!(f, "Matrix({rows}, {cols}, [])");
        }
        let widths: Vec<usize> = (0..cols)
            .map(|j| (0..rows).map(|i| cells[(i, j)].width()).max().unwrap_or(0))
            .collect();
        let mut out = String::new();
        for i in 0..rows {
            push_row(
                &mut out,
                (i, rows),
                cells.row(i).iter().map(String::as_str),
                &widths,
            );
        }
        f.write_str(&out)
    }
}

impl<R: Ring> fmt::Debug for RingMatrix<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
