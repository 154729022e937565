//! A ring whose type is forgotten.
//!
//! Each algorithm is compiled anew for each type of ring. Where elements are as heavy as polynomials, a pointer and
//! an indirect call cost next to nothing, so all such rings share this one type, and one copy of the algorithms.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::dense::convolve;
use super::finite::goal::{Goal, Reached};
use super::fractions::Fractions;
use super::internals::Internals;
use super::matrices::divide_with_witnesses;
use super::terms::{PlainTerms, Structure, Term};
use super::traits::{
    BuiltIn, Domain, Euclidean, FastPaths, Field, GcdDomain, Quotients, Ring, Route,
};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Joined;

/// An element of an [`Erased`] ring. Cloning it is cheap.
#[derive(Clone)]
pub struct Boxed(Arc<dyn Any + Send + Sync>);

impl Boxed {
    pub(crate) fn new<E: Any + Send + Sync>(value: E) -> Self {
        Self(Arc::new(value))
    }

    fn get<E: Any>(&self) -> &E {
        self.0
            .downcast_ref()
            .expect("an element stays with its ring")
    }

    pub(crate) fn take<E: Any + Send + Sync + Clone>(self) -> E {
        Arc::unwrap_or_clone(self.0.downcast().expect("an element stays with its ring"))
    }
}

impl fmt::Debug for Boxed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boxed").finish_non_exhaustive()
    }
}

fn unboxed<E: Any + Clone>(values: &[Boxed]) -> Vec<E> {
    values
        .iter()
        .map(|value| value.get::<E>().clone())
        .collect()
}

type Divider<'a> = Box<dyn Fn(&Boxed) -> Option<Boxed> + Sync + 'a>;

/// The methods of a ring, on boxed elements.
trait Methods: Send + Sync {
    fn is_zero(&self, a: &Boxed) -> bool;
    fn is_one(&self, a: &Boxed) -> bool;
    fn equal(&self, a: &Boxed, b: &Boxed) -> bool;
    fn integer(&self, n: Integer) -> Boxed;
    fn add(&self, a: &Boxed, b: &Boxed) -> Boxed;
    fn sub(&self, a: &Boxed, b: &Boxed) -> Boxed;
    fn neg(&self, a: &Boxed) -> Boxed;
    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed;
    fn dot(&self, pairs: &[(&Boxed, &Boxed)]) -> Boxed;
    fn convolve(&self, a: &[Boxed], b: &[Boxed]) -> Vec<Boxed>;
    fn conjugate(&self, a: &Boxed) -> Boxed;
    fn divider<'a>(&'a self, b: &'a Boxed) -> Divider<'a>;
    fn divide_all(&self, values: &mut [Boxed], b: &Boxed, witnesses: &[usize]) -> bool;
    fn gcd(&self, a: &Boxed, b: &Boxed) -> Boxed;
    fn unit_part(&self, a: &Boxed) -> Boxed;
    fn write(&self, a: &Boxed, out: &mut String);
    fn weight(&self, a: &Boxed) -> usize;
    fn structure(&self) -> Option<Structure>;
    fn terms(&self, a: &Boxed, out: &mut Vec<Term>) -> Option<()>;
    fn plain_terms(&self, a: &Boxed, out: &mut PlainTerms) -> Option<()>;
    fn of_plain_terms(&self, exponents: &[u64], coefficients: &mut [Integer]) -> Option<Boxed>;
    fn quotient_terms(&self, a: &Boxed) -> Option<[Vec<Term>; 2]>;
    fn assemble(&self, terms: &mut [Term], skip: usize) -> Option<Boxed>;
    fn reach(
        &self,
        goal: Goal,
        a: &Joined<'_, Boxed>,
        settings: &Settings,
    ) -> Result<Option<Reached<Boxed>>>;
}

struct Typed<R>(R);

impl<R: GcdDomain + 'static> Methods for Typed<R> {
    fn is_zero(&self, a: &Boxed) -> bool {
        self.0.is_zero(a.get())
    }

    fn is_one(&self, a: &Boxed) -> bool {
        self.0.is_one(a.get())
    }

    fn equal(&self, a: &Boxed, b: &Boxed) -> bool {
        self.0.equal(a.get(), b.get())
    }

    fn integer(&self, n: Integer) -> Boxed {
        Boxed::new(self.0.integer(n))
    }

    fn add(&self, a: &Boxed, b: &Boxed) -> Boxed {
        Boxed::new(self.0.add(a.get(), b.get()))
    }

    fn sub(&self, a: &Boxed, b: &Boxed) -> Boxed {
        Boxed::new(self.0.sub(a.get(), b.get()))
    }

    fn neg(&self, a: &Boxed) -> Boxed {
        Boxed::new(self.0.neg(a.get()))
    }

    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed {
        Boxed::new(self.0.mul(a.get(), b.get()))
    }

    fn dot(&self, pairs: &[(&Boxed, &Boxed)]) -> Boxed {
        let pairs: SmallVec<[(&R::Elem, &R::Elem); 8]> =
            pairs.iter().map(|(a, b)| (a.get(), b.get())).collect();
        Boxed::new(self.0.dot(&pairs))
    }

    fn convolve(&self, a: &[Boxed], b: &[Boxed]) -> Vec<Boxed> {
        convolve(&self.0, &unboxed(a), &unboxed(b))
            .into_iter()
            .map(Boxed::new)
            .collect()
    }

    fn conjugate(&self, a: &Boxed) -> Boxed {
        Boxed::new(self.0.conjugate(a.get()))
    }

    fn divider<'a>(&'a self, b: &'a Boxed) -> Divider<'a> {
        let divide = self.0.divider(b.get());
        Box::new(move |a| divide(a.get()).map(Boxed::new))
    }

    fn divide_all(&self, values: &mut [Boxed], b: &Boxed, witnesses: &[usize]) -> bool {
        let placeholder = Boxed::new(());
        let mut typed: Vec<R::Elem> = Vec::with_capacity(values.len());
        for value in values.iter_mut() {
            typed.push(std::mem::replace(value, placeholder.clone()).take());
        }
        let is_exact = divide_with_witnesses(&self.0, &mut typed, b.get(), witnesses).is_some();
        for (value, quotient) in values.iter_mut().zip(typed) {
            *value = Boxed::new(quotient);
        }
        is_exact
    }

    fn gcd(&self, a: &Boxed, b: &Boxed) -> Boxed {
        Boxed::new(self.0.gcd(a.get(), b.get()))
    }

    fn unit_part(&self, a: &Boxed) -> Boxed {
        Boxed::new(self.0.unit_part(a.get()))
    }

    fn write(&self, a: &Boxed, out: &mut String) {
        self.0.write(a.get(), out);
    }

    fn weight(&self, a: &Boxed) -> usize {
        self.0.weight(a.get())
    }

    fn structure(&self) -> Option<Structure> {
        self.0.structure()
    }

    fn terms(&self, a: &Boxed, out: &mut Vec<Term>) -> Option<()> {
        self.0.terms(a.get(), out)
    }

    fn plain_terms(&self, a: &Boxed, out: &mut PlainTerms) -> Option<()> {
        self.0.plain_terms(a.get(), out)
    }

    fn of_plain_terms(&self, exponents: &[u64], coefficients: &mut [Integer]) -> Option<Boxed> {
        self.0
            .of_plain_terms(exponents, coefficients)
            .map(Boxed::new)
    }

    fn quotient_terms(&self, a: &Boxed) -> Option<[Vec<Term>; 2]> {
        self.0.quotient_terms(a.get())
    }

    fn assemble(&self, terms: &mut [Term], skip: usize) -> Option<Boxed> {
        self.0.assemble(terms, skip).map(Boxed::new)
    }

    fn reach(
        &self,
        goal: Goal,
        a: &Joined<'_, Boxed>,
        settings: &Settings,
    ) -> Result<Option<Reached<Boxed>>> {
        let typed = |entry: &Boxed| entry.get::<R::Elem>().clone();
        let reached =
            a.with_mapped(typed, |a| R::fast_paths().reach(&self.0, goal, a, settings))?;
        // Equal elements of a small field share one box.
        let mut boxes: Vec<Option<Boxed>> = Vec::new();
        let boxed = |value: R::Elem| {
            let Some(index) = R::fast_paths().index(&self.0, &value) else {
                return Boxed::new(value);
            };
            if index >= boxes.len() {
                boxes.resize(index + 1, None);
            }
            boxes[index]
                .get_or_insert_with(|| Boxed::new(value))
                .clone()
        };
        Ok(reached.map(|reached| reached.map(boxed)))
    }
}

/// The ring that an erased field is the fractions of, and the way between the two.
struct Base {
    ring: Erased,
    embed: fn(Boxed) -> Boxed,
    numerator: fn(&Boxed) -> Boxed,
    denominator: fn(&Boxed) -> Option<Boxed>,
}

type Division = dyn Fn(&Boxed, &Boxed) -> Option<(Boxed, Boxed)> + Send + Sync;

/// Any domain with gcds. It passes for a [`Field`] and for [`Euclidean`]; its maker knows which it is.
#[derive(Clone)]
pub(crate) struct Erased {
    methods: Arc<dyn Methods>,
    base: Option<Arc<Base>>,
    division: Option<Arc<Division>>,
    zero: Boxed,
    one: Boxed,
}

impl Erased {
    pub fn new<R: GcdDomain + 'static>(ring: R) -> Self {
        Self {
            zero: Boxed::new(ring.zero()),
            one: Boxed::new(ring.one()),
            methods: Arc::new(Typed(ring)),
            base: None,
            division: None,
        }
    }

    pub fn euclidean<R: Euclidean + 'static>(ring: R) -> Self {
        let erased = Self::new(ring.clone());
        let division = move |a: &Boxed, b: &Boxed| {
            let (quotient, remainder) = ring.div_rem(a.get(), b.get())?;
            Some((Boxed::new(quotient), Boxed::new(remainder)))
        };
        Self {
            division: Some(Arc::new(division)),
            ..erased
        }
    }

    /// The fractions of `ring`.
    pub fn fractions<B: GcdDomain + 'static>(ring: B) -> Self {
        type Elem<B> = <Fractions<B> as Ring>::Elem;
        let base = Base {
            ring: Self::new(ring.clone()),
            embed: |a| Boxed::new(Elem::<B>::from(a.take::<B::Elem>())),
            numerator: |a| Boxed::new(a.get::<Elem<B>>().numerator().clone()),
            denominator: |a| a.get::<Elem<B>>().denominator().cloned().map(Boxed::new),
        };
        Self {
            base: Some(Arc::new(base)),
            ..Self::new(Fractions::new(ring))
        }
    }

    fn base(&self) -> &Base {
        self.base
            .as_ref()
            .expect("only fractions hand work to their base")
    }
}

impl Ring for Erased {
    type Elem = Boxed;

    fn zero(&self) -> Boxed {
        self.zero.clone()
    }

    fn one(&self) -> Boxed {
        self.one.clone()
    }

    fn is_zero(&self, a: &Boxed) -> bool {
        self.methods.is_zero(a)
    }

    fn is_one(&self, a: &Boxed) -> bool {
        self.methods.is_one(a)
    }

    fn equal(&self, a: &Boxed, b: &Boxed) -> bool {
        self.methods.equal(a, b)
    }

    fn integer(&self, n: Integer) -> Boxed {
        if n.is_zero() {
            self.zero()
        } else {
            self.methods.integer(n)
        }
    }

    fn add(&self, a: &Boxed, b: &Boxed) -> Boxed {
        self.methods.add(a, b)
    }

    fn sub(&self, a: &Boxed, b: &Boxed) -> Boxed {
        self.methods.sub(a, b)
    }

    fn neg(&self, a: &Boxed) -> Boxed {
        self.methods.neg(a)
    }

    fn mul(&self, a: &Boxed, b: &Boxed) -> Boxed {
        self.methods.mul(a, b)
    }

    fn dot(&self, pairs: &[(&Boxed, &Boxed)]) -> Boxed {
        self.methods.dot(pairs)
    }

    fn conjugate(&self, a: &Boxed) -> Boxed {
        self.methods.conjugate(a)
    }

    fn write(&self, a: &Boxed, out: &mut String) {
        self.methods.write(a, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Erased> for BuiltIn {
    fn weight(self, ring: &Erased, a: &Boxed) -> usize {
        ring.methods.weight(a)
    }

    fn convolve(self, ring: &Erased, a: &[Boxed], b: &[Boxed]) -> Option<Vec<Boxed>> {
        Some(ring.methods.convolve(a, b))
    }

    fn divide_all(
        self,
        ring: &Erased,
        values: &mut [Boxed],
        b: &Boxed,
        witnesses: &[usize],
    ) -> Option<bool> {
        Some(ring.methods.divide_all(values, b, witnesses))
    }

    fn structure(self, ring: &Erased) -> Option<Structure> {
        ring.methods.structure()
    }

    fn terms(self, ring: &Erased, a: &Boxed, out: &mut Vec<Term>) -> Option<()> {
        ring.methods.terms(a, out)
    }

    fn plain_terms(self, ring: &Erased, a: &Boxed, out: &mut PlainTerms) -> Option<()> {
        ring.methods.plain_terms(a, out)
    }

    fn of_plain_terms(
        self,
        ring: &Erased,
        exponents: &[u64],
        coefficients: &mut [Integer],
    ) -> Option<Boxed> {
        ring.methods.of_plain_terms(exponents, coefficients)
    }

    fn quotient_terms(self, ring: &Erased, a: &Boxed) -> Option<[Vec<Term>; 2]> {
        ring.methods.quotient_terms(a)
    }

    fn assemble(self, ring: &Erased, terms: &mut [Term], skip: usize) -> Option<Boxed> {
        ring.methods.assemble(terms, skip)
    }

    fn reach(
        self,
        ring: &Erased,
        goal: Goal,
        a: &Joined<'_, Boxed>,
        settings: &Settings,
    ) -> Result<Option<Reached<Boxed>>> {
        ring.methods.reach(goal, a, settings)
    }

    fn route<T: Route<Erased>>(self, ring: &Erased, work: T) -> T::Output {
        if ring.base.is_some() {
            work.in_base(ring)
        } else {
            work.here(ring)
        }
    }
}

impl Domain for Erased {
    fn divide(&self, a: &Boxed, b: &Boxed) -> Option<Boxed> {
        self.methods.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a Boxed) -> impl Fn(&Boxed) -> Option<Boxed> + Sync + 'a {
        self.methods.divider(b)
    }
}

impl GcdDomain for Erased {
    fn gcd(&self, a: &Boxed, b: &Boxed) -> Boxed {
        self.methods.gcd(a, b)
    }

    fn unit_part(&self, a: &Boxed) -> Boxed {
        self.methods.unit_part(a)
    }
}

impl Euclidean for Erased {
    fn div_rem(&self, a: &Boxed, b: &Boxed) -> Option<(Boxed, Boxed)> {
        let division = self
            .division
            .as_ref()
            .expect("the ring was made as a Euclidean one");
        division(a, b)
    }
}

impl Field for Erased {}

impl Quotients for Erased {
    type Base = Self;

    fn base_ring(&self) -> &Self {
        &self.base().ring
    }

    fn embed(&self, a: Boxed) -> Boxed {
        (self.base().embed)(a)
    }

    fn numerator(&self, a: &Boxed) -> Boxed {
        (self.base().numerator)(a)
    }

    fn denominator(&self, a: &Boxed) -> Option<Boxed> {
        (self.base().denominator)(a)
    }
}
