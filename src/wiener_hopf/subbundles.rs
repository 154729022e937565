//! Exact proofs that the span of the inner factor has many vectors of low degree, which is what makes indices unstable.
//!
//! That span is the module of the polynomial vectors v for which `N⁻¹·v` has no pole inside the circle. Take a module W
//! over K whose vectors pass at the irreducible factors of det N that lie inside as a whole. A zero of another factor f
//! puts some number of linear conditions on W. It is the same for all zeros of f, since they are conjugate, and so it can
//! be found over K. The vectors of W up to a monomial, less these conditions for each zero inside, bound the dimension
//! from below.
//!
//! Any W gives a true bound. Good ones are sought among the first rows of the Popov bases for which some of the f count as
//! inside with all their zeros. If the zeros are simple, and no other choice of as many from each f leaves fewer vectors,
//! one of these is sharp (Rado 1942).

use std::collections::HashMap;

use super::circle::{Parted, Poly};
use super::krylov::Claim;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::popov;
use crate::matrix::{Matrix, sorted};
use crate::ring::matrices::diagonal;
use crate::ring::{Field, Polynomials, Ring, power};

/// Up to so many factors with zeros on both sides, all their subsets are tried.
const FEW_FACTORS: usize = 6;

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

pub(super) struct Prover<'a, K: Field> {
    ring: &'a Polynomials<K>,
    /// The columns of N.
    generators: Matrix<Poly<K>>,
    zeros: &'a Parted<K>,
    settings: Settings,
    /// By the divisor of det N that they are taken for: whether it has the part inside, and which mixed factors.
    bases: HashMap<(bool, Vec<usize>), Basis<K>>,
    verdicts: HashMap<Claim, bool>,
}

impl<'a, K: Field> Prover<'a, K> {
    pub fn new(
        ring: &'a Polynomials<K>,
        n: &Matrix<Poly<K>>,
        zeros: &'a Parted<K>,
        settings: &Settings,
    ) -> Self {
        let size = n.rows();
        Self {
            ring,
            generators: Matrix::from_fn(size, size, |i, j| n[(size - 1 - j, i)].clone()),
            zeros,
            settings: settings.inner(),
            bases: HashMap::new(),
            verdicts: HashMap::new(),
        }
    }

    /// The Popov basis for the factors that lie inside as a whole, as columns with their pivots on the diagonal.
    pub fn exact_part(&mut self) -> Result<Matrix<Poly<K>>> {
        let basis = self.basis_for(true, Vec::new())?;
        let size = basis.leads.len();
        let order = sorted(0..size, &|&k| -(basis.leads[k].1 as i64));
        Ok(Matrix::from_fn(size, size, |i, j| {
            basis.rows[(order[j], size - 1 - i)].clone()
        }))
    }

    /// Whether the dimension is shown to be at least as claimed.
    pub fn proves(&mut self, claim: Claim) -> Result<bool> {
        if !self.verdicts.contains_key(&claim) {
            let verdict = self.search(claim)?;
            self.verdicts.insert(claim, verdict);
        }
        Ok(self.verdicts[&claim])
    }

    fn search(&mut self, claim: Claim) -> Result<bool> {
        let last = (claim.degree, self.generators.rows() - 1 - claim.row);
        let mut best = self.generators.select_rows(&[]);
        let mut best_bound = 0;
        for subset in subsets(self.zeros.mixed.len()) {
            let basis = self.basis_for(true, subset)?;
            let reaching = basis.leads.iter().filter(|&&lead| lead <= last).count();
            let prefixes: Vec<_> = (1..=reaching)
                .rev()
                .map(|count| basis.first_rows(count))
                .collect();
            for prefix in prefixes {
                // Where a factor is repeated, no one basis may have all the vectors.
                let joined = (best.rows() > 0).then(|| best.above(&prefix));
                for candidate in [prefix].into_iter().chain(joined) {
                    let bound = self.bound(&candidate, last)?;
                    if bound >= claim.dimension {
                        return Ok(true);
                    }
                    if bound > best_bound {
                        best_bound = bound;
                        best = candidate;
                    }
                }
            }
        }
        Ok(false)
    }

    /// From the module that these rows generate.
    fn bound(&mut self, rows: &Matrix<Poly<K>>, last: (usize, usize)) -> Result<usize> {
        let basis = self.reduced(rows)?;
        let mut dimension = 0;
        let mut reaching = 0;
        for &(degree, column) in basis.leads.iter().filter(|&&lead| lead <= last) {
            dimension += last.0 - degree + usize::from(column <= last.1);
            reaching += 1;
        }
        let rows = basis.first_rows(reaching);
        for (k, factor) in self.zeros.mixed.iter().enumerate() {
            let passing = self.basis_for(false, vec![k])?;
            let degree = passing.degree();
            let enlarged = passing.rows.above(&rows);
            let at_all_zeros = degree - self.reduced(&enlarged)?.degree();
            let conditions = if factor.is_irreducible {
                factor.inside * at_all_zeros / (factor.polynomial.0.len() - 1)
            } else {
                at_all_zeros.min(factor.inside * factor.multiplicity)
            };
            dimension = dimension.saturating_sub(conditions);
        }
        Ok(dimension)
    }

    /// Of the vectors that pass at the zeros of a divisor d: the span of N and `d·I`.
    fn basis_for(&mut self, with_inside: bool, mixed: Vec<usize>) -> Result<&Basis<K>> {
        let key = (with_inside, mixed);
        if !self.bases.contains_key(&key) {
            let ring = self.ring;
            let mut divisor = if with_inside {
                self.zeros.inside.clone()
            } else {
                ring.one()
            };
            for factor in key.1.iter().map(|&k| &self.zeros.mixed[k]) {
                divisor = ring.mul(
                    &divisor,
                    &power(ring, &factor.polynomial, factor.multiplicity as u64),
                );
            }
            let scalar = diagonal(
                ring,
                self.generators.shape(),
                &vec![divisor; self.generators.rows()],
            );
            let basis = self.reduced(&self.generators.above(&scalar))?;
            self.bases.insert(key.clone(), basis);
        }
        Ok(&self.bases[&key])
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

/// Of many factors: none, all, each alone, and all but each.
fn subsets(count: usize) -> Vec<Vec<usize>> {
    let those = |is_in: &dyn Fn(usize) -> bool| (0..count).filter(|&k| is_in(k)).collect();
    if count <= FEW_FACTORS {
        return (0..1 << count)
            .map(|mask: usize| those(&|k| mask >> k & 1 == 1))
            .collect();
    }
    let mut subsets = vec![those(&|_| false), those(&|_| true)];
    for one in 0..count {
        subsets.push(those(&|k| k != one));
        subsets.push(vec![one]);
    }
    subsets
}
