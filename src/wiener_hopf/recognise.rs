//! The factor with given zeros as an exact polynomial over the coefficient field, if it is one.
//!
//! A known multiple of such a factor has integer coordinates of known size. Rounding finds one
//! coordinate, and lattice reduction several.

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::modular::engine::basis::Basis;
use crate::numeric::ball::Precision;
use crate::numeric::roots::{Location, Roots};
use crate::ring::ZZ;
use crate::ring::dense::lcm;
use crate::ring::terms::{BasisElement, Coefficients, Term};

/// The common denominator of `terms`, and log₂ of the sum of their sizes in any embedding, times it.
pub(super) fn height(field: &Coefficients, terms: &[Term]) -> (Integer, f64) {
    let common = terms.iter().fold(Integer::ONE, |common, term| {
        lcm(&ZZ, &common, &term.denominator)
    });
    let size = |term: &Term| {
        term.numerator.log2()
            + field.size_bits(term.element)
            + common.div_euclid(&term.denominator).log2()
    };
    let largest = terms.iter().map(size).fold(0.0, f64::max);
    (common, largest + (terms.len().max(1) as f64).log2())
}

/// The only polynomial over the field that can be the factor. The caller checks it by division.
pub(super) fn candidate(
    roots: &mut Roots,
    location: Location,
    basis: &Basis,
    settings: &Settings,
) -> Result<Option<Vec<Term>>> {
    let field = roots.field.clone();
    let (real, imaginary): (Vec<BasisElement>, Vec<BasisElement>) = (0..basis.degree())
        .map(|position| basis.element(position))
        .partition(|&element| field.is_real(element));
    let (common, bits) = height(&field, &roots.terms);
    let coordinate_bits = bits as usize + roots.disks.len() + basis.index().bits() + 2;
    let denominator = common * basis.index();
    let accuracy = if real.len() == 1 {
        32
    } else {
        (real.len() + 1) * (coordinate_bits + 16)
    };
    let mut precision = Precision(accuracy + coordinate_bits + 64);
    let coefficients = loop {
        roots.refine(precision, settings)?;
        precision = roots.precision;
        let scaled: Vec<_> = precision
            .with_roots(roots.at(location))
            .iter()
            .map(|c| c.times(&denominator))
            .collect();
        if scaled
            .iter()
            .all(|c| c.radius.bits() + accuracy < precision.0)
        {
            break scaled;
        }
        precision.0 *= 2;
    };
    let mut terms = Vec::new();
    // Real elements of the basis make up the real part, and imaginary ones the imaginary part.
    for (axis, elements) in [real, imaginary]
        .iter()
        .enumerate()
        .filter(|(_, elements)| !elements.is_empty())
    {
        let value = |&element: &BasisElement| Some(field.value(element, accuracy)?[axis].clone());
        let Some(values) = elements.iter().map(value).collect::<Option<Vec<Integer>>>() else {
            return Ok(None);
        };
        for (power, coefficient) in coefficients.iter().enumerate() {
            settings.checkpoint()?;
            let part = [&coefficient.re, &coefficient.im][axis].shr(precision.0 - accuracy);
            let Some(found) = coordinates(&part, &values, coordinate_bits) else {
                return Ok(None);
            };
            for (numerator, &element) in found.into_iter().zip(elements) {
                terms.push(Term {
                    powers: [power as i64][..].into(),
                    element,
                    numerator,
                    denominator: denominator.clone(),
                });
            }
        }
    }
    Ok(Some(terms))
}

/// Integers of at most `bits` bits that combine `basis` into very nearly `value`.
fn coordinates(value: &Integer, basis: &[Integer], bits: usize) -> Option<Vec<Integer>> {
    if let [unit] = basis {
        let nearest = value.div_round(unit);
        return ((value - &nearest * unit).bits() <= 2).then(|| vec![nearest]);
    }
    let size = basis.len();
    let row = |(i, last): (usize, Integer)| {
        (0..=size)
            .map(|j| Integer::from(u8::from(i == j)))
            .chain([last])
            .collect()
    };
    let mut lattice: Vec<Vec<Integer>> = basis
        .iter()
        .cloned()
        .chain([-value])
        .enumerate()
        .map(row)
        .collect();
    reduce_lattice(&mut lattice);
    let shortest = &lattice[0];
    (shortest[size].abs().is_one() && shortest.iter().all(|x| x.bits() <= bits + 8)).then(|| {
        shortest[..size]
            .iter()
            .map(|x| x * &shortest[size])
            .collect()
    })
}

/// LLL reduction of independent rows, in integers alone (de Weger 1987).
#[allow(
    clippy::needless_range_loop,
    reason = "the indices are those of the formulas"
)]
fn reduce_lattice(rows: &mut [Vec<Integer>]) {
    let size = rows.len();
    // d[k] is the Gram determinant of the first k rows, and lambda[k][j] is d[j + 1]·μ_kj.
    let mut d = vec![Integer::ONE; size + 1];
    let mut lambda = vec![vec![Integer::ZERO; size]; size];
    for (k, j) in (0..size).flat_map(|k| (0..=k).map(move |j| (k, j))) {
        let inner = rows[k]
            .iter()
            .zip(&rows[j])
            .fold(Integer::ZERO, |sum, (a, b)| sum + a * b);
        let value = (0..j).fold(inner, |u, i| {
            (&d[i + 1] * u - &lambda[k][i] * &lambda[j][i]).div_euclid(&d[i])
        });
        *(if j < k {
            &mut lambda[k][j]
        } else {
            &mut d[k + 1]
        }) = value;
    }
    let mut k = 1;
    while k < size {
        for j in (0..k).rev() {
            let q = lambda[k][j].div_round(&d[j + 1]);
            rows[k] = rows[k]
                .iter()
                .zip(&rows[j])
                .map(|(a, b)| a - &q * b)
                .collect();
            lambda[k][j] -= &q * &d[j + 1];
            for i in 0..j {
                lambda[k][i] = &lambda[k][i] - &q * &lambda[j][i];
            }
        }
        let mu = lambda[k][k - 1].clone();
        let swapped = (&d[k - 1] * &d[k + 1] + &mu * &mu).div_euclid(&d[k]);
        if swapped.shl(2) >= &d[k] * Integer::from(3) {
            k += 1;
            continue;
        }
        rows.swap(k, k - 1);
        lambda.swap(k, k - 1);
        lambda[k][k - 1] = mu.clone();
        for i in k + 1..size {
            let old = lambda[i][k].clone();
            lambda[i][k] = (&d[k + 1] * &lambda[i][k - 1] - &mu * &old).div_euclid(&d[k]);
            lambda[i][k - 1] = (&swapped * old + &mu * &lambda[i][k]).div_euclid(&d[k + 1]);
        }
        d[k] = swapped;
        k = (k - 1).max(1);
    }
}
