//! Decimal Wiener–Hopf factors, for zeros or poles that do not split over the coefficient field.

use super::krylov::{Claim, Conditions, Doubt, Factors, Krylov};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::{Location, Roots};
use crate::numeric::rounding::{decimal_terms, non_real_element};
use crate::ring::terms::{Coefficients, Term};

/// A monic polynomial as `z^order` times powers of squarefree ones, with z scaled to the unit circle.
pub(super) struct Located {
    pub order: usize,
    pub parts: Vec<(usize, Roots)>,
}

impl Located {
    /// The factor with the zeros at `location`, on the scale where the circle has `radius`.
    fn factor(
        &mut self,
        location: Location,
        radius: &Term,
        precision: Precision,
        real: bool,
        settings: &Settings,
    ) -> Result<Vec<Ball>> {
        let mut zeros = Vec::new();
        let radius = precision.enclose(&Coefficients::default(), std::slice::from_ref(radius));
        for (multiplicity, roots) in &mut self.parts {
            for disk in roots.narrowed(location, precision, settings)? {
                zeros.extend(vec![precision.mul(&disk, &radius); *multiplicity]);
            }
        }
        let mut product = precision.with_roots(zeros.iter());
        // The true coefficients are real, so this moves no centre away from them.
        for coefficient in product.iter_mut().filter(|_| real) {
            coefficient.im = Integer::ZERO;
        }
        Ok([
            vec![
                Ball::default();
                if location == Location::Inside {
                    self.order
                } else {
                    0
                }
            ],
            product,
        ]
        .concat())
    }

    /// log₂ of the number of ways to choose as many zeros of each part as lie inside.
    fn choices(&self) -> f64 {
        let binomial = |n: usize, k: usize| {
            (0..k)
                .map(|t| ((n - t) as f64 / (t + 1) as f64).log2())
                .sum::<f64>()
        };
        self.parts
            .iter()
            .map(|(_, roots)| binomial(roots.disks.len(), roots.at(Location::Inside).count()))
            .sum()
    }
}

/// An irreducible factor of det N with zeros on both sides.
pub(super) struct Local {
    /// Its power in the denominator of N⁻¹.
    pub zeros: Located,
    /// That power, monic.
    pub modulus: Vec<Term>,
    /// A combination of the columns of B has no pole there under N⁻¹ if that of these columns is a multiple of it.
    pub images: Matrix<Vec<Term>>,
}

/// `M = N/q`, taken apart into terms.
pub(super) struct Problem {
    pub field: Coefficients,
    /// Over Q, of the field that the entries generate.
    pub field_degree: f64,
    pub numerator: Matrix<Vec<Term>>,
    /// The B of [`Krylov`].
    pub basis: Matrix<Vec<Term>>,
    pub locals: Vec<Local>,
    /// How many zeros of det N these have inside, with their multiplicities.
    pub dimension: usize,
    pub poles: Located,
    pub radius: Term,
    pub digits: usize,
    /// The last solution, which may serve for more digits too.
    pub solved: Option<Solved>,
}

pub(super) struct Solved {
    precision: Precision,
    factors: Factors,
    /// Inner and outer.
    poles: [Vec<Ball>; 2],
    proved: bool,
}

/// `M ≈ (inner/inner_poles)·(outer/outer_poles)`, with decimal coefficients.
pub(super) struct Decimals {
    pub degrees: Vec<usize>,
    pub inner: Matrix<Vec<Term>>,
    pub outer: Matrix<Vec<Term>>,
    pub inner_poles: Vec<Term>,
    pub outer_poles: Vec<Term>,
    pub proved: bool,
}

/// Tries to prove a claim by exact structure.
pub(super) type Proof<'a> = &'a mut dyn FnMut(Claim) -> Result<bool>;

impl Problem {
    pub fn solve(&mut self, proof: Proof<'_>, settings: &Settings) -> Result<Decimals> {
        if let Some(decimals) = self.solved.as_ref().and_then(|solved| self.round(solved)) {
            return Ok(decimals);
        }
        let least = (self.digits * 7 / 2 + 4 * self.degree() + 128).next_multiple_of(64);
        let mut precision = Precision(
            self.solved
                .as_ref()
                .map_or(0, |last| 2 * last.precision.0)
                .max(least),
        );
        loop {
            self.solved = self.solve_at(precision, proof, settings)?;
            if let Some(decimals) = self.solved.as_ref().and_then(|solved| self.round(solved)) {
                return Ok(decimals);
            }
            precision.0 *= 2;
        }
    }

    fn degree(&self) -> usize {
        self.locals
            .iter()
            .map(|local| local.modulus[0].powers[0] as usize)
            .sum()
    }

    fn solve_at(
        &mut self,
        precision: Precision,
        proof: Proof<'_>,
        settings: &Settings,
    ) -> Result<Option<Solved>> {
        let size = self.numerator.rows();
        let words = (size * (self.dimension + size).pow(2)) as f64 * (precision.0 / 64 + 8) as f64;
        settings.reserve(24.0 * words, "ball arithmetic")?;
        let pole_terms = self.poles.parts.iter().map(|part| &part.1.terms);
        let mut terms = self.numerator.entries().iter().chain(pole_terms).flatten();
        let real = terms.all(|term| self.field.is_real(term.element));
        let balls = |matrix: &Matrix<Vec<Term>>| {
            matrix.map(|terms| precision.polynomial(&self.field, terms))
        };

        let mut conditions = Vec::new();
        for local in &mut self.locals {
            let modulus =
                local
                    .zeros
                    .factor(Location::Inside, &self.radius, precision, real, settings)?;
            conditions.push(Conditions {
                images: balls(&local.images),
                modulus,
            });
        }
        let krylov = Krylov {
            precision,
            basis: &balls(&self.basis),
            dimension: self.dimension,
            settings,
        };
        let Some(factors) = krylov.factor(&balls(&self.numerator), conditions)? else {
            return Ok(None);
        };
        let Some(proved) = self.judge(&factors.doubts, precision, proof)? else {
            return Ok(None);
        };
        let mut poles = |location| {
            self.poles
                .factor(location, &self.radius, precision, real, settings)
        };
        let poles = [poles(Location::Inside)?, poles(Location::Outside)?];
        Ok(Some(Solved {
            precision,
            factors,
            poles,
            proved,
        }))
    }

    /// Whether the doubtful dependences are proved; `None` if more precision must be tried first.
    fn judge(
        &self,
        doubts: &[Doubt],
        precision: Precision,
        proof: Proof<'_>,
    ) -> Result<Option<bool>> {
        if doubts.is_empty() {
            return Ok(Some(true));
        }
        let least_minor = -self.least_minor_bits();
        let bits = precision.0 as f64;
        let products =
            (self.numerator.rows() * self.dimension.pow(3) + 16 * self.degree().pow(2)) as f64;
        let can_double = 8.0 * products * (bits / 64.0).powf(1.5) <= tuning().index_proof_work;
        let mut is_proved = true;
        for doubt in doubts {
            if doubt.size < least_minor || proof(doubt.claim)? {
                continue;
            }
            // An unproved result at least takes no number of the input's own size for 0.
            let images = self
                .locals
                .iter()
                .map(|local| &local.images)
                .chain([&self.numerator]);
            let input_bits = images
                .map(|matrix| height(&self.field, &matrix.entries().concat()))
                .fold(0.0, f64::max);
            let is_well_past = doubt.size < -2.0 * input_bits - 100.0 && bits > 4.0 * input_bits;
            if can_double || !is_well_past && bits < 16.0 * input_bits + 1000.0 {
                return Ok(None);
            }
            if is_well_past {
                is_proved = false;
                continue;
            }
            return Err(Error::limit(format!(
                "the indices are past the limit of ball arithmetic: {bits} bits do not tell them"
            )));
        }
        Ok(Some(is_proved))
    }

    /// Liouville's bound: a nonzero minor of the Krylov matrix is at least 2 to minus this.
    ///
    /// An entry is a coefficient of a remainder modulo a factor d of some modulus f, with a step of division for each power
    /// of z at most. If c clears the denominators of f, then `c·d` has algebraic integers as coefficients, of at most
    /// `2^deg f` times the height of f (Kronecker, Mignotte). So a known multiple of a minor is an algebraic integer. Its
    /// conjugates come from other choices of zeros and of signs of roots, and have the same bound. Their product is at
    /// least 1.
    fn least_minor_bits(&self) -> f64 {
        let dimension = self.dimension;
        let mut entry_bits: f64 = 0.0;
        let mut conjugates = self.field_degree;
        for local in &self.locals {
            let degree = local.modulus[0].powers[0] as f64;
            let step_bits = degree + 1.0 + height(&self.field, &local.modulus);
            let start_bits = height(&self.field, &local.images.entries().concat());
            let powers = local
                .images
                .entries()
                .iter()
                .flatten()
                .map(|term| term.powers[0]);
            let steps = powers.max().unwrap_or(0) as usize + dimension + 1;
            entry_bits = entry_bits.max(start_bits + steps as f64 * step_bits);
            conjugates *= local.zeros.choices().exp2();
        }
        let minor_bits = dimension as f64 * (entry_bits + (dimension as f64).log2());
        // The margin covers the rounding of these logarithms.
        1.01 * conjugates * minor_bits + 8.0
    }

    /// `None` if a ball is too wide for the digits asked for.
    fn round(&self, solved: &Solved) -> Option<Decimals> {
        let Solved { factors, poles, .. } = solved;
        let precision = solved.precision;
        // Further places serve small factors, and a circle far from 1.
        let scale = (self.radius.numerator.log2() - self.radius.denominator.log2()).abs();
        // Rounding the multiple of an element moves it by its size.
        let spare = non_real_element(&self.field)
            .map_or(0.0, |element| self.field.size_bits(element).max(0.0));
        let rounded = |polynomials: &[Vec<Ball>]| {
            let largest = polynomials
                .iter()
                .flatten()
                .map(Ball::size)
                .max()
                .filter(|size| !size.is_zero());
            let length = polynomials.iter().map(Vec::len).max().unwrap_or(0) as f64;
            let extra = spare
                + scale * length
                + largest.map_or(0.0, |size| (-precision.log2(&size)).max(0.0));
            let denominator = Integer::from(10)
                .pow(self.digits + (extra * std::f64::consts::LOG10_2).ceil() as usize);
            polynomials
                .iter()
                .map(|coefficients| {
                    decimal_terms(&self.field, precision, coefficients, &denominator)
                })
                .collect::<Option<Vec<_>>>()
        };
        let matrix = |balls: &Matrix<Vec<Ball>>| {
            Some(Matrix::from_vec(
                balls.rows(),
                balls.cols(),
                rounded(balls.entries())?,
            ))
        };
        let [inner_poles, outer_poles] = poles.clone().map(|poles| rounded(&[poles])?.pop());
        Some(Decimals {
            inner: matrix(&factors.inner)?,
            outer: matrix(&factors.outer)?,
            inner_poles: inner_poles?,
            outer_poles: outer_poles?,
            degrees: factors.degrees.clone(),
            proved: solved.proved,
        })
    }
}

/// At least log₂ of the common denominator, and of its product with the sum of the sizes in any embedding.
fn height(field: &Coefficients, terms: &[Term]) -> f64 {
    let common = terms
        .iter()
        .fold(Integer::ONE, |common, term| common.lcm(&term.denominator));
    let size = |term: &Term| {
        term.numerator.log2() + field.size_bits(term.element) - term.denominator.log2()
    };
    common.log2() + terms.iter().map(size).fold(0.0, f64::max) + (terms.len().max(1) as f64).log2()
}
