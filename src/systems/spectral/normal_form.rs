//! An approximate factor in the given variable, and its normal form.
//!
//! It is held as `C·Y`, divided row by row. C and a common denominator are exact and carry zeros and poles on the
//! contour, so that rounding the rest cannot move those.

use std::collections::BTreeMap;

use super::approximate::{Balls, System};
use super::dependence::Prover;
use super::spectrum::Spectrum;
use crate::base::error::{Error, Result};
use crate::linear::solve_square;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::Location;
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::matrices::identity;
use crate::ring::terms::terms_of;
use crate::ring::transfer::{Poly, degree, over_row_denominators};
use crate::ring::{Domain, Field, GcdDomain, Ring, power};
use crate::wiener_hopf::circle::Piece;

/// What is exact in an approximate factor.
pub(super) struct Frame<'a, K: Field> {
    pub system: System<'a, K>,
    /// C.
    pub kept: Matrix<Poly<K>>,
    pub kept_poles: Poly<K>,
    /// Whether these have all the factors that lie on the contour as a whole. If not, they have only the axis's ∞.
    keeps_all: bool,
    /// `C⁻¹·B`.
    cofactor: Matrix<Poly<K>>,
}

/// Row i of W is that of `C·y`, divided by the kept poles and by `poles[i]`.
#[derive(Clone)]
pub(super) struct Rest {
    pub y: Matrix<Balls>,
    /// Monic.
    pub poles: Vec<Balls>,
}

/// Of the stacked coefficients: rows that are independent of those above, as a power and a row of W.
pub(super) struct Pattern {
    pivots: Vec<(usize, usize)>,
    /// For a number of pivots, the last row after them that looks dependent, but is not exactly 0.
    doubts: BTreeMap<usize, (usize, usize)>,
}

impl<'a, K: Field> Frame<'a, K> {
    /// Keeps all that lies on the contour, unless that would put other fractions than decimal ones into W.
    pub fn new(system: System<'a, K>) -> Result<Self> {
        let spectrum = system.spectrum;
        let ring = spectrum.field.base();
        let mut infinite = spectrum
            .places
            .iter()
            .filter(|place| spectrum.is_infinity(&place.piece));
        if infinite.any(|place| !place.unpaired().is_empty()) {
            return Err(Error::limit(
                "no factor was found, though one may exist: eigenvalues of the spectrum change their signs at infinity, \
                 and pairing them over its coefficients is past the limit of the search",
            ));
        }
        let (mut kept, mut kept_poles) = Self::on_contour(&system, &|_| true)?;
        let keeps_all = kept
            .entries()
            .iter()
            .chain([&kept_poles])
            .all(|f| is_decimal(spectrum, f));
        if !keeps_all {
            (kept, kept_poles) = Self::on_contour(&system, &|piece| spectrum.is_infinity(piece))?;
        }
        let basis = spectrum.unbent(&system.basis);
        Ok(Self {
            cofactor: solve_square(ring, &kept, &basis, &spectrum.settings.inner())?,
            system,
            kept,
            kept_poles,
            keeps_all,
        })
    }

    /// The basis and the denominator for the chosen factors alone, monic in the given variable.
    fn on_contour(
        system: &System<'a, K>,
        is_chosen: &dyn Fn(&Piece<K>) -> bool,
    ) -> Result<(Matrix<Poly<K>>, Poly<K>)> {
        let spectrum = system.spectrum;
        let ring = spectrum.field.base();
        let size = system.rooms.len();
        let basis = spectrum.restricted(&identity(ring, size), system.choice, is_chosen)?;
        let basis = spectrum.unbent(&basis);
        let monic = Matrix::from_fn(size, size, |i, j| {
            exact(ring, &basis[(i, j)], &ring.unit_part(&basis[(j, j)]))
        });
        let poles = spectrum
            .bending
            .polynomial(&spectrum.contour_poles(is_chosen));
        Ok((monic, normal(ring, &poles)))
    }

    fn is_kept(&self, piece: &Piece<K>) -> bool {
        self.keeps_all && piece.has_only(Location::On) || self.system.spectrum.is_infinity(piece)
    }

    /// Whether the rest has zeros or poles on the contour.
    pub fn rest_meets_contour(&self) -> bool {
        let spectrum = self.system.spectrum;
        let is_left = |piece: &Piece<K>| piece.has(Location::On) && !self.is_kept(piece);
        spectrum.poles.iter().any(|pole| is_left(&pole.1))
            || spectrum
                .places
                .iter()
                .any(|place| is_left(&place.piece) || !place.unpaired().is_empty())
    }

    /// Up to a constant matrix on the right. `None` if the precision is too low.
    pub fn rest(&self, precision: Precision) -> Result<Option<Rest>> {
        let spectrum = self.system.spectrum;
        let ring = spectrum.field.base();
        let Some(solution) = self.system.solve(precision)? else {
            return Ok(None);
        };
        let cofactor = self.cofactor.map(|entry| spectrum.balls(precision, entry));
        let mut rest = Rest {
            y: precision.times(&cofactor, &solution),
            poles: Vec::new(),
        };
        let size = rest.y.rows();
        let is_diagonal = (0..size * size)
            .all(|at| at / size == at % size || ring.is_zero(&self.kept.entries()[at]));
        let (_, mut denominators) = over_row_denominators(spectrum.field, &spectrum.bent);
        if !is_diagonal {
            denominators.fill(ring.zero());
        }
        let parts = self.parts_of_poles(precision)?;
        for (i, denominator) in denominators.iter().enumerate() {
            let Some([own, cancelled]) = self.row_poles(precision, &parts, denominator) else {
                return Ok(None);
            };
            for entry in rest.y.row_mut(i) {
                *entry = precision.div_rem(std::mem::take(entry), &cancelled).0;
            }
            rest.poles.push(own);
        }
        Ok(Some(rest))
    }

    /// For each factor of q that is not kept and not whole inside: its parts inside and on the circle.
    fn parts_of_poles(&self, precision: Precision) -> Result<Vec<(usize, [Balls; 2])>> {
        let spectrum = self.system.spectrum;
        let mut parts = Vec::new();
        for (at, (_, piece)) in spectrum.poles.iter().enumerate() {
            if !piece.is_one_sided() && !self.is_kept(piece) {
                let inside = spectrum.part_at(precision, piece, Location::Inside)?;
                parts.push((
                    at,
                    [inside, spectrum.part_at(precision, piece, Location::On)?],
                ));
            }
        }
        Ok(parts)
    }

    /// Inside the circle, a row of `W = S·W~⁻¹·Σ⁻¹` has no poles but those of that row of S, whose denominator is given.
    /// This parts d into the poles that the row may have, and those that cancel in it.
    fn row_poles(
        &self,
        precision: Precision,
        parts: &[(usize, [Balls; 2])],
        denominator: &Poly<K>,
    ) -> Option<[Balls; 2]> {
        let spectrum = self.system.spectrum;
        let ring = spectrum.field.base();
        let whole = spectrum.inner_poles();
        let shared = ring.gcd(&whole, denominator);
        let mut cancelled = spectrum.balls(precision, &exact(ring, &whole, &shared));
        let mut own = spectrum.balls(precision, &shared);
        for (at, [inside, on]) in parts {
            let (multiplicity, piece) = &spectrum.poles[*at];
            let divides = |k: &usize| {
                ring.divide(denominator, &power(ring, &piece.polynomial, *k as u64))
                    .is_some()
            };
            let order = (1..=*multiplicity).take_while(divides).count();
            own = precision.product(&own, &precision.power(inside, order));
            own = precision.product(&own, &precision.power(on, multiplicity / 2));
            cancelled =
                precision.product(&cancelled, &precision.power(inside, multiplicity - order));
        }
        let unbending = spectrum
            .bending
            .sides()
            .map(|side| spectrum.balls(precision, &side));
        let unbent = |f: &Balls| precision.monic(&precision.substituted(f, &unbending));
        Some([unbent(&own)?, unbent(&cancelled)?])
    }

    /// The numerators and the row denominators of W.
    fn whole(&self, precision: Precision, rest: &Rest) -> (Matrix<Balls>, Vec<Balls>) {
        let spectrum = self.system.spectrum;
        let kept = self.kept.map(|entry| spectrum.balls(precision, entry));
        let kept_poles = spectrum.balls(precision, &self.kept_poles);
        let denominators = rest
            .poles
            .iter()
            .map(|own| precision.product(own, &kept_poles));
        (precision.times(&kept, &rest.y), denominators.collect())
    }

    /// The coefficients of W at ∞, times the power of the variable that d leads with.
    fn series(&self, precision: Precision, rest: &Rest) -> Matrix<Balls> {
        let spectrum = self.system.spectrum;
        let at_infinity = degree(&spectrum.contour_poles(&|piece| spectrum.is_infinity(piece)));
        let raise = vec![Ball::default(); spectrum.degree() - at_infinity];
        let (p, d) = self.whole(precision, rest);
        Matrix::from_fn(p.rows(), p.cols(), |i, j| {
            precision
                .div_rem([&raise[..], &p[(i, j)]].concat(), &d[i])
                .0
        })
    }

    /// `None` if the precision is too low to find as many pivots as W has columns.
    pub fn pattern(&self, precision: Precision, rest: &Rest) -> Option<Pattern> {
        let series = self.series(precision, rest);
        let size = series.rows();
        let length = series.entries().iter().map(Vec::len).max().unwrap_or(0);
        let mut pattern = Pattern {
            pivots: Vec::new(),
            doubts: BTreeMap::new(),
        };
        let mut independent: Vec<(usize, Balls)> = Vec::new();
        for place in (0..length)
            .rev()
            .flat_map(|power| (0..size).map(move |i| (power, i)))
        {
            if independent.len() == size {
                break;
            }
            let mut row = stacked_row(&series, place);
            for (column, known) in &independent {
                if !row[*column].is_exactly_zero() {
                    let factor = precision
                        .div(&row[*column], &known[*column])
                        .expect("a pivot excludes 0");
                    precision.subtract(&mut row, &factor, known);
                    row[*column] = Ball::default();
                }
            }
            let largest = (0..size).max_by_key(|&j| row[j].least());
            if let Some(column) = largest.filter(|&j| row[j].excludes_zero()) {
                independent.push((column, row));
                pattern.pivots.push(place);
            } else if !row.iter().all(Ball::is_exactly_zero) {
                pattern.doubts.insert(independent.len(), place);
            }
        }
        (independent.len() == size).then_some(pattern)
    }

    /// Whether all the rows that balls leave in doubt are shown to depend on those above them.
    pub fn proves(&self, pattern: &Pattern) -> Result<bool> {
        if pattern.doubts.is_empty() {
            return Ok(true);
        }
        let prover = Prover::new(&self.system)?;
        for (&rank, &place) in &pattern.doubts {
            if !prover.has_rank_at_most(place, rank)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// With the identity in the pivot rows.
    pub fn normalised(
        &self,
        precision: Precision,
        rest: &Rest,
        pattern: &Pattern,
    ) -> Result<Option<Rest>> {
        let series = self.series(precision, rest);
        let size = series.rows();
        let rows = pattern
            .pivots
            .iter()
            .flat_map(|&place| stacked_row(&series, place));
        let pivot_rows = Matrix::from_vec(size, size, rows.collect());
        let unit = Matrix::from_fn(size, size, |i, j| {
            if i == j {
                precision.one()
            } else {
                Ball::default()
            }
        });
        let change = precision.solve(&pivot_rows, &unit, &self.system.spectrum.settings.inner())?;
        Ok(change.map(|change| Rest {
            y: precision.times(&rest.y, &change.map_into(|c| vec![c])),
            poles: rest.poles.clone(),
        }))
    }

    /// `Σ = W⁻¹·S·W~⁻¹`, at one point.
    pub fn middle_factor(&self, precision: Precision, rest: &Rest) -> Result<Option<Matrix<Ball>>> {
        let spectrum = self.system.spectrum;
        let inner = &spectrum.settings.inner();
        let ball = |c: &K::Elem| {
            let constant = spectrum.field.base().polynomial(vec![c.clone()]);
            spectrum
                .balls(precision, &constant)
                .pop()
                .unwrap_or_default()
        };
        let (p, d) = self.whole(precision, rest);
        // `W(x)⁻¹·A` is `P(x)⁻¹` times A with its rows multiplied by the denominators.
        let divided = |point: &K::Elem, a: &Matrix<Ball>| {
            let x = ball(point);
            let scaled = Matrix::from_fn(a.rows(), a.cols(), |i, j| {
                precision.mul(&a[(i, j)], &precision.value_at(&d[i], &x))
            });
            precision.solve(
                &p.map(|entry| precision.value_at(entry, &x)),
                &scaled,
                inner,
            )
        };
        let ([here, there], s) = spectrum.sample();
        let Some(half) = divided(&here, &s.map(ball))? else {
            return Ok(None);
        };
        divided(&there, &half.transpose().map(Ball::conjugate))
    }
}

fn stacked_row(series: &Matrix<Balls>, (power, i): (usize, usize)) -> Balls {
    let coefficient = |entry: &Balls| entry.get(power).cloned().unwrap_or_default();
    series.row(i).iter().map(coefficient).collect()
}

fn is_decimal<K: Field>(spectrum: &Spectrum<'_, K>, f: &Poly<K>) -> bool {
    let ring = spectrum.field.base();
    let unit = ring
        .structure()
        .unwrap_or_default()
        .coefficients
        .imaginary_unit();
    terms_of(ring, f).unwrap_or_default().iter().all(|term| {
        (term.is_plain() || Some(term.element) == unit) && term.denominator.divides_a_power_of_ten()
    })
}
