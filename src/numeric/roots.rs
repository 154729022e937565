//! The zeros of a squarefree polynomial, each enclosed in a disk of its own.
//!
//! Weierstrass's iteration moves `z_i` by `W_i = f(z_i)/∏(z_i − z_j)`. If the disks of radius
//! `n·|W_i|` about the `z_i` are disjoint, each holds exactly one zero (Braess and Hadeler 1973).

use super::ball::{Ball, Precision};
use super::doubles;
use super::guess::starting_points;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::ring::terms::{Coefficients, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Location {
    Inside,
    On,
    Outside,
}

/// The zeros of a monic polynomial with a nonzero constant term, relative to the unit circle.
#[derive(Clone)]
pub(crate) struct Roots {
    pub field: Coefficients,
    pub terms: Vec<Term>,
    pub precision: Precision,
    pub disks: Vec<Ball>,
    pub locations: Vec<Location>,
}

impl Roots {
    /// Without their locations.
    pub fn isolate(field: &Coefficients, terms: Vec<Term>, settings: &Settings) -> Result<Self> {
        let mut roots = Self {
            disks: Vec::new(),
            field: field.clone(),
            terms,
            precision: doubles::PRECISION,
            locations: Vec::new(),
        };
        let from_doubles = doubles::disks(&roots.precision.polynomial(field, &roots.terms));
        if let Some(disks) = from_doubles.filter(|disks| are_apart(disks, disks)) {
            roots.disks = disks;
            return Ok(roots);
        }
        roots.precision = roots.least_precision();
        roots.disks = starting_points(
            &roots.precision.polynomial(field, &roots.terms),
            roots.precision,
        );
        roots.refine(roots.precision, settings)?;
        Ok(roots)
    }

    /// Below this, values and products of distances are lost in fixed point.
    fn least_precision(&self) -> Precision {
        let size = |term: &Term| (term.numerator.log2() - term.denominator.log2()).abs();
        let height = self.terms.iter().map(size).fold(0.0, f64::max);
        Precision(
            (96 + 2 * self.terms[0].powers[0] as usize + height as usize).next_multiple_of(64),
        )
    }

    /// With `symmetric`, the reflection of each zero in the circle is a zero; without, none is on it.
    pub fn locate(
        field: &Coefficients,
        terms: Vec<Term>,
        symmetric: bool,
        settings: &Settings,
    ) -> Result<Self> {
        let mut roots = Self::isolate(field, terms, settings)?;
        loop {
            match (0..roots.disks.len())
                .map(|i| roots.location(i, symmetric))
                .collect()
            {
                Some(locations) => return Ok(Self { locations, ..roots }),
                None => roots.refine(Precision(2 * roots.precision.0), settings)?,
            }
        }
    }

    fn raise(&mut self, precision: Precision) {
        for disk in self.disks.iter_mut() {
            *disk = disk.moved(self.precision, precision);
        }
        self.precision = precision;
    }

    /// Isolates the zeros at this precision or a higher one. Once they are located, they keep their order.
    pub fn refine(&mut self, precision: Precision, settings: &Settings) -> Result<()> {
        self.raise(Precision(
            precision
                .0
                .max(self.precision.0)
                .max(self.least_precision().0),
        ));
        loop {
            let f = self.precision.polynomial(&self.field, &self.terms);
            let centres = self.iterate(&f, settings)?;
            let count = centres.len();
            let disk = |i: usize| {
                let step = self.correction(&f, &centres, i)?;
                Some(Ball {
                    radius: (step.size() + &step.radius) * Integer::from(count),
                    ..centres[i].clone()
                })
            };
            let disks: Option<Vec<Ball>> = parallel::map(count, count > 16, &disk)
                .into_iter()
                .collect();
            let is_located = !self.locations.is_empty();
            match disks.filter(|disks| are_apart(disks, disks)) {
                // A disk that meets no other old one holds the zero of its own.
                Some(disks) if !is_located || are_apart(&disks, &self.disks) => {
                    self.disks = disks;
                    return Ok(());
                }
                _ if !is_located => self.disks = centres,
                _ => {}
            }
            self.raise(Precision(2 * self.precision.0));
            settings.reserve((count * self.precision.0) as f64, "isolating zeros")?;
        }
    }

    /// Disks at this precision for the zeros at a location. Newton's iteration needs no others, but may stray.
    pub fn narrowed(
        &mut self,
        location: Location,
        precision: Precision,
        settings: &Settings,
    ) -> Result<Vec<Ball>> {
        let spare = self.least_precision().0;
        let working = Precision(precision.0.max(self.precision.0) + spare);
        let f = working.polynomial(&self.field, &self.terms);
        let old: Vec<Ball> = self
            .disks
            .iter()
            .map(|disk| disk.moved(self.precision, working))
            .collect();
        let wanted: Vec<usize> = (0..old.len())
            .filter(|&i| self.locations[i] == location)
            .collect();
        let disks = parallel::try_map(wanted.len(), old.len() > 8, &|k| {
            let i = wanted[k];
            let disk = newton(&f, &old[i], working, spare, settings)?
                .filter(|disk| is_apart(&old, i, disk));
            Ok::<_, Error>(disk.map(|disk| disk.moved(working, precision)))
        })?;
        if let Some(disks) = disks.into_iter().collect() {
            return Ok(disks);
        }
        self.refine(precision, settings)?;
        Ok(self
            .at(location)
            .map(|disk| disk.moved(self.precision, precision))
            .collect())
    }

    /// Better centres. Nothing rests on how good they are.
    fn iterate(&self, f: &[Ball], settings: &Settings) -> Result<Vec<Ball>> {
        let mut centres: Vec<Ball> = self.disks.iter().map(Ball::centre).collect();
        let batch = if centres.len() > 32 { 16 } else { 1 };
        let mut moving: Vec<usize> = (0..centres.len()).collect();
        for _ in 0..self.precision.0.min(2000) {
            for indices in std::mem::take(&mut moving).chunks(batch) {
                settings.check_cancelled()?;
                let steps = parallel::map(indices.len(), batch > 1, &|k| {
                    self.correction(f, &centres, indices[k])
                });
                for (&i, step) in indices.iter().zip(steps) {
                    // Centres that have met are pushed apart.
                    let step = step.unwrap_or_else(|| Ball {
                        re: Integer::from(i + 1).shl(8),
                        im: 1.into(),
                        radius: Integer::ZERO,
                    });
                    if step.size() > step.radius.shl(12) {
                        moving.push(i);
                    }
                    centres[i] = centres[i].sub(&step).centre();
                }
            }
        }
        Ok(centres)
    }

    fn correction(&self, f: &[Ball], centres: &[Ball], i: usize) -> Option<Ball> {
        let precision = self.precision;
        let z = &centres[i];
        let value = precision.value_at(f, z);
        let others = centres.iter().enumerate().filter(|&(j, _)| j != i);
        precision.div(
            &value,
            &others.fold(precision.one(), |product, (_, other)| {
                precision.mul(&product, &z.sub(other))
            }),
        )
    }

    /// At most the distance from zero i to the circle, in units; not positive if its disk meets it.
    pub fn gap(&self, i: usize) -> Integer {
        (self.disks[i].norm().sqrt() - self.precision.one().re).abs()
            - &self.disks[i].radius
            - Integer::from(2)
    }

    fn location(&self, i: usize, symmetric: bool) -> Option<Location> {
        let disk = &self.disks[i];
        let one = self.precision.one().re;
        if self.gap(i) > Integer::ZERO {
            return Some(if disk.norm() < &one * &one {
                Location::Inside
            } else {
                Location::Outside
            });
        }
        // The zero is within δ = 2·(radius + 2) of the circle, so for δ < 1/16 its reflection is within 3δ of it, and in
        // the wider disk. If no other zero is, it is its own reflection.
        let wider = Ball {
            radius: (&disk.radius + Integer::from(2)).shl(3),
            ..disk.clone()
        };
        (symmetric && wider.radius < one.shr(2) && is_apart(&self.disks, i, &wider))
            .then_some(Location::On)
    }

    /// Zero i, roughly.
    pub fn point(&self, i: usize) -> [f64; 2] {
        let double = |part: &Integer| part.shr(self.precision.0 - 64).to_f64() / 64f64.exp2();
        [double(&self.disks[i].re), double(&self.disks[i].im)]
    }

    pub fn at(&self, location: Location) -> impl Iterator<Item = &Ball> {
        self.disks
            .iter()
            .zip(&self.locations)
            .filter(move |(_, at)| **at == location)
            .map(|(disk, _)| disk)
    }
}

/// A disk that holds some zero: since `f′/f = Σ 1/(z − zero)`, one is within `n·|f/f′|` of z.
///
/// Each step works with the bits that it can gain, and `spare` more.
fn newton(
    f: &[Ball],
    start: &Ball,
    precision: Precision,
    spare: usize,
    settings: &Settings,
) -> Result<Option<Ball>> {
    const MOST_STEPS: usize = 40;
    let mut centre = start.centre();
    let mut right_bits = precision.0.saturating_sub(start.radius.bits());
    for _ in 0..MOST_STEPS {
        settings.check_cancelled()?;
        let now = Precision((2 * right_bits + spare).min(precision.0));
        let z = centre.moved(precision, now).centre();
        let mut value = Ball::default();
        let mut slope = Ball::default();
        for c in f.iter().rev() {
            slope = now.mul(&slope, &z).add(&value);
            value = now.mul(&value, &z).add(&c.moved(precision, now));
        }
        let Some(step) = now.div(&value, &slope) else {
            return Ok(None);
        };
        let error = step.size() + &step.radius;
        if now == precision && error.bits() <= (spare / 2).max(step.radius.bits() + 12) {
            return Ok(Some(Ball {
                radius: error * Integer::from(f.len() - 1),
                ..z
            }));
        }
        centre = z.sub(&step).centre().moved(now, precision);
        right_bits = 2 * now.0.saturating_sub(error.bits());
    }
    Ok(None)
}

fn is_apart(disks: &[Ball], i: usize, disk: &Ball) -> bool {
    disks
        .iter()
        .enumerate()
        .all(|(j, other)| j == i || disk.sub(other).excludes_zero())
}

/// Whether each disk is apart from the others of a list.
fn are_apart(disks: &[Ball], others: &[Ball]) -> bool {
    let apart = parallel::map(disks.len(), disks.len() > 64, &|i| {
        is_apart(others, i, &disks[i])
    });
    !apart.contains(&false)
}
