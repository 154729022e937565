//! Products of matrices of integers, and of polynomials over a field that lacks good points.

use super::basis::Basis;
use super::flat::{Coordinates, FlatMatrix};
use super::images;
use super::task::{Run, Values};
use super::tasks::Product;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::long::{digits_of, value_of};
use crate::modular::residues;
use crate::modular::word::primes::{self, BITS_PER_PRIME};
use crate::modular::word::transform::Transform;

impl Product {
    /// The values on `a`, which holds both factors.
    pub fn compute(&self, a: &FlatMatrix, settings: &Settings) -> Result<Option<Values>> {
        if a.is_integer() && a.bits() >= tuning().digit_product_bits {
            return self.in_digits(a, settings);
        }
        if !self.is_faster_over_integers(a)
            && let Some(values) = images::compute(a, self, settings)?
        {
            return Ok(Some(values));
        }
        images::compute(&a.over_integers(), self, settings)
    }

    /// A field with few points, or without roots of unity for long entries, loses to the two or three primes that the
    /// product over Z takes.
    fn is_faster_over_integers(&self, a: &FlatMatrix) -> bool {
        let Some(prime) = a.basis.modulus.filter(|_| a.length > 1) else {
            return false;
        };
        let is_long = a.length > tuning().fourier_length * self.depth.max(4);
        prime.p < 4 * a.length as u64 || is_long && !Transform::exists(prime, 2 * a.length)
    }

    /// Huge integers as polynomials in a power of two. Transforms then take the place of remainders by many primes.
    fn in_digits(&self, a: &FlatMatrix, settings: &Settings) -> Result<Option<Values>> {
        // The bound on a coefficient is `depth·(length·2^bits)²`, which two primes should cover.
        let room = 2.0 * BITS_PER_PRIME - 3.0 - (self.depth as f64).log2();
        let bits = (room / 2.0 - (a.bits() as f64 / 24.0 + 1.0).log2()).max(16.0) as usize;
        let length = a.bits().div_ceil(bits);
        let mut digits = vec![0; a.rows * a.cols * length];
        parallel::chunks(&mut digits, length, true, &|at, own| {
            let value = a.integer(at);
            let sign = if value.is_negative() { -1 } else { 1 };
            for (target, digit) in own.iter_mut().zip(digits_of(&value, bits)) {
                *target = sign * digit as i64;
            }
        });
        let polynomials = FlatMatrix {
            rows: a.rows,
            cols: a.cols,
            length,
            basis: Basis::default(),
            coefficients: Coordinates::Small(digits),
        };
        let Some(values) = images::compute(&polynomials, self, settings)? else {
            return Ok(None);
        };
        let narrow = |c: &Integer| {
            c.to_i128()
                .expect("a coefficient is a short sum of products of digits")
        };
        let runs = parallel::map(values.runs.len(), true, &|k| {
            let run = &values.runs[k];
            let entries = run.coefficients.chunks(run.length);
            Run {
                length: 1,
                coefficients: entries
                    .map(|entry| value_of(entry.iter().map(narrow), bits))
                    .collect(),
            }
        });
        Ok(Some(Values { runs, ..values }))
    }
}

/// The product of machine integers, if it fits in them and one image shows it or most of `a` is 0.
pub(crate) fn of_words(a: &Matrix<i64>, b: &Matrix<i64>) -> Option<Matrix<i64>> {
    let largest =
        |m: &Matrix<i64>| m.entries().iter().fold(0, |all, x| all | x.unsigned_abs()) as f64;
    let bound = largest(a) * largest(b) * a.cols() as f64;
    let nonzero = a.entries().iter().filter(|&&x| x != 0).count();
    let is_light = nonzero * b.cols() < 4096 || 16 * nonzero < a.entries().len();
    if is_light && bound < 2f64.powi(62) {
        let mut product = Matrix::filled(a.rows(), b.cols(), 0);
        let wide = nonzero * b.cols() > tuning().threaded_image_work;
        parallel::chunks(product.entries_mut(), b.cols(), wide, &|i, row| {
            for (k, &x) in a.row(i).iter().enumerate().filter(|&(_, &x)| x != 0) {
                for (sum, y) in row.iter_mut().zip(b.row(k)) {
                    *sum += x * y;
                }
            }
        });
        return Some(product);
    }
    if primes::count_for(bound.log2()) > 1 {
        return None;
    }
    let prime = primes::nth(0);
    let [a, b] = [a, b].map(|m| m.map(|&x| prime.reduce_signed(x)));
    Some(residues::product(prime, &a, &b).map_into(|residue| prime.centred(residue)))
}
