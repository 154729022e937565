//! A spectrum on the unit circle, with its zeros and poles located, and the conditions on its factor that lie over K.

use super::places::{Condition, Place};
use crate::base::error::{Error, Result, abridged};
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::birkhoff::split::split;
use crate::forms::{popov, solve_congruences};
use crate::linear::{adjugate, mul, nonzero_det};
use crate::matrix::Matrix;
use crate::numeric::roots::Location;
use crate::ring::dense::normal;
use crate::ring::matrices::{diagonal, identity};
use crate::ring::moebius::Moebius;
use crate::ring::transfer::{
    Function, Functions, Poly, column_degrees, degree, over_one_denominator,
};
use crate::ring::{Field, Polynomials, Ring, power, text};
use crate::wiener_hopf::circle::{Circle, Piece};
use crate::wiener_hopf::{Contour, Radius};

/// So many ways are tried to split zeros on the contour that leave a choice.
const CHOICES: usize = 6;

pub(super) struct Spectrum<'a, K: Field> {
    pub field: &'a Functions<K>,
    pub contour: Contour,
    /// S as it was given.
    pub given: &'a Matrix<Function<K>>,
    /// Between its variable and that of the circle, both ways.
    pub bending: Moebius<K>,
    /// S on the circle, which is `N/q`.
    pub bent: Matrix<Function<K>>,
    q: Poly<K>,
    determinant: Poly<K>,
    /// The factors of q, with even multiplicities if they have zeros on the circle.
    pub poles: Vec<(usize, Piece<K>)>,
    /// A reduced basis for the factors of det N that lie inside as a whole.
    inner_basis: Matrix<Poly<K>>,
    /// The other factors, but for those that lie outside as a whole.
    pub places: Vec<Place<K>>,
    pub settings: &'a Settings,
}

/// `s ↦ (s + 1)/(s − 1)` takes the left half-plane into the disk, and is its own inverse.
pub(crate) fn bending<K: Field>(field: &Functions<K>, contour: Contour) -> Moebius<K> {
    match contour {
        Contour::Axis => Moebius::of_integers(field, [1, 1, 1, -1]),
        _ => Moebius::of_integers(field, [1, 0, 0, 1]),
    }
}

impl<'a, K: Field> Spectrum<'a, K> {
    pub fn new(
        field: &'a Functions<K>,
        given: &'a Matrix<Function<K>>,
        contour: Contour,
        settings: &'a Settings,
    ) -> Result<Self> {
        let ring = field.base();
        let bending = bending(field, contour);
        let bent = given.map(|entry| bending.function(entry));
        let (mut n, mut q) = over_one_denominator(field, &bent);
        let radius = Radius::default();
        let circle = Circle::around(ring, (&n, &q), &radius, Contour::Circle, settings)?;

        let mut poles = circle.factors(&q)?;
        for (multiplicity, piece) in &mut poles {
            if piece.has(Location::On) && *multiplicity % 2 == 1 {
                *multiplicity += 1;
                q = ring.mul(&q, &piece.polynomial);
                n = n.map(|entry| ring.mul(entry, &piece.polynomial));
            }
        }
        let determinant = nonzero_det(ring, &n, settings)?;
        let zeros = circle.factors(&determinant)?;
        let inside = inner_factor(ring, &determinant, &zeros);

        let mut spectrum = Self {
            field,
            contour,
            given,
            bending,
            bent,
            inner_basis: identity(ring, n.rows()),
            q,
            determinant,
            poles,
            places: Vec::new(),
            settings,
        };
        spectrum.add_places(&n, zeros)?;
        if !ring.is_one(&inside) {
            let scalar = diagonal(ring, n.shape(), &vec![inside; n.rows()]);
            let found = split(ring, &n.beside(&scalar), &spectrum.determinant, settings)?;
            spectrum.inner_basis = found.inner;
        }
        Ok(spectrum)
    }

    fn add_places(&mut self, n: &Matrix<Poly<K>>, mut zeros: Vec<(usize, Piece<K>)>) -> Result<()> {
        zeros.retain(|(_, piece)| !piece.is_one_sided());
        // A change of sign at ∞ comes with one at a finite point, which is the better one to name.
        zeros.order_by_key(|(_, piece)| self.is_infinity(piece));
        for (multiplicity, piece) in &zeros {
            if piece.has(Location::On) && multiplicity % 2 == 1 {
                return Err(self.changes_sign(piece));
            }
        }
        if zeros.is_empty() {
            return Ok(());
        }
        let adjugate = adjugate(self.field.base(), n, &self.settings.inner())?;
        for zero in zeros {
            let place = Place::new(self.field, [n, &adjugate], zero, self.settings)?;
            if !place.keeps_signature(self.settings)? {
                return Err(self.changes_sign(&place.piece));
            }
            self.places.push(place);
        }
        Ok(())
    }

    fn changes_sign(&self, piece: &Piece<K>) -> Error {
        let ring = self.field.base();
        let factor = normal(ring, &self.bending.polynomial(&piece.polynomial));
        let what = if self.bent.rows() == 1 {
            "it"
        } else {
            "an eigenvalue"
        };
        Error::NoFactorization(format!(
            "the spectrum has no factorization: {what} changes its sign on {}, at a zero of {}",
            self.contour.description(),
            abridged(&text(ring, &factor))
        ))
    }

    /// Whether this factor stands for the ∞ of the axis.
    pub fn is_infinity(&self, piece: &Piece<K>) -> bool {
        degree(&self.bending.polynomial(&piece.polynomial)) == 0
    }

    /// Whether the factor lies over K.
    pub fn is_exact(&self) -> bool {
        let is_whole = |piece: &Piece<K>| piece.has_only(piece.roots.locations[0]);
        let is_split = |place: &Place<K>| is_whole(&place.piece) && place.unpaired().is_empty();
        self.poles.iter().all(|pole| is_whole(&pole.1)) && self.places.iter().all(is_split)
    }

    pub fn meets_contour(&self) -> bool {
        let zeros = self.places.iter().map(|place| &place.piece);
        let mut pieces = zeros.chain(self.poles.iter().map(|pole| &pole.1));
        pieces.any(|piece| piece.has(Location::On))
    }

    /// How many ways to try.
    pub fn choices(&self) -> usize {
        if self.places.iter().any(Place::has_choices) {
            CHOICES
        } else {
            1
        }
    }

    /// Whether the zeros on the contour can be split in one way only, as where a single row vanishes at each.
    pub fn is_forced(&self) -> bool {
        let is_forced =
            |place: &Place<K>| !place.piece.has(Location::On) || place.inside.len() == 1;
        self.places.iter().all(is_forced)
    }

    /// The factor of d whose irreducible factors lie inside as a whole.
    pub fn inner_poles(&self) -> Poly<K> {
        inner_factor(self.field.base(), &self.q, &self.poles)
    }

    /// The factor of d from those factors of q that lie on the circle as a whole, and are chosen.
    pub fn contour_poles(&self, is_chosen: &dyn Fn(&Piece<K>) -> bool) -> Poly<K> {
        let ring = self.field.base();
        let mut product = ring.one();
        for (multiplicity, piece) in &self.poles {
            if piece.has_only(Location::On) && is_chosen(piece) {
                let half = power(ring, &piece.polynomial, *multiplicity as u64 / 2);
                product = ring.mul(&product, &half);
            }
        }
        product
    }

    /// That of d, which is half that of q with its poles at ∞.
    pub fn degree(&self) -> usize {
        let mut sum = self.field.base().order_at_zero(&self.q);
        for (multiplicity, piece) in &self.poles {
            sum += multiplicity * piece.roots.at(Location::Inside).count();
            sum += multiplicity / 2 * piece.roots.at(Location::On).count();
        }
        sum
    }

    /// A reduced basis, as columns, of the vectors that meet all the conditions of whole factors.
    pub fn basis(&self, choice: usize) -> Result<Matrix<Poly<K>>> {
        self.restricted(&self.inner_basis, choice, &|_| true)
    }

    /// The same within the span of `basis`, for the chosen factors that lie on the circle as a whole.
    pub fn restricted(
        &self,
        basis: &Matrix<Poly<K>>,
        choice: usize,
        is_chosen: &dyn Fn(&Piece<K>) -> bool,
    ) -> Result<Matrix<Poly<K>>> {
        let ring = self.field.base();
        let inner = &self.settings.inner();
        let mut rows = Vec::new();
        let mut moduli = Vec::new();
        for place in &self.places {
            if !place.piece.has_only(Location::On) || !is_chosen(&place.piece) {
                continue;
            }
            for Condition { row, order } in place.on_circle(choice) {
                rows.extend(row);
                moduli.push(power(ring, &place.piece.polynomial, order as u64));
            }
        }
        if moduli.is_empty() {
            return Ok(basis.clone());
        }
        let rows = Matrix::from_vec(moduli.len(), basis.rows(), rows);
        let images = mul(ring, &rows, basis, inner)?;
        let combinations = solve_congruences(ring, &images, &moduli, self.settings)?;
        let generators = mul(ring, basis, &combinations, inner)?.transpose();
        let reduced = popov(ring, &generators, &[], false, self.settings)?.form;
        Ok(reduced.into_matrix().transpose())
    }

    /// By how much each column of a reduced basis falls short of the degree of d.
    pub fn rooms(&self, basis: &Matrix<Poly<K>>) -> Vec<i64> {
        let room = |own: usize| self.degree() as i64 - own as i64;
        column_degrees(basis).into_iter().map(room).collect()
    }

    /// A reduced basis in the given variable.
    pub fn unbent(&self, basis: &Matrix<Poly<K>>) -> Matrix<Poly<K>> {
        let degrees = column_degrees(basis);
        Matrix::from_fn(basis.rows(), basis.cols(), |i, j| {
            self.bending.form(&basis[(i, j)], degrees[j])
        })
    }

    /// A point in the given variable where S is finite and nonsingular, its mirror image, and the value of S.
    pub fn sample(&self) -> ([K::Elem; 2], Matrix<K::Elem>) {
        let ring = self.field.base();
        let constants = ring.coefficient_ring();
        let is_regular = |z: &K::Elem| {
            [&self.q, &self.determinant]
                .iter()
                .all(|f| !constants.is_zero(&ring.value_at(f, z)))
        };
        let z = (2..)
            .map(|k: i64| constants.integer(k.into()))
            .find(is_regular);
        let z = z.expect("a polynomial has few zeros");
        let reciprocal = constants
            .divide(&constants.one(), &z)
            .expect("the point is not 0");
        let unbending = self.bending.image_of_variable();
        let points = [z, reciprocal].map(|point| value_at(ring, &unbending, &point));
        let value = self.given.map(|entry| value_at(ring, entry, &points[0]));
        (points, value)
    }
}

/// At a point that is no pole.
pub(super) fn value_at<K: Field>(
    ring: &Polynomials<K>,
    f: &Function<K>,
    point: &K::Elem,
) -> K::Elem {
    let above = ring.value_at(&f.numerator, point);
    let Some(denominator) = f.denominator() else {
        return above;
    };
    let quotient = ring
        .coefficient_ring()
        .divide(&above, &ring.value_at(denominator, point));
    quotient.expect("the point is no pole")
}

/// The product of z and of the factors of f that lie inside as a whole, with their multiplicities.
fn inner_factor<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    factors: &[(usize, Piece<K>)],
) -> Poly<K> {
    let mut product = ring.monomial(ring.coefficient_ring().one(), ring.order_at_zero(f));
    for (multiplicity, piece) in factors {
        if piece.has_only(Location::Inside) {
            product = ring.mul(
                &product,
                &power(ring, &piece.polynomial, *multiplicity as u64),
            );
        }
    }
    product
}
