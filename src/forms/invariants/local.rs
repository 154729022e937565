//! The invariants prime by prime, by elimination modulo a power of each.

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::linear::sparse::{PrimePower, Whole};
use crate::matrix::Matrix;
use crate::matrix::sparse::Sparse;
use crate::modular::residues;
use crate::modular::word::primes::is_prime;
use crate::modular::word::scalar::Modulus;

/// The primes of a positive number, with their exponents. `None` unless trial division leaves a prime of 63 bits at most.
pub(super) fn prime_powers(number: &Integer) -> Option<Vec<(u64, usize)>> {
    const LAST_TRIAL: u64 = 1 << 16;
    let mut rest = number.clone();
    let mut powers = Vec::new();
    for divisor in 2..LAST_TRIAL {
        if rest.is_one() {
            return Some(powers);
        }
        if rest.residue(divisor) == 0 {
            let exponent;
            (rest, exponent) = rest.remove_factor(divisor);
            powers.push((divisor, exponent));
        }
    }
    let last = u64::try_from(rest.to_i64()?).ok()?;
    powers.push((last, 1));
    is_prime(last).then_some(powers)
}

/// An elimination that divides by the prime whenever no unit is left.
pub(super) struct Levels {
    ring: PrimePower,
    /// So many of the invariants are wanted.
    wanted: usize,
    rank: usize,
    /// For each k, how many invariants are no multiples of `prime^(k + 1)`.
    ranks: Vec<usize>,
}

impl Levels {
    fn new(prime: u64, exponent: u32, wanted: usize) -> Self {
        let ring = PrimePower {
            prime,
            modulus: Modulus::new(prime.pow(exponent)),
        };
        Self {
            ring,
            wanted,
            rank: 0,
            ranks: Vec::new(),
        }
    }

    /// Ends a level that has had these further pivots. Says whether another is needed and possible.
    fn next(&mut self, pivots: usize) -> bool {
        self.rank += pivots;
        self.ranks.push(self.rank.min(self.wanted));
        let goes_on = self.rank < self.wanted && self.ring.modulus.p > self.ring.prime;
        if goes_on {
            self.ring.modulus = Modulus::new(self.ring.modulus.p / self.ring.prime);
        }
        goes_on
    }

    pub fn of_dense<W: Whole>(&mut self, a: &Matrix<W>, settings: &Settings) -> Result<()> {
        self.of_residues(a.map(|entry| entry.modulo(self.ring.modulus)), settings)
    }

    fn of_residues(&mut self, mut rest: Matrix<u64>, settings: &Settings) -> Result<()> {
        loop {
            let PrimePower { prime, modulus } = self.ring;
            let pivots = if modulus.p == prime {
                residues::last_minor(modulus, &rest).0.len()
            } else {
                eliminate_units(&mut rest, self.ring, settings)?
            };
            if !self.next(pivots) {
                return Ok(());
            }
            for entry in rest.entries_mut() {
                *entry /= prime;
            }
        }
    }

    pub fn of_sparse(&mut self, a: &Sparse<Integer>, settings: &Settings) -> Result<()> {
        let mut rest = a.residues(self.ring.modulus);
        loop {
            let mut state = self.ring.eliminate_units(rest, settings)?;
            self.rank += state.pivots.len();
            if state.rest.is_dense() {
                return self.of_residues(state.take_dense(&self.ring, settings)?, settings);
            }
            if !self.next(0) {
                return Ok(());
            }
            rest = state.rest.map(|entry| Some(entry / self.ring.prime));
        }
    }
}

/// The first `count` invariants, if the last of them divides the product of these `powers`. `eliminate` runs the levels on
/// the matrix. `None` if one has a power of a prime that no word holds.
pub(super) fn first_invariants(
    count: usize,
    powers: &[(u64, usize)],
    eliminate: &dyn Fn(&mut Levels) -> Result<()>,
) -> Result<Option<Vec<Integer>>> {
    let mut invariants = vec![Integer::ONE; count];
    for &(prime, bound) in powers {
        // Modulo the prime itself the engine helps, and that mostly settles it.
        let mut levels = Levels::new(prime, 1, count);
        eliminate(&mut levels)?;
        if levels.rank < count && bound > 1 {
            let exponent = bound.min(i64::MAX.ilog(prime as i64) as usize);
            levels = Levels::new(prime, exponent as u32, count);
            eliminate(&mut levels)?;
            if levels.rank < count && exponent < bound {
                return Ok(None);
            }
        }
        for without in levels.ranks {
            for invariant in &mut invariants[without..] {
                *invariant *= Integer::from(prime);
            }
        }
    }
    Ok(Some(invariants))
}

/// Clears the lines of pivots that are units, until the prime divides all entries. Gives their number.
fn eliminate_units(a: &mut Matrix<u64>, ring: PrimePower, settings: &Settings) -> Result<usize> {
    let (rows, cols) = a.shape();
    let modulus = ring.modulus;
    let mut count = 0;
    for i in 0..rows {
        settings.report("torsion", i, rows)?;
        let Some(j) = a.row(i).iter().position(|&entry| ring.is_unit(entry)) else {
            continue;
        };
        let reciprocal = modulus.inverse(a[(i, j)]);
        let pivot_row: Vec<u64> = a
            .row(i)
            .iter()
            .map(|&entry| modulus.mul(entry, reciprocal))
            .collect();
        parallel::chunks(a.entries_mut(), cols, true, &|_, row| {
            let factor = row[j];
            if factor != 0 {
                for (entry, &above) in row.iter_mut().zip(&pivot_row) {
                    *entry = modulus.sub(*entry, modulus.mul(factor, above));
                }
            }
        });
        count += 1;
    }
    Ok(count)
}
