//! The inner and outer factor of a polynomial matrix N, in ball arithmetic.
//!
//! With d the inner factor of det N, a vector v lies in the span of the inner factor exactly if `adj(N)·v ≡ 0 mod d`.
//! The part of d that lies over K is dealt with exactly, which leaves the span of a Popov basis B. The images of the
//! `z^t·B_j` modulo the rest of d span a space whose dimension is the degree of that rest. Taken by rising leading
//! monomials, the first dependent one for each j gives a column of the inner factor.

use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};

pub(super) struct Factors {
    pub degrees: Vec<usize>,
    pub inner: Matrix<Vec<Ball>>,
    pub outer: Matrix<Vec<Ball>>,
    /// Balls prove independence, and that everything depends on a full basis. Any other dependence is in doubt.
    pub doubts: Vec<Doubt>,
}

/// A monomial whose image looks dependent on the earlier ones.
pub(super) struct Doubt {
    pub claim: Claim,
    /// At least log₂ of the size of the minors that would have to be 0.
    pub size: f64,
}

/// The vectors of the span whose monomials go no further than `z^degree·e_row` have this dimension.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub degree: usize,
    pub row: usize,
    pub dimension: usize,
}

/// The conditions at the zeros of one factor of det N.
pub(super) struct Conditions {
    /// Column j is the image of `B_j`.
    pub images: Matrix<Vec<Ball>>,
    /// Monic.
    pub modulus: Vec<Ball>,
}

pub(super) struct Krylov<'a> {
    pub precision: Precision,
    /// B, with its pivots on the diagonal.
    pub basis: &'a Matrix<Vec<Ball>>,
    pub dimension: usize,
    pub settings: &'a Settings,
}

/// A reduced image, and the combination of the independent vectors that has it.
struct Reduced {
    pivot: usize,
    image: Vec<Ball>,
    combination: Vec<Ball>,
}

/// A vector whose leading term is `z^degree` in this row.
struct Column {
    degree: usize,
    row: usize,
    entries: Vec<Vec<Ball>>,
}

impl Krylov<'_> {
    /// `None` if the precision is too low to find a full basis.
    pub fn factor(
        &self,
        n: &Matrix<Vec<Ball>>,
        conditions: Vec<Conditions>,
    ) -> Result<Option<Factors>> {
        let size = n.rows();
        let Some((mut columns, doubts)) = self.first_dependences(conditions)? else {
            return Ok(None);
        };
        // They came by rising leading monomials, so only earlier ones can reduce each.
        for k in 1..size {
            let (earlier, later) = columns.split_at_mut(k);
            quotients(self.precision, &mut later[0].entries, earlier);
        }
        columns.reverse();
        let outer = parallel::map(size, true, &|k| {
            quotients(self.precision, n.select_cols(&[k]).entries_mut(), &columns)
        });
        Ok(Some(Factors {
            degrees: columns.iter().map(|column| column.degree).collect(),
            inner: Matrix::from_fn(size, size, |i, k| columns[k].entries[i].clone()),
            outer: Matrix::from_fn(size, size, |i, k| outer[k][i].clone()),
            doubts,
        }))
    }

    fn degree(&self, j: usize) -> usize {
        self.basis[(j, j)].len() - 1
    }

    fn first_dependences(
        &self,
        mut conditions: Vec<Conditions>,
    ) -> Result<Option<(Vec<Column>, Vec<Doubt>)>> {
        let precision = self.precision;
        let size = self.basis.rows();
        let bound = |ball: &Ball| precision.log2(&(ball.size() + &ball.radius));
        let mut independent = Vec::<Reduced>::new();
        let mut monomials = Vec::new();
        let mut columns: Vec<Column> = Vec::new();
        let mut doubts = Vec::new();
        // At least log₂ of the minor on the pivots.
        let mut volume = 0.0;
        for (degree, j) in (0..).flat_map(|degree| (0..size).rev().map(move |j| (degree, j))) {
            if columns.len() == size {
                break;
            }
            if degree < self.degree(j) || columns.iter().any(|column| column.row == j) {
                continue;
            }
            self.settings
                .report("ball arithmetic", independent.len(), self.dimension)?;
            let Some((image, combination)) =
                self.reduce(self.next_image(&mut conditions, j), &independent)
            else {
                return Ok(None);
            };
            let largest = (0..image.len()).max_by_key(|&at| image[at].least());
            if let Some(pivot) = largest.filter(|&at| image[at].excludes_zero()) {
                volume += bound(&image[pivot]);
                independent.push(Reduced {
                    pivot,
                    image,
                    combination,
                });
                monomials.push((degree, j));
                continue;
            }
            if independent.len() < self.dimension && !image.iter().all(Ball::is_exactly_zero) {
                let multiples =
                    |i: usize| (degree + usize::from(i >= j)).saturating_sub(self.degree(i));
                let dimension = (0..size).map(multiples).sum::<usize>() - independent.len();
                doubts.push(Doubt {
                    claim: Claim {
                        degree,
                        row: j,
                        dimension,
                    },
                    size: volume + image.iter().map(bound).fold(f64::NEG_INFINITY, f64::max),
                });
            }
            columns.push(self.combined(&monomials, (degree, j), &combination));
        }
        Ok((independent.len() == self.dimension).then_some((columns, doubts)))
    }

    /// Takes the image in column j, and leaves z times it there.
    fn next_image(&self, conditions: &mut [Conditions], j: usize) -> Vec<Ball> {
        let mut image = Vec::new();
        for Conditions { images, modulus } in conditions {
            for i in 0..images.rows() {
                let entry = &mut images[(i, j)];
                *entry = self.precision.div_rem(std::mem::take(entry), modulus).1;
                image.extend_from_slice(entry);
                entry.insert(0, Ball::default());
            }
        }
        image
    }

    /// What is left of an image, and the multiples of the independent vectors that were added to its own.
    fn reduce(
        &self,
        mut image: Vec<Ball>,
        independent: &[Reduced],
    ) -> Option<(Vec<Ball>, Vec<Ball>)> {
        let precision = self.precision;
        let mut combination = vec![Ball::default(); independent.len()];
        for known in independent {
            if image[known.pivot].is_exactly_zero() {
                continue;
            }
            let factor = precision.div(&image[known.pivot], &known.image[known.pivot])?;
            parallel::join_if(
                known.combination.len() > 16,
                || precision.subtract(&mut image, &factor, &known.image),
                || precision.subtract(&mut combination, &factor, &known.combination),
            );
            // The true factor makes it 0.
            image[known.pivot] = Ball::default();
        }
        combination.push(precision.one());
        Some((image, combination))
    }

    /// Each multiple of a column of B is named by its leading monomial.
    fn combined(
        &self,
        earlier: &[(usize, usize)],
        last: (usize, usize),
        combination: &[Ball],
    ) -> Column {
        let (degree, row) = last;
        let mut entries = vec![vec![Ball::default(); degree + 1]; self.basis.rows()];
        for (&(power, j), coefficient) in earlier.iter().chain([&last]).zip(combination) {
            let negated = Ball::default().sub(coefficient);
            for (i, entry) in entries.iter_mut().enumerate() {
                self.precision.subtract(
                    &mut entry[power - self.degree(j)..],
                    &negated,
                    &self.basis[(i, j)],
                );
            }
        }
        Column {
            degree,
            row,
            entries,
        }
    }
}

/// Divides a vector by the columns, and leaves the remainder in it.
fn quotients(precision: Precision, vector: &mut [Vec<Ball>], columns: &[Column]) -> Vec<Vec<Ball>> {
    let length = vector.iter().map(Vec::len).max().unwrap_or(0);
    for entry in vector.iter_mut() {
        entry.resize(length, Ball::default());
    }
    let mut by_row: Vec<usize> = (0..columns.len()).collect();
    by_row.order_by_key(|&k| columns[k].row);
    let mut quotients: Vec<Vec<Ball>> = columns
        .iter()
        .map(|column| vec![Ball::default(); length.saturating_sub(column.degree)])
        .collect();
    for (top, &k) in (0..length)
        .rev()
        .flat_map(|top| by_row.iter().map(move |k| (top, k)))
    {
        let Column {
            degree,
            row,
            entries,
        } = &columns[k];
        let Some(power) = top.checked_sub(*degree) else {
            continue;
        };
        quotients[k][power] = vector[*row][top].clone();
        for (entry, values) in vector.iter_mut().zip(entries) {
            precision.subtract(&mut entry[power..], &quotients[k][power], values);
        }
        vector[*row][top] = Ball::default();
    }
    quotients
}
