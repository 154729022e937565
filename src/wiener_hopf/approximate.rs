//! Decimal Wiener–Hopf factors, for zeros or poles that do not split over the coefficient field.

use super::krylov::{self, Factors};
use super::recognise::height;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::birkhoff::are_stable;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::{Location, Roots};
use crate::ring::terms::{BasisElement, Coefficients, Term, used_elements};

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
            roots.refine(precision, settings)?;
            let drop = roots.precision.0 - precision.0;
            let lowered = |disk: &Ball| Ball {
                re: disk.re.shr(drop),
                im: disk.im.shr(drop),
                radius: disk.radius.shr(drop) + Integer::from(3),
            };
            zeros.extend(
                roots
                    .at(location)
                    .flat_map(|disk| vec![precision.mul(&lowered(disk), &radius); *multiplicity]),
            );
        }
        let mut product = precision.with_roots(zeros.iter());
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

    /// For each zero but 0, with its multiplicity: at most log₂ of its distance from the circle.
    pub fn gaps(&self) -> impl Iterator<Item = f64> {
        let gap = |multiplicity: usize, roots: &Roots, i| {
            multiplicity as f64 * (roots.gap(i).bits() as f64 - 1.0 - roots.precision.0 as f64)
        };
        self.parts.iter().flat_map(move |(multiplicity, roots)| {
            (0..roots.disks.len()).map(move |i| gap(*multiplicity, roots, i))
        })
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

/// `M = N/q`, taken apart into terms.
pub(super) struct Problem {
    pub field: Coefficients,
    pub numerator: Matrix<Vec<Term>>,
    pub adjugate: Matrix<Vec<Term>>,
    /// Monic.
    pub determinant: Vec<Term>,
    pub zeros: Located,
    pub poles: Located,
    pub radius: Term,
    pub digits: usize,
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

impl Problem {
    pub fn solve(&mut self, settings: &Settings) -> Result<Decimals> {
        let real = self
            .numerator
            .entries()
            .iter()
            .chain(self.poles.parts.iter().map(|part| &part.1.terms))
            .flatten()
            .all(|term| self.field.is_real(term.element));
        let mut precision = Precision(
            (self.digits * 7 / 2 + 8 * self.determinant[0].powers[0] as usize + 128)
                .next_multiple_of(64),
        );
        loop {
            let d = self
                .zeros
                .factor(Location::Inside, &self.radius, precision, real, settings)?;
            let words =
                (self.numerator.rows() * d.len() * d.len()) as f64 * (precision.0 / 64 + 8) as f64;
            settings.reserve(24.0 * words, "ball arithmetic")?;
            let [numerator, adjugate] = [&self.numerator, &self.adjugate]
                .map(|matrix| matrix.map(|terms| precision.polynomial(&self.field, terms)));
            if let Some(factors) = krylov::factor(precision, &numerator, &adjugate, &d, settings)? {
                let certain = factors
                    .doubt
                    .is_none_or(|size| size < -self.least_minor_bits(d.len() - 1));
                let proved = certain
                    || are_stable(
                        &factors
                            .degrees
                            .iter()
                            .map(|&degree| degree as i64)
                            .collect::<Vec<_>>(),
                    );
                // A doubtful pivot would also change the normal form, so it is pressed as far as is affordable.
                let work = (words * d.len() as f64
                    + 64.0 * (self.determinant.len().pow(2) * precision.0 / 64) as f64)
                    * (precision.0 as f64 / 64.0).sqrt();
                if certain || work * if proved { 512.0 } else { 8.0 } > tuning().index_proof_work {
                    let inner_poles = self.poles.factor(
                        Location::Inside,
                        &self.radius,
                        precision,
                        real,
                        settings,
                    )?;
                    let outer_poles = self.poles.factor(
                        Location::Outside,
                        &self.radius,
                        precision,
                        real,
                        settings,
                    )?;
                    if let Some(decimals) =
                        self.round(precision, factors, [inner_poles, outer_poles], proved)
                    {
                        return Ok(decimals);
                    }
                }
            }
            precision.0 *= 2;
        }
    }

    /// Liouville's bound: a nonzero minor of the Krylov matrix is at least 2 to minus this.
    ///
    /// A known multiple of it is an algebraic integer, whose conjugates come from other choices of
    /// zeros and signs of roots, and are bounded alike. Their product is at least 1.
    fn least_minor_bits(&self, dimension: usize) -> f64 {
        let entries: Vec<Term> = self.adjugate.entries().concat();
        let degree = entries.iter().map(|term| term.powers[0]).max().unwrap_or(0) as f64;
        let entry_bits = height(&self.field, &entries).1
            + (degree + 2.0) * (dimension as f64 + 1.0 + height(&self.field, &self.determinant).1);
        let conjugates = self.zeros.choices().exp2()
            * self
                .field
                .degree(&used_elements(entries.iter().chain(&self.determinant)));
        conjugates * dimension as f64 * (entry_bits + (dimension as f64).log2())
    }

    /// `None` if a ball is too wide for the digits asked for.
    fn round(
        &self,
        precision: Precision,
        factors: Factors,
        poles: [Vec<Ball>; 2],
        proved: bool,
    ) -> Option<Decimals> {
        // Further places keep a zero near the circle on its side, and serve a circle far from 1.
        let nearness: f64 = self
            .zeros
            .gaps()
            .chain(self.poles.gaps())
            .map(|gap| (-gap - 6.0).max(0.0))
            .sum();
        let scale = (self.radius.numerator.log2() - self.radius.denominator.log2()).abs();
        let rounded = |polynomials: &[Vec<Ball>]| {
            let largest = polynomials
                .iter()
                .flatten()
                .map(Ball::size)
                .max()
                .filter(|size| !size.is_zero());
            let length = polynomials.iter().map(Vec::len).max().unwrap_or(0) as f64;
            let extra = nearness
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
        let [inner_poles, outer_poles] = poles.map(|poles| rounded(&[poles])?.pop());
        Some(Decimals {
            inner: matrix(&factors.inner)?,
            outer: matrix(&factors.outer)?,
            inner_poles: inner_poles?,
            outer_poles: outer_poles?,
            degrees: factors.degrees,
            proved,
        })
    }
}

fn decimal_terms(
    field: &Coefficients,
    precision: Precision,
    coefficients: &[Ball],
    denominator: &Integer,
) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    let one = precision.one().re;
    for (power, coefficient) in coefficients.iter().enumerate() {
        let scaled = Some(coefficient.times(denominator))
            .filter(|scaled| scaled.radius.bits() + 16 < precision.0)?;
        for (element, part) in [
            (Some(BasisElement::ONE), &scaled.re),
            (field.imaginary_unit(), &scaled.im),
        ] {
            let Some(element) = element else { continue };
            terms.push(Term {
                powers: [power as i64][..].into(),
                element,
                numerator: part.div_round(&one),
                denominator: denominator.clone(),
            });
        }
    }
    Some(terms)
}
