//! A matrix as the engine sees it: integer coefficients in a fixed layout, and bounds on its minors.

use serde::{Deserialize, Serialize};

use super::basis::Basis;
use crate::base::integer::Integer;
use crate::base::tuning::tuning;
use crate::modular::word::arrays::words;
use crate::modular::word::block::{Block, Rows, RowsMut, transpose};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::limbs::{LIMB_BITS, split_into_limbs};
use crate::modular::word::product::Update;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::LANES;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Coordinates {
    Small(Vec<i64>),
    Large(Vec<Integer>),
}

/// A matrix of polynomials in one variable, with integer coordinates on a basis or over GF(p).
///
/// Each entry takes [`FlatMatrix::stride`] coefficients: by rising degree, then by basis element.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FlatMatrix {
    pub rows: usize,
    pub cols: usize,
    /// One more than the highest degree.
    pub length: usize,
    pub basis: Basis,
    pub coefficients: Coordinates,
}

/// Bounds on a value: log₂ of its coefficients, and its degree.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub bits: f64,
    pub degree: usize,
}

impl Size {
    pub fn plus(self, other: Self) -> Self {
        Self {
            bits: self.bits + other.bits,
            degree: self.degree + other.degree,
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self {
            bits: self.bits.max(other.bits),
            degree: self.degree.max(other.degree),
        }
    }

    fn min(self, other: Self) -> Self {
        Self {
            bits: self.bits.min(other.bits),
            degree: self.degree.min(other.degree),
        }
    }
}

/// The Euclidean length and the degree of every row and column.
pub(crate) struct Norms {
    pub rows: Vec<Size>,
    pub cols: Vec<Size>,
}

impl Norms {
    /// Hadamard's bound on the k×k minors, for k from 0 to the smaller side. For polynomials it
    /// bounds the values on the unit circle, and so the coefficients.
    pub fn minors(&self) -> Vec<Size> {
        let largest_products = |lines: &[Size]| {
            let (mut bits, mut degrees): (Vec<f64>, Vec<usize>) =
                lines.iter().map(|s| (s.bits, s.degree)).unzip();
            bits.sort_by(|a, b| b.total_cmp(a));
            degrees.sort_by(|a, b| b.cmp(a));
            let mut products = vec![Size::default()];
            for (k, (bits, degree)) in bits.into_iter().zip(degrees).enumerate() {
                products.push(products[k].plus(Size { bits, degree }));
            }
            products
        };
        largest_products(&self.rows)
            .into_iter()
            .zip(largest_products(&self.cols))
            .map(|(a, b)| a.min(b))
            .collect()
    }
}

/// A sum of squares as `sum·4^exponent`, which no entry can overflow.
#[derive(Clone, Copy, Default)]
struct Squares {
    sum: f64,
    exponent: f64,
    degree: usize,
}

impl Squares {
    #[inline]
    fn add(&mut self, value: f64, exponent: f64, degree: usize) {
        if exponent > self.exponent {
            self.sum *= (2.0 * (self.exponent - exponent)).exp2();
            self.exponent = exponent;
        }
        let value = if exponent < self.exponent {
            value * (exponent - self.exponent).exp2()
        } else {
            value
        };
        self.sum += value * value;
        self.degree = self.degree.max(degree);
    }

    /// The margin covers every rounding on the way.
    fn size(self) -> Size {
        Size {
            bits: self.sum.max(1.0).log2() / 2.0 + self.exponent + 1e-5,
            degree: self.degree,
        }
    }
}

impl FlatMatrix {
    pub fn stride(&self) -> usize {
        self.length * self.basis.degree()
    }

    pub fn is_integer(&self) -> bool {
        self.stride() == 1 && self.basis.modulus.is_none()
    }

    /// The same coefficients, taken as integers.
    pub fn over_integers(&self) -> Self {
        Self {
            basis: Basis::default(),
            ..self.clone()
        }
    }

    pub fn has_large_coefficients(&self) -> bool {
        matches!(self.coefficients, Coordinates::Large(_))
    }

    pub fn integer(&self, index: usize) -> Integer {
        match &self.coefficients {
            Coordinates::Small(values) => values[index].into(),
            Coordinates::Large(values) => values[index].clone(),
        }
    }

    /// An entry of a matrix of integers.
    pub fn entry(&self, i: usize, j: usize) -> Integer {
        self.integer(i * self.cols + j)
    }

    /// The bits in the largest coefficient.
    pub fn bits(&self) -> usize {
        match &self.coefficients {
            Coordinates::Small(values) => {
                64 - values
                    .iter()
                    .fold(0, |all, v| all | v.unsigned_abs())
                    .leading_zeros() as usize
            }
            Coordinates::Large(values) => values.iter().map(Integer::bits).max().unwrap_or(0),
        }
    }

    pub fn norms(&self) -> Norms {
        let degree = self.basis.degree();
        let sizes: Vec<f64> = (0..self.stride())
            .map(|t| self.basis.size(t % degree))
            .collect();
        let mut rows = vec![Squares::default(); self.rows];
        let mut cols = vec![Squares::default(); self.cols];
        let is_residues = self.basis.modulus.is_some() && self.stride() == 1;
        if !is_residues {
            for (i, row) in rows.iter_mut().enumerate() {
                for (j, col) in cols.iter_mut().enumerate() {
                    let (value, exponent) = self.entry_size(i * self.cols + j, &sizes);
                    let entry_degree = self.entry_degree(i * self.cols + j);
                    row.add(value, exponent, entry_degree);
                    col.add(value, exponent, entry_degree);
                }
            }
        }
        Norms {
            rows: rows.into_iter().map(Squares::size).collect(),
            cols: cols.into_iter().map(Squares::size).collect(),
        }
    }

    /// The sum of an entry's coefficients in size, each times that of its basis element, as `value·2^exponent`.
    #[inline]
    fn entry_size(&self, at: usize, sizes: &[f64]) -> (f64, f64) {
        let span = at * sizes.len()..(at + 1) * sizes.len();
        let mut sum = 0.0;
        match &self.coefficients {
            Coordinates::Small(values) => {
                for (&c, size) in values[span].iter().zip(sizes) {
                    sum += (c as f64).abs() * size;
                }
                (sum, 0.0)
            }
            Coordinates::Large(values) => {
                let top = values[span.clone()]
                    .iter()
                    .map(Integer::log2)
                    .fold(0.0, f64::max);
                for (c, size) in values[span].iter().zip(sizes) {
                    sum += (c.log2() - top).exp2() * size;
                }
                (sum, top)
            }
        }
    }

    #[inline]
    fn entry_degree(&self, at: usize) -> usize {
        if self.length == 1 {
            return 0;
        }
        let span = at * self.stride()..(at + 1) * self.stride();
        let last = match &self.coefficients {
            Coordinates::Small(values) => values[span].iter().rposition(|&c| c != 0),
            Coordinates::Large(values) => values[span].iter().rposition(|c| !c.is_zero()),
        };
        last.map_or(0, |last| last / self.basis.degree())
    }

    /// Row t holds coefficient t of every entry.
    pub fn coefficients_modulo(&self, modulus: Modulus) -> Block {
        let stride = self.stride();
        let mut by_entry = Block::default();
        self.reduce_into(&Kernel::single(modulus), self.cols * stride, &mut by_entry);
        let mut by_power = Block::zeros(stride, self.rows * self.cols);
        for i in 0..self.rows {
            let entries = Rows {
                data: by_entry.row(i),
                rows: self.cols,
                words: stride,
                stride,
            };
            transpose(
                entries,
                by_power
                    .all_mut()
                    .part(0..stride, i * self.cols..(i + 1) * self.cols),
            );
        }
        by_power
    }

    /// Fills `block` with the residues of the coefficients, `per_row` of them in each row.
    pub fn reduce_into(&self, kernel: &Kernel, per_row: usize, block: &mut Block) {
        let width = kernel.width;
        let count = self.rows * self.cols * self.stride();
        block.reshape(
            count.checked_div(per_row).unwrap_or(self.rows),
            per_row * width,
        );
        let powers = match &self.coefficients {
            Coordinates::Large(_) if width == LANES => {
                limb_powers(kernel, self.bits().div_ceil(LIMB_BITS))
            }
            _ => Block::default(),
        };
        let moduli = std::array::from_fn::<_, LANES, _>(|lane| kernel.modulus(lane));
        block.fill_rows(
            kernel.threaded && count > tuning().threaded_copy_words,
            &|i, row| {
                let span = i * per_row..(i + 1) * per_row;
                let (row, padding) = row.split_at_mut(per_row * width);
                padding.fill(0);
                match &self.coefficients {
                    Coordinates::Small(values) if width == 1 => {
                        moduli[0].reduce_all(&values[span], row);
                    }
                    Coordinates::Small(values) => {
                        for (entry, &value) in
                            row.as_chunks_mut::<LANES>().0.iter_mut().zip(&values[span])
                        {
                            *entry = words(|lane| moduli[lane].reduce_signed(value));
                        }
                    }
                    Coordinates::Large(values) if width == 1 => {
                        for (word, value) in row.iter_mut().zip(&values[span]) {
                            *word = value.residue(moduli[0].p);
                        }
                    }
                    Coordinates::Large(values) => {
                        reduce_by_limbs(kernel, &values[span], &powers, row)
                    }
                }
            },
        );
    }
}

/// Row k holds 2^(48k) modulo each lane's prime.
fn limb_powers(kernel: &Kernel, limbs: usize) -> Block {
    let mut powers = Block::zeros(limbs, LANES);
    let mut power = [1; LANES];
    for k in 0..limbs {
        powers.row_mut(k).copy_from_slice(&power);
        kernel.scale(&mut power, &[1 << LIMB_BITS; LANES]);
    }
    powers
}

/// Reduces long integers modulo eight primes, as a product of their limbs and the limbs' weights.
fn reduce_by_limbs(kernel: &Kernel, values: &[Integer], powers: &Block, target: &mut [u64]) {
    let length = values
        .iter()
        .map(Integer::bits)
        .max()
        .unwrap_or(0)
        .div_ceil(LIMB_BITS);
    let mut limbs = vec![0; values.len() * length];
    for (k, value) in values.iter().enumerate() {
        split_into_limbs(value, &mut limbs[k * length..][..length]);
    }
    let limbs = Rows {
        data: &limbs,
        rows: values.len(),
        words: length,
        stride: length,
    };
    let residues = RowsMut::dense(target, values.len(), LANES);
    kernel.with_width(1).product(
        Update::Set,
        residues,
        limbs,
        powers.all().part(0..length, 0..LANES),
    );
    for (entry, _) in target
        .chunks_mut(LANES)
        .zip(values)
        .filter(|(_, value)| value.is_negative())
    {
        for (lane, word) in entry.iter_mut().enumerate() {
            *word = kernel.modulus(lane).neg(*word);
        }
    }
}
