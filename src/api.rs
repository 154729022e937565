//! Each operation three ways: a function of a ring and a matrix, a method of [`Settings`], and a
//! method of [`RingMatrix`].

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::birkhoff::{self, Birkhoff, Order};
use crate::forms::{self, RowForm, Smith};
use crate::ldu::{self, Bruhat, Etd, Ldu};
use crate::linear::{self, Echelon, Ldlt, Lup, Solution};
use crate::matrix::Matrix;
use crate::ring::Rational;
use crate::ring::admission::admitted;
use crate::ring::{
    Domain, Euclidean, Field, Fractions, GcdDomain, Laurent, Polynomial, Polynomials, Ring,
    RingMatrix,
};
use crate::systems::{self, Coprime, Lifting, SmithMcMillan, Spectral, mcmillan};
use crate::wiener_hopf::{Contour, Radius, Setup, WienerHopf};

type Entries<R> = Matrix<<R as Ring>::Elem>;

macro_rules! operations {
    ($ring:ident, $a:ident, $settings:ident; $(
        $(#[$doc:meta])*
        fn $name:ident<$P:ident: $Bound:path>($Ring:ty $(, $argument:ident: $Type:ty)*) -> $Output:ty $body:block
    )*) => {$(
        $(#[$doc])*
        pub fn $name<$P: $Bound>($ring: &$Ring, $a: &Matrix<<$Ring as Ring>::Elem> $(, $argument: $Type)*) -> Result<$Output> {
            Settings::new().$name($ring, $a $(, $argument)*)
        }

        impl Settings {
            #[doc = concat!("[`", stringify!($name), "`](crate::", stringify!($name), "()) with these settings.")]
            #[doc = "\n# Errors\nThose of the function, and [`Error::Cancelled`](crate::Error::Cancelled)."]
            pub fn $name<$P: $Bound>(&self, $ring: &$Ring, $a: &Matrix<<$Ring as Ring>::Elem> $(, $argument: $Type)*) -> Result<$Output> {
                let $settings = self;
                let $a = &*admitted($ring, $a)?;
                $body
            }
        }

        impl<$P: $Bound> RingMatrix<$Ring> {
            $(#[$doc])*
            pub fn $name(&self $(, $argument: $Type)*) -> Result<$Output> {
                $name(self.ring(), self $(, $argument)*)
            }
        }
    )*};
}

operations! { ring, a, settings;
    /// The fraction-free factorization `A = L·D·U` of a matrix of any shape and rank.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit, and [`Error::Invalid`](crate::Error::Invalid) for a
    /// matrix of another ring, like every operation.
    fn ldu<R: Domain>(R) -> Ldu<R> { ldu::ldu(ring, a, settings) }

    /// The factorization `A = P·L·D·U·Q` with diagonal D.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn etd<R: Domain>(R) -> Etd<R> { ldu::ldu(ring, a, settings).map(Ldu::into_etd) }

    /// The Bruhat decomposition `A = V·w·U`.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn bruhat<R: Domain>(R) -> Bruhat<R> { ldu::bruhat(ring, a, settings) }

    /// The Birkhoff factorization `M = M₋·diag(z^k)·M₊`.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless M is square, and
    /// [`Error::Singular`](crate::Error::Singular) or [`Error::NotUnit`](crate::Error::NotUnit)
    /// unless its determinant is a monomial.
    fn birkhoff<K: Field>(Laurent<K>) -> Birkhoff<K> { birkhoff::birkhoff(ring, a, Order::MinusPlus, settings) }

    /// The Birkhoff factorization in either order.
    ///
    /// # Errors
    /// Those of [`birkhoff`](crate::birkhoff()).
    fn birkhoff_with_order<K: Field>(Laurent<K>, order: Order) -> Birkhoff<K> { birkhoff::birkhoff(ring, a, order, settings) }

    /// The Wiener–Hopf factorization on a circle. Factors that cannot be exact are right to `digits`.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square,
    /// [`Error::Singular`](crate::Error::Singular), [`Error::OnCircle`](crate::Error::OnCircle), and
    /// [`Error::Unsupported`](crate::Error::Unsupported) for a finite radius unless K is Q, with or
    /// without square roots.
    fn wiener_hopf<K: Field>(Fractions<Polynomials<K>>, radius: &Radius, order: Order, digits: usize) -> WienerHopf<K> {
        let setup = Setup { contour: Contour::Circle, radius, order, digits: digits.max(1), is_printed: true };
        crate::wiener_hopf::wiener_hopf(ring, a, &setup, settings)
    }

    /// The Wiener–Hopf factorization on the unit circle, the imaginary axis or the real line.
    ///
    /// # Errors
    /// Those of [`wiener_hopf`](crate::wiener_hopf()), but [`Error::NoFactorization`](crate::Error::NoFactorization) for a
    /// zero or pole on a straight contour or at ∞. The real line needs a K that has `I`.
    fn wiener_hopf_on<K: Field>(Fractions<Polynomials<K>>, contour: Contour, order: Order, digits: usize) -> WienerHopf<K> {
        let setup = Setup { contour, radius: &Radius::default(), order, digits: digits.max(1), is_printed: true };
        crate::wiener_hopf::wiener_hopf(ring, a, &setup, settings)
    }

    /// The spectral factorization `S = W·Σ·W~` on the unit circle or the imaginary axis. Factors that cannot be exact
    /// are right to `digits`.
    ///
    /// ```
    /// use ringmat::{Contour, RingMatrix, ring::{Fractions, Polynomials, Rationals}};
    ///
    /// let s: RingMatrix<Fractions<Polynomials<Rationals>>> = "[[4 - s^2]]".parse()?;
    /// assert_eq!(s.spectral(Contour::Axis, 30)?.factor().to_string(), "[[s + 2]]");
    /// # Ok::<(), ringmat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless S is square, [`Error::Invalid`](crate::Error::Invalid) unless
    /// `S = S~`, [`Error::Unsupported`](crate::Error::Unsupported) unless K is a field of complex numbers,
    /// [`Error::Singular`](crate::Error::Singular), and [`Error::NoFactorization`](crate::Error::NoFactorization).
    fn spectral<K: Field>(Fractions<Polynomials<K>>, contour: Contour, digits: usize) -> Spectral<K> {
        systems::spectral(ring, a, contour, digits.max(1), settings)
    }

    /// The Smith–McMillan form with its transforms, the structure at infinity and the minimal indices.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn smith_mcmillan<K: Field>(Fractions<Polynomials<K>>) -> SmithMcMillan<K> {
        mcmillan::Transfer::new(ring, a, settings)?.smith_mcmillan(true)
    }

    /// The right coprime fraction `A = N·D⁻¹`.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn right_coprime<K: Field>(Fractions<Polynomials<K>>) -> Coprime<K> {
        systems::right_coprime(ring, a, true, settings)
    }

    /// The left coprime fraction `A = D⁻¹·N`.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn left_coprime<K: Field>(Fractions<Polynomials<K>>) -> Coprime<K> {
        systems::left_coprime(ring, a, true, settings)
    }

    /// A polyphase matrix as few and short lifting steps. A later release may find better ones.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square, and
    /// [`Error::Singular`](crate::Error::Singular) or [`Error::NoFactorization`](crate::Error::NoFactorization) unless its
    /// determinant is a monomial.
    fn lifting<K: Field>(Laurent<K>) -> Lifting<K> {
        systems::lifting(ring, a, settings)
    }

    /// The same for rounded filters: on the unit circle, each entry of the product is within `tolerance`.
    ///
    /// # Errors
    /// Those of [`lifting`](crate::lifting()), and [`Error::Unsupported`](crate::Error::Unsupported) unless K is a field
    /// of complex numbers.
    fn lifting_within<K: Field>(Laurent<K>, tolerance: &Rational) -> Lifting<K> {
        systems::lifting_within(ring, a, tolerance, settings)
    }

    /// The determinant.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square.
    fn det<R: Domain>(R) -> R::Elem { linear::det(ring, a, settings) }

    /// The rank over the field of fractions.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn rank<R: Domain>(R) -> usize { linear::rank(ring, a, settings) }

    /// The characteristic polynomial `det(t·I − A)`.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square.
    fn charpoly<R: Domain>(R) -> Polynomial<R::Elem> { linear::charpoly(ring, a, settings) }

    /// The transposed matrix of cofactors, also of a singular matrix.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square.
    fn adjugate<R: Domain>(R) -> RingMatrix<R> { Ok(RingMatrix::over(ring, linear::adjugate(ring, a, settings)?)) }

    /// The inverse, in the ring of the matrix. See [`RingMatrix::over_fractions`].
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square,
    /// [`Error::Singular`](crate::Error::Singular), and [`Error::NotInRing`](crate::Error::NotInRing)
    /// unless the determinant is a unit.
    fn inverse<R: Domain>(R) -> RingMatrix<R> { Ok(RingMatrix::over(ring, linear::inverse(ring, a, settings)?)) }

    /// The fraction-free reduced row echelon form, with its transform.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn echelon<R: Domain>(R) -> Echelon<R> { linear::echelon(ring, a, true, settings) }

    /// The plain reduced row echelon form, whose pivots are 1, and a transform.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn reduced_echelon<K: Field>(K) -> Echelon<K> { linear::reduced_echelon(ring, a, true, settings) }

    /// A basis of the right kernel, as columns without denominators or common factors.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn kernel<R: GcdDomain>(R) -> RingMatrix<R> { Ok(RingMatrix::over(ring, linear::kernel(ring, a, settings)?)) }

    /// All solutions of `A·X = B`.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless A and B have equally many rows,
    /// [`Error::Inconsistent`](crate::Error::Inconsistent), and
    /// [`Error::NotInRing`](crate::Error::NotInRing) if the particular solution has fractions that
    /// the ring lacks.
    fn solve<R: GcdDomain>(R, b: &Entries<R>) -> Solution<R> { linear::solve(ring, a, &*admitted(ring, b)?, settings) }

    /// The factorization `P·A = L·U` of a matrix of any shape and rank.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn lup<K: Field>(K) -> Lup<K> { linear::lup(ring, a, settings) }

    /// The factorization `A = L·D·Lᵀ` of a symmetric or Hermitian matrix.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the matrix is square, and
    /// [`Error::NoLdlt`](crate::Error::NoLdlt).
    fn ldlt<K: Field>(K) -> Ldlt<K> { linear::ldlt(ring, a, settings) }

    /// The Moore–Penrose inverse. Variables count as real.
    ///
    /// # Errors
    /// [`Error::NoPseudoinverse`](crate::Error::NoPseudoinverse), which needs a finite characteristic.
    fn pinv<K: Field>(K) -> RingMatrix<K> { Ok(RingMatrix::over(ring, linear::pinv(ring, a, settings)?)) }

    /// The least-squares solution of `A·X = B` that has the least norm.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless A and B have equally many rows, and those of
    /// [`pinv`](crate::pinv).
    fn lstsq<K: Field>(K, b: &Entries<K>) -> RingMatrix<K> { Ok(RingMatrix::over(ring, linear::lstsq(ring, a, &*admitted(ring, b)?, settings)?)) }

    /// The product `A·B`.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless A has a column for each row of B.
    fn mul<R: Domain>(R, b: &Entries<R>) -> RingMatrix<R> { Ok(RingMatrix::over(ring, linear::mul(ring, a, &*admitted(ring, b)?, settings)?)) }

    /// The Boolean product: 1 where a nonzero entry of A meets a nonzero entry of B, else 0.
    ///
    /// # Errors
    /// Those of [`mul`](crate::mul).
    fn boolean_mul<R: Ring>(R, b: &Entries<R>) -> RingMatrix<R> { Ok(RingMatrix::over(ring, linear::boolean_product(ring, a, &*admitted(ring, b)?, settings)?)) }

    /// The Hermite form, as [`is_hermite`](crate::is_hermite) defines it.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn hermite<R: Euclidean>(R) -> RingMatrix<R> { Ok(forms::hermite(ring, a, false, settings)?.form) }

    /// The Hermite form and a transform.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn hermite_with_transform<R: Euclidean>(R) -> RowForm<R> { forms::hermite(ring, a, true, settings) }

    /// A basis of the right kernel as a module, as columns in Hermite form.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn hermite_kernel<R: Euclidean>(R) -> RingMatrix<R> { Ok(RingMatrix::over(ring, forms::hermite_kernel(ring, a, settings)?)) }

    /// All solutions of `A·X = B` in the ring itself: the one that the kernel's Hermite basis leaves reduced, and that basis.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless A and B have equally many rows,
    /// [`Error::Inconsistent`](crate::Error::Inconsistent), and [`Error::NoSolutionInRing`](crate::Error::NoSolutionInRing).
    fn hermite_solve<R: Euclidean>(R, b: &Entries<R>) -> Solution<R> {
        forms::hermite_solve(ring, a, &*admitted(ring, b)?, settings)
    }

    /// The same with the kernel's Popov basis, so that the solution has the least degree.
    ///
    /// # Errors
    /// Those of [`hermite_solve`](crate::hermite_solve).
    fn popov_solve<K: Field>(Polynomials<K>, b: &Entries<Polynomials<K>>) -> Solution<Polynomials<K>> {
        forms::popov_solve(ring, a, &*admitted(ring, b)?, settings)
    }

    /// The Popov form, as [`is_popov`](crate::is_popov) defines it. An empty shift is zero.
    ///
    /// # Errors
    /// [`Error::Shape`](crate::Error::Shape) unless the shift is empty or has an entry for each column.
    fn popov<K: Field>(Polynomials<K>, shift: &[i64]) -> RingMatrix<Polynomials<K>> { Ok(forms::popov(ring, a, shift, false, settings)?.form) }

    /// The Popov form and a transform.
    ///
    /// # Errors
    /// Those of [`popov`](crate::popov).
    fn popov_with_transform<K: Field>(Polynomials<K>, shift: &[i64]) -> RowForm<Polynomials<K>> { forms::popov(ring, a, shift, true, settings) }

    /// A basis of the right kernel as a module, as columns in Popov form, and so of least degree.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn popov_kernel<K: Field>(Polynomials<K>) -> RingMatrix<Polynomials<K>> { Ok(RingMatrix::over(ring, forms::popov_kernel(ring, a, settings)?)) }

    /// The Smith form, as [`is_smith`](crate::is_smith) defines it.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn smith<R: Euclidean>(R) -> RingMatrix<R> { Ok(forms::smith(ring, a, false, settings)?.form) }

    /// The Smith form and both transforms.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn smith_with_transform<R: Euclidean>(R) -> Smith<R> { forms::smith(ring, a, true, settings) }

    /// The Smith form over `K[z, z⁻¹]`, whose entries are monic and have nonzero constant terms.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn laurent_smith<K: Field>(Laurent<K>) -> RingMatrix<Laurent<K>> { Ok(forms::laurent_smith(ring, a, false, settings)?.form) }

    /// The Smith form over `K[z, z⁻¹]` and both transforms.
    ///
    /// # Errors
    /// [`Error::Limit`](crate::Error::Limit) past the memory limit.
    fn laurent_smith_with_transform<K: Field>(Laurent<K>) -> Smith<Laurent<K>> { forms::laurent_smith(ring, a, true, settings) }
}
