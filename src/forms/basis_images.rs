//! The images of a canonical basis of a polynomial module over a number field, modulo primes.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use super::hermite_basis::hermite_basis;
use super::result::Basis;
use super::row_reduction;
use crate::base::batches::Solver;
use crate::base::batches::encoding::{decode, encode};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::basis::{self, SplitPrime};
use crate::modular::engine::lift::{Image, coordinates_of_each};
use crate::ring::terms::Term;
use crate::ring::{Polynomial, Polynomials, PrimeField, Ring};

/// Which canonical basis is wanted.
#[derive(Serialize, Deserialize)]
pub(super) enum Form {
    Popov { shift: Vec<i64> },
    Hermite,
}

/// A fraction times a basis element of the field times a power of the variable.
#[derive(Serialize, Deserialize)]
struct Summand {
    numerator: Integer,
    denominator: Integer,
    position: usize,
    power: usize,
}

/// A polynomial, from its highest power down.
#[derive(Serialize, Deserialize)]
pub(super) struct Sum(Vec<Summand>);

impl Sum {
    pub fn new(terms: Vec<Term>, numbers: &basis::Basis) -> Self {
        let summand = |term: Term| Summand {
            position: term.position_in(numbers),
            power: term.powers[0] as usize,
            numerator: term.numerator,
            denominator: term.denominator,
        };
        Self(terms.into_iter().map(summand).collect())
    }

    fn length(&self) -> usize {
        self.0.first().map_or(0, |top| top.power + 1)
    }

    fn image(&self, prime: &SplitPrime, embedding: usize) -> Option<Vec<u64>> {
        let mut coefficients = vec![0; self.length()];
        for summand in &self.0 {
            let fraction = [&summand.numerator, &summand.denominator];
            let value = prime.image_of_multiple(fraction, summand.position, embedding)?;
            let slot = &mut coefficients[summand.power];
            *slot = prime.modulus.add(*slot, value);
        }
        Some(coefficients)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct BasisImages {
    pub(super) shape: (usize, usize),
    pub(super) entries: Vec<Sum>,
    /// Only primes at which it keeps its degree are used.
    pub(super) minor: Sum,
    pub(super) rank: usize,
    pub(super) form: Form,
    pub(super) with_cofactor: bool,
    #[serde(skip)]
    pub(super) hermite_shift: OnceLock<Vec<i64>>,
}

impl BasisImages {
    /// The multiplications in one image, roughly.
    pub(super) fn work(&self) -> f64 {
        let length = self.entries.iter().map(Sum::length).max().unwrap_or(0) as f64;
        (self.entries.len() * (self.rank + 32)) as f64 * 8.0 * length * length
    }

    /// The lengths and the coefficients of the entries of the basis, and then of the cofactor.
    pub(super) fn at(
        &self,
        prime: &SplitPrime,
        embedding: usize,
        settings: &Settings,
    ) -> Result<Option<Image>> {
        let ring = Polynomials::new(PrimeField::of(prime.modulus), "x");
        let reduced = |sum: &Sum| Some(ring.polynomial(sum.image(prime, embedding)?));
        if reduced(&self.minor).is_none_or(|minor| minor.0.len() < self.minor.length()) {
            return Ok(None);
        }
        let Some(entries) = self.entries.iter().map(reduced).collect() else {
            return Ok(None);
        };
        let a = Matrix::from_vec(self.shape.0, self.shape.1, entries);
        let Basis { rows, cofactor } = match &self.form {
            Form::Popov { shift } => {
                row_reduction::popov_basis(&ring, &a, shift, self.with_cofactor, settings)?
            }
            Form::Hermite => {
                hermite_image(&ring, &a, &self.hermite_shift, self.with_cofactor, settings)?
            }
        };
        if rows.rows() != self.rank {
            return Ok(None);
        }
        let mut lengths = Vec::new();
        let mut coefficients = Vec::new();
        for entry in rows.entries().iter().chain(cofactor.entries()) {
            lengths.push(entry.0.len() as i64);
            coefficients.extend_from_slice(&entry.0);
        }
        Ok(Some((lengths, coefficients)))
    }
}

impl Solver for BasisImages {
    fn answer(&self, order: &[u8], settings: &Settings) -> Result<Vec<u8>> {
        let primes: Vec<SplitPrime> = decode(order)?;
        let image = |prime: &SplitPrime, embedding| self.at(prime, embedding, settings);
        Ok(encode(&coordinates_of_each(&primes, &image)?))
    }
}

/// The Hermite basis modulo a prime. The first image leaves a `shift` for the later ones, if that pays.
///
/// With the negated degrees of its pivots as the shift, a triangular Hermite basis is a Popov basis. Row reduction
/// finds that far sooner than elimination modulo a determinant, which is what many pivots other than 1 would need.
fn hermite_image(
    ring: &Polynomials<PrimeField>,
    a: &Matrix<Polynomial<u64>>,
    shift: &OnceLock<Vec<i64>>,
    with_cofactor: bool,
    settings: &Settings,
) -> Result<Basis<Polynomial<u64>>> {
    let is_triangular = |h: &Matrix<Polynomial<u64>>| {
        let has_pivot =
            |i: usize| h.row(i).iter().position(|entry| !ring.is_zero(entry)) == Some(i);
        (0..h.rows()).all(has_pivot)
    };
    if let Some(shift) = shift.get() {
        let basis = row_reduction::popov_basis(ring, a, shift, with_cofactor, settings)?;
        let h = &basis.rows;
        let is_reduced = |j: usize| (0..j).all(|i| h[(i, j)].degree() < h[(j, j)].degree());
        if h.rows() == shift.len() && is_triangular(h) && (0..h.rows()).all(is_reduced) {
            return Ok(basis);
        }
    }
    let basis = hermite_basis(ring, a, with_cofactor, settings)?;
    if is_triangular(&basis.rows) {
        let degrees = (0..basis.rows.rows()).map(|i| basis.rows[(i, i)].0.len() as i64 - 1);
        if degrees.clone().filter(|&degree| degree > 0).count() > tuning().projections {
            shift.get_or_init(|| degrees.map(|degree| -degree).collect());
        }
    }
    Ok(basis)
}
