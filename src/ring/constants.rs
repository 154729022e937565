//! The ring that does the arithmetic of each description.

use super::algebraic::{NumberField, Tower};
use super::erased::Erased;
use super::finite::{BigPrimeField, GaloisField, IntegersModulo};
use super::fractions::QQ;
use super::prime_field::{PrimeField, Residues};
use super::surds::Surds;
use super::surds::square_roots::SquareRoots;
use super::terms::Coefficients;
use crate::base::error::Result;
use crate::base::integer::Integer;

pub(crate) fn constants_of(coefficients: &Coefficients) -> Erased {
    if let Some(residues) = coefficients.get::<Residues>() {
        return Erased::new(residues.field());
    }
    if coefficients.get::<SquareRoots>().is_some() {
        return Erased::new(Surds::new(QQ));
    }
    if let Some(ring) = IntegersModulo::described_by(coefficients) {
        return Erased::new(BigPrimeField::carrying(ring));
    }
    match coefficients.shared::<Tower>() {
        Some(tower) if tower.is_finite() => Erased::new(GaloisField::of(tower)),
        Some(tower) => Erased::new(NumberField::of(tower)),
        None => {
            assert!(coefficients.is_rational(), "every description has a ring");
            Erased::new(QQ)
        }
    }
}

/// The description of Z/N, or of Q without a modulus.
pub(crate) fn modulo(modulus: Option<&Integer>) -> Result<Coefficients> {
    let Some(modulus) = modulus else {
        return Ok(Coefficients::default());
    };
    let word = modulus.to_i64().and_then(|word| u64::try_from(word).ok());
    match word.and_then(|word| PrimeField::new(word).ok()) {
        Some(field) => Ok(field.coefficients().clone()),
        None => Ok(IntegersModulo::new(modulus.clone())?.coefficients()),
    }
}
