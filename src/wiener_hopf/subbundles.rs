//! Exact proofs that the span of the inner factor has many vectors of low degree, which is what makes indices unstable.
//!
//! That span is the module of the polynomial vectors v for which `N⁻¹·v` has no pole inside the circle. Take a module W
//! over K whose vectors pass at the irreducible factors of det N that lie inside as a whole. A zero of another factor f
//! puts some number of linear conditions on W. It is the same for all zeros of f, since they are conjugate, and so it can
//! be found over K. The vectors of W up to a monomial, less these conditions for each zero inside, bound the dimension
//! from below.
//!
//! Any W gives a true bound. Good ones are sought among the spans of the first rows of Popov bases for which some powers of
//! the f count as inside with all their zeros. If the zeros are simple, and no other choice of as many from each f leaves
//! fewer vectors, one of these is sharp (Rado 1942).

use super::circle::Parted;
use super::krylov::Claim;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::{popov, popov_kernel};
use crate::linear::mul;
use crate::matrix::{Matrix, sorted};
use crate::ring::matrices::{diagonal, equal};
use crate::ring::transfer::Poly;
use crate::ring::{Field, Polynomials, Ring, power};

/// Up to so many choices of powers, all are tried.
const FEW_CHOICES: usize = 128;

/// A Popov basis as rows, by rising leading monomials. Its coordinates are reversed, since the normal form has its pivots
/// at the top.
struct Basis<K: Ring> {
    rows: Matrix<Poly<K>>,
    /// A degree and a column.
    leads: Vec<(usize, usize)>,
}

impl<K: Ring> Basis<K> {
    fn first_rows(&self, count: usize) -> Matrix<Poly<K>> {
        self.rows.select_rows(&(0..count).collect::<Vec<_>>())
    }

    fn degree(&self) -> usize {
        self.leads.iter().map(|lead| lead.0).sum()
    }
}

/// A module W.
struct Subbundle<K: Ring> {
    basis: Basis<K>,
    /// At least as many as all zeros inside put on it.
    conditions: usize,
}

impl<K: Ring> Subbundle<K> {
    fn proves(&self, claim: Claim) -> bool {
        let last = self.basis.rows.cols() - 1 - claim.row;
        let multiples = |&(degree, column): &(usize, usize)| {
            (claim.degree + usize::from(column <= last)).saturating_sub(degree)
        };
        self.basis.leads.iter().map(multiples).sum::<usize>() >= claim.dimension + self.conditions
    }
}

pub(super) struct Prover<'a, K: Field> {
    ring: &'a Polynomials<K>,
    /// The columns of N.
    generators: Matrix<Poly<K>>,
    zeros: &'a Parted<K>,
    settings: Settings,
    /// Of the vectors that pass at the factors that lie inside as a whole.
    whole: Basis<K>,
    /// The same for each mixed factor alone, once the search has begun.
    local: Vec<Basis<K>>,
    /// The powers of the mixed factors that are still to be tried.
    untried: Vec<Vec<usize>>,
    found: Vec<Subbundle<K>>,
}

impl<'a, K: Field> Prover<'a, K> {
    pub fn new(
        ring: &'a Polynomials<K>,
        n: &Matrix<Poly<K>>,
        zeros: &'a Parted<K>,
        settings: &Settings,
    ) -> Result<Self> {
        let size = n.rows();
        let mut prover = Self {
            ring,
            generators: Matrix::from_fn(size, size, |i, j| n[(size - 1 - j, i)].clone()),
            zeros,
            settings: settings.inner(),
            whole: Basis {
                rows: n.select_rows(&[]),
                leads: Vec::new(),
            },
            local: Vec::new(),
            untried: Vec::new(),
            found: Vec::new(),
        };
        prover.whole = prover.passing(zeros.inside.clone())?;
        Ok(prover)
    }

    /// The Popov basis for the factors that lie inside as a whole, as columns with their pivots on the diagonal.
    pub fn exact_part(&self) -> Matrix<Poly<K>> {
        let Basis { rows, leads } = &self.whole;
        let size = leads.len();
        let order = sorted(0..size, &|&k| -(leads[k].1 as i64));
        Matrix::from_fn(size, size, |i, j| rows[(order[j], size - 1 - i)].clone())
    }

    /// Whether the dimension is shown to be at least as claimed.
    pub fn proves(&mut self, claim: Claim) -> Result<bool> {
        if self.local.is_empty() {
            self.begin()?;
        }
        while !self.found.iter().any(|subbundle| subbundle.proves(claim)) {
            let Some(powers) = self.untried.pop() else {
                return Ok(false);
            };
            let mut divisor = self.zeros.inside.clone();
            for (factor, exponent) in self.zeros.mixed.iter().zip(powers) {
                divisor = self.ring.mul(
                    &divisor,
                    &power(self.ring, &factor.polynomial, exponent as u64),
                );
            }
            let basis = self.passing(divisor)?;
            for count in 1..basis.leads.len() {
                let saturated = self.saturated(&basis.first_rows(count))?;
                self.consider(&saturated)?;
            }
        }
        Ok(true)
    }

    fn begin(&mut self) -> Result<()> {
        // Powers past that in the denominator of N⁻¹ change nothing.
        let mut highest = Vec::new();
        for factor in &self.zeros.mixed {
            let all_conditions = factor.multiplicity * (factor.polynomial.0.len() - 1);
            for exponent in 1..=factor.multiplicity {
                let basis = self.passing(power(self.ring, &factor.polynomial, exponent as u64))?;
                if basis.degree() == all_conditions {
                    self.local.push(basis);
                    highest.push(exponent);
                    break;
                }
            }
        }
        assert_eq!(
            self.local.len(),
            self.zeros.mixed.len(),
            "the whole multiplicity is enough"
        );
        self.untried = choices(&highest);
        self.consider(&self.whole.rows.clone())
    }

    /// Generators of all the vectors of the whole module that lie in the span of these rows over the fractions.
    fn saturated(&self, rows: &Matrix<Poly<K>>) -> Result<Matrix<Poly<K>>> {
        let Self {
            ring,
            settings,
            whole,
            ..
        } = self;
        let equations = popov_kernel(ring, rows, settings)?;
        let on_whole = mul(*ring, &whole.rows, &equations, settings)?;
        let combinations = popov_kernel(ring, &on_whole.transpose(), settings)?;
        mul(*ring, &combinations.transpose(), &whole.rows, settings)
    }

    fn consider(&mut self, generators: &Matrix<Poly<K>>) -> Result<()> {
        let basis = self.reduced(generators)?;
        if self
            .found
            .iter()
            .any(|known| equal(self.ring, &known.basis.rows, &basis.rows))
        {
            return Ok(());
        }
        let mut conditions = 0;
        for (factor, passing) in self.zeros.mixed.iter().zip(&self.local) {
            let at_all_zeros =
                passing.degree() - self.reduced(&passing.rows.above(&basis.rows))?.degree();
            conditions += if factor.is_irreducible {
                factor.inside * at_all_zeros / (factor.polynomial.0.len() - 1)
            } else {
                at_all_zeros.min(factor.inside * factor.multiplicity)
            };
        }
        self.found.push(Subbundle { basis, conditions });
        Ok(())
    }

    /// The span of N and `divisor·I`: the vectors that pass at the zeros of the divisor, to their orders.
    fn passing(&self, divisor: Poly<K>) -> Result<Basis<K>> {
        let scalar = diagonal(
            self.ring,
            self.generators.shape(),
            &vec![divisor; self.generators.rows()],
        );
        self.reduced(&self.generators.above(&scalar))
    }

    fn reduced(&self, rows: &Matrix<Poly<K>>) -> Result<Basis<K>> {
        let form = popov(self.ring, rows, &[], false, &self.settings)?.form;
        let mut leads = Vec::new();
        for i in 0..form.rows() {
            let monomials = (0..form.cols()).filter_map(|j| Some((form[(i, j)].degree()?, j)));
            leads.extend(monomials.max().map(|lead| (lead, i)));
        }
        leads.sort_unstable();
        let (leads, order): (Vec<_>, Vec<_>) = leads.into_iter().unzip();
        Ok(Basis {
            rows: form.select_rows(&order),
            leads,
        })
    }
}

/// Lists of exponents up to the highest. Of many: none, all, each alone, and all but each.
fn choices(highest: &[usize]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new()];
    for &most in highest {
        let longer = |start: &Vec<usize>| {
            (0..=most)
                .map(|exponent| [start, &[exponent][..]].concat())
                .collect::<Vec<_>>()
        };
        all = all.iter().flat_map(longer).take(FEW_CHOICES + 1).collect();
    }
    if all.len() <= FEW_CHOICES {
        return all;
    }
    let those = |is_in: &dyn Fn(usize) -> bool| {
        (0..highest.len())
            .map(|k| if is_in(k) { highest[k] } else { 0 })
            .collect()
    };
    let mut some = Vec::new();
    for one in 0..highest.len() {
        some.push(those(&|k| k != one));
        some.push(those(&|k| k == one));
    }
    some.extend([those(&|_| false), those(&|_| true)]);
    some
}
