//! Rational numbers from their residues, for results whose size has no useful bound.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::basis::{Basis, SplitPrime};
use super::crt::Crt;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::modular::long::rational;
use crate::modular::word::scalar::Modulus;

/// The residue of `x` nearest to zero.
pub(crate) fn centred(x: &Integer, modulus: &Integer) -> Integer {
    let residue = x.rem_euclid(modulus);
    if residue.bits() + 2 > modulus.bits() && residue.shl(1) > *modulus {
        residue - modulus
    } else {
        residue
    }
}

/// Bits by which a reconstruction must fall short of the modulus to be worth checking.
const CONFIDENCE: usize = 24;

/// The fraction that `x` stands for, trying first the `denominator` of its neighbours.
fn fraction(
    x: &Integer,
    modulus: &Integer,
    denominator: &mut Integer,
) -> Option<(Integer, Integer)> {
    let room = modulus.bits().saturating_sub(CONFIDENCE);
    if x.bits() <= room / 2 {
        return Some((x.clone(), Integer::ONE));
    }
    let scaled = centred(&(x * &*denominator), modulus);
    if scaled.bits() <= room {
        return Some((scaled, denominator.clone()));
    }
    let (numerator, own) = rational(x, modulus, room / 2);
    if own.bits() > room / 2 || !own.gcd(modulus).is_one() {
        return None;
    }
    let common = denominator.lcm(&own);
    *denominator = if common.bits() <= room * 3 / 4 {
        common
    } else {
        own.clone()
    };
    Some((numerator, own))
}

/// An image's shape, and its numbers. Images of one shape are lifted together.
pub(crate) type Image = (Vec<i64>, Vec<u64>);

/// For each number of an image, its coordinates as fractions, not always in lowest terms.
pub(crate) type Lifted = Vec<(Integer, Integer)>;

/// Gathers images until the fractions that they suggest pass the exact check in `accept`.
///
/// `image` gets a prime and an embedding, and gives `None` for a prime that it cannot use. Unlucky
/// primes are finitely many, so the true shape comes to be the commonest.
pub(crate) fn lift<T>(
    basis: &Basis,
    settings: &Settings,
    threaded: bool,
    image: &(dyn Fn(&SplitPrime, usize) -> Result<Option<Image>> + Sync),
    mut accept: impl FnMut(&[i64], Lifted) -> Result<Option<T>>,
) -> Result<T> {
    let mut lifter = Lifter {
        primes: Box::new(basis.primes()),
        degree: basis.degree(),
        shapes: Vec::new(),
        hardest: 0,
    };
    loop {
        if let Some((shape, lifted)) = lifter.round(settings, threaded, image)?
            && let Some(result) = accept(&shape, lifted)?
        {
            return Ok(result);
        }
    }
}

/// As [`lift`], for a guess that may be wrong. It gives up once `patience` primes have given no image, or eight times
/// as many results were refused.
pub(crate) fn lift_with_patience<T>(
    basis: &Basis,
    patience: usize,
    image: &(dyn Fn(&SplitPrime, usize) -> Option<Image> + Sync),
    mut accept: impl FnMut(&[i64], Lifted) -> Option<T>,
) -> Option<T> {
    let failures = AtomicUsize::new(0);
    let counted = |prime: &SplitPrime, embedding: usize| match image(prime, embedding) {
        None if failures.fetch_add(1, Relaxed) + 1 >= patience => Err(Error::Cancelled),
        found => Ok(found),
    };
    let mut refusals = 0;
    let patient = |shape: &[i64], lifted| {
        refusals += 1;
        match accept(shape, lifted) {
            None if refusals > 8 * patience => Err(Error::Cancelled),
            found => Ok(found),
        }
    };
    lift(basis, &Settings::new(), false, &counted, patient).ok()
}

struct Lifter<'a> {
    primes: Box<dyn Iterator<Item = SplitPrime> + 'a>,
    degree: usize,
    shapes: Vec<Gathered>,
    /// The number that failed last time, and is the likeliest to fail again.
    hardest: usize,
}

struct Gathered {
    shape: Vec<i64>,
    moduli: Vec<Modulus>,
    residues: Vec<Vec<u64>>,
}

impl Lifter<'_> {
    fn round(
        &mut self,
        settings: &Settings,
        threaded: bool,
        image: &(dyn Fn(&SplitPrime, usize) -> Result<Option<Image>> + Sync),
    ) -> Result<Option<(Vec<i64>, Lifted)>> {
        let used: usize = self.shapes.iter().map(|group| group.moduli.len()).sum();
        let degree: usize = self.degree;
        let count = (used / 4 + 1).next_multiple_of(if threaded {
            parallel::threads().min(4)
        } else {
            1
        });
        let primes: Vec<SplitPrime> = self.primes.by_ref().take(count).collect();
        let coordinates =
            |k: usize| -> Result<Option<Image>> {
                settings.report("modular images", used + k, used + count)?;
                let images: Option<Vec<Image>> = (0..degree)
                    .map(|embedding| image(&primes[k], embedding))
                    .collect::<Result<_>>()?;
                let Some((mut shapes, numbers)) =
                    images.map(|images| images.into_iter().unzip::<_, _, Vec<_>, Vec<_>>())
                else {
                    return Ok(None);
                };
                shapes.dedup();
                Ok((shapes.len() == 1)
                    .then(|| (shapes.swap_remove(0), primes[k].coordinates(numbers))))
            };
        for (found, prime) in parallel::try_map(count, threaded, &coordinates)?
            .into_iter()
            .zip(&primes)
        {
            let Some((shape, residues)) = found else {
                continue;
            };
            settings.reserve(((used + count) * residues.len() * 24) as f64, "the result")?;
            let at = self
                .shapes
                .iter()
                .position(|group| group.shape == shape)
                .unwrap_or(self.shapes.len());
            if at == self.shapes.len() {
                self.shapes.push(Gathered {
                    shape,
                    moduli: Vec::new(),
                    residues: Vec::new(),
                });
            }
            self.shapes[at].moduli.push(prime.modulus);
            self.shapes[at].residues.push(residues);
        }
        let Some(group) = self.shapes.iter().max_by_key(|group| group.moduli.len()) else {
            return Ok(None);
        };
        match group.reconstruct(self.hardest, threaded) {
            Ok(lifted) => return Ok(Some((group.shape.clone(), lifted))),
            Err(index) => self.hardest = index,
        }
        Ok(None)
    }
}

impl Gathered {
    /// All the fractions, or the index of one that needs more primes.
    fn reconstruct(&self, hardest: usize, threaded: bool) -> Result<Lifted, usize> {
        const CHUNK: usize = 512;
        let crt = Crt::new(&self.moduli);
        let count = self.residues[0].len();
        let span =
            |start: usize, length: usize, mut denominator: Integer| -> Result<Lifted, usize> {
                let parts: Vec<&[u64]> = self
                    .residues
                    .iter()
                    .map(|all| &all[start.min(count)..count.min(start + length)])
                    .collect();
                let values = crt.combine(&parts);
                values
                    .iter()
                    .enumerate()
                    .map(|(k, x)| fraction(x, &crt.product, &mut denominator).ok_or(start + k))
                    .collect()
            };
        let denominator = span(hardest, 1, Integer::ONE)?
            .pop()
            .map_or(Integer::ONE, |fraction| fraction.1);
        Ok(parallel::try_map(count.div_ceil(CHUNK), threaded, &|k| {
            span(k * CHUNK, CHUNK, denominator.clone())
        })?
        .concat())
    }
}
