//! Birkhoff and Wiener–Hopf factorization.
//!
//! `M·M₊⁻¹ = M₋·diag(z^k)` is the column Popov form of M, with pivots taken from the top. Its column
//! degrees are the indices, and the conditions on a Popov form are those on the normal form of M₋.

mod approximants;
mod approximate;
mod ball;
mod circle;
pub(crate) mod clancey_gohberg;
mod guess;
mod krylov;
mod radius;
mod recognise;
mod roots;
mod wiener_hopf;

pub use radius::Radius;
pub use wiener_hopf::WienerHopf;
pub(crate) use wiener_hopf::{Contour, wiener_hopf};

use crate::cutoffs;
use crate::error::{Error, Result, abridged};
use crate::forms::{popov_factors, reduced_degrees};
use crate::linear::{det, inverse, mul, rank};
use crate::matrix::{Matrix, sorted};
use crate::ring::{
    Field, Laurent, LaurentMatrix, LaurentPolynomial, Polynomial, Polynomials, Ring, RingMatrix, matrices, text,
};
use crate::settings::{Algorithm, Settings};

/// Which factor comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Order {
    /// `M = M₋·diag(z^k)·M₊`.
    #[default]
    MinusPlus,
    /// `M = M₊·diag(z^k)·M₋`: the transpose of the other order for Mᵀ.
    PlusMinus,
}

impl Order {
    /// The matrix as the default order sees it.
    pub(crate) fn orient<T: Clone>(self, a: Matrix<T>) -> Matrix<T> {
        if self == Self::PlusMinus { a.transpose() } else { a }
    }
}

/// A loop as `M₋·diag(z^k)·M₊`, or in the other [`Order`], with M₊ invertible over `K[z]` and M₋ over
/// `K[z⁻¹]`. The normal form of M₋ makes the factors unique.
///
/// ```
/// use ringmat::{LaurentMatrix, ring::Rationals};
///
/// let m: LaurentMatrix<Rationals> = "[[1 + z, z^-1 + 2], [z, 2]]".parse()?;
/// let f = m.birkhoff()?;
/// assert_eq!(f.indices(), [0, 0]);
/// assert_eq!(f.plus().to_string(), "[[z + 1/2, 2],\n [      z, 2]]");
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Birkhoff<K: Field> {
    pub(crate) order: Order,
    pub(crate) indices: Vec<i64>,
    pub(crate) minus: LaurentMatrix<K>,
    pub(crate) plus: LaurentMatrix<K>,
}

pub(crate) fn are_stable(indices: &[i64]) -> bool {
    indices.first().zip(indices.last()).is_none_or(|(first, last)| first - last <= 1)
}

impl<K: Field> Birkhoff<K> {
    /// The order of the product.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The partial indices, from the largest down.
    pub fn indices(&self) -> &[i64] {
        &self.indices
    }

    /// Their sum: the power of z in the determinant.
    pub fn total_index(&self) -> i64 {
        self.indices.iter().sum()
    }

    /// Whether the indices differ by at most 1, so that small changes of the loop keep them.
    pub fn is_stable(&self) -> bool {
        are_stable(&self.indices)
    }

    /// M₋.
    pub fn minus(&self) -> &LaurentMatrix<K> {
        &self.minus
    }

    /// `diag(z^k)`.
    pub fn middle(&self) -> LaurentMatrix<K> {
        let (ring, size) = (self.minus.ring(), self.indices.len());
        RingMatrix::over(
            ring,
            matrices::diagonal(ring, (size, size), &self.indices.iter().map(|&k| ring.monomial(k)).collect::<Vec<_>>()),
        )
    }

    /// M₊.
    pub fn plus(&self) -> &LaurentMatrix<K> {
        &self.plus
    }

    /// M₋⁻¹ and M₊⁻¹, which are again polynomials in z⁻¹ and in z.
    ///
    /// # Errors
    /// [`Error::Limit`] if they would not fit in memory.
    pub fn inverses(&self) -> Result<(LaurentMatrix<K>, LaurentMatrix<K>)> {
        let invert = |m: &LaurentMatrix<K>| {
            inverse(m.ring(), m, &Settings::new()).map(|inverse| RingMatrix::over(m.ring(), inverse))
        };
        Ok((invert(&self.minus)?, invert(&self.plus)?))
    }
}

type PolynomialMatrix<K> = Matrix<Polynomial<<K as Ring>::Elem>>;

/// `N = inner·outer`, where `inner` is in column Popov form and its degrees decrease.
struct Split<E> {
    degrees: Vec<usize>,
    inner: Matrix<Polynomial<E>>,
    outer: Matrix<Polynomial<E>>,
}

/// Splits the first columns of `generators` by the canonical basis of all of them. `minor` is the
/// determinant of those first columns.
fn split<K: Field>(
    ring: &Polynomials<K>,
    generators: &PolynomialMatrix<K>,
    minor: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Split<K::Elem>> {
    let size = generators.rows();
    // A Popov pivot is the last of highest degree; reversing makes it the first.
    let rows = Matrix::from_fn(generators.cols(), size, |i, j| generators[(size - 1 - j, i)].clone());
    let basis = popov_factors(ring, &rows, minor, settings)?;
    let degree = |k: usize| basis.rows[(k, k)].degree().unwrap_or(0);
    let order = sorted((0..size).rev(), &|&k| -(degree(k) as i64));
    Ok(Split {
        degrees: order.iter().map(|&k| degree(k)).collect(),
        inner: Matrix::from_fn(size, size, |i, j| basis.rows[(order[j], size - 1 - i)].clone()),
        outer: Matrix::from_fn(size, size, |i, j| basis.cofactor[(j, order[i])].clone()),
    })
}

fn nonzero_det<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    settings: &Settings,
) -> Result<Polynomial<K::Elem>> {
    match det(ring, a, &settings.inner())? {
        zero if ring.is_zero(&zero) => Err(Error::Singular { rank: rank(ring, a, &settings.inner())?, size: a.rows() }),
        determinant => Ok(determinant),
    }
}

/// A loop with a unit determinant, in the default order, as `z^low` times a polynomial matrix.
pub(crate) struct Loop<'a, K: Field> {
    ring: &'a Laurent<K>,
    order: Order,
    low: i64,
    matrix: PolynomialMatrix<K>,
    determinant: Polynomial<K::Elem>,
}

impl<'a, K: Field> Loop<'a, K> {
    pub fn new(
        ring: &'a Laurent<K>,
        m: &Matrix<LaurentPolynomial<K::Elem>>,
        order: Order,
        settings: &Settings,
    ) -> Result<Self> {
        let size = m.side("birkhoff")?;
        let (low, high) = m
            .entries()
            .iter()
            .filter_map(|entry| entry.powers())
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0, 0));
        settings
            .reserve(3.0 * (high - low) as f64 * (size * size * size_of::<K::Elem>()) as f64, "the factorization")?;
        let matrix = order.orient(m.map(|entry| ring.to_polynomial(entry, low)));
        let determinant = nonzero_det(ring.polynomials(), &matrix, settings)?;
        let shifted = ring.polynomial(low * size as i64, determinant.0.clone());
        if shifted.coefficients().len() > 1 {
            return Err(Error::NotUnit { determinant: abridged(&text(ring, &shifted)) });
        }
        Ok(Self { ring, order, low, matrix, determinant })
    }

    /// The indices, without the factors wherever they can be proved without them.
    pub fn indices(&self, settings: &Settings) -> Result<Vec<i64>> {
        let degrees = (settings.algorithm != Algorithm::ClanceyGohberg && self.high_degree().is_none())
            .then(|| reduced_degrees(self.ring.polynomials(), &self.matrix.transpose(), &self.determinant, settings));
        match degrees.transpose()?.flatten() {
            Some(degrees) => Ok(sorted(degrees.into_iter().map(|degree| degree as i64 + self.low), &|k| -k)),
            None => self.factor(settings).map(|found| found.indices),
        }
    }

    pub fn factor(&self, settings: &Settings) -> Result<Birkhoff<K>> {
        if settings.algorithm == Algorithm::ClanceyGohberg {
            return clancey_gohberg::factor(self, &mut |_| (), settings).map(|(_, normalised)| normalised);
        }
        let Some(degree) = self.high_degree() else {
            return Ok(self.factors(split(self.ring.polynomials(), &self.matrix, &self.determinant, settings)?));
        };
        let [reduced, unimodular] = approximants::factor(self.ring.polynomials(), &self.matrix, degree, settings)?;
        self.normalised(&reduced, &unimodular, settings)
    }

    /// The degree, if it is high enough for approximant bases, and the coefficients cannot swell.
    fn high_degree(&self) -> Option<usize> {
        let is_prime_field = self
            .ring
            .structure()
            .is_some_and(|structure| structure.modulus.is_some() && structure.variables.len() == 1);
        self.matrix
            .entries()
            .iter()
            .filter_map(Polynomial::degree)
            .max()
            .filter(|&degree| is_prime_field && degree >= cutoffs::APPROXIMANT_DEGREE)
    }

    /// The factors in normal form, from any column reduced matrix and its cofactor.
    fn normalised(
        &self,
        inner: &PolynomialMatrix<K>,
        outer: &PolynomialMatrix<K>,
        settings: &Settings,
    ) -> Result<Birkhoff<K>> {
        let mut found = split(self.ring.polynomials(), inner, &self.determinant, settings)?;
        found.outer = mul(self.ring.polynomials(), &found.outer, outer, &settings.inner())?;
        Ok(self.factors(found))
    }

    fn factors(&self, Split { degrees, inner, outer }: Split<K::Elem>) -> Birkhoff<K> {
        let (ring, mut columns) = (self.ring, degrees.iter().cycle());
        let minus =
            inner.map_into(|entry| ring.polynomial(columns.next().map_or(0, |&degree| -(degree as i64)), entry.0));
        let [minus, plus] = [minus, outer.map_into(|entry| ring.polynomial(0, entry.0))]
            .map(|factor| RingMatrix::over(ring, self.order.orient(factor)));
        Birkhoff {
            order: self.order,
            indices: degrees.iter().map(|&degree| degree as i64 + self.low).collect(),
            minus,
            plus,
        }
    }
}

pub(crate) fn birkhoff<K: Field>(
    ring: &Laurent<K>,
    m: &Matrix<LaurentPolynomial<K::Elem>>,
    order: Order,
    settings: &Settings,
) -> Result<Birkhoff<K>> {
    Loop::new(ring, m, order, settings)?.factor(settings)
}
