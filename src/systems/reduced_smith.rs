//! The Smith form of a polynomial matrix, after row and column reduction have taken its kernels and its units away.
//!
//! A Hermite form gathers all the degree in one column, and its transform has long numbers throughout. Popov forms keep
//! the degrees low, so only a small core is left to it. The last lines of the transforms are then minimal bases of the
//! two kernels.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::{popov, smith};
use crate::linear::mul;
use crate::matrix::{Matrix, complement};
use crate::ring::matrices::total_weight;
use crate::ring::transfer::Poly;
use crate::ring::{Field, Polynomials, Ring};

/// `sides[0]·A·sides[1]ᵀ` is diagonal, with these nonzero entries.
pub(super) struct Diagonal<K: Field> {
    pub invariants: Vec<Poly<K>>,
    pub sides: Option<[Matrix<Poly<K>>; 2]>,
}

impl<K: Field> Diagonal<K> {
    fn transposed(mut self) -> Self {
        if let Some(sides) = &mut self.sides {
            sides.reverse();
        }
        self
    }
}

pub(super) struct Reduction<'a, K: Field> {
    pub ring: &'a Polynomials<K>,
    pub with_transforms: bool,
    pub settings: &'a Settings,
}

impl<K: Field> Reduction<'_, K> {
    pub fn diagonal(&self, a: &Matrix<Poly<K>>, rank: usize) -> Result<Diagonal<K>> {
        // The longer side goes first, while the numbers are short.
        if a.rows() < a.cols() {
            return Ok(self.diagonal(&a.transpose(), rank)?.transposed());
        }
        if a.rows() == rank {
            return self.of_nonsingular(a);
        }
        let found = popov(self.ring, a, &[], self.with_transforms, self.settings)?;
        let mut diagonal = self.diagonal(&found.form.block(0..rank, 0..a.cols()), rank)?;
        if let Some([left, _]) = &mut diagonal.sides {
            let size = a.rows();
            let top = self.times(left, &found.transform.block(0..rank, 0..size))?;
            *left = top.above(&found.transform.block(rank..size, 0..size));
        }
        Ok(diagonal)
    }

    /// A pivot 1 of a Popov form is alone in its column, and the rest of its row is constant.
    fn of_nonsingular(&self, a: &Matrix<Poly<K>>) -> Result<Diagonal<K>> {
        let ring = self.ring;
        let size = a.rows();
        let form = popov(ring, a, &[], false, self.settings)?.form;
        let units: Vec<usize> = (0..size).filter(|&i| ring.is_one(&form[(i, i)])).collect();
        if units.is_empty() {
            return self.of_core(a);
        }
        let rest = complement(size, &units);
        let core = form.select(&rest, &rest).transpose();
        let mut diagonal = self.of_nonsingular(&core)?.transposed();
        diagonal
            .invariants
            .splice(..0, vec![ring.one(); units.len()]);
        if let Some([left, right]) = &mut diagonal.sides {
            let transform = popov(ring, a, &[], true, self.settings)?.transform;
            let on_core = self.times(left, &transform.select_rows(&rest))?;
            *left = transform.select_rows(&units).above(&on_core);

            let clearing = Matrix::from_fn(size, size, |j, i| match i == j {
                true => ring.one(),
                false if units.contains(&i) => ring.neg(&form[(i, j)]),
                false => ring.zero(),
            });
            let on_core = self.times(right, &clearing.select_rows(&rest))?;
            *right = clearing.select_rows(&units).above(&on_core);
        }
        Ok(diagonal)
    }

    fn of_core(&self, a: &Matrix<Poly<K>>) -> Result<Diagonal<K>> {
        let found = smith(self.ring, a, self.with_transforms, self.settings)?;
        let sides = [
            found.left.into_matrix(),
            found.right.into_matrix().transpose(),
        ];
        Ok(Diagonal {
            invariants: (0..a.rows()).map(|i| found.form[(i, i)].clone()).collect(),
            sides: self.with_transforms.then_some(sides),
        })
    }

    /// The rows of a transform differ widely in the length of their numbers, and most often have a single 1. Each kind
    /// is multiplied by itself, at its own cost.
    fn times(&self, a: &Matrix<Poly<K>>, b: &Matrix<Poly<K>>) -> Result<Matrix<Poly<K>>> {
        let ring = self.ring;
        let mut kinds: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
        let mut product = Matrix::filled(a.rows(), b.cols(), ring.zero());
        for i in 0..a.rows() {
            let live: Vec<usize> = (0..a.cols())
                .filter(|&k| !ring.is_zero(&a[(i, k)]))
                .collect();
            match live[..] {
                [k] if ring.is_one(&a[(i, k)]) => product.row_mut(i).clone_from_slice(b.row(k)),
                _ => kinds
                    .entry(total_weight(ring, a.row(i)).ilog2() / 2)
                    .or_default()
                    .push(i),
            }
        }
        for rows in kinds.values() {
            let is_used = |&k: &usize| rows.iter().any(|&i| !ring.is_zero(&a[(i, k)]));
            let used: Vec<usize> = (0..a.cols()).filter(is_used).collect();
            let mut part = mul(
                ring,
                &a.select(rows, &used),
                &b.select_rows(&used),
                &self.settings.inner(),
            )?;
            for (k, &i) in rows.iter().enumerate() {
                product.row_mut(i).swap_with_slice(part.row_mut(k));
            }
        }
        Ok(product)
    }
}
