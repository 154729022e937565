//! From the solution modulo primes to the exact one, which substitution proves.

use std::sync::Mutex;

use super::black_box::BlackBox;
use super::formulas::Source;
use super::quotients::{Budget, Reconstruction};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::sparse::effort::{Effort, Outcome};
use crate::linear::sparse::relations::first_failures;
use crate::linear::sparse::system::System;
use crate::matrix::sparse::Line;
use crate::modular::engine::basis::SplitPrime;
use crate::modular::engine::lift::{Image, Lifted, Place, lift};
use crate::modular::word::scalar::Sequence;
use crate::plan::Method;
use crate::ring::Field;
use crate::ring::terms::{Parts, lifted_terms};

struct Sampler<'a, F: Field> {
    field: &'a F,
    system: &'a System<F::Elem>,
    source: Source,
    budget: Budget,
    attempt: usize,
    settings: &'a Settings,
}

type Solution<E> = Vec<Line<E>>;

pub(crate) fn solve_by_samples<F: Field>(
    field: &F,
    system: &System<F::Elem>,
    attempt: usize,
    effort: Effort<'_>,
) -> Result<Outcome<Solution<F::Elem>>> {
    let mut stacked = system.square.clone();
    stacked.rows.extend_from_slice(&system.targets);
    let Some(source) = Source::of(field, &stacked) else {
        return Ok(Outcome::Unlucky);
    };
    let mut budget = Budget {
        samples_on_a_line: usize::MAX,
        lines: usize::MAX,
    };
    if effort.may_decline {
        // A quotient of full minors would take twice their degree.
        let degree = source.degree(system.square.cols);
        budget.samples_on_a_line = (degree as f64 * tuning().small_answer_share) as usize;
        budget.lines = budget.samples_on_a_line.saturating_pow(2);
    }
    let sampler = Sampler {
        field,
        system,
        source,
        budget,
        attempt,
        settings: effort.settings,
    };
    let outcome = if sampler.source.numbers.modulus.is_some() {
        sampler.in_one_field()?
    } else {
        sampler.lifted()?
    };
    if let Outcome::Found(_) = outcome {
        Method::Sampling.announce(effort.settings);
    }
    Ok(outcome)
}

impl<F: Field> Sampler<'_, F> {
    fn in_one_field(&self) -> Result<Outcome<Solution<F::Elem>>> {
        let (shape, residues) = match self.image(&self.source.numbers.first_prime(), 0)? {
            Outcome::Found(image) => image,
            Outcome::Unlucky => return Ok(Outcome::Unlucky),
            Outcome::Declined => return Ok(Outcome::Declined),
        };
        let numbers = residues
            .into_iter()
            .map(|residue| (residue.into(), Integer::ONE))
            .collect();
        Ok(self
            .proved(&shape, &numbers)?
            .map_or(Outcome::Unlucky, Outcome::Found))
    }

    fn lifted(&self) -> Result<Outcome<Solution<F::Elem>>> {
        let has_declined = Mutex::new(false);
        let image = |prime: &SplitPrime, embedding: usize| match self.image(prime, embedding)? {
            Outcome::Found(image) => Ok(Some(image)),
            Outcome::Unlucky => Ok(None),
            Outcome::Declined => {
                *lock(&has_declined) = true;
                Err(Error::Cancelled)
            }
        };
        match lift(
            &self.source.numbers,
            self.settings,
            Place::OneThread,
            &image,
            |shape, numbers| self.proved(shape, &numbers),
        ) {
            Err(Error::Cancelled) if *lock(&has_declined) => Ok(Outcome::Declined),
            other => other.map(Outcome::Found),
        }
    }

    /// The shape has, for each unknown, its target and its position. Then, for its numerator and its denominator, it has the
    /// number of terms and their exponents.
    fn image(&self, prime: &SplitPrime, embedding: usize) -> Result<Outcome<Image>> {
        let mut random = Sequence(prime.modulus.p ^ (self.attempt as u64) << 56);
        let Some(formulas) = self.source.modulo(prime, embedding) else {
            return Ok(Outcome::Unlucky);
        };
        let sizes = [
            self.system.square.cols,
            self.system.sparse_pivots,
            self.source.variables,
        ];
        let quiet = self.settings.inner();
        let Some(black_box) = BlackBox::new(formulas, sizes, prime.modulus, &mut random, &quiet)?
        else {
            return Ok(Outcome::Unlucky);
        };
        let quotients = match Reconstruction::new(&black_box, self.budget, self.settings)
            .quotients(&mut random)?
        {
            Outcome::Found(quotients) => quotients,
            Outcome::Unlucky => return Ok(Outcome::Unlucky),
            Outcome::Declined => return Ok(Outcome::Declined),
        };
        let mut shape = Vec::new();
        let mut residues = Vec::new();
        for (&(target, position), quotient) in black_box.unknowns.iter().zip(quotients) {
            shape.extend([target as i64, position as i64]);
            for polynomial in quotient {
                shape.push(polynomial.len() as i64);
                shape.extend(polynomial.keys().flatten());
                residues.extend(polynomial.values());
            }
        }
        Ok(Outcome::Found((shape, residues)))
    }

    /// The solution with this shape and these numbers, if it is the solution.
    fn proved(&self, shape: &[i64], numbers: &Lifted) -> Result<Option<Solution<F::Elem>>> {
        let unknowns = self.unpacked(shape, numbers);
        let values = parallel::map(unknowns.len(), true, &|k| {
            let parts = &unknowns[k].1;
            Parts {
                numerator: parts.numerator.clone(),
                denominator: parts.denominator.clone(),
            }
            .assemble(self.field)
        });
        let mut solution = vec![Line::new(); self.system.targets.len()];
        for (((target, position), _), value) in unknowns.iter().zip(values) {
            let Some(value) = value else {
                return Ok(None);
            };
            solution[*target].push((*position, value));
        }
        let all: Vec<usize> = (0..self.system.square.cols).collect();
        let targets: Vec<&Line<F::Elem>> = self.system.targets.iter().collect();
        let failures = first_failures(
            self.field,
            &self.system.square,
            &all,
            &targets,
            &solution,
            self.settings,
        )?;
        Ok(failures.iter().all(Option::is_none).then_some(solution))
    }

    fn unpacked(&self, mut shape: &[i64], numbers: &Lifted) -> Vec<((usize, usize), Parts)> {
        let Source {
            numbers: basis,
            variables,
            ..
        } = &self.source;
        let mut coordinates = numbers.chunks(basis.degree());
        let mut unknowns = Vec::new();
        while let [target, position, rest @ ..] = shape {
            shape = rest;
            let [numerator, denominator] = [(); 2].map(|()| {
                let (exponents, rest) = shape[1..].split_at(shape[0] as usize * variables);
                shape = rest;
                let mut terms = Vec::new();
                for (powers, own) in exponents.chunks(*variables).zip(&mut coordinates) {
                    lifted_terms(basis, powers, own, &mut terms);
                }
                terms
            });
            unknowns.push((
                (*target as usize, *position as usize),
                Parts {
                    numerator,
                    denominator: Some(denominator),
                },
            ));
        }
        unknowns
    }
}
