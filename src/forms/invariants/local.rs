//! The powers of one prime in the invariants, by elimination modulo a power of it.

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::linear::sparse::Whole;
use crate::matrix::Matrix;
use crate::modular::residues;
use crate::modular::word::scalar::Modulus;

/// For each k below `exponent`, how many invariants are no multiples of `prime^(k + 1)`. The last power must fit in 63 bits.
pub(super) fn local_ranks<W: Whole>(
    a: &Matrix<W>,
    prime: u64,
    exponent: u32,
    settings: &Settings,
) -> Result<Vec<usize>> {
    let mut modulus = Modulus::new(prime.pow(exponent));
    let mut rest = a.map(|entry| entry.modulo(modulus));
    let mut ranks = Vec::new();
    let mut rank = 0;
    while modulus.p > prime {
        rank += eliminate_units(&mut rest, prime, modulus, settings)?;
        ranks.push(rank);
        for entry in rest.entries_mut() {
            *entry /= prime;
        }
        modulus = Modulus::new(modulus.p / prime);
    }
    ranks.push(rank + residues::last_minor(modulus, &rest).0.len());
    Ok(ranks)
}

/// Clears the lines of pivots that the prime does not divide, until it divides all entries. Gives their number.
fn eliminate_units(
    a: &mut Matrix<u64>,
    prime: u64,
    modulus: Modulus,
    settings: &Settings,
) -> Result<usize> {
    let (rows, cols) = a.shape();
    let mut count = 0;
    for i in 0..rows {
        settings.report("torsion", i, rows)?;
        let Some(j) = a
            .row(i)
            .iter()
            .position(|entry| !entry.is_multiple_of(prime))
        else {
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
