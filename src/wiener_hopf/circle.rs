//! What a circle does to a polynomial: it parts its zeros, and perhaps its irreducible factors.

use std::collections::BTreeSet;

use super::approximate::Located;
use super::{Contour, Radius};
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::factor::{CoefficientField, factor_all};
use crate::matrix::Matrix;
use crate::numeric::roots::{Location, Roots};
use crate::ring::Fractions;
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::terms::{BasisElement, Coefficients, Term, sum_of, terms_of, used_elements};
use crate::ring::transfer::Poly;
use crate::ring::{
    Field, GcdDomain, Polynomial, Polynomials, QQ, Ring, inverse, power, product, text,
};

/// A polynomial is factored over square roots if the degree of its norm is at most this.
const LONGEST_NORM: f64 = 1024.0;

/// The factors of a polynomial that have zeros inside the circle.
pub(super) struct Parted<K: Field> {
    /// The monic product of those that have no others.
    pub inside: Poly<K>,
    pub mixed: Vec<Mixed<K>>,
}

/// A monic squarefree factor with zeros on both sides.
pub(super) struct Mixed<K: Field> {
    pub polynomial: Poly<K>,
    pub multiplicity: usize,
    /// The number of its zeros there.
    pub inside: usize,
    /// Whether that is known.
    pub is_irreducible: bool,
}

impl<K: Field> Parted<K> {
    /// The factor with the zeros inside, if it lies over K.
    pub fn inner(&self) -> Option<&Poly<K>> {
        self.mixed.is_empty().then_some(&self.inside)
    }
}

/// The numbers of zeros inside and outside, and their places.
pub(super) type Census = ((usize, usize), Vec<[f64; 2]>);

pub(crate) struct Circle<'a, K> {
    pub ring: &'a Polynomials<K>,
    pub radius: &'a Radius,
    /// What was bent into this circle.
    pub contour: Contour,
    pub coefficients: Coefficients,
    /// They generate the field of the entries.
    pub used: BTreeSet<BasisElement>,
    pub settings: &'a Settings,
}

/// A monic squarefree factor, on the scale where the circle has radius 1.
pub(crate) struct Piece<K: Field> {
    pub polynomial: Poly<K>,
    pub roots: Roots,
    is_irreducible: bool,
}

impl<K: Field> Piece<K> {
    pub fn has(&self, location: Location) -> bool {
        self.roots.locations.contains(&location)
    }

    /// Whether its zeros lie all inside or all outside.
    pub fn is_one_sided(&self) -> bool {
        self.has_only(Location::Inside) || self.has_only(Location::Outside)
    }

    pub fn has_only(&self, location: Location) -> bool {
        self.roots.locations.iter().all(|own| *own == location)
    }
}

impl<'a, K: Field> Circle<'a, K> {
    /// With the field that the coefficients of `N/q` generate.
    pub fn around(
        ring: &'a Polynomials<K>,
        (n, q): (&Matrix<Poly<K>>, &Poly<K>),
        radius: &'a Radius,
        contour: Contour,
        settings: &'a Settings,
    ) -> Result<Self> {
        let coefficients = ring.structure().unwrap_or_default().coefficients;
        let mut used = BTreeSet::new();
        if matches!(radius, Radius::Finite(_)) && ring.variable_count() == 1 {
            for entry in n.entries().iter().chain([q]) {
                let terms = terms_of(ring, entry).ok_or_else(past_the_limit)?;
                used.extend(used_elements(&terms));
            }
            if contour == Contour::Line {
                used.extend(coefficients.imaginary_unit());
            }
            coefficients.check_limits(&used)?;
            coefficients.require_conjugates()?;
        }
        Ok(Self {
            ring,
            radius,
            contour,
            used,
            coefficients,
            settings,
        })
    }

    pub fn terms(&self, f: &Poly<K>) -> Vec<Term> {
        terms_of(self.ring, f).unwrap_or_default()
    }

    /// The radius as a term; 1 if it is not finite.
    pub fn scale(&self) -> Term {
        let finite = if let Radius::Finite(radius) = self.radius {
            terms_of(&QQ, radius)
        } else {
            None
        };
        finite
            .and_then(|mut terms| terms.pop())
            .unwrap_or_else(|| Term::constant(Integer::ONE))
    }

    /// The radius as an element.
    pub fn finite_radius(&self) -> Result<K::Elem> {
        let field = self.ring.coefficient_ring();
        if matches!(self.radius, Radius::Finite(radius) if *radius.numerator() <= Integer::ZERO) {
            return Err(Error::Invalid("a finite radius must be positive".into()));
        }
        let is_numbers = field
            .structure()
            .is_some_and(|structure| structure.is_numbers());
        let radius = is_numbers
            .then(|| sum_of(field, vec![self.scale()]))
            .flatten();
        radius.ok_or_else(|| {
            Error::Unsupported("a circle of finite radius needs complex numbers as coefficients, not GF(p) or parameters\nhint: radius 0 and radius inf work over every field".into())
        })
    }

    pub(super) fn part(&self, f: &Poly<K>, pole: bool) -> Result<(Parted<K>, Located)> {
        let ring = self.ring;
        let field = ring.coefficient_ring();
        let order = ring.order_at_zero(f);
        let mut located = Located {
            order,
            parts: Vec::new(),
        };
        let mut parted = Parted {
            inside: ring.monomial(field.one(), order),
            mixed: Vec::new(),
        };
        if *self.radius == Radius::Infinite {
            parted.inside = normal(ring, f);
        }
        if !matches!(self.radius, Radius::Finite(_)) {
            return Ok((parted, located));
        }
        let radius = self.finite_radius()?;
        let unscaled =
            |factor: &Poly<K>| normal(ring, &ring.dilate(factor, &inverse(field, &radius)));
        let scaled = normal(ring, &ring.dilate(&ring.without_zeros_at_0(f), &radius));
        for (multiplicity, squarefree) in self.squarefree_parts(scaled) {
            let pieces = self.pieces(&squarefree)?;
            let on_circle = pieces.iter().filter(|piece| piece.has(Location::On));
            let culprit = product(ring, on_circle.map(|piece| &piece.polynomial));
            if !ring.is_one(&culprit) {
                return Err(self.is_met(&unscaled(&culprit), pole)?);
            }
            for Piece {
                polynomial,
                roots,
                is_irreducible,
            } in pieces
            {
                let polynomial = unscaled(&polynomial);
                let inside = roots.at(Location::Inside).count();
                if inside == roots.disks.len() {
                    parted.inside = ring.mul(
                        &parted.inside,
                        &power(ring, &polynomial, multiplicity as u64),
                    );
                } else if inside > 0 {
                    parted.mixed.push(Mixed {
                        polynomial,
                        multiplicity,
                        inside,
                        is_irreducible,
                    });
                }
                located.parts.push((multiplicity, roots));
            }
        }
        Ok((parted, located))
    }

    /// The refusal of a contour on which zeros of this factor lie.
    fn is_met(&self, factor: &Poly<K>, pole: bool) -> Result<Error> {
        if self.contour != Contour::Circle {
            let functions = Fractions::new(self.ring.clone());
            return self.contour.is_met(&functions, factor, pole);
        }
        Ok(Error::OnCircle {
            factor: abridged(&text(self.ring, factor)),
            radius: self.radius.to_string(),
            pole,
        })
    }

    /// For the unit circle: the factors of f other than z, with their multiplicities. Each has all its zeros inside,
    /// has all outside, or is irreducible.
    pub fn factors(&self, f: &Poly<K>) -> Result<Vec<(usize, Piece<K>)>> {
        let rest = self.ring.without_zeros_at_0(f);
        let mut factors = Vec::new();
        for (multiplicity, squarefree) in self.squarefree_parts(normal(self.ring, &rest)) {
            for piece in self.pieces(&squarefree)? {
                if piece.is_one_sided() || piece.is_irreducible {
                    factors.push((multiplicity, piece));
                    continue;
                }
                for irreducible in self.irreducibles(piece, &self.used)? {
                    factors.push((multiplicity, irreducible));
                }
            }
        }
        Ok(factors)
    }

    /// The monic factors whose zeros have multiplicity 1, 2, …, with those multiplicities.
    fn squarefree_parts(&self, f: Poly<K>) -> Vec<(usize, Poly<K>)> {
        let mut repeated = self.ring.gcd(&f, &self.ring.derivative(&f));
        let mut distinct = exact(self.ring, &f, &repeated);
        let mut parts = Vec::new();
        while distinct.0.len() > 1 {
            let higher = self.ring.gcd(&distinct, &repeated);
            parts.push((parts.len() + 1, exact(self.ring, &distinct, &higher)));
            repeated = exact(self.ring, &repeated, &higher);
            distinct = higher;
        }
        parts
    }

    /// Factors whose zeros lie all on one side, or that cannot be factored further.
    fn pieces(&self, squarefree: &Poly<K>) -> Result<Vec<Piece<K>>> {
        let ring = self.ring;
        // Zeros on the circle are their own reflections, so they lie in the symmetric part.
        let symmetric = ring.gcd(squarefree, &ring.reflect(squarefree));
        let mut pieces = Vec::new();
        for part in [exact(ring, squarefree, &symmetric), symmetric] {
            if part.0.len() == 1 {
                continue;
            }
            let whole = self.located(part, false)?;
            // The field of its own coefficients may be far smaller than that of the matrix.
            let own = used_elements(&whole.roots.terms);
            let is_smaller = self.coefficients.degree(&own) < self.coefficients.degree(&self.used);
            for piece in self.split(whole, if is_smaller { &own } else { &self.used })? {
                if is_smaller {
                    pieces.append(&mut self.split(
                        Piece {
                            is_irreducible: false,
                            ..piece
                        },
                        &self.used,
                    )?);
                } else {
                    pieces.push(piece);
                }
            }
        }
        Ok(pieces)
    }

    /// For a polynomial that is its own reflection, or is coprime to that.
    fn located(&self, polynomial: Poly<K>, is_irreducible: bool) -> Result<Piece<K>> {
        let ring = self.ring;
        let is_symmetric = ring.equal(&normal(ring, &ring.reflect(&polynomial)), &polynomial);
        let roots = Roots::locate(
            &self.coefficients,
            self.terms(&polynomial),
            is_symmetric,
            self.settings,
        )?;
        Ok(Piece {
            polynomial,
            roots,
            is_irreducible,
        })
    }

    /// Into irreducible factors over the field that `used` generates, if its zeros are in different places.
    fn split(&self, piece: Piece<K>, used: &BTreeSet<BasisElement>) -> Result<Vec<Piece<K>>> {
        let locations = &piece.roots.locations;
        let is_too_long = !used.is_empty()
            && locations.len() as f64 * self.coefficients.degree(used) > LONGEST_NORM;
        if is_too_long || locations.iter().all(|location| *location == locations[0]) {
            return Ok(vec![piece]);
        }
        self.irreducibles(piece, used)
    }

    fn irreducibles(
        &self,
        piece: Piece<K>,
        used: &BTreeSet<BasisElement>,
    ) -> Result<Vec<Piece<K>>> {
        let structure = &self.ring.structure().unwrap_or_default();
        let sums = vec![piece.roots.terms.clone()];
        let factors = factor_all(
            CoefficientField { structure, used },
            sums,
            0,
            &self.settings.inner(),
        )?
        .irreducibles;
        if factors.len() == 1 {
            return Ok(vec![Piece {
                is_irreducible: true,
                ..piece
            }]);
        }
        let mut pieces = Vec::new();
        for terms in factors {
            let factor = sum_of(self.ring, terms).expect("a factor lies in the field");
            pieces.push(self.located(normal(self.ring, &factor), true)?);
        }
        Ok(pieces)
    }

    /// The zeros of `f`, leaving out `cancelled` at 0.
    pub(super) fn census(
        &self,
        (parted, located): &(Parted<K>, Located),
        f: &Poly<K>,
        cancelled: usize,
    ) -> Census {
        let Located { order, parts } = located;
        let counted = order
            + parts
                .iter()
                .map(|(multiplicity, roots)| multiplicity * roots.at(Location::Inside).count())
                .sum::<usize>();
        let inside = parted
            .inner()
            .and_then(Polynomial::degree)
            .unwrap_or(counted);
        let scale = self.coefficients.fixed_point(&self.scale(), 64)[0].to_f64() / 64f64.exp2();
        let place = |roots: &Roots, i: usize| roots.point(i).map(|part| part * scale);
        let places = parts
            .iter()
            .flat_map(|(_, roots)| (0..roots.disks.len()).map(move |i| place(roots, i)));
        (
            (inside - cancelled.min(*order), f.0.len() - 1 - inside),
            (*order > cancelled)
                .then_some([0.0; 2])
                .into_iter()
                .chain(places)
                .collect(),
        )
    }
}
