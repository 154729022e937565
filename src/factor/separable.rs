//! From any polynomial to those that are primitive and squarefree in one variable, which each field splits its own way.

use std::collections::BTreeSet;

use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::{Domain, GcdDomain, Multivariate, Ring, SparsePolynomial, power};

pub(super) type Sparse<C> = SparsePolynomial<<C as Ring>::Elem>;

/// Irreducible polynomials in normal form, with their multiplicities.
pub(super) type Powers<C> = Vec<(Sparse<C>, i64)>;

/// The irreducible factors of a polynomial that no variable divides. In the variable whose number it gets, the polynomial
/// is primitive, coprime to its derivative, and not linear.
pub(super) type Splitter<'a, C> = &'a (dyn Fn(&Sparse<C>, usize) -> Result<Vec<Sparse<C>>> + Sync);

/// Divides by `factor` as often as can be, and says how often.
pub(super) fn remove<C: Domain>(
    ring: &Multivariate<C>,
    f: &mut Sparse<C>,
    factor: &Sparse<C>,
) -> i64 {
    let mut count = 0;
    while let Some(quotient) = ring.divide(f, factor) {
        *f = quotient;
        count += 1;
    }
    count
}

/// For a polynomial that is not 0, and that no variable divides. A factor may come more than once.
pub(super) fn factor<C: GcdDomain>(
    ring: &Multivariate<C>,
    f: Sparse<C>,
    split: Splitter<'_, C>,
    settings: &Settings,
) -> Result<Powers<C>> {
    let mut found = Vec::new();
    let mut waiting = vec![(f, 1)];
    while let Some((f, power)) = waiting.pop() {
        settings.check_cancelled()?;
        if ring.as_constant(&f).is_some() {
            continue;
        }
        let Some(main) = main_variable(ring, &f) else {
            let (root, p) = pth_root(ring, &f);
            waiting.push((root, power * p));
            continue;
        };
        let content = ring.content_in(&f, main);
        let primitive = exact(ring, &f, &content);
        waiting.push((content, power));

        // Modulo p this also holds the factors whose derivative is 0, and those whose multiplicity p divides.
        let mut repeated = if is_linear(&primitive, main) {
            ring.one()
        } else {
            ring.gcd(&primitive, &ring.derivative(&primitive, main))
        };
        let squarefree = exact(ring, &primitive, &repeated);
        let factors = if is_linear(&squarefree, main) {
            vec![squarefree]
        } else {
            split(&squarefree, main)?
        };
        for factor in factors {
            let factor = normal(ring, &factor);
            let multiplicity = 1 + remove(ring, &mut repeated, &factor);
            found.push((factor, power * multiplicity));
        }
        waiting.push((repeated, power));
    }
    Ok(found)
}

fn is_linear<E>(f: &SparsePolynomial<E>, variable: usize) -> bool {
    f.degrees()[variable].1 == 1
}

/// The variable of least degree among those in which the derivative is not 0.
fn main_variable<C: Ring>(ring: &Multivariate<C>, f: &Sparse<C>) -> Option<usize> {
    let degrees = f.degrees();
    let mut variables: Vec<usize> = (0..degrees.len()).filter(|&v| degrees[v].1 > 0).collect();
    variables.order_by_key(|&v| degrees[v].1);
    let is_separable = |&v: &usize| {
        let top = ring.coefficient_ring().integer(degrees[v].1.into());
        !ring.coefficient_ring().is_zero(&top) || !ring.is_zero(&ring.derivative(f, v))
    };
    variables.into_iter().find(is_separable)
}

/// Of a polynomial over a finite field whose derivatives are all 0; and p.
fn pth_root<C: Ring>(ring: &Multivariate<C>, f: &Sparse<C>) -> (Sparse<C>, i64) {
    let field = ring.structure().unwrap_or_default().coefficients;
    let p = field.characteristic().to_i64().filter(|&p| p > 0);
    let p = p.expect("in characteristic 0 only constants have no derivative") as u64;
    let exponents: Vec<u64> = f
        .terms()
        .flat_map(|(exponents, _)| exponents)
        .map(|exponent| exponent / p)
        .collect();
    // In GF(pᵏ), taking the p-th power k times changes nothing.
    let mut roots = f.coefficients().to_vec();
    for _ in 1..field.degree(&BTreeSet::new()) as usize {
        for c in &mut roots {
            *c = power(ring.coefficient_ring(), c, p);
        }
    }
    (ring.collect(&exponents, roots), p as i64)
}
