//! Over the other fields: by samples where there are parameters, and else by their own arithmetic.

use super::basis::Basis;
use super::effort::{Effort, Outcome};
use super::field::{SparseField, rank_in};
use super::relations::{is_highest_rank, rank_by_relations};
use super::sampling::{Source, can_sample, solve_by_samples};
use super::system::System;
use crate::base::error::Result;
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::erased::{Boxed, Erased};

/// So many failures are no bad luck: the field has too few points.
const SAMPLED_ATTEMPTS: usize = 4;

impl SparseField for Erased {
    fn sparse_rank(&self, a: Sparse<Boxed>, effort: Effort<'_>) -> Result<Option<usize>> {
        let Some((field, image)) = Source::of(self, &a).and_then(|source| source.at_a_point(0))
        else {
            if can_sample(self) && effort.may_decline {
                return Ok(None);
            }
            return rank_in(self, a, effort.settings).map(Some);
        };
        let of_image = rank_in(&field, image, effort.settings)?;
        if is_highest_rank(&a, of_image) {
            return Ok(Some(of_image));
        }
        rank_by_relations(self, a, effort)
    }

    fn first_basis(
        &self,
        a: &Sparse<Boxed>,
        attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Basis>> {
        if can_sample(self) && attempt < SAMPLED_ATTEMPTS {
            return match Source::of(self, a).and_then(|source| source.at_a_point(attempt)) {
                Some((field, image)) => {
                    Basis::first(&field, &image, effort.settings).map(Outcome::Found)
                }
                None => Ok(Outcome::Unlucky),
            };
        }
        if can_sample(self) && effort.may_decline {
            return Ok(Outcome::Declined);
        }
        Basis::first(self, a, effort.settings).map(Outcome::Found)
    }

    fn solve_system(
        &self,
        system: &System<Boxed>,
        attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Vec<Line<Boxed>>>> {
        if can_sample(self) && attempt < SAMPLED_ATTEMPTS {
            return solve_by_samples(self, system, attempt, effort);
        }
        system.solve_in(self, effort.settings).map(Outcome::Found)
    }
}
