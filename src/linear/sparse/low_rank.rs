//! The rank of the dense remainder of an elimination over Z, which is often large and of low rank.

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::rank;
use crate::linear::reduce::{Reduced, Scale, reduce};
use crate::matrix::{Matrix, complement};
use crate::modular::residues;
use crate::modular::word::primes;
use crate::modular::word::scalar::Modulus;
use crate::ring::ZZ;

/// An integer of any size, or one in a third of the memory.
pub(crate) trait Whole: Clone + Send + Sync {
    fn modulo(&self, modulus: Modulus) -> u64;
    fn length(&self) -> usize;
    fn to_integer(&self) -> Integer;
    /// The sum of some of the `values`, of which those that are marked count negative.
    fn signed_sum(values: &[Self], terms: &[(usize, bool)]) -> Integer;
}

impl Whole for i64 {
    #[inline]
    fn modulo(&self, modulus: Modulus) -> u64 {
        match modulus.div_rem(self.unsigned_abs().into()).1 {
            residue if *self < 0 => modulus.neg(residue),
            residue => residue,
        }
    }

    fn length(&self) -> usize {
        (u64::BITS - self.unsigned_abs().leading_zeros()) as usize
    }

    fn to_integer(&self) -> Integer {
        (*self).into()
    }

    fn signed_sum(values: &[Self], terms: &[(usize, bool)]) -> Integer {
        let mut sums = [0i128; 2];
        for &(k, is_negative) in terms {
            sums[usize::from(is_negative)] += i128::from(values[k]);
        }
        (sums[0] - sums[1]).into()
    }
}

impl Whole for Integer {
    fn modulo(&self, modulus: Modulus) -> u64 {
        self.residue(modulus.p)
    }

    fn length(&self) -> usize {
        self.bits()
    }

    fn to_integer(&self) -> Integer {
        self.clone()
    }

    fn signed_sum(values: &[Self], terms: &[(usize, bool)]) -> Integer {
        let mut sums = [Self::ZERO, Self::ZERO];
        for &(k, is_negative) in terms {
            sums[usize::from(is_negative)] += &values[k];
        }
        &sums[0] - &sums[1]
    }
}

/// One image bounds it from below. The relations among the rows on its pivot columns, if they hold on all columns, bound
/// it from above.
pub(crate) fn rank_of_whole_numbers<W: Whole>(a: &Matrix<W>, settings: &Settings) -> Result<usize> {
    if a.rows() > a.cols() {
        return rank_of_whole_numbers(&a.transpose(), settings);
    }
    // Twice as many columns as rows mostly show the rank.
    let stride = (a.cols() / (2 * a.rows()).max(1)).max(1);
    if let Some(rank) = rank_from_columns(a, stride, settings)? {
        return Ok(rank);
    }
    if stride > 1
        && let Some(rank) = rank_from_columns(a, 1, settings)?
    {
        return Ok(rank);
    }
    rank(&ZZ, &a.map(W::to_integer), settings)
}

/// `None` unless an image of every `stride`-th column has the rank of all.
fn rank_from_columns<W: Whole>(
    a: &Matrix<W>,
    stride: usize,
    settings: &Settings,
) -> Result<Option<usize>> {
    let prime = primes::nth(0);
    let image = Matrix::from_fn(a.rows(), a.cols() / stride, |i, j| {
        a[(i, j * stride)].modulo(prime)
    });
    let (pivots, _) = residues::last_minor(prime, &image);
    let rank = pivots.len();
    if rank == a.rows() {
        return Ok(Some(rank));
    }
    let narrow = Matrix::from_fn(rank, a.rows(), |k, i| {
        a[(i, pivots[k].1 * stride)].to_integer()
    });
    let no_sides = Matrix::from_vec(rank, 0, Vec::new());
    let is_proved = rank > 0
        && hold_in(
            a,
            &reduce(&ZZ, &narrow, &no_sides, Scale::Any, settings)?,
            settings,
        )?;
    Ok(is_proved.then_some(rank))
}

/// Whether the relations hold among the rows of `a`, modulo more primes than could divide a difference.
fn hold_in<W: Whole>(
    a: &Matrix<W>,
    relations: &Reduced<Integer>,
    settings: &Settings,
) -> Result<bool> {
    const COLUMNS_AT_A_TIME: usize = 1024;
    let independent = relations.pivot_cols();
    let dependent = complement(a.rows(), &independent);
    let factors = relations.free.transpose();
    let factor_bits = factors
        .entries()
        .iter()
        .map(Integer::bits)
        .fold(relations.scale.bits(), usize::max);
    let entry_bits = a.entries().iter().map(W::length).max().unwrap_or(0);
    let count = primes::count_for(
        (factor_bits + entry_bits) as f64 + (independent.len() as f64 + 1.0).log2(),
    );
    for index in 0..count {
        let prime = primes::nth(index);
        let scale = relations.scale.residue(prime.p);
        let factors = factors.map(|factor| factor.residue(prime.p));
        for start in (0..a.cols()).step_by(COLUMNS_AT_A_TIME) {
            settings.report("proof of the rank", index, count)?;
            let width = COLUMNS_AT_A_TIME.min(a.cols() - start);
            let rows = Matrix::from_fn(independent.len(), width, |k, j| {
                a[(independent[k], start + j)].modulo(prime)
            });
            let combined = residues::product(prime, &factors, &rows);
            for (t, &i) in dependent.iter().enumerate() {
                let expected = a.row(i)[start..]
                    .iter()
                    .map(|entry| prime.mul(scale, entry.modulo(prime)));
                if expected
                    .zip(combined.row(t))
                    .any(|(expected, &found)| expected != found)
                {
                    return Ok(false);
                }
            }
        }
    }
    Ok(true)
}
