//! Elimination over Z with the pivots 1 and −1. It keeps the rank, the Smith form and, up to its sign, the determinant.

use super::checked_words::{CheckedWords, UNKNOWN};
use super::elimination::eliminate;
use super::remainder::{Remainder, Rule};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::matrix::sparse::Sparse;
use crate::modular::word::scalar::Modulus;
use crate::ring::{Rational, ZZ};

/// `None` if an entry outgrows a machine word.
pub(crate) fn eliminate_units_in_words(
    a: &Sparse<Integer>,
    settings: &Settings,
) -> Result<Option<Remainder<i64>>> {
    let rule = Rule {
        admits: &|value: &i64| value.unsigned_abs() == 1,
        is_overgrown: &|value| *value == UNKNOWN,
    };
    let Some(words) = a.try_map(|value| value.to_i64().filter(|&word| word != UNKNOWN).map(Some))
    else {
        return Ok(None);
    };
    let state = eliminate(&CheckedWords, words, &rule, settings)?;
    Ok((!state.is_overgrown).then_some(state))
}

pub(crate) fn eliminate_units(
    a: Sparse<Integer>,
    settings: &Settings,
) -> Result<Remainder<Integer>> {
    let rule = Rule {
        admits: &|value: &Integer| value.bits() == 1,
        is_overgrown: &|_| false,
    };
    eliminate(&ZZ, a, &rule, settings)
}

impl Remainder<i64> {
    pub fn take_words(&mut self, settings: &Settings) -> Result<Matrix<i64>> {
        self.take_dense(&CheckedWords, settings)
    }

    pub fn rest_as_integers(&self) -> Sparse<Integer> {
        self.rest.map(|&word| Some(word.into()))
    }
}

impl Sparse<Integer> {
    /// log₂ of the Euclidean length of each row, and 0 for an empty one.
    pub(super) fn row_lengths_in_bits(&self) -> Vec<f64> {
        let mut lengths = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let squares = row
                .iter()
                .fold(Integer::ZERO, |sum, (_, value)| sum + value * value);
            lengths.push(squares.max(Integer::ONE).log2() / 2.0);
        }
        lengths
    }

    pub fn residues(&self, modulus: Modulus) -> Sparse<u64> {
        self.map(|value| Some(value.residue(modulus.p)).filter(|&residue| residue != 0))
    }

    pub fn to_rationals(&self) -> Sparse<Rational> {
        self.map(|value| Some(value.clone().into()))
    }
}
