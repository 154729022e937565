//! The conditions at zeros that do not split over K, solved in ball arithmetic.
//!
//! With B the exact basis for all other conditions, `P = B·Y`. Row j of Y has the degree that column j of B leaves room
//! for, and its top coefficients are the identity's. The conditions are linear equations for the lower ones.

use super::places::{AtZero, Condition, Place};
use super::spectrum::Spectrum;
use crate::base::error::Result;
use crate::linear::mul;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::Location;
use crate::ring::dense::remainder;
use crate::ring::internals::Internals;
use crate::ring::terms::terms_of;
use crate::ring::transfer::Poly;
use crate::ring::{Field, power};
use crate::wiener_hopf::circle::Piece;

pub(super) type Balls = Vec<Ball>;

/// One way to split the zeros on the contour.
pub(super) struct System<'a, K: Field> {
    pub spectrum: &'a Spectrum<'a, K>,
    pub choice: usize,
    /// B.
    pub basis: Matrix<Poly<K>>,
    pub rooms: Vec<usize>,
}

/// `Σ images_j·y_j ≡ 0` modulo a monic polynomial.
struct Congruence {
    images: Vec<Balls>,
    modulus: Balls,
}

impl<K: Field> Spectrum<'_, K> {
    pub fn balls(&self, precision: Precision, f: &Poly<K>) -> Balls {
        let ring = self.field.base();
        let numbers = ring.structure().unwrap_or_default().coefficients;
        precision.polynomial(&numbers, &terms_of(ring, f).unwrap_or_default())
    }

    /// The monic factor of a piece that has its zeros at this location.
    pub fn part_at(
        &self,
        precision: Precision,
        piece: &Piece<K>,
        location: Location,
    ) -> Result<Balls> {
        if piece.has_only(location) {
            return Ok(self.balls(precision, &piece.polynomial));
        }
        let zeros = piece
            .roots
            .clone()
            .narrowed(location, precision, self.settings)?;
        let mut product = precision.with_roots(zeros.iter());
        if piece
            .roots
            .terms
            .iter()
            .all(|term| piece.roots.field.is_real(term.element))
        {
            // The true coefficients are real, so this moves no centre away from them.
            for coefficient in &mut product {
                coefficient.im = 0.into();
            }
        }
        Ok(product)
    }
}

impl<'a, K: Field> System<'a, K> {
    /// `None` if a column of B is already too long.
    pub fn new(spectrum: &'a Spectrum<'a, K>, choice: usize) -> Result<Option<Self>> {
        let basis = spectrum.basis(choice)?;
        let rooms = spectrum
            .rooms(&basis)
            .into_iter()
            .map(|room| usize::try_from(room).ok());
        Ok(rooms.collect::<Option<_>>().map(|rooms| Self {
            spectrum,
            choice,
            basis,
            rooms,
        }))
    }

    pub fn unknowns(&self) -> usize {
        self.rooms.iter().sum()
    }

    /// Y in the given variable. `None` if this precision does not show that the equations have one solution.
    pub fn solve(&self, precision: Precision) -> Result<Option<Matrix<Balls>>> {
        let spectrum = self.spectrum;
        let size = self.rooms.len();
        let words = (self.unknowns() + size).pow(2) as f64 * (precision.0 / 64 + 8) as f64;
        spectrum.settings.reserve(48.0 * words, "ball arithmetic")?;
        let mut congruences = Vec::new();
        for place in &spectrum.places {
            self.add_whole_sets(precision, place, &mut congruences)?;
            if self
                .add_pairs(precision, place, &mut congruences)?
                .is_none()
            {
                return Ok(None);
            }
        }
        let [lower, top] = self.equations(precision, congruences);
        let Some(solution) = precision.solve(&lower, &top, spectrum.settings)? else {
            return Ok(None);
        };

        let unbending = spectrum
            .bending
            .sides()
            .map(|side| spectrum.balls(precision, &side));
        Ok(Some(Matrix::from_fn(size, size, |j, k| {
            let start: usize = self.rooms[..j].iter().sum();
            let mut entry: Balls = (0..self.rooms[j])
                .map(|t| solution[(start + t, k)].neg())
                .collect();
            entry.push(if j == k {
                precision.one()
            } else {
                Ball::default()
            });
            precision.substituted(&entry, &unbending)
        })))
    }

    /// The values of a condition on the columns of B. Exact reduction leaves exact zeros where S falls into blocks.
    fn images(
        &self,
        precision: Precision,
        place: &Place<K>,
        condition: &Condition<K>,
    ) -> Result<Vec<Balls>> {
        let spectrum = self.spectrum;
        let ring = spectrum.field.base();
        let row = Matrix::from_vec(1, condition.row.len(), condition.row.clone());
        let images = mul(ring, &row, &self.basis, &spectrum.settings.inner())?;
        let modulus = power(ring, &place.piece.polynomial, condition.order as u64);
        let reduced = |image| spectrum.balls(precision, &remainder(ring, image, &modulus));
        Ok(images.entries().iter().map(reduced).collect())
    }

    /// For a factor with zeros in several locations, the conditions that all those in one location share.
    fn add_whole_sets(
        &self,
        precision: Precision,
        place: &Place<K>,
        all: &mut Vec<Congruence>,
    ) -> Result<()> {
        if place.piece.has_only(Location::On) {
            return Ok(());
        }
        let sets = [
            (Location::Inside, place.inside.clone()),
            (Location::On, place.on_circle(self.choice)),
        ];
        for (location, conditions) in sets {
            if !place.piece.has(location) {
                continue;
            }
            let factor = self.spectrum.part_at(precision, &place.piece, location)?;
            for condition in &conditions {
                all.push(Congruence {
                    images: self.images(precision, place, condition)?,
                    modulus: precision.power(&factor, condition.order),
                });
            }
        }
        Ok(())
    }

    /// At a zero on the circle, let u and w have the values `a > 0` and `−b < 0`. Then `(1 + k·z)·√b·u + (z + k)·√a·w`
    /// is isotropic for every real k. Conjugate zeros get conjugate conditions, so a real spectrum has a real factor.
    fn add_pairs(
        &self,
        precision: Precision,
        place: &Place<K>,
        all: &mut Vec<Congruence>,
    ) -> Result<Option<()>> {
        let unpaired = place.unpaired();
        let Some(zeros) = place.values_on_circle(precision, self.spectrum.settings)? else {
            return Ok(None);
        };
        let mut images = Vec::new();
        for own in &unpaired {
            images.push(self.images(precision, place, &own.condition)?);
        }
        let one = precision.one();
        for AtZero { zero, values } in zeros {
            let (negative, positive): (Vec<usize>, Vec<usize>) =
                (0..values.len()).partition(|&i| values[i].re.is_negative());
            for (u, w) in positive.into_iter().zip(negative) {
                let (Some(a), Some(b)) =
                    (precision.sqrt(&values[u]), precision.sqrt(&values[w].neg()))
                else {
                    return Ok(None);
                };
                let k = one.times(&(2 + self.choice + u).into());
                let of_u = [precision.mul(&one.add(&precision.mul(&k, &zero)), &b)];
                let of_w = [precision.mul(&zero.add(&k), &a)];
                let mut combined = vec![Vec::new(); self.rooms.len()];
                for (j, sum) in combined.iter_mut().enumerate() {
                    precision.add_product(sum, &of_u, &images[u][j]);
                    precision.add_product(sum, &of_w, &images[w][j]);
                }
                all.push(Congruence {
                    images: combined,
                    modulus: precision
                        .power(&[zero.neg(), one.clone()], unpaired[u].condition.order),
                });
            }
        }
        Ok(Some(()))
    }

    /// The images of the `z^t·B_j` as columns: those with t below the room, and those with t at it.
    fn equations(&self, precision: Precision, congruences: Vec<Congruence>) -> [Matrix<Ball>; 2] {
        let count = congruences.iter().map(|own| own.modulus.len() - 1).sum();
        let mut lower = Vec::new();
        let mut top = Vec::new();
        for (j, &room) in self.rooms.iter().enumerate() {
            let mut images: Vec<Balls> = congruences
                .iter()
                .map(|own| own.images[j].clone())
                .collect();
            for t in 0..=room {
                let columns = if t < room { &mut lower } else { &mut top };
                for (image, own) in images.iter_mut().zip(&congruences) {
                    *image = precision.div_rem(std::mem::take(image), &own.modulus).1;
                    columns.extend_from_slice(image);
                    image.insert(0, Ball::default());
                }
            }
        }
        let sides = [(self.unknowns(), lower), (self.rooms.len(), top)];
        sides.map(|(columns, entries)| Matrix::from_vec(columns, count, entries).transpose())
    }
}
