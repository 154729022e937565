//! The field of fractions of a domain with gcds; above all, Q.

use std::sync::Mutex;

use super::dense::{self, convolve, exact, lcm};
use super::internals::Internals;
use super::matrices::{is_heavy, typical_weight, update_all};
use super::terms::{PlainTerms, Powers, Structure, Term, is_sum, terms_of, write_terms};
use super::traits::{BuiltIn, FastPaths, Relations, field};
use super::{Domain, GcdDomain, Integers, Quotients, Ring, Route, inverse, text};
use crate::base::integer::Integer;
use crate::base::parallel::{self, lock};

/// The fractions of the ring `B`, kept in lowest terms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Fractions<B> {
    base: B,
}

/// An element of [`Fractions`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction<E> {
    pub(crate) numerator: E,
    /// In normal form, and never 1.
    pub(crate) denominator: Option<E>,
}

/// The field Q; its value is [`QQ`].
pub type Rationals = Fractions<Integers>;

/// The rational numbers.
pub const QQ: Rationals = Fractions::new(Integers);

/// A rational number.
pub type Rational = Fraction<Integer>;

impl<E> Fraction<E> {
    /// The numerator.
    pub fn numerator(&self) -> &E {
        &self.numerator
    }

    /// The denominator, unless it is 1.
    pub fn denominator(&self) -> Option<&E> {
        self.denominator.as_ref()
    }
}

impl Rational {
    /// Of the absolute value.
    pub(crate) fn log2(&self) -> f64 {
        self.numerator.log2() - self.denominator().map_or(0.0, Integer::log2)
    }
}

impl<E> From<E> for Fraction<E> {
    #[inline]
    fn from(numerator: E) -> Self {
        Self {
            numerator,
            denominator: None,
        }
    }
}

impl std::fmt::Display for Rational {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&text(&QQ, self))
    }
}

impl<B> Fractions<B> {
    /// The fractions of `base`.
    pub const fn new(base: B) -> Self {
        Self { base }
    }

    /// The ring of numerators and denominators.
    pub fn base(&self) -> &B {
        &self.base
    }
}

impl<B: GcdDomain> Fractions<B> {
    /// `numerator/denominator` in lowest terms, or `None` if the denominator is 0.
    pub fn fraction(
        &self,
        numerator: &B::Elem,
        denominator: &B::Elem,
    ) -> Option<Fraction<B::Elem>> {
        let base = &self.base;
        if base.is_zero(denominator) {
            return None;
        }
        let (numerator, denominator) = match self
            .relations()
            .and_then(|own| own.rationaliser(denominator))
        {
            Some(factor) => self.cancel(
                &base.mul(numerator, &factor),
                Some(&base.mul(denominator, &factor)),
            ),
            None => self.cancel(numerator, Some(denominator)),
        };
        Some(self.coprime(numerator, denominator))
    }

    #[inline]
    fn relations(&self) -> Option<&dyn Relations<B::Elem>> {
        B::fast_paths().relations(&self.base)
    }

    /// A product of roots has factors that neither of them shows.
    #[inline]
    fn has_roots(&self) -> bool {
        self.relations().is_some_and(|own| own.has_roots())
    }

    fn denominator_of(&self, a: &Fraction<B::Elem>) -> B::Elem {
        a.denominator.clone().unwrap_or_else(|| self.base.one())
    }

    fn cancel(&self, a: &B::Elem, b: Option<&B::Elem>) -> (B::Elem, B::Elem) {
        let Some(b) = b.filter(|b| !self.base.is_one(b)) else {
            return (a.clone(), self.base.one());
        };
        let common = self.base.gcd(a, b);
        (exact(&self.base, a, &common), exact(&self.base, b, &common))
    }

    fn coprime(&self, mut numerator: B::Elem, mut denominator: B::Elem) -> Fraction<B::Elem> {
        let base = &self.base;
        let unit = self.base.unit_part(&denominator);
        if !base.is_one(&unit) {
            let scale = inverse(base, &unit);
            numerator = base.mul(&numerator, &scale);
            denominator = base.mul(&denominator, &scale);
        }
        let denominator =
            (!base.is_one(&denominator) && !base.is_zero(&numerator)).then_some(denominator);
        Fraction {
            numerator,
            denominator,
        }
    }

    fn reciprocal(&self, a: &Fraction<B::Elem>) -> Option<Fraction<B::Elem>> {
        if self.has_roots() {
            return self.fraction(&self.denominator_of(a), &a.numerator);
        }
        (!self.is_zero(a)).then(|| self.coprime(self.denominator_of(a), a.numerator.clone()))
    }

    /// As [`FastPaths::divide_all`].
    fn cancel_all(
        &self,
        values: &mut [Fraction<B::Elem>],
        b: &Fraction<B::Elem>,
        witnesses: &[usize],
    ) -> Option<()> {
        let base = &self.base;
        let reciprocal = self.reciprocal(b)?;
        if self.is_one(b) {
            return Some(());
        }
        if self.has_roots()
            || b.denominator.is_some()
            || values.iter().any(|value| value.denominator.is_some())
        {
            return update_all(self, values, &|value| Some(self.mul(value, &reciprocal)));
        }

        // Now `1/b = unit/denominator`, with the denominator in normal form.
        let unit = &reciprocal.numerator;
        let denominator = reciprocal.denominator.clone().unwrap_or_else(|| base.one());
        let shared = self.shared_with(&denominator, values, witnesses);
        let is_coprime = base.is_one(&shared);
        // Few gcds are distinct, so each keeps what it leaves of the denominator.
        let known = Mutex::new(Vec::<[B::Elem; 2]>::new());
        let denominator_without = |common: &B::Elem| {
            const KEPT: usize = 32;
            if let Some([_, rest]) = lock(&known)
                .iter()
                .find(|pair| base.equal(&pair[0], common))
            {
                return rest.clone();
            }
            let rest = exact(base, &denominator, common);
            let mut known = lock(&known);
            if known.len() < KEPT {
                known.push([common.clone(), rest.clone()]);
            }
            rest
        };
        let is_long = is_heavy(1, base.weight(&denominator));
        let wide = is_heavy(values.len(), typical_weight(self, values));
        parallel::chunks(values, 1, wide, &|_, value| {
            let value = &mut value[0];
            if base.is_zero(&value.numerator) {
                return;
            }
            if !base.is_one(unit) {
                value.numerator = base.mul(&value.numerator, unit);
            }
            let common = if is_coprime {
                base.one()
            } else {
                base.gcd(&value.numerator, &shared)
            };
            if base.is_one(&common) {
                return value.denominator.clone_from(&reciprocal.denominator);
            }
            let rest = if is_long {
                denominator_without(&common)
            } else {
                exact(base, &denominator, &common)
            };
            *value = self.coprime(exact(base, &value.numerator, &common), rest);
        });
        Some(())
    }

    /// A divisor of `b` that has the same gcd with each nonzero value as `b` has.
    fn shared_with(
        &self,
        b: &B::Elem,
        values: &[Fraction<B::Elem>],
        witnesses: &[usize],
    ) -> B::Elem {
        let base = &self.base;
        let split = |b: &B::Elem, value: &B::Elem| self.with_all_powers(b, base.gcd(b, value));
        if witnesses.is_empty() {
            let nonzero = values
                .iter()
                .map(Fraction::numerator)
                .filter(|value| !base.is_zero(value));
            return base.shared_part(b, &nonzero.collect::<Vec<_>>(), &split);
        }
        let witnesses: Vec<&B::Elem> = witnesses.iter().map(|&at| &values[at].numerator).collect();
        let mut shared = base.shared_part(b, &witnesses, &split);
        if base.equal(&shared, b) {
            let wide = is_heavy(witnesses.len(), base.weight(b));
            let gcds = parallel::map(witnesses.len(), wide, &|k| base.gcd(witnesses[k], b));
            shared = gcds
                .iter()
                .fold(base.one(), |common, gcd| lcm(base, &common, gcd));
        }
        // The other values may hold higher powers of the same primes.
        let [shared, _] = self.with_all_powers(b, shared);
        shared
    }

    /// `b` as the powers of the primes that its `divisor` has, and the rest.
    fn with_all_powers(&self, b: &B::Elem, mut divisor: B::Elem) -> [B::Elem; 2] {
        let base = &self.base;
        let mut rest = exact(base, b, &divisor);
        while !base.is_one(&divisor) {
            let more = base.gcd(&rest, &divisor);
            if base.is_one(&more) {
                break;
            }
            rest = exact(base, &rest, &more);
            divisor = base.mul(&divisor, &more);
        }
        [divisor, rest]
    }

    /// The numerators over the least common denominator, and that denominator.
    pub(crate) fn clear(&self, values: &[Fraction<B::Elem>]) -> (Vec<B::Elem>, B::Elem) {
        super::matrices::clear_denominators(self, values.iter())
    }
}

impl<B: GcdDomain> Ring for Fractions<B> {
    type Elem = Fraction<B::Elem>;

    fn zero(&self) -> Self::Elem {
        self.base.zero().into()
    }

    fn one(&self) -> Self::Elem {
        self.base.one().into()
    }

    #[inline]
    fn is_zero(&self, a: &Self::Elem) -> bool {
        self.base.is_zero(&a.numerator)
    }

    /// Henrici's method: only the common part of the denominators can cancel.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let base = &self.base;
        match ((a, &a.denominator), (b, &b.denominator)) {
            ((_, None), (_, None)) => base.add(&a.numerator, &b.numerator).into(),
            ((whole, None), (part, Some(denominator)))
            | ((part, Some(denominator)), (whole, None)) => {
                let numerator = base.add(&part.numerator, &base.mul(&whole.numerator, denominator));
                Fraction {
                    numerator,
                    denominator: Some(denominator.clone()),
                }
            }
            ((_, Some(p)), (_, Some(q))) => {
                let shared = base.gcd(p, q);
                let p = exact(base, p, &shared);
                let q = exact(base, q, &shared);
                let (numerator, shared) = self.cancel(
                    &base.dot(&[(&a.numerator, &q), (&b.numerator, &p)]),
                    Some(&shared),
                );
                self.coprime(numerator, base.mul(&base.mul(&p, &q), &shared))
            }
        }
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        Fraction {
            numerator: self.base.neg(&a.numerator),
            denominator: a.denominator.clone(),
        }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if a.denominator.is_none() && b.denominator.is_none() || self.is_zero(a) || self.is_zero(b)
        {
            return self.base.mul(&a.numerator, &b.numerator).into();
        }
        if self.has_roots() {
            let below = self
                .base
                .mul(&self.denominator_of(a), &self.denominator_of(b));
            let (above, below) =
                self.cancel(&self.base.mul(&a.numerator, &b.numerator), Some(&below));
            return self.coprime(above, below);
        }
        let first = self.cancel(&a.numerator, b.denominator());
        let second = self.cancel(&b.numerator, a.denominator());
        let times = |x, y| match (self.base.is_one(&x), self.base.is_one(&y)) {
            (true, _) => y,
            (_, true) => x,
            _ => self.base.mul(&x, &y),
        };
        self.coprime(times(first.0, second.0), times(first.1, second.1))
    }

    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        self.base.equal(&a.numerator, &b.numerator)
            && match (&a.denominator, &b.denominator) {
                (Some(p), Some(q)) => self.base.equal(p, q),
                (p, q) => p.is_none() && q.is_none(),
            }
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        a.denominator.is_none() && self.base.is_one(&a.numerator)
    }

    #[inline]
    fn integer(&self, n: Integer) -> Self::Elem {
        self.base.integer(n).into()
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        if let Some(relations) = self.relations() {
            let [above, below] =
                relations.conjugate_quotient([&a.numerator, &self.denominator_of(a)]);
            return self.coprime(above, below);
        }
        let numerator = self.base.conjugate(&a.numerator);
        match &a.denominator {
            Some(denominator) => self.coprime(numerator, self.base.conjugate(denominator)),
            None => numerator.into(),
        }
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        if let Some(relations) = self.relations() {
            return relations.write_quotient([&a.numerator, &self.denominator_of(a)], out);
        }
        let Some(denominator) = &a.denominator else {
            return self.base.write(&a.numerator, out);
        };
        if let Some(structure) = self
            .structure()
            .filter(|structure| !structure.variables.is_empty())
            && let Some(terms) = terms_of(self, a)
        {
            return write_terms(&terms, &structure, out);
        }
        let mut part = |value, separator, needs_brackets: fn(&str) -> bool| {
            out.push_str(separator);
            let start = out.len();
            self.base.write(value, out);
            if needs_brackets(&out[start..]) {
                out.insert(start, '(');
                out.push(')');
            }
        };
        part(&a.numerator, "", is_sum);
        part(denominator, "/", |text| {
            memchr::memchr3(b' ', b'*', b'/', text.as_bytes()).is_some()
        });
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl<B: GcdDomain> FastPaths<Fractions<B>> for BuiltIn {
    fn add_product(
        self,
        ring: &Fractions<B>,
        sum: &mut Fraction<B::Elem>,
        a: &Fraction<B::Elem>,
        b: &Fraction<B::Elem>,
    ) {
        match (&sum.denominator, &a.denominator, &b.denominator) {
            (None, None, None) => {
                ring.base
                    .add_product(&mut sum.numerator, &a.numerator, &b.numerator)
            }
            _ => *sum = ring.add(sum, &ring.mul(a, b)),
        }
    }

    fn weight(self, ring: &Fractions<B>, a: &Fraction<B::Elem>) -> usize {
        ring.base.weight(&a.numerator)
            + a.denominator
                .as_ref()
                .map_or(3, |denominator| 4 * ring.base.weight(denominator))
    }

    fn convolve(
        self,
        ring: &Fractions<B>,
        a: &[Fraction<B::Elem>],
        b: &[Fraction<B::Elem>],
    ) -> Option<Vec<Fraction<B::Elem>>> {
        if a.len().min(b.len()) == 1 {
            return Some(dense::schoolbook(ring, a, b));
        }
        let (a, p) = ring.clear(a);
        let (b, q) = ring.clear(b);
        let mut product: Vec<Fraction<B::Elem>> = convolve(&ring.base, &a, &b)
            .into_iter()
            .map(Fraction::from)
            .collect();
        ring.cancel_all(&mut product, &ring.base.mul(&p, &q).into(), &[]);
        Some(product)
    }

    fn structure(self, ring: &Fractions<B>) -> Option<Structure> {
        ring.base.structure()
    }

    fn with_structure(self, structure: &Structure) -> Option<Fractions<B>> {
        B::with_structure(structure).map(Fractions::new)
    }

    #[inline]
    fn small(self, ring: &Fractions<B>, a: &Fraction<B::Elem>) -> Option<i64> {
        if a.denominator.is_none() {
            ring.base.small(&a.numerator)
        } else {
            None
        }
    }

    fn terms(self, ring: &Fractions<B>, a: &Fraction<B::Elem>, out: &mut Vec<Term>) -> Option<()> {
        let Some(denominator) = &a.denominator else {
            return ring.base.terms(&a.numerator, out);
        };
        let [divisor]: [Term; 1] = terms_of(&ring.base, denominator)?.try_into().ok()?;
        let start = out.len();
        ring.base
            .terms(&a.numerator, out)
            .filter(|()| divisor.is_plain())?;
        let single = out.len() == start + 1;
        for term in &mut out[start..] {
            for (power, lower) in term.powers.iter_mut().zip(&divisor.powers) {
                *power -= lower;
            }
            if !divisor.denominator.is_one() {
                term.numerator *= &divisor.denominator;
            }
            if !divisor.numerator.is_one() {
                term.denominator *= &divisor.numerator;
            }
            if !single {
                term.reduce();
            }
        }
        Some(())
    }

    fn assemble(
        self,
        ring: &Fractions<B>,
        terms: &mut [Term],
        skip: usize,
    ) -> Option<Fraction<B::Elem>> {
        if terms.iter().all(|term| {
            term.denominator.is_one() && term.powers[skip..].iter().all(|&power| power >= 0)
        }) {
            return ring.base.assemble(terms, skip).map(Fraction::from);
        }
        let common = terms
            .iter()
            .filter(|term| !term.denominator.is_one())
            .fold(Integer::ONE, |common, term| {
                lcm(&Integers, &common, &term.denominator)
            });
        let deepest = |v: usize| {
            if v < skip {
                0
            } else {
                terms
                    .iter()
                    .fold(0, |deepest, term| (-term.powers[v]).max(deepest))
            }
        };
        let powers: Powers = (0..terms[0].powers.len()).map(deepest).collect();
        for term in terms.iter_mut() {
            if !common.is_one() {
                term.numerator *=
                    common.div_euclid(&std::mem::replace(&mut term.denominator, Integer::ONE));
            }
            for (power, raise) in term.powers.iter_mut().zip(&powers) {
                *power += raise;
            }
        }
        ring.fraction(
            &ring.base.assemble(terms, skip)?,
            &ring.base.assemble(
                &mut [Term {
                    powers,
                    ..Term::constant(common)
                }],
                skip,
            )?,
        )
    }

    fn divide_all(
        self,
        ring: &Fractions<B>,
        values: &mut [Fraction<B::Elem>],
        b: &Fraction<B::Elem>,
        witnesses: &[usize],
    ) -> Option<bool> {
        Some(ring.cancel_all(values, b, witnesses).is_some())
    }

    fn plain_terms(
        self,
        ring: &Fractions<B>,
        a: &Fraction<B::Elem>,
        out: &mut PlainTerms,
    ) -> Option<()> {
        if a.denominator.is_some() {
            return None;
        }
        ring.base.plain_terms(&a.numerator, out)
    }

    fn of_plain_terms(
        self,
        ring: &Fractions<B>,
        exponents: &[u64],
        coefficients: &mut [Integer],
    ) -> Option<Fraction<B::Elem>> {
        ring.base
            .of_plain_terms(exponents, coefficients)
            .map(Fraction::from)
    }

    fn route<T: Route<Fractions<B>>>(self, ring: &Fractions<B>, work: T) -> T::Output {
        work.in_base(ring)
    }

    fn contains(self, ring: &Fractions<B>, a: &Fraction<B::Elem>) -> bool {
        ring.base.contains(&a.numerator)
            && a.denominator().is_none_or(|part| ring.base.contains(part))
    }

    fn quotient_terms(self, ring: &Fractions<B>, a: &Fraction<B::Elem>) -> Option<[Vec<Term>; 2]> {
        Some([
            terms_of(&ring.base, &a.numerator)?,
            terms_of(&ring.base, a.denominator()?)?,
        ])
    }
}

impl<B: GcdDomain> Domain for Fractions<B> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        if a.denominator.is_none() && b.denominator.is_none() {
            return self.fraction(&a.numerator, &b.numerator);
        }
        Some(self.mul(a, &self.reciprocal(b)?))
    }
}

impl<B: GcdDomain> Quotients for Fractions<B> {
    type Base = B;

    fn base_ring(&self) -> &B {
        &self.base
    }

    fn embed(&self, a: B::Elem) -> Self::Elem {
        a.into()
    }

    fn numerator(&self, a: &Self::Elem) -> B::Elem {
        a.numerator.clone()
    }

    fn denominator(&self, a: &Self::Elem) -> Option<B::Elem> {
        a.denominator.clone()
    }
}

field!(<B> for Fractions<B> where B: GcdDomain);
