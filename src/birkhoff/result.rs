//! The factorization of a loop.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::inverse;
use crate::matrix::Matrix;
use crate::ring::{Field, LaurentMatrix, RingMatrix, matrices};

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
        if self == Self::PlusMinus {
            a.transpose()
        } else {
            a
        }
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
    indices
        .first()
        .zip(indices.last())
        .is_none_or(|(first, last)| first - last <= 1)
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
        let ring = self.minus.ring();
        let size = self.indices.len();
        RingMatrix::over(
            ring,
            matrices::diagonal(
                ring,
                (size, size),
                &self
                    .indices
                    .iter()
                    .map(|&k| ring.monomial(k))
                    .collect::<Vec<_>>(),
            ),
        )
    }

    /// M₊.
    pub fn plus(&self) -> &LaurentMatrix<K> {
        &self.plus
    }

    /// M₋⁻¹ and M₊⁻¹, which are again polynomials in z⁻¹ and in z.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) if they would not fit in memory.
    pub fn inverses(&self) -> Result<(LaurentMatrix<K>, LaurentMatrix<K>)> {
        let invert = |m: &LaurentMatrix<K>| {
            inverse(m.ring(), m, &Settings::new())
                .map(|inverse| RingMatrix::over(m.ring(), inverse))
        };
        Ok((invert(&self.minus)?, invert(&self.plus)?))
    }
}
