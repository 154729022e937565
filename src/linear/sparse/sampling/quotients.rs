//! Each unknown as a quotient of polynomials in all variables, modulo one prime.
//!
//! Scale a quotient so that its denominator is 1 at an origin. On the line `origin + t·y`, the coefficients of tᵏ are
//! then forms of degree k in y, and the first coordinate of y may be 1.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::black_box::BlackBox;
use super::line::{Quotient, SPARE_SAMPLES, Samples};
use super::zippel::Zippel;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::linear::sparse::effort::Outcome;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::LANES;
use crate::ring::multivariate::sampling::Terms;
use crate::ring::terms::Powers;
use crate::ring::word_field::WordField;

pub(super) type Polynomial = BTreeMap<Powers, u64>;

/// Past these, the answer is not small.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    pub samples_on_a_line: usize,
    pub lines: usize,
}

pub(super) struct Reconstruction<'a> {
    black_box: &'a BlackBox<'a>,
    field: WordField,
    budget: Budget,
    settings: &'a Settings,
}

/// Of the numerator and of the denominator of each unknown.
type Lengths = Vec<[usize; 2]>;

fn lengths_of(quotients: &[Quotient]) -> Lengths {
    quotients
        .iter()
        .map(|quotient| quotient.each_ref().map(Vec::len))
        .collect()
}

impl<'a> Reconstruction<'a> {
    pub fn new(black_box: &'a BlackBox<'a>, budget: Budget, settings: &'a Settings) -> Self {
        Self {
            black_box,
            field: WordField::of(black_box.modulus()),
            budget,
            settings,
        }
    }

    fn random_point(&self, random: &mut Sequence) -> Vec<u64> {
        (0..self.black_box.variables)
            .map(|_| self.field.random_unit(random))
            .collect()
    }

    /// The highest coefficient of each denominator is 1.
    pub fn quotients(&self, random: &mut Sequence) -> Result<Outcome<Vec<[Polynomial; 2]>>> {
        let modulus = self.field.prime;
        let mut origin = self.random_point(random);
        let direction = self.random_point(random);
        let start = self.field.random_unit(random);
        let lengths = match self.discover([&origin, &direction], start)? {
            Outcome::Found(lengths) => lengths,
            Outcome::Unlucky => return Ok(Outcome::Unlucky),
            Outcome::Declined => return Ok(Outcome::Declined),
        };
        // A shift of a variable multiplies the terms, so only those are kept that avoid a pole.
        for variable in 0..origin.len() {
            let shift = std::mem::take(&mut origin[variable]);
            if self
                .on_line([&origin, &direction], start, &lengths)?
                .is_none()
            {
                origin[variable] = shift;
            }
        }

        let lines = AtomicUsize::new(0);
        let coefficients = |others: &[u64]| {
            let done = lines.fetch_add(1, Relaxed);
            self.settings
                .report("lines of samples", done, (done + 1).next_power_of_two())?;
            if done > self.budget.lines {
                return Ok(None);
            }
            let found = self.on_line([&origin, &[&[1], others].concat()], start, &lengths)?;
            Ok(found.map(|quotients| quotients.into_iter().flatten().flatten().collect()))
        };
        let zippel = Zippel {
            field: &self.field,
            values: &coefficients,
            highest_degree: lengths
                .iter()
                .flatten()
                .max()
                .map_or(0, |length| length - 1),
        };
        let Some(forms) = zippel.polynomials(origin.len() - 1, random)? else {
            return Ok(if lines.into_inner() > self.budget.lines {
                Outcome::Declined
            } else {
                Outcome::Unlucky
            });
        };

        let mut forms = &forms[..];
        let mut by_unknown = Vec::with_capacity(lengths.len());
        for own in &lengths {
            by_unknown.push(own.map(|length| forms.split_off(..length).unwrap_or_default()));
        }
        let quotients = parallel::map(by_unknown.len(), true, &|k| {
            let [numerator, denominator] =
                by_unknown[k].map(|forms| unshifted(modulus, forms, &origin));
            normalised(modulus, [numerator?, denominator?])
        });
        Ok(match quotients.into_iter().collect::<Option<Vec<_>>>() {
            Some(quotients) if self.agree_at_a_new_point(&quotients, random)? => {
                Outcome::Found(quotients)
            }
            _ => Outcome::Unlucky,
        })
    }

    /// The lengths on a generic line, from more and more samples.
    fn discover(&self, line: [&[u64]; 2], start: u64) -> Result<Outcome<Lengths>> {
        let mut samples = Samples::new(self.black_box, line, start);
        let mut count = LANES;
        while count as u64 <= self.field.prime.p / 8 {
            let bytes = 4.0 * 8.0 * (count * self.black_box.unknowns.len()) as f64;
            self.settings
                .reserve(bytes, &format!("a solution of a degree near {}", count / 2))?;
            self.settings
                .report("samples on a line", count, count.next_power_of_two())?;
            if !samples.extend_to(count)? {
                return Ok(Outcome::Unlucky);
            }
            if let Some(quotients) = samples.quotients(&self.field) {
                return Ok(Outcome::Found(lengths_of(&quotients)));
            }
            count = (count + count / 2).next_multiple_of(LANES);
            if count > self.budget.samples_on_a_line {
                return Ok(Outcome::Declined);
            }
        }
        Ok(Outcome::Unlucky)
    }

    /// `None` unless the line is generic enough to keep these lengths.
    fn on_line(
        &self,
        line: [&[u64]; 2],
        start: u64,
        lengths: &Lengths,
    ) -> Result<Option<Vec<Quotient>>> {
        let degrees = lengths
            .iter()
            .map(|[above, below]| above + below - 2)
            .max()
            .unwrap_or(0);
        let mut samples = Samples::new(self.black_box, line, start);
        if !samples.extend_to(degrees + SPARE_SAMPLES)? {
            return Ok(None);
        }
        Ok(samples
            .quotients(&self.field)
            .filter(|quotients| lengths_of(quotients) == *lengths))
    }

    /// This keeps a wrong image out of the lifting. It is no proof.
    fn agree_at_a_new_point(
        &self,
        quotients: &[[Polynomial; 2]],
        random: &mut Sequence,
    ) -> Result<bool> {
        let modulus = self.field.prime;
        let point = self.random_point(random);
        let Some(values) = self
            .black_box
            .values(std::slice::from_ref(&point))?
            .swap_remove(0)
        else {
            return Ok(false);
        };
        let value_of = |polynomial: &Polynomial| {
            let mut sum = 0;
            for (exponents, &coefficient) in polynomial {
                let powers = point
                    .iter()
                    .zip(exponents)
                    .map(|(&x, &exponent)| modulus.pow(x, exponent as u64));
                sum = modulus.add(sum, powers.fold(coefficient, |a, b| modulus.mul(a, b)));
            }
            sum
        };
        let agrees = |([above, below], value): (&[Polynomial; 2], u64)| {
            value_of(above) == modulus.mul(value, value_of(below))
        };
        Ok(quotients.iter().zip(values).all(agrees))
    }
}

/// The sum of the forms of degrees 0, 1, 2 … at `y = x − origin`. `None` if one has too high a degree.
fn unshifted(modulus: Modulus, forms: &[Terms], origin: &[u64]) -> Option<Polynomial> {
    let mut polynomial = Polynomial::new();
    for (degree, form) in (0u64..).zip(forms) {
        for (others, coefficient) in form {
            let first = degree.checked_sub(others.iter().sum())?;
            let exponents = [first].into_iter().chain(others.iter().copied());
            polynomial.insert(
                exponents.map(|exponent| exponent as i64).collect(),
                *coefficient,
            );
        }
    }
    for (variable, &shift) in origin.iter().enumerate().filter(|pair| *pair.1 != 0) {
        polynomial = shifted(modulus, polynomial, variable, modulus.neg(shift));
    }
    Some(polynomial)
}

/// The polynomial with `shift` added to one variable, by Horner's rule.
fn shifted(modulus: Modulus, polynomial: Polynomial, variable: usize, shift: u64) -> Polynomial {
    let mut in_variable: BTreeMap<Powers, Vec<u64>> = BTreeMap::new();
    for (mut others, coefficient) in polynomial {
        let exponent = std::mem::take(&mut others[variable]) as usize;
        let list = in_variable.entry(others).or_default();
        list.resize(list.len().max(exponent + 1), 0);
        list[exponent] = coefficient;
    }
    let mut result = Polynomial::new();
    for (mut exponents, mut list) in in_variable {
        for lowest in 0..list.len() {
            for k in (lowest..list.len() - 1).rev() {
                list[k] = modulus.add(list[k], modulus.mul(shift, list[k + 1]));
            }
            exponents[variable] = lowest as i64;
            if list[lowest] != 0 {
                result.insert(exponents.clone(), list[lowest]);
            }
        }
    }
    result
}

fn normalised(modulus: Modulus, mut quotient: [Polynomial; 2]) -> Option<[Polynomial; 2]> {
    let scale = modulus.inverse(*quotient[1].last_key_value()?.1);
    for coefficient in quotient.iter_mut().flat_map(Polynomial::values_mut) {
        *coefficient = modulus.mul(*coefficient, scale);
    }
    Some(quotient)
}
