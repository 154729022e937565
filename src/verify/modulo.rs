//! Forms and systems over Z/N, checked by arithmetic over Z.

use super::{det, is_zero_where, require, require_equal, times};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::ZZ;

type Entries = Matrix<Integer>;

pub(crate) struct Modulo<'a> {
    pub modulus: &'a Integer,
    pub settings: &'a Settings,
}

/// The column of the first nonzero entry in each row that has one.
fn pivot_columns(a: &Entries) -> Vec<usize> {
    (0..a.rows())
        .filter_map(|i| a.row(i).iter().position(|entry| !entry.is_zero()))
        .collect()
}

impl Modulo<'_> {
    fn times(&self, a: &Entries, b: &Entries) -> Result<Entries> {
        Ok(times(&ZZ, a, b, self.settings)?.map(|entry| entry.rem_euclid(self.modulus)))
    }

    fn require_invertible(&self, transform: &Entries) -> Result<()> {
        let is_unit = det(&ZZ, transform, self.settings)?
            .gcd(self.modulus)
            .is_one();
        require(is_unit, "a transform is not invertible over the ring")
    }

    /// What is left of a vector once the rows of an echelon form have been taken out, from row `first` on.
    fn remainder(
        &self,
        vector: &[Integer],
        form: &Entries,
        columns: &[usize],
        first: usize,
    ) -> Result<Vec<Integer>> {
        self.settings.check_cancelled()?;
        let mut rest = vector.to_vec();
        for (i, &j) in columns.iter().enumerate().skip(first) {
            let quotient = rest[j].rem_euclid(self.modulus).div_euclid(&form[(i, j)]);
            for (entry, above) in rest
                .iter_mut()
                .zip(form.row(i))
                .filter(|(_, above)| !above.is_zero())
            {
                *entry -= &quotient * above;
            }
        }
        Ok(rest
            .iter()
            .map(|entry| entry.rem_euclid(self.modulus))
            .collect())
    }

    /// Gives the columns of the pivots.
    fn require_howell(&self, form: &Entries) -> Result<Vec<usize>> {
        let columns = pivot_columns(form);
        let is_echelon = columns.is_sorted_by(|a, b| a < b)
            && is_zero_where(&ZZ, form, |i, _| i >= columns.len());
        require(is_echelon, "the form is not in echelon form")?;
        for (i, &j) in columns.iter().enumerate() {
            let pivot = &form[(i, j)];
            require(
                (0..i).all(|above| form[(above, j)] < *pivot),
                "the form is not reduced",
            )?;
            let (annihilator, remainder) = self.modulus.div_rem_euclid(pivot);
            require(remainder.is_zero(), "a pivot does not divide the modulus")?;
            let multiple: Vec<Integer> = form
                .row(i)
                .iter()
                .map(|entry| entry * &annihilator)
                .collect();
            let rest = self.remainder(&multiple, form, &columns, i + 1)?;
            require(
                rest.iter().all(Integer::is_zero),
                "the form lacks a multiple of one of its rows",
            )?;
        }
        Ok(columns)
    }

    /// Requires that `form` is a Howell form with the span of `a`, and gives the size of that.
    fn require_same_span(
        &self,
        a: &Entries,
        form: &Entries,
        transform: &Entries,
    ) -> Result<Integer> {
        require_equal(
            &ZZ,
            &self.times(transform, a)?,
            form,
            "transform·A is not the form",
        )?;
        let columns = self.require_howell(form)?;
        for i in 0..a.rows() {
            let rest = self.remainder(a.row(i), form, &columns, 0)?;
            require(
                rest.iter().all(Integer::is_zero),
                "the form does not span the rows of the matrix",
            )?;
        }
        require(
            form.rows() == a.rows().max(columns.len()),
            "the form has the wrong number of rows",
        )?;
        Ok(self.size_of_span(form, &columns))
    }

    fn size_of_span(&self, form: &Entries, columns: &[usize]) -> Integer {
        let mut size = Integer::ONE;
        for (i, &j) in columns.iter().enumerate() {
            size *= self.modulus.div_euclid(&form[(i, j)]);
        }
        size
    }

    pub fn howell(&self, a: &Entries, form: &Entries, transform: &Entries) -> Result<()> {
        self.require_same_span(a, form, transform)?;
        if transform.rows() == transform.cols() {
            self.require_invertible(transform)?;
        }
        Ok(())
    }

    pub fn smith(&self, a: &Entries, [form, left, right]: [&Entries; 3]) -> Result<()> {
        let product = self.times(&self.times(left, a)?, right)?;
        require_equal(&ZZ, &product, form, "the transformed input is not the form")?;
        let mut chain: Vec<&Integer> = (0..form.rows().min(form.cols()))
            .map(|k| &form[(k, k)])
            .collect();
        chain.push(self.modulus);
        let lifted = |entry: &Integer| {
            if entry.is_zero() {
                self.modulus.clone()
            } else {
                entry.clone()
            }
        };
        let divides = chain
            .windows(2)
            .all(|pair| lifted(pair[1]).div_exact(&lifted(pair[0])).is_some());
        require(
            divides && is_zero_where(&ZZ, form, |i, j| i != j),
            "the form is not in normal form",
        )?;
        self.require_invertible(left)?;
        self.require_invertible(right)
    }

    /// The sizes of the kernel and of the span of the rows multiply to that of the whole space. `image` is a Howell form
    /// of `a` and its transform, which are not trusted.
    pub fn kernel(&self, a: &Entries, kernel: &Entries, image: [&Entries; 2]) -> Result<()> {
        require(
            is_zero_where(&ZZ, &self.times(a, kernel)?, |_, _| true),
            "A times the kernel is not zero",
        )?;
        let rows = kernel.transpose();
        let columns = self.require_howell(&rows)?;
        require(
            columns.len() == rows.rows(),
            "a vector of the kernel is zero",
        )?;
        let size =
            self.size_of_span(&rows, &columns) * self.require_same_span(a, image[0], image[1])?;
        require(
            size == self.modulus.pow(a.cols()),
            "the vectors do not span the kernel",
        )
    }

    /// For a kernel that has been checked.
    pub fn solution(&self, a: &Entries, b: &Entries, x: &Entries, kernel: &Entries) -> Result<()> {
        require_equal(&ZZ, &self.times(a, x)?, b, "A times the result is not B")?;
        let rows = kernel.transpose();
        for (i, j) in pivot_columns(&rows).into_iter().enumerate() {
            require(
                x.row(j).iter().all(|entry| *entry < rows[(i, j)]),
                "the solution is not reduced by the kernel",
            )?;
        }
        Ok(())
    }
}
