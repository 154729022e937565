//! Which complex number a generator is.

use std::sync::{Arc, Mutex};

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::parallel::lock;
use crate::base::settings::Settings;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::{Location, Roots};
use crate::ring::algebraic::{Level, Near, Number, Tower, Values};
use crate::ring::terms::{Coefficients, Term};

/// A complex number whose parts are `numerators` over a positive `denominator`.
#[derive(Clone, PartialEq)]
pub(crate) struct Point {
    pub numerators: [Integer; 2],
    pub denominator: Integer,
}

impl Point {
    pub(super) fn of_doubles(parts: [f64; 2]) -> Self {
        const BITS: usize = 60;
        let exponent = parts[0].hypot(parts[1]).log2().max(0.0).ceil();
        let scaled = |part: f64| {
            Integer::from((part * (BITS as f64 - exponent).exp2()) as i64).shl(exponent as usize)
        };
        Self {
            numerators: parts.map(scaled),
            denominator: Integer::ONE.shl(BITS),
        }
    }

    pub(super) fn of_decimal(near: &Near) -> Self {
        Self {
            numerators: near.parts.clone(),
            denominator: Integer::from(10).pow(near.places),
        }
    }

    fn ball(&self, precision: Precision) -> Ball {
        let [re, im] = self
            .numerators
            .each_ref()
            .map(|part| part.shl(precision.0).div_euclid(&self.denominator));
        Ball {
            re,
            im,
            radius: 2.into(),
        }
    }
}

/// The terms of the monic polynomial with these lower coefficients, highest first.
pub(super) fn monic_terms(polynomial: &[Number]) -> Vec<Term> {
    let mut terms = Vec::new();
    for power in (0..=polynomial.len()).rev() {
        let own = polynomial
            .get(power)
            .map_or_else(|| vec![Term::constant(Integer::ONE)], Number::to_terms);
        terms.extend(own.into_iter().map(|term| Term {
            powers: [power as i64][..].into(),
            ..term
        }));
    }
    terms
}

/// One zero of one of several polynomials.
#[derive(Clone)]
pub(super) struct Choice {
    /// Which polynomial has it.
    pub factor: usize,
    /// It alone is marked as inside.
    roots: Roots,
    position: usize,
}

/// The zero of these monic irreducible polynomials that is nearest to `point`, unless another is about as near.
pub(super) fn nearest(
    lower: &Arc<Tower>,
    factors: &[Vec<Number>],
    point: &Point,
    settings: &Settings,
) -> Result<Option<Choice>> {
    let field = Coefficients::of_shared(lower.clone());
    let mut all = Vec::new();
    for factor in factors {
        all.push(Roots::isolate(&field, monic_terms(factor), settings)?);
    }
    let mut precision = Precision(128);
    loop {
        for roots in &mut all {
            roots.refine(precision, settings)?;
        }
        precision.0 = all
            .iter()
            .map(|roots| roots.precision.0)
            .fold(precision.0, usize::max);
        let mut distances = Vec::new();
        let mut error = Integer::ZERO;
        for (factor, roots) in all.iter().enumerate() {
            for (position, disk) in roots.disks.iter().enumerate() {
                let gap = disk
                    .moved(roots.precision, precision)
                    .sub(&point.ball(precision));
                error = error.max(&gap.radius + Integer::ONE);
                distances.push((gap.norm().sqrt(), factor, position));
            }
        }
        distances.order_by(Ord::cmp);
        let (least, factor, position) = distances[0].clone();
        let second = &distances[1].0;
        if error.shl(20) > *second {
            precision.0 *= 2;
            continue;
        }
        if least * Integer::from(10) > second * Integer::from(9) {
            return Ok(None);
        }
        let mut roots = all.swap_remove(factor);
        roots.locations = vec![Location::Outside; roots.disks.len()];
        roots.locations[position] = Location::Inside;
        return Ok(Some(Choice {
            factor,
            roots,
            position,
        }));
    }
}

impl Choice {
    /// For a polynomial with real coefficients: the mirror image of the zero is a zero, and can be no other.
    pub fn is_surely_real(&self) -> bool {
        let own = &self.roots.disks[self.position];
        let mirrored = Ball {
            im: -&own.im,
            ..own.clone()
        };
        let mut others = self
            .roots
            .disks
            .iter()
            .enumerate()
            .filter(|(k, _)| *k != self.position);
        others.all(|(_, disk)| disk.sub(&mirrored).excludes_zero())
    }

    /// With the fewest places that leave no doubt, but at least two.
    pub fn decimal(&mut self, settings: &Settings) -> Result<Near> {
        let own = &self.roots.disks[self.position];
        let others = self
            .roots
            .disks
            .iter()
            .enumerate()
            .filter(|(k, _)| *k != self.position);
        let gap = others
            .map(|(_, disk)| disk.sub(own).norm().sqrt())
            .min()
            .unwrap_or_default();
        // The last place is below an eighth of the gap. An odd constant keeps round gaps off the threshold.
        let gap_digits = -self.roots.precision.log2(&gap) * std::f64::consts::LOG10_2;
        let places = (gap_digits + 0.937).ceil().max(2.0) as usize;
        let precision = Precision(4 * places + 128);
        let disk = self.narrowed(precision, settings)?;
        // A little more than a half, so that a tie goes the same way wherever the centre lies in its disk.
        let half = Integer::ONE.shl(precision.0 - 1) + Integer::ONE.shl(precision.0 - 32);
        let scale = Integer::from(10).pow(places);
        Ok(Near {
            parts: [disk.re, disk.im].map(|part| (part * &scale + &half).shr(precision.0)),
            places,
        })
    }

    fn narrowed(&mut self, precision: Precision, settings: &Settings) -> Result<Ball> {
        Ok(self
            .roots
            .narrowed(Location::Inside, precision, settings)?
            .swap_remove(0))
    }

    /// Those of the tower that has this zero as the generator of `level`.
    pub fn into_values(self, lower: &Arc<Tower>, level: &Level) -> Arc<dyn Values> {
        Arc::new(Embedding {
            lower: lower.clone(),
            scale: level.scale.clone(),
            degree: level.degree(),
            state: Mutex::new(State {
                choice: self,
                precision: 0,
                values: Vec::new(),
            }),
        })
    }
}

struct Embedding {
    lower: Arc<Tower>,
    scale: Integer,
    degree: usize,
    state: Mutex<State>,
}

/// The most precise values so far, each with an error below 1.
#[derive(Clone)]
struct State {
    choice: Choice,
    precision: usize,
    values: Vec<[Integer; 2]>,
}

fn rounded(parts: [&Integer; 2], dropped: usize) -> [Integer; 2] {
    parts.map(|part| (part + Integer::ONE.shl(dropped - 1)).shr(dropped))
}

impl Embedding {
    fn compute(&self, choice: &mut Choice, precision: usize) -> Vec<[Integer; 2]> {
        let field = Coefficients::of_shared(self.lower.clone());
        let settings = Settings::new().max_memory(u64::MAX);
        let mut guard = 64;
        loop {
            let working = Precision(precision + guard);
            let generator = choice
                .narrowed(working, &settings)
                .expect("nothing can cancel this")
                .times(&self.scale);
            let count = self.lower.algebra.degree();
            let mut balls: Vec<Ball> = (0..count)
                .map(|k| working.enclose(&field, &Number::basis_element(k).to_terms()))
                .collect();
            for position in 0..count * (self.degree - 1) {
                balls.push(working.mul(&balls[position], &generator));
            }
            if balls.iter().all(|ball| ball.radius.bits() + 2 <= guard) {
                return balls
                    .iter()
                    .map(|ball| rounded([&ball.re, &ball.im], guard))
                    .collect();
            }
            guard *= 2;
        }
    }
}

impl Values for Embedding {
    fn value(&self, position: usize, precision: usize) -> [Integer; 2] {
        let mut state = {
            let state = lock(&self.state);
            if state.precision >= precision + 2 {
                return rounded(
                    state.values[position].each_ref(),
                    state.precision - precision,
                );
            }
            state.clone()
        };
        // The lock is not held here: this thread may take up other work that needs it.
        state.precision = precision + precision / 2 + 64;
        state.values = self.compute(&mut state.choice, state.precision);
        let value = rounded(
            state.values[position].each_ref(),
            state.precision - precision,
        );
        *lock(&self.state) = state;
        value
    }
}
