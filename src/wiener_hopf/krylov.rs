//! The inner and outer factor of a polynomial matrix N, in ball arithmetic.
//!
//! With d the inner factor of det N, a vector v lies in the span of the inner factor exactly if
//! `adj(N)·v ≡ 0 mod d`. The images of the monomials `z^t·e_j` span a space of dimension deg d.
//! Taken in rising order, the first dependent one for each j gives a column of the Popov form.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};

pub(super) struct Factors {
    pub degrees: Vec<usize>,
    pub inner: Matrix<Vec<Ball>>,
    pub outer: Matrix<Vec<Ball>>,
    /// Balls prove independence, and that everything depends on a full basis. Any other dependence
    /// rests on minors that look like 0; this bounds log₂ of their size.
    pub doubt: Option<f64>,
}

/// A reduced image, and the combination of the independent monomials that has it.
struct Reduced {
    pivot: usize,
    image: Vec<Ball>,
    combination: Vec<Ball>,
}

fn remainder(precision: Precision, mut a: Vec<Ball>, monic: &[Ball]) -> Vec<Ball> {
    let degree = monic.len() - 1;
    while let Some(lead) = (a.len() > degree).then(|| a.pop()).flatten() {
        let offset = a.len() - degree;
        precision.subtract(&mut a[offset..], &lead, monic);
    }
    a.resize(degree, Ball::default());
    a
}

/// `None` if the precision is too low to find a full basis.
pub(super) fn factor(
    precision: Precision,
    n: &Matrix<Vec<Ball>>,
    adjugate: &Matrix<Vec<Ball>>,
    d: &[Ball],
    settings: &Settings,
) -> Result<Option<Factors>> {
    let size = n.rows();
    let dimension = d.len() - 1;
    let mut images = Matrix::from_fn_parallel(size, size, true, &|j, i| {
        remainder(precision, adjugate[(i, j)].clone(), d)
    });
    let mut basis = Vec::<Reduced>::new();
    let mut monomials = Vec::new();
    let mut columns = Vec::new();
    let mut open: Vec<usize> = (0..size).rev().collect();
    let mut volume = 0.0;
    let mut doubt: Option<f64> = None;
    for degree in 0.. {
        for j in std::mem::take(&mut open) {
            settings.report("ball arithmetic", basis.len(), dimension)?;
            let mut image = images.row(j).concat();
            let mut combination = vec![Ball::default(); basis.len()];
            for known in &basis {
                let Some(factor) = precision.div(&image[known.pivot], &known.image[known.pivot])
                else {
                    return Ok(None);
                };
                precision.subtract(&mut image, &factor, &known.image);
                precision.subtract(&mut combination, &factor, &known.combination);
                image[known.pivot] = Ball::default();
            }
            combination.push(precision.one());
            let bound = |ball: &Ball| precision.log2(&(ball.size() + &ball.radius));
            match (0..image.len())
                .max_by_key(|&at| image[at].least())
                .filter(|&at| image[at].excludes_zero())
            {
                Some(pivot) => {
                    volume += bound(&image[pivot]);
                    basis.push(Reduced {
                        pivot,
                        image,
                        combination,
                    });
                    monomials.push((j, degree));
                    open.push(j);
                    for entry in images.row_mut(j).iter_mut() {
                        *entry = remainder(precision, [&[Ball::default()], &entry[..]].concat(), d);
                    }
                }
                None => {
                    if basis.len() < dimension {
                        doubt = image
                            .iter()
                            .map(|ball| bound(ball) + volume)
                            .chain(doubt)
                            .reduce(f64::max);
                    }
                    let mut column = vec![vec![Ball::default(); degree + 1]; size];
                    for (&(i, t), c) in monomials.iter().chain([&(j, degree)]).zip(combination) {
                        column[i][t] = c;
                    }
                    columns.push((degree, j, column));
                }
            }
        }
        if open.is_empty() {
            break;
        }
    }
    if basis.len() < dimension {
        return Ok(None);
    }
    columns.sort_by_key(|&(degree, j, _)| (std::cmp::Reverse(degree), j));
    let outer = crate::base::parallel::map(size, true, &|k| {
        quotients(
            precision,
            (0..size).map(|i| n[(i, k)].clone()).collect(),
            &columns,
        )
    });
    Ok(Some(Factors {
        degrees: columns.iter().map(|column| column.0).collect(),
        inner: Matrix::from_fn(size, size, |i, k| columns[k].2[i].clone()),
        outer: Matrix::from_fn(size, size, |i, k| outer[k][i].clone()),
        doubt,
    }))
}

/// Divides a vector of their span by Popov columns, given as degree, pivot row and entries.
fn quotients(
    precision: Precision,
    mut vector: Vec<Vec<Ball>>,
    columns: &[(usize, usize, Vec<Vec<Ball>>)],
) -> Vec<Vec<Ball>> {
    let length = vector.iter().map(Vec::len).max().unwrap_or(0);
    for entry in vector.iter_mut() {
        entry.resize(length, Ball::default());
    }
    let mut by_row: Vec<usize> = (0..columns.len()).collect();
    by_row.sort_by_key(|&k| columns[k].1);
    let mut quotients: Vec<Vec<Ball>> = columns
        .iter()
        .map(|column| vec![Ball::default(); length.saturating_sub(column.0)])
        .collect();
    for (top, &k) in (0..length)
        .rev()
        .flat_map(|top| by_row.iter().map(move |k| (top, k)))
    {
        let (degree, row, column) = &columns[k];
        let Some(power) = top.checked_sub(*degree) else {
            continue;
        };
        quotients[k][power] = vector[*row][top].clone();
        for (entry, values) in vector.iter_mut().zip(column) {
            precision.subtract(&mut entry[power..], &quotients[k][power], values);
        }
    }
    quotients
}
