//! The six fields that carry matrices at run time, and the way of an element from one to another.

use crate::base::error::{Error, Result};
use crate::ring::term::{Powers, Structure, Term, sum_of, terms_of};
use crate::ring::{
    Domain, Field, Fractions, Integers, Multivariate, PrimeField, Quotients, Rationals, RingMatrix, Route, Surds,
};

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

/// What decides the carrier.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Spec {
    pub structure: Structure,
    pub radicals: bool,
}

/// Builds a matrix over whichever carrier it is given.
pub(crate) trait Build {
    fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>>;
}

impl Spec {
    pub fn build(&self, builder: impl Build) -> Result<Carried> {
        fn over<F: Carrier>(structure: &Structure, builder: impl Build) -> Result<Carried> {
            builder.build(F::with_structure(structure).expect("the carrier was chosen for this structure")).map(F::wrap)
        }
        let structure = &self.structure;
        match (structure.variables.is_empty(), structure.modulus.map(PrimeField::new).transpose()?, self.radicals) {
            (_, Some(_), true) => Err(Error::Unsupported(
                "`I` and square roots have no single meaning modulo a prime\nhint: write the residue that you mean"
                    .into(),
            )),
            (true, Some(_), _) => over::<PrimeField>(structure, builder),
            (true, None, false) => over::<Rationals>(structure, builder),
            (true, None, true) => over::<Numbers>(structure, builder),
            (false, Some(_), _) => over::<Functions<PrimeField>>(structure, builder),
            (false, None, false) => over::<Functions<Integers>>(structure, builder),
            (false, None, true) => over::<Functions<Numbers>>(structure, builder),
        }
    }

    pub fn with_variables<'a>(mut self, names: impl IntoIterator<Item = &'a str>) -> Self {
        let variables = &mut self.structure.variables;
        variables.extend(names.into_iter().map(str::to_owned));
        variables.sort_by(|a, b| name_key(a).cmp(&name_key(b)));
        variables.dedup();
        self
    }

    /// The least carrier that holds both.
    pub fn join(&self, other: &Self) -> Result<Self> {
        if let Some((p, q)) = self.structure.modulus.zip(other.structure.modulus).filter(|(p, q)| p != q) {
            return Err(Error::Invalid(format!("one matrix is over GF({p}) and the other over GF({q})")));
        }
        let structure =
            Structure { modulus: self.structure.modulus.or(other.structure.modulus), ..self.structure.clone() };
        Ok(Self { structure, radicals: self.radicals || other.radicals }
            .with_variables(other.structure.variables.iter().map(String::as_str)))
    }
}

/// Alphabetical order, but with `x2` before `x10`.
fn name_key(name: &str) -> (&str, usize, &str) {
    (name.trim_end_matches(|c: char| c.is_ascii_digit()), name.len(), name)
}

/// An element as a sum of terms, or else as a quotient of two.
pub(crate) struct Parts {
    pub numerator: Vec<Term>,
    pub denominator: Option<Vec<Term>>,
}

impl Parts {
    pub fn of<R: Domain>(ring: &R, a: &R::Elem) -> Option<Self> {
        struct Split<'a, E>(&'a E);
        impl<R: Domain> Route<R> for Split<'_, R::Elem> {
            type Output = Option<Parts>;
            fn here(self, _: &R) -> Option<Parts> {
                None
            }
            fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Option<Parts> {
                let base = ring.base_ring();
                Some(Parts {
                    numerator: terms_of(base, &ring.numerator(self.0))?,
                    denominator: Some(terms_of(base, &ring.denominator(self.0)?)?),
                })
            }
        }
        terms_of(ring, a).map(|numerator| Self { numerator, denominator: None }).or_else(|| ring.route(Split(a)))
    }

    pub fn of_carried<F: Carrier>(field: &F, a: &F::Elem) -> Self {
        Self::of(field, a).expect("a carrier's elements are quotients of sums of terms")
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.numerator.iter().chain(self.denominator.iter().flatten())
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.numerator.iter_mut().chain(self.denominator.iter_mut().flatten())
    }

    pub fn assemble<R: Domain>(self, ring: &R) -> Option<R::Elem> {
        let numerator = sum_of(ring, self.numerator)?;
        match self.denominator {
            Some(terms) => ring.divide(&numerator, &sum_of(ring, terms)?),
            None => Some(numerator),
        }
    }
}

/// The same matrix over another ring, matching variables by name; or the first entry that is not in it.
pub(crate) fn convert<R: Domain, S: Domain>(a: &RingMatrix<R>, target: &S) -> Result<RingMatrix<S>, (usize, usize)> {
    let [from, to] =
        [a.ring().structure(), target.structure()].map(|structure| structure.map(|s| s.variables).unwrap_or_default());
    let places: Vec<Option<usize>> = from.iter().map(|name| to.iter().position(|other| other == name)).collect();
    let entry = |value: &R::Elem| {
        if let Some(small) = a.ring().small(value) {
            return Some(target.integer(small.into()));
        }
        let mut parts = Parts::of(a.ring(), value)?;
        for term in parts.terms_mut().filter(|_| from != to) {
            let old = std::mem::replace(&mut term.powers, Powers::from_elem(0, to.len()));
            for (power, place) in old.into_iter().zip(&places).filter(|(power, _)| *power != 0) {
                term.powers[(*place)?] = power;
            }
        }
        parts.assemble(target)
    };
    let entries = crate::base::parallel::map(a.entries().len(), a.entries().len() > 64, &|at| entry(&a.entries()[at]));
    let entries = entries.into_iter().enumerate().map(|(at, entry)| entry.ok_or((at / a.cols(), at % a.cols())));
    Ok(RingMatrix::over(
        target,
        crate::matrix::Matrix::from_vec(a.rows(), a.cols(), entries.collect::<Result<_, _>>()?),
    ))
}
