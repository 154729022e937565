//! The six fields that carry matrices at run time, and the way of an element from one to another.

use crate::base::error::Result;
use crate::ring::internals::Internals;
use crate::ring::prime_field::Residues;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{Coefficients, Parts, Structure};
use crate::ring::{Field, Fractions, Integers, Multivariate, PrimeField, Rationals, RingMatrix, Surds};

pub(crate) type Numbers = Surds<Rationals>;
pub(crate) type Functions<C> = Fractions<Multivariate<C>>;

pub(crate) trait Carrier: Field + 'static {
    /// The field of the constants.
    type Scalars: Carrier;
    fn wrap(matrix: RingMatrix<Self>) -> Carried;
    fn unwrap(carried: &Carried) -> Option<&RingMatrix<Self>>;
}

macro_rules! carriers {
    ($($Variant:ident($Field:ty) over $Scalars:ty),*) => {
        #[derive(PartialEq)]
        pub(crate) enum Carried {
            $($Variant(RingMatrix<$Field>)),*
        }
        $(impl Carrier for $Field {
            type Scalars = $Scalars;

            fn wrap(matrix: RingMatrix<Self>) -> Carried {
                Carried::$Variant(matrix)
            }

            fn unwrap(carried: &Carried) -> Option<&RingMatrix<Self>> {
                if let Carried::$Variant(matrix) = carried { Some(matrix) } else { None }
            }
        })*
    };
}
carriers!(
    Rational(Rationals) over Rationals,
    Residue(PrimeField) over PrimeField,
    Number(Numbers) over Numbers,
    RationalFunction(Functions<Integers>) over Rationals,
    ResidueFunction(Functions<PrimeField>) over PrimeField,
    NumberFunction(Functions<Numbers>) over Numbers
);

/// Evaluates `$body` with `$m` bound to the typed matrix; with `else`, only if it has variables.
macro_rules! each {
    ($carried:expr, $m:ident => $body:expr) => {
        each!($carried, $m => $body, else $m => $body)
    };
    ($carried:expr, $m:ident => $body:expr, else $c:pat => $constant:expr) => {
        match $carried {
            $crate::dynamic::carrier::Carried::RationalFunction($m) => $body,
            $crate::dynamic::carrier::Carried::ResidueFunction($m) => $body,
            $crate::dynamic::carrier::Carried::NumberFunction($m) => $body,
            $crate::dynamic::carrier::Carried::Rational($c) => $constant,
            $crate::dynamic::carrier::Carried::Residue($c) => $constant,
            $crate::dynamic::carrier::Carried::Number($c) => $constant,
        }
    };
}
pub(crate) use each;

/// Builds a matrix over whichever carrier it is given.
pub(crate) trait Build {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>>;
}

impl Carried {
    /// The matrix that `builder` makes over the carrier of this structure.
    pub fn build(structure: &Structure, builder: impl Build) -> Result<Self> {
        fn over<F: Carrier>(structure: &Structure, builder: impl Build) -> Result<Carried> {
            builder.build(F::with_structure(structure).expect("the carrier was chosen for this structure")).map(F::wrap)
        }
        let coefficients = &structure.coefficients;
        match (structure.variables.is_empty(), coefficients.is_finite(), coefficients.is_rational()) {
            (true, true, _) => over::<PrimeField>(structure, builder),
            (true, _, true) => over::<Rationals>(structure, builder),
            (true, ..) => over::<Numbers>(structure, builder),
            (false, true, _) => over::<Functions<PrimeField>>(structure, builder),
            (false, _, true) => over::<Functions<Integers>>(structure, builder),
            (false, ..) => over::<Functions<Numbers>>(structure, builder),
        }
    }
}

/// The coefficients that a text or a list of terms asks for.
pub(crate) fn coefficients_for(modulus: Option<u64>, has_roots: bool) -> Result<Coefficients> {
    let prime_field = Residues::or_rationals(modulus)?;
    match (has_roots, modulus) {
        (false, _) => Ok(prime_field),
        (true, None) => Ok(SquareRoots::coefficients()),
        (true, Some(_)) => Err(Coefficients::no_meaning_modulo_a_prime()),
    }
}

pub(crate) fn parts_of<F: Carrier>(field: &F, a: &F::Elem) -> Parts {
    Parts::of(field, a).expect("a carrier's elements are quotients of sums of terms")
}
