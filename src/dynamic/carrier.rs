//! The three types of field that carry matrices at run time.
//!
//! Q and GF(p) have light elements, so the algorithms are compiled for each. Every other field is [`Erased`].

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::linear::sparse::SparseField;
use crate::ring::constants::{constants_of, modulo};
use crate::ring::erased::Erased;
use crate::ring::functions::Elementary;
use crate::ring::prime_field::Residues;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{Coefficients, Parts, Structure};
use crate::ring::{GcdDomain, Multivariate, PrimeField, QQ, Rationals, RingMatrix, Surds, ZZ};

pub(crate) trait Carrier: SparseField + 'static {
    fn wrap(matrix: RingMatrix<Self>) -> Carried;
    fn unwrap(carried: &Carried) -> Option<&RingMatrix<Self>>;
}

macro_rules! carriers {
    ($($Variant:ident($Field:ty)),*) => {
        #[derive(PartialEq)]
        pub(crate) enum Carried {
            $($Variant(RingMatrix<$Field>)),*
        }
        $(impl Carrier for $Field {
            fn wrap(matrix: RingMatrix<Self>) -> Carried {
                Carried::$Variant(matrix)
            }

            fn unwrap(carried: &Carried) -> Option<&RingMatrix<Self>> {
                if let Carried::$Variant(matrix) = carried { Some(matrix) } else { None }
            }
        })*
    };
}
carriers!(Rational(Rationals), Residue(PrimeField), Other(Erased));

/// Evaluates `$body` with `$m` bound to the typed matrix.
macro_rules! each {
    ($carried:expr, $m:ident => $body:expr) => {
        match $carried {
            $crate::dynamic::carrier::Carried::Rational($m) => $body,
            $crate::dynamic::carrier::Carried::Residue($m) => $body,
            $crate::dynamic::carrier::Carried::Other($m) => $body,
        }
    };
}
pub(crate) use each;

/// Builds a matrix over whichever carrier it is given.
pub(crate) trait Build {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>>;
}

/// The field of a structure: its coefficients, or the rational functions over them.
pub(crate) enum AnyField {
    Rational,
    Residue(PrimeField),
    Other(Erased),
}

impl AnyField {
    /// Q, GF(p) and square roots have polynomials of their own, for speed. All other coefficients share one type.
    pub fn of(structure: &Structure) -> Self {
        let Structure {
            variables,
            coefficients,
            ..
        } = structure;
        if let Some(ring) = Elementary::of(structure) {
            return Self::Other(Erased::fractions(ring));
        }
        match (coefficients.get::<Residues>(), variables.is_empty()) {
            (Some(residues), true) => Self::Residue(residues.field()),
            (Some(residues), false) => Self::functions(residues.field(), variables),
            (None, true) if coefficients.is_rational() => Self::Rational,
            (None, true) => Self::Other(constants_of(coefficients)),
            (None, false) if coefficients.is_rational() => Self::functions(ZZ, variables),
            (None, false) if coefficients.get::<SquareRoots>().is_some() => {
                Self::functions(Surds::new(QQ), variables)
            }
            (None, false) => Self::functions(constants_of(coefficients), variables),
        }
    }

    fn functions<C: GcdDomain + 'static>(coefficients: C, variables: &[String]) -> Self {
        Self::Other(Erased::fractions(Multivariate::new(
            coefficients,
            variables,
        )))
    }

    pub fn build(self, builder: impl Build) -> Result<Carried> {
        match self {
            Self::Rational => builder.build(QQ).map(Carried::Rational),
            Self::Residue(field) => builder.build(field).map(Carried::Residue),
            Self::Other(field) => builder.build(field).map(Carried::Other),
        }
    }
}

/// The coefficients that a text or a list of terms asks for.
pub(crate) fn coefficients_for(modulus: Option<&Integer>, has_roots: bool) -> Result<Coefficients> {
    let prime_field = modulo(modulus)?;
    match (has_roots, modulus) {
        (false, _) => Ok(prime_field),
        (true, None) => Ok(SquareRoots::coefficients()),
        (true, Some(_)) => Err(Coefficients::no_meaning_modulo_a_prime()),
    }
}

pub(crate) fn parts_of<F: Carrier>(field: &F, a: &F::Elem) -> Parts {
    Parts::of(field, a).expect("a carrier's elements are quotients of sums of terms")
}
