//! The irreducible factors of a characteristic polynomial: their order, their roots, and where they stay distinct.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::assumptions::in_real_terms;
use super::carrier::{Carrier, parts_of};
use super::factors::{Factors, leading_terms};
use super::univariate::{read_in, written_in};
use super::{AnyMatrix, Entry, Term};
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::forms::jordan::{Factor, Map, form};
use crate::matrix::Matrix;
use crate::numeric::ball::Precision;
use crate::numeric::decimals::zeros_as_decimals;
use crate::ring::dense::normal;
use crate::ring::internals::Internals;
use crate::ring::matrices::identity;
use crate::ring::surds::radicands::{past_the_limit, split_square};
use crate::ring::terms::{self, BasisElement, sum_of, terms_of};
use crate::ring::{Polynomial, Polynomials, QQ, Ring, text};

/// The field of a matrix, and the variable of its characteristic polynomial.
pub(super) struct Spectrum<'a, F> {
    pub field: &'a F,
    /// With these, the coefficients are generated.
    pub used: &'a BTreeSet<BasisElement>,
    pub variable: &'a str,
    /// Whether the matrix is, where it has functions and its factors are to stay so.
    pub is_real: bool,
    pub settings: &'a Settings,
}

type Determinant<'a, E> = &'a dyn Fn(&Matrix<E>) -> Result<E>;

impl<F: Carrier> Spectrum<'_, F> {
    fn ring(&self) -> Polynomials<F> {
        Polynomials::new(self.field.clone(), self.variable)
    }

    fn factors_of(&self, values: Vec<F::Elem>) -> Result<Factors> {
        Factors::of(
            &AnyMatrix::list(self.field, values),
            self.used,
            self.settings,
        )
    }

    /// Of a product of monic polynomials; by degree, and then by their coefficients from the top.
    pub fn factor(&self, product: &[Polynomial<F::Elem>]) -> Result<Vec<Factor<F>>> {
        let list = written_in(self.variable, self.field, product)?;
        let found = Factors::of(&list, self.used, self.settings)?.into_product();
        let irreducibles = read_in(self.variable, self.field, found.irreducibles())?;
        let mut factors: Vec<Factor<F>> = Vec::new();
        for &(position, exponent) in &found.powers()[(0, 0)] {
            // A factor in the parameters alone is a unit.
            if irreducibles[position].0.len() > 1 {
                factors.push(Factor {
                    polynomial: normal(&self.ring(), &irreducibles[position]),
                    multiplicity: exponent as usize,
                });
            }
        }
        let structure = self.field.structure().unwrap_or_default();
        if !structure.has_free_variables() && factors.iter().any(|factor| factor.degree() > 1) {
            return Err(Error::Unsupported(
                "with roots of polynomials, it cannot be decided whether the characteristic polynomial has further factors\nhint: `charpoly --factor` gives those that can be found".into(),
            ));
        }
        if self.is_real && !structure.functions.is_empty() {
            factors = self.joined_to_conjugates(factors);
        }
        factors.order_by(|f, g| {
            let from_the_top = f.polynomial.0.iter().zip(&g.polynomial.0).rev();
            let mut orders = from_the_top.map(|(a, b)| self.compare(a, b));
            f.degree().cmp(&g.degree()).then_with(|| {
                orders
                    .find(|order| order.is_ne())
                    .unwrap_or(Ordering::Equal)
            })
        });
        Ok(factors)
    }

    /// Real functions are made of exponentials with `I`, which the field of a real matrix lacks.
    fn joined_to_conjugates(&self, mut factors: Vec<Factor<F>>) -> Vec<Factor<F>> {
        let ring = self.ring();
        let mut joined = Vec::new();
        while let Some(mut factor) = factors.pop() {
            let conjugate = ring.conjugate(&factor.polynomial);
            if let Some(place) = factors
                .iter()
                .position(|other| ring.equal(&other.polynomial, &conjugate))
            {
                factors.swap_remove(place);
                factor.polynomial = ring.mul(&factor.polynomial, &conjugate);
            }
            joined.push(factor);
        }
        joined
    }

    /// Residues by their terms. Otherwise the leading coefficient of the difference decides, by its real and then its
    /// imaginary part.
    fn compare(&self, a: &F::Elem, b: &F::Elem) -> Ordering {
        let field = self.field;
        let coefficients = field.structure().unwrap_or_default().coefficients;
        if coefficients.is_finite() {
            let key = |c: &F::Elem| -> Vec<_> {
                parts_of(field, c)
                    .terms()
                    .map(|term| (term.powers.clone(), term.element, term.numerator.clone()))
                    .collect()
            };
            return key(a).cmp(&key(b));
        }
        let mut terms = leading_terms(&parts_of(field, &field.sub(a, b)).numerator);
        if terms.is_empty() {
            return Ordering::Equal;
        }
        // A tower that is not known to be real has no order, and the first coordinate decides.
        let mut basis = (1..=coefficients.degree(self.used) as i64).map(BasisElement);
        if coefficients.is_extension() && !basis.all(|element| coefficients.is_real(element)) {
            return terms[0].numerator.cmp(&Integer::ZERO);
        }
        if terms.iter().any(|term| coefficients.is_real(term.element)) {
            terms.retain(|term| coefficients.is_real(term.element));
        }
        let mut precision = Precision(64);
        loop {
            let ball = precision.enclose(&coefficients, &terms);
            if ball.excludes_zero() {
                return (ball.re + ball.im).cmp(&Integer::ZERO);
            }
            precision.0 *= 2;
        }
    }

    pub fn written(&self, factors: &[Factor<F>]) -> Result<AnyMatrix> {
        let polynomials: Vec<_> = factors
            .iter()
            .map(|factor| factor.polynomial.clone())
            .collect();
        written_in(self.variable, self.field, &polynomials)
    }

    /// The square roots that split the quadratic factors.
    pub fn splitting_roots(&self, factors: &[Factor<F>]) -> Result<BTreeSet<BasisElement>> {
        let field = self.field;
        let mut roots = BTreeSet::new();
        for factor in factors {
            let [c, b, _] = &factor.polynomial.0[..] else {
                continue;
            };
            let discriminant = field.sub(&field.mul(b, b), &field.mul(&field.integer(4.into()), c));
            let found = self.factors_of(vec![discriminant])?;
            let is_square = found.powers()[(0, 0)].iter().all(|power| power.1 % 2 == 0);
            let constant = found.constants().to_ring(&QQ).ok().filter(|_| is_square);
            let Some(constant) = constant.map(|constant| constant[(0, 0)].clone()) else {
                return Err(Error::Unsupported(format!(
                    "the roots of {} cannot be adjoined: only square roots of rational numbers can\nhint: without `split`, it gets a companion block",
                    abridged(&text(&self.ring(), &factor.polynomial))
                )));
            };
            let whole = constant.numerator() * constant.denominator().unwrap_or(&Integer::ONE);
            let (_, radicand) = split_square(&whole.abs()).ok_or_else(past_the_limit)?;
            roots.insert(BasisElement(if whole.is_negative() {
                -radicand
            } else {
                radicand
            }));
        }
        Ok(roots)
    }

    /// The roots of the factors as decimal fractions, for a field of numbers.
    pub fn eigenvalues(&self, factors: &[Factor<F>], digits: usize) -> Result<AnyMatrix> {
        let ring = self.ring();
        let coefficients = self.field.structure().unwrap_or_default().coefficients;
        let terms =
            |factor: &Factor<F>| terms_of(&ring, &factor.polynomial).ok_or_else(past_the_limit);
        let polynomials = factors.iter().map(terms).collect::<Result<_>>()?;
        let found = zeros_as_decimals(&coefficients, polynomials, digits, self.settings)?;

        let scale = Integer::from(10).pow(found.places);
        let term = |part: &Integer, radicand: i64| {
            let fraction = QQ
                .fraction(part, &scale)
                .expect("a power of 10 is not zero");
            (!part.is_zero()).then(|| Term::new(fraction, radicand, Vec::new()))
        };
        let mut entries = Vec::new();
        for [re, im] in &found.zeros {
            entries.push(Entry::new(
                term(re, 1).into_iter().chain(term(im, -1)).collect(),
                None,
            ));
        }
        AnyMatrix::from_entries(Matrix::from_vec(1, entries.len(), entries), &[], None)
    }

    /// The irreducible polynomials in the parameters where an entry has a pole, the transform is singular, or two
    /// eigenvalues meet.
    pub fn assumptions(
        &self,
        a: &Matrix<F::Elem>,
        factors: &[Factor<F>],
        transform: &Matrix<F::Elem>,
        det: Determinant<'_, F::Elem>,
    ) -> Result<AnyMatrix> {
        let field = self.field;
        let mut values = vec![det(transform)?];
        let coefficients = factors.iter().flat_map(|factor| &factor.polynomial.0);
        for entry in a
            .entries()
            .iter()
            .chain(transform.entries())
            .chain(coefficients)
        {
            values.extend(denominator(field, entry));
        }
        // The resultant of f and g is the determinant of g at the companion matrix of f.
        for (k, factor) in factors.iter().enumerate() {
            let degree = factor.degree();
            let companion = form(field, degree, std::slice::from_ref(factor), &[vec![1]]);
            let map = Map {
                field,
                a: &companion,
                settings: self.settings,
            };
            let derivative = self.ring().derivative(&factor.polynomial);
            for other in factors[k + 1..]
                .iter()
                .map(|later| &later.polynomial)
                .chain([&derivative])
            {
                values.push(det(&map.apply(other, &identity(field, degree))?)?);
            }
        }
        let factors = self
            .factors_of(values)?
            .irreducibles()
            .typed::<F>()
            .entries()
            .to_vec();
        Ok(AnyMatrix::list(field, in_real_terms(field, factors)))
    }
}

/// A polynomial that vanishes at the poles of `a`, those of negative powers too.
fn denominator<F: Carrier>(field: &F, a: &F::Elem) -> Option<F::Elem> {
    let parts = parts_of(field, a);
    let is_inverted = |variable: usize| parts.terms().any(|term| term.powers[variable] < 0);
    let powers = (0..field.variable_count())
        .map(|variable| is_inverted(variable).into())
        .collect();
    let monomial = terms::Term {
        powers,
        ..terms::Term::constant(Integer::ONE)
    };
    let monomial = sum_of(field, vec![monomial])?;
    match parts.denominator {
        Some(terms) => Some(field.mul(&monomial, &sum_of(field, terms)?)),
        None => Some(monomial),
    }
}
