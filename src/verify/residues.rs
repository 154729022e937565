//! The checks' own arithmetic modulo primes. It is exact: enough primes are taken to pass Hadamard's bound.

use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, is_odd};
use crate::modular::word::primes::is_prime;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::internals::Internals;
use crate::ring::terms::{Parts, Structure, Term, integer_of};
use crate::ring::{QQ, Ring};

/// The pivots of the rank profile matrix, and the minor on them.
pub(super) type Pivots<E> = (Vec<(usize, usize)>, E);

/// Each prime has more bits than this.
const BITS: f64 = 58.0;

/// The first primes that divide none of these numbers and whose product passes 2 to the power `bits`.
pub(super) fn primes(bits: f64, avoided: &[Integer]) -> Vec<Modulus> {
    let all = (0..1 << 59).rev().filter(|&p| p % 2 == 1 && is_prime(p));
    let fit = all.filter(|&p| avoided.iter().all(|number| number.residue(p) != 0));
    fit.map(Modulus::new)
        .take((bits.max(0.0) / BITS) as usize + 1)
        .collect()
}

pub(super) fn dot(modulus: Modulus, a: &[u64], b: &[u64]) -> u64 {
    let p = u128::from(modulus.p);
    let terms_that_fit = 1 << (2 * modulus.p.leading_zeros() - 1).min(20);
    let mut sum = 0;
    for (xs, ys) in a.chunks(terms_that_fit).zip(b.chunks(terms_that_fit)) {
        for (&x, &y) in xs.iter().zip(ys) {
            sum += u128::from(x) * u128::from(y);
        }
        sum %= p;
    }
    sum as u64
}

/// Crout's elimination, a column at a time.
pub(super) fn eliminate(
    modulus: Modulus,
    a: &Matrix<u64>,
    settings: &Settings,
) -> Result<Pivots<u64>> {
    let mut multipliers = vec![Vec::new(); a.rows()];
    let mut waiting: Vec<usize> = (0..a.rows()).collect();
    let mut pivots: Vec<(usize, usize)> = Vec::new();
    let mut minor = 1;
    for j in 0..a.cols() {
        settings.check_cancelled()?;
        if waiting.is_empty() {
            break;
        }
        let reduced =
            |i: usize, upper: &[u64]| modulus.sub(a[(i, j)], dot(modulus, &multipliers[i], upper));
        let mut upper = Vec::new();
        for &(i, _) in &pivots {
            upper.push(reduced(i, &upper));
        }
        let mut column =
            parallel::map(waiting.len(), waiting.len() * upper.len() > 1 << 17, &|k| {
                reduced(waiting[k], &upper)
            });
        let Some(first) = column.iter().position(|&entry| entry != 0) else {
            continue;
        };
        let pivot = column.remove(first);
        pivots.push((waiting.remove(first), j));
        minor = modulus.mul(minor, pivot);
        let reciprocal = modulus.inverse(pivot);
        for (&i, entry) in waiting.iter().zip(column) {
            multipliers[i].push(modulus.mul(entry, reciprocal));
        }
    }
    Ok((pivots, minor))
}

/// The determinant, from an elimination.
pub(super) fn signed(modulus: Modulus, size: usize, (pivots, minor): Pivots<u64>) -> u64 {
    let rows: Vec<usize> = pivots.iter().map(|pivot| pivot.0).collect();
    if rows.len() < size {
        return 0;
    }
    if is_odd(&rows) {
        modulus.sub(0, minor)
    } else {
        minor
    }
}

/// The entries, if they are integers or residues.
pub(super) fn integers<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Matrix<Integer>> {
    ring.structure()
        .filter(|structure| structure.variables.is_empty())?;
    let mut scratch = Vec::new();
    a.try_map(|entry| integer_of(ring, entry, &mut scratch))
}

/// The matrix at one point, modulo one prime. Its rank is no higher there.
pub(super) fn image<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<(Modulus, Matrix<u64>)> {
    let structure = ring.structure().filter(Structure::has_free_variables)?;
    if !structure.coefficients.has_cover()
        && let Some(entries) = integers(ring, a)
    {
        let modulus = structure
            .coefficients
            .word_modulus()
            .map_or_else(|| primes(0.0, &[])[0], Modulus::new);
        return Some((modulus, entries.map(|entry| entry.residue(modulus.p))));
    }
    let parts = a.try_map(|entry| Parts::of(ring, entry))?;
    let basis = structure
        .coefficients
        .partial_basis_for(parts.entries().iter().flat_map(Parts::terms))?;
    let prime = basis.first_prime();
    let modulus = prime.modulus;
    let mut random = Sequence(1);
    let point: Vec<u64> = structure
        .variables
        .iter()
        .map(|_| 1 + random.below(modulus.p - 1))
        .collect();
    let value = |terms: &[Term]| {
        let mut sum = 0;
        for term in terms {
            let mut product = term.image(&basis, &prime, 0)?;
            for (&x, &power) in point.iter().zip(&term.powers) {
                product = modulus.mul(
                    product,
                    modulus.pow(x, power.rem_euclid(modulus.p as i64 - 1) as u64),
                );
            }
            sum = modulus.add(sum, product);
        }
        Some(sum)
    };
    let entries = parts.try_map(|entry| {
        let denominator = entry
            .denominator
            .as_deref()
            .map_or(Some(1), value)
            .filter(|&residue| residue != 0)?;
        Some(modulus.mul(value(&entry.numerator)?, modulus.inverse(denominator)))
    })?;
    Some((modulus, entries))
}

/// At least log₂ of every minor of at most this order.
pub(super) fn hadamard(a: &Matrix<Integer>, order: usize) -> f64 {
    let length = |i: usize| {
        a.row(i)
            .iter()
            .fold(Integer::ONE, |sum, x| sum + x * x)
            .log2()
            / 2.0
    };
    let mut lengths: Vec<f64> = (0..a.rows()).map(length).collect();
    lengths.order_by(f64::total_cmp);
    lengths.iter().rev().take(order).sum::<f64>() + 1.0
}

fn eliminate_all(
    a: &Matrix<Integer>,
    moduli: &[Modulus],
    settings: &Settings,
) -> Result<Vec<Pivots<u64>>> {
    parallel::try_map(moduli.len(), true, &|k| {
        eliminate(
            moduli[k],
            &a.map(|entry| entry.residue(moduli[k].p)),
            settings,
        )
    })
}

/// The integer of least size with these residues.
pub(super) fn remaindered(moduli: &[Modulus], residues: impl Iterator<Item = u64>) -> Integer {
    let mut value = Integer::ZERO;
    let mut product = Integer::ONE;
    for (modulus, residue) in moduli.iter().zip(residues) {
        let lacking = modulus.sub(residue, value.residue(modulus.p));
        value += &product
            * Integer::from(modulus.mul(lacking, modulus.inverse(product.residue(modulus.p))));
        product *= Integer::from(modulus.p);
    }
    if value.shl(1) > product {
        value - product
    } else {
        value
    }
}

/// A minor that vanishes modulo all the primes is 0. `None` if they disagree on the pivots.
pub(super) fn profile(a: &Matrix<Integer>, settings: &Settings) -> Result<Option<Pivots<Integer>>> {
    let (pivots, _) = eliminate_all(a, &primes(0.0, &[]), settings)?.remove(0);
    let moduli = primes(hadamard(a, pivots.len() + 1) + 1.0, &[]);
    let images = eliminate_all(a, &moduli, settings)?;
    if images.iter().any(|image| image.0 != pivots) {
        return Ok(None);
    }
    Ok(Some((
        pivots,
        remaindered(&moduli, images.iter().map(|image| image.1)),
    )))
}

/// The denominators in the solution of a system divide its determinant, and leave a quotient that few primes find.
/// The solution comes from the library, and is trusted only for its product. `None` for a singular matrix.
pub(super) fn det(a: &Matrix<Integer>, settings: &Settings) -> Result<Option<Integer>> {
    let mut random = Sequence(1);
    let b = Matrix::from_fn(a.rows(), 1, |_, _| Integer::from(random.below(1 << 16)));
    let rational = |a: &Matrix<Integer>| a.map(|entry| QQ.integer(entry.clone()));
    let Ok(x) = crate::linear::solve_square(&QQ, &rational(a), &rational(&b), &settings.inner())
    else {
        return Ok(None);
    };
    let (numerators, divisor) = QQ.clear(x.entries());
    for i in 0..a.rows() {
        let product = a
            .row(i)
            .iter()
            .zip(&numerators)
            .fold(Integer::ZERO, |sum, (x, y)| sum + x * y);
        if product != &b[(i, 0)] * &divisor {
            return Ok(None);
        }
    }
    let mut common = divisor.clone();
    for numerator in &numerators {
        common = common.gcd(numerator);
    }
    // If the determinant is 0, this divides it too.
    let divisor = divisor.div_euclid(&common);

    let moduli = primes(
        hadamard(a, a.rows()) - divisor.log2() + 1.0,
        std::slice::from_ref(&divisor),
    );
    let quotient = |(&modulus, image): (&Modulus, Pivots<u64>)| {
        let determinant = signed(modulus, a.rows(), image);
        modulus.mul(determinant, modulus.inverse(divisor.residue(modulus.p)))
    };
    let residues = moduli
        .iter()
        .zip(eliminate_all(a, &moduli, settings)?)
        .map(quotient);
    Ok(Some(remaindered(&moduli, residues) * &divisor))
}

/// Whether `A = L·D·U`, for thin factors of the right pattern, where D comes from the minors.
///
/// If that holds modulo a prime, the entries of L and U are congruent to the minors of A that they should be, and the
/// next larger minors vanish. So enough primes for these minors prove it, although D has a far longer denominator.
pub(super) fn is_ldu(
    a: &Matrix<Integer>,
    [l, u]: [&Matrix<Integer>; 2],
    minors: &[Integer],
    settings: &Settings,
) -> Result<bool> {
    let bound = hadamard(a, minors.len() + 1);
    if l.entries()
        .iter()
        .chain(u.entries())
        .any(|entry| entry.bits() as f64 > bound + 1.0)
    {
        return Ok(false);
    }
    let moduli = primes(bound + 2.0, minors);
    let holds = |modulus: Modulus| {
        settings.check_cancelled()?;
        let reduction = Reduction::new(modulus, bound);
        let [a, l, u] = [a, l, u].map(|matrix| matrix.map(|entry| reduction.of(entry)));
        let minors: Vec<u64> = minors.iter().map(|minor| reduction.of(minor)).collect();
        Ok::<_, Error>(is_ldu_modulo(modulus, &a, [&l, &u], &minors))
    };
    Ok(!parallel::try_map(moduli.len(), true, &|k| holds(moduli[k]))?.contains(&false))
}

/// No minor is 0.
pub(super) fn is_ldu_modulo(
    modulus: Modulus,
    a: &Matrix<u64>,
    [l, u]: [&Matrix<u64>; 2],
    minors: &[u64],
) -> bool {
    let without_last_zeros = |line: &[u64]| {
        line[..line
            .iter()
            .rposition(|&entry| entry != 0)
            .map_or(0, |last| last + 1)]
            .to_vec()
    };
    // One inversion gives the reciprocals of all the minors.
    let mut middle = vec![1; minors.len() + 1];
    for (k, &minor) in minors.iter().enumerate() {
        middle[k + 1] = modulus.mul(middle[k], minor);
    }
    let mut rest = modulus.inverse(middle[minors.len()]);
    for (k, &minor) in minors.iter().enumerate().rev() {
        middle[k + 1] = modulus.mul(rest, middle[k]);
        rest = modulus.mul(rest, minor);
    }
    let middle: Vec<u64> = middle
        .windows(2)
        .map(|pair| modulus.mul(pair[0], pair[1]))
        .collect();

    let columns = u.transpose();
    let right: Vec<Vec<u64>> = (0..columns.rows())
        .map(|j| without_last_zeros(columns.row(j)))
        .collect();
    for i in 0..a.rows() {
        let mut left = without_last_zeros(l.row(i));
        for (entry, &d) in left.iter_mut().zip(&middle) {
            *entry = modulus.mul(*entry, d);
        }
        if (0..a.cols()).any(|j| dot(modulus, &left, &right[j]) != a[(i, j)]) {
            return false;
        }
    }
    true
}

/// Residues of long integers, as sums of their words times powers of 2⁶⁴.
struct Reduction {
    modulus: Modulus,
    powers: Vec<u64>,
}

impl Reduction {
    /// For integers of at most one more than so many bits.
    fn new(modulus: Modulus, bits: f64) -> Self {
        let base = Integer::ONE.shl(64).residue(modulus.p);
        let powers = std::iter::successors(Some(1), |&power| Some(modulus.mul(power, base)));
        Self {
            modulus,
            powers: powers.take(bits as usize / 64 + 2).collect(),
        }
    }

    fn of(&self, a: &Integer) -> u64 {
        if a.is_zero() {
            return 0;
        }
        let mut sum = 0;
        // A product has at most 123 bits.
        for (words, powers) in a.words().chunks(31).zip(self.powers.chunks(31)) {
            for (&word, &power) in words.iter().zip(powers) {
                sum += u128::from(word) * u128::from(power);
            }
            sum %= u128::from(self.modulus.p);
        }
        if a.is_negative() {
            self.modulus.sub(0, sum as u64)
        } else {
            sum as u64
        }
    }
}
