//! The domains of `feanor-math` as ours.

use std::fmt::{self, Write};
use std::sync::Arc;

use feanor_math::divisibility::{self, DivisibilityRingStore};
use feanor_math::ring::{El, RingStore};

use super::traits::field;
use super::{Domain, Ring};

/// A `feanor-math` domain. If it is a field there, it is a [`Field`](super::Field) here.
///
/// ```
/// use feanor_math::{homomorphism::Homomorphism, primitive_int::StaticRing, ring::RingStore};
/// use ringmat::{Matrix, ring::Feanor};
///
/// let ring = Feanor::new(StaticRing::<i64>::RING);
/// let a = Matrix::from_rows([[1, 2], [3, 4]])?.map(|&n| ring.wrap(ring.inner().int_hom().map(n)));
/// assert_eq!(*ringmat::det(&ring, &a)?.get(), -2);
/// # Ok::<(), ringmat::Error>(())
/// ```
pub struct Feanor<S>(Arc<S>);

/// An element of [`Feanor`].
pub struct FeanorElement<S: RingStore>(Arc<El<S>>);

impl<S: RingStore> Feanor<S> {
    /// Wraps a ring.
    pub fn new(ring: S) -> Self {
        Self(Arc::new(ring))
    }

    /// The wrapped ring.
    pub fn inner(&self) -> &S {
        &self.0
    }

    /// Wraps an element.
    pub fn wrap(&self, element: El<S>) -> FeanorElement<S> {
        FeanorElement(Arc::new(element))
    }
}

impl<S: RingStore> FeanorElement<S> {
    /// The wrapped element.
    pub fn get(&self) -> &El<S> {
        &self.0
    }
}

impl<S> Clone for Feanor<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<S: RingStore> Clone for FeanorElement<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Only its ring can print an element: see [`Ring::write`].
impl<S: RingStore> fmt::Debug for FeanorElement<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FeanorElement").finish_non_exhaustive()
    }
}

impl<S: RingStore + Send + Sync> Ring for Feanor<S>
where
    S::Type: divisibility::Domain,
    El<S>: Send + Sync,
{
    type Elem = FeanorElement<S>;

    fn zero(&self) -> Self::Elem {
        self.wrap(self.inner().zero())
    }

    fn one(&self) -> Self::Elem {
        self.wrap(self.inner().one())
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        self.inner().is_zero(a.get())
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.wrap(self.inner().add_ref(a.get(), b.get()))
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.wrap(self.inner().negate(self.inner().clone_el(a.get())))
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.wrap(self.inner().mul_ref(a.get(), b.get()))
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        write!(out, "{}", self.inner().format(a.get())).unwrap_or(());
    }
}

impl<S: RingStore + Send + Sync> Domain for Feanor<S>
where
    S::Type: divisibility::Domain,
    El<S>: Send + Sync,
{
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        if self.is_zero(b) {
            None
        } else {
            self.inner()
                .checked_div(a.get(), b.get())
                .map(|quotient| self.wrap(quotient))
        }
    }
}

field!(<S> for Feanor<S> where S: RingStore + Send + Sync, S::Type: feanor_math::field::Field, El<S>: Send + Sync);
