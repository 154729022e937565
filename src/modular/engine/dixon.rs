//! Integer systems by p-adic lifting (Dixon 1982), and the determinant and rank through them.

use super::crt::{Crt, Table};
use super::flat::{Coordinates, FlatMatrix};
use super::lift::{centred, rational};
use super::task::Pivots;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, complement, is_odd};
use crate::modular::word::block::{Block, Rows, RowsMut};
use crate::modular::word::eliminate::{Elimination, Triangle, solve_unit_triangular};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::limbs::{LIMB_BITS, split_into_limbs};
use crate::modular::word::primes::{self, PRIME_BITS};
use crate::modular::word::product::{PANEL, Update, exact_product};
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::Isa;

/// An integer matrix, eliminated modulo one prime.
pub(crate) struct System<'a> {
    a: &'a FlatMatrix,
    kernel: Kernel,
    image: Elimination,
}

/// A solution as numerators, one row for each right-hand side, and their denominator.
type Solution = (Matrix<Integer>, Integer);

/// The pivot block B and its inverse modulo p, transposed and cut into panels that stream well.
struct Lifting {
    inverse: Vec<Block>,
    /// The limbs of `B + offset`, which has no negative entry.
    limbs: Vec<Block>,
    limb_count: usize,
    offset_bits: usize,
}

impl<'a> System<'a> {
    /// Takes pivots in the first `limit` columns.
    pub fn new(a: &'a FlatMatrix, limit: usize) -> Self {
        let kernel = Kernel::single(primes::nth(0)).threaded(true);
        let mut image = Elimination::default();
        a.reduce_into(&kernel, a.cols, &mut image.work);
        image.run(&kernel, limit);
        Self { a, kernel, image }
    }

    pub fn pivots(&self) -> &Pivots {
        &self.image.pivots
    }

    fn lifting(&self) -> Lifting {
        let r = self.image.rank();
        let pivots = self.pivots();
        let mut inverse = Block::zeros(r, r);
        for k in 0..r {
            inverse.row_mut(k)[k] = 1;
        }
        // L⁻¹ is triangular: each band of its columns starts at the diagonal.
        let band = inverse.words.div_ceil(4).next_multiple_of(PANEL);
        for left in (0..r).step_by(band) {
            let columns = left..inverse.words.min(left + band);
            let lower = self.image.lower.all().part(left..r, left..r);
            solve_unit_triangular(
                &self.kernel,
                Triangle::Lower,
                lower,
                inverse.all_mut().part(left..r, columns),
            );
        }
        self.image.back_substitute(&self.kernel, inverse.all_mut());

        let offset_bits = self.a.bits();
        let limb_count = (offset_bits + 1).div_ceil(LIMB_BITS);
        let offset = Integer::ONE.shl(offset_bits);
        let panel = |index: usize| {
            let mut transposed = Block::zeros(r, PANEL);
            let mut limbs = Block::zeros(r, PANEL * limb_count);
            for (lane, i) in (index * PANEL..r).take(PANEL).enumerate() {
                for (k, &(_, j)) in pivots.iter().enumerate() {
                    transposed.row_mut(k)[lane] = inverse.row(i)[k];
                    let at = pivots[i].0 * self.a.cols + j;
                    let target = &mut limbs.row_mut(k)[lane * limb_count..][..limb_count];
                    match &self.a.coefficients {
                        Coordinates::Small(values) if limb_count == 1 => {
                            target[0] = (values[at] + (1 << offset_bits)) as u64
                        }
                        _ => split_into_limbs(&(self.a.integer(at) + &offset), target),
                    }
                }
            }
            (transposed, limbs)
        };
        let (inverse, limbs) = parallel::map(r.div_ceil(PANEL), true, &panel)
            .into_iter()
            .unzip();
        Lifting {
            inverse,
            limbs,
            limb_count,
            offset_bits,
        }
    }

    /// Solves the pivot block for each row of `rhs`. With `wanted` below the block's size, only that
    /// many unknowns are recovered, after the `certain_bits` that Cramer's rule asks for.
    fn solve(
        &self,
        rhs: &Matrix<Integer>,
        wanted: usize,
        certain_bits: [f64; 2],
        settings: &Settings,
    ) -> Result<Solution> {
        let lifting = self.lifting();
        let modulus = self.kernel.modulus(0);
        let r = self.image.rank();
        let last_step = primes::count_for(certain_bits[0] + certain_bits[1] + 4.0);
        let rhs_bits = rhs.entries().iter().map(Integer::bits).max().unwrap_or(0);
        let block_bits = lifting.offset_bits + r.max(1).ilog2() as usize + 1;
        let mut residual = rhs.clone();
        let mut digits = Vec::new();
        let mut next_attempt = if wanted < r { last_step } else { 2 };
        loop {
            settings.report("p-adic lifting", digits.len(), last_step)?;
            let digit = lifting.step(&self.kernel, &mut residual);
            digits.push(Matrix::from_fn(rhs.rows(), wanted, |c, k| digit[(c, k)]));
            if digits.len() < next_attempt {
                continue;
            }
            let power = Integer::from(modulus.p).pow(digits.len());
            if digits.len() == last_step {
                let bits = certain_bits[0].ceil() as usize + 1;
                if let Some(solution) =
                    recover(&digits, modulus, &power, bits, power.bits() - bits - 2)
                {
                    return Ok(solution);
                }
            }
            // B·N ≡ d·b modulo the power, and both sides are too small to differ by a multiple of it.
            let half = power.bits().saturating_sub(block_bits.max(rhs_bits) + 32) / 2;
            if let Some(solution) =
                recover(&digits, modulus, &power, half, half).filter(|_| wanted == r)
            {
                return Ok(solution);
            }
            next_attempt = if digits.len() < last_step {
                last_step.min(3 * digits.len())
            } else {
                2 * digits.len()
            };
        }
    }

    /// A multiple of the reduced rows on the columns without a pivot, and that multiple, if the rows
    /// with a pivot span all rows. That proves the pivot columns and the rank.
    pub fn reduce(&self, settings: &Settings) -> Result<Option<Solution>> {
        let a = self.a;
        let (rows, cols): (Vec<usize>, Vec<usize>) = self.pivots().iter().copied().unzip();
        let free = complement(a.cols, &cols);
        let entry = |i: usize, j: usize| a.integer(i * a.cols + j);
        if free.is_empty() {
            return Ok(Some((
                Matrix::from_vec(rows.len(), 0, Vec::new()),
                Integer::ONE,
            )));
        }
        let rhs = Matrix::from_fn(free.len(), rows.len(), |c, k| entry(rows[k], free[c]));
        let bits = a.norms().minors()[rows.len()].bits;
        settings.reserve(
            rhs.entries().len() as f64 * bits + (rows.len().pow(2) * a.bits()) as f64 / 6.0,
            "the result",
        )?;
        let (numerators, denominator) = self.solve(&rhs, rows.len(), [bits; 2], settings)?;
        let in_echelon_form = |c: usize| {
            cols.iter()
                .zip(numerators.row(c))
                .all(|(&j, x)| j < free[c] || x.is_zero())
        };
        let others = complement(a.rows, &rows);
        let satisfied = |at: usize| {
            let i = others[at / free.len()];
            let c = at % free.len();
            let terms = cols
                .iter()
                .zip(numerators.row(c))
                .filter(|(_, x)| !x.is_zero());
            terms.fold(Integer::ZERO, |sum, (&j, x)| sum + entry(i, j) * x)
                == entry(i, free[c]) * &denominator
        };
        let proved = (0..free.len()).all(in_echelon_form)
            && !parallel::map(others.len() * free.len(), true, &satisfied).contains(&false);
        Ok(proved.then(|| (numerators.transpose(), denominator)))
    }

    /// The determinant of a square matrix that is nonsingular modulo the prime. The denominator of
    /// a solution divides it and is nearly all of it, so the rest takes few primes.
    pub fn determinant(mut self, settings: &Settings) -> Result<Integer> {
        let a = self.a;
        let n = self.a.rows;
        let mut random = Sequence(0);
        let bits = a.norms().minors()[n].bits;
        let rhs = Matrix::from_fn(1, n, |_, _| Integer::from(random.below(256) as i64 - 128));
        let numerator_bits = bits + 7.0 + (n as f64).log2() * 1.5;
        let (_, divisor) = self.solve(
            &rhs,
            n.min(tuning().divisor_unknowns),
            [numerator_bits, bits],
            settings,
        )?;
        let count = primes::count_for(bits - (divisor.bits() - 1) as f64);
        let moduli: Vec<Modulus> = (0..)
            .map(primes::nth)
            .filter(|prime| divisor.residue(prime.p) != 0)
            .take(count)
            .collect();
        let cofactor = |kernel: &Kernel, image: &Elimination| {
            let modulus = kernel.modulus(0);
            let minor = if image.rank() == n {
                image.minors(kernel)[n - 1][0]
            } else {
                0
            };
            let det = if is_odd(&image.order) {
                modulus.neg(minor)
            } else {
                minor
            };
            [modulus.mul(det, modulus.inverse(divisor.residue(modulus.p)))]
        };
        let first = cofactor(&self.kernel, &self.image);
        let spare = std::sync::Mutex::new(vec![std::mem::take(&mut self.image)]);
        let residue = |k: usize| {
            settings.report("modular images", k, count)?;
            if k == 0 {
                return Ok(first);
            }
            let kernel = Kernel::single(moduli[k]);
            let mut image = parallel::lock(&spare).pop().unwrap_or_default();
            a.reduce_into(&kernel, n, &mut image.work);
            image.run(&kernel, n);
            let residue = cofactor(&kernel, &image);
            parallel::lock(&spare).push(image);
            Ok(residue)
        };
        let residues: Result<Vec<[u64; 1]>> = parallel::try_map(count, true, &residue);
        let residues = residues?;
        Ok(
            &Crt::new(&moduli).combine(&residues.iter().map(|r| &r[..]).collect::<Vec<_>>())[0]
                * divisor,
        )
    }
}

impl Lifting {
    /// The next digit x of each solution; the residual becomes `(residual − B·x)/p`.
    fn step(&self, kernel: &Kernel, residual: &mut Matrix<Integer>) -> Matrix<u64> {
        let (count, r) = residual.shape();
        let p = kernel.modulus(0).p;
        let wide = count * r * r * self.limb_count > tuning().threaded_lifting_work;
        fn rows(matrix: &Matrix<u64>) -> Rows<'_> {
            Rows {
                data: matrix.entries(),
                rows: matrix.rows(),
                words: matrix.cols(),
                stride: matrix.cols(),
            }
        }
        let reduced = residual.map(|x| x.residue(p));
        let serial = kernel.clone().threaded(false);
        let panels = parallel::map(self.inverse.len(), wide, &|index| {
            let mut digits = vec![0; count * PANEL];
            serial.product(
                Update::Set,
                RowsMut::dense(&mut digits, count, PANEL),
                rows(&reduced),
                self.inverse[index].all(),
            );
            digits
        });
        let digits = Matrix::from_fn(count, r, |c, k| panels[k / PANEL][c * PANEL + k % PANEL]);
        let excess: Vec<Integer> = (0..count)
            .map(|c| {
                Integer::from(digits.row(c).iter().map(|&x| u128::from(x)).sum::<u128>())
                    .shl(self.offset_bits)
            })
            .collect();
        let words = PANEL * self.limb_count;
        let prime = Integer::from(p);
        let mut panels = parallel::map(self.limbs.len(), wide, &|index| {
            let mut sums = vec![0; count * words];
            exact_product(
                Isa::chosen(),
                RowsMut::dense(&mut sums, count, words),
                rows(&digits),
                self.limbs[index].all(),
            );
            Matrix::from_fn(count, PANEL.min(r - index * PANEL), |c, lane| {
                let limbs = sums[c * words + lane * self.limb_count..][..self.limb_count]
                    .iter()
                    .rev();
                let product = limbs.fold(Integer::ZERO, |total, &sum| {
                    total.shl(LIMB_BITS) + Integer::from(sum)
                });
                (&residual[(c, index * PANEL + lane)] + &excess[c] - product).div_euclid(&prime)
            })
        });
        *residual = Matrix::from_fn(count, r, |c, k| {
            std::mem::take(&mut panels[k / PANEL][(c, k % PANEL)])
        });
        digits
    }
}

/// The integers with these p-adic digits, for the entries at `positions`.
fn from_digits(
    digits: &[Matrix<u64>],
    p: &Integer,
    positions: std::ops::Range<usize>,
    table: &Table,
) -> Vec<Integer> {
    let length = tuning().crt_table_primes;
    if digits.len() > length {
        let (low, high) = digits.split_at(digits.len().div_ceil(2 * length) * length);
        let power = p.pow(low.len());
        let high = from_digits(high, p, positions.clone(), table);
        return from_digits(low, p, positions, table)
            .into_iter()
            .zip(high)
            .map(|(low, high)| low + high * &power)
            .collect();
    }
    let depth = table.len();
    let weights = Matrix::from_fn(positions.len(), depth, |k, step| {
        digits
            .get(step)
            .map_or(0, |digit| digit.entries()[positions.start + k])
    });
    let mut values = Vec::new();
    table.combine(
        Rows {
            data: weights.entries(),
            rows: positions.len(),
            words: depth,
            stride: depth,
        },
        |value| values.push(value),
    );
    values
}

/// Fractions with these p-adic digits, if numerators and a common denominator of the given sizes exist.
fn recover(
    digits: &[Matrix<u64>],
    prime: Modulus,
    power: &Integer,
    numerator_bits: usize,
    denominator_bits: usize,
) -> Option<Solution> {
    const CHUNK: usize = 16;
    let p = Integer::from(prime.p);
    let depth = digits.len().min(tuning().crt_table_primes);
    let powers: Vec<Integer> = std::iter::successors(Some(Integer::ONE), |power| Some(power * &p))
        .take(depth)
        .collect();
    let table = Table::new(
        &powers,
        (depth * PRIME_BITS as usize + 1).div_ceil(LIMB_BITS),
    );
    let count = digits[0].entries().len();
    let mut denominator = Integer::ONE;
    let chunk = |k: usize| from_digits(digits, &p, k * CHUNK..count.min((k + 1) * CHUNK), &table);
    let extend = |denominator: &mut Integer, x: &Integer| {
        *denominator *= rational(&(x * &*denominator), power, numerator_bits).1;
        (denominator.bits() <= denominator_bits).then_some(())
    };
    for x in &chunk(0) {
        extend(&mut denominator, x)?;
    }
    loop {
        let numerators = |k: usize| -> Result<Vec<Integer>, Integer> {
            let scaled = |x: Integer| {
                Some(centred(&(&x * &denominator), power))
                    .filter(|n| n.bits() <= numerator_bits)
                    .ok_or(x)
            };
            chunk(k).into_iter().map(scaled).collect()
        };
        match parallel::try_map(count.div_ceil(CHUNK), true, &numerators) {
            Ok(chunks) => {
                return Some((
                    Matrix::from_vec(digits[0].rows(), digits[0].cols(), chunks.concat()),
                    denominator,
                ));
            }
            Err(x) => {
                let before = denominator.clone();
                extend(&mut denominator, &x).filter(|()| denominator != before)?;
            }
        }
    }
}
