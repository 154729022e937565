//! What is left of a system after some digits: `(b − B·x)/p^steps`, with a row for each right-hand side.

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::matrix::Matrix;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::modular::long::value_of;
use crate::modular::word::block::{Block, RowsMut};
use crate::modular::word::limbs::{LIMB_BITS, split_into_limbs};
use crate::modular::word::matrices::rows_of;
use crate::modular::word::paired::exact_product;
use crate::modular::word::product::PANEL;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::{Isa, Loop, Simd};

pub(super) trait Residual {
    fn residues(&self, prime: Modulus) -> Matrix<u64>;

    /// Becomes `(self − B·digits)/p`.
    fn advance(&mut self, prime: Modulus, digits: &Matrix<u64>, wide: bool);
}

/// B has the rows and the columns of the `pivots`.
pub(super) fn residual(
    a: &FlatMatrix,
    pivots: &[(usize, usize)],
    rhs: &Matrix<Integer>,
) -> Box<dyn Residual> {
    match Short::new(a, pivots, rhs) {
        Some(short) => Box::new(short),
        None => Box::new(Long::new(a, pivots, rhs)),
    }
}

/// For tiny entries. The residual fits in a word, so it is computed modulo 2⁶⁴.
struct Short {
    block: Matrix<i16>,
    /// Terms whose sum fits in 32 bits.
    run: usize,
    values: Matrix<i64>,
}

/// A digit is cut into this many pieces of so many bits.
const PIECES: usize = 4;
const PIECE_BITS: usize = 13;

impl Short {
    fn new(a: &FlatMatrix, pivots: &[(usize, usize)], rhs: &Matrix<Integer>) -> Option<Self> {
        const MOST_BITS: usize = 12;
        let Coordinates::Small(entries) = &a.coefficients else {
            return None;
        };
        let bits = a.bits();
        if bits > MOST_BITS {
            return None;
        }
        let rank = pivots.len();
        Some(Self {
            values: rhs.try_map(Integer::to_i64)?,
            block: Matrix::from_fn(rank, rank, |i, k| {
                entries[pivots[i].0 * a.cols + pivots[k].1] as i16
            }),
            run: 1 << (31 - PIECE_BITS - bits),
        })
    }
}

impl Residual for Short {
    fn residues(&self, prime: Modulus) -> Matrix<u64> {
        self.values.map(|&value| prime.reduce_signed(value))
    }

    fn advance(&mut self, prime: Modulus, digits: &Matrix<u64>, wide: bool) {
        // Newton's iteration doubles the 3 bits in which an odd number is its own inverse.
        let mut reciprocal = prime.p as i64;
        for _ in 0..5 {
            let error = 2i64.wrapping_sub(reciprocal.wrapping_mul(prime.p as i64));
            reciprocal = reciprocal.wrapping_mul(error);
        }
        let rank = self.block.rows();
        let share = rank.div_ceil(parallel::threads());
        for c in 0..digits.rows() {
            let pieces = Matrix::from_fn(PIECES, rank, |t, k| {
                (digits[(c, k)] >> (t * PIECE_BITS) & ((1 << PIECE_BITS) - 1)) as i16
            });
            parallel::chunks(self.values.row_mut(c), share, wide, &|index, values| {
                Isa::chosen().run(Step {
                    values,
                    rows: &self.block.entries()[index * share * rank..],
                    pieces: &pieces,
                    run: self.run,
                    reciprocal,
                });
            });
        }
    }
}

/// The compiler makes it a vector loop.
struct Step<'a> {
    values: &'a mut [i64],
    rows: &'a [i16],
    pieces: &'a Matrix<i16>,
    run: usize,
    reciprocal: i64,
}

impl Loop for Step<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        for (value, row) in self
            .values
            .iter_mut()
            .zip(self.rows.chunks(self.pieces.cols()))
        {
            for (entries, start) in row.chunks(self.run).zip((0..).step_by(self.run)) {
                let mut pieces: [&[i16]; PIECES] = [&[]; PIECES];
                for (t, piece) in pieces.iter_mut().enumerate() {
                    *piece = &self.pieces.row(t)[start..][..entries.len()];
                }
                let mut sums = [0i32; PIECES];
                for (k, &entry) in entries.iter().enumerate() {
                    for t in 0..PIECES {
                        sums[t] += i32::from(entry) * i32::from(pieces[t][k]);
                    }
                }
                for (t, &sum) in sums.iter().enumerate() {
                    *value = value.wrapping_sub(i64::from(sum) << (t * PIECE_BITS));
                }
            }
            *value = value.wrapping_mul(self.reciprocal);
        }
    }
}

/// For entries of any size.
struct Long {
    /// The limbs of some rows of `B + offset`, which has no negative entry, transposed so that they stream well.
    panels: Vec<Block>,
    limb_count: usize,
    offset_bits: usize,
    values: Matrix<Integer>,
}

impl Long {
    fn new(a: &FlatMatrix, pivots: &[(usize, usize)], rhs: &Matrix<Integer>) -> Self {
        let rank = pivots.len();
        let offset_bits = a.bits();
        let limb_count = (offset_bits + 1).div_ceil(LIMB_BITS);
        let offset = Integer::ONE.shl(offset_bits);
        let write_limbs = |at: usize, target: &mut [u64]| match &a.coefficients {
            Coordinates::Small(values) if limb_count == 1 => {
                target[0] = (values[at] + (1 << offset_bits)) as u64;
            }
            Coordinates::Small(values) => {
                split_into_limbs(&(Integer::from(values[at]) + &offset), target)
            }
            Coordinates::Large(values) => split_into_limbs(&(&values[at] + &offset), target),
        };
        let panels = parallel::map(rank.div_ceil(PANEL), true, &|index| {
            let own = &pivots[index * PANEL..rank.min((index + 1) * PANEL)];
            let mut panel = Block::zeros(rank, own.len() * limb_count);
            for (lane, &(row, _)) in own.iter().enumerate() {
                for (k, &(_, col)) in pivots.iter().enumerate() {
                    write_limbs(
                        row * a.cols + col,
                        &mut panel.row_mut(k)[lane * limb_count..][..limb_count],
                    );
                }
            }
            panel
        });
        Self {
            panels,
            limb_count,
            offset_bits,
            values: rhs.clone(),
        }
    }
}

impl Residual for Long {
    fn residues(&self, prime: Modulus) -> Matrix<u64> {
        self.values.map(|value| value.residue(prime.p))
    }

    fn advance(&mut self, prime: Modulus, digits: &Matrix<u64>, wide: bool) {
        let (count, rank) = self.values.shape();
        let p = Integer::from(prime.p);
        // What the offset adds to each entry of B·x.
        let mut excess = Vec::new();
        for c in 0..count {
            let sum: u128 = digits.row(c).iter().map(|&x| u128::from(x)).sum();
            excess.push(Integer::from(sum).shl(self.offset_bits));
        }

        let mut parts = parallel::map(self.panels.len(), wide, &|index| {
            let panel = self.panels[index].all();
            let mut sums = vec![0; count * panel.words];
            let target = RowsMut::dense(&mut sums, count, panel.words);
            exact_product(Isa::chosen(), target, rows_of(digits), panel);
            Matrix::from_fn(count, PANEL.min(rank - index * PANEL), |c, lane| {
                let limbs = &sums[c * panel.words + lane * self.limb_count..][..self.limb_count];
                let product = match *limbs {
                    [only] => Integer::from(only),
                    _ => value_of(limbs.iter().map(|&limb| limb as i128), LIMB_BITS),
                };
                (&excess[c] - product + &self.values[(c, index * PANEL + lane)]).div_euclid(&p)
            })
        });
        self.values = Matrix::from_fn(count, rank, |c, k| {
            std::mem::take(&mut parts[k / PANEL][(c, k % PANEL)])
        });
    }
}
