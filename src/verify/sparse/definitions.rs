//! The definitions of sparse results.

use std::collections::BTreeSet;

use super::verifier::{Checked, Verifier, mirrored};
use crate::matrix::complement;
use crate::matrix::sparse::{Line, Sparse, entry_at};
use crate::ring::Field;
use crate::verify::arithmetic::require;
use crate::verify::ldu::Profile;

type Entries<F> = Sparse<<F as crate::ring::Ring>::Elem>;

impl<F: Field> Verifier<'_, F> {
    pub fn boolean_product(&self, a: &Entries<F>, b: &Entries<F>, product: &Entries<F>) -> Checked {
        for (row, found) in a.rows.iter().zip(&product.rows) {
            self.effort.settings.check_cancelled()?;
            let reached: BTreeSet<usize> = row
                .iter()
                .flat_map(|(k, _)| &b.rows[*k])
                .map(|entry| entry.0)
                .collect();
            let are_ones = found.iter().all(|(_, value)| self.field.is_one(value));
            require(
                are_ones && found.iter().map(|entry| entry.0).eq(reached),
                "the product is wrong",
            )?;
        }
        Ok(())
    }

    /// Requires that the rows of `vectors` are a basis of the kernel. Gives the columns without a pivot, which are those
    /// where a vector of the kernel can end.
    pub fn kernel(&self, a: &Entries<F>, vectors: &Entries<F>) -> Checked<Vec<usize>> {
        let count = vectors.rows.len();
        self.product(
            vectors,
            &a.transpose(),
            &Sparse::zeros(count, a.rows.len()),
            "a vector is not in the kernel",
        )?;
        let ends = self.profile(&mirrored(vectors))?.pivots;
        require(
            ends.len() == count && self.has_rank_at_least(a, a.cols - count)?,
            "the vectors are no basis of the kernel",
        )?;
        Ok(ends.into_iter().map(|(_, j)| a.cols - 1 - j).collect())
    }

    pub fn echelon(
        &self,
        a: &Entries<F>,
        form: &Entries<F>,
        transform: &Entries<F>,
        is_reduced: bool,
    ) -> Checked {
        self.product(transform, a, form, "transform·A is not the form")?;
        require(
            self.has_rank_at_least(transform, transform.cols)?,
            "the transform is singular",
        )?;
        let profile = self.profile(a)?;
        let pivot = if is_reduced {
            self.field.one()
        } else {
            profile.minor(self.field)
        };
        let columns = form.transpose();
        for (k, &(_, j)) in profile.pivots.iter().enumerate() {
            require(
                self.is_only(&columns.rows[j], k, &pivot),
                "the form is not reduced",
            )?;
        }
        Ok(())
    }

    /// Whether a line has this entry and no other.
    fn is_only(&self, line: &Line<F::Elem>, position: usize, value: &F::Elem) -> bool {
        matches!(&line[..], [(own, entry)] if *own == position && self.field.equal(entry, value))
    }

    /// Factors of the right pattern whose product is A are the canonical ones.
    pub fn ldu(
        &self,
        a: &Entries<F>,
        profile: &Profile<'_, F::Elem>,
        [l, d, u]: [Entries<F>; 3],
        is_thin: bool,
    ) -> Checked {
        let field = self.field;
        let (rows, cols) = profile.lines(a.shape())?;
        let mut columns = l.into_transpose();
        let mut u = u;
        let mut d = d;
        if !is_thin {
            for (factor, pivot_lines) in [(&mut columns, &rows), (&mut u, &cols)] {
                let is_unit_vector = |k: usize| self.is_only(&factor.rows[k], k, &field.one());
                let others = complement(factor.cols, pivot_lines);
                require(
                    others.into_iter().all(is_unit_vector),
                    "a line without a pivot is not the identity's",
                )?;
                *factor = factor.select_rows(pivot_lines);
            }
            require(
                d.count() == rows.len(),
                "the middle factor has an entry off the pivots",
            )?;
            d = d.select(&rows, &cols);
        }

        let mut is_earlier_row = vec![false; a.rows.len()];
        let mut previous = &field.one();
        for (k, minor) in profile.minors.iter().enumerate() {
            let starts_at = |line: &Line<F::Elem>, first: usize| {
                line.first().is_some_and(|entry| entry.0 == first)
            };
            let is_triangular =
                starts_at(&columns.rows[k], rows[k]) && starts_at(&u.rows[k], cols[k]);
            require(
                is_triangular && columns.rows[k].iter().all(|(i, _)| !is_earlier_row[*i]),
                "a factor is not triangular",
            )?;
            is_earlier_row[rows[k]] = true;
            require(
                field.equal(&columns.rows[k][0].1, minor) && field.equal(&u.rows[k][0].1, minor),
                &format!("the factors disagree with minor {}", k + 1),
            )?;
            let is_reciprocal =
                |value: &F::Elem| field.is_one(&field.mul(value, &field.mul(previous, minor)));
            require(
                d.rows[k].len() == 1 && entry_at(&d.rows[k], k).is_some_and(is_reciprocal),
                &format!("the middle factor is wrong at pivot {}", k + 1),
            )?;
            for (_, value) in &mut u.rows[k] {
                *value = field.mul(value, &d.rows[k][0].1);
            }
            previous = minor;
        }
        self.product(
            &columns.into_transpose(),
            &u,
            a,
            "the factors do not multiply back to the input",
        )
    }
}
