//! Polynomials in the variables, the exponentials and the roots.

use std::sync::Arc;

use super::calls::{Calls, Root};
use super::shortest::{InSymbols, Speller, position_of};
use crate::base::integer::Integer;
use crate::ring::algebraic::{Number, Tower};
use crate::ring::constants::constants_of;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::fractions::Fractions;
use crate::ring::internals::Internals;
use crate::ring::multivariate::{Multivariate, SparsePolynomial};
use crate::ring::terms::{Functions, Parts, Structure, Term, sum_of, terms_of};
use crate::ring::traits::{BuiltIn, Domain, FastPaths, GcdDomain, Relations, Ring, power};

type Poly = SparsePolynomial<Boxed>;

/// The rational functions of some variables, and of exponential, circular and hyperbolic functions and square roots of
/// polynomials in them. A matrix that is read from text brings its own.
///
/// ```
/// use ringmat::{RingMatrix, ring::{FunctionField, Ring}};
///
/// let rotation: RingMatrix<FunctionField> = "[[cos(t), -sin(t)], [sin(t), cos(t)]]".parse()?;
/// assert!(rotation.ring().is_one(&rotation.det()?));
/// assert_eq!(rotation.inverse()?, rotation.transpose());
/// # Ok::<(), ringmat::Error>(())
/// ```
pub type FunctionField = Fractions<Elementary>;

/// What a [`FunctionField`] is the fractions of. With roots it has no true gcds: its own is the greatest common divisor
/// that has no root, which is all that a fraction with no root in its denominator needs.
#[derive(Clone)]
pub struct Elementary {
    free: Multivariate<Erased>,
    calls: Arc<Calls>,
    /// The position of each root's variable, and its square.
    squares: Arc<[(usize, Poly)]>,
}

impl Elementary {
    /// `None` for a structure without functions.
    pub(crate) fn of(structure: &Structure) -> Option<Self> {
        let calls: Arc<Calls> = structure.functions.shared()?;
        let free = Multivariate::new(constants_of(&structure.coefficients), &structure.variables);
        let square = |root: &Root| {
            (
                position_of(&structure.variables, &root.name),
                square_of(root, &free, structure),
            )
        };
        Some(Self {
            squares: calls.roots.iter().map(square).collect(),
            free,
            calls,
        })
    }

    fn speller(&self, prefers_products: bool) -> Speller<'_> {
        Speller::new(
            self.free.coefficient_ring(),
            &self.calls,
            self.free.variables(),
            prefers_products,
        )
    }

    /// What a vector of polynomials is multiplied by to be written plainly, and without `I` where that can be.
    pub(crate) fn tidying_factor(&self, vector: Vec<Vec<Term>>) -> Vec<Term> {
        self.speller(false).tidying_factor(vector)
    }

    pub(crate) fn in_symbols(&self, entries: Vec<Parts>) -> InSymbols {
        self.speller(true).in_symbols(entries)
    }

    /// Replaces the squares of the roots.
    fn reduced(&self, mut a: Poly) -> Poly {
        for (variable, square) in self.squares.iter() {
            if a.degrees()[*variable].1 < 2 {
                continue;
            }
            let mut factors = Vec::new();
            for (exponent, part) in self.free.split(&a, *variable) {
                let factor = power(&self.free, square, exponent / 2);
                factors.push((
                    if exponent % 2 == 1 {
                        self.free.mul(&factor, &self.root_at(*variable))
                    } else {
                        factor
                    },
                    part,
                ));
            }
            a = self.free.dot(
                &factors
                    .iter()
                    .map(|(factor, part)| (factor, part))
                    .collect::<Vec<_>>(),
            );
        }
        a
    }

    fn root_at(&self, variable: usize) -> Poly {
        let field = self.free.coefficient_ring();
        self.free
            .in_variable(variable, vec![field.zero(), field.one()])
    }

    /// The coefficients of the products of roots.
    fn components(&self, a: &Poly) -> Vec<Poly> {
        let mut components = vec![a.clone()];
        for (variable, _) in self.squares.iter() {
            components = components
                .iter()
                .flat_map(|part| self.free.split(part, *variable))
                .map(|(_, part)| part)
                .collect();
        }
        components
    }

    fn with_terms(&self, a: &Poly, change: impl Fn(&mut Vec<u64>, &Boxed) -> Boxed) -> Poly {
        let mut all_exponents = Vec::new();
        let mut coefficients = Vec::new();
        for (mut exponents, coefficient) in a.terms() {
            coefficients.push(change(&mut exponents, coefficient));
            all_exponents.append(&mut exponents);
        }
        self.free.collect(&all_exponents, coefficients)
    }
}

/// The radicand times the square of the root's monomial.
fn square_of(root: &Root, free: &Multivariate<Erased>, structure: &Structure) -> Poly {
    let mut terms = Vec::new();
    for mut term in root.radicand.to_terms(&structure.variables) {
        for (name, power) in &root.monomial {
            term.powers[position_of(&structure.variables, name)] += 2 * power;
        }
        let Some(tower) = structure.coefficients.get::<Tower>() else {
            terms.push(term);
            continue;
        };
        let value = tower
            .root(term.element.0)
            .expect("the tower holds the radicands");
        let value = tower.algebra.mul(
            &value,
            &Number::fraction(vec![term.numerator], term.denominator),
        );
        terms.extend(value.to_terms().into_iter().map(|own| Term {
            powers: term.powers.clone(),
            ..own
        }));
    }
    sum_of(free, terms).expect("the ring holds the radicands")
}

impl Relations<Poly> for Elementary {
    fn has_roots(&self) -> bool {
        !self.squares.is_empty()
    }

    /// Each root goes by a product with the conjugate in which it has the other sign.
    fn rationaliser(&self, b: &Poly) -> Option<Poly> {
        let field = self.free.coefficient_ring();
        let mut multiplier: Option<Poly> = None;
        let mut norm = b.clone();
        for &(variable, _) in self.squares.iter() {
            let conjugate = match norm.degrees()[variable] {
                (_, 0) => continue,
                (1, _) => self.root_at(variable),
                _ => self.with_terms(&norm, |exponents, c| {
                    if exponents[variable] == 1 {
                        field.neg(c)
                    } else {
                        c.clone()
                    }
                }),
            };
            norm = self.mul(&norm, &conjugate);
            multiplier = Some(
                multiplier.map_or_else(|| conjugate.clone(), |known| self.mul(&known, &conjugate)),
            );
        }
        multiplier
    }

    /// The conjugate of the exponential of an angle is its reciprocal.
    fn conjugate_quotient(&self, parts: [&Poly; 2]) -> [Poly; 2] {
        let degrees = parts.map(Poly::degrees);
        let angles: Vec<usize> = self.calls.families[0]
            .names
            .iter()
            .map(|name| position_of(self.free.variables(), name))
            .collect();
        parts.map(|part| {
            self.with_terms(part, |exponents, coefficient| {
                for &variable in &angles {
                    exponents[variable] =
                        degrees[0][variable].1.max(degrees[1][variable].1) - exponents[variable];
                }
                self.free.coefficient_ring().conjugate(coefficient)
            })
        })
    }

    fn write_quotient(&self, [numerator, denominator]: [&Poly; 2], out: &mut String) {
        let mut above = numerator.clone();
        let mut below = denominator.clone();
        // `1/sqrt(p)` is shorter than `sqrt(p)/p`.
        for (variable, square) in self.squares.iter().filter(|(_, square)| square.len() > 1) {
            let root = self.root_at(*variable);
            if let Some((top, bottom)) = self
                .free
                .divide(&above, &root)
                .zip(self.free.divide(&below, square))
            {
                above = top;
                below = self.free.mul(&bottom, &root);
            }
        }
        let parts = Parts {
            numerator: terms_of(self, &above).unwrap_or_default(),
            denominator: terms_of(self, &below),
        };
        self.speller(false).write(parts, out);
    }
}

impl std::fmt::Debug for Elementary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_tuple("Elementary")
            .field(&self.calls.names)
            .finish()
    }
}

impl PartialEq for Elementary {
    fn eq(&self, other: &Self) -> bool {
        self.structure() == other.structure()
    }
}

impl Ring for Elementary {
    type Elem = Poly;

    fn zero(&self) -> Poly {
        self.free.zero()
    }

    fn one(&self) -> Poly {
        self.free.one()
    }

    fn is_zero(&self, a: &Poly) -> bool {
        self.free.is_zero(a)
    }

    fn is_one(&self, a: &Poly) -> bool {
        self.free.is_one(a)
    }

    fn equal(&self, a: &Poly, b: &Poly) -> bool {
        self.free.equal(a, b)
    }

    fn add(&self, a: &Poly, b: &Poly) -> Poly {
        self.free.add(a, b)
    }

    fn neg(&self, a: &Poly) -> Poly {
        self.free.neg(a)
    }

    fn mul(&self, a: &Poly, b: &Poly) -> Poly {
        self.dot(&[(a, b)])
    }

    fn integer(&self, n: Integer) -> Poly {
        self.free.integer(n)
    }

    fn dot(&self, pairs: &[(&Poly, &Poly)]) -> Poly {
        self.reduced(self.free.dot(pairs))
    }

    fn write(&self, a: &Poly, out: &mut String) {
        self.write_quotient([a, &self.one()], out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Elementary> for BuiltIn {
    fn weight(self, ring: &Elementary, a: &Poly) -> usize {
        ring.free.weight(a)
    }

    fn structure(self, ring: &Elementary) -> Option<Structure> {
        Some(Structure {
            functions: Functions(Some(ring.calls.clone())),
            ..ring.free.structure()?
        })
    }

    fn with_structure(self, structure: &Structure) -> Option<Elementary> {
        Elementary::of(structure)
    }

    fn contains(self, ring: &Elementary, a: &Poly) -> bool {
        ring.free.contains(a)
    }

    fn terms(self, ring: &Elementary, a: &Poly, out: &mut Vec<Term>) -> Option<()> {
        ring.free.terms(a, out)
    }

    fn assemble(self, ring: &Elementary, terms: &mut [Term], skip: usize) -> Option<Poly> {
        ring.free.assemble(terms, skip).map(|sum| ring.reduced(sum))
    }

    fn relations(self, ring: &Elementary) -> Option<&dyn Relations<Poly>> {
        Some(ring)
    }
}

impl Domain for Elementary {
    fn divide(&self, a: &Poly, b: &Poly) -> Option<Poly> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a Poly) -> impl Fn(&Poly) -> Option<Poly> + Sync + 'a {
        let prepared = self
            .rationaliser(b)
            .map(|multiplier| (self.mul(b, &multiplier), multiplier));
        move |a| match &prepared {
            Some((norm, multiplier)) => self.free.divide(&self.mul(a, multiplier), norm),
            None => self.free.divide(a, b),
        }
    }
}

impl GcdDomain for Elementary {
    fn gcd(&self, a: &Poly, b: &Poly) -> Poly {
        if !self.has_roots() {
            return self.free.gcd(a, b);
        }
        self.free.content_of(
            [a, b]
                .into_iter()
                .flat_map(|part| self.components(part))
                .collect(),
        )
    }

    fn unit_part(&self, a: &Poly) -> Poly {
        self.free.unit_part(a)
    }
}
