//! Decimal factors that are a true factorization of a nearby matrix: they get more places until their zeros and poles are
//! on the right sides, and the residual is small.

use std::f64::consts::LOG10_2;

use super::approximate::{Decimals, Local, Located, Problem};
use super::circle::{Circle, Mixed, Parted};
use super::subbundles::Prover;
use crate::base::error::Result;
use crate::birkhoff::split::Split;
use crate::linear::{adjugate, det, mul};
use crate::matrix::Matrix;
use crate::numeric::on_circle::{self, Zeros};
use crate::numeric::roots::{Location, Roots};
use crate::ring::terms::{Term, sum_of};
use crate::ring::transfer::Poly;
use crate::ring::{Domain, Field, GcdDomain, Ring, power};

/// `M = N/q` with both split into an inner and an outer factor.
pub(super) struct Separated<K: Field> {
    pub numerator: Split<K::Elem>,
    pub inner_poles: Poly<K>,
    pub outer_poles: Poly<K>,
    /// For decimal factors, the exponent of the bound on their error.
    pub residual: Option<i64>,
    /// Whether the indices and the pattern of the normal form are proved.
    pub proved: bool,
}

/// `M = N/q`.
pub(super) struct Symbol<'a, K: Field> {
    pub circle: &'a Circle<'a, K>,
    pub n: &'a Matrix<Poly<K>>,
    pub q: &'a Poly<K>,
}

impl<K: Field> Symbol<'_, K> {
    pub fn approximate(
        &self,
        parted: &Parted<K>,
        [zeros, poles]: [Located; 2],
        digits: usize,
        is_printed: bool,
    ) -> Result<Separated<K>> {
        let circle = self.circle;
        let mut prover = Prover::new(circle.ring, self.n, parted, circle.settings)?;
        let basis = prover.exact_part();
        let mut problem = Problem {
            field: circle.coefficients.clone(),
            field_degree: circle.coefficients.degree(&circle.used),
            numerator: self.n.map(|entry| circle.terms(entry)),
            basis: basis.map(|entry| circle.terms(entry)),
            locals: self.locals(&basis, &parted.mixed, zeros)?,
            dimension: parted
                .mixed
                .iter()
                .map(|factor| factor.inside * factor.multiplicity)
                .sum(),
            poles,
            radius: circle.scale(),
            digits,
            solved: None,
        };
        // log₂ of the residual that is small beside the matrix.
        let largest = self
            .n
            .entries()
            .iter()
            .map(|entry| self.most(entry))
            .fold(f64::NEG_INFINITY, f64::max);
        let wanted = largest - self.most(self.q) - (digits as f64 - 3.0).max(3.0) / LOG10_2;
        loop {
            let mut found =
                self.separated(problem.solve(&mut |claim| prover.proves(claim), circle.settings)?);
            if !is_printed {
                return Ok(found);
            }
            match self.residual(&found)? {
                None => {
                    problem.digits += (problem.digits / 2 + 5)
                        .max(self.cancellation(&found).saturating_sub(problem.digits))
                }
                Some(bits) if bits > wanted => {
                    problem.digits += ((bits - wanted) * LOG10_2) as usize + 3
                }
                Some(bits) => {
                    let floor = wanted.min(-4.0 * digits as f64);
                    found.residual = Some((bits.max(floor) * LOG10_2).ceil() as i64);
                    return Ok(found);
                }
            }
        }
    }

    /// `N⁻¹·B = adj(N)·B/det N`, in lowest terms at each mixed factor.
    fn locals(
        &self,
        basis: &Matrix<Poly<K>>,
        mixed: &[Mixed<K>],
        zeros: Located,
    ) -> Result<Vec<Local>> {
        let ring = self.circle.ring;
        let settings = &self.circle.settings.inner();
        let all_images = mul(ring, &adjugate(ring, self.n, settings)?, basis, settings)?;
        let weights = Matrix::from_fn(1, self.n.rows(), |_, j| ring.integer((j * j + 1).into()));
        let is_mixed = |roots: &Roots| {
            roots.locations.contains(&Location::Inside)
                && roots.locations.contains(&Location::Outside)
        };
        let all_roots = zeros.parts.into_iter().map(|part| part.1).filter(is_mixed);
        let mut locals = Vec::new();
        for (factor, roots) in mixed.iter().zip(all_roots) {
            settings.check_cancelled()?;
            let f = &factor.polynomial;
            let mut images = all_images.clone();
            let mut exponent = factor.multiplicity;
            while exponent > 1
                && let Some(quotients) = images.try_map(|entry| ring.divide(entry, f))
            {
                images = quotients;
                exponent -= 1;
            }
            // One row has as many conditions as all, if it has no factor in common with f.
            let row = mul(ring, &weights, &images, settings)?;
            let is_coprime = |entry: &Poly<K>| ring.is_one(&ring.gcd(f, entry));
            if exponent == factor.multiplicity && row.entries().iter().any(is_coprime) {
                images = row;
            }
            let modulus = power(ring, f, exponent as u64);
            locals.push(Local {
                zeros: Located {
                    order: 0,
                    parts: vec![(exponent, roots)],
                },
                modulus: self.circle.terms(&modulus),
                images: images.map(|entry| self.circle.terms(entry)),
            });
        }
        Ok(locals)
    }

    fn separated(&self, found: Decimals) -> Separated<K> {
        let polynomial = |terms: &Vec<Term>| {
            sum_of(self.circle.ring, terms.clone()).expect("real input has real factors")
        };
        Separated {
            numerator: Split {
                inner: found.inner.map(polynomial),
                outer: found.outer.map(polynomial),
                degrees: found.degrees,
            },
            inner_poles: polynomial(&found.inner_poles),
            outer_poles: polynomial(&found.outer_poles),
            residual: None,
            proved: found.proved,
        }
    }

    /// At least log₂ of the error of the product. `None` unless every zero and pole is shown to be on its side.
    fn residual(&self, found: &Separated<K>) -> Result<Option<f64>> {
        let ring = self.circle.ring;
        let settings = &self.circle.settings.inner();
        let Split { inner, outer, .. } = &found.numerator;
        let sides = [
            (det(ring, inner, settings)?, true),
            (det(ring, outer, settings)?, false),
            (found.inner_poles.clone(), true),
            (found.outer_poles.clone(), false),
        ];
        let mut least = Vec::new();
        for (f, is_inner) in &sides {
            let Some(bound) = self.least(f, *is_inner)? else {
                return Ok(None);
            };
            least.push(bound);
        }
        // The residual is (N·q̃ − q·Ñ)/(q·q̃), and |q| is at least half the least |q̃|.
        let least_q = least[2] + least[3];
        let rounded_q = ring.mul(&found.inner_poles, &found.outer_poles);
        if self.most(&ring.sub(&rounded_q, self.q)) > least_q - 1.1 {
            return Ok(None);
        }
        let mut error = f64::NEG_INFINITY;
        for (exact, rounded) in self
            .n
            .entries()
            .iter()
            .zip(mul(ring, inner, outer, settings)?.entries())
        {
            error = error.max(
                self.most(&ring.sub(&ring.mul(exact, &rounded_q), &ring.mul(rounded, self.q))),
            );
        }
        Ok(Some(error - 2.0 * least_q + 1.1))
    }

    /// About how many digits cancel in the determinant of the inner factor, which is monic.
    fn cancellation(&self, found: &Separated<K>) -> usize {
        let sizes = found
            .numerator
            .inner
            .entries()
            .iter()
            .map(|entry| self.most(entry));
        (sizes.fold(0.0, f64::max) * LOG10_2) as usize
    }

    fn on_unit_circle(&self, f: &Poly<K>) -> Poly<K> {
        let radius = self.circle.finite_radius().expect("the zeros were located");
        self.circle.ring.dilate(f, &radius)
    }

    /// At least log₂ of the largest modulus on the circle.
    fn most(&self, f: &Poly<K>) -> f64 {
        on_circle::most(
            &self.circle.coefficients,
            &self.circle.terms(&self.on_unit_circle(f)),
        )
    }

    /// At most log₂ of the least, if all zeros are shown to be on this side.
    fn least(&self, f: &Poly<K>, is_inner: bool) -> Result<Option<f64>> {
        let found = on_circle::one_sided(
            self.circle.ring,
            &self.on_unit_circle(f),
            is_inner,
            self.circle.settings,
        )?;
        Ok(if let Zeros::OnThatSide(least) = found {
            Some(least)
        } else {
            None
        })
    }
}
