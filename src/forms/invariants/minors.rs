//! The invariants of a sparse matrix whose entries would grow, from the few primes that its minors leave in question.

use super::local::{first_invariants, prime_powers};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::sparse::{Basis, Effort, SparseField, det, solve};
use crate::matrix::sparse::Sparse;
use crate::modular::word::primes;
use crate::modular::word::scalar::Sequence;
use crate::ring::{PrimeField, QQ, ZZ, product_by_halves};

fn basis_of_an_image(a: &Sparse<Integer>, settings: &Settings) -> Result<Basis> {
    let prime = primes::nth(0);
    Basis::any(&PrimeField::of(prime), a.residues(prime), settings)
}

fn size_of_det(a: &Sparse<Integer>, settings: &Settings) -> Result<Integer> {
    Ok(det(&QQ, a.to_rationals(), settings)?.numerator().abs())
}

fn first_of(
    a: &Sparse<Integer>,
    count: usize,
    multiple: &Integer,
    settings: &Settings,
) -> Result<Option<Vec<Integer>>> {
    match prime_powers(multiple) {
        Some(powers) => first_invariants(count, &powers, &|levels| levels.of_sparse(a, settings)),
        None => Ok(None),
    }
}

fn denominator_of_a_solution(a: &Sparse<Integer>, settings: &Settings) -> Result<Integer> {
    let mut random = Sequence(0);
    let rows = (0..a.cols)
        .map(|_| vec![(0, Integer::from(1 + random.below(1 << 20)).into())])
        .collect();
    let solution = solve(
        &QQ,
        a.to_rationals(),
        Sparse { rows, cols: 1 },
        Effort {
            settings,
            may_decline: false,
        },
    )?;
    let values = solution
        .iter()
        .flat_map(|found| found.particular.iter().flatten());
    let mut denominator = Integer::ONE;
    for own in values.filter_map(|(_, value)| value.denominator()) {
        if denominator.div_exact(own).is_none() {
            denominator = denominator.lcm(own);
        }
    }
    Ok(denominator)
}

/// The denominator of a solution divides the last invariant, so all others divide what it leaves of the determinant.
/// `None` unless the matrix is square and nonsingular, and that has only primes that are easy to find.
pub(super) fn of_nonsingular(
    a: &Sparse<Integer>,
    settings: &Settings,
) -> Result<Option<Vec<Integer>>> {
    let side = a.cols;
    if a.rows.len() != side || basis_of_an_image(a, settings)?.rows.len() < side {
        return Ok(None);
    }
    let determinant = size_of_det(a, settings)?;
    let mut first = first_of(a, side - 1, &determinant, settings)?;
    if first.is_none() {
        first = first_of(
            a,
            side - 1,
            &determinant.div_euclid(&denominator_of_a_solution(a, settings)?),
            settings,
        )?;
    }
    let Some(mut invariants) = first else {
        return Ok(None);
    };
    invariants.push(determinant.div_euclid(&product_by_halves(&ZZ, &invariants)));
    Ok(Some(invariants))
}

/// Every invariant divides every minor of full rank. `None` unless a few of those share only primes that are easy to find.
pub(super) fn by_minors(a: &Sparse<Integer>, settings: &Settings) -> Result<Option<Vec<Integer>>> {
    const MOST_MINORS: usize = 4;
    let rank = QQ.sparse_rank(
        a.to_rationals(),
        Effort {
            settings,
            may_decline: false,
        },
    )?;
    let mut random = Sequence(0);
    let mut common = Integer::ZERO;
    for _ in 0..MOST_MINORS {
        let shuffled = a.select(
            &shuffle(a.rows.len(), &mut random),
            &shuffle(a.cols, &mut random),
        );
        let basis = basis_of_an_image(&shuffled, settings)?;
        if Some(basis.rows.len()) != rank {
            return Ok(None);
        }
        let smaller = common.gcd(&size_of_det(
            &shuffled.select(&basis.rows, &basis.cols),
            settings,
        )?);
        if smaller == common {
            return Ok(None);
        }
        common = smaller;
        if let Some(invariants) = first_of(a, basis.rows.len(), &common, settings)? {
            return Ok(Some(invariants));
        }
    }
    Ok(None)
}

fn shuffle(count: usize, random: &mut Sequence) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    for k in 1..count {
        order.swap(k, random.below(k as u64 + 1) as usize);
    }
    order
}
