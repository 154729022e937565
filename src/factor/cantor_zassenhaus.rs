//! Squarefree monic polynomials over a finite field: first by the degrees of their factors, with the baby and giant
//! steps of Kaltofen and Shoup (1998), and then by Cantor and Zassenhaus (1981).

use super::division::Monic;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::{Shifted, exact};
use crate::ring::finite::sampling::Finite;
use crate::ring::internals::Internals;
use crate::ring::word_field::WordField;
use crate::ring::{GcdDomain, Polynomial, Polynomials, Ring};

pub(super) type Residues = Polynomial<u64>;
pub(super) type FiniteRing = Polynomials<WordField>;

/// `a ↦ a(h)` modulo a polynomial (Brent and Kung 1978).
struct Composition<'a, F: Finite> {
    modulus: &'a Monic<'a, F>,
    /// `1, h, h², …`
    powers: Vec<Polynomial<F::Elem>>,
}

impl<'a, F: Finite> Composition<'a, F> {
    fn new(modulus: &'a Monic<'a, F>, h: &Polynomial<F::Elem>, uses: usize) -> Self {
        const MOST_POWERS: usize = 256;
        let count = (modulus.degree() * uses)
            .isqrt()
            .min(modulus.degree())
            .clamp(1, MOST_POWERS);
        let mut powers = vec![modulus.ring.one()];
        for k in 0..count {
            powers.push(modulus.mul(&powers[k], h));
        }
        Self { modulus, powers }
    }

    fn of(&self, a: &Polynomial<F::Elem>) -> Polynomial<F::Elem> {
        let ring = self.modulus.ring;
        let field = ring.coefficient_ring();
        let step = self.powers.len() - 1;
        let mut value = ring.zero();
        for block in a.0.chunks(step).rev() {
            let mut sum = self.modulus.mul(&value, &self.powers[step]).0;
            sum.resize(self.modulus.degree(), field.zero());
            let mut terms = Vec::new();
            for (c, power) in block.iter().zip(&self.powers) {
                terms.push(Shifted {
                    factor: field.neg(c),
                    offset: 0,
                    values: &power.0,
                });
            }
            field.subtract_combination(&mut sum, &terms);
            value = ring.polynomial(sum);
        }
        value
    }
}

/// A polynomial as products of irreducible factors of equal degrees.
pub(super) struct ByDegree<'a, F: Finite> {
    ring: &'a Polynomials<F>,
    /// `x^q` modulo the polynomial, for the size q of the field.
    frobenius: Polynomial<F::Elem>,
    /// A degree, and the product.
    groups: Vec<(usize, Polynomial<F::Elem>)>,
}

impl<'a, F: Finite> ByDegree<'a, F> {
    /// A factor of degree d divides `x^(q^a) − x^(q^b)` exactly if d divides `a − b`.
    pub fn new(
        ring: &'a Polynomials<F>,
        f: &Polynomial<F::Elem>,
        settings: &Settings,
    ) -> Result<Self> {
        let degree = f.0.len() - 1;
        let modulus = Monic::new(ring, f, degree);
        let x = modulus.remainder(&ring.monomial(ring.coefficient_ring().one(), 1));
        let frobenius = modulus.pow(&x, &ring.coefficient_ring().order());

        let stride = (degree / 2).isqrt().max(1);
        let baby_step = Composition::new(&modulus, &frobenius, stride);
        let mut babies = vec![x];
        let mut giant = frobenius.clone();
        while babies.len() < stride {
            settings.check_cancelled()?;
            let next = baby_step.of(&giant);
            babies.push(std::mem::replace(&mut giant, next));
        }
        let giant_step = Composition::new(&modulus, &giant, stride / 2);

        let mut groups = Vec::new();
        let mut rest = f.clone();
        let mut done = 0;
        while 2 * (done + 1) < rest.0.len() {
            settings.report("degrees of factors", 2 * done, degree)?;
            if done > 0 {
                giant = giant_step.of(&giant);
            }
            let differences: Vec<Polynomial<F::Elem>> = babies
                .iter()
                .rev()
                .map(|baby| ring.sub(&giant, baby))
                .collect();
            let all = differences
                .iter()
                .fold(ring.one(), |product, factor| modulus.mul(&product, factor));
            let mut found = ring.gcd(&all, &rest);
            rest = exact(ring, &rest, &found);
            for difference in &differences {
                done += 1;
                if ring.is_one(&found) {
                    continue;
                }
                let product = ring.gcd(difference, &found);
                if !ring.is_one(&product) {
                    found = exact(ring, &found, &product);
                    groups.push((done, product));
                }
            }
        }
        if !ring.is_one(&rest) {
            groups.push((rest.0.len() - 1, rest));
        }
        Ok(Self {
            ring,
            frobenius,
            groups,
        })
    }

    /// Of the irreducible factors.
    pub fn count(&self) -> usize {
        self.groups
            .iter()
            .map(|(degree, product)| (product.0.len() - 1) / degree)
            .sum()
    }

    pub fn into_factors(self, settings: &Settings) -> Result<Vec<Polynomial<F::Elem>>> {
        let ring = self.ring;
        let mut random = Sequence(1);
        let mut factors = Vec::new();
        let mut waiting: Vec<_> = self
            .groups
            .into_iter()
            .map(|(degree, product)| (degree, product, self.frobenius.clone()))
            .collect();
        while let Some((degree, product, frobenius)) = waiting.pop() {
            if product.0.len() == degree + 1 {
                factors.push(product);
                continue;
            }
            settings.check_cancelled()?;
            let modulus = Monic::new(ring, &product, product.0.len());
            let frobenius = modulus.remainder(&frobenius);
            let half = ring.gcd(
                &zero_on_half(&modulus, &frobenius, degree, &mut random),
                &product,
            );
            for part in [exact(ring, &product, &half), half] {
                if !ring.is_one(&part) {
                    waiting.push((degree, part, frobenius.clone()));
                }
            }
        }
        Ok(factors)
    }
}

/// A polynomial that each factor divides with probability about 1/2. The trace of a random one is a constant modulo each.
fn zero_on_half<F: Finite>(
    modulus: &Monic<'_, F>,
    frobenius: &Polynomial<F::Elem>,
    degree: usize,
    random: &mut Sequence,
) -> Polynomial<F::Elem> {
    let ring = modulus.ring;
    let field = ring.coefficient_ring();
    let a = ring.polynomial(
        (0..modulus.degree())
            .map(|_| field.random_element(random))
            .collect(),
    );
    let conjugate = Composition::new(modulus, frobenius, degree - 1);
    let mut trace = a.clone();
    for _ in 1..degree {
        trace = ring.add(&conjugate.of(&trace), &a);
    }
    let order = field.order();
    if order.bit(0) {
        return ring.sub(&modulus.pow(&trace, &order.shr(1)), &ring.one());
    }
    let mut absolute = trace.clone();
    for _ in 2..order.bits() {
        absolute = ring.add(&modulus.mul(&absolute, &absolute), &trace);
    }
    absolute
}

pub(super) fn is_squarefree<F: Finite>(ring: &Polynomials<F>, f: &Polynomial<F::Elem>) -> bool {
    ring.is_one(&ring.gcd(f, &ring.derivative(f)))
}
