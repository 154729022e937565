//! From several readings to one matrix, or to a refusal that shows how they differ.

use super::detect::Opinion;
use super::evaluate::Evaluator;
use super::fault::{Fault, excerpt};
use super::reading::Reading;
use super::syntax::Candidate;
use crate::base::error::Result;
use crate::dynamic::AnyMatrix;

/// A matrix, with what its reader must be told.
pub(crate) struct Outcome {
    pub matrix: AnyMatrix,
    pub notes: Vec<String>,
    pub looks_rounded: bool,
}

impl<'a> Evaluator<'_, 'a> {
    pub(super) fn outcome(&self, reading: Reading<'a>) -> Result<Outcome> {
        let looks_rounded = reading.findings.looks_rounded;
        let mut notes = Vec::new();
        let matrix = self.matrix(reading, &mut notes)?;
        Ok(Outcome {
            matrix,
            notes,
            looks_rounded,
        })
    }

    /// The one matrix of a text. A session may show it again, but cannot show its ring there.
    fn only_matrix(&self, mut matrices: Vec<Candidate<'a>>) -> Result<Outcome> {
        let names: Vec<String> = matrices.iter().map(|matrix| matrix.name.clone()).collect();
        let first = matrices.remove(0);
        let ground = first.reading.findings.ground.clone();
        let outcome = self.outcome(first.reading)?;
        for mut other in matrices {
            other.reading.findings.ground =
                other.reading.findings.ground.or_else(|| ground.clone());
            if !self
                .outcome(other.reading)
                .is_ok_and(|other| other.matrix == outcome.matrix)
            {
                let names: Vec<&str> = names.iter().map(String::as_str).collect();
                self.options
                    .choose(&names, "matrices", other.at)
                    .map_err(self.locate)?;
            }
        }
        Ok(outcome)
    }

    /// The matrix on which all `opinions` agree. There must be one at least.
    pub(super) fn agreed(&self, opinions: Vec<Opinion<'a>>) -> Result<Outcome> {
        let mut distinct: Vec<Opinion<'a>> = Vec::new();
        for opinion in opinions {
            if !distinct.iter().any(|known| is_same(known, &opinion)) {
                distinct.push(opinion);
            }
        }
        let first = distinct.remove(0);
        let at = first.matrices[0].at;
        let outcome = self.only_matrix(first.matrices)?;
        for opinion in distinct {
            let other = self.only_matrix(opinion.matrices)?.matrix;
            if other != outcome.matrix {
                let [mine, theirs] = differences(&outcome.matrix, &other);
                let [my_name, their_name] = [first.dialect.name, opinion.dialect.name];
                let fault = Fault::two_readings(
                    at,
                    &format!("{mine} in {my_name}"),
                    &format!("{theirs} in {their_name}"),
                );
                return Err((self.locate)(fault.hint(format!(
                    "choose with `--from {my_name}` or `--from {their_name}`"
                ))));
            }
        }
        Ok(outcome)
    }
}

fn is_same<'a>(a: &Opinion<'a>, b: &Opinion<'a>) -> bool {
    a.matrices.len() == b.matrices.len()
        && a.matrices
            .iter()
            .zip(&b.matrices)
            .all(|(a, b)| a.reading.is_same(&b.reading))
}

/// A small matrix on one line, and the shape of a large one.
fn described(matrix: &AnyMatrix) -> String {
    const MOST_ENTRIES: usize = 12;
    let (rows, cols) = matrix.shape();
    if !(1..=MOST_ENTRIES).contains(&rows.saturating_mul(cols)) {
        return format!("a {rows}×{cols} matrix");
    }
    let row = |i| {
        (0..cols)
            .filter_map(|j| matrix.entry_text(i, j))
            .map(|entry| excerpt(&entry))
            .collect::<Vec<_>>()
            .join(", ")
    };
    format!(
        "[[{}]]",
        (0..rows).map(row).collect::<Vec<_>>().join("], [")
    )
}

/// Words for each of two matrices that show how they differ.
fn differences(a: &AnyMatrix, b: &AnyMatrix) -> [String; 2] {
    if a.characteristic() != b.characteristic() || a.relations() != b.relations() {
        return [a, b].map(|matrix| format!("a matrix over {}", matrix.ring_name()));
    }
    let places = [a.positions(), b.positions()].concat().into_iter();
    match places
        .filter(|&(i, j)| a.entry_text(i, j) != b.entry_text(i, j))
        .min()
    {
        Some((i, j)) if described(a) == described(b) => [a, b].map(|matrix| {
            format!(
                "{} in row {} and column {}",
                excerpt(&matrix.entry_text(i, j).unwrap_or_default()),
                i + 1,
                j + 1
            )
        }),
        _ => [a, b].map(described),
    }
}
