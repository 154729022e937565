//! The checks' own arithmetic on polynomials in one variable: at more points than their degree, modulo enough primes.

use super::residues::{dot, eliminate, hadamard, is_ldu_modulo, primes, remaindered, signed};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::word::scalar::Modulus;
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::terms::{Term, sum_of, terms_of};

/// The work is quadratic in the degree of the minors, so past this the ring's own products are faster.
const HIGHEST_DEGREE: usize = 5000;

/// Integer coefficients, from the constant one up.
type Lists = Matrix<Vec<Integer>>;

/// `None` unless the entries are Laurent polynomials in one variable over Q or GF(p).
fn terms<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Matrix<Vec<Term>>> {
    let coefficients = ring
        .structure()
        .filter(|own| own.variables.len() == 1)?
        .coefficients;
    (coefficients.is_rational() || coefficients.word_modulus().is_some()).then_some(())?;
    a.try_map(|entry| terms_of(ring, entry))
}

/// Times `scale·x^−low`, if that makes a short enough polynomial over Z.
fn list(terms: &[Term], scale: &Integer, low: i64) -> Option<Vec<Integer>> {
    let mut list = Vec::new();
    for term in terms {
        let power = usize::try_from(term.powers[0] - low)
            .ok()
            .filter(|&power| power <= HIGHEST_DEGREE)?;
        list.resize(list.len().max(power + 1), Integer::ZERO);
        list[power] = (&term.numerator * scale).div_exact(&term.denominator)?;
    }
    Some(list)
}

/// Of the minors up to some order.
struct Bounds {
    degree: usize,
    bits: f64,
    /// Of the coefficient field.
    modulus: Option<u64>,
}

impl Bounds {
    /// `None` if the points would be too many. A coefficient is at most the largest value on the unit circle.
    fn of<R: Ring>(ring: &R, a: &Lists, order: usize) -> Option<Self> {
        let mut degrees: Vec<usize> = (0..a.rows())
            .map(|i| {
                a.row(i)
                    .iter()
                    .map(Vec::len)
                    .max()
                    .unwrap_or(0)
                    .saturating_sub(1)
            })
            .collect();
        degrees.sort_unstable();
        let degree = degrees.iter().rev().take(order).sum();
        let sizes = a.map(|list| list.iter().fold(Integer::ZERO, |sum, c| sum + c.abs()));
        let modulus = ring.structure()?.coefficients.word_modulus();
        let has_points = modulus.is_none_or(|p| p > ((order + 1) * (degree + 1)) as u64);
        (has_points && degree <= HIGHEST_DEGREE).then(|| Self {
            degree,
            bits: hadamard(&sizes, order),
            modulus,
        })
    }

    fn moduli(&self, avoided: &[Integer]) -> Vec<Modulus> {
        self.modulus.map_or_else(
            || primes(self.bits + 2.0, avoided),
            |p| vec![Modulus::new(p)],
        )
    }

    fn holds_for(&self, list: &[Integer]) -> bool {
        list.len() <= self.degree + 1
            && (self.modulus.is_some() || list.iter().all(|c| c.bits() as f64 <= self.bits + 1.0))
    }
}

fn modulo(a: &Lists, modulus: Modulus) -> Matrix<Vec<u64>> {
    a.map(|list| list.iter().map(|c| c.residue(modulus.p)).collect())
}

fn at(a: &Matrix<Vec<u64>>, modulus: Modulus, x: u64) -> Matrix<u64> {
    let longest = a.entries().iter().map(Vec::len).max().unwrap_or(0);
    let powers: Vec<u64> = std::iter::successors(Some(1), |&power| Some(modulus.mul(power, x)))
        .take(longest)
        .collect();
    a.map(|list| dot(modulus, list, &powers))
}

/// The polynomial with these values at 0, 1, 2, …, by Newton's differences.
fn interpolated(modulus: Modulus, mut values: Vec<u64>) -> Vec<u64> {
    let count = values.len();
    let mut factorial = 1;
    for k in 1..count {
        for i in (k..count).rev() {
            values[i] = modulus.sub(values[i], values[i - 1]);
        }
    }
    for (k, value) in values.iter_mut().enumerate().skip(1) {
        factorial = modulus.mul(factorial, k as u64);
        *value = modulus.mul(*value, modulus.inverse(factorial));
    }
    for k in (0..count).rev() {
        for i in k..count - 1 {
            values[i] = modulus.sub(values[i], modulus.mul(values[i + 1], k as u64));
        }
    }
    values
}

fn is_large<T>(a: &Matrix<T>) -> bool {
    2 * a.rows().min(a.cols()) >= tuning().modular_check_side
}

/// `None` where this method does not apply.
pub(super) fn det<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<R::Elem>> {
    let Some(terms) = is_large(a).then(|| terms(ring, a)).flatten() else {
        return Ok(None);
    };
    let size = a.rows();
    let mut lists = Vec::new();
    let mut denominator = Integer::ONE;
    let mut shift = 0;
    for row in (0..size).map(|i| terms.row(i)) {
        let scale = row
            .iter()
            .flatten()
            .fold(Integer::ONE, |scale, term| scale.lcm(&term.denominator));
        let low = row
            .iter()
            .flatten()
            .map(|term| term.powers[0])
            .min()
            .unwrap_or(0);
        lists.extend(row.iter().map(|entry| list(entry, &scale, low)));
        denominator *= scale;
        shift += low;
    }
    let lists = lists
        .into_iter()
        .collect::<Option<_>>()
        .map(|lists| Matrix::from_vec(size, size, lists));
    let Some((lists, bounds)) =
        lists.and_then(|lists| Bounds::of(ring, &lists, size).map(|bounds| (lists, bounds)))
    else {
        return Ok(None);
    };

    let moduli = bounds.moduli(&[]);
    let images = parallel::try_map(moduli.len(), true, &|k| {
        let modulus = moduli[k];
        let image = modulo(&lists, modulus);
        let value = |x: usize| {
            Ok::<_, Error>(signed(
                modulus,
                size,
                eliminate(modulus, &at(&image, modulus, x as u64), settings)?,
            ))
        };
        Ok::<_, Error>(interpolated(
            modulus,
            parallel::try_map(bounds.degree + 1, true, &value)?,
        ))
    })?;
    let mut found = Vec::new();
    for power in 0..=bounds.degree {
        let mut term = Term::constant(remaindered(
            &moduli,
            images.iter().map(|image| image[power]),
        ));
        term.powers.push(shift + power as i64);
        term.denominator = denominator.clone();
        term.reduce();
        found.push(term);
    }
    Ok(sum_of(ring, found))
}

/// As [`is_ldu`](super::residues::is_ldu), at the points where no minor vanishes. `None` where this method does not apply.
pub(super) fn is_ldu<R: Ring>(
    ring: &R,
    [a, l, u, minors]: [&Matrix<R::Elem>; 4],
    settings: &Settings,
) -> Result<Option<bool>> {
    let lists =
        |a: &Matrix<R::Elem>| terms(ring, a)?.try_map(|entry| list(entry, &Integer::ONE, 0));
    let Some(a) = is_large(a).then(|| lists(a)).flatten() else {
        return Ok(None);
    };
    let Some(bounds) = Bounds::of(ring, &a, minors.cols() + 1) else {
        return Ok(None);
    };
    let fitting =
        |part| lists(part).filter(|part| part.entries().iter().all(|list| bounds.holds_for(list)));
    let [Some(l), Some(u), Some(minors)] = [l, u, minors].map(fitting) else {
        return Ok(Some(false));
    };
    let leads: Vec<Integer> = minors
        .entries()
        .iter()
        .filter_map(|list| list.last().cloned())
        .collect();
    let moduli = bounds.moduli(&leads);
    let holds = |modulus: Modulus| {
        let [a, l, u, minors] = [&a, &l, &u, &minors].map(|part| modulo(part, modulus));
        let good = (0..)
            .map(|x| (x, at(&minors, modulus, x)))
            .filter(|point| !point.1.entries().contains(&0));
        for (x, minors) in good.take(bounds.degree + 1) {
            settings.check_cancelled()?;
            let [a, l, u] = [&a, &l, &u].map(|part| at(part, modulus, x));
            if !is_ldu_modulo(modulus, &a, [&l, &u], minors.entries()) {
                return Ok(false);
            }
        }
        Ok::<_, Error>(true)
    };
    Ok(Some(
        !parallel::try_map(moduli.len(), true, &|k| holds(moduli[k]))?.contains(&false),
    ))
}
