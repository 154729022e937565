//! Decimal spectral factors. They get more places until their zeros and poles are on the right side, and the error of
//! their product is small.

use std::f64::consts::{LOG2_10, LOG10_2};

use super::approximate::Balls;
use super::exact::Factors;
use super::normal_form::{Frame, Pattern, Rest};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::linear::{det, mul};
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::on_circle::{Zeros, most_of, one_sided};
use crate::numeric::rounding::decimal_terms;
use crate::numeric::spectrum_error::SpectrumError;
use crate::ring::internals::Internals;
use crate::ring::terms::sum_of;
use crate::ring::transfer::{Poly, degree, quotient};
use crate::ring::{Field, Ring};
use crate::wiener_hopf::Contour;

/// How often the precision is doubled to show that a coefficient which decides the normal form is not 0.
const DOUBLINGS_IN_DOUBT: usize = 3;

pub(super) struct Printed<K: Field> {
    pub factors: Factors<K>,
    /// The exponent of the bound on the error, for a spectrum that is bounded on the contour.
    pub residual: Option<i64>,
    pub is_proved: bool,
}

/// The true factors, in balls.
struct Enclosure {
    precision: Precision,
    pattern: Pattern,
    is_proved: bool,
    rest: Rest,
    sigma: Matrix<Ball>,
}

/// Why a rounding will not do.
enum Lack {
    Precision,
    /// So many more digits must be right.
    Accuracy(usize),
    /// Rounding has moved a zero to the wrong side.
    Places,
}

impl<K: Field> Frame<'_, K> {
    pub fn printed(&self, least: Precision, digits: usize) -> Result<Printed<K>> {
        let mut accuracy = digits + self.digits_lost()?;
        let mut spare_places = if self.rest_meets_contour() { 3 } else { 0 };
        let mut enclosure = self.enclosure(Precision(least.0 + 4 * accuracy))?;
        loop {
            match self.rounded(&enclosure, digits, accuracy, accuracy + spare_places)? {
                Ok(printed) => return Ok(printed),
                Err(Lack::Precision) => {
                    enclosure = self.enclosure(Precision(2 * enclosure.precision.0))?
                }
                Err(Lack::Accuracy(more)) => accuracy += more,
                Err(Lack::Places) => spare_places = 2 * spare_places + 5,
            }
        }
    }

    /// In the product with the exact part.
    fn digits_lost(&self) -> Result<usize> {
        let ring = self.system.spectrum.field.base();
        let mut bits = most_of(ring, &self.kept_poles)?;
        for i in 0..self.kept.rows() {
            let entries = self.kept.row(i).iter().filter(|entry| !ring.is_zero(entry));
            let of_sum = (entries.clone().count() as f64).log2();
            for entry in entries {
                bits = bits.max(most_of(ring, entry)? + of_sum);
            }
        }
        // The slack of the bounds must not cost a digit. Rounding takes only half of the last one, which covers it.
        Ok(((bits - 0.1).max(0.0) * LOG10_2).ceil() as usize)
    }

    /// At this precision or a higher one.
    fn enclosure(&self, mut precision: Precision) -> Result<Enclosure> {
        let mut doubts = 0;
        loop {
            match self.enclosure_at(precision)? {
                Some(found) if found.is_proved || doubts == DOUBLINGS_IN_DOUBT => {
                    return Ok(found);
                }
                Some(_) => doubts += 1,
                None => {}
            }
            precision.0 *= 2;
        }
    }

    fn enclosure_at(&self, precision: Precision) -> Result<Option<Enclosure>> {
        let Some(rest) = self.rest(precision)? else {
            return Ok(None);
        };
        let Some(pattern) = self.pattern(precision, &rest) else {
            return Ok(None);
        };
        let Some(rest) = self.normalised(precision, &rest, &pattern)? else {
            return Ok(None);
        };
        let is_proved = self.proves(&pattern)?;
        let sigma = self.middle_factor(precision, &rest)?;
        Ok(sigma.map(|sigma| Enclosure {
            precision,
            pattern,
            is_proved,
            rest,
            sigma,
        }))
    }

    /// Moves the zeros and poles of the rest off the contour by 10^−accuracy, to the side where they may be.
    fn nudged(&self, known: &Enclosure, accuracy: usize) -> Result<Option<Rest>> {
        let precision = known.precision;
        let one = precision.one();
        let step = precision.div(&one, &one.times(&Integer::from(10).pow(accuracy)));
        let step = step.expect("a power of 10 is not 0");
        let moved_variable = match self.system.spectrum.contour {
            Contour::Circle => vec![Ball::default(), one.add(&step)],
            _ => vec![step, one.clone()],
        };
        let substitution = [moved_variable, vec![one]];
        let moved = |f: &Balls| precision.substituted(f, &substitution);
        let poles = known.rest.poles.iter().map(|f| precision.monic(&moved(f)));
        let Some(poles) = poles.collect() else {
            return Ok(None);
        };
        let y = known.rest.y.map(moved);
        self.normalised(precision, &Rest { y, poles }, &known.pattern)
    }

    fn rounded(
        &self,
        known: &Enclosure,
        digits: usize,
        accuracy: usize,
        places: usize,
    ) -> Result<Result<Printed<K>, Lack>> {
        let spectrum = self.system.spectrum;
        let ring = spectrum.field.base();
        let precision = known.precision;
        let mut rest = known.rest.clone();
        if self.rest_meets_contour() {
            let Some(nudged) = self.nudged(known, accuracy)? else {
                return Ok(Err(Lack::Precision));
            };
            rest = nudged;
        }
        let round = |f: &Balls| self.decimals(precision, f, places);
        let y = rest.y.try_map(round);
        let poles: Option<Vec<Poly<K>>> = rest.poles.iter().map(round).collect();
        let (Some(y), Some(poles), Some(sigma)) = (y, poles, self.rounded_middle(known, accuracy))
        else {
            return Ok(Err(Lack::Precision));
        };
        // The nudge and the rounding may each take half of the last digit.
        let allowed = -((digits + self.digits_lost()?) as f64) * LOG2_10 - 1.0;
        let excess = distance(precision, &rest, &known.rest) - allowed;
        if excess > 0.0 {
            return Ok(Err(Lack::Accuracy((excess * LOG10_2) as usize + 1)));
        }
        let inner = &spectrum.settings.inner();
        for f in poles.iter().chain([&det(ring, &y, inner)?]) {
            if !self.is_stable(f)? {
                return Ok(Err(Lack::Places));
            }
        }
        if ring
            .coefficient_ring()
            .is_zero(&det(ring.coefficient_ring(), &sigma, inner)?)
        {
            return Ok(Err(Lack::Accuracy(accuracy)));
        }

        let p = mul(ring, &self.kept, &y, inner)?;
        let w = Matrix::from_fn(p.rows(), p.cols(), |i, j| {
            quotient(
                spectrum.field,
                &p[(i, j)],
                &ring.mul(&poles[i], &self.kept_poles),
            )
        });
        let judged = self.residual(&(w.clone(), sigma.clone()), digits)?;
        Ok(judged.map(|residual| Printed {
            factors: (w, sigma),
            residual,
            is_proved: known.is_proved,
        }))
    }

    fn decimals(&self, precision: Precision, f: &[Ball], places: usize) -> Option<Poly<K>> {
        let ring = self.system.spectrum.field.base();
        let numbers = ring.structure().unwrap_or_default().coefficients;
        let terms = decimal_terms(&numbers, precision, f, &Integer::from(10).pow(places))?;
        Some(sum_of(ring, terms).expect("a real spectrum has a real factor"))
    }

    /// Hermitian, and with so many significant digits in each entry that is not 0.
    fn rounded_middle(&self, known: &Enclosure, accuracy: usize) -> Option<Matrix<K::Elem>> {
        let ring = self.system.spectrum.field.base();
        let precision = known.precision;
        let upper = known.sigma.try_map(|entry| {
            let is_small = entry.excludes_zero() && entry.least().bits() < precision.0;
            let zeros = if is_small {
                -precision.log2(&entry.least()) * LOG10_2
            } else {
                0.0
            };
            let rounded = self.decimals(
                precision,
                std::slice::from_ref(entry),
                accuracy + zeros as usize,
            )?;
            Some(ring.coefficient(&rounded, 0))
        })?;
        Some(Matrix::from_fn(upper.rows(), upper.cols(), |i, j| {
            if i <= j {
                upper[(i, j)].clone()
            } else {
                ring.coefficient_ring().conjugate(&upper[(j, i)])
            }
        }))
    }

    /// Whether all zeros are shown to lie inside the circle, or left of the axis.
    fn is_stable(&self, f: &Poly<K>) -> Result<bool> {
        let spectrum = self.system.spectrum;
        let bent = spectrum.bending.polynomial(f);
        let zeros = one_sided(spectrum.field.base(), &bent, true, spectrum.settings)?;
        Ok(degree(&bent) == degree(f) && matches!(zeros, Zeros::OnThatSide(_)))
    }

    /// The error must be below the spectrum by as many digits as were asked for, less three.
    fn residual(
        &self,
        (w, sigma): &Factors<K>,
        digits: usize,
    ) -> Result<Result<Option<i64>, Lack>> {
        let spectrum = self.system.spectrum;
        let bent = w.map(|entry| spectrum.bending.function(entry));
        let error = SpectrumError::new(spectrum.field, &spectrum.bent, &bent, sigma);
        let wanted = -(digits as f64 - 3.0).max(3.0) * LOG2_10;
        let scale = error.scale()?;
        let bound = error.on_circle(spectrum.settings)?;
        let reached = error
            .relative()?
            .max(bound.map_or(f64::NEG_INFINITY, |bits| bits - scale));
        if reached > wanted {
            return Ok(Err(Lack::Accuracy(
                ((reached - wanted) * LOG10_2) as usize + 2,
            )));
        }
        let floor = (wanted + scale).min(-4.0 * digits as f64);
        Ok(Ok(
            bound.map(|bits| (bits.max(floor) * LOG10_2).ceil() as i64)
        ))
    }
}

/// About log₂ of the largest difference of two centres.
fn distance(precision: Precision, a: &Rest, b: &Rest) -> f64 {
    let coefficients = |rest: &Rest| {
        rest.y
            .entries()
            .iter()
            .chain(&rest.poles)
            .flatten()
            .cloned()
            .collect::<Balls>()
    };
    let differences = coefficients(a)
        .into_iter()
        .zip(coefficients(b))
        .map(|(x, y)| x.sub(&y).size());
    precision.log2(&(differences.max().unwrap_or_default() + Integer::ONE))
}
