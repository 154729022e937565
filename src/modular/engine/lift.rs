//! Rational numbers from their residues, for results whose size has no useful bound.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::basis::{Basis, SplitPrime};
use super::crt::Crt;
use crate::base::batches::Batches;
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

/// Gets a prime and an embedding, and gives `None` for a prime that it cannot use.
pub(crate) type OfPrime<'a> = &'a (dyn Fn(&SplitPrime, usize) -> Result<Option<Image>> + Sync);

/// Where the images are computed.
#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    OneThread,
    AllThreads,
    /// With so many primes in each order, which [`coordinates_of_each`] answers.
    Batches(&'a Batches<'a>, usize),
}

/// One image from those under all embeddings, if they have one shape.
fn coordinates(prime: &SplitPrime, image: OfPrime<'_>) -> Result<Option<Image>> {
    let mut shapes = Vec::new();
    let mut numbers = Vec::new();
    for embedding in 0..prime.degree() {
        let Some((shape, own)) = image(prime, embedding)? else {
            return Ok(None);
        };
        shapes.push(shape);
        numbers.push(own);
    }
    shapes.dedup();
    if shapes.len() > 1 {
        return Ok(None);
    }
    Ok(Some((shapes.swap_remove(0), prime.coordinates(numbers))))
}

pub(crate) fn coordinates_of_each(
    primes: &[SplitPrime],
    image: OfPrime<'_>,
) -> Result<Vec<Option<Image>>> {
    parallel::try_map(primes.len(), true, &|k| coordinates(&primes[k], image))
}

/// Gathers images until the fractions that they suggest pass the exact check in `accept`.
///
/// Unlucky primes are finitely many, so the true shape comes to be the commonest.
pub(crate) fn lift<T>(
    basis: &Basis,
    settings: &Settings,
    place: Place<'_>,
    image: OfPrime<'_>,
    mut accept: impl FnMut(&[i64], Lifted) -> Result<Option<T>>,
) -> Result<T> {
    let mut lifter = Lifter {
        primes: Box::new(basis.primes()),
        shapes: Vec::new(),
        hardest: 0,
    };
    loop {
        if let Some((shape, lifted)) = lifter.round(settings, place, image)?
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
    lift(basis, &Settings::new(), Place::OneThread, &counted, patient).ok()
}

struct Lifter<'a> {
    primes: Box<dyn Iterator<Item = SplitPrime> + 'a>,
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
        place: Place<'_>,
        image: OfPrime<'_>,
    ) -> Result<Option<(Vec<i64>, Lifted)>> {
        let used: usize = self.shapes.iter().map(|group| group.moduli.len()).sum();
        let threaded = !matches!(place, Place::OneThread);
        // Primes past those that are needed are wasted, so the number in a round is held down at first.
        let at_once = match place {
            Place::OneThread => 1,
            Place::AllThreads => parallel::threads().min(4),
            Place::Batches(batches, each) => each * batches.at_once().min(16 + used),
        };
        let count = (used / 4 + 1).next_multiple_of(at_once);
        let primes: Vec<SplitPrime> = self.primes.by_ref().take(count).collect();
        let images = if let Place::Batches(batches, each) = place {
            let orders: Vec<&[SplitPrime]> = primes.chunks(each).collect();
            let answers = batches.answers(&orders, &|k| coordinates_of_each(orders[k], image))?;
            answers.into_iter().flatten().collect()
        } else {
            parallel::try_map(count, threaded, &|k| {
                settings.report("modular images", used + k, used + count)?;
                coordinates(&primes[k], image)
            })?
        };
        for (found, prime) in images.into_iter().zip(&primes) {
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
